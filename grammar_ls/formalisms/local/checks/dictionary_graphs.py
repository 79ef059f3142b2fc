"""Warns of a dictionary graph whose outputs make no entry, or an entry that Unitex discards.

A dictionary graph writes an entry for each match, usually by adding `,.N+Name` to the text.
"""

import re
from collections.abc import Iterator
from pathlib import PureWindowsPath

from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.checks.dictionary import check_codes
from grammar_ls.formalisms.local.checks.out_of_scope import (
    TEXT_AUTOMATON_OUTPUTS,
    writes_only_for_text_automaton,
)
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.model.call_graph import CallGraph, graph_refs
from grammar_ls.formalisms.local.model.outputs import OutputPart, VariableReference
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.diagnostics import Diagnostic, info, warning

_CODES = re.compile(r"\.(\w+(?:[+:]\w+)+)$")
"""Matches the codes at the end of an output."""


def check_dictionary_graph(
    source: GraphSource, call_graph: CallGraph, files: Files
) -> Iterator[Diagnostic]:
    """Yield the warnings about the entries that a file's graphs write."""
    refs = graph_refs(source)
    for node in (node for ref in refs for node in ref.graph.live_nodes()):
        last_part = node.box.output[-1] if node.box.output else None
        if isinstance(last_part, str) and (codes := _CODES.search(last_part)):
            yield from (diagnostic.moved_to(node.span) for diagnostic in check_codes(codes[1]))

    if not refs or not refs[0].graph.live:
        return
    graph = refs[0].graph
    initial_span = graph.node_at(graph.initial or 0).span
    if writes_only_for_text_automaton(refs[0], files):
        yield info("not-runnable", initial_span, TEXT_AUTOMATON_OUTPUTS)
    # Any other graph in the folder of dictionaries may be a subgraph, which need write nothing.
    elif _is_listed(source, files):
        nodes = (node for ref in call_graph.refs for node in ref.graph.live_nodes())
        if not any(any(map(_may_begin_codes, node.box.output)) for node in nodes):
            message = "a dictionary graph must write an entry, with an output such as ',.N+Name'"
            yield warning("no-entry", initial_span, message)


def _is_listed(source: GraphSource, files: Files) -> bool:
    """Return whether one of the language's lists of dictionaries names a graph."""
    language = find_language_folder(source.path, files)
    names = language.dictionary_names if language else {}
    return source.path.stem in (PureWindowsPath(name).stem for name in names)


def _may_begin_codes(part: OutputPart) -> bool:
    return "." in part if isinstance(part, str) else isinstance(part, VariableReference)
