"""The XML lexer, which splits a text into tags, text, comments and other tokens.

Every string can be tokenized: a malformed token carries its own syntax error. A token depends only
on the text from its start to the first `<` after its end, which lets the parser tokenize just the
text around an edit. Raw text, the unparsed content of an element like HTML's `<script>` (see
`dialect`), also depends on the tag before it and on the tag name after it.
"""

import re
from collections.abc import Iterator, Mapping
from copy import copy
from enum import Enum, auto
from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase
from typing import NamedTuple

from grammar_ls.interning import intern_value
from grammar_ls.markup.dialect import XML, Dialect
from grammar_ls.markup.values import (
    ENTITY_REFERENCE,
    DeclaredEntities,
    EntityResolver,
    check_characters,
    check_references,
    xml_entity,
)
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import EMPTY_SPAN, Edit, Span

# The bits of `flags`, on tokens and on the inner nodes of the syntax tree. An inner node also has
# its descendants' flags.
HAS_ERROR = 1
"""There is a syntax error in a token."""
UNBALANCED = 2
"""There is a start or end tag without its partner, so the parse depends on the context."""
PROLOGUE = 4
"""There is an XML declaration or a DOCTYPE, which may appear only before the root element."""
NON_XML = 8
"""There is something that the format's dialect allows, but that may not be valid XML."""

MAX_ATTRIBUTES = 256
_MAX_CACHED_WIDTH = 100
"""Only tokens shorter than this are cached, because longer ones are seldom repeated."""

DOCTYPE = r"""
    <!DOCTYPE (?: "[^"<]*+" | '[^'<]*+' | [^\[<>] )*+
    (?: \[ (?: <!--.*?(?:-->|\Z) | <\?.*?(?:\?>|\Z) | (?<=\s)"[^"]*+"? | (?<=\s)'[^']*+'?
             | (?!\]\s*>). )*+
        (?: \]\s*> | \Z )
      | >? )
"""
"""A verbose pattern for a DOCTYPE, whose comments and quoted literals may contain `]>`."""

_TOKEN = re.compile(
    rf"""
      [^<]+
    | <!--.*?(?:-->|\Z)
    | <!\[CDATA\[.*?(?:\]\]>|\Z)
    | <\?.*?(?:\?>|\Z)
    | {DOCTYPE}
    | <(?:[^<>"']++|"[^<"]*+"|'[^<']*+')*+>
    | <[^<>]*>?
    """,
    re.VERBOSE | re.DOTALL,
)

# The characters of XML names are given by their complement, which is much smaller. The time to
# compile a character class grows with the number of characters in it.
_NOT_IN_NAME = (
    r"\x00-,/;-@\[-^`{-\xb6\xb8-\xbf\xd7\xf7\u037e\u2000-\u200b\u200e-\u203e\u2041-\u206f"
    r"\u2190-\u2bff\u2ff0-\u3000\ud800-\uf8ff\ufdd0-\ufdef\ufffe\uffff\U000f0000-\U0010ffff"
)
NAME = re.compile(rf"(?![-.0-9\xb7\u0300-\u036f\u203f\u2040])[^{_NOT_IN_NAME}]+")
"""An XML name, such as that of an element or an attribute."""

_ATTRIBUTE = re.compile(
    r"""
    [ \t\r\n]*+ (?P<name>[^ \t\r\n=]+|=)
    (?: [ \t\r\n]* = [ \t\r\n]*
        (?: "(?P<double>[^"]*)" | '(?P<single>[^']*)'
          | ["'](?P<unclosed>[^\r\n]*) | (?P<bare>[^ \t\r\n]*) ) )?
    """,
    re.VERBOSE,
)

_XML_DECLARATION = re.compile(r"<\?xml[ \t\r\n?]", re.IGNORECASE)

COMMENT_OR_CDATA = re.compile(r"<!--.*?-->|<!\[CDATA\[(.*?)\]\]>", re.DOTALL)
"""A comment, or a CDATA section with its content as group 1. Raw text may contain both."""

WHITESPACE = " \t\r\n"

XML_ATTRIBUTES = frozenset({"xml:lang", "xml:space"})
"""The attributes that XML itself defines. Any element of any format may have them."""

_LOWER_CASE = str.maketrans(ascii_uppercase, ascii_lowercase)


