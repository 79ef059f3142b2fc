"""Splits a text into tokens as Unitex does.

A token is a run of letters, a tag such as `{S}` or `{cats,cat.N:p}`, or any one other character
that is not white space. In a language that is read character by character, each letter is a token.

A long text is split with numpy. Its characters are numbered, which usually makes each a single
byte. A short token then fits one integer, so that the distinct tokens can be found without making a
string for each token.
"""

import re
from bisect import bisect_left
from collections import OrderedDict
from collections.abc import Callable
from functools import lru_cache
from itertools import chain, count
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from grammar_ls.formalisms.local.model.alphabet import TAG_PATTERN, Alphabet, find_tags
from grammar_ls.formalisms.local.runtime.arrays import (
    CodePoints,
    IntArray,
    expand_ranges,
    find_representatives,
    from_code_points,
    number_classes,
    to_code_points,
    translate,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import NormalizedText

# A text this long is probably a corpus that will be searched again, so its tokens are cached.
MIN_CORPUS_LENGTH = 10_000
_MAX_CACHED_LENGTH = 6_000_000
"""How many characters the cached texts may have together. The latest is kept in any case."""

# A test sentence is run, explained and traced again after each edit, so its tokens are cached too.
_MAX_SENTENCE_LENGTH = 500
_MAX_CACHED_SENTENCES = 1000

TOKEN_END = "\n"
"""Ends each of the `PackedTokens`. No token contains it."""

# The kinds of character, in the order in which they are numbered.
_SPACE, _OTHER, _LETTER = range(3)
_SPACE_ID = 1
"""The id of the space. The id 0 is no character's, and pads a token that is made an integer."""

_ASCII_SIZE = 128

_KEY_SIZE = 8
_KEY_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_KEY_SIZE + 1)], np.uint64).view(
    np.int64
)
"""For each number of bytes, the mask that keeps that many of a little-endian integer."""
_MIN_VECTORIZED_LENGTH = 2000
"""A shorter text is split more quickly without numpy."""


class PackedTokens(NamedTuple):
    """The distinct tokens of a text as arrays, for work on all of them at once."""

    tokens: NDArray[np.object_]
    words: NDArray[np.object_]
    """The tokens without their white space."""
    characters: list[str]
    """The distinct characters of the tokens, and `TOKEN_END`."""
    character_ids: IntArray
    """The tokens joined, each followed by `TOKEN_END`, as indexes in `characters`."""
    starts: IntArray
    """The offset of each token in `character_ids`."""
    word_starts: IntArray
    """The offset of each token after its white space."""

    @property
    def has_space(self) -> NDArray[np.bool_]:
        return cast(NDArray[np.bool_], self.word_starts != self.starts)

    def reduce(self, operation: np.ufunc, values: NDArray[Any]) -> NDArray[Any]:
        """Combine for each token the values of its characters, its space and end included."""
        return operation.reduceat(values[self.character_ids], self.starts)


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
        split = _split_short_text if len(text) < _MIN_VECTORIZED_LENGTH else _split_long_text
        parts = split(self._normalized.string, alphabet)
        self._normalized_offsets = parts.offsets
        super().__init__(
            parts.collapsed_text, parts.collapsed_offsets, parts.token_ids, parts.distinct_tokens
        )

    @lazy
    def packed_tokens(self) -> PackedTokens:
        tokens = self.distinct_tokens
        numbered = _number_characters(TOKEN_END.join([*tokens, ""]), lambda character: _OTHER)
        characters = list(map(chr, numbered.code_points.tolist()))
        ids = numbered.ids.astype(np.int64)
        starts = np.append(0, np.flatnonzero(ids == characters.index(TOKEN_END))[:-1] + 1)
        words = np.array(list(map(str.lstrip, tokens)), object)
        word_starts = starts + (ids[starts] == _SPACE_ID)
        return PackedTokens(np.array(tokens, object), words, characters, ids, starts, word_starts)

    def original_offsets(self, boundaries: IntArray, shift: int = 0) -> list[int]:
        """Return the offsets of some boundaries in the text as it was given, plus `shift`."""
        return cast(list[int], (self.original_offset_array(boundaries) + shift).tolist())

    def original_offset_array(self, boundaries: IntArray) -> IntArray:
        """Return the offsets of some boundaries in the text as it was given."""
        offsets = self._normalized_offsets[boundaries]
        if self._is_already_normalized:
            return offsets
        return np.fromiter(map(self._normalized.original_offset, offsets.tolist()), np.int64)

    def count_tokens_before(self, offset: int) -> int:
        """Return how many tokens start before an offset in the text as it was given."""
        return bisect_left(
            self._normalized_offsets[1::2], offset, key=self._normalized.original_offset
        )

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


