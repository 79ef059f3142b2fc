"""Layout of a diagram, which is the picture of a graph or an automaton.

The nodes of a Unitex graph, called boxes, have coordinates that their author chose. If every vertex
has coordinates, that arrangement is kept and only scaled up. Any other diagram is passed to
`graphviz_layout`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.pictures import Diagram, Edge
from grammar_ls.pictures.canvas import Bounds, CanvasItem, FigureLayout, Point
from grammar_ls.pictures.graphviz_layout import lay_out_with_graphviz
from grammar_ls.pictures.vertices import MeasuredVertex, draw_edge

MAX_GRAPHVIZ_VERTICES = 120
"""The largest diagram that is given to Graphviz, in vertices. Graphviz takes minutes on a large
automaton, and nobody could read the result.
"""
MAX_GRAPHVIZ_EDGES = 400

# Authors position their boxes for a narrower font than ours, so a graph is stretched until its
# boxes do not overlap. These are the horizontal and vertical factors that are tried.
_SCALES = [(x, y) for y in (1, 1.25, 1.5, 2) for x in (1, 1.25, 1.5, 1.75, 2, 2.5)]
_LOOP_MARGIN = 12
"""The space that a backward edge needs between two boxes, or leaves above them."""
_MAX_FORWARD_OVERLAP = 4
"""An edge that leads backwards by no more than this distance is drawn as a forward edge."""


def lay_out_diagram(diagram: Diagram) -> FigureLayout:
    """Position the vertices and edges of a diagram. An edge to a missing vertex is dropped."""
    vertices_by_id = {vertex.id: MeasuredVertex.of(vertex) for vertex in diagram.vertices}
    edges = [
        edge
        for edge in diagram.edges
        if edge.source in vertices_by_id and edge.target in vertices_by_id
    ]
    if has_coordinates(diagram):
        return _lay_out_at_coordinates(diagram, vertices_by_id, edges)
    return lay_out_with_graphviz(diagram, vertices_by_id, edges)


def has_coordinates(diagram: Diagram) -> bool:
    """Return whether every vertex has a position, and the positions are not all equal.

    A single vertex that has a position also counts.
    """
    positions = [vertex.position for vertex in diagram.vertices]
    return None not in positions and len(set(positions)) >= min(len(positions), 2)


def truncate_diagram(diagram: Diagram) -> tuple[Diagram, str | None]:
    """Cut a diagram down to a size that Graphviz can lay out, keeping the part near its start.

    Return the diagram, and a note for the user if anything was left out.
    """
    is_small = (
        len(diagram.vertices) <= MAX_GRAPHVIZ_VERTICES and len(diagram.edges) <= MAX_GRAPHVIZ_EDGES
    )
    if is_small or has_coordinates(diagram):
        return diagram, None
    outgoing: dict[str, list[Edge]] = {}
    for edge in diagram.edges:
        outgoing.setdefault(edge.source, []).append(edge)
    starts = [vertex.id for vertex in diagram.vertices if vertex.is_initial]
    order = reachable(starts, lambda id_: (edge.target for edge in outgoing.get(id_, ())))
    shown = dict.fromkeys(order[:MAX_GRAPHVIZ_VERTICES])
    edges = [edge for id_ in shown for edge in outgoing.get(id_, ()) if edge.target in shown]
    vertices = [vertex for vertex in diagram.vertices if vertex.id in shown]
    note = f"{diagram.title} is too large to draw whole: these are the first {len(shown)} states"
    return replace(diagram, vertices=vertices, edges=edges[:MAX_GRAPHVIZ_EDGES]), note


def _lay_out_at_coordinates(
    diagram: Diagram, vertices_by_id: Mapping[str, MeasuredVertex], edges: Sequence[Edge]
) -> FigureLayout:
    """Lay out a diagram at its own coordinates, stretched just enough to separate its vertices.

    In a right-to-left graph only the boxes are mirrored: its coordinates already run that way.
    """
    is_mirrored = diagram.is_right_to_left
    scale = choose_scale(list(vertices_by_id.values()))
    positions = {id_: _scaled_position(measured, scale) for id_, measured in vertices_by_id.items()}
    items = [
        _route_edge(edge, vertices_by_id, positions, -1 if is_mirrored else 1) for edge in edges
    ]
    items += [
        measured.draw(*positions[id_], is_mirrored=is_mirrored)
        for id_, measured in vertices_by_id.items()
    ]
    return FigureLayout(diagram.title, items, scale)


def choose_scale(vertices: Sequence[MeasuredVertex]) -> Point:
    """Return the least horizontal and vertical stretch that keeps vertices from overlapping.

    If no scale separates all the vertices, the one with the fewest overlaps is returned.
    """
    scale, fewest_overlaps = _SCALES[0], math.inf
    # Try the smallest scales first, and prefer stretching horizontally to stretching vertically.
    for candidate in sorted(_SCALES, key=lambda factors: factors[0] * factors[1] ** 1.5):
        extents = sorted(
            measured.bounds_at(*_scaled_position(measured, candidate)) for measured in vertices
        )
        if (count := _count_overlaps(extents)) < fewest_overlaps:
            scale, fewest_overlaps = candidate, count
        if not fewest_overlaps:
            break
    return scale


def _scaled_position(measured: MeasuredVertex, scale: Point) -> Point:
    x, y = measured.vertex.position or (0, 0)
    return x * scale[0], y * scale[1]


def _count_overlaps(extents: Sequence[Bounds]) -> int:
    """Count the pairs of sorted rectangles that overlap, in a sweep from left to right."""
    count = 0
    for index, first in enumerate(extents):
        for other in range(index + 1, len(extents)):
            if extents[other].left >= first.right:
                break
            count += first.overlaps(extents[other])
    return count


def _route_edge(
    edge: Edge,
    vertices_by_id: Mapping[str, MeasuredVertex],
    positions: Mapping[str, Point],
    direction: int,
) -> CanvasItem:
    """Route an edge from the arrow tip of its source box to the entry side of its target.

    An edge that leads backwards loops between or above the two boxes. `direction` is 1 for a
    diagram that runs from left to right, and -1 otherwise.
    """
    source, target = vertices_by_id[edge.source], vertices_by_id[edge.target]
    (x1, y1), (x2, y2) = positions[edge.source], positions[edge.target]
    x1, x2 = (x1 + source.width, x2) if direction > 0 else (x1, x2 + target.width)
    if (forward_distance := direction * (x2 - x1)) >= -_MAX_FORWARD_OVERLAP:
        control_offset = direction * min(max(forward_distance / 2, 6), 40)
        points = [(x1, y1), (x1 + control_offset, y1), (x2 - control_offset, y2), (x2, y2)]
    else:
        upper, lower = sorted(
            (source.bounds_at(0, y1), target.bounds_at(0, y2)), key=lambda box: box.top
        )
        has_room_between = lower.top - upper.bottom > _LOOP_MARGIN
        y = (upper.bottom + lower.top) / 2 if has_room_between else upper.top - _LOOP_MARGIN
        control_offset = direction * 20
        # Three segments: a U-turn out of the source, a straight line, and a U-turn into the target.
        points = [(x1, y1), (x1 + control_offset, y1), (x1 + control_offset, y), (x1, y)]
        points += [(x1, y), (x2, y), (x2, y)]
        points += [(x2 - control_offset, y), (x2 - control_offset, y2), (x2, y2)]
    return draw_edge(edge, points)
