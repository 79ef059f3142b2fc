"""Parses the lines of a Unitex graph (`.grf`): a header, a count, and a line for each box.

A box is a node of the graph, and its targets are the boxes that its transitions lead to:

    "content" x y number-of-transitions target target …

Boxes are numbered in the order of their lines. Box 0 is initial and box 1 is final.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from grammar_ls.core.symbols import Occurrence
from grammar_ls.formalisms.local.formats.grf.content_reader import BoxContent, read_content
from grammar_ls.formalisms.local.model.boxes import Box, Phrase
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.symbols import BOX_NUMBER
from grammar_ls.formalisms.local.model.terms import LiteralTerm
from grammar_ls.text.diagnostics import Diagnostic, Severity, error, warning
from grammar_ls.text.pages import Line, Text
from grammar_ls.text.spans import Edit, Span

MAX_HEADER_LINES = 200

_BOX = re.compile(r'[ \t]*s?"(?P<content>(?:[^"\\]|\\.)*+)(?P<quote>")?')
_FIELD = re.compile(r"\S+")
_NUMBER = re.compile(r"[-+]?[0-9]{1,9}")
_BOX_SYNTAX = 'a box is written "content" x y, the number of its transitions, and their targets'


class GrfHeader(NamedTuple):
    """The part of a `.grf` before its boxes."""

    lines: tuple[str, ...]
    """The settings, without the line `#` that ends them."""
    count_line: Line | None
    """The line that gives the number of boxes."""
    first_box_line: int
    """The line number of box 0."""


class RawBoxLine(NamedTuple):
    """A box's line, split into unparsed content and numbers. Spans count from its start."""

    content_text: str
    """The text between the quotes."""
    content_span: Span
    is_closed: bool
    """Whether the closing quote is there."""
    fields: tuple[Span, ...]
    """The spans of the numbers after the content: x, y, the count, and then the targets."""
    numbers: tuple[str, ...]
    """The text of each field, without any plus sign or leading zeros."""

    @property
    def targets(self) -> Iterator[Occurrence]:
        """The references to the boxes that the transitions lead to."""
        targets = zip(self.numbers[3:], self.fields[3:], strict=True)
        return (Occurrence(BOX_NUMBER, target, span) for target, span in targets)


class BoxLine(NamedTuple):
    """A fully parsed line of a box.

    The spans in `box` and `content` count from the first character after the opening quote. The
    other spans count from the start of the line.
    """

    box: Box
    content: BoxContent
    content_span: Span
    fields: tuple[Span, ...]
    diagnostics: tuple[Diagnostic, ...]

    @property
    def names(self) -> list[Occurrence]:
        """The names in the content. A box without transitions may be a comment, and has none."""
        occurrences = self.content.occurrences if self.box.targets else ()
        return [
            occurrence.shifted(self.content_span.start)
            for occurrence in occurrences
            if occurrence.name
        ]


def read_header(text: Text) -> GrfHeader:
    """Read the header. If the count of boxes is missing, the header ends at the first box."""
    lines: list[str] = []
    for number in range(min(text.line_count, MAX_HEADER_LINES)):
        line = text.line(number)
        if line.content.strip().isdecimal() and len(line.content) < 12:
            settings = tuple(content for content in lines if content.strip() != "#")
            return GrfHeader(settings, line, number + 1)
        if _BOX.match(line.content):
            return GrfHeader(tuple(lines), None, number)
        lines.append(line.content)
    return GrfHeader(tuple(islice(lines, MAX_HEADER_LINES)), None, text.line_count)


def box_syntax_error(line: Line) -> Diagnostic:
    """Return the error for a line that should be a box and is not."""
    return error("grf-syntax", line.span, _BOX_SYNTAX)


