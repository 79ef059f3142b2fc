"""Reduces an SCSL chart (its word for a rule) to a rule of the grammar's context-free backbone.

A chart matches its *forest*, a sequence of tree patterns and quoted words, and builds one tree. A
*field* is a node's label or one of its top-level attributes. The backbone keeps one field, and the
*category* of a tree is what its root has in that field. A pattern becomes a *test* on categories.

The reduction over-approximates: a tree that a pattern matches always passes its test, and a tree
that a chart builds always has one of the categories that its rule allows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct, ForestElement, fixed_values
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import (
    AttributeRef,
    Comparison,
    Constant,
    Formula,
    Term,
)
from grammar_ls.formalisms.scsl.model.values import EMPTY, Branch, Node
from grammar_ls.formalisms.scsl.runtime.patterns import first_failed_condition, required_branch
from grammar_ls.text.spans import EMPTY_SPAN

MAX_SHARED_TESTS = 50_000

Category = Node
"""A node that has nothing but the backbone's field."""

UNKNOWN: Category = frozenset({()})
"""The category of the trees of a chart that does not say which they have. It passes every test."""

_TESTED_NODE = "@"
"""The designator that every test uses, so that equal tests of different patterns are shared."""


@dataclass(frozen=True, eq=False, slots=True)
class CategoryTest:
    """The conditions of a pattern that read nothing but the category of its root."""

    conditions: Sequence[Conjunct]
    branch: Branch
    """A branch that every category which passes has, or `()` if none is known."""

    def admits(self, category: Category) -> bool:
        return category is UNKNOWN or not first_failed_condition(self.conditions, category)


Symbol = str | CategoryTest | Category
"""What a span of a sentence can be known as: a word, a test that it passes, or its category."""


class BackboneRule(NamedTuple):
    """The backbone's view of one chart."""

    symbols: tuple[str | CategoryTest, ...]
    """The word or the test for each element of the forest."""
    categories: Sequence[Category]
    """The categories that the chart's trees can have. There are none if it has a `head`."""
    head: int | None
    """The index of the element whose category the chart's trees inherit, if there is one."""


def reduce_chart(chart: Chart, field: Branch) -> BackboneRule:
    """Return the rule of a chart in the backbone that keeps a field."""
    symbols = tuple([element_symbol(element, field) for element in chart.forest])
    head = _find_head(chart, field) if chart.label is None or field != values.LABEL_BRANCH else None
    return BackboneRule(symbols, _result_categories(chart, field) if head is None else (), head)


def element_symbol(element: ForestElement, field: Branch) -> str | CategoryTest:
    """Return the word or the test that stands for an element of a forest or of a context."""
    body = element.body
    if isinstance(body, str):
        return body
    return _test_of(tuple([condition.formula for condition in body.conditions]), field)


@lru_cache(MAX_SHARED_TESTS)
def _test_of(conditions: tuple[Formula, ...], field: Branch) -> CategoryTest:
    def rename(reference: AttributeRef) -> Term:
        return AttributeRef(Part.FOREST, _TESTED_NODE, reference.attribute)

    def is_within_field(reference: AttributeRef) -> bool:
        return reference.attribute.branch[: len(field)] == field

    return _shared_test(
        tuple(
            formulas.substitute(formula, rename)
            for formula in conditions
            if all(map(is_within_field, formulas.references(formula)))
        )
    )


@lru_cache(MAX_SHARED_TESTS)
def _shared_test(conditions: tuple[Formula, ...]) -> CategoryTest:
    conjuncts = [Conjunct(formula, EMPTY_SPAN) for formula in conditions]
    fixed = fixed_values(conjuncts, Part.FOREST, _TESTED_NODE)
    return CategoryTest(conjuncts, required_branch(fixed))


class _Assignment(NamedTuple):
    """A comparison that can change the backbone's field in the root of a chart's tree."""

    comparison: Comparison
    attribute: Attribute
    source: Term
    """The other operand."""
    is_unconditional: bool
    """Whether it is a whole constraint of the chart, and so true of every result."""


def _root_assignments(chart: Chart, field: Branch) -> list[_Assignment]:
    assignments = []
    for conjunct in (*chart.constraints, *chart.context_constraints):
        for comparison in formulas.assignments(conjunct.formula):
            left, right = comparison.left, comparison.right
            is_unconditional = comparison is conjunct.formula and conjunct in chart.constraints
            assignments += [
                _Assignment(comparison, target.attribute, source, is_unconditional)
                for target, source in ((left, right), (right, left))
                if isinstance(target, AttributeRef)
                and (target.part, target.designator) == (Part.TREE, chart.tree.designator)
                and field in target.attribute.fields
            ]
    return assignments


def _has_optional_origin(chart: Chart) -> bool:
    return any(corres.tree == chart.tree.designator for corres in chart.optional_correspondences)


def _is_flat_field(attribute: Attribute, field: Branch) -> bool:
    """Return whether an attribute is a whole field with one level, which `=` then fixes exactly."""
    return attribute.branch == field and not any(
        member.kind for member in attribute.members.values()
    )


def _find_head(chart: Chart, field: Branch) -> int | None:
    """Return the index of the element whose root has the same category as the chart's result."""
    assignments = _root_assignments(chart, field)
    designator = None
    if not assignments and not _has_optional_origin(chart):
        designator = chart.counterparts.get(chart.tree.designator)
    for comparison, attribute, source, is_unconditional in assignments:
        is_only_value = (
            len(assignments) == 1 and attribute.branch == field and not chart.may_copy_root
        )
        if (
            is_unconditional
            and comparison.operator == "="
            and isinstance(source, AttributeRef)
            and (source.part, source.attribute) == (Part.FOREST, attribute)
            and (is_only_value or _is_flat_field(attribute, field))
        ):
            designator = source.designator
    for index, element in enumerate(chart.forest):
        body = element.body
        if not isinstance(body, str) and body.designator == designator and not body.quantifier:
            return index
    return None


def _result_categories(chart: Chart, field: Branch) -> Sequence[Category]:
    """Return the categories of the trees of a chart that inherits none."""
    for attribute, value in chart.root_values:
        if _is_flat_field(attribute, field):
            return [_category_with(attribute, value, field)]

    assignments = _root_assignments(chart, field)
    if chart.may_copy_root or len({assignment.attribute for assignment in assignments}) > 1:
        return [UNKNOWN]
    # The root starts empty, and each assignment replaces the whole of one attribute.
    categories = []
    for comparison, attribute, source, _ in assignments:
        is_choice = comparison.operator == "IN" and source is comparison.right
        if not isinstance(source, Constant) or not (is_choice or comparison.operator == "="):
            return [UNKNOWN]
        choices = values.split_members(source.value) if is_choice else [source.value]
        categories += [_category_with(attribute, value, field) for value in choices]
    if not any(assignment.is_unconditional for assignment in assignments):
        categories.append(EMPTY)
    return list(dict.fromkeys(categories))


@lru_cache(MAX_SHARED_TESTS)
def _category_with(attribute: Attribute, value: values.Value, field: Branch) -> Category:
    return values.project(attribute.assign(EMPTY, value), frozenset({field}))
