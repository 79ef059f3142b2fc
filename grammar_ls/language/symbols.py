"""Names in a grammar: what kinds there are, and where each is defined and used.

A format only lists these. Navigation, renaming, completion of references and the checks for
unknown, duplicate and unused names are written once, over them.
"""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain
from typing import NamedTuple

from grammar_ls.text.spans import Span


class Style(Enum):
    """What sort of thing a piece of text is. It decides colours and icons."""

    KEYWORD = auto()
    ELEMENT = auto()
    ATTRIBUTE = auto()
    VALUE = auto()
    LABEL = auto()
    VARIABLE = auto()
    ROUTINE = auto()
    FILE = auto()
    STRING = auto()
    NUMBER = auto()
    REGEXP = auto()
    OPERATOR = auto()
    COMMENT = auto()


class Reach(Enum):
    """How far a name is visible."""

    SCOPE = auto()
    """It has one definition, in its own file or in one of `Document.scopes`."""
    LINKED = auto()
    """It may be defined many times, in any of `Document.linked`."""
    PATH = auto()
    """It names a file, which `Document.resolve` finds."""


@dataclass(frozen=True, eq=False)
class Kind:
    noun: str
    reach: Reach
    style: Style
    spelling: str | None = None
    """A regular expression for valid names. Without one, such names cannot be renamed."""
    unknown_code: str | None = None
    """The code of the error for a reference that has no definition in its scope."""
    must_be_used: bool = False
    is_called: bool = False
    """Whether references are calls, for the call hierarchy."""
    is_defined_once: bool = False
    """For a linked name, whether a second definition is an error."""

    @property
    def is_unique(self) -> bool:
        return self.is_defined_once or self.reach is Reach.SCOPE


END_TAG = "end tag"
"""The role of a name that only repeats a start tag's. It is renamed, but it is no call."""


class Occurrence(NamedTuple):
    kind: Kind
    name: str
    span: Span
    extent: Span | None = None
    """For a definition, all of the text that defines the name; for a reference, `None`."""
    role: str = ""
    """The construct in which the name stands, such as an element's tag."""

    @property
    def defines(self) -> bool:
        return self.extent is not None

    def shifted(self, by: int) -> "Occurrence":
        kind, name, span, extent, role = self
        moved = span.shifted(by)
        return Occurrence(
            kind, name, moved, moved if extent == span else extent and extent.shifted(by), role
        )


class Names(NamedTuple):
    """The names of one kind in a stretch of a block."""

    defined: tuple[str, ...]
    """In order, and as often as they are defined."""
    referred: tuple[str, ...]

    @classmethod
    def of(cls, occurrences: Sequence[Occurrence]) -> "Names":
        referred = {each.name: None for each in occurrences if not each.extent}
        return cls(tuple(each.name for each in occurrences if each.extent), tuple(referred))


class Block:
    """The occurrences in a small piece of a file, relative to the start of that piece.

    A block is kept for as long as its piece is not edited, wherever that piece moves.
    """

    __slots__ = ("_names", "by_kind", "occurrences", "width")

    def __init__(self, occurrences: Iterable[Occurrence]) -> None:
        self.occurrences = tuple(occurrences)
        self.width = max((each.span.end for each in self.occurrences), default=0)
        self._names: dict[tuple[Kind, tuple[int, ...]], list[Names]] = {}
        grouped: dict[Kind, dict[str, list[Occurrence]]] = {}
        for each in self.occurrences:
            grouped.setdefault(each.kind, {}).setdefault(each.name, []).append(each)
        self.by_kind = {
            kind: {name: tuple(group) for name, group in by_name.items()}
            for kind, by_name in grouped.items()
        }

    def find(self, kind: Kind, name: str | None = None) -> Iterable[Occurrence]:
        by_name = self.by_kind.get(kind, {})
        return chain.from_iterable(by_name.values()) if name is None else by_name.get(name, ())

    def names(self, kind: Kind) -> Names:
        return self.names_between(kind, ())[0]

    def names_between(self, kind: Kind, cuts: tuple[int, ...]) -> list[Names]:
        """Those before the first of some offsets, and those from each of them on."""
        if (kind, cuts) not in self._names:
            stretches: list[list[Occurrence]] = [[] for _ in range(len(cuts) + 1)]
            for each in self.occurrences:
                if each.kind is kind:
                    stretches[bisect_right(cuts, each.span.start)].append(each)
            self._names[kind, cuts] = list(map(Names.of, stretches))
        return self._names[kind, cuts]
