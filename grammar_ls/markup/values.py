"""Decoding and escaping of XML text and attribute values.

Decoding resolves character and entity references, and keeps a mapping back to the source, so that a
diagnostic about part of a value can be placed exactly.
"""

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import Edit, Span

_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}
_ENTITY_NAME = r"[\w.:\xb7\u0300-\u036f-]++"
ENTITY_REFERENCE = re.compile(rf"&({_ENTITY_NAME});")
_REFERENCE = re.compile(rf"&(?:#([0-9]++);|#x([0-9a-fA-F]++);|({_ENTITY_NAME});)?")
_MAX_CODE_POINT_DIGITS = len(str(sys.maxunicode))
_NEEDS_DECODING = re.compile(_REFERENCE.pattern + r"|\r\n?|[\n\t]")
_ATTRIBUTE_SPACES = str.maketrans("\t\r\n", "   ")
_WORD = re.compile(r"[^ \t\r\n]+")

FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""The characters that XML does not allow, even as character references."""

EntityResolver = Callable[[str], str | None]
"""A function from an entity's name to its replacement text, or to `None` if it is unknown."""

xml_entity: EntityResolver = _ENTITIES.get
"""The resolver for the five entities that XML predefines."""


@dataclass(frozen=True, eq=False)
class DeclaredEntities:
    """The `EntityResolver` of a file whose DOCTYPE has declarations (see `entities`).

    It also holds the default values of attributes, since those may refer to the entities.
    """

    predefined: EntityResolver
    """The resolver for the names that the file does not declare."""
    texts: dict[str, str] = field(default_factory=dict)
    """The fully expanded text of each entity. Any tags in it are left as text."""
    markup: dict[str, str] = field(default_factory=dict)
    """The unexpanded replacement text of each entity that contains tags."""
    refusals: dict[str, str] = field(default_factory=dict)
    """The entities that are not expanded, each with the reason."""
    defaults: dict[str, dict[str, str]] = field(default_factory=dict)
    """The decoded default values, by the names of the element and of the attribute."""
    default_refusals: dict[str, str] = field(default_factory=dict)
    """The elements whose default values cannot be applied, each with the reason."""

    def __call__(self, name: str) -> str | None:
        return self.texts.get(name) if self.declares(name) else self.predefined(name)

    def declares(self, name: str | None) -> bool:
        return name in self.texts or name in self.refusals


class XmlValue(NamedTuple):
    """A decoded text or attribute value, with the span of the source that it came from."""

    text: str
    span: Span
    offsets: Sequence[int] | None = None
    """The source offset of each character of `text`, followed by that of its end. It is `None` if
    `text` is identical to the source. A place inside the text of a declared entity maps to a place
    inside the reference, which shows that it cannot be edited.
    """
    escaped_spaces: tuple[int, ...] = ()
    """The indices of the white space in `text` that is written as a reference, such as `&#32;`."""

    def source_span(self, span: Span) -> Span:
        """Convert a span of `text` to the corresponding span of the source."""
        if self.offsets is None:
            return span.shifted(self.span.start)
        return Span(self.offsets[span.start], self.offsets[span.end])

    def slice(self, start: int, end: int) -> "XmlValue":
        """Return `text[start:end]` as a value that still maps to the source."""
        offsets = self.offsets and self.offsets[start : end + 1]
        return XmlValue(self.text[start:end], self.source_span(Span(start, end)), offsets)

    def trimmed(self) -> "XmlValue":
        """Return the value without leading and trailing white space."""
        end = len(self.text.rstrip(" \t\r\n"))
        start = end - len(self.text[:end].lstrip(" \t\r\n"))
        return self if end - start == len(self.text) else self.slice(start, end)

    def trimmed_of_layout(self) -> "XmlValue":
        """Return the same as `trimmed`, but keep the white space that is written as a reference."""
        if not self.escaped_spaces:
            return self.trimmed()
        start = len(self.text) - len(self.text.lstrip(" \t\r\n"))
        end = len(self.text.rstrip(" \t\r\n"))
        return self.slice(min(start, self.escaped_spaces[0]), max(end, self.escaped_spaces[-1] + 1))

    def collapsed(self, offset: int) -> "XmlValue":
        """Return the value with all of its characters mapped to one offset of the source."""
        return self._replace(span=Span(offset, offset), offsets=[offset] * (len(self.text) + 1))

    def words(self) -> Iterator["XmlValue"]:
        """Yield the parts of the value that white space separates."""
        return (self.slice(*word.span()) for word in _WORD.finditer(self.text))


