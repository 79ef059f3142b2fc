"""Explains why an SCSL grammar rejects a sentence, as well as its size and the time allow.

A *chart* is SCSL's word for a rule. The full analysis builds every edge, and lets any one condition
or constraint be violated. That includes the test of a label, so any phrase may stand in for any
other, and a large grammar has too many such derivations. The analysis therefore has a budget.

If it runs out, the reasons come from the grammar's context-free *backbone* instead. Where that
accepts the sentence, constraints are relaxed within its parses alone, which finds errors of
agreement. Otherwise the reasons name what the start chart needs and the sentence lacks, the changes
of one word that repair the sentence, and what the charts were waiting for where the backbone got
stuck. The report is marked as truncated unless one of these accounts for the rejection.
"""

from collections.abc import Sequence
from contextlib import suppress

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason
from grammar_ls.core.tokenization import InputWord
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.debugging.backbone_prediction import BackbonePredictor, ViablePrefix
from grammar_ls.formalisms.scsl.debugging.explanation import ScslExplainer
from grammar_ls.formalisms.scsl.debugging.prediction import PrefixPredictor
from grammar_ls.formalisms.scsl.debugging.relaxation import RelaxedPass
from grammar_ls.formalisms.scsl.debugging.repairs import RepairFinder
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import BackboneTable
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.lazy import lazy

MAX_STEPS = 300_000
"""The budget of the full analysis, which is a few seconds' work.

It is counted in steps so that an explanation does not depend on the speed of the machine.
"""
MIN_STEPS_PER_ELEMENT_AND_WORD = 5
"""A low estimate of the work, by which the full analysis is skipped if it has no chance."""
TIME_SHARE = 0.5
"""The share of the remaining time that each analysis but the last may take."""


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

    @lazy
    def _repair_finder(self) -> RepairFinder:
        return RepairFinder(self._index, self._start_chart)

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
        return self._explain_with_backbone(parser, explainer, prefix)

    def _explain_with_backbone(
        self, parser: SentenceParser, explainer: ScslExplainer, prefix: ViablePrefix
    ) -> DebugReport:
        """Return the report on a sentence of known words, without the full analysis."""
        words = parser.input.words
        violations: list[Reason] = []
        with suppress(LimitError):
            relaxed = RelaxedPass(parser.parse(parser.deadline.portion(TIME_SHARE)).final_pass)
            violations = explainer.explain_violations(relaxed.find_violations(self._start_chart))
            if violations and relaxed.roots(self._start_chart):
                return _report(words, violations, prefix.length, prefix.next_words, truncated=False)

        causes = list(map(explainer.explain_missing_element, self._missing_elements(parser.table)))
        is_out_of_time = False
        try:
            for repair in self._repair_finder.find(words, prefix.length, parser.deadline):
                causes.append(explainer.explain_repair(repair))
        except LimitError:
            is_out_of_time = True
        others = violations or explainer.explain_dead_end(prefix, self._start_chart)
        return _report(
            words,
            [*causes, *others][:MAX_REASONS],
            prefix.length,
            prefix.next_words,
            truncated=is_out_of_time or not causes,
        )

    def _missing_elements(self, table: BackboneTable) -> list[ForestPosition]:
        """Return the required elements of the start chart that match nowhere in a sentence.

        A chart with one element has none, since that would only repeat that there is no parse.
        """
        index = self._index
        charts = index.start_charts(self._start_chart)
        if len(charts) != 1 or len(charts[0].forest) == 1:
            return []
        symbols = {symbol for column in table.columns for symbol in column.symbols}
        return [
            position
            for position in index.prepared[charts[0]].positions
            if not position.element.is_optional
            and index.backbone.symbol_at(position) not in symbols
        ]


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
