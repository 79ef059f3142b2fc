"""Multi-character symbols, such as `+Pl`, which an automaton reads and writes in one step.

A compiled grammar gives each such symbol a code point from the planes that Unicode leaves
unassigned. To the rest of the compiler a symbol is then one more character, and Σ contains it. A
text is split into symbols by longest match from the left, as in foma and in lexc.
"""

import re
from collections.abc import Iterable, Iterator

from grammar_ls.formalisms.regular.model.characters import (
    CharSet,
    contains,
    difference,
    merge_ranges,
    singleton,
)

_FIRST_CODE, _END_CODE = 0x50000, 0xE0000
_RESERVED: CharSet = ((_FIRST_CODE, _END_CODE),)


def longest_match_regex(names: Iterable[str]) -> str:
    """Return a regular expression that matches the longest of some strings, or else a character."""
    longest_first = sorted(names, key=len, reverse=True)
    return "|".join([*map(re.escape, longest_first), "(?s:.)"])


class MulticharSymbols:
    """The multi-character symbols of one grammar, each with the character that stands for it."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.names = sorted({name for name in names if len(name) > 1})
        self._characters = {name: chr(code) for code, name in enumerate(self.names, _FIRST_CODE)}
        self._names_by_code = dict(enumerate(self.names, _FIRST_CODE))
        self._splitter = re.compile(longest_match_regex(self.names))

    def __repr__(self) -> str:
        return f"MulticharSymbols({self.names!r})"

    def __bool__(self) -> bool:
        return bool(self.names)

    def split(self, text: str) -> list[str]:
        """Return the symbols and the single characters that a text consists of."""
        return self._splitter.findall(text)

    def encode(self, text: str) -> str:
        """Return a text with each symbol replaced by the character that stands for it."""
        if not self.names:
            return text
        return "".join([self._characters.get(part, part) for part in self.split(text)])

    def decode(self, encoded: str) -> str:
        """Return the text that `encode` would turn into this one."""
        return encoded.translate(self._names_by_code) if self.names else encoded

    def singletons(self) -> Iterator[CharSet]:
        """Yield, for each symbol, the set that contains only the character standing for it."""
        return map(singleton, self._characters.values())

    def adopt(self, char_set: CharSet, origin: "MulticharSymbols") -> CharSet:
        """Return a set from another grammar with its symbols renumbered as they are in this one.

        This grammar must have all the symbols of `origin`. The set that stands for everything that
        the other grammar does not mention also gets the symbols that only this one has.
        """
        if self.names == origin.names:
            return char_set
        ranges = list(difference(char_set, _RESERVED))
        known: list[tuple[int, int]] = []
        for name, character in origin._characters.items():
            known += (renumbered := singleton(self._characters[name]))
            ranges += renumbered if contains(char_set, character) else ()
        if contains(char_set, chr(_END_CODE - 1)):
            ranges += difference(_RESERVED, merge_ranges(known))
        return merge_ranges(ranges)
