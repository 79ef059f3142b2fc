"""Renaming: `prepareRename`, `rename` and `workspace/willRenameFiles`.

Renaming a reference to a file moves that file. When the editor is about to move files itself, the
server returns the edits that keep the references to and from them correct.
"""

from lsprotocol import types

from grammar_ls.analysis.occurrences import symbol_at
from grammar_ls.analysis.rename import RenameEdits, can_rename, edits_for_moves, rename_symbol
from grammar_ls.errors import UsageError
from grammar_ls.server.document_request import DocumentRequest, register_document_request
from grammar_ls.server.protocol import request_failed
from grammar_ls.server.session import Session
from grammar_ls.server.workspace_edits import FileEdits, to_workspace_edit
from grammar_ls.workspace.snapshot import Snapshot

_ANY_FILE = types.FileOperationFilter(types.FileOperationPattern("**/*"), "file")


def register(session: Session) -> None:
    register_document_request(session, types.TEXT_DOCUMENT_PREPARE_RENAME, _prepare_rename)
    register_document_request(
        session, types.TEXT_DOCUMENT_RENAME, _rename, types.RenameOptions(prepare_provider=True)
    )

    @session.feature(
        types.WORKSPACE_WILL_RENAME_FILES, types.FileOperationRegistrationOptions([_ANY_FILE])
    )
    async def will_rename_files(params: types.RenameFilesParams) -> types.WorkspaceEdit | None:
        to_path = session.translator.to_path
        moves = {to_path(file.old_uri): to_path(file.new_uri) for file in params.files}
        if not moves:
            return None
        files = session.files.snapshot(next(iter(moves)))
        try:
            changes = await session.run_in_thread(lambda: edits_for_moves(moves, files))
        except UsageError as error:
            raise request_failed(error) from None
        return _to_workspace_edit(session, files, changes) if changes.edits else None


def _prepare_rename(
    request: DocumentRequest, params: types.PrepareRenameParams
) -> types.Range | None:
    symbol = symbol_at(request.document, request.to_offset(params.position))
    if symbol is None or not can_rename(*symbol, request.files):
        return None
    return request.to_range(symbol.occurrence.span)


def _rename(request: DocumentRequest, params: types.RenameParams) -> types.WorkspaceEdit | None:
    symbol = symbol_at(request.document, request.to_offset(params.position))
    if symbol is None:
        return None
    changes = rename_symbol(*symbol, params.new_name, request.files)
    operations = request.session.client_capability("workspace.workspace_edit.resource_operations")
    if changes.moves and types.ResourceOperationKind.Rename not in (operations or ()):
        raise UsageError("this editor does not let a server rename files")
    return _to_workspace_edit(request.session, request.files, changes)


def _to_workspace_edit(
    session: Session, files: Snapshot, changes: RenameEdits
) -> types.WorkspaceEdit:
    edited = (FileEdits(source.path, source.text, edits) for source, edits in changes.edits.items())
    return to_workspace_edit(session, files.view, edited, changes.moves)
