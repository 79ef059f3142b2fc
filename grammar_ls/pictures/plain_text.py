"""Rendering of a picture (trees, graphs and automata) as plain text, for a terminal."""

from collections.abc import Iterator

from grammar_ls.core.pictures import Diagram, Picture, TreeNode, VertexShape
from grammar_ls.core.trees import draw_branches
from grammar_ls.pictures.text_metrics import truncate_line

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
            lines += figure.notes
    return [truncate_line(line, MAX_LINE_LENGTH) for line in (*lines[1:], *picture.notes)]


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
