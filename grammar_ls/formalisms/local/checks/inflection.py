"""Checks the boxes (nodes) of an inflection graph, whose notation is not that of a search.

A graph for simple words has operators such as `L` and `<é$er>`, and its outputs are inflection
codes. A graph for compounds has constituents and equations, such as `<$1:Nb=$n>`. A box is live if
it is on a path from the initial box to the final one, and only live boxes are checked.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

from grammar_ls.automata.reachability import cyclic_components
from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.checks.dictionary import check_codes
from grammar_ls.formalisms.local.formats.grf.syntax import KEYWORDS, modernize_keyword
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.equations import (
    find_equations,
    inflects_compounds,
)
from grammar_ls.formalisms.local.inflection.morphology import Morphology, load_morphology
from grammar_ls.formalisms.local.inflection.notation import (
    InflectionBox,
    InflectionContent,
    LexemeKind,
    is_written_in_place,
    read_live_nodes,
)
from grammar_ls.formalisms.local.inflection.operators import read_angle_operator
from grammar_ls.formalisms.local.model.call_graph import graph_refs
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.text.diagnostics import Diagnostic, error, warning
from grammar_ls.text.spans import Edit, Span

_SEARCH_NOTATION_CODES = {
    *("bad-mask", "bad-filter", "surprising-notation", "preprocessing-only", "differs-in-unitex")
}
"""The codes of what the reader of `.grf` files says about a box, taking it for a search's."""

_ESCAPE = re.compile(r"\\(.)")


def check_inflection_notation(
    source: GraphSource, file_diagnostics: Iterable[Diagnostic], files: Files
) -> list[Diagnostic]:
    """Return a file's own diagnostics, given those that it would have as a search."""
    return [*_without_search_notation(source, file_diagnostics), *_find_errors(source, files)]


def _without_search_notation(
    source: GraphSource, diagnostics: Iterable[Diagnostic]
) -> Iterator[Diagnostic]:
    """Drop the diagnostics that hold only for the notation of a search."""
    for diagnostic in diagnostics:
        # The warning about the content of the final box holds in any role.
        if diagnostic.code not in _SEARCH_NOTATION_CODES or any(
            diagnostic.span == graph.node_at(index).span
            for graph in source.graphs.values()
            for index in graph.finals
        ):
            yield diagnostic


def _find_errors(source: GraphSource, files: Files) -> Iterator[Diagnostic]:
    """Yield the errors in the operators, constituents and equations of a file's graphs."""
    boxes = _live_boxes(source)
    for node, _ in boxes:
        if node.box.mark or node.box.repetition:
            message = "an inflection graph cannot have a repetition, a context or a variable's box"
            yield error("bad-operator", node.span, message)

    contents = [content for _, content in boxes]
    if not inflects_compounds(contents):
        yield from _check_each_box(source, boxes, _find_operator_errors)
    elif syntax_errors := list(_check_each_box(source, boxes, _find_compound_syntax_errors)):
        yield from syntax_errors
    elif any(map(find_equations, contents)):
        try:
            morphology = load_morphology(find_inflection_folder(source.path, files), files)
        except GrammarLsError as failure:
            node = next(node for node, content in boxes if find_equations(content))
            yield error("bad-morphology", node.span, str(failure))
        else:
            yield from _check_each_box(source, boxes, partial(_find_unknown_features, morphology))


def find_inflection_warnings(source: GraphSource) -> Iterator[Diagnostic]:
    """Yield the warnings about notation that does not do what it seems to, and about loops."""
    boxes = _live_boxes(source)
    if inflects_compounds([content for _, content in boxes]):
        for node, _ in boxes:
            if node.box.calls:
                message = "Unitex cannot call a subgraph from a graph for compounds"
                yield warning("differs-in-unitex", node.span, message)
    else:
        yield from _check_each_box(source, boxes, _find_surprising_operators)
        yield from _check_each_box(source, boxes, _check_output_codes)
    for graph in source.graphs.values():
        yield from _check_loops(source, graph)


def _live_boxes(source: GraphSource) -> list[InflectionBox]:
    return [
        box for ref in graph_refs(source) for box in read_live_nodes(source, ref.graph).values()
    ]


