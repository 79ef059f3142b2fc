"""Warnings about the paths through graphs: dead ends, empty loops and recursion."""

from collections.abc import Callable, Iterator

from grammar_ls.automata.reachability import cycles, reachable
from grammar_ls.formalisms.local.family import Family, Member, callers, members_of
from grammar_ls.formalisms.local.model.graph import CONTEXT_STARTS, Box, Call, Graph, MarkKind, Node
from grammar_ls.formalisms.local.source import GraphSource
from grammar_ls.language.document import Files
from grammar_ls.text.diagnostics import Diagnostic, warning

_BRACKETS = {
    "right context": (
        set(CONTEXT_STARTS),
        {MarkKind.CONTEXT_STOP},
    ),
    "morphological mode": ({MarkKind.MORPHOLOGY_START}, {MarkKind.MORPHOLOGY_STOP}),
}


def check_paths(source: GraphSource, family: Family, files: Files) -> Iterator[Diagnostic]:
    own = members_of(source)
    empty = family.finishing(_reads_nothing, unknown=False)

    def free_in(member: Member) -> Callable[[Box], bool]:
        return family.crossing(member, _reads_nothing, empty, unknown=False)

    for member in own:
        yield from _dead_boxes(member.graph)
        yield from _empty_loops(member.graph, free_in(member))
        yield from _unpaired_marks(member.graph)
    yield from _recursion(own, family, free_in)

    if own and own[0] in empty and _is_main(source, family, files):
        graph = own[0].graph
        message = "the graph matches the empty word, and Unitex refuses to search with it"
        yield warning("matches-empty", graph.nodes[graph.initial or 0].span, message)


def _reads_nothing(box: Box) -> bool:
    return box.reads_nothing


def _can_be_read(box: Box) -> bool:
    return box.reads_nothing or len(box.calls) < len(box.inputs)


def _is_main(source: GraphSource, family: Family, files: Files) -> bool:
    """An optional subgraph is fine. A graph that only its own family calls is a main one."""
    return set(family.sources).issuperset(callers(source, files))


def _dead_boxes(graph: Graph) -> Iterator[Diagnostic]:
    if not graph.is_whole:  # Every box after a broken link would be reported for that one error.
        return
    for index, node in enumerate(graph.nodes):
        box = node.box
        if not node.label or box.comment is not None:
            continue
        if index not in graph.reached:
            yield warning(
                "unreachable-box", node.span, f"{node.label} cannot be reached", faded=True
            )
        elif index not in graph.leading_on:
            message = f"{node.label} leads nowhere: no path goes from it to the end"
            yield warning("dead-end", node.span, message, faded=True)
        elif not box.inputs and not box.mark and not box.is_final:
            message = f"{node.label} is empty, and stops every path through it"
            yield warning("dead-end", node.span, message)


def _empty_loops(graph: Graph, is_free: Callable[[Box], bool]) -> Iterator[Diagnostic]:
    free = {index for index in graph.live if is_free(graph.boxes[index])}
    for loop in cycles(sorted(free), lambda i: [to for to in graph.successors[i] if to in free]):
        node = graph.nodes[min(loop)]
        message = f"{node.label or 'this'} is on a loop that reads nothing"
        yield warning("empty-loop", node.span, message)


def _unpaired_marks(graph: Graph) -> Iterator[Diagnostic]:
    marks = {
        i: mark.kind
        for i, mark in graph.marks.items()
        if i in graph.reached and i in graph.leading_on
    }
    for name, (opening, closing) in _BRACKETS.items():
        starts = [index for index, kind in marks.items() if kind in opening]
        stops = [index for index, kind in marks.items() if kind in closing]
        opened = set(reachable(starts, graph.successors.__getitem__))
        closed = set(reachable(stops, graph.predecessors.__getitem__)) if stops else set()
        for indexes, paired, fate in ((starts, closed, "closed"), (stops, opened, "opened")):
            for index in (each for each in indexes if each not in paired):
                message = f"this {name} is never {fate} in this graph"
                yield warning("unpaired-mark", graph.nodes[index].span, message)


def _recursion(
    own: list[Member], family: Family, free_in: Callable[[Member], Callable[[Box], bool]]
) -> Iterator[Diagnostic]:
    recursive = {member for cycle in cycles(family.members, family.callees) for member in cycle}
    if recursive.isdisjoint(own):
        return

    opening_calls = {
        member: list(_opening_calls(member, family, free_in(member))) for member in family.members
    }
    left = cycles(own, lambda member: [called for _, _, called in opening_calls[member]])
    cycle_of = {member: cycle for cycle in left for member in cycle}
    productive = family.finishing(_can_be_read, unknown=True)
    for member in own:
        cycle = cycle_of.get(member, [])
        for node, call, called in opening_calls[member]:
            if called in cycle:
                names = " → ".join(each.name for each in _way_round(member, called, opening_calls))
                message = f"left recursion: {names}, with nothing read in between"
                yield warning("left-recursion", call.span.shifted(node.offset), message)
        if member in recursive and member not in productive:
            for node, call in member.graph.live_calls:
                if family.callee(member, call) in recursive - productive:
                    message = f"every path of {member.name} recurses, so it matches nothing"
                    yield warning("endless-recursion", call.span.shifted(node.offset), message)


def _opening_calls(
    member: Member, family: Family, is_free: Callable[[Box], bool]
) -> Iterator[tuple[Node, Call, Member]]:
    """The calls that can be made before anything is read."""
    graph = member.graph
    for index in graph.entered(is_free):
        for call in graph.nodes[index].box.calls if index in graph.leading_on else ():
            if called := family.callee(member, call):
                yield graph.nodes[index], call, called


def _way_round(
    member: Member, first: Member, calls: dict[Member, list[tuple[Node, Call, Member]]]
) -> list[Member]:
    ways = {first: [member, first]}
    for caller in reachable([first], lambda each: [called for _, _, called in calls[each]]):
        for _, _, called in calls[caller]:
            ways.setdefault(called, [*ways[caller], called])
    return ways[member]
