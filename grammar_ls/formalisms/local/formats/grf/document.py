"""The document of a Unitex graph, `.grf`, whose nodes are called boxes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from grammar_ls.core.document import Files
from grammar_ls.core.features import (
    CompletionList,
    DocumentSymbol,
    Hover,
    InlayHint,
    SemanticToken,
    SignatureHelp,
)
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.providers import (
    CompletionProvider,
    FoldingRangeProvider,
    FormattingProvider,
    HoverProvider,
    InlayHintProvider,
    RuleNameProvider,
    SelectionRangeProvider,
    SignatureHelpProvider,
)
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.checks.grf import check_boxes
from grammar_ls.formalisms.local.checks.portability import check_morphological_mode
from grammar_ls.formalisms.local.editor import structure
from grammar_ls.formalisms.local.editor.completion import complete_in_grf
from grammar_ls.formalisms.local.editor.formatting import format_grf
from grammar_ls.formalisms.local.editor.gestures.changes import GraphFileEditor
from grammar_ls.formalisms.local.editor.hover import hover_in_grf
from grammar_ls.formalisms.local.editor.semantic_tokens import grf_tokens
from grammar_ls.formalisms.local.editor.signature_help import signature_in_grf
from grammar_ls.formalisms.local.formats.grf.box_table import (
    BoxTable,
    build_graph,
    parse_box_number,
)
from grammar_ls.formalisms.local.formats.grf.content_reader import call_target
from grammar_ls.formalisms.local.formats.grf.content_writer import (
    UNWRITABLE_IN_CALL,
    format_call_target,
)
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.formalisms.local.formats.roles import find_role
from grammar_ls.formalisms.local.formats.single_graph import SingleGraphDocument
from grammar_ls.formalisms.local.model.boxes import GrfProperties
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import ELAG_GRAMMAR
from grammar_ls.formalisms.local.model.symbols import BOX_NUMBER, SUBGRAPH
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, info
from grammar_ls.text.disk import relative_path, resolve_relative
from grammar_ls.text.spans import Edit, Span

if TYPE_CHECKING:
    from grammar_ls.formalisms.local.editor.inflection import InflectionCursor

_ELAG_DELIMITER = re.compile(r'"<[!=]>"')
"""Matches the boxes `<!>` and `<=>`, found only in graphs for ELAG, Unitex's disambiguator."""


