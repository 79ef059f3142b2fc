"""Find references: every location that mentions a name or a file.

The `Visibility` of a name's kind says where its definitions are: in the same scope of the same file
(`SCOPE`), or in any file that this one is linked with, by inclusion for example (`LINKED`). A name
whose visibility is `PATH` is the path of a file.
"""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.analysis.occurrences import DocumentOccurrence
from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import Occurrence, Visibility


def find_references(
    document: IndexedDocument, name: Occurrence, files: Files
) -> list[DocumentOccurrence]:
    """Return the references to a name and its definitions, in all files."""
    if name.kind.visibility is Visibility.PATH:
        path = dict(document.find_links(files)).get(name) or document.resolve_path(name)
        return find_file_references(path, files)
    if name.kind.visibility is Visibility.SCOPE:
        return [
            DocumentOccurrence(document, occurrence)
            for occurrence in document.local_references(name)
        ]

    if not document.is_symbol(name, files):
        return []

    # If two grammars include a file that uses the name, it is the same name in both of them.
    # So the search is transitive, and follows inclusion in both directions.
    def neighbors_with_name(current: IndexedDocument) -> Iterator[IndexedDocument]:
        neighbors = (
            *current.linked_documents(name.kind, files),
            *current.including_documents(name.kind, files),
        )
        return (neighbor for neighbor in neighbors if any(neighbor.find(name.kind, name.name)))

    return [
        DocumentOccurrence(related, occurrence)
        for related in reachable([document], neighbors_with_name)
        for occurrence in related.find(name.kind, name.name)
        if related.is_symbol(occurrence, files)
    ]


def find_file_references(path: Path, files: Files) -> list[DocumentOccurrence]:
    """Return the references, in any document, that resolve to a file."""
    return [
        DocumentOccurrence(document, reference)
        for document in files.documents_mentioning(path)
        for reference, target in document.find_links(files)
        if target == path
    ]
