"""The `grammar-ls vocabulary` command, which lists a text's words as Unitex's Dico does."""

import click

from grammar_ls.cli.flags import json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_json, print_warnings, progress_bar, sanitize
from grammar_ls.core.options import DICTIONARY, ENCODING, MAX_FILE_SIZE, MAX_STATES, TIMEOUT
from grammar_ls.formalisms.local.commands.vocabulary_job import VocabularyJob
from grammar_ls.formalisms.local.options import ALPHABET, LANGUAGE, MAX_OUTPUTS, REPOSITORY
from grammar_ls.text.disk import absolute_path, display_path


@click.command()
@click.argument("text")
@click.option("-o", "--out", metavar="FOLDER", help="Write dlf, dlc and err into this folder.")
@json_flag
@option_flags(LANGUAGE, DICTIONARY, ALPHABET, REPOSITORY, ENCODING)
@option_flags(TIMEOUT, MAX_STATES, MAX_OUTPUTS, MAX_FILE_SIZE)
def vocabulary(text: str, out: str | None, as_json: bool, **options: object) -> None:
    """List the simple, compound and unknown words of a text.

    It applies the language folder's dictionaries and dictionary graphs, as Unitex does.
    """
    context = job_context([text], options)
    job = VocabularyJob(absolute_path(out) if out else None)
    with progress_bar(job.progress_title) as progress:
        words = job.run(context.with_progress(progress))
    print_warnings(words.notes)
    if as_json:
        print_json(words.to_json())
        return
    if words.files:
        lines = [*(f"wrote {display_path(path)}" for path in words.files), *job.summarize(words)]
    else:
        # A line that begins with a slash is a comment in a dictionary.
        lines = [
            *("/ dlf: simple words", *words.simple),
            *("/ dlc: compound words", *words.compound),
            *("/ err: unknown words", *words.unknown),
        ]
    click.echo(sanitize("\n".join(lines)))
