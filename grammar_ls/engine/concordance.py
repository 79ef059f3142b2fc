"""An editor's concordance: the matches in a text, compared with a baseline, sorted and exported.

The baseline is the result of an earlier search of the same text with the same search modes. A match
that only the latest search has is gained, and one that only the baseline has is lost. A match whose
output has changed is therefore both. A hit is a match's span with its output.
"""

import csv
import io
import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from html import escape
from itertools import filterfalse
from pathlib import Path
from typing import Any, Literal, NamedTuple
from unicodedata import normalize

from grammar_ls.cancellation import checkpoint
from grammar_ls.engine import concordance_page
from grammar_ls.engine.jobs.search import SearchResult
from grammar_ls.errors import UsageError
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Text

CONTEXT_WIDTH = 60
"""How many characters of context are taken on each side of a match."""

Change = Literal["gained", "lost", ""]

_CHANGE_MARKS: dict[Change, str] = {"gained": "+ ", "lost": "− ", "": ""}
_TABLE_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_TABLE_HEADER = ("line", "column", "left context", "match", "right context", "output", "change")
_WHITESPACE = re.compile(r"\s+")
_ACCENTS = re.compile(r"[\u0300-\u036f]+")


class Hit(NamedTuple):
    """A match, reduced to what tells it apart from the matches of another run."""

    start: int
    end: int
    output: str
    """The match as a test file writes it: its output, or else the text that it covers."""


_Row = tuple[int, int, str]
"""The fields of a `Hit`. A corpus has very many, and a plain tuple is much quicker to make."""


class _HitList(Sequence[Hit]):
    """Some rows, each of which becomes a `Hit` only when it is shown."""

    def __init__(self, rows: Sequence[_Row]) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        return _HitList(self._rows[index]) if isinstance(index, slice) else Hit(*self._rows[index])


class Excerpt(NamedTuple):
    """A match with the text on each side of it. Each run of white space is one space."""

    before: str
    matched: str
    after: str

    @classmethod
    def of(cls, text: str, start: int, end: int) -> "Excerpt":
        return cls(
            _one_line(text[max(start - CONTEXT_WIDTH, 0) : start]),
            _one_line(text[start:end]),
            _one_line(text[end : end + CONTEXT_WIDTH]),
        )


SORT_ORDERS: dict[str, Callable[[Excerpt, Hit], str] | None] = {
    "text": None,
    # A left context is compared word by word, starting next to the match.
    "left": lambda excerpt, hit: " ".join(reversed(excerpt.before.split())),
    "match": lambda excerpt, hit: excerpt.matched + excerpt.after,
    "right": lambda excerpt, hit: excerpt.after.lstrip(),
    "output": lambda excerpt, hit: hit.output,
}
"""For each order of the lines, the string to sort by; `None` keeps the order of the text."""


