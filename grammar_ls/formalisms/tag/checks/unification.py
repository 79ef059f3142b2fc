"""Does the unifications that a TAG's checks need, and caches the results across edits of a file.

The unit is the elementary set: one elementary tree, or the trees of a multi-component set. To
instantiate a set is to build its feature structures, either alone or with an anchoring (a lexical
entry's constraints on its trees). That is most of the work of checking a grammar.

Top and bottom features are unified early at the nodes where nothing can adjoin. This is the only
way in which a result depends on the other trees. So the cache key is the set's trees, the
anchoring, and which of the nodes some tree can adjoin at.
"""

import functools
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

from grammar_ls.cancellation import checkpoint
from grammar_ls.formalisms.tag.model.anchoring import (
    InstantiationFailure,
    NodeCells,
    SetTemplate,
    cells_without_features,
    instantiate,
)
from grammar_ls.formalisms.tag.model.features import FeatureGraph
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import Anchoring
from grammar_ls.formalisms.tag.model.trees import (
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    NodeType,
)
from grammar_ls.interning import intern_value

T = TypeVar("T")


class RequiredAttachment(NamedTuple):
    """A node at which another tree must attach, by substitution or obligatory adjunction."""

    tree: ElementaryTree
    node: ElementaryNode
    signature: FeatureGraph | None
    """The label and top features of a substitution node; `None` where a tree must adjoin."""


class SetSummary(NamedTuple):
    """The initial trees and the required attachments of an elementary set, before anchoring."""

    failure: InstantiationFailure | None
    """A clash within the set itself. If there is one, the signatures hold only categories."""
    initial_trees: tuple[tuple[ElementaryTree, FeatureGraph], ...]
    """The set's initial trees, each with its signature: the label and top features of its root."""
    requirements: tuple[RequiredAttachment, ...]


class CachingUnifier:
    """Does the unifications for one check of a grammar, and reuses those of earlier checks."""

    def __init__(self, inventory: Inventory, cache: dict[Hashable, Any]) -> None:
        self.inventory = inventory
        self.used_results: dict[Hashable, Any] = {}
        """The entries of the cache that this check has needed."""
        self._cache = cache
        self._template_of = functools.cache(lambda tree_set: SetTemplate.of(tree_set, inventory))

    def summarize(self, tree_set: ElementarySet) -> SetSummary:
        """Instantiate a set without any word, and return its summary."""
        return self._cached(tree_set, None, self._compute_summary)

    def anchoring_error(self, tree_set: ElementarySet, anchoring: Anchoring) -> str | None:
        """Return why a set cannot take an anchoring, or `None` if it can.

        For a clash within the set itself, the result is `None` too. No word causes such a clash,
        and it has its own warning.
        """

        def compute(tree_set: ElementarySet) -> str | None:
            result = instantiate(self._template_of(tree_set), anchoring)
            if not isinstance(result, InstantiationFailure):
                return None
            return None if result == self.summarize(tree_set).failure else result.message

        return self._cached(tree_set, anchoring, compute)

    def _cached(
        self,
        tree_set: ElementarySet,
        anchoring: Anchoring | None,
        compute: Callable[[ElementarySet], T],
    ) -> T:
        key = (self._template_of(tree_set), anchoring)
        if key not in self._cache:
            checkpoint()
            self._cache[key] = compute(tree_set)
        result = self.used_results[key] = self._cache[key]
        return cast(T, result)

    def _compute_summary(self, tree_set: ElementarySet) -> SetSummary:
        result = instantiate(self._template_of(tree_set))
        if isinstance(result, InstantiationFailure):
            failure, set_cells = result, cells_without_features(tree_set.trees)
        else:
            failure, set_cells = None, result

        initial_trees = []
        requirements: list[RequiredAttachment] = []
        for tree, tree_cells in zip(tree_set.trees, set_cells, strict=True):
            if tree.foot_index is None:
                initial_trees.append((tree, _signature(tree_cells[-1])))
            requirements += _required_attachments(tree, tree_cells)
        return SetSummary(failure, tuple(initial_trees), tuple(requirements))


class UnificationCache:
    """The unifications of a file's last complete check, and of any cancelled checks since then."""

    def __init__(self) -> None:
        self._results: dict[Hashable, Any] = {}

    @contextmanager
    def unifier_for(self, inventory: Inventory) -> Iterator[CachingUnifier]:
        """Provide a unifier for one check. If the check completes, drop the unused results."""
        unifier = CachingUnifier(inventory, self._results)
        yield unifier
        self._results = unifier.used_results


def _required_attachments(
    tree: ElementaryTree, tree_cells: list[NodeCells]
) -> Iterator[RequiredAttachment]:
    for node, cells in zip(tree.nodes, tree_cells, strict=True):
        if node.type is NodeType.SUBSTITUTE:
            yield RequiredAttachment(tree, node, _signature(cells))
        elif node.requires_adjunction:
            yield RequiredAttachment(tree, node, None)


def _signature(cells: NodeCells) -> FeatureGraph:
    """Return the values of a node that substitution unifies: its label and its top features."""
    return intern_value(FeatureGraph.freeze([cells.label, cells.top]))
