"""Composes the meaning of a TAG derivation from those of its trees and words.

This is the syntax-semantics interface of Kallmeyer and Osswald (2013). A tree shares links between
its meaning and the features of its nodes, and a word's sense shares them through the tree's
interface. Substitution and adjunction unify those features, and so identify nodes of the frames
and variables of the literals. A step is a node of the derivation tree.
"""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Description
from grammar_ls.formalisms.tag.model.lexicon import Anchoring
from grammar_ls.formalisms.tag.model.meanings import Meaning
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import NodeType
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep
from grammar_ls.formalisms.tag.semantics.constraints import ConstraintSolver
from grammar_ls.formalisms.tag.semantics.unification import (
    LABEL_MARK,
    FrameClashError,
    FrameNode,
    LinkScope,
    Origin,
    Source,
    unify,
)


class NodeValues(NamedTuple):
    """The label, top features and bottom features of a tree's node in one step."""

    label: FrameNode
    top: FrameNode
    bottom: FrameNode


class BoundRelation(NamedTuple):
    """A `Relation` in one step, with the nodes of its arguments."""

    name: str
    arguments: list[FrameNode]


class BoundLiteral(NamedTuple):
    """A `FlatLiteral` in one step, with the nodes of its parts."""

    label: FrameNode | None
    predicate: FrameNode
    arguments: list[FrameNode]
    is_negated: bool


class Composition:
    """The meanings that have been put together so far. Any method may raise `FrameClashError`."""

    def __init__(self) -> None:
        self.frames: list[FrameNode] = []
        self.relations: list[BoundRelation] = []
        self.literals: list[BoundLiteral] = []
        self._label_count = 0

    @classmethod
    def of(
        cls, root: DerivationStep, start: StartCondition, solver: ConstraintSolver
    ) -> "Composition":
        """Return the meaning of a whole derivation."""
        composition = cls()
        values = {step: composition.add_step(step) for step in root.walk()}
        unify(values[root][-1].top, LinkScope(Origin(root, Source.START)).build(start.features))
        for step in values:
            for first, second in step.equations(lambda owner, node: values[owner][node.number]):
                unify(first, second)
        solver.solve(composition.roots)
        return composition

    @property
    def roots(self) -> list[FrameNode]:
        """The nodes from which all the frames can be reached."""
        formulas: list[BoundRelation | BoundLiteral] = [*self.relations, *self.literals]
        return self.frames + [node for formula in formulas for node in formula.arguments]

    def add_step(self, step: DerivationStep) -> list[NodeValues]:
        """Add the meanings of a step's trees and of its word. Return the values of its nodes."""
        instance = step.instance
        scope = LinkScope(Origin(step, Source.TREE))
        interface = scope.build(UNCONSTRAINED)
        for tree in instance.tree_set.trees:
            self.add_meaning(tree.meaning, scope)
        for tree in instance.tree_set.trees:
            unify(interface, scope.build(tree.interface))

        values = []
        for node in (node.definition for node in instance.nodes):
            # The chart has checked the categories, which matter here only if a link shares them.
            label = node.label if node.label.links else UNCONSTRAINED
            values.append(NodeValues(*map(scope.build, (label, node.top, node.bottom))))
        if instance.entry:
            _add_anchoring(instance.entry.anchoring, step, values, interface)
        if instance.sense:
            scope = LinkScope(Origin(step, Source.SENSE))
            self.add_meaning(instance.sense.meaning, scope)
            unify(interface, scope.build(instance.sense.interface))
        return values

    def add_meaning(self, meaning: Meaning | None, scope: LinkScope) -> None:
        """Add a meaning. It must come first in its scope, whose constant labels it declares."""
        if meaning is None:
            return
        for literal in meaning.literals:
            for atom in literal.label.atoms if literal.label else ():
                self._label_count += 1
                scope.labels.setdefault(atom, f"{atom}{LABEL_MARK}{self._label_count}")
        build = scope.build
        self.frames += map(build, meaning.frames)
        for name, arguments in meaning.relations:
            self.relations.append(BoundRelation(name, list(map(build, arguments))))
        for label, predicate, arguments, is_negated in meaning.literals:
            parts = (build(label) if label else None, build(predicate), list(map(build, arguments)))
            self.literals.append(BoundLiteral(*parts, is_negated))


def _add_anchoring(
    anchoring: Anchoring, step: DerivationStep, values: list[NodeValues], interface: FrameNode
) -> None:
    """Add the features of a lexical entry, which links may carry into a meaning."""
    scope = LinkScope(Origin(step, Source.ENTRY))
    nodes = [node.definition for node in step.instance.nodes]
    anchor = next(index for index, node in enumerate(nodes) if node.type is NodeType.ANCHOR)
    unify(values[anchor].bottom, scope.build(anchoring.features))
    if anchoring.category:
        unify(values[anchor].label, scope.build(Description.atom(anchoring.category)))
    unify(interface, scope.build(anchoring.filter))
    by_id = {node.id: node_values for node, node_values in zip(nodes, values, strict=True)}
    for node_id, top, bottom in anchoring.equations:
        unify(by_id[node_id].top, scope.build(top))
        unify(by_id[node_id].bottom, scope.build(bottom))


def find_own_clash(
    meanings: Sequence[Meaning | None], solver: ConstraintSolver
) -> FrameClashError | None:
    """Return the clash, if any, within the meanings of one sense or of one set of trees."""
    composition, scope = Composition(), LinkScope(Origin(None, Source.TREE))
    try:
        for meaning in meanings:
            composition.add_meaning(meaning, scope)
        solver.solve(composition.roots)
    except FrameClashError as clash:
        return clash
    return None
