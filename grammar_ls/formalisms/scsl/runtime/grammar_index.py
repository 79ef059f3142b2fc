"""The rules and the lexicon of an SCSL grammar, indexed for the parser.

A *chart* is SCSL's word for a rule, and its *forest* is its input side: a sequence of elements,
each a tree pattern or a quoted word. The index finds the positions in those sequences at which a
word or a tree can match. It also caches the solutions of each chart's constraints.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord, split_sentence
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart, ForestElement, TreePattern
from grammar_ls.formalisms.scsl.model.section_compiler import LexiconEntry
from grammar_ls.formalisms.scsl.model.specification import Specification
from grammar_ls.formalisms.scsl.model.values import Branch, Node
from grammar_ls.formalisms.scsl.runtime.patterns import (
    Projection,
    first_failed_condition,
    follow_positions,
)
from grammar_ls.formalisms.scsl.runtime.solver import SolverResult, solve
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Span

MAX_CACHE_SIZE = 20_000


class ForestPosition(NamedTuple):
    """A position in the forest of a chart, with the element that is there."""

    chart: Chart
    element: ForestElement
    position: int
    can_start: bool
    """Whether a match can start here, because all the earlier elements are optional."""
    can_end: bool
    """Whether a match can end here, because all the later elements are optional."""


class GrammarIndex:
    """The lookup tables of a grammar, which all its runs share."""

    def __init__(self, specification: Specification) -> None:
        self.specification = specification
        self.charts = list(specification.charts)

        self.entries = list(specification.entries)
        self.entries_by_last_word: dict[str, list[LexiconEntry]] = defaultdict(list)
        for entry in self.entries:
            self.entries_by_last_word[entry.words[-1]].append(entry)

        self.positions = [position for chart in self.charts for position in _positions_of(chart)]
        self.positions_by_word: dict[str, list[ForestPosition]] = defaultdict(list)
        """The positions at which a forest quotes each word."""
        self._positions_by_branch: dict[Branch, list[ForestPosition]] = defaultdict(list)
        """The positions of patterns, each under one branch that a matching root must have.

        A branch is a path of attribute names that ends in a value, as in `cat(noun)`. Patterns that
        require no particular branch are under `()`.
        """
        for position in self.positions:
            body = position.element.body
            if isinstance(body, str):
                self.positions_by_word[body].append(position)
            else:
                self._positions_by_branch[_required_branch(body)].append(position)

        self.vocabulary = {word for entry in self.entries for word in entry.words}
        """All the words of the lexicon, and those that forests and contexts quote."""
        self.vocabulary.update(self.positions_by_word)
        for chart in self.charts:
            for element in (*chart.left_context, *chart.right_context):
                if isinstance(element.body, str):
                    self.vocabulary.add(element.body)

        self.positions_accepting = lru_cache(MAX_CACHE_SIZE)(self._find_positions_accepting)
        self._solver_cache: dict[tuple[Chart, Projection, bool, Span | None], SolverResult] = {}

    @lazy
    def entries_by_label(self) -> dict[str, list[LexiconEntry]]:
        entries = defaultdict(list)
        for entry in self.entries:
            entries[values.label_of(entry.node)].append(entry)
        return entries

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

    def _find_positions_accepting(self, root: Node) -> list[ForestPosition]:
        """Return the positions of the patterns whose conditions the root of a tree meets."""
        branches = [(), *sorted(root & self._positions_by_branch.keys(), key=repr)]
        return [
            position
            for branch in branches
            for position in self._positions_by_branch.get(branch, ())
            if not first_failed_condition(position.element.patterns[0].conditions, root)
        ]

    def solve(
        self,
        chart: Chart,
        projection: Projection,
        deadline: Deadline,
        *,
        with_context: bool = False,
        relaxed: Span | None = None,
    ) -> SolverResult:
        """Solve the constraints of a chart for a match of its forest, and cache the result.

        `projection` is the part of the match that the constraints read. With `with_context`, it
        covers the chart's left and right contexts too, and their constraints are included.
        `relaxed` is the source span of a constraint to leave out.
        """
        key = (chart, projection, with_context, relaxed)
        result = self._solver_cache.get(key)
        if result is None:
            if len(self._solver_cache) > MAX_CACHE_SIZE:
                self._solver_cache.clear()
            conjuncts = [*chart.constraints, *(chart.context_constraints if with_context else ())]
            enforced = [conjunct for conjunct in conjuncts if conjunct.span != relaxed]
            result = self._solver_cache[key] = solve(chart, enforced, projection, deadline)
        return result


def _positions_of(chart: Chart) -> Iterator[ForestPosition]:
    forest = chart.forest
    for position, element in enumerate(forest):
        can_start = position in follow_positions(forest, -1)
        can_end = len(forest) in follow_positions(forest, position)
        yield ForestPosition(chart, element, position, can_start, can_end)


def _required_branch(pattern: TreePattern) -> Branch:
    """Return the longest branch that every root matching a pattern is known to have, or `()`."""
    branches = (
        attribute.branch + min(value)[:1] for attribute, value in pattern.root_values if value
    )
    return max(branches, key=len, default=())
