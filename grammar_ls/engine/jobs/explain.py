"""The job `explain`: why a grammar accepts a sentence, or why not."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass

from grammar_ls.engine.job import CommandJob, JobContext, LoadedGrammar
from grammar_ls.suites.verdicts import Cause

TRUNCATION_NOTE = "truncated: the search for reasons was cut short, so better ones may be missing"


@dataclass(frozen=True)
class Explanation:
    """Why a sentence is accepted, or why not."""

    accepted: bool
    stopped_at: int | None
    """The offset of the first token that no attempt to read the sentence got past."""
    expected: Sequence[str]
    """What the grammar would have accepted at that offset."""
    reasons: Sequence[Cause]
    """The reasons for the verdict.

    For a rejected sentence they describe the rules that came nearest to applying, best first. For
    an accepted sentence they are the steps of its derivation, in order.
    """
    truncated: bool = False
    """Whether a limit cut the search for reasons short, so that better ones may be missing."""

    def to_json(self) -> dict[str, object]:
        return {
            "accepted": self.accepted,
            "stoppedAt": self.stopped_at,
            "expected": list(self.expected),
            "reasons": list(map(asdict, self.reasons)),
            "truncated": self.truncated,
        }


@dataclass(frozen=True)
class ExplainJob(CommandJob[Explanation]):
    """Asks a grammar's debugger about one sentence."""

    name = "explain"
    progress_title = "Explaining"
    can_run_live = True

    sentence: str

    def run(self, context: JobContext) -> Explanation:
        return explain_sentence(context.load(), self.sentence)

    def to_json(self, result: Explanation) -> object:
        return result.to_json()

    def summarize(self, result: Explanation) -> list[str]:
        verdict = "accepted" if result.accepted else "rejected"
        return [verdict, *(reason.message for reason in result.reasons)]

    def notes(self, result: Explanation) -> Sequence[str]:
        return [TRUNCATION_NOTE] if result.truncated else []


def explain_sentence(loaded: LoadedGrammar, sentence: str) -> Explanation:
    """Return the debugger's report on a sentence, with its locations as lines of files."""
    report = loaded.grammar.debugger.explain(sentence)
    reasons = [
        Cause(message, str(location.path), loaded.files.line_number(location))
        for message, location in report.reasons
    ]
    return Explanation(
        report.accepted, report.stopped_at, report.expected, reasons, report.truncated
    )
