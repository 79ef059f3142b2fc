"""Builds the pictures of local grammars: a graph as boxes, and an RTN as states and transitions.

A box is a node of a Unitex-style graph, drawn with a row for each alternative that it can read. A
mark is a box that only delimits a variable, a context or morphological mode, and is drawn as a
sign. An RTN is a recursive transition network.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.pictures import Diagram, Edge, Picture, Vertex, VertexRow, VertexShape
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.local.editor.escaping import unescape_content
from grammar_ls.formalisms.local.editor.gestures.changes import vertex_id
from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import (
    InexpressibleError,
    describe_term,
    format_box,
)
from grammar_ls.formalisms.local.model.boxes import (
    EMPTY_WORD,
    Box,
    MarkKind,
    Phrase,
    SubgraphCall,
)
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.spans import Location

_MARK_SIGNS = {
    MarkKind.INPUT_VARIABLE_START: "(",
    MarkKind.INPUT_VARIABLE_STOP: ")",
    MarkKind.OUTPUT_VARIABLE_START: "(",
    MarkKind.OUTPUT_VARIABLE_STOP: ")",
    MarkKind.CONTEXT_START: "[",
    MarkKind.NEGATIVE_CONTEXT_START: "![",
    MarkKind.CONTEXT_STOP: "]",
    MarkKind.LEFT_CONTEXT: "*",
    MarkKind.MORPHOLOGY_START: "<",
    MarkKind.MORPHOLOGY_STOP: ">",
}
_INEXPRESSIBLE = "…"
"""The text that is shown for content which Unitex's notation cannot express."""
_INPUT_VARIABLE_MARKS = (MarkKind.INPUT_VARIABLE_START, MarkKind.INPUT_VARIABLE_STOP)


class _Appearance(NamedTuple):
    """What is drawn for a box."""

    shape: VertexShape
    rows: Sequence[VertexRow] = ()
    caption: str = ""


def graph_diagram(source: GraphSource, files: Files) -> Diagram:
    """Return the diagram of a file that holds one graph."""
    graph = source.graphs[""]
    ids = [vertex_id(node, index) for index, node in enumerate(graph.nodes)]
    vertices = []
    for index, (name, node) in enumerate(zip(ids, graph.nodes, strict=True)):
        box = node.box
        appearance = _appearance(box, source, files)
        vertices.append(
            Vertex(
                name,
                appearance.shape,
                appearance.rows,
                appearance.caption,
                Location(source.path, (box.extent or box.span).shifted(node.offset)),
                box.position,
                is_initial=index == graph.initial,
                content="" if box.is_final else unescape_content(_stored_content(box, source)),
                editable_content=_editable_content(box, source),
            )
        )
    edges = [
        Edge(ids[index], ids[target])
        for index, targets in enumerate(graph.successors)
        for target in targets
    ]
    is_right_to_left = source.grf_properties(files).is_right_to_left
    return Diagram(source.path.name, vertices, list(dict.fromkeys(edges)), is_right_to_left)


def network_picture(source: GraphSource) -> Picture:
    """Return the picture of an RTN, with a diagram for each automaton."""
    return Picture(
        [_automaton_diagram(name, graph, source) for name, graph in source.graphs.items()]
    )


def _grf_text(box: Box, source: GraphSource) -> str | None:
    """Return a box's content as its `.grf` has it, or `None` if the file is XML.

    An XML box may record the text that it had in a `.grf`. That text is not used, since the box may
    have been edited after the conversion.
    """
    return box.grf_text if source.path.suffix.lower() == ".grf" else None


def _stored_content(box: Box, source: GraphSource) -> str:
    return _grf_text(box, source) or _format_or_ellipsis(box)


def _editable_content(box: Box, source: GraphSource) -> str | None:
    """Return the text to edit in a box, or `None` if the box cannot be edited in its picture."""
    if box.is_final:
        return None
    if box.comment is not None and _grf_text(box, source) is None:
        return box.comment
    stored = _stored_content(box, source)
    is_inexpressible = stored == _INEXPRESSIBLE and _grf_text(box, source) is None
    return None if is_inexpressible else "\n".join(_split_lines(stored))


