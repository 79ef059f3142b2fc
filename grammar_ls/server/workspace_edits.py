"""Building the protocol's `WorkspaceEdit`, with the version of each text that it was computed for.

An editor refuses a versioned edit once the text has changed, where it would apply a plain edit at
positions that are no longer right.
"""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from lsprotocol import types

from grammar_ls.errors import UsageError
from grammar_ls.server.session import Session
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit
from grammar_ls.workspace.view import View

_VERSIONED_EDITS = "workspace.workspace_edit.document_changes"


class FileEdits(NamedTuple):
    """Edits to one file, with the text that their spans refer to."""

    path: Path
    text: Text
    edits: Iterable[Edit]


def to_workspace_edit(
    session: Session, view: View, files: Iterable[FileEdits], moves: Mapping[Path, Path]
) -> types.WorkspaceEdit:
    """Convert edits that were computed through a view, and the file moves that follow them.

    Unless a file moves, the result has `changes`, which scripts and plugins read. A client that
    takes versioned edits also gets `documentChanges`, which the protocol tells it to prefer.
    """
    edits = [_to_document_edit(session, view, file) for file in files]
    if not moves:
        is_versioned = session.client_capability(_VERSIONED_EDITS)
        return types.WorkspaceEdit(_to_plain_changes(edits), edits if is_versioned else None)
    to_uri = session.translator.to_uri
    renames = [types.RenameFile(to_uri(old), to_uri(new)) for old, new in moves.items()]
    return types.WorkspaceEdit(document_changes=[*edits, *renames])


def can_create_files(session: Session) -> bool:
    """Return whether the client can apply a workspace edit that creates a file."""
    operations = session.client_capability("workspace.workspace_edit.resource_operations")
    return types.ResourceOperationKind.Create in (operations or ())


def to_single_file_edit(
    session: Session, view: View, file: FileEdits, new_files: Mapping[Path, str] | None = None
) -> types.WorkspaceEdit:
    """Convert the edits of a gesture or a code action, which were computed through a view.

    An edit that also creates `new_files`, with these texts, has only `documentChanges`.
    """
    if not new_files:
        return to_workspace_edit(session, view, [file], moves={})
    if not can_create_files(session):
        raise UsageError("this needs a new file, which the editor does not offer to create")
    creations = [step for item in new_files.items() for step in _to_creation(session, *item)]
    edit = _to_document_edit(session, view, file)
    return types.WorkspaceEdit(document_changes=[*creations, *([edit] if edit.edits else [])])


def _to_document_edit(session: Session, view: View, file: FileEdits) -> types.TextDocumentEdit:
    buffer = view.buffers.get(file.path)
    document = types.OptionalVersionedTextDocumentIdentifier(
        session.translator.to_uri(file.path), buffer.version if buffer else None
    )
    return types.TextDocumentEdit(document, session.translator.to_text_edits(file.text, file.edits))


def _to_creation(
    session: Session, path: Path, text: str
) -> tuple[types.CreateFile, types.TextDocumentEdit]:
    """Return the two steps that create a file and fill it. The first fails if the file exists."""
    uri, start = session.translator.to_uri(path), types.Position(0, 0)
    insertion = types.TextEdit(types.Range(start, start), text)
    document = types.OptionalVersionedTextDocumentIdentifier(uri, None)
    return types.CreateFile(uri), types.TextDocumentEdit(document, [insertion])


def _to_plain_changes(edits: Iterable[types.TextDocumentEdit]) -> dict[str, list[types.TextEdit]]:
    return {
        edit.text_document.uri: [item for item in edit.edits if isinstance(item, types.TextEdit)]
        for edit in edits
    }
