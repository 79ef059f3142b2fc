"""Doing Python's work once for each distinct value of a long array."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]

# Up to this many slots for each key, a table is quicker than sorting the keys.
_TABLE_SLOTS = 16


def map_distinct(function: Callable[[int], int], keys: Numbers) -> Numbers:
    size = int(keys.max(initial=0)) + 1
    if size > _TABLE_SLOTS * len(keys) + 1000:
        distinct, inverse = np.unique(keys, return_inverse=True)
        return np.fromiter(map(function, distinct.tolist()), np.int64)[inverse]
    is_present = np.zeros(size, bool)
    is_present[keys] = True
    distinct = np.flatnonzero(is_present)
    table = np.empty(size, np.int64)
    table[distinct] = np.fromiter(map(function, distinct.tolist()), np.int64)
    return table[keys]


def map_pairs(function: Callable[[int, int], int], left: Numbers, right: Numbers) -> Numbers:
    width = int(right.max(initial=0)) + 1
    return map_distinct(lambda key: function(key // width, key % width), left * width + right)
