"""Operations on tables whose columns are numpy arrays of integers: grouping rows, and joining.

They let a Python function be called once for each distinct row, and return any number of rows. Such
rows are packed into bytes, which are cheap to cache and to concatenate.
"""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from grammar_ls.formalisms.local.runtime.arrays import (
    IntArray,
    expand_ranges,
    factorize,
    run_starts,
)

_ITEM_SIZE = np.dtype(np.int64).itemsize
_MAX_KEY = 1 << 62


class RowGroups(NamedTuple):
    """The groups of equal rows in a table."""

    representatives: IntArray
    """For each group, the index of one of its rows."""
    ids: IntArray
    """For each row, the number of its group."""

    def distinct(self, *columns: IntArray) -> Iterable[tuple[int, ...]]:
        """Return for each group the values that its representative has in some columns."""
        return zip(*[column[self.representatives].tolist() for column in columns], strict=True)


def group_rows(*columns: IntArray) -> RowGroups:
    """Group the rows that are equal in some columns, none of which has a negative value."""
    return RowGroups(*factorize(_row_keys(columns)))


def sorted_distinct_rows(*columns: IntArray) -> IntArray:
    """Return an index of each distinct row of some non-negative columns, in lexicographic order."""
    keys = _row_keys(columns)
    order = keys.argsort(kind="stable")  # This kind is the quickest for nearly sorted keys.
    return order[run_starts(keys[order]).nonzero()[0]]


def _row_keys(columns: Sequence[IntArray]) -> IntArray:
    """Return an integer for each row, such that the integers compare as the rows do."""
    keys, size = columns[0], int(columns[0].max(initial=0)) + 1
    for column in columns[1:]:
        radix = int(column.max(initial=0)) + 1
        if size * radix > _MAX_KEY:
            keys, size = np.unique(keys, return_inverse=True)[1], len(keys)
        keys, size = keys * radix + column, size * radix
    return keys


def pack_rows(rows: Iterable[Iterable[int]]) -> bytes:
    """Return some rows in the form that `PackedTables` takes."""
    return array("q", chain.from_iterable(rows)).tobytes()


class PackedTables:
    """A list of small tables that have the same columns."""

    def __init__(self, tables: Sequence[bytes], column_count: int) -> None:
        """Take the results of `pack_rows`."""
        self._columns = np.frombuffer(b"".join(tables), np.int64).reshape(-1, column_count).T.copy()
        sizes = np.fromiter(map(len, tables), np.int64, len(tables))
        self.lengths: IntArray = sizes // (column_count * _ITEM_SIZE)
        """The number of rows in each table."""

    def join(self, table_ids: IntArray) -> tuple[IntArray, list[IntArray]]:
        """Concatenate the tables that `table_ids` names.

        Return for each row of the result the index in `table_ids` that it comes from, and the
        columns of the result.
        """
        starts = self.lengths.cumsum() - self.lengths
        sources, rows = expand_ranges(starts[table_ids], self.lengths[table_ids])
        return sources, [column[rows] for column in self._columns]
