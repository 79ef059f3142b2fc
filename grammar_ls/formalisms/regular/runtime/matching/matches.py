"""The results of running a regular grammar: the matches of its patterns (named expressions)."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import overload

from grammar_ls.core.capabilities import WeightedOutput
from grammar_ls.core.grammar import Match
from grammar_ls.core.options import Options
from grammar_ls.formalisms.regular.runtime.compiled import CompiledPattern
from grammar_ls.text.disk import MEGABYTE

_BYTES_PER_MATCH = 50
"""About how many bytes a match adds to the output, which `--max-file-size` limits."""


@dataclass(frozen=True, slots=True)
class PatternMatch(Match):
    """A span of the input that a pattern matches. Its `output` is the pattern's name."""

    id: int
    """The pattern's ID."""
    rewritten: str | None = None
    """The transducer's output, if the pattern rewrites its input."""
    weight: float | None = None
    """The weight of the path that gave that output."""
    slots: Mapping[str, str] | None = None
    """The text of each slot (named capture group), if the pattern has slots."""
    words: str | None = None
    """The matched word forms, if the input is CoNLL-U. The span there covers other columns too."""
    is_bare: bool = field(default=False, repr=False)
    """Whether it is shown as its rewritten text alone, or as its own text if it has none."""

    def to_json(self) -> dict[str, object]:
        fields: dict[str, object] = {
            "start": self.start,
            "end": self.end,
            "output": self.output,
            "id": self.id,
        }
        if self.rewritten is not None:
            fields |= {"rewritten": self.rewritten, "weight": self.weight}
        if self.slots is not None:
            fields["slots"] = dict(self.slots)
        return fields

    def spellings(self, sentence: str) -> Sequence[str]:
        matched = self.words or sentence[self.start : self.end]
        text = f"{self.output}({matched})"
        if self.rewritten is not None:
            text += f" -> {self.rewritten}"
        if self.slots:
            text += f" -> [{', '.join(f'{name}: {value}' for name, value in self.slots.items())}]"
        bare = matched if self.rewritten is None else self.rewritten
        spellings = [bare, text] if self.is_bare else [text]
        if self.weight:
            spellings.append(f"{spellings[0]} / {self.weight:.10g}")
        return spellings


def whole_word_matches(
    word: str, pattern: CompiledPattern, outputs: Iterable[WeightedOutput]
) -> list[PatternMatch]:
    """Return a match of a whole word for each of its outputs, in the order of `lookup`."""
    return [
        PatternMatch(0, len(word), pattern.name, pattern.id, output, weight, is_bare=True)
        for output, weight in sorted(outputs, key=WeightedOutput.sort_key)
    ]


def max_match_count(options: Options) -> int:
    """Return how many matches one input may have, where they can overlap."""
    return int(options.max_file_size * MEGABYTE / _BYTES_PER_MATCH)


class LazyMatches(Sequence[PatternMatch]):
    """A sequence of matches that builds each one only when it is accessed.

    A scanner can find millions of matches, and creating their objects takes longer than finding
    them. The sequence compares, prints and pickles as a list.
    """

    def __init__(self, length: int, build_match: Callable[[int], PatternMatch]) -> None:
        self._indices = range(length)
        self._build_match = build_match

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> PatternMatch: ...
    @overload
    def __getitem__(self, index: slice) -> list[PatternMatch]: ...
    def __getitem__(self, index: int | slice) -> PatternMatch | list[PatternMatch]:
        if isinstance(index, slice):
            return list(map(self._build_match, self._indices[index]))
        return self._build_match(self._indices[index])

    def __iter__(self) -> Iterator[PatternMatch]:
        return map(self._build_match, self._indices)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(list(self))

    def __reduce__(self) -> tuple[type, tuple[list[PatternMatch]]]:
        return list, (list(self),)
