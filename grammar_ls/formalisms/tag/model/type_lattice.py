"""Finds the Horn clauses that describe a list of all the valid conjunctions of types.

In the terms of formal concept analysis, the conjunctions are the closed sets of a closure system,
and the clauses are a basis of its implications. The closure of some types is the intersection of
all the conjunctions that include them. If none does, the types are incompatible.

Sets of types are bit sets here, since a list may have many thousands of conjunctions.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

from grammar_ls.formalisms.tag.model.meanings import FALSE, TypeConstraint

_INCOMPATIBLE = -1
"""The closure of types that no conjunction includes. It is the set that has every bit."""


class TypeLattice:
    """The valid conjunctions of a hierarchy's elementary types, ordered by inclusion."""

    def __init__(self, conjunctions: Collection[frozenset[str]]) -> None:
        self.types = sorted(frozenset[str]().union(*conjunctions))
        self._bits = {name: 1 << index for index, name in enumerate(self.types)}
        self._conjunctions = sorted({0, *map(self._to_bits, conjunctions)}, key=int.bit_count)
        self._holders = {
            bit: int("".join(["01"[bool(types & bit)] for types in self._conjunctions]), 2)
            for bit in self._bits.values()
        }
        """For each type, the bit set of the conjunctions that include it."""

    def find_generator(self, types: frozenset[str]) -> frozenset[str]:
        """Return a minimal part of some types that implies them all."""
        bits = self._to_bits(types)
        return frozenset(self._to_names(self._minimize(bits, bits)))

    def find_implications(self) -> Iterator[TypeConstraint]:
        """Yield constraints whose models are the valid conjunctions and their intersections."""
        clauses: list[tuple[int, int]] = []  # Each is a condition, and the types that it implies.
        for candidate in self._candidates():
            derived = _chain_forward(candidate, clauses)
            while missing := self._closure(derived) & ~derived:
                condition = self._minimize(derived, missing)
                implied, names = self._closure(condition), [FALSE]
                if implied != _INCOMPATIBLE:
                    implied &= ~_chain_forward(condition, clauses)
                    implied = self._minimize(implied, implied)
                    names = self._to_names(implied)
                yield TypeConstraint.between_types(self._to_names(condition), names)
                clauses.append((condition, implied))
                derived = _chain_forward(derived, clauses)

    def _candidates(self) -> Iterator[int]:
        """Yield the sets of types whose closures the clauses must derive, general ones first.

        The clauses are complete once they handle each conjunction with one more type. Single types
        and pairs come first, and settle nearly all of those without any search.
        """
        closures = {bit: self._closure(bit) for bit in self._holders}
        general_first = sorted(closures, key=lambda bit: closures[bit].bit_count())
        yield from general_first

        rivals = dict.fromkeys(closures, 0)
        for first, second in combinations(general_first, 2):
            if not self._holders[first] & self._holders[second]:
                rivals[first] |= second
                rivals[second] |= first
                yield first | second

        valid = set(self._conjunctions)
        for bit, closure in closures.items():
            excluded = rivals[bit]
            for types in self._conjunctions:
                if not types & excluded and types | closure not in valid:
                    yield types | closure

    def _closure(self, types: int) -> int:
        if types == _INCOMPATIBLE or not types:
            return types
        common = -1
        for bit, holders in self._holders.items():
            if types & bit:
                common &= holders
        if not common:
            return _INCOMPATIBLE
        return sum(bit for bit, holders in self._holders.items() if common & holders == common)

    def _minimize(self, types: int, implied: int) -> int:
        """Return a minimal subset of `types` whose closure includes `implied`."""
        for bit in self._holders:
            if types & bit and self._closure(types ^ bit) & implied == implied:
                types ^= bit
        return types

    def _to_bits(self, names: Collection[str]) -> int:
        return sum(map(self._bits.__getitem__, names))

    def _to_names(self, types: int) -> list[str]:
        return [name for name, bit in self._bits.items() if types & bit]


def _chain_forward(types: int, clauses: list[tuple[int, int]]) -> int:
    """Return all the types that some clauses derive from the given ones."""
    previous = None
    while types not in (previous, _INCOMPATIBLE):
        previous = types
        for condition, implied in clauses:
            if types & condition == condition:
                types |= implied
    return types
