"""Reads the elementary trees (`<t>`) and lexical entries (`<word>`) of a TAG in `<tag>` markup.

In a tree, `<n>` is a node and `<val>` is its label. `<fs>` is a feature structure, `<f>` a feature,
and `<l>` a link, which is a coreference variable. An entry is read as a word form and an anchoring:
the trees that the word anchors, and its constraints on them.
"""

from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple, TypeVar

from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.tag.formats.reader import (
    ElementReader,
    ReadResult,
    attribute_span,
    split_alternatives,
    start_tag_span,
)
from grammar_ls.formalisms.tag.formats.tag_markup.semantics_reader import MeaningReader
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Atoms, Description
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, CoanchorEquation, NodeEquation
from grammar_ls.formalisms.tag.model.meanings import Meaning
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.symbols import (
    CATEGORY,
    CATEGORY_LINK_ROLE,
    FEATURE,
    LINK,
    NODE,
    SENSE,
    TREE,
    VALUE,
    WORD,
)
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionConstraint,
    ElementaryNode,
    ElementaryTree,
    NodeType,
)
from grammar_ls.interning import intern_value
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import error, warning
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Edit, Span

E = TypeVar("E", bound=StrEnum)

_MAX_CACHED_NAME_LISTS = 1024


def read_tree(element: XmlNode) -> ReadResult[ElementaryTree | None]:
    """Read a `<t>`. The tree is `None` if the element has no root node."""
    reader = _TagMarkupReader()
    return reader.finish(reader.read_tree(element))


def read_word(element: XmlNode) -> ReadResult[tuple[str, Anchoring]]:
    """Read the form and the anchoring of a `<word>`."""
    reader = _TagMarkupReader()
    form = reader.add_definition(WORD, element.attribute("form"), extent=element.span)
    return reader.finish((" ".join(form.split()), intern_value(reader.read_anchoring(element))))


def read_start(element: XmlNode) -> ReadResult[StartCondition]:
    """Read a `<start>`, apart from its location."""
    reader = _TagMarkupReader()
    return reader.finish(reader.read_start(element))


def read_sense(element: XmlNode) -> ReadResult[tuple[str, Description, Meaning | None]]:
    """Read the name, the interface and the meaning of a `<sense>`."""
    reader = _TagMarkupReader()
    name = reader.add_definition(SENSE, element.attribute("name"), extent=element.span)
    return reader.finish((name, *reader.read_semantics(element)))


def read_node_type(element: XmlNode) -> NodeType:
    """Return the type of an `<n>`. A node with a missing or invalid type is an inner node."""
    return _parse_keyword(element.get("type"), NodeType.INNER)


# A large grammar repeats the same `<fs>` and `<f>` elements and lists of trees many times over, so
# these have readers of their own, whose results are cached.


class _Structure(NamedTuple):
    """The content of an `<fs>`."""

    features: Description
    top: Description
    """The features if the element applies to the top of a node, and otherwise none."""
    bottom: Description


def _read_structure(element: XmlNode) -> ReadResult[_Structure]:
    reader = _TagMarkupReader()
    features, side = reader.read_features(element), element.get("type").lower()
    top = UNCONSTRAINED if side == "b" else features
    bottom = UNCONSTRAINED if side == "t" else features
    return reader.finish(_Structure(features, top, bottom))


def _read_feature(element: XmlNode) -> ReadResult[tuple[str, Description]]:
    reader = _TagMarkupReader()
    return reader.finish(reader.read_feature(element))


@lru_cache(_MAX_CACHED_NAME_LISTS)
def _read_plain_tree_names(text: str) -> ReadResult[tuple[str, ...]]:
    reader = _TagMarkupReader()
    return reader.finish(reader.add_tree_references(XmlValue(text, Span(0, len(text)))))


