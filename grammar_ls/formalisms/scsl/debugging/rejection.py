"""Explains why an SCSL grammar rejects a sentence, as well as its size and the time allow.

A *chart* is SCSL's word for a rule. The full analysis builds every edge, and lets any one condition
or constraint be violated. That includes the test of a label, so any phrase may stand in for any
other, and a large grammar has too many such derivations. The analysis therefore has a budget.

If it runs out, the reasons come from the grammar's context-free *backbone* instead, and the report
is marked as truncated. Where the backbone accepts the sentence, constraints are relaxed within its
parses alone, which finds errors of agreement. Otherwise the reasons say what the charts were
waiting for where the backbone got stuck.
"""

from collections.abc import Sequence
from contextlib import suppress

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import DebugReport, Reason
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.debugging.backbone_prediction import BackbonePredictor
from grammar_ls.formalisms.scsl.debugging.explanation import ScslExplainer
from grammar_ls.formalisms.scsl.debugging.prediction import PrefixPredictor
from grammar_ls.formalisms.scsl.debugging.relaxation import RelaxedPass
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.lazy import lazy

MAX_STEPS = 300_000
"""The budget of the full analysis, which is a few seconds' work.

It is counted in steps so that an explanation does not depend on the speed of the machine.
"""
MIN_STEPS_PER_ELEMENT_AND_WORD = 5
"""A low estimate of the work, by which the full analysis is skipped if it has no chance."""
TIME_SHARE = 0.5
"""The share of the remaining time that each of the two analyses may take."""


class _StepBudget(Deadline):
    """A deadline that also runs out once it has been checked a number of times."""

    def __init__(self, deadline: Deadline, steps: int) -> None:
        super().__init__(0, deadline.subject)
        self._deadline = deadline
        self._steps_left = steps

    def check(self) -> None:
        self._deadline.check()
        self._steps_left -= 1
        if self._steps_left < 0:
            raise LimitError(f"{self.subject}: the search for reasons took too many steps")


class RejectionAnalyzer:
    """The analyser of the sentences that one grammar rejects."""

    def __init__(self, index: GrammarIndex, start_chart: str | None) -> None:
        self._index = index
        self._start_chart = start_chart

    @lazy
    def _predictor(self) -> PrefixPredictor:
        return PrefixPredictor(self._index)

    @lazy
    def _backbone_predictor(self) -> BackbonePredictor:
        return BackbonePredictor(self._index)

    def explain(self, parser: SentenceParser) -> DebugReport:
        """Return the report on a sentence for which a parser has found no tree."""
        words = parser.input.words
        explainer = ScslExplainer(self._index, words)
        reasons = list(map(explainer.explain_unknown_word, self._index.unknown_words(words)))

        if len(self._index.positions) * len(words) * MIN_STEPS_PER_ELEMENT_AND_WORD <= MAX_STEPS:
            budget = _StepBudget(parser.deadline.portion(TIME_SHARE), MAX_STEPS)
            with suppress(LimitError):
                strict = parser.parse_unguided(budget).final_pass
                reasons = reasons or explainer.explain_violations(
                    RelaxedPass(strict).find_violations(self._start_chart)
                )
                length, next_words = self._predictor.longest_viable_prefix(
                    strict, self._start_chart
                )
                return _report(words, reasons, length, next_words, truncated=False)

        prefix = self._backbone_predictor.longest_viable_prefix(parser.table, self._start_chart)
        if reasons:
            return _report(words, reasons, prefix.length, prefix.next_words, truncated=False)
        with suppress(LimitError):
            strict = parser.parse(parser.deadline.portion(TIME_SHARE)).final_pass
            violations = RelaxedPass(strict).find_violations(self._start_chart)
            reasons = explainer.explain_violations(violations)
        reasons = reasons or explainer.explain_dead_end(prefix, self._start_chart)
        return _report(words, reasons, prefix.length, prefix.next_words, truncated=True)


def _report(
    words: Sequence[InputWord],
    reasons: Sequence[Reason],
    prefix_length: int,
    next_words: Sequence[str],
    *,
    truncated: bool,
) -> DebugReport:
    """Return the report on a rejected sentence, given how many of its words can begin one."""
    if prefix_length == len(words):
        return DebugReport(False, reasons, None, next_words, truncated)
    next_word = words[prefix_length]
    alternatives = [word for word in next_words if word not in next_word.lookup_forms]
    return DebugReport(False, reasons, next_word.span.start, alternatives, truncated)
