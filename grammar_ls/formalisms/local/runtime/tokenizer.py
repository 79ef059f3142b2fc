"""Splits a text into tokens as Unitex does, with numpy operations on its code points.

A token is a run of letters, a tag such as `{S}` or `{cats,cat.N:p}`, or any one other character
that is not white space. In a language that is read character by character, each letter is a token.
"""

import re
from collections import defaultdict
from functools import lru_cache
from itertools import count
from typing import cast

import numpy as np
from numpy.typing import NDArray

from grammar_ls.formalisms.local.model.alphabet import TAG_PATTERN, Alphabet, find_tags
from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import NormalizedText

# A text this long is probably a corpus that will be searched again, so its tokens are cached.
MIN_CORPUS_LENGTH = 10_000

# The classes of character. The first character of a tag is `_OTHER`, and the rest are `_IN_TAG`.
_SPACE, _LETTER, _OTHER, _IN_TAG = range(4)

_CodePoints = NDArray[np.uint8 | np.uint32]


class TokenSequence:
    """A text that has been split into tokens.

    An empty last token stands for the end of the text. Boundary 2i is before the white space that
    precedes token i, and boundary 2i + 1 is after it.
    """

    def __init__(
        self,
        collapsed_text: str,
        boundary_offsets: IntArray,
        token_ids: IntArray,
        distinct_tokens: list[str],
    ) -> None:
        self.collapsed_text = collapsed_text
        """The text, with at most one space before each token."""
        self.boundary_offsets = boundary_offsets.data
        """The offset of each boundary in `collapsed_text`."""
        self.token_ids = token_ids
        """For each token, its index in `distinct_tokens`."""
        self.distinct_tokens = distinct_tokens
        """The distinct tokens, each with the space before it if it has one."""

    def __len__(self) -> int:
        return len(self.token_ids)

    def token_with_space(self, index: int) -> str:
        """Return a token, with the space before it if it has one."""
        return self.text_between(2 * index, min(2 * index + 2, len(self.boundary_offsets) - 1))

    def text_between(self, start: int, end: int) -> str:
        """Return the collapsed text between two boundaries."""
        return self.collapsed_text[self.boundary_offsets[start] : self.boundary_offsets[end]]

    def copy_text(self, starts: list[int], ends: list[int]) -> list[str]:
        """Return the text between pairs of offsets in `collapsed_text`, as an output copies it."""
        text = self.collapsed_text
        return [text[start:end] for start, end in zip(starts, ends, strict=True)]


