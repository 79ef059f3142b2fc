"""The declaration through which a formalism joins grammar-ls.

A formalism is a kind of grammar, with its file formats and the code that runs it. A format is
represented by its subclass of `Document`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from grammar_ls.core.document import Document, Files
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.options import Option


class Starter(NamedTuple):
    """A small working grammar with its test sentences, which the command `new` writes."""

    suffix: str
    grammar: str
    """The text of the grammar, in which `{name}` stands for the file's name."""
    sentences: str
    """The text of the test file, without its header."""


class CompiledFormat(NamedTuple):
    """The functions that read a formalism's compiled files."""

    recognize: Callable[[Path, Files], bool]
    """Returns whether a file looks like a compiled one, judging only by its first bytes."""
    open: Callable[[Path, Files], Grammar | None]
    """Returns the grammar in a compiled file; `None` for any other file."""


class RunFlag(NamedTuple):
    """A flag that a formalism adds to the command `run`."""

    name: str
    help: str
    placeholder: str | None = None
    """What stands for the flag's value in the help; `None` if it takes no value."""


class RunExtension(NamedTuple):
    """A formalism's own flags for the command `run`, and the function that handles them."""

    flags: tuple[RunFlag, ...]
    handler: str
    """The function, as `module:name`, that takes over the run when one of the flags is given.

    It is called with a `cli.commands.run.RunRequest`, and with the flags as keyword arguments.
    """


@dataclass(frozen=True, kw_only=True)
class Formalism:
    """Everything that the rest of grammar-ls knows about a formalism.

    Every declaration is imported at start-up, so it must be cheap: it imports the formalism's
    other modules only inside the functions that it gives here.
    """

    name: str
    """The name of the formalism's package, which the command `new` also takes as its KIND."""
    title: str
    """What messages call its grammars, in the plural, such as "regular grammars"."""
    order: int = 100
    """Its position in lists. If two formalisms recognise the same file, the earlier one gets it."""

    suffixes: tuple[str, ...]
    """How the names of its files may end, in lower case."""
    root_elements: tuple[str, ...] = ()
    """The root elements of its XML formats, by which a file of any name may be recognised."""
    recognize: Callable[[Path, str], type[Document] | None]
    """Returns the format of a file, given its path and its first lines.

    It returns `None` if the file is in none of the formalism's formats. It is called only for a
    file that has one of the suffixes or root elements.
    """
    compiled_format: CompiledFormat | None = None
    """How to read the files that `compile` writes, unless they are in one of its source formats."""
    source_suffixes: Mapping[str, str] = field(default_factory=dict)
    """For the suffix of a compiled file, that of the source to use if the file is missing."""
    corpus_suffixes: tuple[str, ...] = ()
    """The extensions, besides `.txt`, of the texts that `run --file` takes from a folder."""
    scratch_folder_suffixes: tuple[str, ...] = ()
    """The suffixes of folders that hold its tools' working files, which `run --file` skips."""
    language_ids: Mapping[str, str] = field(default_factory=dict)
    """The suffix that each of the editors' language ids implies, for a buffer without a name."""

    options: tuple[Option[Any], ...] = ()
    """The options that apply to its grammars, apart from `COMMON_OPTIONS`."""
    result_fields: tuple[str, ...] = ()
    """The fields that it adds to a result's JSON and that `diff` must compare."""

    load_starters: Callable[[], Mapping[str, Starter]] = dict
    """Returns its starter grammars, by the name that the command `new` takes as its KIND."""
    commands: Mapping[str, str] = field(default_factory=dict)
    """Its own subcommands: for each name, the click command as `module:name`."""
    jobs: Mapping[str, str] = field(default_factory=dict)
    """Its own server commands: for each name, the class of its `CommandJob` as `module:name`.

    The Python API reaches them by these names too. The server imports their modules at start-up.
    """
    run_extension: RunExtension | None = None
