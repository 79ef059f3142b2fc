"""Keeping each open file's diagnostics, and a test file's results, up to date.

Each open file has a task. It checks the file again whenever something that its last check read
has changed: the file itself, a buffer that it depends on, or a file on disk.
"""

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lsprotocol import types

from grammar_ls.analysis.diagnosis import Report, diagnose
from grammar_ls.engine.host import Engine
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.verdicts import read_summary
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.verdicts import Verdict
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.pages import Text
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.view import View

if TYPE_CHECKING:
    from grammar_ls.server.session import Session

DEBOUNCE_SECONDS = 0.08
POLL_SECONDS = 1.0
"""Not every editor watches the disk for its servers, and none watches outside its workspace."""
LIVE_TIMEOUT_SECONDS = 5.0
STALE_SECONDS = 1.5
"""An outdated run may go on this long, since a new engine would have to load everything again."""

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Findings:
    text: Text
    diagnostics: list[Diagnostic]
    verdicts: list[Verdict] = field(default_factory=list)


class Watches:
    def __init__(self, session: "Session") -> None:
        self._session = session
        self._engine = Engine(session.files)
        self._watches: dict[Path, _Watch] = {}
        self._gatherings: set[asyncio.Task[None]] = set()

    def changed(self, path: Path | None = None, version: int | None = None) -> None:
        """Something may have changed. With a path, that buffer was opened or edited."""
        if path is not None:
            if path not in self._watches:
                self._watches[path] = _Watch(self._session, self._engine, path)
            self._watches[path].version = version
        for watch in self._watches.values():
            watch.wake()

    def saved(self, path: Path) -> None:
        """Gather a text's words in the background, where the settings ask for that."""
        tie = self._session.files.snapshot(path).tie
        if tie and tie.store:
            task = asyncio.create_task(self._gather(path))
            self._gatherings.add(task)
            task.add_done_callback(self._gatherings.discard)

    async def _gather(self, path: Path) -> None:
        try:
            await self._session.engine.do("gather", {"path": str(path), "live": True})
        except GrammarLsError as failure:
            warning = types.ShowMessageParams(types.MessageType.Warning, str(failure))
            self._session.window_show_message(warning)

    def close(self, path: Path) -> None:
        if watch := self._watches.pop(path, None):
            watch.task.cancel()
            watch.publish(None)

    def stop(self) -> None:
        for watch in self._watches.values():
            watch.task.cancel()
        for gathering in self._gatherings:
            gathering.cancel()
        self._engine.stop()

    async def findings(self, path: Path) -> Findings | None:
        """Waits until they are up to date."""
        watch = self._watches.get(path)
        if watch is None:
            return None
        with suppress(TimeoutError):
            await asyncio.wait_for(watch.settled.wait(), 3 * LIVE_TIMEOUT_SECONDS)
        buffer = self._session.files.buffers.get(path)
        return (
            watch.findings
            if buffer and watch.findings and watch.findings.text is buffer.text
            else None
        )


class _Watch:
    def __init__(self, session: "Session", engine: Engine, path: Path) -> None:
        self._session = session
        self._engine = engine
        self._path = path
        self._view: View | None = None
        self._woken = asyncio.Event()
        self.version: int | None = None
        self.findings: Findings | None = None
        self.settled = asyncio.Event()
        self.task = asyncio.create_task(self._keep_up())

    def wake(self) -> None:
        self.settled.clear()
        self._woken.set()

    async def _keep_up(self) -> None:
        while True:
            await self._wait(POLL_SECONDS)
            while self._woken.is_set():
                self._woken.clear()
                await self._wait(DEBOUNCE_SECONDS)
            try:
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
        return then is None or await self._session.in_thread(lambda: then.is_outdated_by(now))

    async def _refresh(self) -> None:
        files = self._session.files.snapshot(self._path)
        self._view = files.view
        report = await self._session.in_thread(lambda: diagnose(files))
        findings = Findings(report.text, report.diagnostics) if report else None
        if report and not report.blocks_running and files.view.form(self._path) is SuiteDocument:
            findings = await self._with_results(report, files)
        elif report is None and files.tie:
            findings = await self._proofread(files, files.tie.language)
        # An edit to this very file makes every range wrong. After any other, they still help.
        if self._is_current(files):
            self.publish(findings)

    def _is_current(self, files: Snapshot) -> bool:
        return files.view.buffers.get(self._path) is self._session.files.buffers.get(self._path)

    async def _with_results(self, report: Report, files: Snapshot) -> Findings:
        suite = files.document_as(self._path, SuiteDocument)
        try:
            summary = await self._live("test", has_timeout="timeout" in suite.values)
        except GrammarLsError as failure:
            summary = {"sentences": [], "errors": [str(failure)], "notes": []}
        if summary is None:
            return Findings(report.text, report.diagnostics)
        verdicts, found = read_summary(suite, summary)
        return Findings(report.text, [*report.diagnostics, *found], verdicts)

    async def _proofread(self, files: Snapshot, language: Path) -> Findings | None:
        text = files.text(self._path)
        try:
            await self._session.in_thread(lambda: _look_at(files.about(language)))
            corrections = await self._live("proofread", has_timeout=False)
        except GrammarLsError as failure:
            return Findings(text, [error("cannot-run", text.line(0).span, str(failure))])
        return Findings(text, list(map(Diagnostic.from_json, corrections or ())))

    async def _live(self, name: str, *, has_timeout: bool) -> Any:
        """The result of a job on this file; `None` if it is outdated while it still runs."""
        options = {} if has_timeout else {"timeout": LIVE_TIMEOUT_SECONDS}
        arguments = {"path": str(self._path), "options": options, "live": True}
        job = asyncio.create_task(self._engine.do(name, arguments))
        try:
            while not (await asyncio.wait([job], timeout=STALE_SECONDS))[0]:
                if await self._is_stale():
                    self._woken.set()
                    return None
            return job.result()
        finally:
            job.cancel()

    def publish(self, findings: Findings | None) -> None:
        earlier, self.findings = self.findings, findings
        if earlier is None and findings is None:
            return  # Somebody else's file.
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


def _look_at(files: Snapshot) -> None:
    """Read a grammar and all that it needs, so that a change to any of them outdates the view."""
    if document := files.document(files.path):
        list(document.requirements(files))
