"""Converts a local grammar's graph, and all the subgraphs that it calls, to `.grf` or to XML.

`.grf` is Unitex's format. Both formats hold one graph in each file, whose nodes are called boxes.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export
from grammar_ls.core.problems import find_errors, raise_if_any
from grammar_ls.errors import UnsupportedError, UsageError
from grammar_ls.formalisms.local.formats.grf.content_writer import InexpressibleError
from grammar_ls.formalisms.local.formats.grf.writer import MARGIN, ROW_HEIGHT, write_grf
from grammar_ls.formalisms.local.formats.resources import find_alphabet_path
from grammar_ls.formalisms.local.formats.xml.graph_writer import write_graph
from grammar_ls.formalisms.local.formats.xml.term_writer import require_xml_variable_names
from grammar_ls.formalisms.local.model.boxes import Box, GraphNode, Phrase, SubgraphCall
from grammar_ls.formalisms.local.model.call_graph import GraphRef, find_callee, graph_refs
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import VARIABLE
from grammar_ls.formalisms.local.model.terms import DictionaryLookup
from grammar_ls.markup.comments import XmlComment, find_comments, format_comment
from grammar_ls.text.disk import display_path, relative_path

_GRAPH_SUFFIX = re.compile(r"\.grf$|(?:\.graph|\.rtn)?\.xml$", re.IGNORECASE)


def convert(source: GraphSource, output: Path, files: Files) -> Export:
    """Return the converted files. The suffix of `output` chooses the format."""
    suffix = _GRAPH_SUFFIX.search(output.name)
    if suffix is None:
        message = "a local grammar converts to .grf, to .xml (a graph) or to .rtn.xml"
        raise UsageError(f"{display_path(output)}: {message}")
    return _Conversion(graph_refs(source)[0], output, suffix.group().lower(), files).run()


def append_comments(rtn: bytes, sources: Iterable[GraphSource]) -> bytes:
    """Return a compiled RTN followed by the comments of the graphs that it was made from."""
    lines: list[str] = []
    for source in sources:
        nodes = (node for graph in source.graphs.values() for node in graph.nodes)
        texts = [comment.text for comment in find_comments(source)]
        texts += (node.box.comment for node in nodes if node.box.comment)
        lines += (format_comment(f" {source.path.name}: {text.strip()} ") + "\n" for text in texts)
    return rtn + "".join(lines).encode()


def _distance(offset: int, ref: GraphRef) -> int:
    """Return how far an offset in a file is from the nearest node of one of the file's graphs."""
    return min(abs(node.offset - offset) for node in ref.graph.nodes)


