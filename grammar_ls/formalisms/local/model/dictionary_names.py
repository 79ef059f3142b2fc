"""Reads the switches that Unitex takes from the end of a dictionary's file name.

`name-.bin` has a high priority and `name+.bin` a low one. A dictionary graph, which is a graph that
writes dictionary entries, can have up to three more switches before that sign: `name-rza+.fst2`.
"""

import re
from enum import Enum, IntEnum, auto
from pathlib import Path
from typing import Literal, NamedTuple

from grammar_ls.core.options import MatchPolicy

_GRAPH_SWITCHES = re.compile(r".+-(?P<output>[rm]?)(?P<export>[bz]?)(?P<match>[als]?)")


class Priority(IntEnum):
    """The priority of a dictionary. The lower the value, the earlier it is applied."""

    HIGH = 0
    NORMAL = 1
    LOW = 2


class MorphologicalExport(Enum):
    """When a dictionary graph's entries become available to morphological mode."""

    NEVER = auto()
    AT_ONCE = auto()
    """The dictionary graphs that are applied later can use them, as can searches."""
    FOR_SEARCHES = auto()


class GraphSwitches(NamedTuple):
    """How a dictionary graph is run."""

    output: Literal["merge", "replace"] = "merge"
    export: MorphologicalExport = MorphologicalExport.NEVER
    match: MatchPolicy = "longest"


_PRIORITIES = {"-": Priority.HIGH, "+": Priority.LOW}
_EXPORTS = {"z": MorphologicalExport.AT_ONCE, "b": MorphologicalExport.FOR_SEARCHES}
_MATCH_POLICIES: dict[str, MatchPolicy] = {"a": "all", "s": "shortest"}


def read_priority(path: Path) -> Priority:
    """Return the priority that a dictionary's name gives it."""
    return _PRIORITIES.get(path.stem[-1:], Priority.NORMAL)


def read_graph_switches(path: Path) -> GraphSwitches:
    """Return the switches in the name of a dictionary graph."""
    name = path.stem if read_priority(path) is Priority.NORMAL else path.stem[:-1]
    switches = _GRAPH_SWITCHES.fullmatch(name.lower())
    if switches is None:
        return GraphSwitches()
    return GraphSwitches(
        "replace" if switches["output"] == "r" else "merge",
        _EXPORTS.get(switches["export"], MorphologicalExport.NEVER),
        _MATCH_POLICIES.get(switches["match"], "longest"),
    )
