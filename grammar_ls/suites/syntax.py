"""The syntax of a test file: a header, a blank line, and sentences with their expected results.

In the code a test file (`.gtest`) is called a suite. A line of its body may begin with a mark: `*`
for a starred sentence, which the grammar must reject; `=>` for an expected result of the sentence
above; or `#` for a comment.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.pages import Line, Text
from grammar_ls.text.spans import Edit, Span

SUFFIX = ".gtest"
ARROW = "=>"
ESCAPE = "\\"
"""A backslash before a sentence or result makes the rest of the line literal, spaces included."""

_HEADER_FIELD = re.compile(r"\s*(?P<key>[\w-]+)\s*:\s*(?P<value>.*?)\s*")
_BODY_LINE = re.compile(r"\s*(?P<mark>=>|\*|#|)\s*(?:\\(?P<literal>.*)|(?P<plain>.*))", re.DOTALL)


class HeaderField(NamedTuple):
    """One `key: value` line of the header."""

    key: str
    key_span: Span
    value: str
    value_span: Span


class SuiteHeader(NamedTuple):
    """The header of a test file, which names the grammar and gives options."""

    fields: list[HeaderField]
    end: int
    """The offset at which the body begins."""
    errors: list[Diagnostic]


class LineKind(Enum):
    """The kind of a line in the body, which its first characters decide."""

    BLANK = auto()
    COMMENT = auto()
    SENTENCE = auto()
    STARRED = auto()
    """A sentence after `*`, which the grammar must reject."""
    RESULT = auto()
    """An expected result, after `=>`."""


_KIND_BY_MARK = {
    "": LineKind.SENTENCE,
    "*": LineKind.STARRED,
    "#": LineKind.COMMENT,
    ARROW: LineKind.RESULT,
}


class BodyLine(NamedTuple):
    """A parsed line of the body, which is everything after the header."""

    kind: LineKind
    text: str
    """The sentence or result, without the mark or the backslash before it."""
    is_literal: bool
    """Whether a backslash precedes the text."""
    span: Span
    """The span of the text, including its backslash if it has one."""
    line: Line

    @property
    def mark_span(self) -> Span:
        """The part of the line before the text: the `*` or `=>`, with the spaces around it."""
        return Span(self.line.start, self.span.start)


@dataclass
class SuiteCase:
    """A test case: a sentence, with the result lines beneath it."""

    sentence: BodyLine
    results: list[BodyLine] = field(default_factory=list)

    @property
    def is_starred(self) -> bool:
        return self.sentence.kind is LineKind.STARRED

    @property
    def expected(self) -> list[BodyLine]:
        """The lines that give a result. A bare `=>` gives none, and is left out."""
        return [line for line in self.results if line.text]

    @property
    def extent(self) -> Span:
        """The span from the start of the sentence's line to the end of the last result's."""
        return Span(self.sentence.line.start, (self.results or [self.sentence])[-1].line.span.end)


def is_suite_path(path: Path) -> bool:
    """Return whether a path has the suffix of a test file."""
    return path.suffix.lower() == SUFFIX


def read_header(text: Text) -> SuiteHeader:
    """Parse the header. It ends at the first line that is neither a field nor a comment.

    Blank lines before the first field are skipped.
    """
    fields: list[HeaderField] = []
    errors: list[Diagnostic] = []
    for line in text.lines():
        content = line.content
        if match := _HEADER_FIELD.fullmatch(content):
            key, value = (Span(*match.span(name)).shifted(line.start) for name in ("key", "value"))
            fields.append(HeaderField(match["key"], key, match["value"], value))
        elif not content.strip():
            if fields:
                return SuiteHeader(fields, line.start, errors)
        elif not content.lstrip().startswith("#"):
            if fields:
                message = "this is not 'key: value'; a blank line must end the header"
                fix = Edit(Span(line.start, line.start), text.newline)
                errors.append(
                    error("bad-header", line.span, message).with_fix("Add a blank line", fix)
                )
            return SuiteHeader(fields, line.start, errors)
    return SuiteHeader(fields, text.length, errors)


def read_body_line(line: Line) -> BodyLine:
    match = _BODY_LINE.fullmatch(line.content)
    assert match is not None
    kind = _KIND_BY_MARK[match["mark"]] if line.content.strip() else LineKind.BLANK
    if match["literal"] is not None:
        span = Span(match.start("literal") - 1, len(line.content))
        return BodyLine(kind, match["literal"], True, span.shifted(line.start), line)
    text, start = match["plain"].rstrip(), line.start + match.start("plain")
    return BodyLine(kind, text, False, Span(start, start + len(text)), line)


def read_cases(lines: Iterable[BodyLine]) -> Iterator[SuiteCase]:
    """Group the body's lines into test cases. A result before the first sentence is ignored."""
    case = None
    for line in lines:
        if line.kind in (LineKind.SENTENCE, LineKind.STARRED):
            if case:
                yield case
            case = SuiteCase(line)
        elif line.kind is LineKind.RESULT and case:
            case.results.append(line)
    if case:
        yield case


def format_result(result: str) -> str:
    """Return the `=>` line for a result, escaped if it would otherwise be read back differently."""
    is_plain = result == result.strip() and not result.startswith(ESCAPE)
    return f"  {ARROW} {result if is_plain else ESCAPE + result}".rstrip("" if result else " ")


def format_sentence(sentence: str) -> str:
    """Return the line for a sentence, escaped if it would be read back differently."""
    is_plain = sentence == sentence.strip() and not sentence.startswith((ESCAPE, "*", "#", ARROW))
    return sentence if sentence and is_plain else ESCAPE + sentence


def append_lines(text: Text, lines: Sequence[str]) -> Edit:
    """Return the edit that adds lines at the end of a test file."""
    separator = "" if text.string.endswith(("\n", "\r")) else text.newline
    added = "".join(line + text.newline for line in lines)
    return Edit(Span(text.length, text.length), separator + added)
