"""Splits the content of a box, a node of an inflection graph, into alternatives and an output.

The reader of search graphs takes `<é$er>` for a lexical mask, and `<Nb=$n>` for an output with a
broken variable. So an inflection graph's boxes are read again here, from their text. A lexeme's
meaning depends on the entry that is inflected, and is left to `operators.py` and `equations.py`.
"""

import re
from enum import IntEnum, auto
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.local.formats.grf.content_reader import INPUT, QUOTED
from grammar_ls.formalisms.local.formats.grf.content_writer import InexpressibleError
from grammar_ls.formalisms.local.formats.grf.writer import box_content
from grammar_ls.formalisms.local.model.boxes import GraphNode
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.spans import Span

_EMPTY_WORD = "<E>"

_LEXEME = re.compile(
    rf"""
      (?P<plus>\+)
    | (?P<call>:[^+]+)
    | \\\\\\(?P<quote>")
    | {QUOTED}
    | (?P<angle><(?:[^>\\]|\\.)*+>?)
    | (?P<plain>(?:\\[^"\\]|\\\\(?!\\")|[^\ +:<\\])++|:)
    """,
    re.VERBOSE,
)
"""Matches one lexeme. Spaces outside quotes match nothing, and so are skipped."""


class LexemeKind(IntEnum):
    """The ways in which a part of an alternative can be written."""

    PLAIN = auto()
    """Letters, some of which may be operators."""
    QUOTED = auto()
    """Letters that stand for themselves."""
    ANGLE = auto()
    """Anything in angle brackets, with the brackets."""
    CALL = auto()


class Lexeme(NamedTuple):
    """A part of an alternative. Its text is unescaped, and its span counts from the box's start."""

    kind: LexemeKind
    text: str
    span: Span


class Alternative(NamedTuple):
    """One line of a box. The empty word has no lexemes."""

    lexemes: tuple[Lexeme, ...]
    text: str
    """The alternative as it is written."""
    is_call: bool = False


class InflectionContent(NamedTuple):
    """The content of a box of an inflection graph."""

    text: str
    alternatives: tuple[Alternative, ...]
    output: str
    output_span: Span

    @property
    def lexemes(self) -> list[Lexeme]:
        return [lexeme for alternative in self.alternatives for lexeme in alternative.lexemes]


class InflectionBox(NamedTuple):
    """A node of an inflection graph, with its content."""

    node: GraphNode
    content: InflectionContent


def read_live_nodes(source: GraphSource, graph: Graph) -> dict[int, InflectionBox]:
    """Read the boxes on the paths from a graph's initial box to its final one, by their indexes."""
    nodes = {index: graph.node_at(index) for index in sorted(graph.live)}
    return {index: InflectionBox(node, _read_node(source, node)) for index, node in nodes.items()}


def is_written_in_place(source: GraphSource, node: GraphNode) -> bool:
    """Return whether a box stands in its file in `.grf` notation, so that its spans are valid."""
    text = node.box.grf_text
    return text is not None and source.text[Span(node.offset, node.offset + len(text))] == text


def _read_node(source: GraphSource, node: GraphNode) -> InflectionContent:
    """Read a box in any format. One that Unitex's notation cannot express has no alternatives."""
    box = node.box
    if box.is_final:
        return split_content("")
    # Only in XML can the text that a box had in Unitex's notation be out of date.
    if box.grf_text is not None and source.path.name.lower().endswith((".grf", ".fst2")):
        return split_content(box.grf_text)
    try:
        return split_content(box_content(box))
    except InexpressibleError:
        return split_content("")


@lru_cache(maxsize=8192)
def split_content(text: str) -> InflectionContent:
    """Split the text between the quotes of a box. This never fails."""
    before_slash = INPUT.match(text)
    assert before_slash is not None
    end = before_slash.end()
    groups: list[list[re.Match[str]]] = [[]]
    for match in _LEXEME.finditer(text, 0, end):
        if match["plus"]:
            groups.append([])
        else:
            groups[-1].append(match)
    alternatives = tuple(_read_alternative(matches) for matches in groups if matches)
    if end and not text[:end].strip(" "):
        alternatives = (Alternative((), _EMPTY_WORD),)

    output_span = Span(min(end + 1, len(text)), len(text))
    output = unescape(text[output_span.start :])
    return InflectionContent(
        text, alternatives, "" if output == _EMPTY_WORD else output, output_span
    )


def _read_alternative(matches: list[re.Match[str]]) -> Alternative:
    lexemes = tuple(_read_lexeme(match) for match in matches if match[0] != _EMPTY_WORD)
    text = matches[0].string[matches[0].start() : matches[-1].end()]
    return Alternative(lexemes, text, is_call=bool(matches[0]["call"]))


def _read_lexeme(match: re.Match[str]) -> Lexeme:
    span = Span(*match.span())
    if match["call"]:
        return Lexeme(LexemeKind.CALL, match["call"], span)
    if match["angle"]:
        return Lexeme(LexemeKind.ANGLE, unescape(match["angle"]), span)
    if match["plain"]:
        return Lexeme(LexemeKind.PLAIN, unescape(match["plain"]), span)
    quoted = match["quote"] or unescape(match["quoted"].replace('\\\\\\"', '"'))
    return Lexeme(LexemeKind.QUOTED, quoted, span)
