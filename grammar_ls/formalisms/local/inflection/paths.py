"""Links the boxes (nodes) of an inflection graph and its subgraphs, and follows their paths.

An inflection graph reads no text, so every path through it is tried. A `GraphPath` is a beginning
of such a path. It shares its earlier steps with the paths that it branched from.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Rule
from grammar_ls.errors import LimitError, UnsupportedError
from grammar_ls.formalisms.local.inflection.notation import (
    Alternative,
    InflectionContent,
    read_live_nodes,
)
from grammar_ls.formalisms.local.model.boxes import GraphNode
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Location

MAX_PATH_LENGTH = 200
"""A path through more boxes than this is taken to be in an endless loop."""


@dataclass(eq=False)
class LinkedBox:
    """A box that is on a path from its graph's initial box to the final one."""

    ref: GraphRef
    node: GraphNode
    content: InflectionContent
    successors: list["LinkedBox"] = field(default_factory=list)
    callees: dict[str, "LinkedBox"] = field(default_factory=dict)
    """The initial box of the subgraph of each call, unless that is missing or has no path."""

    @property
    def rule(self) -> Rule:
        """The box as the debugger knows it."""
        box, location = self.node.box, Location(self.ref.source.path, self.node.span)
        name = f"{self.node.label or 'a transition'} of {self.ref.name}"
        return Rule(name, location, (box.extent or box.span).shifted(self.node.offset))

    @property
    def position(self) -> str:
        """The file, line and column of the box, for messages."""
        return self.ref.source.format_position(self.node.span.start)


class _Continuation(NamedTuple):
    """The boxes that a path may enter next, and where it goes on when their graph ends."""

    boxes: list[LinkedBox]
    caller: "_Continuation | None"


class GraphPath(NamedTuple):
    """A path from the initial box, up to one alternative of one box."""

    previous: "GraphPath | None"
    box: LinkedBox
    alternative: Alternative
    continuation: _Continuation
    length: int
    labels: str
    """The inputs and outputs so far. Unitex merges paths in which these are the same."""
    outputs: tuple[str, ...]
    """The outputs so far, without the empty ones."""

    @property
    def output(self) -> str:
        """The output of the last step. As in a search, a call writes none."""
        return "" if self.alternative.is_call else self.box.content.output

    def steps(self) -> list["GraphPath"]:
        """Return all the beginnings of this path, from its first box to the whole of it."""
        steps = [self]
        while previous := steps[-1].previous:
            steps.append(previous)
        return steps[::-1]


class BoxLinker:
    """Links the boxes of each graph once, since many classes may share a subgraph."""

    def __init__(self) -> None:
        self._boxes: dict[GraphRef, dict[int, LinkedBox]] = {}

    def link(self, call_graph: CallGraph, max_paths: int) -> "InflectionNetwork":
        """Return the network of a call graph's first graph."""
        new_graphs = {ref: _link_boxes(ref) for ref in call_graph.refs if ref not in self._boxes}
        self._boxes |= new_graphs
        for boxes in new_graphs.values():
            for box in boxes.values():
                self._link_calls(box, call_graph)
        main = call_graph.refs[0]
        all_boxes = [box for ref in call_graph.refs for box in self._boxes[ref].values()]
        return InflectionNetwork(main.source.path, all_boxes, self._initial_box(main), max_paths)

    def _link_calls(self, box: LinkedBox, call_graph: CallGraph) -> None:
        alternatives = (option for option in box.content.alternatives if option.is_call)
        for alternative, call in zip(alternatives, box.node.box.calls, strict=False):
            callee = call_graph.callee(box.ref, call)
            if callee and (initial_box := self._initial_box(callee)):
                box.callees[alternative.text] = initial_box

    def _initial_box(self, ref: GraphRef) -> LinkedBox | None:
        return None if ref.graph.initial is None else self._boxes[ref].get(ref.graph.initial)


