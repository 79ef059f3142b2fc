"""Reads the boxes of a graph that inflects compounds: constituents and their equations.

A compound is split into constituents, which are its words and the single characters between them.
In a box, `<$3>` copies the third constituent, and `<$3:Nb=$n;Gen=f>` inflects it so that each of
the equations holds. An output such as `<Nb=$n>` gives features of the whole compound.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.local.inflection.notation import (
    Alternative,
    InflectionContent,
    Lexeme,
    LexemeKind,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.text.spans import Span

_CONSTITUENT = re.compile(r"<\$(?P<number>[0-9]{1,9})\s*(?::(?P<equations>.*))?>")
_OUTPUT = re.compile(r"<(?P<equations>.*)>\s*")
_EQUATION = re.compile(
    r"\s*(?P<category>[^\s=]+)\s*(?P<sign>==?)\s*(?P<value>(?!\$\s*$)[^\s=]+)\s*"
)


class Equation(NamedTuple):
    """`Nb=p`, `Nb=$n` or `Gen==$g`: the value that a category must have."""

    category: str
    value: str
    """A value of the category, or a unification variable with its `$`."""
    is_inherited: bool
    """Whether the variable takes the value that the constituent has in the lemma."""
    category_span: Span
    value_span: Span

    @property
    def has_variable(self) -> bool:
        return self.value.startswith("$")


class ConstituentReference(NamedTuple):
    """A reference to a constituent, counted from 1. Without equations, it is copied unchanged."""

    number: int
    equations: tuple[Equation, ...]


def inflects_compounds(contents: list[InflectionContent]) -> bool:
    """Return whether the boxes of a graph are written for compounds.

    `<$1>` is valid for simple words too, where it sets a variable. It is taken for a constituent
    only if the graph has no codes and writes no variable.
    """
    if any(content.output.startswith("<") for content in contents):
        return True
    lexemes = [lexeme for content in contents for lexeme in content.lexemes]
    references = [
        reference
        for lexeme in lexemes
        if lexeme.kind is LexemeKind.ANGLE and (reference := _CONSTITUENT.fullmatch(lexeme.text))
    ]
    if any(reference["equations"] is not None for reference in references):
        return True
    return (
        bool(references)
        and not any(content.output for content in contents)
        and not any(lexeme.kind is LexemeKind.PLAIN and "$" in lexeme.text for lexeme in lexemes)
    )


def find_equations(content: InflectionContent) -> list[Equation]:
    """Return all the equations of a box. Raises `NotationError` if the box is malformed."""
    parts = (part for option in content.alternatives for part in read_compound_input(option))
    references = (part for part in parts if isinstance(part, ConstituentReference))
    equations = [equation for reference in references for equation in reference.equations]
    return [*equations, *read_compound_output(content)]


@lru_cache(maxsize=2048)
def read_compound_input(alternative: Alternative) -> tuple[ConstituentReference | str, ...]:
    """Return an alternative's constituents and fixed texts. Raises `NotationError` if malformed."""
    return tuple(
        read_constituent_reference(lexeme) if lexeme.kind is LexemeKind.ANGLE else lexeme.text
        for lexeme in alternative.lexemes
        if lexeme.kind is not LexemeKind.CALL
    )


def read_constituent_reference(lexeme: Lexeme) -> ConstituentReference:
    """Read what stands in angle brackets. Raises `NotationError` if it is malformed."""
    match = _CONSTITUENT.fullmatch(lexeme.text)
    if match is None or not int(match["number"]):
        message = "a constituent is written <$1> or <$1:Nb=$n>, and is counted from 1"
        raise NotationError(message, lexeme.span)
    equations = () if match["equations"] is None else _read_equations(match, lexeme.span.start)
    return ConstituentReference(int(match["number"]), equations)


def read_compound_output(content: InflectionContent) -> tuple[Equation, ...]:
    """Return the equations of a box's output. Raises `NotationError` if it is malformed."""
    if not content.output:
        return ()
    match = _OUTPUT.fullmatch(content.output)
    if match is None:
        message = "in a graph for compounds, an output is written <Nb=$n;Gen=f>"
        raise NotationError(message, content.output_span)
    equations = _read_equations(match, content.output_span.start)
    for equation in equations:
        if equation.is_inherited:
            span = Span(equation.category_span.start, equation.value_span.end)
            raise NotationError("an output has no constituent to inherit from; write '='", span)
    return equations


def _read_equations(label: re.Match[str], offset: int) -> tuple[Equation, ...]:
    """Read the group `equations` of a label that begins at `offset` in its box."""
    equations = []
    start = offset + label.start("equations")
    for text in label["equations"].split(";"):
        match = _EQUATION.fullmatch(text)
        if match is None or (match["sign"] == "==" and not match["value"].startswith("$")):
            span = Span(start, start + len(text)) if text else Span(start - 1, start + 1)
            raise NotationError("an equation is written Nb=p, Nb=$n or Nb==$n", span)
        spans = (Span(*match.span(group)).shifted(start) for group in ("category", "value"))
        equations.append(Equation(match["category"], match["value"], match["sign"] == "==", *spans))
        start += len(text) + 1
    return tuple(equations)
