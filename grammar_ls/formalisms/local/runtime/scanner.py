"""Runs a local grammar's recogniser from the tokens of a text, to find the spans that match.

The recogniser is a deterministic automaton, whose states are `Kernel`s. An attempt is a run of it
from one token, the origin. Most attempts fail within a few tokens. So all attempts first advance in
lockstep, as numpy arrays, and only those that last longer are run one at a time in Python.

A span ends at a boundary, 2i + side, where the side is 0 before the white space that precedes token
i, and 1 after it. The horizon is the first token that must not be read, because the text from there
on is not fully known yet.
"""

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import MatchPolicy
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_pairs, run_ends, run_starts
from grammar_ls.formalisms.local.runtime.recognizer import Kernel, RtnRecognizer

LOCKSTEP_LENGTH = 24
"""How many tokens all the attempts read in lockstep."""
_MIN_LOCKSTEP_COUNT = 100
"""For fewer attempts, numpy's overhead outweighs its speed."""


class ScannedSpans(NamedTuple):
    """The spans that the recogniser accepts, sorted by their first tokens and then their ends."""

    origins: IntArray
    """The index of each span's first token."""
    ends: IntArray
    """The boundary at which each span ends."""
    frontier: int
    """The first token from which an attempt reached the horizon. No span starts there or later."""


def scan(
    recognizer: RtnRecognizer,
    symbols: IntArray,
    starts: IntArray,
    policy: MatchPolicy,
    horizon: int,
    deadline: Deadline,
) -> ScannedSpans:
    """Return the spans that match from some sorted tokens, using only those before `horizon`.

    Unless the policy is "all", each token gets only its longest or its shortest span.
    """
    if len(starts) < _MIN_LOCKSTEP_COUNT:
        return _scan_one_by_one(recognizer, symbols, starts.tolist(), policy, horizon, deadline)
    lockstep_count = starts.searchsorted(horizon - LOCKSTEP_LENGTH)
    origins, ends, unfinished = _scan_in_lockstep(
        recognizer, symbols, starts[:lockstep_count], policy, deadline
    )
    remaining = [*unfinished.tolist(), *starts[lockstep_count:].tolist()]
    rest = _scan_one_by_one(recognizer, symbols, remaining, policy, horizon, deadline)

    is_kept = origins < rest.frontier
    origins = np.concatenate([origins[is_kept], rest.origins])
    ends = np.concatenate([ends[is_kept], rest.ends])
    order = np.argsort(origins, kind="stable")
    origins, ends = origins[order], ends[order]
    if policy == "all":
        return ScannedSpans(origins, ends, rest.frontier)
    is_best = run_ends(origins) if policy == "longest" else run_starts(origins)
    return ScannedSpans(origins[is_best], ends[is_best], rest.frontier)


def _scan_in_lockstep(
    recognizer: RtnRecognizer,
    symbols: IntArray,
    starts: IntArray,
    policy: MatchPolicy,
    deadline: Deadline,
) -> tuple[IntArray, IntArray, IntArray]:
    """Advance the attempts from some tokens together, for `LOCKSTEP_LENGTH` tokens.

    Return the origins and the ends of the spans of the attempts that finished, and the origins of
    the attempts that did not.
    """
    # Id 0 is the dead state, which is never stepped from, so its slot in `kernels` is a filler.
    kernel_ids: dict[Kernel | None, int] = {None: 0, recognizer.start: 1}
    kernels = [recognizer.start] * 2

    def packed_step(kernel_id: int, symbol: int) -> int:
        """Return the next kernel's id, above two bits for the sides on which a match ends."""
        kernel, sides = recognizer.step(kernels[kernel_id], symbol, deadline)
        if kernel is not None and kernel not in kernel_ids:
            kernel_ids[kernel] = len(kernels)
            kernels.append(kernel)
        return kernel_ids[kernel] << 2 | (1 in sides) << 1 | (0 in sides)

    active, states = starts, np.ones(len(starts), np.int64)
    origin_chunks, end_chunks = [active[:0]], [active[:0]]
    for length in range(LOCKSTEP_LENGTH):
        if not len(active):
            break
        steps = map_pairs(packed_step, states, symbols[active + length])
        is_alive = steps >= 4  # The kernel's id, above the two bits, is not 0.
        for side in (0, 1) if length else ():  # An empty match does not count.
            has_ended = (steps & (1 << side)) != 0
            origin_chunks.append(active[has_ended])
            end_chunks.append(2 * (origin_chunks[-1] + length) + side)
            if policy == "shortest":
                is_alive &= ~has_ended
        active, states = active[is_alive], steps[is_alive] >> 2

    is_finished = np.ones(len(symbols), bool)
    is_finished[active] = False
    origins = np.concatenate(origin_chunks)
    is_kept = is_finished[origins]
    return origins[is_kept], np.concatenate(end_chunks)[is_kept], active


def _scan_one_by_one(
    recognizer: RtnRecognizer,
    symbol_array: IntArray,
    origins: Iterable[int],
    policy: MatchPolicy,
    horizon: int,
    deadline: Deadline,
) -> ScannedSpans:
    """Run the recogniser from each origin in turn, until an attempt reaches the horizon."""
    symbols = symbol_array.data
    # If an attempt is in the same state at a token as an earlier one was, it has the same ends from
    # there on. This memo keeps a loop over any token linear in the length of the text.
    memo: dict[int, tuple[Kernel, list[int]]] = {}
    span_origins: list[int] = []
    span_ends: list[int] = []
    frontier = horizon

    first_steps = recognizer.start.transitions
    for origin in origins:
        symbol = symbols[origin]
        kernel, _ = first_steps.get(symbol) or recognizer.step(recognizer.start, symbol, deadline)
        if kernel is None:
            continue
        deadline.check()
        ends: list[int] = []
        index = origin + 1
        while kernel is not None and index < horizon:
            earlier = memo.get(index)
            if earlier and earlier[0] is kernel:
                earlier_ends = earlier[1]
                ends += earlier_ends[bisect_left(earlier_ends, 2 * index) :]
                kernel = None
                break
            memo[index] = kernel, ends
            symbol = symbols[index]
            cached = kernel.transitions.get(symbol)
            kernel, sides = cached or recognizer.step(kernel, symbol, deadline)
            if sides:
                ends += [2 * index + side for side in sides]
                if policy == "shortest":
                    kernel = None
            index += 1

        if kernel is not None:
            frontier = origin
            break
        if policy != "all":
            ends[:] = ends[:1] if policy == "shortest" else ends[-1:]
        span_origins += [origin] * len(ends)
        span_ends += ends
    return ScannedSpans(np.array(span_origins, np.int64), np.array(span_ends, np.int64), frontier)
