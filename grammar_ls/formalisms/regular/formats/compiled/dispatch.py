"""Detects the format of a compiled regular grammar's file, and calls its reader or writer.

The XML and database formats need lxml and SQLAlchemy, so their modules are imported only on first
use.
"""

import re
import zlib
from contextlib import suppress
from functools import partial
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.databases import SQLITE
from grammar_ls.errors import FileError
from grammar_ls.formalisms.regular.formats.compiled import binary_format, text_format
from grammar_ls.formalisms.regular.formats.compiled.att_files import AttFile
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.markup.root_info import file_head, read_root_info
from grammar_ls.text.decoding import decode_head
from grammar_ls.text.disk import display_path

SUFFIXES = {
    "xml": (".xml",),
    "text": (".att", ".txt"),
    "database": (".sqlite", ".sqlite3", ".db"),
    "binary": (".fsa", ".bin"),
}
"""The extensions of each format, the usual one first."""

_HEAD_SIZE = 4096
_ATT_FIRST_LINE = re.compile(r"\d+[ \t]+\d+[ \t]+\S|\d+\s*\Z")

_OTHER_BINARY_FORMATS = {
    b"##foma-net": ("foma", "write att"),
    b"HFST\0": ("HFST", "hfst-fst2txt"),
    b"LTTB": ("lttoolbox", "lt-print"),
    b"\xd6\xfd\xb2\x7e": ("OpenFst", "fstprint"),
}
"""For the first bytes of another tool's own format: the tool, and its command for AT&T text."""
_GZIP_WINDOW_BITS = 16 + zlib.MAX_WBITS


def format_for_path(path: Path) -> str:
    """Return the format that a path's extension asks for. An unknown extension means binary."""
    suffix = path.suffix.lower()
    return next((name for name, suffixes in SUFFIXES.items() if suffix in suffixes), "binary")


def detect_format(path: Path, files: Files) -> str | None:
    """Return the format of an existing file, or `None` if it is not a compiled grammar."""
    head = files.read_bytes(path, _HEAD_SIZE)
    if head.startswith(binary_format.MAGIC):
        return "binary"
    if head.startswith(b"SQLite format 3\0"):
        return "database"
    root_info = read_root_info(file_head(partial(files.read_bytes, path)))
    if root_info and root_info.root == "AUTOMATON":
        return "xml"
    is_text = files.exists(text_format.header_path(path)) or path.suffix == ".att"
    return "text" if is_text or _ATT_FIRST_LINE.match(decode_head(head)) else None


def read_compiled(path: Path, entry: str | None, files: Files) -> CompiledGrammar | AttFile | None:
    """Read a compiled file of any format, or return `None` if it holds no compiled grammar.

    Another tool's AT&T text is returned as it is, since compiling it may take long.
    `entry` selects one of the grammars in a database that has several.
    """
    match detect_format(path, files):
        case "binary":
            return binary_format.read_binary(files.read_bytes(path), display_path(path))
        case "text":
            return text_format.read_text(path, files)
        case "xml":
            from grammar_ls.formalisms.regular.formats.compiled.xml_format import read_xml

            return read_xml(files.read_bytes(path), display_path(path))
        case "database":
            from grammar_ls.formalisms.regular.formats.compiled.database import read_entry

            return read_entry(SQLITE + str(files.local_path(path)), display_path(path), entry)
    _reject_other_binary_format(path, files)
    return None


def _reject_other_binary_format(path: Path, files: Files) -> None:
    """Raise an error that says how to export a file, if it is in another tool's own format."""
    head = files.read_bytes(path, _HEAD_SIZE)
    with suppress(zlib.error):  # foma compresses its files.
        head = zlib.decompressobj(_GZIP_WINDOW_BITS).decompress(head, _HEAD_SIZE)
    for magic, (tool, command) in _OTHER_BINARY_FORMATS.items():
        if head.startswith(magic):
            message = f"this is {tool}'s own format; write it as AT&T text with '{command}'"
            raise FileError(f"{display_path(path)}: {message}")


def write_compiled(
    compiled: CompiledGrammar, file_format: str, path: Path, epsilon: str
) -> dict[Path, bytes]:
    """Serialize a grammar as text, binary or XML, and return the bytes to write to each path.

    Nothing is written to disk. Only the text format has several files, and only it uses `epsilon`,
    the label of the empty word.
    """
    if file_format == "text":
        return text_format.write_text(compiled, path, epsilon)
    if file_format == "binary":
        return {path: binary_format.write_binary(compiled)}
    from grammar_ls.formalisms.regular.formats.compiled.xml_format import write_xml

    return {path: write_xml(compiled, display_path(path))}
