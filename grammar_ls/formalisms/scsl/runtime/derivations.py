"""Unpacks the distinct trees of the SCSL parser's packed forest, lazily and one at a time.

The packed forest is an unweighted hypergraph whose vertices are constituents and active edges, and
its derivations are enumerated by the lazy k-best algorithm of `hypergraph.kbest`. It is acyclic,
since no chart (SCSL's word for a rule) applies twice in a chain of unary steps over the same words.

A constituent stores only the top levels of its trees, and *hides* the rest. Each full tree is
therefore rebuilt by applying the chart again: the elements of its input side (which SCSL calls its
*forest*) are matched against the unpacked trees, and its output side (its *tree part*) is built
from the resulting bindings of its variables.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from grammar_ls.cancellation import checkpoint
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.runtime.packed_forest import (
    ActiveEdge,
    Backpointer,
    Constituent,
    ForestVertex,
)
from grammar_ls.formalisms.scsl.runtime.patterns import Bindings, match_pattern
from grammar_ls.formalisms.scsl.runtime.tree_builder import build_tree
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree
from grammar_ls.hypergraph.counting import DerivationCounter
from grammar_ls.hypergraph.graph import Hyperedge
from grammar_ls.hypergraph.kbest import KBest


class TreeDerivation(NamedTuple):
    """One tree of a constituent, with the derivations of the constituents that it is built of."""

    tree: DecoratedTree
    constituent: Constituent
    children: tuple["TreeDerivation", ...] = ()

    def postorder(self) -> list["TreeDerivation"]:
        """Return this derivation and all those below it, each after its children."""
        order, stack = [], [self]
        while stack:
            order.append(stack.pop())
            stack += order[-1].children
        return order[::-1]


class _Prefix(NamedTuple):
    """One derivation of an active edge: a match of the first elements of a chart's forest."""

    bindings: Bindings
    """The bindings of only those elements from which the tree part copies something."""
    children: tuple[TreeDerivation, ...]


class _Extension(NamedTuple):
    """The label of a hyperedge that extends a prefix by one element."""

    backpointer: Backpointer
    copies_anything: bool
    """Whether the chart's tree takes anything from what the element matches."""
    copies_subtree: bool
    """Whether the chart's tree takes a whole subtree of it, through a variable `@n` or `$n`."""


_EMPTY_PREFIX = _Prefix((), ())

_ForestHyperedge = Hyperedge[ForestVertex | None, Any]
"""A hyperedge of the packed forest.

Its label is a `Solution` if its head is a constituent that a chart built, an `_Extension` if its
head is an active edge, and otherwise `None`. The vertex `None` is an artificial root above all the
constituents whose trees are wanted.
"""


def unpack(
    roots: Sequence[Constituent],
    deadline: Deadline,
    keep: Callable[[DecoratedTree], bool] | None = None,
) -> Iterator[TreeDerivation]:
    """Yield one derivation for each distinct tree of some constituents.

    A tree that `keep` rejects is neither yielded nor built upon.
    """
    derivations: KBest[ForestVertex | None, Any, Any] = KBest(
        partial(_incoming, roots),
        partial(_build, keep),
        deadline.check,
        key=_distinguishing_key,
        is_fixed=_is_first_tree_enough,
    )
    return derivations.consume(None)


def count_derivations(roots: Sequence[Constituent], cap: int) -> int:
    """Return the number of derivations of some constituents, or `cap` if there are more."""
    return DerivationCounter(partial(_incoming, roots), checkpoint, cap).count(None)


def _incoming(
    roots: Sequence[Constituent], vertex: ForestVertex | None
) -> Iterator[_ForestHyperedge]:
    """Yield the hyperedges whose head is a vertex."""
    if isinstance(vertex, Constituent):
        if vertex.chart is None:
            yield Hyperedge(vertex, (), None)
        for edge, solution in vertex.origins:
            yield Hyperedge(vertex, (edge,), solution)
    elif vertex:
        copied = vertex.chart.copied_designators
        for backpointer in vertex.backpointers:
            previous, element, constituent, _ = backpointer
            copies = [
                pattern.matches_any_subtree
                for pattern in element.patterns
                if pattern.designator in copied
            ]
            tails: tuple[ForestVertex, ...] = tuple(filter(None, (previous, constituent)))
            yield Hyperedge(vertex, tails, _Extension(backpointer, bool(copies), any(copies)))
    else:
        for root in roots:
            yield Hyperedge(None, (root,), None)


def _build(
    keep: Callable[[DecoratedTree], bool] | None,
    hyperedge: _ForestHyperedge,
    children: Sequence[Any],
) -> TreeDerivation | _Prefix | None:
    """Return the derivation of a hyperedge's head from those of its tails; `None` rejects it."""
    head = hyperedge.head
    if isinstance(head, ActiveEdge):
        return _extend_prefix(hyperedge.label, children)
    if head is None:
        root: TreeDerivation = children[0]
        return root
    word_mask = (1 << head.end) - (1 << head.start)
    if head.chart is None:
        return TreeDerivation(DecoratedTree(head.tree.node, (), word_mask), head)
    prefix: _Prefix = children[0]
    tree = build_tree(head.chart, prefix.bindings, hyperedge.label, word_mask)
    if tree is None or (keep and not keep(tree)):
        return None
    return TreeDerivation(tree, head, prefix.children)


def _extend_prefix(extension: _Extension, children: Sequence[Any]) -> _Prefix:
    """Return the derivation of an active edge after it has matched one more element.

    `children` holds the derivations of the previous edge and of the matched constituent, as far as
    the backpointer has those.
    """
    backpointer, copies_anything, _ = extension
    prefix: _Prefix = children[0] if backpointer.previous else _EMPTY_PREFIX
    if backpointer.constituent is None:
        return prefix
    child: TreeDerivation = children[-1]
    bindings = prefix.bindings
    if copies_anything:
        matches = match_pattern(backpointer.element.patterns[0], child.tree)
        bindings += matches[backpointer.match_number]
    return _Prefix(bindings, (*prefix.children, child))


def _distinguishing_key(derivation: TreeDerivation | _Prefix) -> Hashable:
    """Return the key by which two derivations of one vertex count as duplicates."""
    return derivation.tree if isinstance(derivation, TreeDerivation) else derivation.bindings


def _is_first_tree_enough(hyperedge: _ForestHyperedge, position: int) -> bool:
    """Return whether a tail is a constituent all of whose trees give the head the same result.

    The trees of a constituent differ only in their hidden subtrees. These reach the result only if
    the chart copies whole subtrees, through a variable `@n` or `$n`.
    """
    return (
        isinstance(hyperedge.head, ActiveEdge)
        and hyperedge.tails[position] is hyperedge.label.backpointer.constituent
        and not hyperedge.label.copies_subtree
    )