@lru_cache(maxsize=2048)
def _split_lines(stored: str) -> tuple[str, ...]:
    """Split stored content at the plus signs that end its lines, and unescape each line.

    A plus in a lexical mask, a quotation or an output ends no line, except in a comment that is
    written as an output.
    """
    if stored.startswith("/"):
        breaks = [match.start() for match in re.finditer(r"\\.|\+", stored) if match[0] == "+"]
    else:
        highlights = read_content(stored).highlights if "+" in stored else ()
        operators = (span.start for span, style in highlights if style is SemanticType.OPERATOR)
        breaks = [offset for offset in operators if stored[offset] == "+"]
    bounds = pairwise([-1, *breaks, len(stored)])
    return tuple(unescape_content(stored[start + 1 : end]) for start, end in bounds)


def _appearance(box: Box, source: GraphSource, files: Files) -> _Appearance:
    if box.is_final:
        return _Appearance(VertexShape.FINAL_BOX)
    grf_text = _grf_text(box, source)
    if box.comment is not None:
        lines = box.comment.split("\n")
        if grf_text:
            first, *rest = map(unescape, _split_lines(grf_text))
            lines = [first.removeprefix("/"), *rest]
        return _Appearance(VertexShape.COMMENT, [VertexRow(line.strip()) for line in lines])
    if box.mark:
        shape = VertexShape.VARIABLE if box.mark.kind in _INPUT_VARIABLE_MARKS else VertexShape.MARK
        return _Appearance(shape, [VertexRow(_MARK_SIGNS[box.mark.kind])], box.mark.variable)

    rows = [_alternative_row(alternative, grf_text, source, files) for alternative in box.inputs]
    # As in Unitex, a box that holds only `<E>` is drawn as a bare arrow.
    is_arrow = [phrase.terms for phrase in box.phrases()] == [EMPTY_WORD.terms] and not box.calls
    caption = ""
    if box.output or box.repetition:
        slash_and_output = _format_or_ellipsis(Box(output=box.output, repetition=box.repetition))
        caption = unescape_content(slash_and_output[1:])
    return _Appearance(VertexShape.BOX, [] if is_arrow else rows, caption)


def _alternative_row(
    alternative: Phrase | SubgraphCall, grf_text: str | None, source: GraphSource, files: Files
) -> VertexRow:
    if grf_text and isinstance(alternative, Phrase) and alternative.span.width:
        return VertexRow(unescape_content(grf_text[slice(*alternative.span)]))
    formatted = _format_or_ellipsis(Box((alternative,)))
    if isinstance(alternative, SubgraphCall):
        return VertexRow(formatted.removeprefix(":"), source.resolve_call(alternative, files))
    if formatted == _INEXPRESSIBLE:
        return VertexRow(" ".join(map(describe_term, alternative.terms)))
    return VertexRow(unescape_content(formatted))


def _automaton_diagram(name: str, graph: Graph, source: GraphSource) -> Diagram:
    """Return the state diagram of an automaton.

    The automaton has been read as a graph, in which the nodes with labels are its states and the
    others are its transitions.
    """
    vertices, edges = [], []
    for index, node in enumerate(graph.nodes):
        if not node.label:
            continue
        transitions = [graph.nodes[successor] for successor in graph.successors[index]]
        is_final = any(transition.box.is_final for transition in transitions)
        shape = VertexShape.FINAL_STATE if is_final else VertexShape.STATE
        location = Location(source.path, node.span)
        vertices.append(
            Vertex(
                node.id,
                shape,
                [VertexRow(node.id)],
                location=location,
                is_initial=index == graph.initial,
            )
        )
        edges += [
            Edge(
                node.id,
                target,
                unescape_content(_format_or_ellipsis(transition.box)),
                Location(source.path, transition.span),
            )
            for transition in transitions
            for target in transition.box.targets
        ]
    states = {vertex.id for vertex in vertices}
    return Diagram(name, vertices, [edge for edge in edges if edge.target in states])


def _format_or_ellipsis(box: Box) -> str:
    try:
        return format_box(box)
    except InexpressibleError:
        return _INEXPRESSIBLE
