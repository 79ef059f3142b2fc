"""The answers that a document gives to an editor, free of any protocol."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeVar

from grammar_ls.language.symbols import Style
from grammar_ls.text.spans import Span

T = TypeVar("T")

MOST_COMPLETIONS = 200


@dataclass(frozen=True)
class Completion:
    label: str
    style: Style
    detail: str = ""
    documentation: str = ""
    snippet: str | None = None
    """What to insert, with `$1` for the places to fill in. By default, the label."""


@dataclass(frozen=True)
class Completions:
    span: Span
    """The text that a chosen item replaces."""
    items: Sequence[Completion]
    narrowed: bool = False
    """There are more, so the editor should ask again as the user types."""


def shortlist(
    span: Span,
    typed: str,
    candidates: Callable[[], Iterable[tuple[str, T]]],
    describe: Callable[[str, T], Completion],
) -> Completions:
    """Offer all of a few candidates, for the editor to filter, or the fitting ones of many."""
    chosen = list(islice(candidates(), MOST_COMPLETIONS))
    narrowed = len(chosen) == MOST_COMPLETIONS
    if narrowed:
        prefix = typed.casefold()
        fitting = (each for each in candidates() if each[0].casefold().startswith(prefix))
        chosen = list(islice(fitting, MOST_COMPLETIONS))
    return Completions(span, [describe(*each) for each in dict(chosen).items()], narrowed)


class Hover(NamedTuple):
    span: Span
    markdown: str


class Parameter(NamedTuple):
    label: str
    documentation: str


class Signature(NamedTuple):
    label: str
    """It holds the label of every parameter, in order."""
    parameters: Sequence[Parameter]
    active: int | None


class Highlight(NamedTuple):
    span: Span
    style: Style


class Inlay(NamedTuple):
    offset: int
    label: str


class Heading(NamedTuple):
    """An entry of a document's outline. Entries nest as their extents do."""

    name: str
    detail: str
    style: Style
    span: Span
    extent: Span
