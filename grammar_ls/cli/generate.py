"""`grammar-ls generate`."""

import click

from grammar_ls.cli.flags import COMPILING, json_flag, option_flags
from grammar_ls.cli.terminal import plain, print_json, warn
from grammar_ls.engine import words
from grammar_ls.engine.loading import Loader
from grammar_ls.workspace.workspace import on_disk


@click.command()
@click.argument("grammar")
@click.option("--tree", required=True, metavar="TREE", help="A tree, as `run` prints it.")
@json_flag
@option_flags(*COMPILING, "limit")
def generate(grammar: str, tree: str, as_json: bool, **options: object) -> None:
    """Print the sentences that have a tree, shortest first."""
    generated = words.generate(on_disk([grammar], options), Loader(), tree)
    if as_json:
        print_json(generated._asdict())
        return
    for sentence in generated.sentences:
        click.echo(plain(sentence))
    if generated.truncated:
        warn(["truncated: there are more sentences; see --limit"])
    elif not generated.sentences:
        warn(["no sentence has this tree"])
