"""Finds the boxes (graph nodes) that each match of a local grammar passes through, in order.

The traced search records the arcs that read, call or mark something. It skips epsilon arcs, and so
the boxes that hold only `<E>`. Those are recovered here by a breadth-first search of the network
between each recorded arc and the next.

Matches lie between token boundaries: boundary 2i is before the white space that precedes token i,
and 2i + 1 is after it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import MatchTrace, Walk
from grammar_ls.formalisms.local.debugging.traced_search import TracedSearch
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.formalisms.local.runtime.network import Arc, Automaton, CallOperation, Network
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TextView
from grammar_ls.formalisms.local.runtime.tokenizer import tokenize
from grammar_ls.formalisms.local.runtime.traces import ArcStep


class _Invocation(NamedTuple):
    """One run through an automaton, from its initial to its final state, as the search saw it."""

    automaton: Automaton
    arcs: tuple[Arc, ...]


def trace_matches(matcher: Matcher, text: str, deadline: Deadline) -> list[MatchTrace]:
    """Return the span of each match in a text, with the walks of all the paths that read it."""
    machine = matcher.machine
    tokens = tokenize(text, machine.lexicon.alphabet)
    symbols = machine.symbol_table.encode_whole_text(tokens, deadline)
    candidates = matcher.find_candidates(tokens, symbols, len(tokens), deadline)
    is_kept = matcher.apply_policy(candidates)
    starts, ends = candidates.starts[is_kept], candidates.ends[is_kept]
    spans = zip(tokens.original_offsets(starts), tokens.original_offsets(ends), strict=True)
    spans_by_origin: dict[int, list[tuple[int, tuple[int, int]]]] = defaultdict(list)
    for origin, end, span in zip(
        candidates.origins[is_kept].tolist(), ends.tolist(), spans, strict=True
    ):
        spans_by_origin[origin].append((end, span))

    finder = _WalkFinder(machine.network)
    walks_by_span: dict[tuple[int, int], set[Walk]] = defaultdict(set)
    truncated_spans = set()
    for origin, wanted in spans_by_origin.items():
        search = TracedSearch(machine, TextView(tokens, symbols, origin), deadline)
        paths = list(search.run())
        for end, span in wanted:
            walks = walks_by_span[span]
            for path in paths:
                if 2 * origin + path.position // BOUNDARY_STEP != end:
                    continue
                if path.bindings is None:  # It stands for all the paths past the search's limit.
                    truncated_spans.add(span)
                else:
                    walks.update(finder.walks(search.steps(path), search.context_arcs))
    return [
        MatchTrace(*span, frozenset(walks), truncated=span in truncated_spans)
        for span, walks in sorted(walks_by_span.items())
    ]


def _is_morphology_mark(arc: Arc) -> bool:
    kinds = (MarkKind.MORPHOLOGY_START, MarkKind.MORPHOLOGY_STOP)
    return isinstance(arc.operation, Mark) and arc.operation.kind in kinds


def _is_unrecorded(arc: Arc) -> bool:
    """Return whether a path can cross an arc between two of the steps of an invocation."""
    return arc.operation is None or _is_morphology_mark(arc)


class _WalkFinder:
    """Turns the steps of paths into walks. Most matches share their walks, so these are cached."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._box_by_entry_state = {entry: box for box, (entry, _) in network.box_states.items()}
        self._walks: dict[tuple[_Invocation, frozenset[Arc]], Walk] = {}

    def walks(self, steps: Sequence[ArcStep], context_arcs: Collection[Arc]) -> Iterator[Walk]:
        """Yield a walk for the main graph, and one for each call of a subgraph."""
        in_contexts = frozenset(context_arcs)
        for invocation in self._invocations(steps):
            key = (invocation, in_contexts)
            if key not in self._walks:
                self._walks[key] = self._walk(invocation, in_contexts)
            yield self._walks[key]

    def _invocations(self, steps: Sequence[ArcStep]) -> Iterator[_Invocation]:
        """Split a path's steps by invocation. The step of a call follows the steps inside it."""
        network = self._network
        pending: list[ArcStep] = []
        for step in steps:
            if _is_morphology_mark(step.arc):  # It too follows its inner steps, and is recovered.
                continue
            if isinstance(step.arc.operation, CallOperation):
                callee = network.automata[step.arc.operation.automaton]
                inner: list[Arc] = []
                while (
                    pending
                    and pending[-1].start >= step.start
                    and network.automaton_of(pending[-1].arc.target) == callee
                ):
                    inner.append(pending.pop().arc)
                yield _Invocation(callee, tuple(reversed(inner)))
            pending.append(step)
        yield _Invocation(network.automata[0], tuple(step.arc for step in pending))

    def _walk(self, invocation: _Invocation, context_arcs: frozenset[Arc]) -> Walk:
        automaton = invocation.automaton
        states = [automaton.initial]
        previous = None
        for arc in (*invocation.arcs, None):
            states += self._bridge(states[-1], arc, previous, context_arcs)
            if arc:
                states.append(arc.target)
            previous = arc
        boxes = map(self._box_by_entry_state.get, states)
        return tuple(box.location for box in boxes if box)

    def _bridge(
        self, start: int, next_arc: Arc | None, previous: Arc | None, context_arcs: frozenset[Arc]
    ) -> list[int]:
        """Return the states after `start` that lead to an arc, or to the final state for `None`."""
        final = self._network.automaton_of(start).final

        def is_goal(state: int) -> bool:
            return state == final if next_arc is None else next_arc in self._network.arcs[state]

        operation = previous and previous.operation
        if not (isinstance(operation, Mark) and operation.kind in CONTEXT_STARTS):
            return self._shortest_path(start, is_goal, _is_unrecorded) or []

        # The steps inside a right context are not on the path. Prefer the arcs that were crossed
        # there; a negative context lets a path through precisely when they do not reach its end.
        def was_crossed(arc: Arc) -> bool:
            return arc.operation is None or isinstance(arc.operation, Mark) or arc in context_arcs

        crossed = self._shortest_path(start, is_goal, was_crossed)
        return crossed or self._shortest_path(start, is_goal, lambda arc: True) or []

    def _shortest_path(
        self, start: int, is_goal: Callable[[int], bool], can_cross: Callable[[Arc], bool]
    ) -> list[int] | None:
        """Return the states after `start` on a shortest path to a goal, if there is such a path."""
        paths: dict[int, list[int]] = {start: []}
        queue = [start]
        for state in queue:
            if is_goal(state):
                return paths[state]
            for arc in filter(can_cross, self._network.arcs[state]):
                if arc.target not in paths:
                    paths[arc.target] = [*paths[state], arc.target]
                    queue.append(arc.target)
        return None
