"""The feature structures of a tree-adjoining grammar, and their unification.

A feature structure has three representations:

- A `Description` is what a grammar's author wrote. It may contradict itself.
- A `FeatureCell` is a node of a mutable graph. Cells are unified destructively, with forwarding
  pointers as in union-find. A structure may be cyclic, so there is no occurs check.
- A `FeatureGraph` is an immutable, canonical copy of some cells, which can be hashed and compared.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

Atoms = frozenset[str]
"""A disjunction of atomic values, such as `sg|pl`. The empty set stands for no constraint."""


class Description(NamedTuple):
    """A conjunction of constraints on one value, as written in a grammar."""

    atoms: Atoms = frozenset()
    """The value must be one of these atoms, unless the set is empty."""
    features: tuple[tuple[str, "Description"], ...] = ()
    """Features with their values. A feature may be repeated, and its values must then unify."""
    links: tuple[str, ...] = ()
    """Coreference variables. All the values that have the same link are one value."""

    @classmethod
    def atom(cls, *alternatives: str) -> "Description":
        """Return the description of a value that is one of the given atoms."""
        return cls(frozenset(alternatives))

    def joined(self, other: "Description") -> "Description":
        """Return this description with the features and links of another one added."""
        # Sharing the operands saves much memory in a large lexicon.
        if other is UNCONSTRAINED:
            return self
        if self is UNCONSTRAINED and not other.atoms:
            return other
        return Description(self.atoms, self.features + other.features, self.links + other.links)

    def all_links(self) -> Iterator[str]:
        """Yield every occurrence of a link, at any depth."""
        yield from self.links
        for _, value in self.features:
            yield from value.all_links()

    def all_feature_names(self) -> Iterator[str]:
        """Yield the name of every feature, at any depth."""
        for name, value in self.features:
            yield name
            yield from value.all_feature_names()


UNCONSTRAINED = Description()
"""The empty description, which every value satisfies."""


class FeatureCell:
    """A mutable node of a feature structure.

    It is atomic if it has atoms, complex if it has features, and an unbound variable otherwise.
    Once it has been merged into another cell, `forward` points to that cell.
    """

    __slots__ = ("atoms", "features", "forward")

    def __init__(self, atoms: Atoms = frozenset()) -> None:
        self.atoms = atoms
        self.features: dict[str, FeatureCell] = {}
        self.forward: FeatureCell | None = None

    def dereference(self) -> "FeatureCell":
        """Follow the forwarding pointers, and return the cell that holds this cell's value."""
        cell = self
        while cell.forward:
            cell = cell.forward
        return cell


Conflict = frozenset[Atoms]
"""Two values that do not unify, given by their atoms. A complex value has none."""


def unify(first: FeatureCell, second: FeatureCell) -> bool:
    """Unify two values in place, and return whether that succeeded.

    A failure is not undone, so both structures must then be discarded.
    """
    return unify_all([(first, second)])


def unify_all(
    pending: list[tuple[FeatureCell, FeatureCell]], conflicts: set[Conflict] | None = None
) -> bool:
    """Unify each pair of values in a list, which is consumed, and return whether that succeeded.

    If `conflicts` is given, unification never fails. Two values that do not unify are recorded
    there and left as they are, and everything else is unified.
    """
    while pending:
        target, source = pending.pop()
        while target.forward:  # This is `dereference`, inlined in the parser's innermost loop.
            target = target.forward
        while source.forward:
            source = source.forward
        if target is source:
            continue
        if source.atoms:
            atoms = target.atoms & source.atoms if target.atoms else source.atoms
            if atoms and not target.features:
                source.forward, target.atoms = target, atoms
                continue
        elif not (source.features and target.atoms):
            source.forward = target
            for name, value in source.features.items():
                if (existing := target.features.setdefault(name, value)) is not value:
                    pending.append((existing, value))
            continue
        if conflicts is None:
            return False
        conflicts.add(frozenset((target.atoms, source.atoms)))
    return True


def unify_pairwise(firsts: Iterable[FeatureCell], seconds: Iterable[FeatureCell]) -> bool:
    """Unify two sequences of values pair by pair, ignoring the rest of the longer one."""
    return all(map(unify, firsts, seconds))


