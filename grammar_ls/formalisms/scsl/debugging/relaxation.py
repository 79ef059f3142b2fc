"""Finds the constraints that block a sentence, by parsing it again with constraint relaxation.

A *chart* here is SCSL's word for a rule. Three things can stop one whose patterns have the right
shape: a *condition* (a test on one matched node), one of its other constraints, or a *context* (a
pattern for what surrounds its words).

Each derivation may violate one constraint, one context, or one condition on the root of a pattern.
An edge or a constituent that contains such a violation is called *relaxed*, and any other is
*strict*. If a relaxed constituent covers the whole sentence, its violation is a likely reason why
the sentence was rejected.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct, ForestElement, TreePattern
from grammar_ls.formalisms.scsl.model.values import EMPTY, Node
from grammar_ls.formalisms.scsl.runtime.packed_forest import (
    ActiveEdge,
    Backpointer,
    Constituent,
    ElementMatch,
    ForestVertex,
    child_vertices,
)
from grammar_ls.formalisms.scsl.runtime.parser import ParserPass
from grammar_ls.formalisms.scsl.runtime.patterns import Projection, first_failed_condition
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.text.spans import Span

_RELAXED_FLAG = ("relaxed", EMPTY)
"""A pseudo-binding that flags an active edge as relaxed.

It is added to the edge's projection, the part of its bindings by which the parser decides whether
to merge two edges. A relaxed edge is therefore never merged with a strict one.
"""
_RELAXED: Projection = frozenset({_RELAXED_FLAG})


class Violation(NamedTuple):
    """A constraint or a context of a chart that does not hold for some match."""

    chart: Chart
    span: Span
    """The span of the constraint or the context."""
    backpointers: Sequence[Backpointer]
    """The steps of the match that lead to the constituents which the violation concerns."""
    is_condition: bool
    """Whether it is a pattern's condition on one node, and not a constraint for the solver."""


