"""Links the graph of a pass with its subgraphs, and says which of them are skipped."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.checks.calls import describe_inexact_calls, require_a_complete_path
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef, graph_refs
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.disk import display_path


class LinkedGraph(NamedTuple):
    """A graph with its subgraphs."""

    call_graph: CallGraph
    notes: Sequence[str]
    """A warning for each subgraph that is missing, or that is named in another letter case."""


def open_graph(path: Path, files: Files) -> GraphRef:
    """Return the main graph of a file. Raises `FileError` if the file has none."""
    source = files.document(path)
    if not isinstance(source, GraphSource) or not source.graphs:
        raise FileError(f"{display_path(path)}: this is not a graph")
    return graph_refs(source)[0]


def link_graph(call_graph: CallGraph, files: Files) -> LinkedGraph:
    """Check the calls of a graph. Raises `InvalidGrammarError` if missing ones leave no path."""
    notes = list(describe_inexact_calls(call_graph, files))
    if notes:
        require_a_complete_path(call_graph, files)
    return LinkedGraph(call_graph, notes)
