"""Compresses a DELAF dictionary into a `.bin` and an `.inf` file, as Unitex's Compress does.

The `.bin` is the minimal acyclic automaton of the forms. Each final state has the number of a line
of the `.inf`, which lists the lemmas and codes. A lemma is written as an edit of its form, so that
words which inflect alike share a line, and their endings share states. `compressed.py` and
`inf_document.py` read the two files, and describe them.
"""

import re
from collections.abc import Iterable
from os.path import commonprefix
from typing import NamedTuple

from grammar_ls.automata.acyclic import dfa_from_words
from grammar_ls.automata.dfa import Dfa
from grammar_ls.formalisms.local.formats.dela.compressed import NEW_FORMAT, WIDTHS
from grammar_ls.formalisms.local.formats.dela.inf_document import FORM_SEPARATOR
from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.formats.dela.writer import format_codes

_END_OF_FORM = "\n"
"""Separates a form from its line number in the words of the automaton. No form contains it."""
_HEADER_SIZE = 9
_TWO_BYTE_STATE_HEADERS = 0
_NOT_FINAL = 0x8000
"""The flag in the header of a state, whose other bits count its transitions."""
_SPECIAL_IN_ENDING = re.compile(r"[,.\\0-9]")


class CompressedFiles(NamedTuple):
    """The contents of a `.bin` and of its `.inf`, with figures about them."""

    automaton: bytes
    inf: bytes
    statistics: dict[str, float]


def compress(entries: Iterable[DelaEntry]) -> CompressedFiles:
    """Return the compressed form of some entries, of which there must be at least one."""
    codes_by_form: dict[str, tuple[str, ...]] = {}
    interned: dict[str, str] = {}
    for entry in entries:
        code = f"{_compression_code(entry.form, entry.lemma)}.{format_codes(entry.codes)}"
        known = codes_by_form.get(entry.form, ())
        if code not in known:
            codes_by_form[entry.form] = (*known, interned.setdefault(code, code))

    line_numbers: dict[tuple[str, ...], int] = {}
    dfa = dfa_from_words(
        f"{form}{_END_OF_FORM}{line_numbers.setdefault(codes, len(line_numbers))}"
        for form, codes in codes_by_form.items()
    )
    states = _states_of_forms(dfa)
    lines = [f"{len(line_numbers):010}", *map(",".join, line_numbers)]
    inf = "\ufeff" + "".join(f"{line}\r\n" for line in lines)
    statistics: dict[str, float] = {
        "entries": sum(map(len, codes_by_form.values())),
        "forms": len(codes_by_form),
        "states": len(states),
        "transitions": sum(len(state.targets) for state in states.values()),
    }
    return CompressedFiles(_encode(states), inf.encode("utf-16-le"), statistics)


def _compression_code(form: str, lemma: str) -> str:
    """Return the code that derives a lemma from its form, word by word where that is possible."""
    if form == lemma:
        return ""
    form_parts, lemma_parts = FORM_SEPARATOR.split(form), FORM_SEPARATOR.split(lemma)
    # Both splits keep their separators, at the odd indexes.
    if form_parts[1::2] != lemma_parts[1::2] or not all(form_parts + lemma_parts):
        return "_" + _ending_code(form, lemma)
    form_parts[::2] = map(_ending_code, form_parts[::2], lemma_parts[::2])
    return "".join(form_parts)


def _ending_code(word: str, lemma: str) -> str:
    """Return a code such as `2an`, which removes two letters and appends "an"."""
    shared_length = len(commonprefix([word, lemma]))  # noqa: RUF071 - these are words, not paths
    ending = _SPECIAL_IN_ENDING.sub(r"\\\g<0>", lemma[shared_length:])
    return f"{len(word) - shared_length}{ending}"


class _State(NamedTuple):
    targets: dict[str, int]
    line: int | None


def _states_of_forms(dfa: Dfa[str]) -> dict[int, _State]:
    """Return the states that read forms, by their numbers, with the line numbers folded in."""
    states: dict[int, _State] = {}
    pending = [0]
    while pending:
        if (number := pending.pop()) in states:
            continue
        targets, digits = dict(dfa.transitions[number]), ""
        following = targets.pop(_END_OF_FORM, None)
        while following is not None and dfa.transitions[following]:
            ((digit, following),) = dfa.transitions[following].items()
            digits += digit
        states[number] = _State(targets, int(digits) if digits else None)
        pending += targets.values()
    return states


def _width_for(largest: int) -> int:
    """Return the fewest bytes, of those that the format offers, that hold a number."""
    return max((largest.bit_length() + 7) // 8, 2)


def _encode(states: dict[int, _State]) -> bytes:
    """Return the bytes of a `.bin` in Unitex's new format, whose first state is the initial one."""
    line_width = max(_width_for(max(state.line or 0 for state in states.values())), 3)
    letter_width = _width_for(
        max(ord(max(state.targets, default=" ")) for state in states.values())
    )

    def lay_out(offset_width: int) -> list[int]:
        offsets = [_HEADER_SIZE]
        for targets, line in states.values():
            size = 2 + len(targets) * (letter_width + offset_width)
            offsets.append(offsets[-1] + size + (0 if line is None else line_width))
        return offsets

    offset_width = max(_width_for(lay_out(3)[-1]), 3)
    offsets = dict(zip(states, lay_out(offset_width), strict=False))
    widths = map(WIDTHS.index, (line_width, letter_width, offset_width))
    data = bytearray([NEW_FORMAT, _TWO_BYTE_STATE_HEADERS, *widths]) + _HEADER_SIZE.to_bytes(4)
    for targets, line in states.values():
        data += (len(targets) | (_NOT_FINAL if line is None else 0)).to_bytes(2)
        if line is not None:
            data += line.to_bytes(line_width)
        for letter, target in targets.items():
            data += ord(letter).to_bytes(letter_width) + offsets[target].to_bytes(offset_width)
    return bytes(data)
