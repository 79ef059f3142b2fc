"""Warns of problems in the paths through the graphs of a local grammar.

The problems are useless boxes (not accessible, or not coaccessible), loops that read nothing,
contexts that are not closed, left recursion, and recursion with no base case. Loops and recursion
are found as strongly connected components.

A box is a node of a graph, and is live if it is not useless. A mark is a box that reads nothing,
and opens or closes a region such as a right context (a lookahead) or morphological mode (matching
letter by letter). The checks work on `BoxSummary`, a digest of a box's properties.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

from grammar_ls.automata.reachability import cyclic_components, reachable
from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.model.boxes import PAIRED_MARKS
from grammar_ls.formalisms.local.model.call_graph import (
    CallGraph,
    GraphRef,
    find_callers,
    graph_refs,
)
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.summaries import BoxSummary
from grammar_ls.formalisms.local.model.terms import MetaSymbol
from grammar_ls.text.diagnostics import Diagnostic, limit_repeated, warning


def check_paths(
    source: GraphSource, role: Role, call_graph: CallGraph, files: Files
) -> Iterator[Diagnostic]:
    """Yield the warnings about the paths through the graphs of one file."""
    refs = graph_refs(source)
    nullable_graphs = call_graph.graphs_that_can_finish(_is_nullable, can_cross_missing=False)

    def nullable_test(ref: GraphRef) -> Callable[[BoxSummary], bool]:
        """Return a test of whether a box of this graph can be crossed without reading text."""
        return call_graph.extend_over_calls(
            ref, _is_nullable, nullable_graphs, can_cross_missing=False
        )

    for ref in refs:
        yield from _check_useless_boxes(ref.graph)
        yield from _check_empty_loops(ref.graph, nullable_test(ref))
        yield from _check_paired_marks(ref.graph)
    yield from _check_recursion(refs, call_graph, nullable_test)

    # The empty path of an inflection graph gives the lemma itself.
    if role is not Role.INFLECTION and refs and refs[0] in nullable_graphs:
        graph = refs[0].graph
        is_preprocessing = role is Role.PREPROCESSING
        # A preprocessing graph may well write something at either end of the text.
        is_intended = is_preprocessing and _reads_text_boundary(graph)
        if not is_intended and _is_main_graph(source, call_graph, files):
            effect = "reports an error" if is_preprocessing else "will not search with it"
            message = f"the graph matches the empty word, so Unitex {effect}"
            yield warning("matches-empty", graph.node_at(graph.initial or 0).span, message)


def _reads_text_boundary(graph: Graph) -> bool:
    phrases = (phrase for node in graph.live_nodes() for phrase in node.box.phrases())
    boundaries = {MetaSymbol.TEXT_START, MetaSymbol.TEXT_END}
    return any(boundaries.intersection(phrase.terms) for phrase in phrases)


def _is_nullable(summary: BoxSummary) -> bool:
    return summary.is_nullable


def _is_main_graph(source: GraphSource, call_graph: CallGraph, files: Files) -> bool:
    """Return whether a file is called only by graphs that it calls itself, if by any.

    Only such a graph must not match the empty word. A subgraph may, to be optional.
    """
    return set(call_graph.sources).issuperset(find_callers(source, files))


def _check_useless_boxes(graph: Graph) -> Iterator[Diagnostic]:
    """Warn of boxes that are unreachable, that do not lead to the final box, or that are empty."""
    # A malformed graph is skipped, or one broken transition would flag every box after it.
    if not graph.is_well_formed:
        return
    dead = [
        index
        for index, summary in enumerate(graph.summaries)
        if index not in graph.live and not summary.is_comment
    ]
    empty = {summary for summary in set(graph.summaries) if summary.is_empty}
    blocking = (
        [index for index in sorted(graph.live) if graph.summaries[index] in empty] if empty else []
    )

    def report(
        indexes: Iterable[int], code: str, problem: str, is_unnecessary: bool
    ) -> list[Diagnostic]:
        def diagnostic(index: int) -> Diagnostic:
            node = graph.node_at(index)
            message = f"{node.label} {problem}"
            return warning(code, node.span, message, is_unnecessary=is_unnecessary)

        written_by_author = [index for index in indexes if not graph.summaries[index].is_synthetic]
        return limit_repeated(written_by_author, diagnostic)

    unreachable = (index for index in dead if index not in graph.accessible)
    yield from report(unreachable, "unreachable-box", "cannot be reached", is_unnecessary=True)
    dead_ends = (index for index in dead if index in graph.accessible)
    yield from report(
        dead_ends, "dead-end", "leads nowhere: no path goes from it to the end", is_unnecessary=True
    )
    yield from report(
        blocking, "dead-end", "is empty, and stops every path through it", is_unnecessary=False
    )


def _check_empty_loops(
    graph: Graph, is_nullable: Callable[[BoxSummary], bool]
) -> Iterator[Diagnostic]:
    """Warn of each cycle of live boxes that can all be crossed without reading text."""
    nullable_summaries = set(filter(is_nullable, set(graph.summaries)))
    nullable = graph.live.intersection(
        index for index, summary in enumerate(graph.summaries) if summary in nullable_summaries
    )
    # Every cycle has a transition to the same or an earlier box, so only those start a search.
    starts = (
        index
        for index in sorted(nullable)
        if any(target <= index and target in nullable for target in graph.successors[index])
    )

    def nullable_successors(index: int) -> list[int]:
        return [target for target in graph.successors[index] if target in nullable]

    for loop in cyclic_components(starts, nullable_successors):
        node = graph.node_at(min(loop))
        message = f"{node.label or 'this'} is on a loop that reads nothing"
        yield warning("empty-loop", node.span, message)


def _check_paired_marks(graph: Graph) -> Iterator[Diagnostic]:
    """Warn of a context or morphological mode that is opened and never closed, or the reverse."""
    marks = {index: mark.kind for index, mark in graph.marks.items() if index in graph.live}
    for name, (opening, closing) in PAIRED_MARKS.items():
        starts = [index for index, kind in marks.items() if kind in opening]
        stops = [index for index, kind in marks.items() if kind in closing]
        opened = set(reachable(starts, graph.successors.__getitem__))
        closed = set(graph.nodes_reaching(stops))
        for indexes, paired, verb in ((starts, closed, "closed"), (stops, opened, "opened")):
            for index in indexes:
                if index not in paired:
                    message = f"this {name} is never {verb} in this graph"
                    yield warning("unpaired-mark", graph.node_at(index).span, message)


def _check_recursion(
    refs: list[GraphRef],
    call_graph: CallGraph,
    nullable_test: Callable[[GraphRef], Callable[[BoxSummary], bool]],
) -> Iterator[Diagnostic]:
    """Warn of left recursion, and of graphs in which every path recurses."""
    recursive = {
        ref for cycle in cyclic_components(call_graph.refs, call_graph.callees) for ref in cycle
    }
    if recursive.isdisjoint(refs):
        return

    def leftmost_call_boxes(ref: GraphRef) -> list[int]:
        """Return the boxes whose calls can be made before any text is read."""
        return [
            index
            for index in ref.graph.accessible_through(nullable_test(ref))
            if index in ref.graph.live_calls
        ]

    @cache
    def leftmost_callees(ref: GraphRef) -> list[GraphRef]:
        calls = (call for index in leftmost_call_boxes(ref) for call in ref.graph.calls[index])
        return list(filter(None, (call_graph.callee(ref, call) for call in calls)))

    left_recursive_cycles = {
        ref: cycle for cycle in cyclic_components(refs, leftmost_callees) for ref in cycle
    }
    unproductive = recursive - call_graph.graphs_that_can_finish(
        lambda summary: summary.is_passable_without_call, can_cross_missing=True
    )
    for ref in refs:
        cycle = left_recursive_cycles.get(ref, ())
        for span, called in call_graph.call_sites(ref, cycle, leftmost_call_boxes(ref)):
            names = " → ".join(step.name for step in _shortest_cycle(ref, called, leftmost_callees))
            message = f"left recursion: {names}, with nothing read in between"
            yield warning("left-recursion", span, message)
        if ref in unproductive:
            for span, _ in call_graph.call_sites(ref, unproductive, ref.graph.live_calls):
                message = f"every path of {ref.name} recurses, so it matches nothing"
                yield warning("endless-recursion", span, message)


def _shortest_cycle(
    ref: GraphRef, first: GraphRef, callees: Callable[[GraphRef], list[GraphRef]]
) -> list[GraphRef]:
    """Return the shortest chain of calls that leads from a graph through `first` back to it."""
    chains = {first: [ref, first]}
    for caller in reachable([first], callees):
        for called in callees(caller):
            chains.setdefault(called, [*chains[caller], called])
    return chains[ref]
