"""Decides whether an edit of a local grammar can have changed the outcome of a sentence.

A box (a node of a graph) lists alternatives, each a subgraph call or a sequence of terms: words,
classes of tokens and dictionary lookups. A grammar's outline is all that a run depends on, without
positions, comments or boxes that lie on no path.

If two outlines differ only in some alternatives, a path through one grammar is a path through the
other unless it crosses one of those. So an outcome still holds if none of them can be read anywhere
in the sentence. To find that out, they are compiled to a small grammar of their own, the probe. Any
other difference may affect every sentence.
"""

from collections.abc import Callable, Collection, Hashable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from weakref import ref

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.dictionaries.application import DictionaryApplier
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Box, MarkKind, Phrase
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.formalisms.local.model.outputs import Output
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, LiteralTerm, Term
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher_cache import MatcherCache
from grammar_ls.formalisms.local.runtime.network import build_union_network, split_literals
from grammar_ls.formalisms.local.runtime.tokenizer import tokenize
from grammar_ls.formalisms.local.runtime.transition_tables import reads_token
from grammar_ls.text.normalization import to_nfc

_GraphKey = tuple[Path, str]


class _Alternative(NamedTuple):
    """A sequence of terms in a box, with the box's output."""

    graph: _GraphKey
    box: int
    """The rank of the box among the live ones of its graph, which comments do not change."""
    terms: tuple[Term, ...]
    output: Output


class GrammarOutline:
    """What the runs of one version of a local grammar depend on."""

    def __init__(
        self, call_graph: CallGraph, machine: RtnMachine, applier: DictionaryApplier
    ) -> None:
        self.alternatives: set[_Alternative] = set()
        self.mark_kinds: set[MarkKind] = set()
        self.named_boxes: dict[tuple[_GraphKey, str], tuple[int, Hashable]] = {}
        """The rank and the content of each box, by the name under which coverage knows it."""
        self.has_negated_masks = any(
            isinstance(term, DictionaryLookup) and term.mask.negated
            for term in machine.tables.terms
        )
        self.structure = (
            _key(call_graph.refs[0]),
            {_key(graph): self._add_graph(graph, call_graph) for graph in call_graph.refs},
            # One applier serves for as long as the dictionaries and the alphabet stay the same.
            ref(applier),
            machine.starts_on_space,
            machine.writes_entries,
            machine.variables.used_variables,
        )
        """All the rest: the boxes' marks, calls and transitions, and the language's resources."""

    def _add_graph(self, graph_ref: GraphRef, call_graph: CallGraph) -> Hashable:
        """Record the alternatives of a graph, and return the rest of it."""
        graph, key = graph_ref.graph, _key(graph_ref)
        ranks = {index: rank for rank, index in enumerate(sorted(graph.live))}
        boxes = []
        for index, rank in ranks.items():
            node = graph.node_at(index)
            box = node.box
            phrases = [phrase.terms for phrase in box.inputs if isinstance(phrase, Phrase)]
            self.alternatives.update(
                _Alternative(key, rank, terms, box.output) for terms in phrases
            )
            if box.mark:
                self.mark_kinds.add(box.mark.kind)
            calls = frozenset(_calls(box, graph_ref, call_graph))
            self.named_boxes[key, node.label] = (rank, (tuple(phrases), calls, box.mark))
            successors = frozenset(map(ranks.get, graph.successors[index])) - {None}
            is_initial = index == graph.initial
            boxes.append((is_initial, box.is_final, box.mark, box.repetition, calls, successors))
        return graph.has_global_variables, tuple(boxes)

    def changed_sequences(self, earlier: "GrammarOutline") -> set[tuple[Term, ...]] | None:
        """Return sequences of terms of which an affected sentence must contain one.

        The result is `None` if any sentence may be affected.
        """
        if self.structure != earlier.structure or self._has_renumbered_twin(earlier):
            return None
        sequences = {
            tuple(filter(reads_token, alternative.terms))
            for alternative in self.alternatives ^ earlier.alternatives
        }
        # What a negated mask reads depends on which other masks the grammar has.
        has_lookups = any(isinstance(term, DictionaryLookup) for row in sequences for term in row)
        if () in sequences or (
            has_lookups and (self.has_negated_masks or earlier.has_negated_masks)
        ):
            return None
        return sequences

    def _has_renumbered_twin(self, earlier: "GrammarOutline") -> bool:
        """Return whether a box has taken the number of an equal one, so as to confuse coverage."""
        for name, (rank, content) in self.named_boxes.items():
            earlier_rank, earlier_content = earlier.named_boxes.get(name, (rank, None))
            if rank != earlier_rank and content == earlier_content:
                return True
        return False


