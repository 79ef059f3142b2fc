"""Finds the tokens at which morphological mode can succeed, with an automaton over letters.

Morphological mode matches letter by letter, from a `$<` to a `$>` that falls between two tokens. It
fails on nearly all words, and the path search is slow to find that out. So any number of `$<` are
run together here as one lazily built deterministic automaton, once for each distinct token.

A state of that automaton is a set of Earley items (`item_sets.py`), with the literals and the
dictionary forms that have been begun but not finished. Tests on variables and weights are ignored,
so the automaton may accept too much, but never too little. It is exact where the mode has neither
outputs nor marks.

An entry is the state of the network just after a `$<`. A term is a unit that the grammar reads: a
literal, a class of characters or a dictionary lookup.
"""

from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.runtime.arrays import (
    CodePoints,
    IntArray,
    map_pairs,
    to_code_points,
)
from grammar_ls.formalisms.local.runtime.input_symbols import TokenGap
from grammar_ls.formalisms.local.runtime.item_sets import Callers, Item, ItemSetBuilder
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.morphological_mode import TermPrefix
from grammar_ls.formalisms.local.runtime.rows import group_rows
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence

MAX_TOKENS = 16
"""A run that is still alive after this many tokens is left undecided."""

_TAG_START = "{"
_BETWEEN_LETTERS = TokenGap(has_space=False)

_PrefixReader = Callable[[str, Deadline], TermPrefix]
"""Returns what some terms make of a text. There is one for lookups, and one for the other terms."""


class _Closure:
    """A closed set of items, indexed by what they can do next."""

    __slots__ = ("after_blank", "begun", "exits", "reads", "terms")

    def __init__(
        self, reads: dict[int, list[Item]], after_blank: list[Item], exits: list[tuple[int, int]]
    ) -> None:
        self.reads = reads
        self.terms = frozenset(reads)
        self.after_blank = after_blank
        self.exits = exits
        """The state after each `$>` that a path has reached, preceded by the path's entry."""
        self.begun: tuple[_BegunRead, ...] = ()
        """The reads that begin here, with no letter read yet."""


_BegunRead = tuple[_Closure, _PrefixReader, str]
"""The items that wait for some terms, the reader of those terms, and the letters read since."""


class _LetterState:
    """A state of the deterministic automaton."""

    __slots__ = ("begun", "closure", "id", "transitions")

    def __init__(self, state_id: int, closure: _Closure, begun: tuple[_BegunRead, ...]) -> None:
        self.id = state_id
        self.closure = closure
        self.begun = begun
        self.transitions: dict[str, _LetterState] = {}


class _Sink(IntEnum):
    """The ids of the states in which a run stops."""

    DEAD = 0
    UNDECIDED = 1


_SINK_COUNT = len(_Sink)


class _InitialVerdict(IntEnum):
    """What the first character of a token, or the space before it, means for a run."""

    READ_ON = 0
    FAIL = 1
    EXIT = 2
    """The run dies too, but the mode can end before that character."""


class LetterExit(NamedTuple):
    """A way from an entry to just past a `$>`, which need not fall between two tokens."""

    entry: int
    letter_count: int
    target: int
    """The state after the `$>`."""


class LetterRuns(NamedTuple):
    """The results of running the automaton from some tokens, with a row for each."""

    may_succeed: NDArray[np.bool_]
    is_undecided: NDArray[np.bool_]
    """Whether the run met something that only the path search can handle, such as a tag."""
    last_tokens: IntArray
    """The index of the last token that was examined."""
    end_offsets: IntArray
    """The offset of the end of the examined text. Nothing after it can affect the mode's paths."""


