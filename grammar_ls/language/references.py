"""Checks and completion for any format's references."""

import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain
from pathlib import Path

from grammar_ls.language.document import Document, Files
from grammar_ls.language.features import Completion, Completions
from grammar_ls.language.symbols import Kind, Occurrence, Reach
from grammar_ls.text.diagnostics import Diagnostic, error, hint, nearest
from grammar_ls.text.spans import NOWHERE, Span

# Each suggestion compares a name with every other one, so a file full of slips gets only some.
MOST_SUGGESTIONS = 50

# Beyond this, one pass over all the occurrences is quicker than a search for each name.
MOST_SUSPECTS = 50

MOST_COMPLETIONS = 200


def check_names(document: Document, kind: Kind) -> Iterator[Diagnostic]:
    """Duplicate, unknown and unused names of a kind that is defined once in each scope."""
    scopes = document.scopes(kind)
    if list(scopes) == [document.text.span]:
        defined = list(document.defined(kind, document.text.span))
        suspects = _suspects(document, kind, defined)
        if len(suspects) <= MOST_SUSPECTS:
            occurrences = [each for name in sorted(suspects) for each in document.find(kind, name)]
            yield from _check_scope(document, kind, occurrences, defined)
            return

    starts = [scope.start for scope in scopes]
    by_scope = defaultdict(list)
    for occurrence in document.find(kind):
        by_scope[bisect_right(starts, occurrence.span.start)].append(occurrence)
    for occurrences in by_scope.values():
        defined = [each.name for each in occurrences if each.defines]
        yield from _check_scope(document, kind, occurrences, defined)


def _suspects(document: Document, kind: Kind, defined: list[str]) -> set[str]:
    """The names that may be at fault. Sets find them without a look at any occurrence."""
    blocks = [block.names(kind) for _, block in document.blocks(document.text.span)]
    known = set(defined)
    referred = set[str]().union(*(each.referred for each in blocks))
    suspects = referred.difference(known).union(*(each.repeated for each in blocks))
    if len(known) < len(defined):
        suspects.update(name for name, count in Counter(defined).items() if count > 1)
    return suspects | (known - referred) if kind.must_be_used else suspects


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
            spellings = (
                document.spell(kind, path, document.path.parent) for path in files.listing(place)
            )
            yield from filter(None, spellings)
