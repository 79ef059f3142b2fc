"""A text cut into tokens."""

import re
from functools import lru_cache
from itertools import accumulate

from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.text.accents import ComposedText

# From this length on a text is taken for a corpus, which is likely to be searched again.
CORPUS_LENGTH = 10_000

_SPACE = re.compile(r"\s+")


class Tokens:
    def __init__(self, text: str, alphabet: Alphabet) -> None:
        self._composed = ComposedText(text)
        self._string = self._composed.string
        body = self._string.rstrip()
        self.spaced = alphabet.split(body)
        """Each token with the white space before it."""
        self.ends_in_space = len(body) < len(self._string)
        self._starts = list(accumulate(map(len, self.spaced), initial=0))

    def offset(self, place: int) -> int:
        """Where a place is in the text as given."""
        return self._composed.given_offset(self._composed_offset(place))

    def between(self, start: int, end: int) -> str:
        """The text between two places, with one space for each run of white space."""
        if start >= end:
            return ""
        return _SPACE.sub(
            " ", self._string[self._composed_offset(start) : self._composed_offset(end)]
        )

    def _composed_offset(self, place: int) -> int:
        index = place >> 1
        if not place & 1:
            return self._starts[index]
        if index == len(self.spaced):
            return len(self._string)
        return self._starts[index + 1] - len(self.spaced[index].lstrip())


_corpus_tokens = lru_cache(maxsize=2)(Tokens)


def tokenize(text: str, alphabet: Alphabet) -> Tokens:
    return (_corpus_tokens if len(text) >= CORPUS_LENGTH else Tokens)(text, alphabet)