class RelaxedPass(ParserPass):
    """A pass of the parser in which each derivation may contain one violation.

    Its constituents keep as many levels of their trees as those of the strict pass. A pattern that
    needs to look deeper fails to match.
    """

    def __init__(self, strict: ParserPass) -> None:
        self._relaxed: set[Constituent] = set()
        self._violated_spans: dict[ActiveEdge | Backpointer, Span] = {}
        """The constraint that a complete edge violates, or the condition that a step violates."""
        self._near_misses_by_root: dict[Node, list[tuple[ForestPosition, Conjunct]]] = {}
        super().__init__(
            strict.input, strict.packer, strict.deadline, strict.guide, strict.contexts
        )

    def find_violations(self, start_chart: str | None) -> list[Violation]:
        """Return the violations that alone keep the sentence from having a tree.

        If there are none, return those in the longest phrases that relaxation made possible.
        Failing that, return any that stopped a chart.
        """
        roots = [root for root in self.roots(start_chart) if root in self._relaxed]
        vertices: list[ForestVertex] = reachable(
            roots or self._longest_new_phrases(), self._relaxed_children
        )
        violations: list[Violation] = []
        for edge in vertices:
            if not isinstance(edge, ActiveEdge):
                continue
            if span := self._violated_spans.get(edge):
                violations.append(
                    Violation(edge.chart, span, edge.first_path(), is_condition=False)
                )
            for backpointer in edge.backpointers:
                if span := self._violated_spans.get(backpointer):
                    violations.append(Violation(edge.chart, span, [backpointer], is_condition=True))
        return violations or self._blocking_conditions() or self._all_violated_constraints()

    def _longest_new_phrases(self) -> list[Constituent]:
        """Return the longest constituents over words that no strict constituent spans exactly."""
        strict_spans = {
            (phrase.start, phrase.end)
            for phrase in self.constituents
            if phrase not in self._relaxed
        }
        new = [
            phrase for phrase in self.constituents if (phrase.start, phrase.end) not in strict_spans
        ]
        longest = max((phrase.end - phrase.start for phrase in new), default=0)
        return [phrase for phrase in new if phrase.end - phrase.start == longest]

    def _blocking_conditions(self) -> list[Violation]:
        """Return the violated conditions of patterns that were not matched first, latest first."""
        return [
            Violation(step.previous.chart, span, [step], is_condition=True)
            for step, span in reversed(self._violated_spans.items())
            if isinstance(step, Backpointer) and step.previous
        ]

    def _all_violated_constraints(self) -> list[Violation]:
        return [
            Violation(edge.chart, span, edge.first_path(), is_condition=False)
            for edge, span in self._violated_spans.items()
            if isinstance(edge, ActiveEdge)
        ]

    def _relaxed_children(self, vertex: ForestVertex) -> Iterator[ForestVertex]:
        """Yield the children of a relaxed vertex in which its violation may lie."""
        for child in child_vertices(vertex):
            if isinstance(child, ActiveEdge):
                is_relaxed = _RELAXED_FLAG in child.projection
            else:
                is_relaxed = child in self._relaxed
            # A constituent's edge lacks the flag if the violation arose in solving its constraints,
            # so all the edges of a constituent are followed.
            if is_relaxed or isinstance(vertex, Constituent):
                yield child

    # The steps of the parser

    def _add_constituent(self, constituent: Constituent) -> None:
        """Add a constituent. A strict one also matches patterns that it fails by one condition."""
        if constituent in self._relaxed:
            self.deadline.check()
            self.constituents.append(constituent)
            for position in self._candidate_positions(constituent):
                self._extend_as_relaxed(position, constituent, None)
        else:
            super()._add_constituent(constituent)
            for position, condition in self._near_misses(constituent):
                self._extend_as_relaxed(position, constituent, condition)

    def _near_misses(self, constituent: Constituent) -> list[tuple[ForestPosition, Conjunct]]:
        """Return each position where a constituent fails exactly one condition, and that one.

        With a guide, these are only the positions at which the guide wants the constituent.
        """
        root = constituent.tree.node
        if self.guide:
            return self._find_near_misses(self._candidate_positions(constituent), root)
        if root not in self._near_misses_by_root:
            self._near_misses_by_root[root] = self._find_near_misses(self.index.positions, root)
        return self._near_misses_by_root[root]

    def _find_near_misses(
        self, positions: Sequence[ForestPosition], root: Node
    ) -> list[tuple[ForestPosition, Conjunct]]:
        near_misses = []
        for position in positions:
            self.deadline.check()
            patterns = position.element.patterns
            conditions = patterns[0].conditions if patterns else ()
            failed = [test for test in conditions if first_failed_condition([test], root)]
            if len(failed) == 1:
                near_misses.append((position, failed[0]))
        return near_misses

    def _extend_as_relaxed(
        self, position: ForestPosition, constituent: Constituent, violated: Conjunct | None
    ) -> None:
        """Extend strict edges over a constituent, which makes them relaxed.

        Either the constituent is itself relaxed, or it fails the pattern's condition `violated`.
        """
        self.deadline.check()
        edges = self._extensible_edges(position, constituent.start, _RELAXED)
        if not edges:
            return
        element = _without_conditions(position.element) if violated else position.element
        for number, bindings, projection in self.packer.match(
            position.chart, element, constituent.tree
        ):
            match = ElementMatch(number, bindings, projection | _RELAXED)
            self._extend_edges(position, constituent, constituent.start, match)
            if violated:
                for _, previous in edges:
                    backpointer = Backpointer(previous, position.element, constituent, number)
                    self._violated_spans[backpointer] = violated.span

    def _extensible_edges(
        self, position: ForestPosition, boundary: int, projection: Projection
    ) -> list[tuple[int, ActiveEdge | None]]:
        """Return the edges that a match can extend without making a second violation."""
        edges = super()._extensible_edges(position, boundary, projection)
        if _RELAXED_FLAG not in projection:
            return edges
        return [
            (start, edge)
            for start, edge in edges
            if edge is None or _RELAXED_FLAG not in edge.projection
        ]

    def _apply_chart(self, start: int, edge: ActiveEdge) -> None:
        """Apply a chart. If a strict edge fails, try again without the constraint that failed."""
        chart, projection = edge.chart, edge.projection - _RELAXED
        result = self._solve(chart, projection, start)
        is_relaxed = _RELAXED_FLAG in edge.projection
        if result.failed_span and not is_relaxed:
            self._violated_spans[edge] = result.failed_span
            is_relaxed = True
            result = self.index.prepared[chart].solve(
                projection, self.deadline, relaxed=result.failed_span
            )
        for solution, _, packed_tree in self.packer.build_trees(edge, result.solutions):
            constituent, is_new = self._pack(start, edge, solution, packed_tree, tag=is_relaxed)
            if is_new:
                if is_relaxed:
                    self._relaxed.add(constituent)
                self._add_constituent(constituent)


@lru_cache(maxsize=4096)
def _without_conditions(element: ForestElement) -> ForestElement:
    """Return an element whose pattern has no conditions on its root."""
    if not isinstance(element.body, TreePattern):
        return element
    return replace(element, body=replace(element.body, conditions=()))
