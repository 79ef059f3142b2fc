"""Sets of characters, and the partition of a regular grammar's alphabet into character classes.

An automaton over all of Unicode cannot have an arc for each character. So the characters that a
grammar never distinguishes are grouped into one class (a minterm of the grammar's character sets),
and arcs are labelled with classes.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, filterfalse, pairwise
from sys import byteorder
from typing import NamedTuple

CharSet = tuple[tuple[int, int], ...]
"""A set of characters, as sorted half-open ranges of code points that do not touch or overlap."""

CODE_POINT_COUNT = 0x110000

UNICODE: CharSet = ((0, CODE_POINT_COUNT),)
ASCII: CharSet = ((0, 0x80),)


class BuiltInMacro(NamedTuple):
    """A predefined macro, which matches one character that has a Unicode property."""

    regex: str
    description: str


BUILT_IN_MACROS = {
    "Digit": BuiltInMacro(r"\p{Nd}", "A decimal digit of any script."),
    "Letter": BuiltInMacro(
        r"\p{L}", "A letter of any script, without the marks that `Mark` matches."
    ),
    "Mark": BuiltInMacro(
        r"\p{M}", "A vowel sign, a tone mark or an accent that is a character of its own."
    ),
    "UpperCase": BuiltInMacro(r"\p{Lu}", "A capital letter."),
    "LowerCase": BuiltInMacro(r"\p{Ll}", "A small letter."),
    "WhiteSpace": BuiltInMacro(r"\p{White_Space}", "A space, a tab or a line end."),
    "Punctuation": BuiltInMacro(r"\p{P}", "A punctuation mark. Symbols such as + and $ are not."),
}

# No built-in macro matches a character beyond the first four planes.
_END_OF_SEARCHED_PLANES = 0x40000
_PREFERRED_SAMPLES = "abcxyzABC0123456789 .,-"
"""The characters that `sample_member` tries first, in order."""


@cache
def built_in_set(name: str) -> CharSet:
    """Return the characters that a built-in macro matches."""
    import regex

    runs = regex.finditer(BUILT_IN_MACROS[name].regex + "+", _all_characters())
    return tuple(run.span() for run in runs)


@cache
def _all_characters() -> str:
    """Return a string in which the index of each character is its code point."""
    codec = "utf-32-le" if byteorder == "little" else "utf-32-be"
    return array("I", range(_END_OF_SEARCHED_PLANES)).tobytes().decode(codec, "surrogatepass")


def merge_ranges(ranges: Iterable[tuple[int, int]]) -> CharSet:
    """Return the union of half-open ranges, which may be unsorted, overlapping or empty."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def difference(first: CharSet, second: CharSet) -> CharSet:
    """Return the characters that are in the first set but not in the second."""
    return _complement(merge_ranges([*_complement(first), *second]))


def _complement(char_set: CharSet) -> CharSet:
    boundaries = [0, *chain.from_iterable(char_set), CODE_POINT_COUNT]
    return merge_ranges(zip(boundaries[::2], boundaries[1::2], strict=True))


def singleton(character: str) -> CharSet:
    """Return the set that contains only one character."""
    return ((ord(character), ord(character) + 1),)


def below(char_set: CharSet, limit: int) -> CharSet:
    """Return the members of a set whose code points are less than `limit`."""
    return merge_ranges((start, min(end, limit)) for start, end in char_set)


def size(char_set: CharSet) -> int:
    """Return the number of characters in a set."""
    return sum(end - start for start, end in char_set)


def contains(char_set: CharSet, character: str) -> bool:
    """Return whether a character is in a set."""
    return any(start <= ord(character) < end for start, end in char_set)


def members(char_set: CharSet) -> Iterator[str]:
    """Yield the characters of a set in the order of their code points."""
    return map(chr, chain.from_iterable(range(start, end) for start, end in char_set))


def sample_member(char_set: CharSet) -> str:
    """Return one member of a non-empty set, preferring a character that is easy to read."""
    for character in _PREFERRED_SAMPLES:
        if contains(char_set, character):
            return character
    return next(filter(str.isprintable, members(char_set)), chr(char_set[0][0]))


def readable_members(char_set: CharSet) -> Iterator[str]:
    """Yield the members of a non-empty set: the sample, the printable ones, and then the rest."""
    sample = sample_member(char_set)
    printable = filter(str.isprintable, members(char_set))
    others = chain(printable, filterfalse(str.isprintable, members(char_set)))
    yield sample
    yield from (member for member in others if member != sample)


class CharClasses(dict[int, str]):
    """Disjoint character classes, which are the input symbols of an automaton.

    The symbol of class number `n` is `chr(n)`, so a sequence of symbols is an ordinary string. The
    object is also a table for `str.translate`, which turns a text into its symbols. That table is
    filled lazily, as characters are looked up.
    """

    def __init__(self, sets: Sequence[CharSet]) -> None:
        self.sets = sets
        """The members of each class, by its number."""
        self._unclassified_symbol = chr(len(sets))
        self._ranges = sorted(
            (start, end, chr(number))
            for number, char_set in enumerate(sets)
            for start, end in char_set
        )
        self._starts = [start for start, _, _ in self._ranges]

    def __repr__(self) -> str:
        return f"CharClasses({self.sets!r})"

    @classmethod
    def minterms_of(cls, sets: Iterable[CharSet]) -> "CharClasses":
        """Return the fewest classes such that each of the given sets is a union of classes.

        The code points are swept in order, with a bit mask of the sets that contain the current
        one. Ranges that have the same mask belong to the same class.
        """
        toggled_at: dict[int, int] = {}
        for bit, char_set in enumerate(dict.fromkeys(sets)):
            for boundary in chain.from_iterable(char_set):
                toggled_at[boundary] = toggled_at.get(boundary, 0) ^ (1 << bit)

        ranges_by_mask: dict[int, list[tuple[int, int]]] = {}
        mask = 0
        for start, end in pairwise(sorted(toggled_at)):
            mask ^= toggled_at[start]
            if mask:
                ranges_by_mask.setdefault(mask, []).append((start, end))
        return cls(list(map(merge_ranges, ranges_by_mask.values())))

    def __missing__(self, code: int) -> str:
        """Look up and cache the symbol of a code point.

        A code point that is in no class gets an extra symbol, which no arc has.
        """
        index = bisect_right(self._starts, code) - 1
        is_in_class = index >= 0 and code < self._ranges[index][1]
        symbol = self[code] = self._ranges[index][2] if is_in_class else self._unclassified_symbol
        return symbol

    def symbols_of(self, char_set: CharSet) -> list[str]:
        """Return the sorted symbols of the classes in `char_set`, which is a union of classes."""
        symbols: set[str] = set()
        for start, end in char_set:
            first, stop = bisect_right(self._starts, start - 1), bisect_right(self._starts, end - 1)
            for _, _, symbol in self._ranges[first:stop]:
                symbols.add(symbol)
        return sorted(symbols)

    def sample_text(self, symbols: Iterable[str]) -> str:
        """Return a readable text whose characters have the given symbols."""
        return "".join(sample_member(self.sets[ord(symbol)]) for symbol in symbols)
