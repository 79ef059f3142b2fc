"""Checks and completion for any format's references."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from grammar_ls.language.blocks import Block, Names
from grammar_ls.language.document import Document, Files
from grammar_ls.language.features import Completion, Completions
from grammar_ls.language.symbols import Kind, Occurrence, Reach
from grammar_ls.text.diagnostics import Diagnostic, error, hint, nearest
from grammar_ls.text.spans import NOWHERE, Span

# Each suggestion compares a name with every other one, so a file full of slips gets only some.
MOST_SUGGESTIONS = 50

MOST_COMPLETIONS = 200


def check_names(document: Document, kind: Kind) -> Iterator[Diagnostic]:
    """Duplicate, unknown and unused names of a kind that is defined once in each scope."""
    starts = [scope.start for scope in document.scopes(kind)]
    for scope, parts in _by_scope(document, kind, starts).items():
        defined = list(chain.from_iterable(part.names.defined for part in parts))
        suspects = _suspects(kind, defined, parts)
        occurrences = [
            each
            for offset, block, _ in (parts if suspects else ())
            for each in block.find_any(kind, suspects, offset)
            if bisect_right(starts, each.span.start) == scope
        ]
        occurrences.sort(key=lambda each: each.span)
        yield from _check_scope(document, kind, occurrences, defined)


class _Part(NamedTuple):
    """What a block has of one scope."""

    offset: int
    block: Block
    names: Names


def _by_scope(document: Document, kind: Kind, starts: list[int]) -> dict[int, list[_Part]]:
    found = defaultdict(list)
    for offset, block in document.blocks(document.text.span):
        if kind in block.kinds:
            first, last = (bisect_right(starts, at) for at in (offset, offset + block.width))
            cuts = tuple(start - offset for start in starts[first:last])
            for scope, names in enumerate(block.names_between(kind, cuts), first):
                found[scope].append(_Part(offset, block, names))
    return found


def _suspects(kind: Kind, defined: list[str], parts: list[_Part]) -> set[str]:
    """The names that may be at fault. Sets find them without a look at any occurrence."""
    known = set(defined)
    referred = set[str]().union(*(part.names.referred for part in parts))
    suspects = referred ^ known if kind.must_be_used else referred - known
    if len(known) < len(defined):
        suspects.update(name for name, count in Counter(defined).items() if count > 1)
    return suspects


def _check_scope(
    document: Document, kind: Kind, occurrences: list[Occurrence], defined: list[str]
) -> Iterator[Diagnostic]:
    definitions: dict[str, Occurrence] = {}
    for each in occurrences:
        if each.defines and (first := definitions.setdefault(each.name, each)) is not each:
            line = document.text.position(first.span.start).line + 1
            message = f"the id '{each.name}' is already taken, on line {line}"
            yield error("duplicate-id", each.span, message)

    references = [each for each in occurrences if not each.defines]
    if kind.unknown_code:
        unknown = (each for each in references if each.name not in definitions)
        for count, each in enumerate(unknown):
            fault = error(kind.unknown_code, each.span, f"there is no {kind.noun} '{each.name}'")
            yield fault.suggesting(each.name, defined) if count < MOST_SUGGESTIONS else fault

    if kind.must_be_used:
        used = {each.name for each in references}
        for name, each in definitions.items():
            if name not in used and not document.is_entry_point(each):
                yield hint("unused", each.span, f"nothing uses the {kind.noun} '{name}'")


def suggest_file(
    fault: Diagnostic, document: Document, kind: Kind, missing: Path, files: Files
) -> Diagnostic:
    """Add "did you mean" to a diagnostic about a missing file, from the files beside it."""
    beside = {
        path.stem: path for path in files.listing(missing.parent) if path.suffix == missing.suffix
    }
    meant = nearest(missing.stem, beside)
    spelling = meant and document.spell(kind, beside[meant], document.path.parent)
    return fault.correcting_to(document.quote(spelling)) if spelling else fault


def complete_reference(
    document: Document, kind: Kind, span: Span, offset: int, files: Files
) -> Completions:
    """The names that can stand in `span`, where the cursor is at `offset`.

    A few names are all offered, for the editor to filter. Of many, only those that fit are.
    """
    typed = document.text[Span(span.start, offset)]
    names = _visible_names(document, kind, offset, typed, files)
    chosen = _first_distinct(names)
    narrowed = len(chosen) == MOST_COMPLETIONS
    if narrowed:
        fits = re.compile(re.escape(typed), re.IGNORECASE).match
        chosen = _first_distinct(filter(fits, chain(chosen, names)))
    if kind.reach is Reach.LINKED:
        chosen.sort()
    items = [Completion(document.quote(name), kind.style, kind.noun) for name in chosen]
    return Completions(span, items, narrowed)


def _first_distinct(names: Iterator[str]) -> list[str]:
    chosen: dict[str, None] = {}
    while len(chosen) < MOST_COMPLETIONS and (name := next(names, None)) is not None:
        chosen[name] = None
    return list(chosen)


def _visible_names(
    document: Document, kind: Kind, offset: int, typed: str, files: Files
) -> Iterator[str]:
    if kind.reach is Reach.SCOPE:
        yield from document.defined(kind, document.scope_at(kind, offset))
    elif kind.reach is Reach.LINKED:
        for each in document.linked(kind, files):
            yield from each.defined(kind, each.text.span)
    else:
        # The files in the folder typed so far, and in the folders just below it.
        folder = document.resolve(Occurrence(kind, f"{typed}_", NOWHERE)).parent
        for place in (folder, *files.subfolders(folder)):
            for path in files.listing(place):
                spelling = document.spell(kind, path, document.path.parent)
                if spelling and document.offers(kind, path, files):
                    yield spelling
