"""Options: how one is declared and parsed, and the values that are in force for a grammar.

Command-line flags, Python keywords, test file headers, settings files and server commands all give
the same options. Those in `COMMON_OPTIONS` apply to every grammar. Any other option applies only to
the formalisms that list it in `Formalism.options`. Such an option is declared here if it would mean
the same in any formalism, and otherwise in the formalism's own package.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import IntEnum, auto
from os import PathLike
from pathlib import Path
from typing import Any, Generic, Literal, NamedTuple, TypeVar, cast

from grammar_ls.errors import UsageError
from grammar_ls.text.disk import resolve_relative
from grammar_ls.text.messages import join_with_or

T = TypeVar("T")

MAX_NUMBER = 1e9
"""The exclusive upper bound on the value of every numeric option."""


class Stage(IntEnum):
    """A stage of the work on a grammar. A command takes the options of the stages it reaches."""

    READ = auto()
    CHECK = auto()
    COMPILE = auto()
    RUN = auto()


class ValueType(NamedTuple):
    """The values that an option accepts."""

    placeholder: str
    """What stands for a value in help texts, such as `FILE`."""
    parse: Callable[[object], object]
    """Converts a value, or raises `ValueError` with a phrase that says what was expected."""
    choices: tuple[str, ...] = ()
    is_path: bool = False


@dataclass(frozen=True, eq=False)
class Option(Generic[T]):
    """The declaration of an option whose value has the type `T`."""

    name: str
    """The name as a flag writes it, with hyphens."""
    value_type: ValueType
    default: T
    stage: Stage
    """The first stage that the option affects."""
    help: str
    repeatable: bool = False
    """Whether it can be given several times, in which case its value is a tuple."""
    can_truncate: bool = False
    """Whether it is a limit that can cut a run's results short."""
    is_search_mode: bool = False
    """Whether an editor offers its choices beside a concordance."""

    def parse(self, value: object, folder: Path) -> object:
        """Validate and convert a value as a user gave it. Paths are relative to `folder`."""
        if not self.repeatable:
            return self._parse_one(value, folder)
        values = value if isinstance(value, list | tuple) else [value]
        return tuple(self._parse_one(item, folder) for item in values)

    def _parse_one(self, value: object, folder: Path) -> object:
        try:
            parsed = self.value_type.parse(value)
        except ValueError as expected:
            raise UsageError(f"'{self.name}' must be {expected}, not {value!r}") from None
        return resolve_relative(folder, str(parsed)) if self.value_type.is_path else parsed


def one_of(*choices: str) -> ValueType:
    """Return the type of an option that takes one of a few words."""

    def parse(value: object) -> object:
        if value not in choices:
            raise ValueError(join_with_or(choices))
        return value

    return ValueType("|".join(choices), parse, choices)


def number(kind: type[int] | type[float], minimum: float, placeholder: str = "N") -> ValueType:
    """Return the type of an option that takes a number."""

    def parse(value: object) -> float:
        try:
            parsed = kind(str(value))
        except ValueError:
            parsed = math.nan
        if not minimum <= parsed < MAX_NUMBER:
            raise ValueError(f"a {'whole ' if kind is int else ''}number, {minimum:g} or more")
        return parsed

    return ValueType(placeholder, parse)


def _parse_name(value: object) -> str:
    if not isinstance(value, str | PathLike) or not str(value) or "\0" in str(value):
        raise ValueError("a name")
    return str(value)


def _parse_codec(value: object) -> str:
    try:
        "".encode(_parse_name(value))
    except (LookupError, UnicodeError):
        raise ValueError("an encoding, such as cp1252 or latin-2") from None
    return str(value)


def _parse_boolean(value: object) -> bool:
    # A test file's header gives every value as text.
    if not isinstance(value, bool) and value not in ("true", "false"):
        raise ValueError("true or false")
    return value in (True, "true")


BOOLEAN = ValueType("true|false", _parse_boolean, ("true", "false"))
"""The type of a switch, which the command line gives as `--name` or `--no-name`."""
NAME = ValueType("NAME", _parse_name)
FILE = ValueType("FILE", _parse_name, is_path=True)
FOLDER = ValueType("FOLDER", _parse_name, is_path=True)

# Options that apply to every grammar

LIMIT = Option(
    "limit",
    number(int, 0),
    default=100,
    stage=Stage.RUN,
    help="The maximum number of analyses or sentences to give; 0 for all.",
    can_truncate=True,
)
TIMEOUT = Option(
    "timeout",
    number(float, 0, "SECONDS"),
    default=60.0,
    stage=Stage.COMPILE,
    help="The time allowed for one input; 0 for no limit.",
    can_truncate=True,
)
JOBS = Option(
    "jobs", number(int, 1), default=1, stage=Stage.RUN, help="How many inputs to run at once."
)
ENCODING = Option[str | None](
    "encoding",
    ValueType("NAME", _parse_codec),
    default=None,
    stage=Stage.READ,
    help="The encoding of files that are not Unicode and do not declare one.",
)
MAX_FILE_SIZE = Option(
    "max-file-size",
    number(float, 0, "MB"),
    default=64.0,
    stage=Stage.READ,
    help="The maximum size of a file that is read whole, and of one input's results.",
    can_truncate=True,
)

COMMON_OPTIONS: tuple[Option[Any], ...] = (LIMIT, TIMEOUT, JOBS, ENCODING, MAX_FILE_SIZE)

# Options that a formalism may choose to take

MatchPolicy = Literal["longest", "shortest", "all"]

MATCH = Option[MatchPolicy](
    "match",
    one_of("longest", "shortest", "all"),
    default="longest",
    stage=Stage.RUN,
    help="Which matches to keep where one lies inside another.",
    is_search_mode=True,
)
DICTIONARY = Option[tuple[Path, ...]](
    "dictionary",
    FILE,
    default=(),
    stage=Stage.CHECK,
    help="A dictionary to look words up in; repeatable.",
    repeatable=True,
)
START = Option[str | None](
    "start", NAME, default=None, stage=Stage.COMPILE, help="The part of the grammar to start in."
)
MAX_DEPTH = Option(
    "max-depth",
    number(int, 1),
    default=100,
    stage=Stage.READ,
    help="How deeply XML elements may nest.",
)
MAX_STATES = Option(
    "max-states",
    number(int, 1),
    default=1_000_000,
    stage=Stage.COMPILE,
    help="The maximum number of states in a compiled grammar.",
)


class Options:
    """The immutable values of all options. `options[START]` gives one, or its default."""

    __slots__ = ("_values",)

    def __init__(self, values: Mapping[str, object] | None = None) -> None:
        """Take values that `Option.parse` has returned, by the names of their options."""
        self._values = dict(values or {})

    def __getitem__(self, option: Option[T]) -> T:
        return cast(T, self._values.get(option.name, option.default))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Options) and self._values == other._values

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def replace(self, option: Option[T], value: T) -> "Options":
        """Return a copy in which one option has another value."""
        return Options({**self._values, option.name: value})

    def with_default(self, option: Option[T], value: T) -> "Options":
        """Return a copy in which one option has a value, unless it was given one."""
        return Options({option.name: value, **self._values})

    @property
    def limit(self) -> int:
        return self[LIMIT]

    @property
    def timeout(self) -> float:
        return self[TIMEOUT]

    @property
    def encoding(self) -> str | None:
        return self[ENCODING]

    @property
    def max_file_size(self) -> float:
        return self[MAX_FILE_SIZE]
