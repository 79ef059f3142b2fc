"""Keeping diagnostics, and a test file's results, up to date.

Each open file has a task. It checks the file again whenever something that its last check read
has changed: the file itself, a buffer that it depends on, or a file on disk. A save gives such a
task to the closed files that depend on it too, which keep it for as long as they have findings.
"""

import asyncio
import logging
from collections.abc import Coroutine
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from lsprotocol import types

from grammar_ls.analysis.dependents import dependents
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.findings import Findings, examine
from grammar_ls.suites.syntax import SUFFIX
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.view import View

if TYPE_CHECKING:
    from grammar_ls.server.session import Session

T = TypeVar("T")

DEBOUNCE_SECONDS = 0.08
POLL_SECONDS = 1.0
"""Not every editor watches the disk for its servers, and none watches outside its workspace."""
SETTLING_SECONDS = 15.0
STALE_SECONDS = 1.5
"""An outdated run may go on this long, since a new engine would have to load everything again."""

_log = logging.getLogger(__name__)


class Watches:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._watches: dict[Path, _Watch] = {}
        self._suites: dict[Path, list[Path]] = {}
        self._errands: set[asyncio.Task[Any]] = set()
        self._background = asyncio.Lock()
        """Closed files are checked one at a time, so that many of them slow nothing else down."""

    def opened(self, path: Path, version: int) -> None:
        self._watch(path).wake(heeds_buffers=True)
        if path.suffix.lower() == SUFFIX:
            self._suites.clear()
        self.edited(path, version)

    def edited(self, path: Path, version: int) -> None:
        self._watches[path].version = version
        for watch in self._watches.values():
            if watch.follows_typing:
                watch.wake()

    def changed(self, *, heeds_buffers: bool = False) -> None:
        """Something on disk may have changed."""
        self._suites.clear()
        for watch in self._watches.values():
            watch.wake(heeds_buffers=heeds_buffers)

    def saved(self, path: Path) -> None:
        self.changed(heeds_buffers=True)
        self.start(self._follow_save(self._session.files.snapshot(path)))

    def closed(self, path: Path) -> None:
        if watch := self._watches.pop(path, None):
            watch.task.cancel()
            watch.publish(None)
        self.changed(heeds_buffers=True)

    def stop(self) -> None:
        for task in (*self._errands, *(watch.task for watch in self._watches.values())):
            task.cancel()

    async def findings(self, path: Path) -> Findings | None:
        """Waits until they are up to date."""
        watch = self._watches.get(path)
        if watch is None:
            return None
        with suppress(TimeoutError):
            await asyncio.wait_for(watch.settled.wait(), SETTLING_SECONDS)
        return self.current_findings(path)

    def current_findings(self, path: Path) -> Findings | None:
        """`None` unless they are about the buffer as it is now."""
        buffer, watch = self._session.files.buffers.get(path), self._watches.get(path)
        findings = watch.findings if watch else None
        return findings if buffer and findings and findings.text is buffer.text else None

    async def suites_using(self, path: Path) -> list[Path]:
        """It takes a search, so the answer is kept until a file is opened, saved or changed."""
        if path not in self._suites:
            files = self._session.files.snapshot(path)
            users = await self._session.in_thread(lambda: dependents(path, files))
            self._suites[path] = [each for each in users if each.suffix.lower() == SUFFIX]
        return self._suites[path]

    def _watch(self, path: Path) -> "_Watch":
        self._watches = {p: watch for p, watch in self._watches.items() if not watch.task.done()}
        if path not in self._watches:
            self._watches[path] = _Watch(self._session, path, self._background)
        return self._watches[path]

    def start(self, errand: Coroutine[None, None, T]) -> asyncio.Task[T]:
        """Do something in the background, until it ends or the session does."""
        task = asyncio.create_task(errand)
        self._errands.add(task)
        task.add_done_callback(self._errands.discard)
        return task

    async def _follow_save(self, files: Snapshot) -> None:
        session = self._session
        try:
            for path in await session.in_thread(lambda: dependents(files.path, files)):
                self._watch(path).wake(heeds_buffers=True)
            if files.tie and files.tie.store:
                await session.engine.do("gather", {"path": str(files.path), "live": True})
        except GrammarLsError as failure:
            session.show(types.MessageType.Warning, str(failure))


