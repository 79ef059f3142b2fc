"""Looks all the words of a long text up in one dictionary at once, with numpy.

The result is the cursor that `Dictionary.advance` would give for each distinct token, and for each
compound word, which is a dictionary form of several tokens. A spelling is a token or a sequence of
tokens exactly as the text has it.

All the distinct tokens first go through the dictionary's automaton in lockstep, a letter at a time.
Then each round extends the spellings with which some form begins by the token that follows them in
the text, and the distinct extensions go through the automaton in the same way.
"""

import unicodedata
from itertools import count
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from grammar_ls.formalisms.local.model.form_automaton import (
    INITIAL_STATE,
    LETTER_MASK,
    NO_LINE,
    NO_STATE,
)
from grammar_ls.formalisms.local.runtime.arrays import IntArray, expand_ranges, factorize
from grammar_ls.formalisms.local.runtime.dictionaries import Cursor, Dictionary
from grammar_ls.formalisms.local.runtime.tokenizer import TOKEN_END, TokenizedText

# Fewer cursors than this are advanced one by one, to avoid numpy's overhead.
_MIN_LOCKSTEP_COUNT = 20

# Most pairs of tokens begin no compound word, and a Bloom filter rules them out early. A token
# after a space has a bit for its first letter, and every other token has the bit above those.
_LETTER_BIT_COUNT = 62
_NO_SPACE_BIT = 1 << _LETTER_BIT_COUNT

_Strings = NDArray[np.object_]


class CursorTable(NamedTuple):
    """The cursors of some spellings, with a row for each of their items."""

    spellings: IntArray
    """For each row, the id of its spelling. These are sorted."""
    forms: _Strings
    states: IntArray

    def select(self, rows: IntArray | NDArray[np.bool_]) -> "CursorTable":
        """Return the table of some of the rows."""
        return CursorTable(self.spellings[rows], self.forms[rows], self.states[rows])

    def first_rows(self, spelling_count: int) -> IntArray:
        """Return the row at which each spelling's cursor begins, and then the number of rows."""
        return np.append(0, np.cumsum(np.bincount(self.spellings, minlength=spelling_count)))


class CompoundSpelling(NamedTuple):
    """A sequence of tokens that matches some whole forms of a dictionary."""

    text: str
    token_count: int
    cursor: Cursor


class DictionaryHits(NamedTuple):
    """The whole forms of one dictionary that occur in one text."""

    words: CursorTable
    """The forms of one token. Their spellings are indexes in the text's distinct tokens."""
    compounds: list[CompoundSpelling]
    compound_starts: IntArray
    """For each occurrence of a compound word, the index of its first token."""
    compound_ids: IntArray
    """For each occurrence of a compound word, its index in `compounds`."""
    horizon: int
    """The first token at which a longer compound could begin if the text went on."""


_hits: WeakKeyDictionary[Dictionary, WeakKeyDictionary[TokenizedText, DictionaryHits]]
_hits = WeakKeyDictionary()


def find_hits(dictionary: Dictionary, tokens: TokenizedText) -> DictionaryHits:
    """Return the forms of a dictionary that occur in a text. They are cached while both live."""
    hits_by_text = _hits.setdefault(dictionary, WeakKeyDictionary())
    if tokens not in hits_by_text:
        hits_by_text[tokens] = _LockstepWalk(dictionary, tokens).run()
    return hits_by_text[tokens]


