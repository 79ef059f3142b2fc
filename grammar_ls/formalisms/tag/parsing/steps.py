"""What each step of the parser does to features. None of it depends on where the words stand."""

from collections.abc import Iterator, Sequence
from itertools import product

from grammar_ls.formalisms.tag.model.features import Cell, Graph, unify, unify_all
from grammar_ls.formalisms.tag.parsing.plans import Component, Point, Stage

Grouping = tuple[tuple[int, ...], ...]
"""Which of the components that attached to a tree make one use of a set, by their order."""


class State:
    """All that an item is, apart from its place in the sentence. Equal states are one object."""

    __slots__ = ("face", "faults", "guests", "point", "values")

    def __init__(
        self, point: Point, values: Graph, guests: tuple[Component, ...], faults: int
    ) -> None:
        self.point = point
        self.values = values
        """Those that the point keeps, and then those that each guest shares with its set."""
        self.guests = guests
        """The components of sets that have attached so far, in the order of their nodes."""
        self.faults = faults
        """The failures that were forgiven on the way. A plain run forgives none."""
        self.face = self
        """For a whole tree, the first state that looks the same to a host."""


class Draft:
    """The features of an instance, while a step towards a point is taken."""

    def __init__(self, point: Point) -> None:
        self.point = point
        self.cells = point.site.component.instance.graph.thawed_cells()
        self.guests: list[Component] = []
        self.shared: list[Cell] = []
        self.faults = 0

    def resume(self, own: State) -> bool:
        """Take over what is known of a part of the same tree."""
        return self._meet(own, own.point.kept)

    def admit(self, guest: State, *cells: int) -> bool:
        """Unify what a whole tree shows of itself with these cells."""
        return self._meet(guest, cells)

    def pass_over(self, part: State) -> None:
        """Take a part in, but none of its values."""
        guests = _guests_in(part)
        self.guests += guests
        self.shared += (Cell() for guest in guests for _ in guest.instance.shared)
        self.faults += part.faults

    def _meet(self, part: State, cells: Sequence[int]) -> bool:
        values = part.values.thawed()
        self.guests += _guests_in(part)
        self.shared += values[len(cells) :]
        self.faults += part.faults
        return unify_all((self.cells[cell] for cell in cells), values)


def _guests_in(part: State) -> Sequence[Component]:
    component = part.point.site.component
    is_guest = part.point.stage is Stage.WHOLE and component.instance.is_set
    return [component] if is_guest else part.guests


class Steps:
    """Each gives `None` if unification fails. The chart asks for each only once."""

    most_faults = 0

    def __init__(self) -> None:
        self._states: dict[tuple[Point, Graph, tuple[Component, ...], int], State] = {}
        self._faces: dict[tuple[Graph, int], State] = {}

    def begin(self, point: Point) -> State | None:
        """A word is read, or a foot is supposed."""
        return self.state(Draft(point))

    def join(self, point: Point, *parts: State) -> State | None:
        """Children are put side by side."""
        draft = Draft(point)
        return self.state(draft) if all(map(draft.resume, parts)) else self.failed(point, parts)

    def close(self, top: Point, bottom: State) -> State | None:
        """Nothing adjoins, so top and bottom are one."""
        draft, site = Draft(top), top.site
        fits = draft.resume(bottom) and unify(draft.cells[site.top], draft.cells[site.bottom])
        return self.state(draft) if fits else self.failed(top, [bottom])

    def substitute(self, top: Point, initial: State) -> State | None:
        draft, site = Draft(top), top.site
        fits = unify(draft.cells[site.top], draft.cells[site.bottom])
        fits = fits and draft.admit(initial, site.label, site.top)
        return self.state(draft) if fits else self.failed(top, [initial])

    def adjoin(self, top: Point, bottom: State, auxiliary: State) -> State | None:
        draft, site = Draft(top), top.site
        fits = draft.resume(bottom) and draft.admit(auxiliary, site.label, site.top, site.bottom)
        return self.state(draft) if fits else self.failed(top, [bottom, auxiliary])

    def finish(self, root: State) -> list[tuple[State | None, Grouping]]:
        """Sets are tree-local, so here every one that has begun to attach must be complete."""
        component = root.point.site.component
        found = []
        for grouping in _groupings(root.guests, tuple(range(len(root.guests)))):
            draft = Draft(component.whole)
            fits = draft.resume(root)
            cells = iter(draft.shared)
            shared = [[next(cells) for _ in guest.instance.shared] for guest in root.guests]
            pairs = ((first, other) for first, *others in grouping for other in others)
            if not (fits and all(unify_all(shared[one], shared[other]) for one, other in pairs)):
                draft = Draft(component.whole)
                draft.faults = root.faults + 1
            draft.guests, draft.shared = [], []
            draft.faults += component.instance.faults
            found.append((self.state(draft), grouping))
        return found

    def failed(self, point: Point, parts: Sequence[State]) -> State | None:
        """What comes of a step whose parts do not unify."""
        return None

    def state(self, draft: Draft) -> State | None:
        if draft.faults > self.most_faults:
            return None
        values = Graph.of([*(draft.cells[cell] for cell in draft.point.kept), *draft.shared])
        key = (draft.point, values, tuple(draft.guests), draft.faults)
        state = self._states.setdefault(key, State(*key))
        if draft.point.stage is Stage.WHOLE and not draft.point.site.component.instance.is_set:
            state.face = self._faces.setdefault((values, draft.faults), state)
        return state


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
