"""The document class for the tree file of a TAG from the metagrammar compiler XMG.

The user runs the grammar by this file, and its lemma and morph files supply the lexicon. An
elementary set is a single tree, or the trees of a multi-component set (`<mcset>`).

The file of lexical frames has the same format and the same class, but its entries have no trees.
"""

from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, GrammarDocument
from grammar_ls.core.options import DICTIONARY
from grammar_ls.core.pictures import Picture
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.checks.xmg import format_notes, lint_trees
from grammar_ls.formalisms.tag.formats.reader import ReadResult, attribute_span, find_enclosing
from grammar_ls.formalisms.tag.formats.xmg.document import Companions, XmgDocument
from grammar_ls.formalisms.tag.formats.xmg.file_types import LEXICON_FILE_TYPES, XmgFileType
from grammar_ls.formalisms.tag.formats.xmg.lexicon import load_inventory
from grammar_ls.formalisms.tag.formats.xmg.reader import TreeEntry, read_entry
from grammar_ls.formalisms.tag.formats.xmg.semantic_files import find_frame_documents, load_senses
from grammar_ls.formalisms.tag.model.meanings import Sense
from grammar_ls.formalisms.tag.model.symbols import TREE
from grammar_ls.formalisms.tag.model.trees import ElementarySet, ElementaryTree
from grammar_ls.lazy import lazy
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Location


class XmgTreeDocument(XmgDocument, GrammarDocument):
    """XMG's tree file, in which an `<entry>` is an elementary tree and an `<mcset>` a set."""

    noun = "XMG grammar"
    outline_kinds = (TREE,)

    @lazy
    def _definitions(self) -> list[tuple[XmlNode, list[XmlNode]]]:
        """Each top-level `<entry>` or `<mcset>`, with the `<entry>` elements that it stands for."""
        elements = self.root.children("entry", "mcset") if self.root else ()
        return [
            (element, [element] if element.name == "entry" else list(element.children("entry")))
            for element in elements
        ]

    def _entry_elements(self) -> Iterator[XmlNode]:
        return (entry for _, entries in self._definitions for entry in entries)

    @lazy
    def read_results(self) -> Sequence[tuple[int, ReadResult[TreeEntry]]]:
        return [(entry.start, entry.read_cached(read_entry)) for entry in self._entry_elements()]

    @lazy
    def tree_sets(self) -> Sequence[ElementarySet]:
        """The sets whose trees are all well formed. A repeated name is made unique by a number."""
        by_name: dict[str, ElementarySet] = {}
        for definition, elements in self._definitions:
            # The entry of type `anc` is the anchored one. It goes first, and gives the family.
            elements = sorted(elements, key=lambda element: element.get("type") != "anc")
            entries = [element.read_cached(read_entry).value for element in elements]
            trees = tuple(entry.tree for entry in entries if entry.tree)
            if trees and len(trees) == len(entries):
                attribute = "name" if definition.name == "entry" else "id"
                name = _unique_name("_".join(definition.get(attribute).split()) or "tree", by_name)
                by_name[name] = ElementarySet(
                    name=name,
                    family=entries[0].family,
                    location=Location(self.path, attribute_span(definition, attribute)),
                    extent=definition.span,
                    trees=trees,
                    offsets=tuple(element.start for element in elements),
                )
        return list(by_name.values())

    @lazy
    def senses(self) -> Sequence[Sense]:
        senses = []
        for element, (_, result) in zip(self._entry_elements(), self.read_results, strict=True):
            if content := result.value.sense:
                location = Location(self.path, attribute_span(element, "name"))
                senses.append(Sense(result.value.family, *content, location))
        return senses

    def trees_at(self, element: XmlNode) -> Sequence[ElementaryTree]:
        definition = find_enclosing(element, "entry", "mcset")
        if definition is None:
            return []
        entries = list(definition.children("entry"))
        if not entries and definition.name == "entry":
            entries = [definition]
        return [tree for entry in entries if (tree := entry.read_cached(read_entry).value.tree)]

    def dependencies(self, files: Files) -> Iterable[XmgDocument]:
        """Return the lemma, morph and frame files.

        Raises `UsageError` if the option `dictionary` names an XML file that XMG did not write.
        """
        companions = Companions(self, files)
        documents = [
            document
            for file_type in LEXICON_FILE_TYPES
            for document in companions.chosen_documents(file_type)
        ]
        documents += find_frame_documents(companions)
        known_paths = [document.path for document in documents]
        known_paths += companions.paths(XmgFileType.HIERARCHY)
        for path in files.options[DICTIONARY]:
            if path.suffix.lower() == ".xml" and path not in known_paths:
                raise UsageError(
                    f"{display_path(path)}: this holds neither XMG's lemmas nor its morphs, "
                    "frames or types"
                )
        return documents

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        yield from lint_trees(self, self._entry_elements(), files)

    def compile(self, files: Files) -> Grammar:
        from grammar_ls.formalisms.tag.runtime.grammar import TreeAdjoiningGrammar

        notes = format_notes(self, files)
        return TreeAdjoiningGrammar(self.path, load_inventory(self, files), files.options, notes)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.tag.editor.pictures import draw_grammar

        senses = load_senses(Companions(self, files))
        return draw_grammar(self.tree_sets, senses, is_editable=False)

    def convert(self, output: Path, files: Files) -> Export:
        from grammar_ls.formalisms.tag.formats.conversion import convert_xmg

        skipped_count = len(self._definitions) - len(self.tree_sets) - len(self.senses)
        return convert_xmg(self, skipped_count, output, files)


def _unique_name(name: str, taken: Container[str]) -> str:
    """Return a name as it is, or with the first of `-2`, `-3`, … that makes it unused."""
    if name not in taken:
        return name
    numbered = (f"{name}-{number}" for number in count(2))
    return next(candidate for candidate in numbered if candidate not in taken)
