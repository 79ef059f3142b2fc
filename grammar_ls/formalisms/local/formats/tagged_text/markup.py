"""Writes the lexical tags of an annotated text in the markup that the option `markup` names.

`tags` leaves them as they are. `csc` is the XML-like text of Unitex's Cassys, which has no root and
escapes nothing, so that a second cascade can read it. `xml` is a well-formed document with the same
elements, in the root `<text>` of Cassys's DTD.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from grammar_ls.core.streaming import Annotator, TextSegment
from grammar_ls.formalisms.local.formats.tagged_text.tags import (
    Tag,
    delimiter_spans,
    find_tag_trees,
)
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.options import Markup
from grammar_ls.markup.values import FORBIDDEN
from grammar_ls.text.spans import Edit

_XML_START = '<?xml version="1.0" encoding="UTF-8"?>\n<text>'
_XML_END = "</text>\n"
_XML_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def with_markup(segments: Iterable[TextSegment], markup: Markup) -> Iterator[TextSegment]:
    """Yield one or more segments of a text, changed so that they annotate it in a markup."""
    if markup == "tags":
        yield from segments
        return
    annotator = Annotator()

    def annotate(segment: TextSegment, prefix: str) -> str:
        escape = _escape_xml if markup == "xml" else str
        return prefix + _tags_to_elements(annotator.annotate(segment), escape)

    prefix = _XML_START if markup == "xml" else ""
    for segment in segments:
        yield segment._replace(annotate=partial(annotate, segment, prefix))
        prefix = ""
    if markup == "xml":
        end = segment.start + segment.length
        yield segment._replace(text="", start=end, length=0, results=(), annotate=lambda: _XML_END)


def _escape_xml(text: str) -> str:
    return FORBIDDEN.sub("\ufffd", text).translate(_XML_ESCAPES)


def _tags_to_elements(text: str, escape: Callable[[str], str]) -> str:
    pieces, copied_until = [], 0
    for tree in find_tag_trees(text):
        pieces.append(escape(text[copied_until : tree[0].span.start]))
        copied_until = tree[0].span.start
        for span, elements in sorted(edit for tag in tree for edit in _element_edits(tag, escape)):
            pieces += [escape(unescape(text[copied_until : span.start])), elements]
            copied_until = span.end
    return "".join(pieces) + escape(text[copied_until:])


def _element_edits(tag: Tag, escape: Callable[[str], str]) -> tuple[Edit, Edit]:
    """Return the edits that replace the notation around a tag's form with elements."""
    fields = [
        *([("lemma", tag.lemma)] if tag.lemma else []),
        *(("code", code) for code in tag.codes),
        *(("inflect", inflection) for inflection in tag.inflections),
    ]
    elements = "".join(f"<{name}>{escape(value)}</{name}>" for name, value in fields)
    before, after = delimiter_spans(tag)
    return Edit(before, "<csc><form>"), Edit(after, f"</form>{elements}</csc>")
