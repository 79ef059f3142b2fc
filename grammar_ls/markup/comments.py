"""Finding the comments of an XML document, and carrying them into a converted document.

A converter writes its output from a model, which has no comments. Each comment is then put before
the element of the output that corresponds to the one which it stood at. Elements correspond if they
have the same key: the value of an identifying attribute, or else their text.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from grammar_ls.core.document import Document
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.editing import sibling_separator
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import COMMENT_OR_CDATA, GreenToken, TokenKind
from grammar_ls.markup.tree import GreenElement, flatten_groups
from grammar_ls.markup.values import FORBIDDEN
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span, apply_edits

_TOKENS_WITH_COMMENTS = (TokenKind.COMMENT, TokenKind.RAW, TokenKind.DOCTYPE)


class XmlComment(NamedTuple):
    """A comment's text, without its delimiters, and its place."""

    text: str
    offset: int
    subject: XmlNode | None
    """The element that it is about: the one on its line, the next one, or the enclosing one."""


def find_comments(document: Document) -> list[XmlComment]:
    """Return a document's XML comments in order. A document in another format has none."""
    if not isinstance(document, MarkupDocument) or "<!--" not in document.text.string:
        return []
    comments = _find_among(flatten_groups(document.tree.children, 0), None, document.text)
    return sorted(comments, key=lambda comment: comment.offset)


def _find_among(
    content: Iterable[tuple[int, GreenToken | GreenElement]], parent: XmlNode | None, text: Text
) -> Iterator[XmlComment]:
    previous = None
    waiting: list[XmlComment] = []
    for start, item in content:
        if isinstance(item, GreenElement):
            previous = XmlNode(item, start, parent)
            yield from (comment._replace(subject=previous) for comment in waiting)
            waiting = []
            yield from _find_among(previous.content(), previous, text)
            continue
        for comment_text in read_comment_texts(item):
            if previous and text.line_at(start).start < previous.span.end:
                yield XmlComment(comment_text, start, previous)
            else:
                waiting.append(XmlComment(comment_text, start, parent))
    yield from waiting


def read_comment_texts(token: GreenToken) -> list[str]:
    """Return the texts of the comments that a token is or contains."""
    if token.kind not in _TOKENS_WITH_COMMENTS:
        return []
    matches = (match for match in COMMENT_OR_CDATA.finditer(token.text) if match[1] is None)
    return [match.group().removeprefix("<!--").removesuffix("-->") for match in matches]


def format_comment(text: str) -> str:
    """Return a text as a comment, in which XML allows no two hyphens in a row."""
    return "<!--" + re.sub(r"-(?=-|\Z)", "- ", FORBIDDEN.sub(" ", text)) + "-->"


def insert_comments(
    comments: Iterable[XmlComment], output: MarkupDocument, key_attributes: Sequence[str]
) -> str:
    """Return the text of a converted document, with the comments of its sources put in.

    A comment whose element has no counterpart goes to that of its nearest ancestor.
    """
    assert output.root is not None

    def key_of(node: XmlNode) -> str:
        return next(filter(None, map(node.get, key_attributes)), "") or node.text().text.strip()

    @cache
    def index_descendants(scope: XmlNode) -> dict[tuple[str, str], XmlNode]:
        """Return the outermost descendant for each name and key, and for each key alone."""
        index: dict[tuple[str, str], XmlNode] = {}
        descendants = list(scope.children())
        for node in descendants:
            descendants += node.children()
            index.setdefault((node.name, key := key_of(node)), node)
            if key:
                index.setdefault(("", key), node)
        return index

    edits = []
    for comment in comments:
        target = output.root
        for node in comment.subject.path_from_root()[1:] if comment.subject else ():
            index, key = index_descendants(target), key_of(node)
            counterpart = index.get((node.name, key)) or index.get(("", key))
            if key and not counterpart:
                break
            target = counterpart or target
        markup = format_comment(re.sub(r"\r\n?", "\n", comment.text))
        separator = sibling_separator(target, output.text)
        edits.append(Edit(Span(target.start, target.start), markup + separator))
    return apply_edits(output.text.string, edits)


def describe_lost_comments(sources: Iterable[Document]) -> list[str]:
    """Return a note for each source that has comments, when the output cannot hold any."""
    return [
        f"{display_path(source.path)}: its comments are left out, since a compiled file has none"
        for source in sources
        if find_comments(source)
    ]
