"""Looks the tokens of a text up in Unitex dictionaries, and finds the text's compound words.

A form is an inflected word as a dictionary lists it, and a compound word is a form of several
tokens. A tagged token, such as `{cats,cat.N:p}`, carries its own dictionary entry.

Nothing here depends on the local grammar, so a lexicon and its caches outlive an edit to a graph.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from grammar_ls.formalisms.local.formats.dela.reader import (
    MALFORMED_CODES,
    DelaCodes,
    DelaEntry,
    parse_entries,
)
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import Priority
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.terms import LetterCase, TokenCategory
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.dictionaries import (
    Cursors,
    Dictionary,
    TextDictionary,
    advance_all,
)
from grammar_ls.formalisms.local.runtime.morphological_lexicon import MorphologicalLexicon
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText

MAX_CACHED_WORDS = 200_000

_LOWER = frozenset({LetterCase.LOWER})
_UPPER = frozenset({LetterCase.FIRST_UPPER, LetterCase.UPPER})
_FIRST_UPPER = frozenset({LetterCase.FIRST_UPPER})
_NO_CASE = frozenset[LetterCase]()


class TokenShape(NamedTuple):
    """The properties of a token that meta-symbols such as `<WORD>` and `<UPPER>` test."""

    category: TokenCategory
    cases: frozenset[LetterCase]


class TokenInfo(NamedTuple):
    """All that the alphabet and the dictionaries say about a token."""

    form: str
    """The token itself, or the form inside a tagged token."""
    key: str
    """The form, case-folded."""
    shape: TokenShape
    entries: Sequence[DelaEntry]
    is_tagged: bool
    profile: int
    """An id that is shared by the tokens with the same shape, `is_tagged` and dictionary codes."""


class FormPrefix:
    """A node of a trie over tokens: one or more tokens with which some dictionary form begins."""

    __slots__ = (
        "children",
        "cursors",
        "entries",
        "follower_bits",
        "longest_compound",
        "shorter_compound",
        "text",
        "token_count",
    )

    def __init__(
        self, text: str, cursors: Cursors, entries: list[DelaEntry], parent: "FormPrefix | None"
    ) -> None:
        self.text = text
        self.cursors = cursors
        self.token_count: int = parent.token_count + 1 if parent else 1
        self.entries = entries
        """The entries whose form is this node's text, if there are any."""
        self.shorter_compound: FormPrefix | None = parent.longest_compound if parent else None
        """The longest compound word that is a proper prefix of this one."""
        self.longest_compound: FormPrefix | None = (
            self if parent and self.entries else self.shorter_compound
        )
        """This node if it is a compound word, and otherwise `shorter_compound`."""
        self.children: dict[str, FormPrefix | None] = {}
        """The extensions by one token that have been tried. `None` records a failure."""
        self.follower_bits: int | None = None
        """A Bloom filter of the tokens that can follow, computed on first use."""


class CompoundWords(NamedTuple):
    """The compound words of one text."""

    starts: IntArray
    """The indexes of the tokens at which a compound word begins."""
    longest: IntArray
    """For each of `starts`, the index in `prefixes` of the longest compound that begins there."""
    prefixes: list[FormPrefix]
    horizon: int
    """The first token at which a longer compound could begin if the text went on."""


def is_digits(token: str) -> bool:
    """Return whether a text consists of the digits 0 to 9."""
    return token.isascii() and token.isdigit()


