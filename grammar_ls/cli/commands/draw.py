"""`grammar-ls draw`: drawing a grammar or a sentence's analyses."""

import click

from grammar_ls.cli.flags import RUN_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import run_job
from grammar_ls.cli.terminal import print_json, print_written
from grammar_ls.text.disk import absolute_path, read_stamp


@click.command()
@click.argument("grammar")
@click.option(
    "-o", "--out", metavar="FILE", help="Write a .svg or .dot file instead of printing text."
)
@click.option(
    "--sentence",
    metavar="S",
    help="Draw this sentence's analyses, or its path through the grammar.",
)
@click.option("--automaton", is_flag=True, help="Draw the automaton that the grammar compiles to.")
@json_flag
@option_flags(*RUN_OPTIONS)
def draw(
    grammar: str,
    out: str | None,
    sentence: str | None,
    automaton: bool,
    as_json: bool,
    **options: object,
) -> None:
    """Draw a grammar, or a sentence's analyses."""
    from grammar_ls.engine.jobs.draw import DrawJob  # No other command needs the layout code.

    stamp = read_stamp(absolute_path(out)) if out else None
    drawing = run_job(DrawJob(sentence, automaton), [grammar], options)
    if out:
        print_written(drawing.write(absolute_path(out), stamp), as_json)
    elif as_json:
        print_json({"svg": drawing.to_svg(), "notes": list(drawing.picture.notes)})
    else:
        click.echo(drawing.to_text())
