"""What is wrong with a text, where, and how to mend it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from grammar_ls.text.spans import Edit, Span

T = TypeVar("T")

MOST_ERRORS_ALIKE = 500
MOST_WARNINGS_ALIKE = 50


class Severity(StrEnum):
    ERROR = "error"
    """Stops a grammar from running. Anything else is a warning or less."""
    WARNING = "warning"
    INFO = "info"
    HINT = "hint"


@dataclass(frozen=True, slots=True)
class Fix:
    title: str
    edits: tuple[Edit, ...]

    def shifted(self, by: int) -> "Fix":
        return Fix(self.title, tuple(Edit(span.shifted(by), new) for span, new in self.edits))


class Related(NamedTuple):
    """A line, counted from 0, that has to do with a diagnostic."""

    path: Path
    line: int
    message: str


@dataclass(frozen=True, slots=True)
class Diagnostic:
    severity: Severity
    code: str
    span: Span
    message: str
    fixes: tuple[Fix, ...] = ()
    faded: bool = False
    """The text has no effect, and an editor may grey it out."""
    related: tuple[Related, ...] = ()

    def shifted(self, by: int) -> "Diagnostic":
        fixes = tuple(fix.shifted(by) for fix in self.fixes)
        return replace(self, span=self.span.shifted(by), fixes=fixes)

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Diagnostic":
        """The inverse of `dataclasses.asdict`."""
        fixes = tuple(
            Fix(fix["title"], tuple(Edit(Span(*span), new) for span, new in fix["edits"]))
            for fix in fields["fixes"]
        )
        severity, span = Severity(fields["severity"]), Span(*fields["span"])
        return cls(severity, fields["code"], span, fields["message"], fixes, fields["faded"])

    def moved_to(self, span: Span) -> "Diagnostic":
        return replace(self, span=span, fixes=())

    def with_fix(self, title: str, *edits: Edit) -> "Diagnostic":
        return replace(self, fixes=(*self.fixes, Fix(title, edits)))

    def correcting_to(self, meant: str, *also_at: Span) -> "Diagnostic":
        """Add "did you mean", and a fix that writes it over the span."""
        edits = (Edit(span, meant) for span in (self.span, *also_at))
        asked = replace(self, message=f"{self.message}; did you mean '{meant}'?")
        return asked.with_fix(f"Change to '{meant}'", *edits)

    def suggesting(self, typed: str, known: Iterable[str]) -> "Diagnostic":
        """Correct to the nearest known name, if there is a near one."""
        meant = nearest(typed, known)
        return self if meant is None else self.correcting_to(meant)


def error(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.ERROR, code, span, message)


def warning(code: str, span: Span, message: str, *, faded: bool = False) -> Diagnostic:
    return Diagnostic(Severity.WARNING, code, span, message, faded=faded)


def info(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.INFO, code, span, message)


def hint(code: str, span: Span, message: str) -> Diagnostic:
    return Diagnostic(Severity.HINT, code, span, message, faded=True)


def first_of_many(alike: Sequence[T], report: Callable[[T], Diagnostic]) -> list[Diagnostic]:
    """A flood of one kind, cut short, so that the others can still be seen."""
    is_error = bool(alike) and report(alike[0]).severity is Severity.ERROR
    found = list(map(report, alike[: MOST_ERRORS_ALIKE if is_error else MOST_WARNINGS_ALIKE]))
    if rest := len(alike) - len(found):
        found[-1] = replace(
            found[-1], message=f"{found[-1].message} ({rest:,} more like this follow)"
        )
    return found


def nearest(typed: str, known: Iterable[str]) -> str | None:
    """The known name that `typed` is most likely a slip for: one edit in three letters at most."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extractOne

    found = extractOne(
        typed,
        [name for name in known if name != typed],
        scorer=OSA.distance,
        processor=str.casefold,
        score_cutoff=min((len(typed) + 1) // 3, 3),
    )
    return found[0] if found else None


def did_you_mean(typed: str, known: Iterable[str]) -> str:
    """The end of a message that has no span for a fix. It is empty if no name is near."""
    meant = nearest(typed, known)
    return f"; did you mean '{meant}'?" if meant else ""


def either(choices: Sequence[str]) -> str:
    """`a, b or c`."""
    return " or ".join(filter(None, [", ".join(choices[:-1]), *choices[-1:]]))


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 match`, `2 matches`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def abridged(items: Sequence[str], most: int, rest: str = "…") -> list[str]:
    """The first few. If there are others, `rest` stands for them, with their number at any `{}`."""
    others = len(items) - most
    return [*items[:most], rest.format(others)] if others > 0 else list(items)
