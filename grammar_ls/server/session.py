"""The state of the server's connection to one editor.

Grammars are run as jobs in engines, which are subprocesses that can be killed. A session has two.
The command engine runs the jobs that the user asks for. The live engine runs live jobs: those that
the server starts by itself, for diagnostics, hovers and quick fixes.
"""

import asyncio
import logging
import os
from collections.abc import Callable, Coroutine
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event
from typing import Any, NoReturn, TypeVar

from lsprotocol import types
from pygls.exceptions import FeatureNotificationError
from pygls.lsp.server import LanguageServer

from grammar_ls.cancellation import run_cancellable
from grammar_ls.engine.client import Engine
from grammar_ls.engine.job import Job
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.protocol import ServerProtocol, lenient_converter
from grammar_ls.server.translation import Translator
from grammar_ls.version import __version__
from grammar_ls.workspace.workspace import Workspace

T = TypeVar("T")

MAX_THREADS = 16

MAX_LIVE_GRACE_PERIOD_SECONDS = 6.0
"""The longest that a cancelled live job may go on before its engine is killed.

Letting it finish is usually cheaper, because a new engine has to load every grammar and run every
test sentence again.
"""


class Session(LanguageServer):
    """The pygls server, with the files, the engines, the threads and the tasks that it works with.

    It handles no requests by itself: the modules of `features` register their handlers with it.
    """

    protocol: ServerProtocol

    def __init__(self) -> None:
        super().__init__(
            "grammar-ls",
            __version__,
            protocol_cls=ServerProtocol,
            converter_factory=lenient_converter,
        )
        self.files = Workspace()
        """The open buffers and the files on disk. pygls's own `workspace` holds no texts."""
        self.translator = Translator(self.client_capability)
        self.command_engine = Engine(self.files)
        """The engine for the jobs that the user asks for."""
        self.live_engine = Engine(self.files, MAX_LIVE_GRACE_PERIOD_SECONDS)
        """The engine for live jobs. It is separate so that a long command cannot delay them."""
        self.checks_on_type = True
        """Whether the setting `checkOn` is "type", as opposed to "save"."""
        self.allowed_stores: tuple[str, ...] = ()
        """The setting `allowedStores`: the databases anywhere that a save may write to."""
        self.settings_by_method: dict[str, dict[str, Any]] = {}
        """The settings that each method of the protocol has last brought, the latest last."""
        self.has_shut_down = False
        """Whether the client has sent `shutdown`, which decides the exit status."""
        self._threads = ThreadPoolExecutor(MAX_THREADS)
        self._background_tasks: set[asyncio.Task[Any]] = set()

    # The client

    def client_capability(self, dotted_name: str) -> Any:
        """Return the value of a capability such as `workspace.apply_edit`, or `None` if unset."""
        value: Any = self.client_capabilities
        for name in dotted_name.split("."):
            value = getattr(value, name, None)
        return value

    @property
    def refreshes_inlay_hints(self) -> bool:
        """Whether the client can be told to ask for its inlay hints again."""
        return bool(self.client_capability("workspace.inlay_hint.refresh_support"))

    def show_message(self, message_type: types.MessageType, message: str) -> None:
        self.window_show_message(types.ShowMessageParams(message_type, message))

    def report_server_error(self, error: Exception, source: Any) -> None:
        """Log the failure of a notification, in place of the pop-up that pygls shows for any error.

        A failed request needs neither, since it gets an error response.
        """
        if source is FeatureNotificationError:
            logging.getLogger(__name__).exception("handling a notification failed")

    # Running work

    async def run_in_thread(self, work: Callable[[], T]) -> T:
        """Return `work()`, computed in a thread. If cancelled, stop it at its next checkpoint.

        All analysis runs this way. The main loop only applies edits, so that work on a large file
        cannot delay the responses about another file.
        """
        loop, cancelled = asyncio.get_running_loop(), Event()
        try:
            return await loop.run_in_executor(self._threads, run_cancellable, cancelled, work)
        finally:
            cancelled.set()

    def start_task(self, coroutine: Coroutine[None, None, T]) -> asyncio.Task[T]:
        """Run a coroutine in the background, as a task that is cancelled when the session ends."""
        task = asyncio.create_task(coroutine)
        self._background_tasks.add(task)
        task.add_done_callback(self._background_tasks.discard)
        return task

    async def try_live_job(self, job: Job[T], path: Path, timeout: float) -> T | None:
        """Return the result of a live job, or `None` if it fails or takes over `timeout` seconds.

        A job that is too slow is left to finish, because cancelling it could kill the engine.
        """

        async def run() -> T | None:
            try:
                return await self.live_engine.run(job, path, is_live=True)
            except GrammarLsError:
                return None

        task = self.start_task(run())
        done, _ = await asyncio.wait([task], timeout=timeout)
        return task.result() if done else None

    # Ending

    def stop_background_work(self) -> None:
        """Cancel every background task, and kill both engines."""
        for task in tuple(self._background_tasks):
            task.cancel()
        self.command_engine.stop()
        self.live_engine.stop()

    def exit_process(self) -> NoReturn:
        """End the process at once, with the status 0 only if the client has sent `shutdown`.

        An orderly exit would be slow: it waits for every thread, and then frees every object.
        """
        self.stop_background_work()
        os._exit(0 if self.has_shut_down else 1)
