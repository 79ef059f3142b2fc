"""`grammar-ls test`: running test files, and measuring their coverage.

A verdict says whether one sentence of a test file passed. A rule is untested if no test sentence
uses it; the JSON lists such rules under the key `unused`.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import click

from grammar_ls.cli.commands.explain import print_reasons
from grammar_ls.cli.flags import RUN_OPTIONS, json_flag, option_flags
from grammar_ls.cli.jobs import job_context
from grammar_ls.cli.report_formats import reports_to_junit
from grammar_ls.cli.terminal import (
    EXIT_ERROR,
    EXIT_FINDINGS,
    print_error,
    print_json,
    print_warnings,
    sanitize,
    styled,
)
from grammar_ls.cli.watch import run_or_watch, watch_flag
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.coverage import CoverageJob, RuleUse
from grammar_ls.engine.jobs.test import SuiteReport, TestJob
from grammar_ls.text.disk import (
    absolute_path,
    check_output_is_not_input,
    display_path,
    read_stamp,
    write_atomically,
)
from grammar_ls.text.messages import pluralize

MAX_REASONS_SHOWN = 3


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option(
    "--update",
    is_flag=True,
    help="Write the actual results into the test files as the expected ones.",
)
@click.option("--coverage", is_flag=True, help="Also list the rules that no sentence uses.")
@click.option("--junit", metavar="FILE", help="Also write the results to this file, as JUnit XML.")
@json_flag
@watch_flag
@option_flags(*RUN_OPTIONS)
def test(
    paths: tuple[str, ...],
    update: bool,
    coverage: bool,
    junit: str | None,
    as_json: bool,
    watch: bool,
    **options: object,
) -> None:
    """Run the sentences of .gtest files, and check their results.

    Each PATH is a test file, a folder to search for test files, or a grammar whose test files are
    to be run.
    """
    if update and watch:
        raise click.UsageError("--update with --watch would accept every result unseen")
    run_once = partial(_test, TestJob(update), coverage=coverage, junit=junit, as_json=as_json)
    run_or_watch(run_once, job_context(paths, options), watch=watch)


def _test(
    job: TestJob,
    context: JobContext,
    *,
    coverage: bool,
    junit: str | None,
    as_json: bool,
) -> int:
    """Run the tests, print and write the reports, and return the exit status."""
    reports, files = [], context.files
    junit_stamp = read_stamp(absolute_path(junit)) if junit else None
    for report in job.reports(context):
        reports.append(report)
        print_warnings(report.notes)
        if not as_json:
            _print_report(report)
        if report.error:
            print_error(report.error)

    if junit:
        check_output_is_not_input(absolute_path(junit), files.view.read_paths)
        write_atomically(absolute_path(junit), reports_to_junit(reports), junit_stamp)
    summary = job.to_json(reports)
    if coverage:
        if job.update:
            context = replace(context, files=files.refreshed())
        rules = CoverageJob([report.path for report in reports]).run(context).values()
        untested = [rule for rule in rules if not rule.sentences]
        summary["unused"] = [
            {"name": rule.name, "path": str(rule.path), "line": rule.line} for rule in untested
        ]
        if not as_json:
            _print_coverage(untested, len(rules))
    files_in_error = sum(report.error is not None for report in reports)
    if as_json:
        print_json(summary)
    else:
        line = f"{summary['passed']} passed, {summary['failed']} failed"
        line += (
            f"; {files_in_error} of {len(reports)} files could not be run" if files_in_error else ""
        )
        click.echo(styled(line, "red" if summary["failed"] or files_in_error else "green"))
    return EXIT_ERROR if files_in_error else EXIT_FINDINGS if summary["failed"] else 0


def _print_report(report: SuiteReport) -> None:
    if report.updated:
        click.echo(f"updated {sanitize(display_path(report.path))}")
    for verdict in report.verdicts:
        location = styled(f"{display_path(report.path)}:{verdict.line}:", bold=True)
        if verdict.failure:
            click.echo(
                f"{location} {styled('failed:', 'red', bold=True)} {sanitize(verdict.sentence)}"
            )
            # The failure message may end with the best reason. Strip that duplicate, because the
            # reasons are listed below the message, with their locations.
            reason_suffix = f": {verdict.reasons[0].message}" if verdict.reasons else ""
            click.echo(f"  {sanitize(verdict.failure.removesuffix(reason_suffix))}")
            print_reasons(
                () if verdict.accepted else verdict.reasons[:MAX_REASONS_SHOWN], indent="    "
            )
        elif verdict.truncated:
            click.echo(f"{location} {styled('truncated:', 'yellow')} {sanitize(verdict.sentence)}")


def _print_coverage(untested: Sequence[RuleUse], rule_count: int) -> None:
    for rule in untested:
        location = styled(f"{display_path(rule.path)}:{rule.line}:", bold=True)
        click.echo(f"{location} {styled('untested:', 'yellow')} {sanitize(rule.name)}")
    click.echo(f"the sentences use {rule_count - len(untested)} of {pluralize(rule_count, 'rule')}")
