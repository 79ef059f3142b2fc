"""Updates the registers of the lockstep search's threads, computing each distinct case once.

A thread's registers hold its variables, outputs and weight (`registers.py`), and an effect is what
a move does to them (`configurations.py`). There are three cases, in order of cost:

- Most effects only record positions, so their result is the same all over a text. So is that of a
  test on variables, apart from a comparison of two texts, which is then made for each thread.
- An effect that captures a dictionary entry, or changes the case of a text, is cached by that text.
- So are the paths through morphological mode, in which a grammar matches letter by letter.

An origin is the token at which a thread's search began. Token indexes count from there.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from operator import call
from typing import NamedTuple, TypeVar

import numpy as np

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.runtime.arrays import IntArray, map_distinct, map_pairs
from grammar_ls.formalisms.local.runtime.configurations import (
    NO_EFFECT,
    Configuration,
    MorphologyEntry,
    MoveTable,
)
from grammar_ls.formalisms.local.runtime.letter_recognizer import LetterRecognizer
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.network import ReadOperation
from grammar_ls.formalisms.local.runtime.registers import BLOCKED, PathReplay, RegisterTable
from grammar_ls.formalisms.local.runtime.rows import group_rows, pack_rows
from grammar_ls.formalisms.local.runtime.templates import TemplateSet, fill_templates
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TextView
from grammar_ls.formalisms.local.runtime.threads import Threads, join_tables
from grammar_ls.formalisms.local.runtime.tokenizer import TokenSequence
from grammar_ls.formalisms.local.runtime.variables import converts_case

OVERFLOW = -2
"""Stands for the registers of the paths that exceeded the path search's limit."""

K = TypeVar("K", bound=tuple[object, ...])


_EndsByEntry = dict[int, list[tuple[int, int]] | None]
"""For the state after each `$<` that may succeed, the state and the boundary after each `$>`.

The boundaries count from the token at the `$<`. There is `None` instead if the mode can be empty,
since only the path search knows whether that is allowed before the token.
"""


class _EffectResult(NamedTuple):
    """What an effect does to some registers at a token, wherever the origin is."""

    registers: int
    predicates: list[Callable[[str, str], bool]]
    """The comparisons that must hold."""
    operands: TemplateSet
    """The two texts that each of those compares."""


_NO_OPERANDS = TemplateSet(())


class LockstepCache:
    """All that lockstep searches have computed for one grammar, and that holds for any text."""

    def __init__(self, machine: RtnMachine) -> None:
        self.moves = MoveTable(machine)
        self.registers = RegisterTable()
        self.letters = LetterRecognizer(machine)
        self.effects: dict[tuple[int, ...], _EffectResult] = {}
        """The result of an effect, by the registers before it, the effect and the token."""
        self.text_effects: dict[tuple[int, int, int, str], bytes] = {}
        """The registers after an effect that looks at the text, by that text too."""
        self.morphology_exits: dict[tuple[int, int, int, int, str], bytes] = {}
        """The results of `EffectApplier._find_exits`, by its arguments and the text."""
        self.morphology_ends: dict[tuple[int, str], _EndsByEntry] = {}
        """The part of those results that depends only on the group of `$<` and the letters."""
        self._letter_starts: dict[int, int] = {}

    @property
    def size(self) -> int:
        """A measure of the memory in use, in units of about 500 bytes."""
        caches = (self.registers.values, self.effects, self.text_effects, self.morphology_exits)
        return self.moves.size + self.letters.size + sum(map(len, caches))

    def letter_start(self, group: int) -> int:
        """Return the state in which the automaton over letters starts for a group of `$<`."""
        if group not in self._letter_starts:
            entries = self.moves.morphology_groups[group]
            self._letter_starts[group] = self.letters.add_start(entries)
        return self._letter_starts[group]


