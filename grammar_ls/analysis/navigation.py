"""From a name to its definitions and its other uses."""

import textwrap
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.errors import GrammarLsError
from grammar_ls.language.document import Document, Files
from grammar_ls.language.features import Hover, fenced
from grammar_ls.language.symbols import Occurrence, Reach
from grammar_ls.text.spans import NOWHERE, Location, Span

# A dictionary code is "defined" by thousands of entries.
MOST_DEFINITIONS = 50
MOST_QUOTED_DEFINITIONS = 5
MOST_QUOTED_LINES = 15
MOST_QUOTED_CHARACTERS = 1500


class Mention(NamedTuple):
    document: Document
    occurrence: Occurrence

    @property
    def location(self) -> Location:
        return Location(self.document.path, self.occurrence.span)


def mentions(document: Document, name: Occurrence, files: Files) -> list[Mention]:
    if name.kind.reach is Reach.PATH:
        return links_to(document.resolve(name), files)
    if name.kind.reach is Reach.SCOPE:
        return [Mention(document, each) for each in document.namesakes(name)]

    # A file that two grammars share ties the name in one to the name in the other.
    def sharing(home: Document) -> Iterator[Document]:
        around = (*home.linked(name.kind, files), *home.includers(name.kind, files))
        return (each for each in around if any(each.find(name.kind, name.name)))

    homes = reachable([document], sharing)
    return [Mention(home, each) for home in homes for each in home.find(name.kind, name.name)]


def links_to(path: Path, files: Files) -> list[Mention]:
    return [
        Mention(document, reference)
        for document in files.mentioning(path)
        for reference, target in document.links
        if target == path
    ]


def definitions(document: Document, offset: int, files: Files) -> list[Location]:
    name = document.occurrence_at(offset)
    if name is None or name.kind.reach is Reach.PATH:
        path = document.resolve(name) if name else document.file_sought_at(offset, files)
        return [Location(path, NOWHERE)] if path and files.exists(path) else []
    found = islice(_defining(document, name, files), MOST_DEFINITIONS)
    return [mention.location for mention in found]


def hover(document: Document, offset: int, files: Files) -> Hover | None:
    """For a reference, its definition; and what the element or keyword there means."""
    name = document.occurrence_at(offset)
    quotation = name and not name.defines and _quote_definition(document, name, files)
    meaning = document.explain(offset, files)
    if name is None or not quotation:
        return meaning
    return Hover(name.span, f"{quotation}\n\n{meaning.markdown}" if meaning else quotation)


def _defining(document: Document, name: Occurrence, files: Files) -> Iterator[Mention]:
    if name.kind.reach is Reach.SCOPE:
        return (Mention(document, each) for each in document.namesakes(name) if each.defines)
    homes = document.linked(name.kind, files)
    return (
        Mention(h, each) for h in homes for each in h.find(name.kind, name.name) if each.defines
    )


def _quote_definition(document: Document, name: Occurrence, files: Files) -> str | None:
    if name.kind.reach is not Reach.PATH:
        found = islice(_defining(document, name, files), MOST_QUOTED_DEFINITIONS)
        return "\n".join(_quote(home, each.extent or each.span) for home, each in found)
    try:
        target = files.document(document.resolve(name))
    except GrammarLsError:
        return None
    if target is None:
        return None
    return f"{target.noun} `{target.path.name}`\n{_quote(target, target.substance)}"


def _quote(document: Document, span: Span) -> str:
    indent = " " * min(document.text.position(span.start).column, 40)
    written = document.text[Span(span.start, min(span.end, span.start + MOST_QUOTED_CHARACTERS))]
    lines = textwrap.dedent("\n".join((indent + written).splitlines())).splitlines()
    is_cut = len(lines) > MOST_QUOTED_LINES or len(written) < span.width
    quoted = [*lines[:MOST_QUOTED_LINES], "…"] if is_cut else lines
    return fenced("\n".join(quoted), document.language)
