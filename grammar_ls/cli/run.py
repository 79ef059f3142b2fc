"""`grammar-ls run`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click

from grammar_ls.cli.concordance import print_concordance
from grammar_ls.cli.flags import RUNNING, json_flag, option_flags
from grammar_ls.cli.terminal import plain, print_json, progress_bar, styled, warn
from grammar_ls.engine.loading import load
from grammar_ls.language.grammar import Grammar, Outcome
from grammar_ls.language.options import Options
from grammar_ls.suites.verdicts import unknown_words
from grammar_ls.text.decoding import decode
from grammar_ls.text.disk import read_bytes, read_stream
from grammar_ls.text.pages import LINE_END
from grammar_ls.workspace.workspace import on_disk

STANDARD_INPUT = "-"

TRUNCATED = (
    "truncated: a limit cut the results short; see --limit, --max-outputs and --max-file-size"
)


class _Input(NamedTuple):
    text: str
    file: str | None = None


@click.command()
@click.argument("grammar")
@click.argument("sentences", nargs=-1, metavar="[SENTENCE]...")
@click.option("--lines", multiple=True, metavar="FILE", help="Each non-empty line is an input.")
@click.option(
    "--file", "corpora", multiple=True, metavar="FILE", help="The whole file is one input."
)
@click.option("--trace", metavar="CHART,...", help="SCSL: print the tries of these charts.")
@click.option("--step", is_flag=True, help="SCSL: stop at each try, and ask how to go on.")
@click.option("--pt", is_flag=True, help="Tree-adjoining grammars: print the parses as <pt>.")
@json_flag
@option_flags(*RUNNING)
def run(
    grammar: str,
    sentences: tuple[str, ...],
    lines: tuple[str, ...],
    corpora: tuple[str, ...],
    trace: str | None,
    step: bool,
    pt: bool,
    as_json: bool,
    **options: object,
) -> None:
    """Run sentences, or a text, through a grammar. - stands for standard input."""
    if not (sentences or lines or corpora):
        raise click.UsageError(
            "give a sentence, --lines FILE, --file FILE, or - for standard input"
        )
    files = on_disk([grammar], options)
    compiled = load(files)
    warn(compiled.notes)
    is_traced = trace is not None or step
    if is_traced:
        from grammar_ls.cli.scsl import traced

        compiled = traced(compiled, [name for name in (trace or "").split(",") if name], step)

    inputs = list(_inputs(sentences, lines, corpora, files.options))
    if files.options.jobs > 1 and len(inputs) > 1 and not (is_traced or pt):
        from grammar_ls.engine.parallel import run_in_parallel

        texts = [each.text for each in inputs]
        outcomes = run_in_parallel(files.path, options, texts, files.options.jobs)
    else:
        outcomes = (_run(compiled, each) for each in inputs)

    if pt:
        from grammar_ls.cli.tag import parses_as_markup

        click.echo(parses_as_markup(compiled, list(outcomes)), nl=False)
        return

    for each, outcome in zip(inputs, outcomes, strict=True):
        if as_json:
            print_json(outcome.to_json() | {"input": each.file or each.text})
            continue
        if each.file:
            print_concordance(each.file, outcome)
        else:
            _print_sentence(outcome)
        if outcome.truncated:
            click.echo(styled(f"  {TRUNCATED}", "yellow"))


def _inputs(
    sentences: tuple[str, ...], lines: tuple[str, ...], corpora: tuple[str, ...], options: Options
) -> Iterator[_Input]:
    def read(name: str) -> str:
        if name == STANDARD_INPUT:
            name = "standard input"
            data = read_stream(sys.stdin.buffer, name, options.max_file_size)
        else:
            data = read_bytes(Path(name), options.max_file_size)
        return decode(data, name, options.encoding)[0]

    def lines_of(name: str) -> list[_Input]:
        return [_Input(line) for line in LINE_END.split(read(name)) if line.strip()]

    for sentence in sentences:
        yield from lines_of(sentence) if sentence == STANDARD_INPUT else [_Input(sentence)]
    for name in lines:
        yield from lines_of(name)
    for name in corpora:
        yield _Input(read(name), name)


def _run(grammar: Grammar, given: _Input) -> Outcome:
    if given.file is None:
        return grammar.run(given.text)
    with progress_bar(given.file) as progress:
        return grammar.run(given.text, progress)


def _print_sentence(outcome: Outcome) -> None:
    verdict = styled("accepted", "green") if outcome.accepted else styled("rejected", "red")
    click.echo(f"{verdict}  {plain(outcome.input)}")
    if outcome.unknown:
        click.echo(f"  {styled(unknown_words(outcome.unknown), 'yellow')}")
    for result in outcome.results:
        click.echo(f"  {styled('=>', dim=True)} {plain(result.spellings(outcome.input)[0])}")
