"""Reports the results that were found in a rewritten text as segments of its source.

The source is the text as the user gave it. A concordance shows it around each result, so it is read
once more, in step with the rewritten text.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.core.grammar import Match, Outcome
from grammar_ls.core.streaming import BlockReader, TextSegment

CONTEXT_LENGTH = 1000
"""How many characters follow the last match of a segment in its text, for concordances."""


class RewrittenSegment(NamedTuple):
    """What has been found in a part of a rewritten text, with offsets in the source."""

    source_end: int
    """The offset in the source at which the next part begins."""
    matches: Sequence[Match]
    annotate: Callable[[], str]
    """Returns this part of the annotated text."""
    truncated: bool = False
    accepted: bool = False
    """Whether the whole text is accepted. Only the last part can say so."""


def source_segments(parts: Iterable[RewrittenSegment], read: BlockReader) -> Iterator[TextSegment]:
    """Yield a segment of the source for each part of the rewritten text."""
    blocks = read()
    text, start = "", 0
    for part in parts:
        end = max(part.source_end, start)
        last_match_end = max((match.end for match in part.matches), default=end)
        needed_length = max(end, last_match_end) + CONTEXT_LENGTH - start
        while len(text) < needed_length and (block := next(blocks, None)) is not None:
            text += block
        yield TextSegment(
            text[:needed_length],
            start,
            end - start,
            part.matches,
            part.truncated,
            part.accepted,
            annotate=part.annotate,
        )
        text, start = text[end - start :], end


def whole_outcome(source: str, parts: Iterable[RewrittenSegment]) -> Outcome:
    """Return the outcome of a source that is held in memory, given its one or more parts."""
    segments = list(parts)
    matches = [match for segment in segments for match in segment.matches]
    truncated = any(segment.truncated for segment in segments)
    return Outcome(source, segments[-1].accepted, truncated, matches)
