"""Running a test file, and finding a grammar's coverage, for the editor.

Both are done in short steps by the live engine, the subprocess for work that the server starts
without being asked. A suite is a test file, a case is one of its sentences, and a verdict says
whether a case passed. A grammar's coverage is the test sentences that use each of its rules.
"""

from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.debugging import Rule
from grammar_ls.engine.client import CrashError
from grammar_ls.engine.job import Job, R
from grammar_ls.engine.jobs.coverage import SuiteSentence
from grammar_ls.engine.jobs.live import CoverageStep, TestStep
from grammar_ls.errors import GrammarLsError
from grammar_ls.server.diagnostics.result import UNTESTED_CODE, CheckResult, RuleCoverage
from grammar_ls.server.session import Session
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import SuiteCase
from grammar_ls.suites.verdicts import Verdict, describe_unfinished, expectations, update_edits
from grammar_ls.text.diagnostics import Diagnostic, RelatedInformation, error, hint, warning
from grammar_ls.text.pages import Text
from grammar_ls.workspace.snapshot import Snapshot

MAX_UNTESTED_HINTS = 500


async def run_live_job(session: Session, files: Snapshot, job: Job[R]) -> R:
    """Run a job in the live engine, and retry it once if the engine crashes.

    The user did not start the job, and so has no way to start it again.
    """
    with suppress(CrashError):
        return await session.live_engine.run(job, files.path, is_live=True, view=files.view)
    return await session.live_engine.run(job, files.path, is_live=True, view=files.view)


async def run_suite(
    session: Session,
    files: Snapshot,
    checked: CheckResult,
    earlier_verdicts: Sequence[Verdict],
    visible_lines: Callable[[], range],
) -> AsyncIterator[CheckResult]:
    """Run a test file, and yield its static check with the verdicts so far after each step.

    Until a case has been run again, or its failure explained again, its diagnostic is the one from
    `earlier_verdicts`. Otherwise the errors in the editor would flicker at every edit.
    """
    suite = files.document_as(files.path, SuiteDocument)
    # A message about the run as a whole goes on the grammar's name in the header.
    header_span = suite.links[0][0].span
    earlier = _match_verdicts(suite.cases, earlier_verdicts)
    verdicts: dict[int, Verdict] = {}
    step: TestStep | None = TestStep()
    while step:
        try:
            progress = await run_live_job(
                session, files, replace(step, visible_lines=visible_lines())
            )
        except GrammarLsError as failure:
            step, messages = None, [error("cannot-run", header_span, str(failure))]
        else:
            step = progress.next_step
            messages = [
                warning("run-note", header_span, note) for note in dict.fromkeys(progress.notes)
            ]
            verdicts |= progress.verdicts
        if unfinished := describe_unfinished(files.path, verdicts.values()):
            messages.append(error("cannot-run", header_span, unfinished))

        shown = _provisional_verdicts(step, verdicts, earlier) if step else verdicts
        failures = [
            _test_failure(suite.text, case, shown[index], is_current=index in verdicts)
            for index, case in enumerate(suite.cases)
            if index in shown and shown[index].failure
        ]
        yield replace(
            checked,
            diagnostics=[*checked.diagnostics, *messages, *failures],
            verdicts=[verdicts[index] for index in sorted(verdicts)],
            is_partial=step is not None,
        )


def _match_verdicts(cases: Sequence[SuiteCase], verdicts: Sequence[Verdict]) -> dict[int, Verdict]:
    """Return, by index, the verdict on each case that is unchanged since `verdicts` were made."""
    by_sentence = {verdict.sentence: verdict for verdict in verdicts}
    matched = {}
    for index, case in enumerate(cases):
        verdict = by_sentence.get(case.sentence.text)
        if verdict and (verdict.expected, verdict.starred) == expectations(case):
            matched[index] = verdict
    return matched


def _provisional_verdicts(
    next_step: TestStep, verdicts: Mapping[int, Verdict], earlier: Mapping[int, Verdict]
) -> dict[int, Verdict]:
    """Return the verdicts so far, with earlier ones standing in for those that are not ready."""
    provisional = {**earlier, **verdicts}
    for index in earlier.keys() & next_step.unexplained:
        old, new = earlier[index], verdicts[index]
        if (old.accepted, old.results) == (new.accepted, new.results):
            provisional[index] = old
    return provisional


def _test_failure(text: Text, case: SuiteCase, verdict: Verdict, *, is_current: bool) -> Diagnostic:
    """Return the diagnostic of a failed test, with its reasons and a fix that updates the test."""
    related = tuple(
        RelatedInformation(Path(reason.path), reason.line - 1, reason.message)
        for reason in verdict.reasons
    )
    diagnostic = replace(
        error("test-failed", case.sentence.span, verdict.failure or ""), related=related
    )
    if is_current and (edits := tuple(update_edits(text, case, verdict))):
        return diagnostic.with_fix("Accept the actual result as expected", *edits)
    return diagnostic


async def add_coverage(
    session: Session, files: Snapshot, checked: CheckResult, suites: Sequence[Path]
) -> CheckResult:
    """Return a grammar's check with the coverage of each rule, and a hint on each untested rule."""
    rules: dict[Rule, list[SuiteSentence]] = {}
    for suite in suites:
        with suppress(GrammarLsError):  # The test file's own diagnostics say why it cannot run.
            for rule, sentences in (await _suite_coverage(session, files, suite)).items():
                rules.setdefault(rule, []).extend(sentences)
    coverage = [RuleCoverage(rule.name, rule.extent, uses) for rule, uses in rules.items()]
    untested = [rule for rule in coverage if not rule.sentences]
    hints = [
        hint(UNTESTED_CODE, rule.extent, f"no test sentence uses {rule.name}")
        for rule in untested[:MAX_UNTESTED_HINTS]
    ]
    return replace(checked, diagnostics=[*checked.diagnostics, *hints], coverage=coverage)


async def _suite_coverage(
    session: Session, files: Snapshot, suite: Path
) -> dict[Rule, list[SuiteSentence]]:
    """Return each rule in the snapshot's file, with the sentences of one test file that use it."""
    uses: dict[Rule, list[SuiteSentence]] = {}
    step: CoverageStep | None = CoverageStep(suite)
    while step:
        progress = await run_live_job(session, files, step)
        step = progress.next_step
        for sentence, used in progress.rules_by_sentence.items():
            for rule in used:
                uses.setdefault(rule, []).append(sentence)
    return {rule: uses.get(rule, []) for rule in progress.rules}
