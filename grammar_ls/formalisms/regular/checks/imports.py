"""Checks what a regular grammar imports: other grammars, word lists and the rows of SQL queries.

These checks never open a database. A query is checked from its text alone.
"""

import re
from collections.abc import Iterator

from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.regular.formats.pair_tables import read_pairs
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.model.expressions import Expression, SqlQuery
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Span

# This matches comments too, but they do not fill the group `token`.
_SQL_TOKEN = re.compile(
    r"""--[^\n]*|/\*.*?\*/|(?P<token>'(?:[^']|'')*'|"[^"]*"|`[^`]*`|\[[^]]*\]|\w+|\S)""", re.DOTALL
)
_READ_ONLY_STARTS = ("select", "with", "values", "table", "(")
_WRITE_KEYWORDS = ("insert", "update", "delete", "merge", "into")
_HEAD_LENGTH = 4096
"""How many characters at the start of a word list are searched for a grammar's root element."""


def check_included_grammars(source: ParsedRegularDocument, files: Files) -> Iterator[Diagnostic]:
    """Check that the file of each top-level `INCLUDE`, if it exists, is a regular grammar."""
    for node in source.root.children("INCLUDE") if source.root else ():
        name = (node.child("FILE") or node).text().trimmed()
        if not files.exists(path := source.resolve_file_name(name.text)):
            continue
        try:
            if not isinstance(files.document(path), ParsedRegularDocument):
                message = (
                    f"{name.text} is not a regular grammar; "
                    "a word list must be included inside an expression"
                )
                yield error("unreadable-file", name.span, message)
        except GrammarLsError as failure:
            yield error("unreadable-file", name.span, str(failure))


def check_import(
    expression: Expression, source: ParsedRegularDocument, files: Files
) -> Iterator[Diagnostic]:
    """Check a `FILE`, `COMPILED`, `DATABASE_ENTRY` or `TABLE` expression."""
    if expression.query:
        yield from _check_database_name(expression.query, source, files)
        yield from _check_query(expression.query)
    elif expression.operator == "TABLE":
        yield from _check_table_file(expression, source, files)
    elif not expression.text():
        yield error("missing-file", expression.span, f"<{expression.operator}> names no file")
    elif expression.operator == "FILE":
        yield from _check_word_list(expression, source, files)


def _check_table_file(
    table: Expression, source: ParsedRegularDocument, files: Files
) -> Iterator[Diagnostic]:
    name = table.text("FILE")
    if not name and "FILE" in table.values:
        yield error("missing-file", table.span, "<FILE> names no file")
    elif name and files.exists(path := source.resolve_file_name(name)):
        try:
            read_pairs(path, files)
        except GrammarLsError as failure:
            yield error("unreadable-file", table.value_span("FILE"), str(failure))


def _check_word_list(
    expression: Expression, source: ParsedRegularDocument, files: Files
) -> Iterator[Diagnostic]:
    path, span = source.resolve_file_name(expression.text()), expression.value_span()
    if not files.exists(path):
        return  # `check_missing_files` reports that.
    try:
        text = files.text(path).string
    except GrammarLsError as failure:
        yield error("unreadable-file", span, str(failure))
        return
    if "<REGULAR_GRAMMAR" in text[:_HEAD_LENGTH]:
        message = "this is a grammar, not a word list; include it at the top level"
        yield error("unreadable-file", span, message)
    elif not source.settings.unicode and (non_ascii := re.search(r"[^\0-\x7f\ufeff]", text)):
        line = text.count("\n", 0, non_ascii.start()) + 1
        message = f"line {line} of {path.name} is not ASCII, and <UNICODE> is false"
        yield error("not-ascii", span, message)


def _check_database_name(
    query: SqlQuery, source: ParsedRegularDocument, files: Files
) -> Iterator[Diagnostic]:
    name, span = query.database.text, query.database.span
    if "://" in name:
        message = "a URL belongs in the [databases] of grammar-ls.toml; give its name here"
        yield error("unknown-database", span, message)
    elif not name or not (files.database(name) or files.exists(source.resolve_file_name(name))):
        message = f"'{name}' is neither a SQLite file nor among the [databases] of grammar-ls.toml"
        yield error("unknown-database", span, message)


def _check_query(query: SqlQuery) -> Iterator[Diagnostic]:
    """Check that a query is one read-only statement, and returns the fields of `ROW_STRUCTURE`.

    This looks only at the query's tokens, to give the author early feedback. The database enforces
    both conditions when the query runs.
    """
    matches = [match for match in _SQL_TOKEN.finditer(query.sql.text) if match["token"]]
    tokens = [match["token"].casefold() for match in matches]
    while tokens[-1:] == [";"]:
        tokens.pop()
    for index, token in enumerate(tokens):
        can_start_statement = index == 0 or tokens[index - 1] in "()"
        writes = token in _WRITE_KEYWORDS and (can_start_statement or token == "into")
        if writes or token == ";" or (index == 0 and token not in _READ_ONLY_STARTS):
            span = query.sql.source_span(Span(*matches[index].span()))
            yield error("writing-query", span, "a query must be a single read-only statement")
            return

    columns = _column_names(tokens)
    if columns is None:
        return
    for is_field, field in query.row_structure:
        if is_field and field.text.casefold() not in columns:
            message = f"the query returns no field '{field.text}'"
            yield error("unknown-field", field.span, message).with_suggestion(field.text, columns)


def _column_names(tokens: list[str]) -> list[str] | None:
    """Return the names of the columns in a query's `SELECT` list.

    Return `None` if the names cannot all be read from the text, as with `*` or an expression that
    has no alias.
    """
    select_items: list[list[str]] = []
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if depth == 0 and select_items and token in ("from", "union", "where"):
            break
        if depth == 0 and token == ("," if select_items else "select"):
            select_items.append([])
        elif select_items and token != "distinct":
            select_items[-1].append(token)
    if not select_items or not all(map(_ends_with_column_name, select_items)):
        return None
    return [item[-1].strip("\"`[]'") for item in select_items]


def _ends_with_column_name(item: list[str]) -> bool:
    return bool(item) and item[-1] != "*" and (len(item) == 1 or item[-2] in (".", "as"))
