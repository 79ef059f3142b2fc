"""Follows a local grammar's paths from many tokens at once, as rows of numpy arrays.

It finds the same paths as `path_search.py` does, at a small part of the cost for each. It simulates
a nondeterministic automaton (`configurations.py`) breadth first, with threads that carry registers
(`registers.py`), as Pike's virtual machine does for regular expressions. In each step every thread
makes all its moves. Python code runs once for each distinct case, and numpy spreads the results.

An attempt is a search from one token, its origin. A right context (lookahead) and a subgraph with
weights or local variables are nested searches, which have an attempt for each thread that reaches
them. Morphological mode (matching letter by letter) is first tried by `letter_recognizer.py`, and
is then searched by the path search, once for each distinct word on which it may succeed.

An origin is abandoned if it has very many or very long paths, or meets left recursion. The caller
must then use the path search, whose chart copes with those.

Token indexes and boundaries count from the origin. Boundary 2i is before the white space that
precedes token i, and 2i + 1 is after it.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.boxes import Mark, MarkKind
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.configurations import (
    NO_EFFECT,
    Configuration,
    Move,
    MoveKind,
    MoveTable,
)
from grammar_ls.formalisms.local.runtime.letter_recognizer import LetterRecognizer
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.network import ReadOperation
from grammar_ls.formalisms.local.runtime.registers import (
    INITIAL_REGISTERS,
    PathReplay,
    Registers,
    RegisterTable,
)
from grammar_ls.formalisms.local.runtime.rows import (
    PackedTables,
    group_rows,
    pack_rows,
    sorted_distinct_rows,
)
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TextView
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.traces import EMPTY_TRACE
from grammar_ls.formalisms.local.runtime.variables import looks_at_text

MAX_STEPS = 200
MAX_NESTING = 8
MAX_THREADS = 400_000
MAX_CACHE_SIZE = 150_000

_OVERFLOW = -1
"""Stands for the registers of the paths that exceeded the path search's limit."""

K = TypeVar("K", bound=tuple[object, ...])


class TooManyThreadsError(Exception):
    """The search would need too much memory, and should be repeated with fewer origins."""


class Threads(NamedTuple):
    """Some paths that are being followed, with a row for each."""

    attempts: IntArray
    tokens: IntArray
    """The index of the next token."""
    targets: IntArray
    """The configuration, or, for a thread in the middle of a move, the move's target."""
    registers: IntArray

    def take(self, rows: IntArray) -> "Threads":
        """Return the threads at some indexes."""
        return Threads(*[column[rows] for column in self])

    def where(self, mask: NDArray[np.bool_]) -> "Threads":
        """Return the threads for which a mask is true."""
        rows = mask.nonzero()[0]
        return self if len(rows) == len(mask) else self.take(rows)

    @property
    def ends(self) -> IntArray:
        """The boundary at which each thread has ended. The threads must have made an `END` move."""
        return 2 * self.tokens + self.targets


_NO_THREADS = Threads(*np.empty((len(Threads._fields), 0), np.int64))


def _merge(parts: Sequence[Threads]) -> Threads:
    """Return the distinct threads of several tables, in lexicographic order."""
    threads = Threads(*map(np.concatenate, zip(_NO_THREADS, *parts, strict=True)))
    if (threads.attempts[1:] > threads.attempts[:-1]).all():
        return threads
    return threads.take(sorted_distinct_rows(*threads))


