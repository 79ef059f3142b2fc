"""The immutable text of a document, stored as a sequence of pages of whole lines.

A page is a chunk of about `PAGE_SIZE` characters. The structure is persistent, like a rope with a
single level. An edit returns a new `Text` that has new pages only where the edit falls, and shares
all other pages with the old one. Results computed from a page are cached on that page, so they
survive edits elsewhere in the file.
"""

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from itertools import accumulate
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, cast

from grammar_ls.cancellation import checkpoint
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Change, Edit, Span, find_change

T = TypeVar("T")

PAGE_SIZE = 4096
"""A page ends at the first line end after this many characters."""

# The line ends of the Language Server Protocol. `str.splitlines` cannot be used, because it also
# splits at form feed, NEL and U+2028.
LINE_END = re.compile(r"\r\n|\r|\n")

BYTE_ORDER_MARK = "\ufeff"
"""Files that are joined with `cat` or `copy` leave their marks at the starts of inner lines."""


def split_lines(string: str) -> list[str]:
    """Return the content of each line, without its line end or a byte-order mark before it.

    The empty string after a final line end does not count as a line.
    """
    contents = LINE_END.split(string) if "\r" in string else string.split("\n")
    if not contents[-1]:
        contents.pop()
    if BYTE_ORDER_MARK in string:
        return [content.lstrip(BYTE_ORDER_MARK) for content in contents]
    return contents


class PositionEncoding(Enum):
    """The unit in which columns are counted. The values are the protocol's names for them."""

    UTF8 = "utf-8"
    UTF16 = "utf-16"
    CODE_POINT = "utf-32"


_CODECS = {PositionEncoding.UTF8: ("utf-8", 1), PositionEncoding.UTF16: ("utf-16-le", 2)}
"""The codec, and the bytes per code unit, of each encoding that does not count code points."""


class Position(NamedTuple):
    """A line number and a column, both counted from 0."""

    line: int
    column: int


class Line(NamedTuple):
    """A line of text: the offset at which it starts, and its content without the line end."""

    start: int
    content: str

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + len(self.content))


class Page:
    """A run of whole lines, which is the unit that versions of a text share.

    A page does not know its position in the text, so its offsets are relative to its own start.
    """

    def __init__(self, string: str) -> None:
        self.string = string
        self.width = len(string)
        """The number of characters in the page."""
        self.line_end_count = string.count("\n") + string.count("\r") - string.count("\r\n")
        self._cache: dict[Callable[[Page], Any], Any] = {}

    @lazy
    def line_starts(self) -> Sequence[int]:
        """The offset 0, and the offset after each line end."""
        return array("I", [0, *(match.end() for match in LINE_END.finditer(self.string))])

    def lines(self) -> Iterator[Line]:
        """Return the lines. One that has a byte-order mark before it starts after the mark."""
        starts: Iterable[int] = self.line_starts
        if BYTE_ORDER_MARK in self.string:
            starts = map(self._skip_byte_order_marks, starts)
        return map(Line, starts, self.line_contents())

    def _skip_byte_order_marks(self, offset: int) -> int:
        while self.string.startswith(BYTE_ORDER_MARK, offset):
            offset += 1
        return offset

    def line_contents(self) -> list[str]:
        """Return the content of each line, as `split_lines` does."""
        return split_lines(self.string)

    def cached(self, compute: Callable[["Page"], T]) -> T:
        """Return `compute(self)`, computing it only once for each function."""
        if compute not in self._cache:
            checkpoint()
            self._cache[compute] = compute(self)
        return cast(T, self._cache[compute])


