"""The registry of formalisms.

A formalism is a kind of grammar, with its file formats (subclasses of `Document`) and the code that
runs it. Every module or package in this folder is a formalism, and declares itself in a constant
named `FORMALISM`. The rest of grammar-ls learns about formalisms only through the functions here,
so adding one changes no other file.
"""

import pkgutil
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from grammar_ls.core.document import Document, Files
from grammar_ls.core.formalism import Formalism, Starter
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.options import COMMON_OPTIONS, Option
from grammar_ls.errors import UsageError
from grammar_ls.markup.root_info import read_root_info
from grammar_ls.text.disk import read_stamp
from grammar_ls.text.messages import did_you_mean, join_with_or


@cache
def all_formalisms() -> tuple[Formalism, ...]:
    """Return the declarations of all formalisms, in their order."""
    modules = (import_module(f"{__name__}.{info.name}") for info in pkgutil.iter_modules(__path__))
    declarations: Iterable[Formalism] = (module.FORMALISM for module in modules)
    return tuple(sorted(declarations, key=lambda formalism: formalism.order))


def formalism_of(
    path: Path, document_type: type[Document] | None, files: Files
) -> Formalism | None:
    """Return the formalism of a file whose format, if it has a known one, is `document_type`.

    A format belongs to the formalism in whose package its class is defined. A file of no known
    format may be a compiled grammar.
    """
    for formalism in all_formalisms():
        if document_type is not None:
            if f"{document_type.__module__}.".startswith(f"{__name__}.{formalism.name}."):
                return formalism
        elif formalism.compiled_format and formalism.compiled_format.recognize(path, files):
            return formalism
    return None


# Files


def recognize(path: Path, head: str) -> type[Document] | None:
    """Return the format of a file, given its path and its first lines; `None` if it is unknown."""
    root_info = read_root_info(head)
    for formalism in all_formalisms():
        has_root = root_info is not None and root_info.root in formalism.root_elements
        is_candidate = has_root or path.name.lower().endswith(formalism.suffixes)
        if is_candidate and (document_type := formalism.recognize(path, head)):
            return document_type
    return None


def open_compiled(path: Path, files: Files) -> Grammar | None:
    """Return the grammar in a file that `compile` wrote; `None` for any other file."""
    for formalism in all_formalisms():
        if formalism.compiled_format and (grammar := formalism.compiled_format.open(path, files)):
            return grammar
    return None


def find_source_of_missing(path: Path) -> Path:
    """Return the source of a compiled file if only the source exists, and otherwise `path`."""
    for formalism in all_formalisms():
        suffix = formalism.source_suffixes.get(path.suffix.lower())
        if suffix and not read_stamp(path) and read_stamp(path.with_suffix(suffix)):
            return path.with_suffix(suffix)
    return path


def has_formalism_suffix(path: Path) -> bool:
    """Return whether a file's name suggests one of the formats, so that a search should read it."""
    return path.name.lower().endswith(_known_suffixes())


@cache
def _known_suffixes() -> tuple[str, ...]:
    # An XML file of any name can be recognised by its root element.
    return (".xml", *(suffix for formalism in all_formalisms() for suffix in formalism.suffixes))


def starter_kinds() -> dict[str, list[Starter]]:
    """Return the starters (small working grammars) for each KIND that the command `new` takes.

    A kind is the name of one starter, or the name of a formalism, which stands for any of its
    starters.
    """
    kinds: dict[str, list[Starter]] = {}
    for formalism in all_formalisms():
        if starters := formalism.load_starters():
            kinds |= {kind: [starter] for kind, starter in starters.items()}
            kinds.setdefault(formalism.name, list(starters.values()))
    return kinds


# Jobs


def job_types() -> Iterator[Any]:
    """Yield the classes of the formalisms' own jobs, which a higher layer defines the type of."""
    for formalism in all_formalisms():
        yield from map(pkgutil.resolve_name, formalism.jobs.values())


def job_type(name: str) -> Any:
    """Return the class of one of the formalisms' own jobs, without importing the others."""
    (formalism,) = (formalism for formalism in all_formalisms() if name in formalism.jobs)
    return pkgutil.resolve_name(formalism.jobs[name])


# Options


@cache
def all_options() -> Mapping[str, Option[Any]]:
    """Return the options of all formalisms and the common ones, by name."""
    options: dict[str, Option[Any]] = {}
    declared = [option for formalism in all_formalisms() for option in formalism.options]
    for option in (*declared, *COMMON_OPTIONS):
        if options.setdefault(option.name, option) is not option:
            raise TypeError(f"two different options are named '{option.name}'")
    return options


def parse_options(values: Mapping[str, object], folder: Path) -> dict[str, object]:
    """Validate and convert options as a user gave them, and return them by their usual names.

    A name may have underscores for hyphens. Paths are relative to `folder`, and `None` stands for
    an option that was not given.
    """
    options, parsed = all_options(), {}
    for key, value in values.items():
        name = key.replace("_", "-")
        if value is None:
            continue
        if name not in options:
            raise UsageError(f"there is no option '{name}'{did_you_mean(name, options)}")
        parsed[name] = options[name].parse(value, folder)
    return parsed


def ignored_options(
    values: Mapping[str, object], candidates: Iterable[Formalism | None]
) -> dict[str, str]:
    """Return a warning, by option name, for each given option that no candidate formalism takes."""
    # An empty list of a repeatable option asks for nothing, so nothing is ignored.
    names = [name for name, value in values.items() if value != ()]
    names = [name for name in names if all_options()[name] not in COMMON_OPTIONS]
    if not names:  # Finding the formalisms may take a search, which most jobs are spared.
        return {}
    candidate_names = {formalism.name for formalism in candidates if formalism}
    formalisms = [formalism for formalism in all_formalisms() if formalism.name in candidate_names]
    applicable = {option.name for formalism in formalisms for option in formalism.options}
    titles = join_with_or([formalism.title for formalism in formalisms])
    return {
        name: f"the option '{name}' is ignored, because it does not apply to {titles}"
        for name in names
        if formalisms and name not in applicable
    }
