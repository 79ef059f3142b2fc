"""Bundles a local grammar's network with the tables, classifiers and caches that run it.

The network is a recursive transition network (RTN). An arc reads a term (a word, a class of tokens
or a dictionary lookup), calls an automaton, or is a mark, which delimits a variable, a context or
morphological mode (matching letter by letter). An input symbol is a class of tokens that the same
terms read.
"""

from collections.abc import KeysView
from copy import copy
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import Options
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.model.outputs import EntryCapture, VariableTest, Weight
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.options import MAX_OUTPUTS, OUTPUT
from grammar_ls.formalisms.local.runtime.classifier import TokenClassifier
from grammar_ls.formalisms.local.runtime.input_symbols import SymbolTable
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon
from grammar_ls.formalisms.local.runtime.morphological_mode import LetterMatcher
from grammar_ls.formalisms.local.runtime.network import Arc, CallOperation, Network, ReadOperation
from grammar_ls.formalisms.local.runtime.transition_tables import TransitionTables
from grammar_ls.formalisms.local.runtime.variables import GrammarVariables

MAX_CACHED_MOVES = 200_000

_MARKS_NEEDING_SEARCH = (*CONTEXT_STARTS, MarkKind.LEFT_CONTEXT, MarkKind.MORPHOLOGY_START)
"""The marks that the recogniser cannot decide, so that the path search must confirm its spans."""


class Moves(NamedTuple):
    """The arcs that are worth trying from a state, given one symbol or letter of lookahead."""

    reads: list[tuple[Arc, int, int]]
    """The arcs that read text, each with the id of its term and the number of tokens it reads."""
    others: list[Arc]
    """The calls, the marks, and the terms that read no token."""


class RtnMachine:
    """A network that is ready to run with one lexicon and one set of options.

    The recogniser, which finds spans quickly, the path search, which computes outputs, and the
    debugger all work from it.
    """

    def __init__(
        self,
        network: Network,
        lexicon: DelaLexicon,
        options: Options,
        *,
        starts_on_space: bool = False,
        writes_entries: bool = False,
    ) -> None:
        self.network = network
        self.options = options
        self.starts_on_space = starts_on_space
        """Whether a match may begin with the white space before its first token."""
        self.writes_entries = writes_entries
        """Whether the outputs are dictionary entries, in which copied text must be escaped."""
        self.max_outputs = options[MAX_OUTPUTS]
        self.merges_outputs = options[OUTPUT] == "merge"
        self.tables = TransitionTables(network)
        self._classify_with(lexicon, frozenset())

        arcs = [arc for state_arcs in network.arcs for arc in state_arcs]
        self.variables = GrammarVariables(arc.operation for arc in arcs if arc.operation)
        # As in Unitex, ignoring the outputs also ignores the tests and the weights in them.
        output_parts = [
            (type(part), arc.target)
            for arc in arcs
            if isinstance(arc.operation, ReadOperation) and options[OUTPUT] != "ignore"
            for part in arc.operation.output
        ]
        part_types = {part_type for part_type, _ in output_parts}
        marks = {arc.operation.kind for arc in arcs if isinstance(arc.operation, Mark)}

        self.has_outputs = bool(output_parts)
        self.has_left_contexts = MarkKind.LEFT_CONTEXT in marks
        self.weighted_automata = {
            network.automaton_of(state) for part_type, state in output_parts if part_type is Weight
        }
        self.depends_on_text = MarkKind.MORPHOLOGY_START in marks or (
            self.has_outputs and (self.variables.looks_at_text or EntryCapture in part_types)
        )
        """Whether two spans with the same input symbols can give different results."""
        has_conditions = VariableTest in part_types or Weight in part_types
        self.is_recognizer_exact = (
            marks.isdisjoint(_MARKS_NEEDING_SEARCH) and not has_conditions and not starts_on_space
        )
        """Whether the spans that the recogniser finds are exactly the matches."""

    def _classify_with(self, lexicon: DelaLexicon, tag_codes: frozenset[str]) -> None:
        """Set up everything that depends on what the words of a text are."""
        gap_terms = self.tables.gap_terms | ({MetaSymbol.BLANK} if self.starts_on_space else set())
        self.lexicon = lexicon
        self.classifier = TokenClassifier(self.tables.terms, lexicon, tag_codes)
        self.symbol_table = SymbolTable(self.classifier, lexicon, gap_terms)
        self.letter_matcher = LetterMatcher(self.tables.terms, self.classifier, lexicon)
        self._moves: dict[tuple[int, int | str], Moves] = {}
        self._reads: dict[int | str, dict[int, list[int]]] = {}

    def with_lexicon(self, lexicon: DelaLexicon, tag_codes: frozenset[str]) -> "RtnMachine":
        """Return the machine for a text with another lexicon, and with these codes in its tags."""
        machine = copy(self)
        machine._classify_with(lexicon, tag_codes)
        return machine

    def moves(self, state: int, lookahead: int | str, deadline: Deadline) -> Moves:
        """Return the arcs to try before an input symbol, or in morphological mode a letter."""
        moves = self._moves.get((state, lookahead))
        if moves is None:
            if len(self._moves) > MAX_CACHED_MOVES:
                self._moves.clear()
                self._reads.clear()
            moves = self._moves[state, lookahead] = self._find_moves(state, lookahead, deadline)
        return moves

    def _find_moves(self, state: int, lookahead: int | str, deadline: Deadline) -> Moves:
        reads, closure = self._reads_of(lookahead, deadline), self.tables.epsilon_closure(state)
        # Either table may have thousands of terms, and this takes the time of the smaller.
        terms = sorted(closure.reads.keys() & reads.keys())
        return Moves(
            [
                (arc, term, length)
                for term in terms
                for length in reads[term]
                for arc in closure.reads[term]
            ],
            [arc for arc in closure.others if self._is_viable(arc, reads.keys())],
        )

    def _reads_of(self, lookahead: int | str, deadline: Deadline) -> dict[int, list[int]]:
        """Return the terms that can read from a symbol or a letter on, with their token counts."""
        if lookahead not in self._reads:
            reads: dict[int, list[int]] = {}
            if isinstance(lookahead, int):
                for term, length in self.symbol_table.symbols[lookahead].reads:
                    reads.setdefault(term, []).append(length)
            else:
                terms = self.letter_matcher.terms_starting_with(lookahead, deadline)
                reads = {term: [1] for term in terms}
            self._reads[lookahead] = reads
        return self._reads[lookahead]

    def _is_viable(self, arc: Arc, next_terms: KeysView[int]) -> bool:
        """Return false for a call to an automaton that cannot begin with any of `next_terms`."""
        if not isinstance(arc.operation, CallOperation):
            return True
        first_set = self.tables.first_set(self.network.automata[arc.operation.automaton].initial)
        return first_set is None or not next_terms.isdisjoint(first_set)
