"""Abstract pictures of grammars and analyses, and the gestures that edit them.

A picture is a list of figures, each a graph or some trees. A gesture is an editing action that the
user makes in a picture, such as moving a vertex. A box is a vertex of a Unitex-style graph, and
holds rows of text, which are the alternatives that it matches.

A file format describes only the graphs and trees, and the source location of each part. The package
`grammar_ls.pictures` lays them out, and renders them as SVG, dot or text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.arguments import Arguments
from grammar_ls.errors import UsageError
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.spans import Location

MAX_DRAWN_ANALYSES = 6
"""The maximum number of a sentence's analyses that a picture shows."""


class VertexShape(StrEnum):
    """How a vertex is drawn. The values are also its CSS classes in SVG."""

    BOX = "box"
    """A box with an arrowhead. A box with no rows matches the empty string, and is a bare arrow."""
    FINAL_BOX = "final"
    VARIABLE = "variable"
    """The start or end of a variable, drawn as a red bracket above the variable's name.

    The bracket is the vertex's only row, and the name is its caption.
    """
    MARK = "mark"
    """A bracket like that of `VARIABLE`, for a context, morphological mode or output variable."""
    COMMENT = "comment"
    STATE = "state"
    FINAL_STATE = "accepting"


class VertexRow(NamedTuple):
    """One line of text in a box."""

    text: str
    callee_path: Path | None = None
    """The file of the subgraph that the row calls, if any. Such a row is drawn in grey."""


@dataclass(frozen=True)
class Vertex:
    """A vertex of a diagram: a box of a graph, or a state of an automaton."""

    id: str
    """The name by which edges and gestures refer to the vertex."""
    shape: VertexShape
    rows: Sequence[VertexRow] = ()
    caption: str = ""
    """The text beneath the vertex, such as a box's output."""
    location: Location | None = None
    position: tuple[int, int] | None = None
    """The coordinates of the middle of the vertex's left side.

    If any vertex of a diagram has no position, the whole diagram is laid out automatically.
    """
    is_initial: bool = False
    content: str = ""
    """The source text of the vertex, as its author would type it."""
    editable_content: str | None = None
    """The same text with a line for each row, or `None` if it cannot be edited in the picture."""


class Edge(NamedTuple):
    """An arrow between two vertices, which it names by their ids."""

    source: str
    target: str
    label: str = ""
    location: Location | None = None


@dataclass(frozen=True)
class Diagram:
    """A figure that shows a graph or an automaton."""

    title: str
    vertices: Sequence[Vertex]
    edges: Sequence[Edge]
    is_right_to_left: bool = False


@dataclass(frozen=True)
class TreeNode:
    """A node of a drawn tree, with its subtrees."""

    label: str
    """The text of the node, including any marker of its type, as in `NP↓`."""
    children: Sequence["TreeNode"] = ()
    notes: Sequence[str] = ()
    """Lines of small text beneath the label, such as the node's features."""
    id: str = ""
    location: Location | None = None
    is_word: bool = False
    data: Mapping[str, str] | None = None
    """What an editor needs to offer gestures. Each entry becomes an SVG attribute `data-KEY`."""


class Matrix(NamedTuple):
    """An attribute-value matrix, which shows a typed feature structure."""

    tag: str
    """The name by which other values refer to this one, or the empty string."""
    types: Sequence[str] = ()
    rows: Sequence[tuple[str, "Matrix | str"]] = ()
    """Each attribute with its value, which is a matrix or an atom."""
    is_reference: bool = False
    """Whether only the tag is shown, because the value is drawn elsewhere."""


@dataclass(frozen=True)
class TreeFigure:
    """A figure that shows trees side by side, in one or more rows."""

    title: str
    rows: Sequence[Sequence[TreeNode]]
    links: Sequence[tuple[str, str]] = ()
    """Pairs of node ids to join with dotted lines, which show how the rows correspond."""
    notes: Sequence[str] = ()
    """Lines of text beneath the figure, such as constraints."""
    matrices: Sequence[Matrix] = ()
    """Matrices between the trees and the notes, such as the semantic frames of a parse."""


@dataclass(frozen=True)
class Picture:
    """The figures that show a grammar or the analyses of a sentence."""

    figures: Sequence[Diagram | TreeFigure]
    notes: Sequence[str] = ()
    """Messages that tell the user what the picture leaves out."""
    edit_mode: str = ""
    """The set of gestures that apply: `graph`, `tree` or `expression`; empty for none."""
    operators: Sequence[str] = ()
    """The operators that a gesture can insert, if the picture shows an expression."""

    @classmethod
    def from_analyses(cls, figures: Sequence[TreeFigure], is_truncated: bool) -> "Picture":
        """Return a picture of analyses, with a note if there are more than it shows."""
        note = f"truncated: these are the first {len(figures)} analyses"
        return cls(figures, [note] if is_truncated else [])


class Gesture(Arguments):
    """An editing action made in a picture, with the arguments that the editor sent."""

    def __init__(self, action: str, arguments: Mapping[str, object]) -> None:
        super().__init__(action, arguments)
        self.action = action

    def unknown_action_error(self, actions: Sequence[str]) -> UsageError:
        """Return the error for a gesture whose action is none of the supported `actions`."""
        return UsageError(f"the action must be {join_with_or(actions)}, not '{self.action}'")
