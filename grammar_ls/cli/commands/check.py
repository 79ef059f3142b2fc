"""`grammar-ls check`: reporting the diagnostics of files and folders."""

from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path

import click

from grammar_ls.cli.flags import CHECK_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.report_formats import (
    problems_to_github_annotations,
    problems_to_json,
    problems_to_sarif,
)
from grammar_ls.cli.terminal import EXIT_FINDINGS, print_json, progress_bar, sanitize, styled
from grammar_ls.cli.watch import run_or_watch, watch_flag
from grammar_ls.core.problems import Problem
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.check import CheckJob
from grammar_ls.text.diagnostics import Severity
from grammar_ls.text.disk import absolute_path, display_path
from grammar_ls.text.messages import pluralize

EXCERPT_WIDTH = 100

_SEVERITY_COLORS = {
    Severity.ERROR: "red",
    Severity.WARNING: "yellow",
    Severity.INFO: "blue",
    Severity.HINT: "cyan",
}


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["text", "json", "sarif", "github"]),
    default="text",
    help="The format of the report. [default: text]",
)
@json_flag
@watch_flag
@option_flags(*CHECK_OPTIONS)
def check(
    paths: tuple[str, ...], output_format: str, as_json: bool, watch: bool, **options: object
) -> None:
    """Report errors and warnings in grammars and test files.

    Each PATH is a file, or a folder to search. No sentences are run.
    """
    run_once = partial(_check, paths, "json" if as_json else output_format)
    context = job_context(paths, options)
    # `--watch` follows the files that are read through the context's view of the workspace.
    # `CheckJob` replaces any view that may run SQL, so give it a live one, which may not.
    run_or_watch(
        run_once, replace(context, files=context.files.refreshed(as_live=True)), watch=watch
    )


def _check(paths: tuple[str, ...], output_format: str, context: JobContext) -> int:
    """Run the checks, print the report, and return the exit status."""
    with progress_bar("Checking") as progress:
        checked, problems = CheckJob().run(context.with_progress(progress))

    counts = Counter(problem.severity for problem in problems)
    if output_format == "json":
        use_absolute_paths = any(Path(path).is_absolute() for path in paths)
        print_json(problems_to_json(problems, str if use_absolute_paths else display_path))
    elif output_format == "sarif":
        print_json(problems_to_sarif(problems))
    elif output_format == "github":
        for annotation in problems_to_github_annotations(problems):
            click.echo(sanitize(annotation))
    else:
        for problem in problems:
            _print_problem(problem)
        skipped = (
            path for path in map(absolute_path, paths) if path not in checked and not path.is_dir()
        )
        for path in skipped:
            click.echo(sanitize(f"{display_path(path)} is skipped: its format is not recognised"))
        errors = pluralize(counts[Severity.ERROR], "error")
        warnings = pluralize(counts[Severity.WARNING], "warning")
        click.echo(f"{pluralize(len(checked), 'file')} checked: {errors}, {warnings}")
    return EXIT_FINDINGS if counts[Severity.ERROR] else 0


def _print_problem(problem: Problem) -> None:
    """Print a problem, and beneath it the source line with the problem's range underlined."""
    from rich.cells import cell_len

    color = _SEVERITY_COLORS[problem.severity]
    location = styled(f"{display_path(problem.path)}:{problem.line}:{problem.column}:", bold=True)
    severity = styled(f"{problem.severity}:", color, bold=True)
    click.echo(
        f"{location} {severity} {sanitize(problem.message)} {styled(f'[{problem.code}]', dim=True)}"
    )

    line = sanitize(problem.excerpt)
    start = problem.column - 1
    end = problem.end_column - 1 if problem.end_line == problem.line else len(line)
    left = max(start - EXCERPT_WIDTH // 2, 0) if end > EXCERPT_WIDTH else 0
    right = left + EXCERPT_WIDTH
    if line.strip():
        before = ("…" if left > 0 else "") + line[left:start]
        underline = "^" * max(cell_len(line[start : min(end, right)]), 1)
        click.echo(f"  {before}{line[start:right]}{'…' if len(line) > right else ''}")
        click.echo(f"  {' ' * cell_len(before)}{styled(underline, color)}")
