"""A change to the boxes (nodes) of a graph, and the interface of the formats that write one.

Boxes are named by the ids that they have before the change. A box's targets are the boxes that its
transitions lead to, and its content is given in Unitex's notation, as its author would type it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.arguments import Arguments
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.model.boxes import Box, GraphNode
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.spans import Edit

Coordinates = tuple[int, int]


class NewBox(NamedTuple):
    """A box that a change adds."""

    id: str
    content: str
    position: Coordinates
    targets: Sequence[str] = ()


@dataclass
class GraphChange:
    """What one gesture does to a graph. Transitions to deleted boxes go without being listed."""

    added: list[NewBox] = field(default_factory=list)
    deleted: set[str] = field(default_factory=set)
    positions: dict[str, Coordinates] = field(default_factory=dict)
    contents: dict[str, str] = field(default_factory=dict)
    targets: dict[str, list[str]] = field(default_factory=dict)
    """All the targets of each box that gains or loses a transition."""
    new_files: dict[Path, str] = field(default_factory=dict)

    def targets_of(self, name: str, box: Box) -> list[str]:
        """Return the targets that an existing box has after the change."""
        targets = self.targets.get(name, box.targets)
        return [target for target in targets if target not in self.deleted]


def vertex_id(node: GraphNode, index: int) -> str:
    """Return the id of a node's vertex in a picture, by which gestures refer to it.

    A comment in XML has no id, so one is made up. It contains a space, and so cannot clash with an
    author's id.
    """
    return node.id or f"comment {index}"


class NamedBoxes:
    """The boxes of a file of one graph, by the ids that gestures use."""

    def __init__(self, source: GraphSource) -> None:
        self.source = source
        self.graph = graph = source.graphs[""]
        self.ids = [vertex_id(node, index) for index, node in enumerate(graph.nodes)]
        self.nodes: dict[str, GraphNode] = {}
        for name, node in zip(self.ids, graph.nodes, strict=True):
            self.nodes.setdefault(name, node)
        self.terminals = {
            self.ids[index] for index in (graph.initial, *graph.finals) if index is not None
        }
        """The ids of the initial and the final box, which every graph must keep."""

    def require(self, names: Sequence[str]) -> list[str]:
        """Return ids without duplicates, or raise `UsageError` if one of them names no box."""
        for name in names:
            if name not in self.nodes:
                raise UsageError(f"there is no box '{name}'")
        return list(dict.fromkeys(names))

    def given_positions(self, arguments: Arguments) -> dict[str, Coordinates]:
        """Return the coordinates that the argument `positions` gives to boxes."""
        positions = {
            entry.get_string("id"): (entry.get_int("x"), entry.get_int("y"))
            for entry in arguments.get_objects("positions")
        }
        self.require(list(positions))
        return positions


class GraphFileEditor(ABC):
    """The part of editing a graph that depends on the format of its file."""

    def __init__(self, source: GraphSource) -> None:
        self.boxes = NamedBoxes(source)

    @abstractmethod
    def unused_ids(self) -> Iterator[str]:
        """Yield the ids that new boxes must take, in the order in which they are added."""

    @abstractmethod
    def text_edits(self, change: GraphChange) -> list[Edit]:
        """Return the edits that make a change. Raises `UsageError` if the format cannot hold it."""

    @abstractmethod
    def subgraph_path(self, name: str) -> Path:
        """Return the file, beside this one and in its format, for a new subgraph."""

    @abstractmethod
    def subgraph_text(self, nodes: Sequence[GraphNode], path: Path) -> str:
        """Return the text of a new graph, whose first two nodes are the initial and the final."""
