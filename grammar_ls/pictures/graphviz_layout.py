"""Layout of a graph or an automaton whose vertices have no coordinates, by Graphviz's `dot`.

`dot` computes a layered (Sugiyama-style) layout. Only its positions and splines are used: the
shapes are drawn by `vertices`, so they look the same as in a diagram with coordinates.
"""

import math
from collections.abc import Mapping, Sequence

from grammar_ls.core.pictures import Diagram, Edge, VertexShape
from grammar_ls.pictures.canvas import FigureLayout, Label, Point, polyline
from grammar_ls.pictures.text_metrics import (
    SMALL_FONT_SIZE,
    SMALL_LINE_HEIGHT,
    text_width,
    truncate_line,
)
from grammar_ls.pictures.vertices import MeasuredVertex, draw_edge

_POINTS_PER_INCH = 72
_ARROW_LENGTH = 8
_MAX_EDGE_LABEL_LENGTH = 40
# An empty HTML table reserves the space for an edge's label, without making Graphviz load fonts.
_SPACER = '<<TABLE BORDER="0" CELLPADDING="0"><TR><TD WIDTH="{}" HEIGHT="{}"></TD></TR></TABLE>>'
# The sides (east or west) at which edges leave and enter a rectangular vertex. The key is whether
# the diagram runs from right to left.
_BOX_EXIT_PORTS = {False: {"tailport": "e"}, True: {"tailport": "w"}}
_BOX_ENTRY_PORTS = {
    False: {"headport": "w", "arrowhead": "none"},
    True: {"headport": "e", "arrowhead": "none"},
}


def lay_out_with_graphviz(
    diagram: Diagram, vertices_by_id: Mapping[str, MeasuredVertex], edges: Sequence[Edge]
) -> FigureLayout:
    """Position the vertices and edges of a diagram with Graphviz.

    Graphviz receives only sizes and numbers, never the text of a grammar, so nothing needs
    escaping.
    """
    import pygraphviz

    is_mirrored = diagram.is_right_to_left
    circular = (VertexShape.STATE, VertexShape.FINAL_STATE)
    graph = pygraphviz.AGraph(
        directed=True,
        strict=False,
        rankdir="RL" if is_mirrored else "LR",
        nodesep=0.3,
        ranksep=0.4,
        # These two limit the iterations of network simplex and of crossing minimisation.
        nslimit=4,
        mclimit=0.5,
    )
    graph.edge_attr.update(arrowsize=0.7)
    numbers = {id_: number for number, id_ in enumerate(vertices_by_id)}
    for id_, measured in vertices_by_id.items():
        bounds = measured.bounds_at(0, 0)
        width, height = bounds.right / _POINTS_PER_INCH, 2 * bounds.bottom / _POINTS_PER_INCH
        shape = "circle" if measured.vertex.shape in circular else "box"
        graph.add_node(
            numbers[id_], label="", shape=shape, width=width, height=height, fixedsize=True
        )
    labels = [truncate_line(edge.label, _MAX_EDGE_LABEL_LENGTH) for edge in edges]
    for key, (edge, label) in enumerate(zip(edges, labels, strict=True)):
        leaves_box, enters_box = (
            vertices_by_id[end].vertex.shape not in circular for end in (edge.source, edge.target)
        )
        ports = (_BOX_EXIT_PORTS[is_mirrored] if leaves_box else {}) | (
            _BOX_ENTRY_PORTS[is_mirrored] if enters_box else {}
        )
        label_width = math.ceil(text_width(label, SMALL_FONT_SIZE))
        spacer = _SPACER.format(label_width, SMALL_LINE_HEIGHT) if label else ""
        graph.add_edge(numbers[edge.source], numbers[edge.target], key=key, label=spacer, **ports)
    graph.layout("dot")

    items, positions = [], {}
    for id_, measured in vertices_by_id.items():
        x, y = _parse_point(graph.get_node(numbers[id_]).attr["pos"])
        positions[id_] = (x - measured.bounds_at(0, 0).right / 2, y)
    for key, (edge, label) in enumerate(zip(edges, labels, strict=True)):
        attributes = graph.get_edge(numbers[edge.source], numbers[edge.target], key).attr
        # The spline's control points, preceded by the tip of the arrowhead as `e,x,y` if any.
        spline = attributes["pos"].split()
        points = [_parse_point(point) for point in spline if not point.startswith("e,")]
        source, target = vertices_by_id[edge.source], vertices_by_id[edge.target]
        # Graphviz ends an edge at the border of the space reserved for a vertex, which includes its
        # caption. Move both ends onto the shapes themselves.
        if source.vertex.shape in circular:
            points[0] = _point_on_circle(source, positions[edge.source], points[0])
        else:
            points[0] = (
                positions[edge.source][0] + source.width * (not is_mirrored),
                positions[edge.source][1],
            )
        arrowheads = []
        if target.vertex.shape in circular:
            tip = _point_on_circle(
                target, positions[edge.target], _parse_point(spline[0].removeprefix("e,"))
            )
            points[-1] = _point_on_circle(target, positions[edge.target], points[-1], _ARROW_LENGTH)
            arrowheads.append(polyline("head", _arrowhead(points[-1], tip), is_closed=True))
        else:
            points[-1] = (
                positions[edge.target][0] + target.width * is_mirrored,
                positions[edge.target][1],
            )
        item = draw_edge(edge, points)
        item.paths += arrowheads
        if label:
            item.labels.append(
                Label(
                    label,
                    *_parse_point(attributes["lp"]),
                    "note",
                    is_centered=True,
                    size=SMALL_FONT_SIZE,
                )
            )
        items.append(item)
    items += [
        measured.draw(*positions[id_], is_mirrored=is_mirrored)
        for id_, measured in vertices_by_id.items()
    ]
    return FigureLayout(diagram.title, items)


def _point_on_circle(
    state: MeasuredVertex, position: Point, towards: Point, distance: float = 0
) -> Point:
    """Return the point `distance` outside a state's circle, on the side that faces `towards`."""
    x, y = position[0] + state.width / 2, position[1]
    fraction = (state.width / 2 + distance) / (math.dist((x, y), towards) or 1)
    return x + (towards[0] - x) * fraction, y + (towards[1] - y) * fraction


def _parse_point(text: str) -> Point:
    """Parse a Graphviz point `x,y`, and flip its y axis, which points upwards."""
    x, y = text.split(",")
    return float(x), -float(y)


def _arrowhead(base: Point, tip: Point) -> list[Point]:
    """Return the corners of an arrowhead."""
    across = ((tip[1] - base[1]) * 0.4, (base[0] - tip[0]) * 0.4)
    return [
        (base[0] + across[0], base[1] + across[1]),
        tip,
        (base[0] - across[0], base[1] - across[1]),
    ]