class TokenKind(Enum):
    """The lexical category of a token."""

    TEXT = auto()
    RAW = auto()
    """The whole content of a raw element. It has the flag `NON_XML` if it is read literally."""
    START = auto()
    END = auto()
    EMPTY = auto()
    """An empty-element tag such as `<a/>`, or the start tag of a void element."""
    COMMENT = auto()
    CDATA = auto()
    INSTRUCTION = auto()
    """A processing instruction, or the XML declaration."""
    DOCTYPE = auto()
    REFERENCE = auto()
    """A reference to an entity that contains tags. What it stands for precedes it in the tree."""
    JUNK = auto()
    """A `<` that no name follows, or the end tag of a void element."""


_DELIMITERS = (
    ("<!--", "-->", TokenKind.COMMENT),
    ("<![CDATA[", "]]>", TokenKind.CDATA),
    ("<?", "?>", TokenKind.INSTRUCTION),
    ("<!DOCTYPE", ">", TokenKind.DOCTYPE),
)
"""The opening and closing delimiters of the tokens that are neither tags nor text."""


class TagAttribute(NamedTuple):
    """An attribute as written in a tag. Its offsets are relative to the start of the tag."""

    name: str
    name_span: Span
    value_span: Span | None
    """The value without its quotes, or `None` if the attribute has no value."""
    end: int


class GreenToken:
    """A leaf of the green tree, which is the immutable layer of the syntax tree (see `tree`).

    A token has no position, so one object can stand for every occurrence of the same text. `error`
    is its first syntax error, if it has one. The spans of its name, its attributes and its error
    are relative to its own start.

    A token that comes from an entity has its text, but the width 0, since it is not in the source.
    """

    __slots__ = ("attributes", "entities", "error", "flags", "kind", "name", "text", "width")

    height = 0

    def __init__(
        self,
        kind: TokenKind,
        text: str,
        diagnostic: Diagnostic | None = None,
        name: str = "",
        attributes: tuple[TagAttribute, ...] = (),
        *,
        entities: EntityResolver = xml_entity,
        is_non_xml: bool = False,
    ) -> None:
        self.kind = kind
        self.text = text
        self.width = len(text)
        self.error = diagnostic or check_characters(text)
        self.name = name
        self.attributes = attributes
        self.entities = entities
        self.flags = (HAS_ERROR if self.error else 0) | (NON_XML if is_non_xml else 0)
        if kind in (TokenKind.START, TokenKind.END):
            self.flags |= UNBALANCED
        elif kind is TokenKind.DOCTYPE or (
            kind is not TokenKind.RAW and _XML_DECLARATION.match(text)
        ):
            self.flags |= PROLOGUE

    @property
    def name_span(self) -> Span:
        start = 2 if self.kind is TokenKind.END else 1
        return Span(start, start + len(self.name)) if self.width else EMPTY_SPAN

    @property
    def default_attributes(self) -> Mapping[str, str]:
        """The values that the DOCTYPE gives to the attributes which this start tag leaves out."""
        if not isinstance(self.entities, DeclaredEntities):
            return {}
        written = {attribute.name for attribute in self.attributes}
        defaults = self.entities.defaults.get(self.name, {})
        return {name: value for name, value in defaults.items() if name not in written}

    def collapsed(self) -> "GreenToken":
        """Return a copy of width 0, for a token in an entity's replacement text.

        Only the spans of its attributes' values still refer to its text.
        """
        token = copy(self)
        token.width = 0
        token.attributes = tuple(
            attribute._replace(name_span=EMPTY_SPAN, end=0) for attribute in self.attributes
        )
        if self.kind in (TokenKind.START, TokenKind.EMPTY):
            token.flags |= NON_XML
        return token

    @property
    def is_blank(self) -> bool:
        """Whether the token is text that consists only of white space."""
        return self.kind is TokenKind.TEXT and not self.text.strip(WHITESPACE)


def tokenize(
    source: str, start: int = 0, dialect: Dialect = XML, previous: GreenToken | None = None
) -> Iterator[GreenToken]:
    """Yield the tokens of `source` from the offset `start` on.

    `previous` is the token that ends at `start`. It decides whether raw text comes next.
    """
    while start < len(source):
        raw_pattern = previous and raw_text_after(previous, dialect)
        if raw_pattern and (raw := raw_pattern.match(source, start)):
            yield _raw_text_token(raw.group(), dialect)
            start = raw.end()
        for match in _TOKEN.finditer(source, start):
            text = match.group()
            previous = (
                _make_cached_token(text, dialect)
                if len(text) < _MAX_CACHED_WIDTH
                else _make_token(text, dialect)
            )
            yield previous
            if dialect.raw_elements and raw_text_after(previous, dialect):
                start = match.end()
                break
        else:
            return


