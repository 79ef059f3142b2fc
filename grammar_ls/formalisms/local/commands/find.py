"""The `grammar-ls find` command, which searches folders for local grammars by their contents."""

from pathlib import Path

import click

from grammar_ls.cli.flags import COMPILE_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_json, print_warnings, progress_bar, sanitize
from grammar_ls.core.document import Files
from grammar_ls.engine.loading import load
from grammar_ls.engine.sources import find_sources
from grammar_ls.errors import GrammarLsError
from grammar_ls.text.disk import display_path


@click.command()
@click.argument("folders", nargs=-1, required=True, metavar="FOLDER...")
@click.option("--word", "words", multiple=True, help="A box of the graph has this word.")
@click.option("--lemma", "lemmas", multiple=True, help="A mask of the graph names this lemma.")
@click.option(
    "--code", "codes", multiple=True, metavar="N+Hum", help="A mask asks for all these codes."
)
@click.option("--calls", multiple=True, metavar="GRAPH", help="It calls this graph or path.")
@click.option("--accepts", multiple=True, metavar="SENTENCE", help="It accepts this sentence.")
@json_flag
@option_flags(*COMPILE_OPTIONS)
def find(
    folders: tuple[str, ...],
    words: tuple[str, ...],
    lemmas: tuple[str, ...],
    codes: tuple[str, ...],
    calls: tuple[str, ...],
    accepts: tuple[str, ...],
    as_json: bool,
    **options: object,
) -> None:
    """List the local grammars that meet all the given conditions."""
    from grammar_ls.formalisms.local.library.query import GraphQuery
    from grammar_ls.formalisms.local.model.source import GraphSource

    if not (words or lemmas or codes or calls or accepts):
        raise click.UsageError("give --word, --lemma, --code, --calls or --accepts")
    query = GraphQuery.parse(words, lemmas, codes, calls)
    context = job_context(folders, options)
    all_files = context.files
    document_types = find_sources(context.targets, all_files)
    paths = [
        path
        for path, document_type in document_types.items()
        if issubclass(document_type, GraphSource) and not _is_compiled_copy(path, all_files)
    ]

    matching_paths: list[str] = []
    notes: list[str] = []
    with progress_bar("Searching") as progress:
        for index, path in enumerate(paths):
            progress(index / len(paths))
            files = all_files.for_grammar(path)
            try:
                source = files.document(path)
                if not isinstance(source, GraphSource) or not query.matches(source, files):
                    continue
                if accepts:
                    grammar = load(files)
                    if not all(grammar.run(sentence).accepted for sentence in accepts):
                        notes += grammar.notes
                        continue
                matching_paths.append(display_path(path))
            except GrammarLsError as error:
                cause = " ".join(line.strip() for line in str(error).splitlines()[:2])
                notes.append(f"{display_path(path)} is skipped: {cause}")

    print_warnings(dict.fromkeys(notes))
    if as_json:
        print_json(matching_paths)
    elif matching_paths:
        click.echo("\n".join(map(sanitize, matching_paths)))


def _is_compiled_copy(path: Path, files: Files) -> bool:
    """Return whether a file is a `.fst2` whose source is there, and is searched in its place."""
    return path.suffix.lower() == ".fst2" and files.exists(path.with_suffix(".grf"))
