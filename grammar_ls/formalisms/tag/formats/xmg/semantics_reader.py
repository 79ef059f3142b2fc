"""Reads the frames and the flat semantics of an `<entry>` that XMG has generated.

A `<frame>` holds typed feature structures (`<fs>` with a `<ctype>`) and relations. `<semantics>`
holds literals, and constraints on their scope (`<semdominance>`). A `coref` or a `varname` is a
coreference variable, which the model calls a link.
"""

from collections.abc import Iterator

from grammar_ls.formalisms.tag.formats.reader import ElementReader
from grammar_ls.formalisms.tag.model.meanings import (
    FlatLiteral,
    FrameDescription,
    Meaning,
    Relation,
)
from grammar_ls.formalisms.tag.model.symbols import ATTRIBUTE, FRAME_TYPE, RELATION, VALUE
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import info

_VALUE_ELEMENTS = ("sym", "vAlt", "fs")
_TYPE_ELEMENTS = ("ctype", "ctypevar")


def is_frame(structure: XmlNode) -> bool:
    """Return whether an `<fs>` has a type, which makes it a frame."""
    return any(structure.children(*_TYPE_ELEMENTS))


class XmgMeaningReader:
    """Reads the meaning of one entry, and records its names and notes in the entry's reader."""

    def __init__(self, reader: ElementReader) -> None:
        self._reader = reader

    def read(self, parts: dict[str, XmlNode]) -> Meaning | None:
        """Read an entry's meaning, given the entry's children by name; `None` if it has none."""
        frames: list[FrameDescription] = []
        relations: list[Relation] = []
        literals: list[FlatLiteral] = []
        containers = [parts[name] for name in ("frame", "semantics") if name in parts]
        for element in (child for container in containers for child in container.children()):
            match element.name:
                case "fs":
                    frames.append(self._read_frame(element))
                case "relation":
                    name = self._reader.add_definition(RELATION, element.attribute("name"))
                    relations.append(Relation(name, self._read_arguments(element)))
                case "dominance":
                    ends = (FrameDescription(links=(element.get(end),)) for end in ("from", "to"))
                    relations.append(Relation("dominance", tuple(ends)))
                case "literal":
                    literals.append(self._read_literal(element))
                case "semdominance":
                    operator = FrameDescription(atoms=frozenset([element.get("op", "ge")]))
                    literals.append(FlatLiteral(None, operator, self._read_arguments(element)))
                case _:
                    self._skip(element, f"a <{element.name}> has no known meaning here")

        # XMG writes a frame out where it first occurs, which may be in the features of a node.
        for name in ("tree", "interface") if "frame" in parts else ():
            if name in parts:
                frames += map(self._read_frame, _find_frames(parts[name]))
        if not (frames or relations or literals):
            return None
        return Meaning(tuple(frames), tuple(relations), tuple(literals))

    def _read_literal(self, element: XmlNode) -> FlatLiteral:
        label, predicate = element.child("label"), element.child("predicate")
        return FlatLiteral(
            self._read_child_value(label) if label else None,
            self._read_child_value(predicate) if predicate else FrameDescription(),
            self._read_arguments(element),
            is_negated=element.get("negated") in ("yes", "true"),
        )

    def _read_arguments(self, parent: XmlNode) -> tuple[FrameDescription, ...]:
        return tuple(
            self._read_argument(element) if element.name == "arg" else self._read_value(element)
            for element in parent.children("arg", *_VALUE_ELEMENTS)
        )

    def _read_argument(self, argument: XmlNode) -> FrameDescription:
        """Read an `<arg>`, in which XMG-2 writes even a constant as a `varname`."""
        value = self._read_child_value(argument)
        if value == FrameDescription(links=value.links[:1]) and "".join(value.links)[:1].islower():
            return FrameDescription(atoms=frozenset(value.links))
        return value

    def _read_child_value(self, parent: XmlNode, attribute: str = "") -> FrameDescription:
        value = next(parent.children(*_VALUE_ELEMENTS), None)
        return self._read_value(value, attribute) if value else FrameDescription()

    def _read_value(self, element: XmlNode, attribute: str = "") -> FrameDescription:
        """Read a `<sym>`, a `<vAlt>` or an `<fs>`, which is the value of `attribute` if any."""
        if element.name == "fs":
            return self._read_frame(element)
        symbols = [element] if element.name == "sym" else list(element.children("sym"))
        atoms = [
            self._reader.add_definition(VALUE, symbol.attribute("value"), attribute)
            for symbol in symbols
        ]
        links = [element.get("coref"), *(symbol.get("varname") for symbol in symbols)]
        return FrameDescription(
            links=tuple(filter(None, links)), atoms=frozenset(filter(None, atoms))
        )

    def _read_frame(self, element: XmlNode) -> FrameDescription:
        types: list[str] = []
        for conjunction in element.children(*_TYPE_ELEMENTS):
            if conjunction.name == "ctypevar":
                self._skip(conjunction, "a variable that gives two nodes one type is not supported")
            for name in conjunction.children("type"):
                types.append(self._reader.add_reference(FRAME_TYPE, name.attribute("val")))
        attributes = []
        for feature in element.children("f"):
            attribute = self._reader.add_definition(ATTRIBUTE, feature.attribute("name"))
            attributes.append((attribute, self._read_child_value(feature, attribute)))
        links = tuple(filter(None, [element.get("coref")]))
        return FrameDescription(frozenset(filter(None, types)), tuple(attributes), links)

    def _skip(self, element: XmlNode, cause: str) -> None:
        note = info("semantics-skipped", element.name_span, f"this is skipped: {cause}")
        self._reader.diagnostics.append(note)


def _find_frames(parent: XmlNode) -> Iterator[XmlNode]:
    """Yield the outermost typed feature structures below an element."""
    for element in parent.children():
        if element.name == "fs" and is_frame(element):
            yield element
        else:
            yield from _find_frames(element)