def raw_text_after(token: GreenToken, dialect: Dialect) -> re.Pattern[str] | None:
    """Return the pattern of the raw text that follows a token, if it opens a raw element."""
    is_complete = token.kind is TokenKind.START and token.text.endswith(">")
    return dialect.raw_text_patterns.get(token.name) if is_complete else None


def _raw_text_token(text: str, dialect: Dialect) -> GreenToken:
    """Make the token for a raw element's content.

    If the content is valid XML text, its references will be decoded. Otherwise the token gets the
    flag `NON_XML`, and is read literally.
    """
    masked = COMMENT_OR_CDATA.sub(lambda match: " " * len(match.group()), text)
    for opening, closing, _ in _DELIMITERS[:2]:  # Comments and CDATA sections.
        if (offset := masked.find(opening)) >= 0:
            diagnostic = _unclosed_error(opening, closing).shifted(offset)
            return GreenToken(TokenKind.RAW, text, diagnostic, is_non_xml=True)
    comments = (match for match in COMMENT_OR_CDATA.finditer(text) if match[1] is None)
    is_xml = "<" not in masked and _check_text(masked, dialect) is None
    is_xml = is_xml and not any(
        _check_delimited(comment.group(), "<!--", "-->") for comment in comments
    )
    entities = dialect.entities
    refusal = _check_declared_references(masked, entities)
    return GreenToken(TokenKind.RAW, text, refusal, entities=entities, is_non_xml=not is_xml)


def _check_declared_references(text: str, entities: EntityResolver) -> Diagnostic | None:
    """Return an error for the first of the file's own entities that is not expanded, if any."""
    if isinstance(entities, DeclaredEntities):
        for reference in ENTITY_REFERENCE.finditer(text):
            if reference[1] in entities.refusals:
                return check_references(text, Span(*reference.span()), entities)
    return None


def _make_token(text: str, dialect: Dialect) -> GreenToken:
    if text[0] != "<":
        diagnostic = _check_text(text, dialect)
        is_non_xml = dialect.entities is not xml_entity and "&" in text
        return GreenToken(
            TokenKind.TEXT, text, diagnostic, entities=dialect.entities, is_non_xml=is_non_xml
        )

    for opening, closing, kind in _DELIMITERS:
        if text.startswith(opening):
            diagnostic = _check_delimited(text, opening, closing)
            return GreenToken(kind, text, diagnostic, entities=dialect.entities)

    is_end = text.startswith("</")
    name = NAME.match(text, 1 + is_end)
    if name is None:
        diagnostic = error("xml-syntax", Span(0, 1 + is_end), "a name must follow '<'")
        if not is_end:
            diagnostic = diagnostic.with_fix(
                "Write the character as &lt;", Edit(diagnostic.span, "&lt;")
            )
        return GreenToken(TokenKind.JUNK, text, diagnostic)
    return _end_tag_token(text, name, dialect) if is_end else _start_tag_token(text, name, dialect)


_make_cached_token = lru_cache(maxsize=8192)(_make_token)


def _check_text(text: str, dialect: Dialect) -> Diagnostic | None:
    if (offset := text.find("]]>")) >= 0:
        return error(
            "xml-syntax", Span(offset, offset + 3), "']]>' must be written ']]&gt;' in text"
        )
    return check_references(text, Span(0, len(text)), dialect.entities)


def _check_delimited(text: str, opening: str, closing: str) -> Diagnostic | None:
    if not text[len(opening) :].endswith(closing):
        return _unclosed_error(opening, closing)
    if opening == "<!--" and (offset := text.find("--", 4)) < len(text) - 3:
        return error("xml-syntax", Span(offset, offset + 2), "a comment cannot contain '--'")
    if opening == "<?" and not NAME.match(text, 2):
        return error("xml-syntax", Span(0, 2), "a name must follow '<?'")
    return None


def _unclosed_error(opening: str, closing: str) -> Diagnostic:
    message = f"'{opening}' is never closed with '{closing}'"
    return error("xml-syntax", Span(0, len(opening)), message)


def _normalize_name(name: str, dialect: Dialect) -> str:
    return name.translate(_LOWER_CASE) if dialect.is_sgml else name


