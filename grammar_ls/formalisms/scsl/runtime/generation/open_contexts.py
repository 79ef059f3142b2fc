"""Solves the constraints of an SCSL rule during generation, when its contexts are not known yet.

A chart (SCSL's word for a rule) matches its *forest*, a sequence of patterns, and builds its *tree
part*. Its *contexts* are patterns for what precedes or follows its words, and a constraint can copy
a value from a context into the tree part. During generation there is no sentence yet in which to
match a context. So each attribute that a context could assign is tried with every plausible value,
and also left alone. Parsing the finished sentence later shows which guess was right.
"""

from collections.abc import Sequence
from itertools import chain, product

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.formats.expressions import DEEPEST_LEVEL
from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import AttributeRef, Comparison, Constant
from grammar_ls.formalisms.scsl.model.values import Node, Value
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.patterns import Projection
from grammar_ls.formalisms.scsl.runtime.solver import Solution, solve


class OpenContextSolver:
    """A solver that guesses the values which the contexts of charts would assign."""

    def __init__(
        self, index: GrammarIndex, target_nodes: Sequence[Node], deadline: Deadline
    ) -> None:
        self._index = index
        self._target_nodes = target_nodes
        """The nodes of the tree that is being generated from, whose values are plausible too."""
        self._deadline = deadline
        self._guesses: dict[Chart, list[list[Conjunct]]] = {}
        """For each attribute that a chart's contexts can assign, the equations to try."""

    def solutions(self, chart: Chart, projection: Projection) -> Sequence[Solution]:
        """Return the solutions that a chart may have in some context, for a match of its forest."""
        if chart not in self._guesses:
            targets = dict.fromkeys(
                target
                for conjunct in chart.context_constraints
                for target in formulas.assignment_targets(conjunct.formula)
                if target.part is Part.TREE
            )
            self._guesses[chart] = [self._equations_for(target, chart) for target in targets]
        if not self._guesses[chart]:
            return self._index.prepared[chart].solve(projection, self._deadline).solutions

        solutions: list[Solution] = []
        for choice in product(*([None, *equations] for equations in self._guesses[chart])):
            conjuncts = [*chart.constraints, *filter(None, choice)]
            for solution in solve(chart, conjuncts, projection, self._deadline).solutions:
                if solution not in solutions:
                    solutions.append(solution)
        return solutions

    def _equations_for(self, target: AttributeRef, chart: Chart) -> list[Conjunct]:
        """Return a constraint `target = value` for each plausible value of an attribute."""
        return [
            Conjunct(Comparison("=", DEEPEST_LEVEL, target, Constant(value)), chart.name_span)
            for value in self._plausible_values(target.attribute)
        ]

    def _plausible_values(self, attribute: Attribute) -> list[Value]:
        """Return a type's declared values, and those in the tree, an entry or a chart."""
        declared = chain.from_iterable(self._index.specification.declarations.attributes.values())
        comparable = [other for other in declared if other.is_comparable(attribute)]
        nodes = {*self._target_nodes, *(entry.node for entry in self._index.entries)}

        candidates = {values.read(node, other.branch) for node in nodes for other in comparable}
        candidates.update(map(values.from_atom, attribute.members))
        for chart in self._index.charts:
            for conjunct in (*chart.constraints, *chart.context_constraints):
                terms = formulas.terms(conjunct.formula)
                candidates.update(term.value for term in terms if isinstance(term, Constant))
        return sorted(
            filter(attribute.admits, candidates), key=lambda value: sorted(map(repr, value))
        )