class _SplitText(NamedTuple):
    """The fields of a `TokenSequence`, after the offsets of its boundaries in the text itself."""

    offsets: IntArray
    collapsed_text: str
    collapsed_offsets: IntArray
    token_ids: IntArray
    distinct_tokens: list[str]


def _split_short_text(text: str, alphabet: Alphabet) -> _SplitText:
    """Split a text with a regular expression, which has none of numpy's overhead."""
    stripped = text.strip()
    offset = len(text) - len(text.lstrip())
    trailing_space = text[offset + len(stripped) :]
    offsets, collapsed_offsets, tokens = list[int](), list[int](), list[str]()
    collapsed_offset = 0
    for piece in [*alphabet.split(stripped), trailing_space]:
        word = piece.lstrip()
        has_space = word != piece
        offsets += (offset, offset + len(piece) - len(word))
        collapsed_offsets += (collapsed_offset, collapsed_offset + has_space)
        tokens.append(" " + word if has_space else word)
        offset += len(piece)
        collapsed_offset += len(word) + has_space
    ids: dict[str, int] = {}
    token_ids = np.array([ids.setdefault(token, len(ids)) for token in tokens])
    return _SplitText(
        np.array(offsets), "".join(tokens), np.array(collapsed_offsets), token_ids, list(ids)
    )


def _split_long_text(text: str, alphabet: Alphabet) -> _SplitText:
    """Split a text with operations on the array of its characters."""

    def kind_of(character: str) -> int:
        if character.isspace():
            return _SPACE
        return _LETTER if alphabet.is_word(character) and not alphabet.is_char_by_char else _OTHER

    numbered = _number_characters(text, kind_of)
    is_space, is_letter = (
        numbered.ids < numbered.first_other,
        numbered.ids >= numbered.first_letter,
    )
    # Index i of this array says whether the characters i - 1 and i are in one token.
    is_joined = np.zeros(len(text) + 1, bool)
    np.logical_and(is_letter[:-1], is_letter[1:], out=is_joined[1:-1])
    if len(tag_spans := np.fromiter(chain.from_iterable(find_tags(text)), np.int64)):
        after_braces = tag_spans[::2] + 1
        _, in_tags = expand_ranges(after_braces, tag_spans[1::2] - after_braces)
        is_joined[in_tags], is_space[in_tags] = True, False
        is_joined[tag_spans] = False

    starts = np.flatnonzero(~(is_space | is_joined[:-1]))
    offsets = np.empty(2 * len(starts) + 2, np.int64)
    offsets[1:-1:2], offsets[-1] = starts, len(text)
    np.add(np.flatnonzero(~(is_space | is_joined[1:])), 1, out=offsets[2::2])
    offsets[0] = offsets[1]

    # The widths of white space and of tokens alternate. White space collapses to one character.
    boundary_offsets = np.zeros(len(offsets), np.int64)
    np.subtract(offsets[1:], offsets[:-1], out=boundary_offsets[1:])
    np.minimum(boundary_offsets[1::2], 1, out=boundary_offsets[1::2])
    np.cumsum(boundary_offsets, out=boundary_offsets)

    is_kept = ~is_space
    is_kept[1:] |= ~is_space[:-1]
    collapsed = np.maximum(numbered.ids * ~is_space, _SPACE_ID)[is_kept]
    collapsed_text = from_code_points(translate(numbered.code_points, collapsed))
    cuts = np.append(boundary_offsets[::2], len(collapsed))
    token_ids, distinct_tokens = _number_tokens(collapsed_text, collapsed, cuts)
    return _SplitText(offsets, collapsed_text, boundary_offsets, token_ids, distinct_tokens)


class _NumberedText(NamedTuple):
    """A text as the ids of its characters. White space has the lowest, and letters the highest."""

    ids: CodePoints
    code_points: CodePoints
    """The character for each id."""
    first_other: int
    first_letter: int


