"""Runs a dictionary graph: a local grammar whose outputs are dictionary entries.

The graph is run like a search, with the switches in its file's name. The commas and full stops that
it copies from the text are escaped, so that `3.5` with the output `,.NUM` is a valid entry. An
output that begins with a slash is no entry, but a path for Unitex's text automaton.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import MATCH, MAX_STATES, Options
from grammar_ls.core.streaming import BlockReader
from grammar_ls.formalisms.local.checks.lookups import find_first_lookup
from grammar_ls.formalisms.local.checks.out_of_scope import (
    TEXT_AUTOMATON_MARK,
    TEXT_AUTOMATON_OUTPUTS,
)
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry, parse_written_entry
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.call_graph import CallGraph
from grammar_ls.formalisms.local.model.dictionary_names import (
    Priority,
    read_graph_switches,
    read_priority,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon, load_lexicon
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher_cache import MatcherCache
from grammar_ls.formalisms.local.runtime.network import build_network
from grammar_ls.formalisms.local.runtime.streaming import WindowedMatcher
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path


class GraphEntries(NamedTuple):
    """What a dictionary graph wrote for one text."""

    lines: dict[str, DelaEntry]
    """Each distinct line that it wrote, with the entry that the line stands for."""
    warnings: list[str]


def with_graph_switches(path: Path, options: Options) -> Options:
    """Return the options with which the dictionary graph at a path is run."""
    switches = read_graph_switches(path)
    return options.replace(OUTPUT, switches.output).replace(MATCH, switches.match)


@dataclass(frozen=True)
class DictionaryGraph:
    """A dictionary graph, which is compiled when it is first run.

    Two are equal if they were read from the same versions of the same files, so that what was
    computed with one can be kept while a search graph is edited.
    """

    sources: tuple[GraphSource, ...]
    """The files of the graph and of its subgraphs, the main one first."""
    alphabet: Alphabet
    options: Options
    call_graph: CallGraph = field(compare=False)

    @property
    def path(self) -> Path:
        return self.sources[0].path

    @property
    def priority(self) -> Priority:
        return read_priority(self.path)

    @lazy
    def needs_dictionary(self) -> bool:
        """Whether the graph looks words up, in the dictionaries that are applied before it."""
        return any(map(find_first_lookup, self.call_graph.refs))

    @lazy
    def _matchers(self) -> MatcherCache:
        network = build_network(self.call_graph, self.alphabet, self.options[MAX_STATES])
        lexicon = load_lexicon((), self.alphabet)
        options = with_graph_switches(self.path, self.options)
        return MatcherCache(RtnMachine(network, lexicon, options, writes_entries=True))

    def find_entries(
        self, read: BlockReader, lexicon: DelaLexicon, new_deadline: Callable[[], Deadline]
    ) -> GraphEntries:
        """Run the graph over a text, in which it looks words up in `lexicon`."""
        matcher = self._matchers.for_text(lexicon, read)
        outputs: dict[str, None] = {}
        warnings: dict[str, str] = {}  # Only the first warning of each kind is kept.
        name = display_path(self.path)
        for segment in WindowedMatcher(matcher, new_deadline).segments(read):
            outputs |= dict.fromkeys(match.output for match in segment.local_matches())
            if segment.truncated:
                cause = "some of its entries are missing; raise --max-outputs or --max-file-size"
                warnings["truncated"] = f"{name}: {cause}"

        lines: dict[str, DelaEntry] = {}
        for output in outputs:
            if output.startswith(TEXT_AUTOMATON_MARK):
                warnings["text automaton"] = f"{name}: {TEXT_AUTOMATON_OUTPUTS}"
                continue
            try:
                lines[output] = parse_written_entry(output)
            except NotationError as failure:
                cause = f"outputs that are not entries are skipped, such as '{output}': {failure}"
                warnings.setdefault("malformed", f"{name}: {cause}")
        return GraphEntries(lines, list(warnings.values()))
