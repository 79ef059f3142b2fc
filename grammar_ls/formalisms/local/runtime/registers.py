"""The registers of a path through a local grammar, and how the moves of a path change them.

A path's registers are its variable bindings, its trace (the outputs so far) and its weight. The
positions in them count from the token at which the path began, its origin, so that paths all over a
text have equal registers. Each distinct value is interned and known by its id, and each change to
it is computed once, by the code of the path search.

An effect is what a move does to the registers (`configurations.py`). Token indexes count from the
origin too.
"""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.model.boxes import Mark
from grammar_ls.formalisms.local.runtime.chart import NO_WEIGHT, PathItem
from grammar_ls.formalisms.local.runtime.configurations import Action
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.network import Arc, ReadOperation
from grammar_ls.formalisms.local.runtime.path_search import PathSearch, callee_bindings
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TOKEN_STEP, TextView
from grammar_ls.formalisms.local.runtime.traces import EMPTY_TRACE, TraceTable, drop_left_context
from grammar_ls.formalisms.local.runtime.variables import (
    NO_BINDINGS,
    Comparison,
    VariableBindings,
    first_position,
    leave_context,
)

INITIAL_REGISTERS = 0
"""The id of the registers of a path that has done nothing."""
BLOCKED = -1
"""Stands for the registers of a path that cannot go on."""


class Registers(NamedTuple):
    """The fields of a `PathItem` that say what its path has done."""

    bindings: VariableBindings = NO_BINDINGS
    trace: int = EMPTY_TRACE
    weight: int = NO_WEIGHT


class RegisterTable:
    """The distinct registers of one grammar's paths."""

    def __init__(self) -> None:
        self.traces = TraceTable()
        self.values = [Registers()]
        """The registers, indexed by their ids."""
        self._ids = {Registers(): INITIAL_REGISTERS}

    def intern(self, registers: Registers) -> int:
        """Return the id of some registers, which are added if they are new."""
        index = self._ids.setdefault(registers, len(self.values))
        if index == len(self.values):
            self.values.append(registers)
        return index

    def intern_path(self, path: PathItem) -> int:
        """Return the id of the registers of a path, which must not be an overflow item."""
        assert path.bindings is not None
        return self.intern(Registers(path.bindings, path.trace, path.weight))

    def path(self, registers: int, position: int = 0) -> PathItem:
        """Return an item that has some registers at a position. Its state means nothing."""
        return PathItem(0, position, *self.values[registers])

    def weight(self, registers: int) -> int:
        return self.values[registers].weight

    def match_start(self, registers: int) -> int:
        """Return the boundary at which a path's match starts, after any left context."""
        events = self.traces.events(self.values[registers].trace)
        return drop_left_context(events)[0] // BOUNDARY_STEP

    def first_bound_token(self, registers: int, default: int) -> int:
        """Return the first token to which a variable refers, or `default` if that is earlier."""
        return first_position(self.values[registers].bindings, default * TOKEN_STEP) // TOKEN_STEP

    def enter_context(self, registers: int) -> int:
        """Return the registers at the start of a right context."""
        return self.intern(Registers(self.values[registers].bindings))

    def leave_context(self, before: int, inside: int) -> int:
        """Return the registers after a right context, from those before it and at its end."""
        outer = self.values[before]
        bindings = leave_context(outer.bindings, self.values[inside].bindings)
        return self.intern(outer._replace(bindings=bindings))


class PathReplay(PathSearch):
    """Crosses the arcs that the lockstep search has chosen, to see what they do to registers.

    Its view must be moved to the path's origin before any method that may look at the text.
    """

    def __init__(
        self, machine: RtnMachine, view: TextView, deadline: Deadline, table: RegisterTable
    ) -> None:
        super().__init__(machine, view, deadline)
        self.traces = table.traces
        self._table = table
        self._deferred: list[Comparison] | None = None

    def apply(self, registers: int, actions: Sequence[Action], token: int) -> list[int]:
        """Return the registers after an effect at a token.

        There are none if a test fails, and several if a captured word has several entries.
        """
        if not actions:
            return [registers]
        self._deadline.check()
        paths = self._replay(self._table.path(registers), actions, token)
        return list(map(self._table.intern_path, paths))

    def apply_anywhere(
        self, registers: int, actions: Sequence[Action], token: int
    ) -> tuple[int, list[Comparison]]:
        """Apply an effect that needs the text only for its tests, without looking at the text.

        Return the registers after it, or `BLOCKED`, and the comparisons that must hold.
        """
        comparisons: list[Comparison] = []
        self._deferred = comparisons
        (after,) = self.apply(registers, actions, token) or [BLOCKED]
        self._deferred = None
        return after, comparisons

    def _holds(self, comparison: Comparison) -> bool:
        if self._deferred is None:
            return super()._holds(comparison)
        self._deferred.append(comparison)
        return True

    def cross_morphological_mode(self, registers: int, state: int, token: int) -> list[PathItem]:
        """Return the paths from the state after a `$<`, at a token, to just past a `$>`."""
        position = token * TOKEN_STEP + BOUNDARY_STEP
        start = PathItem(state, position, *self._table.values[registers])
        return self._cross_morphological_mode(start)

    def enter_call(self, registers: int, arc: Arc) -> int:
        """Return the registers at the start of the subgraph that an arc calls."""
        bindings = callee_bindings(self._callee(arc), self._table.values[registers].bindings)
        return self._table.intern_path(PathItem(0, 0, bindings))

    def leave_call(self, caller: int, inner: int, arc: Arc) -> int:
        """Return the registers after a call, from those before it and at the subgraph's end."""
        table = self._table
        return table.intern_path(self._return_from_call(table.path(caller), arc, table.path(inner)))

    def _replay(self, start: PathItem, actions: Sequence[Action], token: int) -> list[PathItem]:
        paths = [start]
        for arc, side, captured_read in actions:
            operation, position = arc.operation, token * TOKEN_STEP + side * BOUNDARY_STEP
            successors = []
            for path in paths:
                if isinstance(operation, Mark):
                    placed = PathItem(0, position, *path[2:])
                    successors += self._cross_mark(placed, arc, operation, by_letter=False)
                elif captured_read:
                    placed = PathItem(0, position, *path[2:])
                    successors += self._read(placed, arc, *captured_read, by_letter=False)
                else:
                    assert isinstance(operation, ReadOperation)
                    successors += self._write(path, arc, operation.output, position, position)
            paths = successors
        return paths
