"""Warns of notation that grammar-ls runs, but that Unitex refuses or reads in another way.

Each warning describes what Unitex 3.3 does. A box is a node of a graph. Morphological mode is the
part of a path between the boxes `$<` and `$>`, in which the text is read letter by letter.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.local.formats.grf.content_writer import describe_term
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, GraphNode, MarkKind
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.masks import EntryKind
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LetterCase,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)
from grammar_ls.text.diagnostics import Diagnostic, warning

_REFUSED_MARKS = {
    **dict.fromkeys(CONTEXT_STARTS, "a context"),
    MarkKind.LEFT_CONTEXT: "a context",
    MarkKind.MORPHOLOGY_START: "a second '$<'",
}


def check_morphological_mode(ref: GraphRef, call_graph: CallGraph) -> Iterator[Diagnostic]:
    """Warn of what Unitex does not allow in morphological mode, also in the subgraphs called there.

    A subgraph may be fine for its other callers, so its problem is reported at the call.
    """
    graph = ref.graph

    def successors(index: int) -> list[int]:
        if index in graph.marks and graph.marks[index].kind is MarkKind.MORPHOLOGY_STOP:
            return []
        return [target for target in graph.successors[index] if target in graph.live]

    # If the mode is never closed, `unpaired-mark` says so, and its extent is unknown.
    marks = {index: mark.kind for index, mark in graph.marks.items() if index in graph.live}
    stops = [index for index, kind in marks.items() if kind is MarkKind.MORPHOLOGY_STOP]
    starts = [index for index, kind in marks.items() if kind is MarkKind.MORPHOLOGY_START]
    if not starts or not stops:
        return
    inside = reachable((target for start in starts for target in successors(start)), successors)
    for index in inside:
        yield from _check_box(graph.node_at(index))

    for span, callee in call_graph.call_sites(ref, set(call_graph.refs), inside):
        for subgraph in reachable([callee], call_graph.callees):
            if problem := _find_first_problem(subgraph.graph):
                position = subgraph.source.format_position(problem.span.start)
                yield warning(problem.code, span, f"{problem.message}, and {position} has one")
                break


_first_problems: WeakKeyDictionary[Graph, Diagnostic | None] = WeakKeyDictionary()


def _find_first_problem(graph: Graph) -> Diagnostic | None:
    """Return a subgraph's first problem. It is cached, since hundreds of graphs may call one."""
    if graph not in _first_problems:
        problems = (problem for node in graph.live_nodes() for problem in _check_box(node))
        _first_problems[graph] = next(problems, None)
    return _first_problems[graph]


def _check_box(node: GraphNode) -> Iterator[Diagnostic]:
    if node.box.mark and (subject := _REFUSED_MARKS.get(node.box.mark.kind)):
        yield warning("differs-in-unitex", node.span, _describe_refusal(subject))
    for phrase in node.box.phrases():
        for message in filter(None, map(_describe_difference, phrase.terms)):
            yield warning("differs-in-unitex", phrase.span.shifted(node.offset), message)


def _describe_difference(term: Term) -> str | None:
    """Return what Unitex does with a term in morphological mode, unless it does as expected."""
    if isinstance(term, DictionaryLookup):
        if term.mask.negated and term.mask.lemma is None:
            return f"in morphological mode, Unitex ignores the '!' of {describe_term(term)}"
        is_refused = term.mask.entry_kind not in (None, EntryKind.ANY)
    elif isinstance(term, TokenClass):
        is_refused = term.category is TokenCategory.NUMBER or term.case is LetterCase.FIRST_UPPER
    else:
        is_refused = term in (MetaSymbol.TEXT_START, MetaSymbol.TEXT_END)
    return _describe_refusal(describe_term(term)) if is_refused else None


def _describe_refusal(subject: str) -> str:
    return f"in morphological mode, Unitex stops with an error at {subject}"
