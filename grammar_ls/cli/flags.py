"""The flags that commands share, made from the declarations of the options."""

import os
from collections.abc import Callable
from typing import Any, TypeVar

import click

from grammar_ls.core.options import BOOLEAN, JOBS, NAME, Option, Stage
from grammar_ls.formalisms import all_options

F = TypeVar("F", bound=Callable[..., Any])


def _options_up_to(stage: Stage) -> tuple[Option[Any], ...]:
    """Return the options that affect the work up to a stage, with the `max-` limits last.

    The option `jobs` is left out. Only `run` starts other processes, and it adds that flag itself.
    """
    options = sorted(all_options().values(), key=lambda option: option.name.startswith("max-"))
    return tuple(option for option in options if option.stage <= stage and option is not JOBS)


READ_OPTIONS = _options_up_to(Stage.READ)
CHECK_OPTIONS = _options_up_to(Stage.CHECK)
COMPILE_OPTIONS = _options_up_to(Stage.COMPILE)
RUN_OPTIONS = _options_up_to(Stage.RUN)

_TEXT_PARAMETERS = ("sentence", "sentences", "words", "tree")
"""The parameters that take the user's own text, and not the name of a file."""

json_flag = click.option("--json", "as_json", is_flag=True, help="Print only JSON.")


def option_flags(*options: Option[Any]) -> Callable[[F], F]:
    """Return a decorator that gives a command a flag for each option.

    The command receives them as keywords, with `None` for a flag that was not given.
    """

    def decorate(command: F) -> F:
        for option in reversed(options):
            command = _option_flag(option)(command)
        return command

    return decorate


def _option_flag(option: Option[Any]) -> Callable[[F], F]:
    if option.value_type is BOOLEAN:
        return click.option(f"--{option.name}/--no-{option.name}", default=None, help=option.help)
    default = f"{option.default:g}" if isinstance(option.default, float) else option.default
    return click.option(
        f"--{option.name}",
        metavar=option.value_type.placeholder,
        multiple=option.repeatable,
        callback=lambda context, parameter, value: None if value == () else value,
        help=f"{option.help} [default: {default}]" if option.default else option.help,
    )


def expand_wildcards(names: tuple[str, ...]) -> tuple[str, ...]:
    """Replace each pattern with the paths that match it, which the shells of Windows do not do."""
    from glob import glob

    expanded: list[str] = []
    for name in map(os.path.expanduser, names):
        matches = [] if os.path.lexists(name) else glob(name, recursive=True)  # noqa: PTH207
        expanded += sorted(matches) or [name]
    return tuple(expanded)


def parameter_type(name: str, *, for_completion: bool) -> click.ParamType[Any]:
    """Return the click type of a parameter that takes a string.

    The type validates nothing, because `parse_options` later validates options from every source.
    Only a shell that asks for completions needs to know an option's choices, or that a parameter
    names a file.
    """
    option = all_options().get(name.replace("_", "-"))
    if name in _TEXT_PARAMETERS or (option and option.value_type is NAME):
        return click.types.convert_type(_decode_as_utf8)
    if not for_completion:
        return click.STRING
    choices = option.value_type.choices if option else ()
    return click.Choice(choices) if choices else click.Path()


def _decode_as_utf8(argument: str) -> str:
    """Recover an argument whose bytes Python kept as lone surrogates, under an ASCII locale."""
    return argument.encode(errors="surrogateescape").decode(errors="replace")
