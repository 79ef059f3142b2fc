"""Dictionaries, indexed for looking up the words of a text."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate, compress, count
from weakref import WeakKeyDictionary

from grammar_ls.formalisms.local.matching.tokens import Tokens
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.unitex.dela import Entry
from grammar_ls.formalisms.local.unitex.dictionary_document import DictionaryDocument

Compounds = dict[int, list[tuple[int, list[Entry]]]]
"""For a token, the compound words that begin there: their lengths, rising, and their entries."""


class Lexicon:
    def __init__(self, entries: Iterable[Entry], alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self._entries: dict[str, list[Entry]] = {}
        for entry in entries:
            self._entries.setdefault(alphabet.fold(entry.form), []).append(entry)

        self._beginnings: set[str] = set()
        """The keys of the first tokens of compound words, of their first two tokens, and so on."""
        for key, found in self._entries.items():
            if not alphabet.is_word(key):
                tokens = alphabet.split(found[0].form.rstrip())
                self._beginnings.update(accumulate(map(alphabet.fold, tokens[:-1])))

        distinct = {entry.codes for found in self._entries.values() for entry in found}
        self.codes = {code for codes in distinct for code in codes.grammatical}
        self._compounds: WeakKeyDictionary[Tokens, Compounds] = WeakKeyDictionary()

    def entries(self, text: str) -> list[Entry]:
        found = self._entries.get(self.alphabet.fold(text), ())
        return [entry for entry in found if self.alphabet.covers(entry.form, text)]

    def compounds(self, tokens: Tokens) -> Compounds:
        if tokens not in self._compounds:
            self._compounds[tokens] = self._find_compounds(tokens) if self._beginnings else {}
        return self._compounds[tokens]

    def _find_compounds(self, tokens: Tokens) -> Compounds:
        spaced = tokens.spaced
        keys = {token: self.alphabet.fold(token.lstrip()) for token in set(spaced)}
        continuations = {token: " " * token[0].isspace() + key for token, key in keys.items()}
        can_begin = {token for token, key in keys.items() if key in self._beginnings}

        found: Compounds = {}
        for start in compress(count(), map(can_begin.__contains__, spaced)):
            key = keys[spaced[start]]
            for last in range(start + 1, len(spaced)):
                key += continuations[spaced[last]]
                text = key in self._entries and tokens.between(2 * start + 1, 2 * last + 2)
                if text and (entries := self.entries(text)):
                    found.setdefault(start, []).append((last + 1 - start, entries))
                if key not in self._beginnings:
                    break
        return found


@lru_cache(maxsize=4)
def lexicon_of(dictionaries: tuple[DictionaryDocument, ...], alphabet: Alphabet) -> Lexicon:
    """Kept, so that an edit to a graph does not index its dictionaries again."""
    return Lexicon((entry for each in dictionaries for entry in each.entries), alphabet)
