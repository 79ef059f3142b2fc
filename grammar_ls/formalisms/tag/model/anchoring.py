"""Builds the feature structures of a TAG's elementary set, and anchors it with a lexical entry.

A set is one elementary tree, or the trees of a multi-component set. An anchoring is a lexical
entry's constraints on the sets that it anchors. A cell is a mutable node of a feature structure,
and a link is a coreference variable. A tree's interface holds features of the whole tree, with
which an entry's filter must unify.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import (
    Description,
    FeatureCell,
    FeatureGraph,
    apply_description,
    unify,
)
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import Anchoring
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionSite,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    NodeType,
)

MAX_CACHED_TEMPLATES = 2048


class NodeCells(NamedTuple):
    """The mutable label, top features and bottom features of one node."""

    label: FeatureCell
    top: FeatureCell
    bottom: FeatureCell

    @classmethod
    def without_features(cls, node: ElementaryNode) -> "NodeCells":
        """Return fresh cells that hold only a node's category."""
        return cls(FeatureCell(node.label.atoms), FeatureCell(), FeatureCell())


SetCells = list[list[NodeCells]]
"""The cells of an elementary set, indexed by tree and then by node."""


class InstantiationFailure(NamedTuple):
    """The reason why a tree set cannot be used, either at all or with a certain lexical entry."""

    node: ElementaryNode | None
    """The node at which unification failed, or `None` if the failure concerns the whole set."""
    message: str


class SetTemplate(NamedTuple):
    """All that the feature structures of a set depend on, apart from a lexical entry.

    It refers to no position and no other tree. So what is cached under it serves every word, and
    every later version of the grammar in which the set is unchanged.
    """

    trees: tuple[ElementaryTree, ...]
    open_sites: tuple[tuple[bool, ...], ...]
    """For each adjunction site of each tree, whether any tree of the grammar can adjoin there."""

    @classmethod
    def of(cls, tree_set: ElementarySet, inventory: Inventory) -> "SetTemplate":
        """Return the template of a set in a grammar."""
        return cls(tree_set.trees, tuple(map(inventory.open_sites, tree_set.trees)))


def cells_without_features(trees: Sequence[ElementaryTree]) -> SetCells:
    """Return fresh cells for the nodes of a set's trees, which hold only their categories."""
    return [list(map(NodeCells.without_features, tree.nodes)) for tree in trees]


def instantiate(
    template: SetTemplate, anchoring: Anchoring | None = None
) -> SetCells | InstantiationFailure:
    """Build the feature structures of a set's nodes, and apply an anchoring if one is given.

    Top and bottom features are unified immediately at every node where no tree of the grammar can
    adjoin.
    """
    graph = _build_unanchored_graph(template)
    if isinstance(graph, InstantiationFailure):
        return graph
    roots = iter(graph.thaw_roots())
    interface = next(roots)
    node_cells = map(NodeCells, roots, roots, roots)
    set_cells = [list(islice(node_cells, len(tree.nodes))) for tree in template.trees]
    if anchoring is None:
        return set_cells
    nodes = list(_nodes_with_cells(template.trees, set_cells))
    return _apply_anchoring(anchoring, nodes, interface) or set_cells


@lru_cache(MAX_CACHED_TEMPLATES)
def _build_unanchored_graph(template: SetTemplate) -> FeatureGraph | InstantiationFailure:
    """Return a set's interface, followed by the label, top and bottom of each of its nodes."""
    trees = template.trees
    bindings: dict[str, FeatureCell] = {}
    interface = FeatureCell()
    if not all(apply_description(tree.interface, interface, bindings) for tree in trees):
        return InstantiationFailure(None, "the features of the interface contradict each other")

    is_open: dict[AdjunctionSite, bool] = {}
    for tree, open_sites in zip(trees, template.open_sites, strict=True):
        is_open.update(zip(tree.adjunction_sites, open_sites, strict=True))
    set_cells = cells_without_features(trees)
    roots = [interface]
    for node, cells in _nodes_with_cells(trees, set_cells):
        roots += cells
        if not (
            apply_description(node.label, cells.label, bindings)
            and apply_description(node.top, cells.top, bindings)
            and apply_description(node.bottom, cells.bottom, bindings)
        ):
            return InstantiationFailure(node, "the features of this node contradict each other")
        can_adjoin = node.allows_adjunction and is_open[node.adjunction_site]
        if not can_adjoin and not unify(cells.top, cells.bottom):
            message = "top and bottom clash here, and nothing can adjoin between them"
            return InstantiationFailure(node, message)

    for tree, tree_cells in zip(trees, set_cells, strict=True):
        foot = tree.foot_index
        if foot is not None and not unify(tree_cells[foot].label, tree_cells[-1].label):
            message = "the foot cannot have the root's category"
            return InstantiationFailure(tree.nodes[foot], message)
    return FeatureGraph.freeze(roots)


def _nodes_with_cells(
    trees: Sequence[ElementaryTree], set_cells: SetCells
) -> Iterator[tuple[ElementaryNode, NodeCells]]:
    for tree, tree_cells in zip(trees, set_cells, strict=True):
        yield from zip(tree.nodes, tree_cells, strict=True)


def _apply_anchoring(
    anchoring: Anchoring, nodes: Sequence[tuple[ElementaryNode, NodeCells]], interface: FeatureCell
) -> InstantiationFailure | None:
    """Add the constraints of a lexical entry to a set's cells, and return the first failure."""
    bindings: dict[str, FeatureCell] = {}  # An entry's links are separate from those of the set.
    anchor, cells = next((node, cells) for node, cells in nodes if node.type is NodeType.ANCHOR)
    category = anchoring.category
    if category and not apply_description(Description.atom(category), cells.label, bindings):
        return InstantiationFailure(anchor, f"its anchor does not have the category {category}")
    if not apply_description(anchoring.features, cells.bottom, bindings):
        return InstantiationFailure(anchor, "the word's features clash with those of its anchor")
    if not apply_description(anchoring.filter, interface, bindings):
        return InstantiationFailure(None, "the word's filter clashes with its interface")

    by_id = {node.id: (node, cells) for node, cells in nodes}
    for node_id, top, bottom in anchoring.equations:
        if node_id not in by_id:
            return InstantiationFailure(None, f"it has no node '{node_id}'")
        node, cells = by_id[node_id]
        if not (
            apply_description(top, cells.top, bindings)
            and apply_description(bottom, cells.bottom, bindings)
        ):
            message = f"the word's features clash with those of its node '{node_id}'"
            return InstantiationFailure(node, message)
    for node_id, _ in anchoring.coanchors:
        if node_id not in by_id or by_id[node_id][0].type is not NodeType.COANCHOR:
            return InstantiationFailure(None, f"it has no coanchor '{node_id}'")
    return None


def split_among_anchors(tree_set: ElementarySet, form: str) -> list[str] | None:
    """Return the part of a word form that goes under each anchor of a set.

    A single anchor takes the whole form, and several anchors take one word each. The result is
    `None` if the form has too many words for that, or too few.
    """
    parts = [form] if len(tree_set.anchors) == 1 else form.split()
    return parts if len(parts) == len(tree_set.anchors) else None
