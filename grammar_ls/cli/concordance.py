"""Matches in their contexts, one to a line, aligned on their first characters."""

import re
import shutil

import click

from grammar_ls.cli.terminal import plain, styled
from grammar_ls.language.grammar import Match, Outcome
from grammar_ls.text.diagnostics import counted
from grammar_ls.text.pages import Text

_SPACE = re.compile(r"\s+")


def print_concordance(name: str, outcome: Outcome) -> None:
    from rich.cells import cell_len, set_cell_size

    source = outcome.input
    text = Text.of(source)
    matches = [result for result in outcome.results if isinstance(result, Match)]
    places = [
        f"{line + 1}:{column + 1}" for line, column in (text.position(m.start) for m in matches)
    ]
    gutter = max(map(len, places), default=0)
    room = shutil.get_terminal_size((120, 24)).columns - gutter - 6
    left_width = max(room // 3, 10)

    for place, match in zip(places, matches, strict=True):
        found = _one_line(match.spellings(source)[0])
        before = _one_line(source[max(match.start - 2 * left_width, 0) : match.start]).rstrip()
        after = _one_line(source[match.end : match.end + 2 * max(room, 0)]).lstrip()
        before = before[-left_width:]
        while cell_len(before) > left_width:
            before = before[1:]
        left = " " * (left_width - cell_len(before)) + before
        right = set_cell_size(after, max(room - left_width - cell_len(found), 0))
        columns = (
            styled(place.rjust(gutter), dim=True),
            left,
            styled(found, "green", bold=True),
            right,
        )
        click.echo("  ".join(columns).rstrip())
    click.echo(f"{counted(len(matches), 'match', 'matches')} in {plain(name)}")


def _one_line(text: str) -> str:
    return plain(_SPACE.sub(" ", text))
