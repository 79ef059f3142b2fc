"""Another tool's transducer, searched as its AT&T file lists it and as foma's `flookup` does.

The transducer's alphabet is all the symbols on its arcs. Two wildcard labels read any symbol that
is not in the alphabet: the identity label copies it, and the unknown label does not. A flag
diacritic is obeyed if it is on the side that is read, and is never written.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from heapq import heappop, heappush
from operator import attrgetter

from grammar_ls.formalisms.regular.formats.compiled import att
from grammar_ls.formalisms.regular.formats.compiled.att import AttMachine
from grammar_ls.formalisms.regular.model.flags import parse_flag
from grammar_ls.formalisms.regular.runtime.lookup.search import (
    Move,
    SearchableTransducer,
    StateMoves,
)

UNKNOWN_OUTPUT = "?"
"""What is written for the unknown label, which stands for any symbol outside the alphabet."""

_SOURCE = attrgetter("source")


class ImportedTransducer(SearchableTransducer):
    """A transducer from an AT&T file. Each arc is indexed under the text of the symbol it reads.

    The arcs that read a wildcard are all indexed under `att.IDENTITY`.
    """

    def __init__(self, machine: AttMachine, *, inverse: bool) -> None:
        """Prepare a machine for searching. With `inverse`, its output side is the one read."""
        super().__init__(machine.initial, machine.finals)
        self._arcs = sorted(machine.arcs, key=_SOURCE)
        self._inverse = inverse
        labels = machine.labels
        self._flags = {label: flag for label in labels if (flag := parse_flag(label))}
        ordinary = (label for label in labels if label not in (*self._flags, *att.WILDCARDS))
        symbols = {label: att.decode_label(label) for label in ordinary}
        self.alphabet = frozenset(symbols.values())
        silent = dict.fromkeys(["", *self._flags], "")
        self._reads = symbols | silent | dict.fromkeys(att.WILDCARDS, att.IDENTITY)
        self._writes = symbols | silent | dict.fromkeys(att.WILDCARDS, UNKNOWN_OUTPUT)

    def index_state(self, state: int) -> StateMoves:
        first = bisect_left(self._arcs, state, key=_SOURCE)
        end = bisect_right(self._arcs, state, first, key=_SOURCE)
        by_label = defaultdict(list)
        for _, target, read, written, weight in self._arcs[first:end]:
            if self._inverse:
                read, written = written, read
            output = None if read == written == att.IDENTITY else self._writes[written]
            by_label[self._reads[read]].append(Move(target, output, weight, self._flags.get(read)))
        return StateMoves(by_label, by_label.pop("", ()))

    def distances_to_final(self) -> dict[int, int]:
        """Return, for each state that leads to a final one, the fewest characters read on the way.

        This is Dijkstra's algorithm on the reversed arcs. It takes every flag to succeed.
        """
        lengths = {label: len(text) for label, text in self._writes.items()}
        incoming = defaultdict(list)
        for arc in self._arcs:
            incoming[arc.target].append(arc)
        distances: dict[int, int] = {}
        agenda = [(0, state) for state in sorted(self.finals)]
        while agenda:
            distance, state = heappop(agenda)
            if state not in distances:
                distances[state] = distance
                for source, _, read, written, _ in incoming[state]:
                    if source not in distances:
                        length = lengths[written if self._inverse else read]
                        heappush(agenda, (distance + length, source))
        return distances
