"""Looks words up in a compressed Unitex dictionary (`.bin`) without unpacking it.

The file is an acyclic deterministic automaton over the letters of the inflected forms. Each final
state holds the number of a line in the `.inf` file, which gives the lemmas and the codes. States
are decoded lazily, as look-ups reach them.

Unitex's old format begins with the file's size, and its numbers have fixed widths. The new format
begins with the byte 1, the widths that it uses, and the offset of the initial state.
"""

import struct
from collections import deque
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from grammar_ls.errors import FileError
from grammar_ls.formalisms.local.formats.dela.inf_document import InfDocument
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.formats.dela.spellings import AlternativeSpellings, split_clusters
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.dictionary_names import read_priority
from grammar_ls.formalisms.local.model.symbols import CODE
from grammar_ls.text.disk import display_path

_OLD_FORMAT, NEW_FORMAT = range(2)
_VARIABLE_WIDTH = 0
"""Stands for the width of a number whose first byte says how long the number is."""
_MAX_FORM_LENGTH = 256
WIDTHS = (2, 3, 4, _VARIABLE_WIDTH)
"""The widths of numbers in bytes, indexed by the codes that the new format's header uses."""
_OLD_TRANSITION = struct.Struct(">HBH")
"""A transition: a letter in two bytes, then its target's offset as one high and two low bytes."""

_State = tuple[dict[str, int], int | None]
"""A decoded state: the target offset for each letter, and its `.inf` line if it is final."""

AutomatonCursor = list[tuple[str, int]]
"""The dictionary prefixes that match the text read so far, each with the offset of its state.

There can be several, because a capital in the text also matches lower-case letters, and a
letter with accents has several spellings.
"""


