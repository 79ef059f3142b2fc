"""`grammar-ls diff`: comparing two versions of a grammar by what they accept."""

import click

from grammar_ls.cli.flags import RUN_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import (
    EXIT_FINDINGS,
    print_json,
    print_warnings,
    progress_bar,
    sanitize,
    styled,
)
from grammar_ls.core.grammar import Outcome
from grammar_ls.core.trees import Analysis
from grammar_ls.engine.jobs.diff import Comparison, Difference, DiffJob
from grammar_ls.text.messages import pluralize

MAX_RESULTS_SHOWN = 3

_KIND_COLORS = {"gained": "green", "lost": "red", "changed": "yellow"}


@click.command()
@click.argument("first", metavar="OLD")
@click.argument("second", metavar="[NEW]", required=False)
@json_flag
@option_flags(*RUN_OPTIONS)
def diff(first: str, second: str | None, as_json: bool, **options: object) -> None:
    """List sentences that two grammars treat differently.

    Given only one grammar, compare it with its version in git's HEAD.
    """
    context = job_context([second, first] if second else [first], options)
    with progress_bar("Comparing") as progress:
        comparison = DiffJob().run(context.with_progress(progress))
    print_warnings(comparison.notes)
    if as_json:
        print_json(comparison.to_json())
    else:
        for difference in comparison.differences:
            _print_difference(difference)
        click.echo(_format_summary(comparison))
    raise click.exceptions.Exit(EXIT_FINDINGS if comparison.differences else 0)


def _format_summary(comparison: Comparison) -> str:
    count = pluralize(len(comparison.differences), "difference")
    if comparison.exact:
        line = f"{count}; the first is a shortest one" if comparison.differences else "equivalent"
    else:
        tried = pluralize(comparison.searched, "sentence")
        line = f"{count} among {tried} of up to {pluralize(comparison.longest, 'word')}"
    return line + (" (truncated; see --limit and --timeout)" if comparison.truncated else "")


def _print_difference(difference: Difference) -> None:
    kind = difference.kind
    click.echo(
        f"{styled(kind.ljust(7), _KIND_COLORS[kind], bold=True)}  {sanitize(difference.old.input)}"
    )
    if kind != "changed":
        return
    # Show the results without their features, unless only the features have changed. A result's
    # first notation is the plain one, and its last notation has the features.
    for index in (0, -1):
        old, new = (_result_texts(outcome, index) for outcome in difference)
        if old.keys() != new.keys():
            break
    else:
        old, new = map(_semantics_texts, difference)
    for sign, color, results, other_results in (("-", "red", old, new), ("+", "green", new, old)):
        for result in [text for text in results if text not in other_results][:MAX_RESULTS_SHOWN]:
            click.echo(styled(f"  {sign} {result}", color))


def _semantics_texts(outcome: Outcome) -> dict[str, None]:
    analyses = (result for result in outcome.results if isinstance(result, Analysis))
    return {analysis.semantics: None for analysis in analyses if analysis.semantics}


def _result_texts(outcome: Outcome, index: int) -> dict[str, None]:
    """Return the distinct results in order, each in the notation `result.spellings(…)[index]`."""
    return {result.spellings(outcome.input)[index]: None for result in outcome.results}
