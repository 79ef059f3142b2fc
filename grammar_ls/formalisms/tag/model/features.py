"""Feature structures: as they are written, as they are unified, and as they are kept."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

Atoms = frozenset[str]


class Description(NamedTuple):
    """What an author says of one value. All of it must hold at once."""

    atoms: Atoms = frozenset()
    """The value is one of these, unless there are none."""
    features: tuple[tuple[str, "Description"], ...] = ()
    links: tuple[str, ...] = ()

    @classmethod
    def atom(cls, *alternatives: str) -> "Description":
        return cls(frozenset(alternatives))

    def joined(self, other: "Description") -> "Description":
        """A structure with the features and the links of both."""
        return Description(self.atoms, self.features + other.features, self.links + other.links)

    def all_links(self) -> Iterator[str]:
        yield from self.links
        for _, value in self.features:
            yield from value.all_links()


ANYTHING = Description()


class Cell:
    """A value under unification. With neither atoms nor features it is still free."""

    __slots__ = ("atoms", "features", "forward")

    def __init__(self, atoms: Atoms = frozenset()) -> None:
        self.atoms = atoms
        self.features: dict[str, Cell] = {}
        self.forward: Cell | None = None

    def resolved(self) -> "Cell":
        cell = self
        while cell.forward:
            cell = cell.forward
        return cell


def unify(first: Cell, second: Cell) -> bool:
    """Make two values one. After a failure, both are spoilt."""
    pending = [(first, second)]
    while pending:
        kept, merged = pending.pop()
        kept, merged = kept.resolved(), merged.resolved()
        if kept is merged:
            continue
        merged.forward = kept
        if merged.atoms:
            kept.atoms = kept.atoms & merged.atoms if kept.atoms else merged.atoms
            if kept.features or not kept.atoms:
                return False
        elif merged.features:
            if kept.atoms:
                return False
            for name, value in merged.features.items():
                pending.append((kept.features.setdefault(name, value), value))
    return True


def unify_all(firsts: Iterable[Cell], seconds: Iterable[Cell]) -> bool:
    """Unify in pairs, as far as the shorter goes."""
    return all(map(unify, firsts, seconds))


def impose(description: Description, cell: Cell, links: dict[str, Cell]) -> bool:
    """Make a description true of a value. `links` holds the values of the links met so far."""
    atoms, features, names = description
    if atoms and not unify(cell, Cell(atoms)):
        return False
    for name in names:
        if not unify(links.setdefault(name, cell), cell):
            return False
    for name, value in features:
        cell = cell.resolved()
        if cell.atoms or not impose(value, cell.features.setdefault(name, Cell()), links):
            return False
    return True


class Graph(NamedTuple):
    """Some values and all that they share, frozen. Values that mean the same are equal."""

    roots: tuple[int, ...]
    cells: tuple[tuple[Atoms, tuple[tuple[str, int], ...]], ...]
    """Each with its atoms and its features."""

    @classmethod
    def of(cls, roots: Iterable[Cell]) -> "Graph":
        order: list[Cell] = []
        numbers: dict[Cell | Atoms, int] = {}

        def number(cell: Cell) -> int:
            cell = cell.resolved()
            # A single atom can never change, so it makes no difference who shares it.
            key = cell.atoms if len(cell.atoms) == 1 else cell
            if key not in numbers:
                numbers[key] = len(order)
                order.append(cell)
            return numbers[key]

        numbered = tuple(map(number, roots))
        cells = []
        for cell in order:
            features = [(name, number(cell.features[name])) for name in sorted(cell.features)]
            cells.append((cell.atoms, tuple(features)))
        return cls(numbered, tuple(cells))

    def thawed_cells(self) -> list[Cell]:
        """A fresh copy of every cell."""
        copies = [Cell(atoms) for atoms, _ in self.cells]
        for copy, (_, features) in zip(copies, self.cells, strict=True):
            for name, number in features:
                copy.features[name] = copies[number]
        return copies

    def thawed(self) -> list[Cell]:
        """A fresh copy of the roots."""
        copies = self.thawed_cells()
        return [copies[root] for root in self.roots]

    def atoms(self, root: int) -> Atoms:
        return self.cells[self.roots[root]][0]


def may_agree(first: Atoms, second: Atoms) -> bool:
    return not first or not second or not first.isdisjoint(second)
