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
from grammar_ls.formalisms.local.runtime.dictionaries import Dictionary, advance_all

_load_arabic_lookup = lru_cache(maxsize=2)(ArabicLookup)


class MorphologicalLexicon(NamedTuple):
    """The dictionaries of morphological mode, with any rules for Arabic spelling."""

    dictionaries: tuple[Dictionary, ...] = ()
    arabic_rules: frozenset[str] | None = None
    """The names of the typographic rules that are switched on, if the language has any."""

    def entries_by_prefix(self, text: str, start: int) -> Iterator[tuple[int, list[DelaEntry]]]:
        """Yield offsets after `start`, each with the entries of the text between the two.

        The offsets include the furthest one up to which the text was examined.
        """
        if self.arabic_rules is not None:
            lookup = _load_arabic_lookup(self.dictionaries, self.arabic_rules)
            yield from lookup.entries_by_prefix(text, start)
            return

        # A dictionary may have a letter's combining marks in another order, so all the marks so far
        # are read again, with their letter, from the cursors before that letter.
        cursors = before_letter = [
            (dictionary, dictionary.start) for dictionary in self.dictionaries
        ]
        letter_start = start
        for index in range(start, len(text)):
            if not unicodedata.combining(text[index]):
                before_letter, letter_start = cursors, index
            cursors = advance_all(before_letter, text[letter_start : index + 1])
            entries = [
                entry for dictionary, cursor in cursors for entry in dictionary.entries(cursor)
            ]
            yield index + 1, entries
            # Outside ASCII, a letter that fails alone may still match together with a mark.
            if not cursors and (text[index].isascii() or not before_letter):
                return
