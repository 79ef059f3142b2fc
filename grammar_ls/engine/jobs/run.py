"""The job `run`, as the server does it: sentences, or one text, with all results held in memory.

The command line streams its inputs instead, through `engine.corpus` and `engine.parallel`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.grammar import Outcome
from grammar_ls.core.streaming import MatchColumns, run_long_text
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.engine.sentences import run_sentence
from grammar_ls.engine.suites import find_suites, is_suite
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.text.messages import pluralize


class RunResult(NamedTuple):
    """The outcome of each input, and the grammar's notes (warnings that it may find too little)."""

    outcomes: list[Outcome]
    notes: Sequence[str]


@dataclass(frozen=True)
class RunJob(CommandJob[RunResult]):
    """Runs sentences, or a file as one input. Given neither, it runs a test file's sentences."""

    name = "run"
    progress_title = "Running"
    can_run_live = True

    sentences: list[str] | None = None
    file: Path | None = None

    def run(self, context: JobContext) -> RunResult:
        files, sentences = context.files, self.sentences or []
        if is_suite(files.path, files) or (self.sentences is None and self.file is None):
            path = find_suites([files.path], files)[0]
            cases = files.document_as(path, SuiteDocument).cases
            sentences = sentences or [case.sentence.text for case in cases]
            context = replace(context, files=files.for_grammar(path))

        grammar, files = context.load()
        if self.file is not None:
            outcome = run_long_text(grammar, files.text(self.file).string, context.progress)
            return RunResult([replace(outcome, input=str(self.file))], grammar.notes)
        outcomes: list[Outcome] = []
        warnings: list[str] = []
        for sentence in sentences:
            result = run_sentence(grammar, sentence)
            outcomes.append(result.outcome)
            warnings += result.warnings
            context.progress(len(outcomes) / len(sentences))
        return RunResult(outcomes, [*grammar.notes, *dict.fromkeys(warnings)])

    def to_json(self, result: RunResult) -> object:
        return list(map(_outcome_to_json, result.outcomes))

    def summarize(self, result: RunResult) -> list[str]:
        return [
            f"{outcome.input}: {_describe_verdict(outcome)}, "
            + pluralize(len(outcome.results), "result")
            + (" (truncated)" if outcome.truncated else "")
            for outcome in result.outcomes
        ] or ["there are no sentences to run"]

    def notes(self, result: RunResult) -> Sequence[str]:
        return result.notes


def _describe_verdict(outcome: Outcome) -> str:
    if outcome.is_undecided:
        return "undecided"
    return "accepted" if outcome.accepted else "rejected"


def _outcome_to_json(outcome: Outcome) -> dict[str, object]:
    if isinstance(outcome.results, MatchColumns):
        return replace(outcome, results=()).to_json() | {"results": outcome.results.to_json()}
    return outcome.to_json()
