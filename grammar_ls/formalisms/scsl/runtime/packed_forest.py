"""The packed forest of passive and active edges, which SCSL's parser and generator both build.

A *chart* here is SCSL's word for a rule, and not this table of edges. A *chart's forest* is that
rule's input side, a sequence of elements that are tree patterns or quoted words. Matching an
element gives *bindings* for its variables, whose *projection* is the part that constraints read.

A pattern can look to any depth into a tree, so trees cannot simply be packed by their root, as in a
context-free parser. Instead a constituent stands for all the trees that are equal down to some
depth. Its *packed tree* has a placeholder for the subtrees below that depth, which are *hidden*.

That depth is found for each chart by iterative refinement. At first everything below the root is
hidden. Whenever a pattern needs to look at hidden subtrees, the whole parse is repeated, and the
chart that hid them shows one more level of its trees. Trees are thus distinguished only as far as
this grammar, on this input, can distinguish them.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple, TypeVar

from grammar_ls.formalisms.scsl.model.charts import Chart, ForestElement
from grammar_ls.formalisms.scsl.runtime.patterns import (
    EMPTY_PROJECTION,
    Bindings,
    OnHidden,
    Projection,
    looks_below_root,
    match_pattern,
    project_bindings,
)
from grammar_ls.formalisms.scsl.runtime.solver import Solution
from grammar_ls.formalisms.scsl.runtime.tree_builder import build_tree
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree

T = TypeVar("T")

UnaryChain = frozenset[Chart]
"""The charts that have been applied one on top of another over the same words.

No chart may occur twice in a chain. That makes parsing terminate, and the packed forest acyclic.
"""

EMPTY_CHAIN: UnaryChain = frozenset()


class ElementMatch(NamedTuple):
    """One match of an element of a chart's forest against a constituent."""

    number: int
    """Its index among the matches of that element against that constituent."""
    bindings: Bindings
    projection: Projection


WORD_MATCH = ElementMatch(0, (), EMPTY_PROJECTION)
"""The match of a quoted word, which binds nothing."""


@dataclass(eq=False, slots=True)
class Constituent:
    """A passive edge, which packs the trees over some words that differ only in hidden parts."""

    tree: DecoratedTree
    """The packed tree."""
    chart: Chart | None
    """The chart that built it, or `None` for an entry of the lexicon."""
    chain: UnaryChain
    start: int
    end: int
    origins: list[tuple["ActiveEdge", Solution]] = field(default_factory=list)
    """Each complete match of the chart's forest that built it, with the solution that was used."""


class Backpointer(NamedTuple):
    """One way to reach an active edge: from the previous edge, by matching one element."""

    previous: "ActiveEdge | None"
    """`None` if this is the first element that was matched."""
    element: ForestElement
    constituent: Constituent | None
    """The constituent that the element matched, or `None` for a quoted word."""
    match_number: int
    """The `number` of the `ElementMatch`."""


@dataclass(eq=False, slots=True)
class ActiveEdge:
    """A dotted rule, which packs the equivalent matches of a prefix of a chart's forest.

    Matches are equivalent if they have the same projection and unary chain, and if the chart's
    packed tree cannot show a difference in what it copies from them.
    """

    chart: Chart
    bindings: Bindings
    """The bindings of the first of those matches, which represents them all."""
    projection: Projection
    chain: UnaryChain
    """The unary chain of the matched constituent, as long as nothing else has been matched."""
    backpointers: list[Backpointer] = field(default_factory=list)

    def first_path(self) -> list[Backpointer]:
        """Return the backpointers of the match that `bindings` came from, from left to right."""
        path = [self.backpointers[0]]
        while previous := path[-1].previous:
            path.append(previous.backpointers[0])
        return path[::-1]


ForestVertex = Constituent | ActiveEdge


def child_vertices(vertex: ForestVertex) -> Iterator[ForestVertex]:
    """Yield the constituents and active edges from which a vertex was directly built."""
    if isinstance(vertex, Constituent):
        return (edge for edge, _ in vertex.origins)
    return (
        child
        for backpointer in vertex.backpointers
        for child in (backpointer.previous, backpointer.constituent)
        if child
    )


