"""Checks the semantics of a TAG, in either format: its types, its senses and its frames.

A sense is a lexical frame, which words name. A `PlacedResult` is an XML element's offset in its
file, and the result of reading that element.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence

from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.tag.checks.names import add_suggestions
from grammar_ls.formalisms.tag.formats.reader import PlacedResult
from grammar_ls.formalisms.tag.model.meanings import Meaning, Sense, TypeHierarchy
from grammar_ls.formalisms.tag.model.symbols import FRAME_TYPE
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.text.diagnostics import Diagnostic, Severity, warning
from grammar_ls.text.spans import Span


def check_unknown_names(
    results: Iterable[PlacedResult], kind: SymbolKind, known: Collection[str], severity: Severity
) -> list[Diagnostic]:
    """Report each reference to a type or a sense that is not defined."""
    assert kind.unknown_code is not None
    unknown = []
    for offset, result in results:
        for reference in result.semantic_references:
            if reference.kind is kind and reference.name not in known:
                message = f"there is no {kind.noun} '{reference.name}'"
                span = reference.span.shifted(offset)
                diagnostic = Diagnostic(severity, kind.unknown_code, span, message)
                unknown.append((diagnostic, reference.name))
    return add_suggestions(unknown, known)


def lint_frames(
    results: Iterable[PlacedResult],
    tree_sets: Sequence[ElementarySet],
    senses: Sequence[Sense],
    hierarchy: TypeHierarchy | None,
) -> Iterator[Diagnostic]:
    """Report a file's unknown types, and its trees and senses whose own frames clash."""
    if hierarchy:
        known = dict.fromkeys(hierarchy.types)
        yield from check_unknown_names(results, FRAME_TYPE, known, Severity.WARNING)
    scopes = [(sense.location.span, [sense.meaning]) for sense in senses]
    for tree_set in tree_sets:
        scopes.append((tree_set.location.span, [tree.meaning for tree in tree_set.trees]))
    with_frames = [
        scope for scope in scopes if any(meaning and meaning.has_frames for meaning in scope[1])
    ]
    if with_frames:
        yield from _check_own_frames(with_frames, hierarchy)


def _check_own_frames(
    scopes: Iterable[tuple[Span, Sequence[Meaning | None]]], hierarchy: TypeHierarchy | None
) -> Iterator[Diagnostic]:
    """Report each group of meanings that clashes by itself, at the span that it comes with."""
    from grammar_ls.formalisms.tag.semantics.composition import find_own_clash
    from grammar_ls.formalisms.tag.semantics.constraints import ConstraintSolver

    solver = ConstraintSolver(hierarchy)
    for span, meanings in scopes:
        clash = find_own_clash(meanings, solver)
        if clash and not clash.is_undeclared:  # An unknown type has its own warning.
            values = " and ".join(fact.value for fact in clash.facts) or "a frame"
            message = f"no parse can use this frame: {clash.role or 'it'} is {values}{clash.cause}"
            yield warning("frame-clash", span, message)
