"""The output of the command `run`.

A long text is matched in consecutive segments, and its output is produced in chunks, a segment at a
time. A chunk goes to the console, to the page (the concordance in HTML), or to the annotated copy
of the text, in which each match is replaced by its output.
"""

import json
import zlib
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from functools import partial
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from grammar_ls.cli import concordance
from grammar_ls.cli.terminal import sanitize, styled
from grammar_ls.core.grammar import Grammar, Outcome, Progress, Result
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import Annotator, MatchColumns, TextSegment
from grammar_ls.core.trees import Analysis
from grammar_ls.engine.concordance_page import table_end, table_rows, table_start
from grammar_ls.engine.corpus import CorpusText, run_text
from grammar_ls.engine.splitting import MIN_SPLIT_SIZE, TextPosition, render_in_parts
from grammar_ls.formalisms import all_options
from grammar_ls.suites.verdicts import format_unknown_words
from grammar_ls.text.disk import MEGABYTE
from grammar_ls.text.messages import join_with_or, pluralize

if TYPE_CHECKING:
    from grammar_ls.engine.parallel import WorkerPool

T = TypeVar("T")

_LIMIT_FLAGS = [f"--{name}" for name, option in all_options().items() if option.can_truncate]
TRUNCATION_NOTE = (
    f"truncated: a limit cut the results short; see {join_with_or(sorted(_LIMIT_FLAGS))}"
)

_BATCH_SIZE = 10_000
_CODEC = ("utf-8", "surrogatepass")


class Channel(Enum):
    """A destination of output: standard output, the HTML page, or the text's annotated copy."""

    CONSOLE = auto()
    PAGE = auto()
    ANNOTATED = auto()


Chunk = tuple[Channel, str | bytes]
"""A piece of output, with its destination.

The results in JSON are whole characters in UTF-8, because there are so many that encoding them more
than once would show in the time of a run.
"""


def as_text(chunk: str | bytes) -> str:
    return chunk if isinstance(chunk, str) else chunk.decode()


class CorpusRenderer(NamedTuple):
    """Runs a text and formats its results. It can be pickled, so that a worker can do both."""

    options: Options
    as_json: bool
    has_page: bool
    annotates: bool
    columns: int
    """The width of the terminal."""

    def chunks(
        self,
        grammar: Grammar,
        text: CorpusText,
        progress: Progress,
        workers: "WorkerPool | None" = None,
    ) -> Iterator[Chunk]:
        """Run one text, split among the workers if there are any, and yield its output."""
        if grammar.is_parser and not self.as_json:
            (whole,) = run_text(grammar, text, self.options, progress)
            outcome = Outcome(
                text.name, whole.accepted, whole.truncated, whole.results, whole.unknown
            )
            yield Channel.CONSOLE, format_outcome(outcome)
            return

        # The layout of a long text must not depend on where its segments happen to end.
        gutter = concordance.WIDE_GUTTER if text.size >= MIN_SPLIT_SIZE else None
        new_renderer = partial(_SegmentRenderer, self, gutter)
        if workers:
            segments = render_in_parts(grammar, text, self.options, progress, workers, new_renderer)
        else:
            segments = map(
                new_renderer(TextPosition()), run_text(grammar, text, self.options, progress)
            )
        count, truncated = 0, False
        if self.has_page:
            yield Channel.PAGE, table_start(sanitize(text.name))

        # The JSON is buffered until the text is done, so that a failure prints no partial line.
        with SpooledTemporaryFile(MEGABYTE) as spool:
            batch_sizes: list[int] = []
            for segment in segments:
                truncated |= segment.truncated
                count += segment.result_count
                for rows in segment.json_batches:
                    batch_sizes.append(
                        spool.write(b", " if batch_sizes else b"") + spool.write(rows)
                    )
                yield from segment.chunks
            if self.as_json:
                spool.seek(0)
                yield from _json_line(text.name, segment, truncated, map(spool.read, batch_sizes))

        total = f"{pluralize(count, 'match', 'matches')} in {sanitize(text.name)}"
        if self.has_page:
            yield (
                Channel.PAGE,
                table_end([total, TRUNCATION_NOTE] if truncated else [total]),
            )
        if not self.as_json:
            yield Channel.CONSOLE, f"{total}\n"
            if truncated:
                yield Channel.CONSOLE, styled(f"  {TRUNCATION_NOTE}", "yellow") + "\n"

    def compressed_chunks(self, grammar: Grammar, text: CorpusText) -> list[tuple[Channel, bytes]]:
        """Run one text, and return its output compressed, for a worker to send back."""
        chunks = self.chunks(grammar, text, lambda share: None)
        return [
            (channel, zlib.compress(as_text(chunk).encode(*_CODEC), 1)) for channel, chunk in chunks
        ]


