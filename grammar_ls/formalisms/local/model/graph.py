"""Graphs and their boxes.

A box's spans are relative to the text that it was read from, so an unedited box is reused
wherever it moves. A `Node` is a box in its place.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.local.model.outputs import Output
from grammar_ls.formalisms.local.model.terms import ZERO_WIDTH, Lookup, Meta, Term
from grammar_ls.lazy import lazy
from grammar_ls.text.decoding import Encoding
from grammar_ls.text.spans import NOWHERE, Span


class Phrase(NamedTuple):
    """One of a box's alternatives: a sequence of terms."""

    terms: tuple[Term, ...]
    span: Span = NOWHERE


class Call(NamedTuple):
    """One of a box's alternatives: another graph."""

    target: str
    """A path with forward slashes and its extension, or the id of an automaton."""
    span: Span = NOWHERE
    is_internal: bool = False
    """It calls another automaton of the same RTN."""
    in_repository: bool = False
    is_silent: bool = False
    """The box's output is dropped on this path, as Unitex does for every call."""


class MarkKind(StrEnum):
    """The boxes that read nothing and switch something, by their XML names."""

    RECORD_START = "recordstart"
    RECORD_STOP = "recordstop"
    OUTPUT_START = "outputstart"
    OUTPUT_STOP = "outputstop"
    CONTEXT_START = "contextstart"
    NEGATIVE_CONTEXT_START = "negativecontextstart"
    CONTEXT_STOP = "contextstop"
    LEFT_CONTEXT = "leftcontext"
    MORPHOLOGY_START = "morphologystart"
    MORPHOLOGY_STOP = "morphologystop"


CONTEXT_STARTS = (MarkKind.CONTEXT_START, MarkKind.NEGATIVE_CONTEXT_START)


class Mark(NamedTuple):
    kind: MarkKind
    variable: str = ""
    box: int = 0
    """Tells the starts of right contexts apart, since two contexts must never be merged."""


class Repetition(NamedTuple):
    least: int
    most: int | None


EMPTY_WORD = Phrase((Meta.EPSILON,))


@dataclass(frozen=True)
class Box:
    """It has `inputs`, or a `mark`, or a `comment`, or it is final."""

    inputs: tuple[Phrase | Call, ...] = ()
    output: Output = ()
    repetition: Repetition | None = None
    mark: Mark | None = None
    comment: str | None = None
    is_final: bool = False
    targets: tuple[str, ...] = ()
    position: tuple[int, int] | None = None
    span: Span = NOWHERE
    """Where a diagnostic about the whole box goes."""
    extent: Span | None = None
    """All of its text, where that is more than `span`."""
    spelling: str | None = None
    """The content as it stood in a `.grf`."""

    @lazy
    def calls(self) -> list[Call]:
        return [each for each in self.inputs if isinstance(each, Call)]

    @lazy
    def reads_nothing(self) -> bool:
        """Whether it can be crossed without reading and without a call."""
        if self.mark or self.is_final or (self.repetition and not self.repetition.least):
            return True
        # A phrase has no terms only where they were too broken to be read.
        return any(each.terms and ZERO_WIDTH.issuperset(each.terms) for each in self.phrases())

    @lazy
    def first_lookup(self) -> Span | None:
        """The first alternative that needs a dictionary."""
        needy = (p.span for p in self.phrases() if any(isinstance(t, Lookup) for t in p.terms))
        return next(needy, None)

    def phrases(self) -> Iterator[Phrase]:
        return (each for each in self.inputs if isinstance(each, Phrase))


class Node(NamedTuple):
    id: str
    offset: int
    box: Box
    label: str = ""
    """What messages call it. A node with no label is no box to its author, and gets none."""

    @property
    def span(self) -> Span:
        return self.box.span.shifted(self.offset)


class Layout(NamedTuple):
    """What a `.grf` holds besides its boxes."""

    header: tuple[str, ...] = ()
    encoding: Encoding = Encoding()
    newline: str = "\n"


class Graph:
    """Nodes are known by their indexes. A graph may be broken; what is missing is left out."""

    def __init__(self, nodes: Sequence[Node], initial: str, has_global_variables: bool) -> None:
        self.nodes = nodes
        self.has_global_variables = has_global_variables
        self.boxes = [node.box for node in nodes]
        self._index = index = {nodes[i].id: i for i in reversed(range(len(nodes)))}
        self.initial = index.get(initial) if initial else None
        self.finals = [i for i, box in enumerate(self.boxes) if box.is_final]
        self.successors = [[index[to] for to in box.targets if to in index] for box in self.boxes]

    @lazy
    def marks(self) -> dict[int, Mark]:
        return {index: box.mark for index, box in enumerate(self.boxes) if box.mark}

    @lazy
    def is_whole(self) -> bool:
        """Whether it has both its ends, and every transition leads to exactly one node."""
        is_distinct = len(self._index) == len(self.nodes)
        ids = [] if is_distinct else [node.id for node in self.nodes if node.box.comment is None]
        links = sum([len(box.targets) for box in self.boxes])
        is_linked = len(set(ids)) == len(ids) and links == sum(map(len, self.successors))
        return is_linked and self.initial is not None and bool(self.finals)

    @lazy
    def predecessors(self) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in self.nodes]
        for source, targets in enumerate(self.successors):
            for target in targets:
                found[target].append(source)
        return found

    @lazy
    def reached(self) -> set[int]:
        starts = [] if self.initial is None else [self.initial]
        return set(reachable(starts, self.successors.__getitem__))

    @lazy
    def leading_on(self) -> set[int]:
        """The nodes from which a final one can be reached."""
        return set(reachable(self.finals, self.predecessors.__getitem__))

    @lazy
    def live(self) -> list[int]:
        """The nodes on a path from the initial one to a final one."""
        return sorted(self.reached & self.leading_on)

    def entered(self, can_cross: Callable[[Box], bool]) -> list[int]:
        """The nodes that paths get to when they can cross only some boxes."""
        starts = [] if self.initial is None else [self.initial]
        return reachable(starts, lambda i: self.successors[i] if can_cross(self.boxes[i]) else ())

    def live_nodes(self) -> Iterable[Node]:
        return map(self.nodes.__getitem__, self.live)

    @lazy
    def live_calls(self) -> list[tuple[Node, Call]]:
        return [(node, call) for node in self.live_nodes() for call in node.box.calls]
