"""Text document synchronization: `didOpen`, `didChange`, `didSave` and `didClose`.

These handlers run in the main loop, so that each request sees all the edits that came before it.
"""

from lsprotocol import types

from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    translator = session.translator

    @session.feature(types.TEXT_DOCUMENT_DID_OPEN)
    def did_open(params: types.DidOpenTextDocumentParams) -> None:
        item = params.text_document
        path = translator.open_uri(item.uri, item.language_id)
        session.files.set_buffer(path, Text.of(item.text), item.version)
        diagnostics.on_open(path, item.version)

    @session.feature(types.TEXT_DOCUMENT_DID_CHANGE)
    def did_change(params: types.DidChangeTextDocumentParams) -> None:
        path = translator.to_path(params.text_document.uri)
        if path not in session.files.buffers:
            return
        text = session.files.buffers[path].text
        for change in params.content_changes:
            if isinstance(change, types.TextDocumentContentChangePartial):
                text = text.edited(Edit(translator.to_span(text, change.range), change.text))
            else:
                text = text.replaced(change.text)
        session.files.set_buffer(path, text, params.text_document.version)
        diagnostics.on_edit(path, params.text_document.version)

    @session.feature(types.TEXT_DOCUMENT_DID_SAVE)
    def did_save(params: types.DidSaveTextDocumentParams) -> None:
        session.files.note_change()
        diagnostics.on_save(translator.to_path(params.text_document.uri))

    @session.feature(types.TEXT_DOCUMENT_DID_CLOSE)
    def did_close(params: types.DidCloseTextDocumentParams) -> None:
        path = translator.to_path(params.text_document.uri)
        session.files.close_buffer(path)
        diagnostics.on_close(path)
        # This comes last, because the diagnostics must be cleared under the client's own URI.
        translator.close_uri(params.text_document.uri)
