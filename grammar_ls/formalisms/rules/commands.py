"""The subcommands of inflectional rules: `analyze`, `proofread` and `learn`.

The docstring of a command's function is its `--help` text, so it is written for users. A
"language file" there is a grammar of inflectional rules, whose root element is `<LANGUAGE>`.
"""

import os
from pathlib import Path

import click

from grammar_ls.cli.flags import READ_OPTIONS, json_flag, option_flags
from grammar_ls.cli.inputs import STANDARD_INPUT, read_input, read_nonblank_lines
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import (
    EXIT_FINDINGS,
    print_json,
    print_warnings,
    print_written,
    progress_bar,
    sanitize,
    styled,
)
from grammar_ls.core.options import ENCODING, MAX_FILE_SIZE, MAX_STATES, START, TIMEOUT
from grammar_ls.databases import resolve_database_url
from grammar_ls.engine.jobs.load import LoadJob
from grammar_ls.engine.jobs.words import AnalyzeJob, WordAnalysis
from grammar_ls.engine.loading import require_capability
from grammar_ls.engine.writing import write_export
from grammar_ls.text.disk import absolute_path, working_directory
from grammar_ls.workspace.settings import SETTINGS_FILE_NAME
from grammar_ls.workspace.workspace import disk_snapshot


@click.command()
@click.argument("grammar")
@click.argument("words", nargs=-1, metavar="[WORD]...")
@click.option(
    "--lines", multiple=True, metavar="FILE", help="Analyse each non-empty line of FILE as a word."
)
@json_flag
@option_flags(*READ_OPTIONS)
def analyze(
    grammar: str, words: tuple[str, ...], lines: tuple[str, ...], as_json: bool, **options: object
) -> None:
    """Print the morphological readings of words, most likely first.

    If a WORD is -, words are read from standard input, one on each line.
    """
    if not (words or lines):
        raise click.UsageError("give a word, --lines FILE, or - for standard input")
    context = job_context([grammar], options)
    analyze_word = AnalyzeJob.load_analyzer(context)
    all_words = [word for word in words if word != STANDARD_INPUT]
    for word_list in (*(word for word in words if word == STANDARD_INPUT), *lines):
        all_words += map(str.strip, read_nonblank_lines(word_list, context.files.options))
    for analysis in map(analyze_word, all_words):
        if as_json:
            print_json(analysis)
        else:
            _print_readings(analysis)


def _print_readings(analysis: WordAnalysis) -> None:
    click.echo(styled(analysis["input"], bold=True))
    if not analysis["results"]:
        click.echo(styled("  no reading", "yellow"))
    for reading in analysis["results"]:
        attributes = (f"{name}={value}" for name, value in reading["attributes"].items())
        tag = sanitize(" ".join([reading["category"], *attributes]))
        origin = ", ".join(filter(None, [reading["lemma"], reading["source"]]))
        click.echo(f"  {reading['probability']:4.0%}  {tag}  {styled(f'({origin})', dim=True)}")


@click.command()
@click.argument("grammar")
@click.argument("file")
@click.option("--no-guess", is_flag=True, help="Report a word that is only guessed as unknown.")
@click.option(
    "--cautious",
    is_flag=True,
    help="Report a sentence only if one change corrects it, and list the others as not covered.",
)
@json_flag
@option_flags(*READ_OPTIONS, START, TIMEOUT, MAX_STATES)
def proofread(
    grammar: str, file: str, no_guess: bool, cautious: bool, as_json: bool, **options: object
) -> None:
    """Check the words and sentences of a text.

    The trees and the suggestions are printed as XML.

    If FILE is -, the text is read from standard input. The exit code is 1 if anything is incorrect.
    """
    from grammar_ls.formalisms.rules.proofreading.results import format_as_xml
    from grammar_ls.formalisms.rules.runtime.grammar import RulesGrammar

    context = job_context([grammar], options)
    files = context.files
    proofreader = require_capability(LoadJob().run(context), RulesGrammar, "proofread", files)
    print_warnings(proofreader.notes)
    text = read_input(file, files.options)
    with progress_bar(file) as progress:
        sentences = proofreader.proofread(text, progress, guess=not no_guess, cautious=cautious)

    is_correct = not any(sentence.mistakes for sentence in sentences)
    if as_json:
        sentences_json = [sentence.to_json() for sentence in sentences]
        print_json({"input": file, "correct": is_correct, "sentences": sentences_json})
    else:
        click.echo(format_as_xml(sentences, file).decode(), nl=False)
    if not is_correct:
        raise click.exceptions.Exit(EXIT_FINDINGS)


@click.command()
@click.argument("sources", nargs=-1, metavar="[SOURCE]...")
@click.option("-o", "--out", metavar="OUT.xml", help="The language file to write or update.")
@click.option(
    "--store", metavar="URL", help="A database in which several learners pool their word counts."
)
@click.option(
    "--max-pages",
    type=click.IntRange(min=1),
    default=100,
    show_default=True,
    metavar="N",
    help="The maximum number of web pages to fetch.",
)
@json_flag
@option_flags(ENCODING, MAX_FILE_SIZE, TIMEOUT)
def learn(
    sources: tuple[str, ...],
    out: str | None,
    store: str | None,
    max_pages: int,
    as_json: bool,
    **options: object,
) -> None:
    """Learn the words of a language from treebanks and texts.

    A SOURCE is a CoNLL-U, text or HTML file, a folder of such files, a URL, or a language file to
    build on.
    """
    from grammar_ls.formalisms.rules.learning import learner

    if not (sources or store) or not (out or store):
        raise click.UsageError("give a SOURCE and -o OUT.xml; --store can stand in for either")
    output = absolute_path(out) if out else None
    # Without an output, the settings are those of the working folder, unless that is deleted.
    files = disk_snapshot([out or Path(working_directory() or os.sep, SETTINGS_FILE_NAME)], options)
    if store:
        store = files.read_settings().databases.get(store) or resolve_database_url(store, Path())
    with progress_bar("Learning") as progress:
        export = learner.learn(sources, output, files, store, max_pages, progress)
    print_written(write_export(export, output, files), as_json)
