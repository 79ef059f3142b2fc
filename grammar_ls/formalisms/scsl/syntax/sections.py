"""A file as a row of sections: a chart, a declaration, or a few entries of the lexicon.

Whether a section begins at a place depends on that line alone. So an edit needs only the sections
on its lines read again, and the others keep all that was worked out from them.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, cast

from grammar_ls.formalisms.scsl.syntax.nodes import Chart, Statement
from grammar_ls.formalisms.scsl.syntax.reader import Notes
from grammar_ls.formalisms.scsl.syntax.statements import read_statements
from grammar_ls.formalisms.scsl.syntax.tokens import (
    COMMENT,
    LETTER,
    OPEN_STRING,
    SECTIONS,
    Lexeme,
    Token,
    tokenize,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

T = TypeVar("T")

ENTRIES = "entries"
"""Stands for the keyword of a section that goes on with a lexicon."""

ENTRIES_WIDTH = 2000

_BEGINNING = re.compile(
    rf'(?P<entry>(?<![^\r\n])[ \t]*{OPEN_STRING}"[ \t]*:)'
    rf"|(?P<keyword>(?<!{LETTER})(?<![-.@$])(?:{'|'.join(SECTIONS)})(?!-?{LETTER}))"
    rf'|{COMMENT}|{OPEN_STRING}"?'
)


class Syntax(NamedTuple):
    statements: Sequence[Statement]
    notes: Notes


class Section:
    def __init__(self, keyword: str, source: str) -> None:
        self.keyword = keyword
        """It is empty for whatever stands before the first one."""
        self.source = source
        self.width = len(source)
        self._derived: dict[Callable[..., Any], tuple[tuple[object, ...], Any]] = {}

    @property
    def is_lexicon(self) -> bool:
        return self.keyword in ("LEXICON", ENTRIES)

    def tokens(self) -> list[Token]:
        """They are not kept, since they would take more memory than all the rest."""
        return tokenize(self.source)

    @lazy
    def syntax(self) -> Syntax:
        notes = Notes()
        tokens = [token for token in self.tokens() if token.lexeme is not Lexeme.COMMENT]
        return Syntax(read_statements(tokens, notes), notes)

    @property
    def chart(self) -> Chart | None:
        statement = self.syntax.statements[0] if self.keyword == "CHART" else None
        return statement if isinstance(statement, Chart) else None

    def derive(self, compute: Callable[..., T], *given: object) -> T:
        """`compute(self, *given)`, worked out again only when `given` has changed."""
        kept = self._derived.get(compute)
        if kept is None or kept[0] != given:
            kept = self._derived[compute] = (given, compute(self, *given))
        return cast(T, kept[1])


class Sections:
    def __init__(self, sections: Sequence[Section]) -> None:
        self.all = list(sections) or [Section("", "")]
        self._offsets = list(accumulate(map(attrgetter("width"), self.all), initial=0))

    @classmethod
    def of(cls, source: str) -> "Sections":
        return cls([Section(*each) for each in _split(source)])

    def revised(self, old: Text, new: Text) -> "Sections":
        start, old_end, new_end = new.change_from(old)
        first = self._index_at(old.line_at(start).start - 1)
        last = bisect_right(self._offsets, max(old.line_at(old_end).span.end, old_end))
        last = min(last, len(self.all))

        stretch = Span(self._offsets[first], self._offsets[last] + new_end - old_end)
        unchanged = {section.source: section for section in self.all[first:last]}
        read = [
            unchanged.pop(source) if source in unchanged else Section(keyword, source)
            for keyword, source in _split(new[stretch])
        ]
        return Sections([*self.all[:first], *read, *self.all[last:]])

    def __iter__(self) -> Iterator[tuple[int, Section]]:
        """Each with its offset."""
        return zip(self._offsets, self.all, strict=False)

    def touching(self, span: Span) -> Iterator[tuple[int, Section]]:
        first = max(bisect_left(self._offsets, span.start) - 1, 0)
        last = self._index_at(span.end) + 1
        return zip(self._offsets[first:last], self.all[first:last], strict=True)

    def at(self, offset: int) -> tuple[int, Section]:
        index = self._index_at(offset)
        return self._offsets[index], self.all[index]

    def leading_to(self, offset: int) -> tuple[int, Section]:
        """The section of the text just before a cursor, with at least one whole entry before it."""
        index = self._index_at(offset - 1)
        section, previous = self.all[index], self.all[max(index - 1, 0)]
        if index > 0 and section.keyword == ENTRIES and previous.is_lexicon:
            return self._offsets[index - 1], Section(
                previous.keyword, previous.source + section.source
            )
        return self._offsets[index], section

    def _index_at(self, offset: int) -> int:
        return min(max(bisect_right(self._offsets, offset) - 1, 0), len(self.all) - 1)


def _split(source: str) -> Iterator[tuple[str, str]]:
    """The keyword and the text of each section."""
    cuts = [("", 0)]
    for match in _BEGINNING.finditer(source):
        keyword, start = cuts[-1]
        if match.lastgroup == "keyword":
            cuts.append((match.group(), match.start()))
        elif match.lastgroup == "entry":
            has_room = keyword in ("LEXICON", ENTRIES) and match.start() - start < ENTRIES_WIDTH
            if not has_room:
                cuts.append((ENTRIES, match.start()))
    for (keyword, start), (_, end) in pairwise([*cuts, ("", len(source))]):
        if start < end:
            yield keyword, source[start:end]
