"""Finds where a local grammar's matches end, with a lazily built deterministic automaton.

The grammar is a recursive transition network, whose arcs read terms (words, classes of tokens and
dictionary lookups). The input has a symbol for each token, which says which terms read the token
and describes the gap before it, such as whether it has white space.

The deterministic automaton's states are the item sets of Earley's algorithm, in the form that
`item_sets.py` gives them. Equal situations anywhere in the text are the same state, so most steps
are a single dictionary lookup.

The recogniser ignores outputs. It assumes that every lookahead context and every test on a variable
holds, and that morphological mode (matching letter by letter) succeeds. For a grammar with those
features it finds a superset of the tokens at which matches start.
"""

from collections.abc import Iterable
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.runtime.input_symbols import InputSymbol, TokenGap
from grammar_ls.formalisms.local.runtime.item_sets import Callers, Item, ItemSetBuilder
from grammar_ls.formalisms.local.runtime.transition_tables import TransitionTables
from grammar_ls.lazy import lazy

# When the cached states hold this many items, they are dropped and built again on demand.
MAX_ITEMS = 1_500_000


_TOP_LEVEL = Callers({})
"""The callers of the main automaton at the start of a match."""

_ANY_GAP = TokenGap(
    has_space=False, anchors=frozenset({MetaSymbol.TEXT_START, MetaSymbol.TEXT_END})
)
"""A gap in which every zero-width term holds."""


class FirstSets(NamedTuple):
    """The terms with which a match can begin."""

    token_terms: frozenset[int]
    """The terms that can be read first outside morphological mode."""
    letter_terms: frozenset[int]
    """The terms that can be read first if the match begins in morphological mode."""


class _Closure(NamedTuple):
    """The reads and the ends of matches that a kernel can reach without reading a token."""

    reads: dict[int, list[Item]]
    """For each term, the items that reading it leads to."""
    end_sides: tuple[int, ...]
    """Where a match ends in this gap: 0 for before its white space, and 1 for after it."""
    morphology_entries: set[int]
    """The state after each `$<` that can be reached."""


class Kernel:
    """A state of the deterministic automaton: the items just after a token, before closure."""

    __slots__ = ("closures", "items", "transitions")

    def __init__(self, items: frozenset[tuple[int, Item]]) -> None:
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
        self._accepting_item: Item = (tables.automata[0].final, _TOP_LEVEL)
        self._kernels: dict[frozenset[tuple[int, Item]], Kernel] = {}
        self._item_sets = ItemSetBuilder(tables)
        self._cache_size = 0

    def _clear_caches(self) -> None:
        for kernel in (self.start, *self._kernels.values()):
            kernel.transitions.clear()
            kernel.closures.clear()
        self._kernels.clear()
        self._item_sets = ItemSetBuilder(self._tables)
        self._cache_size = 0

    @lazy
    def first_sets(self) -> FirstSets | None:
        """The terms with which a match can begin, if its first letter can rule it out.

        That is not so if no match begins in morphological mode, or if the mode may read no term.
        """
        closure = self._close(self.start, _ANY_GAP)
        letter_terms: set[int] = set()
        for entry in closure.morphology_entries:
            if (first_set := self._tables.first_set(entry)) is None:
                return None
            letter_terms |= first_set
        if not letter_terms:
            return None
        return FirstSets(frozenset(closure.reads), frozenset(letter_terms))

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
        gap, reads = self._symbols[symbol]
        if kernel is self.start:  # A match never starts with white space.
            gap = gap._replace(has_space=False)
        if gap not in kernel.closures:
            kernel.closures[gap] = self._close(kernel, gap)
        closure = kernel.closures[gap]

        next_items = {(delay - 1, item) for delay, item in kernel.items if delay}
        for term, length in reads:
            next_items.update((length - 1, item) for item in closure.reads.get(term, ()))
        if closure.morphology_entries and MetaSymbol.TEXT_END not in gap.anchors:
            # Symbols say nothing about letters, so a match is assumed to end with this token.
            next_items.add((0, self._accepting_item))
        next_kernel = self._intern_kernel(frozenset(next_items))
        transition = kernel.transitions[symbol] = (next_kernel, closure.end_sides)
        return transition

    def _intern_kernel(self, items: frozenset[tuple[int, Item]]) -> Kernel | None:
        self._cache_size += 1
        if items and items not in self._kernels:
            if self._cache_size + self._item_sets.size > MAX_ITEMS:
                self._clear_caches()
            self._cache_size += len(items)
            self._kernels[items] = Kernel(items)
        return self._kernels.get(items)

    def _close(self, kernel: Kernel, gap: TokenGap) -> _Closure:
        """Compute the closure of a kernel on both sides of the white space in a gap."""
        item_sets = self._item_sets
        ready = [item for delay, item in kernel.items if not delay]
        before = item_sets.close(ready, gap, after_space=False)
        after: set[Item] = set()
        if gap.has_space and (past_blank := item_sets.read_blank(before)):
            after = item_sets.close(past_blank, gap, after_space=True)

        items = before | after
        reads = item_sets.index_reads(items)
        self._cache_size += len(reads)
        end_sides = tuple(
            side for side, reached in enumerate([before, after]) if self._accepting_item in reached
        )
        entries = self._tables.morphology_entries
        entered = {target for state, _ in items if state in entries for target in entries[state]}
        return _Closure(reads, end_sides, entered)
