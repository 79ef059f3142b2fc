"""Turns a local grammar's network into a nondeterministic automaton that is built on demand.

The network is a recursive transition network. The states here are its configurations: a state of
the network with a stack of return states. A move follows the arcs that read no token, and then
reads one term, or ends the path, or begins something that needs a search of its own.

What a move does to a path's outputs and variables is its effect, a list of actions. Effects are
only recorded here, and `registers.py` applies them. An input symbol is a class of tokens that the
same terms read, and describes the gap before the token too.
"""

from collections.abc import Container, Hashable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum, auto
from functools import cache, partial
from itertools import chain
from typing import NamedTuple

from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, Mark, MarkKind
from grammar_ls.formalisms.local.model.outputs import EntryCapture
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.formalisms.local.runtime.input_symbols import TokenGap
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.network import Arc, CallOperation, ReadOperation
from grammar_ls.formalisms.local.runtime.rows import pack_rows

# Left recursion, and a loop that writes without reading, have infinitely many moves. They reach one
# of these limits.
_MAX_STACK_DEPTH = 50
_MAX_ACTIONS = 100
_MAX_CLOSURE_SIZE = 20_000

NO_EFFECT = 0


class MoveKind(IntEnum):
    """What a move ends with. The kind gives the meaning of the move's target."""

    READ = auto()
    """The target is the configuration after the term."""
    END = auto()
    """The target is 0 if the path ends before the gap's white space, and 1 if after it."""
    CONTEXT = auto()
    """The target is an index in `MoveTable.subsearches`, for a right context (lookahead)."""
    CALL = auto()
    """The target is such an index too, for a subgraph with weights or with local variables."""
    MORPHOLOGY = auto()
    """The target is an index in `MoveTable.morphology_groups`."""
    UNSUPPORTED = auto()
    """Stands for moves that are too many to list."""


class Move(NamedTuple):
    """A transition from a configuration."""

    kind: MoveKind
    target: int = 0
    length: int = 0
    """The number of tokens that it reads."""
    effect: int = NO_EFFECT
    """An index in `MoveTable.effects`."""


class Configuration(NamedTuple):
    """All that decides which moves a path has, apart from the text."""

    state: int
    return_states: tuple[int, ...] = ()
    side: int = 0
    """0 if the path is before the white space that precedes the next token, and 1 if after it."""
    in_context: bool = False
    """Whether the path is in a right context, and so ends at a `$]` and not at a final state."""


class Action(NamedTuple):
    """The crossing of an arc that has an output, or marks a variable or a left context."""

    arc: Arc
    side: int
    captured_read: tuple[int, int] | None = None
    """The id of the term and the number of tokens read, if the output captures their entries."""


class Subsearch(NamedTuple):
    """A right context or a call that must be explored completely before a path goes on."""

    arc: Arc
    start: int
    """The configuration in which the search starts."""
    continuations: tuple[Configuration, ...]
    """The configurations in which the path goes on."""
    is_negative: bool = False
    """Whether it is a context that must not match."""
    sets_variables: bool = False
    """Whether it is a context from which the path can take the value of a variable."""


class MorphologyEntry(NamedTuple):
    """A way from a configuration to a `$<`."""

    return_states: tuple[int, ...]
    in_context: bool
    effect: int
    is_pure: bool
    """Whether there are no outputs and no marks between the `$<` and its `$>`."""


@dataclass
class _Closure:
    """All that a configuration can reach without reading a token."""

    readers: list[tuple[dict[int, list[Arc]], Configuration, int]] = field(default_factory=list)
    """The arcs that read tokens, by term, with the configuration and the effect before them."""
    moves: list[tuple[Move, frozenset[int] | None]] = field(default_factory=list)
    """The other moves, each with the terms of which one must come next, if that is known."""
    morphology_entries: dict[int, list[MorphologyEntry]] = field(default_factory=dict)