class _LockstepWalk:
    """The walk of one dictionary's automaton over one text."""

    def __init__(self, dictionary: Dictionary, tokens: TokenizedText) -> None:
        self._dictionary = dictionary
        self._automaton = dictionary.automaton
        self._tokens = tokens
        self._packed = packed = tokens.packed_tokens
        self._end_id = packed.characters.index(TOKEN_END)
        self._code_points = np.fromiter(map(ord, packed.characters), np.int64)

        # These arrays list, for each of the text's characters, the letters that match it.
        spellings = [
            [character, *dictionary.alternatives[character]] if character != TOKEN_END else []
            for character in packed.characters
        ]
        self._letters = np.array([ord(text[0]) for row in spellings for text in row], np.int64)
        self._letter_counts = np.fromiter(map(len, spellings), np.int64)
        self._first_letters = np.cumsum(self._letter_counts) - self._letter_counts

        # Combining marks, in the text or in the dictionary, do not match letter for letter.
        has_marks = [
            bool(unicodedata.combining(character)) or len("".join(row)) > len(row)
            for character, row in zip(packed.characters, spellings, strict=True)
        ]
        self._has_marks = packed.reduce(np.logical_or, np.array(has_marks))

    def run(self) -> DictionaryHits:
        token_ids, distinct_count = self._tokens.token_ids, len(self._tokens.distinct_tokens)
        start_bits = self._start_bits()
        words = np.flatnonzero(start_bits)  # The end of the text is no word.
        empty_forms = np.full(len(words), "", object)
        cursors = CursorTable(words, empty_forms, np.full(len(words), INITIAL_STATE))
        cursors = self._advance(cursors, words, reads_spaces=False)
        whole_words = self._whole_forms(cursors)

        horizon = last = len(token_ids) - 1
        starts, spellings, spelling_count = np.arange(last), token_ids[:last], distinct_count
        compounds: list[CompoundSpelling] = []
        compound_starts, compound_ids = [starts[:0]], [starts[:0]]
        for token_count in count(1):
            if not len(starts):
                break
            follower_bits = self._follower_bits(cursors, spelling_count)[spellings]
            if starts[-1] + token_count == last and follower_bits[-1]:
                horizon = int(starts[-1])
            following = token_ids[starts + token_count]
            extensible = np.flatnonzero(follower_bits & start_bits[following] != 0)
            starts = starts[extensible]
            pairs = spellings[extensible] * distinct_count + following[extensible]

            examples, spellings = factorize(pairs)
            prefixes, added_tokens = np.divmod(pairs[examples], distinct_count)
            first_rows = cursors.first_rows(spelling_count)
            extended, rows = expand_ranges(first_rows[prefixes], np.diff(first_rows)[prefixes])
            cursors = CursorTable(extended, cursors.forms[rows], cursors.states[rows])
            cursors = self._advance(cursors, added_tokens[extended], reads_spaces=True)
            spelling_count = len(examples)

            ids = self._add_compounds(compounds, cursors, starts[examples], token_count + 1)
            occurrences = np.flatnonzero(ids[spellings] >= 0)
            compound_starts.append(starts[occurrences])
            compound_ids.append(ids[spellings[occurrences]])
        return DictionaryHits(
            whole_words,
            compounds,
            np.concatenate(compound_starts),
            np.concatenate(compound_ids),
            horizon,
        )

    def _whole_forms(self, cursors: CursorTable) -> CursorTable:
        return cursors.select(self._automaton.lines[cursors.states] != NO_LINE)

    def _add_compounds(
        self,
        compounds: list[CompoundSpelling],
        cursors: CursorTable,
        starts: IntArray,
        token_count: int,
    ) -> IntArray:
        """Append the spellings that are whole forms, and return each spelling's index, or -1.

        `starts` has, for each spelling, a token at which it occurs.
        """
        ids = np.full(len(starts), -1)
        spellings, forms, states = self._whole_forms(cursors)
        previous = None
        for spelling, start, form, state in zip(
            spellings.tolist(), starts[spellings].tolist(), forms, states.tolist(), strict=True
        ):
            if spelling != previous:
                previous, ids[spelling] = spelling, len(compounds)
                text = self._tokens.text_between(2 * start + 1, 2 * (start + token_count))
                compounds.append(CompoundSpelling(text, token_count, []))
            compounds[-1].cursor.append((form, state))
        return ids

    def _start_bits(self) -> IntArray:
        """Return each distinct token's bits in the Bloom filter. The text's end has none."""
        packed = self._packed
        character_bits = np.zeros(len(packed.characters), np.int64)
        characters, _ = expand_ranges(self._first_letters, self._letter_counts)
        np.bitwise_or.at(character_bits, characters, _letter_bits(self._letters))
        bits: IntArray = character_bits[packed.character_ids[packed.word_starts]]
        bits[(bits != 0) & (self._has_marks | ~packed.has_space)] = _NO_SPACE_BIT
        return bits

    def _follower_bits(self, cursors: CursorTable, spelling_count: int) -> IntArray:
        """Return for each spelling the bits of the tokens that can follow it in some form."""
        bits = np.zeros(spelling_count, np.int64)
        bits[cursors.spellings] = _NO_SPACE_BIT
        after_space = self._automaton.step(cursors.states, np.array([ord(" ")]))
        rows = np.flatnonzero(after_space != NO_STATE)
        owners, transitions = expand_ranges(*self._automaton.transition_ranges(after_space[rows]))
        letters = self._automaton.keys[transitions] & LETTER_MASK
        np.bitwise_or.at(bits, cursors.spellings[rows][owners], _letter_bits(letters))
        return bits

    def _advance(
        self, cursors: CursorTable, tokens: IntArray, *, reads_spaces: bool
    ) -> CursorTable:
        """Advance each row over one of the distinct tokens, with or without its white space."""
        packed = self._packed
        texts = (packed.tokens if reads_spaces else packed.words)[tokens]
        offsets = (packed.starts if reads_spaces else packed.word_starts)[tokens]
        is_single = self._has_marks[tokens] | (len(tokens) < _MIN_LOCKSTEP_COUNT)

        # In these tables, a row's spelling is the row that it came from, and its form is the text.
        inputs = CursorTable(np.arange(len(tokens)), texts, cursors.states)
        parts = self._advance_in_lockstep(inputs.select(~is_single), offsets)
        parts.append(self._advance_one_by_one(inputs.select(is_single)))
        rows, read, states = map(np.concatenate, zip(*parts, strict=True))
        advanced = CursorTable(cursors.spellings[rows], cursors.forms[rows] + read, states)
        return advanced.select(np.argsort(advanced.spellings, kind="stable"))

    def _advance_in_lockstep(self, inputs: CursorTable, offsets: IntArray) -> list[CursorTable]:
        """Read each row's text, which begins at its offset among the packed tokens."""
        rows, texts, states = inputs
        finished = []
        for index in count():
            if not len(rows):
                break
            characters = self._packed.character_ids[offsets[rows] + index]
            finished.append(CursorTable(rows, texts, states).select(characters == self._end_id))

            # A row is repeated for each letter that matches its character, or dropped at its end.
            sources, choices = expand_ranges(
                self._first_letters[characters], self._letter_counts[characters]
            )
            targets = self._automaton.step(states[sources], self._letters[choices])
            alive = np.flatnonzero(targets != NO_STATE)
            sources, letters = sources[alive], self._letters[choices[alive]]
            rows, texts, states = rows[sources], texts[sources], targets[alive]

            respelled = np.flatnonzero(letters != self._code_points[characters[sources]])
            texts[respelled] = [
                f"{text[:index]}{chr(letter)}{text[index + 1 :]}"
                for text, letter in zip(texts[respelled], letters[respelled].tolist(), strict=True)
            ]
        return finished

    def _advance_one_by_one(self, inputs: CursorTable) -> CursorTable:
        rows, texts, states = [], [], []
        for row, text, state in zip(*(column.tolist() for column in inputs), strict=True):
            for read, target in self._dictionary.advance([("", state)], text):
                rows.append(row)
                texts.append(read)
                states.append(target)
        return CursorTable(
            np.array(rows, np.int64), np.array(texts, object), np.array(states, np.int64)
        )


def _letter_bits(letters: IntArray) -> IntArray:
    return 1 << letters % _LETTER_BIT_COUNT
