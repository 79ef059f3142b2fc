"""Which characters are letters, and which capitals go with which small letters."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING

from grammar_ls.automata.reachability import reachable
from grammar_ls.lazy import lazy

if TYPE_CHECKING:
    import regex

# `{S}`, `{STOP}` and tagged tokens such as `{cats,cat.N:p}`.
_TAG = r"\{(?:S|STOP|(?:[^{},\\\r\n]|\\.)++,(?:[^{}.\\\r\n]|\\.)*+\.(?:[^{}\\\r\n]|\\.)++)\}"

_END_OF_CASED_SCRIPTS = 0x1F000


def _compile(pattern: str) -> "regex.Pattern[str]":
    """`re` knows no Unicode properties. `regex` is slow to import, and a check seldom needs it."""
    import regex

    return regex.compile(pattern)


def tags_in(text: str) -> Iterator[tuple[int, int]]:
    return (tag.span() for tag in re.finditer(_TAG, text)) if "{" in text else iter(())


class Alphabet(ABC):
    @property
    @abstractmethod
    def letter(self) -> str:
        """A regular expression for one letter."""

    @abstractmethod
    def is_upper(self, letter: str) -> bool:
        """A letter of a script without case is both upper and lower."""

    @abstractmethod
    def is_lower(self, letter: str) -> bool: ...

    @abstractmethod
    def capitals(self, letter: str) -> str:
        """The other letters that this one matches when it stands in a grammar."""

    @abstractmethod
    def fold(self, text: str) -> str:
        """A key that is the same for two texts if one covers the other."""

    @lazy
    def smalls(self) -> Mapping[str, str]:
        """For each capital, the letters that match it."""
        found: dict[str, str] = {}
        for letter in self._cased():
            for capital in self.capitals(letter):
                found[capital] = found.get(capital, "") + letter
        return found

    @abstractmethod
    def _cased(self) -> Iterable[str]:
        """At least all the letters that have capitals."""

    def covers(self, written: str, found: str) -> bool:
        """Whether a grammar's spelling matches a text's. Small letters match capitals too."""
        if written == found:
            return True
        if len(written) != len(found):
            return False
        return all(a == b or b in self.capitals(a) for a, b in zip(written, found, strict=True))

    def is_word(self, text: str) -> bool:
        return self._word.fullmatch(text) is not None

    def split(self, text: str) -> list[str]:
        """The tokens of a text that does not end in white space, each with the space before it.

        A token is a tag, a run of letters or one other character.
        """
        return self._spaced_token.findall(text)

    @lazy
    def _word(self) -> "regex.Pattern[str]":
        return _compile(f"{self.letter}+")

    @lazy
    def _spaced_token(self) -> "regex.Pattern[str]":
        return _compile(rf"[\s\x1c-\x1f]*+(?:{self.letter}++|{_TAG}|.)")


class UnicodeAlphabet(Alphabet):
    # Marks count, since many scripts write their vowels with them.
    letter = r"[\p{L}\p{M}]"

    def is_upper(self, letter: str) -> bool:
        return not letter.islower()

    def is_lower(self, letter: str) -> bool:
        return letter == letter.lower()

    def capitals(self, letter: str) -> str:
        forms = dict.fromkeys([letter.upper(), letter.title()])
        return "".join(form for form in forms if len(form) == 1 and form != letter)

    def fold(self, text: str) -> str:
        return text.upper()

    def _cased(self) -> Iterable[str]:
        return filter(str.islower, map(chr, range(_END_OF_CASED_SCRIPTS)))


UNICODE = UnicodeAlphabet()


class ListedAlphabet(Alphabet):
    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Each pair is a capital and its small letter; a caseless letter is both."""
        self._upper: set[str] = set()
        self._capitals: dict[str, str] = {}
        partners: dict[str, list[str]] = {}
        for capital, small in dict.fromkeys(pairs):
            self._upper.add(capital)
            self._capitals[small] = self._capitals.get(small, "") + capital.replace(small, "")
            if capital != small:
                partners.setdefault(capital, []).append(small)
                partners.setdefault(small, []).append(capital)

        # French pairs E with both e and é, so a key must stand for the whole family.
        self._keys: dict[int, int] = {}
        for letter in partners:
            if ord(letter) not in self._keys:
                family = reachable([letter], partners.__getitem__)
                self._keys.update(dict.fromkeys(map(ord, family), ord(letter)))

    @property
    def letter(self) -> str:
        return _character_class(self._upper | self._capitals.keys()) or "(?:(?!))"

    def is_upper(self, letter: str) -> bool:
        return letter in self._upper

    def is_lower(self, letter: str) -> bool:
        return letter in self._capitals

    def capitals(self, letter: str) -> str:
        return self._capitals.get(letter, "")

    def fold(self, text: str) -> str:
        return text.translate(self._keys)

    def _cased(self) -> Iterable[str]:
        return self._capitals


def runs_of(characters: Iterable[str]) -> list[tuple[str, str]]:
    """The first and the last of each run of consecutive code points."""
    runs: list[tuple[str, str]] = []
    for character in sorted(characters):
        if runs and ord(runs[-1][1]) + 1 == ord(character):
            runs[-1] = (runs[-1][0], character)
        else:
            runs.append((character, character))
    return runs


def _character_class(characters: Iterable[str]) -> str:
    ranges = "".join(f"{re.escape(a)}-{re.escape(b)}" for a, b in runs_of(characters))
    return ranges and f"[{ranges}]"
