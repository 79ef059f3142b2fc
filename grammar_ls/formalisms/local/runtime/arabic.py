"""Matches a fully vowelled Arabic dictionary against a text that omits or varies some signs.

A language folder's `arabic_typo_rules.txt` says which variations are allowed, and Unitex's manual
describes them. They apply only in morphological mode, where a grammar matches inside words.

A look-up has two steps. The dictionary is first searched by the text's skeleton, its letters
without their diacritics, which gives a few candidate entries. Each candidate's form is then
compared with the text unit by unit. A unit is a sign, or two signs that one rule treats together.
"""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.runtime.dictionaries import Cursors, Dictionary, advance_all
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
_CACHE_SIZE = 50_000

_VOWEL_BEFORE_SHADDA = re.compile(rf"([{''.join(_VOWELS)}]){_SHADDA}")
_UNIT = re.compile(
    rf"(?:{'|'.join(_FINAL_TRANSPOSITIONS)})\Z|{_SHADDA}[{''.join(_VOWELS)}]|.", re.DOTALL
)


def _put_shadda_first(text: str) -> str:
    """Return a text with each shadda before its vowel, as the rules have it. NFC swaps the two."""
    return _VOWEL_BEFORE_SHADDA.sub(rf"{_SHADDA}\1", text)


class _SkeletonPrefix(NamedTuple):
    """What the dictionaries have for some letters, with any diacritics between and after them."""

    cursors: Cursors
    entries_by_form: dict[str, list[DelaEntry]]


class ArabicLookup:
    """Some dictionaries, with the rules that are switched on in `arabic_typo_rules.txt`."""

    def __init__(self, dictionaries: Sequence[Dictionary], rules: frozenset[str]) -> None:
        self._start_cursors = [(dictionary, dictionary.start) for dictionary in dictionaries]
        self._rules = rules
        self._substitutions = [
            pair for rule, pair in _INITIAL_SUBSTITUTIONS.items() if rule in rules
        ]
        self._skeleton_prefix = lru_cache(_CACHE_SIZE)(self._find_skeleton_prefix)
        self._form_spellings = lru_cache(_CACHE_SIZE)(self._find_form_spellings)
        # Each lexical mask of a grammar repeats the look-up at the same place.
        self._prefixes = lru_cache(_MAX_FORM_LENGTH)(self._find_prefixes)

    def entries_by_prefix(self, text: str, start: int) -> Iterator[tuple[int, list[DelaEntry]]]:
        """Yield the entries that can be read from `start`, with the offset at which they end.

        The last item has no entries, and gives the offset up to which the text was examined.
        """
        context_start = max(start - _MAX_ARTICLE_LENGTH, 0)
        context = _put_shadda_first(text[context_start : start + _MAX_FORM_LENGTH])
        before, rest = context[: start - context_start], context[start - context_start :]
        prefixes = self._prefixes(rest, follows_article=bool(_ARTICLE.search(before)))
        return ((start + length, entries) for length, entries in prefixes)

    def _find_prefixes(
        self, text: str, *, follows_article: bool
    ) -> list[tuple[int, list[DelaEntry]]]:
        """Return what `entries_by_prefix` does for the start of a text."""
        candidates = dict(self._skeleton_prefix("").entries_by_form)
        skeleton, examined_length = "", 0
        for character in text:
            examined_length += 1
            if character not in _NOT_IN_SKELETON:
                skeleton += character
                cursors, entries_by_form = self._skeleton_prefix(skeleton)
                if not cursors:
                    break
                candidates |= entries_by_form
        prefixes = [
            (length, entries)
            for form, entries in candidates.items()
            if (length := _read_units(self._form_spellings(form, follows_article), text))
        ]
        return [*prefixes, (examined_length, [])]

    def _find_skeleton_prefix(self, skeleton: str) -> _SkeletonPrefix:
        if skeleton:
            # The first letter of a text may stand for another in the dictionary.
            substituted = [letter for letter, written in self._substitutions if written == skeleton]
            cursors = []
            for letter in [skeleton[-1], *substituted]:
                cursors += advance_all(self._skeleton_prefix(skeleton[:-1]).cursors, letter)
        else:
            cursors = list(self._start_cursors)

        entries_by_form: dict[str, list[DelaEntry]] = {}
        for dictionary, cursor in cursors:  # The list grows as diacritics are read.
            for entry in dictionary.entries(cursor):
                entries_by_form.setdefault(entry.form, []).append(entry)
            for sign in dict.fromkeys(dictionary.next_letters(cursor)):
                if sign in _NOT_IN_SKELETON:
                    cursors.append((dictionary, dictionary.advance(cursor, sign)))
        return _SkeletonPrefix(cursors, entries_by_form)

    def _find_form_spellings(self, form: str, follows_article: bool) -> list[list[str]]:
        """Return the ways in which a text may write each unit of a form, the longest first."""
        units = _UNIT.findall(_put_shadda_first(to_nfc(form)))
        spellings = [
            self._unit_spellings(unit, is_final=number == len(units))
            for number, unit in enumerate(units, 1)
        ]
        initial = units[0]
        spellings[0] += (written for letter, written in self._substitutions if letter == initial)
        if follows_article and initial in _SOLAR_LETTERS and "solar assimilation" in self._rules:
            spellings[0].insert(0, initial + _SHADDA)
        if follows_article and initial in _LUNAR_LETTERS and "lunar assimilation" in self._rules:
            spellings[0] += [_SUKUN + written for written in spellings[0]]
        return spellings

    def _unit_spellings(self, unit: str, *, is_final: bool) -> list[str]:
        rules = self._rules
        if _FINAL_TRANSPOSITIONS.get(unit) in rules:
            return [unit, unit[::-1]]
        if unit == _SHADDA:
            may_omit = is_final and any(rule.startswith("shadda") for rule in rules)
            return [unit, ""] if may_omit else [unit]
        if unit in _OMISSIBLE_SIGNS:
            rule = f"{_OMISSIBLE_SIGNS[unit]} omission"
            may_omit = rule in rules or (is_final and f"{rule} at end" in rules)
            return [unit, ""] if may_omit else [unit]
        if unit[0] != _SHADDA:
            return [unit]

        vowel = unit[1]
        rule = f"shadda {_VOWELS[vowel]} omission"
        has_rule_at_end = f"{rule} at end" in rules
        if is_final and (has_rule_at_end or rule in rules):
            return [unit, _SHADDA, vowel, ""]
        # In Unitex, the rule for a short vowel at the end holds inside a word too.
        if rule in rules or (has_rule_at_end and vowel in _SHORT_VOWELS):
            return [unit, _SHADDA, ""]
        return [unit]


def _read_units(spellings_by_unit: list[list[str]], text: str) -> int:
    """Return the length of the text that a form's units read, or 0 if one of them is not there.

    Each unit takes its first spelling that fits, so a sign that the text has is never omitted.
    """
    length = 0
    for spellings in spellings_by_unit:
        while text.startswith(_TATWEEL, length):  # It only lengthens the line between two letters.
            length += 1
        for spelling in spellings:
            if text.startswith(spelling, length):
                length += len(spelling)
                break
        else:
            return 0
    return length
