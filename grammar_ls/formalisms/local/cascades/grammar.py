"""The compiled form of a cascade, which is run like any other matcher.

A result is an outermost tag of the final text, located in the text as it was given. An input is
accepted if the cascade makes one tag of all of it.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.debugging import Debugger
from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Export, Grammar, Match, Outcome, Progress
from grammar_ls.core.streaming import BlockReader, StreamingMatcher, TextSegment
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.cascades.compiled_step import CompiledStep
from grammar_ls.formalisms.local.cascades.runner import CascadeRun
from grammar_ls.formalisms.local.checks.calls import require_a_complete_path
from grammar_ls.formalisms.local.checks.lookups import find_first_lookup
from grammar_ls.formalisms.local.checks.out_of_scope import describe_out_of_scope
from grammar_ls.formalisms.local.checks.written_codes import find_unwritten_mask, find_written_codes
from grammar_ls.formalisms.local.dictionaries.loading import load_dictionaries, no_dictionaries
from grammar_ls.formalisms.local.formats.csc.reader import Step
from grammar_ls.formalisms.local.formats.resources import load_resources
from grammar_ls.formalisms.local.formats.tagged_text.markup import with_markup
from grammar_ls.formalisms.local.formats.tagged_text.tags import Tag, find_tag_trees
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import MARKUP, PREPROCESS
from grammar_ls.formalisms.local.preprocessing.normalizer import Normalizer
from grammar_ls.formalisms.local.preprocessing.preprocessor import Preprocessor
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText, source_chunks
from grammar_ls.formalisms.local.rewriting.debugger import PassTrace, RewritingDebugger, RunTrace
from grammar_ls.formalisms.local.rewriting.segments import (
    RewrittenSegment,
    source_segments,
    whole_outcome,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import EMPTY_SPAN, Location, Span


class NestedTag(NamedTuple):
    """A tag inside a result, with the offsets of its words in the input."""

    start: int
    end: int
    codes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class TagMatch(Match):
    """An outermost tag. Its output is the tag as the annotated text has it, with its escapes."""

    codes: tuple[str, ...] = ()
    nested: tuple[NestedTag, ...] = ()
    """The tags inside it at any depth, each before those inside itself."""

    def to_json(self) -> dict[str, object]:
        nested = [{**tag._asdict(), "codes": list(tag.codes)} for tag in self.nested]
        return {**Match.to_json(self), "codes": list(self.codes), "nested": nested}

    def spellings(self, sentence: str) -> Sequence[str]:
        return [unescape(self.output), self.output]


class CascadeGrammar(Grammar, StreamingMatcher):
    """The enabled steps of a cascade, with the dictionaries that they share."""

    def __init__(
        self,
        cascade: Document,
        steps: Sequence[tuple[Step, CallGraph]],
        step_warnings: Iterable[str],
        files: Files,
    ) -> None:
        super().__init__(cascade.path, files.options)
        self._preprocessor = (
            Preprocessor(cascade, files, self._deadline) if self._options[PREPROCESS] else None
        )
        # Rules and graphs can leave spaces side by side, which Cassys's tokeniser collapses.
        self._space_collapser = Normalizer(self._name, None, files)
        notes = list(self._preprocessor.notes) if self._preprocessor else []
        resources = load_resources(cascade, files)
        refs: dict[GraphRef, None] = {}
        for _, call_graph in steps:
            notes += require_a_complete_path(call_graph, files)
            notes += describe_out_of_scope(call_graph.refs[0].source, resources.language)
            refs |= dict.fromkeys(call_graph.refs)
        if any(map(find_first_lookup, refs)):
            self._dictionaries, dictionary_notes = load_dictionaries(resources, files)
            notes += dictionary_notes
            if not resources.has_dictionaries:
                notes += _describe_missing_dictionary([ref.source for ref in refs])
        else:
            self._dictionaries = no_dictionaries(resources, files)
        self._notes = dict.fromkeys([*step_warnings, *notes])
        """An ordered set, to which runs add what dictionary graphs did wrong on their texts."""

        lexicon = self._dictionaries.lexicon
        self._steps = [
            CompiledStep(cascade, step, number, call_graph, lexicon, self._options, self._deadline)
            for number, (step, call_graph) in enumerate(steps, 1)
        ]

    @property
    def notes(self) -> Sequence[str]:
        return list(self._notes)

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return whole_outcome(sentence, self._find_tags([AlignedText.of_source(sentence)], progress))

    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        segments = source_segments(self._find_tags(source_chunks(read())), read)
        return with_markup(segments, self._options[MARKUP])

    def _start_run(self, chunks: Iterable[AlignedText]) -> closing[CascadeRun]:
        if self._preprocessor:
            chunks = self._space_collapser.rewrite(self._preprocessor.rewrite(chunks))
        run = CascadeRun(chunks, self._steps, self._dictionaries, self._deadline, self._options)
        self._notes |= dict.fromkeys(run.dictionaries.warnings)
        return closing(run)

    def _find_tags(
        self, chunks: Iterable[AlignedText], progress: Progress | None = None
    ) -> Iterator[RewrittenSegment]:
        """Run the cascade, and yield the tags of each chunk of the final text."""
        with self._start_run(chunks) as run:
            run.apply_steps(progress)
            for chunk in run.text.chunks():
                yield RewrittenSegment(
                    int(chunk.starts[-1]),
                    [_tag_match(chunk, tree) for tree in find_tag_trees(chunk.string)],
                    partial(str, chunk.string),
                    run.truncated,
                    accepted=len(chunk.string) == run.text.length and _is_one_tag(chunk.string),
                )

    @lazy
    def debugger(self) -> Debugger:
        from grammar_ls.formalisms.local.debugging.debugger import LocalDebugger

        graphs = [LocalDebugger.of_matcher(step.matcher, self._deadline) for step in self._steps]
        return RewritingDebugger(self._trace, graphs)

    def _trace(self, sentence: str) -> RunTrace:
        with self._start_run([AlignedText.of_source(sentence)]) as run:
            run.traces = []
            if self._preprocessor:
                location, text = Location(self._path, EMPTY_SPAN), "".join(run.text.strings())
                run.traces.append(PassTrace("preprocessing", location, sentence, text))
            run.apply_steps()
            return RunTrace(_is_one_tag("".join(run.text.strings())), run.traces)

    def export(self, output: Path | None) -> Export:
        if output:
            message = "a cascade has no compiled form; it is run from its graphs"
            raise UsageError(f"{display_path(output)}: {message}")
        networks = [step.matcher.machine.network for step in self._steps]
        statistics = {
            "steps": len(networks),
            "automata": sum(len(network.automata) for network in networks),
            "states": sum(len(network.arcs) for network in networks),
        }
        return Export({}, statistics, self.notes)


def _describe_missing_dictionary(sources: Sequence[GraphSource]) -> Iterator[str]:
    """Yield a warning about the first mask that the cascade's own tags cannot satisfy, if any."""
    if use := find_unwritten_mask(sources, find_written_codes(sources)):
        yield (
            f"{use.source.format_position(use.span.start)}: there is no dictionary, and no step "
            f"writes what <{use.mask.text}> asks for, so only the text's own tags can fit it"
        )


def _is_one_tag(text: str) -> bool:
    stripped = text.strip()
    first_tree = next(find_tag_trees(stripped), None)
    return first_tree is not None and first_tree[0].span == Span(0, len(stripped))


def _tag_match(text: AlignedText, tree: list[Tag]) -> TagMatch:
    outer, *inner_tags = tree
    nested = tuple(NestedTag(*_locate_words(text, tag), tag.codes) for tag in inner_tags)
    output = text.string[slice(*outer.span)]
    return TagMatch(*_locate_words(text, outer), output, outer.codes, nested)


def _locate_words(text: AlignedText, tag: Tag) -> Span:
    """Return the span of the source that a tag's form stands for, without spaces around it."""
    form = text.string[slice(*tag.form)]
    start = tag.form.end - len(form.lstrip())
    return text.source_span(start, start + len(form.strip()))
