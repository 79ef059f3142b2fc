"""Lexical selection for a TAG with semantics, which gives a word one instance for each sense.

An instance is an elementary tree or multi-component set combined with its word. A cell is a node of
one of the feature structures that the chart unifies.

The chart does not hold frames, but it can rule out most clashes of types with ordinary features.
This is restriction in the sense of Shieber (1985). For each set of types that the hierarchy
forbids, a cell that stands for a frame gets a feature whose alternative values are the members of
the set that the frame lacks. Unification intersects these, and fails when none is lacking any more.
"""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import filterfalse

from grammar_ls.formalisms.tag.model.anchoring import (
    InstantiationFailure,
    SetTemplate,
    instantiate,
    split_among_anchors,
)
from grammar_ls.formalisms.tag.model.features import FeatureCell, unify
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.meanings import Sense
from grammar_ls.formalisms.tag.model.trees import ElementarySet, NodeType
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.runtime.instances import SetInstance
from grammar_ls.formalisms.tag.runtime.lexical_selection import LexicalSelector, WordIndex
from grammar_ls.formalisms.tag.runtime.transitions import CompiledSet
from grammar_ls.formalisms.tag.semantics.composition import Composition, NodeValues
from grammar_ls.formalisms.tag.semantics.constraints import ConstraintSolver
from grammar_ls.formalisms.tag.semantics.unification import FrameClashError, FrameNode
from grammar_ls.lazy import lazy


class SenseSelector(LexicalSelector):
    """A selector that gives each instance one of its word's senses, and checks no frames."""

    def instances_for_entry(self, entry: LexicalEntry) -> Iterator[SetInstance]:
        senses: Sequence[Sense | None]
        senses = self.inventory.senses_by_name.get(entry.anchoring.sense, ()) or (None,)
        for sense in senses:
            for instance in super().instances_for_entry(entry):
                instance.sense = sense
                yield instance


class TypeCheckingSelector(SenseSelector):
    """A selector that drops an instance whose own frames clash, and tells the chart of types."""

    def __init__(self, index: WordIndex, solver: ConstraintSolver) -> None:
        super().__init__(index)
        self._solver = solver

    @lazy
    def unanchored(self) -> list[SetInstance]:
        tree_sets = filterfalse(_only_repeats, self.index.unanchored_sets)
        instances = (self.instantiate_set(tree_set, None) for tree_set in tree_sets)
        return list(filter(None, map(self._restrict, filter(None, instances))))

    def instances_for_entry(self, entry: LexicalEntry) -> Iterator[SetInstance]:
        return filter(None, map(self._restrict, super().instances_for_entry(entry)))

    def _restrict(self, instance: SetInstance) -> SetInstance | None:
        """Return an instance with features for its types, or `None` if its frames clash."""
        composition = Composition()
        try:
            values = composition.add_step(DerivationStep(instance))
            self._solver.solve(composition.roots)
        except FrameClashError:
            return None
        if not (self.inventory.hierarchy and composition.roots):
            return instance

        tree_set, entry = instance.tree_set, instance.entry
        compiled = self._compile_with_types(tree_set, entry, values)
        if compiled is None:
            return None
        forms = split_among_anchors(tree_set, entry.form) if entry else None
        restricted = SetInstance(tree_set, entry, forms or [], compiled)
        restricted.sense = instance.sense
        return restricted

    def _compile_with_types(
        self, tree_set: ElementarySet, entry: LexicalEntry | None, values: list[NodeValues]
    ) -> CompiledSet | None:
        """Compile a set with the types that its nodes' values have; `None` if they clash."""
        template = SetTemplate.of(tree_set, self.inventory)
        build_cells = partial(instantiate, template, entry.anchoring if entry else None)
        set_cells = build_cells()
        assert not isinstance(set_cells, InstantiationFailure)
        all_cells = (cells for tree_cells in set_cells for cells in tree_cells)
        pending: list[tuple[FeatureCell, FrameNode]] = []
        for cells, node_values in zip(all_cells, values, strict=True):
            pending += zip(cells, node_values, strict=True)

        seen = set()
        while pending:
            cell, node = pending.pop()
            cell, node = cell.dereference(), node.dereference()
            if (cell, node) in seen:
                continue
            seen.add((cell, node))
            shared_names = cell.features.keys() & node.attributes.keys()
            pending += ((cell.features[name], node.attributes[name]) for name in shared_names)
            if not unify(cell, self._encode_types(node)):
                return None
        # The features that results show are built afresh, and so lack these additions.
        return CompiledSet(template.trees, set_cells, build_cells)

    def _encode_types(self, node: FrameNode) -> FeatureCell:
        """Return a cell with a feature for each forbidden set that a node's types are part of."""
        cell = FeatureCell()
        for exclusion in self._solver.exclusions(node.types):
            name = "not " + " ".join(sorted(exclusion))  # No real feature has a space.
            cell.features[name] = FeatureCell(exclusion.difference(node.types))
        return cell


def _only_repeats(tree_set: ElementarySet) -> bool:
    """Return whether a set is a lone substitution node without a meaning.

    Metagrammars leave such fragments behind. One would repeat each reading infinitely often.
    """
    tree, *others = tree_set.trees
    return not others and tree.root.type is NodeType.SUBSTITUTE and tree.meaning is None
