"""Finds the feature constraints that conflict in a relaxed TAG derivation, to explain a rejection.

A relaxed derivation is one that the parser found by tolerating failures of unification. Each of its
steps adds one elementary tree or multi-component set.

The derivation's feature structures are first unified with all their atomic values left out, which
cannot fail. Every constraint that the author wrote then belongs to one of the resulting values. If
the constraints on a value have no atom in common, they clash, and each constraint can be traced to
its node or its word. A cell is a node of a feature structure, and a link is a coreference variable.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.anchoring import NodeCells
from grammar_ls.formalisms.tag.model.features import Atoms, Description, FeatureCell, unify
from grammar_ls.formalisms.tag.model.notation import format_atoms
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import NodeType
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.runtime.instances import NodeInstance

CATEGORY_FEATURE = "the category"
"""The name that messages use for a node's label, as if it were a feature."""

_INTERFACE = "the interface"


class Constraint(NamedTuple):
    """A statement of the grammar about the value of one feature, with its origin."""

    feature: str
    atoms: Atoms
    """The atoms that the value may be. If there are none, the value must be a structure."""
    step: DerivationStep
    node: NodeInstance | None
    """The node that has the constraint, or `None` if it comes from the step's lexical entry."""
    part: str
    """Where the constraint is written: a node's top, bottom or category, or the tree's interface.

    The interface is a feature structure of the tree as a whole.
    """
    outer_feature: str = ""
    """The outermost feature on the path to the value, such as `agr` for `agr.num`."""
    start: StartCondition | None = None
    """The start condition, if the constraint comes from that and so from no node or entry."""

    def format_value(self) -> str:
        """Return the required value as messages show it."""
        return format_atoms(self.atoms) or "a structure"


Clash = tuple[Constraint, Constraint]
"""Two constraints on the same value that conflict."""


def find_clashes(root: DerivationStep, start: StartCondition) -> list[Clash]:
    """Return one clash for each value in a derivation whose constraints cannot all hold."""
    collector = _ConstraintCollector()
    steps = root.walk()
    for step in steps:
        collector.add_step(step)
    collector.add_start(root, start)
    for step in steps:
        for first, second in step.equations(collector.cells_of):
            unify(first, second)

    by_value = defaultdict(list)
    for cell, constraint in collector.constraints:
        by_value[cell.dereference()].append(constraint)
    return [clash for constraints in by_value.values() if (clash := _find_clash(constraints))]


def _find_clash(constraints: Sequence[Constraint]) -> Clash | None:
    """Return two of the constraints on one value that conflict, or `None` if all can hold."""
    if not any(constraint.atoms for constraint in constraints):
        return None
    if frozenset.intersection(*(constraint.atoms for constraint in constraints)):
        return None
    conflicts = (
        (first, second)
        for first, second in combinations(constraints, 2)
        if (first.atoms or second.atoms) and first.atoms.isdisjoint(second.atoms)
    )
    # Disjunctions may overlap pairwise and still have no atom in common. No pair conflicts then,
    # so report the first constraint and the last.
    return next(conflicts, (constraints[0], constraints[-1]))


class _ConstraintCollector:
    """Builds the feature structures of a derivation without atoms, and lists their constraints."""

    def __init__(self) -> None:
        self.constraints: list[tuple[FeatureCell, Constraint]] = []
        self._node_cells: dict[tuple[DerivationStep, NodeInstance], NodeCells] = defaultdict(
            lambda: NodeCells(FeatureCell(), FeatureCell(), FeatureCell())
        )
        self._link_cells: dict[object, FeatureCell] = defaultdict(FeatureCell)

    def cells_of(self, step: DerivationStep, node: NodeInstance) -> NodeCells:
        """Return the cells of a node, which are created on first use."""
        return self._node_cells[step, node]

    def add_step(self, step: DerivationStep) -> None:
        """Add the constraints of a step's trees and of its lexical entry."""
        for cell, part, description, node in self._descriptions(step):
            self._add_description(
                description, cell, Constraint(part, frozenset(), step, node, part)
            )

    def add_start(self, root: DerivationStep, start: StartCondition) -> None:
        """Add the constraints that a start condition puts on the root of the first step."""
        top = self.cells_of(root, root.instance.components[0].root).top
        origin = Constraint("top", frozenset(), root, None, "top", start=start)
        self._add_description(start.features, top, origin)

    def _descriptions(
        self, step: DerivationStep
    ) -> Iterator[tuple[FeatureCell, str, Description, NodeInstance | None]]:
        """Yield each feature description in a step's trees and lexical entry.

        Each comes with the cell that it constrains, and with the `part` and the `node` that its
        `Constraint`s will have.
        """
        instance, interface = step.instance, FeatureCell()
        for component in instance.components:
            yield interface, _INTERFACE, component.tree.interface, component.root
        for node in instance.nodes:
            yield self.cells_of(step, node).label, CATEGORY_FEATURE, node.definition.label, node
            yield self.cells_of(step, node).top, "top", node.definition.top, node
            yield self.cells_of(step, node).bottom, "bottom", node.definition.bottom, node
        if instance.entry is None:
            return

        anchoring = instance.entry.anchoring
        anchor = next(node for node in instance.nodes if node.definition.type is NodeType.ANCHOR)
        yield self.cells_of(step, anchor).bottom, "bottom", anchoring.features, None
        yield interface, _INTERFACE, anchoring.filter, None
        if anchoring.category:
            category = Description.atom(anchoring.category)
            yield self.cells_of(step, anchor).label, CATEGORY_FEATURE, category, None
        for node_id, top, bottom in anchoring.equations:
            for node in instance.nodes:
                if node.definition.id == node_id:
                    yield self.cells_of(step, node).top, "top", top, None
                    yield self.cells_of(step, node).bottom, "bottom", bottom, None

    def _add_description(
        self, description: Description, cell: FeatureCell, origin: Constraint
    ) -> None:
        """Give a cell a description's features and links, and record its atoms as constraints."""
        if description.atoms or description.features:
            self.constraints.append((cell, origin._replace(atoms=description.atoms)))
        # The trees, their entry and the start condition each have their own links.
        scope = origin.start or (origin.step, origin.node is None)
        for link in description.links:
            unify(self._link_cells[scope, link], cell)
        for name, value in description.features:
            value_cell = cell.dereference().features.setdefault(name, FeatureCell())
            inner_origin = origin._replace(feature=name, outer_feature=origin.outer_feature or name)
            self._add_description(value, value_cell, inner_origin)