class TokenizedText(TokenSequence):
    """A text in Unicode's composed form (NFC), with the tokens that a search reads.

    Each run of white space collapses to one space, and any at the text's start is dropped.
    """

    def __init__(self, text: str, alphabet: Alphabet) -> None:
        self._normalized = NormalizedText(text)
        self._original = text
        self._is_already_normalized = self._normalized.string == text
        code_points = _encode(self._normalized.string)
        classes = _character_classes(self._normalized.string, code_points, alphabet)

        # Index i of these arrays describes the border between the characters i - 1 and i.
        before, after = classes[:-1], classes[1:]
        is_border = (after != _IN_TAG) & ((before != _LETTER) | (after != _LETTER))
        starts = np.flatnonzero(is_border & (after != _SPACE))
        ends = np.flatnonzero(is_border & (before != _SPACE))
        self._normalized_offsets = offsets = np.empty(2 * len(starts) + 2, np.int64)
        offsets[1:-1:2], offsets[2::2] = starts, ends
        offsets[-1] = len(code_points)
        offsets[0] = offsets[1]

        # The widths of white space and of tokens alternate. White space collapses to one character.
        widths = np.concatenate([[0], offsets[1:] - offsets[:-1]])
        np.minimum(widths[1::2], 1, out=widths[1::2])
        boundary_offsets = np.cumsum(widths)

        is_space = after[:-1] == _SPACE
        is_kept = ~is_space | (before[:-1] != _SPACE)
        collapsed = np.where(is_space, np.uint8(ord(" ")), code_points)[is_kept]

        ids: dict[str, int] = defaultdict(count().__next__)
        tokens = _split_at(collapsed, boundary_offsets[2::2])
        token_ids = np.fromiter(map(ids.__getitem__, tokens), np.int64, len(tokens))
        super().__init__(_decode(collapsed), boundary_offsets, token_ids, list(ids))

    def original_offsets(self, boundaries: IntArray, shift: int = 0) -> list[int]:
        """Return the offsets of some boundaries in the text as it was given, plus `shift`."""
        offsets = self._normalized_offsets[boundaries]
        if not self._is_already_normalized:
            offsets = np.fromiter(map(self._normalized.original_offset, offsets.tolist()), np.int64)
        return cast(list[int], (offsets + shift).tolist())

    def copy_text(self, starts: list[int], ends: list[int]) -> list[str]:
        """Return pieces of the text with the user's own characters, which NFC may have changed."""
        if self._is_already_normalized:
            return super().copy_text(starts, ends)
        text, original_offset = self._collapsed_original, self._collapsed_offsets.original_offset
        return [
            text[original_offset(start) : original_offset(end)]
            for start, end in zip(starts, ends, strict=True)
        ]

    def written_tokens(self) -> set[str]:
        """Return the distinct tokens, without white space and with the user's own characters."""
        if self._is_already_normalized:
            return set(map(str.lstrip, self.distinct_tokens)) - {""}
        offsets = self.boundary_offsets.tolist()
        return set(self.copy_text(offsets[1:-1:2], offsets[2::2]))

    @lazy
    def _collapsed_original(self) -> str:
        """The text as it was given, with its white space collapsed, except inside tags."""
        return re.sub(
            rf"({TAG_PATTERN})|\s+", lambda match: match[1] or " ", self._original.lstrip()
        )

    @lazy
    def _collapsed_offsets(self) -> NormalizedText:
        return NormalizedText(self._collapsed_original)


def _encode(text: str) -> _CodePoints:
    """Return the code points of a text, as single bytes if they all fit."""
    try:
        return np.frombuffer(text.encode("latin-1"), np.uint8)
    except UnicodeEncodeError:
        return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def _decode(code_points: _CodePoints) -> str:
    encoding = "latin-1" if code_points.itemsize == 1 else "utf-32-le"
    return code_points.tobytes().decode(encoding, "surrogatepass")


def _character_classes(
    text: str, code_points: _CodePoints, alphabet: Alphabet
) -> NDArray[np.uint8]:
    """Return the class of each character, with an extra `_SPACE` at both ends."""
    counts = np.bincount(code_points)
    class_by_code = np.zeros(len(counts), np.uint8)
    for code in np.flatnonzero(counts).tolist():
        if not chr(code).isspace():
            joins_letters = alphabet.is_word(chr(code)) and not alphabet.is_char_by_char
            class_by_code[code] = _LETTER if joins_letters else _OTHER
    classes = np.zeros(len(code_points) + 2, np.uint8)
    classes[1:-1] = class_by_code.take(code_points)
    for start, end in find_tags(text):
        classes[start + 1] = _OTHER
        classes[start + 2 : end + 1] = _IN_TAG
    return classes


def _split_at(code_points: _CodePoints, cuts: IntArray) -> list[str]:
    """Split a text at the given offsets.

    No token contains a line break, so one is inserted at each cut, and `str.split` does the rest.
    """
    is_text = np.ones(len(code_points) + len(cuts), bool)
    is_text[cuts + np.arange(len(cuts))] = False
    lines = np.full(len(is_text), ord("\n"), code_points.dtype)
    lines[is_text] = code_points
    return _decode(lines).split("\n")


_tokenize_corpus = lru_cache(maxsize=2)(TokenizedText)


def tokenize(text: str, alphabet: Alphabet) -> TokenizedText:
    """Return the tokens of a text, from a cache if the text is long."""
    if len(text) >= MIN_CORPUS_LENGTH:
        return _tokenize_corpus(text, alphabet)
    return TokenizedText(text, alphabet)