class Text:
    """One version of a document's text. Offsets count code points.

    Indexing it with a `Span` returns the string in that span.
    """

    def __init__(self, pages: tuple[Page, ...]) -> None:
        self.pages = pages
        self._offsets = list(accumulate(map(attrgetter("width"), pages), initial=0))
        self._first_lines = list(accumulate(map(attrgetter("line_end_count"), pages), initial=0))
        self.length = self._offsets.pop()
        self.line_count = self._first_lines.pop() + 1

    @classmethod
    def of(cls, string: str) -> "Text":
        """Split a string into pages, and return it as a `Text`."""
        return cls(_paginate(string) or (Page(""),))

    @lazy
    def string(self) -> str:
        """The whole text as one string, which is cached."""
        return self.joined()

    def joined(self) -> str:
        """Return the whole text as one string, without caching it.

        Use this in place of `string` where every version of a large text would otherwise hold a
        copy.
        """
        return "".join(map(attrgetter("string"), self.pages))

    @property
    def span(self) -> Span:
        return Span(0, self.length)

    @property
    def newline(self) -> str:
        """The first line end in the text, or a line feed if there is none."""
        match = LINE_END.search(self.pages[0].string)
        return match.group() if match else "\n"

    def __getitem__(self, span: Span) -> str:
        return "".join(
            page.string[max(span.start - offset, 0) : span.end - offset]
            for offset, page in self.pages_in(span)
        )

    def pages_in(self, span: Span) -> Iterator[tuple[int, Page]]:
        """Yield the offset and the page for each page that a span touches."""
        first, last = self._page_index_at(span.start), self._page_index_at(span.end) + 1
        return zip(self._offsets[first:last], self.pages[first:last], strict=True)

    def lines(self, span: Span | None = None) -> Iterator[Line]:
        """Yield the lines that a span touches, or all lines if no span is given.

        The empty string after a final line end does not count as a line, and a byte-order mark
        before a line is not part of it.
        """
        span = span or self.span
        for offset, page in self.pages_in(span):
            for start, content in page.lines():
                line = Line(offset + start, content)
                if line.span.touches(span):
                    yield line

    def line(self, number: int) -> Line:
        """Return the line with this number. Past the last line, return an empty one at the end."""
        if number >= self.line_count:
            return Line(self.length, "")
        index = bisect_right(self._first_lines, number) - 1
        page = self.pages[index]
        start = page.line_starts[number - self._first_lines[index]]
        end = LINE_END.search(page.string, start)
        return Line(self._offsets[index] + start, page.string[start : end and end.start()])

    def line_at(self, offset: int) -> Line:
        """Return the line that contains an offset."""
        return self.line(self.position(offset).line)

    def position(
        self, offset: int, unit: PositionEncoding = PositionEncoding.CODE_POINT
    ) -> Position:
        """Convert an offset to a line and a column, counting the column in `unit`."""
        offset = min(offset, self.length)
        index = self._page_index_at(offset)
        page = self.pages[index]
        page_offset = offset - self._offsets[index]
        line_in_page = bisect_right(page.line_starts, page_offset) - 1
        start = page.line_starts[line_in_page]
        column = page_offset - start
        if unit in _CODECS and not page.string.isascii():
            codec, size = _CODECS[unit]
            column = len(page.string[start:page_offset].encode(codec, "surrogatepass")) // size
        return Position(self._first_lines[index] + line_in_page, column)

    def offset(
        self, position: Position, unit: PositionEncoding = PositionEncoding.CODE_POINT
    ) -> int:
        """Convert a line and a column, counted in `unit`, to an offset.

        A column past the end of its line is clamped to the end of the line, and a line past the end
        of the text to the end of the text.
        """
        start, content = self.line(position.line)
        if unit not in _CODECS or content.isascii():
            return start + min(position.column, len(content))
        codec, size = _CODECS[unit]
        before = content.encode(codec, "replace")[: position.column * size]
        return start + len(before.decode(codec, "ignore"))

    def edited(self, edit: Edit) -> "Text":
        """Return the text after an edit, sharing the pages that the edit does not touch."""
        span, replacement = edit
        # Start one character earlier, because the edit may put an LF after a CR that ends the
        # previous page, and a CRLF must not be split between two pages.
        first, last = self._page_index_at(max(span.start - 1, 0)), self._page_index_at(span.end) + 1
        old = "".join(page.string for page in self.pages[first:last])
        start, end = span.shifted(-self._offsets[first])
        pages = self.pages[:first] + _paginate(old[:start] + replacement + old[end:])
        return Text((pages + self.pages[last:]) or (Page(""),))

    def replaced(self, string: str) -> "Text":
        """Return `string` as a `Text` that shares as many pages as possible with this one."""
        if string == self.string:
            return self
        start, old_end, new_end = find_change(self.string, string)
        return self.edited(Edit(Span(start, old_end), string[start:new_end]))

    def change_from(self, old: "Text") -> Change:
        """Return the range in which this text differs from an earlier version.

        The pages that the two versions share at either end are skipped without being read.
        """
        head = _count_shared_pages(old.pages, self.pages)
        tail = _count_shared_pages(old.pages[head:][::-1], self.pages[head:][::-1])
        before, after = (
            "".join(page.string for page in pages[head : len(pages) - tail])
            for pages in (old.pages, self.pages)
        )
        offset = self._offsets[head] if head < len(self.pages) else self.length
        return Change(*(offset + boundary for boundary in find_change(before, after)))

    def _page_index_at(self, offset: int) -> int:
        """Return the index of the page that contains an offset."""
        return max(bisect_right(self._offsets, offset) - 1, 0)


def _count_shared_pages(first: tuple[Page, ...], second: tuple[Page, ...]) -> int:
    """Return how many leading pages of the two sequences are the same objects."""
    unshared = (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a is not b)
    return next(unshared, min(len(first), len(second)))


def _paginate(string: str) -> tuple[Page, ...]:
    pages = []
    start = 0
    while start < len(string):
        cut = LINE_END.search(string, start + PAGE_SIZE)
        # A short remainder joins the last page. Otherwise typing would split off one small page
        # after another.
        end = cut.end() if cut and len(string) - cut.end() > PAGE_SIZE // 2 else len(string)
        pages.append(Page(string[start:end]))
        start = end
    return tuple(pages)
