"""Stores a rewritten text so that it can be read again, on disk if it is long.

A pass needs this if it must know something about the whole text before it starts, such as the tags
that the text has.
"""

from collections.abc import Iterable, Iterator
from hashlib import blake2b
from tempfile import TemporaryFile, gettempdir
from typing import IO, Self

import numpy as np

from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText
from grammar_ls.formalisms.local.runtime.arrays import IntArray, run_starts

_CODEC = ("utf-8", "surrogatepass")


class TextSpool:
    """The chunks of a text. The first stays in memory, and the others go to a temporary file."""

    def __init__(self, chunks: Iterable[AlignedText]) -> None:
        """Consume one or more chunks."""
        remaining = iter(chunks)
        self._first = next(remaining)
        self._file: IO[bytes] | None = None
        self._file_offsets: list[int] = []
        self.length = len(self._first.string)
        """The number of characters in the whole text."""
        self._hash = blake2b(self._first.string.encode(*_CODEC))
        try:
            for chunk in remaining:
                self._write(chunk)
        except BaseException:
            self.close()
            raise

    @property
    def digest(self) -> bytes:
        """A hash of the whole text, however it is cut into chunks."""
        return self._hash.digest()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        if self._file:
            self._file.close()

    def chunks(self) -> Iterator[AlignedText]:
        """Yield the chunks from the beginning. Several readers may take turns."""
        yield self._first
        for file, string in self._seek_chunks():
            yield AlignedText(string, _read_offsets(file), _read_offsets(file))

    def strings(self) -> Iterator[str]:
        """Yield the text of each chunk, without its alignment."""
        yield self._first.string
        yield from (string for _, string in self._seek_chunks())

    def _seek_chunks(self) -> Iterator[tuple[IO[bytes], str]]:
        """Yield each stored chunk's text, with the file positioned at the chunk's alignment."""
        for offset in self._file_offsets:
            assert self._file is not None
            self._file.seek(offset)
            yield self._file, np.load(self._file).tobytes().decode(*_CODEC)

    def _write(self, chunk: AlignedText) -> None:
        encoded = chunk.string.encode(*_CODEC)
        self._hash.update(encoded)
        try:
            self._file = self._file or TemporaryFile()  # noqa: SIM115 - `close` closes it
            self._file_offsets.append(self._file.tell())
            np.save(self._file, np.frombuffer(encoded, np.uint8))
            _write_offsets(self._file, chunk.starts)
            _write_offsets(self._file, chunk.ends)
        except OSError as error:
            cause = f"a long text cannot be stored between two passes: {error.strerror or error}"
            raise FileError(f"{gettempdir()}: {cause}") from None
        self.length += len(chunk.string)


def _write_offsets(file: IO[bytes], offsets: IntArray) -> None:
    """Write source offsets, run-length encoded by how far they are from their own indexes."""
    shifts = offsets - np.arange(len(offsets))
    firsts = np.flatnonzero(run_starts(shifts))
    np.save(file, np.stack([shifts[firsts], np.diff(firsts, append=len(shifts))]))


def _read_offsets(file: IO[bytes]) -> IntArray:
    values, counts = np.load(file)
    shifts: IntArray = np.repeat(values, counts)
    return shifts + np.arange(len(shifts))
