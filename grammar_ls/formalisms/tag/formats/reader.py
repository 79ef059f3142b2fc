"""The parts that the readers of both TAG formats share: the `<tag>` markup and XMG's files.

A reader turns one XML element into an object of the model, such as an elementary tree. It also
collects the element's diagnostics, and the occurrences of names that navigation and renaming need.
The result is cached on the element (see `XmlNode.read_cached`), so after an edit only the elements
that changed are read again. All spans are relative to the element's start.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.formalisms.tag.checks.tree_shape import check_tree_shape
from grammar_ls.formalisms.tag.model.symbols import ATTRIBUTE, FEATURE, LINK, NODE, TREE, VALUE
from grammar_ls.formalisms.tag.model.trees import ElementaryTree
from grammar_ls.interning import intern_value
from grammar_ls.lazy import lazy
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

T = TypeVar("T")

FeatureUse = tuple[SymbolKind, str, str]
"""The use of a feature, as `(FEATURE, "", name)`, or of a value, as `(VALUE, feature, name)`."""


@dataclass(frozen=True, eq=False)
class ReadResult(Generic[T]):
    """The object that was read from an element, with the diagnostics and the names found in it."""

    value: T
    diagnostics: Sequence[Diagnostic]
    parts: Sequence["Occurrence | PlacedResult"]
    """The element's own names, and in their order among them, the results of nested elements.

    A large grammar repeats the same nested elements, whose names are thus stored only once.
    """
    has_links: bool
    """Whether a link (a coreference variable) occurs in the element."""
    semantic_references: Sequence[Occurrence] = ()
    """The references to types and to senses, which are among `parts` too."""

    @property
    def occurrences(self) -> Iterator[Occurrence]:
        """All the names in the element."""
        return self.occurrences_at(0)

    def occurrences_at(self, offset: int) -> Iterator[Occurrence]:
        """Yield all the names in the element, given the offset at which it starts."""
        for part in self.parts:
            if isinstance(part, Occurrence):
                yield part.shifted(offset) if offset else part
            else:
                nested_offset, nested = part
                yield from nested.occurrences_at(offset + nested_offset)

    @lazy
    def feature_uses(self) -> tuple[FeatureUse, ...]:
        """The features, attributes and values that occur in the element, with repetitions."""
        uses: list[FeatureUse] = []
        for part in self.parts:
            if not isinstance(part, Occurrence):
                _, nested = part
                uses += nested.feature_uses
            elif part.kind in (FEATURE, VALUE, ATTRIBUTE):
                uses.append(intern_value((part.kind, part.role, part.name)))
        return intern_value(tuple(uses))

    @lazy
    def tree_references(self) -> tuple[str, ...]:
        """The names of the trees and families that the element refers to."""
        names: tuple[str, ...] = ()
        for part in self.parts:
            if not isinstance(part, Occurrence):
                _, nested = part
                names += nested.tree_references
            elif part.kind is TREE and not part.extent:
                names += (part.name,)
        return names


PlacedResult = tuple[int, ReadResult[Any]]
"""The offset of an element in its file, and the result of reading the element."""


def binding_from_reader(
    read: Callable[[XmlNode], ReadResult[T]],
) -> Callable[[XmlNode], Iterator[Occurrence]]:
    """Return a binding, a function that yields the names in an element for the index."""
    return lambda element: element.read_cached(read).occurrences_at(element.start)


def start_tag_span(element: XmlNode) -> Span:
    return intern_value(Span(element.start, element.start + element.element.start_tag.width))


def attribute_span(element: XmlNode, attribute: str) -> Span:
    """Return the span of an attribute's value, or of the element's name if there is no value."""
    value = element.attribute(attribute)
    return value.span if value and value.text else element.name_span


def find_enclosing(element: XmlNode, *names: str) -> XmlNode | None:
    """Return the nearest ancestor that has one of these names, counting the element itself."""
    ancestors = reversed(element.path_from_root())
    return next((ancestor for ancestor in ancestors if ancestor.name in names), None)


def split_alternatives(value: XmlValue) -> list[XmlValue]:
    """Split a value at each `|`. A value that has nothing but bars is itself a single atom."""
    alternatives, start = [], 0
    for piece in value.text.split("|"):
        if piece.strip():
            alternatives.append(value.slice(start, start + len(piece)))
        start += len(piece) + 1
    if not alternatives and value.text.strip():
        return [value]
    return alternatives


class ElementReader:
    """The base class of readers, which collects the names and the diagnostics in one element."""

    def __init__(self) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._parts: list[Occurrence | PlacedResult] = []
        self._has_links = False
        self._semantic_references: tuple[Occurrence, ...] = ()
        self._node_ids: set[str] = set()

    def finish(self, value: T) -> ReadResult[T]:
        """Return the object that was read, with the collected diagnostics and names."""
        diagnostics, parts = tuple(self.diagnostics), tuple(self._parts)
        return ReadResult(value, diagnostics, parts, self._has_links, self._semantic_references)

    def read_nested(self, element: XmlNode, read: Callable[[XmlNode], ReadResult[T]]) -> T:
        """Read a descendant through the cache, and collect its names and diagnostics too."""
        return self.add_nested(element.read_cached(read), element.start)

    def add_nested(self, nested: ReadResult[T], offset: int) -> T:
        """Collect the names and diagnostics of a part that was read by itself; return its value."""
        if nested.diagnostics:
            self.diagnostics += [diagnostic.shifted(offset) for diagnostic in nested.diagnostics]
        self._parts.append((offset, nested))
        self._has_links |= nested.has_links
        return nested.value

    def add_definition(
        self, kind: SymbolKind, value: XmlValue | None, role: str = "", extent: Span | None = None
    ) -> str:
        """Record that an XML value defines a name, and return the name ("" if there is none).

        `role` qualifies the name: for a feature's value, it is the feature. `extent` is the span of
        the whole definition, and defaults to that of the value.
        """
        return self._add_occurrence(kind, value, role, extent or (value.span if value else None))

    def add_reference(self, kind: SymbolKind, value: XmlValue | None) -> str:
        """Record that an XML value refers to a name, and return the name ("" if there is none)."""
        return self._add_occurrence(kind, value, "", None)

    def _add_occurrence(
        self, kind: SymbolKind, value: XmlValue | None, role: str, extent: Span | None
    ) -> str:
        if value is None:
            return ""
        text, span, *_ = value.trimmed()
        name = to_nfc(text)
        if name:
            occurrence = intern_value(Occurrence(kind, name, span, extent, role))
            self._parts.append(occurrence)
            if kind.unknown_code and not extent:
                self._semantic_references += (occurrence,)
            self._has_links |= kind is LINK
        return name

    def read_node_id(self, element: XmlNode, attribute: str) -> str:
        """Return a node's id. If another node of the tree has it, report that and return ""."""
        extent = start_tag_span(element)
        node_id = self.add_definition(NODE, element.attribute(attribute), extent=extent)
        if node_id and node_id in self._node_ids:
            message = f"another node of this tree is already called '{node_id}'"
            span = attribute_span(element, attribute)
            self.diagnostics.append(error("duplicate-id", span, message))
            return ""
        self._node_ids.add(node_id)
        return node_id

    def report_leaf_with_children(self, element: XmlNode) -> None:
        message = f"a node of type {element.get('type')} is a leaf, and cannot have children"
        span = attribute_span(element, "type")
        self.diagnostics.append(error("leaf-with-children", span, message))

    def check_shape(self, tree: ElementaryTree) -> bool:
        """Report any errors in the shape of a tree, and return whether it is well formed."""
        errors = list(check_tree_shape(tree))
        self.diagnostics += errors
        return not errors
