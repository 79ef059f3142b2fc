"""The engine process: a subprocess that runs the language server's jobs one after another.

It reads requests from its standard input and writes to its standard output, as `messages`
describes. While a job runs it sends heartbeats, without which the server would kill it. It keeps
parsed files and compiled grammars from one job to the next.
"""

import os
import traceback
from collections.abc import Callable
from time import monotonic
from typing import Any

from grammar_ls.engine import messages
from grammar_ls.engine.job import JobContext, R
from grammar_ls.engine.loading import GrammarCache
from grammar_ls.engine.messages import Failure, Heartbeat, Message, Request, Response
from grammar_ls.errors import GrammarLsError, UsageError
from grammar_ls.formalisms import parse_options
from grammar_ls.process_setup import (
    exit_with_parent,
    take_standard_streams,
    tune_for_long_session,
    tune_process,
)
from grammar_ls.text.disk import describe_system_error
from grammar_ls.text.pages import Text
from grammar_ls.workspace.workspace import Workspace

PROGRESS_INTERVAL_SECONDS = 0.1


class Worker:
    """Runs jobs on a copy of the server's workspace."""

    def __init__(self, send: Callable[[Message], None]) -> None:
        self._send = send
        self._workspace = Workspace()
        self._cache = GrammarCache()
        self._timeout = 0.0
        self._last_progress_time = 0.0

    def handle(self, request: Request[R]) -> None:
        """Run a request's job, and send its heartbeats and its response."""
        warnings: list[str] = []

        def respond(result: R | Failure) -> None:
            inputs = list(self._cache.take_used_paths())
            self._send(Response(result, inputs, list(dict.fromkeys(warnings))))

        try:
            respond(self._run(request, warnings.append))
        except GrammarLsError as error:
            respond(Failure(str(error), isinstance(error, UsageError)))
        except OSError as error:
            respond(Failure(describe_system_error(error)))
        except Exception as error:
            traceback.print_exc()
            respond(Failure(f"an internal error in grammar-ls: {error!r}"))

    def _run(self, request: Request[R], warn: Callable[[str], None]) -> R:
        self._synchronize(request)
        options = parse_options(request.options, request.path.parent)
        files = self._workspace.snapshot(request.path, options, is_live=request.is_live)
        self._timeout = files.options.timeout
        self._send(Heartbeat(self._timeout, progress=0))
        context = JobContext(
            files, [request.path], self._cache, self._report_progress, warn, self._set_timeout
        )
        # A live job is one that started automatically, and its warnings are never shown.
        if not request.is_live:
            context.warn_of_ignored_options()
        return request.job.run(context)

    def _synchronize(self, request: Request[Any]) -> None:
        """Bring the copy of the workspace up to date with the request's roots and open files."""
        workspace = self._workspace
        workspace.roots = request.roots
        for path in workspace.buffers.keys() - request.buffers.keys():
            workspace.close_buffer(path)
        for path, string in request.buffers.items():
            if string is not None:
                buffer = workspace.buffers.get(path)
                text = buffer.text.replaced(string) if buffer else Text.of(string)
                workspace.set_buffer(path, text)

    def _set_timeout(self, seconds: float) -> None:
        self._timeout = seconds
        self._send(Heartbeat(seconds))

    def _report_progress(self, share: float) -> None:
        if monotonic() - self._last_progress_time > PROGRESS_INTERVAL_SECONDS:
            self._last_progress_time = monotonic()
            self._send(Heartbeat(self._timeout, share))


def main(server_process_id: int) -> None:
    """Serve requests until the standard input is closed, or the server's process ends."""
    requests, responses = take_standard_streams()
    tune_process()
    tune_for_long_session()
    exit_with_parent(server_process_id)

    def send(message: Message) -> None:
        responses.write(messages.encode(message))
        responses.flush()

    worker = Worker(send)
    while header := requests.read(messages.HEADER_SIZE):
        request = messages.decode(requests.read(messages.body_size(header)))
        assert isinstance(request, Request)
        worker.handle(request)
    os._exit(0)  # An orderly exit would first free every compiled grammar.
