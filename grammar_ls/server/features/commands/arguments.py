"""Turning the object that a client passes to a command into a job.

A job is a dataclass that does the work of one command. The keys of the client's object are the
fields of that class, and a few more that the server handles itself. Each value is checked against
its field's type.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, get_args

from grammar_ls.engine.job import NOT_FOR_CLIENTS, CommandJob
from grammar_ls.engine.jobs.run import RunJob
from grammar_ls.errors import UsageError
from grammar_ls.text.disk import resolve_relative
from grammar_ls.text.messages import did_you_mean

_JSON_TYPES: dict[object, tuple[type, str]] = {
    str: (str, "a string"),
    Path: (str, "a string"),
    int: (int, "a whole number"),
    bool: (bool, "true or false"),
    list[str]: (list, "a list of strings"),
    dict: (dict, "an object"),
}
"""For each type that a field may have, the type of its JSON value and what messages call that."""


class Invocation(NamedTuple):
    """A client's call of a command."""

    job: CommandJob[Any]
    path: Path
    options: Mapping[str, object]
    live: bool
    """Whether the editor started the command automatically, and so wants no progress or message."""
    announce: bool
    """Whether the server must also show the result as a message."""
    concordance: bool
    """Whether the matches in a file must have their ranges and contexts."""


class _Parameter(NamedTuple):
    type: object
    is_required: bool = False


def command_name(job_type: type[CommandJob[Any]]) -> str:
    return f"grammarLs.{job_type.name}"


def parse_invocation(
    job_type: type[CommandJob[Any]], arguments: Any, uri_to_path: Callable[[str], Path]
) -> Invocation:
    """Check a command's arguments, and make its job. Raises `UsageError` for a bad argument."""
    name = command_name(job_type)
    if not arguments or len(arguments) != 1 or not isinstance(arguments[0], dict):
        raise UsageError(f"{name} takes one object")
    values = {key: value for key, value in arguments[0].items() if value is not None}
    job_parameters = _job_parameters(job_type)
    _check_values(name, values, {**_server_parameters(job_type), **job_parameters})
    # A code lens sets `announce` and has no sentences to give, so such a run needs no input: it
    # takes the sentences of the test file.
    needs_input = job_type is RunJob and not values.get("announce")
    if needs_input and ("sentences" in values) == ("file" in values):
        raise UsageError(f"{name} needs either 'sentences' or 'file'")

    path = uri_to_path(values["uri"])

    def convert(key: str) -> object:
        value = values[key]
        return resolve_file(value, path, uri_to_path) if job_parameters[key].type is Path else value

    options = {key: values[key] for key in job_type.option_arguments if key in values}
    return Invocation(
        job_type(**{key: convert(key) for key in job_parameters if key in values}),
        path,
        options | values.get("options", {}),
        live=values.get("live", False),
        announce=values.get("announce", False),
        concordance=values.get("concordance", False),
    )


def resolve_file(name: str, grammar: Path, uri_to_path: Callable[[str], Path]) -> Path:
    """Return the file that an argument names, by a URI or by a path relative to the grammar."""
    return uri_to_path(name) if name.startswith("file:") else resolve_relative(grammar.parent, name)


def _job_parameters(job_type: type[CommandJob[Any]]) -> dict[str, _Parameter]:
    assert is_dataclass(job_type)
    return {
        field.name: _Parameter(_without_none(field.type), is_required=field.default is MISSING)
        for field in fields(job_type)
        if not NOT_FOR_CLIENTS.items() <= field.metadata.items()
    }


def _without_none(annotation: object) -> object:
    """Return `T` for the annotation `T | None`, and any other annotation unchanged."""
    return get_args(annotation)[0] if isinstance(annotation, UnionType) else annotation


def _server_parameters(job_type: type[CommandJob[Any]]) -> dict[str, _Parameter]:
    """Return the parameters of a command that the server handles, and that are not job fields."""
    parameters = {"uri": _Parameter(Path, is_required=True), "announce": _Parameter(bool)}
    parameters |= dict.fromkeys(job_type.option_arguments, _Parameter(int))
    if job_type.takes_options:
        parameters["options"] = _Parameter(dict)
    if job_type.can_run_live:
        parameters["live"] = _Parameter(bool)
    if job_type is RunJob:
        parameters["concordance"] = _Parameter(bool)
    return parameters


def _check_values(
    name: str, values: Mapping[str, object], parameters: Mapping[str, _Parameter]
) -> None:
    for key, value in values.items():
        if key not in parameters:
            raise UsageError(f"{name} takes no '{key}'{did_you_mean(key, parameters)}")
        json_type, description = _JSON_TYPES[parameters[key].type]
        has_bad_item = isinstance(value, list) and not all(isinstance(item, str) for item in value)
        if has_bad_item or not isinstance(value, json_type):
            raise UsageError(f"'{key}' must be {description}")

    for key, parameter in parameters.items():
        is_missing = key not in values or (parameter.type is Path and values[key] == "")
        if parameter.is_required and is_missing:
            raise UsageError(f"{name} needs '{key}'")