class ComparedConcordance:
    """The matches of the latest search, together with those that it lost since the baseline."""

    def __init__(self, search: SearchResult, previous: "ComparedConcordance | None") -> None:
        """Take over the baseline of `previous` if it is comparable, or else become the baseline."""
        self.search = search
        self.baseline: SearchResult = search
        if previous and (previous.search.text, previous.search.modes) == (
            search.text,
            search.modes,
        ):
            self.baseline = previous.baseline
        self.text: Text = (
            previous.text
            if previous and previous.search.text == search.text
            else Text.of(search.text)
        )
        self.gained: set[Hit] = set()
        self.lost: set[Hit] = set()
        self._baseline_rows: set[_Row] = set()
        """The baseline's rows, once a search has differed from it."""
        if previous and search.matches != self.baseline.matches:
            rows = self._baseline_rows = previous._baseline_rows or set(_rows(self.baseline))
            self.gained = set(map(Hit._make, filterfalse(rows.__contains__, _rows(search))))
            self.lost = set(map(Hit._make, rows.difference(_rows(search))))
        self._sorted_rows: dict[str, Sequence[_Row]] = {}

    def as_baseline(self) -> "ComparedConcordance":
        """Return a concordance of the same search, with which later searches are compared."""
        return ComparedConcordance(self.search, None)

    @property
    def is_truncated(self) -> bool:
        """Whether a limit cut either search short, so that the comparison may be wrong too."""
        return self.search.truncated or self.baseline.truncated

    def change_of(self, hit: Hit) -> Change:
        return "gained" if hit in self.gained else "lost" if hit in self.lost else ""

    def excerpt(self, hit: Hit) -> Excerpt:
        return Excerpt.of(self.search.text, hit.start, hit.end)

    def hits(self, order: str, *, changes_only: bool) -> Sequence[Hit]:
        """Return the hits, including the lost ones, in one of the `SORT_ORDERS`."""
        if changes_only:
            return _HitList(self._sort(self.gained, order))
        if order not in self._sorted_rows:
            self._sorted_rows[order] = self._sort(_rows(self.search), order)
        return _HitList(self._sorted_rows[order])

    def summarize(self) -> str:
        """Return the counts as a phrase, such as "3 matches, 1 gained, 2 lost"."""
        parts = [pluralize(len(self.search.matches), "match", "matches")]
        if self.gained or self.lost:
            parts += [f"{len(self.gained):,} gained", f"{len(self.lost):,} lost"]
        return ", ".join([*parts, "truncated"] if self.is_truncated else parts)

    def export(self, hits: Sequence[Hit], output: Path, grammar: Path, corpus: Path) -> bytes:
        """Return some hits as a web page or a table, whichever the suffix of `output` asks for."""
        suffix = output.suffix.lower()
        if suffix in (".html", ".htm"):
            return self._format_page(hits, grammar, corpus).encode("utf-8", "replace")
        if suffix not in _TABLE_DELIMITERS:
            raise UsageError(f"{display_path(output)}: the name must end in .html, .csv or .tsv")
        table = io.StringIO()
        writer = csv.writer(table, delimiter=_TABLE_DELIMITERS[suffix])
        writer.writerow(_TABLE_HEADER)
        for hit, line, column in self._locate(hits):
            excerpt, change = self.excerpt(hit), self.change_of(hit)
            writer.writerow((line, column, *excerpt, _one_line(hit.output), change))
        # Excel takes a CSV file for UTF-8 only if it has a byte-order mark.
        return table.getvalue().encode("utf-8-sig" if suffix == ".csv" else "utf-8", "replace")

    def _format_page(self, hits: Sequence[Hit], grammar: Path, corpus: Path) -> str:
        lines = []
        for hit, line, column in self._locate(hits):
            before, _, after = self.excerpt(hit)
            position = f"{_CHANGE_MARKS[self.change_of(hit)]}{line}:{column}"
            lines.append(
                concordance_page.ConcordanceLine(position, before, _one_line(hit.output), after)
            )
        return (
            concordance_page.PAGE_START.format(title=escape(grammar.name))
            + concordance_page.table_start(corpus.name)
            + concordance_page.table_rows(lines)
            + concordance_page.table_end([self.summarize()])
            + concordance_page.PAGE_END
        )

    def _locate(self, hits: Sequence[Hit]) -> Iterator[tuple[Hit, int, int]]:
        """Yield each hit with its line and its column, counted from 1."""
        for hit in hits:
            checkpoint()
            line, column = self.text.position(hit.start)
            yield hit, line + 1, column + 1

    def _sort(self, current: Iterable[_Row], order: str) -> Sequence[_Row]:
        """Sort some rows of the latest search together with the lost ones."""
        current, rows, copied = sorted(current), list[_Row](), 0
        # The sort below is stable, so a lost hit stays before the gained one that has its span.
        for hit in sorted(self.lost):
            index = bisect_left(current, (hit.start, hit.end))
            rows += [*current[copied:index], hit]
            copied = index
        rows += current[copied:]
        if sort_string := SORT_ORDERS[order]:
            hits = list(map(Hit._make, rows))
            hits.sort(key=lambda hit: _collation_key(sort_string(self.excerpt(hit), hit)))
            return hits
        return rows


def _rows(search: SearchResult) -> Iterator[_Row]:
    matches = search.matches
    return zip(matches.starts, matches.ends, matches.outputs, strict=True)


def _one_line(text: str) -> str:
    return _WHITESPACE.sub(" ", text)


def _collation_key(text: str) -> str:
    """Return a key that ignores case and accents, as the order of a dictionary does."""
    return _ACCENTS.sub("", normalize("NFD", text.casefold()))