class _Watch:
    def __init__(self, session: "Session", path: Path, background: asyncio.Lock) -> None:
        self._session = session
        self._path = path
        self._background = background
        self._view: View | None = None
        self._woken = asyncio.Event()
        self._heeds_buffers = False
        self.version: int | None = None
        self.findings: Findings | None = None
        self.settled = asyncio.Event()
        self.task = asyncio.create_task(self._keep_up())

    @property
    def _is_open(self) -> bool:
        return self._path in self._session.files.buffers

    @property
    def follows_typing(self) -> bool:
        return self._is_open and self._session.checks_on_type

    def wake(self, *, heeds_buffers: bool = False) -> None:
        """With `heeds_buffers`, unsaved edits count although this file does not follow typing."""
        self._heeds_buffers |= heeds_buffers
        self.settled.clear()
        self._woken.set()

    async def _keep_up(self) -> None:
        while (
            self._is_open or self._woken.is_set() or (self.findings and self.findings.diagnostics)
        ):
            await self._wait(POLL_SECONDS)
            while self._woken.is_set():
                self._woken.clear()
                await self._wait(DEBOUNCE_SECONDS)
            try:
                async with nullcontext() if self._is_open else self._background:
                    if await self._is_stale():
                        await self._refresh()
            except Exception:
                _log.exception("checking %s failed", self._path)
            if not self._woken.is_set():
                self.settled.set()

    async def _wait(self, seconds: float) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self._woken.wait()

    async def _is_stale(self) -> bool:
        then, now = self._view, self._session.files.view()
        heeds_buffers, self._heeds_buffers = self._heeds_buffers or self.follows_typing, False
        if then is None:
            return True
        compare = then.is_outdated_by if heeds_buffers else then.differs_on_disk_from
        return await self._session.in_thread(lambda: compare(now))

    async def _refresh(self) -> None:
        files = self._session.files.snapshot(self._path)
        is_first, self._view = self._view is None, files.view
        async for findings in examine(self._session, files, self._run):
            # An edit to this very file makes every range wrong. After any other, they still help.
            if files.view.buffers.get(self._path) is not self._session.files.buffers.get(
                self._path
            ):
                self.wake(heeds_buffers=True)
                break
            self.publish(findings)
            if not self._woken.is_set():
                self.settled.set()
        if is_first and self._is_open:
            await self._session.query(
                self._session.translate.uri(self._path), lambda query: query.document.prepare()
            )

    async def _run(self, name: str, **more: object) -> Any:
        arguments = {"path": str(self._path), "live": True, **more}
        job = asyncio.create_task(self._session.live_engine.do(name, arguments, view=self._view))
        try:
            while not (await asyncio.wait([job], timeout=STALE_SECONDS))[0]:
                if await self._is_stale():
                    self.wake(heeds_buffers=True)
                    return None
            return job.result()
        finally:
            job.cancel()

    def publish(self, findings: Findings | None) -> None:
        earlier, self.findings = self.findings, findings
        if earlier is None and findings is None:
            return  # Somebody else's file.
        if (
            findings
            and findings.coverage
            and earlier
            and earlier.diagnostics == findings.diagnostics
        ):
            return
        session = self._session
        diagnostics = (
            [session.translate.diagnostic(findings.text, each) for each in findings.diagnostics]
            if findings
            else []
        )
        uri = session.translate.uri(self._path)
        session.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri, diagnostics, self.version)
        )

        has_results = any(each and each.verdicts for each in (earlier, findings))
        if has_results and session.supports("workspace.inlay_hint.refresh_support"):
            session.workspace_inlay_hint_refresh(None)
