"""Completion of what an XML Schema allows at the cursor: tags, attributes and enumerated values."""

from collections.abc import Iterable, Iterator
from itertools import count
from string import ascii_letters
from typing import NamedTuple

from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.symbols import SemanticType
from grammar_ls.markup.bindings import ELEMENT_TEXT
from grammar_ls.markup.nodes import PositionedToken, XmlNode, root_of, token_at
from grammar_ls.markup.schema import AttributeDeclaration, ElementDeclaration, Schema
from grammar_ls.markup.tokens import TokenKind
from grammar_ls.markup.tree import GreenGroup
from grammar_ls.text.spans import Span

_END_TAG_NAME_START = len("</")


class ValueContext(NamedTuple):
    """A cursor in an attribute value or an element's text for which the schema lists no values.

    Only the document class of the particular file format can complete it.
    """

    node: XmlNode
    key: str
    """The attribute's name, or `ELEMENT_TEXT`."""
    span: Span
    """The attribute value without its quotes, or the run of text around the cursor."""


def complete_markup(
    tree: GreenGroup, offset: int, schema: Schema
) -> CompletionList | ValueContext | None:
    """Return the completions that the schema offers at an offset, or `None` if it has none.

    In an attribute value or a text whose possible values the schema does not list, return a
    `ValueContext`, so that the caller can offer the format's own names.
    """
    leaf = token_at(tree, offset - 1)
    if leaf is None or root_of(tree) is None:
        return _complete_root(leaf, offset, schema) if root_of(tree) is None else None
    token, owner = leaf.token, leaf.owner
    relative_offset = offset - leaf.start

    if token.kind in (TokenKind.TEXT, TokenKind.RAW):
        return _complete_content(owner, leaf.span, token.text[:relative_offset], schema)
    if token.kind is TokenKind.CDATA and owner:
        declaration = schema.declaration_of(owner)
        runs = (run.span for run in owner.texts() if run.span.contains(offset))
        if declaration and declaration.allows_text and (run := next(runs, None)):
            typed = token.text[run.start - leaf.start : relative_offset]
            return _complete_content(owner, run, typed, schema)
    if relative_offset == token.width and token.text.endswith(">"):
        after = token_at(tree, offset)
        text = after.span if after and after.token.kind is TokenKind.TEXT else Span(offset, offset)
        return _complete_content(
            owner.parent if owner and _is_closing_tag(leaf, owner) else owner, text, "", schema
        )
    if owner is None:
        return None
    if token.text.startswith("</"):
        name_end = max(token.name_span.end, _END_TAG_NAME_START)
        return (
            _complete_end_tag(leaf, owner)
            if _END_TAG_NAME_START <= relative_offset <= name_end
            else None
        )
    if token.kind is TokenKind.JUNK and relative_offset == 1:  # Just after a lone `<`.
        span = Span(offset, offset + token.text.startswith("<>"))
        return _complete_elements(owner, leaf.span, span, schema, opening="")
    if token.kind not in (TokenKind.START, TokenKind.EMPTY):
        return None
    if relative_offset <= token.name_span.end:
        return _complete_tag_name(owner, schema)
    return _complete_attribute(owner, offset, schema)


def missing_end_tag(tree: GreenGroup, offset: int) -> str | None:
    """Return the end tag that the start tag just before an offset needs, if it has none yet."""
    leaf = token_at(tree, offset - 1)
    if leaf is None or leaf.owner is None or leaf.token.kind is not TokenKind.START:
        return None
    if leaf.span.end != offset or not leaf.token.text.endswith(">"):
        return None
    # A new element inside one of the same name takes that one's end tag, and leaves it unclosed.
    namesakes = (node for node in leaf.owner.path_from_root() if node.name == leaf.owner.name)
    if not any(map(_is_unclosed, namesakes)):
        return None
    return f"</{leaf.token.text[slice(*leaf.token.name_span)]}>"


def _complete_root(leaf: PositionedToken | None, offset: int, schema: Schema) -> CompletionList:
    """Offer the root elements, in a document that has no element yet."""
    opening = "" if leaf and leaf.token.kind is TokenKind.JUNK else "<"
    return CompletionList(
        Span(offset, offset), [_element_item(root, opening) for root in schema.roots.values()]
    )


def _element_item(declaration: ElementDeclaration, opening: str) -> CompletionItem:
    """Return an item that inserts an element with its required attributes and children.

    `opening` is `<`, or the empty string if the user has already typed the bracket.
    """
    snippet = opening + _element_snippet(declaration, count(1), "")[1:]
    return CompletionItem(
        declaration.name, SemanticType.ELEMENT, "", declaration.documentation, snippet
    )


def _is_closing_tag(leaf: PositionedToken, node: XmlNode) -> bool:
    """Return whether a token is the end tag or the empty-element tag that ends an element."""
    closes = leaf.token.kind is TokenKind.EMPTY or leaf.token is node.element.end_tag
    return closes and leaf.span.end == node.span.end


def _complete_content(
    parent: XmlNode | None, text: Span, typed: str, schema: Schema
) -> CompletionList | ValueContext | None:
    """Complete between tags. `typed` is the part of the span `text` before the cursor."""
    declaration = schema.declaration_of(parent)
    if parent is None or declaration is None:
        return None
    if declaration.choices:
        value = parent.text().trimmed()
        span = value.span if value.text else Span(len(typed), len(typed)).shifted(text.start)
        return CompletionList(
            span, [CompletionItem(choice, SemanticType.VALUE) for choice in declaration.choices]
        )
    if declaration.allows_text:
        return ValueContext(parent, ELEMENT_TEXT, text)
    # If the user began a name without its `<`, replace those letters too.
    span = Span(len(typed.rstrip(ascii_letters)), len(typed)).shifted(text.start)
    return _complete_elements(parent, span, span, schema, opening="<")


