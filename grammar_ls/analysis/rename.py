"""Rename: the edits that change a name, or move a file, everywhere that it is used.

The `Visibility` of a name's kind says where its definitions are: in the same scope of the same file
(`SCOPE`), or in any file that this one is linked with, by inclusion for example (`LINKED`). A name
whose visibility is `PATH` is the path of a file. Renaming such a name moves the file.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from grammar_ls.analysis.definition import find_definitions
from grammar_ls.analysis.references import find_references
from grammar_ls.core.document import Document
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import Occurrence, Visibility
from grammar_ls.errors import GrammarLsError, UsageError
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Edit
from grammar_ls.workspace.settings import SETTINGS_FILE_NAME
from grammar_ls.workspace.settings_document import SettingsDocument
from grammar_ls.workspace.snapshot import Snapshot


@dataclass
class RenameEdits:
    """The text edits and file moves that carry out a rename."""

    edits: dict[Document, list[Edit]] = field(default_factory=lambda: defaultdict(list))
    moves: Mapping[Path, Path] = field(default_factory=dict)
    """The files to move once the edits are made."""

    def check_obstacles(self) -> None:
        """Raise `UsageError` if one of the files cannot take its edits."""
        for document, edits in self.edits.items():
            if obstacle := document.edit_obstacle(edits):
                raise UsageError(obstacle)


def can_rename(document: Document, name: Occurrence, files: Snapshot) -> bool:
    """Return whether the name or the file at an occurrence can be renamed."""
    if isinstance(document, IndexedDocument) and not document.is_symbol(name, files):
        return False
    if name.kind.is_defined_once and not find_definitions(document, name.span.start, files):
        return False  # A name without a definition is built in or misspelt.
    return name.kind.visibility is Visibility.PATH or name.kind.name_pattern is not None


def rename_symbol(
    document: IndexedDocument, name: Occurrence, new_name: str, files: Snapshot
) -> RenameEdits:
    """Return the edits that rename a symbol in every file, or that move the file which it names.

    Raises `UsageError` if the symbol cannot be renamed, or if the new name is invalid or taken.
    """
    kind, renamed = name.kind, name._replace(name=new_name)
    if new_name == name.name:
        return RenameEdits()
    if kind.visibility is Visibility.PATH:
        return _rename_file(document.resolve_path(name), document.resolve_path(renamed), files)
    if kind.name_pattern is None or not re.fullmatch(kind.name_pattern, new_name):
        raise UsageError(f"'{new_name}' cannot be the name of this {kind.noun}")
    if not can_rename(document, name, files):
        raise UsageError(f"'{name.name}' is defined in no file, so it cannot be renamed")

    references = find_references(document, name, files)
    if kind.visibility is Visibility.SCOPE:
        is_taken = any(occurrence.defines for occurrence in document.local_references(renamed))
    else:
        linked_documents = {
            linked
            for source in {other for other, _ in references if isinstance(other, IndexedDocument)}
            for linked in source.linked_documents(kind, files)
        }
        is_taken = any(linked.is_taken(kind, new_name) for linked in linked_documents)
    if is_taken:
        raise UsageError(f"the name '{new_name}' is already taken")

    result = RenameEdits()
    for source, occurrence in references:
        result.edits[source].append(source.replace_name(occurrence.span, new_name))
    result.check_obstacles()
    return result


def edits_for_moves(moves: Mapping[Path, Path], files: Snapshot) -> RenameEdits:
    """Return the edits that keep every reference valid when files or folders are moved.

    Both the references to the moved files and the relative paths inside them are updated.
    """

    def new_path(path: Path) -> Path:
        old = next((source for source in moves if path.is_relative_to(source)), None)
        return path if old is None else moves[old] / path.relative_to(old)

    paths = [path for old in moves for path in (old, *files.view.walk_files(old))]
    documents = {document: None for path in paths for document in files.documents_mentioning(path)}
    for path in paths:
        with suppress(GrammarLsError):
            documents.update(dict.fromkeys(filter(None, [files.document(path)])))
    documents.update(dict.fromkeys(_settings_near(moves, paths, files)))

    result = RenameEdits()
    for document in documents:
        old_folder, new_folder = document.path.parent, new_path(document.path).parent
        for reference, target in document.find_links(files):
            new_name = document.format_path(reference.kind, new_path(target), new_folder)
            if new_name and new_name != document.format_path(reference.kind, target, old_folder):
                result.edits[document].append(document.replace_name(reference.span, new_name))
    result.check_obstacles()
    return result


def _settings_near(
    moved: Iterable[Path], contents: Iterable[Path], files: Snapshot
) -> Iterator[Document]:
    """Yield the settings files in the workspace, above the moved paths, and inside them."""
    above = (folder / SETTINGS_FILE_NAME for path in moved for folder in path.parents)
    candidates = (*above, *contents, *files.view.search_view().all_files())
    for path in sorted({path for path in candidates if path.name == SETTINGS_FILE_NAME}):
        with suppress(GrammarLsError):
            if files.exists(path):
                yield files.document_as(path, SettingsDocument)


def _rename_file(old: Path, new: Path, files: Snapshot) -> RenameEdits:
    if not files.exists(old):
        raise UsageError(f"{display_path(old)} does not exist")
    if files.exists(new):
        raise UsageError(f"{display_path(new)} already exists")
    if new.suffix != old.suffix:
        raise UsageError(f"the new name must end in {old.suffix} too")
    result = edits_for_moves({old: new}, files)
    result.moves = {old: new}
    return result
