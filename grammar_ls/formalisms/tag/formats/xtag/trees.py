"""Reads XTAG's tree files and family files, and builds their trees in the model.

Each tree is two Lisp forms. The first has its name and its properties, among them the equations.
The second is its root, where a node is `((((LABEL . SUBSCRIPT)) PROPERTY…) CHILD…)`. A head is a
leaf that takes a word of a lexical entry. XTAG's heads are all alike, but in the model one is the
anchor and the others are co-anchors.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from grammar_ls.formalisms.tag.checks.tree_shape import check_tree_shape
from grammar_ls.formalisms.tag.formats.xtag.equations import (
    Equation,
    EquationScanner,
    Side,
    describe_equations,
    restrict_to_nodes,
)
from grammar_ls.formalisms.tag.formats.xtag.lisp import Form, read_forms, read_properties
from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog, XtagSyntaxError
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Description
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionConstraint,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    NodeType,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Location, Span

EPSILON = "\x06"
"""The empty word. XTAG's font showed this control character as that Greek letter."""

_GREEK_LETTERS = str.maketrans({"\x02": "alpha", "\x03": "beta", EPSILON: "epsilon"})
_EMPTY_WORDS = (EPSILON, "PRO", "")
_LEAF_TYPES = {":substp": NodeType.SUBSTITUTE, ":footp": NodeType.FOOT, ":headp": NodeType.ANCHOR}
_CONSTRAINTS = {
    "": AdjunctionConstraint.OPTIONAL,
    "nil": AdjunctionConstraint.OPTIONAL,
    "dummy": AdjunctionConstraint.OPTIONAL,
    "na": AdjunctionConstraint.NONE,
    "oa": AdjunctionConstraint.OBLIGATORY,
}
_NEWLINE = re.compile(r"\r\n?")


def readable_name(name: str) -> str:
    """Return a name as one word, with `alpha` and `beta` for XTAG's control characters."""
    return "_".join(to_nfc(name).translate(_GREEK_LETTERS).split())


@dataclass(frozen=True, eq=False)
class XtagTree:
    """An elementary tree as XTAG writes it. Its nodes lack features, and all heads are anchors."""

    name: str
    family: str
    location: Location
    extent: Span
    root: ElementaryNode
    equations: Sequence[Equation]
    comment: str

    @lazy
    def heads(self) -> tuple[ElementaryNode, ...]:
        return ElementaryTree(self.name, self.root).anchors

    @lazy
    def node_ids(self) -> frozenset[str]:
        return frozenset(node.id for node in ElementaryTree(self.name, self.root).nodes if node.id)

    def with_empty_heads(self, head_ids: Collection[str]) -> ElementaryNode:
        """Return a copy of the root in which some heads dominate the empty word."""

        def copy(node: ElementaryNode) -> ElementaryNode:
            if node.id in head_ids:
                empty_word = ElementaryNode(NodeType.LEX, UNCONSTRAINED, span=node.span)
                return node._replace(type=NodeType.INNER, children=(empty_word,))
            return node._replace(children=tuple(map(copy, node.children)))

        return copy(self.root)

    def build(self, anchor_id: str) -> ElementarySet:
        """Return the tree with its features. The heads other than `anchor_id` become co-anchors."""
        features = describe_equations(self.equations)

        def build_node(node: ElementaryNode) -> ElementaryNode:
            is_coanchor = node.type is NodeType.ANCHOR and node.id != anchor_id
            return node._replace(
                type=NodeType.COANCHOR if is_coanchor else node.type,
                top=features.get((node.id, Side.TOP), UNCONSTRAINED),
                bottom=features.get((node.id, Side.BOTTOM), UNCONSTRAINED),
                children=tuple(map(build_node, node.children)),
            )

        trees = (ElementaryTree(self.name, build_node(self.root)),)
        return ElementarySet(self.name, self.family, self.location, self.extent, trees, (0,))


def read_trees(path: Path, source: str, family: str, log: ProblemLog) -> Iterator[XtagTree]:
    """Yield the well-formed trees of a file. Raises `XtagSyntaxError` if it has other forms."""
    forms = iter(read_forms(path, source))
    for header in forms:
        if not header.items or not readable_name(header.items[0].string or ""):
            message = 'a tree must begin here, with its name: ("name" :keyword value …)'
            raise XtagSyntaxError(header.location, message)
        if (body := next(forms, None)) is None:
            raise XtagSyntaxError(header.items[0].location, "this tree has no nodes")
        with log.recovering():
            if tree := _TreeReader(source, log).read(header, body, family):
                yield tree


