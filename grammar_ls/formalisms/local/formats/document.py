"""The base class of the documents that hold a local grammar's graphs.

Its formats are Unitex's `.grf` and `.fst2`, the XML graph, and the XML recursive transition network
(RTN).
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Export, Grammar
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.pictures import Picture
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.local.checks.alphabet import check_alphabet_exists
from grammar_ls.formalisms.local.checks.calls import check_calls
from grammar_ls.formalisms.local.checks.dictionary_graphs import check_dictionary_graph
from grammar_ls.formalisms.local.checks.lookups import check_lookups
from grammar_ls.formalisms.local.checks.out_of_scope import check_foreign_use, check_table_template
from grammar_ls.formalisms.local.checks.paths import check_paths
from grammar_ls.formalisms.local.checks.preprocessing import check_preprocessing
from grammar_ls.formalisms.local.checks.variables import check_variables, related_graphs
from grammar_ls.formalisms.local.formats.csc.search import graphs_in_cascades_with
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.formats.resources import load_resources
from grammar_ls.formalisms.local.formats.roles import find_placed_role, find_role
from grammar_ls.formalisms.local.model.call_graph import CallGraph, graph_refs
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import VARIABLE
from grammar_ls.formalisms.local.options import PREPROCESS, ROLE
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic

_WRITES_INFLECTION_CODE = re.compile(r'/[:+]\w[\w:+]*" ')
"""Matches the end of a box in a `.grf` whose output is like `:mp` or `+Hum`."""


class LocalDocument(GraphSource):
    """A file of graphs that can be checked, compiled, drawn and converted."""

    @lazy
    def file_diagnostics(self) -> list[Diagnostic]:
        """The diagnostics that parsing this file gives, without reading any other file."""
        raise NotImplementedError

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [*self._check_notation(files), *check_calls(self, files)]

    def _check_notation(self, files: Files) -> list[Diagnostic]:
        """Return the diagnostics about the file's own text, as its role reads it."""
        diagnostics = self.file_diagnostics
        if self.foreign_kind:
            return diagnostics
        # Every run validates, so the callers are sought only if they could change the result.
        role = find_role(self, files) if diagnostics else find_placed_role(self.path, files)
        if role is Role.INFLECTION:
            from grammar_ls.formalisms.local.checks.inflection import check_inflection_notation

            return check_inflection_notation(self, diagnostics, files)
        if role is Role.PREPROCESSING:
            return [item for item in diagnostics if item.code != "preprocessing-only"]
        return diagnostics

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        if self.foreign_kind:
            return
        role = find_role(self, files)
        call_graph = CallGraph(graph_refs(self), files)
        yield from check_paths(self, role, call_graph, files)
        yield from check_alphabet_exists(self, files)
        if role is Role.INFLECTION:
            from grammar_ls.formalisms.local.checks.inflection import find_inflection_warnings

            yield from find_inflection_warnings(self)
            return
        language = find_language_folder(self.path, files)
        if files.options[ROLE] is None and (notice := check_foreign_use(self, language)):
            yield notice
            return
        yield from check_variables(self, call_graph, files)
        if role is Role.PREPROCESSING:
            yield from check_preprocessing(self)
            return
        resources = load_resources(self, files)
        cascade_graphs = graphs_in_cascades_with(self, files)
        yield from check_lookups(self, call_graph, resources, files, cascade_graphs)
        yield from check_table_template(self)
        yield from self.check_portability(call_graph)
        if role is Role.DICTIONARY:
            yield from check_dictionary_graph(self, call_graph, files)

    def check_portability(self, call_graph: CallGraph) -> Iterable[Diagnostic]:
        """Return the warnings about paths that Unitex would refuse, if it reads this format."""
        return ()

    def dependencies(self, files: Files) -> Iterable[Document]:
        call_graph = CallGraph(graph_refs(self), files)
        if find_placed_role(self.path, files) is Role.INFLECTION:
            return call_graph.sources[1:]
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
        if role is None and _WRITES_INFLECTION_CODE.search(self.text.string):
            # Seeking the callers is slow, and few searches have such an output.
            role = find_role(self, files)
        return role if role and (files.options[ROLE] or role is Role.INFLECTION) else Role.SEARCH

    def compile(self, files: Files) -> Grammar:
        # The runtimes are slow to import, and checking a file needs none of them.
        role = self.running_role(files)
        if role is Role.INFLECTION:
            from grammar_ls.formalisms.local.inflection.grammar import InflectionGrammar

            return InflectionGrammar(self, files)
        if role is Role.PREPROCESSING:
            from grammar_ls.formalisms.local.preprocessing.grammar import PreprocessingGrammar

            return PreprocessingGrammar(self, files)
        from grammar_ls.formalisms.local.runtime.grammar import LocalGrammar

        grammar = LocalGrammar(self, files, writes_entries=role is Role.DICTIONARY)
        if not files.options[PREPROCESS]:
            return grammar
        from grammar_ls.formalisms.local.preprocessing.preprocessed_grammar import (
            PreprocessedGrammar,
        )

        return PreprocessedGrammar(grammar, self, files)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.local.editor.pictures import network_picture

        return network_picture(self)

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
