"""Checks the steps of a cascade against the graphs that they name."""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.formats.csc.reader import Step
from grammar_ls.formalisms.local.formats.csc.step_graphs import (
    expected_graph_path,
    find_step_graph,
)
from grammar_ls.formalisms.local.model.call_graph import GraphRef, open_main_graph
from grammar_ls.formalisms.local.model.generic_parts import find_opening_boxes, read_generic_part
from grammar_ls.formalisms.local.model.named_files import describe_case_difference
from grammar_ls.text.diagnostics import Diagnostic, error, hint, warning
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import closest_name


def check_step(step: Step, folders: list[Path], files: Files) -> Iterator[Diagnostic]:
    """Yield the diagnostics about a step's graph, which is sought in `folders`."""
    graph = find_step_graph(step.name, folders, files)
    if graph is None:
        yield _missing_graph(step, expected_graph_path(step.name, folders[0]), files)
        return
    if not step.is_enabled:
        return
    if graph.differs_in_case:
        message = describe_case_difference("this", display_path(graph.path))
        yield warning("subgraph-case", step.name_span, message)
    try:
        main = open_main_graph(graph.path, files)
    except (FileError, LimitError) as failure:
        yield error("unreadable-file", step.name_span, str(failure))
        return
    if main.source.foreign_kind:
        yield error("unreadable-file", step.name_span, main.source.out_of_scope_message)
    elif step.is_generic or "$G" in main.source.text.string:
        yield from _check_generic_parts(step, main)


def _missing_graph(step: Step, path: Path, files: Files) -> Diagnostic:
    """Report a missing graph. That is no error in a disabled step, since nothing is lost."""
    message = f"the graph {display_path(path)} does not exist, nor does its .fst2"
    if not step.is_enabled:
        return hint("unknown-step", step.name_span, message)
    diagnostic = error("unknown-step", step.name_span, message)
    siblings = (other.stem for other in files.list_files(path.parent) if other.suffix == ".grf")
    if meant := closest_name(path.stem, siblings):
        before, _, after = step.name.rpartition(path.stem)
        return diagnostic.with_correction(before + meant + after)
    return diagnostic


def _check_generic_parts(step: Step, main: GraphRef) -> Iterator[Diagnostic]:
    openings = list(find_opening_boxes(main.graph))
    if not step.is_generic:
        if openings:
            message = f"{main.name} has a $G box, which is filled only if the step ends in @"
            yield warning("bad-generic-graph", step.name_span, message)
        return
    if not openings:
        message = f"the step is marked @, but {main.name} has no $G box, so it is skipped"
        yield warning("bad-generic-graph", step.name_span, message)
    for index in openings:
        if read_generic_part(main.graph, index) is None:
            position = main.source.format_position(main.graph.nodes[index].span.start)
            message = f"the $G box at {position} must lead to one box, such as <E>/,.place"
            yield error("bad-generic-graph", step.name_span, message)
