"""Writes a graph as a `.grf` file, Unitex's format, with a line for each box (node)."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import InexpressibleError, format_box
from grammar_ls.formalisms.local.formats.grf.header import header_lines
from grammar_ls.formalisms.local.formats.grf.reader import (
    box_without_transitions,
    comment_box,
    read_box_line,
)
from grammar_ls.formalisms.local.model.boxes import EMPTY_WORD, Box, GraphNode, GrfProperties
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.text.diagnostics import Severity
from grammar_ls.text.pages import LINE_END

# Boxes without a position are laid out in columns, by their distance from the initial box.
MARGIN, COLUMN_WIDTH, ROW_HEIGHT = 70, 160, 90


def write_grf(graph: Graph, properties: GrfProperties) -> bytes:
    """Return the bytes of a `.grf`, in UTF-8 if the requested encoding cannot hold the text.

    Raises `InexpressibleError` if Unitex's notation has no equivalent for a box.
    """
    nodes = _in_unitex_order(graph)
    numbers = {node.id: number for number, node in enumerate(nodes) if node.id}
    positions = _positions(nodes)
    lines = [*header_lines(properties.header), "#", str(len(nodes))]
    for node, (x, y) in zip(nodes, positions, strict=True):
        try:
            content = box_content(node.box)
        except InexpressibleError as failure:
            raise InexpressibleError(f"{node.label or 'a box'}: {failure}") from None
        targets = "".join(f"{numbers[target]} " for target in node.box.targets)
        lines.append(f'"{content}" {x} {y} {len(node.box.targets)} {targets}')

    text = "".join(line + properties.newline for line in lines)
    try:
        return properties.encoding.encode(text)
    except (UnicodeError, LookupError):
        return text.encode()


def box_content(box: Box) -> str:
    """Return the content to write: the author's own text if it still means the same as the box."""
    canonical, original = format_box(box), box.grf_text
    if original is None or original == canonical or LINE_END.search(original):
        return canonical
    # The original may come from an XML attribute, so check that it fits between a box's quotes.
    line = read_box_line(f'"{original}" 0 0 0')
    if line is None or line.box.grf_text != original:
        return canonical
    if box.comment is not None:
        return original if format_box(comment_box(original)) == canonical else canonical
    content = read_content(original)
    has_errors = any(diagnostic.severity is Severity.ERROR for diagnostic in content.diagnostics)
    original_box = content.box if box.targets else box_without_transitions(original, content)
    is_equivalent = format_box(original_box) == canonical and not (has_errors and box.targets)
    return original if is_equivalent else canonical


def _in_unitex_order(graph: Graph) -> list[GraphNode]:
    """Return the nodes to write: the initial box, the final box, and the rest in their order."""
    assert graph.initial is not None
    initial, final = graph.nodes[graph.initial], graph.nodes[graph.finals[0]]
    rest = [node for node in graph.nodes if node is not initial and node is not final]
    # Unitex ignores a repetition on the initial box, so an empty initial box is put before it.
    if initial.box.repetition:
        rest.insert(0, initial)
        initial = GraphNode(" initial", 0, Box((EMPTY_WORD,), targets=(initial.id,)))

    first, *added = _split_calls_with_output(initial)
    others = (part for node in rest for part in _split_calls_with_output(node))
    return [first, final, *added, *others]


def _split_calls_with_output(node: GraphNode) -> Iterator[GraphNode]:
    """Split a node that has both a call and an output into several. Yield others unchanged.

    Unitex drops the output of a call, so the output moves to an empty box before the call.
    """
    box = node.box
    if box.repetition and node.id in box.targets:
        raise InexpressibleError(f"{node.label}: it has both a repetition and a loop to itself")
    calls_with_output = tuple(call for call in box.calls if not call.is_silent)
    if not box.output or not calls_with_output:
        yield node
        return
    if box.repetition:
        raise InexpressibleError(f"{node.label}: it repeats a call that has an output")

    others = tuple(
        alternative for alternative in box.inputs if alternative not in calls_with_output
    )
    output_id, calls_id, others_id = (f"{node.id} {part}" for part in ("output", "calls", "others"))
    branches = (output_id, others_id) if others else (output_id,)
    yield node._replace(box=Box((EMPTY_WORD,), targets=branches, position=box.position))
    yield node._replace(id=output_id, box=Box((EMPTY_WORD,), box.output, targets=(calls_id,)))
    yield node._replace(id=calls_id, box=Box(calls_with_output, targets=box.targets))
    if others:
        yield node._replace(id=others_id, box=replace(box, inputs=others, position=None))


def _positions(nodes: list[GraphNode]) -> Iterator[tuple[int, int]]:
    """Yield the position of each node: its own if it has one, and else a place in a grid."""
    graph = Graph.from_nodes(nodes, nodes[0].id, has_global_variables=True)
    columns = {0: 0}
    for index in graph.accessible_through(lambda summary: True):
        for successor in graph.successors[index]:
            columns.setdefault(successor, columns[index] + 1)
    # The final box, which is node 1, goes to the right of all the others.
    columns[1] = max((column for index, column in columns.items() if index != 1), default=0) + 1

    rows: Counter[int] = Counter()
    for index, node in enumerate(nodes):
        column = columns.get(index, 0)
        rows[column] += 1
        yield node.box.position or (MARGIN + column * COLUMN_WIDTH, rows[column] * ROW_HEIGHT)