@dataclass
class SentenceDependencies:
    """What the outcome of a sentence depends on."""

    sentence: str
    outline: GrammarOutline
    """The outline of the latest version for which the outcome is known to hold."""


class DependencyTracker:
    """Records and checks dependencies for one version of a grammar."""

    def __init__(
        self, call_graph: CallGraph, machine: RtnMachine, applier: DictionaryApplier
    ) -> None:
        self._machine = machine
        self._applier = applier
        self._outline = GrammarOutline(call_graph, machine, applier)
        self._probes: dict[GrammarOutline, _EditProbe] = {}

    def dependencies_of(self, sentence: str) -> SentenceDependencies:
        """Return the dependencies of a sentence that this version has just run."""
        return SentenceDependencies(sentence, self._outline)

    def is_up_to_date(
        self, dependencies: SentenceDependencies, new_deadline: Callable[[], Deadline]
    ) -> bool:
        """Return whether an outcome holds for this version, and if so record that it does."""
        earlier = dependencies.outline
        if earlier not in self._probes:
            self._probes[earlier] = _EditProbe(earlier, self._outline, self._machine, self._applier)
        try:
            if self._probes[earlier].may_affect(dependencies.sentence, new_deadline):
                return False
        except LimitError:
            return False
        dependencies.outline = self._outline
        return True


class _EditProbe:
    """Tells which sentences the differences between two versions of a grammar can affect."""

    def __init__(
        self,
        earlier: GrammarOutline,
        outline: GrammarOutline,
        machine: RtnMachine,
        applier: DictionaryApplier,
    ) -> None:
        """Compare two outlines. The machine and the applier are those of the later version."""
        self._applier = applier
        self._has_morphological_mode = MarkKind.MORPHOLOGY_START in outline.mark_kinds
        changed = outline.changed_sequences(earlier)
        self._affects_all = changed is None
        alphabet = applier.lexicon.alphabet
        self._sequences = [split_literals(terms, alphabet) for terms in changed or ()]
        if not outline.mark_kinds.isdisjoint(CONTEXT_STARTS):
            # A box in a right context counts as used even if only its first term is read.
            self._sequences = [terms[:1] for terms in self._sequences]
        network = build_union_network(machine.network.name, self._sequences)
        self._matchers = MatcherCache(RtnMachine(network, applier.lexicon, machine.options))

    def may_affect(self, sentence: str, new_deadline: Callable[[], Deadline]) -> bool:
        """Return whether a sentence may have another outcome, or use other boxes."""
        if self._affects_all or not self._sequences:
            return self._affects_all
        if self._has_morphological_mode and self._has_letters_of_any(sentence):
            return True
        lexicon = self._applier.apply_to_text(sentence, new_deadline).lexicon
        matcher = self._matchers.for_text(lexicon, lambda: iter([sentence]))
        tokens, deadline = tokenize(sentence, lexicon.alphabet), new_deadline()
        symbols = matcher.machine.symbol_table.encode_whole_text(tokens, deadline)
        return bool(len(matcher.find_candidates(tokens, symbols, len(tokens), deadline).origins))

    def _has_letters_of_any(self, sentence: str) -> bool:
        """Return whether a sentence has all the words of some sequence, if only inside its own."""
        fold = self._applier.lexicon.alphabet.fold
        # A backslash inside a tagged token is no part of its form.
        letters = fold(to_nfc(sentence + sentence.replace("\\", "")))
        return any(
            all(fold(word) in letters for word in _words(terms)) for terms in self._sequences
        )


def _key(graph: GraphRef) -> _GraphKey:
    return graph.source.path, graph.key


def _calls(box: Box, graph: GraphRef, call_graph: CallGraph) -> Iterator[Hashable]:
    """Yield the graph that each call of a box leads to, with the output that the call writes."""
    for call in box.calls:
        if callee := call_graph.callee(graph, call):
            yield _key(callee), () if call.is_silent else box.output


def _words(terms: Collection[Term]) -> list[str]:
    return [term.text for term in terms if isinstance(term, LiteralTerm) and not term.complement]
