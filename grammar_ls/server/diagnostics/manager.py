"""Deciding which files are watched, and waking their watchers when something changes.

A watcher is a background task that checks one file again whenever its diagnostics are stale. Waking
it makes it test for staleness. Every open file has a watcher. Saving a file also starts one for
each closed file that depends on it. Such a watcher ends after its check, unless it has published
diagnostics for the closed file. It then becomes persistent, to keep them up to date.
"""

import asyncio
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from lsprotocol import types

from grammar_ls.analysis.dependents import find_dependents
from grammar_ls.engine.jobs.words import AddToStoreJob
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.diagnostics.result import CheckResult
from grammar_ls.server.diagnostics.suite_finder import SuiteFinder
from grammar_ls.server.diagnostics.watcher import FileWatcher
from grammar_ls.server.session import Session
from grammar_ls.suites.syntax import is_suite_path
from grammar_ls.workspace.snapshot import Snapshot

RESULT_TIMEOUT_SECONDS = 15.0
"""How long a request may wait for a file's result to be up to date."""


class DiagnosticsManager:
    """The owner of all the watchers. Features report changes to it, and ask it for results."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._watchers: dict[Path, FileWatcher] = {}
        self._suite_finder = SuiteFinder(session)
        self._closed_file_lock = asyncio.Lock()
        """A lock under which closed files are checked one at a time, so open files stay fast."""

    # Changes

    def on_open(self, path: Path, version: int) -> None:
        """Start watching a file that has been opened."""
        self._ensure_watcher(path).wake(include_unsaved=True)
        if is_suite_path(path):
            self._suite_finder.clear_cache()
        self.on_edit(path, version)

    def on_edit(self, path: Path, version: int) -> None:
        """Note the new version of a buffer, and wake the watchers that check on typing."""
        self._watchers[path].on_new_version(version)
        for watcher in self._watchers.values():
            if watcher.checks_on_type:
                watcher.wake()

    def on_save(self, path: Path) -> None:
        """Wake every watcher, and start checking the closed files that depend on a saved one."""
        self.on_workspace_change([path], include_unsaved=True)
        self._session.start_task(self._after_save(self._session.files.snapshot(path)))

    def on_close(self, path: Path) -> None:
        """Stop a closed file's watcher unless it is persistent, and wake the remaining ones."""
        if closed := self._watchers.get(path):
            if closed.is_persistent:
                closed.on_new_version(None)
                closed.invalidate()
            else:
                del self._watchers[path]
                closed.stop()
        self._suite_finder.clear_cache()
        for watcher in self._watchers.values():
            watcher.wake(include_unsaved=watcher.depends_on(path))

    def on_workspace_change(
        self, changed_paths: Iterable[Path] = (), *, include_unsaved: bool = False
    ) -> None:
        """Wake every watcher, because the disk, the folders or the settings may have changed.

        `changed_paths` are the files that are known to have changed. There may be others.
        """
        self._suite_finder.clear_cache()
        # A new test file changes a grammar's coverage, although no check has read that file. So any
        # change to a test file forces a new check of every other kind of open file.
        has_changed_suite = any(map(is_suite_path, changed_paths))
        for path, watcher in self._watchers.items():
            if has_changed_suite and watcher.is_open and not is_suite_path(path):
                watcher.invalidate()
            watcher.wake(include_unsaved=include_unsaved)

    def on_scroll(self, path: Path, visible_lines: range) -> None:
        """Note which lines of a test file the editor shows, so that they are run first."""
        if watcher := self._watchers.get(path):
            watcher.visible_lines = visible_lines

    # Results

    async def wait_for_result(self, path: Path, *, finished: bool = False) -> CheckResult | None:
        """Wait, for a limited time, until a file's result is up to date, and return it.

        With `finished`, also wait for all of a test file's verdicts, or for a grammar's coverage.
        """
        watcher = self._watchers.get(path)
        if watcher is None:
            return None
        with suppress(TimeoutError):
            async with asyncio.timeout(RESULT_TIMEOUT_SECONDS):
                await (watcher.wait_until_finished() if finished else watcher.up_to_date.wait())
        return self.current_result(path)

    def current_result(self, path: Path) -> CheckResult | None:
        """Return an open file's latest result, or `None` if that is not for its current text."""
        buffer, watcher = self._session.files.buffers.get(path), self._watchers.get(path)
        result = watcher.result if watcher else None
        return result if buffer and result and result.text is buffer.text else None

    async def suites_using(self, path: Path) -> list[Path]:
        """Return the test files that depend on a file, directly or not."""
        return await self._suite_finder.suites_using(path)

    def _ensure_watcher(self, path: Path) -> FileWatcher:
        """Return the running watcher of a file, and start one if there is none."""
        self._watchers = {
            watched_path: watcher
            for watched_path, watcher in self._watchers.items()
            if not watcher.has_finished
        }
        if path not in self._watchers:
            self._watchers[path] = FileWatcher(
                self._session, self._suite_finder, path, self._closed_file_lock
            )
        return self._watchers[path]

    async def _after_save(self, files: Snapshot) -> None:
        """Start checking the dependents of a saved file, and record its words if it is a text.

        The settings may name a store for a plain text: a database that collects the text's words.
        """
        session = self._session
        try:
            for path in await session.run_in_thread(lambda: find_dependents(files.path, files)):
                self._ensure_watcher(path).wake(include_unsaved=True)
            if files.association and files.association.store:
                job = AddToStoreJob(session.allowed_stores)
                await session.command_engine.run(job, files.path, is_live=True)
        except GrammarLsError as error:
            session.show_message(types.MessageType.Warning, str(error))
