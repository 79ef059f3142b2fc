"""The red tree: a view of the green tree that adds positions and parents.

The green tree (see `tree`) is the immutable XML syntax tree, whose nodes know only their widths in
characters. It splits a long list of children into groups, which the red tree hides. Red nodes are
cheap, and are created on demand while the tree is traversed. The reader of each file format works
with red nodes. `XmlNode` corresponds to rowan's `SyntaxNode`, and `PositionedToken` to its
`SyntaxToken`.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple, TypeVar

from grammar_ls.markup.tokens import COMMENT_OR_CDATA, NON_XML, GreenToken, TokenKind
from grammar_ls.markup.tree import (
    GreenChild,
    GreenElement,
    GreenGroup,
    children_with_tags,
    flatten_groups,
)
from grammar_ls.markup.values import XmlValue, join_values, read_value, xml_entity
from grammar_ls.text.spans import Span

T = TypeVar("T")


class XmlNode:
    """An element in a document: a green element together with its offset and its parent."""

    __slots__ = ("element", "name", "parent", "start")

    def __init__(self, element: GreenElement, start: int, parent: "XmlNode | None" = None) -> None:
        self.element = element
        self.name = element.name
        self.start = start
        self.parent = parent

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.element.width)

    @property
    def name_span(self) -> Span:
        """The span of the name in the start tag."""
        return self.element.start_tag.name_span.shifted(self.start)

    @property
    def content_span(self) -> Span:
        """The span between the start tag and the end tag."""
        end_tag = self.element.end_tag
        end = self.span.end - (end_tag.width if end_tag else 0)
        return Span(self.start + self.element.start_tag.width, end)

    @property
    def end_name_span(self) -> Span | None:
        """The span of the name in the end tag, or `None` if there is no end tag."""
        end_tag = self.element.end_tag
        return end_tag.name_span.shifted(self.content_span.end) if end_tag else None

    def path_from_root(self) -> list["XmlNode"]:
        """Return the ancestors of this node, root first, followed by the node itself."""
        return [*self.parent.path_from_root(), self] if self.parent else [self]

    def content(self) -> Iterator[tuple[int, GreenToken | GreenElement]]:
        """Yield the offset and the green token or element of everything between the tags."""
        return flatten_groups(self.element.children, self.start + self.element.start_tag.width)

    def children(self, *names: str) -> Iterator["XmlNode"]:
        """Yield the child elements that have one of these names, or all if no name is given."""
        start = self.start + self.element.start_tag.width
        for item in self.element.children:
            if isinstance(item, GreenElement):
                if not names or item.name in names:
                    yield XmlNode(item, start, self)
            elif isinstance(item, GreenGroup) and not (names and set(names).isdisjoint(item.names)):
                for child_start, child in flatten_groups(item.children, start):
                    if isinstance(child, GreenElement) and (not names or child.name in names):
                        yield XmlNode(child, child_start, self)
            start += item.width

    def children_touching(self, span: Span) -> Iterator["XmlNode"]:
        """Yield the child elements that touch a span, skipping whole groups that do not."""
        start = self.content_span.start
        for item in self.element.children:
            if span.touches(Span(start, start + item.width)):
                for child_start, child in flatten_groups([item], start):
                    if isinstance(child, GreenElement) and span.touches(
                        Span(child_start, child_start + child.width)
                    ):
                        yield XmlNode(child, child_start, self)
            start += item.width

    def attributes(self) -> Iterator[tuple[str, Span, XmlValue]]:
        """Yield the name, the name's span and the value of each attribute that has a value."""
        tag = self.element.start_tag
        for attribute in tag.attributes:
            if (value := self.attribute(attribute.name)) is not None:
                yield attribute.name, attribute.name_span.shifted(self.start), value
        for name, text in tag.default_attributes.items():
            value = self._default_value(text)
            yield name, value.span, value

    def child(self, name: str) -> "XmlNode | None":
        """Return the first child element with this name, if there is one."""
        return next(self.children(name), None)

    def attribute(self, name: str) -> XmlValue | None:
        """Return an attribute's decoded value, or `None` if it is absent or has no value."""
        tag = self.element.start_tag
        for attribute in tag.attributes:
            if attribute.name == name and attribute.value_span:
                start, end = attribute.value_span
                raw = tag.text[start:end]
                value = read_value(raw, self.start + start, tag.entities, is_attribute=True)
                return value if tag.width else value.collapsed(self.start)
        if tag.entities is xml_entity:  # The DOCTYPE declares nothing, as is usual.
            return None
        text = tag.default_attributes.get(name)
        return None if text is None else self._default_value(text)

    def _default_value(self, text: str) -> XmlValue:
        """Return a value from the DOCTYPE, placed at the start of the element's name."""
        return XmlValue(text, self.span).collapsed(self.name_span.start)

    def get(self, name: str, default: str = "") -> str:
        """Return an attribute's value as a trimmed string, or `default` if it is absent."""
        value = self.attribute(name)
        return value.text.strip() if value else default

    def get_flag(self, name: str) -> bool:
        """Return whether a Boolean attribute is present and true."""
        return self.get(name) in ("true", "1")

    def text(self) -> XmlValue:
        """Return the element's own text, decoded but not trimmed, without that of its children."""
        return join_values(list(self.texts()) or [read_value("", self.content_span.start)])

    def texts(self, *, blank: bool = True) -> Iterator[XmlValue]:
        """Yield the runs of the element's own text, which child elements and comments separate.

        If `blank` is false, ordinary text that is all white space is skipped.
        """
        for start, item in self.content() if blank else self._content_with_text():
            if not isinstance(item, GreenToken):
                continue
            if item.kind is TokenKind.TEXT:
                if blank or not item.is_blank:
                    value = read_value(item.text, start, item.entities)
                    yield value if item.width else value.collapsed(start)
            elif item.kind in (TokenKind.RAW, TokenKind.CDATA):
                for value in _delimited_values(item, start):
                    yield value if item.width else value.collapsed(start)

    def _content_with_text(self) -> Iterator[tuple[int, GreenToken | GreenElement]]:
        """Yield the same as `content`, but skip the groups that have only elements and spaces."""
        start = self.content_span.start
        for item in self.element.children:
            if not isinstance(item, GreenGroup) or item.cached(_has_text, partial(_has_text, item)):
                yield from flatten_groups([item], start)
            start += item.width

    @property
    def has_raw_text(self) -> bool:
        """Whether the element is a raw element (see `dialect`) whose text is read literally."""
        first = self.element.children[0] if self.element.children else None
        return (
            isinstance(first, GreenToken)
            and first.kind is TokenKind.RAW
            and bool(first.flags & NON_XML)
        )

    def read_cached(self, reader: Callable[["XmlNode"], T]) -> T:
        """Return the result of `reader` for this element, cached on the green element.

        `reader` gets a node at offset 0 with no parent, so the spans in its result are relative to
        `start`. The result is reused until the element is edited. The cache is keyed by identity,
        so `reader` must be the same object on every call.
        """
        return _read_element(self.element, reader)

    def read_children_cached(self, reader: Callable[["XmlNode"], T | None]) -> list[tuple[int, T]]:
        """Return the offset and the `read_cached` result of each child element.

        Children for which `reader` returns `None` are left out.
        """
        return _read_siblings(self.element.children, self.content_span.start, reader)

    def child_names_around(self, gap: Span) -> tuple[list[str], list[str]]:
        """Return the names of the child elements before a span, and of those after it.

        A child that starts inside the span `gap` is in neither list.
        """
        before: list[str] = []
        after: list[str] = []
        start = self.content_span.start
        for item in self.element.children:
            if isinstance(item, GreenGroup) and not gap.touches(Span(start, start + item.width)):
                (before if start < gap.start else after).extend(item.names)
            else:
                for child_start, child in flatten_groups([item], start):
                    if isinstance(child, GreenElement) and not gap.start <= child_start < gap.end:
                        (before if child_start < gap.start else after).append(child.name)
            start += item.width
        return before, after


