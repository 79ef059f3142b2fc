"""Layout of attribute-value matrices, the usual picture of a typed feature structure.

A matrix is a pair of square brackets around its types and its rows, and each row is an attribute
beside its value. The boxed tag before a matrix names it, and a tag alone refers to it.
"""

from collections.abc import Sequence

from grammar_ls.core.pictures import Matrix
from grammar_ls.pictures.canvas import Bounds, CanvasItem, Label, Point, polyline, rectangle
from grammar_ls.pictures.text_metrics import LINE_HEIGHT, SMALL_FONT_SIZE, text_width, truncate_line

_PADDING = 3
_SERIF = 4
"""The length of the horizontal strokes of a bracket."""
_COLUMN_GAP = 8
_MATRIX_GAP = 24


def lay_out_matrices(matrices: Sequence[Matrix], top: float) -> list[CanvasItem]:
    """Draw matrices side by side, from the left edge of the figure and a given top."""
    items, left = [], 0.0
    for matrix in matrices:
        items.append(CanvasItem("matrix"))
        right, _ = _draw_value(matrix, left, top, items[-1])
        left = right + _MATRIX_GAP
    return items


def _draw_value(value: Matrix | str, left: float, top: float, item: CanvasItem) -> Point:
    """Add a value to `item`, given its top left corner, and return its bottom right corner."""
    if isinstance(value, str):
        return _draw_text(value, left, top, "label", item), top + LINE_HEIGHT
    if value.tag:
        left = _draw_tag(value.tag, left, top, item) + _PADDING
    if value.is_reference:
        return left, top + LINE_HEIGHT

    inner = right = left + _SERIF + _PADDING
    bottom = top
    if value.types:
        right = _draw_text(" ∧ ".join(value.types), inner, bottom, "word", item)
        bottom += LINE_HEIGHT + _PADDING
    column = inner + max((text_width(truncate_line(name)) for name, _ in value.rows), default=0)
    for name, nested in value.rows:
        _draw_text(name, inner, bottom, "note", item)
        row_right, row_bottom = _draw_value(nested, column + _COLUMN_GAP, bottom, item)
        right, bottom = max(right, row_right), row_bottom + _PADDING
    right, bottom = right + _PADDING + _SERIF, max(bottom, top + LINE_HEIGHT)
    for edge, tip in ((left, left + _SERIF), (right, right - _SERIF)):
        corners = [(tip, top), (edge, top), (edge, bottom), (tip, bottom)]
        item.paths.append(polyline("wire", corners))
    return right, bottom


def _draw_text(text: str, left: float, top: float, role: str, item: CanvasItem) -> float:
    """Add a line of text to `item`, and return its right edge."""
    item.labels.append(Label(truncate_line(text), left, top + LINE_HEIGHT / 2, role))
    return item.labels[-1].bounds.right


def _draw_tag(tag: str, left: float, top: float, item: CanvasItem) -> float:
    """Add a boxed tag to `item`, and return its right edge."""
    label = Label(truncate_line(tag), left + _PADDING, top + LINE_HEIGHT / 2, size=SMALL_FONT_SIZE)
    right = label.bounds.right + _PADDING
    item.paths.append(rectangle("frame", Bounds(left, top + 1, right, top + LINE_HEIGHT - 1)))
    item.labels.append(label)
    return right
