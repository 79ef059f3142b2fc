"""What a `.grf` and an XML graph share: each holds one graph, which can be edited in its picture.

An empty file stands for a blank graph. The first gesture, which is an editing action in the
picture, writes that graph into the file together with its own change.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from grammar_ls.core.arguments import Arguments
from grammar_ls.core.document import Files
from grammar_ls.core.graph_editing import ContentHelp, EditableGraph
from grammar_ls.core.pictures import Diagram, Gesture, Picture
from grammar_ls.core.problems import find_errors, raise_if_any
from grammar_ls.formalisms.local.editor.gestures.changes import GraphFileEditor
from grammar_ls.formalisms.local.formats.blank_graphs import blank_graph_text
from grammar_ls.formalisms.local.formats.document import LocalDocument
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, apply_edits

_STRUCTURAL_ERROR_CODES = ("unknown-box", "duplicate-id", "missing-final", "wrong-count")
"""The errors with which a picture would leave out boxes or transitions that the text mentions."""


class SingleGraphDocument(LocalDocument, EditableGraph):
    """A file of one graph. The modules that edit it are imported only when they are needed."""

    @abstractmethod
    def file_editor(self, files: Files) -> GraphFileEditor:
        """Return the editor that turns changes of the graph into edits of this format."""

    def _or_blank_graph(self) -> Self:
        """Return this document, or that of a blank graph if the file is empty."""
        if not self.is_blank:
            return self
        return type(self)(self.path, Text.of(blank_graph_text(self.path)))

    def picture(self, files: Files) -> Picture:
        return Picture([self._diagram(files)], edit_mode="graph")

    def editable_diagram(self, files: Files) -> Diagram:
        if not self._or_blank_graph().graphs[""].is_well_formed:
            errors = find_errors([self], files)
            structural = [error for error in errors if error.code in _STRUCTURAL_ERROR_CODES]
            raise_if_any(structural or errors)
        return self._diagram(files)

    def _diagram(self, files: Files) -> Diagram:
        from grammar_ls.formalisms.local.editor.pictures import graph_diagram

        diagram = graph_diagram(self._or_blank_graph(), files)
        if not self.is_blank:
            return diagram
        vertices = [replace(vertex, location=None) for vertex in diagram.vertices]
        return replace(diagram, vertices=vertices)

    def gesture_edits(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        from grammar_ls.formalisms.local.editor.gestures.actions import plan_change

        document = self._or_blank_graph()
        editor = document.file_editor(files)
        edits = editor.text_edits(plan_change(gesture, editor, files))
        if self.is_blank:
            return [Edit(self.text.span, apply_edits(document.text.string, edits))]
        return sorted(edits, key=lambda edit: edit.span)

    def files_created_by(self, gesture: Gesture, files: Files) -> Mapping[Path, str]:
        from grammar_ls.formalisms.local.editor.gestures.actions import plan_change

        if gesture.action != "extract":
            return {}
        return plan_change(gesture, self._or_blank_graph().file_editor(files), files).new_files

    def copy_boxes(self, selection: Arguments) -> str:
        from grammar_ls.formalisms.local.editor.gestures.clipboard import copy_boxes

        return copy_boxes(self._or_blank_graph(), selection)

    def content_help(self, content: str, cursor: int, files: Files) -> ContentHelp:
        from grammar_ls.formalisms.local.editor.typed_content import help_with_content

        return help_with_content(self._or_blank_graph(), content, cursor, files)
