"""A picture that is ready to be written, with the path of a sentence highlighted in it.

The path of a sentence is the sequence of shapes, such as the nodes of a graph, that the grammar
went through to accept the sentence.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise
from pathlib import Path

from grammar_ls.core.debugging import DebugReport
from grammar_ls.core.pictures import Picture
from grammar_ls.engine.writing import Written
from grammar_ls.errors import UsageError
from grammar_ls.pictures.canvas import CanvasItem
from grammar_ls.pictures.dot import to_dot
from grammar_ls.pictures.plain_text import to_lines
from grammar_ls.pictures.svg import to_svg
from grammar_ls.text.disk import (
    FileStamp,
    check_output_is_not_input,
    display_path,
    write_atomically,
)
from grammar_ls.text.pages import PositionEncoding
from grammar_ls.text.spans import Location
from grammar_ls.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class Drawing:
    """A picture, with what is needed to link its shapes to their source text."""

    picture: Picture
    files: Snapshot
    report: DebugReport | None = None
    """The debugger's report on the sentence whose path is highlighted."""

    def to_svg(self) -> str:
        return to_svg(self.picture, self._source_attributes, self._highlight)

    def to_text(self) -> str:
        return "\n".join(to_lines(self.picture))

    def write(self, output: Path, expected: FileStamp | None) -> Written:
        """Write the picture as SVG or as Graphviz's dot, according to the output's suffix.

        `expected` is the stamp that the output had before the picture was drawn.
        """
        suffix = output.suffix.lower()
        if suffix not in (".svg", ".dot", ".gv"):
            raise UsageError(f"{display_path(output)}: a picture's name must end in .svg or .dot")
        content = self.to_svg() if suffix == ".svg" else to_dot(self.picture)
        check_output_is_not_input(output, self.files.view.read_paths)
        write_atomically(output, content.encode(), expected)
        return Written([output], notes=self.picture.notes)

    def _source_attributes(self, location: Location) -> dict[str, str]:
        """Return the attributes by which an editor goes from a shape to its source text."""
        text = self.files.text(location.path)
        (line, column), (end_line, end_column) = (
            text.position(offset, PositionEncoding.UTF16) for offset in location.span
        )
        return {"path": str(location.path), "range": f"{line}:{column}-{end_line}:{end_column}"}

    def _highlight(self, items: Sequence[CanvasItem]) -> None:
        """Mark the path of an accepted sentence, or the shape at which a rejected one stopped."""
        if self.report is None:
            return
        locations = [reason.location for reason in self.report.reasons]
        if self.report.accepted:
            shapes = list(filter(None, (_item_at(items, location) for location in locations)))
        else:
            misses = (_item_at(items, miss) or _item_calling(items, miss) for miss in locations)
            shapes = list(islice(filter(None, misses), 1))
        steps = set(pairwise(shape.data.get("id") for shape in shapes))
        edges = [
            item for item in items if (item.data.get("source"), item.data.get("target")) in steps
        ]
        for item in {id(item): item for item in (*shapes, *edges)}.values():
            item.classes += " lit" if self.report.accepted else " stopped"


def _item_at(items: Sequence[CanvasItem], location: Location) -> CanvasItem | None:
    """Return the item with the narrowest source text that contains a location."""
    enclosing = (
        (item.location.span.width, index)
        for index, item in enumerate(items)
        if item.location
        and item.location.path == location.path
        and item.location.span.contains(location.span.start)
    )
    narrowest = min(enclosing, default=None)
    return items[narrowest[1]] if narrowest else None


def _item_calling(items: Sequence[CanvasItem], location: Location) -> CanvasItem | None:
    """Return the first item that calls, as a subgraph, the file in which a location lies."""
    callers = (item for item in items if any(path.link == location.path for path in item.paths))
    return next(callers, None)
