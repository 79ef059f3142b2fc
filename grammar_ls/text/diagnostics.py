"""Diagnostics: the problems found in a text, with their spans and their quick fixes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple, TypeVar

from grammar_ls.text.messages import closest_name
from grammar_ls.text.spans import Edit, Span

T = TypeVar("T")

# How many diagnostics of one kind `limit_repeated` reports. The second limit also applies to the
# severities below a warning.
MAX_REPEATED_ERRORS = 500
MAX_REPEATED_WARNINGS = 50


class Severity(StrEnum):
    """How serious a diagnostic is. These are the four levels of the Language Server Protocol."""

    ERROR = "error"
    """A problem that stops the grammar, or a part of it, from running. No other severity does."""
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


class NewFile(NamedTuple):
    """A file that a quick fix creates."""

    path: Path
    text: str


@dataclass(frozen=True, slots=True)
class Fix:
    """A quick fix: the edits that correct a problem, and the title that an editor shows."""

    title: str
    edits: tuple[Edit, ...]
    new_files: tuple[NewFile, ...] = ()
    is_plain_text: bool = False
    """Whether the new texts have still to be fitted to the markup around them, such as CDATA."""

    def shifted(self, by: int) -> "Fix":
        return replace(self, edits=tuple(Edit(span.shifted(by), new) for span, new in self.edits))


class RelatedInformation(NamedTuple):
    """A note about another line that is relevant to a diagnostic. Lines count from 0."""

    path: Path
    line: int
    message: str


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A problem in a span of a text. Its `code` is one of those in `docs/diagnostics.md`."""

    severity: Severity
    code: str
    span: Span
    message: str
    fixes: tuple[Fix, ...] = ()
    is_unnecessary: bool = False
    """Whether the text in the span has no effect, so that an editor may grey it out."""
    related: tuple[RelatedInformation, ...] = ()
    is_skippable: bool = False
    """Whether a grammar runs despite this error, without the part at fault, and warns of that."""

    @property
    def blocks_running(self) -> bool:
        return self.severity is Severity.ERROR and not self.is_skippable

    def shifted(self, by: int) -> "Diagnostic":
        """Return a copy in which the span and the edits of the fixes are moved by an offset."""
        fixes = tuple(fix.shifted(by) for fix in self.fixes)
        return replace(self, span=self.span.shifted(by), fixes=fixes)

    def moved_to(self, span: Span) -> "Diagnostic":
        """Return a copy on another span, without the fixes, whose edits would no longer fit."""
        return replace(self, span=span, fixes=())

    def with_fix(self, title: str, *edits: Edit) -> "Diagnostic":
        """Return a copy with one more quick fix."""
        return replace(self, fixes=(*self.fixes, Fix(title, edits)))

    def with_new_file(self, title: str, new_file: NewFile) -> "Diagnostic":
        """Return a copy with one more quick fix, which creates a file."""
        return replace(self, fixes=(*self.fixes, Fix(title, (), (new_file,))))

    def with_correction(self, meant: str, *also_at: Span) -> "Diagnostic":
        """Return a copy that asks "did you mean", with a quick fix that applies the correction.

        The fix writes `meant` over the diagnostic's span and over each span in `also_at`.
        """
        suggested = replace(self, message=f"{self.message}; did you mean '{meant}'?")
        return suggested.with_replacement(meant, self.span, *also_at)

    def with_replacement(self, text: str, *spans: Span) -> "Diagnostic":
        """Return a copy with one more quick fix, which writes a plain text over some spans."""
        edits = tuple(Edit(span, text) for span in spans)
        fix = Fix(f"Change to '{text}'", edits, is_plain_text=True)
        return replace(self, fixes=(*self.fixes, fix))

    def with_suggestion(self, typed: str, known: Iterable[str]) -> "Diagnostic":
        """Return a copy that suggests the known name closest to `typed`, if any is close."""
        meant = closest_name(typed, known)
        return self if meant is None else self.with_correction(meant)


def error(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.ERROR, code, span, message)


def warning(code: str, span: Span, message: str, *, is_unnecessary: bool = False) -> Diagnostic:
    return Diagnostic(Severity.WARNING, code, span, message, is_unnecessary=is_unnecessary)


def info(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.INFO, code, span, message)


def hint(code: str, span: Span, message: str) -> Diagnostic:
    """Return a hint, which always marks its span as unnecessary."""
    return Diagnostic(Severity.HINT, code, span, message, is_unnecessary=True)


def limit_repeated(problems: Sequence[T], report: Callable[[T], Diagnostic]) -> list[Diagnostic]:
    """Return diagnostics for a limited number of similar problems, so others stay visible.

    `report` makes the diagnostic for one problem. The limit is `MAX_REPEATED_ERRORS` or
    `MAX_REPEATED_WARNINGS`, according to the severity of the first diagnostic. If any problems are
    left out, the message of the last diagnostic says how many.
    """
    is_error = bool(problems) and report(problems[0]).severity is Severity.ERROR
    diagnostics = list(
        map(report, problems[: MAX_REPEATED_ERRORS if is_error else MAX_REPEATED_WARNINGS])
    )
    if omitted := len(problems) - len(diagnostics):
        diagnostics[-1] = replace(
            diagnostics[-1],
            message=f"{diagnostics[-1].message} ({omitted:,} more like this follow)",
        )
    return diagnostics