class _RenderedSegment(NamedTuple):
    """The output for one segment of a text, and what the text's summary needs to know of it."""

    chunks: list[Chunk]
    json_batches: list[bytes]
    result_count: int
    truncated: bool
    accepted: bool
    unknown: Sequence[str]


class _SegmentRenderer:
    """Formats the segments of one text, which it must be given in order from a position on."""

    def __init__(
        self, settings: CorpusRenderer, gutter: int | None, position: TextPosition
    ) -> None:
        self._settings = settings
        self._gutter = gutter
        width = concordance.PAGE_CONTEXT_WIDTH if settings.has_page else settings.columns
        self._concordance = concordance.Concordance(width, position)
        self._annotator = Annotator()

    def __call__(self, segment: TextSegment) -> _RenderedSegment:
        json_batches = _format_json_batches(segment.results) if self._settings.as_json else ()
        return _RenderedSegment(
            list(self._chunks(segment)),
            [batch.encode("utf-8", "backslashreplace") for batch in json_batches],
            len(segment.results),
            segment.truncated,
            segment.accepted,
            segment.unknown,
        )

    def _chunks(self, segment: TextSegment) -> Iterator[Chunk]:
        settings = self._settings
        if settings.has_page:
            yield Channel.PAGE, table_rows(self._concordance.lines(segment))
        elif not (settings.as_json or settings.annotates):
            for batch in _batches(self._concordance.lines(segment)):
                lines = concordance.format_for_terminal(batch, settings.columns, self._gutter)
                yield Channel.CONSOLE, lines
        if settings.annotates:
            yield Channel.ANNOTATED, self._annotator.annotate(segment)


def format_outcome(outcome: Outcome) -> str:
    """Return the lines that show a person whether an input was accepted, and its results."""
    verdict = styled("accepted", "green") if outcome.accepted else styled("rejected", "red")
    if outcome.is_undecided:
        verdict = styled("undecided", "yellow")
    lines = [f"{verdict}  {sanitize(outcome.input)}"]
    if outcome.unknown:
        lines.append(f"  {styled(format_unknown_words(outcome.unknown), 'yellow')}")
    for result in outcome.results:
        lines.append(f"  {styled('=>', dim=True)} {sanitize(result.spellings(outcome.input)[0])}")
        if isinstance(result, Analysis) and result.semantics:
            lines.append(f"     {sanitize(result.semantics)}")
    if outcome.truncated:
        lines.append(styled(f"  {TRUNCATION_NOTE}", "yellow"))
    return "\n".join(lines) + "\n"


def decompress_chunks(compressed: Iterable[tuple[Channel, bytes]]) -> Iterator[Chunk]:
    """Restore the chunks that `CorpusRenderer.compressed_chunks` returned."""
    return ((channel, zlib.decompress(data).decode(*_CODEC)) for channel, data in compressed)


def _json_line(
    name: str, last: _RenderedSegment, truncated: bool, batches: Iterable[bytes]
) -> Iterator[Chunk]:
    """Yield a text's JSON object, given its results already formatted."""
    head = {"input": name, "accepted": last.accepted, "truncated": truncated}
    head |= {"unknown": list(last.unknown)} if last.unknown else {}
    yield Channel.CONSOLE, json.dumps(head, ensure_ascii=False)[:-1] + ', "results": ['
    yield from ((Channel.CONSOLE, results) for results in batches)
    yield Channel.CONSOLE, "]}\n"


def _format_json_batches(results: Sequence[Result]) -> Iterator[str]:
    """Yield the results in batches, each as JSON objects with commas between them."""
    if isinstance(results, MatchColumns):
        yield from [results.format_json()] if results else []
        return
    for batch in _batches(results):
        yield json.dumps([result.to_json() for result in batch], ensure_ascii=False)[1:-1]


def _batches(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    return iter(lambda: list(islice(rest, _BATCH_SIZE)), [])