class LetterRecognizer:
    """The lazily built automaton of the parts of one network that are in morphological mode."""

    def __init__(self, machine: RtnMachine) -> None:
        self._exit_targets = machine.tables.morphology_exits
        self._letter_matcher = machine.letter_matcher
        self._can_look_up = machine.lexicon.morphological.arabic_rules is None
        self._item_sets = ItemSetBuilder(machine.tables)
        self._entry_by_callers: dict[Callers | None, int] = {}
        self._closures: dict[frozenset[Item], _Closure] = {}
        self._state_by_key: dict[tuple[_Closure, tuple[_BegunRead, ...]], _LetterState] = {}
        self._item_count = 0
        no_items = self._close(frozenset())
        self._states = [_LetterState(sink, no_items, ()) for sink in _Sink]
        self._state_by_key[no_items, ()] = self._states[_Sink.DEAD]

    @property
    def size(self) -> int:
        """A measure of the memory in use, in which a state counts as much as several items."""
        return len(self._states) + (self._item_count + self._item_sets.size) // 8

    def discard(self) -> None:
        """Break the automaton's reference cycles, so that it is freed as soon as it is dropped."""
        for state in self._states:
            state.transitions.clear()
        for closure in self._closures.values():
            closure.begun = ()

    def add_start(self, entries: Iterable[int]) -> int:
        """Return the id of a state in which the mode begins at all of some entries."""
        items = [(entry, Callers({})) for entry in entries]
        self._entry_by_callers |= {callers: entry for entry, callers in items}
        return self._intern(self._close(frozenset(items)), ()).id

    def run(
        self, starts: IntArray, tokens: TokenSequence, first_tokens: IntArray, deadline: Deadline
    ) -> LetterRuns:
        """Run the automaton from some states, each at the start of a token, until it stops."""
        may_succeed, is_undecided = np.zeros(len(starts), bool), np.zeros(len(starts), bool)
        last_tokens, letter_counts = first_tokens.copy(), np.zeros(len(starts), np.int64)
        distinct_tokens, offsets = tokens.distinct_tokens, np.asarray(tokens.boundary_offsets)

        def try_initial(state_id: int, code_point: int) -> _InitialVerdict:
            state, letter = self._states[state_id], chr(code_point)
            next_state = state.transitions.get(letter) or self._step(state, letter, deadline)
            if next_state.id != _Sink.DEAD or letter == _TAG_START:
                return _InitialVerdict.READ_ON
            return _InitialVerdict.EXIT if state.closure.exits else _InitialVerdict.FAIL

        rows, states = np.arange(len(starts)), starts
        for token_count in range(MAX_TOKENS):
            indexes = last_tokens[rows] = first_tokens[rows] + token_count
            # Most runs die at the first character, and need not look at the whole token.
            initials = code_points_at(tokens, 2 * indexes + (not token_count))
            verdicts = map_pairs(try_initial, states, initials)
            may_succeed[rows[verdicts == _InitialVerdict.EXIT]] = True
            letter_counts[rows] += verdicts != _InitialVerdict.READ_ON
            alive = (verdicts == _InitialVerdict.READ_ON).nonzero()[0]
            rows, states, token_ids = rows[alive], states[alive], tokens.token_ids[indexes[alive]]

            groups = group_rows(states, token_ids)
            results: list[int] = []
            for state, token_id in groups.distinct(states, token_ids):
                token = distinct_tokens[token_id]
                results += self._read(state, token if token_count else token.lstrip(), deadline)
            columns = np.array(results, np.int64).reshape(-1, 3).T
            states, counts, has_exit = (column[groups.ids] for column in columns)
            letter_counts[rows] += counts
            may_succeed[rows[has_exit != 0]] = True
            is_undecided[rows[states == _Sink.UNDECIDED]] = True
            alive = (states >= _SINK_COUNT).nonzero()[0]
            rows, states = rows[alive], states[alive]
            if not len(rows):
                break
        is_undecided[rows] = True
        start_offsets = offsets[2 * first_tokens + 1]
        return LetterRuns(may_succeed, is_undecided, last_tokens, start_offsets + letter_counts)

    def exits_in(self, start: int, text: str, deadline: Deadline) -> Iterator[LetterExit]:
        """Yield the ways in which a prefix of a text leads from a start state to a `$>`."""
        state = self._states[start]
        for letter_count in range(len(text) + 1):
            if letter_count:
                letter = text[letter_count - 1]
                state = state.transitions.get(letter) or self._step(state, letter, deadline)
            for entry, target in state.closure.exits:
                yield LetterExit(entry, letter_count, target)

    def _read(self, state_id: int, token: str, deadline: Deadline) -> tuple[int, int, bool]:
        """Read a token with any space before it.

        Return the id of the next state, the number of characters examined, and whether the mode
        can end before the token, on either side of the space.
        """
        state = self._states[state_id]
        has_exit, count = bool(state.closure.exits), 0
        for letter in token:
            if state.id < _SINK_COUNT:
                break
            count += 1
            state = state.transitions.get(letter) or self._step(state, letter, deadline)
            if (
                letter == _TAG_START
            ):  # The path search has rules of its own for the inside of a tag.
                return _Sink.UNDECIDED if state.id else _Sink.DEAD, len(token), has_exit
            if letter == " " and state.closure.exits:
                has_exit = True
        is_text_end = token in ("", " ")
        return _Sink.DEAD if is_text_end and state.id >= _SINK_COUNT else state.id, count, has_exit

    def _step(self, state: _LetterState, letter: str, deadline: Deadline) -> _LetterState:
        """Compute and cache the transition from a state on a letter."""
        deadline.check()
        items = list(state.closure.after_blank) if letter == " " else []
        still_begun = []
        for closure, read_prefix, letters in state.begun + state.closure.begun:
            letters += letter
            complete, incomplete = read_prefix(letters, deadline)
            for term in complete & closure.terms:
                items += closure.reads[term]
            if not incomplete.isdisjoint(closure.terms):
                still_begun.append((closure, read_prefix, letters))
        next_state = self._intern(self._close(frozenset(items)), tuple(still_begun))
        state.transitions[letter] = next_state
        return next_state

    def _intern(self, closure: _Closure, begun: tuple[_BegunRead, ...]) -> _LetterState:
        # How an Arabic form is spelt depends on the letters around it, so no prefix decides it.
        if not self._can_look_up and not closure.terms.isdisjoint(self._letter_matcher.lookups):
            return self._states[_Sink.UNDECIDED]
        state = self._state_by_key.get((closure, begun))
        if state is None:
            state = _LetterState(len(self._states), closure, begun)
            self._states.append(state)
            self._state_by_key[closure, begun] = state
        return state

    def _close(self, kernel: frozenset[Item]) -> _Closure:
        if closure := self._closures.get(kernel):
            return closure
        item_sets, matcher = self._item_sets, self._letter_matcher
        items = item_sets.close(kernel, _BETWEEN_LETTERS, after_space=False)
        self._item_count += len(items)
        # A `$>` counts only in the graph that has the `$<`, and not in a subgraph.
        exits = [
            (self._entry_by_callers[callers], target)
            for state, callers in items
            if state in self._exit_targets and callers in self._entry_by_callers
            for target in self._exit_targets[state]
        ]
        closure = self._closures[kernel] = _Closure(
            item_sets.index_reads(items), item_sets.read_blank(items), exits
        )
        if not closure.terms.isdisjoint(matcher.lookups):
            closure.begun += ((closure, matcher.read_form_prefix, ""),)
        if not closure.terms <= matcher.lookups:
            closure.begun += ((closure, matcher.read_literal_prefix, ""),)
        return closure


def code_points_at(tokens: TokenSequence, boundaries: IntArray | slice) -> IntArray:
    """Return the code point of the character after each of some boundaries between tokens."""
    offsets = np.asarray(tokens.boundary_offsets)[boundaries]
    code_points: IntArray = _padded_code_points(tokens.collapsed_text)[offsets].astype(np.int64)
    return code_points


@lru_cache(maxsize=1)
def _padded_code_points(text: str) -> CodePoints:
    """Return the code points of a text, and a tag's start for its end, so that `_read` sees it."""
    return to_code_points(text + _TAG_START)
