"""The copy of a tree that lxml validates: well-formed, and without what is known to be valid."""

from grammar_ls.markup.nodes import Node
from grammar_ls.markup.tokens import LAX, NAME, Token, TokenKind
from grammar_ls.markup.tree import Group, ungrouped
from grammar_ls.markup.values import FORBIDDEN, escape
from grammar_ls.text.spans import Span

# A narrower element is quicker to validate whole than to look into.
NARROW = 16_384

# No schema counts beyond two, so more neighbours of one name tell a content model nothing new.
ENOUGH_ALIKE = 3

_Context = tuple[str, ...]


class Copy:
    def __init__(self, root: Node, source: str) -> None:
        self._source = source
        self._pieces: list[str] = []
        self._children: dict[int, list[Node]] = {}
        """By the offset of their parent, where that is not copied whole."""
        self._unproven: list[tuple[Span, Group, _Context]] = []
        self._add_element(root, ())

    def take_text(self) -> str:
        pieces, self._pieces = self._pieces, []
        return "".join(pieces)

    def children_of(self, node: Node) -> list[Node]:
        """Those that are in the copy."""
        return self._children.get(node.start) or list(node.children())

    def note_valid(self, but: list[Span]) -> None:
        """All of the copy has been validated, and has faults only in these places."""
        for span, group, context in self._unproven:
            if not any(map(span.touches, but)):
                group.valid_within = context

    def _add_element(self, node: Node, context: _Context) -> None:
        element = node.element
        if not element.flags and element.width <= NARROW:
            self._pieces.append(self._source[node.start : node.start + element.width])
            return

        attributes = "".join(
            f' {attribute.name}="{_plain(value.text)}"'
            for attribute in element.start_tag.attributes
            if NAME.fullmatch(attribute.name) and (value := node.attribute(attribute.name))
        )
        self._pieces.append(f"<{node.name}{attributes}>")
        self._add_content(node, (*context, element.start_tag.text))
        self._pieces.append(f"</{node.name}>")

    def _add_content(self, node: Node, context: _Context) -> None:
        children = self._children[node.start] = []
        start = node.content_span.start
        for part in node.element.children:
            is_valid = isinstance(part, Group) and part.valid_within == context
            if isinstance(part, Group) and not is_valid and not part.flags & ~LAX:
                self._unproven.append((Span(start, start + part.width), part, context))

            if isinstance(part, Group) and is_valid and _adds_nothing(set(part.names), children):
                pieces = []
            else:
                pieces = list(ungrouped([part], start))
            for at, piece in pieces:
                if isinstance(piece, Token):
                    self._add_token(piece)
                elif not (is_valid and _adds_nothing({piece.name}, children)):
                    children.append(Node(piece, at, node))
                    self._add_element(children[-1], context)
            start += part.width

    def _add_token(self, token: Token) -> None:
        if not token.flags:
            self._pieces.append(token.text)
        elif token.kind in (TokenKind.TEXT, TokenKind.RAW):
            self._pieces.append(_plain(token.text))


def _adds_nothing(names: set[str], before: list[Node]) -> bool:
    last = before[-ENOUGH_ALIKE:]
    return len(last) == ENOUGH_ALIKE and all(names == {each.name} for each in last)


def _plain(text: str) -> str:
    return escape(FORBIDDEN.sub("", text))
