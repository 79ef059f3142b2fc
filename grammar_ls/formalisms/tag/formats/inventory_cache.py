"""Stores the trees and the lexicon of a large, error-free TAG in the user's cache.

Reading them back is many times faster than parsing and validating the file again. An entry is keyed
by the file's text, and holds no path.

The model is stored as a JSON table with one row for each distinct value. A row is a string, a
number or null, or else a list: the index of a type in `_TYPES`, and then the rows of the value's
members. A grammar repeats the same few feature structures, so the table is small. A new field of
the model is stored without any change here, provided that its type is in `_TYPES`.
"""

import json
from collections.abc import Callable, Hashable
from dataclasses import fields, is_dataclass
from enum import Enum
from pathlib import Path
from typing import Any

from grammar_ls.formalisms.tag.model.features import Description
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import (
    Anchoring,
    CoanchorEquation,
    LexicalEntry,
    NodeEquation,
)
from grammar_ls.formalisms.tag.model.meanings import (
    FlatLiteral,
    FrameDescription,
    Meaning,
    Relation,
    Sense,
    TypeConstraint,
    TypeHierarchy,
)
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import (
    AdjunctionConstraint,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    NodeType,
)
from grammar_ls.text.spans import Location, Span
from grammar_ls.user_cache import UserCache, content_key

MIN_CACHED_LENGTH = 100_000
"""A file with fewer characters than this is read too quickly to be worth caching."""

_CACHE = UserCache("tag", version=1)

_TYPES: tuple[type[Any], ...] = (
    tuple,
    frozenset,
    AdjunctionConstraint,
    Anchoring,
    CoanchorEquation,
    Description,
    ElementaryNode,
    ElementarySet,
    ElementaryTree,
    FlatLiteral,
    FrameDescription,
    Location,
    Meaning,
    NodeEquation,
    NodeType,
    Relation,
    Sense,
    Span,
    StartCondition,
    TypeConstraint,
    TypeHierarchy,
)
"""The only types that loading can construct: collections, enumerations and records."""

_PATH_ROW = 0
"""The row that stands for the grammar's path, which is not stored."""


def inventory_key(*sources: str) -> str:
    """Return the key for the inventory that is read from some texts and settings."""
    layout = [(kind.__name__, *getattr(kind, "__annotations__", ())) for kind in _TYPES]
    return content_key(repr(layout), *sources)


def store_inventory(key: str, inventory: Inventory) -> None:
    """Store an inventory, all of whose locations are in one file."""
    table = _ValueTable()
    # The entries are many and all differ, so they are stored in columns and not in the table.
    lexicon = inventory.lexicon
    # The table knows objects by their ids, so these tuples must stay alive while it is filled.
    tree_sets, senses = tuple(inventory.tree_sets), tuple(inventory.senses)
    model = {
        "sets": table.add(tree_sets),
        "start": table.add(inventory.declared_start),
        "senses": table.add(senses),
        "hierarchy": table.add(inventory.hierarchy),
        "forms": [entry.form for entry in lexicon],
        "anchorings": [table.add(entry.anchoring) for entry in lexicon],
        "starts": [entry.location.span.start for entry in lexicon],
        "ends": [entry.location.span.end for entry in lexicon],
        "rows": table.rows,
    }
    _CACHE.store(key, {"model": json.dumps(model, separators=(",", ":")).encode()})


def load_inventory(key: str, path: Path) -> Inventory | None:
    """Return the inventory that was stored under a key, located in `path`, or `None` if none is."""
    sections = _CACHE.load(key)
    if sections is None:
        return None
    model = json.loads(bytes(sections["model"]))
    values: list[Any] = [path]
    constructors = list(map(_constructor, _TYPES))
    for row in model["rows"][_PATH_ROW + 1 :]:
        if isinstance(row, list):
            values.append(constructors[row[0]]([values[member] for member in row[1:]]))
        else:
            values.append(row)
    locations = (Location(path, span) for span in map(Span, model["starts"], model["ends"]))
    anchorings = map(values.__getitem__, model["anchorings"])
    lexicon = list(map(LexicalEntry, model["forms"], anchorings, locations))
    return Inventory(
        values[model["sets"]],
        lexicon,
        declared_start=values[model["start"]],
        senses=values[model["senses"]],
        hierarchy=values[model["hierarchy"]],
    )


def _constructor(kind: type[Any]) -> Callable[[list[Any]], object]:
    """Return the function that makes a value of a type from the list of its members."""
    return kind if kind in (tuple, frozenset) else lambda members: kind(*members)


class _ValueTable:
    """The rows of the values that have been added, each after those of its members."""

    def __init__(self) -> None:
        self.rows: list[object] = [None]
        self._row_by_content: dict[Hashable, int] = {}
        self._row_by_id: dict[int, int] = {}
        """A shortcut for the objects that were added before, which the inventory keeps alive."""

    def add(self, value: Any) -> int:
        """Add a value and its members unless they are in the table, and return the value's row."""
        if (number := self._row_by_id.get(id(value))) is not None:
            return number
        kind = type(value)
        row: Hashable
        if value is None or kind in (str, int, bool):
            row = value
        elif isinstance(value, Path):
            return _PATH_ROW
        elif isinstance(value, Enum):
            row = (_TYPES.index(kind), self.add(value.value))
        elif is_dataclass(value):
            members = (getattr(value, field.name) for field in fields(value))
            row = (_TYPES.index(kind), *map(self.add, members))
        else:
            row = (_TYPES.index(kind), *map(self.add, value))

        # Trees and sets are compared by identity, so equal ones must stay distinct.
        content = (kind, id(value) if is_dataclass(value) else row)
        number = self._row_by_id[id(value)] = self._row_by_content.setdefault(
            content, len(self.rows)
        )
        if number == len(self.rows):
            self.rows.append(row)
        return number