class InflectionNetwork:
    """The linked boxes of a graph and of all its subgraphs."""

    def __init__(
        self, path: Path, boxes: list[LinkedBox], initial_box: LinkedBox | None, max_paths: int
    ) -> None:
        self.path = path
        self.boxes = boxes
        self._start = _Continuation([initial_box] if initial_box else [], None)
        self._max_paths = max_paths
        self._path_count = 0

    @property
    def name(self) -> str:
        return display_path(self.path)

    def extend(self, path: GraphPath | None, deadline: Deadline) -> tuple[bool, list[GraphPath]]:
        """Return whether a path may end where it is, and the paths that are one box longer.

        `None` is the path that has not begun. Raises `LimitError` for too long or too many paths.
        """
        if path and path.length > MAX_PATH_LENGTH:
            raise LimitError(f"{path.box.position}: this box is on a loop that never ends")
        longer: list[GraphPath] = []
        continuation: _Continuation | None = path.continuation if path else self._start
        while continuation:
            reaches_final_box = False
            for box in continuation.boxes:
                if box.node.box.is_final:
                    reaches_final_box = True
                else:
                    longer += _enter(box, path, continuation.caller)
            if not reaches_final_box:
                break
            continuation = continuation.caller

        deadline.check()
        self._path_count += len(longer)
        if self._path_count > self._max_paths:
            message = f"it has more than {self._max_paths:,} paths; raise --max-states to go on"
            raise LimitError(f"{self.name}: {message}")
        return continuation is None, longer

    def complete_paths(self, deadline: Deadline) -> Iterator[GraphPath]:
        """Yield every path to the final box, depth first."""
        pending: list[GraphPath | None] = [None]
        while pending:
            path = pending.pop()
            may_end, longer = self.extend(path, deadline)
            if path and may_end:
                yield path
            pending += reversed(longer)


def _link_boxes(ref: GraphRef) -> dict[int, LinkedBox]:
    ref.source.require_local_grammar()
    graph = ref.graph
    live_nodes = read_live_nodes(ref.source, graph)
    boxes = {index: LinkedBox(ref, *box) for index, box in live_nodes.items()}
    for index, box in boxes.items():
        box.successors += (boxes[target] for target in graph.successors[index] if target in boxes)
    if ref.source.path.suffix.lower() == ".fst2":
        _refuse_numbered_variables(boxes.values())
    return boxes


def _refuse_numbered_variables(boxes: Iterable[LinkedBox]) -> None:
    """Raise `UnsupportedError` for a `$1` in a compiled graph, where it is two transitions."""
    for box in boxes:
        if box.content.text.partition("/")[0].lstrip("\\") in ("$", "£"):
            following = (after for state in box.successors for after in state.successors)
            if any(after.content.text[:1].isdigit() for after in following):
                message = "a variable with a number can be written only by a .grf, and not a .fst2"
                raise UnsupportedError(f"{box.position}: {message}")


def _enter(
    box: LinkedBox, path: GraphPath | None, caller: _Continuation | None
) -> Iterator[GraphPath]:
    """Yield a path through each alternative of a box."""
    length, labels, outputs = (path.length + 1, path.labels, path.outputs) if path else (1, "", ())
    after_box, output = _Continuation(box.successors, caller), box.content.output
    for option in box.content.alternatives:
        if option.is_call:
            if callee := box.callees.get(option.text):
                inside = _Continuation([callee], after_box)
                yield GraphPath(
                    path, box, option, inside, length, f"{labels}{option.text}\n", outputs
                )
        elif output or option.lexemes:
            longer_labels = f"{labels}{option.text}/{output}\n"
            longer_outputs = (*outputs, output) if output else outputs
            yield GraphPath(path, box, option, after_box, length, longer_labels, longer_outputs)
        elif not _closes_empty_loop(box, path, caller):
            yield GraphPath(path, box, option, after_box, length, labels, outputs)


def _closes_empty_loop(
    box: LinkedBox, path: GraphPath | None, caller: _Continuation | None
) -> bool:
    """Return whether a path has been in a box before, and has done nothing since."""
    step = path
    while path and step and step.labels == path.labels:
        if step.box is box and step.continuation.caller is caller:
            return True
        step = step.previous
    return False
