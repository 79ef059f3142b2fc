"""Applies a sentence graph or a replacement graph, with the meaning of Unitex's Fst2Txt program.

From left to right, the longest match at each position is replaced by its output, and the text goes
on after it. So a path without outputs shields what it reads from the other paths.

Fst2Txt has no dictionaries, contexts, morphological mode, output variables, tests or weights.
Without those the matcher's recogniser is exact, and the path search runs only for outputs.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import MATCH, MAX_STATES, Options
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.boxes import Mark, MarkKind
from grammar_ls.formalisms.local.model.call_graph import CallGraph
from grammar_ls.formalisms.local.model.preprocessing_terms import can_match, can_write
from grammar_ls.formalisms.local.model.terms import LiteralTerm
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.preprocessing.fst2txt_tokenizer import Fst2TxtTokenizer
from grammar_ls.formalisms.local.rewriting.graph_rewriter import GraphRewriter, MatchedWindow
from grammar_ls.formalisms.local.rewriting.text_rewriter import Window, WindowRewrites
from grammar_ls.formalisms.local.runtime.lexicon import load_lexicon
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.network import (
    Arc,
    CallOperation,
    Network,
    Operation,
    ReadOperation,
    build_network,
)
from grammar_ls.text.normalization import NormalizedText

_INPUT_VARIABLE_MARKS = (MarkKind.INPUT_VARIABLE_START, MarkKind.INPUT_VARIABLE_STOP)


class Fst2TxtRewriter(GraphRewriter):
    """The pass that applies a preprocessing graph, in the mode that the option `output` gives."""

    ignores_repeated_outputs = False

    def __init__(
        self,
        call_graph: CallGraph,
        alphabet: Alphabet,
        options: Options,
        new_deadline: Callable[[], Deadline],
    ) -> None:
        network = build_network(call_graph, alphabet, options[MAX_STATES])
        self.notes = list(_describe_unsupported(network, call_graph))
        """Warnings about the boxes that are skipped."""
        supported = replace(network, arcs=[list(_supported_arcs(arcs)) for arcs in network.arcs])
        lexicon = load_lexicon((), alphabet)
        machine = RtnMachine(supported, lexicon, options.replace(MATCH, "longest"))
        super().__init__(Matcher(machine), new_deadline)
        self._alphabet = alphabet
        self._tokenizer = Fst2TxtTokenizer(machine)

    def label_precedence(self, label: Operation, number: int) -> tuple[int, int] | None:
        """Prefer the earliest call, then the latest other label, then the earliest plain word."""
        if isinstance(label, CallOperation):
            # Unitex's IDE flattens the graph that it merges, so its calls are no labels.
            return None if self._options[OUTPUT] == "merge" else (0, label.automaton)
        match label:
            case ReadOperation(LiteralTerm(text, case_sensitive=False)):
                if self._alphabet.is_word(text):
                    return 2, number
        return 1, -number

    def find_rewrites(self, window: Window) -> WindowRewrites:
        deadline = self._new_deadline()
        composed = NormalizedText(window.text)
        tokens, symbols, is_run_start, is_tag = self._tokenizer.encode(
            composed.string, deadline, is_text_start=window.is_first
        )
        offsets = np.asarray(tokens.boundary_offsets)
        if composed.string != window.text:
            offsets = np.fromiter(map(composed.original_offset, offsets.tolist()), np.int64)

        # The last token stands for the end of the window, which need not be the end of the text.
        horizon = len(tokens) if window.is_last else len(tokens) - 1
        candidates = self.matcher.find_candidates(tokens, symbols, horizon, deadline)
        rows = np.flatnonzero(~is_tag[candidates.origins])
        matched = MatchedWindow(tokens, symbols, candidates, offsets)
        rewrites, end = self._rewrites(matched, rows, window.start, deadline)
        if window.is_last:
            return WindowRewrites(rewrites, len(window.text), len(window.text))
        # The next window begins with a whole run, so that it does not take a part for a word.
        restart = int(offsets[2 * np.flatnonzero(is_run_start[: candidates.frontier + 1])[-1]])
        return WindowRewrites(rewrites, max(end, int(offsets[2 * candidates.frontier])), restart)


def _is_supported(label: Operation | None) -> bool:
    """Return whether a label has its whole meaning in a preprocessing graph."""
    if isinstance(label, ReadOperation):
        return can_match(label.term) and all(map(can_write, label.output))
    return not isinstance(label, Mark) or label.kind in _INPUT_VARIABLE_MARKS


def _describe_unsupported(network: Network, call_graph: CallGraph) -> Iterator[str]:
    """Yield a warning about the first box that has no meaning in a preprocessing graph, if any."""
    sources = {source.path: source for source in call_graph.sources}
    arcs = (arc for arcs in network.arcs for arc in arcs if not _is_supported(arc.operation))
    for _, _, (path, span) in islice(arcs, 1):
        yield (
            f"{sources[path].format_position(span.start)}: this has no meaning in a preprocessing "
            "graph, and is skipped as in Unitex; `check` lists all such boxes"
        )


def _supported_arcs(arcs: list[Arc]) -> Iterator[Arc]:
    """Yield the arcs that a path can cross, without the parts of outputs that have no meaning."""
    for arc in arcs:
        label = arc.operation
        if _is_supported(label):
            yield arc
        elif isinstance(label, ReadOperation) and can_match(label.term):
            output = tuple(filter(can_write, label.output))
            yield arc._replace(operation=ReadOperation(label.term, output))
