"""Serializes a TAG, its parses or its feature structures as XML in the `<tag>` markup.

In the markup, `<tf>` is a tree family, `<et>` an elementary set (one tree or a multi-component
set), `<t>` a tree, `<n>` a node and `<val>` a label. `<fs>` is a feature structure, `<f>` a
feature, and `<l>` a link, which is a coreference variable. A tree's interface holds features of the
whole tree, with which a word's filter must unify.

The functions return the text, and write nothing to disk. The parameter `subject` names what is
being serialized, for use in error messages.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from grammar_ls.errors import LimitError, UnsupportedError
from grammar_ls.formalisms.tag.formats.tag_markup.semantics_writer import (
    MeaningWriter,
    hierarchy_element,
)
from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Atoms, Description
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, LexicalEntry, NodeEquation
from grammar_ls.formalisms.tag.model.meanings import Meaning, Sense, meaning_links
from grammar_ls.formalisms.tag.model.notation import format_atoms
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionConstraint,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
)
from grammar_ls.formalisms.tag.runtime.parses import DerivationNode, DerivedNode, Parse, fold_tree
from grammar_ls.markup.document import MAX_TREE_DEPTH
from grammar_ls.markup.writing import OutputElement, on_one_line, write_markup

_INLINE_ELEMENTS = ("fs", "f", "val", "word", "filter", "interface", "if", "then")


def write_grammar(
    inventory: Inventory,
    subject: str,
    *,
    comments: Mapping[str, str] = {},
    one_line_words: bool = False,
) -> bytes:
    """Return a `<tag>` document with a grammar's families, its other trees, and its lexicon.

    `comments` go before the sets with those names. `one_line_words` suits a very large lexicon.
    """
    # Only filters and the semantics use the interfaces, so they are left out if there is neither.
    with_interfaces = inventory.has_semantics or any(
        entry.anchoring.filter != UNCONSTRAINED for entry in inventory.lexicon
    )

    def define(tree_set: ElementarySet) -> OutputElement:
        element = _set_element(tree_set, with_interfaces, subject)
        return element._replace(comment=comments.get(tree_set.name, ""))

    definitions = []
    for name, members in inventory.families.items():
        definitions.append(OutputElement("tf", {"name": name}, list(map(define, members))))
    for tree_set in inventory.tree_sets:
        if not tree_set.family:
            definitions.append(define(tree_set))

    content = [OutputElement("ts", content=definitions)]
    content += (_sense_element(sense, subject) for sense in inventory.senses)
    if inventory.hierarchy:
        content.insert(0, hierarchy_element(inventory.hierarchy))
    if inventory.declared_start:
        content.insert(0, _start_element(inventory.declared_start, subject))
    if one_line_words:
        words = list(_one_line_word_elements(inventory, subject))
    else:
        words = [_word_element(entry, inventory, subject) for entry in inventory.lexicon]
    if words:
        content.append(OutputElement("lexicon", content=words))
    return write_markup(OutputElement("tag", content=content), _INLINE_ELEMENTS, subject)


def write_parses(parses: Iterable[tuple[str, Parse]]) -> str:
    """Return a `<tag>` document with a `<pt>` for each pair of a sentence and a parse of it."""
    content = []
    for sentence, parse in parses:
        if max(node.depth for node in parse.derived) > MAX_TREE_DEPTH:
            raise LimitError(f"a tree more than {MAX_TREE_DEPTH} deep cannot be written as <pt>")
        parts = [
            OutputElement("string", content=sentence),
            OutputElement("t", content=[fold_tree(parse.derived, _derived_node_element)]),
            OutputElement("dt", content=[fold_tree(parse.derivation, _derivation_node_element)]),
        ]
        if parse.semantics:
            parts.append(OutputElement("semantics", content=parse.semantics))
        content.append(OutputElement("pt", content=parts))
    root = OutputElement("tag", content=content)
    return write_markup(root, _INLINE_ELEMENTS, "the parse").decode()


def write_node_features(top: Description, bottom: Description) -> list[str]:
    """Return the `<fs>` elements for a node's top and bottom features, each as one line."""
    # The builder drops a link that occurs once, but its other occurrence may be in another node.
    # So pass every value twice, to keep all the links.
    builder = _ElementBuilder([top, bottom] * 2, "the features")
    lines = []
    for element in builder.top_and_bottom(top, bottom):
        _prologue, *body = write_markup(element, (), "the features").decode().split("\n")
        lines.append("".join(map(str.strip, body)))
    return lines


