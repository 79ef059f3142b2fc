"""A graph as data for an interactive editor, which places, connects and colours the boxes itself.

Each box, a node of the graph, is drawn around its own origin: the middle of its left side. So the
editor can move a box, and redraw its edges, without asking for a new picture.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.pictures import Diagram, Vertex, VertexRow, VertexShape
from grammar_ls.pictures.diagram_layout import choose_scale
from grammar_ls.pictures.vertices import MeasuredVertex
from grammar_ls.text.spans import Location

_MARGIN, _COLUMN_GAP, _ROW_GAP = 70, 60, 24
_MAX_CACHED_FIGURES = 4096


def to_scene(
    diagram: Diagram, to_range: Callable[[Location], object], *, with_scale: bool
) -> dict[str, object]:
    """Return a diagram as the result of `grammarLs.layout`, which `docs/pictures.md` describes."""
    suggested = _suggest_positions(diagram)
    vertices = [
        replace(vertex, position=suggested[vertex.id]) if vertex.id in suggested else vertex
        for vertex in diagram.vertices
    ]
    targets: dict[str, list[str]] = {vertex.id: [] for vertex in vertices}
    for edge in diagram.edges:
        targets[edge.source].append(edge.target)

    is_mirrored = diagram.is_right_to_left
    boxes = [
        {
            "id": vertex.id,
            **dict(zip("xy", vertex.position or (), strict=False)),
            "isPlaced": vertex.id not in suggested,
            "isInitial": vertex.is_initial,
            "content": vertex.editable_content,
            "targets": targets[vertex.id],
            "range": vertex.location and to_range(vertex.location),
            "figure": _figure(
                vertex.shape, tuple(vertex.rows), vertex.caption, vertex.is_initial, is_mirrored
            ),
        }
        for vertex in vertices
    ]
    scene: dict[str, object] = {"boxes": boxes, "isRightToLeft": is_mirrored}
    if with_scale:
        scale = choose_scale(list(map(MeasuredVertex.of, vertices)))
        scene["scale"] = dict(zip("xy", scale, strict=True))
    return scene


@lru_cache(maxsize=_MAX_CACHED_FIGURES)
def _figure(
    shape: VertexShape, rows: Sequence[VertexRow], caption: str, is_initial: bool, is_mirrored: bool
) -> dict[str, object]:
    """Return the paths and labels of a box. It is cached, since an edit changes few boxes."""
    measured = MeasuredVertex.of(Vertex("", shape, rows, caption, is_initial=is_initial))
    item = measured.draw(0, 0, is_mirrored=is_mirrored)
    return {
        "shape": shape.value,
        "width": round(measured.width, 1),
        "height": round(measured.height, 1),
        "hasCaption": bool(caption),
        "paths": [
            {
                "className": path.role,
                "d": path.path,
                **({"link": str(path.link)} if path.link else {}),
            }
            for path in item.paths
        ],
        "labels": [
            {
                "text": label.text,
                "x": round(label.x, 1),
                "y": round(label.y, 1),
                "className": str(label.role),
                "size": label.size,
                "isCentered": label.is_centered,
            }
            for label in item.labels
        ],
    }


def _suggest_positions(diagram: Diagram) -> dict[str, tuple[int, int]]:
    """Return positions for the vertices that have none, below the vertices that have one.

    They are put in columns, by their distance from the initial vertex. Positions that are all the
    same count as missing.
    """
    placed = [vertex.position for vertex in diagram.vertices if vertex.position]
    if len(set(placed)) == 1 < len(placed):
        placed = []
    unplaced = [vertex for vertex in diagram.vertices if not (placed and vertex.position)]
    if not unplaced:
        return {}

    distances = _distances_from_start(diagram)
    last_column = max(distances.values(), default=0) + 1
    columns: dict[int, list[MeasuredVertex]] = {}
    for vertex in unplaced:
        is_final = vertex.shape is VertexShape.FINAL_BOX
        column = last_column if is_final else distances.get(vertex.id, 0)
        columns.setdefault(column, []).append(MeasuredVertex.of(vertex))

    positions = {}
    x = float(_MARGIN)
    first_row = max((y for _, y in placed), default=0) + _MARGIN
    tallest = max(column[0].height for column in columns.values())
    for _, members in sorted(columns.items()):
        top = first_row + (tallest - members[0].height) / 2
        for measured in members:
            bounds = measured.bounds_at(0, 0)
            positions[measured.vertex.id] = (round(x), round(top - bounds.top))
            top += bounds.bottom - bounds.top + _ROW_GAP
        x += max(measured.bounds_at(0, 0).right for measured in members) + _COLUMN_GAP
    return positions


def _distances_from_start(diagram: Diagram) -> dict[str, int]:
    """Return the least number of edges that lead from an initial vertex to each reachable one."""
    successors: dict[str, list[str]] = {vertex.id: [] for vertex in diagram.vertices}
    for edge in diagram.edges:
        successors[edge.source].append(edge.target)
    distances = {vertex.id: 0 for vertex in diagram.vertices if vertex.is_initial}
    for source in reachable(list(distances), successors.__getitem__):
        for target in successors[source]:
            distances.setdefault(target, distances[source] + 1)
    return distances