class CompressedDictionary:
    """A `.bin` dictionary with its `.inf`. It implements the runtime's `Dictionary` protocol.

    Any method raises `FileError` if it comes to a corrupt part of the file.
    """

    def __init__(self, path: Path, data: bytes, inf: InfDocument, alphabet: Alphabet) -> None:
        self.path = path
        self.priority = read_priority(path)
        self._data = data
        self._inf = inf
        self._line_count = len(inf.lines)
        self._alternatives = AlternativeSpellings(alphabet.lowercase_letters)
        self._states: dict[int, _State] = {}
        self._has_two_byte_state_header = data[:1] == bytes([_OLD_FORMAT])
        self._widths = (3, 2, 3)
        """The widths in bytes of a line number, a letter and an offset."""
        self.start: AutomatonCursor = [("", self._read_header())]
        # The first states are decoded at once, so that a truncated file fails when it is loaded.
        for offset in self._load_state(self.start[0][1])[0].values():
            self._load_state(offset)

    @property
    def codes(self) -> set[str]:
        return self._inf.codes[CODE]

    def advance(self, cursor: AutomatonCursor, text: str) -> AutomatonCursor:
        states, alternatives = self._states, self._alternatives
        advanced = []
        clusters = split_clusters(text)
        pending = [(form, offset, clusters) for form, offset in cursor]
        for form, offset, rest in pending:
            for index, cluster in enumerate(rest):
                targets = (states.get(offset) or self._load_state(offset))[0]
                for spelling in alternatives[cluster]:
                    if spelling[0] in targets and (target := self._follow(offset, spelling)):
                        read = form + "".join(rest[:index]) + spelling
                        pending.append((read, target, rest[index + 1 :]))
                if cluster not in targets:
                    break
                offset = targets[cluster]
            else:
                advanced.append((form + (rest if isinstance(rest, str) else "".join(rest)), offset))
        return advanced

    def _follow(self, offset: int, letters: str) -> int | None:
        """Return the offset of the state that some letters lead to, if they lead anywhere."""
        for letter in letters:
            targets = (self._states.get(offset) or self._load_state(offset))[0]
            if letter not in targets:
                return None
            offset = targets[letter]
        return offset

    def next_letters(self, cursor: AutomatonCursor) -> list[str]:
        states = self._states
        return [
            letter
            for _, offset in cursor
            for letter in (states.get(offset) or self._load_state(offset))[0]
        ]

    def entries_with_prefix(self, prefix: str) -> Iterator[DelaEntry]:
        """Yield the entries whose forms begin with a prefix, the shortest forms first."""
        pending = deque(self.advance(self.start, prefix))
        while pending and len(pending[0][0]) < _MAX_FORM_LENGTH:
            form, offset = pending.popleft()
            yield from self.entries([(form, offset)])
            pending += [
                (form + letter, target) for letter, target in self._states[offset][0].items()
            ]

    def entries(self, cursor: AutomatonCursor) -> list[DelaEntry]:
        entries = []
        for form, offset in cursor:
            if (line := (self._states.get(offset) or self._load_state(offset))[1]) is not None:
                entries += self._inf.entries(form, line)
        return entries

    def _corruption_error(self, cause: str) -> FileError:
        return FileError(
            f"{display_path(self.path)}: the dictionary is cut short or corrupt: {cause}"
        )

    def _read_header(self) -> int:
        """Read the format and the widths of numbers, and return the initial state's offset."""
        data = self._data
        if len(data) < 6:
            raise self._corruption_error(f"it has only {len(data)} bytes")
        if data[0] == _OLD_FORMAT:
            if (size := int.from_bytes(data[:4])) != len(data):
                raise self._corruption_error(
                    f"it has {len(data):,} bytes, and says that it has {size:,}"
                )
            return 4  # The initial state follows the size.
        # Byte 1 gives the encoding of states, bytes 2 to 4 the widths, and 5 to 8 the offset.
        if data[0] != NEW_FORMAT or data[1] > 1 or max(data[2:5]) >= len(WIDTHS):
            raise self._corruption_error("it does not begin as Unitex's .bin files do")
        self._has_two_byte_state_header = not data[1]
        self._widths = (WIDTHS[data[2]], WIDTHS[data[3]], WIDTHS[data[4]])
        return int.from_bytes(data[5:9])

    def _load_state(self, offset: int) -> _State:
        """Decode the state at an offset, check it and cache it."""
        try:
            targets, line = state = self._decode_state(offset)
        except (IndexError, ValueError, OverflowError, struct.error):
            raise self._corruption_error(f"the state at byte {offset:,} cannot be read") from None
        if line is not None and line >= self._line_count:
            raise self._corruption_error(
                f"it needs line {line + 2:,}, which {self._inf.path.name} lacks"
            )
        if line is None and not targets and offset != self.start[0][1]:
            raise self._corruption_error(f"the state at byte {offset:,} leads nowhere")
        self._states[offset] = state
        return state

    def _decode_state(self, offset: int) -> _State:
        """Decode a state: a header, its `.inf` line if it is final, and then its transitions.

        The header has the number of transitions and a flag. In a two-byte header the top bit is
        clear for a final state, and in a variable-width one the lowest bit is set.
        """
        data = self._data
        line_width, letter_width, offset_width = self._widths
        if self._has_two_byte_state_header:
            count, is_final = (data[offset] & 0x7F) << 8 | data[offset + 1], data[offset] < 0x80
            offset += 2
        else:
            header, offset = self._read_number(offset, _VARIABLE_WIDTH)
            count, is_final = header >> 1, bool(header & 1)
        line, offset = self._read_number(offset, line_width) if is_final else (None, offset)

        if letter_width == 2 and offset_width == 3:  # The usual widths are unpacked in bulk.
            rows = _OLD_TRANSITION.iter_unpack(data[offset : offset + _OLD_TRANSITION.size * count])
            targets = {chr(letter): high << 16 | low for letter, high, low in rows}
        else:
            targets = {}
            for _ in range(count):
                letter, offset = self._read_number(offset, letter_width)
                targets[chr(letter)], offset = self._read_number(offset, offset_width)
        if len(targets) != count:
            raise ValueError
        return targets, line

    def _read_number(self, offset: int, width: int) -> tuple[int, int]:
        """Return the number at an offset, and the offset after it."""
        data = self._data
        first = data[offset]
        if width == _VARIABLE_WIDTH and first < 0x80:
            return first, offset + 1
        # In a longer variable-width number, the first byte has the length in its top three bits
        # and the value's lowest five bits after those.
        end = offset + (width or (first >> 5) - 2)
        if end > len(data):
            raise IndexError
        if width:
            return int.from_bytes(data[offset:end]), end
        return first & 0x1F | int.from_bytes(data[offset + 1 : end], "little") << 5, end


load_compressed_dictionary = lru_cache(maxsize=32)(CompressedDictionary)
"""Returns a cached dictionary, with the states decoded so far, while its files stay the same."""
