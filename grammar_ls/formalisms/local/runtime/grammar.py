"""The compiled form of a local grammar, which can be run, debugged and exported.

The grammar's graphs are compiled to one recursive transition network (RTN).
"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from grammar_ls.core.capabilities import HasOptionalOutputs, TracksDependencies
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import MAX_STATES, START
from grammar_ls.core.streaming import (
    BlockReader,
    ColumnMatcher,
    PartMatcher,
    SplittingMatcher,
    TextSegment,
)
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.checks.calls import require_a_complete_path
from grammar_ls.formalisms.local.checks.lookups import find_first_lookup
from grammar_ls.formalisms.local.checks.out_of_scope import (
    TEXT_AUTOMATON_OUTPUTS,
    describe_out_of_scope,
    writes_only_for_text_automaton,
)
from grammar_ls.formalisms.local.dictionaries.application import AppliedDictionaries
from grammar_ls.formalisms.local.dictionaries.graphs import with_graph_switches
from grammar_ls.formalisms.local.dictionaries.loading import (
    applied_before,
    load_dictionaries,
    no_dictionaries,
)
from grammar_ls.formalisms.local.formats.resources import (
    NO_DICTIONARY,
    find_alphabet_path,
    load_resources,
)
from grammar_ls.formalisms.local.formats.tagged_text.markup import with_markup
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef, graph_refs
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import MARKUP, OUTPUT
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.matcher_cache import MatcherCache
from grammar_ls.formalisms.local.runtime.network import build_network
from grammar_ls.formalisms.local.runtime.streaming import WindowedMatcher
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import did_you_mean

if TYPE_CHECKING:
    from grammar_ls.formalisms.local.debugging.debugger import LocalDebugger
    from grammar_ls.formalisms.local.runtime.dependencies import (
        DependencyTracker,
        SentenceDependencies,
    )


class LocalGrammar(
    Grammar,
    SplittingMatcher,
    ColumnMatcher,
    HasOptionalOutputs,
    TracksDependencies["SentenceDependencies"],
):
    """A graph and its subgraphs, compiled to one RTN, with their alphabet and dictionaries."""

    def __init__(self, source: GraphSource, files: Files, *, writes_entries: bool = False) -> None:
        """Compile a graph for searching or, with `writes_entries`, as a dictionary graph."""
        options = files.options
        super().__init__(
            source.path, with_graph_switches(source.path, options) if writes_entries else options
        )
        self._writes_entries = writes_entries
        resources = load_resources(source, files)
        if writes_entries:
            resources.applied = applied_before(source.path, resources.applied)
        language = resources.language
        self._starts_on_space = bool(
            language and language.has_morphological_use_of_space and not writes_entries
        )
        self._alphabet_path = find_alphabet_path(source, files)
        call_graph = CallGraph([find_start_graph(source, options[START], files)], files)
        self._call_graph = call_graph
        self._network = build_network(call_graph, resources.alphabet, options[MAX_STATES])
        self._call_notes = require_a_complete_path(call_graph, files)

        notes = [*self._call_notes, *describe_out_of_scope(source, language)]
        if writes_entries and writes_only_for_text_automaton(call_graph.refs[0], files):
            notes.append(f"{self._name}: {TEXT_AUTOMATON_OUTPUTS}")
        if lookup_position := _find_lookup_position(call_graph):
            self._applier, dictionary_notes = load_dictionaries(resources, files)
            notes += dictionary_notes
            if not resources.has_dictionaries:
                notes.append(f"{lookup_position}: {NO_DICTIONARY}")
        else:
            self._applier = no_dictionaries(resources, files)
        self._notes = dict.fromkeys(notes)
        """An ordered set, to which runs add what dictionary graphs did wrong on their texts."""

    @property
    def notes(self) -> Sequence[str]:
        return list(self._notes)

    @lazy
    def _matchers(self) -> MatcherCache:
        machine = RtnMachine(
            self._network,
            self._applier.lexicon,
            self._options,
            starts_on_space=self._starts_on_space,
            writes_entries=self._writes_entries,
        )
        return MatcherCache(machine)

    def _matcher_for(self, applied: AppliedDictionaries, read: BlockReader) -> Matcher:
        self._notes |= dict.fromkeys(applied.warnings)
        return self._matchers.for_text(applied.lexicon, read)

    def _matcher_for_text(self, text: str) -> Matcher:
        applied = self._applier.apply_to_text(text, self._deadline)
        return self._matcher_for(applied, lambda: iter([text]))

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        outcome = self.run_in_columns(sentence, progress)
        return Outcome(sentence, outcome.accepted, outcome.truncated, list(outcome.results))

    def run_in_columns(self, text: str, progress: Progress | None = None) -> Outcome:
        return self._matcher_for_text(text).run(text, self._deadline(), progress)

    @lazy
    def _tracker(self) -> "DependencyTracker":
        from grammar_ls.formalisms.local.runtime.dependencies import DependencyTracker

        return DependencyTracker(self._call_graph, self._matchers.default.machine, self._applier)

    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, "SentenceDependencies | None"]:
        note_count = len(self._notes)
        outcome = self.run(sentence)
        # A sentence that adds a note is always run again, or the next version would lack the note.
        if outcome.truncated or len(self._notes) > note_count:
            return outcome, None
        return outcome, self._tracker.dependencies_of(sentence)

    def is_up_to_date(self, dependencies: "SentenceDependencies") -> bool:
        return self._tracker.is_up_to_date(dependencies, self._deadline)

    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        matcher = self._matcher_for(self._applier.apply(read, self._deadline), read)
        segments = WindowedMatcher(matcher, self._deadline).segments(read)
        return with_markup(segments, self._options[MARKUP])

    @property
    def can_split(self) -> bool:
        # Any other markup is written by functions that must see all the segments of a text.
        return self._options[MARKUP] == "tags"

    def part_matcher(self, read: BlockReader) -> PartMatcher:
        matcher = self._matcher_for(self._applier.apply(read, self._deadline), read)
        windowed = WindowedMatcher(matcher, self._deadline)
        return partial(windowed.match_part, windowed.find_compound_parts(read))

    @lazy
    def debugger(self) -> "LocalDebugger":
        from grammar_ls.formalisms.local.debugging.debugger import LocalDebugger

        machine = self._matchers.default.machine
        return LocalDebugger(machine, self._matcher_for_text, self._deadline)

    def require_outputs(self) -> None:
        if self._options[OUTPUT] == "ignore":
            raise UsageError("--annotated needs outputs; use --output merge or replace")

    def export(self, output: Path | None) -> Export:
        from grammar_ls.formalisms.local.formats.xml.rtn_writer import write_rtn
        from grammar_ls.formalisms.local.formats.xml.term_writer import require_xml_variable_names

        if output and output.suffix.lower() != ".xml":
            raise UsageError(
                f"{display_path(output)}: a local grammar compiles to an RTN, in a .xml file"
            )
        if output:
            for ref in self._call_graph.refs:
                require_xml_variable_names(ref)
        automata = self._network.minimal_automata(self._options[MAX_STATES], self._deadline())
        rows = [row for _, dfa in automata for row in dfa.transitions]
        statistics = {
            "automata": len(automata),
            "states": len(rows),
            "transitions": sum(map(len, rows)),
            "operations": len({label for row in rows for label in row}),
        }
        contents = {output: write_rtn(automata, output, self._alphabet_path)} if output else {}
        return Export(contents, statistics, self._call_notes)


def _find_lookup_position(call_graph: CallGraph) -> str | None:
    """Return where the grammar first needs a dictionary, as messages give it, if it needs one."""
    for ref in call_graph.refs:
        if span := find_first_lookup(ref):
            return ref.source.format_position(span.start)
    return None


def find_start_graph(source: GraphSource, name: str | None, files: Files) -> GraphRef:
    """Return the file's main graph, or the nearest graph with the name that `--start` gives."""
    refs = graph_refs(source)
    if name is None:
        return refs[0]
    by_name = {ref.name: ref for ref in reversed(CallGraph(refs, files).refs)}
    if name not in by_name:
        message = f"there is no graph '{name}' to start in{did_you_mean(name, by_name)}"
        raise UsageError(f"{display_path(source.path)}: {message}")
    return by_name[name]
