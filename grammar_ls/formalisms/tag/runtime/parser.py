"""Parses a sentence with a tree-adjoining grammar, and returns its derivation trees.

The steps are tokenisation, lexical selection, filling the chart, and unpacking the forest. In a
grammar with semantics, each derivation's meaning is then composed. A sentence that is too
ambiguous for its time or for the memory is cut, and marked as truncated.
"""

from collections.abc import Iterator
from copy import copy

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord, split_sentence
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.runtime.chart import MAX_BACKPOINTERS, Chart
from grammar_ls.formalisms.tag.runtime.forest import DerivationStep, Forest
from grammar_ls.formalisms.tag.runtime.lexical_selection import LexicalSelector, WordIndex
from grammar_ls.formalisms.tag.runtime.parses import build_parse
from grammar_ls.formalisms.tag.runtime.span_bounds import Scanner
from grammar_ls.formalisms.tag.semantics.composition import Composition
from grammar_ls.formalisms.tag.semantics.constraints import ConstraintSolver
from grammar_ls.formalisms.tag.semantics.notation import Reading, read_composition
from grammar_ls.formalisms.tag.semantics.selection import SenseSelector, TypeCheckingSelector
from grammar_ls.formalisms.tag.semantics.unification import FrameClashError
from grammar_ls.lazy import lazy

_CHART_SHARE = 0.9
"""The share of the time that filling the chart may take. The rest is left for unpacking it."""


class TagParser:
    """The parser for one grammar and its start condition."""

    def __init__(self, inventory: Inventory, start: StartCondition) -> None:
        self.inventory = inventory
        self.start = start
        self.index = WordIndex(inventory)
        self.solver = ConstraintSolver(inventory.hierarchy) if inventory.has_semantics else None
        """What checks the frames of each derivation, if the grammar has any semantics."""
        self.selector = (
            TypeCheckingSelector(self.index, self.solver)
            if self.solver
            else LexicalSelector(self.index)
        )

    @lazy
    def syntax_only(self) -> "TagParser":
        """A parser for the same grammar that also finds the derivations whose frames clash."""
        if self.solver is None:
            return self
        parser = copy(self)
        parser.solver, parser.selector = None, SenseSelector(self.index)
        return parser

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
        self.readings: dict[DerivationStep, Reading] = {}
        """The semantics of each derivation that has been yielded, if the grammar has any."""
        self._solver = parser.solver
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

    def derivations(self, *, with_repeats: bool = False) -> Iterator[DerivationStep]:
        """Yield the root of each derivation tree, until the limit or the deadline is reached.

        Derivations whose frames clash are left out. So are those that only repeat the derived tree
        and the semantics of an earlier one, unless `with_repeats` is true.
        """
        try:
            forest = Forest(self.chart, self._start, self._limit, self._deadline)
            self.is_truncated |= forest.is_infinite
            roots = forest.derivations()
            if self._solver:
                roots = self._keep_meaningful(roots, self._solver)
                roots = roots if with_repeats else self._keep_distinct(roots)
            for count, root in enumerate(roots):
                if count and count == forest.limit:
                    self.is_truncated = True
                    return
                yield root
        except LimitError:
            self.is_truncated = self.is_out_of_time = True

    def _keep_meaningful(
        self, roots: Iterator[DerivationStep], solver: ConstraintSolver
    ) -> Iterator[DerivationStep]:
        """Yield the derivations whose frames unify, and record their readings."""
        for root in roots:
            try:
                composition = Composition.of(root, self._start, solver)
            except FrameClashError:
                continue
            self.readings[root] = read_composition(composition)
            yield root

    def _keep_distinct(self, roots: Iterator[DerivationStep]) -> Iterator[DerivationStep]:
        """Yield the first derivation of each derived tree with each meaning."""
        seen = set()
        for root in roots:
            result = (
                build_parse(root, self.words, self._start).annotated,
                self.readings[root].text,
            )
            if result in seen:
                del self.readings[root]
            else:
                seen.add(result)
                yield root
