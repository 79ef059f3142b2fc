"""The document of a cascade, `.csc`, in which each line is a step that names a graph."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.features import CompletionList, DocumentSymbol, Hover, SemanticToken
from grammar_ls.core.grammar import Grammar, GrammarDocument
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.options import MATCH
from grammar_ls.core.pictures import Picture
from grammar_ls.core.providers import CompletionProvider, DefinitionProvider, HoverProvider
from grammar_ls.core.symbols import Occurrence, SemanticType, SymbolKind
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.checks.cascade import check_step
from grammar_ls.formalisms.local.editor import cascade as editor
from grammar_ls.formalisms.local.editor.cascade_picture import draw_cascade
from grammar_ls.formalisms.local.formats.csc.reader import CascadeLine, Step, read_cascade_line
from grammar_ls.formalisms.local.formats.csc.step_graphs import (
    expected_graph_path,
    find_step_graph,
    folder_for_naming,
    format_graph_name,
    graph_folders,
    usual_graph_folder,
)
from grammar_ls.formalisms.local.formats.resources import load_resources
from grammar_ls.formalisms.local.model.call_graph import CallGraph, open_main_graph
from grammar_ls.formalisms.local.model.named_files import GRAPH_SUFFIXES
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import STEP_GRAPH
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, Severity
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Span


class CascadeDocument(
    GrammarDocument, IndexedDocument, CompletionProvider, HoverProvider, DefinitionProvider
):
    """A `.csc` file, which lists graphs that rewrite a text one after another."""

    noun = "cascade"
    syntax_error_codes = ("csc-syntax",)
    fixed_options = (MATCH, OUTPUT)

    @lazy
    def _lines(self) -> list[CascadeLine]:
        return list(map(read_cascade_line, self.text.lines()))

    @lazy
    def _steps(self) -> list[Step]:
        return [line.step for line in self._lines if line.step]

    def _line_at(self, offset: int) -> CascadeLine:
        return read_cascade_line(self.text.line_at(offset))

    # Checking and running

    def validate(self, files: Files) -> Iterator[Diagnostic]:
        folders = graph_folders(self.path, files)
        for line in self._lines:
            yield from line.diagnostics
            if line.step and not line.diagnostics:
                yield from check_step(line.step, folders, files)

    def _linked_steps(self, files: Files) -> list[tuple[Step, CallGraph]]:
        """Return each enabled step whose graph can be read, with that graph and its subgraphs."""
        folders = graph_folders(self.path, files)
        linked = []
        for step in self._steps:
            if step.is_enabled and (graph := find_step_graph(step.name, folders, files)):
                with suppress(FileError, LimitError):  # `validate` reports these.
                    linked.append((step, CallGraph([open_main_graph(graph.path, files)], files)))
        return linked

    def graph_sources(self, files: Files) -> list[GraphSource]:
        """Return the files of the enabled steps' graphs and subgraphs."""
        call_graphs = (call_graph for _, call_graph in self._linked_steps(files))
        return list(dict.fromkeys(source for graph in call_graphs for source in graph.sources))

    def dependencies(self, files: Files) -> Iterable[Document]:
        return [*self.graph_sources(files), *load_resources(self, files).documents]

    def compile(self, files: Files) -> Grammar:
        # The runtime is slow to import, and checking a file does not need it.
        from grammar_ls.formalisms.local.cascades.grammar import CascadeGrammar

        warnings = [
            f"{self.format_position(diagnostic.span.start)}: {diagnostic.message}"
            for diagnostic in self.validate(files)
            if diagnostic.severity is Severity.WARNING
        ]
        steps = self._linked_steps(files)
        if not steps:
            warnings.append(f"{display_path(self.path)}: no step is enabled, so nothing is changed")
        return CascadeGrammar(self, steps, warnings, files)

    def picture(self, files: Files) -> Picture:
        return draw_cascade(self.path, self._steps, files)

    # References to graphs

    @lazy
    def _index(self) -> IndexBlock:
        named = (step for step in self._steps if step.name.strip() and "\0" not in step.name)
        return IndexBlock(Occurrence(STEP_GRAPH, step.name, step.name_span) for step in named)

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return [(0, self._index)]

    @lazy
    def _separator(self) -> str:
        """The character between folders: a backslash if the cascade already has such names."""
        return "\\" if any("\\" in step.name for step in self._steps) else "/"

    def resolve_path(self, reference: Occurrence) -> Path:
        return expected_graph_path(reference.name, usual_graph_folder(self.path.parent))

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        if target.suffix not in GRAPH_SUFFIXES:
            return None
        return format_graph_name(target, folder_for_naming(target, folder), self._separator)

    def find_links(self, files: Files) -> list[tuple[Occurrence, Path]]:
        folders = graph_folders(self.path, files)
        links = []
        for reference, expected_path in self.links:
            graph = find_step_graph(reference.name, folders, files)
            links.append((reference, graph.path if graph else expected_path))
        return links

    def implicit_link_at(self, offset: int, files: Files) -> Path | None:
        links = self.find_links(files)
        return next((path for reference, path in links if reference.span.contains(offset)), None)

    # Editor features

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        folders = graph_folders(self.path, files)
        folder = next(filter(files.exists, folders), folders[-1])
        names = editor.list_graph_names(folder, self._separator, files)
        return editor.complete_in_cascade(self.text, self._line_at(offset), offset, names)

    def hover(self, offset: int, files: Files) -> Hover | None:
        return editor.hover_in_cascade(self._line_at(offset), offset)

    def semantic_tokens(self, span: Span) -> Iterator[SemanticToken]:
        for line in self.text.lines(span):
            yield from editor.cascade_tokens(read_cascade_line(line))

    def document_symbols(self) -> Iterator[DocumentSymbol]:
        for step in self._steps:
            if step.name.strip():
                name = expected_graph_path(step.name, self.path.parent).stem
                detail = step.mode if step.is_enabled else "disabled"
                extent = self.text.line_at(step.name_span.start).span
                yield DocumentSymbol(name, detail, SemanticType.FUNCTION, step.name_span, extent)
