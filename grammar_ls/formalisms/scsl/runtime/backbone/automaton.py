"""The rules of an SCSL grammar's context-free backbone, as one lazily built automaton.

A chart (SCSL's word for a rule) matches its *forest*, a sequence of elements, and a *position* is
one element of one forest. The backbone keeps only one field of each node, its *category*, and so
turns each element into a *symbol*: a word, or a test on categories.

A state of the automaton is the set of the positions at which one sequence of symbols can end, as in
the subset construction. Charts that begin alike therefore share their work, as they would in a
prefix tree. A state is built when a sentence first reaches it, and is kept for later sentences.

Some charts give their tree the category of one element, their *head*. At a head the automaton reads
the category itself and not a test, and the later states remember it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.values import LABEL_BRANCH, Branch, Node
from grammar_ls.formalisms.scsl.runtime.backbone.rules import (
    UNKNOWN,
    Category,
    CategoryTest,
    Symbol,
)
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition, PreparedChart
from grammar_ls.lazy import lazy

MAX_CACHED_CATEGORIES = 20_000


class BackboneState:
    """A state of the automaton: the positions that have just been matched."""

    def __init__(
        self,
        backbone: "Backbone",
        positions: Sequence[ForestPosition],
        symbol: Symbol,
        inherited: Category | None,
    ) -> None:
        self._backbone = backbone
        self.positions = positions
        self.symbol = symbol
        """The symbol of every transition into this state."""
        self._inherited = inherited
        """The category of the head, if the charts of these positions have matched theirs."""
        self.sources: list[BackboneState] = []
        """The states from which a transition that has been built so far leads here."""
        self._head_targets: dict[Category, BackboneState | None] = {}

    @lazy
    def position_set(self) -> frozenset[ForestPosition]:
        return frozenset(self.positions)

    @lazy
    def completions(self) -> dict[Category, list[ForestPosition]]:
        """The positions at which a forest ends, by the categories that their charts build."""
        completions = defaultdict(list)
        inherited, rules = self._inherited, self._backbone.rules
        for position in self.positions:
            if position.can_end:
                own = rules[position.chart].categories
                for category in own if inherited is None else (inherited,):
                    completions[category].append(position)
        return dict(completions)

    @lazy
    def following(self) -> Sequence[ForestPosition]:
        """The positions that can be matched next."""
        return list(dict.fromkeys(after for last in self.positions for after in last.following))

    @lazy
    def expected(self) -> dict[Symbol, list[ForestPosition]]:
        """The positions that can be matched next, other than heads, by their symbols."""
        expected: dict[Symbol, list[ForestPosition]] = defaultdict(list)
        for position in self.following:
            symbols, _, head = self._backbone.rules[position.chart]
            if position.dot != head:
                expected[symbols[position.dot]].append(position)
        return dict(expected)

    @lazy
    def heads(self) -> list[ForestPosition]:
        """The heads that can be matched next."""
        rules = self._backbone.rules
        return [
            position for position in self.following if position.dot == rules[position.chart].head
        ]

    @lazy
    def _targets(self) -> dict[Symbol, "BackboneState"]:
        return {}

    def after(self, symbol: Symbol) -> "BackboneState":
        """Return the state that one of the `expected` symbols leads to."""
        target = self._targets.get(symbol)
        if target is None:
            target = self._backbone.state(self.expected[symbol], symbol, self._inherited)
            self._targets[symbol] = target
            target.sources.append(self)
        return target

    def after_head(self, category: Category) -> "BackboneState | None":
        """Return the state after a head of some category, or `None` if no head can have it."""
        if category not in self._head_targets:
            backbone, passed = self._backbone, set(self._backbone.symbols_of(category))
            heads = [head for head in self.heads if backbone.symbol_at(head) in passed]
            target = backbone.state(heads, category, category) if heads else None
            self._head_targets[category] = target
            if target:
                target.sources.append(self)
        return self._head_targets[category]


class Backbone:
    """The context-free backbone of a grammar."""

    def __init__(self, charts: Sequence[PreparedChart]) -> None:
        self.field = _most_selective_field(charts)
        """The field whose value is a node's category."""
        self._fields = frozenset({self.field})
        self.rules = {prepared.chart: prepared.backbone_rule(self.field) for prepared in charts}
        self._tests: dict[Branch, dict[CategoryTest, None]] = defaultdict(dict)
        """The tests, each under one branch that a category needs in order to pass it."""
        self._add_tests(symbol for rule in self.rules.values() for symbol in rule.symbols)
        self._add_tests(symbol for chart in charts for symbol in chart.context_symbols(self.field))
        self.symbols_of = lru_cache(MAX_CACHED_CATEGORIES)(self._find_symbols)

        self._states: dict[tuple[object, ...], BackboneState] = {}
        self.initial = BackboneState(self, (), "", None)
        self.initial.following = [position for chart in charts for position in chart.first]

    def _add_tests(self, symbols: Iterable[str | CategoryTest]) -> None:
        for symbol in dict.fromkeys(symbols):
            if not isinstance(symbol, str):
                self._tests[symbol.branch][symbol] = None

    def category_of(self, node: Node) -> Category:
        return values.project(node, self._fields)

    def symbol_at(self, position: ForestPosition) -> str | CategoryTest:
        return self.rules[position.chart].symbols[position.dot]

    def state(
        self, positions: Sequence[ForestPosition], symbol: Symbol, inherited: Category | None
    ) -> BackboneState:
        """Return the state with these contents. Sharing states keeps repetitions finite."""
        key = (symbol, inherited, *positions)
        if key not in self._states:
            self._states[key] = BackboneState(self, positions, symbol, inherited)
        return self._states[key]

    def _find_symbols(self, category: Category) -> Sequence[Symbol]:
        """Return a category itself, and the tests that it passes."""
        branches = self._tests if category is UNKNOWN else ((), *category)
        tests = (test for branch in branches for test in self._tests.get(branch, ()))
        return [category, *(test for test in tests if test.admits(category))]


def _most_selective_field(charts: Sequence[PreparedChart]) -> Branch:
    """Return the field that tells the most pairs of patterns apart, by their constants in it."""
    counts = Counter(constant for chart in charts for constant in chart.tested_constants)
    by_field: dict[Branch, list[int]] = {LABEL_BRANCH: []}
    for (field, _), count in counts.items():
        by_field.setdefault(field, []).append(count)

    def differing_pairs(field: Branch) -> int:
        return sum(by_field[field]) ** 2 - sum(count**2 for count in by_field[field])

    return max(by_field, key=differing_pairs)
