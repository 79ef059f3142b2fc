"""How a section looks: its colours, headings, folds and constructs."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.formalisms.scsl.syntax import nodes
from grammar_ls.formalisms.scsl.syntax.nodes import Chart, Entry, Expression, Label, Member
from grammar_ls.formalisms.scsl.syntax.sections import Section
from grammar_ls.formalisms.scsl.syntax.tokens import Lexeme
from grammar_ls.language.features import Heading, Highlight, Palette
from grammar_ls.language.symbols import Style
from grammar_ls.sharing import shared
from grammar_ls.text.spans import Span

_STYLES = {
    Lexeme.COMMENT: Style.COMMENT,
    Lexeme.STRING: Style.STRING,
    Lexeme.DESIGNATOR: Style.VARIABLE,
    Lexeme.INTEGER: Style.NUMBER,
    Lexeme.KEYWORD: Style.KEYWORD,
}


class Layout(NamedTuple):
    """What an editor asks of every section after each edit."""

    palette: Palette
    headings: tuple[Heading, ...]
    folds: tuple[Span, ...]
    end: int
    """That of its last statement, or 0."""


def layout_of(section: Section) -> Layout:
    statements, notes = section.syntax
    styled = ((t, notes.styles.get(t.start) or _STYLES.get(t.lexeme)) for t in section.tokens())
    return Layout(
        Palette(Highlight(token.span, style) for token, style in styled if style),
        tuple(_headings(section)),
        shared(tuple(_folds(section))),
        statements[-1].span.end if statements else 0,
    )


def _headings(section: Section) -> Iterator[Heading]:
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


def _folds(section: Section) -> Iterator[Span]:
    for statement in () if section.is_lexicon else section.syntax.statements:
        if isinstance(statement, Member):
            yield from (each.span for each in statement.walk() if each.members)
            continue
        yield statement.span
        yield from statement.clauses.values() if isinstance(statement, Chart) else ()
