"""What each step of the parser does to features. None of it depends on where the words stand."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.features import Cell, Graph, unify, unify_all
from grammar_ls.formalisms.tag.parsing.plans import Component, Point

Grouping = tuple[tuple[int, ...], ...]
"""Which of the components that attached to a tree make one use of a set, by their order."""


class State:
    """All that an item is, apart from its place in the sentence. Equal states are one object."""

    __slots__ = ("guests", "point", "values")

    def __init__(self, point: Point, values: Graph, guests: tuple[Component, ...]) -> None:
        self.point = point
        self.values = values
        """Those that the point keeps, and then those that each guest shares with its set."""
        self.guests = guests
        """The components of sets that have attached so far, in the order of their nodes."""


class _Draft(NamedTuple):
    """The features of an instance while a step is taken."""

    cells: list[Cell]
    guests: list[Component]
    shared: list[Cell]

    @classmethod
    def at(cls, point: Point) -> "_Draft":
        return cls(point.site.component.instance.graph.thawed_cells(), [], [])

    def resume(self, state: State) -> bool:
        values, kept = state.values.thawed(), state.point.kept
        self.guests.extend(state.guests)
        self.shared.extend(values[len(kept) :])
        return unify_all((self.cells[cell] for cell in kept), values)

    def admit(self, guest: State, *cells: int) -> bool:
        values, component = guest.values.thawed(), guest.point.site.component
        if component.instance.is_set:
            self.guests.append(component)
            self.shared.extend(values[len(cells) :])
        return unify_all((self.cells[cell] for cell in cells), values)


class Steps:
    """Each gives `None` if unification fails. The chart asks for each only once."""

    def __init__(self) -> None:
        self._states: dict[tuple[Point, Graph, tuple[Component, ...]], State] = {}

    def begin(self, point: Point) -> State:
        """A word is read, or a foot is supposed."""
        return self._state(point, _Draft.at(point))

    def join(self, point: Point, *parts: State) -> State | None:
        """Children are put side by side."""
        draft = _Draft.at(point)
        return self._state(point, draft) if all(map(draft.resume, parts)) else None

    def close(self, top: Point, bottom: State) -> State | None:
        """Nothing adjoins, so top and bottom are one."""
        draft, site = _Draft.at(top), top.site
        fits = draft.resume(bottom) and unify(draft.cells[site.top], draft.cells[site.bottom])
        return self._state(top, draft) if fits else None

    def substitute(self, top: Point, initial: State) -> State | None:
        draft, site = _Draft.at(top), top.site
        fits = unify(draft.cells[site.top], draft.cells[site.bottom])
        fits = fits and draft.admit(initial, site.label, site.top)
        return self._state(top, draft) if fits else None

    def adjoin(self, top: Point, bottom: State, auxiliary: State) -> State | None:
        draft, site = _Draft.at(top), top.site
        fits = draft.resume(bottom) and draft.admit(auxiliary, site.label, site.top, site.bottom)
        return self._state(top, draft) if fits else None

    def finish(self, root: State) -> list[tuple[State, Grouping]]:
        """Sets are tree-local, so here every one that has begun to attach must be complete."""
        whole = root.point.site.component.whole
        found = []
        for grouping in _groupings(root.guests, tuple(range(len(root.guests)))):
            draft = _Draft.at(whole)
            fits = draft.resume(root)
            cells = iter(draft.shared)
            shared = [[next(cells) for _ in guest.instance.shared] for guest in root.guests]
            pairs = ((first, other) for first, *others in grouping for other in others)
            if fits and all(unify_all(shared[first], shared[other]) for first, other in pairs):
                found.append((self._state(whole, _Draft(draft.cells, [], [])), grouping))
        return found

    def _state(self, point: Point, draft: _Draft) -> State:
        values = Graph.of([*(draft.cells[cell] for cell in point.kept), *draft.shared])
        key = (point, values, tuple(draft.guests))
        return self._states.setdefault(key, State(*key))


def _groupings(guests: Sequence[Component], free: tuple[int, ...]) -> Iterator[Grouping]:
    if not free:
        yield ()
        return
    leader = guests[free[0]]
    candidates = [
        [free[0]] if component is leader else [at for at in free if guests[at] is component]
        for component in leader.instance.components
    ]
    for group in product(*candidates):
        for others in _groupings(guests, tuple(at for at in free if at not in group)):
            yield (group, *others)
