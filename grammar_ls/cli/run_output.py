"""The output of the command `run`.

A long text is matched in consecutive segments, and its output is produced in chunks, a segment at a
time. A chunk goes to the console, to the page (the concordance in HTML), or to the annotated copy
of the text, in which each match is replaced by its output.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum, auto
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import NamedTuple, TypeVar

from grammar_ls.cli import concordance
from grammar_ls.cli.terminal import sanitize, styled
from grammar_ls.core.grammar import Grammar, Outcome, Progress, Result
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import Annotator, MatchColumns, TextSegment
from grammar_ls.core.trees import Analysis
from grammar_ls.engine.concordance_page import table_end, table_rows, table_start
from grammar_ls.engine.corpus import CorpusText, run_text
from grammar_ls.formalisms import all_options
from grammar_ls.suites.verdicts import format_unknown_words
from grammar_ls.text.disk import MEGABYTE
from grammar_ls.text.messages import join_with_or, pluralize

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


Chunk = tuple[Channel, str]
"""A piece of output, with its destination."""


class CorpusRenderer(NamedTuple):
    """Runs a text and formats its results. It can be pickled, so that a worker can do both."""

    options: Options
    as_json: bool
    has_page: bool
    annotates: bool
    columns: int
    """The width of the terminal."""

    def chunks(self, grammar: Grammar, text: CorpusText, progress: Progress) -> Iterator[Chunk]:
        """Run one text, and yield its output as it is produced."""
        if grammar.is_parser and not self.as_json:
            (whole,) = run_text(grammar, text, self.options, progress)
            outcome = Outcome(
                text.name, whole.accepted, whole.truncated, whole.results, whole.unknown
            )
            yield Channel.CONSOLE, format_outcome(outcome)
            return

        to_terminal = not (self.as_json or self.has_page or self.annotates)
        builder = concordance.Concordance(
            concordance.PAGE_CONTEXT_WIDTH if self.has_page else self.columns
        )
        annotator = Annotator()
        count, truncated = 0, False
        if self.has_page:
            yield Channel.PAGE, table_start(sanitize(text.name))

        # The JSON is buffered until the text is done, so that a failure prints no partial line.
        with SpooledTemporaryFile(MEGABYTE, "w+", encoding=_CODEC[0], errors=_CODEC[1]) as spool:
            for segment in run_text(grammar, text, self.options, progress):
                truncated |= segment.truncated
                count += len(segment.results)
                for rows in _format_json_batches(segment.results) if self.as_json else ():
                    spool.write((", " if spool.tell() else "") + rows)
                for batch in _batches(
                    builder.lines(segment) if to_terminal or self.has_page else ()
                ):
                    if self.has_page:
                        yield Channel.PAGE, table_rows(batch)
                    else:
                        yield Channel.CONSOLE, concordance.format_for_terminal(batch, self.columns)
                if self.annotates:
                    yield Channel.ANNOTATED, annotator.annotate(segment)
            if self.as_json:
                spool.seek(0)
                yield from _json_line(text.name, segment, truncated, lambda: spool.read(MEGABYTE))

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
        return [(channel, zlib.compress(chunk.encode(*_CODEC), 1)) for channel, chunk in chunks]


def format_outcome(outcome: Outcome) -> str:
    """Return the lines that show a person whether an input was accepted, and its results."""
    verdict = styled("accepted", "green") if outcome.accepted else styled("rejected", "red")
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
    name: str, last: TextSegment, truncated: bool, read: Callable[[], str]
) -> Iterator[Chunk]:
    """Yield a text's JSON object, taking the already formatted results from `read`."""
    head = {"input": name, "accepted": last.accepted, "truncated": truncated}
    head |= {"unknown": list(last.unknown)} if last.unknown else {}
    yield Channel.CONSOLE, json.dumps(head, ensure_ascii=False)[:-1] + ', "results": ['
    yield from ((Channel.CONSOLE, results) for results in iter(read, ""))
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
