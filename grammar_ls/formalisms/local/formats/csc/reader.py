"""Parses the lines of a cascade (`.csc`). Each line is a step, and `#` starts a comment:

    "folder/graph.fst2" Merge Enabled 1 0

The graph's name is followed by four fields: the mode, whether the step is applied, whether it is
repeated, and whether the graph is generic. Old files have only the mode. Parsing never fails:
errors become diagnostics.
"""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.messages import join_with_or
from grammar_ls.text.pages import Line
from grammar_ls.text.spans import Span

_LINE = re.compile(r'\s*(?:"(?P<name>[^"]*)(?P<quote>")?)?(?P<fields>[^#]*)(?P<comment>#.*)?')
_WORD = re.compile(r"\S+")
_STEP_SYNTAX = 'a step is written "graph.fst2" Merge Enabled 1 0'


class StepField(NamedTuple):
    """One of the fields that follow a graph's name."""

    noun: str
    values: Mapping[str, str]
    """The values that it can have, each with its meaning."""


FIELDS = (
    StepField(
        "mode",
        {
            "Merge": "The graph's outputs are inserted into the text that it matches.",
            "Replace": "The graph's outputs replace the text that it matches.",
        },
    ),
    StepField("state", {"Enabled": "The step is applied.", "Disabled": "The step is skipped."}),
    StepField(
        "repetition",
        {"1": "The graph is applied once.", "*": "The graph is applied until nothing changes."},
    ),
    StepField(
        "kind of graph",
        {
            "0": "The graph is applied as it is.",
            "@": "The graph is generic: its `$G` parts read the words tagged so far.",
        },
    ),
)

_MODE_ALIASES = {"M": "Merge", "MERGE": "Merge", "R": "Replace", "REPLACE": "Replace"}


class FieldValue(NamedTuple):
    """A word after a graph's name, in its usual spelling."""

    text: str
    span: Span


class Step(NamedTuple):
    """A line of a cascade that names a graph."""

    name: str
    name_span: Span
    """The span between the quotes."""
    values: tuple[FieldValue, ...]
    """The values of the first few of `FIELDS`, which may be invalid."""

    def _has(self, value: str) -> bool:
        return any(text == value for text, _ in self.values)

    @property
    def mode(self) -> Literal["merge", "replace"]:
        return "replace" if self._has("Replace") else "merge"

    @property
    def is_enabled(self) -> bool:
        return not self._has("Disabled")

    @property
    def repeats(self) -> bool:
        return self._has("*")

    @property
    def is_generic(self) -> bool:
        return self._has("@")


class CascadeLine(NamedTuple):
    """A parsed line, which may have a step, a comment, both or neither."""

    step: Step | None
    comment: Span | None
    diagnostics: list[Diagnostic]


def read_cascade_line(line: Line) -> CascadeLine:
    """Parse one line. All spans count from the start of the file."""
    match = _LINE.match(line.content)
    assert match is not None
    comment = Span(*match.span("comment")).shifted(line.start) if match["comment"] else None
    words = [
        FieldValue(_MODE_ALIASES.get(word[0], word[0]), Span(*word.span()).shifted(line.start))
        for word in _WORD.finditer(line.content, *match.span("fields"))
    ]
    if match["name"] is None:
        errors = [error("csc-syntax", words[0].span, _STEP_SYNTAX)] if words else []
        return CascadeLine(None, comment, errors)

    step = Step(match["name"], Span(*match.span("name")).shifted(line.start), tuple(words))
    quoted = Span(step.name_span.start - 1, step.name_span.end + bool(match["quote"]))
    if not match["quote"]:
        errors = [error("csc-syntax", quoted, "the quote around the graph's name is never closed")]
    elif not step.name.strip() or "\0" in step.name:
        errors = [error("csc-syntax", quoted, f"this names no graph; {_STEP_SYNTAX}")]
    elif not words:
        errors = [error("csc-syntax", quoted, "Merge or Replace must follow the graph's name")]
    else:
        errors = _check_values(words)
    return CascadeLine(step, comment, errors)


def _check_values(words: list[FieldValue]) -> list[Diagnostic]:
    errors = []
    for field, (text, span) in zip(FIELDS, words, strict=False):
        if text not in field.values:
            message = f"the {field.noun} must be {join_with_or(list(field.values))}, not '{text}'"
            errors.append(error("csc-syntax", span, message).with_suggestion(text, field.values))
    for _, span in words[len(FIELDS) :][:1]:
        errors.append(error("csc-syntax", span, f"nothing more may follow; {_STEP_SYNTAX}"))
    return errors
