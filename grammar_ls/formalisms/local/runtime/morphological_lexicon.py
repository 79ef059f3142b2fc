"""Looks words up for morphological mode, in which a local grammar matches inside words.

A look-up there does not know where the word ends, so it finds every dictionary form with which the
text continues. The priorities of dictionaries do not apply.
"""

import unicodedata
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.runtime.arabic import ArabicLookup
from grammar_ls.formalisms.local.runtime.dictionaries import Cursors, Dictionary, advance_all

MAX_CACHED_PREFIXES = 40_000


class DictionaryPrefix(NamedTuple):
    """What some dictionaries have for a text with which their forms may begin."""

    entries: list[DelaEntry]
    """The entries whose form is the whole text."""
    may_continue: bool
    """Whether a longer text that begins with this one may have entries."""
    cursors: Cursors


_NO_PREFIX = DictionaryPrefix([], may_continue=False, cursors=[])


class _PrefixLookup:
    """Some dictionaries, with a cache of the texts that have been looked up in them."""

    def __init__(self, dictionaries: tuple[Dictionary, ...]) -> None:
        cursors = [(dictionary, dictionary.start) for dictionary in dictionaries]
        self._empty_prefix = DictionaryPrefix([], bool(cursors), cursors)
        self._prefixes = {"": self._empty_prefix}

    def prefix(self, text: str) -> DictionaryPrefix:
        """Look a text up. This is quickest if its own prefixes have been looked up already."""
        if (prefix := self._prefixes.get(text)) is not None:
            return prefix
        # A dictionary may have a letter's combining marks in another order, so all the marks so far
        # are read again, with their letter, from the cursors before that letter.
        letter_start = len(text) - 1
        while letter_start and unicodedata.combining(text[letter_start]):
            letter_start -= 1
        before_letter = self.prefix(text[:letter_start]).cursors
        cursors = advance_all(before_letter, text[letter_start:])
        # Outside ASCII, a letter that fails alone may still match together with a mark.
        may_continue = bool(before_letter) and not text[-1].isascii()
        if not cursors and not may_continue:
            return _NO_PREFIX
        entries = []
        for dictionary, cursor in cursors:
            entries += dictionary.entries(cursor)
            may_continue = may_continue or bool(dictionary.next_letters(cursor))
        if len(self._prefixes) > MAX_CACHED_PREFIXES:
            self._prefixes = {"": self._empty_prefix}
        prefix = self._prefixes[text] = DictionaryPrefix(entries, may_continue, cursors)
        return prefix


_load_prefix_lookup = lru_cache(maxsize=2)(_PrefixLookup)
_load_arabic_lookup = lru_cache(maxsize=2)(ArabicLookup)


class MorphologicalLexicon(NamedTuple):
    """The dictionaries of morphological mode, with any rules for Arabic spelling."""

    dictionaries: tuple[Dictionary, ...] = ()
    arabic_rules: frozenset[str] | None = None
    """The names of the typographic rules that are switched on, if the language has any."""

    def prefix(self, text: str) -> DictionaryPrefix:
        """Return what the dictionaries have for a text, without the rules for Arabic."""
        return _load_prefix_lookup(self.dictionaries).prefix(text)

    def entries_by_prefix(self, text: str, start: int) -> Iterator[tuple[int, list[DelaEntry]]]:
        """Yield offsets after `start`, each with the entries of the text between the two.

        The offsets include the furthest one up to which the text was examined.
        """
        if self.arabic_rules is not None:
            lookup = _load_arabic_lookup(self.dictionaries, self.arabic_rules)
            yield from lookup.entries_by_prefix(text, start)
            return

        look_up = _load_prefix_lookup(self.dictionaries).prefix
        for end in range(start + 1, len(text) + 1):
            entries, may_continue, _ = look_up(text[start:end])
            if entries or not may_continue or end == len(text):
                yield end, entries
            if not may_continue:
                return