class _TagMarkupReader(ElementReader):
    """The reader of one `<t>`, `<word>`, `<start>`, `<fs>` or `<f>`."""

    def read_tree(self, element: XmlNode) -> ElementaryTree | None:
        name = self.add_definition(TREE, element.attribute("name"), extent=element.span)
        root_element = element.child("n")
        if root_element is None:
            return None
        root = self._read_node(root_element)
        tree = ElementaryTree(name, root, *self.read_semantics(element))
        self.check_shape(tree)
        return tree

    def read_semantics(self, element: XmlNode) -> tuple[Description, Meaning | None]:
        """Read the interface and the meaning of a `<t>` or a `<sense>`."""
        interface = self._read_child_structures(element.child("interface"))
        return interface, MeaningReader(self).read_meaning(element)

    def read_start(self, element: XmlNode) -> StartCondition:
        label = self._read_label(element.child("val"), NodeType.INNER)
        return StartCondition(label.atoms, self._read_child_structures(element))

    def read_anchoring(self, word: XmlNode) -> Anchoring:
        features, equations = UNCONSTRAINED, []
        for structure in word.children("fs"):
            if node_id := self.add_reference(NODE, structure.attribute("node")):
                equations.append(NodeEquation(node_id, *self._read_top_and_bottom([structure])))
            else:
                features = features.joined(self.read_nested(structure, _read_structure).features)
        coanchors = [
            CoanchorEquation(
                self.add_reference(NODE, coanchor.attribute("node")), _read_words(coanchor.text())
            )
            for coanchor in word.children("coanchor")
        ]
        return Anchoring(
            tree_names=self._read_tree_names(word.attribute("trees")),
            features=features,
            category=self.add_definition(CATEGORY, word.attribute("cat")),
            filter=self._read_child_structures(word.child("filter")),
            equations=tuple(equations),
            coanchors=tuple(coanchors),
            sense=self.add_reference(SENSE, word.attribute("sense")),
        )

    def _read_node(self, element: XmlNode) -> ElementaryNode:
        node_type = read_node_type(element)
        label = self._read_label(element.child("val"), node_type)
        top, bottom = self._read_top_and_bottom(list(element.children("fs")))
        node = ElementaryNode(
            node_type,
            intern_value(label),
            top,
            bottom,
            id=self.read_node_id(element, "id"),
            adjoin=_parse_keyword(element.get("adjoin"), AdjunctionConstraint.OPTIONAL),
            select=self._read_tree_names(element.attribute("select")),
            span=start_tag_span(element),
            children=tuple(map(self._read_node, element.children("n"))),
        )
        self._check_node(node, element)
        return node

    def _check_node(self, node: ElementaryNode, element: XmlNode) -> None:
        """Report a leaf with children, a leaf without a type, and a constraint without effect."""
        if node.children and node.type is not NodeType.INNER:
            self.report_leaf_with_children(element)
        if not node.children and not element.get("type"):
            message = "this leaf has no type, so it holds no words"
            after_name = Span(element.name_span.end, element.name_span.end)
            edit = Edit(after_name, ' type="substitute"')
            diagnostic = warning("empty-node", node.span, message)
            self.diagnostics.append(diagnostic.with_fix("Make it a substitution node", edit))
        has_constraint = node.select or node.adjoin is AdjunctionConstraint.OBLIGATORY
        if has_constraint and not node.allows_adjunction:
            attribute = "select" if node.select else "adjoin"
            message = f"nothing adjoins at this node, so '{attribute}' has no effect"
            span = attribute_span(element, attribute)
            self.diagnostics.append(warning("idle-constraint", span, message, is_unnecessary=True))

    def _read_label(self, element: XmlNode | None, node_type: NodeType) -> Description:
        """Read a `<val>`, which holds a word in a `lex` node and a category in any other."""
        if element is None:
            return UNCONSTRAINED
        links: tuple[str, ...] = ()
        if attribute := element.attribute("link"):
            links = tuple(
                self.add_definition(LINK, name, CATEGORY_LINK_ROLE) for name in attribute.words()
            )
        if node_type is NodeType.LEX:
            return Description(_read_words(element.text()), links=links)
        label = Description(self._read_atoms(CATEGORY, element.text()), links=links)
        if label == UNCONSTRAINED:
            message = "this node has no category; only a lex node's <val> may be empty"
            self.diagnostics.append(error("missing-category", element.span, message))
        return label

    def _read_tree_names(self, names: XmlValue | None) -> tuple[str, ...]:
        if names is None:
            return ()
        if names.offsets is None:  # The text is as written, so its spans only need shifting.
            return self.add_nested(_read_plain_tree_names(names.text), names.span.start)
        return self.add_tree_references(names)

    def add_tree_references(self, names: XmlValue) -> tuple[str, ...]:
        return tuple(self.add_reference(TREE, name) for name in names.words())

    def _read_top_and_bottom(self, elements: list[XmlNode]) -> tuple[Description, Description]:
        """Read a node's `<fs>` elements: type `t` is its top, `b` its bottom, and no type both."""
        top = bottom = UNCONSTRAINED
        for element in elements:
            structure = self.read_nested(element, _read_structure)
            top, bottom = top.joined(structure.top), bottom.joined(structure.bottom)
        return top, bottom

    def _read_child_structures(self, parent: XmlNode | None) -> Description:
        """Return the conjunction of all the `<fs>` children of an element."""
        structure = UNCONSTRAINED
        if parent:
            for element in parent.children("fs"):
                structure = structure.joined(self.read_nested(element, _read_structure).features)
        return structure

    def read_features(self, structure: XmlNode) -> Description:
        features = [self.read_nested(feature, _read_feature) for feature in structure.children("f")]
        return Description(features=tuple(features), links=self._read_links(structure))

    def read_feature(self, feature: XmlNode) -> tuple[str, Description]:
        name = self.add_definition(FEATURE, feature.attribute("name"))
        atoms = self._read_atoms(VALUE, feature.text(), name)
        value = Description(atoms, links=self._read_links(feature))
        return name, value.joined(self._read_child_structures(feature))

    def _read_atoms(self, kind: SymbolKind, text: XmlValue, feature: str = "") -> Atoms:
        return frozenset(
            self.add_definition(kind, atom, feature) for atom in split_alternatives(text)
        )

    def _read_links(self, parent: XmlNode) -> tuple[str, ...]:
        names = (self.add_definition(LINK, link.attribute("id")) for link in parent.children("l"))
        return tuple(filter(None, names))


def _read_words(value: XmlValue) -> Atoms:
    """Return the alternative word forms in a value, with accents and white space normalised."""
    return frozenset(" ".join(to_nfc(form.text).split()) for form in split_alternatives(value))


def _parse_keyword(text: str, default: E) -> E:
    """Return the member of `default`'s enumeration that a text names, ignoring case.

    For an invalid keyword, return `default`. Validation against the schema reports the mistake.
    """
    if not text:
        return default
    return next((member for member in type(default) if member == text.lower()), default)