def _complete_elements(
    parent: XmlNode | None, gap: Span, span: Span, schema: Schema, opening: str
) -> CompletionList:
    """Offer the elements that fit in `gap`, and the parent's end tag if that is missing.

    `gap` is the range between the parent's children in which the new element will stand, and the
    chosen item replaces `span`. `opening` is `<`, or empty if the user has already typed it.
    """
    items = [
        _element_item(declaration, opening)
        for declaration in _allowed_elements(parent, gap, schema)
    ]
    if parent and _is_unclosed(parent):
        label = f"/{parent.name}"
        items.append(
            CompletionItem(label, SemanticType.ELEMENT, "end tag", snippet=f"{opening}{label}>")
        )
    return CompletionList(span, items)


def _allowed_elements(
    parent: XmlNode | None, gap: Span, schema: Schema
) -> list[ElementDeclaration]:
    """Return the elements that the schema allows in a gap between the children of `parent`."""
    declaration = schema.declaration_of(parent)
    if parent is None or declaration is None:
        return [] if parent else list(schema.roots.values())
    allowed = declaration.children
    names = declaration.content.insertable_children(allowed, *parent.child_names_around(gap))
    return [allowed[name] for name in names]


def _complete_tag_name(node: XmlNode, schema: Schema) -> CompletionList:
    """Complete the name in a start tag.

    If the tag is new (it has no attributes and no end tag), each item inserts a whole element.
    Otherwise it replaces only the name.
    """
    tag = node.element.start_tag
    gap = Span(node.start, node.start + tag.width)
    is_new = not tag.attributes and tag.kind is TokenKind.START and node.element.end_tag is None
    if is_new:
        has_bracket = tag.text[tag.name_span.end :] == ">"
        span = Span(node.name_span.start, node.name_span.end + has_bracket)
        return _complete_elements(node.parent, gap, span, schema, opening="")

    allowed = _allowed_elements(node.parent, gap, schema)
    items = [
        CompletionItem(declaration.name, SemanticType.ELEMENT, "", declaration.documentation)
        for declaration in allowed
    ]
    return CompletionList(node.name_span, items)


def _is_unclosed(node: XmlNode) -> bool:
    return node.element.start_tag.kind is TokenKind.START and node.element.end_tag is None


def _complete_end_tag(leaf: PositionedToken, owner: XmlNode) -> CompletionList | None:
    """Offer the name of the element that the end tag being typed should close."""
    token = leaf.token
    if not _is_unclosed(owner) and not _is_closing_tag(leaf, owner):
        return None
    end = _END_TAG_NAME_START + len(token.name)
    span = Span(_END_TAG_NAME_START, end + token.text.startswith(">", end)).shifted(leaf.start)
    item = CompletionItem(owner.name, SemanticType.ELEMENT, "end tag", snippet=f"{owner.name}>")
    return CompletionList(span, [item])


def _complete_attribute(
    node: XmlNode, offset: int, schema: Schema
) -> CompletionList | ValueContext | None:
    """Complete an attribute's name or value."""
    declaration = schema.declaration_of(node)
    if declaration is None:
        return None
    relative_offset = offset - node.start
    written = node.element.start_tag.attributes
    unused = dict(declaration.attributes)
    current = None
    for attribute in written:
        if attribute.value_span and attribute.value_span.contains(relative_offset):
            span = attribute.value_span.shifted(node.start)
            declared = declaration.attributes.get(attribute.name)
            if declared and declared.choices:
                return CompletionList(
                    span,
                    [CompletionItem(choice, SemanticType.VALUE) for choice in declared.choices],
                )
            return ValueContext(node, attribute.name, span)
        if attribute.name_span.contains(relative_offset):
            current = attribute
        elif attribute.name_span.end < relative_offset <= attribute.end:
            return None
        else:
            unused.pop(attribute.name, None)

    span = current.name_span.shifted(node.start) if current else Span(offset, offset)
    has_value = current is not None and current.value_span is not None
    return CompletionList(span, list(_attribute_items(unused.values(), has_value)))


def _attribute_items(
    declared: Iterable[AttributeDeclaration], has_value: bool
) -> Iterator[CompletionItem]:
    for attribute in declared:
        snippet = None if has_value else f'{attribute.name}="$1"'
        detail = "required" if attribute.required else ""
        yield CompletionItem(
            attribute.name, SemanticType.ATTRIBUTE, detail, attribute.documentation, snippet
        )


def _element_snippet(declaration: ElementDeclaration, tab_stops: Iterator[int], indent: str) -> str:
    """Return the snippet for an element, numbering its tab stops from `tab_stops`."""
    required = (
        attribute.name for attribute in declaration.attributes.values() if attribute.required
    )
    start = "<" + declaration.name + "".join(f' {name}="${next(tab_stops)}"' for name in required)
    if not (declaration.allows_text or declaration.children or declaration.allows_any_element):
        return f"{start}/>"

    child_indent = indent + "\t"
    lines = [
        f"\n{child_indent}{_element_snippet(declaration.children[name], tab_stops, child_indent)}"
        for name in declaration.content.required_children()
    ]
    content = "".join(lines) + f"\n{indent}" if lines else f"${next(tab_stops)}"
    return f"{start}>{content}</{declaration.name}>"
