"""A summary of an XML file's first elements, from which its format can be recognised."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

from grammar_ls.markup.tokens import XML_ATTRIBUTES, TokenKind, tokenize
from grammar_ls.text.decoding import decode_head
from grammar_ls.text.disk import MEGABYTE
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

HEAD_SIZE = 16_384
"""How much of the beginning of a file is read to recognise its format, unless it is comments."""
MAX_HEAD_SIZE = 64 * MEGABYTE

_MAX_BYTES_PER_CHARACTER = 4
_MIN_CONTENT_WIDTH = HEAD_SIZE // _MAX_BYTES_PER_CHARACTER
_OPENING_TAGS = (TokenKind.START, TokenKind.EMPTY)
_PROLOGUE_KINDS = (TokenKind.COMMENT, TokenKind.INSTRUCTION, TokenKind.DOCTYPE)
_LINE_COMMENTS = re.compile(r"(?:[\s\ufeff]*+/[^\r\n]*+)++")
"""The opening comments of a dictionary, whose kind only its entries show."""

_MAX_TAGS = 8
"""How many start tags are read, including that of the root."""


class RootInfo(NamedTuple):
    """The root element of an XML file, and the first few elements inside it."""

    root: str
    """The name of the root element."""
    attributes: frozenset[str]
    """The names of the root's attributes, apart from XML's own, such as `xml:lang`."""
    elements: tuple[str, ...]
    """The names of the next few elements, at any depth."""


def _take_head(read_prefix: Callable[[int], str]) -> str:
    """Return the beginning of a file, up to and including its first elements if it is XML.

    `read_prefix` returns the text of the file's first so many bytes or characters. More is read for
    as long as comments or a DOCTYPE leave too little room for the first elements.
    """
    size = HEAD_SIZE
    head = read_prefix(size)
    while size < MAX_HEAD_SIZE and len(head) >= size // _MAX_BYTES_PER_CHARACTER - 1:
        if not _is_mostly_prologue(head):
            break
        size *= 4
        head = read_prefix(size)
    return head


def text_head(text: Text) -> str:
    """Return enough of the beginning of a text to recognise its format."""
    return _take_head(lambda size: text[Span(0, size)])


def file_head(read_bytes: Callable[[int], bytes]) -> str:
    """Return the same as `text_head`, for a file whose first bytes `read_bytes` returns."""
    return _take_head(lambda size: decode_head(read_bytes(size)))


def _is_mostly_prologue(head: str) -> bool:
    """Return whether a head ends before the first few elements, or before much other content."""
    if comments := _LINE_COMMENTS.match(head):
        return len(head) - comments.end() < _MIN_CONTENT_WIDTH
    if head.lstrip("\ufeff \t\r\n")[:1] not in ("<", ""):
        return False
    tag_count = content_width = 0
    for token in tokenize(head):
        tag_count += token.kind in _OPENING_TAGS
        if token.kind not in _PROLOGUE_KINDS and not token.is_blank:
            content_width += token.width
        if tag_count > _MAX_TAGS or content_width > _MIN_CONTENT_WIDTH:
            return False
    return True


def read_root_info(head: str) -> RootInfo | None:
    """Summarise the beginning of a file, or return `None` if it is not XML or has no element."""
    if not head.lstrip("\ufeff \t\r\n").startswith("<"):
        return None
    if "<!ENTITY" in head:  # The first elements may be in an entity.
        from grammar_ls.markup.entities import expand_markup_entities
        from grammar_ls.markup.parser import parse

        head = expand_markup_entities(parse(head, lambda name: None)).text
    opening_tags = (token for token in tokenize(head) if token.kind in _OPENING_TAGS)
    tags = list(islice(opening_tags, _MAX_TAGS))
    if not tags:
        return None
    attributes = frozenset(attribute.name for attribute in tags[0].attributes) - XML_ATTRIBUTES
    return RootInfo(tags[0].name, attributes, tuple(tag.name for tag in tags[1:]))
