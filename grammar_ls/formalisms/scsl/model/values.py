"""Hierarchical values, and the levelled operations on them.

A value is an unordered forest. It is kept as the set of the branches that lead to each of its
nodes: `a(b, c)` is `{(a,), (a, b), (a, c)}`. A tree's node is a value too, in which the first step
of a branch is a decoration's name or `LABEL`.
"""

from collections.abc import Iterable
from functools import lru_cache

Atom = str | int
Branch = tuple[Atom, ...]
Value = frozenset[Branch]
Node = Value

Fields = frozenset[Branch]
"""Parts of a node that can change apart: its label, and the top attributes of its decoration."""

EMPTY: Value = frozenset()
LABEL: Branch = ("",)


def single(atom: Atom) -> Value:
    return frozenset({(atom,)})


def only(value: Value) -> Atom | None:
    """The string or the number that a value is."""
    return next(iter(value))[0] if len(value) == 1 else None


def beneath(branch: Branch, value: Iterable[Branch]) -> Value:
    return frozenset(branch + each for each in value)


@lru_cache(maxsize=1 << 15)
def read(node: Node, attribute: Branch) -> Value:
    """The forest under an attribute."""
    depth = len(attribute)
    return frozenset(each[depth:] for each in node if each[:depth] == attribute and each[depth:])


@lru_cache(maxsize=1 << 15)
def project(node: Node, fields: Fields) -> Node:
    return frozenset(each for each in node if each[:1] in fields or each[:2] in fields)


def label_of(node: Node) -> str:
    return str(only(read(node, LABEL)) or "")


def labelled(label: str) -> Node:
    return beneath(LABEL, single(label))


def as_label(text: str) -> str:
    """Brackets could not spell a label with a space in it."""
    return "_".join(text.split())


def cut(value: Value, level: int) -> Value:
    return frozenset(branch for branch in value if len(branch) <= level)


def trees(value: Value) -> list[Value]:
    """The members of a set, each as a value."""
    roots = sorted({branch[0] for branch in value}, key=str)
    return [frozenset(branch for branch in value if branch[0] == root) for root in roots]


def union(left: Value, right: Value, level: int) -> Value:
    """Below the level, the left operand speaks for the nodes that both have."""
    return left | {branch for branch in right if branch[:level] not in left}


def intersection(left: Value, right: Value, level: int) -> Value:
    return frozenset(branch for branch in left if branch[:level] in right)


def difference(left: Value, right: Value, level: int) -> Value:
    """A node that both have stays only if something of the left operand's stays under it."""
    kept = [branch for branch in left if branch[:level] not in right]
    return frozenset(branch[: depth + 1] for branch in kept for depth in range(len(branch)))
