"""Reads the lines of Unitex's `Alphabet.txt`, which lists the letters of a language.

`Aa` pairs a capital with a lower-case letter. A single character is a caseless letter, and `#XY` is
the range of caseless letters from X to Y.
"""

from collections.abc import Iterator

from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import split_lines


def is_alphabet(head: str) -> bool:
    """Return whether at least half of a file's first lines are those of an alphabet."""
    lines = [line for line in split_lines(head) if line.strip()][:50]
    return 2 * sum(read_letter_pairs(line) is not None for line in lines) >= len(lines)


def read_letter_pairs(line: str) -> Iterator[tuple[str, str]] | None:
    """Return a line's pairs of a capital and a lower-case letter, or `None` if it is malformed.

    A caseless letter is paired with itself.
    """
    line = to_nfc(line.strip())
    if line.startswith("#"):
        if len(line) != 3 or line[1] > line[2]:
            return None
        return ((letter, letter) for letter in map(chr, range(ord(line[1]), ord(line[2]) + 1)))
    if len(line) > 2:
        return None
    return iter([(line[0], line[-1])] if line else [])
