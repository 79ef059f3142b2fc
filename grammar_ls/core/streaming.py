"""The interface for matching a text that is too long to hold in memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, repeat
from json.encoder import encode_basestring
from operator import sub
from typing import Any, NamedTuple

from grammar_ls.core.grammar import Grammar, Match, Outcome, Progress, Result

BlockReader = Callable[[], Iterator[str]]
"""A function that yields a text from its beginning, in blocks that may end anywhere."""


@dataclass(frozen=True)
class MatchColumns(Sequence[Match]):
    """A sequence of matches stored as parallel arrays, to avoid making an object for each match."""

    starts: Sequence[int] = ()
    ends: Sequence[int] = ()
    outputs: Sequence[str] = ()

    def __len__(self) -> int:
        return len(self.starts)

    def __iter__(self) -> Iterator[Match]:
        return map(Match, self.starts, self.ends, self.outputs)

    def __getitem__(self, index: Any) -> Any:
        make = MatchColumns if isinstance(index, slice) else Match
        return make(self.starts[index], self.ends[index], self.outputs[index])

    @classmethod
    def of(cls, results: Sequence[Result]) -> "MatchColumns":
        """Return the spans and the outputs of the matches among some results."""
        if isinstance(results, MatchColumns):
            return results
        matches = (result for result in results if isinstance(result, Match))
        return cls(
            *zip(*((match.start, match.end, match.output) for match in matches), strict=True)
        )

    def to_json(self) -> list[dict[str, object]]:
        """Return `Match.to_json` for each match."""
        rows = zip(self.starts, self.ends, self.outputs, strict=True)
        return [{"start": start, "end": end, "output": output} for start, end, output in rows]

    def format_json(self) -> str:
        """Return the matches as the comma-separated JSON objects of `Match.to_json`."""
        # One large format string is filled in twice as fast as one for each match.
        fields: list[object] = [None] * (3 * len(self))
        fields[::3], fields[1::3] = self.starts, self.ends
        fields[2::3] = map(encode_basestring, self.outputs)
        return ", ".join(['{"start": %d, "end": %d, "output": %s}'] * len(self)) % tuple(fields)


class TextSegment(NamedTuple):
    """A segment of a streamed text, with the results that start in it.

    The segments of a text follow one another without gaps.
    """

    text: str
    """The segment's own text, followed by some of the text after it.

    The extra text holds the ends of any matches that run past the segment, and their right context.
    """
    start: int
    """The offset of the segment in the whole text."""
    length: int
    """The length of the segment's own text."""
    results: Sequence[Result]
    """The results, with offsets that count from the beginning of the whole text."""
    truncated: bool = False
    """Whether a limit was reached, so that some results may be missing."""
    accepted: bool = False
    """Whether the whole text is accepted. Only the last segment can say so."""
    unknown: Sequence[str] = ()
    """The words that are not in a parser's lexicon."""
    annotate: Callable[[], str] | None = None
    """Returns the segment's part of the annotated text, if the grammar writes that text itself.

    It must be called for every segment in turn, or for none.
    """

    def local_matches(self) -> Iterator[Match]:
        """Yield the matches, with offsets relative to the segment's own text."""
        shift = self.start
        if isinstance(columns := self.results, MatchColumns):
            starts, ends = (
                map(sub, offsets, repeat(shift)) for offsets in (columns.starts, columns.ends)
            )
            yield from map(Match, starts, ends, columns.outputs)
            return
        for match in self.results:
            if isinstance(match, Match):
                start, end = match.start - shift, match.end - shift
                yield replace(match, start=start, end=end) if shift else match


class Annotator:
    """Replaces a text's matches with their outputs, one segment at a time.

    Where matches overlap, the leftmost is used, and of those that start together the longest.
    """

    def __init__(self) -> None:
        self._overhang = 0
        """How far the last match reached into the next segment."""

    def annotate(self, segment: TextSegment) -> str:
        """Return the next segment's part of the annotated text."""
        if segment.annotate:
            return segment.annotate()
        text, copied, pieces = segment.text, self._overhang, []
        for start, candidates in groupby(segment.local_matches(), lambda match: match.start):
            if start >= copied:
                match = max(candidates, key=lambda candidate: candidate.end)
                # A formalism's own kind of match may have an output that omits the matched text,
                # so such a match is written as a test file writes it.
                output = match.output if type(match) is Match else match.spellings(text)[0]
                pieces += [text[copied:start], output]
                copied = match.end
        self._overhang = max(copied - segment.length, 0)
        return "".join([*pieces, text[copied : segment.length]])


class StreamingMatcher(ABC):
    """A grammar that can match a text of any length in bounded memory."""

    @abstractmethod
    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        """Yield the results that `run` would give, in one or more segments."""


class ColumnMatcher(ABC):
    """A grammar that can return its matches without making an object for each."""

    @abstractmethod
    def run_in_columns(self, text: str, progress: Progress | None = None) -> Outcome:
        """Do what `run` does, but return the results as `MatchColumns`."""


def run_long_text(grammar: Grammar, text: str, progress: Progress) -> Outcome:
    """Run a text that is held in memory. The results are `MatchColumns` if the grammar has them."""
    run = grammar.run_in_columns if isinstance(grammar, ColumnMatcher) else grammar.run
    return run(text, progress)


class TextPart(NamedTuple):
    """A part of a long text, for one process to match. Its text overlaps that of its neighbours."""

    text: str
    offset: int
    """The offset of `text` in the whole text."""
    own_start: int
    """The offset in `text` at which the previous part's own text ends."""
    own_end: int | None
    """The offset in `text` at which the next part's own text starts; `None` for the last part."""


PartMatcher = Callable[[TextPart], TextSegment | None]
"""Returns the segment of a part that lies between two seams, or `None` if it lacks one.

A seam is a place that no match crosses, so the results on either side of it do not depend on those
on the other. The two seams are the first from `own_start` on, and the first from `own_end` on.
"""


class SplittingMatcher(StreamingMatcher):
    """A grammar whose work on one text can be shared among processes."""

    @property
    @abstractmethod
    def can_split(self) -> bool:
        """Whether the grammar's options allow that."""

    @abstractmethod
    def part_matcher(self, read: BlockReader) -> PartMatcher:
        """Return the matcher for the parts of a text, which it may first read as a whole."""