class LockstepCache:
    """All that lockstep searches have computed for one grammar, and that holds for any text."""

    def __init__(self, machine: RtnMachine) -> None:
        self.moves = MoveTable(machine)
        self.registers = RegisterTable()
        self.letters = LetterRecognizer(machine)
        self.letter_starts: dict[int, int] = {}
        """For each group of `$<`, its start state in `letters`."""
        self.plain_effects: dict[tuple[int, ...], int] = {}
        """The registers after an effect, by the registers before it, the effect and the token."""
        self.text_effects: dict[tuple[int, int, int, str], bytes] = {}
        """The same for an effect that looks at the text, by that text too."""
        self.morphology_exits: dict[tuple[int, int, int, int, str], bytes] = {}

    @property
    def is_full(self) -> bool:
        sizes = map(len, (self.registers.values, self.text_effects, self.morphology_exits))
        return self.moves.size + self.letters.size + sum(sizes) > MAX_CACHE_SIZE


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
        self._offsets = np.asarray(tokens.boundary_offsets)
        self._horizon = horizon
        self._deadline = deadline
        self._view = TextView(tokens, symbols, 0)
        self._replay = PathReplay(machine, self._view, deadline, cache.registers)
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
        paths = _merge(ended)
        self._abandon_if_ambiguous(origins, paths)
        return paths

    def _step(
        self, origins: IntArray, threads: Threads, ends: IntArray | None
    ) -> tuple[Threads, Threads]:
        """Make every move of some threads. Return those that go on, and those that have ended."""
        threads, kinds, lengths, effects = self._find_moves(origins, threads, ends)
        rows, registers = self._apply_effects(origins, threads, effects)
        if rows is not None:
            threads, kinds, lengths = threads.take(rows), kinds[rows], lengths[rows]
        threads = threads._replace(tokens=threads.tokens + lengths, registers=registers)

        successors, ended = [], _NO_THREADS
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
        threads = _merge(successors)
        self._abandon_if_ambiguous(origins, threads)
        if self._has_abandoned:
            threads = threads.where(~self.is_abandoned[origins[threads.attempts]])
        return threads, ended

    def _find_moves(
        self, origins: IntArray, threads: Threads, ends: IntArray | None
    ) -> tuple[Threads, IntArray, IntArray, IntArray]:
        """Return a thread for each move, with the moves' kinds, lengths and effects."""
        indexes = origins[threads.attempts] + threads.tokens
        if not (is_known := self._check_horizon(origins[threads.attempts], indexes)).all():
            threads, indexes = threads.where(is_known), indexes[is_known]
        symbols = self._symbols[indexes]
        groups = group_rows(threads.targets, symbols)
        moves = [self._moves.moves(*key) for key in groups.distinct(threads.targets, symbols)]
        rows, (kinds, targets, lengths, effects) = _join(moves, len(Move._fields), groups.ids)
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
        return _best_of_attempts(paths, map_distinct(self._registers.weight, paths.registers))

    # Effects

    def _apply_effects(
        self, origins: IntArray, threads: Threads, effects: IntArray
    ) -> tuple[IntArray | None, IntArray]:
        """Return the rows that result from each thread's effect, and their new registers.

        A row is left out if a test fails, and repeated if it captures several entries. In place of
        the rows there is `None` if each thread has exactly one.
        """
        registers = threads.registers.copy()
        is_plain, text_rows = effects != NO_EFFECT, effects[:0]
        if self._machine.depends_on_text:
            reaches = map_distinct(self._text_reach, effects)
            text_rows = (reaches >= 0).nonzero()[0]
            is_plain[text_rows] = False

        rows = is_plain.nonzero()[0]
        if len(rows):
            columns = registers[rows], effects[rows], threads.tokens[rows]
            groups, known = group_rows(*columns), self._cache.plain_effects
            keys = list(groups.distinct(*columns))
            for key in [key for key in keys if key not in known]:
                before, effect, token = key
                (known[key],) = self._replay.apply(before, self._moves.effects[effect], token)
            registers[rows] = np.array([known[key] for key in keys])[groups.ids]
        if not len(text_rows):
            return None, registers

        sources, text_registers = self._apply_text_effects(
            origins, threads.take(text_rows), effects[text_rows], reaches[text_rows]
        )
        other_rows = (reaches < 0).nonzero()[0]
        rows = np.concatenate([other_rows, text_rows[sources]])
        return rows, np.concatenate([registers[other_rows], text_registers])

    def _text_reach(self, effect: int) -> int:
        """Return how many boundaries ahead an effect can look at the text, or -1 if it does not."""
        reach = -1
        for arc, side, captured_read in self._moves.effects[effect]:
            if captured_read:
                reach = 2 * captured_read[1]
            elif isinstance(arc.operation, ReadOperation) and looks_at_text(arc.operation.output):
                reach = side
        return reach

    def _apply_text_effects(
        self, origins: IntArray, threads: Threads, effects: IntArray, reaches: IntArray
    ) -> tuple[IntArray, IntArray]:
        """Do what `_apply_effects` does, for effects that look at the text."""
        origins = origins[threads.attempts]
        end_offsets = self._offsets[2 * (origins + threads.tokens) + reaches]
        texts = self._visible_texts(origins, threads, end_offsets)
        columns = (threads.registers, effects, threads.tokens)

        def apply(registers: int, effect: int, token: int, _text: str) -> bytes:
            return pack_rows([self._replay.apply(registers, self._moves.effects[effect], token)])

        keys = zip(*[column.tolist() for column in columns], texts, strict=True)
        tables = self._look_up(self._cache.text_effects, keys, origins, apply)
        rows, (registers,) = _join(tables, 1, np.arange(len(tables)))
        return rows, registers

    def _visible_texts(
        self, origins: IntArray, threads: Threads, end_offsets: IntArray
    ) -> list[str]:
        """Return for each thread the text that it can look at, up to an offset.

        The text starts at the thread's token, or earlier if a variable's text can be looked at.
        """
        first_tokens = threads.tokens
        if self._machine.variables.looks_at_text:
            first_tokens = map_pairs(
                self._registers.first_bound_token, threads.registers, threads.tokens
            )
        start_offsets = self._offsets[2 * (origins + first_tokens) + 1]
        return self._tokens.copy_text(start_offsets.tolist(), end_offsets.tolist())

    def _look_up(
        self,
        cache: dict[K, bytes],
        keys: Iterable[K],
        origins: IntArray,
        compute: Callable[..., bytes],
    ) -> list[bytes]:
        """Return each key's cached value, computing any that is missing at the key's origin."""
        values = []
        for key, origin in zip(keys, origins.tolist(), strict=True):
            value = cache.get(key)
            if value is None:
                self._view.move_to(origin)
                value = cache[key] = compute(*key)
            values.append(value)
        return values

    # Nested searches

    def _cross_contexts(self, origins: IntArray, threads: Threads) -> Threads:
        """Test each thread's right context, and return the threads after those that hold."""
        subsearches, table = self._moves.subsearches, self._registers

        def is_negative(index: int) -> bool:
            mark = subsearches[index].arc.operation
            return isinstance(mark, Mark) and mark.kind is MarkKind.NEGATIVE_CONTEXT_START

        def sets_variables(index: int) -> bool:
            state = subsearches[index].arc.target
            return not is_negative(index) and self._machine.context_sets_variables(state)

        origins, registers = origins[threads.attempts], threads.registers.copy()
        needs_one_path = map_distinct(sets_variables, threads.targets) == 0
        inside = self._start_subsearches(threads, map_distinct(table.enter_context, registers))
        paths = self._explore(origins, inside, needs_one_path=needs_one_path)
        has_path = np.zeros(len(origins), bool)
        has_path[paths.attempts] = True

        if not needs_one_path.all():  # The input variables of the longest path survive.
            paths = paths.where(~needs_one_path[paths.attempts])
            paths = _best_of_attempts(paths, paths.ends)
            after = map_pairs(table.leave_context, registers[paths.attempts], paths.registers)
            registers[paths.attempts] = after
            # Between paths of equal length, the order of the path search decides.
            self._abandon(origins[paths.attempts[registers[paths.attempts] != after]])

        holds = has_path != map_distinct(is_negative, threads.targets)
        threads = threads._replace(registers=registers).where(holds)
        groups = group_rows(threads.targets)
        continuations = [
            pack_rows([map(self._moves.intern, subsearches[index].continuations)])
            for (index,) in groups.distinct(threads.targets)
        ]
        rows, (configurations,) = _join(continuations, 1, groups.ids)
        return threads.take(rows)._replace(targets=configurations)

    def _cross_calls(self, origins: IntArray, threads: Threads) -> Threads:
        """Explore each thread's subgraph, and return the threads after its heaviest paths."""
        subsearches, replay = self._moves.subsearches, self._replay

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
        starts = map_distinct(self._letter_start, threads.targets)
        runs = self._cache.letters.run(starts, self._tokens, first_tokens, self._deadline)
        is_known = self._check_horizon(origins, runs.last_tokens)
        self._abandon(origins[runs.is_undecided])
        rows = (runs.may_succeed & is_known & ~runs.is_undecided).nonzero()[0]
        threads, origins, end_offsets = threads.take(rows), origins[rows], runs.end_offsets[rows]

        letter_counts = end_offsets - self._offsets[2 * first_tokens[rows] + 1]
        columns = (threads.registers, threads.targets, threads.tokens, letter_counts)
        texts = self._visible_texts(origins, threads, end_offsets)
        keys = zip(*[column.tolist() for column in columns], texts, strict=True)
        exits = self._look_up(
            self._cache.morphology_exits, keys, origins, lambda *key: pack_rows(self._exits(*key))
        )
        rows, (tokens, configurations, registers) = _join(exits, 3, np.arange(len(exits)))
        self._abandon(origins[rows[registers == _OVERFLOW]])
        threads = Threads(threads.attempts[rows], tokens, configurations, registers)
        return threads.where(registers != _OVERFLOW)

    def _letter_start(self, group: int) -> int:
        starts = self._cache.letter_starts
        if group not in starts:
            entries = {entry.arc.target for entry in self._moves.morphology_groups[group]}
            starts[group] = self._cache.letters.add_start(entries)
        return starts[group]

    def _exits(
        self, registers: int, group: int, token: int, letter_count: int, _text: str
    ) -> Iterator[tuple[int, int, int]]:
        """Yield the token, the configuration and the registers after each path through the mode."""
        offset = self._view.offset((2 * token + 1) * BOUNDARY_STEP)
        letters = self._view.text[offset : offset + letter_count]
        start = self._letter_start(group)
        finished = self._cache.letters.finished_entries(start, letters, self._deadline)
        for entry in self._moves.morphology_groups[group]:
            if entry.arc.target not in finished:
                continue
            actions = self._moves.effects[entry.effect]
            for path in self._replay.cross_morphological_mode(registers, actions, token, entry):
                next_token, side = divmod(path.position // BOUNDARY_STEP, 2)
                configuration = entry.configuration._replace(state=path.state, side=side)
                after = _OVERFLOW if path.bindings is None else self._registers.intern_path(path)
                yield next_token, self._moves.intern(configuration), after


def _join(
    tables: Sequence[bytes], column_count: int, table_ids: IntArray
) -> tuple[IntArray, list[IntArray]]:
    """Do what `PackedTables.join` does, unless the result would be too large."""
    packed = PackedTables(tables, column_count)
    may_be_large = packed.lengths.max(initial=0) * len(table_ids) > MAX_THREADS
    if may_be_large and packed.lengths[table_ids].sum() > MAX_THREADS:
        raise TooManyThreadsError
    return packed.join(table_ids)


def _best_of_attempts(paths: Threads, scores: IntArray) -> Threads:
    """Return for each attempt its paths of the highest score."""
    best = np.full(paths.attempts.max(initial=0) + 1, scores.min(initial=0))
    np.maximum.at(best, paths.attempts, scores)
    return paths.where(scores == best[paths.attempts])
