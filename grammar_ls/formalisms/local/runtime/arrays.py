"""Helpers for long integer arrays: their distinct values, their runs, and texts as arrays.

A text has many tokens but few distinct ones. Calling a Python function once for each distinct
value, and letting numpy spread the results, is what makes matching fast.
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

IntArray = NDArray[np.int64]
CodePoints = NDArray[np.uint8 | np.uint16 | np.uint32]

# A lookup table is faster than sorting the keys if it needs at most this many cells for each key.
_MAX_CELLS_PER_KEY = 16

# For an array this short, such as one sentence, numpy's overhead outweighs its speed, so a plain
# dict is used.
_MAX_SHORT_LENGTH = 50

# The multiplier of Fibonacci hashing: 2**64 divided by the golden ratio. It is odd, so multiplying
# by it keeps different keys different.
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)

_CHUNK_LENGTH = 32_768

_CODECS = {1: "latin-1", 2: "utf-16-le", 4: "utf-32-le"}
"""The codec that gives each character a number of bytes, if it can encode a text in that way."""


def map_distinct(function: Callable[[int], int], keys: IntArray) -> IntArray:
    """Map a function over non-negative keys, calling it once per distinct key, smallest first."""
    if len(keys) <= _MAX_SHORT_LENGTH:
        key_list = keys.tolist()
        values = {key: function(key) for key in sorted(set(key_list))}
        return np.array([values[key] for key in key_list], np.int64)
    size = int(keys.max()) + 1
    if size > _MAX_CELLS_PER_KEY * len(keys) + 1000:
        examples, ids = factorize(keys)
        order = np.argsort(keys[examples])
        table = np.empty(len(examples), np.int64)
        table[order] = np.fromiter(map(function, keys[examples[order]].tolist()), np.int64)
        return table[ids]
    is_present = np.zeros(size, bool)
    is_present[keys] = True
    distinct = np.flatnonzero(is_present)
    table = np.empty(size, np.int64)
    table[distinct] = np.fromiter(map(function, distinct.tolist()), np.int64)
    return table[keys]


def map_pairs(function: Callable[[int, int], int], left: IntArray, right: IntArray) -> IntArray:
    """Map a function over the pairs of two arrays, calling it once for each distinct pair."""
    width = int(right.max(initial=0)) + 1
    return map_distinct(lambda key: function(key // width, key % width), left * width + right)


def factorize(keys: IntArray) -> tuple[IntArray, IntArray]:
    """Return an index of each distinct key, and for each key the number of its distinct key."""
    return number_classes(find_representatives(keys))


def find_representatives(keys: IntArray) -> IntArray:
    """Return for each key the index of one that represents all the keys equal to it.

    Hashing does this several times as fast as sorting. Every key writes its index into a table, and
    the keys whose slot went to a different key try again with another hash.
    """
    hashes = keys.astype(np.int64, copy=False).view(np.uint64) * _HASH_MULTIPLIER
    bits = len(keys).bit_length()
    slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, np.int64)
    table[slots] = np.arange(len(keys))
    representatives = table[slots]
    if len(colliding := np.flatnonzero(hashes[representatives] != hashes)):
        retried = find_representatives(hashes[colliding].view(np.int64))
        representatives[colliding] = colliding[retried]
    return representatives


def number_classes(representatives: IntArray) -> tuple[IntArray, IntArray]:
    """Return the indexes that represent themselves, and which of those represents each index."""
    distinct = np.flatnonzero(representatives == np.arange(len(representatives)))
    numbers = np.empty(len(representatives), np.int64)
    numbers[distinct] = np.arange(len(distinct))
    return distinct, numbers[representatives]


def expand_ranges(starts: IntArray, lengths: IntArray) -> tuple[IntArray, IntArray]:
    """List the members of some ranges, and return the index of each one's range, and its value."""
    owners = np.repeat(np.arange(len(starts)), lengths)
    return owners, (starts - np.cumsum(lengths) + lengths)[owners] + np.arange(len(owners))


def run_starts(values: IntArray) -> NDArray[np.bool_]:
    """Return a mask of the values that begin a run of equal values."""
    is_new = np.empty(len(values), bool)
    is_new[:1] = True
    np.not_equal(values[1:], values[:-1], out=is_new[1:])
    return is_new


def run_ends(values: IntArray) -> NDArray[np.bool_]:
    """Return a mask of the values that end a run of equal values."""
    return run_starts(values[::-1])[::-1]


def to_code_points(text: str) -> CodePoints:
    """Return the code points of a text, in the narrowest type that holds them all."""
    for size in (1, 2):
        with suppress(UnicodeEncodeError):
            if len(data := text.encode(_CODECS[size])) == size * len(text):
                return np.frombuffer(data, f"<u{size}")
    return np.frombuffer(text.encode(_CODECS[4], "surrogatepass"), "<u4")


def from_code_points(code_points: CodePoints) -> str:
    """Return the text that has these code points."""
    return str(code_points.data, _CODECS[code_points.itemsize], "surrogatepass")


def translate(table: CodePoints, indexes: CodePoints) -> CodePoints:
    """Return `table[indexes]` for a long array of narrow integers, all of which are in range.

    numpy first widens the indexes to eight bytes. In chunks, they stay in the processor's cache.
    """
    translated = np.empty(len(indexes), table.dtype)
    for start in range(0, len(indexes), _CHUNK_LENGTH):
        chunk = slice(start, start + _CHUNK_LENGTH)
        table.take(indexes[chunk], out=translated[chunk], mode="clip")
    return translated
