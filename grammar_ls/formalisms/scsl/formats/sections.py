"""Divides an SCSL file into sections, the units of incremental parsing.

A section is a chart (SCSL's word for a rule), a declaration, or a run of lexicon entries. Whether a
section can begin at some offset depends only on the line that holds it. After an edit, therefore,
only the sections on the edited lines are parsed again, and the others keep all the results that are
cached on them.
"""

import re
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise
from operator import attrgetter
from threading import Lock
from typing import Any, NamedTuple, TypeVar, cast
from weakref import ref

from grammar_ls.cancellation import checkpoint
from grammar_ls.formalisms.scsl.formats.cursor import ParseLog
from grammar_ls.formalisms.scsl.formats.nodes import ChartSyntax, Statement
from grammar_ls.formalisms.scsl.formats.reader import read_statements
from grammar_ls.formalisms.scsl.formats.tokens import (
    COMMENT,
    LETTER,
    OPEN_STRING,
    SECTION_KEYWORDS,
    ScslToken,
    TokenKind,
    tokenize,
)
from grammar_ls.interning import intern_value
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

T = TypeVar("T")

MORE_ENTRIES = "entries"
"""The pseudo-keyword of a section that continues a lexicon."""

MAX_ENTRIES_WIDTH = 2000
"""The number of characters after which a lexicon's next entry begins a new section."""

MAX_CACHED_WIDTH = 100_000
"""The total length, in characters, of the sections whose syntax trees stay cached.

A syntax tree takes about 100 times as much memory as its text.
"""

# Comments and strings are matched too, so that a keyword inside one is passed over.
_SECTION_START = re.compile(
    rf'(?P<entry>(?<![^\r\n])[ \t]*{OPEN_STRING}"[ \t]*:)'
    rf"|(?P<keyword>(?<!{LETTER})(?<![-.@$])(?:{'|'.join(SECTION_KEYWORDS)})(?!-?{LETTER}))"
    rf'|{COMMENT}|{OPEN_STRING}"?'
)


class SectionSyntax(NamedTuple):
    """The result of parsing a section."""

    statements: Sequence[Statement]
    log: ParseLog


_Cache = dict[Callable[..., Any], tuple[tuple[object, ...], Any]]
"""For each function, the arguments of its last call and the result."""


class Section:
    """An immutable piece of a file, with caches for the results that are computed from it.

    A section does not know its offset, so it can be reused when the text before it changes.
    """

    __slots__ = (
        "__weakref__",
        "_cache",
        "_is_literal",
        "_large_cache",
        "keyword",
        "source",
        "width",
    )

    def __init__(self, keyword: str, source: str) -> None:
        self.keyword = intern_value(keyword)
        """The keyword that begins it; empty for the text before the file's first keyword."""
        self.source = source
        self.width = len(source)
        self._is_literal = "\\" not in source and to_nfc(source) == source
        """Whether every name appears in the text as it is, without escapes or decomposed accents.
        """
        self._cache: _Cache = {}
        self._large_cache: _Cache | None = None

    @property
    def is_lexicon(self) -> bool:
        return self.keyword in ("LEXICON", MORE_ENTRIES)

    def may_contain(self, word: str) -> bool:
        """Return whether a word may occur here, perhaps with escapes or decomposed accents."""
        return word in self.source or not self._is_literal

    def may_match(self, words: re.Pattern[str]) -> bool:
        """Return whether `may_contain` is true of any of the words that a pattern matches."""
        return not self._is_literal or words.search(self.source) is not None

    def tokens(self) -> list[ScslToken]:
        return tokenize(self.source)

    @property
    def syntax(self) -> SectionSyntax:
        return self.cached_large(_parse)

    @property
    def chart(self) -> ChartSyntax | None:
        """The syntax tree of its chart, or `None` if it is another kind of section."""
        statement = self.syntax.statements[0] if self.keyword == "CHART" else None
        return statement if isinstance(statement, ChartSyntax) else None

    def cached(self, compute: Callable[..., T], *arguments: object) -> T:
        """Return `compute(self, *arguments)`, calling it again only if the arguments change."""
        return self._look_up(self._cache, compute, arguments)

    def latest(self, compute: Callable[..., T]) -> T | None:
        """Return the result that `cached` holds for a function, whatever its arguments were."""
        entry = self._cache.get(compute)
        return cast(T, entry[1]) if entry else None

    def cached_large(self, compute: Callable[..., T], *arguments: object) -> T:
        """Return `compute(self, *arguments)` through a cache that may be evicted to save memory."""
        cache = self._large_cache
        if cache is None:
            cache = self._large_cache = {}
            _eviction_queue.add(self)
        return self._look_up(cache, compute, arguments)

    def evict(self) -> None:
        """Drop the results of `cached_large`."""
        self._large_cache = None

    def _look_up(
        self, cache: _Cache, compute: Callable[..., T], arguments: tuple[object, ...]
    ) -> T:
        entry = cache.get(compute)
        if entry is None or entry[0] != arguments:
            checkpoint()
            entry = cache[compute] = (arguments, compute(self, *arguments))
        return cast(T, entry[1])


