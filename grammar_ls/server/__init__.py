"""The language server. This is the only package that knows the Language Server Protocol.

Each part depends only on the parts that are listed before it:

- `transport` and `protocol` read and write JSON-RPC messages.
- `translation` converts between the protocol's types and ours.
- `session` holds the state of a connection: the workspace, the background tasks, and the
  engines, which are the subprocesses that run grammars.
- `workspace_edits` gives edits the versions of their texts.
- `document_request` runs the handler of a request about a document in a worker thread.
- `diagnostics` checks files as they change, and publishes the results.
- `configuration` takes the editor's settings.
- `features` has a module for each request of the protocol.

This module puts them together, and runs the main loop.
"""

import asyncio
import logging
from threading import Thread
from typing import BinaryIO

from pygls.exceptions import JsonRpcException

from grammar_ls.process_setup import take_standard_streams, tune_process, tune_threads
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.features import (
    call_hierarchy,
    code_action,
    code_lens,
    completion,
    definition,
    document_highlight,
    document_link,
    document_symbol,
    folding_range,
    formatting,
    hover,
    implementation,
    inlay_hint,
    lifecycle,
    linked_editing_range,
    references,
    rename,
    selection_range,
    semantic_tokens,
    signature_help,
    text_synchronization,
    workspace_changes,
    workspace_symbol,
)
from grammar_ls.server.features.commands import handlers as commands
from grammar_ls.server.session import Session
from grammar_ls.server.transport import MessageWriter, read_messages


def create_server() -> Session:
    """Return a server that has all its features, and is not yet connected to a client."""
    session = Session()
    call_hierarchy.register(session)
    code_lens.register(session)
    completion.register(session)
    definition.register(session)
    document_highlight.register(session)
    document_link.register(session)
    document_symbol.register(session)
    folding_range.register(session)
    formatting.register(session)
    linked_editing_range.register(session)
    references.register(session)
    rename.register(session)
    selection_range.register(session)
    semantic_tokens.register(session)
    signature_help.register(session)
    workspace_symbol.register(session)

    # These features either report changes to the diagnostics manager, or read its results.
    diagnostics = DiagnosticsManager(session)
    code_action.register(session, diagnostics)
    commands.register(session, diagnostics)
    hover.register(session, diagnostics)
    implementation.register(session, diagnostics)
    inlay_hint.register(session, diagnostics)
    lifecycle.register(session, diagnostics)
    text_synchronization.register(session, diagnostics)
    workspace_changes.register(session, diagnostics)
    return session


def serve_on_stdio() -> None:
    """Serve one client over standard input and output, and then end the process."""
    input_stream, output_stream = take_standard_streams()
    logging.basicConfig(level=logging.ERROR)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_should_log)
    session = create_server()
    session.protocol.set_writer(MessageWriter(output_stream), include_headers=False)

    tune_process()
    tune_threads()

    try:
        asyncio.run(_serve(session, input_stream))
    finally:
        session.exit_process()


def _should_log(record: logging.LogRecord) -> bool:
    """Filter out the tracebacks of error responses, which are a normal part of the protocol."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


async def _serve(session: Session, input_stream: BinaryIO) -> None:
    """Handle the messages from a stream, which a thread reads, until the stream ends."""
    loop, input_ended = asyncio.get_running_loop(), asyncio.Event()

    def read_input() -> None:
        try:
            for body in read_messages(input_stream):
                loop.call_soon_threadsafe(session.protocol.receive, body)
        finally:
            loop.call_soon_threadsafe(input_ended.set)

    Thread(target=read_input, daemon=True).start()
    await input_ended.wait()
    session.exit_process()
