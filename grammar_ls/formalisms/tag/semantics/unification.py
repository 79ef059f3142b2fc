"""The nodes of frames (typed feature structures), and their unification.

Nodes are unified destructively, with forwarding pointers as in union-find, and may form cycles.
Unifying two nodes joins their types; `constraints` decides afterwards whether the types can
combine. Everything that is known about a node keeps its origin, so that a clash can be explained.

The syntactic features of a derivation become such nodes too, since they are what ties the frames of
different trees together.
"""

from collections.abc import Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.formalisms.tag.model.features import Atoms, Description
from grammar_ls.formalisms.tag.model.meanings import FrameDescription, TypeConstraint

if TYPE_CHECKING:
    from grammar_ls.formalisms.tag.runtime.forest import DerivationStep

LABEL_MARK = "\0"
"""Separates a constant label from the number that makes it unique. No XML text can contain it."""


class Source(Enum):
    """The part of a derivation step in which a value is written."""

    TREE = auto()
    ENTRY = auto()
    SENSE = auto()
    START = auto()
    """The start condition, which counts as a part of the root step."""


class Origin(NamedTuple):
    """Where a type, an attribute or an atom comes from."""

    step: "DerivationStep | None"
    """The step of the derivation, or `None` if a tree or a sense is examined by itself."""
    source: Source
    constraint: TypeConstraint | None = None
    """The constraint on attributes that derived the value from what is written there, if any."""


class Fact(NamedTuple):
    """One thing that is known about a node: a type, an atom, or that it has attributes."""

    value: str
    origin: Origin


class FrameClashError(Exception):
    """The failure of unification, with the facts about one node that cannot all hold."""

    def __init__(
        self,
        role: str,
        facts: Sequence[Fact],
        constraint: TypeConstraint | None = None,
        *,
        is_undeclared: bool = False,
    ) -> None:
        super().__init__(role, facts)
        self.role = role
        """The attribute or feature whose value the node is, or the empty string."""
        self.facts = facts
        self.constraint = constraint
        """The constraint of the hierarchy that forbids the facts, unless they clash anyway."""
        self.is_undeclared = is_undeclared
        """Whether the only fact is a type that the hierarchy lacks."""

    @property
    def cause(self) -> str:
        """The clause that ends a message about the facts, unless their clash is evident."""
        if self.is_undeclared:
            return ", which the type hierarchy does not declare"
        return ", which the type hierarchy forbids" if self.constraint else ""


class FrameNode:
    """A mutable node: an atom, a frame with types and attributes, or an unbound variable."""

    __slots__ = (
        "atoms",
        "attribute_origins",
        "attributes",
        "feature",
        "forward",
        "implied_by",
        "origin",
        "role",
        "types",
    )

    def __init__(self, origin: Origin, implied_by: frozenset[TypeConstraint] = frozenset()) -> None:
        self.origin = origin
        """The origin of the atoms, or else of the first attribute."""
        self.types: dict[str, Origin] = {}
        self.attributes: dict[str, FrameNode] = {}
        self.attribute_origins: dict[str, Origin] = {}
        self.atoms: Atoms = frozenset()
        self.role = ""
        """An attribute of a frame whose value this node is, by which messages name it."""
        self.feature = ""
        """A syntactic feature whose value this node is, which names it if no attribute does."""
        self.implied_by = implied_by
        """The chain of constraints that made this node, if no tree or word mentions it."""
        self.forward: FrameNode | None = None

    def dereference(self) -> "FrameNode":
        """Follow the forwarding pointers, and return the node that holds this node's value."""
        node = self
        while node.forward:
            node = node.forward
        return node

    @property
    def is_frame(self) -> bool:
        return bool(self.types or self.attributes)

    def summarize(self) -> Fact:
        """Return the node's atoms, or else one of its types, as a message shows them."""
        if self.atoms:
            names = (atom.partition(LABEL_MARK)[0] for atom in self.atoms)
            return Fact("|".join(sorted(names)), self.origin)
        name, origin = next(iter(self.types.items()), ("", self.origin))
        return Fact(f"a frame of type {name}" if name else "a frame", origin)


def unify(first: FrameNode, second: FrameNode) -> None:
    """Unify two nodes in place. Raises `FrameClashError`, and then both must be discarded."""
    pending = [(first, second)]
    while pending:
        target, source = map(FrameNode.dereference, pending.pop())
        if target is source:
            continue
        target.role, target.feature = target.role or source.role, target.feature or source.feature
        if _have_clashing_values(target, source):
            facts = [target.summarize(), source.summarize()]
            raise FrameClashError(target.role or target.feature, facts)
        source.forward = target
        if not (target.atoms or target.attributes):
            target.origin = source.origin
        if source.atoms:
            target.atoms = target.atoms & source.atoms or source.atoms
        if target.implied_by:
            target.implied_by &= source.implied_by
        for name, origin in source.types.items():
            target.types.setdefault(name, origin)
        for name, value in source.attributes.items():
            target.attribute_origins.setdefault(name, source.attribute_origins[name])
            if (existing := target.attributes.setdefault(name, value)) is not value:
                pending.append((existing, value))


def _have_clashing_values(first: FrameNode, second: FrameNode) -> bool:
    if first.atoms and second.atoms:
        return first.atoms.isdisjoint(second.atoms)
    return second.is_frame if first.atoms else bool(second.atoms) and first.is_frame


class LinkScope:
    """Builds the nodes for the descriptions of one tree, entry, sense or constraint.

    All those descriptions share their links (coreference variables).
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.bindings: dict[str, FrameNode] = {}
        self.labels: dict[str, str] = {}
        """For each atom that labels a literal, the unique atom that stands for it in this scope."""
        self.implied_by: frozenset[TypeConstraint] = frozenset()
        """The value of `FrameNode.implied_by` for new nodes."""

    def build(self, description: Description | FrameDescription) -> FrameNode:
        """Return a node that satisfies a description, and nothing more."""
        node = FrameNode(self.origin, self.implied_by)
        if isinstance(description, FrameDescription):
            node.types = dict.fromkeys(sorted(description.types), self.origin)
            for name, value in description.attributes:
                self._add_attribute(node, name, value).role = name
        else:
            for name, feature in description.features:
                self._add_attribute(node, name, feature).feature = name
        if description.atoms:
            atomic = FrameNode(self.origin, self.implied_by)
            atomic.atoms = frozenset([self.labels.get(atom, atom) for atom in description.atoms])
            unify(node, atomic)
        for link in description.links:
            unify(self.bindings.setdefault(link, node), node)
        return node

    def _add_attribute(
        self, node: FrameNode, name: str, description: Description | FrameDescription
    ) -> FrameNode:
        """Give a new node an attribute, which it may have already, and return the value."""
        value = self.build(description)
        node.attribute_origins[name] = self.origin
        if (existing := node.attributes.setdefault(name, value)) is not value:
            unify(existing, value)
        return value.dereference()


def reachable_nodes(roots: Sequence[FrameNode]) -> list[FrameNode]:
    """Return some nodes and all that their attributes lead to, in breadth-first order."""
    nodes = list(dict.fromkeys(map(FrameNode.dereference, roots)))
    seen = set(nodes)
    for node in nodes:
        for value in map(FrameNode.dereference, node.attributes.values()):
            if value not in seen:
                seen.add(value)
                nodes.append(value)
    return nodes
