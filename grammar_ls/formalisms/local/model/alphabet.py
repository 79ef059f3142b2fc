"""The alphabets of local grammars: which characters are letters, and how their cases correspond.

The alphabet decides how a text is tokenised. It also defines Unitex's case rule, by which a
lower-case letter in a grammar or a dictionary matches its capitals too, but not the reverse.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import filterfalse
from typing import TYPE_CHECKING

from grammar_ls.automata.reachability import reachable
from grammar_ls.lazy import lazy

if TYPE_CHECKING:
    import regex

    _Pattern = re.Pattern[str] | regex.Pattern[str]

# A tag: the sentence delimiter `{S}`, the barrier `{STOP}` that no match crosses, or a token with
# its own dictionary entry, such as `{cats,cat.N:p}`.
TAG_PATTERN = r"\{(?:S|STOP|(?:[^{},\\\r\n]|\\.)++,(?:[^{}.\\\r\n]|\\.)*+\.(?:[^{}\\\r\n]|\\.)++)\}"

_ASCII_SIZE = 128

_END_OF_CASED_SCRIPTS = 0x1F000
"""The search for lower-case letters stops at this code point, since no later letter has case."""


def compile_pattern(pattern: str) -> "_Pattern":
    """Compile a pattern, with the `regex` package if it has Unicode properties, which `re` lacks.

    That package is slow to import, and an alphabet that lists its letters does not need it.
    """
    if r"\p{" not in pattern:
        return re.compile(pattern)
    import regex

    return regex.compile(pattern)


def find_tags(text: str) -> Iterator[tuple[int, int]]:
    """Return the start and end offsets of each `{S}`, `{STOP}` and tagged token in a text."""
    return (tag.span() for tag in re.finditer(TAG_PATTERN, text)) if "{" in text else iter(())


class Alphabet(ABC):
    """The letters of a language, with the correspondence between their cases."""

    is_char_by_char = False
    """Whether each letter is a token of its own, as in Chinese and Thai."""

    @lazy
    def char_by_char(self) -> "Alphabet":
        """The same alphabet for a language in which each letter is a token."""
        variant = copy(self)
        variant.is_char_by_char = True
        return variant

    @property
    @abstractmethod
    def letter_pattern(self) -> str:
        """A regular expression that matches one letter."""

    @abstractmethod
    def is_upper(self, letter: str) -> bool:
        """Return whether a letter is upper case. A caseless letter is both upper and lower."""

    @abstractmethod
    def is_lower(self, letter: str) -> bool:
        """Return whether a letter is lower case."""

    @abstractmethod
    def capitals(self, letter: str) -> str:
        """Return the capitals that a letter in a grammar matches, besides the letter itself."""

    @abstractmethod
    def fold(self, text: str) -> str:
        """Return a case-folded key, which is equal for two texts if one matches the other."""

    @lazy
    def lowercase_letters(self) -> Mapping[str, str]:
        """For each capital, the lower-case letters that match it. This inverts `capitals`."""
        letters: dict[str, str] = {}
        for letter in self._cased_letters():
            for capital in self.capitals(letter):
                letters[capital] = letters.get(capital, "") + letter
        return letters

    @abstractmethod
    def _cased_letters(self) -> Iterable[str]:
        """Return all the letters that have capitals, and possibly others."""

    def matches_spelling(self, pattern: str, text: str) -> bool:
        """Return whether a word of a grammar or a dictionary matches a word of a text.

        A lower-case letter in `pattern` also matches its capitals in `text`.
        """
        if pattern == text:
            return True
        if len(pattern) != len(text):
            return False
        pairs = zip(pattern, text, strict=True)
        return all(wanted == actual or actual in self.capitals(wanted) for wanted, actual in pairs)

    def is_word(self, text: str) -> bool:
        """Return whether a text consists of one or more letters and nothing else."""
        return self._word_pattern.fullmatch(text) is not None

    def split(self, text: str) -> list[str]:
        """Split a text into tokens, each with the white space that precedes it.

        A token is a tag, a run of letters (unless each letter is a token) or one other character.
        The text must not end in white space.
        """
        pattern = self._character_pattern if self.is_char_by_char else self._token_pattern
        return pattern.findall(text)

    @lazy
    def _word_pattern(self) -> "_Pattern":
        return compile_pattern(f"{self.letter_pattern}+")

    @lazy
    def _token_pattern(self) -> "_Pattern":
        return compile_pattern(rf"[\s\x1c-\x1f]*+(?:{self.letter_pattern}++|{TAG_PATTERN}|.)")

    @lazy
    def _character_pattern(self) -> "_Pattern":
        return compile_pattern(rf"[\s\x1c-\x1f]*+(?:{TAG_PATTERN}|.)")


class UnicodeAlphabet(Alphabet):
    """The default alphabet, whose letters and cases are those of Unicode."""

    # Combining marks count as letters, since many scripts write their vowels with them.
    letter_pattern = r"[\p{L}\p{M}]"

    def is_upper(self, letter: str) -> bool:
        return not letter.islower()

    def is_lower(self, letter: str) -> bool:
        return letter == letter.lower()

    def capitals(self, letter: str) -> str:
        forms = dict.fromkeys([letter.upper(), letter.title()])
        return "".join(form for form in forms if len(form) == 1 and form != letter)

    def fold(self, text: str) -> str:
        return text.upper()

    def _cased_letters(self) -> Iterable[str]:
        return filter(str.islower, map(chr, range(_END_OF_CASED_SCRIPTS)))


UNICODE = UnicodeAlphabet()


class ListedAlphabet(Alphabet):
    """An alphabet whose letters are listed in an `Alphabet.txt` file."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Take pairs of a capital and its lower-case letter. A caseless letter is both."""
        self._upper: set[str] = set()
        self._capitals: dict[str, str] = {}
        partners: dict[str, list[str]] = {}
        for capital, lowercase in dict.fromkeys(pairs):
            self._upper.add(capital)
            self._capitals.setdefault(lowercase, "")
            if capital != lowercase:
                self._capitals[lowercase] += capital
                partners.setdefault(capital, []).append(lowercase)
                partners.setdefault(lowercase, []).append(capital)

        # French pairs E with both e and é, so all the letters that are connected by pairs fold to
        # the same key.
        self._fold_table: dict[int, int] = {}
        for letter in partners:
            if ord(letter) not in self._fold_table:
                component = reachable([letter], partners.__getitem__)
                self._fold_table.update(dict.fromkeys(map(ord, component), ord(letter)))
        # `str.translate` is slow on a character that its table lacks, such as a separator.
        for code_point in range(_ASCII_SIZE):
            self._fold_table.setdefault(code_point, code_point)

    @property
    def letter_pattern(self) -> str:
        # Without any letters, the pattern is one that never matches.
        letters = filterfalse(str.isspace, self._upper | self._capitals.keys())
        return _character_class(letters) or "(?:(?!))"

    def is_upper(self, letter: str) -> bool:
        return letter in self._upper

    def is_lower(self, letter: str) -> bool:
        return letter in self._capitals

    def capitals(self, letter: str) -> str:
        return self._capitals.get(letter, "")

    def fold(self, text: str) -> str:
        return text.translate(self._fold_table)

    def _cased_letters(self) -> Iterable[str]:
        return self._capitals


def character_ranges(characters: Iterable[str]) -> list[tuple[str, str]]:
    """Return the first and the last character of each run of consecutive code points."""
    ranges: list[tuple[str, str]] = []
    for character in sorted(characters):
        if ranges and ord(ranges[-1][1]) + 1 == ord(character):
            ranges[-1] = (ranges[-1][0], character)
        else:
            ranges.append((character, character))
    return ranges


def _character_class(characters: Iterable[str]) -> str:
    ranges = "".join(
        f"{re.escape(first)}-{re.escape(last)}" for first, last in character_ranges(characters)
    )
    return f"[{ranges}]" if ranges else ""
