"""Finds and ranks the near misses of a rejected sentence in the chart of a relaxed TAG parse.

A near miss is a derivation that would be valid but for some feature clashes. A large grammar has
very many, most of which force a word into an unlikely construction. So they are not taken in the
order of the forest. For each place where the parser tolerated a failure, the inside and outside
costs give the smallest derivation through that place. These candidates are then traced to the
constraints that clash in them, and ranked.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache
from itertools import islice, zip_longest
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.tag.debugging.clashes import (
    CATEGORY_FEATURE,
    Clash,
    Constraint,
    find_clashes,
)
from grammar_ls.formalisms.tag.debugging.constraint_relaxation import ClashTolerantRules
from grammar_ls.formalisms.tag.model.features import atoms_unify
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.runtime.chart import Backpointer, Chart, Item
from grammar_ls.formalisms.tag.runtime.dots import Stage
from grammar_ls.formalisms.tag.runtime.forest import (
    DerivationStep,
    ItemTree,
    Vertex,
    build_derivation_tree,
    sentence_hypergraph,
)
from grammar_ls.hypergraph.costs import inside_costs, outside_costs
from grammar_ls.hypergraph.graph import Derivation, Hyperedge
from grammar_ls.hypergraph.kbest import KBest

MAX_CANDIDATES = 60
"""How many derivations of one relaxed parse are traced and ranked."""

_VIOLATION_COST = 1000
"""The cost of a violation, where a node costs 1, so that fewer violations always win."""

# What ranking adds to the number of nodes for each side of a clash: if the value is written in a
# tree, and if it comes from a word that also has entries with other values.
_TREE_CONSTRAINT_COST = 3
_AMBIGUOUS_WORD_COST = 2

_Edge = Hyperedge[Vertex, Backpointer]


class NearMiss(NamedTuple):
    """A derivation that would be valid but for some feature clashes."""

    root: DerivationStep
    clashes: list[Clash]

    @property
    def mistake_count(self) -> int:
        """The number of clashes, in which those within one complex feature count as one."""
        return len({first.outer_feature for first, _ in self.clashes})


def find_near_misses(
    chart: Chart, rules: ClashTolerantRules, start: StartCondition, deadline: Deadline
) -> Iterator[NearMiss]:
    """Yield near misses from a chart that `rules` have filled, those of different kinds first."""
    forest = _RelaxedForest(chart, rules, start, deadline)
    for edge in islice(forest.violating_edges(), MAX_CANDIDATES):
        deadline.check()
        root = build_derivation_tree(forest.smallest_derivation_through(edge))
        if clashes := find_clashes(root, start):
            yield NearMiss(root, clashes)


def rank_near_miss(near_miss: NearMiss, entries: Sequence[LexicalEntry]) -> tuple[int, ...]:
    """Return a sort key that puts the likeliest near miss first, given the sentence's entries.

    Fewer mistakes come first, and then right categories. After that, a small derivation is likelier
    than a large one, which needs empty elements or rare constructions. A clash between two words is
    likelier than one with a tree, which rather suggests the wrong tree. And a clash of a value
    in which the word's entries differ rather suggests the wrong reading of the word.
    """
    clashes = near_miss.clashes
    has_wrong_category = any(first.feature == CATEGORY_FEATURE for first, _ in clashes)
    size = sum(len(step.instance.nodes) for step in near_miss.root.walk())
    cost = size + min(
        _constraint_cost(first, entries) + _constraint_cost(second, entries)
        for first, second in clashes
    )
    failure_position = min(map(clash_position, clashes))
    return near_miss.mistake_count, has_wrong_category, cost, len(clashes), -failure_position


def _constraint_cost(constraint: Constraint, entries: Sequence[LexicalEntry]) -> int:
    if constraint.node is not None or constraint.start:
        return _TREE_CONSTRAINT_COST
    return _AMBIGUOUS_WORD_COST * any(_has_other_value(entry, constraint) for entry in entries)


def _has_other_value(entry: LexicalEntry, constraint: Constraint) -> bool:
    """Return whether an entry is for a constraint's word, and gives its feature another value."""
    own_entry = constraint.step.instance.entry
    if own_entry is None or entry.form != own_entry.form:
        return False
    anchoring = entry.anchoring
    pending = [anchoring.features]
    for _, top, bottom in anchoring.equations:
        pending += (top, bottom)
    while pending:
        for name, value in pending.pop().features:
            if name == constraint.feature and not atoms_unify(value.atoms, constraint.atoms):
                return True
            pending.append(value)
    return False


