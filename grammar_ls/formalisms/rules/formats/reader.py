"""Reading the XML elements of a grammar of inflectional rules into a `RulesModel`.

An entry is an element in `<LEXICON>` or `<SUFFIXES>`, and its tag is its category with its
morphological attributes. An operator is the Perl `s{…}{…}` or `m{…}` in a `<RULE>`, a `<FORM>` or
an `<INCORRECT>`.

The result for an entry, a list of entries or an operator is cached on its element until that
element is edited. The spans in the result are therefore relative to the element, which may move in
the file.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.document import Document
from grammar_ls.formalisms.rules.formats.syntax import (
    ENTRY_LISTS,
    OPERATOR_LETTERS,
    PARADIGM_METADATA,
)
from grammar_ls.formalisms.rules.model.grammar import (
    LexicalEntry,
    LocatedOperator,
    Paradigm,
    ParadigmForm,
    RulesModel,
    SourceSpan,
    SyntaxRule,
    WordFrequency,
)
from grammar_ls.formalisms.rules.model.rule_structure import (
    MAX_CACHED_OPERATORS,
    RuleStructure,
    read_structure,
)
from grammar_ls.formalisms.rules.model.tags import (
    MAX_ALTERNATIVES,
    RESERVED_ATTRIBUTES,
    Attributes,
    Tag,
)
from grammar_ls.formalisms.rules.perl.operators import PerlOperator
from grammar_ls.interning import intern_value
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import XML_ATTRIBUTES
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.normalization import NormalizedText, to_nfc
from grammar_ls.text.spans import Edit, Span


class ParsedOperator(NamedTuple):
    """The Perl operator in an element, with the mapping between its offsets and the file's.

    The offsets differ because entities, CDATA markers and comments are resolved, and the text is
    normalised to NFC, before the operator is parsed.
    """

    value: XmlValue
    operator: PerlOperator
    structure: RuleStructure | None
    """The constituents that a `<RULE>` matches and builds; `None` for the other elements."""

    def file_span(self, span: Span, element: XmlNode) -> Span:
        """Convert a span of the operator's source into a span of the file that has `element`."""
        start, end = self.value.source_span(span)
        if span.width == 1:
            # The last character before a `]]>` would extend over that marker, so the span is cut
            # to one character. It is not cut if the file may use several characters for this one,
            # as in an entity, a CRLF or a decomposed accent.
            character = self.value.text[span.start]
            if character.isascii() and character not in "<>&\"'\n":
                end = start + 1
        return Span(start, end).shifted(element.start)

    def source_offset(self, file_offset: int, element: XmlNode) -> int:
        """Convert an offset in the file that has `element` into one in the operator's source."""
        offsets = self.value.offsets or range(self.value.span.start, self.value.span.end + 1)
        return min(bisect_left(offsets, file_offset - element.start), len(self.value.text))


class ParsedEntry(NamedTuple):
    """An entry with its errors. All spans are relative to the start of its element."""

    entry: LexicalEntry
    span: Span
    text_span: Span
    errors: tuple[Diagnostic, ...]


class ParsedEntryList(NamedTuple):
    """The contents of a `<LEXICON>` or `<SUFFIXES>`. Offsets are relative to that element."""

    entries: list[tuple[int, ParsedEntry]]
    """The entries, each with the offset of its element."""
    tags_and_paradigms: set[tuple[Tag, str]]
    """The distinct pairs of a tag and a paradigm's name, which is empty if an entry has none."""
    errors: list[Diagnostic]


