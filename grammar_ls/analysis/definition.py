"""Go to definition: from a name to the locations of its definitions, or from a path to its file.

The `Visibility` of a name's kind says where its definitions are: in the same scope of the same file
(`SCOPE`), or in any file that this one is linked with, by inclusion for example (`LINKED`). A name
whose visibility is `PATH` is the path of a file.
"""

from collections.abc import Iterator
from itertools import islice

from grammar_ls.analysis.occurrences import DocumentOccurrence, symbol_at
from grammar_ls.core.document import Document, Files
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.providers import DefinitionProvider
from grammar_ls.core.symbols import Occurrence, Visibility
from grammar_ls.text.spans import EMPTY_SPAN, Location

MAX_DEFINITIONS = 50
"""The number of definitions that are returned.

A limit is needed because every dictionary entry that has a code, such as `N` for nouns, counts as a
definition of that code.
"""


def find_definitions(document: Document, offset: int, files: Files) -> list[Location]:
    """Return the definitions of the name at a cursor, or the file that is named there."""
    symbol = symbol_at(document, offset)
    if symbol and symbol.occurrence.kind.visibility is not Visibility.PATH:
        definitions = islice(defining_occurrences(*symbol, files), MAX_DEFINITIONS)
        return [definition.location for definition in definitions]
    path = document.resolve_path(symbol.occurrence) if symbol else None
    if isinstance(document, DefinitionProvider) and not (path and files.exists(path)):
        path = document.implicit_link_at(offset, files)
    return [Location(path, EMPTY_SPAN)] if path and files.exists(path) else []


def defining_occurrences(
    document: IndexedDocument, name: Occurrence, files: Files
) -> Iterator[DocumentOccurrence]:
    """Yield the visible definitions of a name, which must not be the path of a file."""
    if name.kind.visibility is Visibility.SCOPE:
        return (
            DocumentOccurrence(document, occurrence)
            for occurrence in document.local_references(name)
            if occurrence.defines
        )
    return (
        DocumentOccurrence(linked, occurrence)
        for linked in document.linked_documents(name.kind, files)
        for occurrence in linked.find(name.kind, name.name)
        if occurrence.defines
    )
