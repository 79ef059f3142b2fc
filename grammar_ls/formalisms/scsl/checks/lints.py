"""The warnings that need a whole SCSL grammar: cycles of unary rules, and unused attributes.

A *chart* is SCSL's word for a rule. It is *unary* if it can consume a single tree, so that its
result covers the same words. Attributes are declared in a hierarchy by `DECORATION` statements.
"""

from collections.abc import Iterable, Iterator, Sequence

from grammar_ls.automata.reachability import cyclic_components
from grammar_ls.core.document import Files
from grammar_ls.formalisms.scsl.checks.errors import best_specification
from grammar_ls.formalisms.scsl.checks.producers import ProducerIndex, unary_element
from grammar_ls.formalisms.scsl.checks.summaries import sections_with_summaries, summaries_of
from grammar_ls.formalisms.scsl.formats.nodes import AttributeDeclaration, Name
from grammar_ls.formalisms.scsl.formats.parsed_document import ParsedScslDocument
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.specification import (
    Specification,
    candidate_specifications,
    including_specifications,
)
from grammar_ls.formalisms.scsl.model.values import Branch
from grammar_ls.text.diagnostics import Diagnostic, warning

MAX_NAMED_CHARTS = 3
"""The greatest number of other charts on a cycle that a warning names."""


def lint_file(source: ParsedScslDocument, files: Files) -> Iterator[Diagnostic]:
    """Yield the warnings `self-feeding-chart` and `unused-attribute` for a file."""
    candidates = candidate_specifications(source, files)
    specification = best_specification(source, candidates)[0] if candidates[1:] else candidates[0]
    yield from _check_unary_cycles(source, specification)
    # Finding the grammars that include this file is slow, so it is done only if it can matter.
    if any(_check_unused_attributes(source, [specification])):
        includers = including_specifications(source, files)
        yield from _check_unused_attributes(source, [specification, *includers])


def _check_unary_cycles(
    source: ParsedScslDocument, specification: Specification
) -> Iterator[Diagnostic]:
    """Warn of each chart on a cycle of charts that can apply over the same words."""
    unary_charts = {
        chart: (document, offset)
        for document in specification.sources
        for (offset, _), summary in sections_with_summaries(document, specification)
        if summary.unary_section and (chart := summary.unary_section.chart)
    }
    index = ProducerIndex(list(unary_charts))

    def producers(chart: Chart) -> Iterable[Chart]:
        element = unary_element(chart)
        return index.producers(chart, element) if element else ()

    def candidates(chart: Chart) -> Iterable[Chart]:
        element = unary_element(chart)
        return index.candidates(element.patterns[0]) if element else ()

    # Comparing the constraints of two charts is slow, and most grammars have no cycle even without.
    if not any(cyclic_components(unary_charts, candidates)):
        return
    for cycle in cyclic_components(unary_charts, producers):
        for chart in cycle:
            document, offset = unary_charts[chart]
            if document is not source:
                continue
            others = [other for other in cycle[: MAX_NAMED_CHARTS + 1] if other is not chart]
            names = ", ".join(f"'{other.name}'" for other in others[:MAX_NAMED_CHARTS])
            through = f", through {names}" if others else ""
            message = (
                f"'{chart.name}' can apply to its own result over the same words{through}; "
                "it is applied only once there"
            )
            yield warning("self-feeding-chart", chart.name_span.shifted(offset), message)


def _check_unused_attributes(
    source: ParsedScslDocument, specifications: Sequence[Specification]
) -> Iterator[Diagnostic]:
    """Warn of each attribute that a file declares and none of the grammars uses.

    An attribute counts as used if any value or attribute that is declared inside it is used.
    """
    used: set[Branch] = set()
    for specification in specifications:
        distinct_sets = {
            summary.used_attributes
            for document in specification.sources
            for summary in summaries_of(document, specification)
        }
        for attribute in set[Attribute]().union(*distinct_sets):
            used.update(ancestor.branch for ancestor in attribute.ancestry)

    for offset, section in source.sections:
        if section.keyword != "DECORATION":
            continue
        for statement in section.syntax.statements:
            if not isinstance(statement, AttributeDeclaration):
                continue
            for name in _unused_names(statement, (), used):
                message = f"no chart and no entry uses '{name.text}'"
                span = name.span.shifted(offset)
                yield warning("unused-attribute", span, message, is_unnecessary=True)


def _unused_names(
    declaration: AttributeDeclaration, parent: Branch, used: set[Branch]
) -> Iterator[Name]:
    """Yield the names of the outermost unused attributes in a declaration."""
    branch = (*parent, declaration.name.text)
    if declaration.kind and branch not in used:
        yield declaration.name
        return
    for member in declaration.members:
        yield from _unused_names(member, branch, used)
