"""The syntax errors of a tree."""

from collections.abc import Iterable, Iterator

from grammar_ls.markup.nodes import Node
from grammar_ls.markup.tokens import LAX, PROLOGUE, SPACE, Token, TokenKind
from grammar_ls.markup.tree import Element, Group, Part, ungrouped
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Edit, Span


def syntax_errors(tree: Group) -> Iterator[Diagnostic]:
    yield from _check_parts(tree.children, 0, is_inside=False)
    yield from _check_top_level(tree)


def _check_parts(parts: Iterable[Part], start: int, is_inside: bool = True) -> Iterator[Diagnostic]:
    for part in parts:
        if not part.flags & ~LAX:
            pass
        elif isinstance(part, Element):
            yield from _check_element(Node(part, start))
        elif isinstance(part, Group):
            yield from _check_parts(part.children, start, is_inside)
        elif part.fault:
            yield part.fault.shifted(start)
        elif part.flags & PROLOGUE:
            # An editor may hand over the byte-order mark as a character.
            is_first = start <= 1 or part.kind is TokenKind.DOCTYPE
            if is_inside or not is_first:
                message = "this may only stand at the beginning of the file"
                yield error("xml-syntax", Span(start, start + part.width), message)
        else:
            span = Span(start, start + part.width)
            fault = error("unmatched-tag", span, f"there is no <{part.name}> to close here")
            yield fault.with_fix("Remove the end tag", Edit(span, ""))
        start += part.width


def _check_element(node: Node) -> Iterator[Diagnostic]:
    start_tag, end_tag = node.element.start_tag, node.element.end_tag
    if start_tag.fault:
        yield start_tag.fault.shifted(node.start)
    elif start_tag.kind is TokenKind.START and end_tag is None:
        yield _unclosed(node)

    yield from _check_parts(node.element.children, node.content_span.start)

    if end_tag and end_tag.fault:
        yield end_tag.fault.shifted(node.content_span.end)
    elif end_tag and end_tag.name != node.name and (span := node.end_name_span):
        fault = error("unmatched-tag", span, f"<{node.name}> is closed with </{end_tag.name}>")
        yield fault.with_fix(f"Change to </{node.name}>", Edit(span, node.name))


def _unclosed(node: Node) -> Diagnostic:
    end = node.span.end
    for start, part in node.parts():
        end = start + (len(part.text.rstrip(SPACE)) if isinstance(part, Token) else part.width)
    fault = error("unmatched-tag", node.name_span, f"<{node.name}> is never closed")
    return fault.with_fix(f"Add </{node.name}>", Edit(Span(end, end), f"</{node.name}>"))


def _check_top_level(tree: Group) -> Iterator[Diagnostic]:
    roots = 0
    for start, part in ungrouped(tree.children, 0):
        span = Span(start, start + part.width)
        if isinstance(part, Element):
            roots += 1
            if roots == 2:
                message = f"<{part.name}> stands outside the root element"
                yield error("xml-syntax", Node(part, start).name_span, message)
        elif part.kind in (TokenKind.TEXT, TokenKind.CDATA):
            is_byte_order_mark = start == 0 and part.text.strip(SPACE) == "\ufeff"
            if not part.is_blank and not is_byte_order_mark:
                yield error("xml-syntax", span, "text stands outside the root element")
    if not roots:
        yield error("xml-syntax", Span(0, 0), "the file has no root element")
