"""Reads the file of a `TABLE`, in which each line is an input, a tab and an output."""

from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError
from grammar_ls.text.disk import display_path
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import split_lines


def read_pairs(path: Path, files: Files) -> list[tuple[str, str]]:
    """Return the input and the output of each non-blank line, trimmed and in NFC."""
    pairs = []
    for number, line in enumerate(split_lines(to_nfc(files.text(path).string)), 1):
        if line.count("\t") == 1 and line.strip():
            read, written = line.split("\t")
            pairs.append((read.strip(), written.strip()))
        elif line.strip():
            message = "a line must be an input and an output, with one tab between them"
            raise FileError(f"{display_path(path)}:{number}: {message}")
    return pairs
