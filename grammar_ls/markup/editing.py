"""Structural edits of an XML document that preserve the formatting around them."""

import re
from itertools import pairwise

from grammar_ls.errors import UsageError
from grammar_ls.markup.nodes import PositionedToken, XmlNode, token_at
from grammar_ls.markup.tokens import TokenKind
from grammar_ls.markup.tree import GreenGroup
from grammar_ls.markup.values import check_characters, escape
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span

UNQUOTED_VALUE = re.compile(r"[A-Za-z0-9][A-Za-z0-9.-]*")
"""An attribute's value that needs no quotes in SGML."""

_CDATA_START, _CDATA_END = "<![CDATA[", "]]>"


def escape_preserving_spaces(text: str) -> str:
    """Escape text for an element, so that a leading or trailing space survives trimming.

    Such a space is written as a character reference. Raise `UsageError` if the text has a character
    that XML forbids.
    """
    if diagnostic := check_characters(text):
        raise UsageError(diagnostic.message)
    return re.sub(r"\A | \Z", "&#32;", escape(text))


def set_element_text(node: XmlNode, text: str) -> Edit:
    """Return the edit that replaces an element's content with a text."""
    return _set_content(node, escape_preserving_spaces(text))


def remove_element(node: XmlNode, text: Text) -> Edit:
    """Return the edit that deletes an element, and its lines too if nothing else is on them."""
    first, last = text.line_at(node.start), text.line_at(node.span.end)
    rest_of_lines = text[Span(first.start, node.start)] + text[Span(node.span.end, last.span.end)]
    if rest_of_lines.strip():
        return Edit(node.span, "")
    return Edit(Span(first.start, text.line(text.position(last.start).line + 1).start), "")


def append_child(parent: XmlNode, markup: str, text: Text) -> Edit:
    """Return the edit that inserts `markup` as the last child of an element.

    The new child gets a line of its own if the previous child starts a line.
    """
    *_, last = None, *parent.children()
    if last is None:
        return _set_content(parent, text[parent.content_span] + markup)
    return Edit(Span(last.span.end, last.span.end), sibling_separator(last, text) + markup)


def sibling_separator(node: XmlNode, text: Text) -> str:
    """Return the white space to put between an element and a new sibling.

    This is a line end and the element's indentation if it starts a line, and otherwise nothing.
    """
    indentation = text[Span(text.line_at(node.start).start, node.start)]
    return "" if indentation.strip() else text.newline + indentation


def _set_content(node: XmlNode, content: str) -> Edit:
    """Return the edit that replaces an element's content, adding an end tag if it has none."""
    if node.element.end_tag:
        return Edit(node.content_span, content)
    closing_width = 1 + node.element.start_tag.text.endswith("/>")
    return Edit(Span(node.span.end - closing_width, node.span.end), f">{content}</{node.name}>")


def replace_value_part(tree: GreenGroup, text: Text, span: Span, new: str) -> Edit:
    """Return the edit that replaces a part of an attribute's value or of an element's text.

    The new text is escaped as its place requires. The markup within the span, such as a comment or
    the delimiter of a CDATA section, is kept after it.
    """
    first = token_at(tree, span.start)
    if first is None or first.owner is None:
        return Edit(span, escape(new))
    token = first.token
    if token.kind in (TokenKind.START, TokenKind.EMPTY, TokenKind.END):
        return _replace_in_tag(first, text, span, new)

    runs = [value.span for value in first.owner.texts()]
    run_start = max((run.start for run in runs if run.start <= span.start), default=span.start)
    if text[Span(max(run_start - len(_CDATA_START), 0), run_start)] == _CDATA_START:
        pieces = [new.replace(_CDATA_END, f"]]{_CDATA_END}{_CDATA_START}>")]
    else:
        pieces = [new if first.owner.has_raw_text else escape(new)]
    for before, after in pairwise(runs):
        if span.start <= before.end and after.start <= span.end:
            pieces.append(text[Span(before.end, after.start)])
    return Edit(span, "".join(pieces))


def _replace_in_tag(tag: PositionedToken, text: Text, span: Span, new: str) -> Edit:
    """Return the edit that replaces a span of a tag, within whatever quotes the value has."""
    for attribute in tag.token.attributes:
        value = attribute.value_span and attribute.value_span.shifted(tag.start)
        if not value or not value.contains(span.start):
            continue
        quote = text[Span(value.start - 1, value.start)]
        if quote == "'":
            return Edit(span, escape(new).replace("'", "&apos;"))
        if quote != '"' and not UNQUOTED_VALUE.fullmatch(new):
            before, after = text[Span(value.start, span.start)], text[Span(span.end, value.end)]
            return Edit(value, f'"{before}{escape(new)}{after}"')
    return Edit(span, escape(new))