def _number_characters(text: str, kind_of: Callable[[str], int]) -> _NumberedText:
    code_points = to_code_points(text)
    # Most texts are mostly ASCII, and it is quicker to assume all of that than to look.
    beyond_ascii = np.flatnonzero(np.bincount(code_points[code_points >= _ASCII_SIZE]))
    by_kind: tuple[list[int], ...] = ([ord(" ")] * (_SPACE_ID + 1), [], [])
    for code in chain(range(_ASCII_SIZE), beyond_ascii.tolist()):
        if code != ord(" "):
            by_kind[kind_of(chr(code))].append(code)

    codes = np.array(list(chain(*by_kind)), code_points.dtype)
    id_by_code = np.zeros(int(codes.max()) + 1, np.min_scalar_type(len(codes)))
    id_by_code[codes[_SPACE_ID:]] = np.arange(_SPACE_ID, len(codes))
    first_letter = len(codes) - len(by_kind[_LETTER])
    return _NumberedText(
        translate(id_by_code, code_points), codes, len(by_kind[_SPACE]), first_letter
    )


def _number_tokens(text: str, ids: CodePoints, cuts: IntArray) -> tuple[IntArray, list[str]]:
    """Cut a text at some offsets, and return the id of each piece and the distinct pieces.

    `ids` has the id of each of the text's characters.
    """

    def pieces(indexes: IntArray) -> list[str]:
        spans = zip(cuts[indexes].tolist(), cuts[indexes + 1].tolist(), strict=True)
        return [text[start:end] for start, end in spans]

    # This view has, for each offset, the bytes from there on as one integer.
    padded = ids.tobytes() + bytes(_KEY_SIZE)
    key_at = np.ndarray(len(ids) + 1, "<i8", padded, strides=(ids.itemsize,))
    starts, sizes = cuts[:-1], np.diff(cuts) * ids.itemsize
    keys = key_at[starts] & _KEY_MASKS.take(sizes, mode="clip")

    # A longer token is compared by two keys, and one that is longer still as a string.
    longer = np.flatnonzero(sizes > _KEY_SIZE)
    heads = find_representatives(keys[longer])
    tail_masks = _KEY_MASKS.take(sizes[longer] - _KEY_SIZE, mode="clip")
    tails = find_representatives(key_at[starts[longer] + _KEY_SIZE // ids.itemsize] & tail_masks)
    classes = find_representatives(heads * len(longer) + tails)
    longest = np.flatnonzero(sizes[longer] > 2 * _KEY_SIZE)
    first_indexes: dict[str, int] = {}
    firsts = map(first_indexes.setdefault, pieces(longer[longest]), count(len(longer)))
    classes[longest] = np.fromiter(firsts, np.int64, len(longest))
    # These keys begin with the id 0, as no short token's key does.
    keys[longer] = (classes + 1) << 8 * ids.itemsize

    representatives = find_representatives(keys)
    distinct, token_ids = number_classes(representatives)
    return token_ids, pieces(distinct)


_tokenize_sentence = lru_cache(_MAX_CACHED_SENTENCES)(TokenizedText)

_corpora: OrderedDict[tuple[str, Alphabet], TokenizedText] = OrderedDict()
"""The long texts that were tokenised last, the latest at the end."""


def tokenize(text: str, alphabet: Alphabet, *, may_recur: bool = True) -> TokenizedText:
    """Return the tokens of a text. Those of a sentence or a corpus are cached, if it may recur."""
    if may_recur and len(text) <= _MAX_SENTENCE_LENGTH:
        return _tokenize_sentence(text, alphabet)
    tokens = _corpora.pop((text, alphabet), None) or TokenizedText(text, alphabet)
    if may_recur and len(text) >= MIN_CORPUS_LENGTH:
        room = _MAX_CACHED_LENGTH - len(text)
        while _corpora and sum(len(cached) for cached, _ in list(_corpora)) > room:
            _corpora.popitem(last=False)
        _corpora[text, alphabet] = tokens
    return tokens


def evict_tokens(text: str, alphabet: Alphabet) -> None:
    """Drop a long text's tokens from the cache, and with them all that was looked up for them."""
    _corpora.pop((text, alphabet), None)
