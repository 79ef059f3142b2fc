"""Finds where a local grammar's matches end, with a lazily built deterministic automaton.

The grammar is a recursive transition network, whose arcs read terms (words, classes of tokens and
dictionary lookups). The input has a symbol for each token, which says which terms read the token
and describes the gap before it, such as whether it has white space.

The deterministic automaton's states are the item sets of Earley's algorithm (1970). An Earley item
normally records the position at which its automaton of the network was called. Here it points
instead at the set of callers that wait there, and equal sets are interned. Equal situations
anywhere in the text are then the same state, and most steps are a single dictionary lookup.
Recursion of any kind, left recursion included, takes polynomial time.

The recogniser ignores outputs. It assumes that every lookahead context and every test on a variable
holds, and that morphological mode (matching letter by letter) succeeds wherever a token's symbol
allows it. For a grammar with those features it finds a superset of the tokens at which matches
start.
"""

from collections.abc import Iterable
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.runtime.input_symbols import InputSymbol, TokenGap
from grammar_ls.formalisms.local.runtime.transition_tables import TransitionTables

# When the cached states hold this many items, they are dropped and built again on demand.
MAX_ITEMS = 1_500_000


class _Callers:
    """The calls made at one position: for each automaton, the items that resume when it ends."""

    __slots__ = ("waiting",)

    def __init__(self, waiting: "dict[int, list[_Item]]") -> None:
        self.waiting = waiting


_Item = tuple[int, _Callers | None]
"""A state of the network, and the callers of its automaton.

The callers are `None` for an automaton that was called at the current position, while the set of
calls made there is still growing.
"""

_TOP_LEVEL = _Callers({})
"""The callers of the main automaton at the start of a match."""


class _Closure(NamedTuple):
    """The reads and the ends of matches that a kernel can reach without reading a token."""

    reads: dict[int, list[_Item]]
    """For each term, the items that reading it leads to."""
    end_sides: tuple[int, ...]
    """Where a match ends in this gap: 0 for before its white space, and 1 for after it."""
    morphology_entries: dict[int, list[_Callers | None]]
    """For each state with an arc into morphological mode, the callers of its items."""


class Kernel:
    """A state of the deterministic automaton: the items just after a token, before closure."""

    __slots__ = ("closures", "items", "transitions")

    def __init__(self, items: frozenset[tuple[int, _Item]]) -> None:
        self.items = items
        """Each item with its delay: how many more tokens of a compound or number it must skip."""
        self.closures: dict[TokenGap, _Closure] = {}
        self.transitions: dict[int, tuple[Kernel | None, tuple[int, ...]]] = {}
        """The cached result of `RtnRecognizer.step` for each input symbol."""


