"""A document that has an index of the names in it.

The index lists occurrences. An occurrence is a definition of a name or a reference to it, and its
kind is the name's namespace. The index is split into blocks, each for one piece of the file.

A file format supplies the index, and says how far its names are visible. Go-to-definition,
references, renaming, the completion of names and the checks for unknown names are shared by all
formats, and use only this class.
"""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.features import DocumentSymbol, SemanticToken
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.providers import DocumentSymbolProvider, SemanticTokensProvider
from grammar_ls.core.symbols import Occurrence, SymbolKind, Visibility
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Span


class IndexedDocument(Document, DocumentSymbolProvider, SemanticTokensProvider):
    """A document whose definitions and references can be looked up.

    A subclass needs only `index_blocks`. The index also gives a default outline and highlighting.
    """

    # What a format supplies

    @abstractmethod
    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        """Return the blocks of the index that overlap a span, each with its offset in the file."""

    def scopes(self, kind: SymbolKind) -> Sequence[Span]:
        """Return, in order, the spans that are separate scopes for the names of a kind."""
        return [self.text.span]

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable["IndexedDocument"]:
        """Return the documents whose names of a kind are visible here, this one included."""
        return [self]

    def including_documents(self, kind: SymbolKind, files: Files) -> Iterable["IndexedDocument"]:
        """Return the documents in which this one's names are visible, but not the reverse."""
        return ()

    def is_path_candidate(self, kind: SymbolKind, target: Path, files: Files) -> bool:
        """Return whether completion should offer a file for a reference of this kind."""
        return True

    def is_symbol(self, occurrence: Occurrence, files: Files) -> bool:
        """Return whether an indexed name really is of its kind, where other files decide that."""
        return True

    def is_taken(self, kind: SymbolKind, name: str) -> bool:
        """Return whether a new definition of a name would clash with one in this file."""
        return any(occurrence.defines for occurrence in self.find(kind, name))

    def is_entry_point(self, definition: Occurrence) -> bool:
        """Return whether a definition counts as used even if nothing refers to it."""
        return False

    # Queries

    def occurrences(self, span: Span | None = None) -> Iterator[Occurrence]:
        """Yield the occurrences that overlap a span; by default, all those in the file."""
        span = span or self.text.span
        for offset, block in self.index_blocks(span):
            yield from block.overlapping(span, offset)

    def occurrence_at(self, offset: int) -> Occurrence | None:
        """Return the narrowest occurrence at a cursor."""
        candidates = self.occurrences(Span(offset, offset))
        return min(candidates, key=lambda occurrence: occurrence.span.width, default=None)

    def scope_at(self, kind: SymbolKind, offset: int) -> Span:
        """Return the scope around an offset, or an empty span if it is outside every scope."""
        enclosing = (scope for scope in self.scopes(kind) if scope.contains(offset))
        return next(enclosing, Span(offset, offset))

    def find(self, kind: SymbolKind, name: str | None = None) -> Iterator[Occurrence]:
        """Yield the occurrences of one name, or of all the names of a kind.

        A format that adds definitions which are in no block must add them to `defined_names` too.
        """
        for offset, block in self.index_blocks(self.text.span):
            if name is None or block.contains_name(name):
                yield from block.find(kind, name, offset)

    def find_within(self, kind: SymbolKind, name: str, scope: Span) -> Iterator[Occurrence]:
        """Yield the occurrences of a name in one scope, without indexing the other scopes."""
        for offset, block in self.index_blocks(scope):
            for occurrence in block.find(kind, name, offset):
                if scope.contains(occurrence.span.start):
                    yield occurrence

    def local_references(self, name: Occurrence) -> Iterator[Occurrence]:
        """Yield this file's definitions of, and references to, the thing that `name` denotes."""
        scope = self.scope_at(name.kind, name.span.start)
        if scope == self.text.span:
            return self.find(name.kind, name.name)
        return self.find_within(name.kind, name.name, scope)

    def defined_names(self, kind: SymbolKind, scope: Span) -> Iterator[str]:
        """Yield the names that a scope defines, once for each definition."""
        if scope == self.text.span:
            blocks = self.index_blocks(scope)
            return chain.from_iterable(block.names(kind).defined for _, block in blocks)
        return self._names_defined_within(kind, scope)

    def _names_defined_within(self, kind: SymbolKind, scope: Span) -> Iterator[str]:
        for offset, block in self.index_blocks(scope):
            start, end = scope.shifted(-offset)
            if start <= 0 and block.width <= end:
                yield from block.names(kind).defined
                continue
            for occurrence in block.find(kind, None, offset):
                if occurrence.defines and scope.contains(occurrence.span.start):
                    yield occurrence.name

    # Defaults that follow from the index

    @lazy
    def links(self) -> list[tuple[Occurrence, Path]]:
        references = [
            reference
            for offset, block in self.index_blocks(self.text.span)
            for kind in block.kinds
            if kind.visibility is Visibility.PATH
            for reference in block.find(kind, None, offset)
        ]
        references.sort(key=lambda reference: reference.span)
        # Resolving a path can touch the disk, so each distinct name is resolved only once.
        distinct = {(reference.kind, reference.name): reference for reference in references}
        paths = {key: self.resolve_path(reference) for key, reference in distinct.items()}
        return [(reference, paths[reference.kind, reference.name]) for reference in references]

    def document_symbols(self) -> Iterable[DocumentSymbol]:
        for kind, name, span, extent, role in self.occurrences():
            if extent and kind.is_unique:
                yield DocumentSymbol(name, role, kind.semantic_type, span, extent)

    def semantic_tokens(self, span: Span) -> Iterable[SemanticToken]:
        tokens = {
            SemanticToken(occurrence.span, occurrence.kind.semantic_type)
            for occurrence in self.occurrences(span)
        }
        return sorted(tokens, key=lambda token: token.span)
