"""Finds the trees that an entry of XTAG's syntactic lexicon selects, and where its words go.

XTAG and the model differ in three ways, which this module bridges:

- XTAG ignores an entry's equation in a tree that lacks the node, but the model would rule the tree
  out. So an entry's trees are divided into groups, each with the equations that apply to it.
- The model has one anchor among a tree's heads. It is the head that takes the index of the first
  entry that selects the tree.
- The model has no empty anchors. An entry with an empty word gets its own copy of the tree.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.equations import (
    Equation,
    FeaturePath,
    Side,
    restrict_to_nodes,
)
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog
from grammar_ls.formalisms.tag.formats.xtag.syntax_lexicon import SyntaxEntry, TreeRequest
from grammar_ls.formalisms.tag.formats.xtag.templates import Templates
from grammar_ls.formalisms.tag.formats.xtag.trees import XtagTree
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.text.messages import did_you_mean


class Placement(NamedTuple):
    """Where the words and the features of an entry go in a tree."""

    head_ids: tuple[str, ...]
    """For each word of the entry, the id of its head, or "" for an empty word."""
    anchor_id: str
    equations: tuple[Equation, ...]


@dataclass(frozen=True, eq=False)
class TreeGroup:
    """Those trees of an entry that have the same placement."""

    placement: Placement
    names: tuple[str, ...]
    """The names of the trees, or of their family if the group has all of it."""


class _Selection(NamedTuple):
    """The outcome of a request, with the warnings that each entry with that request gets."""

    groups: list[TreeGroup]
    warnings: list[str]


def at_head(equations: Iterable[Equation], head_id: str) -> list[Equation]:
    """Return equations in which the paths without a node start at the bottom of a head."""
    return [equation.below(FeaturePath(head_id, Side.BOTTOM, ())) for equation in equations]


class TreeSelector:
    """The trees of a grammar, from which the entries of its lexicon select."""

    def __init__(self, trees: Iterable[XtagTree], templates: Templates, log: ProblemLog) -> None:
        self.trees: dict[str, XtagTree] = {}
        self._families: dict[str, list[XtagTree]] = defaultdict(list)
        self._templates = templates
        self._log = log
        self._anchor_ids: dict[XtagTree, str] = {}
        self._selections: dict[TreeRequest, _Selection] = {}
        for tree in trees:
            added = self._add(tree)
            if added.name != tree.name:
                log.assume(
                    tree.location, f"another tree is called {tree.name}, so this is {added.name}"
                )

    def _add(self, tree: XtagTree) -> XtagTree:
        """Add a tree, under a numbered name if its own is taken, and return it."""
        if tree.name in self.trees:
            names = (f"{tree.name}-{number}" for number in count(2))
            tree = replace(tree, name=next(name for name in names if name not in self.trees))
        self.trees[tree.name] = tree
        if tree.family:
            self._families[tree.family].append(tree)
        return tree

    def build_trees(self) -> list[ElementarySet]:
        """Return all the trees in the model. Call this once every entry has selected its trees."""
        return [
            tree.build(self._anchor_ids.get(tree) or (tree.heads[0].id if tree.heads else ""))
            for tree in self.trees.values()
        ]

    def select(self, entry: SyntaxEntry) -> list[TreeGroup]:
        """Return the trees that an entry's words anchor, and report what it names in vain."""
        if entry.request not in self._selections:
            self._selections[entry.request] = self._select(entry.request)
        groups, warnings = self._selections[entry.request]
        for warning in warnings:
            self._log.skip(entry.location, warning)
        return groups

    def _select(self, request: TreeRequest) -> _Selection:
        warnings = list(filter(None, map(self._templates.describe_unknown, request.templates)))
        equations = self._templates.expand(request.templates)
        trees_by_placement: dict[Placement, list[XtagTree]] = defaultdict(list)
        fitting_trees = []
        for tree in dict.fromkeys(self._find_trees(request, warnings)):
            if head_ids := _match_heads(request, tree):
                fitting_trees.append(tree)
                if placed := self._place(request, tree, head_ids, equations):
                    anchored_tree, placement = placed
                    trees_by_placement[placement].append(anchored_tree)
            else:
                heads = " ".join(head.id for head in tree.heads) or "none"
                words = " ".join(request.parts_of_speech)
                name = f"a tree of {tree.family}" if tree.family else tree.name
                warnings.append(f"{name} is not selected: its heads are {heads}, and not {words}")
        if fitting_trees:
            warnings += self._describe_idle_templates(request, fitting_trees)
        groups = [
            TreeGroup(placement, self._abbreviate(members))
            for placement, members in trees_by_placement.items()
        ]
        return _Selection(groups, warnings)

    def _place(
        self,
        request: TreeRequest,
        tree: XtagTree,
        head_ids: tuple[str, ...],
        equations: Sequence[Equation],
    ) -> tuple[XtagTree, Placement] | None:
        """Return the tree that an entry anchors and its placement; `None` if it has no words."""
        equations = at_head(equations, head_ids[request.index_position])
        equations = restrict_to_nodes(equations, tree.node_ids)
        if request.empty_positions:
            empty_ids = {head_ids[position] for position in request.empty_positions}
            tree = self._add_copy_with_empty_heads(tree, empty_ids, equations)
            head_ids, equations = tuple("" if head in empty_ids else head for head in head_ids), []
        if not tree.heads:
            return None
        preferred = head_ids[request.index_position] or tree.heads[0].id
        anchor_id = self._anchor_ids.setdefault(tree, preferred)
        return tree, Placement(head_ids, anchor_id, tuple(equations))

    def _describe_idle_templates(
        self, request: TreeRequest, trees: Sequence[XtagTree]
    ) -> Iterator[str]:
        """Yield a warning for each node that a template names, but none of the trees has."""
        present = {""}.union(*(tree.node_ids for tree in trees))
        for name in request.templates:
            nodes = {node for equation in self._templates.expand([name]) for node in equation.nodes}
            for node in sorted(nodes - present):
                yield f"the entry's trees have no node {node}, so {name} cannot constrain it"

    def _find_trees(self, request: TreeRequest, warnings: list[str]) -> Iterator[XtagTree]:
        """Yield the trees that an entry names, and add a warning for each unknown name."""
        for name in request.trees:
            if name in self.trees:
                yield self.trees[name]
            else:
                hint = did_you_mean(name, self.trees)
                warnings.append(f"there is no tree {name}, so it is not selected{hint}")
        for name in request.families:
            if family := self._find_family(name):
                yield from self._families[family]
            else:
                hint = did_you_mean(name, self._families)
                warnings.append(f"there is no family {name}, so it is not selected{hint}")

    def _find_family(self, name: str) -> str | None:
        """Return the family that a name denotes.

        A family is named after its file. Where two names differ only in case, one file has an extra
        underscore, so that both can exist on any file system.
        """
        if name in self._families:
            return name
        for family, members in self._families.items():
            if family.replace("_", "") == name:
                self._log.assume(members[0].location, f"this is taken to be the family {name}")
                return family
        return None

    def _add_copy_with_empty_heads(
        self, tree: XtagTree, head_ids: set[str], equations: Sequence[Equation]
    ) -> XtagTree:
        """Add a copy of a tree that has an entry's empty words and equations built in."""
        root = tree.with_empty_heads(head_ids)
        all_equations = [*tree.equations, *equations]
        name = f"{tree.name}-empty"
        copy = self._add(replace(tree, name=name, family="", root=root, equations=all_equations))
        message = f"an entry with an empty word selects this tree, and gets the copy {copy.name}"
        self._log.assume(tree.location, message, kind="empty word")
        return copy

    def _abbreviate(self, trees: Sequence[XtagTree]) -> tuple[str, ...]:
        """Return the names of some trees, with a family's name in place of all its members."""
        members = set(trees)
        families = {tree.family for tree in trees if tree.family}
        whole = {family for family in families if members.issuperset(self._families[family])}
        names = (tree.family if tree.family in whole else tree.name for tree in trees)
        return tuple(dict.fromkeys(names))


def _match_heads(request: TreeRequest, tree: XtagTree) -> tuple[str, ...] | None:
    """Return the id of the head for each word of an entry, or `None` if they do not pair up.

    The part of speech `P2` takes the head `P_2`. Any other takes the first free head of its
    category.
    """
    free = {head.id: head for head in tree.heads}
    if len(free) != len(request.parts_of_speech):
        return None
    head_ids: dict[int, str] = {}
    for position, part_of_speech in enumerate(request.parts_of_speech):
        category = request.category(position)
        numbered = f"{category}_{part_of_speech.removeprefix(category)}"
        if numbered in free:
            head_ids[position] = free.pop(numbered).id
    for position in range(len(request.parts_of_speech)):
        if position not in head_ids:
            category = request.category(position)
            fitting = [head for head in free.values() if category in head.label.atoms]
            if not fitting:
                return None
            head_ids[position] = free.pop(fitting[0].id).id
    return tuple(head_ids[position] for position in sorted(head_ids))