class _EvictionQueue:
    """The sections that hold large results, which are evicted in first-in, first-out order."""

    def __init__(self) -> None:
        self._sections: deque[tuple[ref[Section], int]] = deque()
        self._total_width = 0
        self._lock = Lock()

    def add(self, section: Section) -> None:
        with self._lock:
            while self._sections and self._total_width + section.width > MAX_CACHED_WIDTH:
                reference, width = self._sections.popleft()
                self._total_width -= width
                if oldest := reference():
                    oldest.evict()
            self._sections.append((ref(section), section.width))
            self._total_width += section.width


_eviction_queue = _EvictionQueue()


def _parse(section: Section) -> SectionSyntax:
    log = ParseLog()
    tokens = [token for token in section.tokens() if token.kind is not TokenKind.COMMENT]
    return SectionSyntax(read_statements(tokens, log), log)


class SectionList:
    """The sections of one version of a file, with their offsets. There is always at least one."""

    def __init__(self, sections: Sequence[Section]) -> None:
        self.all = list(sections) or [Section("", "")]
        self._offsets = list(accumulate(map(attrgetter("width"), self.all), initial=0))
        self._cache: dict[tuple[object, ...], list[Any]] = {}

    @classmethod
    def from_source(cls, source: str) -> "SectionList":
        return cls([Section(keyword, text) for keyword, text in _split(source)])

    def updated(self, old: Text, new: Text) -> "SectionList":
        """Return the sections of an edited text, reusing every section that did not change."""
        start, old_end, new_end = new.change_from(old)
        first = self._index_at(old.line_at(start).start - 1)
        last = bisect_right(self._offsets, max(old.line_at(old_end).span.end, old_end))
        last = min(last, len(self.all))

        damaged = Span(self._offsets[first], self._offsets[last] + new_end - old_end)
        reusable = {section.source: section for section in self.all[first:last]}
        replacements = [
            reusable.pop(source) if source in reusable else Section(keyword, source)
            for keyword, source in _split(new[damaged])
        ]
        return SectionList([*self.all[:first], *replacements, *self.all[last:]])

    def __iter__(self) -> Iterator[tuple[int, Section]]:
        """Yield the offset of each section, with the section."""
        return zip(self._offsets, self.all, strict=False)

    def map_cached(self, compute: Callable[..., T], *arguments: object) -> list[T]:
        """Return the result of `Section.cached` for each section. The list is cached too."""
        key = (compute, arguments)
        if key not in self._cache:
            self._cache[key] = [section.cached(compute, *arguments) for section in self.all]
        return self._cache[key]

    def overlapping(self, span: Span) -> Iterator[tuple[int, Section]]:
        """Yield `(offset, section)` for each section that overlaps or touches a span."""
        first = max(bisect_left(self._offsets, span.start) - 1, 0)
        last = self._index_at(span.end) + 1
        return zip(self._offsets[first:last], self.all[first:last], strict=True)

    def at(self, offset: int) -> tuple[int, Section]:
        """Return the start of the section that contains an offset, and that section."""
        index = self._index_at(offset)
        return self._offsets[index], self.all[index]

    def before_cursor(self, offset: int) -> tuple[int, Section]:
        """Return the start of the section that contains the text before a cursor, and the section.

        A section that continues a lexicon is joined to the one before it, so that completion sees
        the entry that precedes its first one.
        """
        index = self._index_at(offset - 1)
        section, previous = self.all[index], self.all[max(index - 1, 0)]
        if index > 0 and section.keyword == MORE_ENTRIES and previous.is_lexicon:
            joined = Section(previous.keyword, previous.source + section.source)
            return self._offsets[index - 1], joined
        return self._offsets[index], section

    def _index_at(self, offset: int) -> int:
        return min(max(bisect_right(self._offsets, offset) - 1, 0), len(self.all) - 1)


def _split(source: str) -> Iterator[tuple[str, str]]:
    """Yield the keyword and the text of each section."""
    cuts = [("", 0)]
    for match in _SECTION_START.finditer(source):
        keyword, start = cuts[-1]
        if match.lastgroup == "keyword":
            cuts.append((match.group(), match.start()))
        elif match.lastgroup == "entry":
            is_in_lexicon = keyword in ("LEXICON", MORE_ENTRIES)
            if not is_in_lexicon or match.start() - start >= MAX_ENTRIES_WIDTH:
                cuts.append((MORE_ENTRIES, match.start()))
    for (keyword, start), (_, end) in pairwise([*cuts, ("", len(source))]):
        if start < end:
            yield keyword, source[start:end]