class RtnRecognizer:
    """The lazily built deterministic automaton of one network. `None` is its dead state."""

    def __init__(self, tables: TransitionTables, symbols: list[InputSymbol]) -> None:
        self._tables = tables
        self._symbols = symbols
        self.start = Kernel(frozenset({(0, (tables.automata[0].initial, _TOP_LEVEL))}))
        self._accepting_item: _Item = (tables.automata[0].final, _TOP_LEVEL)
        self._kernels: dict[frozenset[tuple[int, _Item]], Kernel] = {}
        self._callers: dict[frozenset[tuple[int, _Item]], _Callers] = {}
        self._cache_size = 0

    def _clear_caches(self) -> None:
        for kernel in (self.start, *self._kernels.values()):
            kernel.transitions.clear()
            kernel.closures.clear()
        self._kernels.clear()
        self._callers.clear()
        self._cache_size = 0

    def accepts(self, symbols: Iterable[int], deadline: Deadline) -> bool:
        """Return whether a match spans all the symbols. The last one is the end of the text."""
        kernel: Kernel | None = self.start
        end_sides: tuple[int, ...] = ()
        for symbol in symbols:
            if kernel is None:
                return False
            kernel, end_sides = kernel.transitions.get(symbol) or self.step(
                kernel, symbol, deadline
            )
        return bool(end_sides)

    def step(
        self, kernel: Kernel, symbol: int, deadline: Deadline
    ) -> tuple[Kernel | None, tuple[int, ...]]:
        """Return the kernel after a symbol, and where a match ends in the gap before its token.

        The second value is a tuple, which has 0 if a match ends before the gap's white space, and 1
        if a match ends after it.
        """
        if symbol in kernel.transitions:
            return kernel.transitions[symbol]
        deadline.check()
        gap, reads, morphology_exits = self._symbols[symbol]
        if kernel is self.start:  # A match never starts with white space.
            gap = gap._replace(has_space=False)
        if gap not in kernel.closures:
            kernel.closures[gap] = self._close(kernel, gap)
        closure = kernel.closures[gap]

        next_items = {(delay - 1, item) for delay, item in kernel.items if delay}
        for term, length in reads:
            next_items.update((length - 1, item) for item in closure.reads.get(term, ()))
        for entry, target in morphology_exits:
            for callers in closure.morphology_entries.get(entry, ()):
                # If the end of the mode is not known, a match is assumed to end with this token.
                next_items.add((0, self._accepting_item if target is None else (target, callers)))
        next_kernel = self._intern_kernel(frozenset(next_items))
        transition = kernel.transitions[symbol] = (next_kernel, closure.end_sides)
        return transition

    def _intern_kernel(self, items: frozenset[tuple[int, _Item]]) -> Kernel | None:
        self._cache_size += 1
        if items and items not in self._kernels:
            if self._cache_size > MAX_ITEMS:
                self._clear_caches()
            self._cache_size += len(items)
            self._kernels[items] = Kernel(items)
        return self._kernels.get(items)

    def _close(self, kernel: Kernel, gap: TokenGap) -> _Closure:
        """Compute the closure of a kernel on both sides of the white space in a gap."""
        states = self._tables.states
        ready = (item for delay, item in kernel.items if not delay)
        before = self._predict_and_complete(ready, gap, after_space=False)
        past_blank = [
            (target, callers) for state, callers in before for target in states[state].blanks
        ]
        after: set[_Item] = set()
        if gap.has_space and past_blank:
            after = self._predict_and_complete(past_blank, gap, after_space=True)

        items = before | after
        reads: dict[int, list[_Item]] = {}
        for state, callers in items:
            for term, arcs in states[state].reads.items():
                reads.setdefault(term, []).extend([(arc.target, callers) for arc in arcs])
        self._cache_size += len(reads)
        end_sides = tuple(
            side for side, reached in enumerate([before, after]) if self._accepting_item in reached
        )
        morphology_entries: dict[int, list[_Callers | None]] = {}
        for state, callers in items:
            if state in self._tables.morphology_entries:
                morphology_entries.setdefault(state, []).append(callers)
        return _Closure(reads, end_sides, morphology_entries)

    def _predict_and_complete(
        self, items: Iterable[_Item], gap: TokenGap, after_space: bool
    ) -> set[_Item]:
        """Close a set of items under Earley's prediction and completion, at one boundary."""
        tables = self._tables
        waiting: dict[int, list[_Item]] = {}
        matched_empty: set[int] = set()  # The automata that were called here and ended here.
        seen: set[_Item] = set()
        pending = list(items)
        while pending:
            item = pending.pop()
            if item in seen:
                continue
            seen.add(item)
            state, callers = item
            zero_width, _, _, calls = tables.states[state]
            pending += [
                (target, callers) for term, target in zero_width if gap.satisfies(term, after_space)
            ]
            for automaton, target in calls:
                waiting.setdefault(automaton, []).append((target, callers))
                pending.append((tables.automata[automaton].initial, None))
                if automaton in matched_empty:
                    pending.append((target, callers))

            if (completed := tables.automaton_by_final_state.get(state)) is None:
                continue
            if callers is None:
                matched_empty.add(completed)
                pending += waiting[completed]
            else:
                # If `outer` is `None`, the caller was itself called at the position where it made
                # the call, so its own callers are in this same set.
                resumed = callers.waiting.get(completed, ())
                pending += [(target, outer or callers) for target, outer in resumed]

        key = frozenset(
            (automaton, item) for automaton, resumed in waiting.items() for item in resumed
        )
        callers_here = self._callers.setdefault(key, _Callers(waiting))
        self._cache_size += len(key)
        return {(state, callers or callers_here) for state, callers in seen}
