"""The automaton of a dictionary's inflected forms, stored in flat arrays.

The automaton is deterministic, and reads a form letter by letter. Each final state has the number
of a line, under which the dictionary keeps the lemmas and the codes. Arrays can be cached on disk
as they are, and let numpy follow thousands of words at once.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

INITIAL_STATE = 0
NO_STATE = NO_LINE = -1

LETTER_BITS = 21
"""The number of bits that hold any Unicode code point."""
LETTER_MASK = (1 << LETTER_BITS) - 1


class FormAutomaton(NamedTuple):
    """The states and the transitions of a dictionary."""

    keys: NDArray[np.int64]
    """For each transition, its source state above the `LETTER_BITS` of its letter, sorted."""
    targets: NDArray[np.int32]
    """For each transition, its target state."""
    first_transitions: NDArray[np.int32]
    """For each state, the index at which its transitions begin, and then the number of them all."""
    lines: NDArray[np.int32]
    """For each state, its line, or `NO_LINE` if it is not final."""
    letters: NDArray[np.int32]
    """The distinct letters of the transitions, as code points."""

    @classmethod
    def of(
        cls, keys: NDArray[np.int64], targets: NDArray[np.int64], lines: NDArray[np.int64]
    ) -> "FormAutomaton":
        """Return the automaton that has these transitions and these lines."""
        letters = np.flatnonzero(np.bincount(keys & LETTER_MASK))
        firsts = np.append(0, np.cumsum(np.bincount(keys >> LETTER_BITS, minlength=len(lines))))
        return cls(keys, *(array.astype(np.int32) for array in (targets, firsts, lines, letters)))

    @classmethod
    def from_sections(cls, sections: Mapping[str, memoryview]) -> "FormAutomaton":
        """Return the automaton in an entry of the user's cache, without copying it."""
        keys, *others = (sections[name] for name in cls._fields)
        return cls(
            np.frombuffer(keys, np.int64), *(np.frombuffer(data, np.int32) for data in others)
        )

    def to_sections(self) -> dict[str, memoryview]:
        """Return the arrays by name, as the user's cache stores them."""
        return {name: array.data for name, array in self._asdict().items()}

    def step(self, states: NDArray[np.int64], letters: NDArray[np.int64]) -> NDArray[np.int64]:
        """Return the state that each letter leads to from its state, or `NO_STATE`."""
        if not len(self.keys):
            return np.full(len(states), NO_STATE)
        keys = states << LETTER_BITS | letters
        # This is a binary search from each state's first transition. It has few rounds and no
        # branches, which makes it three times as fast as `searchsorted` on all the transitions.
        indexes, counts = self.transition_ranges(states)
        for power in reversed(range(int(counts.max(initial=0)).bit_length())):
            probed = self.keys[(1 << power) - 1 :].take(indexes, mode="clip")
            indexes += (probed < keys) * (1 << power)
        targets = self.targets.take(indexes, mode="clip").astype(np.int64)
        return np.where(self.keys.take(indexes, mode="clip") == keys, targets, NO_STATE)

    def transition_ranges(
        self, states: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return the index of each state's first transition, and the number of its transitions."""
        firsts = self.first_transitions[states].astype(np.int64)
        return firsts, self.first_transitions[1:][states] - firsts
