"""The job `test`: running the sentences of test files, and judging their results.

A suite is a test file (`.gtest`). A verdict says whether one of its sentences passed. A starred
sentence is one that the grammar must reject.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from grammar_ls.engine.job import NOT_FOR_CLIENTS, CommandJob, JobContext
from grammar_ls.engine.suite_runner import MAX_EXPLAINED_FAILURES, SuiteRunner, is_explainable
from grammar_ls.engine.suites import find_suites
from grammar_ls.engine.writing import rewrite
from grammar_ls.errors import GrammarLsError
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.verdicts import Verdict, describe_unfinished, update_edits
from grammar_ls.text.spans import apply_edits
from grammar_ls.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class SuiteReport:
    """The result of running one test file."""

    path: Path
    verdicts: Sequence[Verdict]
    notes: Sequence[str] = ()
    """The grammar's warnings, which say why it may find less than expected."""
    error: str | None = None
    """Why some or all of the sentences could not be run."""
    updated: bool = False
    """Whether the file was rewritten with the actual results before these verdicts were made."""

    @property
    def failures(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.failure]


@dataclass(frozen=True)
class TestJob(CommandJob[list[SuiteReport]]):
    """Runs the test files for the paths that the user named.

    Each path is a test file, a folder that holds test files, or a grammar that test files use.
    """

    name = "test"
    progress_title = "Testing"
    can_run_live = True

    update: bool = field(default=False, metadata=NOT_FOR_CLIENTS)
    """Whether to write the actual results into the test files as the expected ones."""

    def run(self, context: JobContext) -> list[SuiteReport]:
        return list(self.reports(context))

    def reports(self, context: JobContext) -> Iterator[SuiteReport]:
        """Yield the report of each test file as soon as it is ready."""
        for path in find_suites(context.targets, context.files):
            files = context.files.for_grammar(path)
            report = _run_suite(files, context)
            if self.update and _update_suite(report, files):
                report = replace(_run_suite(files.refreshed(), context), updated=True)
            yield report

    def to_json(self, result: list[SuiteReport]) -> dict[str, object]:
        passed, failed = count_verdicts(result)
        return {
            "passed": passed,
            "failed": failed,
            "errors": [report.error for report in result if report.error],
            "notes": self.notes(result),
            "sentences": [
                {"path": str(report.path), **verdict.to_json()}
                for report in result
                for verdict in report.verdicts
            ],
        }

    def summarize(self, result: list[SuiteReport]) -> list[str]:
        passed, failed = count_verdicts(result)
        failures = (verdict for report in result for verdict in report.failures)
        return [
            f"{passed} passed, {failed} failed",
            *(report.error for report in result if report.error),
            *(f"{verdict.sentence}: {verdict.failure}" for verdict in failures),
        ]

    def notes(self, result: list[SuiteReport]) -> Sequence[str]:
        return list(dict.fromkeys(note for report in result for note in report.notes))


def count_verdicts(reports: Sequence[SuiteReport]) -> tuple[int, int]:
    """Return how many sentences passed, and how many failed."""
    failed = sum(len(report.failures) for report in reports)
    return sum(len(report.verdicts) for report in reports) - failed, failed


def _run_suite(files: Snapshot, context: JobContext) -> SuiteReport:
    """Run the test file at `files.path`."""
    try:
        runner = SuiteRunner(files, context)
    except GrammarLsError as error:
        return SuiteReport(files.path, [], error=str(error))

    verdicts: list[Verdict] = []
    explained = 0
    for case in runner.suite.cases:
        verdict = runner.judge(case, runner.run(case))
        if is_explainable(verdict) and explained < MAX_EXPLAINED_FAILURES:
            context.progress(len(verdicts) / len(runner.suite.cases))
            verdict = runner.explain(case)
            explained += 1
        verdicts.append(verdict)
        context.progress(len(verdicts) / len(runner.suite.cases))

    message = describe_unfinished(files.path, verdicts)
    return SuiteReport(files.path, verdicts, runner.grammar.notes, message)


def _update_suite(report: SuiteReport, files: Snapshot) -> bool:
    """Write the actual results into a test file, and return whether that changed it."""
    if report.error:
        return False
    suite = files.document_as(report.path, SuiteDocument)
    pairs = zip(suite.cases, report.verdicts, strict=True)
    edits = [edit for case, verdict in pairs for edit in update_edits(suite.text, case, verdict)]
    if edits:
        rewrite(report.path, apply_edits(suite.text.string, edits), files)
    return bool(edits)