class GrfDocument(
    SingleGraphDocument,
    CompletionProvider,
    HoverProvider,
    SignatureHelpProvider,
    FoldingRangeProvider,
    SelectionRangeProvider,
    FormattingProvider,
    InlayHintProvider,
    RuleNameProvider,
):
    """A `.grf` file, which holds one graph with a line for each box."""

    noun = "graph"
    syntax_error_codes = ("grf-syntax",)
    has_named_symbols = False
    runs_without_missing_subgraphs = True

    @lazy
    def _boxes(self) -> BoxTable:
        return BoxTable(self.text)

    @property
    def preview_range(self) -> Span:
        return Span(self._boxes.line(0).start, self.text.length)

    # The graph

    @lazy
    def graphs(self) -> dict[str, Graph]:
        return {"": build_graph(self._boxes)}

    def grf_properties(self, files: Files) -> GrfProperties:
        return GrfProperties(self._boxes.header.lines, files.encoding(self.path), self.text.newline)

    @lazy
    def file_diagnostics(self) -> list[Diagnostic]:
        diagnostics = list(check_boxes(self._boxes))
        if self.foreign_kind is None:
            return diagnostics
        # ELAG's delimiters look like malformed lexical masks, so errors about masks are dropped.
        notice = info("not-runnable", self.text.line(0).span, self.out_of_scope_message)
        return [notice, *(problem for problem in diagnostics if problem.code != "bad-mask")]

    @property
    def may_have_syntax_errors(self) -> bool:
        return any(problem.code in self.syntax_error_codes for problem in self.file_diagnostics)

    @lazy
    def foreign_kind(self) -> str | None:
        delimiters = _ELAG_DELIMITER.finditer(self.text.string)
        lines = (box_line_at(self.text, delimiter.start()) for delimiter in delimiters)
        boxes = (line.box for _, line in filter(None, lines))
        is_elag = any(box.targets and box.grf_text in ("<!>", "<=>") for box in boxes)
        return ELAG_GRAMMAR if is_elag else None

    def check_portability(self, call_graph: CallGraph) -> Iterable[Diagnostic]:
        return check_morphological_mode(GraphRef(self, ""), call_graph)

    # Names. A box's number depends on all the lines before it, so it cannot be cached in the index
    # block of a page (a run of lines). These overrides add box numbers to what the blocks hold.

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return ((offset, page.names) for offset, page in self._boxes.page_summaries(span))

    def _box_number_occurrences(self, span: Span) -> Iterator[Occurrence]:
        boxes = self._boxes
        for number in boxes.numbers_in(span):
            for occurrence in (boxes.definition(number), *boxes.transitions_from(number)):
                if occurrence.span.touches(span):
                    yield occurrence

    def occurrences(self, span: Span | None = None) -> Iterator[Occurrence]:
        box_numbers = self._box_number_occurrences(span or self.text.span)
        return chain(box_numbers, super().occurrences(span))

    def find(self, kind: SymbolKind, name: str | None = None) -> Iterator[Occurrence]:
        if kind is not BOX_NUMBER:
            return super().find(kind, name)
        if name is None:
            return self._box_number_occurrences(self.text.span)
        return self.find_within(kind, name, self.text.span)

    def find_within(self, kind: SymbolKind, name: str, scope: Span) -> Iterator[Occurrence]:
        if kind is not BOX_NUMBER:
            return super().find_within(kind, name, scope)
        boxes, number = self._boxes, parse_box_number(name)
        definitions = [boxes.definition(number)] if number in boxes.numbers_in(scope) else []
        return chain(definitions, boxes.transitions_to(name, scope))

    def defined_names(self, kind: SymbolKind, scope: Span) -> Iterator[str]:
        if kind is BOX_NUMBER:
            return map(str, range(self._boxes.count))
        return super().defined_names(kind, scope)

    def resolve_path(self, reference: Occurrence) -> Path:
        return resolve_relative(self.path.parent, call_target(reference.name))

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        is_graph = kind is SUBGRAPH and target.suffix == ".grf"
        return format_call_target(relative_path(target, folder)) if is_graph else None

    def replace_name(self, span: Span, name: str) -> Edit:
        if character := next(filter(name.__contains__, UNWRITABLE_IN_CALL), None):
            message = f"a call in a .grf cannot name a graph whose path has '{character}'"
            raise UsageError(f"{self.format_position(span.start)}: {message}")
        return super().replace_name(span, name)

    def rule_name_at(self, offset: int) -> Span | None:
        name = self.occurrence_at(offset)
        return name.span if name and name.defines and name.kind is BOX_NUMBER else None

    # Editor features

    def _inflection_cursor(self, offset: int, files: Files) -> "InflectionCursor | None":
        if find_role(self, files) is not Role.INFLECTION:
            return None
        from grammar_ls.formalisms.local.editor.inflection import find_inflection_cursor

        return find_inflection_cursor(self, offset)

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        if cursor := self._inflection_cursor(offset, files):
            return cursor.completions(files)
        return complete_in_grf(self, offset, files)

    def hover(self, offset: int, files: Files) -> Hover | None:
        if cursor := self._inflection_cursor(offset, files):
            return cursor.hover()
        return hover_in_grf(self.text, offset)

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        has_masks = self._inflection_cursor(offset, files) is None
        return signature_in_grf(self.text, offset, has_masks=has_masks)

    def semantic_tokens(self, span: Span) -> Iterator[SemanticToken]:
        return grf_tokens(self._boxes, span)

    def inlay_hints(self, span: Span) -> Iterator[InlayHint]:
        return structure.box_number_hints(self._boxes, span)

    def document_symbols(self) -> Iterator[DocumentSymbol]:
        return structure.box_symbols(self._boxes)

    def folding_ranges(self) -> Iterable[Span]:
        return structure.folding_ranges(self._boxes)

    def selection_ranges(self, offset: int) -> Sequence[Span]:
        return structure.selection_ranges(self.text, offset)

    def formatted_text(self, indent: str) -> str | None:
        return format_grf(self._boxes)

    def file_editor(self, files: Files) -> GraphFileEditor:
        from grammar_ls.formalisms.local.editor.gestures.grf import GrfEditor

        return GrfEditor(self, self._boxes)
