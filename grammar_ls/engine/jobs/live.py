"""The jobs behind live results: running a test file, and finding its coverage, a step at a time.

A step ends after a fraction of a second, and returns the job for the next step. Between steps the
server publishes the results so far, lets other live jobs run, and stops if the grammar has been
edited again. A case is a sentence of the test file, and is identified by its index there. A verdict
says whether a case passed.
"""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from grammar_ls.core.debugging import Rule
from grammar_ls.engine.job import Job, JobContext
from grammar_ls.engine.jobs.coverage import SuiteSentence
from grammar_ls.engine.suite_runner import MAX_EXPLAINED_FAILURES, SuiteRunner, is_explainable
from grammar_ls.errors import LimitError
from grammar_ls.suites.syntax import SuiteCase
from grammar_ls.suites.verdicts import Verdict

STEP_SECONDS = 0.2


class _StepTimer:
    """Decides when a step must end."""

    def __init__(self) -> None:
        self._end: float | None = None

    def allows(self, expected_seconds: float) -> bool:
        """Return whether there is time for one more piece of work in this step.

        The first piece is always allowed, so that every step makes progress. Work that is expected
        to be slow waits for the next step, so that it does not hold back the finished results.
        """
        if self._end is None:
            self._end = monotonic() + STEP_SECONDS
            return True
        return monotonic() + expected_seconds < self._end


class TestProgress(NamedTuple):
    """The result of one step of running a test file."""

    verdicts: dict[int, Verdict]
    """The verdicts that this step made, or added reasons to, by the index of their case."""
    notes: Sequence[str]
    """The grammar's warnings, which say why it may find less than expected."""
    next_step: "TestStep | None"


@dataclass(frozen=True)
class TestStep(Job[TestProgress]):
    """Continues to run a test file.

    The outcomes that still hold are judged first, since they cost nothing. The other sentences are
    then run, failing and visible ones first. Failures are explained last, since that is slowest.
    """

    pending: Sequence[int] | None = None
    """The cases that have no verdict yet; by default, all."""
    unexplained: Sequence[int] = ()
    """The cases that have failed, and have no reasons yet."""
    visible_lines: range = range(0)
    """The lines that the editor shows, counted from 1."""

    def run(self, context: JobContext) -> TestProgress:
        runner = SuiteRunner(context.files, context)
        cases = dict(enumerate(runner.suite.cases))
        # A closed file may have lost some cases on disk since the previous step.
        pending = cases.keys() & (cases if self.pending is None else self.pending)
        stale = set()
        for index in pending:
            if runner.needs_run(cases[index]):
                stale.add(index)
            context.progress(0)  # An engine that is silent for too long is killed.
        verdicts = {
            index: runner.judge(cases[index], runner.run(cases[index])) for index in pending - stale
        }

        timer = _StepTimer()
        for index in sorted(stale, key=lambda index: self._priority(cases[index], runner)):
            if not timer.allows(_expected_seconds(cases[index], runner)):
                break
            verdicts[index] = runner.judge(cases[index], runner.run(cases[index]))
            context.progress(len(verdicts) / len(pending))
        pending -= verdicts.keys()

        failures = {index for index, verdict in verdicts.items() if is_explainable(verdict)}
        unexplained = sorted(cases.keys() & {*self.unexplained, *failures})[:MAX_EXPLAINED_FAILURES]
        if not pending:
            unexplained.sort(key=lambda index: not self._is_visible(cases[index], runner))
            while unexplained and timer.allows(_expected_seconds(cases[unexplained[0]], runner)):
                index = unexplained.pop(0)
                verdicts[index] = runner.explain(cases[index])

        next_step = TestStep(sorted(pending), unexplained) if pending or unexplained else None
        return TestProgress(verdicts, runner.grammar.notes, next_step)

    def _is_visible(self, case: SuiteCase, runner: SuiteRunner) -> bool:
        return runner.line_number(case) in self.visible_lines

    def _priority(self, case: SuiteCase, runner: SuiteRunner) -> tuple[bool, int, int]:
        """Return a key that sorts the cases that the author is waiting for first.

        A sentence that has never been run counts as failing. One that was cut short goes last,
        since it is likely to take all its time again.
        """
        run = runner.latest_run(case)
        verdict = runner.judge(case, run) if run else None
        was_cut_short = verdict is not None and verdict.is_unfinished
        was_failing = verdict is None or verdict.failure is not None
        urgency = was_failing + self._is_visible(case, runner)
        return was_cut_short, -urgency, case.sentence.span.start


class CoverageProgress(NamedTuple):
    """The result of one step of finding a test file's coverage of one file of its grammar."""

    rules_by_sentence: dict[SuiteSentence, Collection[Rule]]
    """The rules that each of this step's sentences uses."""
    rules: Sequence[Rule]
    """All the rules of the file. Only the last step gives them."""
    next_step: "CoverageStep | None"


@dataclass(frozen=True)
class CoverageStep(Job[CoverageProgress]):
    """Continues to find which sentences of a test file use which rules of the job's file."""

    suite: Path
    first_case: int = 0

    def run(self, context: JobContext) -> CoverageProgress:
        runner = SuiteRunner(context.files.for_grammar(self.suite), context)
        path, timer = context.files.path, _StepTimer()
        rules_by_sentence: dict[SuiteSentence, Collection[Rule]] = {}
        for index, case in enumerate(runner.suite.cases[self.first_case :], self.first_case):
            if not timer.allows(0):
                return CoverageProgress(rules_by_sentence, (), CoverageStep(self.suite, index))
            if not case.is_starred:
                sentence = SuiteSentence(
                    str(self.suite), runner.line_number(case), case.sentence.text
                )
                # Running and tracing may each take the whole timeout, so report in between.
                runner.run(case)
                context.progress(index / len(runner.suite.cases))
                with suppress(LimitError):  # The test file's own diagnostics report it.
                    rules_by_sentence[sentence] = [
                        rule for rule in runner.rules_used(case) if rule.location.path == path
                    ]
        rules = [rule for rule in runner.grammar.debugger.rules if rule.location.path == path]
        return CoverageProgress(rules_by_sentence, rules, None)


def _expected_seconds(case: SuiteCase, runner: SuiteRunner) -> float:
    run = runner.latest_run(case)
    return run.seconds if run else 0
