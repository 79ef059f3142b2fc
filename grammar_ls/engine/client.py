"""The language server's side of an engine process, which is a subprocess that runs its jobs.

A job is one piece of work on a grammar, such as running its tests. Python cannot stop a running
thread, so the server runs jobs in a process. That process is killed when its job is cancelled, or
when it sends no heartbeat (a report of progress) for longer than the job's timeout. The next job
starts another process.
"""

import asyncio
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from time import monotonic
from typing import Any

from grammar_ls.core.grammar import Progress
from grammar_ls.engine import messages
from grammar_ls.engine.job import Job, R
from grammar_ls.engine.messages import Failure, Heartbeat, Request, Response
from grammar_ls.errors import GrammarLsError, LimitError, UsageError
from grammar_ls.text.pages import Text
from grammar_ls.workspace.view import View
from grammar_ls.workspace.workspace import Workspace

TIMEOUT_MARGIN_SECONDS = 3.0
"""How long after its timeout a job is killed.

The margin lets the job notice its own deadline first, which gives a better message.
"""
STARTUP_TIMEOUT_SECONDS = 60.0
RESTART_SECONDS = 1.5
"""About how long a new process takes to start, and to load a small grammar."""

# `-P` keeps the working folder, which may hold untrusted files, off the module search path.
_START = (
    "import sys; sys.path.append(sys.argv[1]); "
    "from grammar_ls.engine.worker import main; main(int(sys.argv[2]))"
)
_COMMAND = (sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]))


class CrashError(GrammarLsError):
    """The engine process ended in the middle of a job."""


class Engine:
    """Sends jobs to an engine process, one at a time, and starts that process when needed."""

    def __init__(self, workspace: Workspace, max_grace_period: float = 0) -> None:
        """Make an engine that gives a cancelled job up to `max_grace_period` seconds to finish."""
        self._workspace = workspace
        self._max_grace_period = max_grace_period
        self._busy_seconds = 0.0
        """How long the current process has spent on jobs, which is what its caches are worth."""
        self._process: asyncio.subprocess.Process | None = None
        self._sent_buffers: dict[Path, Text] = {}
        self._lock = asyncio.Lock()

    async def run(
        self,
        job: Job[R],
        path: Path,
        options: Mapping[str, object] | None = None,
        *,
        is_live: bool,
        progress: Progress | None = None,
        warn: Callable[[str], None] | None = None,
        view: View | None = None,
    ) -> R:
        """Run a job on a file, with the editor's current unsaved texts, and return its result.

        `is_live` says that the job started automatically, as after an edit, and not at the user's
        request. The files that the job's grammars were compiled from are recorded in `view`, the
        caller's record of the files that its work depends on. A file that the view has seen keeps
        the text that it has there, so that all the steps of one check work on the same grammar.
        """
        sources = dict(self._workspace.buffers)
        if view:
            for file in view.queried_paths:
                sources.pop(file, None)
                if file in view.buffers:
                    sources[file] = view.buffers[file]
        buffers = {file: source.text for file, source in sources.items()}
        request = Request(job, path, options or {}, is_live, self._workspace.roots, {})
        await self._lock.acquire()
        exchange = asyncio.create_task(self._exchange(request, buffers, progress))
        exchange.add_done_callback(self._finish_exchange)
        try:
            response = await asyncio.shield(exchange)
        except asyncio.CancelledError:
            # Waiting pays for as long as a new process would take to fill its caches again.
            grace_period = min(RESTART_SECONDS + self._busy_seconds, self._max_grace_period)
            asyncio.get_running_loop().call_later(grace_period, exchange.cancel)
            raise
        if view:
            view.depend_on(response.inputs)
        if warn:
            for warning in response.warnings:
                warn(warning)
        if isinstance(result := response.result, Failure):
            raise (UsageError if result.is_usage_error else GrammarLsError)(result.message)
        return result

    def stop(self) -> None:
        """Kill the process, if there is one."""
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError):
                process.kill()

    def _finish_exchange(self, exchange: asyncio.Task[Any]) -> None:
        if exchange.cancelled() or exchange.exception():
            self.stop()
        self._lock.release()

    async def _exchange(
        self, request: Request[R], buffers: dict[Path, Text], progress: Progress | None
    ) -> Response[R]:
        try:
            process = await self._ensure_process()
            assert process.stdin is not None
            assert process.stdout is not None
            process.stdin.write(
                messages.encode(replace(request, buffers=self._buffers_to_send(buffers)))
            )
            await process.stdin.drain()
            started = monotonic()
            response = await _await_response(process.stdout, progress)
            self._busy_seconds += monotonic() - started
            return response
        except (OSError, EOFError):
            raise CrashError("the engine ended unexpectedly, and will be restarted") from None

    async def _ensure_process(self) -> asyncio.subprocess.Process:
        if self._process is None or self._process.returncode is not None:
            self._sent_buffers, self._busy_seconds = {}, 0.0
            pipe = asyncio.subprocess.PIPE
            self._process = await asyncio.create_subprocess_exec(
                *_COMMAND, str(os.getpid()), stdin=pipe, stdout=pipe
            )
        return self._process

    def _buffers_to_send(self, buffers: dict[Path, Text]) -> dict[Path, str | None]:
        """Return the texts of the open files to send, and record them as sent.

        A text that the process already has is replaced by `None`.
        """
        sent, self._sent_buffers = self._sent_buffers, buffers
        return {
            path: None if sent.get(path) is text else text.string for path, text in buffers.items()
        }


async def _await_response(stream: asyncio.StreamReader, progress: Progress | None) -> Response[Any]:
    """Read heartbeats up to the response. Raises `LimitError` if the process falls silent."""
    timeout = STARTUP_TIMEOUT_SECONDS
    while True:
        try:
            async with asyncio.timeout(timeout + TIMEOUT_MARGIN_SECONDS if timeout else None):
                header = await stream.readexactly(messages.HEADER_SIZE)
                message = messages.decode(await stream.readexactly(messages.body_size(header)))
        except TimeoutError:
            raise LimitError(
                f"the engine was stopped after {timeout:g} s; the grammar may be stuck in an "
                "endless search; if it only needs more time, raise the option 'timeout'"
            ) from None
        if isinstance(message, Response):
            return message
        assert isinstance(message, Heartbeat)
        timeout = message.timeout
        if progress and message.progress is not None:
            progress(message.progress)
