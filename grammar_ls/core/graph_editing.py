"""The interface of a document that an editor can show and edit as a graph of boxes.

A box is a node of the graph, and its content is the text that its author types into it. A gesture
is an editing action made in the picture, such as moving a box.
"""

from abc import abstractmethod
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.arguments import Arguments
from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList, Hover
from grammar_ls.core.grammar import GrammarDocument
from grammar_ls.core.pictures import Diagram, Gesture


class ContentHelp(NamedTuple):
    """The editor features at a cursor in a box's content. Spans count from the content's start."""

    completions: CompletionList | None
    hover: Hover | None


class EditableGraph(GrammarDocument):
    """A grammar file that holds one graph of boxes.

    Every gesture keeps the order of the boxes that it does not delete, and puts new boxes after
    them. An editor relies on that to follow a box whose id changes.
    """

    @property
    def is_blank(self) -> bool:
        """Whether the file is empty, and so stands for a graph in which nothing is drawn yet."""
        return not self.text.string.strip()

    @abstractmethod
    def editable_diagram(self, files: Files) -> Diagram:
        """Return the graph's diagram. Raises `GrammarLsError` if it would not show the whole file.

        The caller has checked that the file has no syntax errors.
        """

    @abstractmethod
    def files_created_by(self, gesture: Gesture, files: Files) -> Mapping[Path, str]:
        """Return the text of each new file that a gesture needs, besides its `gesture_edits`."""

    @abstractmethod
    def copy_boxes(self, selection: Arguments) -> str:
        """Return the clipboard's text for the boxes that `id` names, for the gesture `paste`."""

    @abstractmethod
    def content_help(self, content: str, cursor: int, files: Files) -> ContentHelp:
        """Return the help for content that is being typed into a box, and is not in the file."""