def _check_each_box(
    source: GraphSource,
    boxes: list[InflectionBox],
    check: Callable[[InflectionContent], Iterable[Diagnostic]],
) -> Iterator[Diagnostic]:
    """Run a check on the content of each box, and place its diagnostics in the file."""
    for node, content in boxes:
        for diagnostic in check(content):
            is_exact = is_written_in_place(source, node)
            yield diagnostic.shifted(node.offset) if is_exact else diagnostic.moved_to(node.span)


def _find_operator_errors(content: InflectionContent) -> Iterator[Diagnostic]:
    for lexeme in content.lexemes:
        if lexeme.kind is LexemeKind.ANGLE:
            try:
                read_angle_operator(lexeme, is_semitic=False)
            except NotationError as failure:
                yield error("bad-operator", failure.span, str(failure))


def _find_compound_syntax_errors(content: InflectionContent) -> Iterator[Diagnostic]:
    try:
        find_equations(content)
    except NotationError as failure:
        yield error("bad-equation", failure.span, str(failure))


def _find_unknown_features(
    morphology: Morphology, content: InflectionContent
) -> Iterator[Diagnostic]:
    for equation in find_equations(content):
        category, value = equation.category, equation.value
        if category not in morphology.values:
            message = f"Morphology.txt has no category '{category}'"
            diagnostic = error("unknown-feature", equation.category_span, message)
            yield diagnostic.with_suggestion(category, morphology.values)
        elif not equation.has_variable and value not in morphology.values[category]:
            message = f"in Morphology.txt, {category} has no value '{value}'"
            diagnostic = error("unknown-feature", equation.value_span, message)
            yield diagnostic.with_suggestion(value, morphology.values[category])


def _find_surprising_operators(content: InflectionContent) -> Iterator[Diagnostic]:
    for kind, text, span in content.lexemes:
        if kind is LexemeKind.ANGLE and modernize_keyword(text) in KEYWORDS:
            message = f"in an inflection graph, {text} only removes the suffix '{text[1:-1]}'"
            yield warning("surprising-notation", span, message)
        elif kind is LexemeKind.PLAIN and "." in text:
            message = "Unitex writes a Korean syllable boundary for '.'; put a full stop in quotes"
            yield warning("differs-in-unitex", span, message)
        elif kind is LexemeKind.PLAIN and (escaped := _find_escaped_operator(content.text, span)):
            letter = content.text[escaped.end - 1]
            message = f"'{letter}' is an operator even after a backslash; put a letter in quotes"
            diagnostic = warning("surprising-notation", escaped, message)
            yield diagnostic.with_fix("Put it in quotes", Edit(escaped, f'\\"{letter}\\"'))


def _find_escaped_operator(text: str, span: Span) -> Span | None:
    escapes = _ESCAPE.finditer(text, *span)
    return next((Span(*escape.span()) for escape in escapes if escape[1] in "LRCDUPW$£"), None)


def _check_output_codes(content: InflectionContent) -> Iterator[Diagnostic]:
    """Warn of a stray space or a repeated letter in a code that a box writes."""
    for match in re.finditer(r"(?:^\+|:)[^:]*", content.output):
        offset = content.output_span.start + match.start()
        yield from (diagnostic.shifted(offset) for diagnostic in check_codes(match[0]))


def _check_loops(source: GraphSource, graph: Graph) -> Iterator[Diagnostic]:
    """Warn of each loop that writes something, and has no suffix or call that could end it."""
    unconditional = {
        index: content
        for index, (_, content) in read_live_nodes(source, graph).items()
        if any(
            all(lexeme.kind in (LexemeKind.PLAIN, LexemeKind.QUOTED) for lexeme in option.lexemes)
            for option in content.alternatives
        )
    }

    def successors(index: int) -> list[int]:
        return [target for target in graph.successors[index] if target in unconditional]

    for loop in cyclic_components(unconditional, successors):
        if any(unconditional[index].lexemes or unconditional[index].output for index in loop):
            node = graph.node_at(min(loop))
            message = f"{node.label or 'this'} is on a loop, which would make endless forms"
            yield warning("endless-loop", node.span, message)
