"""Draws a cascade, which is a list of graphs that rewrite a text in turn, as a chain of boxes."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.pictures import Diagram, Edge, Picture, Vertex, VertexRow, VertexShape
from grammar_ls.formalisms.local.formats.csc.reader import Step
from grammar_ls.formalisms.local.formats.csc.step_graphs import (
    expected_graph_path,
    find_step_graph,
    graph_folders,
)
from grammar_ls.text.messages import pluralize
from grammar_ls.text.spans import Location


def draw_cascade(path: Path, steps: Sequence[Step], files: Files) -> Picture:
    """Draw each enabled step as a box that calls its graph, above the step's mode."""
    folders = graph_folders(path, files)
    enabled = [step for step in steps if step.is_enabled]
    boxes = []
    for number, step in enumerate(enabled, 1):
        named_path = expected_graph_path(step.name, path.parent)
        graph = find_step_graph(step.name, folders, files)
        row = VertexRow(named_path.stem, graph.path if graph else named_path)
        caption = f"{step.mode}, repeated" if step.repeats else step.mode
        location = Location(path, step.name_span)
        boxes.append(Vertex(str(number), VertexShape.BOX, [row], caption, location))
    edges = [Edge(first.id, second.id) for first, second in pairwise(boxes)]
    edges += [
        Edge(box.id, box.id) for box, step in zip(boxes, enabled, strict=True) if step.repeats
    ]
    disabled = len(steps) - len(enabled)
    notes = [f"this leaves out {pluralize(disabled, 'disabled step')}"] if disabled else []
    return Picture([Diagram(path.name, boxes, edges)], notes)
