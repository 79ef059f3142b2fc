"""Turns a composed meaning into attribute-value matrices and formulas, and those into one line.

A frame is written `#1[type&type; attribute: value]`. Types and attributes are sorted, nodes are
numbered as they are first met, and `#1` alone is a node that was met before, so a cycle ends. The
longest frame comes first. Relations follow, as `name(#1, #2)`, and then the literals of flat
semantics, as `?1:predicate(?2,?3)`, sorted by predicate.
"""

import re
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from grammar_ls.core.pictures import Matrix
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.semantics.composition import BoundLiteral, BoundRelation, Composition
from grammar_ls.formalisms.tag.semantics.unification import LABEL_MARK, FrameNode, reachable_nodes

MAX_FRAME_DEPTH = 150
"""Matrices are traversed recursively, so deeper ones are refused."""

_PLAIN_ATOM = re.compile(r'[^\s#?\[\]();,|"][^\[\]();,|"]*')


class Reading(NamedTuple):
    """The semantics of one parse, as users see it."""

    frames: Sequence[Matrix]
    formulas: Sequence[str]
    """The relations, and then the literals of flat semantics."""

    @property
    def text(self) -> str:
        """The whole semantics on one line."""
        return " ".join([*map(format_matrix, self.frames), *self.formulas])


def read_composition(composition: Composition) -> Reading:
    """Return the semantics that has been composed, in its canonical order."""
    numbering = _Numbering()
    frames = [numbering.frame(root) for root in _find_roots(composition.frames)]
    relations = sorted(composition.relations, key=numbering.relation_key)
    literals = sorted(composition.literals, key=_literal_key)
    formulas = [
        *dict.fromkeys(map(numbering.format_relation, relations)),
        *map(numbering.format_literal, literals),
    ]
    return Reading(frames, formulas)


def format_matrix(value: Matrix | str) -> str:
    """Return a frame or an atom in the one-line notation."""
    if isinstance(value, str):
        return value
    tag = f"#{value.tag}" if value.tag else ""
    if value.is_reference:
        return tag
    rows = (f"{name}: {format_matrix(nested)}" for name, nested in value.rows)
    return f"{tag}[{'; '.join(filter(None, ['&'.join(value.types), *rows]))}]"


def matrix_to_json(value: Matrix | str) -> object:
    """Return a frame as a JSON object, in which a node that was met before has only its `id`."""
    if isinstance(value, str):
        return value
    if value.is_reference:
        return {"id": int(value.tag)}
    attributes = {name: matrix_to_json(nested) for name, nested in value.rows}
    return {"id": int(value.tag), "types": list(value.types), "attributes": attributes}


def format_disjunction(atoms: frozenset[str]) -> str:
    """Return atoms as `a|b`, with quotes around those that could be taken for the notation."""
    escaped = (atom.replace('"', '\\"') for atom in sorted(atoms))
    return "|".join(atom if _PLAIN_ATOM.fullmatch(atom) else f'"{atom}"' for atom in escaped)


def _find_roots(frames: Sequence[FrameNode]) -> list[FrameNode]:
    """Return the frames that are not part of another one, the longest first."""
    roots: list[FrameNode] = []
    covered: set[FrameNode] = set()
    for node in map(FrameNode.dereference, frames):
        if node.is_frame and node not in covered:
            below = set(reachable_nodes([node]))
            roots = [root for root in roots if root not in below] + [node]
            covered |= below
    if len(roots) > 1:
        texts = {root: format_matrix(_Numbering().matrix(root)) for root in roots}
        roots.sort(key=lambda root: (-len(texts[root]), texts[root]))
    return roots


def _literal_key(literal: BoundLiteral) -> list[str]:
    """Return a literal's predicate. Literals with the same one stay in the derivation's order."""
    return sorted(literal.predicate.dereference().atoms)


def _is_constant(node: FrameNode) -> bool:
    """Return whether a node is an atom that is shown by its name, which a label is not."""
    return bool(node.atoms) and not any(LABEL_MARK in atom for atom in node.atoms)


class _Numbering:
    """Numbers the nodes of one reading as they are first met."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}

    def _number(self, node: FrameNode) -> int:
        return self._numbers.setdefault(node.atoms or node, len(self._numbers) + 1)

    def matrix(self, node: FrameNode, depth: int = 0) -> Matrix | str:
        """Return an atom, a reference to a node that was met before, or a whole frame."""
        node = node.dereference()
        if node.atoms:
            return format_disjunction(node.atoms) if _is_constant(node) else self._term(node)
        return self.frame(node, depth)

    def frame(self, node: FrameNode, depth: int = 0) -> Matrix:
        """Return the matrix of a node that is not atomic."""
        if depth > MAX_FRAME_DEPTH:
            raise LimitError(f"a frame nests more than {MAX_FRAME_DEPTH} deep")
        if node in self._numbers:
            return Matrix(str(self._number(node)), is_reference=True)
        tag = str(self._number(node))
        rows = [
            (name, self.matrix(node.attributes[name], depth + 1))
            for name in sorted(node.attributes)
        ]
        return Matrix(tag, sorted(node.types), rows)

    def relation_key(self, relation: BoundRelation) -> tuple[str, list[int]]:
        """Return the key that sorts relations by name, and then by the numbers of their nodes."""
        nodes = map(FrameNode.dereference, relation.arguments)
        return relation.name, [self._numbers.get(node, len(self._numbers) + 1) for node in nodes]

    def format_relation(self, relation: BoundRelation) -> str:
        arguments = (format_matrix(self.matrix(node)) for node in relation.arguments)
        return f"{relation.name}({', '.join(arguments)})"

    def format_literal(self, literal: BoundLiteral) -> str:
        label = f"{self._term(literal.label)}:" if literal.label else ""
        predicate = ("¬" if literal.is_negated else "") + self._term(literal.predicate)
        return f"{label}{predicate}({','.join(map(self._term, literal.arguments))})"

    def _term(self, node: FrameNode) -> str:
        """Return a part of a literal: a frame, an atom, or a variable."""
        node = node.dereference()
        if node.is_frame or _is_constant(node):
            return format_matrix(self.matrix(node))
        return f"?{self._number(node)}"
