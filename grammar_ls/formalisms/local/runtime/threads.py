"""The threads of the lockstep search (`lockstep_search.py`): paths, as rows of numpy arrays.

An attempt is a search from one token, its origin. Token indexes and boundaries count from there.
Boundary 2i is before the white space that precedes token i, and 2i + 1 is after it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammar_ls.formalisms.local.runtime.arrays import IntArray
from grammar_ls.formalisms.local.runtime.rows import PackedTables, sorted_distinct_rows

MAX_THREADS = 400_000


class TooManyThreadsError(Exception):
    """The search would need too much memory, and should be repeated with fewer origins."""


class Threads(NamedTuple):
    """Some paths that are being followed, with a row for each."""

    attempts: IntArray
    tokens: IntArray
    """The index of the next token."""
    targets: IntArray
    """The configuration, or, for a thread in the middle of a move, the move's target."""
    registers: IntArray

    def take(self, rows: IntArray) -> "Threads":
        """Return the threads at some indexes."""
        return Threads(*[column[rows] for column in self])

    def where(self, mask: NDArray[np.bool_]) -> "Threads":
        """Return the threads for which a mask is true."""
        rows = mask.nonzero()[0]
        return self if len(rows) == len(mask) else self.take(rows)

    @property
    def ends(self) -> IntArray:
        """The boundary at which each thread has ended. The threads must have made an `END` move."""
        return 2 * self.tokens + self.targets


NO_THREADS = Threads(*np.empty((len(Threads._fields), 0), np.int64))


def merge_threads(parts: Sequence[Threads]) -> Threads:
    """Return the distinct threads of several tables, in lexicographic order."""
    threads = Threads(*map(np.concatenate, zip(NO_THREADS, *parts, strict=True)))
    if (threads.attempts[1:] > threads.attempts[:-1]).all():
        return threads
    return threads.take(sorted_distinct_rows(*threads))


def join_tables(
    tables: Sequence[bytes], column_count: int, table_ids: IntArray
) -> tuple[IntArray, list[IntArray]]:
    """Do what `PackedTables.join` does, unless the result would be too large."""
    packed = PackedTables(tables, column_count)
    may_be_large = packed.lengths.max(initial=0) * len(table_ids) > MAX_THREADS
    if may_be_large and packed.lengths[table_ids].sum() > MAX_THREADS:
        raise TooManyThreadsError
    return packed.join(table_ids)


def best_of_attempts(paths: Threads, scores: IntArray) -> Threads:
    """Return for each attempt its paths of the highest score."""
    best = np.full(paths.attempts.max(initial=0) + 1, scores.min(initial=0))
    np.maximum.at(best, paths.attempts, scores)
    return paths.where(scores == best[paths.attempts])
