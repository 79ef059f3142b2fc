"""Sets of characters, and the classes that a grammar cannot tell apart."""

from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, pairwise
from sys import byteorder

Characters = tuple[tuple[int, int], ...]
"""Ranges of code points, in order and apart. Each holds its start but not its end."""

UNICODE: Characters = ((0, 0x110000),)
ASCII: Characters = ((0, 0x80),)

BUILT_IN = {
    "Digit": (r"\p{Nd}", "A decimal digit of any script."),
    "Letter": (r"\p{L}", "A letter of any script, without the marks that `Mark` matches."),
    "Mark": (r"\p{M}", "A vowel sign, a tone mark or an accent that is a character of its own."),
    "UpperCase": (r"\p{Lu}", "A capital letter."),
    "LowerCase": (r"\p{Ll}", "A small letter."),
    "WhiteSpace": (r"\p{White_Space}", "A space, a tab or a line end."),
    "Punctuation": (r"\p{P}", "A punctuation mark. Symbols such as + and $ are not."),
}

# No built-in class has a member beyond the first four planes.
_ASSIGNED = 0x40000
_PLAIN_ONES = "abcxyzABC0123456789 .,-"


@cache
def built_in(name: str) -> Characters:
    import regex

    return tuple(run.span() for run in regex.finditer(BUILT_IN[name][0] + "+", _every_character()))


@cache
def _every_character() -> str:
    codec = "utf-32-le" if byteorder == "little" else "utf-32-be"
    return array("I", range(_ASSIGNED)).tobytes().decode(codec, "surrogatepass")


def united(ranges: Iterable[tuple[int, int]]) -> Characters:
    merged: list[tuple[int, int]] = []
    for start, end in sorted(ranges):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def difference(kept: Characters, dropped: Characters) -> Characters:
    def complement(characters: Characters) -> Characters:
        edges = [0, *chain.from_iterable(characters), UNICODE[0][1]]
        return united(zip(edges[::2], edges[1::2], strict=True))

    return complement(united([*complement(kept), *dropped]))


def single(character: str) -> Characters:
    return ((ord(character), ord(character) + 1),)


def below(characters: Characters, limit: int) -> Characters:
    return united((start, min(end, limit)) for start, end in characters)


def size(characters: Characters) -> int:
    return sum(end - start for start, end in characters)


def members(characters: Characters) -> Iterator[str]:
    return map(chr, chain.from_iterable(range(start, end) for start, end in characters))


def sample(characters: Characters) -> str:
    """A member that is easy to read."""
    for each in _PLAIN_ONES:
        if any(start <= ord(each) < end for start, end in characters):
            return each
    return next(filter(str.isprintable, members(characters)), chr(characters[0][0]))


class Classes(dict[int, str]):
    """Disjoint sets of characters. Each is known by a symbol, which is `chr` of its number.

    As a table for `str.translate`, this turns a text into the symbols that automata read.
    """

    def __init__(self, sets: Sequence[Characters]) -> None:
        self.sets = sets
        self.outside = chr(len(sets))
        """The symbol of the characters that are in no class."""
        ranges = sorted((*each, chr(number)) for number, ours in enumerate(sets) for each in ours)
        self._ranges = ranges
        self._starts = [start for start, _, _ in ranges]

    @classmethod
    def separating(cls, sets: Iterable[Characters]) -> "Classes":
        """The fewest classes of which each of these sets is a union."""
        edges: dict[int, int] = {}
        for bit, characters in enumerate(dict.fromkeys(sets)):
            for edge in chain.from_iterable(characters):
                edges[edge] = edges.get(edge, 0) ^ (1 << bit)
        alike: dict[int, list[tuple[int, int]]] = {}
        inside = 0
        for start, end in pairwise(sorted(edges)):
            if inside := inside ^ edges[start]:
                alike.setdefault(inside, []).append((start, end))
        return cls(list(map(united, alike.values())))

    def __missing__(self, code: int) -> str:
        index = bisect_right(self._starts, code) - 1
        is_inside = index >= 0 and code < self._ranges[index][1]
        symbol = self[code] = self._ranges[index][2] if is_inside else self.outside
        return symbol

    def symbols(self, characters: Characters) -> list[str]:
        """Those of the classes that make up a set."""
        found = {
            symbol
            for start, end in characters
            for _, _, symbol in self._ranges[
                bisect_right(self._starts, start - 1) : bisect_right(self._starts, end - 1)
            ]
        }
        return sorted(found)

    def example(self, symbols: Iterable[str]) -> str:
        return "".join(sample(self.sets[ord(symbol)]) for symbol in symbols)
