"""What the parser derives from one chart, which is SCSL's word for a rule.

A chart's *forest* is its input side: a sequence of elements, each a tree pattern or a quoted word.
A prepared chart is cached with the chart's text, so it survives the edits of all other charts,
together with the solutions of its constraints that earlier sentences needed.
"""

from collections.abc import Sequence
from itertools import count, repeat
from sys import intern

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.model.charts import Chart, FixedValues, ForestElement
from grammar_ls.formalisms.scsl.model.values import Branch, Value
from grammar_ls.formalisms.scsl.runtime.backbone.rules import (
    BackboneRule,
    CategoryTest,
    element_symbol,
    reduce_chart,
)
from grammar_ls.formalisms.scsl.runtime.packed_forest import ActiveEdge, Packer
from grammar_ls.formalisms.scsl.runtime.patterns import (
    Projection,
    follow_positions,
    looks_below_root,
    required_branch,
)
from grammar_ls.formalisms.scsl.runtime.solver import Solution, SolverResult, solve
from grammar_ls.formalisms.scsl.runtime.trees import DecoratedTree
from grammar_ls.text.spans import Span

MAX_CACHED_SOLUTIONS = 1000
"""The number of solver results after which one chart forgets them all."""


class ForestPosition:
    """One element of the forest of a chart, with the ways to reach it and to go on from it."""

    __slots__ = (
        "branch",
        "branch_key",
        "can_end",
        "can_start",
        "chart",
        "dot",
        "element",
        "following",
        "is_deep",
        "preceding",
    )

    def __init__(self, chart: Chart, dot: int, root_values: FixedValues) -> None:
        self.chart = chart
        self.dot = dot
        """The index of the element."""
        self.element: ForestElement = chart.forest[dot]
        self.can_start = False
        """Whether a match can start here, because all the earlier elements are optional."""
        self.can_end = False
        """Whether a match can end here, because all the later elements are optional."""
        self.following: Sequence[ForestPosition] = ()
        """The positions that can be matched directly after this one."""
        self.preceding: tuple[ForestPosition, ...] = ()
        """The positions that can be matched directly before this one."""
        self.branch = required_branch(root_values)
        """A branch, such as `cat(noun)`, that the root of a matching tree must have, or `()`."""
        self.branch_key = intern(repr(self.branch)) if self.branch else ""
        """The branch in a form that can be sorted, although it may mix numbers and strings."""
        self.is_deep = looks_below_root(self.element)


class PreparedChart:
    """A chart with the positions of its forest, its rule in the backbone, and a solver's cache."""

    def __init__(self, chart: Chart) -> None:
        self.chart = chart
        forest = chart.forest
        fixed = [() if isinstance(item.body, str) else item.body.root_values for item in forest]
        self.positions = positions = tuple(map(ForestPosition, repeat(chart), count(), fixed))
        dots = follow_positions(forest, -1)
        self.first = positions[dots.start : dots.stop]
        """The positions at which a match can start."""
        for position in self.first:
            position.can_start = True

        self.tested_constants: list[tuple[Branch, Value]] = []
        """Each constant that a pattern requires of its root, with the field in which it lies."""
        for position in positions:
            dots = follow_positions(forest, position.dot)
            position.can_end = len(forest) in dots
            position.following = positions[dots.start : dots.stop]
            for following in position.following:
                following.preceding += (position,)
            for attribute, value in fixed[position.dot]:
                self.tested_constants += [(field, value) for field in attribute.fields]

        self.contexts = (*chart.left_context, *chart.right_context)
        """The elements of both contexts."""
        self.is_deep = any(map(looks_below_root, (*forest, *self.contexts)))
        """Whether some pattern needs to see the children of the tree that it matches."""
        self._rules: dict[Branch, BackboneRule] = {}
        self._solutions: dict[tuple[Projection, bool, Span | None], SolverResult] = {}
        self._roots: dict[Projection, Sequence[tuple[Solution, DecoratedTree]]] = {}

    def backbone_rule(self, field: Branch) -> BackboneRule:
        """Return the chart's rule in the context-free backbone that keeps a field."""
        if field not in self._rules:
            self._rules[field] = reduce_chart(self.chart, field)
        return self._rules[field]

    def context_symbols(self, field: Branch) -> Sequence[str | CategoryTest]:
        """Return what the elements of the contexts are in the backbone that keeps a field."""
        return [element_symbol(element, field) for element in self.contexts]

    def solve(
        self,
        projection: Projection,
        deadline: Deadline,
        *,
        with_context: bool = False,
        relaxed: Span | None = None,
    ) -> SolverResult:
        """Solve the chart's constraints for a match of its forest, and cache the result.

        `projection` is the part of the match that the constraints read. With `with_context`, it
        covers the chart's left and right contexts too, and their constraints are included.
        `relaxed` is the source span of a constraint to leave out.
        """
        key = (projection, with_context, relaxed)
        result = self._solutions.get(key)
        if result is None:
            if len(self._solutions) >= MAX_CACHED_SOLUTIONS:
                self._solutions.clear()
                self._roots.clear()
            chart = self.chart
            conjuncts = [*chart.constraints, *(chart.context_constraints if with_context else ())]
            enforced = [conjunct for conjunct in conjuncts if conjunct.span != relaxed]
            result = self._solutions[key] = solve(chart, enforced, projection, deadline)
        return result

    def packed_roots(
        self, edge: ActiveEdge, deadline: Deadline
    ) -> Sequence[tuple[Solution, DecoratedTree]]:
        """Return each solution that gives a complete edge a tree, with the root of that tree.

        Contexts are ignored. The result then depends only on the edge's projection, and is cached.
        """
        roots = self._roots.get(edge.projection)
        if roots is None:
            solutions = self.solve(edge.projection, deadline).solutions
            built = Packer().build_trees(edge, solutions)
            roots = self._roots[edge.projection] = [(solution, root) for solution, _, root in built]
        return roots