def _has_text(group: GreenGroup) -> bool:
    return any(isinstance(item, GreenToken) and not item.is_blank for item in group.children)


def _read_element(element: GreenElement, reader: Callable[[XmlNode], T]) -> T:
    return element.cached(reader, lambda: reader(XmlNode(element, 0)))


def _read_siblings(
    siblings: Iterable[GreenChild], start: int, reader: Callable[[XmlNode], T | None]
) -> list[tuple[int, T]]:
    results: list[tuple[int, T]] = []
    for item in siblings:
        if isinstance(item, GreenGroup):
            group_results = item.cached(reader, partial(_read_siblings, item.children, 0, reader))
            results += [(start + child_start, result) for child_start, result in group_results]
        elif isinstance(item, GreenElement) and (result := _read_element(item, reader)) is not None:
            results.append((start, result))
        start += item.width
    return results


def _delimited_values(token: GreenToken, start: int) -> Iterator[XmlValue]:
    """Yield the pieces of raw text or a CDATA section, without comments and CDATA delimiters."""
    if token.kind is TokenKind.CDATA:
        content = token.text.removeprefix("<![CDATA[").removesuffix("]]>")
        yield read_value(content, start + len("<![CDATA["), is_cdata=True)
        return
    read_text = partial(read_value, entities=token.entities, is_literal=bool(token.flags & NON_XML))
    consumed = 0
    for match in COMMENT_OR_CDATA.finditer(token.text):
        yield read_text(token.text[consumed : match.start()], start + consumed)
        if match[1] is not None:
            yield read_value(match[1], start + match.start(1), is_cdata=True)
        consumed = match.end()
    yield read_text(token.text[consumed:], start + consumed)


class PositionedToken(NamedTuple):
    """A token in a document: a green token together with its offset and its element."""

    token: GreenToken
    start: int
    owner: XmlNode | None
    """The element of which the token is a tag or direct content, or `None` outside the root."""

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + self.token.width)


def token_at(tree: GreenGroup, offset: int) -> PositionedToken | None:
    """Return the token that contains the character at an offset, or `None` if out of range."""
    if not 0 <= offset < tree.width:
        return None
    owner = None
    item: GreenChild = tree
    start = 0
    while not isinstance(item, GreenToken):
        if isinstance(item, GreenElement):
            owner = XmlNode(item, start, owner)
        for item in children_with_tags(item):  # noqa: B020 - descends into the match
            if offset < start + item.width:
                break
            start += item.width
    return PositionedToken(item, start, owner)


def root_of(tree: GreenGroup) -> XmlNode | None:
    """Return the document's first top-level element, if it has one."""
    for start, item in flatten_groups(tree.children, 0):
        if isinstance(item, GreenElement):
            return XmlNode(item, start)
    return None
