"""Compiles the features of an anchored elementary set into one transition for each dot position.

A cell is a node of a feature structure. At a dot position, the only cells that can still affect the
parse are those that the recognised part of the tree shares with the rest of the derivation. These
cells are called live. An item stores only their values, so that items which differ in nothing else
are packed into one.

A transition says how the live values at one position follow from those at the positions before it.
It holds the features of at most one node, and names no tree, node or word. The trees of a large
grammar repeat the same few nodes, and so have the same transitions. The parser caches unifications
by transition, which makes one unification serve all those trees, in every sentence and in every
later version of the grammar.
"""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.anchoring import (
    InstantiationFailure,
    SetCells,
    SetTemplate,
    cells_without_features,
    instantiate,
)
from grammar_ls.formalisms.tag.model.features import Atoms, FeatureCell, FeatureGraph
from grammar_ls.formalisms.tag.model.lexicon import Anchoring
from grammar_ls.formalisms.tag.model.trees import ElementaryTree
from grammar_ls.formalisms.tag.runtime.dots import Stage, TreeDots, find_dots
from grammar_ls.lazy import lazy

MAX_CACHED_SETS = 20_000
MAX_CACHED_TRANSITIONS = 20_000

NO_VALUES = FeatureGraph((), ())

_FrozenCells = tuple[FeatureGraph, list[FeatureCell]]
"""A graph, and the original cell for each number in it."""


class Transition:
    """The features that one step of the dot adds, and how it connects its antecedents' values.

    The step works on numbered cells: first those of `graph`, and then unbound ones.
    """

    __slots__ = ("graph", "inputs", "outputs", "unbound_count")

    def __init__(
        self,
        graph: FeatureGraph,
        inputs: tuple[tuple[int, ...], ...],
        outputs: tuple[int, ...],
        unbound_count: int,
    ) -> None:
        self.graph = graph
        """The label, top and bottom of the node, in a step that goes to the top of a node."""
        self.inputs = inputs
        """For each antecedent in the same tree, the cells with which its values unify."""
        self.outputs = outputs
        """The cells that are live after the step."""
        self.unbound_count = unbound_count


_intern_transition = lru_cache(MAX_CACHED_TRANSITIONS)(Transition)

_UNUSED = Transition(NO_VALUES, (), (), 0)
"""The placeholder for the bottom of a leaf or of a node with one child, where nothing unifies."""


class CompiledTree(NamedTuple):
    """One tree of a `CompiledSet`."""

    dots: TreeDots
    transitions: list[Transition]
    """The transition into each dot position, by the position's number."""
    categories: list[Atoms]
    """The atoms of each node's label after anchoring, which may have narrowed them."""


class CompiledSet:
    """An elementary set with the features of an anchoring, for all the words that have them."""

    def __init__(
        self,
        trees: Sequence[ElementaryTree],
        set_cells: SetCells,
        rebuild_cells: Callable[[], SetCells | InstantiationFailure],
    ) -> None:
        """Compile `set_cells`. They are too large to keep, so `rebuild_cells` must repeat them."""
        self._rebuild_cells = rebuild_cells
        nodes_by_tree = [list(map(FeatureGraph.freeze_with_cells, cells)) for cells in set_cells]
        shared = _find_shared_cells(nodes_by_tree) if len(trees) > 1 else []
        self.shared_count = len(shared)
        """How many mutable cells two or more trees of the set have in common."""
        self.trees = [
            _compile_tree(tree, nodes, shared)
            for tree, nodes in zip(trees, nodes_by_tree, strict=True)
        ]

    @lazy
    def graph(self) -> FeatureGraph:
        """All the features. Each node has three consecutive roots: its label, top and bottom."""
        set_cells = self._rebuild_cells()
        assert not isinstance(set_cells, InstantiationFailure)
        nodes = (node_cells for tree_cells in set_cells for node_cells in tree_cells)
        return FeatureGraph.freeze(cell for node_cells in nodes for cell in node_cells)


