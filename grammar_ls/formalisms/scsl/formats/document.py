"""The document class of a `.scsl` file, which connects it to the checks and the editor features.

A *section* is the unit of incremental parsing: one chart (SCSL's word for a rule), one declaration,
or a run of lexicon entries. A *designator* is a variable whose scope is its chart. It is written as
an optional prefix (`T`, `A` or `F`), a sigil (`.`, `@` or `$`) and a number, and only the number is
indexed as its name.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from grammar_ls.core.call_hierarchy import CallHierarchyProvider, ImplicitCall
from grammar_ls.core.document import Document, Files
from grammar_ls.core.features import (
    CompletionList,
    DocumentSymbol,
    Hover,
    SemanticToken,
    SignatureHelp,
)
from grammar_ls.core.grammar import Export, Grammar
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.pictures import Picture
from grammar_ls.core.providers import (
    CompletionProvider,
    FoldingRangeProvider,
    FormattingProvider,
    HoverProvider,
    LinkedEditingRangeProvider,
    RuleNameProvider,
    SelectionRangeProvider,
    SignatureHelpProvider,
)
from grammar_ls.core.symbols import Occurrence, SymbolKind, Visibility
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.scsl.checks import errors, lints
from grammar_ls.formalisms.scsl.editor import (
    call_hierarchy,
    completion,
    formatting,
    hover,
    signature_help,
    structure,
)
from grammar_ls.formalisms.scsl.editor.index import index_section
from grammar_ls.formalisms.scsl.formats.parsed_document import SUFFIX, ParsedScslDocument
from grammar_ls.formalisms.scsl.formats.tokens import escape
from grammar_ls.formalisms.scsl.model import symbols
from grammar_ls.formalisms.scsl.model.specification import Specification, candidate_specifications
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Span

_LEADING_SIGIL = re.compile(r"^[.@$à](?=[0-9]\w*$)")
_PREFIX_AND_SIGIL = re.compile(r"[TAF]?[.@$à](?=[0-9])")


class ScslDocument(
    ParsedScslDocument,
    CallHierarchyProvider,
    CompletionProvider,
    HoverProvider,
    SignatureHelpProvider,
    FoldingRangeProvider,
    SelectionRangeProvider,
    LinkedEditingRangeProvider,
    FormattingProvider,
    RuleNameProvider,
):
    """A `.scsl` file, which may be a whole grammar or a part that another file includes."""

    noun = "SCSL grammar"
    code_language = "scsl"
    syntax_error_codes = ("syntax", "too-deep")

    # Checks

    def validate(self, files: Files) -> list[Diagnostic]:
        return errors.check_file(self, files)

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        return lints.lint_file(self, files)

    def dependencies(self, files: Files) -> Iterable[Document]:
        return self.with_included(files)[:-1]

    # Names

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        sections = self.sections.overlapping(span)
        return ((offset, section.cached(index_section)) for offset, section in sections)

    def find(self, kind: SymbolKind, name: str | None = None) -> Iterator[Occurrence]:
        """Yield the occurrences of a name, indexing only the sections that may contain it."""
        # An underscore in a label may be written as white space, so search for a piece without any.
        longest_piece = max((name or "").split("_"), key=len)
        for offset, section in self.sections:
            if section.may_contain(longest_piece):
                yield from section.cached(index_section).find(kind, name, offset)

    def scopes(self, kind: SymbolKind) -> Sequence[Span]:
        if kind.visibility is not Visibility.SCOPE:
            return super().scopes(kind)
        return [Span(offset, offset + section.width) for offset, section in self.sections]

    def scope_at(self, kind: SymbolKind, offset: int) -> Span:
        if kind.visibility is not Visibility.SCOPE:
            return self.text.span
        start, section = self.sections.at(offset)
        return Span(start, start + section.width)

    def find_within(self, kind: SymbolKind, name: str, scope: Span) -> Iterator[Occurrence]:
        """Yield the occurrences of a name in a scope. A designator may be given with its sigil."""
        return super().find_within(kind, self.escape_name(name), scope)

    def occurrence_at(self, offset: int) -> Occurrence | None:
        """Return the name at a cursor, which may also be on a designator's prefix or sigil."""
        if occurrence := super().occurrence_at(offset):
            return occurrence
        lead = _PREFIX_AND_SIGIL.match(self.text[Span(offset, offset + 3)])
        return super().occurrence_at(offset + lead.end()) if lead else None

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        specifications = candidate_specifications(self, files)
        sources = (source for specification in specifications for source in specification.sources)
        return list(dict.fromkeys([self, *sources]))

    def is_symbol(self, occurrence: Occurrence, files: Files) -> bool:
        """Return false for a string that is compared with another attribute than the label."""
        if occurrence.kind is not symbols.LABEL or not occurrence.role:
            return True
        specifications = candidate_specifications(self, files)
        return any(other.declarations.label.name == occurrence.role for other in specifications)

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        is_scsl = target.suffix.lower() == SUFFIX
        return super().format_path(kind, target, folder) if is_scsl else None

    def escape_name(self, name: str) -> str:
        return escape(_LEADING_SIGIL.sub("", name))

    def call_hierarchy_items(self) -> Iterable[Occurrence]:
        return self.find(symbols.CHART)

    def implicit_calls(self, routine: Occurrence, files: Files) -> Iterator[ImplicitCall]:
        return call_hierarchy.find_calls(self, routine.name, files)

    # Editor features

    def preload(self) -> None:
        for section in self.sections.all:
            section.cached(index_section)
            section.cached(structure.outline_section)

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        return completion.complete(self, offset, files)

    def hover(self, offset: int, files: Files) -> Hover | None:
        return hover.hover_at(self, offset, files)

    def rule_name_at(self, offset: int) -> Span | None:
        name = self.occurrence_at(offset)
        return name.span if name and name.kind is symbols.CHART else None

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        return signature_help.signature_at(self, offset, files)

    def semantic_tokens(self, span: Span) -> Iterator[SemanticToken]:
        return structure.semantic_tokens(self.sections, span)

    def document_symbols(self) -> Iterator[DocumentSymbol]:
        return structure.document_symbols(self.sections)

    def folding_ranges(self) -> Iterator[Span]:
        return structure.folding_ranges(self.sections)

    def selection_ranges(self, offset: int) -> Sequence[Span]:
        return structure.selection_ranges(self.sections, offset)

    def linked_editing_ranges(self, offset: int) -> Sequence[Span]:
        """Return all the occurrences of a designator, if the cursor is on its definition."""
        name = self.occurrence_at(offset)
        if name is None or name.kind.visibility is not Visibility.SCOPE or not name.defines:
            return ()
        in_chart = self.occurrences(self.scope_at(name.kind, name.span.start))
        return [
            other.span for other in in_chart if (other.kind, other.name) == (name.kind, name.name)
        ]

    def formatted_text(self, indent: str) -> str | None:
        return formatting.format_file(self.sections, indent, self.text.newline)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.scsl.editor.pictures import draw_charts

        return draw_charts(self)

    # Running

    def compile(self, files: Files) -> Grammar:
        from grammar_ls.formalisms.scsl.runtime.grammar import ScslGrammar

        specification = Specification(self.with_included(files))
        errors.require_no_errors(specification)
        return ScslGrammar(specification, files.options)

    def convert(self, output: Path, files: Files) -> Export:
        raise UnsupportedError(f"{display_path(self.path)}: SCSL has only one format")
