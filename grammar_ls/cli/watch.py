"""`--watch`: running a command again whenever a file that it read has changed."""

import sys
import time
from collections.abc import Callable
from dataclasses import replace

import click

from grammar_ls.cli.terminal import print_error, styled
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.loading import GrammarCache
from grammar_ls.errors import GrammarLsError
from grammar_ls.process_setup import tune_for_long_session

POLL_SECONDS = 0.2

watch_flag = click.option("--watch", is_flag=True, help="Run again whenever a file changes.")


def run_or_watch(
    run_once: Callable[[JobContext], int], context: JobContext, *, watch: bool
) -> None:
    """Call `run_once` and exit with the status that it returns.

    With `watch`, call it again after every change to a file that it read, until interrupted.
    """
    if not watch:
        raise click.exceptions.Exit(run_once(context))
    tune_for_long_session()
    while True:
        try:
            run_once(context)
        except GrammarLsError as error:
            print_error(str(error))
        sys.stdout.flush()
        click.echo(styled("Watching for changes. Ctrl-C stops.", dim=True), err=True)

        # Polling, unlike notifications, also sees files in other folders and on network drives.
        files = context.files
        while not files.view.differs_on_disk_from(files.refreshed().view):
            time.sleep(POLL_SECONDS)
        time.sleep(POLL_SECONDS)  # An editor may save in several steps.
        context = replace(context, files=files.refreshed(), cache=GrammarCache())
        click.clear()
