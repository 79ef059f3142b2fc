"""A static analysis of which SCSL rules can build a tree that a pattern of another rule matches.

A chart (SCSL's word for a rule) matches its *forest*, a sequence of elements that are tree patterns
or quoted words, and builds one tree. Its constraints name nodes by variables called *designators*.

Charts never refer to each other by name, so this relation takes the place of a call graph. The
chart that builds the tree is the *producer*, and the one with the pattern is the *consumer*.

The analysis over-approximates. It rules a producer out if its root has the wrong number of
children, or if the constraints of the two charts cannot be satisfied together.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from weakref import WeakKeyDictionary

from grammar_ls.cancellation import checkpoint
from grammar_ls.formalisms.scsl.checks.satisfiability import find_unsatisfiable_core
from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import formulas, values
from grammar_ls.formalisms.scsl.model.charts import Chart, Conjunct, ForestElement, TreePattern
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.formulas import AttributeRef, Constant, Term
from grammar_ls.formalisms.scsl.model.values import EMPTY

_CONSUMER_PREFIX = "consumer's "
"""Put before the consumer's designators, to keep them apart from the producer's."""

_cache: WeakKeyDictionary[TreePattern, WeakKeyDictionary[Chart, bool]] = WeakKeyDictionary()
"""Whether a chart is a producer for a pattern, cached until either of them is edited."""


def unary_element(chart: Chart) -> ForestElement | None:
    """Return the pattern that can make up a chart's whole forest alone, if there is one.

    Such a chart acts as a unary rule: its tree covers the same words as the tree that it consumes.
    """
    required = [element for element in chart.forest if not element.is_optional]
    return required[0] if len(required) == 1 and required[0].patterns else None


class ProducerIndex:
    """Some charts, indexed for finding those whose trees a pattern may match."""

    def __init__(self, charts: Sequence[Chart]) -> None:
        self._charts = charts
        self._by_label: dict[str | None, list[Chart]] = defaultdict(list)
        for chart in charts:
            self._by_label[chart.label].append(chart)
        self._candidates: dict[Hashable, list[Chart]] = {}

    def producers(self, consumer: Chart, element: ForestElement) -> Iterator[Chart]:
        """Yield the charts whose trees an element of the consumer's forest may match."""
        if not element.patterns:
            return
        pattern = element.patterns[0]
        answers = _cache.setdefault(pattern, WeakKeyDictionary())
        for chart in self.candidates(pattern):
            if chart not in answers:
                checkpoint()
                answers[chart] = _are_constraints_compatible(chart, consumer, pattern)
            if answers[chart]:
                yield chart

    def candidates(self, pattern: TreePattern) -> list[Chart]:
        """Return the charts whose root's label, constants and number of children fit a pattern.

        These tests are cheap, and their result is cached for all patterns that agree in those
        things.
        """
        key = (
            pattern.root_values,
            pattern.matches_any_subtree,
            tuple(child.quantifier for child in pattern.children),
        )
        if key not in self._candidates:
            charts = self._charts
            if pattern.label:
                charts = [*self._by_label.get(pattern.label, ()), *self._by_label.get(None, ())]
            self._candidates[key] = [
                chart
                for chart in charts
                if _is_shape_compatible(chart, pattern)
                and _are_constants_compatible(chart, pattern)
            ]
        return self._candidates[key]


def _are_constants_compatible(producer: Chart, pattern: TreePattern) -> bool:
    """Return whether the constants that a chart gives its root agree with those of a pattern."""
    return all(
        values.truncate(assigned, 1) == values.truncate(required, 1)
        for attribute, required in pattern.root_values
        for assigned_attribute, assigned in producer.root_values
        if assigned_attribute is attribute
    )


def _is_shape_compatible(producer: Chart, pattern: TreePattern) -> bool:
    """Return whether a chart's root can have a number of children that a pattern accepts."""
    if pattern.matches_any_subtree or producer.tree.copies_subtree:
        return True
    templates = producer.tree.children
    min_built, is_bounded = 0, True
    for template in templates:
        loop_quantifiers = {producer.group_pattern(group).quantifier for group in template.loops}
        if loop_quantifiers <= {"+"} and not template.needs_children:
            min_built += 1
        if not loop_quantifiers <= {"?"}:
            is_bounded = False

    quantifiers = [child.quantifier for child in pattern.children]
    has_too_many = set(quantifiers) <= {"", "?"} and min_built > len(quantifiers)
    has_too_few = is_bounded and len(templates) < sum(
        quantifier in ("", "+") for quantifier in quantifiers
    )
    return not (has_too_many or has_too_few)


def _are_constraints_compatible(producer: Chart, consumer: Chart, pattern: TreePattern) -> bool:
    """Return whether two charts' constraints may hold if a pattern matches the producer's tree."""

    def translate(reference: AttributeRef) -> Term:
        if (reference.part, reference.designator) == (Part.FOREST, pattern.designator):
            return _root_term(producer, reference.attribute)
        designator = _CONSUMER_PREFIX + reference.designator
        return AttributeRef(reference.part, designator, reference.attribute)

    consumer_constraints = [
        Conjunct(formulas.substitute(conjunct.formula, translate), conjunct.span)
        for conjunct in _unconditional_constraints(consumer, {pattern.group})
    ]
    producer_constraints = _unconditional_constraints(producer, set())
    return not find_unsatisfiable_core([*consumer_constraints, *producer_constraints])


def _unconditional_constraints(chart: Chart, present_groups: set[str]) -> Iterator[Conjunct]:
    """Yield the constraints of a chart that mention no node which might be absent.

    A node inside a pattern with a quantifier might be absent, unless `present_groups` has the
    `group` name of every such pattern around it.
    """
    conditions = (
        condition
        for element in chart.forest
        for pattern in element.patterns
        for condition in pattern.conditions
    )
    for conjunct in (*chart.constraints, *conditions):
        if all(
            present_groups.issuperset(
                chart.groups[reference.part or Part.FOREST, reference.designator]
            )
            for reference in conjunct.references
        ):
            yield conjunct


def _root_term(chart: Chart, attribute: Attribute) -> Term:
    """Return the term that denotes an attribute of a chart's root in that chart's constraints."""
    root = chart.tree.designator
    has_optional_counterpart = any(corres.tree == root for corres in chart.optional_correspondences)
    if not has_optional_counterpart and root not in chart.counterparts:
        # The root copies no matched node, so it starts empty. If the only assignment to one of its
        # top-level attributes is a constant, that attribute is exactly that constant, at any depth.
        assigned = [
            target.attribute
            for conjunct in (*chart.constraints, *chart.context_constraints)
            for target in formulas.assignment_targets(conjunct.formula)
            if target.designator == root
            and not target.attribute.fields.isdisjoint(attribute.fields)
        ]
        for fixed, value in chart.root_values:
            if assigned == [fixed]:
                return Constant(values.read(fixed.assign(EMPTY, value), attribute.branch))
    is_written = not attribute.fields.isdisjoint(chart.written_fields.get(root, ()))
    if has_optional_counterpart or is_written:
        return AttributeRef(Part.TREE, root, attribute)
    counterpart = chart.counterparts.get(root)
    return AttributeRef(Part.FOREST, counterpart, attribute) if counterpart else Constant(EMPTY)
