"""The command line.

`commands` has a module for each subcommand, and a formalism may add its own. They share `flags`,
`inputs`, `jobs`, `terminal` and `watch`. `report_formats` writes results for other programs, and
`corpus_run`, `run_output` and `concordance` produce the output of `run`.

The exit code is 0 if nothing is wrong, 1 if there are findings such as errors or failed tests,
and 2 if the command could not do its work.
"""

import errno
import io
import os
import signal
import sys
from collections import UserDict
from contextlib import suppress
from pkgutil import resolve_name
from traceback import walk_tb
from typing import Any

import click

from grammar_ls.cli.flags import expand_wildcards, parameter_type
from grammar_ls.cli.terminal import EXIT_ERROR, print_error
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms import all_formalisms
from grammar_ls.process_setup import tune_process
from grammar_ls.text.disk import describe_system_error
from grammar_ls.version import __version__

EXIT_INTERRUPTED = 130

_COMMANDS = {
    "serve": "grammar_ls.cli.commands.serve:serve",
    "check": "grammar_ls.cli.commands.check:check",
    "run": "grammar_ls.cli.commands.run:run",
    "test": "grammar_ls.cli.commands.test:test",
    "explain": "grammar_ls.cli.commands.explain:explain",
    "generate": "grammar_ls.cli.commands.generate:generate",
    "diff": "grammar_ls.cli.commands.diff:diff",
    "draw": "grammar_ls.cli.commands.draw:draw",
    "compile": "grammar_ls.cli.commands.compile:compile_",
    "convert": "grammar_ls.cli.commands.convert:convert",
    "format": "grammar_ls.cli.commands.format:format_",
    "new": "grammar_ls.cli.commands.new:new",
    **{
        name: reference
        for formalism in all_formalisms()
        for name, reference in formalism.commands.items()
    },
}
"""Where each subcommand is defined, as `module:name`, in the order in which the help lists them."""


_PATH_LISTS = ("paths", "sources", "corpora")
"""The parameters that take any number of files."""


class _LazyCommands(UserDict[str, Any]):
    """The subcommands by name. Each is imported when it is looked up, which shortens start-up."""

    def __getitem__(self, name: str) -> Any:
        return resolve_name(self.data[name])


class _CommandGroup(click.Group):
    """The top-level command, which turns errors into messages and exit codes."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        command = super().get_command(ctx, cmd_name)
        for parameter in command.params if command else ():
            if parameter.type is click.STRING:
                parameter.type = parameter_type(
                    parameter.name or "", for_completion=ctx.resilient_parsing
                )
            if sys.platform == "win32" and parameter.name in _PATH_LISTS:
                parameter.callback = lambda context, parameter, names: expand_wildcards(names)
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        try:
            # On Windows, click would expand `*`, `~` and `%NAME%` in sentences as well as in paths.
            return super().main(*args, **{**kwargs, "windows_expand_args": False})
        except OSError as error:
            _report_system_error(error)
            sys.exit(EXIT_ERROR)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except OSError as error:
            _report_system_error(error)
        except KeyboardInterrupt:
            raise click.exceptions.Exit(EXIT_INTERRUPTED) from None
        except GrammarLsError as error:
            print_error(str(error))
        except Exception as error:
            if os.environ.get("GRAMMAR_LS_DEBUG"):
                raise
            print_error(
                f"an internal error in grammar-ls: {error!r}; GRAMMAR_LS_DEBUG=1 shows where"
            )
        raise click.exceptions.Exit(EXIT_ERROR)


def _report_system_error(error: OSError) -> None:
    """Print a failure that is not ours, such as a full disk, if standard error still works."""
    message = describe_system_error(error)
    if error.filename is None and _was_raised_by_printing(error):
        # What is still buffered is discarded, or else it would fail again when Python exits.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if sys.platform == "win32" and error.errno == errno.EINVAL:
            return  # This is how Windows says that the reader has closed the pipe.
        message = f"standard output: cannot be written: {error.strerror}"
    with suppress(OSError):
        print_error(message)


def _was_raised_by_printing(error: OSError) -> bool:
    return any(frame.f_code is click.echo.__code__ for frame, _ in walk_tb(error.__traceback__))


@click.group(
    cls=_CommandGroup,
    commands=_LazyCommands(_COMMANDS),
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="grammar-ls")
def main() -> None:
    """Check, run and test grammars of natural language.

    To begin, write a small working grammar with `grammar-ls new`.

    The exit code is 0 if nothing is wrong, 1 if errors, failed tests or differences were found,
    and 2 if the command could not do its work.
    """
    tune_process()
    # Handle SIGTERM like Ctrl-C, so that temporary files are removed and workers are stopped.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
