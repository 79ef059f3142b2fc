"""Collects the trees and words of a TAG in the `<tag>` markup, and builds its `Inventory`.

In the markup, `<t>` is an elementary tree, `<et>` is an elementary set (one tree or a
multi-component set), `<tf>` is a tree family, and `<ts>` contains families and sets. `<word>` is a
lexical entry. The inventory is all the sets and entries, indexed for the parser and the checks.

The result of reading an element is cached on that element, with spans relative to its start. After
an edit, only the elements that contain the edit are read again, however far the others have moved.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.tag.checks.names import check_single_links
from grammar_ls.formalisms.tag.formats.reader import PlacedResult, ReadResult, attribute_span
from grammar_ls.formalisms.tag.formats.tag_markup.reader import (
    read_sense,
    read_start,
    read_tree,
    read_word,
)
from grammar_ls.formalisms.tag.formats.tag_markup.semantics_reader import read_declaration
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, LexicalEntry
from grammar_ls.formalisms.tag.model.meanings import Sense, TypeConstraint, TypeHierarchy
from grammar_ls.formalisms.tag.model.trees import ElementarySet, ElementaryTree
from grammar_ls.interning import intern_value
from grammar_ls.lazy import lazy
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Location, Span

SpannedName = tuple[str, Span]
"""The name that an element defines, and the name's span relative to an enclosing element."""


class _SetElement(NamedTuple):
    """The content of an `<et>`, or of a `<t>` that stands directly in a family."""

    name: SpannedName
    """The name of the set, which is empty if the element gives none."""
    width: int
    """The length of the element's text."""
    tree_results: tuple[tuple[int, ReadResult[ElementaryTree | None]], ...]
    """The result of reading each `<t>`, with its offset in this element."""
    trees: tuple[ElementaryTree, ...]
    """The trees of the set. This is empty if any `<t>` lacks a root node."""
    defined_names: tuple[SpannedName, ...]
    diagnostics: tuple[Diagnostic, ...]


class _TreeGroup(NamedTuple):
    """The content of a family `<tf>`, or a group of one for an `<et>` outside any family."""

    family: SpannedName | None
    members: Sequence[tuple[int, _SetElement]]
    """The sets, each with its offset in the group."""


class _WordElement(NamedTuple):
    """The content of a `<word>`."""

    result: ReadResult[tuple[str, Anchoring]]
    form_span: Span
    diagnostics: tuple[Diagnostic, ...]