def _derived_node_element(node: DerivedNode, children: list[OutputElement]) -> OutputElement:
    builder = _ElementBuilder([node.features], "the parse")
    label = OutputElement("val", content=node.label)
    content = [label, *builder.structure(node.features), *children]
    return OutputElement("n", {"type": "lex" if node.is_word else None}, content)


def _derivation_node_element(node: DerivationNode, children: list[OutputElement]) -> OutputElement:
    attributes = {"word": node.word or None, "address": " ".join(node.addresses) or None}
    return OutputElement("n", attributes, [OutputElement("val", content=node.name), *children])


def _set_element(tree_set: ElementarySet, with_interfaces: bool, subject: str) -> OutputElement:
    """Return an `<et>` for a set, or just a `<t>` for a single tree in a family."""
    trees = tree_set.trees
    interfaces = [tree.interface if with_interfaces else UNCONSTRAINED for tree in trees]
    node_values = [
        value
        for tree in trees
        for node in tree.nodes
        for value in (node.label, node.top, node.bottom)
    ]
    meanings = [tree.meaning for tree in trees]
    builder = _ElementBuilder([*interfaces, *node_values], subject, meanings)

    def tree_element(
        tree: ElementaryTree, interface: Description, name: str | None
    ) -> OutputElement:
        content = [builder.node(tree.root), *builder.wrapped_structure("interface", interface)]
        return OutputElement("t", {"name": name}, [*content, *builder.meaning(tree.meaning)])

    if len(trees) == 1 and tree_set.family:
        return tree_element(trees[0], interfaces[0], tree_set.name)
    content = [
        tree_element(tree, interface, name=None)
        for tree, interface in zip(trees, interfaces, strict=True)
    ]
    return OutputElement("et", {"name": tree_set.name}, content)


def _start_element(start: StartCondition, subject: str) -> OutputElement:
    builder = _ElementBuilder([start.features], subject)
    label = OutputElement("val", content=builder.atoms(start.categories))
    return OutputElement("start", content=[label, *builder.structure(start.features)])


def _one_line_word_elements(inventory: Inventory, subject: str) -> Iterator[OutputElement]:
    """Yield a `<word>` for each entry. The content is serialized once for all words alike."""
    by_anchoring: dict[Anchoring, OutputElement] = {}
    for entry in inventory.lexicon:
        if (word := by_anchoring.get(entry.anchoring)) is None:
            word = by_anchoring[entry.anchoring] = on_one_line(
                _word_element(entry, inventory, subject)
            )
        yield word._replace(attributes={**word.attributes, "form": entry.form})


def _sense_element(sense: Sense, subject: str) -> OutputElement:
    builder = _ElementBuilder([sense.interface], subject, [sense.meaning])
    content = builder.wrapped_structure("interface", sense.interface)
    return OutputElement("sense", {"name": sense.name}, [*content, *builder.meaning(sense.meaning)])


def _word_element(entry: LexicalEntry, inventory: Inventory, subject: str) -> OutputElement:
    """Return the `<word>` for an entry, with `cat` only if its anchors do not imply it."""
    anchoring = entry.anchoring
    equation_values = [value for _, top, bottom in anchoring.equations for value in (top, bottom)]
    builder = _ElementBuilder([anchoring.features, anchoring.filter, *equation_values], subject)
    content = builder.structure(anchoring.features)
    for equation in anchoring.equations:
        content += builder.equation(equation)
    for node_id, forms in anchoring.coanchors:
        content.append(OutputElement("coanchor", {"node": node_id}, builder.atoms(forms)))
    content += builder.wrapped_structure("filter", anchoring.filter)

    attributes = {"form": entry.form, "trees": " ".join(anchoring.tree_names)}
    tree_sets = inventory.resolve_sets(anchoring.tree_names)
    anchors = (tree_set.anchors[0] for tree_set in tree_sets if tree_set.anchors)
    if anchoring.category and any(anchor.label.atoms != {anchoring.category} for anchor in anchors):
        attributes["cat"] = anchoring.category
    if anchoring.sense in inventory.senses_by_name:
        attributes["sense"] = anchoring.sense
    return OutputElement("word", attributes, content)


