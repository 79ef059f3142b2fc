"""Reads the XML elements of a TAG that the metagrammar compiler XMG has generated.

An `<entry>` is an elementary tree, a `<lemma>` names the tree families that a lemma anchors, and a
`<morph>` is an inflected form. A node's `<narg>` holds one feature structure (`<fs>`), in which the
category and the top and bottom structures are features. A `coref` or a `varname` is a coreference
variable, which the model calls a link. A node type that begins with `nadj` forbids adjunction.

The files are generated, and real ones contain mistakes. The reader is therefore lenient, and gives
a malformed construct its likely meaning wherever it has one.
"""

import re
from typing import NamedTuple

from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.tag.formats.reader import (
    ElementReader,
    ReadResult,
    attribute_span,
    start_tag_span,
)
from grammar_ls.formalisms.tag.formats.xmg.semantics_reader import XmgMeaningReader, is_frame
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Description
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, CoanchorEquation, NodeEquation
from grammar_ls.formalisms.tag.model.meanings import Meaning
from grammar_ls.formalisms.tag.model.notation import NO_CATEGORY
from grammar_ls.formalisms.tag.model.symbols import (
    CATEGORY,
    FAMILY,
    FEATURE,
    LEMMA,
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
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.diagnostics import info
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

_LEAF_TYPES = {
    "subst": NodeType.SUBSTITUTE,
    "foot": NodeType.FOOT,
    "anchor": NodeType.ANCHOR,
    "nadjanc": NodeType.ANCHOR,
    "coanchor": NodeType.COANCHOR,
    "nadjcoanc": NodeType.COANCHOR,
    "lex": NodeType.LEX,
    "flex": NodeType.LEX,
}

SIDE_FEATURES = ("top", "bot")
"""The features under which a node has its top and bottom feature structures."""

_WORD_FEATURES = ("lex", "cat", "phon")
"""The features that can give the word of a `lex` node, in order of preference."""

_EMPTY_PHON = Description.atom("e")

_FAMILY_SELECTOR = re.compile(r"""\s*family\s*\[\s*@name\s*=\s*["']?(?P<name>[^\]"']*)""")

_NodeValues = tuple[Description, Description, Description]
"""A node's label, top features and bottom features."""

_NO_VALUES = (UNCONSTRAINED, UNCONSTRAINED, UNCONSTRAINED)


class TreeEntry(NamedTuple):
    """An `<entry>`: one elementary tree and its family, or else a lexical frame."""

    tree: ElementaryTree | None
    """The tree, or `None` if it is missing or malformed."""
    family: str
    sense: tuple[Description, Meaning | None] | None = None
    """The interface and the meaning of a lexical frame, whose name is `family`."""


class Lemma(NamedTuple):
    """A `<lemma>` of the lemma file, with one anchoring for each family that it anchors."""

    name: str
    category: str
    anchorings: list[Anchoring]


class LemmaReference(NamedTuple):
    """A `<lemmaref>` of the morph file, which analyses a word form as a lemma with features."""

    form: str
    lemma: str
    category: str
    features: Description
    span: Span


def read_entry(element: XmlNode) -> ReadResult[TreeEntry]:
    """Read an `<entry>` of the tree file."""
    reader = _XmgReader()
    return reader.finish(reader.read_entry(element))


def read_lemma(element: XmlNode) -> ReadResult[Lemma]:
    """Read a `<lemma>` of the lemma file."""
    reader = _XmgReader()
    name = reader.add_definition(LEMMA, element.attribute("name"), extent=element.span)
    category = reader.add_definition(CATEGORY, element.attribute("cat"))
    anchorings = [reader.read_anchoring(anchor, category) for anchor in element.children("anchor")]
    return reader.finish(Lemma(name, category, anchorings))


def read_morph(element: XmlNode) -> ReadResult[list[LemmaReference]]:
    """Read a `<morph>` of the morph file, which has one reference for each analysis of its form."""
    reader = _XmgReader()
    raw_form = reader.add_definition(WORD, element.attribute("lex"), extent=element.span)
    form = " ".join(raw_form.split())
    references = [
        LemmaReference(
            form,
            reader.add_reference(LEMMA, reference.attribute("name")),
            reader.add_definition(CATEGORY, reference.attribute("cat")),
            reader.read_child_structure(reference),
            attribute_span(reference, "name"),
        )
        for reference in element.children("lemmaref")
    ]
    return reader.finish(references)


def extract_family_name(tree_id: XmlValue) -> XmlValue:
    """Return the name in `family[@name=…]`, or the whole value if it has another form."""
    match = _FAMILY_SELECTOR.match(tree_id.text)
    return tree_id.slice(*match.span("name")) if match else tree_id


# A generated grammar repeats the same `<narg>` and `<f>` elements many times over, so these two
# have readers of their own, whose results are cached.


def _read_narg(element: XmlNode) -> ReadResult[_NodeValues]:
    reader = _XmgReader()
    return reader.finish(reader.read_node_values(element))


def _read_feature(element: XmlNode) -> ReadResult[tuple[str, Description]]:
    reader = _XmgReader()
    return reader.finish(reader.read_feature(element))


class _XmgReader(ElementReader):
    """The reader of one element of XMG's files."""

    def read_entry(self, element: XmlNode) -> TreeEntry:
        name = self.add_definition(TREE, element.attribute("name"), extent=element.span)
        parts = {child.name: child for child in element.children()}
        root_element = parts["tree"].child("node") if "tree" in parts else None
        is_sense = root_element is None and "frame" in parts
        family = ""
        if family_element := parts.get("family"):
            kind, extent = (SENSE, element.span) if is_sense else (FAMILY, family_element.span)
            family = self.add_definition(kind, family_element.text(), extent=extent)

        root = self._read_node(root_element) if root_element else None
        interface = self.read_child_structure(parts.get("interface"))
        meaning = XmgMeaningReader(self).read(parts)
        if root is None:
            return TreeEntry(None, family, (interface, meaning) if is_sense else None)
        tree = ElementaryTree(name, root, interface, meaning)
        return TreeEntry(tree if self.check_shape(tree) else None, family)

    def read_anchoring(self, anchor: XmlNode, category: str) -> Anchoring:
        """Read a lemma's `<anchor>`. The word's own features come later, from the morph file."""
        tree_id = anchor.attribute("tree_id")
        family = self.add_reference(FAMILY, extract_family_name(tree_id) if tree_id else None)
        equations = []
        for equation in anchor.children("equation"):
            node_id = self.add_reference(NODE, equation.attribute("node_id"))
            structure = self.read_child_structure(equation)
            if equation.get("type") == "top":
                equations.append(NodeEquation(node_id, top=structure, bottom=UNCONSTRAINED))
            else:
                equations.append(NodeEquation(node_id, top=UNCONSTRAINED, bottom=structure))
        coanchors = [
            CoanchorEquation(
                self.add_reference(NODE, coanchor.attribute("node_id")),
                frozenset(to_nfc(lex.text().text.strip()) for lex in coanchor.children("lex")),
            )
            for coanchor in anchor.children("coanchor")
        ]
        sense, arguments = self._read_semantic_classes(anchor)
        return Anchoring(
            tree_names=(family,),
            category=category,
            filter=self.read_child_structure(anchor.child("filter")).joined(arguments),
            equations=tuple(equations),
            coanchors=tuple(coanchors),
            sense=sense,
        )

    def _read_semantic_classes(self, anchor: XmlNode) -> tuple[str, Description]:
        """Return the name of a lemma's lexical frame, and the features for the tree's interface.

        A `<semclass>` with `<args>` gives the predicates of a flat semantics. Its name need not be
        that of a lexical frame, and so is no reference.
        """
        sense, arguments = "", UNCONSTRAINED
        for element in (child for sem in anchor.children("sem") for child in sem.children()):
            name = to_nfc(element.get("name"))
            if args := element.child("args"):
                for structure in (args, *args.children("fs")):
                    arguments = arguments.joined(self._read_structure(structure))
            elif sense or element.name != "semclass":
                message = "this is skipped: a lemma's anchor can have only one lexical frame"
                self.diagnostics.append(info("semantics-skipped", element.name_span, message))
            else:
                self.add_reference(SENSE, element.attribute("name"))
            sense = sense or name
        return sense, arguments

    def _read_node(self, element: XmlNode) -> ElementaryNode:
        xmg_type = element.get("type")
        node_type = _LEAF_TYPES.get(xmg_type, NodeType.INNER)
        is_nadj = xmg_type.startswith("nadj")
        adjoin = AdjunctionConstraint.NONE if is_nadj else AdjunctionConstraint.OPTIONAL
        node_id = self.read_node_id(element, "name")
        label, top, bottom = _NO_VALUES
        if narg := element.child("narg"):
            if node_type is NodeType.LEX:
                label, top, bottom = self.read_node_values(narg, is_word=True)
            else:
                label, top, bottom = self.read_nested(narg, _read_narg)

        child_elements = list(element.children("node"))
        if child_elements and node_type is not NodeType.INNER:
            # A leaf has children. An anchor or a foot is essential, so it loses the children. Any
            # other leaf becomes an inner node at which nothing adjoins.
            self.report_leaf_with_children(element)
            if node_type in (NodeType.ANCHOR, NodeType.FOOT):
                child_elements = []
            else:
                node_type, adjoin = NodeType.INNER, AdjunctionConstraint.NONE
        elif not child_elements and node_type is NodeType.INNER and not is_nadj:
            node_type = NodeType.SUBSTITUTE

        if label == UNCONSTRAINED and node_type is NodeType.ANCHOR:
            label = Description(links=("anchor",))  # Left open, for the lemma's category to fill.
        elif label == UNCONSTRAINED and node_type is not NodeType.LEX:
            label = Description.atom(NO_CATEGORY)
        children = tuple(map(self._read_node, child_elements))
        return ElementaryNode(
            node_type, label, top, bottom, children, node_id, adjoin, span=start_tag_span(element)
        )

    def read_node_values(self, narg: XmlNode, *, is_word: bool = False) -> _NodeValues:
        """Split the single feature structure of a node's `<narg>` into label, top and bottom."""
        structure = narg.child("fs")
        if structure is None:
            return _NO_VALUES
        outer_features = dict(
            self.read_feature(feature, is_word=is_word) for feature in structure.children("f")
        )
        top, bottom = (outer_features.pop(name, UNCONSTRAINED) for name in SIDE_FEATURES)
        inner_category = dict(bottom.features + top.features).get("cat", UNCONSTRAINED)
        label = _pop_word(outer_features) if is_word else outer_features.pop("cat", inner_category)

        if coref := structure.get("coref"):
            top, bottom = _with_link(top, f"{coref}.top"), _with_link(bottom, f"{coref}.bot")
        return label, _with_defaults(top, outer_features), _with_defaults(bottom, outer_features)

    def read_child_structure(self, parent: XmlNode | None) -> Description:
        """Read the first `<fs>` in an element, if there is one."""
        structure = parent.child("fs") if parent else None
        return self._read_structure(structure) if structure else UNCONSTRAINED

    def _read_structure(self, element: XmlNode) -> Description:
        coref = element.get("coref")
        # Only its link ties a frame to the syntax. Its attributes are part of the entry's meaning.
        children = [] if is_frame(element) else element.children("f")
        features = tuple(self.read_nested(feature, _read_feature) for feature in children)
        return Description(features=features, links=(coref,) if coref else ())

    def read_feature(self, element: XmlNode, *, is_word: bool = False) -> tuple[str, Description]:
        """Read the name and the value of an `<f>`. `is_word` says that it is on a `lex` node."""
        attribute = element.attribute("name")
        name = attribute.text if attribute else ""
        if name != "cat" and name not in SIDE_FEATURES:
            name = self.add_definition(FEATURE, attribute)

        value = next(element.children("sym", "vAlt", "fs"), None)
        if value is None:
            return name, UNCONSTRAINED
        if value.name == "fs":
            return name, self._read_structure(value)
        if is_word and name in _WORD_FEATURES:
            return name, self._read_atomic_value(value, WORD, name)
        return name, self._read_atomic_value(value, CATEGORY if name == "cat" else VALUE, name)

    def _read_atomic_value(self, element: XmlNode, kind: SymbolKind, feature: str) -> Description:
        """Read a `<sym>`, which is an atom or a variable, or a `<vAlt>`, which is a disjunction."""
        if element.name == "sym":
            symbols, links = [element], []
        else:
            symbols, links = list(element.children("sym")), [element.get("coref")]
        atoms = []
        for symbol in symbols:
            if value := symbol.attribute("value"):
                if kind is WORD:
                    atoms.append(self.add_reference(kind, value))
                else:
                    atoms.append(self.add_definition(kind, value, feature))
            links.append(symbol.get("varname"))
        return Description(frozenset(filter(None, atoms)), (), tuple(filter(None, links)))


def _pop_word(features: dict[str, Description]) -> Description:
    """Remove the features that can give a `lex` node's word, and return the word.

    If the only such feature is `phon=e`, the node is the empty word.
    """
    candidates = {name: features.pop(name) for name in _WORD_FEATURES if name in features}
    if candidates == {"phon": _EMPTY_PHON}:
        return UNCONSTRAINED
    return next(iter(candidates.values()), UNCONSTRAINED)


def _with_link(value: Description, link: str) -> Description:
    return value.joined(Description(links=(link,)))


def _with_defaults(
    top_or_bottom: Description, outer_features: dict[str, Description]
) -> Description:
    """Return a node's top or bottom structure, with the `outer_features` that it lacks added.

    The outer features are those that the node has directly, outside its `top` and `bot`.
    """
    if not outer_features:
        return top_or_bottom
    present = dict(top_or_bottom.features)
    defaults = tuple((name, value) for name, value in outer_features.items() if name not in present)
    return top_or_bottom.joined(Description(features=defaults))