def _end_tag_token(text: str, name: re.Match[str], dialect: Dialect) -> GreenToken:
    diagnostic = None
    if not text.endswith(">"):
        diagnostic = _missing_bracket_error(name, name.end())
    elif text[name.end() : -1].strip(WHITESPACE):
        diagnostic = error(
            "xml-syntax", Span(name.end(), len(text) - 1), "an end tag may contain only a name"
        )
    normalized_name = _normalize_name(name.group(), dialect)
    if normalized_name in dialect.void_elements:
        return GreenToken(TokenKind.JUNK, text, diagnostic, is_non_xml=True)
    return GreenToken(
        TokenKind.END, text, diagnostic, normalized_name, is_non_xml=normalized_name != name.group()
    )


def _start_tag_token(text: str, name: re.Match[str], dialect: Dialect) -> GreenToken:
    is_empty = text.endswith("/>")
    inside = text[: -1 - is_empty] if text.endswith(">") else text
    attributes: dict[str, TagAttribute] = {}
    diagnostic = None
    for match in _ATTRIBUTE.finditer(inside.rstrip(WHITESPACE), name.end()):
        if len(attributes) == MAX_ATTRIBUTES:
            message = f"a tag may have at most {MAX_ATTRIBUTES} attributes"
            diagnostic = diagnostic or error("xml-syntax", Span(*match.span("name")), message)
            break
        value = match.lastgroup or "name"
        value_span = None if value == "name" else Span(*match.span(value))
        key = _normalize_name(match["name"], dialect)
        attribute = TagAttribute(key, Span(*match.span("name")), value_span, match.end())
        if diagnostic is None:
            diagnostic = _check_attribute(text, attribute, match, key in attributes, dialect)
        attributes.setdefault(key, attribute)

    if not text.endswith(">"):
        diagnostic = diagnostic or _missing_bracket_error(name, len(text.rstrip(WHITESPACE)))
    normalized_name = _normalize_name(name.group(), dialect)
    is_void = normalized_name in dialect.void_elements
    # Raw text may refer to entities too, but its own flag is taken: it says that it is literal.
    needs_entities = dialect.entities is not xml_entity and (
        "&" in text or normalized_name in dialect.raw_elements
    )
    has_defaults = False
    if isinstance(dialect.entities, DeclaredEntities):
        has_defaults = normalized_name in dialect.entities.defaults
        if refusal := dialect.entities.default_refusals.get(normalized_name):
            message = f"the default values for <{normalized_name}> are not applied: {refusal}"
            diagnostic = diagnostic or error("unknown-entity", Span(*name.span()), message)
    return GreenToken(
        TokenKind.EMPTY if is_empty or is_void else TokenKind.START,
        text,
        diagnostic,
        intern_value(normalized_name),
        intern_value(tuple(attributes.values())),
        entities=dialect.entities,
        is_non_xml=dialect.is_sgml or is_void or needs_entities or has_defaults,
    )


def _check_attribute(
    text: str, attribute: TagAttribute, match: re.Match[str], repeated: bool, dialect: Dialect
) -> Diagnostic | None:
    """Return the first syntax error in an attribute, if it has one."""
    name, name_span, value_span, _ = attribute
    if not NAME.fullmatch(name):
        return error("xml-syntax", name_span, f"'{name}' is not an attribute; is a quote missing?")
    if match.start() == name_span.start:
        return error("xml-syntax", name_span, f"a space or a quote is missing before '{name}'")
    if repeated:
        return error("xml-syntax", name_span, f"the attribute '{name}' is given twice")
    if value_span is None:
        diagnostic = error("xml-syntax", name_span, f"the attribute '{name}' has no value")
        return diagnostic.with_fix('Add =""', Edit(Span(name_span.end, name_span.end), '=""'))
    if match.lastgroup == "bare" and not (dialect.is_sgml and value_span.width):
        diagnostic = error("xml-syntax", value_span, f"the value of '{name}' needs quotes")
        return diagnostic.with_fix("Add quotes", Edit(value_span, f'"{match["bare"]}"'))
    if match.lastgroup == "unclosed":
        quote, end = value_span.start - 1, value_span.end
        diagnostic = error("xml-syntax", Span(quote, end), f"the value of '{name}' is never closed")
        return diagnostic.with_fix("Close the quote", Edit(Span(end, end), text[quote]))
    return check_references(text, value_span, dialect.entities, is_attribute=True)


def _missing_bracket_error(name: re.Match[str], end: int) -> Diagnostic:
    """Return the error for a tag without its `>`, with a fix that inserts one at `end`."""
    diagnostic = error(
        "xml-syntax", Span(*name.span()), f"the tag '{name.group()}' is missing its '>'"
    )
    return diagnostic.with_fix("Add '>'", Edit(Span(end, end), ">"))
