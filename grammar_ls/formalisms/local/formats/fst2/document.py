"""The document of a compiled Unitex grammar, `.fst2`."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.index import IndexBlock
from grammar_ls.formalisms.local.formats.document import LocalDocument
from grammar_ls.formalisms.local.formats.fst2.reader import read_fst2
from grammar_ls.formalisms.local.formats.grf.document import GrfDocument
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.named_files import find_ignoring_case
from grammar_ls.formalisms.local.model.source import ELAG_GRAMMAR
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic, error, info
from grammar_ls.text.spans import Span


class _ParsedFst2(NamedTuple):
    graphs: dict[str, Graph]
    errors: list[Diagnostic]


class Fst2Document(LocalDocument):
    """A `.fst2` file, which holds a graph and all its subgraphs.

    If its source, the `.grf` of the same name, stands beside it, that is used in its place.
    """

    noun = "compiled graph"
    syntax_error_codes = ("bad-compiled-graph",)
    has_named_symbols = False

    @lazy
    def _parsed(self) -> _ParsedFst2:
        try:
            return _ParsedFst2(read_fst2(self.text), [])
        except NotationError as failure:
            return _ParsedFst2({}, [error("bad-compiled-graph", failure.span, str(failure))])

    @lazy
    def graphs(self) -> dict[str, Graph]:
        return self._parsed.graphs

    @lazy
    def foreign_kind(self) -> str | None:
        return ELAG_GRAMMAR if any(f"\n%<{sign}>" in self.text.string for sign in "!=") else None

    @lazy
    def file_diagnostics(self) -> list[Diagnostic]:
        if self.foreign_kind:
            return [info("not-runnable", self.text.line(0).span, self.out_of_scope_message)]
        return self._parsed.errors

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return ()

    def find_source(self, files: Files) -> GrfDocument | None:
        """Return the graph that the file was compiled from, if it is there."""
        path = find_ignoring_case(self.path.with_suffix(".grf"), files)
        return files.document_as(path, GrfDocument) if path else None

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        # Every call stays within the file, and the reader has checked that.
        return () if self.find_source(files) else self.file_diagnostics

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        """Return no warnings, since nobody edits a compiled file."""
        return iter(())

    def dependencies(self, files: Files) -> Iterable[Document]:
        source = self.find_source(files)
        return [source, *source.dependencies(files)] if source else super().dependencies(files)

    def compile(self, files: Files) -> Grammar:
        if source := self.find_source(files):
            return source.compile(files)
        self.require_local_grammar()
        return super().compile(files)
