"""`grammar-ls compile`: compiling a grammar to a file, or only for its statistics."""

import click

from grammar_ls.cli.flags import (
    COMPILE_OPTIONS,
    json_flag,
    option_flags,
)
from grammar_ls.cli.jobs import run_job
from grammar_ls.cli.terminal import print_written
from grammar_ls.engine.jobs.compile import CompileJob
from grammar_ls.text.disk import absolute_path


@click.command("compile")
@click.argument("grammar")
@click.option("-o", "--out", metavar="FILE", help="Write the compiled grammar to this file.")
@json_flag
@option_flags(*COMPILE_OPTIONS)
def compile_(grammar: str, out: str | None, as_json: bool, **options: object) -> None:
    """Compile a grammar or a dictionary, and print its statistics.

    With --out, also save the compiled grammar.
    """
    output = absolute_path(out) if out else None
    print_written(run_job(CompileJob(output), [grammar], options), as_json)
