"""The lifecycle messages: `initialize`, `initialized`, `shutdown` and `exit`."""

import asyncio

from lsprotocol import types

from grammar_ls.process_setup import PARENT_POLL_SECONDS, is_running
from grammar_ls.server.configuration import apply_settings, pull_settings
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session
from grammar_ls.text.pages import PositionEncoding


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        session.translator.position_encoding = PositionEncoding(session.workspace.position_encoding)
        folders = [folder.uri for folder in params.workspace_folders or ()]
        uris = folders or filter(None, [session.workspace.root_uri])
        session.files.roots = tuple(map(session.translator.to_path, uris))
        apply_settings(session, params.initialization_options, types.INITIALIZE)
        if params.process_id is not None and params.process_id > 0:
            session.start_task(_exit_with_parent(session, params.process_id))

    @session.feature(types.INITIALIZED)
    def initialized(params: types.InitializedParams) -> None:
        if session.client_capability("workspace.did_change_watched_files.dynamic_registration"):
            watchers = [types.FileSystemWatcher("**/*")]
            options = types.DidChangeWatchedFilesRegistrationOptions(watchers)
            _ask_for_notifications(session, types.WORKSPACE_DID_CHANGE_WATCHED_FILES, options)
        if session.client_capability("workspace.did_change_configuration.dynamic_registration"):
            _ask_for_notifications(session, types.WORKSPACE_DID_CHANGE_CONFIGURATION, None)
        session.start_task(pull_settings(session, diagnostics))

    @session.feature(types.SHUTDOWN)
    def shutdown(params: None) -> None:
        session.has_shut_down = True
        session.stop_background_work()

    @session.feature(types.EXIT)
    def exit_(params: None) -> None:
        session.exit_process()


def _ask_for_notifications(session: Session, method: str, options: object) -> None:
    session.client_register_capability(
        types.RegistrationParams([types.Registration(method, method, options)])
    )


async def _exit_with_parent(session: Session, process_id: int) -> None:
    """End the server when the editor's process ends.

    Waiting for the end of the input is not enough: the editor's other children may keep it open.
    """
    # If the process cannot be found even at the start, it is outside our container, so do not watch
    # it.
    if is_running(process_id):
        while is_running(process_id):
            await asyncio.sleep(PARENT_POLL_SECONDS)
        session.exit_process()
