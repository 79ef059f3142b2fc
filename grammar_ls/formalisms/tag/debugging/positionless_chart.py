"""Fills the TAG parser's own chart with every word taken to have length zero, for generation.

Any item can then stand next to any other, so the chart's items are all the parser states that any
sentence can reach. Their backpointers form a hypergraph without features, whose yields are the
sentences. The foot of an auxiliary tree is a gap in the tree's yield.

A large grammar has far too many such states. Its chart is filled from a sample of the lexicon,
shortest phrases first (as in Knuth 1977), and only up to a given size. Such a partial chart still
yields nothing but sentences. An instance is an elementary set combined with a lexical entry.
"""

from collections.abc import Sequence
from heapq import heappop, heappush

from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.runtime.chart import Chart, Item
from grammar_ls.formalisms.tag.runtime.deduction import DeductionRules
from grammar_ls.formalisms.tag.runtime.instances import SetInstance, TreeInstance
from grammar_ls.formalisms.tag.runtime.span_bounds import Scanner, TreeBounds


class PositionlessChart(Chart):
    """A chart in which every word is empty, so that any item can stand next to any other."""

    def __init__(
        self, instances: Sequence[SetInstance], inventory: Inventory, *, shortest_first: bool
    ) -> None:
        agenda = _ShortestFirstAgenda() if shortest_first else None
        super().__init__(_PositionlessScanner([]), instances, inventory, DeductionRules(), agenda)

    def may_be_wordless(self, component: TreeInstance) -> bool:
        return True


class _PositionlessScanner(Scanner):
    """Matches every terminal leaf with the empty input."""

    def find_bounds(self, component: TreeInstance) -> TreeBounds:
        zeros = [0] * len(component.forms)
        leaf_matches = [(index, 0, 0) for index, forms in enumerate(component.forms) if forms]
        return TreeBounds(zeros, zeros, leaf_matches)


class _ShortestFirstAgenda:
    """An agenda that is ordered by the number of words in each item's first derivation."""

    def __init__(self) -> None:
        self._heap: list[tuple[int, int, Item]] = []
        self._word_counts: dict[Item, int] = {}

    def __len__(self) -> int:
        return len(self._heap)

    def append(self, item: Item, /) -> None:
        if antecedents := item.backpointers[0].antecedents:
            word_count = sum(map(self._word_counts.__getitem__, antecedents))
        else:
            word_count = min(map(len, item.component.forms[item.dot.index]), default=0)
        self._word_counts[item] = word_count
        heappush(self._heap, (word_count, item.number, item))

    def popleft(self) -> Item:
        _, _, item = heappop(self._heap)
        return item
