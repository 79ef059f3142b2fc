"""Warns of what a preprocessing graph cannot use, since Unitex's Fst2Txt is not its Locate.

Fst2Txt runs before any dictionary is applied. It knows only a few meta-symbols, and has no
contexts, filters, weights or morphological mode. A box is a node of a graph.
"""

from collections.abc import Iterator

from grammar_ls.formalisms.local.formats.grf.content_writer import describe_term
from grammar_ls.formalisms.local.model.boxes import CONTEXT_STARTS, GraphNode, MarkKind
from grammar_ls.formalisms.local.model.preprocessing_terms import can_match, can_write
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    MetaSymbol,
    Term,
)
from grammar_ls.text.diagnostics import Diagnostic, warning

_CODE = "not-in-preprocessing"

_UNSUPPORTED_MARKS = {
    **dict.fromkeys((*CONTEXT_STARTS, MarkKind.LEFT_CONTEXT), "contexts"),
    MarkKind.MORPHOLOGY_START: "morphological mode",
    MarkKind.OUTPUT_VARIABLE_START: "output variables",
}


def check_preprocessing(source: GraphSource) -> Iterator[Diagnostic]:
    """Yield a warning for each construct of a file that has no effect in preprocessing."""
    for graph in source.graphs.values():
        for node in graph.live_nodes():
            yield from _check_box(node)


def _check_box(node: GraphNode) -> Iterator[Diagnostic]:
    box = node.box
    if box.mark and (subject := _UNSUPPORTED_MARKS.get(box.mark.kind)):
        yield warning(
            _CODE, node.span, f"preprocessing has no {subject}, so no path gets past this"
        )
    if not all(map(can_write, box.output)):
        message = "in preprocessing, an output can have only text and plain variables such as $v$"
        yield warning(_CODE, node.span, message)
    for phrase in box.phrases():
        for message in filter(None, map(_describe_unsupported, phrase.terms)):
            yield warning(_CODE, phrase.span.shifted(node.offset), message)


def _describe_unsupported(term: Term) -> str | None:
    if not can_match(term):
        if isinstance(term, DictionaryLookup):
            return f"preprocessing uses no dictionaries, so {describe_term(term)} never matches"
        return f"{describe_term(term)} never matches in preprocessing"
    if not isinstance(term, MetaSymbol) and term.filter:
        return "preprocessing ignores filters"
    return None
