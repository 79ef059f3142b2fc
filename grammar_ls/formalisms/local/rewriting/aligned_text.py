"""A rewritten text that is aligned with its source, the text as the user gave it.

Each character knows the span of the source that it stands for. A copied character stands for
itself, a replacement for all that it replaced, and an insertion for nothing. So a match in a text
that has been rewritten many times can still be located in the source.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from grammar_ls.core.debugging import Rule
from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.text.spans import Span

MAX_CHUNK_LENGTH = 1 << 18
"""This bounds the memory of a run, since each pass holds several arrays of this length."""


class Piece(NamedTuple):
    """A part of a rewrite's output, with the span of the old text that it stands for."""

    start: int
    end: int
    literal: str | None = None
    """The characters to write, or `None` to copy the span."""
    box: Rule | None = None
    """The box of a graph that wrote the literal. It is known only while debugging."""

    def text(self, old_text: str) -> str:
        return old_text[self.start : self.end] if self.literal is None else self.literal


class Rewrite(NamedTuple):
    """The replacement of a span of a text by a sequence of pieces."""

    start: int
    end: int
    pieces: Sequence[Piece]
    boxes: Sequence[Rule] = ()
    """The boxes on the path of the match that led to it. They are known only while debugging."""

    @classmethod
    def to_literal(cls, start: int, end: int, literal: str) -> "Rewrite":
        return cls(start, end, (Piece(start, end, literal),))

    def output(self, old_text: str) -> str:
        return "".join([piece.text(old_text) for piece in self.pieces])


class AlignedText(NamedTuple):
    """A text, or a chunk of one, with the source offsets of the gaps between its characters.

    Both arrays have one more item than the text has characters. They differ at a gap from which
    something was deleted, and inside a replacement.
    """

    string: str
    starts: IntArray
    """For each offset, where the text that follows it starts in the source."""
    ends: IntArray
    """For each offset, where the text that precedes it ends in the source."""

    @classmethod
    def of_source(cls, string: str, offset: int = 0) -> "AlignedText":
        """Return a part of the source itself, which begins at an offset."""
        offsets = np.arange(offset, offset + len(string) + 1)
        return cls(string, offsets, offsets)

    @classmethod
    def join(cls, chunks: Iterable["AlignedText"]) -> "AlignedText":
        """Concatenate one or more consecutive chunks."""
        parts = list(chunks)
        if len(parts) == 1:
            return parts[0]
        return cls(
            "".join(part.string for part in parts),
            np.concatenate([*(part.starts[:-1] for part in parts), parts[-1].starts[-1:]]),
            np.concatenate([parts[0].ends[:1], *(part.ends[1:] for part in parts)]),
        )

    def slice(self, start: int, end: int) -> "AlignedText":
        gaps = slice(start, end + 1)
        return AlignedText(self.string[start:end], self.starts[gaps], self.ends[gaps])

    def source_span(self, start: int, end: int) -> Span:
        """Return the smallest span of the source that holds all that a span stands for."""
        first = int(self.starts[start : max(end, start + 1)].min())
        return Span(first, int(self.ends[start + 1 : end + 1].max(initial=first)))

    def rewritten(self, rewrites: Iterable[Rewrite], start: int, end: int) -> "AlignedText":
        """Return the text between two offsets, after some ordered rewrites that lie within it."""
        pieces: list[Piece] = []
        copied_until = start
        for rewrite in rewrites:
            pieces.append(Piece(copied_until, rewrite.start))
            pieces += rewrite.pieces
            copied_until = rewrite.end
        if not pieces:
            return self.slice(start, end)
        pieces.append(Piece(copied_until, end))

        strings = [piece.text(self.string) for piece in pieces]
        piece_starts, piece_ends, literals, _ = zip(*pieces, strict=True)
        widths = np.fromiter(map(len, strings), np.int64)
        is_copy = np.repeat([literal is None for literal in literals], widths)
        # For each new character, these are the offsets before and after what it stands for.
        distances = np.arange(len(is_copy)) - np.repeat(np.cumsum(widths) - widths, widths)
        before = np.repeat(piece_starts, widths) + distances * is_copy
        after = np.where(is_copy, before + 1, np.repeat(piece_ends, widths))
        return AlignedText(
            "".join(strings),
            self.starts[np.append(before, end)],
            self.ends[np.append(start, after)],
        )


def source_chunks(blocks: Iterable[str]) -> Iterator[AlignedText]:
    """Yield the consecutive blocks of a source as chunks, cutting the long ones."""
    offset = 0
    for block in blocks:
        for start in range(0, len(block) or 1, MAX_CHUNK_LENGTH):
            yield AlignedText.of_source(block[start : start + MAX_CHUNK_LENGTH], offset + start)
        offset += len(block)
