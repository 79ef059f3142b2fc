"""Keeping each open file's diagnostics, and a test file's results, up to date.

Each open file has a task. It checks the file again whenever something that its last check read
has changed: the file itself, a buffer that it depends on, or a file on disk.
"""

import asyncio
import logging
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from lsprotocol import types

from grammar_ls.analysis.diagnosis import Report, diagnose
from grammar_ls.engine.host import Engine
from grammar_ls.errors import GrammarLsError
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import read_row
from grammar_ls.suites.verdicts import Verdict
from grammar_ls.text.diagnostics import Diagnostic, error, warning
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

    def changed(self, path: Path | None = None, version: int | None = None) -> None:
        """Something may have changed. With a path, that buffer was opened or edited."""
        if path is not None:
            if path not in self._watches:
                self._watches[path] = _Watch(self._session, self._engine, path)
            self._watches[path].version = version
        for watch in self._watches.values():
            watch.wake()

    def close(self, path: Path) -> None:
        if watch := self._watches.pop(path, None):
            watch.task.cancel()
            watch.publish(None)

    def stop(self) -> None:
        for watch in self._watches.values():
            watch.task.cancel()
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
        # An edit to this very file makes every range wrong. After any other, they still help.
        if self._is_current(files):
            self.publish(findings)

    def _is_current(self, files: Snapshot) -> bool:
        return files.view.buffers.get(self._path) is self._session.files.buffers.get(self._path)

    async def _with_results(self, report: Report, files: Snapshot) -> Findings:
        suite = files.document_as(self._path, SuiteDocument)
        options = {} if "timeout" in suite.values else {"timeout": LIVE_TIMEOUT_SECONDS}
        job = asyncio.create_task(
            self._engine.do("test", {"path": str(self._path), "options": options})
        )
        try:
            while not (await asyncio.wait([job], timeout=STALE_SECONDS))[0]:
                if await self._is_stale():
                    self._woken.set()
                    return Findings(report.text, report.diagnostics)
            summary = job.result()
        except GrammarLsError as failure:
            summary = {"sentences": [], "errors": [str(failure)], "notes": []}
        finally:
            job.cancel()

        verdicts = [
            Verdict(**{k: v for k, v in each.items() if k != "path"})
            for each in summary["sentences"]
        ]
        header = suite.links[0][0].span
        found = [
            *report.diagnostics,
            *(error("cannot-run", header, message) for message in summary["errors"]),
            *(warning("run-note", header, message) for message in summary["notes"]),
            *(
                error("test-failed", read_row(suite.text.line(each.line - 1)).span, each.failure)
                for each in verdicts
                if each.failure
            ),
        ]
        return Findings(report.text, found, verdicts)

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