class DelaLexicon:
    """An alphabet and some dictionaries, with caches of what has been looked up in them."""

    def __init__(
        self,
        dictionaries: Sequence[Dictionary],
        alphabet: Alphabet,
        morphological: MorphologicalLexicon | None = None,
    ) -> None:
        self.alphabet = alphabet
        self.dictionaries = sorted(dictionaries, key=lambda dictionary: dictionary.priority)
        self.morphological = morphological or MorphologicalLexicon()
        """The dictionaries of morphological mode, in which a grammar matches inside words."""
        self._all_dictionaries = dict.fromkeys(
            [*self.dictionaries, *self.morphological.dictionaries]
        )
        self._start_cursors: Cursors = [
            (dictionary, dictionary.start) for dictionary in self.dictionaries
        ]
        self._token_infos: dict[str, TokenInfo] = {}
        self._trie_roots: dict[str, FormPrefix | None] = {}
        self._profiles: dict[tuple[TokenShape, bool, frozenset[DelaCodes]], int] = {}
        self._cache_size = 0
        self._start_bit = lru_cache(maxsize=1 << 16)(self._compute_start_bit)
        self._compounds: WeakKeyDictionary[TokenizedText, CompoundWords] = WeakKeyDictionary()

    def has_code(self, code: str) -> bool:
        """Return whether some entry has a grammatical or semantic code."""
        return any(code in dictionary.codes for dictionary in self._all_dictionaries)

    def token_info(self, token: str) -> TokenInfo:
        """Return the shape and the dictionary entries of a token."""
        if token not in self._token_infos:
            self._token_infos[token] = self._analyze_token(token)
        return self._token_infos[token]

    def entries(self, text: str) -> Sequence[DelaEntry]:
        """Return the entries of a simple word, a compound word or a tagged token."""
        return self.token_info(text).entries

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        """Yield the entries of all dictionaries whose forms begin with a prefix."""
        for dictionary in self._all_dictionaries:
            yield from dictionary.entries_with_prefix(prefix)

    def listed_entries(self, text: str) -> Sequence[DelaEntry]:
        """Return the dictionaries' entries for a text, ignoring any inside a tagged token."""
        prefix = self._trie_root(text)
        return prefix.entries if prefix else ()

    def priority_of(self, text: str) -> Priority | None:
        """Return the highest priority of the dictionaries that have a text, if any has it."""
        prefix = self._trie_root(text)
        cursors = prefix.cursors if prefix else []
        having = (dictionary for dictionary, cursor in cursors if dictionary.entries(cursor))
        return next((dictionary.priority for dictionary in having), None)

    def compounds(self, tokens: TokenizedText) -> CompoundWords:
        """Return the compound words of a text. They are cached for as long as the text lives."""
        if tokens not in self._compounds:
            self._compounds[tokens] = self._find_compounds(tokens)
        return self._compounds[tokens]

    def _count_cached_word(self) -> None:
        """Count one more cached lookup, and clear the caches if they are full."""
        self._cache_size += 1
        if self._cache_size > MAX_CACHED_WORDS:
            self._token_infos.clear()
            self._trie_roots.clear()
            self._cache_size = 0

    def _trie_root(self, token: str) -> FormPrefix | None:
        """Return the trie node of a single token, or `None` if no form begins with it."""
        if token not in self._trie_roots:
            self._count_cached_word()
            cursors = self._cursors_after(token) if token else []
            self._trie_roots[token] = self._new_prefix(token, cursors, None)
        return self._trie_roots[token]

    def _cursors_after(self, token: str) -> Cursors:
        return advance_all(self._start_cursors, token)

    def _new_prefix(
        self, text: str, cursors: Cursors, parent: FormPrefix | None
    ) -> FormPrefix | None:
        return (
            FormPrefix(text, cursors, self._entries_at(text, cursors), parent) if cursors else None
        )

    def _entries_at(self, text: str, cursors: Cursors) -> list[DelaEntry]:
        """Return the entries at a text's cursors, from the highest priority that has any."""
        entries: list[DelaEntry] = []
        for index, (dictionary, cursor) in enumerate(cursors):
            if entries and dictionary.priority != cursors[index - 1][0].priority:
                break
            entries += [
                entry for entry in dictionary.entries(cursor) if entry.codes is not MALFORMED_CODES
            ]
        return entries

    def _analyze_token(self, token: str) -> TokenInfo:
        prefix = self._trie_root(token)
        tag_entries = tagged_token_entries(token)
        is_tagged = bool(tag_entries)
        entries = tag_entries or (prefix.entries if prefix else ())
        form = tag_entries[0].form if is_tagged else token
        shape = self._token_shape(token, form, is_tagged)
        profile = (shape, is_tagged, frozenset([entry.codes for entry in entries]))
        profile_id = self._profiles.setdefault(profile, len(self._profiles))
        return TokenInfo(form, self.alphabet.fold(form), shape, entries, is_tagged, profile_id)

    def _token_shape(self, token: str, form: str, is_tagged: bool) -> TokenShape:
        alphabet = self.alphabet
        if not is_tagged and not alphabet.is_word(token):
            return TokenShape(_non_word_category(token), _NO_CASE)
        letters = "".join(filter(alphabet.is_word, form)) if is_tagged else form
        if letters[:1] == form[0] and alphabet.is_upper(form[0]):
            cases = _UPPER if all(map(alphabet.is_upper, letters)) else _FIRST_UPPER
        else:
            cases = _LOWER if all(map(alphabet.is_lower, letters)) else _NO_CASE
        return TokenShape(TokenCategory.WORD, cases)

    def _compute_start_bit(self, token_start: str) -> int:
        """Hash a token's first letter, and whether a space precedes it, to one of 62 bits.

        This is the token's start bit in the Bloom filter `follower_bits`. Many letters share each
        bit, so the bit can only rule a token out. An accented letter also gets the bit of its base
        letter, with which a dictionary that is not in NFC may spell it.
        """
        letter = token_start.lstrip()[:1]
        if not letter:
            return 0
        bits = 0
        for form in ("NFC", "NFD"):
            letter_hash = ord(self.alphabet.fold(unicodedata.normalize(form, letter))[0]) % 31
            bits |= 1 << (letter_hash + 31 * (token_start[0] == " "))
        return bits

    def _follower_bits(self, prefix: FormPrefix) -> int:
        """Return the union of the start bits of all the tokens that can follow a prefix."""
        if prefix.follower_bits is None:
            prefix.follower_bits = 0
            for dictionary, cursor in prefix.cursors:
                for letter in dictionary.next_letters(cursor):
                    prefix.follower_bits |= self._start_bit(letter)
                    if letter == " ":
                        for second in dictionary.next_letters(dictionary.advance(cursor, " ")):
                            prefix.follower_bits |= self._start_bit(letter + second)
        return prefix.follower_bits

    def _find_compounds(self, tokens: TokenizedText) -> CompoundWords:
        """Walk the trie from every token of a text at once, one token further in each round."""
        distinct, token_ids = tokens.distinct_tokens, tokens.token_ids
        # The arrays below refer to trie nodes by their indexes in this list, and to none by -1.
        prefixes: list[FormPrefix] = []

        def register(prefix: FormPrefix | None) -> int:
            if prefix is None:
                return -1
            prefixes.append(prefix)
            return len(prefixes) - 1

        def extend(index: int, token_id: int) -> int:
            prefix, token = prefixes[index], distinct[token_id]
            if token not in prefix.children:
                self._count_cached_word()
                cursors = advance_all(prefix.cursors, token) if token.strip() else []
                prefix.children[token] = self._new_prefix(prefix.text + token, cursors, prefix)
            return register(prefix.children[token])

        start_bits = np.array([self._start_bit(token[:2]) for token in distinct])
        longest = np.full(len(token_ids), -1)
        starts = np.arange(len(token_ids))
        current = map_distinct(
            lambda token_id: register(self._trie_root(distinct[token_id].lstrip())), token_ids
        )
        horizon, length = len(token_ids) - 1, 1
        while (is_alive := current >= 0).any():
            starts, current = starts[is_alive], current[is_alive]
            if length > 1:
                longest[starts] = current
            if starts[-1] + length == len(token_ids) - 1:
                horizon = int(starts[-1])
            following = token_ids[starts + length]
            followers = map_distinct(lambda index: self._follower_bits(prefixes[index]), current)
            may_extend = (followers & start_bits[following]) != 0
            starts = starts[may_extend]
            current = map_pairs(extend, current[may_extend], following[may_extend])
            length += 1

        # The longest prefix at a token need not be a whole form, so each is replaced by the longest
        # compound word with which it begins.
        starts = np.flatnonzero(longest >= 0)
        compounds = map_distinct(
            lambda index: register(prefixes[index].longest_compound), longest[starts]
        )
        return CompoundWords(starts[compounds >= 0], compounds[compounds >= 0], prefixes, horizon)


