"""The elementary trees of a TAG, and the multi-component sets that they form.

The spans in a tree are relative to the start of the XML element that it was read from, so a tree
need not be read again when an edit moves it. The tree's `ElementarySet` holds the element's current
offset.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Atoms, Description
from grammar_ls.formalisms.tag.model.meanings import Meaning
from grammar_ls.interning import intern_value
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import EMPTY_SPAN, Location, Span


class NodeType(StrEnum):
    """The type of a node. The values are those of the attribute `type` in the `<tag>` markup."""

    INNER = ""
    SUBSTITUTE = "substitute"
    FOOT = "foot"
    ANCHOR = "anchor"
    COANCHOR = "coanchor"
    """A leaf for a further word of the lexical entry. Without one, the node takes substitution."""
    LEX = "lex"
    """A terminal: a word that is written in the tree itself, or the empty word."""


class AdjunctionConstraint(StrEnum):
    """Whether a tree may, must not (NA) or must (OA) adjoin at a node."""

    OPTIONAL = "optional"
    NONE = "none"
    OBLIGATORY = "obligatory"


_TYPES_WITHOUT_ADJUNCTION = (NodeType.SUBSTITUTE, NodeType.FOOT, NodeType.LEX)

AdjunctionSite = tuple[Atoms, tuple[str, ...]]
"""A node's category and selective adjunction constraint, which decide what can adjoin there."""


class ElementaryNode(NamedTuple):
    """A node of an elementary tree, with its top and bottom features and its children."""

    type: NodeType
    label: Description
    """The category. For a `lex` node it is the word, and unconstrained for the empty word."""
    top: Description = UNCONSTRAINED
    bottom: Description = UNCONSTRAINED
    children: tuple["ElementaryNode", ...] = ()
    id: str = ""
    """The name by which lexical entries address the node."""
    adjoin: AdjunctionConstraint = AdjunctionConstraint.OPTIONAL
    select: tuple[str, ...] = ()
    """Selective adjunction (SA): if not empty, the only trees and families that may adjoin."""
    span: Span = EMPTY_SPAN
    """The span of the node's start tag."""

    @property
    def allows_adjunction(self) -> bool:
        return (
            self.adjoin is not AdjunctionConstraint.NONE
            and self.type not in _TYPES_WITHOUT_ADJUNCTION
        )

    @property
    def requires_adjunction(self) -> bool:
        """Whether a tree must adjoin here. OA is ignored on a node that allows no adjunction."""
        return self.adjoin is AdjunctionConstraint.OBLIGATORY and self.allows_adjunction

    @property
    def adjunction_site(self) -> AdjunctionSite:
        return self.label.atoms, self.select


@dataclass(frozen=True, eq=False)
class ElementaryTree:
    """An elementary tree: an auxiliary tree if it has a foot, and an initial tree otherwise."""

    name: str
    root: ElementaryNode
    interface: Description = UNCONSTRAINED
    """Features of the tree as a whole, with which the filter of a lexical entry must unify."""
    meaning: Meaning | None = None
    """The frames and literals that the tree contributes. They share its links."""

    @property
    def category(self) -> Atoms:
        """The category of the root."""
        return self.root.label.atoms

    @lazy
    def nodes(self) -> list[ElementaryNode]:
        """The nodes in postorder, so the root is last. An index in this list identifies a node."""
        return [node for _, node in _postorder(self.root, ())]

    @lazy
    def paths(self) -> list[tuple[int, ...]]:
        """For each node, the numbers of the children, counted from 1, that lead to it."""
        return [path for path, _ in _postorder(self.root, ())]

    @lazy
    def addresses(self) -> list[str]:
        """The Gorn address of each node: 0 is the root, 2.1 the first child of its second child."""
        return [".".join(map(str, path)) or "0" for path in self.paths]

    @lazy
    def child_indices(self) -> list[list[int]]:
        """For each node, the indices of its children."""
        children: list[list[int]] = []
        stack: list[int] = []  # The nodes whose parent has not been visited yet.
        for index, node in enumerate(self.nodes):
            first = len(stack) - len(node.children)
            children.append(stack[first:])
            stack[first:] = [index]
        return children

    @lazy
    def adjunction_sites(self) -> tuple[AdjunctionSite, ...]:
        """The distinct `AdjunctionSite`s of the nodes that allow adjunction."""
        sites = {node.adjunction_site: None for node in self.nodes if node.allows_adjunction}
        return intern_value(tuple(sites))

    @lazy
    def anchors(self) -> tuple[ElementaryNode, ...]:
        """The anchor nodes, from left to right."""
        return tuple(node for node in self.nodes if node.type is NodeType.ANCHOR)

    @lazy
    def terminal_words(self) -> frozenset[str]:
        """The words that are written in the tree itself, in its `lex` nodes."""
        terminals = (node for node in self.nodes if node.type is NodeType.LEX)
        forms = (form for node in terminals for form in node.label.atoms)
        return frozenset(word for form in forms for word in form.split())

    @lazy
    def content(self) -> Hashable:
        """All of the tree except its spans, which is equal for trees that differ only in layout."""
        without_spans = replace(self, root=_remove_spans(self.root))
        return tuple(getattr(without_spans, field.name) for field in fields(self))

    @lazy
    def foot_index(self) -> int | None:
        """The index of the foot node, or `None` in an initial tree."""
        feet = (index for index, node in enumerate(self.nodes) if node.type is NodeType.FOOT)
        return next(feet, None)


def _remove_spans(node: ElementaryNode) -> ElementaryNode:
    return node._replace(span=EMPTY_SPAN, children=tuple(map(_remove_spans, node.children)))


def _postorder(
    node: ElementaryNode, path: tuple[int, ...]
) -> Iterator[tuple[tuple[int, ...], ElementaryNode]]:
    """Yield the Gorn address, as a tuple, and the node, for each node of a subtree in postorder."""
    for number, child in enumerate(node.children, 1):
        yield from _postorder(child, (*path, number))
    yield path, node


@dataclass(frozen=True, eq=False)
class ElementarySet:
    """The elementary trees that one step of a derivation adds.

    Most sets have a single tree. A set of several is a tree-local multi-component set: its trees
    share their coreference variables, and must all attach to the same elementary tree.
    """

    name: str
    """The name that the grammar gives, or a generated one if it gives none."""
    family: str
    """The name of the tree family that the set belongs to, or the empty string."""
    location: Location
    """The location of the name."""
    extent: Span
    """The span of the whole definition."""
    trees: tuple[ElementaryTree, ...]
    offsets: tuple[int, ...]
    """For each tree, the offset in the file to which its spans are relative."""

    @lazy
    def anchors(self) -> list[ElementaryNode]:
        """The anchor nodes of all the trees, in order."""
        return [node for tree in self.trees for node in tree.anchors]

    def locate(self, tree: ElementaryTree, node: ElementaryNode) -> Location:
        """Return the location of the start tag of a node in one of the trees."""
        offset = self.offsets[self.trees.index(tree)]
        return Location(self.location.path, node.span.shifted(offset))