class Packer:
    """The depth to which each chart's trees are visible, with the operations that use it."""

    def __init__(self) -> None:
        self._visible_depths: Counter[Chart] = Counter()
        self._too_shallow: set[Chart] = set()
        """The charts that hid something which a pattern needed during the current attempt."""
        self._match_cache: dict[tuple[ForestElement, DecoratedTree], Sequence[ElementMatch]] = {}

    def refine_until_stable(self, work: Callable[[], T]) -> T:
        """Repeat some work until no pattern needs anything hidden, and return its last result."""
        while True:
            result = work()
            if not self._too_shallow:
                return result
            self._visible_depths.update(self._too_shallow)
            self._too_shallow.clear()
            self._match_cache.clear()

    def shows_children(self, chart: Chart) -> bool:
        """Return whether the packed trees of a chart have more than their root."""
        return chart in self._visible_depths

    def match(
        self, chart: Chart, element: ForestElement, tree: DecoratedTree
    ) -> Sequence[ElementMatch]:
        """Return the matches of an element against a packed tree.

        If the element needs subtrees that are hidden, the matches may be incomplete. The chart that
        hid them is then recorded, so that `refine_until_stable` repeats the work.
        """
        matches = self._match_cache.get((element, tree))
        if matches is None:
            if looks_below_root(element):
                matches = _match_element(chart, element, tree, self._too_shallow.add)
            else:
                matches = _match_shallow_element(chart, element, tree)
            self._match_cache[element, tree] = matches
        return matches

    def advance(
        self,
        edges: dict[Hashable, ActiveEdge],
        position: Hashable,
        chart: Chart,
        backpointer: Backpointer,
        match: ElementMatch,
        distinguish_copies: bool = False,
    ) -> tuple[ActiveEdge, bool]:
        """Move the dot over one element, and return the resulting edge and whether it is new.

        The edge is looked up in `edges` or added there, and gets the backpointer. `position`
        identifies the position of its dot. Matches that copy different nodes or subtrees into the
        chart's result get different edges if that chart's trees are visible below their root, or if
        `distinguish_copies` is set.
        """
        previous = backpointer.previous
        if previous:
            projection = previous.projection | match.projection
            bindings = previous.bindings + match.bindings
            chain = EMPTY_CHAIN
        else:
            projection, bindings = match.projection, match.bindings
            chain = backpointer.constituent.chain if backpointer.constituent else EMPTY_CHAIN
        are_copies_visible = distinguish_copies or chart in self._visible_depths
        copies = _copied_bindings(bindings, chart) if are_copies_visible else ()
        key = (position, projection, chain, copies)
        edge = edges.get(key)
        is_new = edge is None
        if edge is None:
            edge = edges[key] = ActiveEdge(chart, bindings, projection, chain)
        edge.backpointers.append(backpointer)
        return edge, is_new

    def build_trees(
        self, edge: ActiveEdge, solutions: Sequence[Solution]
    ) -> Iterator[tuple[Solution, DecoratedTree, DecoratedTree]]:
        """Yield each solution that gives a complete edge a tree, that tree, and its packed form."""
        chart = edge.chart
        for solution in solutions:
            if tree := build_tree(chart, edge.bindings, solution):
                yield solution, tree, tree.packed(self._visible_depths[chart], chart)


def _match_element(
    chart: Chart, element: ForestElement, tree: DecoratedTree, on_hidden: OnHidden
) -> Sequence[ElementMatch]:
    body = element.body
    results = () if isinstance(body, str) else match_pattern(body, tree, on_hidden)
    return [
        ElementMatch(number, bindings, project_bindings(bindings, chart))
        for number, bindings in enumerate(results)
    ]


@lru_cache(maxsize=8192)
def _match_shallow_element(
    chart: Chart, element: ForestElement, tree: DecoratedTree
) -> Sequence[ElementMatch]:
    """Match an element that never needs hidden subtrees. The result serves every sentence."""
    return _match_element(chart, element, tree, on_hidden=lambda _: None)


def _copied_bindings(bindings: Bindings, chart: Chart) -> Bindings:
    """Return the part of some bindings that a chart copies into its tree."""
    copied: list[tuple[str, object]] = []
    for name, bound in bindings:
        if name[-1] == "*":  # One repetition of a quantified pattern, with its own bindings.
            if member := _copied_bindings(bound, chart):
                copied.append((name, member))
        elif name in chart.copied_designators:
            # The variable `.n` copies one node, while `@n` and `$n` copy whole trees.
            copied.append((name, bound.node if name[0] == "." else bound))
    return tuple(copied)