def apply_description(
    description: Description, cell: FeatureCell, bindings: dict[str, FeatureCell]
) -> bool:
    """Constrain a value in place to satisfy a description, and return whether that succeeded.

    `bindings` maps the links seen so far to their values, and new links are added to it.
    """
    atoms, features, links = description
    if atoms and not unify(cell, FeatureCell(atoms)):
        return False
    for link in links:
        if not unify(bindings.setdefault(link, cell), cell):
            return False
    for name, value in features:
        cell = cell.dereference()
        if cell.atoms:
            return False
        if not apply_description(value, cell.features.setdefault(name, FeatureCell()), bindings):
            return False
    return True


class FeatureGraph(NamedTuple):
    """An immutable copy of several values, including the structure that they share.

    Cells are numbered in a canonical order, so two graphs with the same meaning are equal.
    """

    roots: tuple[int, ...]
    """The number of the cell of each value."""
    cells: tuple[tuple[Atoms, tuple[tuple[str, int], ...]], ...]
    """For each cell, its atoms, and its features with the numbers of their cells."""

    @classmethod
    def freeze(cls, roots: Iterable[FeatureCell]) -> "FeatureGraph":
        """Return the graph of all the cells that can be reached from the given values."""
        return cls.freeze_with_cells(roots)[0]

    @classmethod
    def freeze_with_cells(
        cls, roots: Iterable[FeatureCell]
    ) -> tuple["FeatureGraph", list[FeatureCell]]:
        """Return the graph that `freeze` returns, and the original cell for each number in it."""
        # All cells with the same single atom get one number. Such a value can never change, so it
        # makes no difference whether it is shared. The numbering is written out twice, because a
        # function call for each cell would double the time.
        numbers: dict[FeatureCell | Atoms, int] = {}
        queue: list[FeatureCell] = []
        root_numbers = []
        for cell in roots:
            while cell.forward:
                cell = cell.forward
            number = numbers.setdefault(cell.atoms if len(cell.atoms) == 1 else cell, len(queue))
            if number == len(queue):
                queue.append(cell)
            root_numbers.append(number)

        cells: list[tuple[Atoms, tuple[tuple[str, int], ...]]] = []
        for parent in queue:  # A breadth-first search, which extends the queue as it goes.
            if not parent.features:
                cells.append((parent.atoms, ()))
                continue
            features = []
            for name in sorted(parent.features):
                cell = parent.features[name]
                while cell.forward:
                    cell = cell.forward
                key = cell.atoms if len(cell.atoms) == 1 else cell
                number = numbers.setdefault(key, len(queue))
                if number == len(queue):
                    queue.append(cell)
                features.append((name, number))
            cells.append((parent.atoms, tuple(features)))
        return cls(tuple(root_numbers), tuple(cells)), queue

    def thaw_cells(self) -> list[FeatureCell]:
        """Return a fresh mutable copy of every cell, indexed by the cell's number."""
        copies = [FeatureCell(atoms) for atoms, _ in self.cells]
        for copy, (_, features) in zip(copies, self.cells, strict=True):
            for name, number in features:
                copy.features[name] = copies[number]
        return copies

    def thaw_roots(self) -> list[FeatureCell]:
        """Return a fresh mutable copy of the values that were frozen."""
        copies = self.thaw_cells()
        return [copies[root] for root in self.roots]

    def atoms_by_feature(self) -> dict[tuple[int, str], Atoms]:
        """Return the atomic features of each value, by the value's index and the feature's name."""
        return {
            (index, name): atoms
            for index, root in enumerate(self.roots)
            for name, number in self.cells[root][1]
            if (atoms := self.cells[number][0])
        }

    def root_atoms(self, index: int) -> Atoms:
        """Return the atoms of the value at an index of `roots`."""
        return self.cells[self.roots[index]][0]


def atoms_unify(first: Atoms, second: Atoms) -> bool:
    """Return whether two disjunctions have an atom in common, or either is unconstrained."""
    return not first or not second or not first.isdisjoint(second)
