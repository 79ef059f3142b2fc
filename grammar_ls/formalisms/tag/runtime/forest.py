"""Unpacks TAG derivation trees from a packed chart, each only when it is asked for.

The chart's items and their backpointers form a hypergraph. Each derivation in that hypergraph is a
tree of items, which is then collapsed into a TAG derivation tree. A node of the derivation tree is
called a step. It adds one instance: an elementary tree or a multi-component set, combined with its
word. A component is one tree of an instance.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count
from typing import Literal, NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.tag.model.features import Atoms
from grammar_ls.formalisms.tag.runtime.chart import Backpointer, Chart, Item
from grammar_ls.formalisms.tag.runtime.dots import Stage
from grammar_ls.formalisms.tag.runtime.instances import NodeInstance, SetInstance, TreeInstance
from grammar_ls.hypergraph.counting import DerivationCounter
from grammar_ls.hypergraph.graph import CycleError, Derivation, Hyperedge, Hypergraph
from grammar_ls.hypergraph.kbest import KBest
from grammar_ls.hypergraph.unrolling import unroll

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
        return reachable([self], lambda step: (child for child, _ in step.attachments.values()))

    def equations(self) -> Iterator[tuple["NodeValue", "NodeValue"]]:
        """Yield the pairs of values that the derivation unifies at the nodes of this step."""
        for node in self.instance.nodes:
            child, component = self.attachments.get(node, (None, None))
            if child and component:
                yield NodeValue(self, node, "label"), NodeValue(child, component.root, "label")
                yield NodeValue(self, node, "top"), NodeValue(child, component.root, "top")
            if child and component and component.foot:
                yield NodeValue(self, node, "bottom"), NodeValue(child, component.foot, "bottom")
            else:
                yield NodeValue(self, node, "top"), NodeValue(self, node, "bottom")


class NodeValue(NamedTuple):
    """A reference to the label, the top features or the bottom features of a node in a step."""

    step: DerivationStep
    node: NodeInstance
    part: Literal["label", "top", "bottom"]
    """The name of the attribute of `node` that holds the number of the value's cell."""


Vertex = Item | None
"""An item of the chart, or `None` for the whole sentence."""

ItemTree = Derivation[Vertex, Backpointer]
"""A derivation of an item from other items. Its children are in reverse order."""


class Forest:
    """The derivations of the whole sentence in a chart, of which `limit` are wanted (0 for all).

    A cycle among the items means infinitely many derivations. The cycles are then unrolled just
    far enough to give more derivations than the limit.
    """

    def __init__(self, chart: Chart, start: Atoms, limit: int, deadline: Deadline) -> None:
        self.limit = limit
        """The limit that was given, or the one that an infinite forest needs in place of 0."""
        self.is_infinite = False
        graph = sentence_hypergraph(chart, start)
        check = deadline.check
        self._item_trees: Iterator[ItemTree]
        try:
            if chart.may_have_cycles:
                DerivationCounter(graph, check, cap=1).count(None)
            self._item_trees = KBest(graph, Derivation, check).consume(None)
        except CycleError:
            self.is_infinite = True
            self.limit = limit or INFINITE_FOREST_LIMIT
            unrolled = unroll(graph, None, check)
            counter = DerivationCounter(unrolled, check, self.limit + 1)
            bound = next(bound for bound in count(1) if counter.count((None, bound)) > self.limit)
            self._item_trees = KBest(unrolled, _build_unrolled, check).consume((None, bound))

    def derivations(self) -> Iterator[DerivationStep]:
        """Yield the root of each derivation tree, also beyond the limit. They come only once."""
        return map(build_derivation_tree, self._item_trees)


def build_derivation_tree(sentence: ItemTree) -> DerivationStep:
    """Collapse a derivation of the whole sentence from items into a TAG derivation tree."""
    (goal,) = sentence.children
    root = DerivationStep(_head_item(goal).component.instance)
    pending = [(goal, root)]
    while pending:
        pending += _fill_step(*pending.pop())
    return root


def sentence_hypergraph(chart: Chart, start: Atoms) -> Hypergraph[Vertex, Backpointer]:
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


def _head_item(tree: ItemTree) -> Item:
    assert tree.edge.head is not None
    return tree.edge.head


def _fill_step(complete: ItemTree, step: DerivationStep) -> list[tuple[ItemTree, DerivationStep]]:
    """Record in a step the leaf spans and the attachments of one of its complete trees.

    Return, for each tree that attaches, its tree of items and its new step, which the caller must
    fill in turn.
    """
    attached: dict[NodeInstance, ItemTree] = {}
    pending = list(complete.children)
    while pending:
        tree = pending.pop()
        item, antecedents, children = _head_item(tree), tree.edge.label.antecedents, tree.children
        if not antecedents and item.node.forms:
            step.leaf_spans[item.node] = range(item.start, item.end)
        elif antecedents and antecedents[-1].dot.stage is Stage.COMPLETE:
            attached[item.node], children = children[0], children[1:]
        pending += children

    # The trees of a multi-component set attach at several nodes, but make a single step.
    components = {node: _head_item(tree).component for node, tree in attached.items()}
    nodes = sorted(attached, key=lambda node: node.index)
    set_nodes = [node for node in nodes if components[node].instance.is_multicomponent]
    groups = [[node] for node in nodes if node not in set_nodes]
    groups += ([set_nodes[index] for index in group] for group in complete.edge.label.partition)
    for group in groups:
        child = DerivationStep(components[group[0]].instance)
        step.attachments.update((node, (child, components[node])) for node in group)
    return [(attached[node], step.attachments[node][0]) for node in nodes]