class MoveTable:
    """The configurations, moves and effects of one grammar, which get ids as they are reached."""

    def __init__(self, machine: RtnMachine) -> None:
        self._machine = machine
        self._tables = machine.tables
        self.configurations: list[Configuration] = []
        self.effects: list[tuple[Action, ...]] = [()]
        self.subsearches: list[Subsearch] = []
        self.morphology_groups: list[dict[int, list[MorphologyEntry]]] = []
        """The ways to all the `$<` that one configuration can reach, by the state after each."""
        self._configuration_ids: dict[Configuration, int] = {}
        self._effect_ids: dict[Hashable, int] = {}
        self._closures: dict[tuple[int, TokenGap], _Closure] = {}
        self._moves: dict[tuple[int, int], bytes] = {}
        exits = set(chain.from_iterable(self._tables.morphology_exits.values()))
        self._is_pure = cache(partial(_is_pure, machine, exits))
        self._sets_variables = cache(partial(_sets_variables, machine))

    @property
    def size(self) -> int:
        """A measure of the memory in use."""
        return len(self._moves) + len(self.configurations) + len(self.effects)

    def intern(self, configuration: Configuration) -> int:
        """Return the id of a configuration, which is added if it is new."""
        index = self._configuration_ids.setdefault(configuration, len(self.configurations))
        if index == len(self.configurations):
            self.configurations.append(configuration)
        return index

    def moves(self, configuration: int, symbol: int) -> bytes:
        """Return the moves from a configuration before an input symbol, as packed rows."""
        moves = self._moves.get((configuration, symbol))
        if moves is None:
            distinct = dict.fromkeys(self._find_moves(configuration, symbol))
            moves = self._moves[configuration, symbol] = pack_rows(distinct)
        return moves

    def _find_moves(self, configuration: int, symbol: int) -> Iterator[Move]:
        gap, reads = self._machine.symbol_table.symbols[symbol]
        closure = self._closures.get((configuration, gap))
        if closure is None:
            closure = self._close(self.configurations[configuration], gap)
            self._closures[configuration, gap] = closure
        for move, first_set in closure.moves:
            if first_set is None or any(term in first_set for term, _ in reads):
                yield move
        for arcs_by_term, (_, return_states, _, in_context), effect in closure.readers:
            for read in reads:
                for arc in arcs_by_term.get(read[0], ()):
                    target = self.intern(Configuration(arc.target, return_states, 0, in_context))
                    yield Move(MoveKind.READ, target, read[1], self._write(effect, arc, 1, read))

    def _close(self, start: Configuration, gap: TokenGap) -> _Closure:
        """Follow all the paths from a configuration that read no token, depth first."""
        closure = _Closure()
        pending, seen = [(start, NO_EFFECT)], set()
        while pending:
            configuration, effect = point = pending.pop()
            if point in seen:
                continue
            seen.add(point)
            state, return_states, side, in_context = configuration
            if (
                len(return_states) > _MAX_STACK_DEPTH
                or len(self.effects[effect]) > _MAX_ACTIONS
                or len(seen) > _MAX_CLOSURE_SIZE
            ):
                return _Closure(moves=[(Move(MoveKind.UNSUPPORTED), None)])

            reads, others, is_final = self._tables.epsilon_closure(state)
            if reads:
                closure.readers.append((reads, configuration, effect))
            if is_final and return_states:
                caller = Configuration(return_states[-1], return_states[:-1], side, in_context)
                pending.append((caller, effect))
            elif is_final and not in_context:
                closure.moves.append((Move(MoveKind.END, side, effect=effect), None))
            for arc in others:
                after = Configuration(arc.target, return_states, side, in_context)
                if isinstance(arc.operation, CallOperation):
                    pending += self._call(closure, arc, after, effect)
                elif isinstance(arc.operation, ReadOperation):
                    pending += self._cross_gap_term(gap, arc, after, effect)
                else:
                    pending += self._cross_mark(closure, arc, after, effect)

        if closure.morphology_entries:
            closure.moves.append((Move(MoveKind.MORPHOLOGY, len(self.morphology_groups)), None))
            self.morphology_groups.append(closure.morphology_entries)
        return closure

    # These three methods take the configuration at an arc's target, and the effect before the arc.
    # They return the points at which `_close` goes on, or else add a move to the closure.

    def _call(
        self, closure: _Closure, arc: Arc, after: Configuration, effect: int
    ) -> list[tuple[Configuration, int]]:
        assert isinstance(arc.operation, CallOperation)
        machine = self._machine
        callee = machine.network.automata[arc.operation.automaton]
        has_scope = machine.variables.used_variables and not callee.has_global_variables
        if not has_scope and callee not in machine.weighted_automata:
            return_states = (*after.return_states, after.state)
            return [(after._replace(state=callee.initial, return_states=return_states), effect)]
        start = self.intern(Configuration(callee.initial, side=after.side))
        move = Move(MoveKind.CALL, len(self.subsearches), effect=effect)
        self.subsearches.append(Subsearch(arc, start, (after,)))
        closure.moves.append((move, self._tables.first_set(callee.initial)))
        return []

    def _cross_gap_term(
        self, gap: TokenGap, arc: Arc, after: Configuration, effect: int
    ) -> list[tuple[Configuration, int]]:
        assert isinstance(arc.operation, ReadOperation)
        term = arc.operation.term
        assert isinstance(term, MetaSymbol)
        if term is MetaSymbol.BLANK and gap.has_space and not after.side:
            return [(after._replace(side=1), self._write(effect, arc, 0))]
        if gap.satisfies(term, after_space=bool(after.side)):
            return [(after, self._write(effect, arc, after.side))]
        return []

    def _cross_mark(
        self, closure: _Closure, arc: Arc, after: Configuration, effect: int
    ) -> list[tuple[Configuration, int]]:
        mark = arc.operation
        assert isinstance(mark, Mark)
        action = Action(arc, after.side)
        if mark.variable:
            if not self._machine.has_outputs:
                return [(after, effect)]
            is_global = self._machine.network.automaton_of(arc.target).has_global_variables
            return [(after, self._extend(effect, action, (mark, is_global)))]
        if mark.kind is MarkKind.LEFT_CONTEXT:
            return [(after._replace(side=1), self._extend(effect, action, mark))]
        if mark.kind is MarkKind.MORPHOLOGY_START:
            is_pure = self._is_pure(arc.target)
            entry = MorphologyEntry(after.return_states, after.in_context, effect, is_pure)
            closure.morphology_entries.setdefault(arc.target, []).append(entry)
        elif mark.kind in CONTEXT_STARTS:
            states = self._tables.states_after_context(arc.target)
            start = self.intern(Configuration(arc.target, side=after.side, in_context=True))
            move = Move(MoveKind.CONTEXT, len(self.subsearches), effect=effect)
            continuations = tuple(after._replace(state=state) for state in states)
            is_negative = mark.kind is MarkKind.NEGATIVE_CONTEXT_START
            sets_variables = not is_negative and self._sets_variables(arc.target)
            self.subsearches.append(
                Subsearch(arc, start, continuations, is_negative, sets_variables)
            )
            # There is no need to test a context after which the path could not go on.
            closure.moves += [(move, self._tables.first_set(state)) for state in states]
        elif mark.kind is MarkKind.CONTEXT_STOP and after.in_context and not after.return_states:
            closure.moves.append((Move(MoveKind.END, after.side, effect=effect), None))
        return []

    def _write(self, effect: int, arc: Arc, side: int, read: tuple[int, int] | None = None) -> int:
        """Return an effect followed by an arc's output, if it has one."""
        assert isinstance(arc.operation, ReadOperation)
        output = arc.operation.output
        if not output or not self._machine.has_outputs:
            return effect
        captures = any(isinstance(part, EntryCapture) for part in output)
        return self._extend(effect, Action(arc, side, read if captures else None), output)

    def _extend(self, effect: int, action: Action, meaning: Hashable) -> int:
        """Return an effect followed by an action. Arcs with the same `meaning` share the result."""
        key = (effect, action.side, action.captured_read, meaning)
        index = self._effect_ids.setdefault(key, len(self.effects))
        if index == len(self.effects):
            self.effects.append((*self.effects[effect], action))
        return index


def _is_pure(machine: RtnMachine, exits: Container[int], start: int) -> bool:
    """Return whether morphological mode has no outputs or marks between a state and its exits."""
    for operation, _, _ in machine.tables.arcs_before(start, exits):
        if isinstance(operation, Mark) and operation.kind is not MarkKind.MORPHOLOGY_STOP:
            return False
        if isinstance(operation, ReadOperation) and operation.output and machine.has_outputs:
            return False
    return True


def _sets_variables(machine: RtnMachine, start: int) -> bool:
    """Return whether the right context that begins at a state has a mark of a variable."""
    arcs = machine.tables.arcs_before(start, machine.tables.states_after_context(start))
    return any(isinstance(arc.operation, Mark) and arc.operation.variable for arc in arcs)
