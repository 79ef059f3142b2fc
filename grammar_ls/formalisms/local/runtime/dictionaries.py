"""A common interface for text and compressed dictionaries: a trie that is walked with a cursor.

The dictionaries are Unitex's, which map inflected forms to their lemmas and grammatical codes.
"""

import sys
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, Protocol

from grammar_ls.formalisms.local.formats.dela.document import DictionaryDocument
from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import Priority, read_priority
from grammar_ls.text.normalization import to_nfc


class Dictionary(Protocol):
    """A dictionary in which a form is looked up incrementally.

    A cursor is an opaque value that stands for the text read so far. The cursor that `advance`
    returns is falsy if no form begins with that text.
    """

    priority: Priority
    start: Any
    """The cursor before any text has been read."""

    @property
    def codes(self) -> set[str]:
        """All the grammatical and semantic codes that its entries have."""

    def advance(self, cursor: Any, text: str) -> Any:
        """Return the cursor after reading some more text."""

    def next_letters(self, cursor: Any) -> Iterable[str]:
        """Return the characters that can follow a cursor. They may be in either case."""

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        """Yield the entries whose forms begin with a prefix."""

    def entries(self, cursor: Any) -> list[DelaEntry]:
        """Return the entries whose forms match exactly the text that a cursor has read."""


class TextDictionary:
    """Entries in memory, as a sorted list of case-folded forms that is binary-searched.

    Its cursor is simply the text read so far.
    """

    start = ""

    def __init__(
        self, entries: Iterable[DelaEntry], alphabet: Alphabet, priority: Priority = Priority.NORMAL
    ) -> None:
        self.priority = priority
        self._alphabet = alphabet
        self._entries_by_key: dict[str, list[DelaEntry]] = {}
        distinct_codes: set[DelaCodes] = set()
        for entry in entries:
            self._entries_by_key.setdefault(alphabet.fold(to_nfc(entry.form)), []).append(entry)
            distinct_codes.add(entry.codes)
        self.codes = {code for codes in distinct_codes for code in codes.grammatical}
        self._keys = sorted(self._entries_by_key)

    def advance(self, cursor: str, text: str) -> str:
        key = self._alphabet.fold(cursor + text)
        index = bisect_left(self._keys, key)
        is_prefix = index < len(self._keys) and self._keys[index].startswith(key)
        return cursor + text if is_prefix else ""

    def next_letters(self, cursor: str) -> Iterator[str]:
        keys, key = self._keys, self._alphabet.fold(cursor)
        index = bisect_right(keys, key)
        while index < len(keys) and keys[index].startswith(key):
            letter = keys[index][len(key)]
            yield letter
            # Skip all the other keys that continue with this letter.
            index = bisect_right(keys, key + letter + chr(sys.maxunicode), index)

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        folded_prefix = self._alphabet.fold(prefix)
        for key, entries in self._entries_by_key.items():
            if key.startswith(folded_prefix):
                yield from entries

    def entries(self, cursor: str) -> list[DelaEntry]:
        entries = self._entries_by_key.get(self._alphabet.fold(cursor), ())
        matches_spelling = self._alphabet.matches_spelling
        return [entry for entry in entries if matches_spelling(to_nfc(entry.form), cursor)]


@lru_cache(maxsize=32)
def load_text_dictionary(document: DictionaryDocument, alphabet: Alphabet) -> TextDictionary:
    """Return the dictionary of a `.dic`, which is cached while its document stays the same."""
    return TextDictionary(document.entries, alphabet, read_priority(document.path))


Cursors = list[tuple[Dictionary, Any]]
"""The dictionaries in which some form begins with the text read so far, each with its cursor."""


def advance_all(cursors: Cursors, text: str) -> Cursors:
    """Return the cursors after reading some more text, without those that fail."""
    return [
        (dictionary, advanced)
        for dictionary, cursor in cursors
        if (advanced := dictionary.advance(cursor, text))
    ]