class _ElementBuilder:
    """Builds the XML elements for the feature values of one link scope, such as a set or a word.

    A link that occurs only once among the values constrains nothing, and is left out.
    """

    def __init__(
        self, values: Sequence[Description], subject: str, meanings: Sequence[Meaning | None] = ()
    ) -> None:
        counts = Counter(link for value in values for link in value.all_links())
        for meaning in meanings:
            counts.update(meaning_links(meaning))
        self._shared_links: Collection[str] = {link for link, count in counts.items() if count > 1}
        self._pair_links = {link for link, count in counts.items() if count == 2}
        self._subject = subject

    def node(self, node: ElementaryNode) -> OutputElement:
        """Return the `<n>` for a node and its descendants."""
        attributes = {
            "id": node.id or None,
            "type": node.type or None,
            "adjoin": None if node.adjoin is AdjunctionConstraint.OPTIONAL else node.adjoin,
            "select": " ".join(node.select) or None,
        }
        content = [self._label(node.label), *self.top_and_bottom(node.top, node.bottom)]
        return OutputElement("n", attributes, [*content, *map(self.node, node.children)])

    def meaning(self, meaning: Meaning | None) -> Iterator[OutputElement]:
        """Yield the elements for the frames, relations and literals of a tree or a sense."""
        return MeaningWriter(self._shared_links, self.atoms).meaning(meaning)

    def _label(self, label: Description) -> OutputElement:
        links = self._prune(label).links
        if not links and not label.atoms:
            # An empty `<val>` would be an error, so an open category keeps even an unshared link.
            links = label.links[:1]
        return OutputElement("val", {"link": " ".join(links) or None}, self.atoms(label.atoms))

    def top_and_bottom(
        self, top: Description, bottom: Description, node_id: str | None = None
    ) -> list[OutputElement]:
        """Return up to three `<fs>`: the features common to top and bottom, and then the rest.

        With `node_id`, the elements are a word's constraints on that node of its tree.
        """
        top, bottom = self._prune(top), self._prune(bottom)
        # A link that only ties this top to this bottom would look unshared if written once.
        common = tuple(
            (name, value)
            for name, value in top.features
            if (name, value) in bottom.features and self._pair_links.isdisjoint(value.all_links())
        )

        def without_common(side: Description) -> Description:
            features = tuple(feature for feature in side.features if feature not in common)
            return side._replace(features=features)

        by_type = {
            None: Description(features=common),
            "t": without_common(top),
            "b": without_common(bottom),
        }
        return [
            OutputElement("fs", {"node": node_id, "type": side}, self._structure_content(structure))
            for side, structure in by_type.items()
            if structure != UNCONSTRAINED
        ]

    def equation(self, equation: NodeEquation) -> list[OutputElement]:
        """Return the `<fs>` elements for a word's equation, its features for one named node.

        An equation without features is written too, since it requires the tree to have its node.
        """
        node_id, top, bottom = equation
        return self.top_and_bottom(top, bottom, node_id) or [OutputElement("fs", {"node": node_id})]

    def structure(self, structure: Description) -> list[OutputElement]:
        """Return an `<fs>` for a structure, or nothing if the structure is empty."""
        content = self._structure_content(self._prune(structure))
        return [OutputElement("fs", content=content)] if content else []

    def wrapped_structure(self, wrapper: str, structure: Description) -> list[OutputElement]:
        """Return an element named `wrapper` around an `<fs>`, or nothing if that would be empty."""
        content = self.structure(structure)
        return [OutputElement(wrapper, content=content)] if content else []

    def atoms(self, atoms: Atoms) -> str:
        """Return the text for a disjunction. Raises `UnsupportedError` if an atom has a bar."""
        if unwritable := [atom for atom in atoms if "|" in atom and atoms != {"|"}]:
            message = f"'{unwritable[0]}' cannot be written, since a bar separates alternatives"
            raise UnsupportedError(f"{self._subject}: {message}")
        return format_atoms(atoms)

    def _structure_content(self, structure: Description) -> list[OutputElement]:
        content = _link_elements(structure)
        for name, value in structure.features:
            content += self._feature(name, value)
        return content

    def _feature(self, name: str, value: Description) -> Iterator[OutputElement]:
        """Yield the `<f>` for a feature, or two if it has both atoms and other constraints."""
        if value.atoms:
            yield OutputElement("f", {"name": name}, self.atoms(value.atoms))
        if value.features:
            nested = OutputElement("fs", content=self._structure_content(value))
            yield OutputElement("f", {"name": name}, [nested])
        elif value.links:
            yield OutputElement("f", {"name": name}, _link_elements(value))

    def _prune(self, value: Description) -> Description:
        """Return a value without its unshared links, and without features that are left empty."""
        features = ((name, self._prune(nested)) for name, nested in value.features)
        return Description(
            value.atoms,
            tuple((name, nested) for name, nested in features if nested != UNCONSTRAINED),
            tuple(link for link in value.links if link in self._shared_links),
        )


def _link_elements(value: Description) -> list[OutputElement]:
    return [OutputElement("l", {"id": name}) for name in value.links]
