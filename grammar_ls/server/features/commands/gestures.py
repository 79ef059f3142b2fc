"""The command `grammarLs.edit`, which turns a gesture in a grammar's picture into a text edit.

A gesture is an action such as moving a box. The picture is never changed directly: the editor
applies the edit to the text, from which the picture is drawn again.
"""

from typing import Any

from lsprotocol import types

from grammar_ls.core.pictures import Gesture
from grammar_ls.engine.jobs.draw import drawable_document
from grammar_ls.errors import UsageError
from grammar_ls.server.session import Session
from grammar_ls.server.workspace_edits import FileEdits, to_single_file_edit
from grammar_ls.text.disk import display_path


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
        document = drawable_document(files)
        edits = document.gesture_edits(Gesture(values["action"], values), files)
        if obstacle := document.edit_obstacle(edits):
            raise UsageError(obstacle)
        return to_single_file_edit(session, files.view, FileEdits(files.path, document.text, edits))

    return await session.run_in_thread(compute_edit)
