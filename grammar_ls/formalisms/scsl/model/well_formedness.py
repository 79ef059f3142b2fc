"""Checks that the patterns of a chart, which is SCSL's word for a rule, are well formed.

A chart has patterns in its *forest* (its input), its *tree part* (its output) and its *contexts*
(what must surround its words). Their variables are called *designators*, and consist of a sigil and
a number: `.1` is a node, `@2` a tree and `$3` a sequence of trees.

Some of these checks, such as the ban on a forest that can match no words, keep parsing decidable.
"""

from collections.abc import Iterator

from grammar_ls.formalisms.scsl.formats.nodes import (
    ChartSyntax,
    Designator,
    ElementSyntax,
    PatternSyntax,
    StringLiteral,
    designators_in,
    split_conjunction,
)
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Edit

MAX_PATTERNS = 200


def check_patterns(chart: ChartSyntax) -> Iterator[Diagnostic]:
    """Yield the errors in a chart's tree part, forest and contexts."""
    if excess := chart.patterns[MAX_PATTERNS:]:
        yield error(
            "too-large", excess[0].span, f"a chart can have at most {MAX_PATTERNS} patterns"
        )
        return
    yield from _check_duplicate_designators(chart)
    yield from _check_negated_patterns(chart)
    for element in chart.elements:
        if isinstance(element.body, StringLiteral) and not element.body.text.split():
            yield error("empty-word", element.body.span, "a word cannot be empty")
    if not chart.has_valid_patterns:
        return

    yield from _check_unbound_designators(chart)
    if all(map(_is_optional, chart.forest)):
        message = "this forest can be empty, so the chart would apply endlessly between two words"
        yield error("empty-forest", chart.clauses["FOREST"], message)


def first_unused_number(chart: ChartSyntax) -> int:
    """Return the lowest positive number that no designator of a chart has."""
    used = {pattern.designator.name[1:] for pattern in chart.patterns}
    return next(number for number in range(1, len(used) + 2) if str(number) not in used)


def _is_optional(element: ElementSyntax) -> bool:
    body = element.body
    if not isinstance(body, PatternSyntax):
        return False
    return body.quantifier in ("?", "*") or body.designator.name[0] == "$"


def _check_unbound_designators(chart: ChartSyntax) -> Iterator[Diagnostic]:
    """Yield an error for each `@` or `$` of the tree part that the forest does not have."""
    forest = [pattern.designator.name for pattern in chart.forest_patterns]
    for pattern in chart.tree_patterns:
        name = pattern.designator.name
        if name[0] != "." and name not in forest:
            message = f"{name} is copied from the forest, which has no {name}"
            diagnostic = error("unbound-designator", pattern.designator.span, message)
            same_number = next((other for other in forest if other[1:] == name[1:]), None)
            yield diagnostic.with_correction(same_number) if same_number else diagnostic


def _check_duplicate_designators(chart: ChartSyntax) -> Iterator[Diagnostic]:
    """Yield an error for a designator that is twice in one part, or in a context and elsewhere."""
    outside_contexts = {
        pattern.designator.name for pattern in (*chart.tree_patterns, *chart.forest_patterns)
    }
    parts = {
        "the tree part": chart.tree_patterns,
        "the forest part": chart.forest_patterns,
        "a context": chart.context_patterns,
    }
    for part, patterns in parts.items():
        seen: set[str] = set()
        for pattern in patterns:
            designator, name = pattern.designator, pattern.designator.name
            if not name[1:]:
                continue  # A missing number has been reported as a syntax error.
            if name in seen:
                message = f"{part} already has {name}"
                yield _renumbering_error("duplicate-designator", designator, message, chart)
            elif part == "a context" and name in outside_contexts:
                message = f"{name} is in the tree or the forest, so a context cannot have it too"
                yield _renumbering_error("shared-designator", designator, message, chart)
            seen.add(name)


def _renumbering_error(
    code: str, designator: Designator, message: str, chart: ChartSyntax
) -> Diagnostic:
    """Return an error whose quick fix gives a designator an unused number."""
    name = f"{designator.name[0]}{first_unused_number(chart)}"
    diagnostic = error(code, designator.span, message)
    return diagnostic.with_fix(f"Change to '{name}'", Edit(designator.span, name))


def _check_negated_patterns(chart: ChartSyntax) -> Iterator[Diagnostic]:
    """Yield an error for each constraint that mentions two different negated patterns."""
    negated_roots = {
        pattern.designator.name: element.body.designator.name
        for element in (*chart.left_context, *chart.right_context)
        if element.is_negated and isinstance(element.body, PatternSyntax)
        for pattern in element.body.walk()
    }
    if not negated_roots:
        return
    for conjunct in split_conjunction(chart.constraints):
        names = (designator.name for designator in designators_in(conjunct))
        roots = sorted({negated_roots[name] for name in names if name in negated_roots})
        if len(roots) > 1:
            message = (
                f"a constraint cannot relate two negated patterns, ^{roots[0]} and ^{roots[1]}"
            )
            yield error("related-absences", conjunct.span, message)
