"""The incremental, error-recovering parser that builds the green tree from tokens.

The green tree (see `tree`) is the immutable XML syntax tree, whose nodes have widths but no
positions. One tree builder serves both a full parse and a reparse. For a reparse, only the text
around the change is tokenized again. As in tree-sitter and Roslyn, the builder receives the rest as
whole subtrees of the old tree. A subtree is reused only if its tags are balanced. Such a subtree
parses the same in any context, so a reparse gives the same tree as a full parse.

The elements that an entity stands for become children of width 0, just before the reference to it.
The readers of the formats therefore see them like any others, and all positions in them are that of
the reference.
"""

from collections import Counter
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from itertools import groupby

from grammar_ls.markup.dialect import XML, Dialect
from grammar_ls.markup.entities import with_declared_entities
from grammar_ls.markup.tokens import (
    NON_XML,
    UNBALANCED,
    GreenToken,
    TokenKind,
    raw_text_after,
    tokenize,
)
from grammar_ls.markup.tree import (
    GreenChild,
    GreenElement,
    GreenGroup,
    children_with_tags,
    flatten_groups,
)
from grammar_ls.markup.values import ENTITY_REFERENCE, DeclaredEntities
from grammar_ls.markup.well_formedness import content_errors
from grammar_ls.text.diagnostics import error
from grammar_ls.text.spans import Change, Span

GROUP_SIZE = 64
"""A longer list of children is split into groups of at most this many."""
MAX_SHARED_WIDTH = 4096
"""The width, in characters, of the largest element that is hash-consed (shared when repeated)."""
MAX_SHARED_ELEMENTS = 20_000
"""The number of elements at which the table of shared elements is cleared."""

Vocabulary = Callable[[str], Container[str] | None]
"""A function from an element's name to the names that it may contain, or to `None` if the element
is unknown. The parser uses it only to recover from a missing end tag.
"""


def parse(source: str, vocabulary: Vocabulary, dialect: Dialect = XML) -> GreenGroup:
    """Parse a whole document, and return the group of its top-level tokens and elements.

    Any text can be parsed. Syntax errors are recorded in the tree, for `well_formedness` to report.
    """
    builder = _TreeBuilder(vocabulary)
    dialect = with_declared_entities(dialect, source)
    if markup := _markup_entities(dialect):
        return builder.build(_EntityExpander(markup, vocabulary, dialect).tokenize(source))
    return builder.build(_tokenize_with_sharing(source, dialect, builder.last))


def declared_entities(tree: GreenGroup) -> DeclaredEntities | None:
    """Return the file's own entities with which a tree was parsed, if its DOCTYPE has any."""
    for _, item in flatten_groups(tree.children, 0):
        if isinstance(item, GreenElement):
            break
        if item.kind is TokenKind.DOCTYPE and isinstance(item.entities, DeclaredEntities):
            return item.entities
    return None


def _markup_entities(dialect: Dialect) -> Mapping[str, str]:
    return dialect.entities.markup if isinstance(dialect.entities, DeclaredEntities) else {}


class _EntityExpander:
    """The lexer for a file whose entities contain tags. It parses each such entity once."""

    def __init__(self, markup: Mapping[str, str], vocabulary: Vocabulary, dialect: Dialect) -> None:
        self._markup = markup
        self._vocabulary = vocabulary
        self._dialect = dialect
        self._expansions: dict[str, list[GreenChild]] = {}

    def tokenize(self, source: str) -> Iterator[GreenChild]:
        """Yield the tokens of a text, with the content of each entity before its reference."""
        for token in tokenize(source, 0, self._dialect):
            if token.kind is not TokenKind.TEXT or "&" not in token.text:
                yield token
                continue
            consumed = 0
            for reference in ENTITY_REFERENCE.finditer(token.text):
                if reference[1] in self._markup:
                    yield from tokenize(token.text[consumed : reference.start()], 0, self._dialect)
                    yield from self._expand(reference[1])
                    consumed = reference.end()
            yield from tokenize(token.text[consumed:], 0, self._dialect)

    def _expand(self, name: str) -> list[GreenChild]:
        """Return an entity's content and its reference, or only the reference with an error."""
        if name not in self._expansions:
            content = _TreeBuilder(self._vocabulary).build(
                item.collapsed() if isinstance(item, GreenToken) else item
                for item in self.tokenize(self._markup[name])
            )
            text = f"&{name};"
            items: list[GreenChild] = [item for _, item in flatten_groups(content.children, 0)]
            diagnostic = None
            if content.flags & ~NON_XML:
                cause = next(content_errors(content)).message
                message = f"the text of '{text}' is not well formed: {cause}"
                items, diagnostic = [], error("xml-syntax", Span(0, len(text)), message)
            reference = GreenToken(TokenKind.REFERENCE, text, diagnostic, is_non_xml=True)
            self._expansions[name] = [*items, reference]
        return self._expansions[name]


