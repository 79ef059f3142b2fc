"""The interface through which checks, the compiler and the converters see a file of graphs.

The graphs are those of a local grammar. Unitex's `.grf` and the XML graph hold one each. An XML
recursive transition network (RTN) is read as a graph for each of its automata.
"""

from pathlib import Path
from typing import ClassVar

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import GrammarDocument
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.providers import DefinitionProvider
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.local.model.boxes import GrfProperties, SubgraphCall
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.named_files import find_source_or_compiled
from grammar_ls.formalisms.local.options import REPOSITORY
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path, resolve_relative

ELAG_GRAMMAR = "a grammar for ELAG, Unitex's disambiguator,"


class GraphSource(GrammarDocument, IndexedDocument, DefinitionProvider):
    """A document that holds one or more graphs: a `.grf`, a `.fst2`, or an XML graph or RTN."""

    runs_without_missing_subgraphs: ClassVar[bool] = False
    """Whether a call to a missing subgraph only loses the paths through it, as in Unitex."""

    @lazy
    def graphs(self) -> dict[str, Graph]:
        """The graphs by name, the main one first.

        The single graph of a `.grf` or of an XML graph file has the empty string as its name.
        """
        raise NotImplementedError

    @lazy
    def foreign_kind(self) -> str | None:
        """The kind of graph, as a phrase for messages, if the file is not a local grammar.

        Unitex's disambiguator, ELAG, uses `.grf` files too. For a local grammar this is `None`.
        """
        return None

    @property
    def out_of_scope_message(self) -> str:
        """What to tell the user of a file that has a `foreign_kind`."""
        return f"{self.foreign_kind} is not a local grammar; it is out of scope, and cannot be run"

    def require_local_grammar(self) -> None:
        """Raise `UnsupportedError` if the file is another kind of graph, which cannot be run."""
        if self.foreign_kind:
            raise UnsupportedError(f"{display_path(self.path)}: {self.out_of_scope_message}")

    def grf_properties(self, files: Files) -> GrfProperties:
        """Return the header, encoding and line ends that the file has, or would have, as `.grf`."""
        return GrfProperties()

    @property
    def named_alphabet_path(self) -> Path | None:
        """The alphabet file that the graph names itself, if its format can name one."""
        return None

    def resolve_call(self, call: SubgraphCall, files: Files) -> Path | None:
        """Return the path that a call refers to, or `None` if it names no file.

        The file need not exist. If it does not, one that differs in letter case stands in for it,
        or else its compiled form.
        """
        path = self.resolve_call_as_written(call, files)
        if path is None or files.exists(path):
            return path
        substitute = find_source_or_compiled(path, files)
        return substitute.path if substitute else path

    def resolve_call_as_written(self, call: SubgraphCall, files: Files) -> Path | None:
        """Return the path that a call spells out, or `None` if it names no file."""
        if call.is_internal or not call.target or "\0" in call.target:
            return None
        if call.in_repository:
            return self._resolve_in_repository(call.target.lstrip("/"), files)
        if call.target not in self._resolved_paths:
            self._resolved_paths[call.target] = resolve_relative(self.path.parent, call.target)
        return self._resolved_paths[call.target]

    def implicit_link_at(self, offset: int, files: Files) -> Path | None:
        # The path of a call may depend on the options or on other files, which `links` cannot see.
        for graph in self.graphs.values():
            for index, calls in graph.calls.items():
                if any(self._is_implicit(call, files) for call in calls):
                    for call in graph.calls_with_spans(index):
                        if call.span.contains(offset):
                            return self.resolve_call(call, files)
        return None

    def _is_implicit(self, call: SubgraphCall, files: Files) -> bool:
        written = self.resolve_call_as_written(call, files)
        return call.in_repository or self.resolve_call(call, files) != written

    def _resolve_in_repository(self, target: str, files: Files) -> Path:
        """Return the path of a graph in the graph repository, a folder of shared graphs.

        If the options name no repository, the repository is the nearest enclosing folder, or that
        folder's `Graphs/`, that has the graph.
        """
        if repository := files.options[REPOSITORY]:
            return resolve_relative(repository, target)
        folders = (folder for parent in self.path.parents for folder in (parent, parent / "Graphs"))
        candidates = (resolve_relative(folder, target) for folder in folders)
        existing = (path for path in candidates if find_source_or_compiled(path, files))
        return next(existing, resolve_relative(self.path.parent, target))

    @lazy
    def _resolved_paths(self) -> dict[str, Path]:
        return {}
