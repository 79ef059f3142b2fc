"""Reads the automaton in a compressed Unitex dictionary (`.bin`).

The file is an acyclic deterministic automaton over the letters of the inflected forms. Each final
state holds the number of a line in the `.inf` file, which gives the lemmas and the codes. A state
is a header, then its line if it is final, and then a letter and a target offset for each of its
transitions.

Unitex's old format begins with the file's size, and its numbers have fixed widths. The new format
begins with the byte 1, the widths that it uses, and the offset of the initial state.

The states are found by a breadth-first search, in which numpy decodes a whole level at once.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.model.form_automaton import (
    INITIAL_STATE,
    LETTER_BITS,
    NO_LINE,
    NO_STATE,
    FormAutomaton,
)
from grammar_ls.text.disk import display_path

_OLD_FORMAT, NEW_FORMAT = range(2)
_VARIABLE_WIDTH = 0
"""Stands for the width of a number whose first byte says how long the number is."""
WIDTHS = (2, 3, 4, _VARIABLE_WIDTH)
"""The widths of numbers in bytes, indexed by the codes that the new format's header uses."""

# A variable-width number below 0x80 is one byte. Any other has its length in the top three bits of
# its first byte, then the lowest five bits of its value, and then the rest, lowest byte first.
_SIZE_BY_FIRST_BYTE = np.array([1 if byte < 0x80 else (byte >> 5) - 2 for byte in range(256)])
_MIN_TRANSITION_SIZE = 2

_Numbers = NDArray[np.int64]


class _Level(NamedTuple):
    """Some decoded states, with their transitions in the same order."""

    lines: _Numbers
    transition_counts: _Numbers
    letters: _Numbers
    target_offsets: _Numbers


def corruption_error(path: Path, cause: str) -> FileError:
    """Return the error for a `.bin` that cannot be used."""
    return FileError(f"{display_path(path)}: the dictionary is cut short or corrupt: {cause}")


def read_automaton(path: Path, data: bytes) -> FormAutomaton:
    """Return the automaton in the bytes of a `.bin`. Raises `FileError` if they are corrupt."""
    return _BinReader(path, data).read()


