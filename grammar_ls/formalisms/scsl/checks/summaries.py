"""A compact summary of each section of an SCSL file, on which the checks of the whole file work.

A *section* is the unit of incremental parsing: one chart (SCSL's word for a rule), one declaration,
or a run of lexicon entries.

A large file cannot keep the syntax trees of all its sections in memory. It keeps their summaries,
so that only the sections that were edited have to be parsed and compiled again.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.scsl.checks.producers import unary_element
from grammar_ls.formalisms.scsl.checks.satisfiability import find_unsatisfiable_core, may_contradict
from grammar_ls.formalisms.scsl.formats.nodes import (
    AttributeDeclaration,
    Name,
    Statement,
)
from grammar_ls.formalisms.scsl.formats.parsed_document import ParsedScslDocument
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations
from grammar_ls.formalisms.scsl.model.reuse import DeclarationUse
from grammar_ls.formalisms.scsl.model.section_compiler import CompiledSection, compile_section
from grammar_ls.formalisms.scsl.model.specification import Specification
from grammar_ls.interning import intern_value
from grammar_ls.text.diagnostics import Diagnostic, error, warning


class SectionSummary(NamedTuple):
    """The facts that the checks need about one section. Its spans are relative to the section."""

    diagnostics: tuple[Diagnostic, ...]
    """The errors and warnings that can be found without looking at any other chart."""
    name: Name | None
    """The name of the section's chart or declaration."""
    used_attributes: frozenset[Attribute]
    unary_section: CompiledSection | None
    """The compiled section, if its chart can act as a unary rule by consuming one constituent."""
    use: DeclarationUse | None


def summaries_of(source: ParsedScslDocument, specification: Specification) -> list[SectionSummary]:
    """Return the summary of each section of a file, with the declarations of a grammar."""
    return source.sections.map_cached(_summarize, specification.declarations)


def sections_with_summaries(
    source: ParsedScslDocument, specification: Specification
) -> Iterator[tuple[tuple[int, Section], SectionSummary]]:
    """Yield `((offset, section), summary)` for each section of a file."""
    return zip(source.sections, summaries_of(source, specification), strict=True)


def _summarize(section: Section, declarations: Declarations) -> SectionSummary:
    earlier = section.latest(_summarize)
    if earlier and earlier.use and earlier.use.holds_for(section, declarations):
        return earlier
    compiled = compile_section(section, declarations)
    diagnostics = [*compiled.diagnostics, *_check_satisfiability(compiled)]
    if section.keyword == "DECORATION":
        diagnostics += _check_duplicate_members(section.syntax.statements)
    prototype = compiled.prototype
    return SectionSummary(
        diagnostics=tuple(diagnostics),
        name=compiled.name,
        used_attributes=intern_value(compiled.used_attributes),
        unary_section=compiled if prototype and unary_element(prototype) else None,
        use=compiled.use,
    )


def _check_duplicate_members(statements: Sequence[Statement]) -> Iterator[Diagnostic]:
    for statement in statements:
        if not isinstance(statement, AttributeDeclaration):
            continue
        for attribute in statement.walk():
            seen = set()
            for member in attribute.members:
                if member.name.text in seen:
                    message = f"'{attribute.name.text}' already has '{member.name.text}'"
                    yield error("duplicate-declaration", member.name.span, message)
                seen.add(member.name.text)


@lru_cache(maxsize=1024)
def _schema_may_contradict(prototype: Chart) -> bool:
    return may_contradict(prototype.conjuncts)


def _check_satisfiability(compiled: CompiledSection) -> Iterator[Diagnostic]:
    # Asking the prototype first avoids building most charts.
    if compiled.prototype is None or not _schema_may_contradict(compiled.prototype):
        return
    if (chart := compiled.chart) and (core := find_unsatisfiable_core(chart.conjuncts)):
        *earlier, last = sorted({conjunct.span for conjunct in core})
        together = f" together with {' & '.join(map(chart.quote, earlier))}" if earlier else ""
        yield warning("never-holds", last, f"this can never hold{together}")
