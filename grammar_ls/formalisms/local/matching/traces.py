"""What the paths over a matched span do: the outputs and recordings along them, in order.

A chart of the span is built first and then cut down to the paths that reach its end, so the work
on traces, whose number can be exponential, is spent only on those that give a result.
"""

from collections import deque
from collections.abc import Callable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.local.matching.network import Arc
from grammar_ls.formalisms.local.matching.symbols import Symbol
from grammar_ls.formalisms.local.matching.tables import Tables
from grammar_ls.formalisms.local.matching.variables import Switch
from grammar_ls.formalisms.local.model.outputs import Output
from grammar_ls.language.deadline import Deadline


class Scope(Enum):
    """A call of a graph whose variables are its own."""

    OPEN = auto()
    CLOSE = auto()


Event = tuple[int, Switch | Scope | Output]
"""A place, relative to the first token of the match, and what happens there."""

Trace = tuple[Event, ...]

FIRST_PLACE = 1

_Item = tuple[int, int, int]
"""The place where an automaton was entered, its state, and the place that it has got to."""


class _Edge(NamedTuple):
    """A way to `item`: from `previous` over an arc, and through `called` if it is a call."""

    item: _Item
    previous: _Item
    arc: Arc
    place: int
    called: _Item | None = None


class Traces(NamedTuple):
    found: list[Trace]
    truncated: bool


class Tracer:
    def __init__(
        self, tables: Tables, event_of: Callable[[Arc, int], Event | None], limit: int
    ) -> None:
        """`event_of` says what crossing an arc at a place does. A call may open a scope."""
        self._tables = tables
        self._event_of = event_of
        self._limit = limit

    def traces(self, symbols: Sequence[Symbol], end: int, deadline: Deadline) -> Traces:
        """The distinct traces from the first of the symbols to the place `end`."""
        edges, entries = self._chart(symbols, end, deadline)
        goal = (FIRST_PLACE, self._tables.automata[0].final, end)

        uses: dict[_Item, list[_Edge]] = {}
        for item in reachable(
            [goal], lambda each: (p for e in edges[each] for p in (e.previous, e.called) if p)
        ):
            for edge in edges[item]:
                for part in {edge.previous, edge.called or edge.previous}:
                    uses.setdefault(part, []).append(edge)
        return self._unfold(uses, [item for item in entries if item in uses], goal, deadline)

    def _chart(
        self, symbols: Sequence[Symbol], end: int, deadline: Deadline
    ) -> tuple[dict[_Item, list[_Edge]], list[_Item]]:
        """The ways to get to each item, and the items at which automata are entered."""
        tables = self._tables
        first = (FIRST_PLACE, tables.automata[0].initial, FIRST_PLACE)
        edges: dict[_Item, list[_Edge]] = {first: []}
        entries = {first: None}
        waiting: dict[tuple[int, int], list[tuple[_Item, Arc]]] = {}
        ended: dict[tuple[int, int], list[_Item]] = {}
        pending = [first]

        def arrive(
            previous: _Item, arc: Arc, at: int, to: int, called: _Item | None = None
        ) -> None:
            if to <= end:
                item = (previous[0], arc.target, to)
                if item not in edges:
                    edges[item] = []
                    pending.append(item)
                edges[item].append(_Edge(item, previous, arc, at, called))

        while pending:
            item = origin, state, place = pending.pop()
            if not len(edges) % 256:
                deadline.check()
            for arc, at, to in self._moves(state, place, symbols[place >> 1]):
                arrive(item, arc, at, to)
            for automaton, arc in tables.states[state].calls:
                waiting.setdefault((automaton, place), []).append((item, arc))
                for called in ended.get((automaton, place), ()):
                    arrive(item, arc, place, called[2], called)
                entry = (place, tables.automata[automaton].initial, place)
                entries[entry] = None
                if entry not in edges:
                    edges[entry] = []
                    pending.append(entry)
            if (finished := tables.ending.get(state)) is not None:
                ended.setdefault((finished, origin), []).append(item)
                for caller, arc in waiting.get((finished, origin), ()):
                    arrive(caller, arc, origin, place, item)
        return edges, list(entries)

    def _moves(self, state: int, place: int, symbol: Symbol) -> list[tuple[Arc, int, int]]:
        """The arcs that can be crossed, each with the place of its output and the next place."""
        skips, blanks, reads, _ = self._tables.states[state]
        after_space = bool(place & 1)
        moves = [
            (arc, place, place) for guard, arc in skips if symbol.gap.allows(guard, after_space)
        ]
        if blanks and symbol.gap.has_space and not after_space:
            moves += [(arc, place, place + 1) for arc in blanks]
        if reads:
            for term, length in symbol.reads:
                moves += [
                    (arc, place | 1, (place & ~1) + 2 * length) for arc in reads.get(term, ())
                ]
        return moves

    def _unfold(
        self, uses: dict[_Item, list[_Edge]], entries: list[_Item], goal: _Item, deadline: Deadline
    ) -> Traces:
        """Push traces along the edges until no item gets a new one, or all are full."""
        chains = _Chains()
        known: dict[_Item, dict[int, None]] = {item: {} for item in (*uses, goal)}
        pending: deque[tuple[_Item, int]] = deque()
        truncated = False

        def add(item: _Item, chain: int) -> bool:
            nonlocal truncated
            if chain not in known[item]:
                if len(known[item]) == self._limit:
                    truncated = True
                    return False
                known[item][chain] = None
                pending.append((item, chain))
            return True

        for entry in entries:
            add(entry, _Chains.EMPTY)
        while pending:
            item, chain = pending.popleft()
            deadline.check()
            for edge in uses.get(item, ()):
                if truncated and len(known[edge.item]) == self._limit:
                    continue
                event = self._event_of(edge.arc, edge.place)
                if edge.called is None:
                    add(edge.item, chains.append(chain, event) if event else chain)
                    continue
                pairs = (
                    [(chain, inner) for inner in known[edge.called]]
                    if item == edge.previous
                    else []
                )
                pairs += (
                    [(outer, chain) for outer in known[edge.previous]]
                    if item == edge.called
                    else []
                )
                for outer, inner in pairs:
                    if not add(edge.item, chains.join(outer, inner, scoped=event is not None)):
                        break
        return Traces([chains.events(chain) for chain in known[goal]], truncated)


class _Chains:
    """Traces as numbers. They share their beginnings, so a long one costs no copying."""

    EMPTY = 0

    def __init__(self) -> None:
        self._links: list[tuple[int, Event]] = [(self.EMPTY, (0, ()))]
        self._numbers: dict[tuple[int, Event], int] = {}

    def append(self, chain: int, event: Event) -> int:
        link = (chain, event)
        number = self._numbers.setdefault(link, len(self._links))
        if number == len(self._links):
            self._links.append(link)
        return number

    def join(self, outer: int, inner: int, scoped: bool) -> int:
        events = self.events(inner)
        if scoped and any(isinstance(action, Switch) for _, action in events):
            events = ((0, Scope.OPEN), *events, (0, Scope.CLOSE))
        for event in events:
            outer = self.append(outer, event)
        return outer

    def events(self, chain: int) -> Trace:
        events = []
        while chain != self.EMPTY:
            chain, event = self._links[chain]
            events.append(event)
        return tuple(reversed(events))
