"""The `grammar-ls inflect` command, which turns a dictionary of lemmas into one of forms."""

import sys

import click

from grammar_ls.cli.flags import COMPILE_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import (
    EXIT_FINDINGS,
    print_json,
    print_warnings,
    print_written,
    progress_bar,
    sanitize,
)
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.writing import Written
from grammar_ls.formalisms.local.commands.inflect_job import InflectJob, inflect_dictionary
from grammar_ls.text.disk import absolute_path


@click.command()
@click.argument("words", metavar="WORDS.dic")
@click.option(
    "-o", "--out", metavar="FILE", help="Write the forms to this file, and not print them."
)
@json_flag
@option_flags(*COMPILE_OPTIONS)
def inflect(words: str, out: str | None, as_json: bool, **options: object) -> None:
    """Inflect a DELAS or a DELAC with its language's inflection graphs.

    If the class of an entry is missing or has errors, the other entries are still written, and the
    exit code is 1.
    """
    context = job_context([words], options)
    if out:
        with progress_bar("Inflecting") as progress:
            written = InflectJob(absolute_path(out)).run(context.with_progress(progress))
        print_written(written, as_json)
    else:
        written = _print_forms(context, as_json=as_json)
    if written.statistics["failed"]:
        raise click.exceptions.Exit(EXIT_FINDINGS)


def _print_forms(context: JobContext, *, as_json: bool) -> Written:
    lines: list[str] = []

    def write(text: str) -> None:
        if as_json:
            lines.extend(text.split("\n")[:-1])
        else:
            click.echo(sanitize(text) if is_terminal else text, nl=False)

    is_terminal = sys.stdout.isatty()
    written = inflect_dictionary(context, write)
    print_warnings(written.notes)
    if as_json:
        print_json({**written.to_json(), "lines": lines})
    return written
