"""The item sets of Earley's algorithm (1970), in a form that does not depend on the position.

The grammar is a recursive transition network. An Earley item normally records the position at which
its automaton of the network was called. Here it points instead at the set of callers that wait
there, and equal sets are interned. Equal situations anywhere in a text then have equal item sets,
which can serve as the states of a deterministic automaton. Recursion of any kind, left recursion
included, takes polynomial time.

Outputs are ignored, and every right context (lookahead) is assumed to hold.
"""

from collections.abc import Iterable

from grammar_ls.formalisms.local.runtime.input_symbols import TokenGap
from grammar_ls.formalisms.local.runtime.transition_tables import TransitionTables


class Callers:
    """The calls made at one position: for each automaton, the items that resume when it ends."""

    __slots__ = ("waiting",)

    def __init__(self, waiting: "dict[int, list[Item]]") -> None:
        self.waiting = waiting


Item = tuple[int, Callers | None]
"""A state of the network, and the callers of its automaton.

The callers are `None` for an automaton that was called at the current position, while the set of
calls made there is still growing.
"""


class ItemSetBuilder:
    """Closes sets of items over one network, and interns their sets of callers."""

    def __init__(self, tables: TransitionTables) -> None:
        self._tables = tables
        self._callers: dict[frozenset[tuple[int, Item]], Callers] = {}
        self.size = 0
        """The number of items in the interned sets."""

    def close(self, items: Iterable[Item], gap: TokenGap, *, after_space: bool) -> set[Item]:
        """Close a set of items under prediction and completion, on one side of a gap's space."""
        states, automata = self._tables.states, self._tables.automata
        automaton_by_final_state = self._tables.automaton_by_final_state
        waiting: dict[int, list[Item]] = {}
        matched_empty: set[int] = set()  # The automata that were called here and ended here.
        seen: set[Item] = set()
        pending = list(items)
        while pending:  # This loop is hot, and `append` beats a comprehension on short lists.
            item = pending.pop()
            if item in seen:
                continue
            seen.add(item)
            state, callers = item
            epsilons, assertions, _, _, calls = states[state]
            for target in epsilons:
                pending.append((target, callers))
            for term, target in assertions:
                if gap.satisfies(term, after_space):
                    pending.append((target, callers))
            for automaton, target in calls:
                waiting.setdefault(automaton, []).append((target, callers))
                pending.append((automata[automaton].initial, None))
                if automaton in matched_empty:
                    pending.append((target, callers))

            if (completed := automaton_by_final_state.get(state)) is None:
                continue
            if callers is None:
                matched_empty.add(completed)
                pending += waiting[completed]
            else:
                # If `outer` is `None`, the caller was itself called at the position where it made
                # the call, so its own callers are in this same set.
                resumed = callers.waiting.get(completed, ())
                pending += [(target, outer or callers) for target, outer in resumed]

        if not waiting:
            return seen
        key = frozenset(
            (automaton, item) for automaton, resumed in waiting.items() for item in resumed
        )
        if key not in self._callers:
            self._callers[key] = Callers(waiting)
            self.size += len(key)
        callers_here = self._callers[key]
        return {(state, callers or callers_here) for state, callers in seen}

    def index_reads(self, items: Iterable[Item]) -> dict[int, list[Item]]:
        """Return for each term the items to which reading it leads from a closed set of items."""
        states = self._tables.states
        reads: dict[int, list[Item]] = {}
        for state, callers in items:
            for term, arcs in states[state].reads.items():
                targets = reads.setdefault(term, [])
                for arc in arcs:
                    targets.append((arc.target, callers))
        return reads

    def read_blank(self, items: Iterable[Item]) -> list[Item]:
        """Return the items to which reading a space leads from a closed set of items."""
        states = self._tables.states
        return [(target, callers) for state, callers in items for target in states[state].blanks]
