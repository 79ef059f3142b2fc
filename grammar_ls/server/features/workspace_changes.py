"""The notifications that the settings, the workspace folders or the files on disk have changed."""

from lsprotocol import types

from grammar_ls.server.configuration import apply_settings, pull_settings
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    @session.feature(types.WORKSPACE_DID_CHANGE_CONFIGURATION)
    def did_change_configuration(params: types.DidChangeConfigurationParams) -> None:
        apply_settings(session, params.settings, types.WORKSPACE_DID_CHANGE_CONFIGURATION)
        diagnostics.on_workspace_change()
        session.start_task(pull_settings(session, diagnostics))

    @session.feature(types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS)
    def did_change_workspace_folders(params: types.DidChangeWorkspaceFoldersParams) -> None:
        to_path = session.translator.to_path
        removed = {to_path(folder.uri) for folder in params.event.removed}
        kept = [root for root in session.files.roots if root not in removed]
        added = [to_path(folder.uri) for folder in params.event.added]
        session.files.roots = tuple(dict.fromkeys([*kept, *added]))
        session.files.note_change()
        diagnostics.on_workspace_change()

    @session.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)
    def did_change_watched_files(params: types.DidChangeWatchedFilesParams) -> None:
        session.files.note_change()
        diagnostics.on_workspace_change(
            session.translator.to_path(change.uri) for change in params.changes
        )
