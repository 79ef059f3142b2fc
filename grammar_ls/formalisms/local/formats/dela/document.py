"""The document of a Unitex dictionary of inflected forms (DELAF) in text form, `.dic`.

A dictionary can have a million lines, so everything is computed and cached for each page, a block
of consecutive lines.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain
from pathlib import Path
from typing import Self

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList, Hover, SemanticToken, SignatureHelp
from grammar_ls.core.grammar import CompilableResource, Export
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.providers import CompletionProvider, HoverProvider, SignatureHelpProvider
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.errors import InvalidGrammarError, UsageError
from grammar_ls.formalisms.local.checks.dictionary import (
    check_page,
    describe_skipped_lines,
    find_entry_errors,
    find_entry_warnings,
)
from grammar_ls.formalisms.local.editor.completion import complete_in_dictionary
from grammar_ls.formalisms.local.editor.hover import hover_in_dictionary
from grammar_ls.formalisms.local.editor.semantic_tokens import dictionary_tokens
from grammar_ls.formalisms.local.editor.signature_help import signature_in_dictionary
from grammar_ls.formalisms.local.formats.dela.reader import (
    DelaEntry,
    code_occurrences,
    is_entry_line,
    parse_entries,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.symbols import CODE, INFLECTION
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Page, Text
from grammar_ls.text.spans import Span


class DictionaryDocument(
    IndexedDocument, CompilableResource, CompletionProvider, HoverProvider, SignatureHelpProvider
):
    """A `.dic` file. Its entries define the codes that grammars use, as in `<N+Hum:p>`."""

    noun = "dictionary"
    is_edited = False
    """Whether this process has seen an earlier version of the file."""

    def reparse(self, text: Text) -> Self:
        document = super().reparse(text)
        document.is_edited = True
        return document

    @lazy
    def entries(self) -> list[DelaEntry]:
        """The entries of all the well-formed lines."""
        return [entry for page in self.text.pages for entry in page.cached(_read_entries)]

    @lazy
    def lemmas(self) -> set[str]:
        return {to_nfc(entry.lemma) for entry in self.entries}

    @lazy
    def codes(self) -> dict[SymbolKind, set[str]]:
        """All the grammatical codes and all the inflection codes that occur in the file."""
        return {kind: set(self.defined_names(kind, self.text.span)) for kind in (CODE, INFLECTION)}

    # Checks

    @lazy
    def entry_errors(self) -> list[Diagnostic]:
        """An error for each malformed line."""
        return list(find_entry_errors(self.text))

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return self.entry_errors

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        return find_entry_warnings(self.text)

    # Compressing

    def export(self, output: Path | None, files: Files) -> Export:
        from grammar_ls.formalisms.local.formats.dela.compression import compress

        if output and output.suffix != ".bin":
            raise UsageError(f"{display_path(output)}: a dictionary compiles to a .bin file")
        if output:
            files.exists(output.with_suffix(".inf"))  # From now on, a change to it is noticed.
        notes = describe_skipped_lines(self, self.entry_errors)
        # The entries of a large dictionary would fill the memory, so they are not cached.
        entries = (entry for page in self.text.pages for entry in _read_entries(page))
        first = next(entries, None)
        if first is None:
            summary = f"{display_path(self.path)}: the dictionary has no entries"
            raise InvalidGrammarError("\n  ".join([summary, *notes]))
        automaton, inf, statistics = compress(chain([first], entries))
        if output is None:
            return Export({}, statistics, notes)
        inf_path = output.with_suffix(".inf")
        # An `.inf` is of no use without its `.bin`, so it needs no backup if that is replaced.
        overwritable = [inf_path] if files.exists(output) else []
        return Export({output: automaton, inf_path: inf}, statistics, notes, overwritable)

    # Names. Indexing a page is expensive, so these overrides avoid it where they can.

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return ((offset, page.cached(_index_page)) for offset, page in self.text.pages_in(span))

    def find(self, kind: SymbolKind, name: str | None = None) -> Iterator[Occurrence]:
        for offset, page in self.text.pages_in(self.text.span):
            if name is None or name in page.string:
                yield from page.cached(_index_page).find(kind, name, offset)

    @lazy
    def links(self) -> list[tuple[Occurrence, Path]]:
        return []

    def defined_names(self, kind: SymbolKind, scope: Span) -> Iterator[str]:
        for _, page in self.text.pages_in(scope):
            yield from page.cached(check_page).codes.get(kind, ())

    # Editor features

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        return complete_in_dictionary(self, offset, files)

    def hover(self, offset: int, files: Files) -> Hover | None:
        return hover_in_dictionary(self.text, offset)

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        return signature_in_dictionary(self.text, offset)

    def semantic_tokens(self, span: Span) -> Iterator[SemanticToken]:
        return dictionary_tokens(self.text, span)


def _read_entries(page: Page) -> list[DelaEntry]:
    entries: list[DelaEntry] = []
    for content in filter(is_entry_line, page.line_contents()):
        with suppress(NotationError):
            entries += parse_entries(content)
    return entries


def _index_page(page: Page) -> IndexBlock:
    return IndexBlock(code for line in page.lines() for code in code_occurrences(line) if code.name)
