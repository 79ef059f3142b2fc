"""Checks and completion for the names in any document that has an index of its names.

The index lists occurrences, which are the definitions of names and the references to them. It is
split into blocks, each for one piece of the file. A name's kind is its namespace, and a scope is a
span of the file in which the names of a kind are resolved.
"""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Document, Files
from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.index import BlockNames, IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.symbols import Occurrence, SymbolKind, Visibility
from grammar_ls.text.diagnostics import Diagnostic, error, hint
from grammar_ls.text.messages import closest_name
from grammar_ls.text.spans import EMPTY_SPAN, Span

# "Did you mean" compares a name with every defined name, so only a scope's first errors get it.
MAX_SUGGESTIONS = 50

MAX_COMPLETIONS = 200


def check_symbols(document: IndexedDocument, kind: SymbolKind) -> Iterator[Diagnostic]:
    """Yield diagnostics for the duplicate, unknown and unused names of a kind.

    The kind must be one whose names are defined once in each scope.
    """
    starts = [scope.start for scope in document.scopes(kind)]
    for scope, parts in _parts_by_scope(document, kind, starts).items():
        defined = list(chain.from_iterable(part.names.defined for part in parts))
        suspects = _suspect_names(kind, defined, parts)
        occurrences = [
            occurrence
            for offset, block, _ in (parts if suspects else ())
            for occurrence in block.find_any(kind, suspects, offset)
            if bisect_right(starts, occurrence.span.start) == scope
        ]
        occurrences.sort(key=lambda occurrence: occurrence.span)
        yield from _check_scope(document, kind, occurrences, defined)


class _ScopePart(NamedTuple):
    """The part of one scope that lies in one block of the index."""

    offset: int
    block: IndexBlock
    names: BlockNames


def _parts_by_scope(
    document: IndexedDocument, kind: SymbolKind, starts: list[int]
) -> dict[int, list[_ScopePart]]:
    """Group the blocks' names by scope. A scope's key is `bisect_right(starts, offset)`."""
    parts = defaultdict(list)
    for offset, block in document.index_blocks(document.text.span):
        if kind in block.kinds:
            first, last = (bisect_right(starts, bound) for bound in (offset, offset + block.width))
            boundaries = tuple(start - offset for start in starts[first:last])
            for scope, names in enumerate(block.partition_names(kind, boundaries), first):
                parts[scope].append(_ScopePart(offset, block, names))
    return parts


def _suspect_names(kind: SymbolKind, defined: list[str], parts: list[_ScopePart]) -> set[str]:
    """Return the names that may be duplicate, unknown or unused.

    Set operations find them, so that occurrences need to be built only for these few names.
    """
    distinct = set(defined)
    referenced = set[str]().union(*(part.names.referenced for part in parts))
    suspects = referenced ^ distinct if kind.must_be_used else referenced - distinct
    if len(distinct) < len(defined):
        suspects.update(name for name, count in Counter(defined).items() if count > 1)
    return suspects


def _check_scope(
    document: IndexedDocument, kind: SymbolKind, occurrences: list[Occurrence], defined: list[str]
) -> Iterator[Diagnostic]:
    """Yield the diagnostics for the occurrences of one scope's suspect names."""
    definitions: dict[str, Occurrence] = {}
    for occurrence in occurrences:
        if (
            occurrence.defines
            and (first := definitions.setdefault(occurrence.name, occurrence)) is not occurrence
        ):
            line = document.text.position(first.span.start).line + 1
            message = f"the id '{occurrence.name}' is already taken, on line {line}"
            yield error("duplicate-id", occurrence.span, message)

    references = [occurrence for occurrence in occurrences if not occurrence.defines]
    if kind.unknown_code:
        unknown = (reference for reference in references if reference.name not in definitions)
        for count, reference in enumerate(unknown):
            diagnostic = error(
                kind.unknown_code, reference.span, f"there is no {kind.noun} '{reference.name}'"
            )
            yield (
                diagnostic.with_suggestion(reference.name, defined)
                if count < MAX_SUGGESTIONS
                else diagnostic
            )

    if kind.must_be_used:
        used = {reference.name for reference in references}
        for name, definition in definitions.items():
            if name not in used and not document.is_entry_point(definition):
                yield hint("unused", definition.span, f"nothing uses the {kind.noun} '{name}'")


def with_file_suggestion(
    diagnostic: Diagnostic, document: Document, kind: SymbolKind, missing: Path, files: Files
) -> Diagnostic:
    """Add "did you mean" to a diagnostic about a missing file, if its folder has a similar one."""
    siblings = {
        path.stem: path
        for path in files.list_files(missing.parent)
        if path.suffix == missing.suffix
    }
    closest = closest_name(missing.stem, siblings)
    reference = closest and document.format_path(kind, siblings[closest], document.path.parent)
    return diagnostic.with_correction(document.escape_name(reference)) if reference else diagnostic


def complete_reference(
    document: IndexedDocument, kind: SymbolKind, span: Span, offset: int, files: Files
) -> CompletionList:
    """Return the names that can replace `span`, with the cursor at `offset`."""
    typed = document.text[Span(span.start, offset)]
    return complete_name(document, kind, span, typed, offset, files)


def complete_name(
    document: IndexedDocument, kind: SymbolKind, span: Span, typed: str, offset: int, files: Files
) -> CompletionList:
    """Return the names that are visible at `offset`, to replace a span that begins with `typed`.

    If there are few names, all are returned for the editor to filter. Otherwise only those that
    begin with the typed text are, and the list is marked as incomplete.
    """
    names = _visible_names(document, kind, offset, typed, files)
    chosen = _take_distinct(names)
    is_incomplete = len(chosen) == MAX_COMPLETIONS
    if is_incomplete:
        has_prefix = re.compile(re.escape(typed), re.IGNORECASE).match
        chosen = _take_distinct(filter(has_prefix, chain(chosen, names)))
    if kind.visibility is Visibility.LINKED:
        chosen.sort()
    items = [
        CompletionItem(document.escape_name(name), kind.semantic_type, kind.noun) for name in chosen
    ]
    return CompletionList(span, items, is_incomplete)


def _take_distinct(names: Iterator[str]) -> list[str]:
    """Consume names until there are `MAX_COMPLETIONS` distinct ones, and return those."""
    chosen: dict[str, None] = {}
    while len(chosen) < MAX_COMPLETIONS and (name := next(names, None)) is not None:
        chosen[name] = None
    return list(chosen)


def _visible_names(
    document: IndexedDocument, kind: SymbolKind, offset: int, typed: str, files: Files
) -> Iterator[str]:
    """Yield the names or paths of a kind that a reference at an offset could refer to."""
    if kind.visibility is Visibility.SCOPE:
        yield from document.defined_names(kind, document.scope_at(kind, offset))
    elif kind.visibility is Visibility.LINKED:
        for linked in document.linked_documents(kind, files):
            yield from linked.defined_names(kind, linked.text.span)
    else:
        # Offer the files in the folder typed so far, and in its immediate subfolders. The `_`
        # stands for the rest of the file's name, so `parent` is that folder even after a slash.
        folder = document.resolve_path(Occurrence(kind, f"{typed}_", EMPTY_SPAN)).parent
        for directory in (folder, *files.list_folders(folder)):
            for path in files.list_files(directory):
                reference = document.format_path(kind, path, document.path.parent)
                if reference and document.is_path_candidate(kind, path, files):
                    yield reference
