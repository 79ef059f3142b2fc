"""A graph that is run by itself in the role `preprocessing`.

The text is normalised first, whatever the option `preprocess` says, since Fst2Txt never sees any
other. A result is each match that Fst2Txt would apply, including those that only shield their text
from the other paths. The outputs of a replacement graph replace the text unless `output` is given.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from grammar_ls.core.debugging import Debugger
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Match, Outcome, Progress
from grammar_ls.core.options import START
from grammar_ls.core.streaming import BlockReader, StreamingMatcher, TextSegment
from grammar_ls.formalisms.local.checks.calls import require_a_complete_path
from grammar_ls.formalisms.local.debugging.debugger import LocalDebugger
from grammar_ls.formalisms.local.formats.resources import load_alphabet
from grammar_ls.formalisms.local.formats.tagged_text.markup import with_markup
from grammar_ls.formalisms.local.model.call_graph import CallGraph
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import MARKUP, OUTPUT
from grammar_ls.formalisms.local.preprocessing.fst2txt import Fst2TxtRewriter
from grammar_ls.formalisms.local.preprocessing.normalizer import Normalizer
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText, source_chunks
from grammar_ls.formalisms.local.rewriting.debugger import PassTrace, RewritingDebugger, RunTrace
from grammar_ls.formalisms.local.rewriting.segments import (
    RewrittenSegment,
    source_segments,
    whole_outcome,
)
from grammar_ls.formalisms.local.rewriting.text_rewriter import SettledWindow
from grammar_ls.formalisms.local.runtime.grammar import LocalGrammar, find_start_graph
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import EMPTY_SPAN, Location


class PreprocessingGrammar(Grammar, StreamingMatcher):
    """A sentence graph or a replacement graph, with its language's normalisation rules."""

    def __init__(self, source: GraphSource, files: Files) -> None:
        resources, options = load_alphabet(source, files), files.options
        if resources.language and resources.language.replacement_folder in source.path.parents:
            options = options.with_default(OUTPUT, "replace")
        super().__init__(source.path, options)
        self._normalizer = Normalizer(self._name, resources.language, files)
        call_graph = CallGraph([find_start_graph(source, self._options[START], files)], files)
        self._call_notes = require_a_complete_path(call_graph, files)
        self._rewriter = Fst2TxtRewriter(
            call_graph, resources.alphabet, self._options, self._deadline
        )
        self._as_search = partial(LocalGrammar, source, files)

    @property
    def notes(self) -> Sequence[str]:
        return [*self._normalizer.notes, *self._call_notes, *self._rewriter.notes]

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return whole_outcome(sentence, self._find_matches([AlignedText.of_source(sentence)]))

    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        segments = source_segments(self._find_matches(source_chunks(read())), read)
        return with_markup(segments, self._options[MARKUP])

    def _settle(
        self, chunks: Iterable[AlignedText], *, is_tracing: bool
    ) -> Iterator[SettledWindow]:
        self._rewriter.is_tracing, self._rewriter.truncated = is_tracing, False
        return self._rewriter.settle(self._normalizer.rewrite(chunks))

    def _find_matches(self, chunks: Iterable[AlignedText]) -> Iterator[RewrittenSegment]:
        for index, window in enumerate(self._settle(chunks, is_tracing=False)):
            text = window.text
            yield RewrittenSegment(
                int(text.starts[window.end]),
                [
                    Match(
                        *text.source_span(rewrite.start, rewrite.end), rewrite.output(text.string)
                    )
                    for rewrite in window.rewrites
                ],
                partial(self._annotate, window),
                self._rewriter.truncated,
                accepted=not index and _is_one_match(window),
            )

    def _annotate(self, window: SettledWindow) -> str:
        return self._rewriter.apply(window).string

    @lazy
    def debugger(self) -> Debugger:
        return RewritingDebugger(
            self._trace, [LocalDebugger.of_matcher(self._rewriter.matcher, self._deadline)]
        )

    def _trace(self, sentence: str) -> RunTrace:
        (window,) = self._settle([AlignedText.of_source(sentence)], is_tracing=True)
        trace = PassTrace(
            self._path.stem,
            Location(self._path, EMPTY_SPAN),
            window.text.string,
            self._annotate(window),
            window.rewrites,
        )
        return RunTrace(_is_one_match(window), [trace])

    def export(self, output: Path | None) -> Export:
        # A graph compiles to the same network in any role.
        return self._as_search().export(output)


def _is_one_match(window: SettledWindow) -> bool:
    """Return whether a window's text is one match, apart from any white space around it."""
    text = window.text.string
    return [text[rewrite.start : rewrite.end].strip() for rewrite in window.rewrites] == [
        text.strip()
    ]
