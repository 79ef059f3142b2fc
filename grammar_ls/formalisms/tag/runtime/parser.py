"""Parses a sentence with a tree-adjoining grammar, and returns its derivation trees.

The steps are tokenisation, lexical selection, filling the chart, and unpacking the forest. A
sentence that is too ambiguous for its time or for the memory is cut, and marked as truncated.
"""

from collections.abc import Iterator

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord, split_sentence
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.runtime.chart import MAX_BACKPOINTERS, Chart
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep, Forest
from grammar_ls.formalisms.tag.runtime.lexical_selection import LexicalSelector, WordIndex
from grammar_ls.formalisms.tag.runtime.span_bounds import Scanner

_CHART_SHARE = 0.9
"""The share of the time that filling the chart may take. The rest is left for unpacking it."""


class TagParser:
    """The parser for one grammar and its start condition."""

    def __init__(self, inventory: Inventory, start: StartCondition) -> None:
        self.inventory = inventory
        self.start = start
        self.index = WordIndex(inventory)
        self.selector = LexicalSelector(self.index)

    def split(self, sentence: str) -> list[InputWord]:
        """Return the words of a sentence."""
        return split_sentence(sentence, self.index.is_known)

    def parse(self, sentence: str, limit: int, deadline: Deadline) -> "ParsedSentence":
        """Parse a sentence, of which at most `limit` derivations are wanted (0 for all)."""
        return ParsedSentence(self, self.split(sentence), limit, deadline)


class ParsedSentence:
    """The words of a sentence and its chart, from which derivations are unpacked on demand."""

    def __init__(
        self, parser: TagParser, words: list[InputWord], limit: int, deadline: Deadline
    ) -> None:
        self.words = words
        self.unknown_words: list[str] = []
        """The words that the grammar lacks. If there are any, the sentence is not parsed."""
        self._start = parser.start
        self._limit = limit
        self._deadline = deadline

        scanner = Scanner(words)
        self.chart = Chart(scanner, [], parser.inventory)
        self.is_out_of_time = False
        try:
            self.unknown_words = parser.selector.unknown_words(words, deadline)
            if not self.unknown_words:
                selected = parser.selector.select(words, deadline)
                self.chart = Chart(scanner, selected, parser.inventory)
            is_filled = self.chart.fill(deadline.portion(_CHART_SHARE), MAX_BACKPOINTERS)
        except LimitError:
            is_filled, self.is_out_of_time = False, True
        self.is_cut_short = not is_filled
        """Whether time or memory ran out before the chart was finished."""
        self.is_truncated = self.is_cut_short or self.chart.is_truncated
        """Whether there may be further derivations. It is final once `derivations` has ended."""

    def derivations(self) -> Iterator[DerivationStep]:
        """Yield the root of each derivation tree, until the limit or the deadline is reached."""
        try:
            forest = Forest(self.chart, self._start, self._limit, self._deadline)
            self.is_truncated |= forest.is_infinite
            for count, root in enumerate(forest.derivations()):
                if count and count == forest.limit:
                    self.is_truncated = True
                    return
                yield root
        except LimitError:
            self.is_truncated = self.is_out_of_time = True
