"""The base class of the passes that replace a graph's matches with their outputs.

A subclass tokenises a window and has the matcher find its candidates. This class takes them from
left to right, skips those that overlap an earlier one, and gives each of the others one output.

Matches lie between boundaries: boundary 2i is before the white space that precedes token i, and
2i + 1 is after it. A template is an output in which copied text is given by its positions.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import ClassVar, NamedTuple

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Rule
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.rewriting.aligned_text import Piece, Rewrite
from grammar_ls.formalisms.local.rewriting.path_order import (
    PathOrder,
    PreferredPathSearch,
    rank_labels,
)
from grammar_ls.formalisms.local.rewriting.text_rewriter import TextRewriter
from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.matcher import MatchCandidates, Matcher
from grammar_ls.formalisms.local.runtime.network import Operation
from grammar_ls.formalisms.local.runtime.templates import OutputTemplate, SpanTransduction
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TextView
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.traces import ArcStep, TraceEvent, drop_left_context
from grammar_ls.formalisms.local.runtime.transductions import build_template
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Span

MAX_CACHED_PATHS = 50_000


class MatchedWindow(NamedTuple):
    """A window's tokens, with their input symbols and the spans that the graph matches."""

    tokens: TokenSequence
    symbols: IntArray
    candidates: MatchCandidates
    offsets: IntArray
    """The offset of each boundary in the window's text."""


class _ChosenPath(NamedTuple):
    """The one output of a match and, if they were traced, the boxes that led to it."""

    template: OutputTemplate
    writers: Sequence[Rule] = ()
    """For each literal of the template, the box that wrote it."""
    boxes: Sequence[Rule] = ()


