"""Follows a local grammar's paths from many tokens at once, as rows of numpy arrays.

It finds the same paths as `path_search.py` does, at a small part of the cost for each. It simulates
a nondeterministic automaton (`configurations.py`) breadth first, with threads that carry registers
(`registers.py`), as Pike's virtual machine does for regular expressions. In each step every thread
makes all its moves. Python code runs once for each distinct case, and numpy spreads the results.

An attempt is a search from one token, its origin. A right context (lookahead) and a subgraph with
weights or local variables are nested searches, which have an attempt for each thread that reaches
them. Morphological mode (matching letter by letter) is first tried by `letter_recognizer.py`, and
its paths are then found once for each distinct word on which it may succeed.

An origin is abandoned if it has very many or very long paths, or meets left recursion. The caller
must then use the path search, whose chart copes with those.

Token indexes and boundaries count from the origin. Boundary 2i is before the white space that
precedes token i, and 2i + 1 is after it.
"""

import numpy as np
from numpy.typing import NDArray

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.configurations import Configuration, Move, MoveKind
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.registers import INITIAL_REGISTERS, Registers
from grammar_ls.formalisms.local.runtime.rows import group_rows, pack_rows
from grammar_ls.formalisms.local.runtime.thread_effects import (
    OVERFLOW,
    EffectApplier,
    LockstepCache,
)
from grammar_ls.formalisms.local.runtime.threads import (
    MAX_THREADS,
    NO_THREADS,
    Threads,
    TooManyThreadsError,
    best_of_attempts,
    join_tables,
    merge_threads,
)
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.traces import EMPTY_TRACE

MAX_STEPS = 200
MAX_NESTING = 8