class _TreeReader:
    """The reader of one tree."""

    def __init__(self, source: str, log: ProblemLog) -> None:
        self._source = source
        self._log = log
        self._name_counts: Counter[str] = Counter()

    def read(self, header: Form, body: Form, family: str) -> XtagTree | None:
        name_form, *property_forms = header.items
        name, path = readable_name(name_form.string or ""), header.location.path
        properties = read_properties(property_forms)
        root = self._read_node(body)
        for problem in check_tree_shape(ElementaryTree(name, root)):
            self._log.skip(Location(path, problem.span), f"{name} is left out: {problem.message}")
            return None

        equations: list[Equation] = []
        if (form := properties.get(":unification-equations")) and form.string:
            scanner = EquationScanner(path, self._source, form.content_span)
            equations += scanner.read_equations()
        for equation in equations:
            self._check_nodes(equation)
        equations = restrict_to_nodes(equations, self._name_counts)
        comment = (properties[":comments"].string or "") if ":comments" in properties else ""
        comment = _NEWLINE.sub("\n", comment.translate(_GREEK_LETTERS).strip())
        extent = Span(header.location.span.start, body.location.span.end)
        return XtagTree(name, family, name_form.location, extent, root, equations, comment)

    def _check_nodes(self, equation: Equation) -> None:
        """Report each node of an equation that the tree does not have exactly once."""
        for node in sorted(equation.nodes):
            if not self._name_counts[node]:
                cause = f"the tree has no node {node}" if node else "the path names no node"
                self._log.skip(equation.location, f"{cause}, so its features are left out")
            elif self._name_counts[node] > 1:
                message = f"the tree has several nodes {node}; the first is taken to be meant"
                self._log.assume(equation.location, message)

    def _read_node(self, form: Form) -> ElementaryNode:
        try:
            description, *children = form.items
            names, *property_forms = description.items
            label, *rest = names.items[0].items
        except (ValueError, IndexError):
            label = Form(form.location)
        if label.string is None:
            message = 'a node must come here, such as (((("NP" . "0")) :substp T))'
            raise XtagSyntaxError(form.location, message)

        properties = read_properties(property_forms)
        flags = (flag for flag in _LEAF_TYPES if flag in properties and properties[flag].is_true)
        node_type = _LEAF_TYPES.get(next(flags, ""), NodeType.INNER if children else NodeType.LEX)
        category = readable_name(label.string)
        if node_type is not NodeType.LEX and (not category or "|" in category):
            raise XtagSyntaxError(label.location, f"'{category}' is not a category")
        if children and node_type is not NodeType.INNER:
            raise XtagSyntaxError(
                label.location, f"a node of type {node_type} cannot have children"
            )

        subscript = readable_name(rest[-1].string or "") if rest else ""
        name = f"{category}_{subscript}" if subscript else category
        self._name_counts[name] += 1
        count = self._name_counts[name]
        node = ElementaryNode(
            node_type,
            Description.atom(category),
            id=name if count == 1 else f"{name}.{count}",
            span=description.location.span,
            children=tuple(map(self._read_node, children)),
        )
        if node_type is NodeType.LEX:
            word = " ".join(to_nfc(label.string).split())
            return node._replace(
                label=UNCONSTRAINED if word in _EMPTY_WORDS else Description.atom(word)
            )
        if node.allows_adjunction:
            return node._replace(adjoin=self._read_constraint(properties))
        return node

    def _read_constraint(self, properties: dict[str, Form]) -> AdjunctionConstraint:
        """Return a node's adjunction constraint, which either of two properties may give."""
        constraint = AdjunctionConstraint.OPTIONAL
        for form in filter(None, map(properties.get, (":constraints", ":constraint-type"))):
            name = (form.string or form.symbol).strip(": ").lower()
            if form.items or name not in _CONSTRAINTS:
                message = "this adjunction constraint is left out, since it is neither NA nor OA"
                self._log.skip(form.location, message)
            elif constraint is AdjunctionConstraint.OPTIONAL:
                constraint = _CONSTRAINTS[name]
        return constraint
