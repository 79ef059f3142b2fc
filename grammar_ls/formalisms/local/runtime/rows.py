"""Operations on tables whose columns are numpy arrays of integers: grouping rows, and joining.

They let a Python function be called once for each distinct row, and return any number of rows. Such
rows are packed into bytes, which are cheap to cache and to concatenate.
"""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from grammar_ls.formalisms.local.runtime.arrays import IntArray

_ITEM_SIZE = np.dtype(np.int64).itemsize
_MAX_KEY = 1 << 62

# A lookup table is faster than sorting the keys if it needs at most this many cells for each key.
_MAX_CELLS_PER_KEY = 8
_SMALL_TABLE_SIZE = 4096


class RowGroups(NamedTuple):
    """The groups of equal rows in a table, numbered in lexicographic order."""

    representatives: IntArray
    """For each group, the index of one of its rows."""
    ids: IntArray
    """For each row, the number of its group."""

    def distinct(self, *columns: IntArray) -> Iterable[tuple[int, ...]]:
        """Return for each group the values that its representative has in some columns."""
        return zip(*[column[self.representatives].tolist() for column in columns], strict=True)


def group_rows(*columns: IntArray) -> RowGroups:
    """Group the rows that are equal in some columns, none of which has a negative value."""
    keys, size = columns[0], int(columns[0].max(initial=0)) + 1
    for column in columns[1:]:
        radix = int(column.max(initial=0)) + 1
        if size * radix > _MAX_KEY:
            keys, size = group_rows(keys).ids, len(keys)
        keys, size = keys * radix + column, size * radix

    if size <= _MAX_CELLS_PER_KEY * len(keys) + _SMALL_TABLE_SIZE:
        is_present, table = np.zeros(size, bool), np.empty(size, np.int64)
        is_present[keys] = True
        table[keys] = np.arange(len(keys))
        distinct_keys = is_present.nonzero()[0]
        representatives = table[distinct_keys]
        table[distinct_keys] = np.arange(len(distinct_keys))
        return RowGroups(representatives, table[keys])

    order = keys.argsort()
    sorted_keys, is_new = keys[order], np.ones(len(keys), bool)
    np.not_equal(sorted_keys[1:], sorted_keys[:-1], out=is_new[1:])
    ids = np.empty(len(keys), np.int64)
    ids[order] = is_new.cumsum() - 1
    return RowGroups(order[is_new.nonzero()[0]], ids)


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
        lengths = self.lengths[table_ids]
        sources = np.arange(len(table_ids)).repeat(lengths)
        shifts = self.lengths.cumsum()[table_ids] - lengths.cumsum()
        rows = np.arange(len(sources)) + shifts[sources]
        return sources, [column[rows] for column in self._columns]
