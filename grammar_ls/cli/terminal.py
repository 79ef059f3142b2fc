"""Printing to the terminal: colours, errors, warnings, JSON and progress bars."""

import json
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import TYPE_CHECKING

import click

from grammar_ls.core.grammar import Progress
from grammar_ls.engine.writing import Written
from grammar_ls.text.disk import display_path

if TYPE_CHECKING:
    import rich.progress

EXIT_FINDINGS = 1
"""The exit status of a command that found errors, failed tests or differences."""
EXIT_ERROR = 2
"""The exit status of a command that could not do its work."""

PROGRESS_BAR_DELAY_SECONDS = 0.5

_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def sanitize(text: str) -> str:
    """Replace control characters other than newlines, so that no text can control the terminal."""
    if text.isprintable():  # This is much quicker than the search below.
        return text
    return _CONTROL_CHARACTER.sub(lambda match: " " if match.group().isspace() else "\ufffd", text)


def styled(text: str, color: str | None = None, *, bold: bool = False, dim: bool = False) -> str:
    """Return text with its control characters replaced, and with ANSI styles added.

    `click.echo` drops the styles outside a terminal.
    """
    return click.style(sanitize(text), fg=color, bold=bold or None, dim=dim or None)


def print_json(value: object) -> None:
    click.echo(json.dumps(value, ensure_ascii=False))


def print_error(message: str) -> None:
    click.echo(f"{styled('error:', 'red', bold=True)} {sanitize(message)}", err=True)


def print_warnings(notes: Iterable[str]) -> None:
    for note in notes:
        click.echo(f"{styled('warning:', 'yellow', bold=True)} {sanitize(note)}", err=True)


def print_written(written: Written, as_json: bool) -> None:
    """Print the files that a job wrote, with its warnings and statistics."""
    print_warnings(written.notes)
    if as_json:
        print_json(written.to_json())
        return
    for path in written.files:
        click.echo(f"wrote {sanitize(display_path(path))}")
    for name, number in written.statistics.items():
        click.echo(
            f"{name}: {json.dumps(number) if isinstance(number, bool) else format(number, ',')}"
        )


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """Yield a callback that shows progress.

    The bar appears only on a terminal, and only if the work lasts long enough to need one.
    """
    started = monotonic()
    bar: rich.progress.Progress | None = None

    def report(fraction: float) -> None:
        nonlocal bar
        if (
            bar is None
            and monotonic() - started > PROGRESS_BAR_DELAY_SECONDS
            and sys.stderr.isatty()
        ):
            bar = _start_bar(title)
        if bar is not None:
            bar.update(bar.task_ids[0], completed=fraction)

    try:
        yield report
    finally:
        if bar is not None:
            bar.stop()


def _start_bar(title: str) -> "rich.progress.Progress":
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bar

    bar = Bar(console=Console(stderr=True), transient=True, redirect_stdout=False)
    bar.add_task(escape(sanitize(title)), total=1)
    bar.start()
    return bar