class GraphRewriter(TextRewriter):
    """A pass that applies one graph."""

    ignores_repeated_outputs: ClassVar[bool]
    """The field of that name in the pass's `PathOrder`."""

    def __init__(self, matcher: Matcher, new_deadline: Callable[[], Deadline]) -> None:
        """Wrap a matcher. `new_deadline` is called for each window, which has its own timeout."""
        super().__init__(matcher.machine.network.name, matcher.machine.options)
        self.matcher = matcher
        self.skips_copies = False
        """Whether a match that only copies its text gives no rewrite, which saves time."""
        self.is_tracing = False
        """Whether each rewrite names the boxes that led to it."""
        self.truncated = False
        """Whether a limit has been reached, so that a match may have been missed."""
        self._new_deadline = new_deadline
        self._chosen_paths: dict[Hashable, _ChosenPath | None] = {}

    @abstractmethod
    def label_precedence(self, label: Operation, number: int) -> tuple[int, int] | None:
        """Order the labels for an ambiguous match, as a `path_order.LabelPrecedence` does."""

    @lazy
    def _path_order(self) -> PathOrder:
        ranks = rank_labels(self.matcher.machine.network, self.label_precedence)
        return PathOrder(ranks, self.ignores_repeated_outputs)

    def _rewrites(
        self, window: MatchedWindow, rows: IntArray, start: int, deadline: Deadline
    ) -> tuple[list[Rewrite], int]:
        """Return the rewrites of some candidates from an offset on, and where the last match ends.

        `rows` are the indexes of the candidates. Each must start at a boundary of its own.
        """
        tokens, symbols, candidates, offsets = window
        starts, ends = offsets[candidates.starts[rows]], offsets[candidates.ends[rows]]
        rows = rows[_leftmost_disjoint(starts, ends, start)]
        self.truncated |= candidates.truncated
        if not len(rows):
            return [], start
        end = int(offsets[candidates.ends[rows[-1]]])
        result_ids, results = self.matcher.transduce(tokens, symbols, candidates, rows, deadline)
        self.truncated |= len(result_ids) < len(rows)

        is_relevant = np.array([not (self.skips_copies and _is_copy(result)) for result in results])
        relevant = np.flatnonzero(is_relevant[result_ids])
        origins = candidates.origins[rows[relevant]].tolist()
        rewrites = []
        for origin, result_id in zip(origins, result_ids[relevant].tolist(), strict=True):
            result = results[result_id]
            path = self._choose_path(window, origin, result, deadline)
            rewrites.append(self._build_rewrite(offsets.data[2 * origin :], result, path))
        return rewrites, end

    def _choose_path(
        self, window: MatchedWindow, origin: int, result: SpanTransduction, deadline: Deadline
    ) -> _ChosenPath:
        if len(result.templates) == 1 and not (result.truncated or self.is_tracing):
            return _ChosenPath(result.templates[0])
        machine = self.matcher.machine
        if machine.is_recognizer_exact and not machine.depends_on_text:
            # The path then depends only on the symbols of the match, and of the token after it.
            key = (window.symbols[origin : origin + result.end // 2 + 1].tobytes(), result.end)
            if len(self._chosen_paths) > MAX_CACHED_PATHS:
                self._chosen_paths.clear()
            if key not in self._chosen_paths:
                self._chosen_paths[key] = self._search_path(window, origin, result, deadline)
            path = self._chosen_paths[key]
        else:
            path = self._search_path(window, origin, result, deadline)
        self.truncated |= path is None
        return path or _ChosenPath(result.templates[0])

    def _search_path(
        self, window: MatchedWindow, origin: int, result: SpanTransduction, deadline: Deadline
    ) -> _ChosenPath | None:
        machine = self.matcher.machine
        view = TextView(window.tokens, window.symbols, origin)
        search = PreferredPathSearch(machine, view, deadline, self._path_order)
        path = search.preferred_path(Span(result.start, result.end))
        if path is None:
            return None
        start, events = drop_left_context(search.traces.events(path.trace))
        box_by_state = machine.network.box_by_state
        arcs = [*(step.arc for step in search.steps(path)), *search.context_arcs]
        return _ChosenPath(
            build_template(machine, events, start, path.position),
            [box_by_state[state] for state in _states_after_literals(events)],
            [box_by_state[arc.target] for arc in arcs],
        )

    def _build_rewrite(
        self, offsets: Sequence[int], result: SpanTransduction, path: _ChosenPath
    ) -> Rewrite:
        """Turn a template into pieces, given the offsets of the boundaries from its origin on."""
        start, end = offsets[result.start], offsets[result.end]
        is_merged = self._options[OUTPUT] == "merge"
        writers = iter(path.writers)
        pieces = []
        copied_until = start
        for part in path.template:
            if not isinstance(part, str):
                first, last = (offsets[at // BOUNDARY_STEP] + at % BOUNDARY_STEP for at in part)
                pieces.append(Piece(first, last))
                copied_until = max(copied_until, last)
            elif is_merged:
                pieces.append(Piece(copied_until, copied_until, part, next(writers, None)))
            else:
                pieces.append(Piece(start, end, part, next(writers, None)))
        return Rewrite(start, end, pieces, path.boxes)


def _is_copy(result: SpanTransduction) -> bool:
    """Return whether the only output of a match is its own text."""
    whole_match = (result.start * BOUNDARY_STEP, result.end * BOUNDARY_STEP)
    return result.templates == ((whole_match,),) and not result.truncated


def _leftmost_disjoint(starts: IntArray, ends: IntArray, offset: int) -> IntArray:
    """Return the indexes of the sorted spans that are chosen greedily, from an offset on."""
    chosen = []
    for index, (start, end) in enumerate(zip(starts.tolist(), ends.tolist(), strict=True)):
        if start >= offset:
            chosen.append(index)
            offset = end
    return np.array(chosen, np.int64)


def _states_after_literals(events: Sequence[TraceEvent]) -> Iterator[int]:
    """Yield for each literal in a trace's outputs the target of the arc that wrote it."""
    literal_count = 0
    for _, event in events:
        if isinstance(event, ArcStep):
            yield from [event.arc.target] * literal_count
            literal_count = 0
        else:
            literal_count += sum(isinstance(piece, str) for piece in event or ())