class AmendedLexicon(DelaLexicon):
    """The lexicon of one text: another lexicon, as dictionary graphs have changed it."""

    def __init__(
        self,
        listed: DelaLexicon,
        added: TextDictionary,
        hidden_spellings: frozenset[str],
        morphological: MorphologicalLexicon,
    ) -> None:
        """Add entries whatever the priorities, and drop the listed entries of some spellings."""
        super().__init__((*listed.dictionaries, added), listed.alphabet, morphological)
        self._listed = listed
        self._added = added
        self._hidden_spellings = hidden_spellings

    def _cursors_after(self, token: str) -> Cursors:
        # The listed dictionaries are the slow ones, and their lexicon's cache outlives this text.
        prefix = self._listed._trie_root(token)
        added = advance_all([(self._added, self._added.start)], token)
        return prefix.cursors + added if prefix else added

    def _entries_at(self, text: str, cursors: Cursors) -> list[DelaEntry]:
        listed = [pair for pair in cursors if pair[0] is not self._added]
        if len(listed) == len(cursors):  # A hidden spelling always has an added entry.
            return super()._entries_at(text, cursors)
        entries = [] if text in self._hidden_spellings else super()._entries_at(text, listed)
        return list(dict.fromkeys(entries + self._added.entries(text)))


def tagged_token_entries(token: str) -> list[DelaEntry]:
    """Return the entries inside a token such as `{cats,cat.N:p}`, or none for any other token."""
    try:
        return parse_entries(token[1:-1]) if len(token) > 3 and token[0] == "{" else []
    except NotationError:
        return []


def _non_word_category(token: str) -> TokenCategory:
    if len(token) > 1:
        return TokenCategory.TOKEN  # A tag such as `{S}` belongs to no narrower category.
    if is_digits(token):
        return TokenCategory.NUMBER
    is_punctuation = unicodedata.category(token)[0] == "P"
    return TokenCategory.PUNCTUATION if is_punctuation else TokenCategory.SYMBOL


load_lexicon = lru_cache(maxsize=8)(DelaLexicon)
"""Returns a cached lexicon, so that an edit to a graph does not look a corpus's words up again."""
