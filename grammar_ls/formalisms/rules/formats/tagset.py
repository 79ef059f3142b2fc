"""The tagset of a grammar of inflectional rules: its categories, attributes and values.

It says which nodes (the constituents of a parse) can exist. It is collected from the lexical
entries, the paradigms and the right sides of the rules, without running anything. The checks
compare the left sides of rules with it, and the editor completes from it.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.rules.formats.parsed_document import ParsedRulesDocument
from grammar_ls.formalisms.rules.formats.reader import (
    read_declared_attributes,
    read_entry,
    read_entry_list,
    read_operator,
    read_paradigm_tag,
    read_tag_attributes,
)
from grammar_ls.formalisms.rules.formats.syntax import ENTRY_LISTS
from grammar_ls.formalisms.rules.model.rule_structure import NodePattern, RuleStructure
from grammar_ls.formalisms.rules.model.tags import Attributes, Tag
from grammar_ls.formalisms.rules.runtime.morphology.database import DatabaseLexicon
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

ANY_CATEGORY = ""
"""The category of a rule's result if it is not a literal name, and so could be any category."""

CURSOR_RADIUS = 20_000
"""How many characters on each side of the cursor are read in a lexicon that is being edited."""


class AttributeSequence(NamedTuple):
    """The names of the attributes that some nodes have, in order."""

    names: tuple[str, ...]
    is_exhaustive: bool = True
    """False if the nodes may have further attributes, which static analysis cannot name."""


class Tagset:
    """The categories that a grammar produces, with their attributes and values."""

    def __init__(self, elements: Sequence[XmlNode], extra_tags: Iterable[Tag] = ()) -> None:
        """Collect from children of `<LANGUAGE>`, and from the tags of any further words."""
        self.declarations: dict[str, tuple[str, ...]] = {}
        """The attribute names that each `<CATEGORY>` lists."""
        self._sequences: dict[str, set[AttributeSequence]] = defaultdict(set)
        self._values: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
        """The values that occur, by category and then by attribute."""

        tags_and_paradigms = {(tag, "") for tag in extra_tags}
        paradigm_cells: dict[str, list[Attributes]] = {}
        for element in elements:
            name = to_nfc(element.get("name"))
            if element.name == "CATEGORY":
                self.declarations.setdefault(name, read_declared_attributes(element))
            elif element.name in ENTRY_LISTS:
                tags_and_paradigms |= read_entry_list(element).tags_and_paradigms
            elif element.name == "PARADIGM":
                cells = [read_tag_attributes(form) for form in element.children("FORM")]
                paradigm_cells.setdefault(name, cells)
                if paradigm_tag := read_paradigm_tag(element):
                    tags_and_paradigms.add((paradigm_tag, name))
            elif element.name == "RULE" and (structure := read_operator(element).structure):
                self._add_rule_result(structure)

        self.lexical_categories = sorted({tag.category for tag, _ in tags_and_paradigms})
        """The categories of words, as opposed to those that only rules produce."""
        for tag, paradigm in tags_and_paradigms:
            for cell in paradigm_cells.get(paradigm) or [()]:
                category, attributes = tag.with_attributes(cell)
                self._add(category, AttributeSequence(tuple(dict(attributes))), attributes)

    def _add(self, category: str, sequence: AttributeSequence, attributes: Attributes) -> None:
        self._sequences[category].add(sequence)
        for name, value in attributes:
            self._values[category][name].update(filter(None, value.split("|")))

    def _add_rule_result(self, structure: RuleStructure) -> None:
        if node := structure.right_node:
            constants = tuple(
                (name, value)
                for name, _, value_span in node.attributes
                if value_span and (value := structure.literal_value(value_span))
            )
            sequence = AttributeSequence(node.attribute_names, node.is_exhaustive)
            self._add(structure.result_category or ANY_CATEGORY, sequence, constants)

    @property
    def categories(self) -> list[str]:
        """The categories that words or rules produce, in alphabetical order."""
        return sorted(self._sequences.keys() - {ANY_CATEGORY})

    def categories_matching(self, pattern: NodePattern) -> list[str]:
        """Return the produced categories that a start tag in a rule can match."""
        return list(filter(pattern.allows_category, self.categories))

    def attribute_sequences(self, category: str) -> list[AttributeSequence]:
        """Return the sequences of attributes that nodes of a category can have, longest first."""
        if category in self.declarations:
            return [AttributeSequence(self.declarations[category])]
        sequences = self._sequences.get(category, set()) | self._sequences.get(ANY_CATEGORY, set())
        return sorted(sequences, key=lambda sequence: (-len(sequence.names), sequence))

    def attribute_names(self, categories: Iterable[str]) -> list[str]:
        """Return the distinct names of the attributes that any of some categories can have."""
        names = (
            name
            for category in categories
            for sequence in self.attribute_sequences(category)
            for name in sequence.names
        )
        return list(dict.fromkeys(names))

    def attribute_values(self, attribute: str, category: str) -> list[str]:
        """Return the values that an attribute has in a category.

        If none is known there, return its values in all categories, because rules copy values from
        one category to another.
        """
        if values := self._values.get(category, {}).get(attribute):
            return sorted(values)
        return sorted(
            {value for by_name in self._values.values() for value in by_name.get(attribute, ())}
        )


def collect_tagset(
    document: ParsedRulesDocument, files: Files, cursor: int | None = None
) -> Tagset:
    """Return the tagset of a document together with its included and including files.

    If `cursor` is inside a `<LEXICON>` or `<SUFFIXES>`, only the entries that are near the cursor
    and have an end tag are read from that list. The list changes with each keystroke, and reading a
    large list whole would be too slow.
    """
    documents = document.related_documents(files)
    elements = [xml_node for related in documents for xml_node in related.top_level_elements()]
    extra_tags: list[Tag] = []
    for entry_list in document.top_level_elements(*ENTRY_LISTS):
        if cursor is not None and entry_list.span.contains(cursor):
            elements = [
                xml_node for xml_node in elements if xml_node.element is not entry_list.element
            ]
            window = Span(cursor - CURSOR_RADIUS, cursor + CURSOR_RADIUS)
            nearby = entry_list.children_touching(window)
            extra_tags += (read_entry(entry).tag for entry in nearby if entry.element.end_tag)
    for related in documents:
        for path in related.included_databases(files):
            with suppress(GrammarLsError):
                extra_tags += DatabaseLexicon(files.local_path(path)).tags.values()
    return Tagset(elements, extra_tags)