def read_value(
    raw: str,
    start: int,
    entities: EntityResolver = xml_entity,
    *,
    is_attribute: bool = False,
    is_cdata: bool = False,
    is_literal: bool = False,
) -> XmlValue:
    """Decode source text that begins at the offset `start`, as an XML processor does.

    References are resolved, except in CDATA, and invalid ones are left as written. In literal text,
    which is raw text that is not XML, only the file's own entities are resolved. Line ends are
    normalised to line feeds. In an attribute, line ends and tabs become spaces.
    """
    span = Span(start, start + len(raw))
    if not _NEEDS_DECODING.search(raw):
        return XmlValue(raw, span)

    escaped_spaces: list[int] = []
    characters: list[str] = []
    offsets: list[int] = []
    consumed = 0
    for match in _NEEDS_DECODING.finditer(raw):
        is_reference = match.group().startswith("&")
        is_declared = isinstance(entities, DeclaredEntities) and entities.declares(match[3])
        if is_reference:
            is_resolved = not is_cdata and (is_declared or not is_literal)
            replacement = _resolve_reference(match, entities) if is_resolved else None
            if replacement and is_declared and is_attribute:
                replacement = replacement.translate(_ATTRIBUTE_SPACES)
        else:
            replacement = " " if is_attribute else "\t" if match.group() == "\t" else "\n"
        if replacement is not None:
            characters += [raw[consumed : match.start()], replacement]
            offsets += range(start + consumed, start + match.start())
            if is_reference and not replacement.strip(" \t\r\n"):
                escaped_spaces += range(len(offsets), len(offsets) + len(replacement))
            if replacement:
                offsets.append(start + match.start())
                offsets += [start + match.start() + is_declared] * (len(replacement) - 1)
            consumed = match.end()
    offsets += range(start + consumed, span.end + 1)
    return XmlValue("".join(characters) + raw[consumed:], span, offsets, tuple(escaped_spaces))


def resolve_character_references(text: str) -> str:
    """Return a text with its valid character references resolved, and its entities as they are."""
    return _REFERENCE.sub(
        lambda match: _resolve_reference(match, lambda name: None) or match.group(), text
    )


def join_values(values: Sequence[XmlValue]) -> XmlValue:
    """Concatenate values that are separated in the source, by comments for example."""
    if len(values) == 1:
        return values[0]
    offsets: list[int] = []
    escaped_spaces: list[int] = []
    for value in values:
        if value.escaped_spaces:
            escaped_spaces += [len(offsets) + index for index in value.escaped_spaces]
        offsets += value.offsets[:-1] if value.offsets else range(*value.span)
    span = Span(values[0].span.start, values[-1].span.end)
    text = "".join(value.text for value in values)
    return XmlValue(text, span, [*offsets, span.end], tuple(escaped_spaces))


def escape(text: str) -> str:
    """Escape text for use in an element or in a double-quoted attribute value."""
    return text.translate(_ESCAPES)


def _escape_table(characters: Iterable[str]) -> dict[int, str]:
    names = {character: name for name, character in _ENTITIES.items()}
    return {
        ord(character): f"&{names.get(character, f'#{ord(character)}')};"
        for character in characters
    }


_ESCAPES = _escape_table('<>&"\t\r\n')


def check_references(
    text: str, span: Span, entities: EntityResolver, *, is_attribute: bool = False
) -> Diagnostic | None:
    """Return an error for the first invalid reference or bare `&` in a span of `text`, if any."""
    for match in _REFERENCE.finditer(text, *span):
        reference_span = Span(*match.span())
        if is_attribute and isinstance(entities, DeclaredEntities) and match[3] in entities.markup:
            message = f"'{match.group()}' contains '<', so it cannot stand in an attribute"
            return error("xml-syntax", reference_span, message)
        if _resolve_reference(match, entities) is not None:
            continue
        if match.group() == "&":
            diagnostic = error("xml-syntax", reference_span, "'&' must be written '&amp;'")
            return diagnostic.with_fix("Write '&amp;'", Edit(reference_span, "&amp;"))
        if match[3]:
            refusals = entities.refusals if isinstance(entities, DeclaredEntities) else {}
            reason = refusals.get(match[3], "the file's DOCTYPE does not declare it")
            message = f"'{match.group()}' is not expanded: {reason}"
            return error("unknown-entity", reference_span, message)
        return error(
            "xml-syntax", reference_span, f"'{match.group()}' is not a character that XML allows"
        )
    return None


def check_characters(text: str) -> Diagnostic | None:
    """Return an error for the first character that XML forbids, if there is one."""
    if match := FORBIDDEN.search(text):
        message = f"XML does not allow the character U+{ord(match.group()):04X}"
        return error("xml-syntax", Span(*match.span()), message)
    return None


def _resolve_reference(reference: re.Match[str], entities: EntityResolver) -> str | None:
    """Return the text that a reference stands for, or `None` if it is invalid or unknown."""
    decimal, hexadecimal, name = reference.groups()
    if not decimal and not hexadecimal:
        return entities(name) if name else None
    digits = (decimal or hexadecimal).lstrip("0") or "0"
    if len(digits) > _MAX_CODE_POINT_DIGITS:
        return None
    number = int(digits, 10 if decimal else 16)
    return chr(number) if number <= sys.maxunicode and not FORBIDDEN.match(chr(number)) else None
