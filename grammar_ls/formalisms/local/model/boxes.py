"""Boxes, which are the nodes of a local grammar's graph.

As in Unitex, the labels are on the nodes, and transitions are unlabelled. Most boxes list
alternatives, each a subgraph call or a sequence of terms (words, classes of tokens and dictionary
lookups). A mark is a box that reads nothing, and delimits a variable, a context (a lookahead or a
lookbehind), or morphological mode, in which the text is read letter by letter.

A box's spans count from the start of its XML element, or of its content in a `.grf`, so a box that
was not edited can be reused when it moves in the file. A `GraphNode` adds the box's id and its
offset in the file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from grammar_ls.formalisms.local.model.outputs import Output
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, MetaSymbol, Term
from grammar_ls.text.decoding import Encoding
from grammar_ls.text.spans import EMPTY_SPAN, Span


class Phrase(NamedTuple):
    """An alternative of a box that reads a sequence of terms."""

    terms: tuple[Term, ...]
    span: Span = EMPTY_SPAN


class SubgraphCall(NamedTuple):
    """An alternative of a box that calls a subgraph."""

    target: str
    """A path with forward slashes and its extension, or the id of an automaton."""
    span: Span = EMPTY_SPAN
    is_internal: bool = False
    """Whether it calls another automaton of the same RTN file."""
    in_repository: bool = False
    """Whether the path is relative to the folder of shared graphs, as in `::Det:any`."""
    is_silent: bool = False
    """Whether the box's output is dropped on this path, as Unitex does for every call."""


class MarkKind(StrEnum):
    """The kinds of box that delimit a variable, a context or morphological mode.

    Such a box reads no text. The values are the names of the XML elements.
    """

    INPUT_VARIABLE_START = "recordstart"
    INPUT_VARIABLE_STOP = "recordstop"
    OUTPUT_VARIABLE_START = "outputstart"
    OUTPUT_VARIABLE_STOP = "outputstop"
    CONTEXT_START = "contextstart"
    NEGATIVE_CONTEXT_START = "negativecontextstart"
    CONTEXT_STOP = "contextstop"
    LEFT_CONTEXT = "leftcontext"
    """Ends a left context: what the path has read so far is left out of the match."""
    MORPHOLOGY_START = "morphologystart"
    MORPHOLOGY_STOP = "morphologystop"


CONTEXT_STARTS = (MarkKind.CONTEXT_START, MarkKind.NEGATIVE_CONTEXT_START)
"""The marks that open a right context, positive or negative."""

PAIRED_MARKS = {
    "right context": (set(CONTEXT_STARTS), {MarkKind.CONTEXT_STOP}),
    "morphological mode": ({MarkKind.MORPHOLOGY_START}, {MarkKind.MORPHOLOGY_STOP}),
}
"""For each kind of region, by its name in messages, the marks that open it and that close it."""


class Mark(NamedTuple):
    """The content of a box that opens or closes a variable, a context or morphological mode."""

    kind: MarkKind
    variable: str = ""
    """The name of the variable that the mark opens or closes, or else the empty string."""
    context_id: int = 0
    """Distinguishes the starts of right contexts, which determinisation must never merge."""


class Repetition(NamedTuple):
    """How many times a box is read in a row. A `maximum` of `None` means that there is no limit."""

    minimum: int
    maximum: int | None


EMPTY_WORD = Phrase((MetaSymbol.EPSILON,))


@dataclass(frozen=True, slots=True)
class Box:
    """One box of a graph. It has `inputs`, or a `mark`, or a `comment`, or else it is final."""

    inputs: tuple[Phrase | SubgraphCall, ...] = ()
    """The alternatives, of which a path reads one."""
    output: Output = ()
    repetition: Repetition | None = None
    mark: Mark | None = None
    comment: str | None = None
    is_final: bool = False
    targets: tuple[str, ...] = ()
    """The ids of the boxes that its transitions lead to."""
    position: tuple[int, int] | None = None
    """Where the box is drawn, in pixels."""
    span: Span = EMPTY_SPAN
    """The short range at which diagnostics about the box are reported.

    It is the quoted content in a `.grf`, and the box's id in XML.
    """
    extent: Span | None = None
    """The full range of the box: its line in a `.grf`, or its element in XML.

    If it is `None`, `span` serves for both ranges.
    """
    grf_text: str | None = None
    """The content exactly as it was written in a `.grf`, so that converting can restore it."""

    @property
    def calls(self) -> list[SubgraphCall]:
        return [alternative for alternative in self.inputs if isinstance(alternative, SubgraphCall)]

    @property
    def first_lookup_span(self) -> Span | None:
        """The span of the first alternative that needs a dictionary, if there is one."""
        for phrase in self.phrases():
            if any(isinstance(term, DictionaryLookup) for term in phrase.terms):
                return phrase.span
        return None

    def phrases(self) -> Iterator[Phrase]:
        return (alternative for alternative in self.inputs if isinstance(alternative, Phrase))


class GraphNode(NamedTuple):
    """A box together with its id and its offset in the file."""

    id: str
    offset: int
    """The offset in the file from which the box's spans count."""
    box: Box
    label: str = ""
    """The name that messages use, such as "box 3". It is empty if a reader made the box up."""

    @property
    def span(self) -> Span:
        return self.box.span.shifted(self.offset)


class GrfProperties(NamedTuple):
    """The header, encoding and line ends of a `.grf` file, which conversion preserves."""

    header: tuple[str, ...] = ()
    encoding: Encoding = Encoding()
    newline: str = "\n"

    @property
    def is_right_to_left(self) -> bool:
        """Whether the header has the setting with which Unitex draws a graph from right to left."""
        return any(line.split() == ["DRIG", "y"] for line in self.header)
