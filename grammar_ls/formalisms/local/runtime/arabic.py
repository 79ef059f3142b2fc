"""Matches a fully vowelled Arabic dictionary against a text that omits or varies some signs.

A language folder's `arabic_typo_rules.txt` says which variations are allowed, and Unitex's manual
describes them. They apply only in morphological mode, where a grammar matches inside words.

A look-up has two steps. The dictionary is first searched by the text's skeleton, its letters
without their diacritics, which gives a few candidate entries. Each candidate's form is then
compared with the text under the rules.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.runtime.dictionaries import Dictionary
from grammar_ls.text.normalization import to_nfc

_ALEF = "\N{ARABIC LETTER ALEF}"
_ALEF_WASLA = "\N{ARABIC LETTER ALEF WASLA}"
_ALEF_HAMZA_ABOVE = "\N{ARABIC LETTER ALEF WITH HAMZA ABOVE}"
_ALEF_HAMZA_BELOW = "\N{ARABIC LETTER ALEF WITH HAMZA BELOW}"
_ALEF_MAQSURA = "\N{ARABIC LETTER ALEF MAKSURA}"
_LAM = "\N{ARABIC LETTER LAM}"
_TATWEEL = "\N{ARABIC TATWEEL}"
_SHADDA = "\N{ARABIC SHADDA}"
_SUKUN = "\N{ARABIC SUKUN}"
_FATHA = "\N{ARABIC FATHA}"
_KASRA = "\N{ARABIC KASRA}"
_FATHATAN = "\N{ARABIC FATHATAN}"

# The diacritics, each with the name that the rules give it.
_SHORT_VOWELS = {_FATHA: "fatha", "\N{ARABIC DAMMA}": "damma", _KASRA: "kasra"}
_NUNATIONS = {
    _FATHATAN: "fathatan",
    "\N{ARABIC DAMMATAN}": "dammatan",
    "\N{ARABIC KASRATAN}": "kasratan",
}
_VOWELS = {**_SHORT_VOWELS, **_NUNATIONS, "\N{ARABIC LETTER SUPERSCRIPT ALEF}": "superscript alef"}
_OMISSIBLE_SIGNS = {**_VOWELS, _SUKUN: "sukun"}
_NOT_IN_SKELETON = "".join([*_OMISSIBLE_SIGNS, _SHADDA, _TATWEEL])

_INITIAL_SUBSTITUTIONS = {
    "Al with wasla": (_ALEF, _ALEF_WASLA),
    "alef hamza above O to A": (_ALEF_HAMZA_ABOVE, _ALEF),
    "alef hamza below I to A": (_ALEF_HAMZA_BELOW, _ALEF),
    "alef hamza below I to L": (_ALEF_HAMZA_BELOW, _ALEF_WASLA),
}
"""For each rule, the first letter of a form and the letter that a text may have for it."""

_FINAL_TRANSPOSITIONS = {
    _FATHATAN + _ALEF: "fathatan alef equiv alef fathatan",
    _FATHATAN + _ALEF_MAQSURA: "fathatan alef maqsura equiv alef maqsura fathatan",
}
"""The endings whose two signs a text may swap, each with the rule that allows it."""

_SOLAR_LETTERS = "تثجدذرزسشصضطظلن"
"""The letters that the article assimilates to. Unitex counts jeem among them."""
_LUNAR_LETTERS = "ءآأؤإئبحخعغفقكمهويٱ"

_ARTICLE = re.compile(
    rf"(?<![\w{_NOT_IN_SKELETON}])"
    rf"(?:[وف]{_FATHA}?)?"  # A conjunction.
    rf"(?:(?:ب{_KASRA}?|ك{_FATHA}?)?[{_ALEF}{_ALEF_WASLA}]|{_LAM}{_KASRA}?){_LAM}\Z"
)
"""Matches the definite article, with any preposition, that ends a string and begins a word."""
_MAX_ARTICLE_LENGTH = 8
_MAX_FORM_LENGTH = 128

_VOWEL_BEFORE_SHADDA = re.compile(rf"([{''.join(_VOWELS)}]){_SHADDA}")
_UNIT = re.compile(
    rf"(?:{'|'.join(_FINAL_TRANSPOSITIONS)})\Z|{_SHADDA}[{''.join(_VOWELS)}]|.", re.DOTALL
)
"""Matches the signs of a form that one rule deals with together."""


def _put_shadda_first(text: str) -> str:
    """Return a text with each shadda before its vowel, as the rules have it. NFC swaps the two."""
    return _VOWEL_BEFORE_SHADDA.sub(rf"{_SHADDA}\1", text)


class ArabicRules:
    """The typographic rules that are switched on, by their names in `arabic_typo_rules.txt`."""

    def __init__(self, names: frozenset[str]) -> None:
        self._names = names
        self._substitutions = [
            pair for name, pair in _INITIAL_SUBSTITUTIONS.items() if name in names
        ]
        self._pattern = lru_cache(maxsize=1 << 16)(self._compile_pattern)

    def entries_by_prefix(
        self, dictionary: Dictionary, text: str, start: int
    ) -> Iterator[tuple[int, list[DelaEntry]]]:
        """Yield the entries that can be read from `start`, with the offset at which each ends.

        The last item has no entries, and gives the offset up to which the text was examined.
        """
        context_start = max(start - _MAX_ARTICLE_LENGTH, 0)
        context = _put_shadda_first(text[context_start : start + _MAX_FORM_LENGTH])
        before, rest = context[: start - context_start], context[start - context_start :]
        follows_article = bool(_ARTICLE.search(before))
        candidates, examined_length = self._find_candidates(dictionary, rest)
        for entry in candidates:
            match = self._pattern(entry.form, follows_article).match(rest)
            if match and match.end():
                yield start + match.end(), [entry]
        yield start + examined_length, []

    def _find_candidates(self, dictionary: Dictionary, text: str) -> tuple[list[DelaEntry], int]:
        """Return the entries whose skeletons begin the text, and how much of it was examined."""
        cursors = _past_diacritics(dictionary, [dictionary.start])
        candidates = [entry for cursor in cursors for entry in dictionary.entries(cursor)]
        is_initial = True
        for length, character in enumerate(text, 1):
            if character in _NOT_IN_SKELETON:
                continue
            letters = [character]
            if is_initial:
                letters += (
                    letter for letter, written in self._substitutions if written == character
                )
            advanced = (
                dictionary.advance(cursor, letter) for cursor in cursors for letter in letters
            )
            cursors = _past_diacritics(dictionary, list(filter(None, advanced)))
            if not cursors:
                return list(dict.fromkeys(candidates)), length
            candidates += (entry for cursor in cursors for entry in dictionary.entries(cursor))
            is_initial = False
        return list(dict.fromkeys(candidates)), len(text)

    def _compile_pattern(self, form: str, follows_article: bool) -> re.Pattern[str]:
        """Return a regular expression for all the ways in which a text may write a form."""
        units = _UNIT.findall(_put_shadda_first(to_nfc(form)))
        parts = [
            self._unit_pattern(unit, is_final=number == len(units))
            for number, unit in enumerate(units, 1)
        ]
        substitutes = [written for letter, written in self._substitutions if letter == units[0]]
        parts[0] = f"(?:{'|'.join([parts[0], *substitutes])})"
        if follows_article and units[0] in _SOLAR_LETTERS and "solar assimilation" in self._names:
            parts[0] += f"{_SHADDA}?"
        if follows_article and units[0] in _LUNAR_LETTERS and "lunar assimilation" in self._names:
            parts[0] = f"{_SUKUN}?{parts[0]}"
        # A tatweel only lengthens the line between two letters.
        return re.compile("".join(f"{_TATWEEL}*{part}" for part in parts))

    def _unit_pattern(self, unit: str, *, is_final: bool) -> str:
        """Return a regular expression for one unit of a form. It reads every sign that is there."""
        if self._allows(_FINAL_TRANSPOSITIONS.get(unit)):
            return f"(?:{unit}|{unit[::-1]})"
        if unit == _SHADDA:
            may_omit = is_final and any(name.startswith("shadda") for name in self._names)
            return unit + "?+" * may_omit
        if unit in _OMISSIBLE_SIGNS:
            name = f"{_OMISSIBLE_SIGNS[unit]} omission"
            may_omit = self._allows(name) or (is_final and self._allows(f"{name} at end"))
            return unit + "?+" * may_omit
        if unit[0] != _SHADDA:
            return re.escape(unit)

        vowel = unit[1]
        name = f"shadda {_VOWELS[vowel]} omission"
        if is_final and (self._allows(f"{name} at end") or self._allows(name)):
            return f"{_SHADDA}?+{vowel}?+"
        # In Unitex, the rule for a short vowel at the end holds inside a word too.
        if self._allows(name) or (vowel in _SHORT_VOWELS and self._allows(f"{name} at end")):
            return f"(?:{_SHADDA}{vowel}?+)?+"
        return unit

    def _allows(self, rule: str | None) -> bool:
        return rule in self._names


def _past_diacritics(dictionary: Dictionary, cursors: list[Any]) -> list[Any]:
    """Return some cursors, and all those that they lead to by reading only diacritics."""
    cursors = list(cursors)
    for cursor in cursors:
        signs = dict.fromkeys(dictionary.next_letters(cursor))
        cursors += (dictionary.advance(cursor, sign) for sign in signs if sign in _NOT_IN_SKELETON)
    return cursors
