"""A network's arcs, sorted by what it takes to cross them."""

from typing import NamedTuple

from grammar_ls.formalisms.local.matching.network import Arc, Enter, Network, Read
from grammar_ls.formalisms.local.model.terms import ZERO_WIDTH, Meta, Term


class State(NamedTuple):
    skips: list[tuple[Meta, Arc]]
    """The arcs that read nothing, each with the condition on which it can be crossed."""
    blanks: list[Arc]
    reads: dict[int, list[Arc]]
    """By the number of their term."""
    calls: list[tuple[int, Arc]]
    """Each with the number of the automaton that it enters."""


class Tables:
    def __init__(self, network: Network) -> None:
        self.automata = network.automata
        self.ending = {each.final: number for number, each in enumerate(network.automata)}
        """For a final state, the automaton that it ends."""
        self._terms: dict[Term, int] = {}
        self.states = list(map(self._state, network.arcs))
        self.terms = list(self._terms)

    def _state(self, arcs: list[Arc]) -> State:
        state = State([], [], {}, [])
        for arc in arcs:
            operation = arc.operation
            if isinstance(operation, Enter):
                state.calls.append((operation.automaton, arc))
            elif not isinstance(operation, Read):
                state.skips.append((Meta.EPSILON, arc))
            elif operation.term is Meta.BLANK:
                state.blanks.append(arc)
            elif isinstance(operation.term, Meta) and operation.term in ZERO_WIDTH:
                state.skips.append((operation.term, arc))
            else:
                term = self._terms.setdefault(operation.term, len(self._terms))
                state.reads.setdefault(term, []).append(arc)
        return state
