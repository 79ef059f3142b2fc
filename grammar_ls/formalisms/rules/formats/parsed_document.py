"""A parsed grammar of inflectional rules and its includes, without checks or editor features."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Self

from grammar_ls.core.document import Document, Files
from grammar_ls.core.includes import find_includers, include_closure
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.rules.formats.bindings import BINDINGS, INCLUDE_BINDINGS
from grammar_ls.formalisms.rules.formats.reader import read_model
from grammar_ls.formalisms.rules.formats.syntax import DIALECT, OPERATOR_LETTERS
from grammar_ls.formalisms.rules.model.grammar import RulesModel
from grammar_ls.formalisms.rules.model.symbols import FILE, GROUP
from grammar_ls.formalisms.rules.runtime.morphology import database
from grammar_ls.lazy import lazy
from grammar_ls.markup.bindings import element_occurrences
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.schema import Schema
from grammar_ls.text.disk import relative_path
from grammar_ls.text.spans import EMPTY_SPAN, Location, Span


class ParsedRulesDocument(MarkupDocument):
    """The elements, names and includes of a file whose root is `<LANGUAGE>`.

    The checks and the editor features take this class, and the subclass `RulesDocument` calls them.
    """

    noun = "language"  # Messages call this kind of grammar after its root element.
    schema = Schema("rules.xsd")
    bindings = BINDINGS
    checks_names = False
    dialect = DIALECT

    # Elements

    @property
    def root_location(self) -> Location:
        """The location of the root element's name, for messages about the grammar as a whole."""
        return Location(self.path, self.root.name_span if self.root else EMPTY_SPAN)

    def top_level_elements(self, *names: str) -> Iterator[XmlNode]:
        """Return the children of `<LANGUAGE>` with one of the names, or all if no name is given."""
        return self.root.children(*names) if self.root else iter(())

    def operator_elements(self, span: Span) -> Iterator[XmlNode]:
        """Yield the elements that touch a span and hold a Perl operator, `s{…}{…}` or `m{…}`."""
        if not self.root:
            return
        for element in self.root.children_touching(span):
            if element.name == "PARADIGM":
                yield from (
                    child for child in element.children_touching(span) if child.name == "FORM"
                )
            elif element.name in OPERATOR_LETTERS and element.name != "FORM":
                yield element

    # Names

    def scopes(self, kind: SymbolKind) -> Sequence[Span]:
        if kind is GROUP:
            return [element.span for element in self.operator_elements(self.text.span)]
        return super().scopes(kind)

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        return self.related_documents(files)

    # Includes

    @lazy
    def links(self) -> list[tuple[Occurrence, Path]]:
        """Read the included files directly from the `<INCLUDE>` elements.

        The inherited method would index every name in the file, which takes long in a large lexicon
        and is not needed to run it.
        """
        return [
            (reference, self.resolve_path(reference))
            for element in self.top_level_elements("INCLUDE")
            for reference in element_occurrences(element, INCLUDE_BINDINGS)
        ]

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        is_includable = target.suffix.lower() in (".xml", *database.FILE_EXTENSIONS)
        return relative_path(target, folder) if is_includable else None

    def dependencies(self, files: Files) -> Iterable[Document]:
        return self.include_closure(files)[1:]

    def include_closure(self, files: Files) -> list[Self]:
        """Return this document, followed by all that it includes, directly or indirectly."""
        return include_closure(self, FILE, files)

    def related_documents(self, files: Files) -> list[Self]:
        """Return the documents that share their names with this one, which comes first.

        They are its include closure, and the include closures of the files that include it.
        """
        roots = (self, *find_includers(self, FILE, files))
        return list(
            dict.fromkeys(document for root in roots for document in root.include_closure(files))
        )

    def included_databases(self, files: Files) -> Iterator[Path]:
        """Yield the directly included files that are SQLite databases."""
        for _, path in self.links:
            with suppress(GrammarLsError):
                if files.read_bytes(path, len(database.SQLITE_MAGIC)) == database.SQLITE_MAGIC:
                    yield path

    # The model

    def read_own_model(self, files: Files, elements: Iterator[XmlNode] | None = None) -> RulesModel:
        """Return the grammar in this file alone, with the paths of the databases that it includes.

        If `elements` is given, only those children of `<LANGUAGE>` are read.
        """
        model = read_model(self.top_level_elements() if elements is None else elements, self)
        model.databases += map(files.local_path, self.included_databases(files))
        return model

    def read_model_with_includes(self, files: Files) -> RulesModel:
        """Return the grammar in this file together with all the files that it includes."""
        documents = self.include_closure(files)
        return RulesModel.merge(document.read_own_model(files) for document in documents)
