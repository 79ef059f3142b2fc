"""Recognising CoNLL-U, the format of Universal Dependencies, and splitting it into columns.

A file has a line of ten columns for each word, comment lines that start with `#`, and a blank line
after each sentence. Recognition is lenient and reading is strict, so that a damaged treebank gives
an error and is never taken for plain text.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.errors import InputLineError
from grammar_ls.text.pages import Text

COLUMN_COUNT = 10

_SAMPLE_SIZE = 10_000
"""How many characters after the opening comments are searched for a word line."""

_ID = re.compile(r"[0-9]+(?:[-.][0-9]+)?")
"""The number of a word, the range of a multiword token, or the decimal of an empty node."""
_OPENING_COMMENTS = re.compile(r"(?:[\s\ufeff]*+#[^\r\n]*+)*+")
_WORD_LINE = re.compile(
    rf"""(?:\A|[\r\n]) [\ufeff\ ]*+ {_ID.pattern}
    (?: (?:\t[^\t\r\n]*+){{{COLUMN_COUNT - 1}}}
      # A damaged line has a form, a lemma, a part of speech and, later, an empty column.
      | (?:[\t\ ]++\S++){{2}} [\t\ ]++(?:[A-Z]++|_) (?:[\t\ ]++\S++){{0,5}}? [\t\ ]++_(?!\S) )""",
    re.VERBOSE,
)


class ConlluLine(NamedTuple):
    """A line that is not a comment."""

    number: int
    """Its number in the text, counted from 1."""
    start: int
    columns: list[str]
    """Its ten columns, or none if it is the blank line that ends a sentence."""


def is_conllu(text: str) -> bool:
    """Return whether a text has a word line near its start, even one that has lost its tabs."""
    comments = _OPENING_COMMENTS.match(text)
    start = comments.end() if comments else 0
    return _WORD_LINE.search(text[start : start + _SAMPLE_SIZE]) is not None


def read_conllu_lines(text: str) -> Iterator[ConlluLine]:
    """Yield the word lines and the blank lines. Raises `InputLineError` for any other line."""
    for number, (start, line) in enumerate(Text.of(text).lines(), 1):
        if line.startswith("#"):
            continue
        columns = line.split("\t") if line.strip() else []
        if columns and len(columns) != COLUMN_COUNT:
            raise InputLineError(
                number,
                f"CoNLL-U has {COLUMN_COUNT} columns with tabs between them, and this line has "
                f"{len(columns)}",
            )
        if columns and not _ID.fullmatch(columns[0].strip()):
            raise InputLineError(
                number, f"a line of CoNLL-U starts with the word's number, not '{columns[0]}'"
            )
        yield ConlluLine(number, start, columns)
