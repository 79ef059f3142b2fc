"""Reads what an `INCLUDE` expression imports, while a regular grammar is being compiled.

An import is a word list (`FILE`), the rows of an SQL query (`DATABASE_ENTRY`) or another compiled
grammar (`COMPILED`). A `TABLE` may import its pairs.
"""

from itertools import chain
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.options import MAX_STATES
from grammar_ls.databases import SQLITE, sqlite_path
from grammar_ls.errors import InvalidGrammarError, LimitError, UnsupportedError
from grammar_ls.formalisms.regular.formats.pair_tables import read_pairs
from grammar_ls.formalisms.regular.formats.source.parsed_document import (
    LocatedDefinition,
    ParsedRegularDocument,
)
from grammar_ls.formalisms.regular.model.characters import CharClasses
from grammar_ls.formalisms.regular.model.expressions import Expression
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Text


class Importer:
    """Reads the imports of one compilation.

    Each method takes an import expression, and its `owner`, which is the macro, function or pattern
    that contains the expression. File names are relative to the owner's file.
    """

    def __init__(self, files: Files, budget: Budget, *, ascii_only: bool, in_editor: bool) -> None:
        """Create an importer. With `in_editor`, it rejects long word lists and all databases."""
        self.notes: list[str] = []
        """Warnings about imports that can be read in two ways, or that were left out."""
        self._files = files
        self._budget = budget
        self._ascii_only = ascii_only
        self._in_editor = in_editor

    def read_word_list(self, expression: Expression, owner: LocatedDefinition) -> list[str]:
        """Return the non-blank lines of a `FILE`, trimmed and in NFC."""
        text = self._read_text(owner.source.resolve_file_name(expression.text()))
        # A byte-order mark starts a file that was joined on, even if no line end precedes it.
        lines = to_nfc(text.string).replace("\r", "\n").replace("\ufeff", "\n").split("\n")
        words = list(filter(None, map(str.strip, lines)))
        self._check_ascii(words, expression, owner)
        return words

    def read_table(self, table: Expression, owner: LocatedDefinition) -> list[tuple[str, str]]:
        """Return the pairs of a `TABLE`: its own, and then those of its `FILE`."""
        pairs = [(read.text, written.text) for read, written in table.pairs]
        if name := table.text("FILE"):
            path = owner.source.resolve_file_name(name)
            self._read_text(path)
            pairs += read_pairs(path, self._files)
            self._check_ascii(list(chain.from_iterable(pairs)), table, owner)
        return pairs

    def query_words(self, expression: Expression, owner: LocatedDefinition) -> list[str]:
        """Return the words that the query of a `DATABASE_ENTRY` gives."""
        from grammar_ls.formalisms.regular.runtime.compiler.sql import fetch_words

        query, position = expression.query, owner.format_position(expression.span)
        assert query is not None
        if self._in_editor:
            raise UnsupportedError(f"{position}: its words are in a database")
        url = self._database_url(query.database.text, owner.source)
        words = fetch_words(query, url, position, self._files, self._budget.deadline)
        if words is None:
            self.notes.append(f"{position}: this import is left out until you compile, run or test")
            return []
        self._check_ascii(words, expression, owner)
        return words

    def read_automaton(
        self, expression: Expression, owner: LocatedDefinition, *, will_be_inverted: bool
    ) -> CompiledGrammar:
        """Return the grammar that a `COMPILED` names, from a file or from a named database."""
        from grammar_ls.formalisms.regular.formats.compiled import database

        name, entry = expression.text(), expression.text("entry")
        position = owner.format_position(expression.span)
        if expression.text("database") not in ("true", "1"):
            path = owner.source.resolve_file_name(name)
            compiled = self._read_compiled_file(path, entry, will_be_inverted=will_be_inverted)
        elif self._in_editor:
            raise UnsupportedError(f"{position}: its automaton is in a database")
        elif self._files.may_run_sql():
            compiled = database.read_entry(self._database_url(name, owner.source), name, entry)
        else:
            self.notes.append(f"{position}: this import is left out of automatic runs")
            return CompiledGrammar(
                "general", keeps_ambiguities=False, classes=CharClasses([]), patterns=()
            )
        if compiled is None:
            raise InvalidGrammarError(f"{position}: {name} is not a compiled automaton")
        if compiled.token_encoding:
            raise InvalidGrammarError(f"{position}: {name} reads tokens")
        return compiled

    def _read_compiled_file(
        self, path: Path, entry: str, *, will_be_inverted: bool
    ) -> CompiledGrammar | None:
        from grammar_ls.formalisms.regular.formats.compiled import att_files, dispatch, text_format

        if self._in_editor and dispatch.detect_format(path, self._files) == "text":
            self._read_text(path)
        content = dispatch.read_compiled(path, entry, self._files)
        if not isinstance(content, att_files.AttFile):
            return content
        self.notes += content.notes
        return text_format.convert_imported(
            content, self._files.options, will_be_inverted=will_be_inverted
        )

    def _read_text(self, path: Path) -> Text:
        """Return a file's text. In the editor, raise `LimitError` if it has too many lines."""
        text = self._files.text(path)
        if self._in_editor and text.line_count > self._files.options[MAX_STATES]:
            raise LimitError(f"{display_path(path)}: it is too long to be compiled while you type")
        return text

    def _database_url(self, name: str, source: ParsedRegularDocument) -> str:
        """Return the URL that the settings give for a name, or else that of a SQLite file."""
        url = self._files.database(name) or SQLITE + str(source.resolve_file_name(name))
        path = sqlite_path(url)
        return SQLITE + str(self._files.local_path(path)) if path else url

    def _check_ascii(
        self, words: list[str], expression: Expression, owner: LocatedDefinition
    ) -> None:
        if not self._ascii_only:
            return
        for word in words:
            if not word.isascii():
                message = f"'{word}' is not ASCII, and <UNICODE> is false"
                raise InvalidGrammarError(f"{owner.format_position(expression.span)}: {message}")
