"""Finds the longest viable prefix of a sentence that SCSL rejects, and the possible next words.

A *chart* here is SCSL's word for a rule, and not the parser's table. Its *forest* is its right-hand
side, a sequence of elements that are tree patterns or quoted words.

The parser works bottom-up, so many of its edges belong to no analysis that starts at the first
word. This module adds the prediction step of Earley's algorithm afterwards, and keeps only the
edges whose chart was predicted where they start. Charts are predicted by the left-corner relation
that `checks.producers` over-approximates, so the prefix can be too long, and some of the words may
not fit.
"""

from collections import defaultdict
from collections.abc import Iterator

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.scsl.checks.producers import ProducerIndex
from grammar_ls.formalisms.scsl.model.charts import Chart, ForestElement
from grammar_ls.formalisms.scsl.runtime.grammar_index import GrammarIndex
from grammar_ls.formalisms.scsl.runtime.parser import ParserPass


class PrefixPredictor:
    """The left-corner relation of a grammar, and the words that each pattern can match."""

    def __init__(self, index: GrammarIndex) -> None:
        self._index = index
        self._producer_index = ProducerIndex(index.charts)
        self._chart_of = {position.element: position.chart for position in index.positions}
        self._first_elements: dict[Chart, list[ForestElement]] = defaultdict(list)
        """The elements with which a match of each chart's forest can start."""
        for position in index.positions:
            if position.can_start:
                self._first_elements[position.chart].append(position.element)

        self._lexicon_words: dict[ForestElement, list[str]] = defaultdict(list)
        """The words of the entries that each pattern matches."""
        for entry in index.entries:
            for position in index.positions_accepting(entry.node):
                if all(child.allows_count(0) for child in position.element.patterns[0].children):
                    self._lexicon_words[position.element].append(" ".join(entry.words))

    def longest_viable_prefix(
        self, parsed: ParserPass, start_chart: str | None
    ) -> tuple[int, list[str]]:
        """Return how many words can begin a sentence, and the words that could come after them."""
        start_charts = self._index.start_charts(start_chart)
        # For each word boundary: the elements that may come next, and the charts that may start.
        expected = [self._first_elements_of(start_charts)]
        predicted = [{*start_charts, *self._predict(expected[0], parsed.deadline)}]
        for waiting in parsed.waiting[1:]:
            elements = [
                element
                for element, edges in waiting.items()
                if any(edge.chart in predicted[start] for start, edge in edges)
            ]
            expected.append(elements)
            predicted.append(set(self._predict(elements, parsed.deadline)))

        complete_ends = [
            constituent.end
            for constituent in parsed.constituents
            if constituent.chart in predicted[constituent.start]
        ]
        active_ends = [boundary for boundary, elements in enumerate(expected) if elements]
        length = max([0, *complete_ends, *active_ends])

        next_charts = [chart for chart in self._index.charts if chart in predicted[length]]
        next_words: list[str] = []
        for element in (*expected[length], *self._first_elements_of(next_charts)):
            next_words += self._lexicon_words[element] if element.patterns else [str(element.body)]
        return length, list(dict.fromkeys(next_words))

    def _first_elements_of(self, charts: list[Chart]) -> list[ForestElement]:
        return [element for chart in charts for element in self._first_elements[chart]]

    def _predict(self, elements: list[ForestElement], deadline: Deadline) -> list[Chart]:
        """Return the charts that can build a tree for some elements, or a left corner of one."""
        return reachable(
            self._producers(elements, deadline),
            lambda chart: self._producers(self._first_elements[chart], deadline),
        )

    def _producers(self, elements: list[ForestElement], deadline: Deadline) -> Iterator[Chart]:
        """Yield the charts that can build a tree which one of these elements matches."""
        for element in elements:
            for chart in self._producer_index.producers(self._chart_of[element], element):
                deadline.check()
                yield chart
