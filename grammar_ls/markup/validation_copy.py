"""The reduced, well-formed copy of a document that is given to lxml for schema validation.

lxml accepts only well-formed XML, and always validates a whole document. The copy therefore repairs
syntax errors, and rewrites any non-XML syntax that the file's dialect allows. The syntax tree
splits a long list of siblings into runs called groups. To make validation incremental, the copy
leaves out the groups that were valid before and have not been edited since.
"""

from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import NAME, NON_XML, GreenToken, TokenKind
from grammar_ls.markup.tree import GreenGroup, flatten_groups
from grammar_ls.markup.values import FORBIDDEN, escape, read_value
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

# An element up to this many characters wide is copied verbatim, because validating all of it is
# faster than looking for parts to leave out.
MAX_VERBATIM_WIDTH = 16_384

# No `minOccurs` or finite `maxOccurs` in our schemas is above two, so after this many consecutive
# siblings of one name, further ones make no difference to the content model.
MAX_SAME_NAME_RUN = 3

# lxml's tree takes ten times the memory of its text, so a large file is validated in several copies
# of about this many characters each.
MAX_COPY_WIDTH = 500_000

_Context = tuple[str, ...]
"""The text of the enclosing start tags, from the root down."""


class ValidationCopy:
    """The text for one run of the validator, and the mapping from it back to the syntax tree."""

    def __init__(self, root: XmlNode, source: Text, first_offset: int = 0) -> None:
        """Copy the tree under `root`. Earlier copies covered the text before `first_offset`."""
        self.next_offset: int | None = None
        """The offset at which the next copy must start, or `None` if this is the last."""
        self._source = source
        self._first_offset = first_offset
        self._budget = MAX_COPY_WIDTH
        """How many more characters of groups this copy may take before the rest are deferred."""
        self._pieces: list[str] = []
        self._children: dict[XmlNode, list[XmlNode]] = {}
        """The copied children of each element that is not copied verbatim."""
        self._unvalidated: list[tuple[Span, GreenGroup, _Context]] = []
        """The copied groups that are not yet known to be valid."""
        self._add_element(root, ())

    def take_text(self) -> str:
        """Return the text of the copy and release its memory. A second call returns nothing."""
        pieces, self._pieces = self._pieces, []
        return "".join(pieces)

    def children_of(self, node: XmlNode) -> list[XmlNode]:
        """Return the child elements of a node that are included in the copy."""
        return self._children.get(node) or list(node.children())

    def mark_valid(self, error_spans: list[Span]) -> None:
        """Record that the copy was validated, so that later copies can skip its valid groups.

        A group counts as valid if it was copied in full and touches none of `error_spans`.
        """
        end = self._source.length if self.next_offset is None else self.next_offset
        for span, group, context in self._unvalidated:
            is_copied_whole = self._first_offset <= span.start and span.end <= end
            if is_copied_whole and not any(map(span.touches, error_spans)):
                group.valid_in_context = context

    def _add_element(self, node: XmlNode, context: _Context) -> None:
        element = node.element
        if not element.flags and element.width <= MAX_VERBATIM_WIDTH:
            self._pieces.append(self._source[node.span])
            return

        attributes = "".join(
            f' {name}="{_sanitize(value.text)}"'
            for name, _, value in node.attributes()
            if NAME.fullmatch(name)
        )
        self._pieces.append(f"<{node.name}{attributes}>")
        self._add_content(node, (*context, element.start_tag.text))
        self._pieces.append(f"</{node.name}>")

    def _add_content(self, node: XmlNode, context: _Context) -> None:
        children = self._children[node] = []
        start = node.content_span.start
        for child in node.element.children:
            is_valid = isinstance(child, GreenGroup) and child.valid_in_context == context
            if isinstance(child, GreenGroup) and not self._include_group(
                child, start, context, children
            ):
                start += child.width
                continue
            for offset, member in flatten_groups([child], start):
                if isinstance(member, GreenToken):
                    self._add_token(member)
                elif not (is_valid and _is_redundant({member.name}, children)):
                    children.append(XmlNode(member, offset, node))
                    self._add_element(children[-1], context)
            start += child.width

    def _include_group(
        self, group: GreenGroup, start: int, context: _Context, preceding: list[XmlNode]
    ) -> bool:
        """Decide whether to copy a group, and update the remaining budget and `next_offset`.

        A group is always copied if leaving it out could change whether the parent's children match
        its content model. Any other group is skipped if it is known to be valid, was covered by an
        earlier copy, or is deferred to the next copy.
        """
        is_needed = not _is_redundant(set(group.names), preceding)
        if group.valid_in_context == context:
            return is_needed
        if not is_needed and start + group.width <= self._first_offset:
            return False
        if not is_needed and self._budget <= 0:
            self.next_offset = start if self.next_offset is None else self.next_offset
            return False

        if not is_needed and start >= self._first_offset:
            self._budget -= group.width
        if not group.flags & ~NON_XML:
            self._unvalidated.append((Span(start, start + group.width), group, context))
        return True

    def _add_token(self, token: GreenToken) -> None:
        if token.kind is TokenKind.RAW:
            self._pieces.append(_sanitize(token.text))
        elif not token.flags:
            self._pieces.append(token.text)
        elif token.kind is TokenKind.TEXT:
            self._pieces.append(_sanitize(read_value(token.text, 0, token.entities).text))


def _is_redundant(names: set[str], preceding: list[XmlNode]) -> bool:
    """Return whether elements with these names would only prolong a long run of one name."""
    last = preceding[-MAX_SAME_NAME_RUN:]
    return len(last) == MAX_SAME_NAME_RUN and all(names == {sibling.name} for sibling in last)


def _sanitize(text: str) -> str:
    """Escape text, dropping the characters that XML forbids."""
    return escape(FORBIDDEN.sub("", text))
