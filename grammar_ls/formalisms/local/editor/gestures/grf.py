"""Turns a change to a Unitex graph into text edits of its `.grf` file.

Each box, a node of the graph, is a line: `"content" x y count target …`. Its `fields` are the
numbers after the content. Boxes are numbered in the order of their lines, so deleting one also
changes the transitions to those after it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.editor.escaping import escape_content
from grammar_ls.formalisms.local.editor.gestures.changes import (
    Coordinates,
    GraphChange,
    GraphFileEditor,
)
from grammar_ls.formalisms.local.formats.grf.box_table import BoxTable
from grammar_ls.formalisms.local.formats.grf.content_writer import format_box
from grammar_ls.formalisms.local.formats.grf.header import header_lines
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.formalisms.local.model.boxes import GraphNode
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Edit, Span


class GrfEditor(GraphFileEditor):
    """An editor of one `.grf`."""

    def __init__(self, source: GraphSource, table: BoxTable) -> None:
        """Parse all the boxes. Raises `UsageError` if syntax errors make editing unsafe."""
        self._path = source.path
        self._text = table.text
        self._header = table.header.lines
        starts = (table.line(number).start for number in range(table.count))
        parsed = filter(None, (box_line_at(table.text, start) for start in starts))
        self._lines = [(start, line) for start, line in parsed if len(line.fields) > 2]
        count_line = table.header.count_line
        if count_line is None or len(self._lines) < max(table.count, 2):
            message = "its errors must be fixed in the text first"
            raise UsageError(f"{display_path(source.path)}: {message}")
        self._count_span = count_line.span
        super().__init__(source)

    def unused_ids(self) -> Iterator[str]:
        return map(str, count(len(self._lines)))

    def text_edits(self, change: GraphChange) -> list[Edit]:
        remaining = [name for name in self.boxes.ids if name not in change.deleted]
        numbers = _number_in_order([*remaining, *(box.id for box in change.added)])
        edits = []
        if len(numbers) != len(self._lines):
            edits.append(Edit(self._count_span, str(len(numbers))))
        for name in remaining:
            edits += self._edit_line(name, change, numbers)
        for number in map(int, change.deleted):
            edits.append(Edit(Span(self._line_end(number - 1), self._line_end(number)), ""))
        if change.added:
            lines = (
                _box_line(escape_content(box.content), box.position, box.targets, numbers)
                for box in change.added
            )
            end = self._line_end(len(self._lines) - 1)
            edits.append(Edit(Span(end, end), "".join(self._text.newline + line for line in lines)))
        return edits

    def _line_end(self, number: int) -> int:
        return self._text.line_at(self._lines[number][0]).span.end

    def _edit_line(
        self, name: str, change: GraphChange, numbers: Mapping[str, str]
    ) -> Iterator[Edit]:
        """Yield the edits of the content, the coordinates and the transitions of one box."""
        start, line = self._lines[int(name)]
        if name in change.contents:
            yield Edit(line.content_span.shifted(start), escape_content(change.contents[name]))
        if name in change.positions and change.positions[name] != line.box.position:
            for span, value in zip(line.fields, change.positions[name], strict=False):
                yield Edit(span.shifted(start), str(value))
        kept = change.targets_of(name, line.box)
        # A transition to a box that does not exist has no new number, and stays as it is.
        targets = tuple(numbers.get(target, target) for target in kept)
        if targets != line.box.targets:
            span = Span(line.fields[2].start, line.fields[-1].end).shifted(start)
            yield Edit(span, " ".join([str(len(targets)), *targets]))

    def subgraph_path(self, name: str) -> Path:
        return self._path.with_name(f"{name.removesuffix('.grf')}.grf")

    def subgraph_text(self, nodes: Sequence[GraphNode], path: Path) -> str:
        numbers = _number_in_order([node.id for node in nodes])
        lines = [*header_lines(self._header), "#", str(len(nodes))]
        for box in (node.box for node in nodes):
            content = format_box(box) if box.grf_text is None else box.grf_text
            lines.append(_box_line(content, box.position or (0, 0), box.targets, numbers))
        return "".join(line + self._text.newline for line in lines)


def _number_in_order(ids: Sequence[str]) -> dict[str, str]:
    return {name: str(number) for number, name in enumerate(ids)}


def _box_line(
    stored_content: str, position: Coordinates, targets: Sequence[str], numbers: Mapping[str, str]
) -> str:
    """Return the line of a box, which ends in a space as Unitex requires."""
    fields = [*position, len(targets), *(numbers.get(target, target) for target in targets)]
    return f'"{stored_content}" {" ".join(map(str, fields))} '
