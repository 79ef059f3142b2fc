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
from grammar_ls.engine.job import CommandJob, Job, JobContext
from grammar_ls.engine.suite_runner import SuiteRunner
from grammar_ls.engine.suites import find_suites
from grammar_ls.errors import GrammarLsError, LimitError
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Position, PositionEncoding
from grammar_ls.workspace.snapshot import Snapshot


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


class CoveredRule(NamedTuple):
    """A rule with its test sentences, and the positions in UTF-16 at which it starts and ends."""

    use: RuleUse
    start: Position
    end: Position


@dataclass(frozen=True)
class CoverageReportJob(CommandJob[list[CoveredRule]]):
    """Finds the coverage of a test file or a grammar, for an editor that marks the rules' text."""

    name = "coverage"
    progress_title = "Measuring coverage"

    def run(self, context: JobContext) -> list[CoveredRule]:
        uses = CoverageJob().run(context)
        return [CoveredRule(use, *_extent(rule, context.files)) for rule, use in uses.items()]

    def to_json(self, result: list[CoveredRule]) -> object:
        return [
            {
                "name": use.name,
                "path": str(use.path),
                "range": {
                    "start": {"line": start.line, "character": start.column},
                    "end": {"line": end.line, "character": end.column},
                },
                "sentences": [sentence._asdict() for sentence in use.sentences],
            }
            for use, start, end in result
        ]

    def summarize(self, result: list[CoveredRule]) -> list[str]:
        used = sum(bool(rule.use.sentences) for rule in result)
        return [f"the sentences use {used} of {pluralize(len(result), 'rule')}"]


def _extent(rule: Rule, files: Snapshot) -> list[Position]:
    """Return the start and the end of a rule, or of an empty range if its file is not text."""
    try:
        text = files.text(rule.location.path)
    except GrammarLsError:
        return [Position(0, 0), Position(0, 0)]
    return [text.position(offset, PositionEncoding.UTF16) for offset in rule.extent]
