"""The command `grammarLs.edit`, which turns a gesture in a grammar's picture into a text edit.

A gesture is an action such as moving a box. The picture is never changed directly: the editor
applies the edit to the text, from which the picture is drawn again.
"""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from lsprotocol import types

from grammar_ls.core.graph_editing import EditableGraph
from grammar_ls.core.pictures import Gesture
from grammar_ls.engine.jobs.draw import drawable_document
from grammar_ls.errors import FileError, UsageError
from grammar_ls.server.session import Session
from grammar_ls.server.workspace_edits import FileEdits, to_single_file_edit
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.snapshot import Snapshot

_REPLACEMENT_CHARACTER = "\ufffd"


async def edit_for_gesture(session: Session, arguments: Any) -> types.WorkspaceEdit:
    """Return the edit for the gesture in a command's arguments. Raises `UsageError` if invalid.

    The argument `version`, if given, is that of the text from which the picture was drawn.
    """
    values = arguments[0] if arguments and len(arguments) == 1 else None
    if not isinstance(values, dict) or not all(
        isinstance(values.get(key), str) for key in ("uri", "action")
    ):
        raise UsageError("grammarLs.edit takes one object, with 'uri' and 'action'")
    files = session.files.snapshot(session.translator.to_path(values["uri"]))
    buffer = files.view.buffers.get(files.path)
    if buffer and values.get("version") not in (None, buffer.version):
        message = "the text has changed since its picture was drawn; try again"
        raise UsageError(f"{display_path(files.path)}: {message}")

    def compute_edit() -> types.WorkspaceEdit:
        document, gesture = drawable_document(files), Gesture(values["action"], values)
        require_lossless_buffer(files)
        edits = document.gesture_edits(gesture, files)
        if obstacle := document.edit_obstacle(edits):
            raise UsageError(obstacle)
        new_files: Mapping[Path, str] = {}
        if isinstance(document, EditableGraph):
            new_files = document.files_created_by(gesture, files)
        file_edits = FileEdits(files.path, document.text, edits)
        return to_single_file_edit(session, files.view, file_edits, new_files)

    return await session.run_in_thread(compute_edit)


def require_lossless_buffer(files: Snapshot) -> None:
    """Raise `UsageError` if the editor has replaced bytes of the file that it could not decode.

    Saving such a buffer would destroy those bytes, and in a picture the user would hardly notice.
    """
    buffer = files.view.buffers.get(files.path)
    if buffer is None or (offset := buffer.text.string.find(_REPLACEMENT_CHARACTER)) < 0:
        return
    with suppress(FileError):
        on_disk = files.view.source_on_disk(files.path, files.options)
        if _REPLACEMENT_CHARACTER in on_disk.text.string:
            return
    line, column = buffer.text.position(offset)
    raise UsageError(
        f"{display_path(files.path)}:{line + 1}:{column + 1}: the editor could not decode this"
        " character; reopen the file as text with its own encoding, such as Windows 1252"
    )
