"""The elementary trees and lexical entries of a TAG, indexed by name and by category.

Trees come in elementary sets, each of which is one tree or a multi-component set. A family is a
named group of sets. An adjunction site is a node's category together with its selective adjunction
constraint, the list of trees that may adjoin there.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from grammar_ls.core.options import START, Options
from grammar_ls.formalisms.tag.model.features import Atoms, atoms_unify
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.meanings import (
    FALSE,
    TYPES_NOT_CHECKED,
    Meaning,
    Sense,
    TypeHierarchy,
)
from grammar_ls.formalisms.tag.model.start import DEFAULT_START, StartCondition, parse_start
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionSite,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import to_nfc


class Inventory:
    """All the elementary tree sets of a grammar, together with its lexicon."""

    def __init__(
        self,
        tree_sets: Sequence[ElementarySet],
        lexicon: Sequence[LexicalEntry],
        *,
        declared_start: StartCondition | None = None,
        senses: Sequence[Sense] = (),
        hierarchy: TypeHierarchy | None = None,
        hierarchy_note: str = "",
    ) -> None:
        self.tree_sets = tree_sets
        self.lexicon = lexicon
        self.senses = senses
        self.hierarchy = hierarchy
        self._hierarchy_note = hierarchy_note
        """The warning that says why there is no hierarchy, if a file should have supplied one."""
        self.senses_by_name: dict[str, list[Sense]] = {}
        for sense in senses:
            self.senses_by_name.setdefault(sense.name, []).append(sense)
        self.declared_start = declared_start
        self.families: dict[str, list[ElementarySet]] = defaultdict(list)
        self._auxiliaries_by_category: dict[Atoms, list[ElementaryTree]] = defaultdict(list)
        self._by_name: dict[str, tuple[ElementarySet, Sequence[ElementaryTree]]] = {}
        """For the name of a set or of a tree in it, the set and the trees that the name denotes."""

        for tree_set in tree_sets:
            if tree_set.family:
                self.families[tree_set.family].append(tree_set)
            self._by_name.setdefault(tree_set.name, (tree_set, tree_set.trees))
            for tree in tree_set.trees:
                self._by_name.setdefault(tree.name, (tree_set, [tree]))
                if tree.foot_index is not None:
                    self._auxiliaries_by_category[tree.category].append(tree)
        self._by_name.pop("", None)
        self._adjoinable_cache: dict[AdjunctionSite, frozenset[ElementaryTree]] = {}
        self._open_sites_cache: dict[tuple[AdjunctionSite, ...], tuple[bool, ...]] = {}

    def resolve_sets(self, names: Iterable[str]) -> list[ElementarySet]:
        """Return the tree sets that some names denote, without duplicates.

        A name that both a family and a tree have denotes the family. Unknown names are skipped.
        """
        tree_sets: list[ElementarySet] = []
        for name in names:
            if name in self.families:
                tree_sets += self.families[name]
            elif name in self._by_name:
                tree_sets.append(self._by_name[name][0])
        return list(dict.fromkeys(tree_sets))

    def _resolve_trees(self, name: str) -> Sequence[ElementaryTree]:
        """Return the trees that the name of a family, a set or a tree denotes."""
        if name in self.families:
            return [tree for tree_set in self.families[name] for tree in tree_set.trees]
        return self._by_name[name][1] if name in self._by_name else ()

    def adjoinable_at(self, node: ElementaryNode) -> frozenset[ElementaryTree]:
        """Return the auxiliary trees that can adjoin at a node, if features are ignored."""
        if not node.allows_adjunction:
            return frozenset()
        return self.adjoinable_at_site(node.adjunction_site)

    def adjoinable_at_site(self, site: AdjunctionSite) -> frozenset[ElementaryTree]:
        """Return the auxiliary trees that a category and a selective constraint allow."""
        if site not in self._adjoinable_cache:
            site_category, selected_names = site
            adjoinable = frozenset(
                tree
                for category, trees in self._auxiliaries_by_category.items()
                if atoms_unify(category, site_category)
                for tree in trees
            )
            if selected_names:
                adjoinable &= {
                    tree for name in selected_names for tree in self._resolve_trees(name)
                }
            self._adjoinable_cache[site] = adjoinable
        return self._adjoinable_cache[site]

    def open_sites(self, tree: ElementaryTree) -> tuple[bool, ...]:
        """Return, for each adjunction site of a tree, whether any tree can adjoin there."""
        sites = tree.adjunction_sites
        if sites not in self._open_sites_cache:
            is_open = (bool(self.adjoinable_at_site(site)) for site in sites)
            self._open_sites_cache[sites] = tuple(is_open)
        return self._open_sites_cache[sites]

    @lazy
    def selecting_names(self) -> dict[ElementaryTree, frozenset[str]]:
        """For each tree that a selective adjunction constraint allows, the names that denote it."""
        trees = (tree for tree_set in self.tree_sets for tree in tree_set.trees)
        sites = {site for tree in trees for site in tree.adjunction_sites}
        names: dict[ElementaryTree, frozenset[str]] = {}
        for name in {name for _, selected_names in sites for name in selected_names}:
            for tree in self._resolve_trees(name):
                names[tree] = names.get(tree, frozenset()) | {name}
        return names

    @lazy
    def _meanings(self) -> list[Meaning]:
        """The meanings of all the trees and senses."""
        meanings = [tree.meaning for tree_set in self.tree_sets for tree in tree_set.trees]
        return list(filter(None, [*meanings, *(sense.meaning for sense in self.senses)]))

    @property
    def has_semantics(self) -> bool:
        """Whether any tree has a meaning, or there are senses."""
        return bool(self._meanings or self.senses)

    @lazy
    def undeclared_types(self) -> list[str]:
        """The types that frames have, but that the hierarchy lacks or that have no hierarchy."""
        values = (value for meaning in self._meanings for value in meaning.descriptions())
        used = frozenset[str]().union(*(value.types for value in values))
        return sorted(used.difference(self.hierarchy.types if self.hierarchy else (), [FALSE]))

    @property
    def type_warning(self) -> str:
        """The warning for a grammar that has types but no hierarchy, or else the empty string."""
        if self.hierarchy or not self.undeclared_types:
            return ""
        return self._hierarchy_note or f"{TYPES_NOT_CHECKED}: the grammar has no type hierarchy"

    @property
    def start_trees(self) -> list[ElementaryTree]:
        """The trees at which a derivation can start: initial trees outside multi-component sets."""
        singles = (tree_set.trees[0] for tree_set in self.tree_sets if len(tree_set.trees) == 1)
        return [tree for tree in singles if tree.foot_index is None]

    def start_condition(self, options: Options) -> StartCondition:
        """Return the condition in force: the option `start`, the declared one, or the default."""
        start = to_nfc(options[START] or "")
        if not start:
            return self.declared_start or DEFAULT_START
        if any(start in tree.category for tree in self.start_trees):  # It may contain brackets.
            return StartCondition(frozenset({start}))
        return parse_start(start)

    def feature_names(self) -> set[str]:
        """Return the names of the features that the trees and the words have, at any depth."""
        trees = (tree for tree_set in self.tree_sets for tree in tree_set.trees)
        sides = {side for tree in trees for node in tree.nodes for side in (node.top, node.bottom)}
        for anchoring in {entry.anchoring for entry in self.lexicon}:
            sides.add(anchoring.features)
            for _, top, bottom in anchoring.equations:
                sides.update((top, bottom))
        names = {name for side in sides for name in side.all_feature_names()}
        # A feature may hold a frame, whose attributes then count as features too.
        constraints = self.hierarchy.constraints if self.hierarchy else ()
        for meaning in (*self._meanings, *map(Meaning, constraints)):
            names.update(name for value in meaning.descriptions() for name, _ in value.attributes)
        return names
