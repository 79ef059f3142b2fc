"""The names in a section, its headings, and its constructs."""

from collections.abc import Iterator

from grammar_ls.formalisms.scsl import kinds
from grammar_ls.formalisms.scsl.model.values import as_label
from grammar_ls.formalisms.scsl.syntax import nodes
from grammar_ls.formalisms.scsl.syntax.expressions import CORRES
from grammar_ls.formalisms.scsl.syntax.nodes import (
    Call,
    Chart,
    Designator,
    Entry,
    Expression,
    Include,
    Label,
    Member,
    Operation,
    Part,
    Statement,
    String,
)
from grammar_ls.formalisms.scsl.syntax.sections import Section
from grammar_ls.formalisms.scsl.syntax.tokens import Lexeme
from grammar_ls.language.features import Heading, Highlight
from grammar_ls.language.symbols import Block, Occurrence, Style
from grammar_ls.text.spans import Span

_STYLES = {
    Lexeme.COMMENT: Style.COMMENT,
    Lexeme.STRING: Style.STRING,
    Lexeme.DESIGNATOR: Style.VARIABLE,
    Lexeme.INTEGER: Style.NUMBER,
    Lexeme.KEYWORD: Style.KEYWORD,
}


def block(section: Section) -> Block:
    found = (each for statement in section.syntax.statements for each in _occurrences(statement))
    return Block(sorted((each for each in found if each.name), key=lambda each: each.span))


def _occurrences(statement: Statement) -> Iterator[Occurrence]:
    match statement:
        case Chart():
            yield from _in_chart(statement)
        case Member():
            for each in statement.walk():
                yield Occurrence(kinds.NAME, each.name.text, each.name.span, each.span)
        case Label(name=name, labels=labels):
            yield Occurrence(kinds.NAME, name.text, name.span, statement.span)
            strings = nodes.descendants(labels) if labels else ()
            yield from (_label(each, None) for each in strings if isinstance(each, String))
        case Entry():
            yield _label(statement.label or statement.word, statement.span)
            for value in statement.decoration:
                yield from _names(value)
        case Include(file=file):
            yield Occurrence(kinds.FILE, file.text, file.inside)


def _in_chart(chart: Chart) -> Iterator[Occurrence]:
    if chart.name:
        yield Occurrence(kinds.CHART, chart.name.text, chart.name.span, chart.span)
    seen = set()
    for pattern in chart.patterns:
        designator = pattern.designator
        yield _designator(designator, None if designator.name in seen else pattern.span)
        seen.add(designator.name)
    if chart.constraints is None:
        return

    yield from _names(chart.constraints)
    forest = {each.designator.name for each in (*chart.forest_patterns, *chart.context_patterns)}
    for each in nodes.descendants(chart.constraints):
        if isinstance(each, Designator):
            yield _designator(each, None)
        elif isinstance(each, Operation):
            yield from _labels(each, forest, chart.span)


def _labels(comparison: Operation, forest: set[str], extent: Span) -> Iterator[Occurrence]:
    """A chart defines the labels that it gives to nodes, and refers to those that it tests."""
    accesses = filter(None, map(nodes.designated, comparison.operands))
    for _, node in list(accesses)[:1]:
        is_tree = node.part is Part.TREE or (node.part is None and node.name not in forest)
        gives = is_tree and comparison.operator.text != "^="
        for operand in comparison.operands:
            members = operand.members if isinstance(operand, nodes.SetOf) else [operand]
            strings = (each for each in members if isinstance(each, String))
            yield from (_label(each, extent if gives else None) for each in strings)


def _names(expression: Expression) -> Iterator[Occurrence]:
    for each in nodes.descendants(expression):
        if isinstance(each, Call) and each.name.text != CORRES:
            yield Occurrence(kinds.NAME, each.name.text, each.name.span)


def _label(string: String, extent: Span | None) -> Occurrence:
    return Occurrence(kinds.LABEL, as_label(string.text), string.inside, extent)


def _designator(designator: Designator, extent: Span | None) -> Occurrence:
    kind = kinds.DESIGNATORS[designator.name[0]]
    return Occurrence(kind, designator.name[1:], designator.digits, extent)


def highlights(section: Section) -> list[Highlight]:
    styles = section.syntax.notes.styles
    styled = ((t, styles.get(t.start) or _STYLES.get(t.lexeme)) for t in section.tokens())
    return [Highlight(token.span, style) for token, style in styled if style]


def headings(section: Section) -> Iterator[Heading]:
    for statement in () if section.is_lexicon else section.syntax.statements:
        if isinstance(statement, Chart) and statement.name:
            forest = statement.clauses.get("FOREST", Span(0, 0))
            detail = " ".join(section.source[forest.start : forest.end].split()[1:])
            yield Heading(
                statement.name.text, detail, Style.ROUTINE, statement.name.span, statement.span
            )
        elif isinstance(statement, Label):
            name = statement.name
            yield Heading(name.text, "LABEL", Style.ATTRIBUTE, name.span, statement.span)
        elif isinstance(statement, Member):
            for each in statement.walk():
                if each.sort:
                    yield Heading(
                        each.name.text, each.sort, Style.ATTRIBUTE, each.name.span, each.span
                    )


def constructs(section: Section) -> Iterator[Span]:
    """All that can be selected as a whole."""
    for statement in section.syntax.statements:
        yield statement.span
        expressions: list[Expression | None] = []
        if isinstance(statement, Chart):
            yield from statement.clauses.values()
            for pattern in statement.patterns:
                yield from (pattern.span, pattern.designator.span)
            expressions = [statement.constraints]
        elif isinstance(statement, Member):
            yield from (each.span for each in statement.walk())
        elif isinstance(statement, Entry):
            expressions = [statement.word, statement.label, *statement.decoration]
        elif isinstance(statement, Label):
            expressions = [statement.labels]
        for expression in (each for each in expressions if each):
            yield from (each.span for each in nodes.descendants(expression))


def folds(section: Section) -> Iterator[Span]:
    for statement in () if section.is_lexicon else section.syntax.statements:
        if isinstance(statement, Member):
            yield from (each.span for each in statement.walk() if each.members)
            continue
        yield statement.span
        yield from statement.clauses.values() if isinstance(statement, Chart) else ()
