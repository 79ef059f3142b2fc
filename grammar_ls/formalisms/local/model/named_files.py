"""Finds the file that a Unitex project means by a name, such as a subgraph's or a dictionary's.

Most projects are written on Windows, so a name may have backslashes, and may differ from the file's
in letter case. Lists of dictionaries and cascades name compiled files, `.fst2` and `.bin`. Their
sources, `.grf` and `.dic`, are used instead wherever they exist, so that an edit takes effect
without compiling.
"""

from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.text.disk import resolve_relative

GRAPH_SUFFIXES = (".grf", ".fst2")

_INTERCHANGEABLE_SUFFIXES = (GRAPH_SUFFIXES, (".dic", ".bin"))
"""The suffix of each kind of source file, with that of its compiled form."""


class NamedFile(NamedTuple):
    """The file that a name stands for."""

    path: Path
    differs_in_case: bool
    """Whether the name leads to the file only if letter case is ignored."""


def describe_case_difference(subject: str, actual_name: str) -> str:
    """Return the warning that a name leads to a file only because letter case is ignored."""
    return (
        f"{subject} is taken to be {actual_name}, which differs in letter case; "
        "Unitex finds it only on Windows and macOS"
    )


def find_named_file(folder: Path, name: str, files: Files) -> NamedFile | None:
    """Return the file that a name relative to `folder` stands for, or `None` if there is none."""
    return find_source_or_compiled(resolve_relative(folder, name), files)


def find_relocated_file(folder: Path, name: str, files: Files) -> NamedFile | None:
    """Return the file for a name that may be a full path on the machine of the project's author.

    If the name leads nowhere as it is written, its leading folders are dropped one by one until the
    rest names a file below `folder`.
    """
    parts = PureWindowsPath(name.lstrip("\\/")).parts
    tails = ("/".join(parts[start:]) for start in range(len(parts)))
    candidates = (find_named_file(folder, tail, files) for tail in dict.fromkeys([name, *tails]))
    return next(filter(None, candidates), None)


def find_source_or_compiled(path: Path, files: Files) -> NamedFile | None:
    """Return the source of the graph or dictionary at `path`, or else its compiled form.

    A path with any other suffix stands only for itself.
    """
    candidates = [path]
    for suffixes in _INTERCHANGEABLE_SUFFIXES:
        if path.suffix.lower() in suffixes:
            candidates = [
                path if suffix == path.suffix.lower() else path.with_suffix(suffix)
                for suffix in suffixes
            ]
    for candidate in candidates:
        if existing := find_ignoring_case(candidate, files):
            return NamedFile(existing, differs_in_case=existing != candidate)
    return None


def find_ignoring_case(path: Path, files: Files) -> Path | None:
    """Return `path` if it exists, or else an existing path that differs only in letter case."""
    if files.exists(path):
        return path
    folder = find_ignoring_case(path.parent, files) if path.parent != path else None
    if folder is None:
        return None
    if files.exists(folder / path.name):
        return folder / path.name
    return min(files.list_case_variants(folder / path.name), default=None)