def read_model(elements: Iterator[XmlNode], document: Document) -> RulesModel:
    """Return the grammar that some children of `<LANGUAGE>` hold. Includes are not followed."""
    model = RulesModel()
    for element in elements:
        if element.name == "CATEGORY":
            model.categories.setdefault(
                to_nfc(element.get("name")), read_declared_attributes(element)
            )
        elif element.name in ENTRY_LISTS:
            entries = model.entries if element.name == "LEXICON" else model.suffixes
            # This fills in the last field, `origin`, and is faster than `_replace`.
            entries += [
                LexicalEntry(
                    *parsed.entry[:-1],
                    SourceSpan(document, parsed.span.shifted(element.start + offset)),
                )
                for offset, parsed in read_entry_list(element).entries
            ]
        elif element.name == "PARADIGM":
            paradigm = read_paradigm(element, document)
            model.paradigms.setdefault(paradigm.name, paradigm)
        elif element.name == "INCORRECT":
            model.incorrect_patterns.append(_read_located_operator(element, document))
        elif element.name == "RULE":
            cf = _parse_cf(element.get("cf"))
            model.rules.append(SyntaxRule(cf, _read_located_operator(element, document)))
        elif element.name == "STATISTICS":
            model.statistics += map(_read_word_frequency, element.children("WORD"))
    return model


def _read_word_frequency(word: XmlNode) -> tuple[str, WordFrequency]:
    frequency = WordFrequency(int(word.get("occ") or 1), int(word.get("ref") or 1))
    return to_nfc(word.text().text.strip()), frequency


# Attributes


def read_tag_attributes(element: XmlNode) -> Attributes:
    """Return an element's morphological attributes: all but `cf`, `lemma` and `paradigm`."""
    pairs = _read_attributes(element).items()
    return tuple((name, value) for name, value in pairs if name not in RESERVED_ATTRIBUTES)


def read_declared_attributes(category: XmlNode) -> tuple[str, ...]:
    """Return the distinct attribute names that a `<CATEGORY>` lists, in order."""
    return tuple(dict.fromkeys(to_nfc(category.get("attributes")).split()))


def check_alternative_count(tag: Tag, span: Span) -> Iterator[Diagnostic]:
    """Yield an error at `span` if the `a|b` values of a tag stand for too many readings."""
    if tag.alternative_count > MAX_ALTERNATIVES:
        message = f"the values with '|' stand for more than {MAX_ALTERNATIVES:,} readings"
        yield error("too-ambiguous", span, message)


def _read_attributes(xml_node: XmlNode) -> dict[str, str]:
    """Return an element's attributes, apart from XML's own, trimmed and normalised to NFC."""
    tag = xml_node.element.start_tag
    is_plain = "&" not in tag.text and tag.text.isprintable() and to_nfc(tag.text) == tag.text
    if not is_plain or "xml:" in tag.text or tag.default_attributes:
        return {
            to_nfc(name): to_nfc(value.text.strip())
            for name, _, value in xml_node.attributes()
            if name not in XML_ATTRIBUTES
        }
    # This is the fast path. A lexicon has a hundred thousand values, and few need any decoding.
    return {
        name: tag.text[span[0] : span[1]].strip() for name, _, span, _ in tag.attributes if span
    }


def _parse_cf(text: str) -> float:
    """Parse a certainty factor. Return 1 if it is missing, and NaN unless it is finite."""
    try:
        number = float(text) if text else 1
    except ValueError:
        return math.nan
    return number if math.isfinite(number) else math.nan


# Paradigms


def read_paradigm(element: XmlNode, document: Document) -> Paradigm:
    """Read a `<PARADIGM>`, leaving out the forms whose substitutions have errors."""
    forms = [
        ParadigmForm(read_tag_attributes(form), _read_located_operator(form, document))
        for form in element.children("FORM")
        if not read_operator(form).operator.errors
    ]
    return Paradigm(to_nfc(element.get("name")), forms, read_paradigm_tag(element))


def read_paradigm_tag(paradigm: XmlNode) -> Tag | None:
    """Return the tag that a `<PARADIGM>` declares for its words; `None` if it has no category."""
    attributes = _read_attributes(paradigm)
    category = attributes.get("category")
    if not category:
        return None
    excluded = (*PARADIGM_METADATA, *RESERVED_ATTRIBUTES)
    return Tag(category, tuple(pair for pair in attributes.items() if pair[0] not in excluded))


# Operators


def read_operator(element: XmlNode) -> ParsedOperator:
    """Return the operator in a `<RULE>`, a `<FORM>` or an `<INCORRECT>`."""
    return element.read_cached(_parse_operator)


