"""Converts a TAG in the `<tag>` markup between XML and SGML, keeping its comments and its layout.

The conversion works on the lossless syntax tree (the green tree). In SGML, a category is written as
an entity, such as `&NP;`, simple attribute values have no quotes, and no tag is self-closing.
"""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.formats.tag_markup.reader import read_node_type
from grammar_ls.formalisms.tag.formats.tag_markup.syntax import SGML, SGML_SUFFIXES, resolve_entity
from grammar_ls.formalisms.tag.model.trees import NodeType
from grammar_ls.markup.comments import format_comment, read_comment_texts
from grammar_ls.markup.editing import UNQUOTED_VALUE
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import PROLOGUE, GreenToken, TokenKind
from grammar_ls.markup.tree import GreenElement, GreenGroup, flatten_groups
from grammar_ls.markup.values import escape, read_value
from grammar_ls.text.disk import display_path

_XML_PROLOGUE = '<?xml version="1.0" encoding="UTF-8"?>'
_SGML_PROLOGUE = '<!DOCTYPE DTD PUBLIC "DTD TAG 0.2">'

_NAMESPACE_ATTRIBUTE = re.compile(r"xmlns(?::.*)?|.*:(?:noNamespaceS|s)chemaLocation")
"""The attributes that only tell XML tools of namespaces and schemas, which SGML does not have."""

_KEYWORD_ATTRIBUTES = ("type", "adjoin")
"""The attributes whose values may be in any case in SGML, but must be in lower case in XML."""


def is_sgml_output(output: Path) -> bool:
    """Return whether a file's extension asks for SGML and not XML, or raise `UsageError`."""
    suffix = output.suffix.lower()
    if suffix not in (".xml", *SGML_SUFFIXES):
        raise UsageError(
            f"{display_path(output)}: a tree-adjoining grammar converts to .xml or .sgml"
        )
    return suffix in SGML_SUFFIXES


def convert_syntax(tree: GreenGroup, newline: str, output: Path) -> bytes:
    """Serialize an error-free document as XML or as SGML, according to `output`'s extension."""
    to_sgml = is_sgml_output(output)
    pieces = _serialize_content(flatten_groups(tree.children, 0), None, to_sgml)
    body = "".join(pieces).lstrip("\ufeff \t\r\n")
    return f"{_SGML_PROLOGUE if to_sgml else _XML_PROLOGUE}{newline}{body}".encode()


def _serialize_content(
    children: Iterable[tuple[int, GreenToken | GreenElement]], parent: XmlNode | None, to_sgml: bool
) -> Iterator[str]:
    """Yield the text of each child, leaving out the old prologue."""
    for start, child in children:
        if isinstance(child, GreenElement):
            yield _serialize_element(XmlNode(child, start, parent), to_sgml)
        elif child.kind is TokenKind.TEXT and not child.is_blank and parent:
            text = read_value(child.text, start, child.entities).text
            is_entity = to_sgml and _can_be_category_entity(text, parent)
            yield f"&{text};" if is_entity else _escape_text(text)
        elif comments := read_comment_texts(child):  # The old DOCTYPE may hold some too.
            yield from map(format_comment, comments)
        elif child.kind not in (TokenKind.JUNK, TokenKind.REFERENCE) and not child.flags & PROLOGUE:
            yield child.text


def _serialize_element(element: XmlNode, to_sgml: bool) -> str:
    open_tag = "<" + element.name
    for name, _, attribute_value in element.attributes():
        if to_sgml and _NAMESPACE_ATTRIBUTE.fullmatch(name):
            continue
        value = attribute_value.text.strip()
        if name in _KEYWORD_ATTRIBUTES:
            value = value.lower()
        if not (to_sgml and UNQUOTED_VALUE.fullmatch(value)):
            value = f'"{escape(value)}"'
        open_tag += f" {name}={value}"

    content = "".join(_serialize_content(element.content(), element, to_sgml))
    if element.name in SGML.void_elements:
        return open_tag + (">" if to_sgml else "/>") + content.strip()  # It may hold comments.
    return f"{open_tag}>{content}</{element.name}>" if content or to_sgml else f"{open_tag}/>"


def _can_be_category_entity(text: str, parent: XmlNode) -> bool:
    """Return whether a text is a category that reads back the same if written as an entity.

    A `<val>` holds no category in a `lex` node, where it is a word, or in a derivation tree, where
    it is the name of a tree.
    """
    node = parent.parent if parent.name == "val" else None
    if (
        node is None
        or read_node_type(node) is NodeType.LEX
        or any(ancestor.name == "dt" for ancestor in node.path_from_root())
    ):
        return False
    return text.isascii() and text.isalnum() and text[0].isalpha() and resolve_entity(text) == text


def _escape_text(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
