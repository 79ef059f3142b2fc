"""The gestures that put something around a set of boxes: marks, or the border of a new subgraph.

A region is a set of boxes (nodes) of a graph. An entry is a box of the region at which a path can
come in, and an exit is one from which a path can leave. A mark is a box that delimits a variable, a
context or morphological mode.

Neither gesture may add a path. So the transitions that cross the region's border are grouped into
junctions. In a junction every source leads to every target, which is exactly when all of its
transitions can be routed through one new box.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import mean
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.editor.gestures.changes import (
    Coordinates,
    GraphChange,
    GraphFileEditor,
    NewBox,
)
from grammar_ls.formalisms.local.formats.grf.content_writer import format_call_target
from grammar_ls.formalisms.local.model.boxes import (
    EMPTY_WORD,
    PAIRED_MARKS,
    Box,
    GraphNode,
    MarkKind,
)
from grammar_ls.formalisms.local.model.outputs import (
    EntryCapture,
    VariableReference,
    VariableTest,
    Weight,
)
from grammar_ls.formalisms.local.model.symbols import VARIABLE_NAME
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import join_with_or


class _Delimiters(NamedTuple):
    """The contents of the marks around a region, in which `{}` stands for a variable's name."""

    opening: str | None
    closing: str


_DELIMITERS = {
    "variable": _Delimiters("${}(", "${})"),
    "outputVariable": _Delimiters("$|{}(", "$|{})"),
    "context": _Delimiters("$[", "$]"),
    "negativeContext": _Delimiters("$![", "$]"),
    "leftContext": _Delimiters(None, "$*"),
    "morphology": _Delimiters("$<", "$>"),
}

_SUBGRAPH_NAME = re.compile(r"\w(?:[\w .-]*\w)?")

# These distances are in the file's coordinates.
_LEFT_MARK_DISTANCE, _RIGHT_MARK_DISTANCE = 36, 16
_TYPICAL_BOX_WIDTH = 100
_SUBGRAPH_MARGIN = 70


class _Junction(NamedTuple):
    """Transitions across the border of a region: one from each source to each target."""

    sources: Sequence[str]
    targets: Sequence[str]


