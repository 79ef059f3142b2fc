"""`grammar-ls test`."""

from functools import partial

import click

from grammar_ls.cli.flags import RUNNING, json_flag, option_flags
from grammar_ls.cli.reports import as_junit
from grammar_ls.cli.terminal import CANNOT, FINDINGS, complain, plain, print_json, styled, warn
from grammar_ls.cli.watching import perform, watch_flag
from grammar_ls.engine.testing import SuiteReport, reports_to_json, run_suites
from grammar_ls.text.disk import absolute, shown, write_atomically
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.workspace import on_disk


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--update", is_flag=True, help="Write the actual results into the test files.")
@click.option("--junit", metavar="FILE", help="Also write the results there, as JUnit XML.")
@json_flag
@watch_flag
@option_flags(*(name for name in RUNNING if name != "jobs"))
def test(
    paths: tuple[str, ...],
    update: bool,
    junit: str | None,
    as_json: bool,
    watch: bool,
    **options: object,
) -> None:
    """Run .gtest files: those named, those in a folder, or those that use a grammar."""
    if update and watch:
        raise click.UsageError("--update with --watch would accept every result unseen")
    job = partial(_test, paths, update=update, junit=junit, as_json=as_json)
    perform(job, on_disk(paths, options), watch=watch)


def _test(
    paths: tuple[str, ...], files: Snapshot, *, update: bool, junit: str | None, as_json: bool
) -> int:
    reports = []
    for report in run_suites(map(absolute, paths), files, update=update):
        reports.append(report)
        warn(report.notes)
        if not as_json:
            _print(report)
        if report.error:
            complain(report.error)

    if junit:
        write_atomically(absolute(junit), as_junit(reports))
    summary = reports_to_json(reports)
    unfinished = sum(report.error is not None for report in reports)
    if as_json:
        print_json(summary)
    else:
        line = f"{summary['passed']} passed, {summary['failed']} failed"
        line += f"; {unfinished} of {len(reports)} files could not be run" if unfinished else ""
        click.echo(styled(line, "red" if summary["failed"] or unfinished else "green"))
    return CANNOT if unfinished else FINDINGS if summary["failed"] else 0


def _print(report: SuiteReport) -> None:
    if report.updated:
        click.echo(f"updated {plain(shown(report.path))}")
    for verdict in report.verdicts:
        place = styled(f"{shown(report.path)}:{verdict.line}:", bold=True)
        if verdict.failure:
            click.echo(f"{place} {styled('failed:', 'red', bold=True)} {plain(verdict.sentence)}")
            click.echo(f"  {plain(verdict.failure)}")
        elif verdict.truncated:
            click.echo(f"{place} {styled('truncated:', 'yellow')} {plain(verdict.sentence)}")
