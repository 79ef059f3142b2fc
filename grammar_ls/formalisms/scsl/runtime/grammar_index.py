"""The rules and the lexicon of an SCSL grammar, indexed for the parser.

A *chart* is SCSL's word for a rule, and its *forest* is its input side: a sequence of elements,
each a tree pattern or a quoted word. The index finds the positions in those sequences at which a
word or a tree can match. It is made anew after each edit, from parts that are cached with each
chart's text, and the tables that only some commands need are built on their first use.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.tokenization import InputWord, split_sentence
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.section_compiler import LexiconEntry
from grammar_ls.formalisms.scsl.model.specification import Specification
from grammar_ls.formalisms.scsl.model.values import Branch, Node
from grammar_ls.formalisms.scsl.runtime.backbone.automaton import Backbone
from grammar_ls.formalisms.scsl.runtime.patterns import first_failed_condition
from grammar_ls.formalisms.scsl.runtime.prepared_chart import ForestPosition, PreparedChart
from grammar_ls.lazy import lazy

MAX_CACHED_ROOTS = 20_000


class EntryMatch(NamedTuple):
    """The node that a lexicon entry gives to the words between two boundaries of a sentence."""

    start: int
    end: int
    node: Node


class GrammarIndex:
    """The lookup tables of a grammar, which all its runs share."""

    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self.prepared = {
            chart: located.section.cached(_prepare, chart)
            for chart, located in specification.charts.items()
        }
        self.charts = list(self.prepared)
        self.has_deep_patterns = any(prepared.is_deep for prepared in self.prepared.values())
        """Whether some pattern needs to see the children of the tree that it matches."""

        self.entries = list(specification.entries)
        self.entries_by_last_word: dict[str, list[LexiconEntry]] = defaultdict(list)
        for entry in self.entries:
            self.entries_by_last_word[entry.words[-1]].append(entry)

        self.positions = [
            position for prepared in self.prepared.values() for position in prepared.positions
        ]
        self.positions_by_word: dict[str, list[ForestPosition]] = defaultdict(list)
        """The positions at which a forest quotes each word."""
        for position in self.positions:
            if isinstance(word := position.element.body, str):
                self.positions_by_word[word].append(position)

        self.vocabulary = {word for entry in self.entries for word in entry.words}
        """All the words of the lexicon, and those that forests and contexts quote."""
        self.vocabulary.update(self.positions_by_word)
        for prepared in self.prepared.values():
            for element in prepared.contexts:
                if isinstance(element.body, str):
                    self.vocabulary.add(element.body)

        self.positions_accepting = lru_cache(MAX_CACHED_ROOTS)(self._find_positions_accepting)

    @lazy
    def backbone(self) -> Backbone:
        return Backbone(list(self.prepared.values()))

    @lazy
    def chart_numbers(self) -> dict[Chart, int]:
        """The index of each chart in the grammar."""
        return {chart: number for number, chart in enumerate(self.charts)}

    @lazy
    def entries_by_label(self) -> dict[str, list[LexiconEntry]]:
        entries = defaultdict(list)
        for entry in self.entries:
            entries[values.label_of(entry.node)].append(entry)
        return entries

    @lazy
    def _positions_by_branch(self) -> dict[Branch, list[ForestPosition]]:
        """The positions of patterns, each under one branch that a matching root must have."""
        positions = defaultdict(list)
        for position in self.positions:
            if not isinstance(position.element.body, str):
                positions[position.branch].append(position)
        return positions

    @lazy
    def _charts_by_label(self) -> dict[str | None, list[Chart]]:
        charts = defaultdict(list)
        for chart in self.charts:
            charts[chart.label].append(chart)
        return charts

    def charts_with_label(self, label: str) -> Sequence[Chart]:
        """Return, in order, the charts whose trees may have a label, or all if it is empty."""
        if not label:
            return self.charts
        charts = [*self._charts_by_label.get(label, ()), *self._charts_by_label.get(None, ())]
        return sorted(charts, key=self.chart_numbers.__getitem__)

    def start_charts(self, name: str | None) -> list[Chart]:
        """Return the charts that may be the last to apply: the one that is named, or else all."""
        return [chart for chart in self.charts if name in (None, chart.name)]

    def split(self, sentence: str) -> list[InputWord]:
        """Split a sentence into words, guided by the grammar's vocabulary."""
        return split_sentence(sentence, self.vocabulary.__contains__)

    def unknown_words(self, words: Sequence[InputWord]) -> list[InputWord]:
        """Return the words that no entry has and no chart quotes."""
        return [word for word in words if self.vocabulary.isdisjoint(word.lookup_forms)]

    def entries_ending_in(self, word: InputWord) -> Iterator[LexiconEntry]:
        """Yield the entries whose last word is a form of an input word."""
        for form in word.lookup_forms:
            yield from self.entries_by_last_word.get(form, ())

    def look_up(self, words: Sequence[InputWord]) -> list[EntryMatch]:
        """Return the distinct matches of the lexicon's entries in a sentence, by their ends."""
        matches = []
        for end, last_word in enumerate(words, 1):
            for entry in self.entries_ending_in(last_word):
                start = end - len(entry.words)
                if start == end - 1 or (start >= 0 and _are_forms(entry.words, words[start:end])):
                    matches.append(EntryMatch(start, end, entry.node))
        return list(dict.fromkeys(matches))

    def in_matching_order(self, positions: Iterable[ForestPosition]) -> list[ForestPosition]:
        """Sort positions into the order in which a tree is tried against them.

        The order of a sentence's derivations follows from it.
        """
        numbers = self.chart_numbers
        return sorted(
            positions,
            key=lambda position: (position.branch_key, numbers[position.chart], position.dot),
        )

    def _find_positions_accepting(self, root: Node) -> list[ForestPosition]:
        """Return the positions of the patterns whose conditions the root of a tree meets."""
        return self.in_matching_order(
            position
            for branch in ((), *root)
            for position in self._positions_by_branch.get(branch, ())
            if not first_failed_condition(position.element.patterns[0].conditions, root)
        )


def _prepare(section: Section, chart: Chart) -> PreparedChart:
    return PreparedChart(chart)


def _are_forms(forms: Sequence[str], words: Sequence[InputWord]) -> bool:
    return all(form in word.lookup_forms for form, word in zip(forms, words, strict=True))
