"""The base class of the documents for a TAG in the format of the metagrammar compiler XMG.

Such a grammar has three files: the trees, the lemmas, and the morphs (inflected forms). It may also
have lexical frames and a type hierarchy. The files are each other's companions, but do not refer to
each other by name. A file's companions are the files that the option `dictionary` names, or else
the XMG files in its folder.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.options import DICTIONARY
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.tag.editor.completion import complete_xmg
from grammar_ls.formalisms.tag.formats.document import TagDocument
from grammar_ls.formalisms.tag.formats.reader import PlacedResult, binding_from_reader
from grammar_ls.formalisms.tag.formats.xmg.file_types import (
    XmgFileType,
    begins_like_xmg,
    detect_head_type,
)
from grammar_ls.formalisms.tag.formats.xmg.hierarchy_document import XmgHierarchyDocument
from grammar_ls.formalisms.tag.formats.xmg.reader import read_entry, read_lemma, read_morph
from grammar_ls.formalisms.tag.model.meanings import Sense
from grammar_ls.formalisms.tag.model.symbols import ATTRIBUTE, FRAME_TYPE, LINK, TREE
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.lazy import lazy
from grammar_ls.markup.bindings import Binding
from grammar_ls.markup.completion import ValueContext
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.root_info import text_head
from grammar_ls.markup.schema import Schema
from grammar_ls.text.diagnostics import Diagnostic, Severity

HIERARCHY_SUFFIX = ".mac"

_LINK_BINDING = Binding.single(LINK, defines=True)


def downgrade_errors(diagnostics: Iterable[Diagnostic]) -> Iterator[Diagnostic]:
    """Turn all errors except syntax errors into warnings.

    The user cannot be expected to fix a generated file, so only broken XML stops it from running.
    """
    for diagnostic in diagnostics:
        is_error = diagnostic.severity is Severity.ERROR
        if is_error and diagnostic.code not in TagDocument.syntax_error_codes:
            yield replace(diagnostic, severity=Severity.WARNING)
        else:
            yield diagnostic


class XmgDocument(TagDocument):
    """One of XMG's files: the trees, the lexical frames, the lemmas or the morphs."""

    schema = Schema("xmg.xsd")
    bindings = {  # noqa: RUF012 - a ClassVar of the base class
        "entry": binding_from_reader(read_entry),
        "lemma": binding_from_reader(read_lemma),
        "morph": binding_from_reader(read_morph),
        "sym": {"varname": _LINK_BINDING},
        "fs": {"coref": _LINK_BINDING},
        "vAlt": {"coref": _LINK_BINDING},
    }
    link_scopes = ("mcset", "entry", "anchor", "lemmaref")

    @lazy
    def read_results(self) -> Sequence[PlacedResult]:
        """The results of reading the file's entries, lemmas or morphs, each with its offset."""
        raise NotImplementedError

    @lazy
    def tree_sets(self) -> Sequence[ElementarySet]:
        """The elementary sets that the file defines. Only a tree file has any."""
        return ()

    @lazy
    def senses(self) -> Sequence[Sense]:
        """The lexical frames that the file defines, in entries that have no tree."""
        return ()

    def grandchildren(self, parent_name: str, name: str) -> list[XmlNode]:
        """Return the elements at the path `parent_name/name` below the root."""
        parents = self.root.children(parent_name) if self.root else ()
        return [element for parent in parents for element in parent.children(name)]

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        content_diagnostics = (
            diagnostic.shifted(offset)
            for offset, result in self.read_results
            for diagnostic in result.diagnostics
        )
        return list(downgrade_errors([*super().validate(files), *content_diagnostics]))

    def complete_value(
        self, context: ValueContext, offset: int, files: Files
    ) -> CompletionList | None:
        return complete_xmg(self, context, offset, files)

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        documents: list[IndexedDocument] = [self]
        companions = Companions(self, files)
        with suppress(GrammarLsError):
            for file_type in XmgFileType if kind not in (LINK, TREE) else ():
                if file_type is not XmgFileType.HIERARCHY:
                    documents += companions.documents(file_type)
                elif kind in (FRAME_TYPE, ATTRIBUTE):
                    paths = companions.paths(file_type)
                    documents += (files.document_as(path, XmgHierarchyDocument) for path in paths)
        return list({document.path: document for document in documents}.values())


class Companions:
    """The other files of the grammar to which one file belongs. Its folder is searched once."""

    def __init__(self, document: XmgDocument, files: Files) -> None:
        self.document = document
        self.files = files

    @lazy
    def _sibling_types(self) -> dict[Path, XmgFileType | None]:
        """The type of each readable file in the folder that has a suffix of XMG's."""
        types = {}
        for path in sorted(self.files.list_files(self.document.path.parent)):
            if path.suffix.lower() in (".xml", HIERARCHY_SUFFIX):
                with suppress(GrammarLsError):
                    types[path] = _file_type_of(path, self.files)
        return types

    def paths(self, file_type: XmgFileType) -> list[Path]:
        """Return the files of a type that the options name, or else those in the folder."""
        named = [] if file_type is XmgFileType.TREES else self.files.options[DICTIONARY]
        if paths := [path for path in named if _file_type_of(path, self.files) is file_type]:
            return paths
        paths = [path for path, its_type in self._sibling_types.items() if its_type is file_type]
        if file_type is XmgFileType.HIERARCHY:
            # Files of macros end in `.mac` too, and must not hide a readable hierarchy.
            return [path for path in paths if begins_like_xmg(path, self.files)] or paths
        return paths

    def chosen_paths(self, file_type: XmgFileType) -> list[Path]:
        """Return the files of a type that the grammar runs with.

        The result is empty if the folder has several, and the option `dictionary` names none.
        """
        paths, named = self.paths(file_type), self.files.options[DICTIONARY]
        return paths if len(paths) == 1 or all(path in named for path in paths) else []

    def documents(self, file_type: XmgFileType) -> list[XmgDocument]:
        """Return the documents of the files that `paths` finds."""
        return self._open(self.paths(file_type))

    def chosen_documents(self, file_type: XmgFileType) -> list[XmgDocument]:
        """Return the documents of the files that `chosen_paths` finds."""
        return self._open(self.chosen_paths(file_type))

    def _open(self, paths: Iterable[Path]) -> list[XmgDocument]:
        documents = map(self.files.document, paths)
        return [document for document in documents if isinstance(document, XmgDocument)]


def _file_type_of(path: Path, files: Files) -> XmgFileType | None:
    """Detect a file's type without parsing it, since it may be large and unrelated."""
    if path.suffix.lower() == HIERARCHY_SUFFIX:  # If it is unreadable, that is reported later.
        return XmgFileType.HIERARCHY
    if path.suffix.lower() in (".dic", ".bin"):  # The dictionaries of other formalisms.
        return None
    text = files.text(path)
    head = text_head(text)
    file_type = detect_head_type(head)
    if file_type is XmgFileType.TREES and "<node" not in head and "<frame" in head:
        return file_type if "<node" in text.joined() else XmgFileType.FRAMES
    return file_type