class _BinReader:
    """The reader of one `.bin` file."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._path = path
        self._data = data
        self._bytes = np.frombuffer(data + bytes(8), np.uint8)
        self._words = np.ndarray(len(data) + 1, "<i8", self._bytes, strides=(1,))
        """For each offset, the eight bytes from there on, as one little-endian number."""
        self._has_two_byte_state_header = True
        self._line_width, self._letter_width, self._offset_width = 3, 2, 3
        self._max_transitions = len(data) // _MIN_TRANSITION_SIZE
        """How many more transitions the file has room for. It bounds the work on a corrupt one."""

    def read(self) -> FormAutomaton:
        offsets = np.array([self._read_header()], np.int64)
        self._require_within_file(offsets + 1)
        state_by_offset = np.full(len(self._data), NO_STATE, np.int32)
        levels: list[_Level] = []
        state_count = INITIAL_STATE
        while len(offsets):
            state_by_offset[offsets] = np.arange(state_count, state_count + len(offsets))
            state_count += len(offsets)
            levels.append(self._read_states(offsets))
            targets = levels[-1].target_offsets
            unseen = np.sort(targets[state_by_offset[targets] == NO_STATE])
            offsets = unseen[np.diff(unseen, prepend=-1) != 0]

        lines, counts, letters, targets = map(np.concatenate, zip(*levels, strict=True))
        if ((lines == NO_LINE) & (counts == 0))[INITIAL_STATE + 1 :].any():
            raise corruption_error(self._path, "one of its states leads nowhere")
        keys = np.repeat(np.arange(state_count, dtype=np.int64) << LETTER_BITS, counts) | letters
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        if letters.max(initial=0) > sys.maxunicode or (keys[1:] == keys[:-1]).any():
            raise corruption_error(self._path, "the letters of a state are invalid or repeated")
        if lines.max() > np.iinfo(np.int32).max:
            raise corruption_error(self._path, f"it refers to line {lines.max():,} of its table")
        return FormAutomaton.of(keys, state_by_offset[targets[order]].astype(np.int64), lines)

    def _read_header(self) -> int:
        """Read the format and the widths of numbers, and return the initial state's offset."""
        data = self._data
        if len(data) < 6:
            raise corruption_error(self._path, f"it has only {len(data)} bytes")
        if data[0] == _OLD_FORMAT:
            if (size := int.from_bytes(data[:4])) != len(data):
                cause = f"it has {len(data):,} bytes, and says that it has {size:,}"
                raise corruption_error(self._path, cause)
            return 4  # The initial state follows the size.
        # Byte 1 gives the encoding of states, bytes 2 to 4 the widths, and 5 to 8 the offset.
        if data[0] != NEW_FORMAT or data[1] > 1 or max(data[2:5]) >= len(WIDTHS):
            raise corruption_error(self._path, "it does not begin as Unitex's .bin files do")
        self._has_two_byte_state_header = not data[1]
        self._line_width, self._letter_width, self._offset_width = (
            WIDTHS[code] for code in data[2:5]
        )
        return int.from_bytes(data[5:9])

    def _read_states(self, offsets: _Numbers) -> _Level:
        """Decode the states at some offsets.

        A header has the number of transitions and a flag. In a two-byte header the top bit is
        clear for a final state, and in a variable-width one the lowest bit is set.
        """
        if self._has_two_byte_state_header:
            headers, offsets = self._read_numbers(offsets, 2)
            counts, is_final = headers & 0x7FFF, headers < 0x8000
        else:
            headers, offsets = self._read_numbers(offsets, _VARIABLE_WIDTH)
            counts, is_final = headers >> 1, headers & 1 == 1
        lines = np.full(len(offsets), NO_LINE)
        lines[is_final], offsets[is_final] = self._read_numbers(offsets[is_final], self._line_width)

        self._max_transitions -= int(counts.sum())
        if self._max_transitions < 0:
            raise corruption_error(self._path, "its states have more transitions than fit in it")
        transition_offsets = self._locate_transitions(offsets, counts)
        letters, after_letters = self._read_numbers(transition_offsets, self._letter_width)
        targets, _ = self._read_numbers(after_letters, self._offset_width)
        self._require_within_file(targets + 1)
        return _Level(lines, counts, letters, targets)

    def _locate_transitions(self, offsets: _Numbers, counts: _Numbers) -> _Numbers:
        """Return the offset of every transition, given where each state's transitions begin."""
        located = np.empty(counts.sum(), np.int64)
        indexes = np.cumsum(counts) - counts
        for number in range(counts.max()):
            has_more = counts > number
            offsets, indexes, counts = offsets[has_more], indexes[has_more], counts[has_more]
            located[indexes + number] = offsets
            offsets = self._skip(self._skip(offsets, self._letter_width), self._offset_width)
        return located

    def _skip(self, offsets: _Numbers, width: int) -> _Numbers:
        """Return the offset after the number at each offset."""
        return offsets + (width or _SIZE_BY_FIRST_BYTE[self._bytes.take(offsets, mode="clip")])

    def _read_numbers(self, offsets: _Numbers, width: int) -> tuple[_Numbers, _Numbers]:
        """Return the number at each offset, and the offset after it."""
        ends = self._skip(offsets, width)
        self._require_within_file(ends)
        words = self._words[offsets]
        if width:  # A number of a fixed width has its highest byte first.
            return words.byteswap() >> 8 * (8 - width) & (1 << 8 * width) - 1, ends
        words &= (1 << 8 * (ends - offsets)) - 1
        return np.where(words < 0x80, words, words & 0x1F | words >> 8 << 5), ends

    def _require_within_file(self, ends: _Numbers) -> None:
        if (end := ends.max(initial=0)) > len(self._data):
            cause = f"it has {len(self._data):,} bytes, and its states need at least {end:,}"
            raise corruption_error(self._path, cause)
