"""Reports a local grammar's calls to subgraphs that are missing, unreadable or in another case.

Calls are made by boxes, the nodes of a graph. A box is live if it is on a path from the initial box
to the final one. The graph repository is a folder of shared graphs, which are called with `::`.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.references import MAX_SUGGESTIONS, with_file_suggestion
from grammar_ls.errors import FileError, InvalidGrammarError, LimitError
from grammar_ls.formalisms.local.formats.blank_graphs import blank_graph_text
from grammar_ls.formalisms.local.model.boxes import SubgraphCall
from grammar_ls.formalisms.local.model.call_graph import CallGraph, open_main_graph
from grammar_ls.formalisms.local.model.named_files import describe_case_difference
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import SUBGRAPH
from grammar_ls.formalisms.local.options import REPOSITORY
from grammar_ls.text.diagnostics import Diagnostic, NewFile, error, warning
from grammar_ls.text.disk import display_path, relative_path


def check_calls(source: GraphSource, files: Files) -> Iterator[Diagnostic]:
    """Yield a diagnostic for each broken call.

    A broken call is an error in a live box, although a `.grf` runs without a missing subgraph. In
    any other box it is a warning, since no path is lost.
    """
    missing_count = 0
    for call, is_live in _calls_to_check(source, files):
        path = source.resolve_call(call, files)
        diagnostic = _check_call(source, call, files, is_live=is_live)
        if diagnostic is None:
            continue
        if path is None or diagnostic.code != "unknown-subgraph":
            yield diagnostic
        elif call.in_repository:
            yield _not_in_repository(diagnostic, call, files)
        else:
            missing_count += 1
            if missing_count < MAX_SUGGESTIONS:
                diagnostic = with_file_suggestion(diagnostic, source, SUBGRAPH, path, files)
            blank_graph = NewFile(path, blank_graph_text(path))
            yield diagnostic.with_new_file(f"Create the subgraph {path.name}", blank_graph)


def describe_inexact_calls(call_graph: CallGraph, files: Files) -> Iterator[str]:
    """Yield a warning for a run about each subgraph that is missing, or has another letter case."""
    for source in call_graph.sources:
        diagnostics: dict[str, Diagnostic] = {}
        for call, is_live in _calls_to_check(source, files):
            if is_live and (diagnostic := _check_call(source, call, files, is_live=True)):
                if diagnostic.code == "unknown-subgraph":
                    if call.in_repository:
                        diagnostic = _not_in_repository(diagnostic, call, files)
                    message = f"{diagnostic.message}; the paths through it are skipped"
                    diagnostic = replace(diagnostic, message=message)
                diagnostics.setdefault(diagnostic.message, diagnostic)
        for message, diagnostic in diagnostics.items():
            yield f"{source.format_position(diagnostic.span.start)}: {message}"


def require_a_complete_path(call_graph: CallGraph, files: Files) -> list[str]:
    """Return the warnings of `describe_inexact_calls`, provided that the main graph keeps a path.

    Raises `InvalidGrammarError` if missing subgraphs leave it none.
    """
    main = call_graph.refs[0]

    def can_finish(*, can_cross_missing: bool) -> bool:
        return main in call_graph.graphs_that_can_finish(
            lambda summary: summary.is_passable_without_call, can_cross_missing=can_cross_missing
        )

    warnings = list(describe_inexact_calls(call_graph, files))
    if warnings and not can_finish(can_cross_missing=False) and can_finish(can_cross_missing=True):
        summary = f"{display_path(main.source.path)}: every path needs a subgraph that is missing:"
        raise InvalidGrammarError("\n  ".join([summary, *warnings]))
    return warnings


def _calls_to_check(source: GraphSource, files: Files) -> Iterator[tuple[SubgraphCall, bool]]:
    """Yield the calls of each box that has a broken one, with whether the box is live.

    Finding a call's span may parse its box again, so boxes are first tested by the calls in
    `Graph.calls`, which have no spans.
    """

    @cache
    def has_broken_call(calls: tuple[SubgraphCall, ...]) -> bool:
        return any(_check_call(source, call, files, is_live=True) for call in calls)

    for graph in source.graphs.values():
        for index, calls in graph.calls.items():
            if has_broken_call(calls):
                yield from ((call, index in graph.live) for call in graph.calls_with_spans(index))


def _not_in_repository(diagnostic: Diagnostic, call: SubgraphCall, files: Files) -> Diagnostic:
    """Reword the diagnostic of a missing subgraph for a call into the graph repository."""
    if files.options[REPOSITORY]:
        return replace(diagnostic, message=f"the graph repository has no {call.target}")
    # This is only a warning, since the graph works wherever Unitex is configured with the folder.
    message = f"{call.target} is in a graph repository; name its folder with --repository"
    return warning(diagnostic.code, diagnostic.span, message)


def _check_call(
    source: GraphSource, call: SubgraphCall, files: Files, *, is_live: bool
) -> Diagnostic | None:
    """Return the diagnostic for a broken call, or `None` if there is nothing to report."""
    path, span = source.resolve_call(call, files), call.span
    if path is None:
        return None if call.target else error("unknown-subgraph", span, "the call names no file")

    report = error if is_live else warning
    try:
        open_main_graph(path, files)
        return _check_letter_case(source, call, path, files)
    except (FileError, LimitError) as failure:
        cause = str(failure)

    if files.exists(path):
        return report("unreadable-subgraph", span, cause)
    name = relative_path(path, source.path.parent)
    diagnostic = report("unknown-subgraph", span, f"the subgraph {name} does not exist")
    return replace(diagnostic, is_skippable=source.runs_without_missing_subgraphs)


def _check_letter_case(
    source: GraphSource, call: SubgraphCall, path: Path, files: Files
) -> Diagnostic | None:
    """Warn if a call leads to the file at `path` only because letter case is ignored."""
    written = source.resolve_call_as_written(call, files)
    if written is None or written == path:
        return None
    actual = path.with_suffix(written.suffix)
    if actual == written:
        return None  # The graph is there in its compiled form.
    message = describe_case_difference(
        f"the subgraph {call.target}", relative_path(path, source.path.parent)
    )
    diagnostic = warning("subgraph-case", call.span, message)
    name = None if call.in_repository else source.format_path(SUBGRAPH, actual, source.path.parent)
    if name is None:
        return diagnostic
    return diagnostic.with_replacement(source.escape_name(name), call.span)
