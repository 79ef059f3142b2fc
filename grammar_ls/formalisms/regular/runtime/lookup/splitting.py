"""Splits a text into the symbols of an imported transducer.

The first attempt is that of foma's `flookup`. It takes the longest symbol of the alphabet at each
position, or else one character. If combining accents follow, they join that symbol, and together
they are one symbol that is not in the alphabet.

A transducer may have its accents on arcs of their own, or composed where the text has them apart.
So the other attempts split canonically equivalent texts whose characters are in the alphabet.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from grammar_ls.formalisms.regular.formats.compiled.att import IDENTITY
from grammar_ls.formalisms.regular.model.multichar import longest_match_regex
from grammar_ls.formalisms.regular.runtime.lookup.search import InputSymbols
from grammar_ls.text.normalization import to_nfc

_ACCENT = "[\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d]"
"""The combining characters that `flookup` joins to the symbol before them."""


class SplitText(NamedTuple):
    """A text as a sequence of symbols."""

    symbols: InputSymbols
    offsets: Sequence[int]
    """The offset in the text as given at which each symbol starts, and then the text's length."""


class SymbolSplitter:
    """Splits texts into the symbols of one alphabet."""

    def __init__(self, alphabet: frozenset[str]) -> None:
        self._alphabet = alphabet
        self._characters = frozenset("".join(alphabet))
        one_symbol = longest_match_regex(symbol for symbol in alphabet if len(symbol) > 1)
        self._flookup_symbol = re.compile(f"(?:{one_symbol}){_ACCENT}*")
        known_accent = "|".join(re.findall(_ACCENT, "".join(sorted(self._characters)))) or "(?!)"
        self._symbol = re.compile(f"(?:{one_symbol})(?:(?!{known_accent}){_ACCENT})*")

    def attempts(self, text: str) -> Iterator[SplitText]:
        """Yield the distinct ways to split a text, in the order in which they are to be tried."""
        parts = self._flookup_symbol.findall(text)
        yield SplitText(self._label(parts), list(accumulate(map(len, parts), initial=0)))
        if text.isascii():
            return
        tried = [parts]
        for forms in (_composed_first, _decomposed_first):
            split = self._split_equivalent(text, forms)
            if split.symbols.texts not in tried:
                tried.append(list(split.symbols.texts))
                yield split

    def _label(self, parts: list[str]) -> InputSymbols:
        return InputSymbols([part if part in self._alphabet else IDENTITY for part in parts], parts)

    def _split_equivalent(self, text: str, forms: Callable[[str], Sequence[str]]) -> SplitText:
        """Split a text with each grapheme in the first of its forms that the alphabet has."""
        import regex

        graphemes: list[str] = []
        origins: list[int] = []
        for grapheme in regex.finditer(r"\X", text):
            form = next(filter(self._characters.issuperset, forms(grapheme[0])), grapheme[0])
            graphemes.append(form)
            origins += (min(grapheme.start() + n, grapheme.end()) for n in range(len(form)))
        origins.append(len(text))
        parts = self._symbol.findall("".join(graphemes))
        offsets = [origins[start] for start in accumulate(map(len, parts), initial=0)]
        return SplitText(self._label(parts), offsets)


def _composed_first(grapheme: str) -> Sequence[str]:
    return to_nfc(grapheme), grapheme, unicodedata.normalize("NFD", grapheme)


def _decomposed_first(grapheme: str) -> Sequence[str]:
    return _composed_first(grapheme)[::-1]