def _tokenize_with_sharing(
    source: str, dialect: Dialect, last_built: Callable[[], GreenChild]
) -> Iterator[GreenChild]:
    """Yield the tokens of a text, or an existing element where its exact text is repeated.

    This is hash-consing. Green elements have no position, so one object can stand for every
    occurrence, and generated files are very repetitive. `last_built` returns what the builder has
    just made of the tokens yielded so far.
    """
    shared = _SharedElements(source)
    offset = 0
    while offset < len(source):
        for token in tokenize(source, offset, dialect):
            if token.kind is TokenKind.START and (element := shared.find(token.name, offset)):
                yield element
                offset += element.width
                break
            yield token
            offset += token.width
            if token.kind is TokenKind.END:
                last = last_built()
                if isinstance(last, GreenElement) and not last.flags:
                    shared.add(last, offset - last.width)


class _SharedElements:
    """The small elements of a source that have been built so far, by their text."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._elements: dict[str, GreenElement] = {}
        self._prefixes: set[str] = set()
        """Where an element contains others of its name, its text up to each of their end tags."""

    def add(self, element: GreenElement, start: int) -> None:
        if element.width > MAX_SHARED_WIDTH:
            return
        if len(self._elements) == MAX_SHARED_ELEMENTS:
            self._elements.clear()
            self._prefixes.clear()
        text, end_tag = self._source[start : start + element.width], f"</{element.name}>"
        self._elements[text] = element
        end = 0
        while (index := text.find(end_tag, end, -1)) >= 0:
            end = index + len(end_tag)
            self._prefixes.add(text[:end])

    def find(self, name: str, start: int) -> GreenElement | None:
        """Return the known element of this name whose text stands at an offset, if there is one."""
        source, end_tag, end = self._source, f"</{name}>", start
        while (index := source.find(end_tag, end, start + MAX_SHARED_WIDTH)) >= 0:
            end = index + len(end_tag)
            text = source[start:end]
            if (element := self._elements.get(text)) or text not in self._prefixes:
                return element
        return None


def reparse(
    old: GreenGroup, source: str, change: Change, vocabulary: Vocabulary, dialect: Dialect = XML
) -> GreenGroup:
    """Return the tree of `source`, reusing the parts of the old tree that `change` left alone.

    Nothing is reused if the file's entities have changed, since they affect every reference, or if
    they contain tags, since reuse goes by width.
    """
    extended = with_declared_entities(dialect, source)
    old_entities = declared_entities(old) or dialect.entities
    if extended.entities is not old_entities or _markup_entities(extended):
        return parse(source, vocabulary, dialect)
    return _TreeBuilder(vocabulary).build(_tokenize_with_reuse(old, source, change, extended))


def _tokenize_with_reuse(
    old: GreenGroup, source: str, change: Change, dialect: Dialect
) -> Iterator[GreenChild]:
    """Yield the old subtrees before a change, new tokens around it, and old subtrees after it.

    Tokenizing stops at the first token boundary after the change that is also one in the old tree.
    """

    def opens_raw_text(token: GreenToken | None) -> bool:
        return token is not None and raw_text_after(token, dialect) is not None

    # Raw text is the unparsed content of an element like HTML's `<script>`, and where it ends
    # depends on the tag that follows it. In a dialect that has raw text, start one character
    # earlier, so that an edit of that tag tokenizes the text again too.
    restart = source.rfind("<", 0, change.start) - bool(dialect.raw_elements)
    cursor = _ReuseCursor(old)
    yield from cursor.advance_to(max(restart, 0))

    offset = cursor.offset
    length_change = change.new_end - change.old_end
    for token in tokenize(source, offset, dialect, cursor.last_token):
        yield token
        offset += token.width
        if offset >= change.new_end and not opens_raw_text(token):
            for _ in cursor.advance_to(offset - length_change):
                pass
            if cursor.offset == offset - length_change and not opens_raw_text(cursor.last_token):
                yield from cursor.advance_to(old.width)
                return


class _ReuseCursor:
    """A cursor that moves through the old tree, yielding the largest reusable subtrees."""

    def __init__(self, tree: GreenGroup) -> None:
        self._ahead: list[GreenChild] = list(reversed(tree.children))
        self.offset = 0
        self.last_token: GreenToken | None = None
        """The item yielded last if it was a token, and `None` if it was a subtree."""

    def advance_to(self, end: int) -> Iterator[GreenChild]:
        """Advance to `end`, yielding what is passed. Stop before a token that crosses `end`."""
        ahead = self._ahead
        while ahead and self.offset < end:
            item = ahead[-1]
            fits = self.offset + item.width <= end
            if isinstance(item, GreenToken):
                if not fits:
                    return
            elif not fits or item.flags & UNBALANCED:
                ahead[-1:] = reversed(children_with_tags(item))
                continue
            self.offset += item.width
            self.last_token = item if isinstance(item, GreenToken) else None
            yield ahead.pop()


class _TreeBuilder:
    """A shift-reduce tree builder, in which an end tag reduces the stack to an element."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._stack: list[GreenChild] = []
        self._open: list[tuple[int, GreenToken]] = []
        """The start tags that have not been closed yet, each with its index in `_stack`."""
        self._open_names: Counter[str] = Counter()

    def build(self, items: Iterable[GreenChild]) -> GreenGroup:
        """Build the tree from a sequence of tokens and of reused subtrees."""
        stack = self._stack
        for item in items:
            if not isinstance(item, GreenToken):
                stack.append(item)
            elif item.kind is TokenKind.START:
                self._open.append((len(stack), item))
                self._open_names[item.name] += 1
                stack.append(item)
            elif item.kind is TokenKind.END and self._open_names[item.name]:
                self._close(item)
            elif item.kind is TokenKind.EMPTY:
                stack.append(GreenElement(item, (), None))
            else:
                stack.append(item)
        while self._open:
            self._recover(*self._open.pop())
        return GreenGroup(_group_children(stack))

    def last(self) -> GreenChild:
        """Return the token or the element on top of the stack."""
        return self._stack[-1]

    def _close(self, end_tag: GreenToken) -> None:
        """Close the innermost open element of this name, and any unclosed elements inside it."""
        while True:
            index, start_tag = self._open.pop()
            self._open_names[start_tag.name] -= 1
            if start_tag.name == end_tag.name:
                break
            self._recover(index, start_tag)
        self._stack[index:] = [
            GreenElement(start_tag, _group_children(self._stack[index + 1 :]), end_tag)
        ]

    def _recover(self, index: int, start_tag: GreenToken) -> None:
        """Build an element from a start tag that was never closed.

        The element takes the following siblings for as long as the schema allows them in it. The
        rest stay with the parent, so that one missing end tag does not swallow all the elements
        after it.
        """
        allowed = self._vocabulary(start_tag.name)
        end = self._find_content_end(index + 1, allowed)
        stop = self._stack[end] if end < len(self._stack) else None

        # An end tag that matches no start tag is taken to be this element's own, misspelt.
        end_tag = stop if isinstance(stop, GreenToken) else None
        if end_tag is None and allowed is None:
            end = self._find_content_end(index + 1, ())
        element = GreenElement(start_tag, _group_children(self._stack[index + 1 : end]), end_tag)
        self._stack[index : end + (end_tag is not None)] = [element]

    def _find_content_end(self, index: int, allowed: Container[str] | None) -> int:
        """Return the stack index at which the content of an unclosed element ends.

        That is the first stray end tag from `index` on, or the first element that is not in
        `allowed`. If `allowed` is `None`, any balanced element is accepted.
        """
        stack = self._stack
        while index < len(stack):
            item = stack[index]
            if isinstance(item, GreenToken):
                if item.kind is TokenKind.END:
                    break
            elif allowed is None:
                if item.flags & UNBALANCED:
                    break
            elif isinstance(item, GreenElement):
                if item.name not in allowed and not self._is_being_typed(item):
                    break
            elif not all(name in allowed for name in item.names):
                stack[index : index + 1] = item.children
                continue
            index += 1
        return index

    def _is_being_typed(self, element: GreenElement) -> bool:
        """Return whether an element looks half typed, so that its name may yet become valid."""
        tag = element.start_tag
        is_unclosed = tag.kind is TokenKind.START and element.end_tag is None
        return is_unclosed and (not tag.text.endswith(">") or self._vocabulary(tag.name) is None)


def _group_children(children: list[GreenChild]) -> tuple[GreenChild, ...]:
    """Split a long list of children into groups of about equal size, keeping existing groups."""
    if len(children) <= GROUP_SIZE:
        return tuple(children)
    grouped: list[GreenChild] = []
    for is_group, members in groupby(children, key=lambda child: isinstance(child, GreenGroup)):
        run = tuple(members)
        if is_group:
            grouped += run
            continue
        count = -(-len(run) // GROUP_SIZE)  # Both divisions round up.
        size = -(-len(run) // count)
        grouped += (GreenGroup(run[start : start + size]) for start in range(0, len(run), size))
    return tuple(grouped)
