"""The base class of the documents that hold a local grammar's graphs.

Its formats are Unitex's `.grf` and `.fst2`, the XML graph, and the XML recursive transition network
(RTN).
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Export, Grammar
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.pictures import Picture
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.checks.alphabet import check_alphabet_exists
from grammar_ls.formalisms.local.checks.calls import check_calls
from grammar_ls.formalisms.local.checks.lookups import check_lookups
from grammar_ls.formalisms.local.checks.out_of_scope import check_table_template
from grammar_ls.formalisms.local.checks.paths import check_paths
from grammar_ls.formalisms.local.checks.variables import check_variables, related_graphs
from grammar_ls.formalisms.local.formats.resources import load_resources
from grammar_ls.formalisms.local.formats.roles import find_placed_role
from grammar_ls.formalisms.local.model.call_graph import CallGraph, graph_refs
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import VARIABLE
from grammar_ls.formalisms.local.options import ROLE
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path


class LocalDocument(GraphSource):
    """A file of graphs that can be checked, compiled, drawn and converted."""

    @lazy
    def file_diagnostics(self) -> list[Diagnostic]:
        """The diagnostics that parsing this file gives, without reading any other file."""
        raise NotImplementedError

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [*self.file_diagnostics, *check_calls(self, files)]

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        if self.foreign_kind:
            return
        call_graph = CallGraph(graph_refs(self), files)
        yield from check_paths(self, call_graph, files)
        yield from check_variables(self, call_graph, files)
        yield from check_alphabet_exists(self, files)
        yield from check_lookups(self, call_graph, load_resources(self, files), files)
        yield from check_table_template(self)

    def dependencies(self, files: Files) -> Iterable[Document]:
        call_graph = CallGraph(graph_refs(self), files)
        return [*call_graph.sources[1:], *load_resources(self, files).documents]

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        if kind is VARIABLE:
            return related_graphs(self, files).sources or [self]
        return [self, *load_resources(self, files).dictionaries]

    def running_role(self, files: Files) -> Role:
        """Return the role in which the graph runs.

        Unless the option `role` is given, preprocessing and dictionary graphs run as searches.
        """
        role = find_placed_role(self.path, files)
        return role if role and (files.options[ROLE] or role is Role.INFLECTION) else Role.SEARCH

    def compile(self, files: Files) -> Grammar:
        # The runtimes are slow to import, and checking a file needs none of them.
        role = self.running_role(files)
        if role not in (Role.SEARCH, Role.DICTIONARY):
            raise UnsupportedError(f"{display_path(self.path)}: {role} graphs cannot be run yet")
        from grammar_ls.formalisms.local.runtime.grammar import LocalGrammar

        return LocalGrammar(self, files, writes_entries=role is Role.DICTIONARY)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.local.editor.pictures import graph_picture, network_picture

        # A file of one graph keeps it under the empty name, whereas an RTN names its automata.
        return graph_picture(self, files) if "" in self.graphs else network_picture(self)

    def convert(self, output: Path, files: Files) -> Export:
        from grammar_ls.formalisms.local.formats.conversion import append_comments, convert

        if output.name.lower().endswith(".rtn.xml"):
            raise_on_errors([self, *self.dependencies(files)], files)
            export = self.compile(files).export(output)
            sources = CallGraph(graph_refs(self), files).sources
            return replace(
                export, contents={output: append_comments(export.contents[output], sources)}
            )
        return convert(self, output, files)
