"""Turns the completed paths of a search into transductions: spans with templates of their outputs.

A position is a point in the text, relative to the token at which the search began (`text_view.py`).
A path's trace lists what it has written, and where. A left context is text that must precede a
match but is not part of it.
"""

from collections.abc import Iterable, Sequence

from grammar_ls.core.options import MATCH, MatchPolicy
from grammar_ls.formalisms.local.runtime.chart import PathItem
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.templates import OutputTemplate, SpanTransduction
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, OutputPiece
from grammar_ls.formalisms.local.runtime.traces import (
    ArcStep,
    TraceEvent,
    TraceTable,
    drop_left_context,
)


def collect_transductions(
    machine: RtnMachine, traces: TraceTable, paths: Iterable[PathItem]
) -> list[SpanTransduction]:
    """Group completed paths of equal weight by their spans, and build their output templates."""
    events_by_span: dict[tuple[int, int], list[list[TraceEvent]]] = {}
    overflowed_ends: set[int] = set()
    weight = 0
    for path in paths:
        if path.bindings is None:
            overflowed_ends.add(path.position)
            continue
        weight = path.weight
        start, events = drop_left_context(traces.events(path.trace))
        if start < path.position:
            events_by_span.setdefault((start, path.position), []).append(events)

    limit = machine.max_outputs
    results = []
    for start, end in _prune_spans(events_by_span, machine.options[MATCH]):
        built = [
            build_template(machine, events, start, end) for events in events_by_span[start, end]
        ]
        templates = tuple(dict.fromkeys(built))
        truncated = end in overflowed_ends or len(templates) > limit
        boundaries = start // BOUNDARY_STEP, end // BOUNDARY_STEP
        results.append(SpanTransduction(*boundaries, weight, templates[:limit], truncated))
    # With tests on variables, the paths that exceeded the chart's limit may have been the only ones
    # to reach some end. A result without templates reports that matches may be missing.
    if overflowed_ends and overflowed_ends - {end for _, end in events_by_span}:
        results.append(SpanTransduction(1, 1, weight, templates=(), truncated=True))
    return results


def build_template(
    machine: RtnMachine, events: Sequence[TraceEvent], start: int, end: int
) -> OutputTemplate:
    """Return the template of one path's outputs, interleaved with the text if they merge."""
    pieces: list[OutputPiece] = []
    is_merged = machine.merges_outputs
    copied_until = start
    for position, output in [*events, (end, ())]:
        if is_merged and copied_until < position:
            pieces.append((copied_until, position))
            copied_until = position
        if output and not isinstance(output, ArcStep):
            pieces += output
    return tuple(pieces)


def _prune_spans(
    spans: Iterable[tuple[int, int]], policy: MatchPolicy
) -> Iterable[tuple[int, int]]:
    """Keep for each start only the end that the match policy could choose."""
    if policy == "all":
        return spans
    return dict(sorted(spans, reverse=policy == "shortest")).items()