def split_box_line(line: str) -> RawBoxLine | None:
    """Split a box's line without parsing its content. Return `None` if the line is no box."""
    match = _BOX.match(line)
    if match is None:
        return None
    fields = tuple(Span(*field.span()) for field in _FIELD.finditer(line, match.end()))
    numbers = tuple(_normalize_number(line[start:end]) for start, end in fields)
    content_span = Span(*match.span("content"))
    return RawBoxLine(match["content"], content_span, bool(match["quote"]), fields, numbers)


# A box is read once for checking and again for compiling, and a cascade has thousands.
@lru_cache(maxsize=8192)
def read_box_line(line: str) -> BoxLine | None:
    """Parse a box's line. Return `None` if the line is no box."""
    raw_line = split_box_line(line)
    if raw_line is None:
        return None
    content_text, content_span, is_closed, fields, numbers = raw_line
    content, targets = read_content(content_text), numbers[3:]
    diagnostics = _check_fields(raw_line, line)
    if targets:
        diagnostics += (
            diagnostic.shifted(content_span.start) for diagnostic in content.diagnostics
        )

    parsed = content.box if targets else box_without_transitions(content_text, content)
    has_position = len(numbers) >= 2 and all(map(_NUMBER.fullmatch, numbers[:2]))
    box = Box(
        parsed.inputs,
        parsed.output,
        parsed.repetition,
        parsed.mark,
        targets=targets,
        position=(int(numbers[0]), int(numbers[1])) if has_position else None,
        span=Span(-1, content_span.width + is_closed),  # The content with its quotes.
        extent=Span(-1, len(line) - content_span.start),  # From the opening quote to the line end.
        grf_text=content_text,
    )
    return BoxLine(box, content, content_span, fields, tuple(diagnostics))


def box_line_at(text: Text, offset: int) -> tuple[int, BoxLine] | None:
    """Return the start of the line at an offset and its parse, or `None` if it is no box."""
    line = text.line_at(offset)
    box_line = read_box_line(line.content)
    return (line.start, box_line) if box_line else None


def box_without_transitions(content_text: str, content: BoxContent) -> Box:
    """Return the box for a line that has no transitions.

    Unitex does not parse such a box, so it may hold any text. If that text is not valid content, it
    is taken as plain words.
    """
    if any(diagnostic.severity is Severity.ERROR for diagnostic in content.diagnostics):
        words = tuple(map(LiteralTerm, unescape(content_text).split()))
        return Box((Phrase(words),) if words else ())
    return content.box


def comment_box(content_text: str) -> Box:
    """Return a box's content as a comment, which it is if no transition enters or leaves it."""
    return Box(comment=unescape(content_text))


def _normalize_number(field: str) -> str:
    return str(int(field)) if field[0] in "-+0" and _NUMBER.fullmatch(field) else field


def _check_fields(raw_line: RawBoxLine, line: str) -> list[Diagnostic]:
    """Return the diagnostics about a line's closing quote, its coordinates and its count."""
    _, content_span, is_closed, fields, numbers = raw_line
    if not is_closed:
        span = Span(content_span.start - 1, len(line))
        return [error("grf-syntax", span, "the quote of this box is never closed")]
    for span, number in zip(fields[:3], numbers, strict=False):
        if not _NUMBER.fullmatch(number):
            has_stray_quote = '"' in line[content_span.end + 1 :]
            cause = 'a quote in a box is written \\"' if has_stray_quote else _BOX_SYNTAX
            return [error("grf-syntax", span, f"'{number}' is not a number; {cause}")]
    if len(fields) < 3:
        return [error("grf-syntax", Span(content_span.end, len(line)), _BOX_SYNTAX)]

    declared, listed = int(numbers[2]), len(fields) - 3
    if declared == listed:
        return []
    message = f"the count of transitions is {declared}, but the box lists {listed}"
    report = error if declared > listed else warning
    diagnostic = report("wrong-count", fields[2], message)
    return [diagnostic.with_fix(f"Change the count to {listed}", Edit(fields[2], str(listed)))]
