"""Matches the left and right contexts of SCSL rules, in the parser's second pass over a sentence.

A chart (SCSL's word for a rule) may have *contexts*: sequences of elements, each a tree pattern or
a quoted word, that must come before or after the words it covers. A negated element must not be
there. The parser's first pass ignores contexts, and the constituents that it finds are called the
*skeleton* of the sentence.

The skeleton's constituents are the arcs of a graph over the word boundaries (the C-graph of Zajac
1986). A context matches a path in that graph, which leads away from the words that the chart
covers: rightwards from their end, or leftwards from their start. Of each match only its
*projection* is kept, which is the part of the matched nodes that the chart's constraints read.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart, ForestElement
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.packed_forest import Constituent, Packer
from grammar_ls.formalisms.scsl.runtime.patterns import (
    EMPTY_PROJECTION,
    Projection,
    follow_positions,
)
from grammar_ls.formalisms.scsl.runtime.solver import Solution, SolverResult, all_hold
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree
from grammar_ls.text.spans import Span

_LEFT, _RIGHT = -1, 1


class _ContextMatch(NamedTuple):
    """The result of matching a context, or a prefix of one, along some path."""

    projection: Projection
    negated_matches: frozenset[tuple[ForestElement, Projection]]
    """The matches of the negated elements along the path.

    Each of them violates the context, unless one of its element's `negated_constraints` is false.
    """


class _State(NamedTuple):
    """A state of the search for the paths that a context matches."""

    last_position: int
    """The position of the context's element that was matched last, or -1."""
    boundary: int
    match: _ContextMatch


class ContextMatcher:
    """A matcher of contexts against the graph of one sentence's skeleton."""

    def __init__(
        self,
        index: GrammarIndex,
        words: Sequence[InputWord],
        skeleton: Sequence[Constituent],
        packer: Packer,
        deadline: Deadline,
    ) -> None:
        self._index = index
        self._words = words
        self._packer = packer
        self._deadline = deadline
        self._cache: dict[tuple[Chart, int, int], list[_ContextMatch]] = {}

        arcs = [(constituent.start, constituent.end, constituent.tree) for constituent in skeleton]
        # A word without an entry of its own becomes a leaf, or no path could get past it.
        with_entry = {
            constituent.start
            for constituent in skeleton
            if constituent.end - constituent.start == 1 and not constituent.chart
        }
        for start, word in enumerate(words):
            if start not in with_entry:
                forms = (form for form in word.lookup_forms if form in index.vocabulary)
                leaf = DecoratedTree(values.node_with_label(next(forms, word.text)))
                arcs.append((start, start + 1, leaf))
        self._arcs: dict[tuple[int, int], list[tuple[int, DecoratedTree]]] = defaultdict(list)
        """The other end and the tree of each arc, by a boundary and the direction from it."""
        for start, end, tree in dict.fromkeys(arcs):
            self._arcs[start, _RIGHT].append((end, tree))
            self._arcs[end, _LEFT].append((start, tree))

    def solve(self, chart: Chart, projection: Projection, start: int, end: int) -> SolverResult:
        """Solve a chart's constraints once for each pair of matches of its two contexts.

        `projection` is that of the chart's own patterns, which matched the words from `start` to
        `end`. A solution is dropped if it lets a negated element match.
        """
        left_matches = self._match_context(chart, start, _LEFT)
        right_matches = self._match_context(chart, end, _RIGHT)
        failed_span = _span_of(chart.right_context if left_matches else chart.left_context)
        solutions: list[Solution] = []
        for left, right in product(left_matches, right_matches):
            combined = projection | left.projection | right.projection
            result = self._index.prepared[chart].solve(combined, self._deadline, with_context=True)
            failed_span = result.failed_span or failed_span
            for solution in result.solutions:
                violated = (
                    element
                    for element, matched in left.negated_matches | right.negated_matches
                    if all_hold(chart, element.negated_constraints, combined | matched, solution)
                )
                if element := next(violated, None):
                    failed_span = element.span
                elif solution not in solutions:
                    solutions.append(solution)
        return SolverResult(solutions, None if solutions else failed_span)

    def _match_context(self, chart: Chart, boundary: int, direction: int) -> list[_ContextMatch]:
        """Return the distinct matches of a chart's context on one side of a boundary."""
        key = (chart, boundary, direction)
        if key not in self._cache:
            elements = chart.right_context if direction == _RIGHT else chart.left_context[::-1]
            initial = _State(-1, boundary, _ContextMatch(EMPTY_PROJECTION, frozenset()))
            states = reachable([initial], partial(self._successors, chart, elements, direction))
            matches = (
                state.match
                for state in states
                if len(elements) in follow_positions(elements, state.last_position)
            )
            self._cache[key] = list(dict.fromkeys(matches))
        return self._cache[key]

    def _successors(
        self, chart: Chart, elements: Sequence[ForestElement], direction: int, state: _State
    ) -> Iterator[_State]:
        """Yield the states after matching one more element. A negated one consumes no words."""
        self._deadline.check()
        projection, negated_matches = state.match
        for position in follow_positions(elements, state.last_position):
            if position == len(elements):
                continue
            element = elements[position]
            steps = self._match_element(chart, element, state.boundary, direction)
            if element.is_negated:
                matches = {(element, matched) for _, matched in steps}
                yield _State(
                    position, state.boundary, _ContextMatch(projection, negated_matches | matches)
                )
            else:
                for boundary, matched in steps:
                    yield _State(
                        position, boundary, _ContextMatch(projection | matched, negated_matches)
                    )

    def _match_element(
        self, chart: Chart, element: ForestElement, boundary: int, direction: int
    ) -> Iterator[tuple[int, Projection]]:
        """Yield the far end and the projection of each match of an element from a boundary."""
        if isinstance(element.body, str):
            index = min(boundary, boundary + direction)
            if 0 <= index < len(self._words) and element.body in self._words[index].lookup_forms:
                yield boundary + direction, EMPTY_PROJECTION
            return
        for far_end, tree in self._arcs.get((boundary, direction), ()):
            for match in self._packer.match(chart, element, tree):
                yield far_end, match.projection


def _span_of(context: Sequence[ForestElement]) -> Span | None:
    return Span(context[0].span.start, context[-1].span.end) if context else None
