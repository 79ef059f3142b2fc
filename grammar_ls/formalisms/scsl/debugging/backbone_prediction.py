"""Finds the longest viable prefix of a rejected sentence quickly, in SCSL's context-free backbone.

A *chart* here is SCSL's word for a rule, and a *position* is one element of its right-hand side.
The *backbone* keeps only one field of each node, its *category*, and turns each element into a
*symbol*: a word or a test on categories.

This does for a large grammar what `prediction` does for a small one. It adds the prediction step of
Earley's algorithm to the table of the bottom-up recogniser, by the left-corner relation between
categories. All other constraints are ignored, so the prefix can be too long.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import BackboneTable, members
from grammar_ls.formalisms.scsl.runtime.backbone.rules import UNKNOWN, Category, Symbol
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition


class ViablePrefix(NamedTuple):
    """The longest beginning of a sentence that some sentence of the backbone has too."""

    length: int
    """Its number of words."""
    next_words: Sequence[str]
    waiting: Mapping[ForestPosition, int]
    """The positions that could be matched next, each with the boundary where its chart began."""
    completed: Chart | None
    """A chart whose match ends with the prefix, if there is one."""


class BackbonePredictor:
    """The left-corner relation of a grammar's backbone."""

    def __init__(self, index: GrammarIndex) -> None:
        self._index = index
        self._backbone = backbone = index.backbone
        self._categories: dict[Chart, Sequence[Category]] = {}
        """The categories that each chart builds. One that inherits its category may build any."""
        self._left_corners: dict[Category, dict[Symbol, None]] = defaultdict(dict)
        for chart, (symbols, categories, head) in backbone.rules.items():
            self._categories[chart] = categories or [UNKNOWN]
            # A head has the category of its chart's result, so it predicts nothing new.
            first = [position.dot for position in index.prepared[chart].first]
            for category in self._categories[chart]:
                self._left_corners[category].update(
                    {symbols[dot]: None for dot in first if dot != head}
                )
        self._providers: dict[Symbol, list[Category]] = defaultdict(list)
        """The categories that charts build, by each test that they pass."""
        for category in self._left_corners:
            for symbol in backbone.symbols_of(category):
                self._providers[symbol].append(category)

    def longest_viable_prefix(self, table: BackboneTable, start_chart: str | None) -> ViablePrefix:
        start_charts = self._index.start_charts(start_chart)
        waiting: list[dict[ForestPosition, int]] = [{} for _ in table.columns]
        waiting[0] = {
            first: 0 for chart in start_charts for first in self._index.prepared[chart].first
        }
        completed: dict[int, Chart] = {}
        for start, column in enumerate(table.columns):
            is_predicted = self._predicted_charts(
                waiting[start], start_charts if start == 0 else ()
            )
            for state, ends in column.states.items() if waiting[start] else ():
                for position in state.positions:
                    if not is_predicted(position.chart):
                        continue
                    for end in members(ends):
                        if position.can_end:
                            completed.setdefault(end, position.chart)
                        for following in position.following:
                            waiting[end].setdefault(following, start)

        length = max([0, *completed, *(end for end, positions in enumerate(waiting) if positions)])
        next_words = list(dict.fromkeys(words_for(self._index, self._predict(waiting[length]))))
        return ViablePrefix(length, next_words, waiting[length], completed.get(length))

    def _predicted_charts(
        self, positions: Iterable[ForestPosition], given: Iterable[Chart]
    ) -> Callable[[Chart], bool]:
        """Return a test for the given charts, and those that can begin a match of a position."""
        symbols, charts = self._predict(positions), set(given)
        categories = {
            category for symbol in symbols for category in self._providers.get(symbol, ())
        }
        return lambda chart: chart in charts or not categories.isdisjoint(self._categories[chart])

    def _predict(self, positions: Iterable[ForestPosition]) -> list[Symbol]:
        """Return the symbols of some positions, and those of all their left corners."""

        def left_corners(symbol: Symbol) -> Iterator[Symbol]:
            for category in self._providers.get(symbol, ()):
                yield from self._left_corners[category]

        symbols: Iterable[Symbol] = map(self._backbone.symbol_at, positions)
        return reachable(symbols, left_corners)


def words_for(index: GrammarIndex, symbols: Sequence[Symbol]) -> Iterator[str]:
    """Yield the quoted words among some symbols, and the entries that pass any of the tests."""
    backbone, wanted = index.backbone, set(symbols)
    yield from (symbol for symbol in symbols if isinstance(symbol, str))
    for entry in index.entries if wanted else ():
        if not wanted.isdisjoint(backbone.symbols_of(backbone.category_of(entry.node))):
            yield " ".join(entry.words)
