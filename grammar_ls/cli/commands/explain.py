"""`grammar-ls explain`: showing why a sentence is accepted or rejected."""

from collections.abc import Iterable
from pathlib import Path

import click

from grammar_ls.cli.flags import RUN_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.terminal import print_json, print_warnings, sanitize, styled
from grammar_ls.engine.jobs.explain import ExplainJob, Explanation
from grammar_ls.suites.verdicts import Cause
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import join_with_or, truncate_list

MAX_EXPECTED_SHOWN = 12


@click.command()
@click.argument("grammar")
@click.argument("sentence")
@json_flag
@option_flags(*RUN_OPTIONS)
def explain(grammar: str, sentence: str, as_json: bool, **options: object) -> None:
    """Explain why a grammar accepts or rejects a sentence."""
    context = job_context([grammar], options)
    print_warnings(context.load().grammar.notes)
    job = ExplainJob(sentence)
    explanation = job.run(context)
    if as_json:
        print_json(explanation.to_json())
    else:
        _print_explanation(explanation, sentence)
        print_warnings(job.notes(explanation))


def print_reasons(reasons: Iterable[Cause], indent: str) -> None:
    """Print each reason on a line, after its file and line in the grammar."""
    for reason in reasons:
        location = styled(f"{display_path(Path(reason.path))}:{reason.line}:", dim=True)
        click.echo(f"{indent}{location} {sanitize(reason.message)}")


def _print_explanation(explanation: Explanation, sentence: str) -> None:
    """Print the verdict, a caret under the token where the grammar got stuck, and the reasons."""
    from rich.cells import cell_len

    verdict = styled("accepted", "green") if explanation.accepted else styled("rejected", "red")
    line = sanitize(sentence).replace("\n", " ")
    click.echo(f"{verdict}  {line}")
    expected = list(explanation.expected)
    if not explanation.accepted and (explanation.stopped_at is not None or expected):
        offset = len(line) if explanation.stopped_at is None else explanation.stopped_at
        listed = truncate_list(expected, MAX_EXPECTED_SHOWN, "others")
        remark = (
            f"{join_with_or(listed)} would fit here" if expected else "no attempt gets past here"
        )
        margin = " " * cell_len(f"rejected  {line[:offset]}")
        click.echo(f"{margin}{styled('^', 'red', bold=True)} {sanitize(remark)}")
    print_reasons(explanation.reasons, indent="  ")
