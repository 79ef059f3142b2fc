"""The job `coverage`: which test sentences use which rules.

A suite is a test file (`.gtest`). A rule is whichever unit the grammar's formalism counts, such as
a node of a graph or an elementary tree.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.debugging import Rule
from grammar_ls.engine.job import Job, JobContext
from grammar_ls.engine.suite_runner import SuiteRunner
from grammar_ls.engine.suites import find_suites
from grammar_ls.errors import GrammarLsError, LimitError


class SuiteSentence(NamedTuple):
    """A sentence of a test file, with that file's path and its line, counted from 1."""

    path: str
    line: int
    sentence: str


@dataclass(frozen=True)
class RuleUse:
    """A rule of a grammar, and the test sentences that use it. An untested rule has none."""

    name: str
    path: Path
    line: int
    sentences: list[SuiteSentence] = field(default_factory=list)


@dataclass(frozen=True)
class CoverageJob(Job[dict[Rule, RuleUse]]):
    """Finds, for each rule of the grammars under test, the test sentences that use it.

    Starred sentences, which the grammar must reject, do not count. A test file or a sentence that
    cannot be run is left out.
    """

    suites: Sequence[Path] | None = None
    """The test files to run; by default, those that `test` would run for the user's paths."""

    def run(self, context: JobContext) -> dict[Rule, RuleUse]:
        suites = find_suites(context.targets, context.files) if self.suites is None else self.suites
        uses: dict[Rule, RuleUse] = {}
        for path in suites:
            with suppress(GrammarLsError):
                self._add_suite(path, context, uses)
        return uses

    def _add_suite(self, path: Path, context: JobContext, uses: dict[Rule, RuleUse]) -> None:
        """Add the sentences of one test file to `uses`."""
        runner = SuiteRunner(context.files.for_grammar(path), context)
        for rule in runner.grammar.debugger.rules:
            use = RuleUse(rule.name, rule.location.path, runner.files.line_number(rule.location))
            uses.setdefault(rule, use)
        for done, case in enumerate(runner.suite.cases):
            if not case.is_starred:
                sentence = SuiteSentence(str(path), runner.line_number(case), case.sentence.text)
                with suppress(LimitError):
                    for rule in runner.rules_used(case):
                        uses[rule].sentences.append(sentence)
            context.progress(done / len(runner.suite.cases))
