"""What the editor shows in one file: its diagnostics, and what came of running it."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from grammar_ls.analysis.diagnosis import Report, diagnose
from grammar_ls.errors import GrammarLsError
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import read_row
from grammar_ls.suites.verdicts import Verdict
from grammar_ls.text.diagnostics import Diagnostic, error, warning
from grammar_ls.text.pages import Text
from grammar_ls.workspace.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.server.session import Session

LiveJob = Callable[[str], Awaitable[Any]]
"""Runs a job of that name on the file. It gives `None` if the result was outdated on the way."""


@dataclass(frozen=True)
class Findings:
    text: Text
    diagnostics: list[Diagnostic]
    verdicts: list[Verdict] = field(default_factory=list)


async def examine(session: "Session", files: Snapshot, run: LiveJob) -> Findings | None:
    """`None` for somebody else's file, and for one that is gone."""
    if not files.exists(files.path):
        return None
    report = await session.in_thread(lambda: diagnose(files))
    if report is None:
        return await _proofread(files, run) if files.tie else None
    if report.blocks_running or files.view.form(files.path) is not SuiteDocument:
        return Findings(report.text, report.diagnostics)

    try:
        summary = await run("test")
    except GrammarLsError as failure:
        summary = {"errors": [str(failure)]}
    return _with_results(report, files.document_as(files.path, SuiteDocument), summary or {})


def _with_results(report: Report, suite: SuiteDocument, summary: Mapping[str, Any]) -> Findings:
    verdicts = [
        Verdict(**{key: value for key, value in each.items() if key != "path"})
        for each in summary.get("sentences", ())
    ]
    header = suite.links[0][0].span
    found = [
        *report.diagnostics,
        *(error("cannot-run", header, message) for message in summary.get("errors", ())),
        *(warning("run-note", header, message) for message in summary.get("notes", ())),
        *(
            error("test-failed", read_row(suite.text.line(each.line - 1)).span, each.failure)
            for each in verdicts
            if each.failure
        ),
    ]
    return Findings(report.text, found, verdicts)


async def _proofread(files: Snapshot, run: LiveJob) -> Findings:
    text = files.text(files.path)
    try:
        corrections = await run("proofread")
    except GrammarLsError as failure:
        return Findings(text, [error("cannot-run", text.line(0).span, str(failure))])
    return Findings(text, list(map(Diagnostic.from_json, corrections or ())))
