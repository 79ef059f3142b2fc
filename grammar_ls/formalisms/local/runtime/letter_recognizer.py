"""Tells the recogniser where morphological mode can end when it begins at a token.

Morphological mode matches letter by letter, from `$<` to `$>`, and the recogniser sees only classes
of tokens. Without this module it would have to propose every token at which a `$<` may stand, and
the slow path search would then reject nearly all of them.

The parts of the network in that mode are run as one lazily built deterministic automaton over
letters, once for each distinct token. Tests and weights are ignored, so it may allow too much but
never too little.
"""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.boxes import Mark, MarkKind
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, LiteralTerm, MetaSymbol
from grammar_ls.formalisms.local.runtime.lexicon import DelaLexicon
from grammar_ls.formalisms.local.runtime.morphological_mode import LetterMatcher
from grammar_ls.formalisms.local.runtime.network import CallOperation, ReadOperation
from grammar_ls.formalisms.local.runtime.transition_tables import TransitionTables

MAX_CACHED_STATES = 20_000

# Beyond these, as in a recursive graph, the decision is left to the path search.
_MAX_CALL_DEPTH = 8
_MAX_CLOSURE_SIZE = 5_000


class MorphologyExit(NamedTuple):
    """A way through morphological mode that begins at a token."""

    entry: int
    """The state that has the `$<` arc."""
    target: int | None
    """The state after the `$>` at the token's end, or `None` if only the path search can tell."""


class _Item(NamedTuple):
    """A point on a path in morphological mode."""

    entry: int
    state: int
    return_states: tuple[int, ...] = ()


class _Read(NamedTuple):
    """A term that waits for a letter, with the item that it leads to."""

    term_id: int
    matched: int
    """How many letters of a literal have been read."""
    after: _Item


class _LetterState(NamedTuple):
    """A state of the deterministic automaton."""

    reads: frozenset[_Read]
    exits: frozenset[MorphologyExit]
    """The exits that hold if the token ends here."""
    undecided: frozenset[MorphologyExit]
    """The exits without a target that hold however the token goes on."""


class LetterRecognizer:
    """The automaton of all the parts of one network that are in morphological mode."""

    def __init__(
        self, tables: TransitionTables, letter_matcher: LetterMatcher, lexicon: DelaLexicon
    ) -> None:
        self._tables = tables
        self._letter_matcher = letter_matcher
        self._alphabet = lexicon.alphabet
        self._has_dictionaries = bool(lexicon.morphological.dictionaries)
        self._all_undecided = frozenset(
            MorphologyExit(entry, None) for entry in tables.morphology_entries
        )
        self._transitions: dict[tuple[_LetterState, str], _LetterState] = {}
        self._states: dict[Hashable, _LetterState] = {}
        self._exits_at_end: dict[tuple[_LetterState, bool], frozenset[MorphologyExit]] = {}
        entries = tables.morphology_entries.items()
        start = self._close(_Item(entry, state) for entry, states in entries for state in states)
        # A part that can be empty ends before the token, which an exit cannot express.
        empty = {MorphologyExit(entry, None) for entry, _ in start.exits}
        self._start = start._replace(undecided=start.undecided | empty)

    def exits(self, token: str, deadline: Deadline) -> frozenset[MorphologyExit]:
        """Return the ways through morphological mode that begin at a token."""
        if token[0] == "{" or not self._all_undecided:
            return self._all_undecided
        if len(self._transitions) > MAX_CACHED_STATES:
            for cache in (self._transitions, self._states, self._exits_at_end):
                cache.clear()
        state = self._start
        for letter in token:
            if not state.reads:
                return state.undecided
            if (state, letter) not in self._transitions:
                self._transitions[state, letter] = self._step(state, letter, deadline)
            state = self._transitions[state, letter]
        ends_word = self._alphabet.is_word(token) and not self._alphabet.is_char_by_char
        if (state, ends_word) not in self._exits_at_end:
            self._exits_at_end[state, ends_word] = self._end_token(state, ends_word)
        return self._exits_at_end[state, ends_word]

    def _end_token(self, state: _LetterState, ends_word: bool) -> frozenset[MorphologyExit]:
        """Return a state's exits, and leave undecided what may read on into the next token."""
        reading_on = {
            MorphologyExit(after.entry, None)
            for term_id, matched, after in state.reads
            if not (ends_word and self._letter_matcher.reads_only_letters(term_id, matched))
        }
        return state.exits | state.undecided | reading_on

    def _step(self, state: _LetterState, letter: str, deadline: Deadline) -> _LetterState:
        deadline.check()
        items, reads = set(), set()
        for term_id, matched, after in state.reads:
            if self._letter_matcher.reads_letter(term_id, matched, letter, deadline):
                term = self._tables.terms[term_id]
                text = term.text if isinstance(term, LiteralTerm) and not term.complement else ""
                if matched + 1 < len(text):
                    reads.add(_Read(term_id, matched + 1, after))
                else:
                    items.add(after)
        key = (frozenset(items), frozenset(reads), state.undecided)
        if key not in self._states:
            closed = self._close(items)
            self._states[key] = _LetterState(
                closed.reads | reads, closed.exits, closed.undecided | state.undecided
            )
        return self._states[key]

    def _close(self, items: Iterable[_Item]) -> _LetterState:
        """Follow the calls, the returns and all other arcs that read no letter."""
        tables = self._tables
        reads: set[_Read] = set()
        exits, undecided = set(), set()
        pending, seen = list(items), set()
        while pending:
            item = pending.pop()
            if item in seen:
                continue
            seen.add(item)
            entry, state, return_states = item
            if len(return_states) > _MAX_CALL_DEPTH or len(seen) > _MAX_CLOSURE_SIZE:
                undecided.add(MorphologyExit(entry, None))
                continue
            closure = tables.epsilon_closure(state)
            if closure.is_final and return_states:
                pending.append(_Item(entry, return_states[-1], return_states[:-1]))
            for term_id, arcs in closure.reads.items():
                if not isinstance(tables.terms[term_id], DictionaryLookup):
                    targets = (_Item(entry, arc.target, return_states) for arc in arcs)
                    reads.update(_Read(term_id, 0, after) for after in targets)
                elif self._has_dictionaries:
                    undecided.add(MorphologyExit(entry, None))
            for operation, target, _ in closure.others:
                if isinstance(operation, CallOperation):
                    initial = tables.automata[operation.automaton].initial
                    pending.append(_Item(entry, initial, (*return_states, target)))
                elif isinstance(operation, ReadOperation) and operation.term is MetaSymbol.BLANK:
                    exits.add(MorphologyExit(entry, None))
                elif isinstance(operation, Mark) and operation.kind is MarkKind.MORPHOLOGY_STOP:
                    exits.add(MorphologyExit(entry, target))
                else:
                    pending.append(_Item(entry, target, return_states))
        return _LetterState(frozenset(reads), frozenset(exits), frozenset(undecided))