def _read_located_operator(element: XmlNode, document: Document) -> LocatedOperator:
    return LocatedOperator(read_operator(element).operator, SourceSpan(document, element.span))


def _parse_operator(element: XmlNode) -> ParsedOperator:
    value = element.text()
    composed = NormalizedText(value.text)
    if composed.string != value.text:
        original_offsets = map(composed.original_offset, range(len(composed.string) + 1))
        offsets = [value.source_span(Span(offset, offset)).start for offset in original_offsets]
        value = XmlValue(composed.string, value.span, offsets)
    is_rule = element.name == "RULE"
    operator = _cached_operator(value.text, OPERATOR_LETTERS[element.name], matches_nodes=is_rule)
    return ParsedOperator(value, operator, read_structure(operator) if is_rule else None)


# An edit makes the parser read the neighbouring elements again. Their operators then stay the same
# objects, and keep the matches that are cached for them.
_cached_operator = lru_cache(MAX_CACHED_OPERATORS)(PerlOperator)


# Entries


def read_entry(element: XmlNode) -> LexicalEntry:
    """Return the entry in one element. If it is a suffix, its text still has the `+`."""
    return element.read_cached(_parse_entry).entry


def read_entry_list(element: XmlNode) -> ParsedEntryList:
    """Return the entries of a `<LEXICON>` or `<SUFFIXES>`, with their errors."""
    return element.read_cached(_parse_entry_list)


def _parse_entry_list(element: XmlNode) -> ParsedEntryList:
    entries = element.read_children_cached(
        _parse_suffix if element.name == "SUFFIXES" else _parse_entry
    )
    tags_and_paradigms = {(parsed.entry.tag, parsed.entry.paradigm) for _, parsed in entries}
    errors = [
        diagnostic.shifted(offset)
        for offset, parsed in entries
        if parsed.errors
        for diagnostic in parsed.errors
    ]
    return ParsedEntryList(entries, tags_and_paradigms, errors)


def _parse_entry(element: XmlNode) -> ParsedEntry:
    # Most entries of a large lexicon have equal tags and spans, which are interned to save memory.
    attributes = _read_attributes(element)
    cf, lemma, paradigm = (attributes.pop(name, "") for name in RESERVED_ATTRIBUTES)
    tag = intern_value(Tag(to_nfc(element.name), tuple(attributes.items())))
    content = element.text()
    text = to_nfc(" ".join(content.text.split()))
    entry = LexicalEntry(text, tag, lemma, intern_value(paradigm), _parse_cf(cf))
    errors = tuple(_check_entry(element, entry))
    return ParsedEntry(
        entry, intern_value(element.span), intern_value(content.trimmed().span), errors
    )


def _parse_suffix(element: XmlNode) -> ParsedEntry:
    entry, span, text_span, errors = element.read_cached(_parse_entry)
    if entry.text and not entry.text.startswith("+"):
        missing_plus = error("bad-entry", text_span, "a suffix must be written with '+' before it")
        insertion = Edit(Span(text_span.start, text_span.start), "+")
        errors += (missing_plus.with_fix("Add '+'", insertion),)
    return ParsedEntry(entry._replace(text=entry.text.removeprefix("+")), span, text_span, errors)


def _check_entry(xml_node: XmlNode, entry: LexicalEntry) -> Iterator[Diagnostic]:
    # The comparison is negated so that it also catches NaN.
    if not entry.cf >= 0 and (value := xml_node.attribute("cf")):
        message = f"'cf' must be a number, 0 or more, not '{value.text}'"
        yield error("invalid-value", value.span, message)
    yield from check_alternative_count(entry.tag, xml_node.name_span)
    # A height of 1 means that the element has no child elements.
    if xml_node.element.height > 1:
        for child in xml_node.children():
            message = f"<{xml_node.name}> cannot contain <{child.name}>; it may contain only text"
            yield error("unknown-element", child.name_span, message)
    if not entry.text and xml_node.element.height == 1:
        yield error(
            "bad-entry", xml_node.name_span, f"<{xml_node.name}> must contain a word or a suffix"
        )
