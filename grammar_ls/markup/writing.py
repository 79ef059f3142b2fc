"""Serialisation of new XML documents, with the indentation that the formatter would give them."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.errors import UnsupportedError
from grammar_ls.markup.comments import format_comment
from grammar_ls.markup.formatting import MAX_INLINE_WIDTH
from grammar_ls.markup.values import check_characters, escape

AttributeValue = str | int | bool | None


class OutputElement(NamedTuple):
    """An element to be written, whose content is either a text or a list of child elements."""

    name: str
    attributes: Mapping[str, AttributeValue] = {}
    """An attribute whose value is `None` or `False` is omitted, and `True` is written `true`."""
    content: "str | Sequence[OutputElement]" = ""
    comment: str = ""
    """The text of a comment that goes before the element."""


class _Serialized(str):
    """Content that is markup already, and must not be escaped again."""


def on_one_line(element: OutputElement) -> OutputElement:
    """Return an element with its children serialised on one line, however long that is."""
    if isinstance(element.content, str):
        return element
    lines = (line for child in element.content for line in _element_lines(child, (), ""))
    return element._replace(content=_Serialized("".join(line.lstrip(" ") for line in lines)))


def write_markup(root: OutputElement, inline: Collection[str], subject: str) -> bytes:
    """Return a document as UTF-8 bytes, with an XML declaration.

    The elements named in `inline` are written on one line where they fit. If a text has a character
    that XML forbids, raise an `UnsupportedError` whose message begins with `subject`, the name of
    what is being written.
    """
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', *_element_lines(root, inline, "")]
    text = "\n".join(lines) + "\n"
    if diagnostic := check_characters(text):
        raise UnsupportedError(f"{subject}: cannot be written as XML: {diagnostic.message}")
    return text.encode()


def _element_lines(
    element: OutputElement, inline: Collection[str], indentation: str
) -> Iterator[str]:
    start = "<" + element.name
    for name, value in element.attributes.items():
        if value is not None and value is not False:
            start += f' {name}="{"true" if value is True else escape(str(value))}"'
    end = f"</{element.name}>"

    if element.comment:
        yield indentation + format_comment(element.comment)
    if not element.content:
        yield f"{indentation}{start}/>"
    elif isinstance(element.content, _Serialized):
        yield f"{indentation}{start}>{element.content}{end}"
    elif isinstance(element.content, str):
        yield f"{indentation}{start}>{_escape_text(element.content)}{end}"
    else:
        child_lines = [
            line
            for child in element.content
            for line in _element_lines(child, inline, indentation + "  ")
        ]
        joined = f"{start}>{''.join(line.lstrip(' ') for line in child_lines)}{end}"
        if element.name in inline and len(joined) <= MAX_INLINE_WIDTH and "\n" not in joined:
            yield indentation + joined
        else:
            yield from [f"{indentation}{start}>", *child_lines, indentation + end]


def _escape_text(content: str) -> str:
    """Escape an element's text. Quotes and line feeds need escaping only in attributes."""
    return escape(content).replace("&quot;", '"').replace("&#10;", "\n")
