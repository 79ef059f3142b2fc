"""The positions of the keys and strings in a TOML file, which `tomllib` does not keep.

Tree-sitter finds the structure, also around an error, and `tomllib` decodes each key and string.
"""

import re
import tomllib
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

import tree_sitter_toml
from tree_sitter import Language, Node, Parser

from grammar_ls.text.spans import Span

_LANGUAGE = Language(tree_sitter_toml.language())
_TABLE_TYPES = ("table", "table_array_element")
_LONE_CARRIAGE_RETURN = re.compile(r"\r(?!\n)")
_LEADING_BYTE_ORDER_MARK = re.compile("^\ufeff", re.MULTILINE)

KeyPath = tuple[str, ...]
"""The keys that lead from the top of a file to a value. An array adds no key."""


class TomlString(NamedTuple):
    """A string's decoded value, and the span of its source, with the quotes."""

    value: str
    span: Span


class TomlEntry(NamedTuple):
    """A table's header, a key, or a string among a key's values."""

    keys: KeyPath
    start: int
    string: TomlString | None


def locate_entries(source: str) -> Iterator[TomlEntry]:
    """Yield the headers, keys and strings of a TOML text, in order."""
    # Neither replacement moves a character.
    source = _LONE_CARRIAGE_RETURN.sub("\n", source)
    source = _LEADING_BYTE_ORDER_MARK.sub(" ", source)
    widths = (len(character.encode(errors="replace")) for character in source)
    offsets = {byte: offset for offset, byte in enumerate(accumulate(widths, initial=0))}

    def span_of(node: Node) -> Span:
        return Span(offsets[node.start_byte], offsets[node.end_byte])

    tree = Parser(_LANGUAGE).parse(source.encode(errors="replace"))
    pending: list[tuple[Node, KeyPath]] = [(tree.root_node, ())]
    while pending:
        node, keys = pending.pop()
        children, span = node.named_children, span_of(node)
        try:
            if node.type == "string":
                value = tomllib.loads(f"value = {source[span.start : span.end]}")["value"]
                yield TomlEntry(keys, span.start, TomlString(value, span))
                continue
            if node.type in ("pair", *_TABLE_TYPES):
                key_start, key_end = span_of(children.pop(0))
                keys += _decode_key(source[key_start:key_end])
                yield TomlEntry(keys, span.start, None)
        except tomllib.TOMLDecodeError:
            continue  # A half-typed key or string has no meaning yet.
        pending += ((child, keys) for child in reversed(children))


def _decode_key(source: str) -> KeyPath:
    """Return the parts of a key, which may be quoted or dotted."""
    keys: KeyPath = ()
    table = tomllib.loads(f"{source} = {{}}")
    while table:
        ((key, table),) = table.items()
        keys += (key,)
    return keys