class EffectApplier:
    """Applies effects to threads in one text. Its methods take the origin of each thread."""

    def __init__(
        self,
        machine: RtnMachine,
        cache: LockstepCache,
        tokens: TokenSequence,
        symbols: IntArray,
        deadline: Deadline,
    ) -> None:
        self._machine = machine
        self._cache = cache
        self._actions = cache.moves.effects
        self._tokens = tokens
        self._offsets = np.asarray(tokens.boundary_offsets)
        self._deadline = deadline
        self._view = TextView(tokens, symbols, 0)
        self.replay = PathReplay(machine, self._view, deadline, cache.registers)

    def apply(
        self, origins: IntArray, threads: Threads, effects: IntArray
    ) -> tuple[IntArray | None, IntArray]:
        """Return the rows that result from each thread's effect, and their new registers.

        A row is left out if a test fails, and repeated if it captures several entries. In place of
        the rows there is `None` if the grammar does neither.
        """
        registers, has_effect = threads.registers.copy(), effects != NO_EFFECT
        if not self._machine.depends_on_text:
            rows = has_effect.nonzero()[0]
            registers[rows] = self._apply_anywhere(origins[rows], threads.take(rows), effects[rows])
            return None, registers

        reaches = map_distinct(self._text_reach, effects)
        rows = (has_effect & (reaches < 0)).nonzero()[0]
        registers[rows] = self._apply_anywhere(origins[rows], threads.take(rows), effects[rows])
        kept = ((reaches < 0) & (registers != BLOCKED)).nonzero()[0]
        rows = (reaches >= 0).nonzero()[0]
        if not len(rows):
            return kept, registers[kept]
        sources, text_registers = self._apply_to_text(
            origins[rows], threads.take(rows), effects[rows], reaches[rows]
        )
        return np.append(kept, rows[sources]), np.append(registers[kept], text_registers)

    def _apply_anywhere(self, origins: IntArray, threads: Threads, effects: IntArray) -> IntArray:
        """Return the registers after effects that need the text at most for their tests."""
        if not len(effects):
            return effects
        columns = (threads.registers, effects, threads.tokens)
        groups, known = group_rows(*columns), self._cache.effects
        results = [known.get(key) or self._compute(*key) for key in groups.distinct(*columns)]
        registers: IntArray = np.array([result.registers for result in results])[groups.ids]
        if any(result.predicates for result in results):
            predicates = [result.predicates for result in results]
            counts = np.fromiter(map(len, predicates), np.int64)[groups.ids]
            rows = counts.nonzero()[0]
            ids = groups.ids[rows]
            operands = [result.operands for result in results]
            texts = fill_templates(self._tokens, origins[rows], ids, operands)
            tests = chain.from_iterable(map(predicates.__getitem__, ids.tolist()))
            holds = np.fromiter(map(call, tests, texts[::2], texts[1::2]), bool)
            registers[rows.repeat(counts[rows])[~holds]] = BLOCKED
        return registers

    def _compute(self, registers: int, effect: int, token: int) -> _EffectResult:
        after, comparisons = self.replay.apply_anywhere(registers, self._actions[effect], token)
        result = _EffectResult(after, [], _NO_OPERANDS)
        if comparisons:
            operands = tuple(chain.from_iterable((test.left, test.right) for test in comparisons))
            result = _EffectResult(
                after, [test.holds for test in comparisons], TemplateSet(operands)
            )
        self._cache.effects[registers, effect, token] = result
        return result

    def _text_reach(self, effect: int) -> int:
        """Return how many boundaries ahead an effect can look, or -1 if it needs no text."""
        needs_text, reach = False, 0
        for arc, side, captured_read in self._actions[effect]:
            reach = 2 * captured_read[1] if captured_read else side
            output = arc.operation.output if isinstance(arc.operation, ReadOperation) else ()
            needs_text |= bool(captured_read) or converts_case(output)
        return reach if needs_text else -1

    def _apply_to_text(
        self, origins: IntArray, threads: Threads, effects: IntArray, reaches: IntArray
    ) -> tuple[IntArray, IntArray]:
        """Do what `apply` does, for effects that need the text."""

        def compute(registers: int, effect: int, token: int, _text: str) -> bytes:
            return pack_rows([self.replay.apply(registers, self._actions[effect], token)])

        end_offsets = self._offsets[2 * (origins + threads.tokens) + reaches]
        texts = self._visible_texts(origins, threads, end_offsets)
        columns = (threads.registers, effects, threads.tokens)
        keys = zip(*[column.tolist() for column in columns], texts, strict=True)
        tables = self._look_up(self._cache.text_effects, keys, origins, compute)
        rows, (registers,) = join_tables(tables, 1, np.arange(len(tables)))
        return rows, registers

    def cross_morphological_mode(
        self, origins: IntArray, threads: Threads, end_offsets: IntArray
    ) -> tuple[IntArray, Threads]:
        """Return a thread after each path from a thread's group of `$<`, and the row it came from.

        The paths must not depend on the text after `end_offsets`. Registers may be `OVERFLOW`.
        """

        def compute(registers: int, group: int, token: int, letter_count: int, _text: str) -> bytes:
            return pack_rows(self._find_exits(registers, group, token, letter_count))

        letter_counts = end_offsets - self._offsets[2 * (origins + threads.tokens) + 1]
        columns = (threads.registers, threads.targets, threads.tokens, letter_counts)
        texts = self._visible_texts(origins, threads, end_offsets)
        keys = zip(*[column.tolist() for column in columns], texts, strict=True)
        tables = self._look_up(self._cache.morphology_exits, keys, origins, compute)
        rows, (tokens, configurations, registers) = join_tables(tables, 3, np.arange(len(tables)))
        return rows, Threads(threads.attempts[rows], tokens, configurations, registers)

    def _find_exits(
        self, registers: int, group: int, token: int, letter_count: int
    ) -> Iterator[tuple[int, int, int]]:
        """Yield the token, the configuration and the registers after each path through the mode."""
        cache = self._cache
        for entry, ends in self._ends_by_entry(group, token, letter_count).items():
            for way in cache.moves.morphology_groups[group][entry]:
                for start in self.replay.apply(registers, self._actions[way.effect], token):
                    if way.is_pure and ends is not None:
                        for state, boundary in ends:
                            yield self._exit_row(way, state, 2 * token + boundary, start)
                        continue
                    for path in self.replay.cross_morphological_mode(start, entry, token):
                        is_overflow = path.bindings is None
                        after = OVERFLOW if is_overflow else cache.registers.intern_path(path)
                        yield self._exit_row(way, path.state, path.position // BOUNDARY_STEP, after)

    def _ends_by_entry(self, group: int, token: int, letter_count: int) -> _EndsByEntry:
        """Return where the automaton over letters lets a group's paths from a token end."""
        cache, view = self._cache, self._view
        offset = view.offset((2 * token + 1) * BOUNDARY_STEP)
        letters = view.text[offset : offset + letter_count]
        if (group, letters) not in cache.morphology_ends:
            ends_by_entry: _EndsByEntry = {}
            exits = cache.letters.exits_in(cache.letter_start(group), letters, self._deadline)
            for entry, count, state in exits:
                boundary, letters_beyond = divmod(view.position_at(offset + count), BOUNDARY_STEP)
                if not count:
                    ends_by_entry[entry] = None
                elif (
                    not letters_beyond and (ends := ends_by_entry.setdefault(entry, [])) is not None
                ):
                    ends.append((state, boundary - 2 * token))
            cache.morphology_ends[group, letters] = ends_by_entry
        return cache.morphology_ends[group, letters]

    def _exit_row(
        self, way: MorphologyEntry, state: int, boundary: int, registers: int
    ) -> tuple[int, int, int]:
        token, side = divmod(boundary, 2)
        configuration = Configuration(state, way.return_states, side, way.in_context)
        return token, self._cache.moves.intern(configuration), registers

    def _visible_texts(
        self, origins: IntArray, threads: Threads, end_offsets: IntArray
    ) -> list[str]:
        """Return for each thread the text that it can look at, up to an offset.

        The text starts at the thread's token, or earlier if a variable's text can be looked at.
        """
        first_tokens = threads.tokens
        if self._machine.variables.looks_at_text:
            first_tokens = map_pairs(
                self._cache.registers.first_bound_token, threads.registers, threads.tokens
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