class GrammarContents:
    """The trees and words of one version of a `<tag>` document, with their offsets in the file."""

    def __init__(self, path: Path, root: XmlNode | None) -> None:
        self._path = path
        self._starts = [
            (element.name_span, (element.start, element.read_cached(read_start)))
            for element in (root.children("start") if root else ())
        ]
        self._senses = [
            (attribute_span(element, "name"), (element.start, element.read_cached(read_sense)))
            for element in (root.children("sense") if root else ())
        ]
        self._hierarchies = list(root.children("hierarchy")) if root else []
        self._declarations = [
            placed_result
            for hierarchy in self._hierarchies
            for placed_result in hierarchy.read_children_cached(read_declaration)
        ]
        containers = [root, *root.children("ts")] if root else []
        groups = [
            placed_group
            for container in containers
            for placed_group in container.read_children_cached(_read_group)
        ]
        self._groups = sorted(groups, key=lambda placed_group: placed_group[0])
        self._sets = [
            (group_offset + member_offset, member)
            for group_offset, group in self._groups
            for member_offset, member in group.members
        ]
        lexicons = [
            lexicon for container in containers for lexicon in container.children("lexicon")
        ]
        self._words = [
            placed_word
            for lexicon in sorted(lexicons, key=lambda lexicon: lexicon.start)
            for placed_word in lexicon.read_children_cached(_read_word_element)
        ]

    @lazy
    def read_results(self) -> list[PlacedResult]:
        """The results of reading every `<t>`, then every `<word>`, and then the rest."""
        tree_results: list[PlacedResult] = [
            (set_offset + tree_offset, result)
            for set_offset, member in self._sets
            for tree_offset, result in member.tree_results
        ]
        word_results = [(offset, word.result) for offset, word in self._words]
        start_results = (result for _, result in self._starts)
        return [*tree_results, *word_results, *start_results, *self._semantic_results]

    @property
    def _semantic_results(self) -> list[PlacedResult]:
        return [*(result for _, result in self._senses), *self._declarations]

    def diagnostics(self) -> Iterator[Diagnostic]:
        """Yield the diagnostics that concern a single set, word, sense, constraint or start."""
        for number, (name_span, (offset, result)) in enumerate(self._starts):
            yield from (diagnostic.shifted(offset) for diagnostic in result.diagnostics)
            yield from check_single_links([(offset, result)])
            if number:
                yield error("duplicate-start", name_span, "the grammar already has a <start>")
        for placed_result in self._semantic_results:
            yield from check_single_links([placed_result])
        elements: list[tuple[int, _SetElement | _WordElement]] = [*self._sets, *self._words]
        for offset, element in elements:
            for diagnostic in element.diagnostics:
                yield diagnostic.shifted(offset)

    def family_names(self) -> list[tuple[int, SpannedName]]:
        """Return the name of each family, with the offset to which its span is relative."""
        return [(offset, group.family) for offset, group in self._groups if group.family]

    def tree_names(self) -> list[tuple[int, SpannedName]]:
        """Return the name of each tree and set, with the offset to which its span is relative."""
        return [(offset, name) for offset, member in self._sets for name in member.defined_names]

    @lazy
    def inventory(self) -> Inventory:
        lexicon = [
            LexicalEntry(*result.value, Location(self._path, form_span.shifted(offset)))
            for offset, (result, form_span, _) in self._words
        ]
        starts = (
            result.value._replace(location=Location(self._path, name_span))
            for name_span, (_, result) in self._starts
        )
        return Inventory(
            list(self._build_tree_sets()),
            lexicon,
            declared_start=next(starts, None),
            senses=self.senses,
            hierarchy=self._build_hierarchy(),
        )

    @lazy
    def senses(self) -> list[Sense]:
        """The lexical frames that words can name."""
        return [
            Sense(*result.value, Location(self._path, name_span))
            for name_span, (_, result) in self._senses
        ]

    def _build_hierarchy(self) -> TypeHierarchy | None:
        """Return the declarations of all the `<hierarchy>` elements together, if there are any."""
        if not self._hierarchies:
            return None
        types: dict[str, None] = {}
        locations: dict[TypeConstraint, Location] = {}
        for offset, result in self._declarations:
            declaration = result.value
            if declaration.type:
                types[declaration.type] = None
            for constraint in declaration.constraints:
                location = Location(self._path, declaration.span.shifted(offset))
                locations.setdefault(constraint, location)
        return TypeHierarchy(
            tuple(types),
            tuple(locations),
            Location(self._path, self._hierarchies[0].name_span),
            tuple(locations.values()),
        )

    def _build_tree_sets(self) -> Iterator[ElementarySet]:
        """Yield the sets that have trees. An unnamed set is named by its number, as `family#2`."""
        number_in_file = 0
        for group_offset, (family_name, members) in self._groups:
            family = family_name[0] if family_name else ""
            for number_in_family, (member_offset, member) in enumerate(members, 1):
                number_in_file += 1
                if not member.trees:
                    continue
                start, (name, name_span) = group_offset + member_offset, member.name
                yield ElementarySet(
                    name or f"{family}#{number_in_family if family else number_in_file}",
                    family,
                    Location(self._path, name_span.shifted(start)),
                    Span(start, start + member.width),
                    member.trees,
                    tuple([start + tree_offset for tree_offset, _ in member.tree_results]),
                )


def _read_group(element: XmlNode) -> _TreeGroup | None:
    if element.name == "tf":
        return _TreeGroup(_read_name(element), element.read_children_cached(_read_set_element))
    member = _read_set_element(element) if element.name == "et" else None
    return _TreeGroup(None, ((0, member),)) if member else None


def _read_set_element(element: XmlNode) -> _SetElement | None:
    if element.name not in ("t", "et"):
        return None
    tree_elements = list(element.children("t")) if element.name == "et" else [element]
    results = tuple((tree.start, tree.read_cached(read_tree)) for tree in tree_elements)
    trees = tuple(result.value for _, result in results if result.value)

    element_name, name_span = _read_name(element)
    defined_names = list(map(_read_name, tree_elements))
    tree_names = [name for name, _ in defined_names]
    set_name = next(filter(None, [element_name, *tree_names, element.get("id")]), "")
    # An `<et>` may repeat the name of its only tree without defining it a second time.
    if element.name == "et" and tree_names != [element_name]:
        defined_names.insert(0, (element_name, name_span))

    tree_diagnostics = (
        diagnostic.shifted(offset)
        for offset, result in results
        for diagnostic in result.diagnostics
    )
    return _SetElement(
        name=(set_name, name_span),
        width=element.span.width,
        tree_results=results,
        trees=trees if len(trees) == len(results) else (),
        defined_names=tuple((name, span) for name, span in defined_names if name),
        diagnostics=(*tree_diagnostics, *check_single_links(results)),
    )


def _read_word_element(element: XmlNode) -> _WordElement | None:
    if element.name != "word":
        return None
    result = element.read_cached(read_word)
    form_span = intern_value(attribute_span(element, "form"))
    diagnostics = tuple(check_single_links([(0, result)])) if result.has_links else ()
    return _WordElement(result, form_span, diagnostics)


def _read_name(element: XmlNode) -> SpannedName:
    return to_nfc(element.get("name")), intern_value(attribute_span(element, "name"))