class Region:
    """The selected boxes of a graph, without its initial and final box.

    Its methods record what they do in a `GraphChange`.
    """

    def __init__(
        self, editor: GraphFileEditor, names: Sequence[str], change: GraphChange, files: Files
    ) -> None:
        self._editor = editor
        self._change = change
        self._files = files
        self._nodes = nodes = editor.boxes.nodes
        selected = set(names) - editor.boxes.terminals
        self._inside = {name: node for name, node in nodes.items() if name in selected}
        self._outside = {name: node for name, node in nodes.items() if name not in selected}
        if not self._inside:
            raise UsageError("select a box other than the initial and the final one")

        # A comment is on no path. But a box that is not linked yet looks the same in a `.grf`.
        linked = [name for name, node in self._inside.items() if node.box.comment is None]
        candidates = linked or list(self._inside)
        inner_targets = {target for node in self._inside.values() for target in node.box.targets}
        first_boxes = [name for name in candidates if name not in inner_targets] or candidates[:1]
        last_boxes = [name for name in candidates if not nodes[name].box.targets] or candidates[-1:]
        self._entrances = _junctions(self._outside, self._inside) or [_Junction([], first_boxes)]
        self._exits = _junctions(self._inside, self._outside) or [_Junction(last_boxes, [])]

    def _position(self, name: str) -> Coordinates:
        return self._change.positions.get(name) or self._nodes[name].box.position or (0, 0)

    def _middle_height(self, names: Iterable[str]) -> int:
        return round(mean(self._position(name)[1] for name in names))

    def _in_reading_order(self, left: int, right: int) -> tuple[int, int]:
        """Return two x coordinates in the order in which the graph's paths pass them."""
        properties = self._editor.boxes.source.grf_properties(self._files)
        return (right, left) if properties.is_right_to_left else (left, right)

    def _route_through(self, junction: _Junction, box: NewBox) -> None:
        """Add a box, and make the sources of a junction lead to it in place of their targets."""
        self._change.added.append(box)
        for source in junction.sources:
            targets = self._nodes[source].box.targets
            kept = (target for target in targets if target not in junction.targets)
            self._change.targets[source] = [*kept, box.id]

    # Surrounding

    def surround(self, kind: str, variable: str, right: int | None) -> None:
        """Put a mark on every junction into and out of the region.

        `right` is the x coordinate at which the widest box ends, which only the editor knows.
        """
        if kind not in _DELIMITERS:
            raise UsageError(f"'with' must be {join_with_or(list(_DELIMITERS))}, not '{kind}'")
        opening, closing = _DELIMITERS[kind]
        if "{}" in closing and not re.fullmatch(VARIABLE_NAME, variable):
            raise UsageError(
                f"'{variable}' cannot name a variable; use digits, _ and letters without accents"
            )
        columns = [self._position(name)[0] for name in self._inside]
        if right is None:
            right = max(columns) + _TYPICAL_BOX_WIDTH
        opening_x, closing_x = self._in_reading_order(
            max(min(columns) - _LEFT_MARK_DISTANCE, 0), right + _RIGHT_MARK_DISTANCE
        )

        ids = self._editor.unused_ids()
        if opening:
            for junction in self._entrances:
                position = (opening_x, self._middle_height(junction.targets))
                mark = NewBox(next(ids), opening.format(variable), position, junction.targets)
                self._route_through(junction, mark)
        for junction in self._exits:
            position = (closing_x, self._middle_height(junction.sources))
            mark = NewBox(next(ids), closing.format(variable), position, junction.targets)
            self._route_through(junction, mark)

    # Extracting

    def extract(self, name: str) -> None:
        """Move the region to a new subgraph, and put a call to that subgraph in its place."""
        if not _SUBGRAPH_NAME.fullmatch(name):
            raise UsageError(f"'{name}' cannot name a subgraph; use letters, digits, - and _")
        path = self._editor.subgraph_path(name)
        if self._files.exists(path):
            raise UsageError(f"{display_path(path)} already exists; choose another name")
        if obstacle := next(self._obstacles_to_extraction(), None):
            raise UsageError(f"these boxes cannot become a subgraph, since {obstacle}")

        (entrance,), (exit_,) = self._entrances, self._exits
        left = min(self._position(box)[0] for box in self._inside)
        position = (left, self._middle_height(entrance.targets))
        call = f":{format_call_target(path.name)}"
        call_id = next(self._editor.unused_ids())
        self._route_through(entrance, NewBox(call_id, call, position, exit_.targets))
        self._change.deleted.update(self._inside)
        nodes = list(self._subgraph_nodes(entrance.targets, exit_.sources))
        self._change.new_files[path] = self._editor.subgraph_text(nodes, path)

    def _obstacles_to_extraction(self) -> Iterator[str]:
        """Yield each reason why a call would not match and write what the region does."""
        if len(self._entrances) > 1:
            yield "the boxes before them do not all lead to the same ones"
        if len(self._exits) > 1:
            yield "they do not all lead on to the same boxes"

        boxes = [node.box for node in self._inside.values()]
        if any(isinstance(part, Weight) for box in boxes for part in box.output):
            yield "a weight counts only in its own graph"
        for construct, (opening, closing) in PAIRED_MARKS.items():
            if not self._is_balanced(opening, closing):
                yield f"a {construct} must open and close in the same graph"
        if not self._editor.boxes.graph.has_global_variables:
            for variable in sorted(_variables(self._inside) & _variables(self._outside)):
                yield f"other boxes use the variable '{variable}', which is local to its graph"

    def _is_balanced(self, opening: Collection[MarkKind], closing: Collection[MarkKind]) -> bool:
        """Return whether each path through the region closes the marks that it opens, and no more.

        This searches the pairs of a box and the depth of nesting after that box.
        """
        steps = {
            name: (mark.kind in opening) - (mark.kind in closing)
            for name, node in self._inside.items()
            if (mark := node.box.mark)
        }
        possible_depths = range(len(steps) + 1)  # Only a loop that keeps opening could go deeper.

        def enter(names: Iterable[str], depth: int) -> list[tuple[str, int]]:
            return [(name, depth + steps.get(name, 0)) for name in names if name in self._inside]

        def successors(state: tuple[str, int]) -> list[tuple[str, int]]:
            name, depth = state
            return enter(self._nodes[name].box.targets, depth) if depth in possible_depths else []

        entries = (name for junction in self._entrances for name in junction.targets)
        exits = {name for junction in self._exits for name in junction.sources}
        return all(
            depth == 0 if name in exits else depth in possible_depths
            for name, depth in reachable(enter(entries, 0), successors)
        )

    def _subgraph_nodes(self, entries: Sequence[str], exits: Sequence[str]) -> Iterator[GraphNode]:
        """Yield a new initial and a new final box, and then the region's boxes between them."""
        columns, rows = zip(*map(self._position, self._inside), strict=True)
        shift_x, shift_y = 2 * _SUBGRAPH_MARGIN - min(columns), 2 * _SUBGRAPH_MARGIN - min(rows)
        ids = self._editor.unused_ids()
        initial_id, final_id = next(ids), next(ids)

        start_x, end_x = self._in_reading_order(
            _SUBGRAPH_MARGIN, max(columns) + shift_x + _TYPICAL_BOX_WIDTH + _SUBGRAPH_MARGIN
        )
        start = (start_x, self._middle_height(entries) + shift_y)
        yield GraphNode(initial_id, 0, Box((EMPTY_WORD,), targets=tuple(entries), position=start))
        end = (end_x, self._middle_height(exits) + shift_y)
        yield GraphNode(final_id, 0, Box(is_final=True, position=end))
        for name, node in self._inside.items():
            x, y = self._position(name)
            targets = [target for target in node.box.targets if target in self._inside]
            if name in exits:
                targets.append(final_id)
            box = replace(node.box, targets=tuple(targets), position=(x + shift_x, y + shift_y))
            yield node._replace(box=box)


def _junctions(sources: Mapping[str, GraphNode], targets: Collection[str]) -> list[_Junction]:
    """Group the transitions from one set of boxes to another, by the targets of each source."""
    sources_by_targets: dict[tuple[str, ...], list[str]] = {}
    for name, node in sources.items():
        if reached := {target for target in node.box.targets if target in targets}:
            sources_by_targets.setdefault(tuple(sorted(reached)), []).append(name)
    return [_Junction(names, reached) for reached, names in sources_by_targets.items()]


def _variables(nodes: Mapping[str, GraphNode]) -> set[str]:
    """Return the names of the variables that some boxes record, write or test."""
    names = set()
    for node in nodes.values():
        if node.box.mark and node.box.mark.variable:
            names.add(node.box.mark.variable)
        for part in node.box.output:
            if isinstance(part, VariableReference):
                names.add(part.name)
            elif isinstance(part, VariableTest | EntryCapture):
                names.add(part.variable)
    return names
