"""The compiled form of a local grammar, which can be run, debugged and exported.

The grammar's graphs are compiled to one recursive transition network (RTN).
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from grammar_ls.core.capabilities import HasOptionalOutputs
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, Outcome, Progress
from grammar_ls.core.options import DICTIONARY, MAX_STATES, START
from grammar_ls.core.streaming import BlockReader, StreamingMatcher, TextSegment
from grammar_ls.errors import FileError, UsageError
from grammar_ls.formalisms.local.checks.calls import describe_inexact_calls, require_a_complete_path
from grammar_ls.formalisms.local.checks.lookups import find_first_lookup
from grammar_ls.formalisms.local.debugging.debugger import LocalDebugger
from grammar_ls.formalisms.local.formats.dela.compressed import load_compressed_dictionary
from grammar_ls.formalisms.local.formats.resources import find_alphabet_path, load_resources
from grammar_ls.formalisms.local.formats.xml.rtn_writer import write_rtn
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef, graph_refs
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.runtime.dictionaries import Dictionary, load_text_dictionary
from grammar_ls.formalisms.local.runtime.lexicon import load_lexicon
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.network import build_network
from grammar_ls.formalisms.local.runtime.streaming import WindowedMatcher
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import did_you_mean


class LocalGrammar(Grammar, StreamingMatcher, HasOptionalOutputs):
    """A graph and its subgraphs, compiled to one RTN, with their alphabet and dictionaries."""

    def __init__(self, source: GraphSource, files: Files) -> None:
        super().__init__(source.path, files.options)
        self._resources = resources = load_resources(source, files)
        self._alphabet_path = find_alphabet_path(source, files)
        call_graph = CallGraph([_find_start_graph(source, self._options[START], files)], files)
        self._network = build_network(call_graph, resources.alphabet, self._options[MAX_STATES])
        self._call_notes = list(describe_inexact_calls(call_graph, files))
        if self._call_notes:
            require_a_complete_path(call_graph, files)
        self._graph_with_lookup = next(filter(find_first_lookup, call_graph.refs), None)
        """The first graph that needs a dictionary, if any does."""
        if self._graph_with_lookup and resources.read_errors:
            raise FileError(resources.read_errors[0])
        # A dictionary that the user named is opened even if unused, so that its errors show.
        self._compressed_dictionaries: list[Dictionary] = []
        if self._graph_with_lookup or self._options[DICTIONARY]:
            self._compressed_dictionaries = [
                load_compressed_dictionary(path, files.read_bytes(path), inf, resources.alphabet)
                for path, inf in resources.compressed_dictionaries.items()
            ]

    @property
    def notes(self) -> Sequence[str]:
        ref, problem = self._graph_with_lookup, self._resources.dictionary_problem
        span = find_first_lookup(ref) if ref else None
        if ref is None or span is None or problem is None:
            return self._call_notes
        return [*self._call_notes, f"{ref.source.format_position(span.start)}: {problem}"]

    @lazy
    def _matcher(self) -> Matcher:
        alphabet = self._resources.alphabet
        dictionaries: tuple[Dictionary, ...] = ()
        if self._graph_with_lookup:
            documents = self._resources.text_dictionaries
            text_dictionaries = (load_text_dictionary(document, alphabet) for document in documents)
            dictionaries = (*text_dictionaries, *self._compressed_dictionaries)
        lexicon = load_lexicon(dictionaries, alphabet)
        return Matcher(RtnMachine(self._network, lexicon, self._options))

    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        return self._matcher.run(sentence, self._deadline(), progress)

    def stream(self, read: BlockReader) -> Iterator[TextSegment]:
        return WindowedMatcher(self._matcher, self._deadline).segments(read)

    @lazy
    def debugger(self) -> LocalDebugger:
        return LocalDebugger(self._matcher, self._deadline)

    def require_outputs(self) -> None:
        if self._options[OUTPUT] == "ignore":
            raise UsageError("--annotated needs outputs; use --output merge or replace")

    def export(self, output: Path | None) -> Export:
        if output and output.suffix.lower() != ".xml":
            raise UsageError(
                f"{display_path(output)}: a local grammar compiles to an RTN, in a .xml file"
            )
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


def _find_start_graph(source: GraphSource, name: str | None, files: Files) -> GraphRef:
    """Return the file's main graph, or the nearest graph with the name that `--start` gives."""
    refs = graph_refs(source)
    if name is None:
        return refs[0]
    by_name = {ref.name: ref for ref in reversed(CallGraph(refs, files).refs)}
    if name not in by_name:
        message = f"there is no graph '{name}' to start in{did_you_mean(name, by_name)}"
        raise UsageError(f"{display_path(source.path)}: {message}")
    return by_name[name]
