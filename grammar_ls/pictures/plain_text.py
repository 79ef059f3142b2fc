"""Rendering of a picture (trees, graphs and automata) as plain text, for a terminal."""

from collections.abc import Iterator

from grammar_ls.core.pictures import Diagram, Matrix, Picture, TreeNode, VertexShape
from grammar_ls.core.trees import draw_branches
from grammar_ls.pictures.text_metrics import display_width, truncate_line

MAX_LINE_LENGTH = 200


def to_lines(picture: Picture) -> list[str]:
    """Return a picture as lines of text.

    A tree is drawn with box-drawing characters. A diagram becomes an adjacency list, with one line
    for each vertex and the edges that leave it.
    """
    lines: list[str] = []
    for figure in picture.figures:
        lines += ["", figure.title]
        if isinstance(figure, Diagram):
            lines += _format_diagram(figure)
        else:
            lines += (line for row in figure.rows for tree in row for line in _format_tree(tree))
            lines += (line for matrix in figure.matrices for line in format_matrix_lines(matrix))
            lines += figure.notes
    return [truncate_line(line, MAX_LINE_LENGTH) for line in (*lines[1:], *picture.notes)]


def format_matrix_lines(value: Matrix | str) -> list[str]:
    """Return an attribute-value matrix as lines of equal width, in tall square brackets."""
    if isinstance(value, str):
        return [value]
    tag = f"#{value.tag}" if value.tag else ""
    if value.is_reference:
        return [tag]
    column = max((display_width(name) for name, _ in value.rows), default=0) + 2
    content = [" & ".join(value.types)] if value.types else []
    for name, nested in value.rows:
        for index, line in enumerate(format_matrix_lines(nested)):
            content.append(_pad("" if index else name, column) + line)
    if len(content) < 2:
        return [f"{tag}[{''.join(content)}]"]

    width = max(map(display_width, content))
    brackets = ["⎡⎤", *["⎢⎥"] * (len(content) - 2), "⎣⎦"]
    return [
        _pad("" if index else tag, display_width(tag)) + left + _pad(line, width) + right
        for index, (line, (left, right)) in enumerate(
            zip(content, map(tuple, brackets), strict=True)
        )
    ]


def _pad(text: str, width: int) -> str:
    return text + " " * (width - display_width(text))


def _format_tree(root: TreeNode) -> Iterator[str]:
    for prefix, node in draw_branches(root, lambda parent: parent.children):
        yield f"{prefix}{node.label}  {' '.join(node.notes)}".rstrip()


def _format_diagram(diagram: Diagram) -> Iterator[str]:
    outgoing: dict[str, list[str]] = {}
    for edge in diagram.edges:
        outgoing.setdefault(edge.source, []).append(f"{edge.label} → {edge.target}".lstrip())
    for vertex in diagram.vertices:
        rows = " ".join(row.text for row in vertex.rows) if vertex.shape is VertexShape.BOX else ""
        content = (
            vertex.content or rows or ("" if vertex.shape is VertexShape.STATE else vertex.shape)
        )
        if vertex.shape is VertexShape.FINAL_STATE and vertex.caption:
            content = f"accepts {vertex.caption}"
        edges = ", ".join(outgoing.get(vertex.id, ()))
        if edges and content.endswith(f" {edges}"):
            edges = ""  # The content, such as the production `A B → S`, already shows the edge.
        yield f"{vertex.id}: {content}  {edges}".rstrip()
