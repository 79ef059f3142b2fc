"""Finds all that the context-free backbone of an SCSL grammar can build in a sentence.

The backbone keeps only one field of each node, its *category*. Its rules are merged into an
automaton over *symbols*, which are words, categories and tests on categories.

The recogniser works bottom-up, and takes the starts of constituents from right to left. All that
can follow a prefix of a rule is then known already, so a rule is continued only with symbols that
are really there. This is an exact form of the bottom-up left-corner filter. A set of word
boundaries is held as the bits of an integer, so all the ends of one start are handled together.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.scsl.runtime.backbone.automaton import Backbone, BackboneState
from grammar_ls.formalisms.scsl.runtime.backbone.rules import Category, Symbol
from grammar_ls.formalisms.scsl.runtime.grammar_index import EntryMatch

Boundaries = int
"""A set of word boundaries, in which bit `n` stands for the boundary after `n` words."""

_Step = tuple[BackboneState, Boundaries]
"""A state that is reached, and the boundaries at which it is."""


def members(boundaries: Boundaries) -> Iterator[int]:
    """Yield the boundaries in a set, from right to left."""
    while boundaries:
        last = boundaries.bit_length() - 1
        yield last
        boundaries ^= 1 << last


class BackboneColumn:
    """All that begins at one word boundary, each with the boundaries at which it can end."""

    __slots__ = ("categories", "completed", "providers", "states", "steps", "symbols")

    def __init__(self) -> None:
        self.symbols: dict[Symbol, Boundaries] = {}
        self.categories: dict[Category, Boundaries] = {}
        """Those of the symbols that are categories."""
        self.providers: dict[Symbol, list[Category]] = defaultdict(list)
        """The categories that count as each symbol."""
        self.states: dict[BackboneState, Boundaries] = {}
        """The prefixes of rules."""
        self.completed: dict[Category, list[BackboneState]] = defaultdict(list)
        """The states in which a rule builds each category."""
        self.steps: dict[BackboneState, list[_Step]] = {}
        """The cached results of `steps_from`."""

    def steps_from(self, state: BackboneState) -> list[_Step]:
        """Return the ways to continue from a state with one symbol of this finished column."""
        symbols = self.symbols
        steps = [
            (state.after(symbol), symbols[symbol])
            for symbol in state.expected.keys() & symbols.keys()
        ]
        if state.heads:
            for category, ends in self.categories.items():
                if target := state.after_head(category):
                    steps.append((target, ends))
        self.steps[state] = steps
        return steps


class BackboneTable:
    """The backbone's analysis of one sentence, with a column for each word boundary."""

    def __init__(
        self,
        backbone: Backbone,
        words: Sequence[InputWord],
        entries: Sequence[EntryMatch],
        deadline: Deadline,
    ) -> None:
        self.backbone = backbone
        self.columns = [BackboneColumn() for _ in range(len(words) + 1)]
        self._deadline = deadline
        self._agenda: list[_Step] = []
        entries_by_start = defaultdict(list)
        for entry in entries:
            entries_by_start[entry.start].append(entry)
        for start in reversed(range(len(words))):
            self._fill(start, words[start], entries_by_start[start])

    def _fill(self, start: int, word: InputWord, entries: Sequence[EntryMatch]) -> None:
        """Find everything that begins at a word, given all that begins further right."""
        columns, column = self.columns, self.columns[start]
        states, agenda = column.states, self._agenda
        for form in word.lookup_forms:
            self._add_symbols(column, (form,), 1 << start + 1)
        for entry in entries:
            self._add_category(column, self.backbone.category_of(entry.node), 1 << entry.end)

        while agenda:
            state, ends = agenda.pop()
            known = states.get(state, 0)
            new_ends = ends & ~known
            if not new_ends:
                continue
            self._deadline.check()
            states[state] = known | ends
            for category in state.completions:
                if not known:
                    column.completed[category].append(state)
                self._add_category(column, category, new_ends)
            for end in members(new_ends) if state.following else ():
                steps = columns[end].steps.get(state)
                agenda += columns[end].steps_from(state) if steps is None else steps

    def _add_category(self, column: BackboneColumn, category: Category, ends: Boundaries) -> None:
        known = column.categories.get(category, 0)
        new_ends = ends & ~known
        if not new_ends:
            return
        column.categories[category] = known | ends
        symbols, initial = self.backbone.symbols_of(category), self.backbone.initial
        for symbol in () if known else symbols:
            column.providers[symbol].append(category)
        self._add_symbols(column, symbols, new_ends)
        if initial.heads and (target := initial.after_head(category)):
            self._agenda.append((target, new_ends))

    def _add_symbols(
        self, column: BackboneColumn, symbols: Sequence[Symbol], ends: Boundaries
    ) -> None:
        """Record some symbols, and start the rules that can begin with them."""
        initial = self.backbone.initial
        for symbol in symbols:
            column.symbols[symbol] = column.symbols.get(symbol, 0) | ends
            if symbol in initial.expected:
                self._agenda.append((initial.after(symbol), ends))
