"""Selects the part of a backbone table that leads to some goals, as a guide for SCSL's parser.

A chart (SCSL's word for a rule) matches its *forest*, a sequence of elements, and a *position* is
one element of one forest. The *backbone* is a context-free approximation of the charts, and its
table holds all that it finds in a sentence. A *symbol* is a word, a category or a test on one.

The table is marked from the goals downwards, and from left to right. An edge of the parser is
allowed if its position and its span are marked. All the ways of building an allowed edge are then
allowed too, so the parser builds it just as it would without a guide, and in the same order.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.values import Node
from grammar_ls.formalisms.scsl.runtime.backbone.automaton import BackboneState
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import (
    BackboneTable,
    Boundaries,
    members,
)
from grammar_ls.formalisms.scsl.runtime.backbone.rules import Symbol
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition

PositionFilter = Callable[[ForestPosition], bool]

_Item = tuple[BackboneState, ForestPosition, Boundaries]
"""A position of a state, with the ends at which it is wanted."""


class Guide:
    """The edges that the parser may build in one sentence, by the boundaries where they start."""

    def __init__(
        self,
        table: BackboneTable,
        deadline: Deadline,
        *,
        is_root: PositionFilter,
        is_goal: PositionFilter | None = None,
        symbols: Iterable[Symbol] = (),
        max_splits: int | None = None,
    ) -> None:
        """Mark what leads to three kinds of goal.

        These are the matches of the whole sentence that end in a position for which `is_root` is
        true, the matches of any words up to a position for which `is_goal` is true, and all that
        counts as one of the `symbols`. With `max_splits`, only that many places are kept at which
        the last element of an edge can begin. That loses parses, but keeps at least one.
        """
        self._table = table
        self._deadline = deadline
        self._max_splits = max_splits
        boundaries = range(len(table.columns))
        self.edges: list[dict[ForestPosition, Boundaries]] = [defaultdict(int) for _ in boundaries]
        """The ends of the edges that have just matched each position."""
        self._matches: list[dict[ForestPosition, Boundaries]] = [
            defaultdict(int) for _ in boundaries
        ]
        """The ends of the words and constituents that each position may match."""
        self._matches_by_symbol: dict[int, dict[Symbol, list[ForestPosition]]] = {}
        everywhere = dict.fromkeys(symbols, (1 << len(boundaries)) - 1)
        self._wanted = [defaultdict(int, everywhere) for _ in boundaries]
        """The ends at which each symbol is wanted."""

        whole_sentence = 1 << boundaries[-1]
        for start, column in enumerate(table.columns):
            items: list[_Item] = []
            for state, ends in column.states.items() if is_goal or start == 0 else ():
                if is_goal:
                    items += [(state, goal, ends) for goal in filter(is_goal, state.positions)]
                if start == 0 and ends & whole_sentence and state.completions:
                    last = (position for position in state.positions if position.can_end)
                    items += [(state, root, whole_sentence) for root in filter(is_root, last)]
            for symbol, ends in self._wanted[start].items():
                items += self._completions(start, symbol, ends)
            self._mark(start, items)

    @property
    def charts(self) -> set[Chart]:
        """The charts of which some edge is allowed."""
        return {position.chart for edges in self.edges for position in edges}

    def positions_matching(self, start: int, end: int) -> list[ForestPosition]:
        """Return the positions that may match a word or a constituent with some span."""
        return [position for position, ends in self._matches[start].items() if ends >> end & 1]

    def positions_for(self, node: Node, start: int, end: int) -> list[ForestPosition]:
        """Return the positions at which a constituent with some root and span is wanted."""
        backbone, matches = self._table.backbone, self._matches[start]
        by_symbol = self._matches_by_symbol.get(start)
        if by_symbol is None:
            by_symbol = self._matches_by_symbol[start] = defaultdict(list)
            for position in matches:
                by_symbol[backbone.symbol_at(position)].append(position)
        return [
            position
            for symbol in backbone.symbols_of(backbone.category_of(node))
            for position in by_symbol.get(symbol, ())
            if matches[position] >> end & 1
        ]

    def _completions(self, start: int, symbol: Symbol, ends: Boundaries) -> list[_Item]:
        """Return the complete matches of the charts that build a symbol over some spans."""
        column = self._table.columns[start]
        return [
            (state, position, common)
            for category in column.providers.get(symbol, ())
            for state in column.completed.get(category, ())
            if (common := ends & column.states[state])
            for position in state.completions[category]
        ]

    def _mark(self, start: int, agenda: list[_Item]) -> None:
        """Mark some items and all those that they need which have the same start."""
        columns, initial = self._table.columns, self._table.backbone.initial
        states, wanted = columns[start].states, self._wanted[start]
        marked: dict[tuple[BackboneState, ForestPosition], Boundaries] = defaultdict(int)
        while agenda:
            state, position, ends = agenda.pop()
            ends &= ~marked[state, position]
            if not ends:
                continue
            self._deadline.check()
            marked[state, position] |= ends
            self.edges[start][position] |= ends
            symbol = state.symbol
            for source in state.sources:
                if source is initial:
                    common = ends & columns[start].symbols.get(symbol, 0)
                    self._matches[start][position] |= common
                    if new_ends := common & ~wanted[symbol]:
                        wanted[symbol] |= new_ends
                        agenda += self._completions(start, symbol, new_ends)
                elif splits := self._mark_last(position, symbol, states.get(source, 0), ends):
                    for previous in position.preceding:
                        if previous in source.position_set:
                            agenda.append((source, previous, splits))

    def _mark_last(
        self, position: ForestPosition, symbol: Symbol, starts: Boundaries, ends: Boundaries
    ) -> Boundaries:
        """Mark a position's matches between two sets of boundaries, and return where they start."""
        splits = 0
        counts: dict[int, int] = defaultdict(int)
        for start in members(starts):
            common = ends & self._table.columns[start].symbols.get(symbol, 0)
            if not common:
                continue
            splits |= 1 << start
            self._matches[start][position] |= common
            self._wanted[start][symbol] |= common
            for end in members(common) if self._max_splits else ():
                counts[end] += 1
                if counts[end] == self._max_splits:
                    ends ^= 1 << end
        return splits
