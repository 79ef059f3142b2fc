"""The text as one search of a local grammar sees it, in positions relative to its first token.

A position packs two numbers into one integer, so that positions compare in the order of the text:

    position = boundary * BOUNDARY_STEP + letters

Boundary 2i is before the white space that precedes token i, and 2i + 1 is after it, with i counted
from the search's first token. `letters` is the number of characters read beyond the boundary, which
is 0 except in morphological mode, where the grammar matches letter by letter.

So `position // TOKEN_STEP` is the index of the next token, and `position | BOUNDARY_STEP` skips the
white space before that token.
"""

from bisect import bisect_left
from collections.abc import Iterable

from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence

BOUNDARY_STEP = 1 << 32
TOKEN_STEP = 2 * BOUNDARY_STEP

START_POSITION = BOUNDARY_STEP
"""The position at the start of the first token, after any white space."""

OutputPiece = str | tuple[int, int]
"""A part of an output: literal characters, or the text between two positions."""


class TextView:
    """A text from one token on, which records how far it has been examined.

    A search's result holds wherever the examined part recurs, which lets the transducer cache it.
    `symbols` has each token's input symbol: the id of the class of tokens that the grammar cannot
    tell apart from it.
    """

    def __init__(self, tokens: TokenSequence, symbols: IntArray, origin: int) -> None:
        self.text = tokens.collapsed_text
        """The whole text, with its white space collapsed. All offsets refer to it."""
        self._tokens = tokens
        self._boundary_offsets = tokens.boundary_offsets
        self._symbols = symbols.data
        self._origin = origin
        self.last_examined_token = 0
        """The index of the last token that has been examined, relative to the first."""

    def move_to(self, origin: int) -> None:
        """Make another token the first one."""
        self._origin = origin
        self.last_examined_token = 0

    def symbol_at(self, position: int) -> int:
        """Return the input symbol of the token at a position, and record it as examined."""
        index = position // TOKEN_STEP
        if index > self.last_examined_token:
            self.last_examined_token = index
        return self._symbols[self._origin + index]

    def offset(self, position: int) -> int:
        """Return the offset of a position."""
        boundary = 2 * self._origin + position // BOUNDARY_STEP
        return self._boundary_offsets[boundary] + position % BOUNDARY_STEP

    def position_at(self, offset: int) -> int:
        """Return the position of an offset, and record the token before it as examined."""
        offsets, origin = self._boundary_offsets, self._origin
        boundary = bisect_left(offsets, offset, 2 * origin + 1)
        self.last_examined_token = max(self.last_examined_token, (boundary - 1) // 2 - origin)
        if offsets[boundary] > offset:
            boundary -= 1
        return (boundary - 2 * origin) * BOUNDARY_STEP + offset - offsets[boundary]

    def join(self, pieces: Iterable[OutputPiece]) -> str:
        """Return the string that some pieces of output stand for, in the user's own characters."""
        return "".join(piece if isinstance(piece, str) else self._copy(*piece) for piece in pieces)

    def _copy(self, start: int, end: int) -> str:
        return self._tokens.copy_text([self.offset(start)], [self.offset(end)])[0]
