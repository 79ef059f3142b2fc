"""The call graph of a local grammar: which graphs call which subgraphs, across files.

Calls are made by boxes, the nodes of a graph. A box is live if it is on a path from the initial box
to the final one. A `BoxSummary` is a digest of a box's properties.
"""

from collections.abc import Callable, Container, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.problems import find_errors
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.model.boxes import SubgraphCall
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.summaries import BoxSummary
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Span


class GraphRef(NamedTuple):
    """A reference to one graph: its file, and its key in that file's `graphs`."""

    source: GraphSource
    key: str

    @property
    def graph(self) -> Graph:
        return self.source.graphs[self.key]

    @property
    def name(self) -> str:
        """The name that messages use: the automaton's id, or the file's name without suffixes."""
        return self.key or self.source.path.name.partition(".")[0]


def graph_refs(source: GraphSource) -> list[GraphRef]:
    """Return a reference to each graph of a file, the main one first."""
    return [GraphRef(source, key) for key in source.graphs]


def open_main_graph(path: Path, files: Files) -> GraphRef:
    """Return the main graph of a file.

    Raises `FileError` or `LimitError` if the file cannot be read, or if it yields no graph, as when
    a `.fst2` is cut short.
    """
    source = files.document(path)
    if not isinstance(source, GraphSource):
        raise FileError(f"{display_path(path)} is not a graph")
    if not source.graphs:
        cause = next(find_errors([source], files), f"{display_path(path)} holds no graph")
        raise FileError(str(cause))
    return graph_refs(source)[0]


def find_callee(source: GraphSource, call: SubgraphCall, files: Files) -> GraphRef | None:
    """Return the graph that a call leads to, or `None` if it is missing or unreadable.

    A broken call is reported by `checks.calls`.
    """
    if call.is_internal:
        return GraphRef(source, call.target)
    path = source.resolve_call(call, files)
    try:
        return open_main_graph(path, files) if path else None
    except (FileError, LimitError):
        return None


def find_callers(source: GraphSource, files: Files) -> Iterator[GraphSource]:
    """Yield the files that call a graph of this file."""
    for other in files.documents_mentioning(source.path):
        if isinstance(other, GraphSource) and any(path == source.path for _, path in other.links):
            yield other


class CallGraph:
    """Some root graphs, and all the graphs that they call from live boxes, directly or not."""

    def __init__(self, roots: Iterable[GraphRef], files: Files) -> None:
        self._callees: dict[GraphRef, dict[tuple[str, bool], GraphRef]] = {}
        self.refs = reachable(roots, lambda ref: self._find_callees(ref, files))
        """All the graphs in breadth-first order, which begins with the roots."""

    def _find_callees(self, ref: GraphRef, files: Files) -> Iterable[GraphRef]:
        distinct_calls = {
            (call.target, call.in_repository): call
            for box_calls in dict.fromkeys(ref.graph.live_calls.values())
            for call in box_calls
        }
        self._callees[ref] = {
            key: called
            for key, call in distinct_calls.items()
            if (called := find_callee(ref.source, call, files))
        }
        return self._callees[ref].values()

    def callee(self, ref: GraphRef, call: SubgraphCall) -> GraphRef | None:
        """Return the graph that one of a graph's calls leads to, or `None` if it is missing."""
        return self._callees[ref].get((call.target, call.in_repository))

    def callees(self, ref: GraphRef) -> Iterable[GraphRef]:
        """Return the graphs that a graph calls directly."""
        return self._callees[ref].values()

    def call_sites(
        self, ref: GraphRef, callees: Container[GraphRef], node_indexes: Iterable[int]
    ) -> Iterator[tuple[Span, GraphRef]]:
        """Yield the span and the callee of each call from the given nodes to one of `callees`."""
        for index in node_indexes:
            # The summary is tested first, because finding the spans may parse the box again.
            calls = ref.graph.summaries[index].calls
            if any(self.callee(ref, call) in callees for call in calls):
                for call in ref.graph.calls_with_spans(index):
                    if (called := self.callee(ref, call)) and called in callees:
                        yield call.span, called

    @property
    def sources(self) -> list[GraphSource]:
        """The distinct files of the graphs, in the order of `refs`."""
        return list(dict.fromkeys(ref.source for ref in self.refs))

    @lazy
    def _callers(self) -> dict[GraphRef, list[GraphRef]]:
        callers_by_callee: dict[GraphRef, list[GraphRef]] = {ref: [] for ref in self.refs}
        for ref in self.refs:
            for called in self.callees(ref):
                callers_by_callee[called].append(ref)
        return callers_by_callee

    def with_callers(self, refs: Iterable[GraphRef]) -> set[GraphRef]:
        """Return the given graphs, and all the graphs that call them directly or indirectly."""
        return set(reachable(refs, self._callers.__getitem__))

    def graphs_that_can_finish(
        self, can_cross: Callable[[BoxSummary], bool], *, can_cross_missing: bool
    ) -> set[GraphRef]:
        """Return the graphs with a path to the final box on which every box can be crossed.

        A box can be crossed if it passes `can_cross`, or if it calls a graph of the result. This is
        the least fixed point that finds the nullable or the productive symbols of a context-free
        grammar. `can_cross_missing` says whether a call to a missing graph can be crossed.
        """
        finishing: set[GraphRef] = set()
        pending = dict.fromkeys(self.refs)
        while pending:
            ref, _ = pending.popitem()
            can_pass = self.extend_over_calls(
                ref, can_cross, finishing, can_cross_missing=can_cross_missing
            )
            if not set(ref.graph.accessible_through(can_pass)).isdisjoint(ref.graph.finals):
                finishing.add(ref)
                for caller in self._callers[ref]:
                    if caller not in finishing:
                        pending[caller] = None
        return finishing

    def extend_over_calls(
        self,
        ref: GraphRef,
        can_cross: Callable[[BoxSummary], bool],
        crossable_callees: set[GraphRef],
        *,
        can_cross_missing: bool,
    ) -> Callable[[BoxSummary], bool]:
        """Return a test of whether a box of the graph `ref` can be crossed.

        A box can be crossed if it passes `can_cross`, if it calls one of `crossable_callees`, or if
        it calls a missing graph and `can_cross_missing` is true.
        """

        def can_cross_call(call: SubgraphCall) -> bool:
            called = self.callee(ref, call)
            return can_cross_missing if called is None else called in crossable_callees

        return lambda summary: (
            can_cross(summary) or (bool(summary.calls) and any(map(can_cross_call, summary.calls)))
        )
