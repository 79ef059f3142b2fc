"""Runs a grammar on the preprocessed text, and reports its matches in the text as it was given.

This is what the option `preprocess` does to a graph. The grammar may read a text more than once, so
the preprocessed text is stored in a spool first.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from random import Random

import numpy as np

from grammar_ls.core.capabilities import HasOptionalOutputs
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, MatchTrace, Rule
from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Export, Grammar, Match, Outcome, Progress, Result
from grammar_ls.core.streaming import (
    Annotator,
    BlockReader,
    MatchColumns,
    StreamingMatcher,
    TextSegment,
)
from grammar_ls.formalisms.local.preprocessing.preprocessor import Preprocessor
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText, source_chunks
from grammar_ls.formalisms.local.rewriting.segments import RewrittenSegment, source_segments
from grammar_ls.formalisms.local.rewriting.spool import TextSpool
from grammar_ls.formalisms.local.runtime.grammar import LocalGrammar
from grammar_ls.lazy import lazy


class PreprocessedGrammar(Grammar, StreamingMatcher, HasOptionalOutputs):
    """A graph that is given each text after preprocessing."""

    def __init__(self, grammar: LocalGrammar, document: Document, files: Files) -> None:
        super().__init__(document.path, files.options)
        self._grammar = grammar
        self._preprocessor = Preprocessor(document, files, self._deadline)

    @property
    def notes(self) -> Sequence[str]:
        return list(dict.fromkeys([*self._preprocessor.notes, *self._grammar.notes]))

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        text = self._preprocessor.rewrite_whole(sentence)
        outcome = self._grammar.run(text.string, progress)
        return replace(outcome, input=sentence, results=list(_locate(outcome.results, text, 0)))

    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        with TextSpool(self._preprocessor.rewrite(source_chunks(read()))) as spool:
            segments = self._grammar.stream(spool.strings)
            yield from source_segments(_locate_segments(segments, spool.chunks()), read)

    @lazy
    def debugger(self) -> Debugger:
        return _PreprocessedDebugger(self._grammar.debugger, self._preprocessor)

    def require_outputs(self) -> None:
        self._grammar.require_outputs()

    def export(self, output: Path | None) -> Export:
        return self._grammar.export(output)


def _locate(results: Sequence[Result], text: AlignedText, text_offset: int) -> MatchColumns:
    """Return matches with their offsets in the source. `text` is a chunk that holds them all."""
    results = MatchColumns.of(results)
    starts = text.starts[np.array(results.starts, np.int64) - text_offset]
    ends = text.ends[np.array(results.ends, np.int64) - text_offset]
    # A match of inserted text, such as `{S}`, is an empty span of the source.
    return MatchColumns(starts.tolist(), np.maximum(starts, ends).tolist(), results.outputs)


def _locate_segments(
    segments: Iterable[TextSegment], chunks: Iterator[AlignedText]
) -> Iterator[RewrittenSegment]:
    """Locate the segments of a preprocessed text in its source, by reading its chunks in step."""
    annotator, text = Annotator(), next(chunks)
    for segment in segments:
        while len(text.string) < len(segment.text):
            text = AlignedText.join([text, next(chunks)])
        yield RewrittenSegment(
            int(text.starts[segment.length]),
            _locate(segment.results, text, segment.start),
            partial(annotator.annotate, segment),
            segment.truncated,
            segment.accepted,
        )
        text = text.slice(segment.length, len(text.string))


class _PreprocessedDebugger(Debugger):
    """A debugger that is given each sentence after preprocessing."""

    def __init__(self, debugger: Debugger, preprocessor: Preprocessor) -> None:
        self._debugger = debugger
        self._preprocessor = preprocessor

    @property
    def rules(self) -> Sequence[Rule]:
        return self._debugger.rules

    def rules_used(self, sentence: str) -> Collection[Rule]:
        return self._debugger.rules_used(self._preprocessor.rewrite_whole(sentence).string)

    def explain(self, sentence: str) -> DebugReport:
        text = self._preprocessor.rewrite_whole(sentence)
        report = self._debugger.explain(text.string)
        if report.stopped_at is None:
            return report
        return replace(report, stopped_at=int(text.starts[report.stopped_at]))

    def trace_matches(self, text: str) -> Sequence[MatchTrace] | None:
        rewritten = self._preprocessor.rewrite_whole(text)
        traces = self._debugger.trace_matches(rewritten.string)
        if not traces:
            return traces
        matches = _locate([Match(trace.start, trace.end, "") for trace in traces], rewritten, 0)
        spans = zip(matches.starts, matches.ends, traces, strict=True)
        return [trace._replace(start=start, end=end) for start, end, trace in spans]

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        return self._debugger.generate_sentences(deadline, rng, through)

    def boundary_words(self, other: Debugger, deadline: Deadline) -> Iterator[str]:
        inner = other._debugger if isinstance(other, _PreprocessedDebugger) else other
        return self._debugger.boundary_words(inner, deadline)

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return self._debugger.generate_phrases(rule, deadline)
