"""Checking one file for the editor.

Every file in one of our formats gets its static diagnostics. Beyond that, a suite (a test file) is
run, which gives a verdict, pass or fail, for each of its sentences. An open grammar gets its
coverage: the test sentences that use each of its rules. A plain text is proofread with the grammar
that the settings associate with it.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import suppress

from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.core.grammar import GrammarDocument
from grammar_ls.core.providers import CompletionProvider
from grammar_ls.engine.jobs.words import CheckTextJob
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.diagnostics.live_results import add_coverage, run_live_job, run_suite
from grammar_ls.server.diagnostics.result import CheckResult
from grammar_ls.server.diagnostics.suite_finder import SuiteFinder
from grammar_ls.server.session import Session
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.text.diagnostics import error
from grammar_ls.workspace.snapshot import Snapshot

COVERAGE_DELAY_SECONDS = 0.3
"""The delay before computing coverage, so that typing can pause and test files can run first."""


async def check_file(
    session: Session,
    suite_finder: SuiteFinder,
    files: Snapshot,
    earlier: CheckResult | None,
    visible_lines: Callable[[], range],
) -> AsyncIterator[CheckResult | None]:
    """Check the snapshot's file, and yield its results, each of which replaces the one before.

    A test file has a result for each step of its run, which starts with `visible_lines`. `earlier`
    is the file's last result. A grammar's second result adds its coverage, which is slower to
    compute than its diagnostics.

    The only result is `None` if the file does not exist, or if there is nothing to check it with.
    """
    if not files.exists(files.path):
        yield None
        return
    report = await session.run_in_thread(lambda: diagnose(files))
    if report is None:
        yield await _check_plain_text(session, files) if files.association else None
        return
    runnable_type = None if report.blocks_running else files.view.document_type(files.path)
    result = CheckResult(report.text, report.diagnostics)
    if runnable_type is SuiteDocument:
        verdicts = earlier.verdicts if earlier else ()
        async for step_result in run_suite(session, files, result, verdicts, visible_lines):
            yield step_result
        return

    yield result
    if files.path not in session.files.buffers:
        return
    if isinstance(report.document, CompletionProvider):
        await session.run_in_thread(report.document.preload)
    if runnable_type and issubclass(runnable_type, GrammarDocument):
        await asyncio.sleep(COVERAGE_DELAY_SECONDS)
        with suppress(GrammarLsError):
            suites = await suite_finder.suites_using(files.path)
            covered = await add_coverage(session, files, result, suites)
            if covered.coverage:
                yield covered


async def _check_plain_text(session: Session, files: Snapshot) -> CheckResult:
    """Check a text with the grammar that the settings associate with it."""
    text = files.text(files.path)
    try:
        diagnostics = await run_live_job(session, files, CheckTextJob())
    except GrammarLsError as failure:
        return CheckResult(text, [error("cannot-run", text.line(0).span, str(failure))])
    return CheckResult(text, list(diagnostics))
