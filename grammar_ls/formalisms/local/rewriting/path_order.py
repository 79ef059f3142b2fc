"""Chooses one path through a local grammar, for a match that has several outputs.

Unitex's programs search depth first, and write the output that they find last. The order in which
they try the labels of a state depends on the labels' kinds, and on where they first appear in the
graphs. Among words, for instance, the first in the file is tried last, and so wins.

The matcher's search is not depth first. So the search here records each path's labels, and compares
paths lexicographically by them. Of the paths into one state it keeps only those that can still win,
as the Viterbi algorithm does, so it does not enumerate all the ambiguous paths.
"""

from collections.abc import Callable, Hashable, Mapping
from functools import cache
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.local.debugging.traced_search import TracedSearch
from grammar_ls.formalisms.local.options import MAX_OUTPUTS
from grammar_ls.formalisms.local.runtime.chart import CallFrame, PathChart, PathItem
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.network import Arc, CallOperation, Network, Operation
from grammar_ls.formalisms.local.runtime.text_view import BOUNDARY_STEP, TextView
from grammar_ls.formalisms.local.runtime.traces import ArcStep, drop_left_context
from grammar_ls.text.spans import Span

LabelPrecedence = Callable[[Operation, int], tuple[int, int] | None]
"""Returns a sort key for a label, given its number in the order of first appearance.

The smallest key wins. The key is `None` for a label that takes no part in the order.
"""


class PathOrder(NamedTuple):
    """How one of Unitex's programs chooses among the paths of one network."""

    ranks: Mapping[Operation, int]
    """The rank of each label. The label of rank 0 is tried last, and so wins over all others."""
    ignores_repeated_outputs: bool
    """Whether a path counts only if no path that was tried before it has the same outputs."""


def rank_labels(network: Network, precedence: LabelPrecedence) -> dict[Operation, int]:
    """Return the ranks of a network's labels, for a `PathOrder`."""
    placed = [
        (network.automaton_of(arc.target).first_state, arc.source.span.start, arc.operation)
        for arcs in network.arcs
        for arc in arcs
        if arc.operation is not None
    ]
    placed.sort(key=lambda row: row[:2])
    labels = dict.fromkeys(label for _, _, label in placed)
    keys = {label: key for number, label in enumerate(labels) if (key := precedence(label, number))}
    return {label: rank for rank, label in enumerate(sorted(keys, key=keys.__getitem__))}


class PreferredPathSearch(TracedSearch):
    """A search for the path whose output Unitex would write."""

    def __init__(
        self, machine: RtnMachine, view: TextView, deadline: Deadline, order: PathOrder
    ) -> None:
        super().__init__(machine, view, deadline)
        self._max_paths = machine.options[MAX_OUTPUTS]
        self._order = order
        self._exit_rank = len(order.ranks)
        """The rank of leaving a graph, which is tried before any way of going on in it."""
        self._group_of = cache(self._find_group)

    def preferred_path(self, boundaries: Span) -> PathItem | None:
        """Return the path of the match between two boundaries, which count from the view's start.

        The result is `None` if a limit has cut off all the paths of that match.
        """
        start, end = (boundary * BOUNDARY_STEP for boundary in boundaries)
        paths = [
            path
            for path in self.run()
            if path.position == end
            and path.bindings is not None
            and drop_left_context(self.traces.events(path.trace))[0] == start
        ]
        paths.sort(key=lambda path: [*self._ranks(path), self._exit_rank])
        if self._order.ignores_repeated_outputs:
            first_tried = {self._group_of(path.trace): path for path in paths}
            paths = [path for path in paths if first_tried[self._group_of(path.trace)] is path]
        return next(iter(paths), None)

    def _ranks(self, path: PathItem) -> list[int]:
        ranks = []
        for (label, _, _), start, end in self.steps(path):
            if label is not None and (rank := self._order.ranks.get(label)) is not None:
                is_return = isinstance(label, CallOperation) and end > start
                ranks.append(self._exit_rank if is_return else rank)
        return ranks

    def _find_group(self, trace: int) -> Hashable:
        """Return what the traces of two paths into a state must share for one to oust the other."""
        start, events = drop_left_context(self.traces.events(trace))
        if not self._order.ignores_repeated_outputs:
            return start
        return start, *(event for event in events if not isinstance(event[1], ArcStep))

    def _is_rival(self, path: PathItem, other: PathItem) -> bool:
        is_alike = path.bindings == other.bindings and path.weight == other.weight
        return is_alike and self._group_of(path.trace) == self._group_of(other.trace)

    def _ousts(self, path: PathItem, rival: PathItem) -> bool:
        """Return whether a path takes its rival's place. Adding a loop to the rival never does."""
        sign = -1 if self._order.ignores_repeated_outputs else 1
        ours, theirs = ([sign * rank for rank in self._ranks(item)] for item in (path, rival))
        return ours < theirs

    def _return_from_call(self, caller: PathItem, arc: Arc, inner: PathItem) -> PathItem:
        # The call is recorded before the subgraph's steps too, since it is compared before them.
        (entered,) = self._record_crossing(caller, arc, [caller])
        return super()._return_from_call(entered, arc, inner)

    def _new_chart(self, start: PathItem) -> PathChart:
        return _PruningChart(start, self._max_paths, self._end, self._is_rival, self._ousts)


class _PruningChart(PathChart):
    """A chart that keeps only one of each group of rival paths into a state."""

    def __init__(
        self,
        start: PathItem,
        max_paths: int,
        end: float,
        is_rival: Callable[[PathItem, PathItem], bool],
        ousts: Callable[[PathItem, PathItem], bool],
    ) -> None:
        self._is_rival = is_rival
        self._ousts = ousts
        super().__init__(start, max_paths, end)

    def add(self, frame: CallFrame, path: PathItem) -> None:
        cell = frame.paths.get((path.state, path.position), set())
        rival = next((other for other in cell if self._is_rival(path, other)), None)
        if rival is None or self._ousts(path, rival):
            cell.discard(rival)
            super().add(frame, path)