@lru_cache(MAX_CACHED_SETS)
def compile_set(template: SetTemplate, anchoring: Anchoring | None) -> CompiledSet | None:
    """Compile a set with an anchoring, if one is given. Return `None` if their features clash."""
    build_cells = partial(instantiate, template, anchoring)
    set_cells = build_cells()
    if isinstance(set_cells, InstantiationFailure):
        return None
    return CompiledSet(template.trees, set_cells, build_cells)


@lru_cache(MAX_CACHED_SETS)
def compile_without_features(trees: tuple[ElementaryTree, ...]) -> CompiledSet:
    """Compile the trees of a set with nothing but their categories."""
    build_cells = partial(cells_without_features, trees)
    return CompiledSet(trees, build_cells(), build_cells)


def _find_shared_cells(nodes_by_tree: list[list[_FrozenCells]]) -> list[FeatureCell]:
    """Return the mutable cells that occur in more than one tree."""
    tree_counts: Counter[FeatureCell] = Counter()
    for nodes in nodes_by_tree:
        tree_counts.update({cell: 1 for _, cells in nodes for cell in cells})
    return [cell for cell, count in tree_counts.items() if count > 1 and len(cell.atoms) != 1]


def _compile_tree(
    tree: ElementaryTree, nodes: list[_FrozenCells], shared: list[FeatureCell]
) -> CompiledTree:
    """Find the live cells at each dot position of a tree, and the transitions between them."""
    complete = _freeze_exported_cells(tree, nodes, shared)
    # For each mutable cell, the bit set of the nodes that have it. The bit after the root's stands
    # for the rest of the derivation. A single atom cannot change, and so is never live.
    users: dict[FeatureCell, int] = {}
    for index, (_, cells) in enumerate([*nodes, complete]):
        bit = 1 << index
        for cell in cells:
            if len(cell.atoms) != 1:
                users[cell] = users.get(cell, 0) | bit

    dots = find_dots(tree)
    transitions: list[Transition] = []
    live_cells: list[list[FeatureCell]] = []
    for dot in dots.all:
        if dot.stage is Stage.TOP:
            graph, cells = nodes[dot.index]
        elif dot.stage is Stage.COMPLETE:
            graph, cells = complete
        elif len(dot.antecedents) == 2:
            graph, cells = NO_VALUES, []
        else:
            transitions.append(_UNUSED)
            live_cells.append(live_cells[dot.antecedents[0]] if dot.antecedents else [])
            continue

        numbers = dict(zip(cells, range(len(cells)), strict=True))
        inputs = []
        for antecedent in dot.antecedents:
            incoming = [numbers.setdefault(cell, len(numbers)) for cell in live_cells[antecedent]]
            inputs.append(tuple(incoming))
        outside = ~dot.recognized
        live = [cell for cell in numbers if users.get(cell, 0) & outside]
        outputs = (
            graph.roots if dot.stage is Stage.COMPLETE else tuple(map(numbers.__getitem__, live))
        )
        live_cells.append(live)
        transitions.append(
            _intern_transition(graph, tuple(inputs), outputs, len(numbers) - len(cells))
        )
    return CompiledTree(dots, transitions, [graph.root_atoms(0) for graph, _ in nodes])


def _freeze_exported_cells(
    tree: ElementaryTree, nodes: list[_FrozenCells], shared: list[FeatureCell]
) -> _FrozenCells:
    """Return the values that matter when a complete tree attaches.

    They are the root's label, the root's top, the foot's bottom if there is a foot, and the cells
    that the trees of the set share, in this order.
    """
    root_graph, root_cells = nodes[-1]
    label, top, _ = root_graph.roots
    exported = [root_cells[label], root_cells[top]]
    if tree.foot_index is not None:
        foot_graph, foot_cells = nodes[tree.foot_index]
        _, _, bottom = foot_graph.roots
        exported.append(foot_cells[bottom])
    return FeatureGraph.freeze_with_cells(exported + shared)
