"""Traces: the sequences of outputs that paths have written, stored as interned linked lists.

The paths are those of a search through a local grammar's network, and a position is a point in the
text.
"""

from typing import NamedTuple

from grammar_ls.formalisms.local.runtime.network import Arc
from grammar_ls.formalisms.local.runtime.text_view import START_POSITION, OutputPiece


class ArcStep(NamedTuple):
    """The crossing of an arc from one position to another. Only the debugger records these."""

    arc: Arc
    start: int
    end: int


TraceEvent = tuple[int, tuple[OutputPiece, ...] | ArcStep | None]
"""A position, and what happened there.

That is an output that was written, a step that the debugger recorded, or `None` for the end of a
left context, before which the text is not part of the match.
"""

EMPTY_TRACE = 0


class TraceTable:
    """The traces of one search, each identified by an integer.

    Equal traces have the same id, so comparing them is cheap. Traces share their prefixes, so
    extending a long one copies nothing.
    """

    def __init__(self) -> None:
        self._links: list[tuple[int, TraceEvent]] = [(EMPTY_TRACE, (0, ()))]
        self._ids: dict[tuple[int, TraceEvent], int] = {}

    def append(self, trace: int, event: TraceEvent) -> int:
        """Return the trace that has one more event at its end."""
        link = (trace, event)
        trace_id = self._ids.setdefault(link, len(self._links))
        if trace_id == len(self._links):
            self._links.append(link)
        return trace_id

    def concatenate(self, first: int, second: int) -> int:
        """Return the trace with the events of `first` and then those of `second`."""
        if first == EMPTY_TRACE:
            return second
        for event in self.events(second):
            first = self.append(first, event)
        return first

    def events(self, trace: int) -> list[TraceEvent]:
        """Return the events of a trace in order."""
        events = []
        while trace != EMPTY_TRACE:
            trace, event = self._links[trace]
            events.append(event)
        return events[::-1]


def drop_left_context(events: list[TraceEvent]) -> tuple[int, list[TraceEvent]]:
    """Return the position where a match starts, after any left context, and the events after it."""
    for index in reversed(range(len(events))):
        position, pieces = events[index]
        if pieces is None:
            return position, events[index + 1 :]
    return START_POSITION, events
