"""Reads XTAG's syntactic lexicon, which says which trees each lemma anchors, and its defaults.

An entry is a line of fields: `<<INDEX>>ring<<ENTRY>>ring<<POS>>V<<ENTRY>>up<<POS>>PL<<FAMILY>>…`.
The index is the lemma under which it is looked up. A part of speech may end in a number, as `P2`
does, to tell two heads of a tree apart. The file of defaults has `%s` in place of the lemma.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from string import digits
from typing import NamedTuple

from grammar_ls.formalisms.tag.formats.xtag.problems import ProblemLog, XtagSyntaxError
from grammar_ls.formalisms.tag.formats.xtag.trees import EPSILON, readable_name
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Line, Text
from grammar_ls.text.spans import Location, Span

_FIELD = re.compile(r"<<([A-Z]+)>>")
_FIELD_NAMES = ("INDEX", "ENTRY", "POS", "TREES", "FAMILY", "FEATURES")
_PLACEHOLDER = "%s"


class TreeRequest(NamedTuple):
    """The trees and the features that an entry asks for. Many entries have the same request."""

    parts_of_speech: tuple[str, ...]
    """One for each word of the entry."""
    index_position: int
    """Which of the words is the index."""
    empty_positions: frozenset[int]
    """Which of the words are the empty word."""
    trees: tuple[str, ...]
    families: tuple[str, ...]
    templates: tuple[str, ...]

    def category(self, position: int) -> str:
        """Return the part of speech of one of the words, without its number."""
        return self.parts_of_speech[position].rstrip(digits)


class SyntaxEntry(NamedTuple):
    """An entry of the syntactic lexicon."""

    lemmas: tuple[str, ...]
    request: TreeRequest
    location: Location

    @property
    def index_lemma(self) -> str:
        return self.lemmas[self.request.index_position]

    @property
    def category(self) -> str:
        """The part of speech of the index, without its number."""
        return self.request.category(self.request.index_position)

    def for_lemma(self, lemma: str) -> "SyntaxEntry":
        """Return a default entry with a lemma filled in."""
        return self._replace(
            lemmas=tuple(word.replace(_PLACEHOLDER, lemma) for word in self.lemmas)
        )


def content_lines(text: Text) -> Iterator[Line]:
    """Yield the lines that are neither blank nor comments. One semicolon may be a word."""
    lines = text.lines()
    return (line for line in lines if line.content.strip() and not line.content.startswith(";;"))


def read_syntax_entries(path: Path, text: Text, log: ProblemLog) -> list[SyntaxEntry]:
    """Return the entries of a lexicon or a file of defaults. An entry may go on over more lines."""
    records: list[tuple[Span, list[str]]] = []
    for line in content_lines(text):
        content = line.content.strip()
        if records and content.startswith(("<<", "#")) and not content.startswith("<<INDEX>>"):
            records[-1][1].append(content)
        else:
            records.append((line.span, [content]))
    entries = []
    for span, lines in records:
        with log.recovering():
            entries.append(_parse_entry(to_nfc(" ".join(lines)), Location(path, span), log))
    return entries


def _parse_entry(record: str, location: Location, log: ProblemLog) -> SyntaxEntry:
    before, *parts = _FIELD.split(record)
    fields: dict[str, list[str]] = defaultdict(list)
    for name, value in zip(parts[::2], parts[1::2], strict=True):
        fields[name].append(" ".join(value.split()))
        if name not in _FIELD_NAMES:
            log.skip(location, f"the field <<{name}>> is not read")

    lemmas, parts_of_speech = fields["ENTRY"], fields["POS"]
    trees, families = (" ".join(fields[name]).split() for name in ("TREES", "FAMILY"))
    if before or len(fields["INDEX"]) != 1 or not fields["INDEX"][0]:
        raise XtagSyntaxError(location, "an entry must begin with one <<INDEX>> and its lemma")
    if not lemmas or len(lemmas) != len(parts_of_speech) or not all(lemmas + parts_of_speech):
        raise XtagSyntaxError(location, "each word of an entry needs an <<ENTRY>> and a <<POS>>")
    if not trees and not families:
        raise XtagSyntaxError(location, "an entry needs <<TREES>> or <<FAMILY>>")

    (index,) = fields["INDEX"]
    if index not in lemmas:
        log.assume(location, f"the index '{index}' is used in place of the word '{lemmas[0]}'")
        lemmas[0] = index
    empty_positions = (place for place, lemma in enumerate(lemmas) if lemma.startswith(EPSILON))
    request = TreeRequest(
        tuple(parts_of_speech),
        lemmas.index(index),
        frozenset(empty_positions),
        tuple(map(readable_name, trees)),
        tuple(map(readable_name, families)),
        tuple(" ".join(fields["FEATURES"]).split()),
    )
    return SyntaxEntry(tuple(lemmas), request, location)
