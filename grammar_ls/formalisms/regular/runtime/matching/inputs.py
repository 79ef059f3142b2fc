"""Encodes an input as the string that a regular grammar's DFA reads, and maps positions back.

A grammar reads either characters or tokens. A token is encoded as one character for each feature
that the grammar tests.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Protocol, cast

from grammar_ls.core.conllu import is_conllu
from grammar_ls.core.grammar import Result
from grammar_ls.formalisms.regular.model.multichar import MulticharSymbols
from grammar_ls.formalisms.regular.runtime.matching import tokenization
from grammar_ls.formalisms.regular.runtime.matching.matches import PatternMatch
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, TokenEncoding
from grammar_ls.text.normalization import NormalizedText


class EncodedInput(Protocol):
    """An input as the automaton reads it. The methods take a range of indices in `string`."""

    string: str

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        """Return the offsets in the original text that correspond to a range."""

    def text(self, start: int, end: int) -> str:
        """Return the readable text of a range, for a slot (a capture group) or for a message."""

    def conllu_words(self, start: int, end: int) -> str | None:
        """Return the words in a range if the input is CoNLL-U, and otherwise `None`."""


class CharacterInput:
    """A text that is read character by character, after normalisation to NFC."""

    def __init__(self, text: str) -> None:
        self._normalized = NormalizedText(text)
        self.string = self._normalized.string
        self._has_same_offsets = len(self.string) == len(text)

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        if self._has_same_offsets:
            return start, end
        return self._normalized.original_offset(start), self._normalized.original_offset(end)

    def text(self, start: int, end: int) -> str:
        return self.string[start:end]

    def conllu_words(self, start: int, end: int) -> None:
        return None


class MulticharInput(CharacterInput):
    """A text in which each multi-character symbol is read as one character."""

    def __init__(self, text: str, multichar: MulticharSymbols) -> None:
        super().__init__(text)
        self._offsets = list(accumulate(map(len, multichar.split(self.string)), initial=0))
        self.string = multichar.encode(self.string)

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        return super().original_span(self._offsets[start], self._offsets[end])

    def text(self, start: int, end: int) -> str:
        return self._normalized.string[self._offsets[start] : self._offsets[end]]


class TokenInput:
    """A text that is read as tokens, each of which is encoded as a fixed number of characters."""

    def __init__(
        self, text: str, encoding: TokenEncoding, run_scanner: Callable[[], Sequence[Result]] | None
    ) -> None:
        """Tokenize and encode a text.

        A CoNLL-U text gives its own tokens. Any other text is split by `run_scanner`, which runs
        the grammar's tokenizer, or else into words and punctuation marks.
        """
        self._original = text
        self._is_conllu = is_conllu(text)
        if self._is_conllu:
            tokens = list(tokenization.tokens_from_conllu(text))
            while tokens and tokens[-1].features is None:  # Drop boundaries after the last word.
                tokens.pop()
        elif run_scanner:
            matches = cast(Sequence[PatternMatch], run_scanner())
            tokens = list(tokenization.tokens_from_matches(text, matches))
        else:
            tokens = list(tokenization.tokens_from_words(text, set(encoding.values[FORM])))
        self._tokens = tokens
        self._width = len(encoding.values)
        self.string = "".join(encoding.encode(token.features) for token in tokens)
        self.alternatives: dict[int, str] = {}
        """The possible characters at each position of `string` whose feature has several values."""
        offsets = {feature: offset for offset, feature in enumerate(encoding.values)}
        for index, (_, features, multivalued) in enumerate(tokens):
            for feature in multivalued:
                if features and feature in offsets:
                    position = index * self._width + offsets[feature]
                    self.alternatives[position] = encoding.encode_values(feature, features[feature])

    def original_span(self, start: int, end: int) -> tuple[int, int]:
        first, last = self._tokens[start // self._width], self._tokens[end // self._width - 1]
        return first.span.start, last.span.end

    def text(self, start: int, end: int) -> str:
        if start // self._width == end // self._width:
            return ""
        words = self.conllu_words(start, end)
        return words or self._original[slice(*self.original_span(start, end))]

    def conllu_words(self, start: int, end: int) -> str | None:
        if not self._is_conllu:
            return None
        tokens = self._tokens[start // self._width : end // self._width]
        return " ".join(self._original[slice(*token.span)] for token in tokens)
