"""Unpacks TAG derivation trees from a packed chart, each only when it is asked for.

The chart's items and their backpointers form a hypergraph. Each derivation in that hypergraph is a
tree of items, which is listed in preorder and then collapsed into a TAG derivation tree. A node of
the derivation tree is called a step. It adds one instance: an elementary tree or a multi-component
set, combined with its word. A component is one tree of an instance.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import NamedTuple, TypeVar

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.runtime.chart import Backpointer, Chart, Item
from grammar_ls.formalisms.tag.runtime.deduction import SetPartition
from grammar_ls.formalisms.tag.runtime.dots import Stage
from grammar_ls.formalisms.tag.runtime.instances import NodeInstance, SetInstance, TreeInstance
from grammar_ls.hypergraph.counting import DerivationCounter
from grammar_ls.hypergraph.graph import CycleError, Derivation, Hyperedge, Hypergraph
from grammar_ls.hypergraph.kbest import KBest
from grammar_ls.hypergraph.unrolling import unroll

V = TypeVar("V")

INFINITE_FOREST_LIMIT = 100
"""How many of infinitely many derivations are unpacked when no limit is set."""


@dataclass(eq=False)
class DerivationStep:
    """A node of a derivation tree: one use of an elementary set, with what attaches to it."""

    instance: SetInstance
    attachments: dict[NodeInstance, tuple["DerivationStep", TreeInstance]] = field(
        default_factory=dict
    )
    """For each node with a substitution or an adjunction, the child step and the attached tree."""
    leaf_spans: dict[NodeInstance, range] = field(default_factory=dict)
    """The positions of the input words under each terminal leaf."""

    def walk(self) -> list["DerivationStep"]:
        """Return this step and all its descendants, each after its parent."""
        steps = [self]
        for step in steps:  # A breadth-first search. A multi-component set attaches more than once.
            if step.attachments:
                steps += dict.fromkeys([child for child, _ in step.attachments.values()])
        return steps

    def equations(
        self, cells_of: Callable[["DerivationStep", NodeInstance], tuple[V, V, V]]
    ) -> Iterator[tuple[V, V]]:
        """Yield the pairs of values that the derivation unifies at the nodes of this step.

        `cells_of` returns the label, the top features and the bottom features of a node.
        """
        for node in self.instance.nodes:
            label, top, bottom = cells_of(self, node)
            if node not in self.attachments:
                yield top, bottom
                continue
            child, component = self.attachments[node]
            root_label, root_top, _ = cells_of(child, component.root)
            yield label, root_label
            yield top, root_top
            if component.foot:
                _, _, foot_bottom = cells_of(child, component.foot)
                yield bottom, foot_bottom
            else:
                yield bottom, top


Vertex = Item | None
"""An item of the chart, or `None` for the whole sentence."""

ItemTree = Derivation[Vertex, Backpointer]
"""A derivation of an item from other items. Its children are in reverse order."""

_Preorder = list[tuple[Item, Backpointer]]
"""The items of a derivation of a goal item in preorder, each with the backpointer that it uses."""


class Forest:
    """The derivations of the whole sentence in a chart, of which `limit` are wanted (0 for all).

    A cycle among the items means infinitely many derivations. The cycles are then unrolled just
    far enough to give more derivations than the limit.
    """

    def __init__(self, chart: Chart, start: StartCondition, limit: int, deadline: Deadline) -> None:
        self.limit = limit
        """The limit that was given, or the one that an infinite forest needs in place of 0."""
        self.is_infinite = False
        graph = sentence_hypergraph(chart, start)
        check = deadline.check
        self._preorders: Iterator[_Preorder]
        try:
            if chart.may_have_cycles:
                DerivationCounter(graph, check, cap=1).count(None)
            self._preorders = _enumerate_acyclic(chart.goal_items(start), deadline)
        except CycleError:
            self.is_infinite = True
            self.limit = limit or INFINITE_FOREST_LIMIT
            unrolled = unroll(graph, None, check)
            counter = DerivationCounter(unrolled, check, self.limit + 1)
            bound = next(bound for bound in count(1) if counter.count((None, bound)) > self.limit)
            item_trees = KBest(unrolled, _build_unrolled, check).consume((None, bound))
            self._preorders = map(_flatten, item_trees)

    def derivations(self) -> Iterator[DerivationStep]:
        """Yield the root of each derivation tree, also beyond the limit. They come only once."""
        return map(_collapse, self._preorders)


def build_derivation_tree(sentence: ItemTree) -> DerivationStep:
    """Collapse a derivation of the whole sentence from items into a TAG derivation tree."""
    return _collapse(_flatten(sentence))


def sentence_hypergraph(chart: Chart, start: StartCondition) -> Hypergraph[Vertex, Backpointer]:
    """Return a chart as a hypergraph, in which the vertex `None` derives each goal item."""
    return partial(_incoming_edges, chart.goal_items(start))


def _incoming_edges(goals: Sequence[Item], item: Vertex) -> list[Hyperedge[Vertex, Backpointer]]:
    """Return an item's hyperedges. Tails are reversed, so the first antecedent varies fastest."""
    if item is None:
        return [Hyperedge(None, (goal,), Backpointer()) for goal in goals]
    return [
        Hyperedge(item, backpointer.antecedents[::-1], backpointer)
        for backpointer in item.backpointers
    ]


