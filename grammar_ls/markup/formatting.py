"""The XML formatter, which indents elements and puts each on its own line.

It changes white space only inside tags and between the children of elements that the schema says
contain no text, so it never changes what a document means.
"""

import re
from collections.abc import Iterator

from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.schema import ElementDeclaration, Schema
from grammar_ls.markup.tokens import NON_XML, GreenToken, TokenKind
from grammar_ls.markup.tree import GreenElement, GreenGroup, flatten_groups
from grammar_ls.text.pages import LINE_END

# An element that was written on one line stays on one line if it has at most this many levels of
# elements, and this many characters. The root and its children are always expanded.
MAX_INLINE_HEIGHT = 3
MAX_INLINE_WIDTH = 120

_BLANK_LINE = re.compile(rf"(?>{LINE_END.pattern})[ \t]*[\r\n]")


def format_markup(tree: GreenGroup, source: str, schema: Schema, indent: str, newline: str) -> str:
    """Return the formatted text of a well-formed document."""
    lines = _Formatter(source, indent).format_siblings(
        flatten_groups(tree.children, 0), schema.roots, 0
    )
    return newline.join(lines).replace(f"\ufeff{newline}", "\ufeff", 1) + newline


class _Formatter:
    """The formatter of one document, whose text is `source`."""

    def __init__(self, source: str, indent: str) -> None:
        self._source = source
        self._indent = indent

    def format_siblings(
        self,
        siblings: Iterator[tuple[int, GreenToken | GreenElement]],
        declarations: dict[str, ElementDeclaration],
        depth: int,
    ) -> list[str]:
        """Return the formatted lines of a list of siblings.

        One blank line is kept wherever there were any, and a comment that followed something on the
        same line stays there. `declarations` has the elements that the parent may contain.
        """
        lines: list[str] = []
        preceding_space = ""
        for start, child in siblings:
            if not child.width:
                continue  # It comes from an entity, whose reference is written instead.
            if isinstance(child, GreenToken) and child.is_blank:
                preceding_space = child.text
                continue
            if lines and _BLANK_LINE.search(preceding_space):
                lines.append("")
            if isinstance(child, GreenElement):
                lines += self._format_element(
                    XmlNode(child, start), declarations.get(child.name), depth
                )
            elif lines and child.kind is TokenKind.COMMENT and not LINE_END.search(preceding_space):
                lines[-1] += " " + child.text
            else:
                lines.append(self._indent * depth + child.text.strip(" \t\r\n"))
            preceding_space = ""
        return lines

    def _format_element(
        self, node: XmlNode, declaration: ElementDeclaration | None, depth: int
    ) -> list[str]:
        indentation = self._indent * depth
        original = self._source[slice(*node.span)]
        start_tag = _format_start_tag(node.element.start_tag)
        if declaration is None or not _has_element_only_content(node, declaration):
            return [indentation + start_tag + original[node.element.start_tag.width :]]

        child_lines = self.format_siblings(node.content(), declaration.children, depth + 1)
        end_tag = f"</{self._source[slice(*(node.end_name_span or node.name_span))]}>"
        is_small = depth > 1 and node.element.height <= MAX_INLINE_HEIGHT
        if is_small and not LINE_END.search(original):
            joined = start_tag + "".join(line.lstrip(" \t") for line in child_lines) + end_tag
            if len(joined) <= MAX_INLINE_WIDTH:
                return [indentation + joined]
        return [indentation + start_tag, *child_lines, indentation + end_tag]


def _has_element_only_content(node: XmlNode, declaration: ElementDeclaration) -> bool:
    allows_elements = declaration.allows_any_element or declaration.children
    if declaration.allows_text or not allows_elements or node.element.end_tag is None:
        return False
    return node.get("xml:space") != "preserve" and not node.text().text.strip(" \t\r\n")


def _format_start_tag(tag: GreenToken) -> str:
    """Return a start tag with single spaces between its attributes.

    A tag that spans several lines, or that is in a dialect of XML, is returned unchanged.
    """
    if LINE_END.search(tag.text) or tag.flags & NON_XML:
        return tag.text
    attributes = "".join(
        f" {name}={tag.text[value.start - 1 : end]}"
        for name, _, value, end in tag.attributes
        if value
    )
    return f"<{tag.name}{attributes}{'/>' if tag.kind is TokenKind.EMPTY else '>'}"
