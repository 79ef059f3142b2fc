"""The document classes for a TAG in the `<tag>` markup (Issac 1998), as XML and as SGML.

In the markup, `<t>` is an elementary tree, `<et>` is an elementary set (one tree or a
multi-component set), `<tf>` is a tree family, and `<word>` is a lexical entry.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList
from grammar_ls.core.grammar import Export, Grammar, GrammarDocument
from grammar_ls.core.options import MAX_DEPTH
from grammar_ls.core.pictures import Gesture, Picture
from grammar_ls.core.problems import find_errors, raise_on_errors
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.tag.checks.tag_markup import lint_grammar, validate_contents
from grammar_ls.formalisms.tag.editor.completion import complete_tag_markup
from grammar_ls.formalisms.tag.formats.document import TagDocument
from grammar_ls.formalisms.tag.formats.reader import binding_from_reader, find_enclosing
from grammar_ls.formalisms.tag.formats.tag_markup.contents import GrammarContents
from grammar_ls.formalisms.tag.formats.tag_markup.reader import (
    read_sense,
    read_start,
    read_tree,
    read_word,
)
from grammar_ls.formalisms.tag.formats.tag_markup.semantics_reader import read_declaration
from grammar_ls.formalisms.tag.formats.tag_markup.syntax import SGML
from grammar_ls.formalisms.tag.model.symbols import FAMILY, FRAME_TYPE, SENSE, TREE, WORD
from grammar_ls.formalisms.tag.model.trees import ElementaryTree
from grammar_ls.lazy import lazy
from grammar_ls.markup.bindings import Binding
from grammar_ls.markup.completion import ValueContext
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.schema import Schema
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span


class TagXmlDocument(TagDocument, GrammarDocument):
    """A whole grammar, with its trees and its lexicon, in the XML form of the `<tag>` markup."""

    noun = "tree-adjoining grammar"
    schema = Schema("tag.xsd")
    bindings = {  # noqa: RUF012 - a ClassVar of the base class
        "tf": {"name": Binding.single(FAMILY, defines=True)},
        "et": {"name": Binding.single(TREE, defines=True)},
        "t": binding_from_reader(read_tree),
        "start": binding_from_reader(read_start),
        "word": binding_from_reader(read_word),
        "sense": binding_from_reader(read_sense),
        **dict.fromkeys(("type", "disjoint", "constraint"), binding_from_reader(read_declaration)),
    }
    link_scopes = ("start", "et", "t", "word", "sense", "constraint")
    outline_kinds = (TREE, FAMILY, WORD, SENSE, FRAME_TYPE)

    @lazy
    def _contents(self) -> GrammarContents:
        return GrammarContents(self.path, self.root)

    def trees_at(self, element: XmlNode) -> Sequence[ElementaryTree]:
        definition = find_enclosing(element, "t", "et", "tf")
        if definition is None:
            return []
        if definition.name == "t":
            tree = definition.read_cached(read_tree).value
            return [tree] if tree else []
        return [tree for child in definition.children("t", "et") for tree in self.trees_at(child)]

    # Checks

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        return [*super().validate(files), *self._content_diagnostics]

    @lazy
    def _content_diagnostics(self) -> list[Diagnostic]:
        return validate_contents(self._contents, self.text)

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        yield from lint_grammar(self, self._contents, files)

    # Names. The attributes `trees` and `select` may name trees or families. A reader sees only one
    # element and cannot tell which, so it indexes every such name as a reference to a tree. These
    # methods change the kind to `FAMILY` where a family has the name.

    @lazy
    def _family_names(self) -> frozenset[str]:
        return frozenset(self.defined_names(FAMILY, self.text.span))

    def _correct_kind(self, occurrence: Occurrence) -> Occurrence:
        is_tree_reference = occurrence.kind is TREE and not occurrence.defines
        if is_tree_reference and occurrence.name in self._family_names:
            return occurrence._replace(kind=FAMILY)
        return occurrence

    def occurrences(self, span: Span | None = None) -> Iterator[Occurrence]:
        return map(self._correct_kind, super().occurrences(span))

    def find(self, kind: SymbolKind, name: str | None = None) -> Iterator[Occurrence]:
        if kind not in (TREE, FAMILY):
            return super().find(kind, name)
        matches = [*super().find(FAMILY, name), *map(self._correct_kind, super().find(TREE, name))]
        return (occurrence for occurrence in matches if occurrence.kind is kind)

    def is_taken(self, kind: SymbolKind, name: str) -> bool:
        """Return whether a name is defined. A tree and a family may not take each other's names."""
        conflicting_kinds = (TREE, FAMILY) if kind in (TREE, FAMILY) else (kind,)
        return any(
            occurrence.defines
            for conflicting_kind in conflicting_kinds
            for occurrence in self.find(conflicting_kind, name)
        )

    # Editor features

    def complete_value(
        self, context: ValueContext, offset: int, files: Files
    ) -> CompletionList | None:
        return complete_tag_markup(self, context, offset, files)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.tag.editor.pictures import draw_grammar

        return draw_grammar(
            self._contents.inventory.tree_sets, self._contents.senses, is_editable=True
        )

    def gesture_edits(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        from grammar_ls.formalisms.tag.editor.gestures import edits_for_gesture

        return edits_for_gesture(self, self._contents.inventory.tree_sets, gesture)

    # Compiling and converting

    def compile(self, files: Files) -> Grammar:
        from grammar_ls.formalisms.tag.runtime.grammar import TreeAdjoiningGrammar

        return TreeAdjoiningGrammar(self.path, self._contents.inventory, files.options)

    @classmethod
    def load_from_cache(cls, path: Path, files: Files) -> Grammar | None:
        from grammar_ls.formalisms.tag.formats.inventory_cache import load_inventory
        from grammar_ls.formalisms.tag.runtime.grammar import TreeAdjoiningGrammar

        key = cls._cache_key(files.text(path), files)
        inventory = load_inventory(key, path) if key else None
        return TreeAdjoiningGrammar(path, inventory, files.options) if inventory else None

    def store_in_cache(self, files: Files) -> None:
        from grammar_ls.formalisms.tag.formats.inventory_cache import store_inventory

        if key := self._cache_key(self.text, files):
            store_inventory(key, self._contents.inventory)

    @classmethod
    def _cache_key(cls, text: Text, files: Files) -> str | None:
        """Return the key for all that reading and validating depend on; `None` for a small file."""
        from grammar_ls.formalisms.tag.formats.inventory_cache import (
            MIN_CACHED_LENGTH,
            inventory_key,
        )

        if text.length < MIN_CACHED_LENGTH:
            return None
        return inventory_key(cls.__name__, str(files.options[MAX_DEPTH]), text.joined())

    def convert(self, output: Path, files: Files) -> Export:
        from grammar_ls.formalisms.tag.formats.tag_markup.conversion import convert_syntax

        raise_on_errors([self], files)
        data = convert_syntax(self.tree, self.text.newline, output)
        output_type = TagXmlDocument if output.suffix.lower() == ".xml" else TagSgmlDocument
        if problem := next(find_errors([output_type(output, Text.of(data.decode()))], files), None):
            raise UnsupportedError(
                f"{display_path(self.path)}: it cannot be written as {output.suffix}: "
                f"{problem.message}, in {problem.excerpt.strip()}"
            )
        return Export({output: data})


class TagSgmlDocument(TagXmlDocument):
    """A grammar in the SGML form of the `<tag>` markup, which is the form in Issac's paper."""

    dialect = SGML

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        diagnostics = super().validate(files)
        return [diagnostic for diagnostic in diagnostics if not self._is_about_case(diagnostic)]

    def _is_about_case(self, diagnostic: Diagnostic) -> bool:
        """Return whether a diagnostic only objects to a keyword that is not in lower case.

        SGML allows keywords in any case, which the XML schema cannot express.
        """
        if diagnostic.code != "invalid-value":
            return False
        corrections = (edit.replacement for fix in diagnostic.fixes for edit in fix.edits)
        return self.text[diagnostic.span].lower() in corrections
