"""The `grammar-ls preprocess` command, which prepares a text as Unitex does before a search."""

import click

from grammar_ls.cli.flags import json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_written, progress_bar
from grammar_ls.core.options import ENCODING, MAX_FILE_SIZE, MAX_STATES, TIMEOUT
from grammar_ls.formalisms.local.commands.preprocess_job import PreprocessJob
from grammar_ls.formalisms.local.options import ALPHABET, LANGUAGE, REPOSITORY
from grammar_ls.text.disk import absolute_path


@click.command()
@click.argument("text")
@click.option(
    "-o", "--out", metavar="FILE", help="The file to write. [default: TEXT, ending in .snt]"
)
@json_flag
@option_flags(LANGUAGE, ALPHABET, REPOSITORY, TIMEOUT, ENCODING, MAX_STATES, MAX_FILE_SIZE)
def preprocess(text: str, out: str | None, as_json: bool, **options: object) -> None:
    """Normalise a text and mark its sentences, as Unitex does.

    It applies the language folder's Norm.txt, sentence graph and replacement graph.
    """
    context = job_context([text], options)
    with progress_bar("Preprocessing") as progress:
        job = PreprocessJob(absolute_path(out) if out else None)
        written = job.run(context.with_progress(progress))
    print_written(written, as_json)
