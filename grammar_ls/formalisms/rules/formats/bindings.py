"""Finds the definitions and the uses of names in a grammar of inflectional rules.

The names are those of categories, morphological attributes (such as `case`), paradigms, capture
groups and files. A binding says which names an XML element or an XML attribute's value holds, and
the document builds its index for navigation and renaming from `BINDINGS`. A definition is an
`Occurrence` with an extent, which is the span of the whole construct that defines the name.

Any element that the format does not know is a lexical entry, whose tag is its category. Categories
and morphological attributes need no declaration, so each entry or paradigm that uses one counts as
defining it.

A rule is a Perl substitution that is applied to constituents written as XML, so its pattern and its
replacement contain such names too. `RuleStructure` finds them there.
"""

from collections.abc import Iterator

from grammar_ls.core.symbols import END_TAG, Occurrence
from grammar_ls.formalisms.rules.formats.reader import read_operator
from grammar_ls.formalisms.rules.formats.syntax import (
    ENTRY_LISTS,
    OPERATOR_LETTERS,
    PARADIGM_METADATA,
)
from grammar_ls.formalisms.rules.model.rule_structure import RuleStructure
from grammar_ls.formalisms.rules.model.symbols import ATTRIBUTE, CATEGORY, FILE, GROUP, PARADIGM
from grammar_ls.formalisms.rules.model.tags import RESERVED_ATTRIBUTES
from grammar_ls.formalisms.rules.perl.operators import PerlOperator
from grammar_ls.formalisms.rules.perl.patterns import RegexTokenKind
from grammar_ls.markup.bindings import OTHER_ELEMENTS, Binding, Bindings, element_occurrences
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.tokens import XML_ATTRIBUTES
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

INCLUDE_BINDINGS = {"file": Binding.single(FILE)}
_CATEGORY_BINDINGS = {
    "name": Binding.single(CATEGORY, defines=True),
    "attributes": Binding.list_of(ATTRIBUTE, defines=True),
}
_PARADIGM_BINDINGS = {
    "name": Binding.single(PARADIGM, defines=True),
    "category": Binding.single(CATEGORY, defines=True),
}
_ENTRY_BINDINGS = {"paradigm": Binding.single(PARADIGM)}


def _names_in_values(element: XmlNode, bindings: dict[str, Binding]) -> Iterator[Occurrence]:
    """Yield the names in an element's attribute values, normalised to NFC."""
    for occurrence in element_occurrences(element, bindings):
        yield occurrence._replace(name=to_nfc(occurrence.name))


def _attribute_names(xml_node: XmlNode, excluded: tuple[str, ...] = ()) -> Iterator[Occurrence]:
    """Yield the names of an element's morphological attributes, each as a definition."""
    extent = xml_node.span
    for name, span, _, _ in xml_node.element.start_tag.attributes:
        if name not in RESERVED_ATTRIBUTES and name not in excluded and name not in XML_ATTRIBUTES:
            yield Occurrence(
                ATTRIBUTE, to_nfc(name), span.shifted(xml_node.start), extent, xml_node.name
            )


def _names_in_entry(xml_node: XmlNode) -> Iterator[Occurrence]:
    # `<WORD occ="…">` is a word count in `<STATISTICS>`, and holds no names. Any other `<WORD>` is
    # an ordinary entry.
    if xml_node.name == "WORD" and xml_node.attribute("occ") is not None:
        return
    category = to_nfc(xml_node.name)
    yield Occurrence(CATEGORY, category, xml_node.name_span, xml_node.span, xml_node.name)
    yield from _attribute_names(xml_node)
    yield from _names_in_values(xml_node, _ENTRY_BINDINGS)
    end_tag = xml_node.element.end_tag
    if end_tag and end_tag.name == xml_node.name and (span := xml_node.end_name_span):
        yield Occurrence(CATEGORY, category, span, role=END_TAG)


def _names_in_paradigm(element: XmlNode) -> Iterator[Occurrence]:
    yield from _names_in_values(element, _PARADIGM_BINDINGS)
    yield from _attribute_names(element, excluded=PARADIGM_METADATA)


def _names_in_operator_element(element: XmlNode) -> Iterator[Occurrence]:
    """Yield the names in a `<RULE>`, `<FORM>` or `<INCORRECT>`, which hold `s{…}{…}` or `m{…}`."""
    parsed = read_operator(element)
    in_perl_text = list(_groups_and_references(parsed.operator))
    if parsed.structure:
        in_perl_text += _names_in_rule(parsed.structure, Span(0, len(parsed.value.text)))
    if element.name == "FORM":
        yield from _attribute_names(element)
    for kind, name, span, extent, role in in_perl_text:
        if extent:
            # A group is defined by its brackets, and any other name by the whole element.
            extent = parsed.file_span(extent, element) if kind is GROUP else element.span
        yield Occurrence(kind, name, parsed.file_span(span, element), extent, role or element.name)


def _groups_and_references(operator: PerlOperator) -> Iterator[Occurrence]:
    """Yield each capture group as a definition at its opening bracket.

    Then yield each reference to a group, such as `$1`.
    """
    pattern = operator.pattern
    for group in pattern.capture_groups:
        extent = group.span.shifted(operator.left.start)
        yield Occurrence(GROUP, str(group.number), Span(extent.start, extent.start + 1), extent)
    for operand, tokens in operator.operands:
        for token in tokens:
            if token.kind is RegexTokenKind.REFERENCE and (
                target := pattern.referenced_group(token)
            ):
                yield Occurrence(GROUP, str(target.number), token.span.shifted(operand.start))


def _names_in_rule(structure: RuleStructure, rule_span: Span) -> Iterator[Occurrence]:
    """Yield a rule's categories and attributes.

    Those of the constituent that the replacement builds count as definitions.
    """
    for node in structure.nodes:
        extent = rule_span if node is structure.right_node else None
        for category in node.categories:
            yield Occurrence(CATEGORY, category.text, category.span, extent)
        for attribute in filter(structure.has_literal_name, node.attributes):
            yield Occurrence(ATTRIBUTE, attribute.name, attribute.span, extent)
    for category in structure.end_tags:
        yield Occurrence(CATEGORY, category.text, category.span, role=END_TAG)


BINDINGS: Bindings = {
    # These have no names of their own. They are listed so that they are not taken for entries.
    **dict.fromkeys(("LANGUAGE", "STATISTICS", *ENTRY_LISTS), lambda element: ()),
    **dict.fromkeys(OPERATOR_LETTERS, _names_in_operator_element),
    "INCLUDE": INCLUDE_BINDINGS,
    "CATEGORY": lambda element: _names_in_values(element, _CATEGORY_BINDINGS),
    "PARADIGM": _names_in_paradigm,
    OTHER_ELEMENTS: _names_in_entry,
}
