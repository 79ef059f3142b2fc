"""Layout of rows of trees, as linguists draw them.

A figure has one or more rows of trees that stand side by side. Dotted links may join corresponding
nodes in different rows, and notes are lines of small text beneath a node or the figure. The layout
is a simple layered one. The nodes at one depth share a level, which is as tall as its tallest node,
and each parent is centred over its children. Subtrees are packed side by side by their bounding
boxes, and not by their contours as in the Reingold-Tilford algorithm.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from grammar_ls.core.pictures import TreeFigure, TreeNode
from grammar_ls.pictures.canvas import (
    Bounds,
    CanvasItem,
    FigureLayout,
    Label,
    curve,
    polyline,
    rectangle,
)
from grammar_ls.pictures.matrix_layout import lay_out_matrices
from grammar_ls.pictures.text_metrics import (
    LINE_HEIGHT,
    SMALL_FONT_SIZE,
    SMALL_LINE_HEIGHT,
    text_width,
    truncate_line,
)
from grammar_ls.text.messages import truncate_list

SIBLING_GAP = 14
LEVEL_GAP = 22
ROW_GAP = 44
MAX_NOTES = 14
"""The number of notes that are shown beneath one node."""
MAX_NODE_TEXT_LENGTH = 40
"""The length, in characters, at which a node's label and each of its notes are truncated."""
MAX_NOTE_LENGTH = 110
"""The length at which a note beneath the whole figure is truncated."""


@dataclass
class _LayoutNode:
    """A tree node with its text as it will be drawn, and the x coordinate of its centre."""

    tree_node: TreeNode
    depth: int
    label: str
    notes: list[str]
    children: list["_LayoutNode"]
    x: float = 0

    @property
    def width(self) -> float:
        return max(
            [text_width(self.label), *(text_width(note, SMALL_FONT_SIZE) for note in self.notes)]
        )

    @property
    def height(self) -> float:
        return LINE_HEIGHT + len(self.notes) * SMALL_LINE_HEIGHT

    def walk(self) -> Iterator["_LayoutNode"]:
        """Yield this node and its descendants in breadth-first order."""
        pending = [self]
        for node in pending:
            yield node
            pending += node.children


def lay_out_trees(figure: TreeFigure) -> FigureLayout:
    """Position a figure's rows of trees one below another, with their links and their notes."""
    rows = [[_to_layout_node(tree, 0) for tree in row] for row in figure.rows if row]
    widths = [_assign_x(row, 0) - SIBLING_GAP for row in rows]
    items: list[CanvasItem] = []
    boxes: dict[str, Bounds] = {}
    top = 0.0
    for row, width in zip(rows, widths, strict=True):
        nodes = [node for root in row for node in root.walk()]
        for node in nodes:
            node.x += (max(widths) - width) / 2
        top = _draw_row(nodes, top, items, boxes) + ROW_GAP

    links = [
        _draw_link(boxes[first], boxes[second])
        for first, second in figure.links
        if first in boxes and second in boxes
    ]
    top += LINE_HEIGHT - ROW_GAP if rows else 0
    if matrices := lay_out_matrices(figure.matrices, top):
        items += matrices
        top = Bounds.around(matrix.bounds for matrix in matrices).bottom + LINE_HEIGHT
    notes = [
        Label(
            truncate_line(note, MAX_NOTE_LENGTH),
            0,
            top + index * SMALL_LINE_HEIGHT,
            "note",
            size=SMALL_FONT_SIZE,
        )
        for index, note in enumerate(figure.notes)
    ]
    if notes:
        items.append(CanvasItem("notes", labels=notes))
    return FigureLayout(figure.title, [*links, *items])


def _to_layout_node(tree_node: TreeNode, depth: int) -> _LayoutNode:
    notes = [
        truncate_line(note, MAX_NODE_TEXT_LENGTH)
        for note in truncate_list(tree_node.notes, MAX_NOTES)
    ]
    children = [_to_layout_node(child, depth + 1) for child in tree_node.children]
    label = truncate_line(tree_node.label, MAX_NODE_TEXT_LENGTH)
    return _LayoutNode(tree_node, depth, label, notes, children)


def _assign_x(nodes: Sequence[_LayoutNode], left: float) -> float:
    """Place trees side by side, starting at `left`. Return where the next tree can start."""
    for node in nodes:
        half, end = node.width / 2, _assign_x(node.children, left)
        node.x = (node.children[0].x + node.children[-1].x) / 2 if node.children else left + half
        if (overhang := left - (node.x - half)) > 0:
            for descendant in node.walk():
                descendant.x += overhang
            end += overhang
        left = max(end, node.x + half + SIBLING_GAP)
    return left


def _draw_row(
    nodes: Sequence[_LayoutNode], top: float, items: list[CanvasItem], boxes: dict[str, Bounds]
) -> float:
    """Draw the nodes of one row of trees, and return the y coordinate of the row's bottom.

    The drawing is appended to `items`, and each node's box is recorded in `boxes` under its id.
    """
    heights: dict[int, float] = {}
    for node in nodes:
        heights[node.depth] = max(heights.get(node.depth, 0), node.height)
    tops = [top]
    for depth in range(len(heights)):
        tops.append(tops[-1] + heights[depth] + LEVEL_GAP)

    for node in nodes:
        tree_node, y = node.tree_node, tops[node.depth]
        bounds = Bounds(
            node.x - node.width / 2 - 3, y, node.x + node.width / 2 + 3, y + node.height
        )
        boxes[tree_node.id] = bounds
        fork = (node.x, y + node.height + 1)
        # Next to a taller node, a branch first goes straight down, so that it does not cross that
        # node's notes.
        bend = [(node.x, y + heights[node.depth])] if node.height < heights[node.depth] else []
        branches = [
            polyline("wire", [fork, *bend, (child.x, tops[child.depth] - 1)])
            for child in node.children
        ]
        role = "word" if tree_node.is_word else "label"
        labels = [Label(node.label, node.x, y + LINE_HEIGHT / 2, role, is_centered=True)]
        labels += [
            Label(
                note,
                node.x,
                y + LINE_HEIGHT + (index + 0.5) * SMALL_LINE_HEIGHT,
                "note",
                is_centered=True,
                size=SMALL_FONT_SIZE,
            )
            for index, note in enumerate(node.notes)
        ]
        if branches:
            items.append(CanvasItem("branches", branches))
        data = {**({"id": tree_node.id} if tree_node.id else {}), **(tree_node.data or {})}
        items.append(
            CanvasItem(
                "shape node", [rectangle("target", bounds)], labels, tree_node.location, data
            )
        )
    return tops[-1] - LEVEL_GAP


def _draw_link(first: Bounds, second: Bounds) -> CanvasItem:
    """Draw the dotted link between two corresponding nodes in different rows."""
    upper, lower = sorted((first, second), key=lambda box: box.top)
    x1, x2 = (upper.left + upper.right) / 2, (lower.left + lower.right) / 2
    middle = max(lower.top - ROW_GAP / 2, upper.bottom)
    return CanvasItem(
        "tie", [curve("tie", [(x1, upper.bottom), (x1, middle), (x2, middle), (x2, lower.top)])]
    )
