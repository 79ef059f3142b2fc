"""Export of a picture in Graphviz's DOT language, for users who want to lay it out themselves.

A picture is a list of figures, each of which is a diagram (a graph or an automaton) or rows of
trees.
"""

from collections.abc import Iterator
from itertools import count

from grammar_ls.core.pictures import Diagram, Picture, TreeFigure, TreeNode, VertexShape
from grammar_ls.pictures.plain_text import format_matrix_lines

_SHAPES = {
    VertexShape.BOX: "box",
    VertexShape.FINAL_BOX: "doublecircle",
    VertexShape.STATE: "circle",
    VertexShape.FINAL_STATE: "doublecircle",
}


def to_dot(picture: Picture) -> str:
    """Return a picture as one DOT digraph, with a cluster for each figure."""
    diagrams = [figure for figure in picture.figures if isinstance(figure, Diagram)]
    direction = "TB" if not diagrams else "RL" if diagrams[0].is_right_to_left else "LR"
    lines = ["digraph {", f"  rankdir={direction}; label={_quote(*picture.notes)};"]
    node_ids = count()
    for index, figure in enumerate(picture.figures):
        body = (
            _diagram_statements(figure, node_ids)
            if isinstance(figure, Diagram)
            else _tree_statements(figure, node_ids)
        )
        lines += [f"  subgraph cluster_{index} {{", f"    label={_quote(figure.title)};"]
        lines += [*(f"    {statement};" for statement in body), "  }"]
    return "\n".join([*lines, "}\n"])


def _diagram_statements(diagram: Diagram, node_ids: Iterator[int]) -> Iterator[str]:
    names = {vertex.id: next(node_ids) for vertex in diagram.vertices}
    for vertex in diagram.vertices:
        label = _quote(*(row.text for row in vertex.rows))
        shape, style = (
            _SHAPES.get(vertex.shape, "plaintext"),
            "bold" if vertex.is_initial else "solid",
        )
        attributes = f"shape={shape}, style={style}"
        yield f"{names[vertex.id]} [{attributes}, label={label}, xlabel={_quote(vertex.caption)}]"
    for source, target, label, _ in diagram.edges:
        if source in names and target in names:
            yield f"{names[source]} -> {names[target]} [label={_quote(label)}]"


def _tree_statements(figure: TreeFigure, node_ids: Iterator[int]) -> Iterator[str]:
    names: dict[str, int] = {}
    pending: list[tuple[int | None, TreeNode]] = [
        (None, tree) for row in figure.rows for tree in row
    ]
    for parent, node in pending:
        name = names[node.id] = next(node_ids)
        label = _quote(node.label, *node.notes)
        yield f"{name} [shape=plaintext, ordering=out, label={label}]"
        if parent is not None:
            yield f"{parent} -> {name} [dir=none]"
        pending += [(name, child) for child in node.children]
    if figure.matrices:
        lines = [line for matrix in figure.matrices for line in format_matrix_lines(matrix)]
        label = _quote(*lines, *figure.notes)
        yield f"{next(node_ids)} [shape=plaintext, fontname=monospace, label={label}]"
    for upper, lower in figure.links:
        if upper in names and lower in names:
            yield f"{names[upper]} -> {names[lower]} [dir=none, style=dotted]"


def _quote(*lines: str) -> str:
    """Return lines of text as one quoted DOT string.

    Graphviz interprets entities and backslashes even inside quotes, so both are escaped.
    """
    escapes = {
        ord("\\"): "\\\\",
        ord('"'): '\\"',
        ord("&"): "&amp;",
        **dict.fromkeys(range(32), " "),
    }
    return '"' + "\\n".join(line.translate(escapes) for line in lines) + '"'
