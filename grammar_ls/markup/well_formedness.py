"""The check that a document is well-formed XML, apart from the non-XML syntax of its dialect.

The parser has marked malformed tokens and unbalanced tags with `flags`, which their ancestors
share, so only flagged subtrees are searched. The top level is checked for a single root element.
"""

from collections.abc import Iterable, Iterator

from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import NON_XML, PROLOGUE, WHITESPACE, GreenToken, TokenKind
from grammar_ls.markup.tree import GreenChild, GreenElement, GreenGroup, flatten_groups
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Edit, Span


def syntax_errors(tree: GreenGroup) -> Iterator[Diagnostic]:
    """Yield the syntax errors of a tree: those in its tokens, and those in its structure."""
    yield from _check_siblings(tree.children, 0, is_in_element=False)
    yield from _check_top_level(tree)


def content_errors(content: GreenGroup) -> Iterator[Diagnostic]:
    """Yield the syntax errors of a fragment that is to stand inside an element."""
    return _check_siblings(content.children, 0)


def _check_siblings(
    siblings: Iterable[GreenChild], start: int, is_in_element: bool = True
) -> Iterator[Diagnostic]:
    """Yield the errors in a list of siblings, skipping the subtrees whose flags show none."""
    for item in siblings:
        if not item.flags & ~NON_XML:
            pass
        elif isinstance(item, GreenElement):
            yield from _check_element(XmlNode(item, start))
        elif isinstance(item, GreenGroup):
            yield from _check_siblings(item.children, start, is_in_element)
        elif item.error:
            yield item.error.shifted(start)
        elif item.flags & PROLOGUE:
            # The XML declaration may be at offset 1, since an editor may send the byte-order mark
            # as a character.
            is_first = start <= 1 or item.kind is TokenKind.DOCTYPE
            if is_in_element or not is_first:
                message = "this is allowed only at the beginning of the file"
                yield error("xml-syntax", Span(start, start + item.width), message)
        else:  # The only other flagged token is an end tag without a start tag.
            span = Span(start, start + item.width)
            diagnostic = error("unmatched-tag", span, f"there is no <{item.name}> to close here")
            yield diagnostic.with_fix("Remove the end tag", Edit(span, ""))
        start += item.width


def _check_element(node: XmlNode) -> Iterator[Diagnostic]:
    start_tag, end_tag = node.element.start_tag, node.element.end_tag
    if start_tag.error:
        yield start_tag.error.shifted(node.start)
    elif start_tag.kind is TokenKind.START and end_tag is None:
        yield _unclosed_error(node)

    yield from _check_siblings(node.element.children, node.content_span.start)

    if end_tag and end_tag.error:
        yield end_tag.error.shifted(node.content_span.end)
    elif end_tag and end_tag.name != node.name and (span := node.end_name_span):
        diagnostic = error("unmatched-tag", span, f"<{node.name}> is closed with </{end_tag.name}>")
        yield diagnostic.with_fix(f"Change to </{node.name}>", Edit(span, node.name))


def _unclosed_error(node: XmlNode) -> Diagnostic:
    """Return the error for a missing end tag, with a fix that adds it after the content."""
    end = node.span.end
    for start, item in node.content():
        end = start + (
            len(item.text.rstrip(WHITESPACE)) if isinstance(item, GreenToken) else item.width
        )
    diagnostic = error("unmatched-tag", node.name_span, f"<{node.name}> is never closed")
    return diagnostic.with_fix(f"Add </{node.name}>", Edit(Span(end, end), f"</{node.name}>"))


def _check_top_level(tree: GreenGroup) -> Iterator[Diagnostic]:
    """Check that there is exactly one root element, and no text outside it."""
    root_count = 0
    for start, item in flatten_groups(tree.children, 0):
        span = Span(start, start + item.width)
        if isinstance(item, GreenElement):
            root_count += 1
            if root_count == 2:
                message = f"<{item.name}> is outside the root element"
                yield error("xml-syntax", XmlNode(item, start).name_span, message)
        elif item.kind in (TokenKind.TEXT, TokenKind.CDATA, TokenKind.REFERENCE):
            is_byte_order_mark = start == 0 and item.text.strip(WHITESPACE) == "\ufeff"
            if not item.is_blank and not is_byte_order_mark:
                yield error("xml-syntax", span, "text is not allowed outside the root element")
    if not root_count:
        yield error("xml-syntax", Span(0, 0), "the file has no root element")
