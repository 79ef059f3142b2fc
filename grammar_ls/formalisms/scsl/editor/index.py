"""Indexes the definitions of names in a section of an SCSL file, and the references to them.

A *section* is the unit of incremental parsing: one chart (SCSL's word for a rule), one declaration,
or a run of lexicon entries. A *designator* is a variable of a chart's patterns, such as `.1`, and a
*label* is the string that names a node, such as `"NP"`.

An occurrence that is given an extent, the span of the construct that it names, is a definition.
"""

from collections.abc import Iterator

from grammar_ls.core.index import IndexBlock
from grammar_ls.core.symbols import Occurrence
from grammar_ls.formalisms.scsl.formats.expressions import CORRES
from grammar_ls.formalisms.scsl.formats.nodes import (
    AttributeDeclaration,
    Call,
    ChartSyntax,
    Designator,
    EntrySyntax,
    Expression,
    IncludeStatement,
    LabelDeclaration,
    Name,
    Operation,
    Part,
    SetLiteral,
    Statement,
    StringLiteral,
    as_attribute_access,
    walk_expression,
)
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.model import symbols, values
from grammar_ls.text.spans import Span


def index_section(section: Section) -> IndexBlock:
    """Return the occurrences of all the names in a section, in order."""
    occurrences = (
        occurrence
        for statement in section.syntax.statements
        for occurrence in _index_statement(statement)
        if occurrence.name
    )
    return IndexBlock(sorted(occurrences, key=lambda occurrence: occurrence.span))


def _index_statement(statement: Statement) -> Iterator[Occurrence]:
    match statement:
        case ChartSyntax():
            yield from _index_chart(statement)
        case AttributeDeclaration():
            for member in statement.walk():
                yield _attribute_occurrence(member.name, member.span)
        case LabelDeclaration(name=name, labels=regex):
            yield _attribute_occurrence(name, statement.span)
            nodes = walk_expression(regex) if regex else ()
            yield from (
                _label_occurrence(node) for node in nodes if isinstance(node, StringLiteral)
            )
        case EntrySyntax():
            yield _label_occurrence(statement.label or statement.word, statement.span)
            for value in statement.decoration:
                yield from _index_attributes(value)
        case IncludeStatement(file=file):
            yield Occurrence(symbols.FILE, file.text, file.content_span)


def _index_chart(chart: ChartSyntax) -> Iterator[Occurrence]:
    if chart.name:
        yield Occurrence(symbols.CHART, chart.name.text, chart.name.span, chart.span)
    defined = set()
    for pattern in chart.patterns:
        designator = pattern.designator
        yield _designator_occurrence(
            designator, None if designator.name in defined else pattern.span
        )
        defined.add(designator.name)
    if chart.constraints is None:
        return

    yield from _index_attributes(chart.constraints)
    matched = {
        pattern.designator.name for pattern in (*chart.forest_patterns, *chart.context_patterns)
    }
    for node in walk_expression(chart.constraints):
        if isinstance(node, Designator):
            yield _designator_occurrence(node)
        elif isinstance(node, Operation):
            yield from _index_labels(node, matched, chart.span)


def _index_labels(
    comparison: Operation, matched: set[str], chart_span: Span
) -> Iterator[Occurrence]:
    """Yield the strings that are compared with an attribute of a node, as labels.

    The role of each is the attribute's name, since only the grammar's `LABEL`, which may be in
    another file, tells whether that attribute is the label.

    A chart defines a label that it gives to a node of its tree part (its output), and only refers
    to a label that it tests. `matched` holds the designators of the patterns that the chart
    matches, which are those of its forest (its input) and its contexts.
    """
    access = next(filter(None, map(as_attribute_access, comparison.operands)), None)
    if access is None:
        return
    names, node = access
    is_in_tree = node.part is Part.TREE or (node.part is None and node.name not in matched)
    is_definition = is_in_tree and comparison.operator.text != "^="
    for operand in comparison.operands:
        members = operand.members if isinstance(operand, SetLiteral) else [operand]
        for member in members:
            if isinstance(member, StringLiteral):
                label = _label_occurrence(member, chart_span if is_definition else None)
                yield label._replace(role=names[0].text)


def _index_attributes(expression: Expression) -> Iterator[Occurrence]:
    for node in walk_expression(expression):
        if isinstance(node, Call) and node.name.text != CORRES:
            yield _attribute_occurrence(node.name)


def _attribute_occurrence(name: Name, extent: Span | None = None) -> Occurrence:
    return Occurrence(symbols.ATTRIBUTE_OR_VALUE, name.text, name.span, extent)


def _label_occurrence(string: StringLiteral, extent: Span | None = None) -> Occurrence:
    return Occurrence(
        symbols.LABEL, values.normalize_label(string.text), string.content_span, extent
    )


def _designator_occurrence(designator: Designator, extent: Span | None = None) -> Occurrence:
    kind = symbols.DESIGNATORS[designator.name[0]]
    return Occurrence(kind, designator.name[1:], designator.number_span, extent)
