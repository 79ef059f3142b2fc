"""Proposes sentences for a large SCSL grammar, from the top down in its context-free backbone.

A *chart* is SCSL's word for a rule, and a *position* is one element of its right-hand side. The
*backbone* keeps only one field of each node, its *category*, and turns each pattern into a test on
categories. It is a hypergraph here, whose yields are listed by length or drawn at random.

Building phrases from the bottom up, with their constraints, seldom reaches a whole sentence if a
grammar has thousands of charts. The backbone does at once, but it ignores most constraints, so its
yields are only candidates, which the caller must confirm by parsing them.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from random import Random
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.runtime.backbone.rules import Category, CategoryTest
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.hypergraph.graph import Hyperedge
from grammar_ls.hypergraph.lengths import (
    MAX_LENGTH,
    TOO_LONG,
    Lengths,
    Production,
    Words,
    find_lengths,
    members,
)
from grammar_ls.hypergraph.through import Goal, through_rule
from grammar_ls.hypergraph.yields import Yields

MAX_CANDIDATES_IN_ORDER = 200
"""After this many candidates of one length, every second one is drawn at random.

Neighbours in the list share their first words, so one violated constraint can spoil them all.
"""
LENGTH_CHOICES = 3
"""A random sentence has the least of this many random lengths, since long ones often fail."""


class _Rest(NamedTuple):
    """The part of a chart's right-hand side from one position on."""

    position: ForestPosition
    inherited: Category | None
    """The category that the chart's head must have, or `None` if it may have any."""


class _Choice(NamedTuple):
    """The root of the hypergraph, which any one of some charts builds."""

    charts: tuple[Chart, ...]


_Vertex = str | CategoryTest | Category | _Rest | _Choice
"""A word, a test, a category, the rest of a rule, or a choice among some charts."""


class BackboneGenerator:
    """The backbone of a grammar as a hypergraph, with the lengths of its yields so far as known."""

    def __init__(self, index: GrammarIndex) -> None:
        self._index = index
        self._backbone = backbone = index.backbone
        self._forms: dict[Category, list[Words]] = defaultdict(list)
        for entry in index.entries:
            self._forms[backbone.category_of(entry.node)].append(entry.words)
        self._charts: dict[Category, list[Chart]] = defaultdict(list)
        self._inheriting: list[tuple[Chart, str | CategoryTest]] = []
        """The charts that give their trees the category of a head, with the test of that head."""
        for chart, (symbols, categories, head) in backbone.rules.items():
            if head is not None:
                self._inheriting.append((chart, symbols[head]))
            for category in categories:
                self._charts[category].append(chart)
        self._categories: dict[object, list[Category]] = defaultdict(list)
        """The categories that pass each test."""
        for category in dict.fromkeys([*self._forms, *self._charts]):
            for symbol in backbone.symbols_of(category):
                self._categories[symbol].append(category)
        self._lengths: dict[Goal[_Vertex], Lengths] = {}
        graph = through_rule(self._incoming, lambda edge: edge.label.rule)
        self._graph = cache(lambda goal: list(graph(goal)))

    def shortest(
        self, charts: Sequence[Chart], through: Chart | None, deadline: Deadline
    ) -> Iterator[Words]:
        """Yield the strings of some charts by length; with `through`, those that use that chart."""
        root = Goal[_Vertex](_Choice(tuple(charts)), through)
        yields, rng = self._yields(root, deadline), Random(0)
        for length in members(self._lengths[root]):
            for count, words in enumerate(yields.of_length(root, length)):
                yield words
                if count > MAX_CANDIDATES_IN_ORDER and (drawn := yields.draw(root, length, rng)):
                    yield drawn
        if self._lengths[root] & TOO_LONG:
            raise _too_long_error(deadline)

    def at_random(
        self, charts: Sequence[Chart], through: Chart | None, rng: Random, deadline: Deadline
    ) -> Iterator[Words]:
        """Yield random strings of some charts, without end if they have any."""
        root = Goal[_Vertex](_Choice(tuple(charts)), through)
        yields = self._yields(root, deadline)
        lengths = members(self._lengths[root])
        while lengths:
            deadline.check()
            if words := yields.draw(root, min(rng.choices(lengths, k=LENGTH_CHOICES)), rng):
                yield words
        if self._lengths[root] & TOO_LONG:
            raise _too_long_error(deadline)

    def _yields(self, root: Goal[_Vertex], deadline: Deadline) -> Yields[Goal[_Vertex]]:
        self._lengths = find_lengths(self._graph, [root], self._lengths, deadline.check)
        return Yields(self._graph, self._lengths, deadline.check)

    def _incoming(self, vertex: _Vertex) -> Iterator[Hyperedge[_Vertex, Production]]:
        if isinstance(vertex, str):
            yield Hyperedge(vertex, (), Production([(vertex,)]))
        elif isinstance(vertex, CategoryTest):
            for category in self._categories.get(vertex, ()):
                yield Hyperedge(vertex, (category,), Production())
        elif isinstance(vertex, _Rest):
            for tails in self._continuations(vertex):
                yield Hyperedge(vertex, tails, Production())
        elif isinstance(vertex, _Choice):
            for chart in vertex.charts:
                yield from self._applications(vertex, chart, None)
        else:
            if vertex in self._forms:
                yield Hyperedge(vertex, (), Production(self._forms[vertex]))
            for chart in self._charts.get(vertex, ()):
                yield from self._applications(vertex, chart, None)
            for chart, test in self._inheriting:
                if test in self._backbone.symbols_of(vertex):
                    yield from self._applications(vertex, chart, vertex)

    def _applications(
        self, vertex: _Vertex, chart: Chart, inherited: Category | None
    ) -> Iterator[Hyperedge[_Vertex, Production]]:
        for first in self._index.prepared[chart].first:
            for tails in self._continuations(_Rest(first, inherited)):
                yield Hyperedge(vertex, tails, Production(rule=chart))

    def _continuations(self, rest: _Rest) -> Iterator[tuple[_Vertex, ...]]:
        """Yield the right-hand sides of the rest of a rule, each as long as it has no choice."""
        position, inherited = rest
        rule = self._backbone.rules[position.chart]
        tails: list[_Vertex] = []
        while True:
            if inherited is not None and position.dot == rule.head:
                tails.append(inherited)
            else:
                tails.append(rule.symbols[position.dot])
            if position.can_end or len(position.following) > 1:
                break
            (position,) = position.following
        if position.can_end:
            yield tuple(tails)
        for following in position.following:
            yield (*tails, _Rest(following, inherited))


def _too_long_error(deadline: Deadline) -> LimitError:
    return LimitError(f"{deadline.subject}: sentences of over {MAX_LENGTH} words are not generated")
