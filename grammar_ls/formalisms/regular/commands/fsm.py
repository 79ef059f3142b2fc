"""The subcommand `grammar-ls fsm`, which applies finite-state operations to AT&T files."""

import click

from grammar_ls.cli.flags import json_flag, option_flags
from grammar_ls.cli.terminal import print_written
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Export
from grammar_ls.core.options import ENCODING, MAX_FILE_SIZE, MAX_STATES, TIMEOUT
from grammar_ls.engine.writing import write_export
from grammar_ls.formalisms.regular.options import EPSILON
from grammar_ls.text.disk import (
    absolute_path,
    check_writable,
    display_path,
    reporting_write_errors,
)
from grammar_ls.workspace.workspace import disk_snapshot

# How many files each operation can take. For complement and local-extension, the optional second
# file only adds its labels to the alphabet.
_FILE_COUNTS = {
    **dict.fromkeys(("determinize", "minimize", "remove-epsilon", "trim"), (1,)),
    **dict.fromkeys(("compose", "intersect", "union", "difference"), (2,)),
    **dict.fromkeys(("complement", "local-extension"), (1, 2)),
}


@click.command()
@click.argument("operation", type=click.Choice(list(_FILE_COUNTS)), metavar="OPERATION")
@click.argument("paths", nargs=-1, required=True, metavar="A [B]")
@click.option("-o", "--out", required=True, metavar="FILE", help="Where to write the result.")
@click.option("--semiring", type=click.Choice(["tropical", "log"]), default="tropical")
@click.option("--acceptor", is_flag=True, help="A fourth column is a weight, not an output.")
@json_flag
@option_flags(EPSILON, TIMEOUT, ENCODING, MAX_FILE_SIZE, MAX_STATES)
def fsm(
    operation: str,
    paths: tuple[str, ...],
    out: str,
    semiring: str,
    acceptor: bool,
    as_json: bool,
    **options: object,
) -> None:
    """Apply an operation to weighted automata or transducers.

    The files are in AT&T's text format.

    OPERATION is determinize, minimize, remove-epsilon, trim, compose, intersect, union, difference,
    complement or local-extension.
    """
    from grammar_ls.formalisms.regular.formats.compiled.text_format import header_path
    from grammar_ls.formalisms.regular.fsm.operands import Operands
    from grammar_ls.formalisms.regular.fsm.operations import apply_operation

    file_counts = _FILE_COUNTS[operation]
    if len(paths) not in file_counts:
        expected = "one file" if 1 in file_counts else "two files"
        raise click.UsageError(f"{operation} takes {expected}")
    files = disk_snapshot(paths, options)
    output = absolute_path(out)
    files.view.stamp(output)  # From now on, a change to it is noticed.
    operands = Operands(
        list(map(absolute_path, paths)), files, as_acceptor=acceptor, combines=2 in file_counts
    )
    machines = operands.machines(operation, semiring)
    deadline = Deadline(files.options.timeout, display_path(files.path))
    result = operands.restore_wildcards(apply_operation(operation, machines, semiring, deadline))

    contents = operands.write_result(result, output)
    header = header_path(output)
    check_writable(header)
    states = {state for arc in result.arcs for state in (arc.source, arc.target)}
    statistics = {"states": len(states.union(result.finals)), "transitions": len(result.arcs)}
    export = Export(contents, statistics, operands.notes, overwritable=contents)
    written = write_export(export, output, files)
    if header not in contents:
        # The header is a JSON file beside the AT&T file. Delete any old header, which would give
        # this result the pattern names and character classes of an earlier automaton.
        with reporting_write_errors(header):
            header.unlink(missing_ok=True)
    print_written(written, as_json)
