"""Calls that lead nowhere."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.model.graph import Call
from grammar_ls.formalisms.local.model.kinds import SUBGRAPH
from grammar_ls.formalisms.local.source import GraphSource
from grammar_ls.language.document import Files
from grammar_ls.language.references import MOST_SUGGESTIONS, suggest_file
from grammar_ls.text.diagnostics import Diagnostic, error, info, warning
from grammar_ls.text.disk import relative
from grammar_ls.text.spans import Span


def check_calls(source: GraphSource, files: Files) -> Iterator[Diagnostic]:
    """An error on a live path. Elsewhere it stops nothing, and is a warning."""
    count = 0
    sound: set[tuple[str, bool]] = set()
    for graph in source.graphs.values():
        live = set(graph.live)
        calls = ((index, call) for index, box in enumerate(graph.boxes) for call in box.calls)
        for index, call in calls:
            if (call.target, call.in_repository) in sound:
                continue
            span = call.span.shifted(graph.nodes[index].offset)
            path = source.file_of(call, files)
            if path is None and not call.target:
                yield error("unknown-subgraph", span, "the call names no file")
            elif (
                path is None or (fault := _check(source, path, span, index in live, files)) is None
            ):
                sound.add((call.target, call.in_repository))
            elif fault.code != "unknown-subgraph":
                yield fault
            elif call.in_repository:
                yield _not_in_repository(fault, call, files)
            else:
                count += 1
                may_suggest = count < MOST_SUGGESTIONS
                yield suggest_file(fault, source, SUBGRAPH, path, files) if may_suggest else fault


def _not_in_repository(fault: Diagnostic, call: Call, files: Files) -> Diagnostic:
    if files.options.repository:
        return replace(fault, message=f"the graph repository has no {call.target}")
    # The graph is right wherever Unitex has been told the folder.
    message = f"{call.target} is in a graph repository; name its folder with --repository"
    return warning(fault.code, fault.span, message)


def _check(
    source: GraphSource, path: Path, span: Span, is_live: bool, files: Files
) -> Diagnostic | None:
    report = error if is_live else warning
    try:
        if isinstance(files.document(path), GraphSource):
            return None
        cause = f"{path.name} is not a graph"
    except (FileError, LimitError) as failure:
        cause = str(failure)

    if files.exists(path):
        return report("unreadable-subgraph", span, cause)
    if path.suffix == ".grf" and files.exists(path.with_suffix(".fst2")):
        message = f"only the compiled {path.stem}.fst2 is there, which cannot be run"
        return info("not-runnable", span, message)
    name = relative(path, source.path.parent)
    return report("unknown-subgraph", span, f"the subgraph {name} does not exist")
