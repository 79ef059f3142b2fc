"""The command `validate`, which checks another program's analyses against an SCSL grammar.

The grammar serves as that program's *specification*. A pair of a sentence and a tree is *outside*
the specification if the grammar does not give the sentence that tree.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click

from grammar_ls.cli.flags import READ_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import EXIT_FINDINGS, print_json, print_warnings, sanitize, styled
from grammar_ls.core.options import START, TIMEOUT, Options
from grammar_ls.core.trees import parse_penn
from grammar_ls.engine.jobs.load import LoadJob
from grammar_ls.errors import LimitError, UsageError
from grammar_ls.suites.verdicts import format_unknown_words, quote_list
from grammar_ls.text.decoding import decode
from grammar_ls.text.disk import read_bytes, read_stream
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import split_lines

if TYPE_CHECKING:
    from grammar_ls.formalisms.scsl.runtime.grammar import ScslGrammar


class _Pair(NamedTuple):
    """A line of the input: a sentence and the tree claimed for it. The fields are JSON keys too."""

    line: int
    sentence: str
    tree: str


@click.command()
@click.argument("specification", metavar="SPEC")
@click.argument("pairs_file", metavar="PAIRS.tsv")
@json_flag
@option_flags(START, TIMEOUT, *READ_OPTIONS)
def validate(specification: str, pairs_file: str, as_json: bool, **options: object) -> None:
    """Check sentences and trees against an SCSL specification.

    Each line of PAIRS.tsv is `sentence<TAB>tree`. Those outside the specification are listed.
    """
    # This module is also loaded to print the help, so the parser is imported only here.
    from grammar_ls.formalisms.scsl.runtime.grammar import ScslGrammar

    context = job_context([specification], options)
    grammar = LoadJob().run(context)
    if not isinstance(grammar, ScslGrammar):
        raise UsageError(f"{specification}: validate needs an SCSL grammar")
    print_warnings(grammar.notes)

    pairs = list(_read_pairs(pairs_file, context.files.options))
    outside = []
    for pair in pairs:
        if reason := _rejection_reason(grammar, pair, pairs_file):
            outside.append({**pair._asdict(), "reason": reason})
            if not as_json:
                _print_rejection(pair, reason, pairs_file)

    if as_json:
        print_json({"pairs": len(pairs), "outside": outside})
    else:
        summary = f"{pluralize(len(pairs), 'pair')}, {len(outside)} outside the specification"
        click.echo(styled(summary, "red" if outside else "green"))
    raise click.exceptions.Exit(EXIT_FINDINGS if outside else 0)


def _read_pairs(file_name: str, options: Options) -> Iterator[_Pair]:
    """Yield the pairs in a tab-separated file, or in standard input if the name is `-`."""
    if file_name == "-":
        data = read_stream(sys.stdin.buffer, "standard input", options.max_file_size)
    else:
        data = read_bytes(Path(file_name), options.max_file_size)
    text, _ = decode(data, file_name, options.encoding)
    for number, line in enumerate(split_lines(text), 1):
        if not line.strip():
            continue
        sentence, tab, rest = line.strip(" ").partition("\t")
        if not tab:
            message = "a tab must separate the sentence from its tree"
            raise UsageError(f"{file_name}:{number}: {message}")
        tree = rest.strip().partition("\t")[0]
        yield _Pair(number, _unquote_cell(sentence), _unquote_cell(tree))


def _unquote_cell(cell: str) -> str:
    """Undo the quoting of spreadsheets, which enclose a cell in quotes and double those in it."""
    text = cell.strip()
    is_enclosed = len(text) > 1 and text[0] == text[-1] == '"'
    if is_enclosed and '"' not in text[1:-1].replace('""', ""):
        return text[1:-1].replace('""', '"')
    return text


def _rejection_reason(grammar: "ScslGrammar", pair: _Pair, file_name: str) -> str | None:
    """Return why the grammar does not give a sentence its tree, or `None` if it does."""
    try:
        if grammar.relates(pair.sentence, parse_penn(pair.tree)):
            return None
        outcome = grammar.run(pair.sentence)
    except UsageError as malformed:
        return str(malformed)
    except LimitError as failure:
        raise LimitError(f"{file_name}:{pair.line}: {failure}") from None
    if outcome.unknown:
        return format_unknown_words(outcome.unknown)
    if not outcome.accepted:
        return "the specification gives this sentence no tree"
    # Show the grammar's trees in the notation of the input. `spellings` lists the plain tree first,
    # and last the annotated tree, which has features in square brackets.
    notation = -1 if "[" in pair.tree else 0
    trees = dict.fromkeys(result.spellings(pair.sentence)[notation] for result in outcome.results)
    among = "among others " if outcome.truncated else ""
    return f"the specification gives it {among}{quote_list(list(trees))}"


def _print_rejection(pair: _Pair, reason: str, file_name: str) -> None:
    place = styled(f"{file_name}:{pair.line}:", bold=True)
    click.echo(f"{place} {styled('outside:', 'red', bold=True)} {sanitize(pair.sentence)}")
    click.echo(f"  {sanitize(pair.tree)}\n  {sanitize(reason)}")
