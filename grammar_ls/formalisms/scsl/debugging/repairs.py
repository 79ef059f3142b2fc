"""Finds the sentences that an SCSL grammar accepts, and that are one word away from a rejected one.

A *repair* replaces, inserts or deletes one word. A *chart* is SCSL's word for a rule, and the
*backbone* is a context-free approximation of the charts, in which a tree has only a *category*.

The words that could stand in some place are all found at once, by recognising the sentence in the
backbone with a wildcard there: a word that has every category of the lexicon, and equals every word
that a chart quotes. The real parser then confirms one of them.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.scsl.debugging.backbone_prediction import words_for
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.runtime.backbone.guide import Guide
from grammar_ls.formalisms.scsl.runtime.backbone.recognizer import BackboneTable
from grammar_ls.formalisms.scsl.runtime.derivations import unpack
from grammar_ls.formalisms.scsl.runtime.grammar_index import EntryMatch, GrammarIndex
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from grammar_ls.text.spans import EMPTY_SPAN

MAX_CANDIDATES = 5
"""How many of the words that the backbone allows in one place are tried with the real parser."""


class Repair(NamedTuple):
    """A change to the words between two boundaries, after which a sentence is accepted."""

    start: int
    end: int
    replacement: str
    """The new text, which is empty for a deletion."""
    chart: Chart
    """The chart that joins the changed place to the words around it, in one analysis."""


class RepairFinder:
    """The search for repairs with one grammar."""

    def __init__(self, index: GrammarIndex, start_chart: str | None) -> None:
        self._index = index
        self._start_chart = start_chart
        self._wildcard = InputWord("", EMPTY_SPAN, tuple(index.positions_by_word))
        self._lexical_categories = dict.fromkeys(
            index.backbone.category_of(entry.node) for entry in index.entries
        )

    def find(
        self, words: Sequence[InputWord], prefix_length: int, deadline: Deadline
    ) -> Iterator[Repair]:
        """Yield the repairs at the last place that has any, at most one of each kind.

        No sentence begins with more than `prefix_length` of the words, so no later change can help.
        """
        for start in reversed(range(prefix_length + 1)):
            is_repaired = False
            for end in (start + 1, start) if start < len(words) else (start,):
                for repair in self._repairs_between(words, start, end, deadline):
                    is_repaired = True
                    yield repair
            if is_repaired:
                return

    def _repairs_between(
        self, words: Sequence[InputWord], start: int, end: int, deadline: Deadline
    ) -> Iterator[Repair]:
        """Yield a replacement of the words between two boundaries, and their deletion."""
        lattice = [*words[:start], self._wildcard, *words[end:]]
        for candidate in islice(self._candidates(lattice, start, deadline), MAX_CANDIDATES):
            if repair := self._confirm(words, start, end, candidate, deadline):
                yield repair
                break
        if start < end and (repair := self._confirm(words, start, end, "", deadline)):
            yield repair

    def _candidates(
        self, words: Sequence[InputWord], place: int, deadline: Deadline
    ) -> Iterator[str]:
        """Return the words with which the backbone accepts a sentence, in place of its wildcard."""
        index = self._index
        entries = index.look_up(words)
        entries += (EntryMatch(place, place + 1, node) for node in self._lexical_categories)
        table = BackboneTable(index.backbone, words, entries, deadline)
        guide = Guide(
            table, deadline, is_root=lambda last: self._start_chart in (None, last.chart.name)
        )
        positions = guide.positions_matching(place, place + 1)
        return words_for(index, list(dict.fromkeys(map(index.backbone.symbol_at, positions))))

    def _confirm(
        self, words: Sequence[InputWord], start: int, end: int, replacement: str, deadline: Deadline
    ) -> Repair | None:
        """Return a change as a repair, or `None` if the parser rejects the changed sentence."""
        new_words = [InputWord(text, EMPTY_SPAN, (text,)) for text in replacement.split()]
        changed = [*words[:start], *new_words, *words[end:]]
        forest = SentenceParser(self._index, changed, self._start_chart, deadline).parse()
        derivation = next(unpack(forest.roots, deadline), None)
        if derivation is None:
            return None
        # In postorder, the first phrase that has the new words and a neighbour is the smallest.
        new_end = start + len(new_words)
        phrases = [step.constituent for step in derivation.postorder() if step.constituent.chart]
        around = (
            phrase
            for phrase in phrases
            if phrase.start <= start and new_end <= phrase.end
            if phrase.end - phrase.start > len(new_words)
        )
        chart = next(around, phrases[-1]).chart
        assert chart is not None
        return Repair(start, end, replacement, chart)
