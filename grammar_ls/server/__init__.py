"""The language server: the only package that knows the protocol. Each module adds its features."""

import logging
import sys

from pygls.exceptions import JsonRpcException

from grammar_ls.server import (
    actions,
    assistance,
    commands,
    debugging,
    editing,
    navigation,
    running,
    structure,
    sync,
)
from grammar_ls.server.session import Session
from grammar_ls.tuning import tune_process

_FEATURES = (
    sync,
    assistance,
    navigation,
    editing,
    actions,
    structure,
    running,
    debugging,
    commands,
)


def create_server() -> Session:
    session = Session()
    for module in _FEATURES:
        module.register(session)
    return session


def _is_unexpected(record: logging.LogRecord) -> bool:
    """A refusal is an answer, and needs no traceback in the log."""
    return not (record.exc_info and isinstance(record.exc_info[1], JsonRpcException))


def serve_on_stdio() -> None:
    logging.basicConfig(level=logging.ERROR)
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_unexpected)
    session = create_server()

    # A request passes between threads several times, and by default waits 5 ms each time that a
    # check is running.
    sys.setswitchinterval(0.0005)
    tune_process()

    session.start_io()
    sys.exit(0 if session.has_shut_down else 1)
