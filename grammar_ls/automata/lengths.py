"""Sets of lengths, as the bits of an integer: how many words a phrase can have."""

from functools import lru_cache

LONGEST = 30

Lengths = int

BEYOND: Lengths = 1 << LONGEST + 1
"""It stands for all lengths above `LONGEST`."""


def only(length: int) -> Lengths:
    return min(1 << length, BEYOND)


@lru_cache(1024)
def members(lengths: Lengths) -> tuple[int, ...]:
    """Those up to `LONGEST`, shortest first."""
    return tuple(each for each in range(LONGEST + 1) if lengths >> each & 1)


@lru_cache(4096)
def sums(first: Lengths, second: Lengths) -> Lengths:
    """The lengths of one phrase after another."""
    found = 0
    for length in range(first.bit_length()):
        if first >> length & 1:
            found |= second << length
    return found if found < BEYOND else found % BEYOND | BEYOND