class LockstepSearch:
    """A search of one text from many origins. Its methods may raise `TooManyThreadsError`."""

    def __init__(
        self,
        machine: RtnMachine,
        cache: LockstepCache,
        tokens: TokenSequence,
        symbols: IntArray,
        horizon: int,
        deadline: Deadline,
    ) -> None:
        """Prepare a search that must not examine the token at `horizon`, nor any later one."""
        self._machine = machine
        self._cache = cache
        self._moves = cache.moves
        self._registers = cache.registers
        self._tokens = tokens
        self._symbols = symbols
        self._horizon = horizon
        self._deadline = deadline
        self._effects = EffectApplier(machine, cache, tokens, symbols, deadline)
        self._nesting = 0
        self._has_abandoned = False
        self.is_abandoned = np.zeros(len(symbols), bool)
        """For each token, whether the paths from it are left to the path search."""
        self.frontier = horizon
        """The first origin from which a path reached the horizon."""

    def run(
        self,
        origins: IntArray,
        *,
        from_space: NDArray[np.bool_] | None = None,
        ends: IntArray | None = None,
    ) -> Threads:
        """Return the heaviest paths through the main graph, with an attempt for each origin.

        An attempt starts before the origin's white space where `from_space` is true. If `ends` is
        given, its paths must end at that boundary. The paths are sorted by attempt and by end, and
        those from an abandoned origin or from beyond the frontier are left out.
        """
        initial = self._machine.network.automata[0].initial
        starts = np.full(len(origins), self._moves.intern(Configuration(initial, side=1)))
        registers = np.full(len(origins), INITIAL_REGISTERS)
        if from_space is not None:
            # As at the end of a left context, an event in the trace sets the start of the match.
            trace = self._registers.traces.append(EMPTY_TRACE, (0, None))
            starts[from_space] = self._moves.intern(Configuration(initial))
            registers[from_space] = self._registers.intern(Registers(trace=trace))
        threads = Threads(np.arange(len(origins)), np.zeros_like(origins), starts, registers)
        paths = self._explore(origins, threads, ends=ends)
        path_origins = origins[paths.attempts]
        is_settled = (path_origins < self.frontier) & ~self.is_abandoned[path_origins]
        return self._heaviest(paths.where(is_settled))

    def _explore(
        self,
        origins: IntArray,
        threads: Threads,
        *,
        ends: IntArray | None = None,
        needs_one_path: NDArray[np.bool_] | None = None,
    ) -> Threads:
        """Advance threads until none is left, and return those that have ended.

        `origins` and the other arrays are indexed by attempt. Where `needs_one_path` is true, an
        attempt stops as soon as a thread of it has ended.
        """
        ended: list[Threads] = []
        self._nesting += 1
        for _ in range(MAX_STEPS if self._nesting <= MAX_NESTING else 0):
            self._deadline.check()
            threads, new_paths = self._step(origins, threads, ends)
            ended.append(new_paths)
            if sum(len(paths.attempts) for paths in ended) > MAX_THREADS:
                raise TooManyThreadsError
            if needs_one_path is not None and len(new_paths.attempts):
                has_ended = np.zeros(len(origins), bool)
                has_ended[new_paths.attempts] = True
                threads = threads.where(~(has_ended & needs_one_path)[threads.attempts])
            if not len(threads.attempts):
                break
        self._nesting -= 1
        self._abandon(origins[threads.attempts])
        paths = merge_threads(ended)
        self._abandon_if_ambiguous(origins, paths)
        return paths

    def _step(
        self, origins: IntArray, threads: Threads, ends: IntArray | None
    ) -> tuple[Threads, Threads]:
        """Make every move of some threads. Return those that go on, and those that have ended."""
        threads, kinds, lengths, effects = self._find_moves(origins, threads, ends)
        rows, registers = self._effects.apply(origins[threads.attempts], threads, effects)
        if rows is not None:
            threads, kinds, lengths = threads.take(rows), kinds[rows], lengths[rows]
        threads = threads._replace(tokens=threads.tokens + lengths, registers=registers)

        successors, ended = [], NO_THREADS
        for kind in np.bincount(kinds).nonzero()[0].tolist():
            moving = threads.where(kinds == kind)
            match kind:
                case MoveKind.READ:
                    successors.append(moving)
                case MoveKind.END:
                    ended = moving
                case MoveKind.CONTEXT:
                    successors.append(self._cross_contexts(origins, moving))
                case MoveKind.CALL:
                    successors.append(self._cross_calls(origins, moving))
                case MoveKind.MORPHOLOGY:
                    successors.append(self._cross_morphological_mode(origins, moving))
                case MoveKind.UNSUPPORTED:
                    self._abandon(origins[moving.attempts])
        threads = merge_threads(successors)
        self._abandon_if_ambiguous(origins, threads)
        if self._has_abandoned:
            threads = threads.where(~self.is_abandoned[origins[threads.attempts]])
        return threads, ended

    def _find_moves(
        self, origins: IntArray, threads: Threads, ends: IntArray | None
    ) -> tuple[Threads, IntArray, IntArray, IntArray]:
        """Return a thread for each move, with the moves' kinds, lengths and effects."""
        origins = origins[threads.attempts]
        indexes = origins + threads.tokens
        if not (is_known := self._check_horizon(origins, indexes)).all():
            threads, indexes = threads.where(is_known), indexes[is_known]
        symbols = self._symbols[indexes]
        groups = group_rows(threads.targets, symbols)
        moves = [self._moves.moves(*key) for key in groups.distinct(threads.targets, symbols)]
        rows, (kinds, targets, lengths, effects) = join_tables(moves, len(Move._fields), groups.ids)
        attempts, tokens = threads.attempts[rows], threads.tokens[rows]
        if ends is not None:
            remaining = ends[attempts] - 2 * (tokens + lengths)
            is_useful = np.where(kinds == MoveKind.END, remaining == targets, remaining >= 0)
            useful = is_useful.nonzero()[0]
            rows, attempts, tokens, kinds, targets, lengths, effects = (
                column[useful]
                for column in (rows, attempts, tokens, kinds, targets, lengths, effects)
            )
        return Threads(attempts, tokens, targets, threads.registers[rows]), kinds, lengths, effects

    def _check_horizon(self, origins: IntArray, indexes: IntArray) -> NDArray[np.bool_]:
        """Return a mask of the token indexes that may be examined, and update the frontier."""
        is_known = indexes < self._horizon
        if not is_known.all():
            self.frontier = min(self.frontier, int(origins[~is_known].min()))
        return is_known

    def _abandon(self, origins: IntArray) -> None:
        self.is_abandoned[origins] = True
        self._has_abandoned |= bool(len(origins))

    def _abandon_if_ambiguous(self, origins: IntArray, threads: Threads) -> None:
        """Abandon the attempts with more paths than the path search would keep for one state."""
        attempts, limit = threads.attempts, self._machine.max_outputs
        if len(attempts) > limit:  # The attempts are sorted.
            self._abandon(origins[attempts[limit:][attempts[limit:] == attempts[:-limit]]])

    def _heaviest(self, paths: Threads) -> Threads:
        """Return for each attempt its paths of the highest weight."""
        if not self._machine.weighted_automata:
            return paths
        return best_of_attempts(paths, map_distinct(self._registers.weight, paths.registers))

    # Nested searches

    def _cross_contexts(self, origins: IntArray, threads: Threads) -> Threads:
        """Test each thread's right context, and return the threads after those that hold."""
        subsearches, table = self._moves.subsearches, self._registers

        origins, registers = origins[threads.attempts], threads.registers.copy()
        needs_one_path = (
            map_distinct(lambda index: subsearches[index].sets_variables, threads.targets) == 0
        )
        inside = self._start_subsearches(threads, map_distinct(table.enter_context, registers))
        paths = self._explore(origins, inside, needs_one_path=needs_one_path)
        has_path = np.zeros(len(origins), bool)
        has_path[paths.attempts] = True

        if not needs_one_path.all():  # The input variables of the longest path survive.
            paths = paths.where(~needs_one_path[paths.attempts])
            paths = best_of_attempts(paths, paths.ends)
            after = map_pairs(table.leave_context, registers[paths.attempts], paths.registers)
            registers[paths.attempts] = after
            # Between paths of equal length, the order of the path search decides.
            self._abandon(origins[paths.attempts[registers[paths.attempts] != after]])

        holds = has_path != map_distinct(
            lambda index: subsearches[index].is_negative, threads.targets
        )
        threads = threads._replace(registers=registers).where(holds)
        groups = group_rows(threads.targets)
        continuations = [
            pack_rows([map(self._moves.intern, subsearches[index].continuations)])
            for (index,) in groups.distinct(threads.targets)
        ]
        rows, (configurations,) = join_tables(continuations, 1, groups.ids)
        return threads.take(rows)._replace(targets=configurations)

    def _cross_calls(self, origins: IntArray, threads: Threads) -> Threads:
        """Explore each thread's subgraph, and return the threads after its heaviest paths."""
        subsearches, replay = self._moves.subsearches, self._effects.replay

        def enter(registers: int, index: int) -> int:
            return replay.enter_call(registers, subsearches[index].arc)

        def continuation(index: int, side: int) -> int:
            (configuration,) = subsearches[index].continuations
            return self._moves.intern(configuration._replace(side=side))

        inside = self._start_subsearches(
            threads, map_pairs(enter, threads.registers, threads.targets)
        )
        paths = self._heaviest(self._explore(origins[threads.attempts], inside))
        callers = threads.take(paths.attempts)
        columns = (callers.registers, paths.registers, callers.targets)
        groups = group_rows(*columns)
        registers = [
            replay.leave_call(caller, inner, subsearches[index].arc)
            for caller, inner, index in groups.distinct(*columns)
        ]
        configurations = map_pairs(continuation, callers.targets, paths.targets)
        return Threads(
            callers.attempts, paths.tokens, configurations, np.array(registers, int)[groups.ids]
        )

    def _start_subsearches(self, threads: Threads, registers: IntArray) -> Threads:
        """Return the first threads of the nested searches that some threads have reached."""
        starts = map_distinct(lambda index: self._moves.subsearches[index].start, threads.targets)
        return Threads(np.arange(len(starts)), threads.tokens, starts, registers)

    # Morphological mode

    def _cross_morphological_mode(self, origins: IntArray, threads: Threads) -> Threads:
        """Return the threads after the `$>` of each path from a thread's group of `$<`."""
        origins = origins[threads.attempts]
        first_tokens = origins + threads.tokens
        starts = map_distinct(self._cache.letter_start, threads.targets)
        runs = self._cache.letters.run(starts, self._tokens, first_tokens, self._deadline)
        is_known = self._check_horizon(origins, runs.last_tokens)
        self._abandon(origins[runs.is_undecided])
        rows = (runs.may_succeed & is_known & ~runs.is_undecided).nonzero()[0]
        sources, threads = self._effects.cross_morphological_mode(
            origins[rows], threads.take(rows), runs.end_offsets[rows]
        )
        is_overflow = threads.registers == OVERFLOW
        self._abandon(origins[rows[sources[is_overflow]]])
        return threads.where(~is_overflow)
