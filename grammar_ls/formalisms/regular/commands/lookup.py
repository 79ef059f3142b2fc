"""The subcommand `grammar-ls lookup`, which gives every output of a transducer for whole words."""

import click

from grammar_ls.cli.flags import json_flag, option_flags
from grammar_ls.cli.inputs import read_arguments
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_json, sanitize
from grammar_ls.core.capabilities import Lookup
from grammar_ls.core.options import (
    ENCODING,
    LIMIT,
    MAX_DEPTH,
    MAX_FILE_SIZE,
    MAX_STATES,
    START,
    TIMEOUT,
)
from grammar_ls.formalisms.regular.commands.lookup_job import NO_OUTPUT, LookupJob
from grammar_ls.formalisms.regular.options import EPSILON, INVERSE, MAX_GROWTH

_TRUNCATION_NOTE = "truncated: there are more outputs; see --limit"


@click.command()
@click.argument("grammar")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@click.option(
    "--lines", multiple=True, metavar="FILE", help="Look up each non-empty line of this file."
)
@json_flag
@option_flags(INVERSE, LIMIT, START, EPSILON, TIMEOUT, ENCODING)
@option_flags(MAX_FILE_SIZE, MAX_DEPTH, MAX_STATES, MAX_GROWTH)
def lookup(
    grammar: str, words: tuple[str, ...], lines: tuple[str, ...], as_json: bool, **options: object
) -> None:
    """Give every output of a transducer for whole words.

    GRAMMAR is a regular grammar, or AT&T text from foma, HFST or lttoolbox. The lightest outputs
    come first. A WORD of - reads words from standard input, one on each line.
    """
    if not (words or lines):
        raise click.UsageError("give a word, --lines FILE, or - for standard input")
    context = job_context([grammar], options)
    look_up = LookupJob.load_transducer(context)
    for result in map(look_up, read_arguments(words, lines, context.files.options)):
        if as_json:
            print_json(result.to_json())
        else:
            click.echo(_format_lookup(result))


def _format_lookup(result: Lookup) -> str:
    """Return a line for each output: the word, the output and any weight, with tabs between."""
    is_weighted = any(weight for _, weight in result.outputs)
    columns = [
        sanitize(output) + (f"\t{weight:.10g}" if is_weighted else "")
        for output, weight in result.outputs
    ]
    if result.truncated:
        columns.append(_TRUNCATION_NOTE)
    return "".join(f"{sanitize(result.input)}\t{rest}\n" for rest in columns or [NO_OUTPUT])