class _Conversion:
    """One conversion, which gives each graph a new path and rewrites the calls to match."""

    def __init__(self, main: GraphRef, output: Path, suffix: str, files: Files) -> None:
        self._suffix = suffix
        self._files = files
        self._notes: list[str] = []
        self._refs = reachable([main], self._callees)
        # A call to a missing subgraph converts as it is. Any other error would lose content, and so
        # stops the conversion.
        sources = dict.fromkeys(ref.source for ref in self._refs)
        raise_if_any(
            problem for problem in find_errors(sources, files) if problem.code != "unknown-subgraph"
        )
        self._comments: dict[GraphRef, list[XmlComment]] = {}
        for source in sources:
            self._assign_comments(source)
        self._paths = {main: output}
        self._input_paths = {ref.source.path for ref in self._refs}
        self._taken_paths = {str(output).lower()}
        for ref in self._refs[1:]:
            self._paths[ref] = self._choose_path(ref, main.source.path.parent, output.parent)

    def run(self) -> Export:
        rewritten = (ref for ref in self._refs if self._paths[ref] != ref.source.path)
        contents = {self._paths[ref]: self._serialize(ref) for ref in rewritten}
        if self._suffix == ".grf":
            self._notes += self._behavior_notes()
        return Export(contents, notes=list(dict.fromkeys(self._notes)))

    def _callees(self, ref: GraphRef) -> Iterator[GraphRef]:
        """Yield the graphs that a graph calls, and add a note for each call that is not followed.

        Calls from boxes that no match can use count too, since nothing may be lost.
        """
        for call in (call for node in ref.graph.nodes for call in node.box.calls):
            if call.in_repository:
                self._notes.append(f"the graph repository's {call.target} is left as it is")
            elif called := find_callee(ref.source, call, self._files):
                yield called
            elif path := ref.source.resolve_call(call, self._files):
                caller = display_path(ref.source.path)
                self._notes.append(f"{caller} calls {display_path(path)}, which cannot be read")

    def _choose_path(self, ref: GraphRef, old_folder: Path, new_folder: Path) -> Path:
        """Return an unused output path, keeping the graph's subfolder below `old_folder`.

        A graph from outside `old_folder` goes directly into `new_folder`.
        """
        path = ref.source.path
        is_inside = path.is_relative_to(old_folder)
        subfolder = path.parent.relative_to(old_folder) if is_inside else Path()
        stem = re.sub(r"[^\w.-]", "_", ref.key) or _GRAPH_SUFFIX.sub("", path.name)
        candidate = new_folder / subfolder / f"{stem}{self._suffix}"
        if candidate == path and not ref.key:
            return path  # It already has the right format and the right path.
        number = 1
        while str(candidate).lower() in self._taken_paths or candidate in self._input_paths:
            number += 1
            candidate = candidate.with_name(f"{stem}-{number}{self._suffix}")
        self._taken_paths.add(str(candidate).lower())
        return candidate

    def _serialize(self, ref: GraphRef) -> bytes:
        ref.source.require_local_grammar()
        original, path = ref.graph, self._paths[ref]
        nodes = [node._replace(box=self._redirect_calls(ref, node.box)) for node in original.nodes]
        nodes += self._comment_nodes(ref)
        initial_id = original.nodes[original.initial or 0].id
        graph = Graph.from_nodes(nodes, initial_id, original.has_global_variables)
        properties = ref.source.grf_properties(self._files)
        if self._suffix != ".grf":
            require_xml_variable_names(ref)
            return write_graph(graph, properties, path, find_alphabet_path(ref.source, self._files))
        try:
            return write_grf(graph, properties)
        except InexpressibleError as failure:
            message = f"{display_path(ref.source.path)}: cannot be written as a .grf: {failure}"
            raise UnsupportedError(message) from None

    def _comment_nodes(self, ref: GraphRef) -> Iterator[GraphNode]:
        """Yield a comment box for each XML comment of a graph, below the boxes that are placed."""
        heights = [node.box.position[1] for node in ref.graph.nodes if node.box.position]
        texts = filter(None, (comment.text.strip() for comment in self._comments.get(ref, ())))
        for row, text in enumerate(texts, 1):
            position = (MARGIN, max(heights) + row * ROW_HEIGHT) if heights else None
            yield GraphNode("", 0, Box(comment=text, position=position))

    def _assign_comments(self, source: GraphSource) -> None:
        """Give each XML comment of a file to the nearest of its graphs that are converted."""
        refs = [ref for ref in self._refs if ref.source is source]
        for comment in find_comments(source):
            offset = comment.subject.start if comment.subject else comment.offset
            nearest = refs[0] if len(refs) == 1 else min(refs, key=partial(_distance, offset))
            self._comments.setdefault(nearest, []).append(comment)

    def _redirect_calls(self, ref: GraphRef, box: Box) -> Box:
        """Return a box whose calls name the converted files."""

        def redirect(alternative: Phrase | SubgraphCall) -> Phrase | SubgraphCall:
            if isinstance(alternative, Phrase) or alternative.in_repository:
                return alternative
            called = find_callee(ref.source, alternative, self._files)
            as_written = _GRAPH_SUFFIX.sub("", alternative.target) + self._suffix
            if called is None:
                return alternative._replace(target=as_written)
            target = relative_path(self._paths[called], self._paths[ref].parent)
            if target.casefold() == as_written.casefold():
                target = as_written  # Converting back must give the author's own letter case.
            return alternative._replace(target=target, is_internal=False)

        return replace(box, inputs=tuple(map(redirect, box.inputs))) if box.calls else box

    def _behavior_notes(self) -> Iterator[str]:
        """Yield a note for each way in which the `.grf` files may behave unlike the XML."""
        called = {target for ref in self._refs for target in self._callees(ref)}
        for ref in self._refs:
            name = display_path(ref.source.path)
            boxes = [node.box for node in ref.graph.nodes]
            terms = (term for box in boxes for phrase in box.phrases() for term in phrase.terms)
            if any(isinstance(term, DictionaryLookup) and term.complement for term in terms):
                yield f"{name}: in a .grf, the complement of a mask also matches unknown words"
            if ref in called and not ref.graph.has_global_variables:
                for variable in self._shared_variables(ref):
                    yield f"{name}: in a .grf, other graphs see the variable '{variable}' too"

    def _shared_variables(self, ref: GraphRef) -> list[str]:
        """Return a graph's variables that occur in another graph, or in a recursive call."""
        variables = {node.box.mark.variable for node in ref.graph.nodes if node.box.mark}
        is_recursive = ref in reachable(self._callees(ref), self._callees)
        sources = {other.source for other in self._refs if other != ref or is_recursive}
        used = {occurrence.name for source in sources for occurrence in source.find(VARIABLE)}
        return sorted(variables & used)