def _build_unrolled(
    edge: Hyperedge[tuple[Vertex, int], Hyperedge[Vertex, Backpointer]],
    children: Sequence[ItemTree],
) -> ItemTree:
    """Return a derivation in the unrolled hypergraph as a derivation in the original one."""
    return Derivation(edge.label, children)


def _enumerate_acyclic(goals: Sequence[Item], deadline: Deadline) -> Iterator[_Preorder]:
    """Yield the derivations of some items, in the order that `KBest` has without weights.

    Every item of a chart has a derivation, so no search is needed. A derivation is a sequence of
    choices among backpointers, which advances like an odometer, and nothing else is stored.
    """
    for goal in goals:
        choices: list[int] = []
        while True:
            deadline.check()
            preorder: _Preorder = []
            last_open, position, pending = -1, 0, [goal]
            while pending:
                item = pending.pop()
                if position == len(choices):
                    choices.append(0)
                if choices[position] + 1 < len(item.backpointers):
                    last_open = position
                backpointer = item.backpointers[choices[position]]
                preorder.append((item, backpointer))
                pending += backpointer.antecedents
                position += 1
            yield preorder
            if last_open < 0:
                break
            choices[last_open:] = [choices[last_open] + 1]


def _flatten(sentence: ItemTree) -> _Preorder:
    preorder: _Preorder = []
    pending = list(sentence.children)
    while pending:
        edge, children = pending.pop()
        assert edge.head is not None
        preorder.append((edge.head, edge.label))
        pending += reversed(children)
    return preorder


class _TreeUse(NamedTuple):
    """One use of a component in a derivation."""

    component: TreeInstance
    partition: SetPartition
    leaves: list[Item]
    attached: dict[int, "_TreeUse"]
    """The trees that attach to it, by the index of their node."""


def _collapse(preorder: _Preorder) -> DerivationStep:
    """Return the derivation tree that has a step for each set in a derivation from items."""
    (goal, backpointer), *descendants = preorder
    root_use = _TreeUse(goal.component, backpointer.partition, [], {})
    # For each item that is still to come, the tree of its consequent, and that consequent's node.
    parents = [(root_use, goal.dot.index)]
    for item, (antecedents, partition) in descendants:
        use, index = parents.pop()
        if item.dot.stage is Stage.COMPLETE:
            use = use.attached.setdefault(index, _TreeUse(item.component, partition, [], {}))
        if antecedents:
            parents += [(use, item.dot.index)] * len(antecedents)
        elif not item.foot_span:
            use.leaves.append(item)

    root = DerivationStep(goal.component.instance)
    pending = [(root_use, root)]
    while pending:
        pending += _fill_step(*pending.pop())
    return root


def _fill_step(use: _TreeUse, step: DerivationStep) -> list[tuple[_TreeUse, DerivationStep]]:
    """Record in a step the leaf spans and the attachments of one of its trees.

    Return each tree that attaches with its new step, which the caller must fill in turn.
    """
    nodes = use.component.nodes
    for leaf in use.leaves:
        step.leaf_spans[nodes[leaf.dot.index]] = range(leaf.start, leaf.end)
    if not use.attached:
        return []

    # The trees of a multi-component set attach at several nodes, but make a single step.
    indices = sorted(use.attached)
    in_sets = [
        index for index in indices if use.attached[index].component.instance.is_multicomponent
    ]
    groups = [[index] for index in indices if index not in in_sets]
    groups += ([in_sets[member] for member in group] for group in use.partition)
    for group in groups:
        child = DerivationStep(use.attached[group[0]].component.instance)
        for index in group:
            step.attachments[nodes[index]] = (child, use.attached[index].component)
    return [(use.attached[index], step.attachments[nodes[index]][0]) for index in indices]
