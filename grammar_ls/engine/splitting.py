"""Splitting one long text among the workers of a pool, with the same results as in one process.

The text is cut into parts that overlap. Each worker reports the results between two seams, which
are places that no match crosses, and which it finds in the overlaps. A worker cannot see a match
that began before its part, so its results count only if its first seam is the one at which the
previous part ended. If the two ever disagree, or a part has no seam, the rest of the results come
from an ordinary run.

A task names its part only by number. Each worker reads the file itself, and skips the parts of the
others, which costs much less than sending the text through a pipe.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache, partial
from itertools import count, islice
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from grammar_ls.core.grammar import Grammar, Match, Progress
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import SplittingMatcher, TextPart, TextSegment
from grammar_ls.engine.corpus import BLOCK_SIZE, CorpusText, LineColumn, read_text_blocks, run_text
from grammar_ls.text.disk import MEGABYTE
from grammar_ls.text.spans import Span

if TYPE_CHECKING:
    from grammar_ls.engine.parallel import WorkerPool

R = TypeVar("R")

MIN_SPLIT_SIZE = 3 * MEGABYTE
"""A text of fewer bytes is not worth splitting."""
OVERLAP = 16_000
"""How many characters a part has on each side of its own. A longer match may prevent splitting."""


class TextPosition(NamedTuple):
    """A place in a text at which rendering begins."""

    line_column: LineColumn = LineColumn()
    preceding_text: str = ""
    """The end of the text before it, as context."""

    def after(self, text: str) -> "TextPosition":
        """Return the position that is reached by reading `text` from this one."""
        preceding_text = (self.preceding_text + text[-OVERLAP:])[-OVERLAP:]
        return TextPosition(self.line_column.after(text), preceding_text)


NewRenderer = Callable[[TextPosition], Callable[[TextSegment], R]]
"""Makes a function that renders a text's segments in order, from a position on."""


class _RenderedPart(NamedTuple, Generic[R]):
    span: Span
    """The offsets of the part's two seams in the whole text."""
    is_last: bool
    rendered: R


def render_in_parts(
    grammar: Grammar,
    text: CorpusText,
    options: Options,
    progress: Progress,
    workers: "WorkerPool",
    new_renderer: NewRenderer[R],
) -> Iterator[R]:
    """Have the workers match and render the parts of a text, and yield the results in order.

    The grammar must be a `SplittingMatcher`, and `new_renderer` must be picklable.
    """
    task = partial(_render_part, text, options.encoding, new_renderer)
    done_until = 0
    for done_count, result in enumerate(workers.map(task, count()), 1):
        if result is None or result.span.start != done_until:
            segments = run_text(grammar, text, options, progress)
            yield from _render_from(done_until, segments, new_renderer)
            return
        yield result.rendered
        if result.is_last:
            return
        done_until = result.span.end
        progress(min(done_count * BLOCK_SIZE / max(text.size, 1), 1))


class _PartSource:
    """One worker's access to the parts of one text."""

    def __init__(self, grammar: Grammar, text: CorpusText, encoding: str | None) -> None:
        assert isinstance(grammar, SplittingMatcher)
        self._read = partial(read_text_blocks, text, encoding, lambda share: None)
        self.match = grammar.part_matcher(self._read)
        self._parts = _cut_parts(self._read())
        self._next_number = 0

    def part(self, number: int) -> tuple[TextPart, LineColumn] | None:
        """Return a part as `_cut_parts` yields it, or `None` if the text has fewer parts."""
        if number < self._next_number:  # A cluster need not run the tasks in order.
            self._parts, self._next_number = _cut_parts(self._read()), 0
        skipped_count, self._next_number = number - self._next_number, number + 1
        return next(islice(self._parts, skipped_count, None), None)


_open_part_source = lru_cache(maxsize=1)(_PartSource)
"""Returns a cached source, since making its matcher may take passes over the whole text."""


def _cut_parts(blocks: Iterable[str]) -> Iterator[tuple[TextPart, LineColumn]]:
    """Yield a part for each block, with the line and the column at which the part's text begins."""
    buffer, offset, own_start, position = "", 0, 0, LineColumn()
    for block in filter(None, blocks):
        if (own_end := len(buffer) - OVERLAP) > 2 * OVERLAP:
            yield TextPart(buffer, offset, own_start, own_end), position
            # A line end of two characters must not be counted twice.
            dropped = buffer[: own_end - OVERLAP].removesuffix("\r")
            buffer, own_start = buffer[len(dropped) :], own_end - len(dropped)
            offset, position = offset + len(dropped), position.after(dropped)
        buffer += block
    yield TextPart(buffer, offset, own_start, own_end=None), position


def _render_part(
    text: CorpusText,
    encoding: str | None,
    new_renderer: NewRenderer[R],
    grammar: Grammar,
    number: int,
) -> _RenderedPart[R] | None:
    source = _open_part_source(grammar, text, encoding)
    if (located_part := source.part(number)) is None:
        return None
    part, line_column = located_part
    if (segment := source.match(part)) is None:
        return None
    position = TextPosition(line_column).after(part.text[: segment.start - part.offset])
    span = Span(segment.start, segment.start + segment.length)
    return _RenderedPart(span, part.own_end is None, new_renderer(position)(segment))


def _render_from(
    seam: int, segments: Iterable[TextSegment], new_renderer: NewRenderer[R]
) -> Iterator[R]:
    """Render the segments of a whole text, leaving out all that comes before a seam."""
    position, render = TextPosition(), None
    for segment in segments:
        if render is None:
            skipped = min(seam - segment.start, segment.length)
            position = position.after(segment.text[:skipped])
            if segment.start + skipped < seam:
                continue
            render = new_renderer(position)
            matches = (match for match in segment.results if isinstance(match, Match))
            segment = segment._replace(
                text=segment.text[skipped:],
                start=seam,
                length=segment.length - skipped,
                results=[match for match in matches if match.start >= seam],
            )
        yield render(segment)