def constraint_position(constraint: Constraint) -> int:
    """Return the index of the first word of the tree that a constraint comes from."""
    return min((span.start for span in constraint.step.leaf_spans.values() if span), default=0)


def clash_position(clash: Clash) -> int:
    """Return the word index of the later of two conflicting constraints."""
    return max(map(constraint_position, clash))


class _RelaxedForest:
    """The hypergraph of a relaxed chart, weighted by violations and by the number of nodes."""

    def __init__(
        self, chart: Chart, rules: ClashTolerantRules, start: StartCondition, deadline: Deadline
    ) -> None:
        self._rules = rules
        self._start = start
        self._unweighted = sentence_hypergraph(chart, StartCondition(start.categories))
        self._graph: Callable[[Vertex], list[_Edge]] = cache(self._weighted_edges)
        self._inside = inside_costs(self._graph, [None], deadline.check)
        self._contexts = outside_costs(self._graph, [None], self._inside.get, deadline.check)
        self._smallest: KBest[Vertex, Backpointer, ItemTree] = KBest(
            lambda vertex: [min(self._graph(vertex), key=self._inside_cost)],
            Derivation,
            deadline.check,
        )

    def _weighted_edges(self, vertex: Vertex) -> list[_Edge]:
        """Return a vertex's hyperedges. A root without the start features is one more violation."""
        if vertex is not None:
            return [_add_cost(vertex, edge) for edge in self._unweighted(vertex)]
        edges = []
        for edge in self._unweighted(None):
            (goal,) = edge.tails
            assert goal is not None
            if self._start.accepts(goal.state.values):
                edges.append(edge)
            elif goal.state.violations < self._rules.max_violations:
                edges.append(Hyperedge(None, edge.tails, edge.label, _VIOLATION_COST))
        return edges

    def violating_edges(self) -> Iterator[_Edge]:
        """Yield the cheapest hyperedge for each kind of violation, tree and span.

        The kinds take turns, so that a common one cannot crowd out the others.
        """
        edges = [
            edge
            for vertex in self._contexts
            for edge in self._graph(vertex)
            if edge.cost >= _VIOLATION_COST
        ]
        edges.sort(key=lambda edge: self._contexts[edge.head].cost + self._inside_cost(edge))
        by_kind: dict[Hashable, dict[Hashable, _Edge]] = defaultdict(dict)
        for edge in edges:
            item = edge.head
            if item is None:
                by_kind[self._start][edge.tails] = edge
                continue
            # A violation without conflicts is the use of a tree that clashes with its own word.
            kind = self._rules.conflicts_of(item, edge.label) or item.component.instance
            by_kind[kind].setdefault((item.dot, item.start, item.end), edge)
        for turn in zip_longest(*(places.values() for places in by_kind.values())):
            yield from filter(None, turn)

    def smallest_derivation_through(self, edge: _Edge) -> ItemTree:
        """Return the cheapest derivation of the whole sentence that uses a hyperedge."""
        tree = Derivation(edge, self._smallest_derivations(edge.tails))
        while (context := self._contexts[tree.edge.head]).edge:
            children = self._smallest_derivations(context.edge.tails)
            children[context.position] = tree
            tree = Derivation(context.edge, children)
        return tree

    def _smallest_derivations(self, vertices: Sequence[Vertex]) -> list[ItemTree]:
        return [next(self._smallest.derivations(vertex)) for vertex in vertices]

    def _inside_cost(self, edge: _Edge) -> int:
        return edge.cost + sum(map(self._inside.__getitem__, edge.tails))


def _add_cost(item: Item, edge: _Edge) -> _Edge:
    violations = item.state.violations
    for antecedent in edge.label.antecedents:
        violations -= antecedent.state.violations
    cost = _VIOLATION_COST * violations + (item.dot.stage is Stage.TOP)
    return Hyperedge(item, edge.tails, edge.label, cost)
