"""The debugger of an SCSL grammar, behind `explain`, coverage and `generate`.

A *chart* is SCSL's word for a rule. If a start chart is given, a sentence's last step must use it.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from random import Random

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, Rule
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.scsl.debugging.backbone_generation import BackboneGenerator
from grammar_ls.formalisms.scsl.debugging.explanation import ScslExplainer
from grammar_ls.formalisms.scsl.debugging.generation import PhraseSampler, SampledPhrase
from grammar_ls.formalisms.scsl.debugging.rejection import RejectionAnalyzer
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.runtime.derivations import unpack
from grammar_ls.formalisms.scsl.runtime.generation.goal_graph import GoalGraph
from grammar_ls.formalisms.scsl.runtime.generation.goals import ANY_TREE
from grammar_ls.formalisms.scsl.runtime.generation.search import CandidateSearch
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.packed_forest import ForestVertex, child_vertices
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.lazy import lazy

MAX_CHARTS_FOR_BOTTOM_UP = 500
"""A grammar with more charts than this gets its sentences from its context-free backbone."""
SORT_BATCH_SIZE = 50
"""The number of random phrases that are sorted at a time when short ones are wanted first."""


class ScslDebugger(Debugger):
    """The `Debugger` of SCSL, for which each chart is a rule."""

    def __init__(
        self, index: GrammarIndex, start_chart: str | None, new_deadline: Callable[[], Deadline]
    ) -> None:
        self._index = index
        self._start_chart = start_chart
        self._new_deadline = new_deadline
        self._rejections = RejectionAnalyzer(index, start_chart)
        self._is_large = len(index.charts) > MAX_CHARTS_FOR_BOTTOM_UP

    @lazy
    def _generator(self) -> BackboneGenerator:
        return BackboneGenerator(self._index)

    @lazy
    def _charts_by_rule(self) -> dict[Rule, Chart]:
        return {self._rule_of(chart): chart for chart in self._index.charts}

    def _rule_of(self, chart: Chart) -> Rule:
        located = self._index.specification.charts[chart]
        extent = chart.span.shifted(located.offset)
        return Rule(chart.name, located.location(chart.name_span), extent)

    @property
    def rules(self) -> Sequence[Rule]:
        return list(self._charts_by_rule)

    def rules_used(self, sentence: str) -> set[Rule]:
        used: list[ForestVertex] = reachable(self._parser(sentence).parse().roots, child_vertices)
        return set(map(self._rule_of, {vertex.chart for vertex in used if vertex.chart}))

    def explain(self, sentence: str) -> DebugReport:
        parser = self._parser(sentence)
        forest = parser.within_limits(parser.parse_in_order)
        if derivation := next(unpack(forest.roots, parser.deadline), None):
            explainer = ScslExplainer(self._index, parser.input.words)
            return DebugReport(True, list(explainer.explain_derivation(derivation)))
        return self._rejections.explain(parser)

    def _parser(self, sentence: str) -> SentenceParser:
        words = self._index.split(sentence)
        return SentenceParser(self._index, words, self._start_chart, self._new_deadline())

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        target = self._charts_by_rule[through] if through else None
        if self._is_large:
            charts = self._index.start_charts(self._start_chart)
            if rng:
                return map(" ".join, self._generator.at_random(charts, target, rng, deadline))
            return map(" ".join, self._generator.shortest(charts, target, deadline))
        if rng is None and target is None:
            return self._shortest_sentences(deadline)
        sentences = (
            phrase
            for phrase in PhraseSampler(self._index, rng or Random(0), target, deadline).phrases()
            if phrase.chart and self._start_chart in (None, phrase.chart.name)
            if phrase.uses_target or target is None
        )
        if rng:
            return (" ".join(phrase.words) for phrase in sentences)
        return _sort_in_batches(sentences)

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        chart = self._charts_by_rule[rule]
        if self._is_large:
            candidates = map(" ".join, self._generator.shortest([chart], None, deadline))
            return (phrase for phrase in candidates if self._builds(chart, phrase, deadline))
        phrases = PhraseSampler(self._index, Random(0), chart, deadline).phrases()
        return _sort_in_batches(phrase for phrase in phrases if phrase.chart is chart)

    def _builds(self, chart: Chart, phrase: str, deadline: Deadline) -> bool:
        parser = SentenceParser(self._index, self._index.split(phrase), chart.name, deadline)
        return bool(parser.parse().roots)

    def _shortest_sentences(self, deadline: Deadline) -> Iterator[str]:
        """Yield the strings of all trees, shortest first.

        The left and right contexts of charts are not checked, so the parser may reject some
        strings.
        """
        search = CandidateSearch(self._index, GoalGraph(self._index, ANY_TREE, deadline), deadline)
        for words in search.strings(self._start_chart):
            search.confirm(words)
            yield " ".join(words)
        if not search.is_complete:
            raise deadline.timeout_error("there are too many phrases to list them all")


def _sort_in_batches(phrases: Iterator[SampledPhrase]) -> Iterator[str]:
    """Yield the texts of sampled phrases, with each batch sorted by length.

    The sampler always ends by raising `LimitError`, which is raised again after the last batch.
    """
    limit_error = None
    while limit_error is None:
        batch: list[SampledPhrase] = []
        try:
            batch.extend(islice(phrases, SORT_BATCH_SIZE))
        except LimitError as failure:
            limit_error = failure
        for phrase in sorted(batch, key=lambda phrase: len(phrase.words)):
            yield " ".join(phrase.words)
    raise limit_error
