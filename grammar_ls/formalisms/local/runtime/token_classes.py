"""Groups the distinct tokens of a long text into classes, so that one of each needs analysing.

Two words are in one class if they have the same pattern of capitals, and if each dictionary gives
them the same codes. The classes come from partition refinement with numpy: first by the capitals,
and then by each form that matches.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from itertools import count

import numpy as np

from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_pairs, run_starts
from grammar_ls.formalisms.local.runtime.bulk_lookup import CursorTable, find_hits
from grammar_ls.formalisms.local.runtime.dictionaries import Cursors, Dictionary
from grammar_ls.formalisms.local.runtime.tokenizer import TOKEN_END, PackedTokens, TokenizedText
from grammar_ls.text.normalization import to_nfc

NO_CLASS = -1
"""Stands for the class of a token that must be analysed on its own, such as a tag."""

_LETTER, _UPPER, _LOWER = 1, 2, 4
_ALL_FLAGS = _LETTER | _UPPER | _LOWER
_CASE_PATTERN_COUNT = (_ALL_FLAGS + 1) ** 2


class _WordForms:
    """The forms of one dictionary that match each distinct token of one text."""

    def __init__(self, dictionary: Dictionary, words: CursorTable, token_count: int) -> None:
        self.dictionary = dictionary
        self.first_rows: list[int] = words.first_rows(token_count).tolist()
        self.forms: list[str] = words.forms.tolist()
        self.states = words.states.data
        self.token_ids = words.spellings
        self.lines = dictionary.automaton.lines[words.states].astype(np.int64)


class ClassifiedTokens:
    """The distinct tokens of one text, with their classes and their dictionary forms."""

    def __init__(self, words: list[str], classes: list[int], forms: list[_WordForms]) -> None:
        self.words = words
        """Each distinct token, without its white space."""
        self.classes = classes
        self._forms = forms

    def cursors(self, token_id: int) -> Cursors:
        """Return the cursors of the whole forms that match a distinct token."""
        cursors: Cursors = []
        for table in self._forms:
            if rows := range(table.first_rows[token_id], table.first_rows[token_id + 1]):
                cursor = [(table.forms[row], table.states[row]) for row in rows]
                cursors.append((table.dictionary, cursor))
        return cursors

    def find_lemmas(self, token_ids: Iterable[int], lemmas: Container[str]) -> set[int]:
        """Return those of some distinct tokens to which a dictionary gives one of the lemmas."""
        is_sought = np.zeros(len(self.words), bool)
        is_sought[list(token_ids)] = True
        having: set[int] = set()
        for table in self._forms:
            rows = np.flatnonzero(is_sought[table.token_ids])
            forms = map(table.forms.__getitem__, rows.tolist())
            row_lemmas = map(table.dictionary.line_lemmas, forms, table.lines[rows].tolist())
            for token_id, own_lemmas in zip(
                table.token_ids[rows].tolist(), row_lemmas, strict=True
            ):
                for lemma in own_lemmas:
                    if to_nfc(lemma) in lemmas:
                        having.add(token_id)
        return having


class TokenPartition:
    """The classes of words under some dictionaries. A class keeps its id from text to text."""

    def __init__(self, dictionaries: Sequence[Dictionary], alphabet: Alphabet) -> None:
        self._dictionaries = dictionaries
        self._alphabet = alphabet
        new_id = count(_CASE_PATTERN_COUNT).__next__
        self._refined = [defaultdict[tuple[int, int], int](new_id) for _ in dictionaries]
        """For each dictionary, the class that a class becomes by a form with some codes."""

    def classify(self, tokens: TokenizedText, exceptions: frozenset[str]) -> ClassifiedTokens:
        """Return the classes of a text's distinct tokens. The `exceptions` get `NO_CLASS`."""
        packed = tokens.packed_tokens
        words: list[str] = packed.words.tolist()
        classes = _case_patterns(packed, self._alphabet)
        is_word = classes & _LETTER != 0
        tables = []
        for dictionary, refined in zip(self._dictionaries, self._refined, strict=True):
            tables.append(_WordForms(dictionary, find_hits(dictionary, tokens).words, len(words)))
            _refine(classes, tables[-1], refined)
        classes[~is_word] = NO_CLASS
        if exceptions:
            classes[np.fromiter(map(exceptions.__contains__, words), bool)] = NO_CLASS
        return ClassifiedTokens(words, classes.tolist(), tables)


def _case_patterns(packed: PackedTokens, alphabet: Alphabet) -> IntArray:
    """Return the flags that all of each token's characters have, below those of its first."""

    def flags_of(character: str) -> int:
        if character in (" ", TOKEN_END):  # These surround a token, and must not affect its flags.
            return _ALL_FLAGS
        if character == "{" or not alphabet.is_word(character):
            return 0
        return (
            _LETTER | _UPPER * alphabet.is_upper(character) | _LOWER * alphabet.is_lower(character)
        )

    flags = np.fromiter(map(flags_of, packed.characters), np.int64)
    first_flags = flags[packed.character_ids[packed.word_starts]]
    common_flags: IntArray = packed.reduce(np.bitwise_and, flags)
    return first_flags * (_ALL_FLAGS + 1) + common_flags


def _refine(classes: IntArray, table: _WordForms, refined: dict[tuple[int, int], int]) -> None:
    """Split the classes by the codes of each token's first form, then its second, and so on."""
    token_ids, codes = table.token_ids, table.dictionary.code_classes(table.lines)
    while len(token_ids):
        is_first = run_starts(token_ids)
        changed = token_ids[is_first]
        classes[changed] = map_pairs(lambda *pair: refined[pair], classes[changed], codes[is_first])
        token_ids, codes = token_ids[~is_first], codes[~is_first]
