"""Reads a Java properties file, which is the format of a Unitex language folder's `Config`."""

import re

from grammar_ls.text.pages import split_lines

_CONTINUATION = re.compile(r"(?<!\\)((?:\\\\)*)\\\r?\n[ \t]*")
"""Matches an unescaped backslash at the end of a line, which joins the next line to it."""
_PROPERTY = re.compile(r"\s*(?![#!\s])((?:\\.|[^\\=:])+)[=:]\s*(.*)")
"""Matches a key and its value. Unlike Java, it lets a key hold spaces that are not escaped."""
_ESCAPE = re.compile(r"\\(?:u([0-9a-fA-F]{4})|(.))")


def read_properties(content: str) -> dict[str, str]:
    """Return the value of each key. Comments, and lines that give no value, are ignored."""
    lines = split_lines(_CONTINUATION.sub(r"\1", content))
    properties = filter(None, map(_PROPERTY.fullmatch, lines))
    return {_unescape(match[1]): _unescape(match[2]) for match in properties}


def _unescape(escaped: str) -> str:
    return _ESCAPE.sub(lambda match: match[2] or chr(int(match[1], 16)), escaped).strip()
