"""Looks the tokens of a text up in Unitex dictionaries, and finds the text's compound words.

A form is an inflected word as a dictionary lists it, and a compound word is a form of several
tokens. A tagged token, such as `{cats,cat.N:p}`, carries its own dictionary entry.

The tokens of a sentence are looked up one by one, and cached. Those of a long text are looked up
together, by `bulk_lookup.py`. Either way, the cursors that result are interpreted here.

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
from grammar_ls.formalisms.local.runtime.arrays import IntArray, run_ends
from grammar_ls.formalisms.local.runtime.bulk_lookup import find_hits
from grammar_ls.formalisms.local.runtime.dictionaries import (
    Cursors,
    Dictionary,
    advance_all,
)
from grammar_ls.formalisms.local.runtime.morphological_lexicon import MorphologicalLexicon
from grammar_ls.formalisms.local.runtime.token_classes import (
    NO_CLASS,
    ClassifiedTokens,
    TokenPartition,
)
from grammar_ls.formalisms.local.runtime.tokenizer import TokenizedText

MAX_CACHED_WORDS = 200_000

MIN_BULK_COUNT = 300
"""From this many tokens on, looking them up together is quicker than one by one."""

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


class CompoundWord(NamedTuple):
    """A compound word as a text spells it."""

    text: str
    token_count: int
    entries: list[DelaEntry]
    shorter: "CompoundWord | None"
    """The longest other compound word with which this one begins."""


class CompoundWords(NamedTuple):
    """The compound words of one text."""

    starts: IntArray
    """The indexes of the tokens at which a compound word begins."""
    longest: IntArray
    """For each of `starts`, the index in `words` of the longest compound that begins there."""
    words: list[CompoundWord]
    """All the compound words, including those that occur only as the start of a longer one."""
    horizon: int
    """The first token at which a longer compound could begin if the text went on."""


class _Lookup(NamedTuple):
    """The result of looking up one or more tokens."""

    cursors: Cursors
    entries: list[DelaEntry]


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
        self._class_infos: dict[int, TokenInfo] = {}
        self._lookups: dict[str, _Lookup] = {}
        self._profiles: dict[tuple[TokenShape, bool, frozenset[DelaCodes]], int] = {}
        self._hidden_spellings = frozenset[str]()
        self._partition = TokenPartition(self.dictionaries, alphabet)
        self._classified: WeakKeyDictionary[TokenizedText, ClassifiedTokens] = WeakKeyDictionary()
        self._compounds: WeakKeyDictionary[TokenizedText, CompoundWords] = WeakKeyDictionary()

    def has_code(self, code: str) -> bool:
        """Return whether some entry has a grammatical or semantic code."""
        return any(dictionary.has_code(code) for dictionary in self._all_dictionaries)

    def token_info(self, token: str) -> TokenInfo:
        """Return the shape and the dictionary entries of a token."""
        if token not in self._token_infos:
            entries = self._look_up(token).entries
            self._token_infos[token] = self._analyze_token(token, entries)
        return self._token_infos[token]

    def classify(self, tokens: TokenizedText) -> ClassifiedTokens:
        """Look all the distinct tokens of a long text up, and group them into classes.

        The tokens of one class have the same profile. The result is cached while the text lives.
        """
        if tokens not in self._classified:
            self._classified[tokens] = self._partition.classify(tokens, self._hidden_spellings)
        return self._classified[tokens]

    def class_info(self, classified: ClassifiedTokens, token_id: int) -> TokenInfo:
        """Return the `TokenInfo` of some token that is in the same class as the given one."""
        token_class = classified.classes[token_id]
        if token_class not in self._class_infos:
            self._class_infos[token_class] = self.classified_token_info(classified, token_id)
        return self._class_infos[token_class]

    def classified_token_info(self, classified: ClassifiedTokens, token_id: int) -> TokenInfo:
        """Return what `token_info` does for one of a text's distinct tokens."""
        token = classified.words[token_id]
        if classified.classes[token_id] == NO_CLASS:
            return self.token_info(token)
        return self._analyze_token(token, self._entries_at(token, classified.cursors(token_id)))

    def entries(self, text: str) -> Sequence[DelaEntry]:
        """Return the entries of a simple word, a compound word or a tagged token."""
        return self.token_info(text).entries

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        """Yield the entries of all dictionaries whose forms begin with a prefix."""
        for dictionary in self._all_dictionaries:
            yield from dictionary.entries_with_prefix(prefix)

    def listed_entries(self, text: str) -> Sequence[DelaEntry]:
        """Return the dictionaries' entries for a text, ignoring any inside a tagged token."""
        return self._look_up(text).entries

    def priority_of(self, text: str) -> Priority | None:
        """Return the highest priority of the dictionaries that have a text, if any has it."""
        cursors = self._look_up(text).cursors
        having = (dictionary for dictionary, cursor in cursors if dictionary.entries(cursor))
        return next((dictionary.priority for dictionary in having), None)

    def compounds(self, tokens: TokenizedText) -> CompoundWords:
        """Return the compound words of a text. They are cached for as long as the text lives."""
        if tokens not in self._compounds:
            is_long = len(tokens) >= MIN_BULK_COUNT
            find = self._find_compounds_in_bulk if is_long else self._find_compounds_one_by_one
            self._compounds[tokens] = find(tokens)
        return self._compounds[tokens]

    def _look_up(self, token: str, prefix: str = "") -> _Lookup:
        """Look a token up, on its own or after the tokens of `prefix`."""
        text = prefix + token
        if (lookup := self._lookups.get(text)) is None:
            if len(self._lookups) > MAX_CACHED_WORDS:
                self._token_infos.clear()
                self._lookups.clear()
            if prefix:
                cursors = advance_all(self._look_up(prefix).cursors, token)
            else:
                cursors = self._cursors_after(token) if token else []
            lookup = self._lookups[text] = _Lookup(cursors, self._entries_at(text, cursors))
        return lookup

    def _cursors_after(self, token: str) -> Cursors:
        return advance_all(self._start_cursors, token)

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

    def _analyze_token(self, token: str, listed_entries: list[DelaEntry]) -> TokenInfo:
        tag_entries = tagged_token_entries(token)
        is_tagged = bool(tag_entries)
        entries = tag_entries or listed_entries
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

    def _find_compounds_one_by_one(self, tokens: TokenizedText) -> CompoundWords:
        """Extend each token of a text for as long as some form begins in that way."""
        *texts, _ = map(tokens.distinct_tokens.__getitem__, tokens.token_ids.tolist())
        words: list[CompoundWord] = []
        longest_by_start: dict[int, int] = {}
        horizon = len(texts)
        for start, text in enumerate(map(str.lstrip, texts)):
            end, longest, lookup = start + 1, None, self._look_up(text)
            while lookup.cursors and end < len(texts):
                lookup = self._look_up(texts[end], text)
                text += texts[end]
                end += 1
                if lookup.entries:
                    longest = CompoundWord(text, end - start, lookup.entries, longest)
                    longest_by_start[start] = len(words)
                    words.append(longest)
            if lookup.cursors:
                horizon = min(horizon, start)
        starts = np.array(list(longest_by_start), np.int64)
        return CompoundWords(
            starts, np.array(list(longest_by_start.values()), np.int64), words, horizon
        )

    def _find_compounds_in_bulk(self, tokens: TokenizedText) -> CompoundWords:
        """Merge the compound words that each of the dictionaries has in a text."""
        all_hits = [find_hits(dictionary, tokens) for dictionary in self.dictionaries]
        cursors: dict[tuple[int, str], Cursors] = {}
        for dictionary, hits in zip(self.dictionaries, all_hits, strict=True):
            for text, token_count, cursor in hits.compounds:
                cursors.setdefault((token_count, text), []).append((dictionary, cursor))
        words = [
            CompoundWord(text, token_count, entries, shorter=None)
            for token_count, text in sorted(cursors)
            if (entries := self._entries_at(text, cursors[token_count, text]))
        ]

        # An occurrence is packed into one number, so that they sort by start and then by length.
        index_by_text = {word.text: index for index, word in enumerate(words)}
        occurrences = [np.empty(0, np.int64)]
        for hits in all_hits:
            word_indexes = [index_by_text.get(spelling.text, -1) for spelling in hits.compounds]
            indexes = np.array(word_indexes, np.int64)[hits.compound_ids]
            occurrences.append((hits.compound_starts * len(words) + indexes)[indexes >= 0])
        packed = np.sort(np.concatenate(occurrences))
        starts, indexes = np.divmod(packed[run_ends(packed)], max(len(words), 1))

        is_longest = run_ends(starts)
        extended = np.flatnonzero(~is_longest)
        pairs = zip(indexes[extended + 1].tolist(), indexes[extended].tolist(), strict=True)
        for longer, shorter in sorted(set(pairs)):
            words[longer] = words[longer]._replace(shorter=words[shorter])
        horizon = min((hits.horizon for hits in all_hits), default=len(tokens) - 1)
        return CompoundWords(starts[is_longest], indexes[is_longest], words, horizon)


class AmendedLexicon(DelaLexicon):
    """The lexicon of one text: another lexicon, as dictionary graphs have changed it."""

    def __init__(
        self,
        listed: DelaLexicon,
        added: Dictionary,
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
        added = advance_all([(self._added, self._added.start)], token)
        return self._listed._look_up(token).cursors + added

    def _entries_at(self, text: str, cursors: Cursors) -> list[DelaEntry]:
        listed = [pair for pair in cursors if pair[0] is not self._added]
        if len(listed) == len(cursors):  # A hidden spelling always has an added entry.
            return super()._entries_at(text, cursors)
        entries = [] if text in self._hidden_spellings else super()._entries_at(text, listed)
        added = self._added.entries(dict(cursors)[self._added])
        return list(dict.fromkeys(entries + added))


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
