"""Reads the semantics in the `<tag>` markup: frames, relations, literals and the type hierarchy.

Every element that stands for a value, such as `<frame>`, `<attr>` or `<arg>`, has the same form: it
may have `types`, a `link` (a coreference variable), and either `<attr>` children or atoms as text.
"""

from itertools import combinations
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.reader import ElementReader, ReadResult, split_alternatives
from grammar_ls.formalisms.tag.model.meanings import (
    FALSE,
    FlatLiteral,
    FrameDescription,
    Meaning,
    Relation,
    TypeConstraint,
)
from grammar_ls.formalisms.tag.model.symbols import ATTRIBUTE, FRAME_TYPE, LINK, RELATION, VALUE
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.spans import Span


class Declaration(NamedTuple):
    """A child of `<hierarchy>`."""

    type: str
    """The type that it declares, or the empty string."""
    constraints: tuple[TypeConstraint, ...]
    span: Span
    """The span of the element's name."""


def read_declaration(element: XmlNode) -> ReadResult[Declaration]:
    """Read a `<type>`, a `<disjoint>` or a `<constraint>` of the hierarchy."""
    reader = ElementReader()
    meanings = MeaningReader(reader)
    name, constraints = "", []
    if element.name == "type":
        name = reader.add_definition(FRAME_TYPE, element.attribute("name"), extent=element.span)
        if name and (supertypes := meanings.read_types(element, "is")):
            constraints.append(TypeConstraint.between_types([name], supertypes))
    elif element.name == "disjoint":
        pairs = combinations(dict.fromkeys(meanings.read_types(element, "types")), 2)
        constraints += (TypeConstraint.between_types(pair, [FALSE]) for pair in pairs)
    elif (condition := element.child("if")) and (consequence := element.child("then")):
        constraints.append(TypeConstraint(*map(meanings.read_value, (condition, consequence))))
    return reader.finish(Declaration(name, tuple(constraints), element.name_span))


class MeaningReader:
    """Reads semantic values, and records their names in the reader of the enclosing element."""

    def __init__(self, reader: ElementReader) -> None:
        self._reader = reader

    def read_meaning(self, parent: XmlNode) -> Meaning | None:
        """Read the meaning of a `<t>` or a `<sense>`, or return `None` if it has none."""
        meaning = Meaning(
            tuple(map(self.read_value, parent.children("frame"))),
            tuple(map(self._read_relation, parent.children("relation"))),
            tuple(map(self._read_literal, parent.children("literal"))),
        )
        return meaning if any(meaning) else None

    def _read_relation(self, element: XmlNode) -> Relation:
        name = self._reader.add_definition(RELATION, element.attribute("name"))
        return Relation(name, tuple(map(self.read_value, element.children("arg"))))

    def _read_literal(self, element: XmlNode) -> FlatLiteral:
        label, predicate = element.child("label"), element.child("predicate")
        return FlatLiteral(
            self.read_value(label) if label else None,
            self.read_value(predicate) if predicate else FrameDescription(),
            tuple(map(self.read_value, element.children("arg"))),
            element.get_flag("negated"),
        )

    def read_value(self, element: XmlNode) -> FrameDescription:
        """Read any element that stands for a value."""
        define = self._reader.add_definition
        links = element.attribute("link")
        atoms = split_alternatives(element.text())
        return FrameDescription(
            frozenset(self.read_types(element, "types")),
            tuple(
                (define(ATTRIBUTE, attribute.attribute("name")), self.read_value(attribute))
                for attribute in element.children("attr")
            ),
            tuple(define(LINK, link) for link in (links.words() if links else ())),
            frozenset(define(VALUE, atom, element.get("name")) for atom in atoms),
        )

    def read_types(self, element: XmlNode, attribute: str) -> list[str]:
        """Read an attribute that lists types."""
        names = element.attribute(attribute)
        return [
            FALSE if name.text == FALSE else self._reader.add_reference(FRAME_TYPE, name)
            for name in (names.words() if names else ())
        ]
