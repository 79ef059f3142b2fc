"""Lists the ways in which a dictionary may spell a letter of a text.

Texts are matched in Unicode's composed form (NFC), but a `.bin` holds its forms as their author
typed them: with decomposed accents, with the Greek oxia for the tonos, or with Arabic diacritics in
another order. So a look-up tries every canonically equivalent spelling. The unit is a cluster: a
letter with the combining marks that follow it.
"""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, permutations

from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.text.normalization import to_nfc

_MAX_PERMUTED_MARKS = 4
"""The orders of a cluster's marks are tried only if it has at most this many."""

_DECOMPOSABLE_BLOCKS = (range(0xC0, 0x3100), range(0xF900, 0xFB50))
"""The code points of the Basic Multilingual Plane that can decompose, apart from Hangul."""


class AlternativeSpellings(dict[str, tuple[str, ...]]):
    """For each cluster of a text, the other strings of a dictionary that match it.

    They are its equivalent spellings, and those of its lower-case forms. Values are computed on
    first use. The class is a `dict` because the look-up's inner loop indexes it.
    """

    def __init__(self, alphabet: Alphabet, letters: Iterable[str]) -> None:
        """Take the letters that occur in the dictionary. Spellings with any others are left out."""
        super().__init__()
        self._lowercase_letters = alphabet.lowercase_letters
        self._letters = frozenset(letters)

    def __missing__(self, cluster: str) -> tuple[str, ...]:
        letter, marks = cluster[0], cluster[1:]
        cases = letter + self._lowercase_letters.get(letter, "")
        spellings = dict.fromkeys(chain(*(_equivalent_spellings(case + marks) for case in cases)))
        if not marks:  # The look-up follows a single letter itself.
            del spellings[cluster]
        self[cluster] = tuple(filter(self._letters.issuperset, spellings))
        return self[cluster]


def split_clusters(text: str) -> Sequence[str]:
    """Return the clusters of a text. If it has no combining marks, that is the text itself."""
    if text.isascii() or not any(map(unicodedata.combining, text)):
        return text
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.combining(character):
            clusters[-1] += character
        else:
            clusters.append(character)
    return clusters


def _equivalent_spellings(cluster: str) -> Iterator[str]:
    """Yield a cluster, and then the strings that are canonically equivalent to it."""
    yield cluster
    if cluster.isascii():
        return
    letter, *marks = list(unicodedata.normalize("NFD", cluster))
    for order in permutations(marks) if len(marks) <= _MAX_PERMUTED_MARKS else [marks]:
        decomposed = letter + "".join(order)
        if to_nfc(decomposed) == to_nfc(cluster):
            yield decomposed
            for length in range(1, len(decomposed) + 1):
                for composed in _characters_by_decomposition().get(decomposed[:length], ""):
                    yield composed + decomposed[length:]


@cache
def _characters_by_decomposition() -> dict[str, str]:
    characters: dict[str, str] = {}
    for character in map(chr, chain(*_DECOMPOSABLE_BLOCKS)):
        if (decomposed := unicodedata.normalize("NFD", character)) != character:
            characters[decomposed] = characters.get(decomposed, "") + character
    return characters
