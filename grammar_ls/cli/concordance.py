"""Concordances: each match with its left and right context, for a terminal or a web page.

A long text arrives in consecutive segments, each with the matches that start in it.
"""

from collections.abc import Iterator

from grammar_ls.cli.terminal import sanitize, styled
from grammar_ls.core.streaming import TextSegment
from grammar_ls.engine.concordance_page import ConcordanceLine
from grammar_ls.engine.splitting import TextPosition

PAGE_CONTEXT_WIDTH = 60
WIDE_GUTTER = 12
"""A width that holds the `line:column` positions of almost any text."""

_GAPS_WIDTH = 6
"""The width of the three gaps of two spaces between the four cells of a line in a terminal."""
_MIN_LEFT_CONTEXT_WIDTH = 10


class Concordance:
    """A builder of one text's concordance, which must be given the segments in order."""

    def __init__(self, context_width: int, start: TextPosition) -> None:
        self._context_width = context_width
        self._position = start.line_column
        self._previous_text = start.preceding_text[-context_width:]
        """The end of the previous segments, as left context for a match near a segment's start."""

    def lines(self, segment: TextSegment) -> Iterator[ConcordanceLine]:
        """Yield a line for each match in the next segment."""
        text, width, counted_to = segment.text, self._context_width, 0
        for match in segment.local_matches():
            start, end = match.start, match.end
            self._position = self._position.after(text[counted_to:start])
            counted_to = max(counted_to, start)
            before = (
                text[start - width : start]
                if start >= width
                else self._previous_text + text[:start]
            )
            yield ConcordanceLine(
                "{}:{}".format(*self._position),
                _one_line(before[-width:]),
                _one_line(match.spellings(text)[0]),
                _one_line(text[end : end + width]),
            )
        self._position = self._position.after(text[counted_to : segment.length])
        self._previous_text = (self._previous_text + text[: segment.length])[-width:]


def format_for_terminal(
    lines: list[ConcordanceLine], columns: int, gutter: int | None = None
) -> str:
    """Return the lines fitted to a terminal's width, with the starts of the matches aligned.

    `gutter` is the width for the positions. By default it is that of the longest one.
    """
    from rich.cells import cell_len, set_cell_size

    def cell_count(text: str) -> int:
        return len(text) if text.isascii() else cell_len(text)

    gutter = gutter or max((len(line.position) for line in lines), default=0)
    room = columns - gutter - _GAPS_WIDTH
    left_width = max(room // 3, _MIN_LEFT_CONTEXT_WIDTH)
    row_format = "  ".join([styled("{}", dim=True), "{}", styled("{}", "green", bold=True), "{}"])
    rows = []
    for position, before, matched, after in lines:
        left = before.rstrip()[-left_width:]
        while (padding := left_width - cell_count(left)) < 0:
            left = left[1:]
        right, right_width = after.lstrip(), max(room - left_width - cell_count(matched), 0)
        right = right[:right_width] if right.isascii() else set_cell_size(right, right_width)
        row = row_format.format(position.rjust(gutter), " " * padding + left, matched, right)
        rows.append(row.rstrip() + "\n")
    return "".join(rows)


def _one_line(text: str) -> str:
    """Return a text with one space for each run of white space, and no control characters."""
    # The full stops keep any white space at the ends. This is quicker than a regular expression.
    return sanitize(" ".join(f".{text}.".split())[1:-1])
