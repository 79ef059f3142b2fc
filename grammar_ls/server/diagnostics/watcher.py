"""Keeping the published diagnostics of one file up to date.

A check computes the file's diagnostics. A watcher is a background task that sleeps until it is
woken or its polling interval has passed, and debounces a burst of wake-ups. It then checks the file
again if anything that the last check read has changed: the file itself, an editor's buffer that the
file depends on, or a file on disk. A check that becomes stale is cancelled.
"""

import asyncio
import logging
from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from grammar_ls.server.diagnostics.check import check_file
from grammar_ls.server.diagnostics.result import CheckResult
from grammar_ls.server.diagnostics.suite_finder import SuiteFinder
from grammar_ls.server.session import Session
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.view import View

DEBOUNCE_SECONDS = 0.05
"""How long a watcher waits after the latest wake-up before it tests for staleness."""
POLL_SECONDS = 1.0
"""How often a watcher looks for changes by itself.

Not every editor watches the disk for its servers, and none watches outside its workspace.
"""

_log = logging.getLogger(__name__)


class FileWatcher:
    """A background task that checks one file whenever its result is stale, and publishes it."""

    def __init__(
        self,
        session: Session,
        suite_finder: SuiteFinder,
        path: Path,
        closed_file_lock: asyncio.Lock,
    ) -> None:
        self._session = session
        self._suite_finder = suite_finder
        self._path = path
        self._closed_file_lock = closed_file_lock
        self._version: int | None = None
        """The client's version number of the buffer, or `None` if the file is closed."""
        self._published_uri: str | None = None

        self._woken = asyncio.Event()
        self._include_unsaved = False
        """Whether a wake-up has asked the next test for staleness to count unsaved edits."""

        self._check_task: asyncio.Task[None] | None = None
        self._check_view: View | None = None
        """The view of the workspace that the latest check used, which records the paths it read.

        `None` forces a new check.
        """
        self._check_has_published = False
        self._was_woken_during_check = False

        self.is_persistent = False
        """Whether the file has had diagnostics while closed, and so stays watched when closed."""
        self.result: CheckResult | None = None
        """The latest result, which may be stale."""
        self.up_to_date = asyncio.Event()
        """An event that is set while `result` is up to date, although it may be partial."""
        self.visible_lines = range(0)
        """The lines that the editor last showed, counted from 1."""
        self._task = session.start_task(self._watch())
        self._task.add_done_callback(lambda _: self._cancel_check())

    @property
    def is_open(self) -> bool:
        """Whether the file is open in the editor."""
        return self._path in self._session.files.buffers

    @property
    def checks_on_type(self) -> bool:
        """Whether unsaved edits, to this file or to those it depends on, cause a new check."""
        return self.is_open and self._session.checks_on_type

    @property
    def has_finished(self) -> bool:
        """Whether the task has ended, as it does for a closed file that is not persistent."""
        return self._task.done()

    def depends_on(self, path: Path) -> bool:
        """Return whether the latest check has read a path, or has tested whether it exists."""
        return self._check_view is not None and path in self._check_view.queried_paths

    def wake(self, *, include_unsaved: bool = False) -> None:
        """Make the watcher test whether its result is stale, once the debounce delay has passed.

        With `include_unsaved`, unsaved edits count even if the file is not checked on typing.
        """
        self._include_unsaved |= include_unsaved
        self._was_woken_during_check = True
        self.up_to_date.clear()
        self._woken.set()

    def invalidate(self) -> None:
        """Make the next test for staleness start a check, whether or not anything has changed."""
        self._check_view = None

    def on_new_version(self, version: int | None) -> None:
        """Note that the file's own text has changed, and cancel the check that is running.

        That check's ranges would not fit the new text. If it had published nothing yet, a new check
        is scheduled. `version` is `None` when the file has been closed.
        """
        self._version = version
        if self._cancel_check() and not self._check_has_published:
            self.invalidate()
            self.wake()

    async def wait_until_finished(self) -> None:
        """Wait until the result is up to date, and its check has nothing more to add to it."""
        await self.up_to_date.wait()
        while self._check_task and not self._check_task.done():
            await asyncio.wait([self._check_task])
            await self.up_to_date.wait()

    def stop(self) -> None:
        """Stop watching the file, and clear its diagnostics in the editor."""
        self._task.cancel()
        self._publish(None)

    # Deciding when to check

    async def _watch(self) -> None:
        while self.is_open or self.is_persistent or self._woken.is_set():
            await self._wait_until_woken(POLL_SECONDS)
            while self._woken.is_set():
                self._woken.clear()
                await self._wait_until_woken(DEBOUNCE_SECONDS)

            if self.is_open:
                await self._start_check_if_stale()
            else:
                async with self._closed_file_lock:
                    await self._start_check_if_stale()
                    await asyncio.wait(filter(None, [self._check_task]))
            self._signal_if_up_to_date()

    async def _wait_until_woken(self, timeout: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(timeout):
                await self._woken.wait()

    def _signal_if_up_to_date(self) -> None:
        if self._check_has_published and not self._woken.is_set():
            self.up_to_date.set()

    async def _is_stale(self) -> bool:
        """Return whether anything that the latest check read has changed since."""
        old_view, new_view = self._check_view, self._session.files.view()
        include_unsaved = self._include_unsaved or self.checks_on_type
        self._include_unsaved = False
        if old_view is None:
            return True
        differs = old_view.is_outdated_by if include_unsaved else old_view.differs_on_disk_from
        return await self._session.run_in_thread(lambda: differs(new_view))

    # Checking

    async def _start_check_if_stale(self) -> None:
        if not await self._is_stale():
            return
        self._cancel_check()
        self.up_to_date.clear()
        files = self._session.files.snapshot(self._path)
        self._check_view = files.view
        self._check_has_published = False
        self._was_woken_during_check = False
        self._check_task = asyncio.create_task(self._check(files))

    def _cancel_check(self) -> bool:
        """Cancel the check that is running, and return whether there was one."""
        return self._check_task is not None and self._check_task.cancel()

    async def _check(self, files: Snapshot) -> None:
        try:
            async for result in check_file(
                self._session, self._suite_finder, files, self.result, lambda: self.visible_lines
            ):
                self._publish(result)
                self._check_has_published = True
                self._signal_if_up_to_date()
        except Exception:
            _log.exception("checking %s failed", self._path)
            self._check_has_published = True  # No request should wait for a result in vain.
            self._signal_if_up_to_date()
        if self._was_woken_during_check:
            # The test for staleness saw only the files that the check had read by that time. The
            # check may have gone on to read an old version of the file that changed, so test again.
            self.wake(include_unsaved=True)

    # Publishing

    def _publish(self, result: CheckResult | None) -> None:
        """Store a result, and send its diagnostics to the editor. `None` clears them."""
        previous, self.result = self.result, result
        if previous is None and result is None:
            return  # The file is in none of our formats, or is still missing.
        if result and result.coverage and previous and previous.diagnostics == result.diagnostics:
            return  # Coverage has added no hints.

        # The verdicts on test sentences are shown as inlay hints, so ask the editor to request its
        # hints again.
        has_verdicts = (previous and previous.verdicts) or (result and result.verdicts)
        if has_verdicts and self._session.refreshes_inlay_hints:
            self._session.workspace_inlay_hint_refresh(None)
        shown = previous.diagnostics if previous else []
        if result and result.is_partial and result.diagnostics == shown:
            return

        to_diagnostic = self._session.translator.to_diagnostic
        diagnostics = []
        if result:
            diagnostics = [to_diagnostic(result.text, item) for item in result.diagnostics]
        if diagnostics and not self.is_open:
            self.is_persistent = True
        self._send_diagnostics(diagnostics)

    def _send_diagnostics(self, diagnostics: list[types.Diagnostic]) -> None:
        send = self._session.text_document_publish_diagnostics
        uri = self._session.translator.to_uri(self._path)
        if self._published_uri and self._published_uri != uri:
            # An editor may treat two spellings of a URI as two files, and show diagnostics twice.
            # So clear those that were published under the old spelling.
            send(types.PublishDiagnosticsParams(self._published_uri, []))
        self._published_uri = uri
        capability = "text_document.publish_diagnostics.version_support"
        version = self._version if self._session.client_capability(capability) else None
        send(types.PublishDiagnosticsParams(uri, diagnostics, version))
