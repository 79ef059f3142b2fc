"""Indexes a local grammar's arcs by what they read, with epsilon closures and FIRST sets.

The arcs are those of a recursive transition network. An arc reads a term (a word, a class of
tokens, a dictionary lookup or a condition on white space), calls an automaton, or is a mark. Marks
delimit variables, right contexts (lookahead, from `$[` to `$]`) and morphological mode (matching
letter by letter).
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.model.terms import ZERO_WIDTH, MetaSymbol, Term
from grammar_ls.formalisms.local.runtime.network import Arc, CallOperation, Network, ReadOperation

_CLOSING_MARKS = (MarkKind.CONTEXT_STOP, MarkKind.MORPHOLOGY_STOP)


class StateTransitions(NamedTuple):
    """The transitions of one state as the recogniser sees them, without outputs or variables."""

    epsilons: list[int]
    """The targets of the transitions that read nothing and always hold.

    A whole right context counts as one of these.
    """
    assertions: list[tuple[MetaSymbol, int]]
    """The other transitions that read nothing, each as the term that must hold and the target."""
    blanks: list[int]
    """The targets of the transitions that read a space."""
    reads: dict[int, list[Arc]]
    """The arcs that read tokens, by the id of their term."""
    calls: list[tuple[int, int]]
    """The calls, each as the index of the automaton and the state to return to."""


class EpsilonClosure(NamedTuple):
    """The labelled arcs that leave a state, or any state that it reaches by unlabelled arcs."""

    reads: dict[int, list[Arc]]
    """The arcs that read tokens, by the id of their term."""
    others: list[Arc]
    """The calls, the marks, and the terms that read no token."""
    is_final: bool


class TransitionTables:
    """The lookup tables of one network. They also give each distinct term an id."""

    def __init__(self, network: Network) -> None:
        self.automata = network.automata
        self.automaton_by_final_state = {
            automaton.final: index for index, automaton in enumerate(network.automata)
        }
        self.gap_terms: set[MetaSymbol] = set()
        """The terms in the grammar that read no token, but test the gap between two."""
        self.morphology_entries: dict[int, list[int]] = {}
        """For each state that has arcs into morphological mode, their targets."""
        self.morphology_exits: dict[int, list[int]] = {}
        """For each state that has arcs out of that mode, their targets."""
        self._arcs = network.arcs
        self._term_ids: dict[Term, int] = {}
        self._states_after_context: dict[int, list[int]] = {}
        self._closures: dict[int, EpsilonClosure] = {}
        self._first_sets: dict[int, frozenset[int] | None] = {}
        self.states = [self._index_state(state) for state in range(len(network.arcs))]
        self.terms = list(self._term_ids)
        """The terms that read tokens, indexed by their ids."""

    def _index_state(self, state: int) -> StateTransitions:
        transitions = StateTransitions([], [], [], {}, [])
        for arc in self._arcs[state]:
            operation, target, _ = arc
            if operation is None:
                transitions.epsilons.append(target)
            elif isinstance(operation, CallOperation):
                transitions.calls.append((operation.automaton, target))
            elif isinstance(operation, ReadOperation):
                self._index_read(transitions, operation.term, arc)
            elif operation.kind in CONTEXT_STARTS:
                transitions.epsilons.extend(self.states_after_context(target))
            elif operation.kind is MarkKind.MORPHOLOGY_START:
                self.morphology_entries.setdefault(state, []).append(target)
            elif operation.kind is MarkKind.MORPHOLOGY_STOP:
                self.morphology_exits.setdefault(state, []).append(target)
            elif operation.kind is not MarkKind.CONTEXT_STOP:
                transitions.epsilons.append(target)
        return transitions

    def _index_read(self, transitions: StateTransitions, term: Term, arc: Arc) -> None:
        if term is MetaSymbol.EPSILON:
            transitions.epsilons.append(arc.target)
        elif term is MetaSymbol.BLANK:
            self.gap_terms.add(term)
            transitions.blanks.append(arc.target)
        elif isinstance(term, MetaSymbol) and term in ZERO_WIDTH:
            self.gap_terms.add(term)
            transitions.assertions.append((term, arc.target))
        else:
            term_id = self._term_ids.setdefault(term, len(self._term_ids))
            transitions.reads.setdefault(term_id, []).append(arc)

    def states_after_context(self, start: int) -> list[int]:
        """Return the states after each `$]` that closes the right context beginning at `start`."""
        if start not in self._states_after_context:
            exits: dict[int, None] = {}
            pending, seen = [(start, 0)], {start}
            for state, depth in pending:  # The depth counts the nested contexts that are open.
                for arc in self._arcs[state]:
                    kind = _mark_kind(arc)
                    opens, closes = kind in CONTEXT_STARTS, kind is MarkKind.CONTEXT_STOP
                    if closes and not depth:
                        exits[arc.target] = None
                    elif arc.target not in seen:
                        seen.add(arc.target)
                        pending.append((arc.target, depth + opens - closes))
            self._states_after_context[start] = list(exits)
        return self._states_after_context[start]

    def arcs_before(self, start: int, exits: Container[int]) -> Iterator[Arc]:
        """Yield the arcs that a path from a state can cross before an exit, in subgraphs too."""
        pending, seen = [start], {start}
        for state in pending:
            yield from self._arcs[state]
            successors = [arc.target for arc in self._arcs[state] if arc.target not in exits]
            successors += [self.automata[callee].initial for callee, _ in self.states[state].calls]
            pending += set(successors) - seen
            seen.update(successors)

    def epsilon_closure(self, state: int) -> EpsilonClosure:
        """Return the labelled arcs that a path in a state can cross next."""
        if state not in self._closures:
            closure = reachable([state], self._epsilon_successors)
            reads: dict[int, list[Arc]] = {}
            for source in closure:
                for term_id, arcs in self.states[source].reads.items():
                    reads.setdefault(term_id, []).extend(arcs)
            others = [
                arc
                for source in closure
                for arc in self._arcs[source]
                if _is_labeled_but_reads_no_token(arc)
            ]
            is_final = not self.automaton_by_final_state.keys().isdisjoint(closure)
            self._closures[state] = EpsilonClosure(reads, others, is_final)
        return self._closures[state]

    def first_set(self, state: int) -> frozenset[int] | None:
        """Return the ids of the terms that a path from a state can read first, following calls.

        The result is `None` if a path may succeed without reading any of them first.
        """
        if state not in self._first_sets:
            states = reachable([state], self._successors_without_reading)
            is_unknown = any(map(self._may_skip_first_set, states))
            terms = (term for source in states for term in self.states[source].reads)
            self._first_sets[state] = None if is_unknown else frozenset(terms)
        return self._first_sets[state]

    def _epsilon_successors(self, state: int) -> list[int]:
        return [arc.target for arc in self._arcs[state] if arc.operation is None]

    def _successors_without_reading(self, state: int) -> Iterator[int]:
        yield from self.states[state].epsilons
        yield from (target for _, target in self.states[state].assertions)
        yield from (self.automata[callee].initial for callee, _ in self.states[state].calls)

    def _may_skip_first_set(self, state: int) -> bool:
        """Return whether a path can leave a state in a way that `first_set` does not follow."""
        return (
            state in self.automaton_by_final_state
            or state in self.morphology_entries
            or bool(self.states[state].blanks)
            or any(map(is_closing_mark, self._arcs[state]))
        )


def reads_token(term: Term) -> bool:
    """Return false for a term that reads nothing, or only the white space between two tokens."""
    return not (isinstance(term, MetaSymbol) and (term is MetaSymbol.BLANK or term in ZERO_WIDTH))


def is_closing_mark(arc: Arc) -> bool:
    """Return whether an arc ends a right context or morphological mode."""
    return _mark_kind(arc) in _CLOSING_MARKS


def _mark_kind(arc: Arc) -> MarkKind | None:
    return arc.operation.kind if isinstance(arc.operation, Mark) else None


def _is_labeled_but_reads_no_token(arc: Arc) -> bool:
    if isinstance(arc.operation, ReadOperation):
        return not reads_token(arc.operation.term)
    return arc.operation is not None
