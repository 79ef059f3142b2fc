"""Reading a `.grf`: a header, a count, and then a line for each box.

    "content" x y number-of-transitions target target …

A box's number is its place among those lines. Box 0 is the initial one and box 1 the final one.
"""

import re
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from grammar_ls.formalisms.local.model.graph import Box, Phrase
from grammar_ls.formalisms.local.model.kinds import BOX_NUMBER
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.terms import Literal
from grammar_ls.formalisms.local.unitex.content import Content, read_content
from grammar_ls.language.symbols import Block, Occurrence
from grammar_ls.text.diagnostics import Diagnostic, Severity, error, warning
from grammar_ls.text.pages import Line, Page, Text
from grammar_ls.text.spans import Edit, Span

LONGEST_HEADER = 200

_BOX = re.compile(r'[ \t]*s?"(?P<content>(?:[^"\\]|\\.)*+)(?P<quote>")?')
_FIELD = re.compile(r"\S+")
_NUMBER = re.compile(r"[-+]?[0-9]{1,9}")
_SHAPE = 'a box is written "content" x y, the number of its transitions, and their targets'


class Header(NamedTuple):
    lines: tuple[str, ...]
    """Up to the `#` that ends it."""
    count_line: Line | None
    """The line that gives the number of boxes."""
    first_box: int
    """The line number of box 0."""


class BoxLine(NamedTuple):
    """All spans are relative to the line, but those of `content` to the content."""

    box: Box
    content: Content
    inside: Span
    """Between the quotes."""
    fields: tuple[Span, ...]
    """The numbers after the content."""
    diagnostics: tuple[Diagnostic, ...]

    @property
    def occurrences(self) -> list[Occurrence]:
        """A box without transitions may be prose, and has none."""
        if not self.box.targets:
            return []
        named = [each.shifted(self.inside.start) for each in self.content.occurrences if each.name]
        places = zip(self.box.targets, self.fields[3:], strict=False)
        return named + [Occurrence(BOX_NUMBER, target, span) for target, span in places]


def read_header(text: Text) -> Header:
    lines: list[str] = []
    for number in range(min(text.line_count, LONGEST_HEADER)):
        line = text.line(number)
        if line.content.strip().isdecimal() and len(line.content) < 12:
            return Header(tuple(each for each in lines if each.strip() != "#"), line, number + 1)
        if _BOX.match(line.content):
            return Header(tuple(lines), None, number)
        lines.append(line.content)
    return Header(tuple(islice(lines, LONGEST_HEADER)), None, text.line_count)


def box_lines(page: Page) -> list[tuple[int, BoxLine | None]]:
    """Each line's offset, and its box if it looks like one."""
    return [(start, read_box_line(content)) for start, content in page.lines()]


def box_block(page: Page) -> Block:
    lines = page.derive(box_lines)
    return Block(each.shifted(start) for start, line in lines if line for each in line.occurrences)


def not_a_box(line: Line) -> Diagnostic:
    return error("grf-syntax", line.span, _SHAPE)


@lru_cache(maxsize=4096)
def read_box_line(line: str) -> BoxLine | None:
    match = _BOX.match(line)
    if match is None:
        return None
    inside = Span(*match.span("content"))
    fields = tuple(Span(*field.span()) for field in _FIELD.finditer(line, match.end()))
    numbers = [_number(line[start:end]) for start, end in fields]
    targets = tuple(numbers[3:])

    content = read_content(match["content"])
    diagnostics = list(_check_fields(match, fields, numbers))
    if targets:
        diagnostics += (each.shifted(inside.start) for each in content.diagnostics)
    has_position = len(numbers) >= 2 and all(map(_NUMBER.fullmatch, numbers[:2]))
    box = replace(
        content.box if targets else idle_box(match["content"], content),
        targets=targets,
        position=(int(numbers[0]), int(numbers[1])) if has_position else None,
        span=Span(-1, inside.width + bool(match["quote"])),
        extent=Span(-1, len(line) - inside.start),
        spelling=match["content"],
    )
    return BoxLine(box, content, inside, fields, tuple(diagnostics))


def idle_box(written: str, content: Content) -> Box:
    """Unitex does not read a box that has no transitions, so it may hold any text."""
    if any(each.severity is Severity.ERROR for each in content.diagnostics):
        words = tuple(map(Literal, unescape(written).split()))
        return Box((Phrase(words),) if words else ())
    return content.box


def comment_of(written: str) -> Box:
    return Box(comment=unescape(written))


def _number(written: str) -> str:
    return str(int(written)) if _NUMBER.fullmatch(written) else written


def _check_fields(
    match: re.Match[str], fields: tuple[Span, ...], numbers: list[str]
) -> list[Diagnostic]:
    line = match.string
    if not match["quote"]:
        span = Span(match.start("content") - 1, len(line))
        return [error("grf-syntax", span, "the quote of this box is never closed")]
    for span, written in zip(fields[:3], numbers, strict=False):
        if not _NUMBER.fullmatch(written):
            cause = 'a quote in a box is written \\"' if '"' in line[match.end() :] else _SHAPE
            return [error("grf-syntax", span, f"'{written}' is not a number; {cause}")]
    if len(fields) < 3:
        return [error("grf-syntax", Span(match.end() - 1, len(line)), _SHAPE)]

    declared, listed = int(numbers[2]), len(fields) - 3
    if declared == listed:
        return []
    message = f"the count of transitions is {declared}, but the box lists {listed}"
    report = error if declared > listed else warning
    fault = report("wrong-count", fields[2], message)
    return [fault.with_fix(f"Change the count to {listed}", Edit(fields[2], str(listed)))]
