"""An NFA for explaining a regular grammar, whose states map back to expressions in the source.

The NFA is built from the term of one pattern, which is the pattern's regular expression with its
macros and functions expanded. The compiler's minimal DFA has merged the states of different
expressions, so it cannot say where in the source an input failed. Here every use of a macro gets
its own states, and only the atoms are minimized. An atom is any term other than a union, a
concatenation, a repetition or a slot (a named capture group), so an intersection or a transducer
counts as an atom. The NFA is run by a lazy subset construction.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.regular.runtime.compiled import invert, to_fst_label
from grammar_ls.formalisms.regular.runtime.compiler import terms
from grammar_ls.formalisms.regular.runtime.compiler.alphabet import Alphabet
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.construction import FsmBuilder
from grammar_ls.formalisms.regular.runtime.compiler.nfa import FINAL, INITIAL, Nfa
from grammar_ls.formalisms.regular.runtime.compiler.terms import Origin, Term
from grammar_ls.lazy import lazy

CallStack = tuple[Origin, ...]
"""The macro and function calls that lead from a pattern to an atom, and then the atom itself.

The outermost call comes first. Each frame is a definition and an expression in that definition.
"""


class StateSet:
    """The NFA states that some input leads to, which are one state of the subset construction."""

    def __init__(self, nfa: "SourceNfa", kernel: frozenset[int]) -> None:
        """Create the epsilon closure of `kernel`, the states that the last symbol led to."""
        self._nfa = nfa
        self._kernel = kernel
        self._successors: dict[str, StateSet] = {}
        self._predecessors: dict[tuple[str, int], int] = {}
        self.states = reachable(sorted(kernel), nfa.epsilon_targets)

    def after(self, symbol: str) -> "StateSet":
        """Return the set that reading a symbol leads to, which may be empty."""
        if symbol not in self._successors:
            kernel = frozenset(
                target for state in self.states for target in self._nfa.targets(state, symbol)
            )
            self._successors[symbol] = self._nfa.state_set(kernel)
        return self._successors[symbol]

    def find_predecessor(self, symbol: str, goal: int) -> int:
        """Return a state of this set from which the symbol, and then epsilon arcs, reach `goal`."""
        if (symbol, goal) not in self._predecessors:
            self._predecessors[symbol, goal] = next(
                state
                for state in self.states
                if goal in reachable(self._nfa.targets(state, symbol), self._nfa.epsilon_targets)
            )
        return self._predecessors[symbol, goal]

    @lazy
    def expected(self) -> list[CallStack]:
        """The call stacks of the atoms that could read another symbol."""
        return self._nfa.call_stacks(filter(self._nfa.can_read, self.states))

    @lazy
    def completed(self) -> list[CallStack]:
        """The call stacks of the atoms that read the last symbol, and cannot read another."""
        stacks = self._nfa.call_stacks(sorted(self._kernel))
        return [stack for stack in stacks if stack not in self.expected]


class SourceNfa(FsmBuilder):
    """The NFA of one term, with the call stack of the atom that each state belongs to.

    The class extends the compiler's `FsmBuilder`, so explanations and the compiler always agree on
    what a term matches.
    """

    def __init__(
        self,
        root: Term,
        alphabet: Alphabet,
        budget: Budget,
        *,
        inverse: bool,
        reverse: bool = False,
    ) -> None:
        """Build the NFA of a term.

        With `inverse` it reads the term's output side, and with `reverse` from right to left.
        """
        super().__init__(alphabet, budget, minimizes_subterms=False)
        self._nfa = Nfa(budget)
        self._inverse = inverse
        self._stack_of_state: dict[int, CallStack] = {}
        self._current_stack: CallStack = ()
        self._add_term(self._nfa, INITIAL, root, FINAL)
        if reverse:
            self._nfa.reverse_arcs()
        self._state_sets: dict[frozenset[int], StateSet] = {}
        self._initial = self.state_set(frozenset([FINAL if reverse else INITIAL]))

    def _add_term(self, nfa: Nfa, start: int, term: Term, end: int) -> None:
        if nfa is not self._nfa:  # The inside of an atom is built in the ordinary way.
            super()._add_term(nfa, start, term, end)
            return
        outer_stack = self._current_stack
        if term.origin:
            # A subexpression of the same definition replaces the top frame, and a call adds one.
            is_same_definition = bool(outer_stack) and outer_stack[-1][0] == term.origin[0]
            callers = outer_stack[:-1] if is_same_definition else outer_stack
            self._current_stack = (*callers, term.origin)
        if isinstance(term, terms.Shared):
            self._add_term(nfa, start, term.operands[0], end)
        elif terms.is_rational_operation(term):
            self._add_inline(nfa, start, term, end)
        else:
            first_state = len(nfa.arcs)
            machine = self.build(term)
            nfa.embed(start, invert(machine) if self._inverse else machine, end)
            new_states = range(first_state, len(nfa.arcs))
            self._stack_of_state |= dict.fromkeys(new_states, self._current_stack)
        self._current_stack = outer_stack

    def _add_repeated_term(self, nfa: Nfa, start: int, term: Term, end: int) -> None:
        if nfa is self._nfa:
            self._add_term(nfa, start, term, end)
        else:
            super()._add_repeated_term(nfa, start, term, end)

    def state_set(self, kernel: frozenset[int]) -> StateSet:
        """Return the cached epsilon closure of some states."""
        if kernel not in self._state_sets:
            self._state_sets[kernel] = StateSet(self, kernel)
        return self._state_sets[kernel]

    def targets(self, state: int, symbol: str) -> Iterator[int]:
        """Yield the targets of a state's arcs that read `symbol`. The empty string is epsilon."""
        return (
            target
            for label, target in self._nfa.arcs[state]
            if (to_fst_label(label).input if label else "") == symbol
        )

    def epsilon_targets(self, state: int) -> Iterator[int]:
        """Yield the targets of a state's epsilon arcs."""
        return self.targets(state, "")

    def can_read(self, state: int) -> bool:
        """Return whether a state has an arc that reads a symbol."""
        return any(label and to_fst_label(label).input for label, _ in self._nfa.arcs[state])

    def call_stacks(self, states: Iterable[int]) -> list[CallStack]:
        """Return the distinct call stacks of the atoms that some states belong to."""
        stacks = self._stack_of_state
        return list(dict.fromkeys(stacks[state] for state in states if state in stacks))

    def run(self, symbols: str, start: int) -> list[StateSet]:
        """Read from `start` as far as possible, and return the state set at every position."""
        state_sets = [self._initial]
        for position in range(start, len(symbols)):
            successor = state_sets[-1].after(symbols[position])
            if not successor.states:
                break
            state_sets.append(successor)
        return state_sets

    def align(self, symbols: str) -> Sequence[tuple[CallStack, int]]:
        """Return the atoms on one path that accepts a string, and how many symbols each reads.

        The path is recovered backwards from the final state.
        """
        state, stacks = FINAL, []
        steps = list(zip(self.run(symbols, 0), symbols, strict=False))
        for state_set, symbol in reversed(steps):
            state = state_set.find_predecessor(symbol, state)
            stacks.append(self._stack_of_state[state])
        return [(stack, len(list(group))) for stack, group in groupby(reversed(stacks))]
