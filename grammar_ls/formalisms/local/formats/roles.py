"""Finds the role of a graph from the options, from where it stands, and from who calls it.

A Unitex language folder has a subfolder for each role but searching. A graph outside those takes
the role of any graph inside them that calls it, directly or not. Finding such callers reads every
graph of those subfolders, so `find_placed_role` is there for work that cannot afford it.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.model.call_graph import CallGraph, GraphRef, graph_refs
from grammar_ls.formalisms.local.model.roles import Role
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.options import ROLE
from grammar_ls.text.pages import Page

_INFLECTION_FOLDER_NAME = "Inflection"

_OUTWARD_CALL = re.compile(r":(?:\.\.|:)")
"""Occurs in every call that can leave its caller's folder: upwards, or into the repository."""


def find_role(source: GraphSource, files: Files) -> Role:
    """Return the role of a graph."""
    if role := find_placed_role(source.path, files):
        return role
    for role, folder in _role_folders(source.path, files).items():
        if source in CallGraph(_outward_callers(folder, files), files).sources:
            return role
    return Role.SEARCH


def find_placed_role(path: Path, files: Files) -> Role | None:
    """Return the role that the options or a graph's folder give it, without seeking its callers."""
    if name := files.options[ROLE]:
        return Role(name)
    folders = _role_folders(path, files)
    return next((role for role, folder in folders.items() if folder in path.parents), None)


def find_inflection_folder(path: Path, files: Files) -> Path:
    """Return the folder of the inflection graphs that go with a file. It need not exist.

    Outside a language folder, it is the `Inflection/` that holds the file, or else one beside it.
    """
    if language := find_language_folder(path, files):
        return language.inflection_folder
    enclosing = (folder for folder in path.parents if folder.name == _INFLECTION_FOLDER_NAME)
    return next(enclosing, path.parent / _INFLECTION_FOLDER_NAME)


def _role_folders(path: Path, files: Files) -> dict[Role, Path]:
    """Return the folder of each role. A graph that has callers in several takes the first role."""
    language = find_language_folder(path, files)
    if language is None:
        return {Role.INFLECTION: find_inflection_folder(path, files)}
    return {
        Role.INFLECTION: language.inflection_folder,
        Role.PREPROCESSING: language.preprocessing_folder,
        Role.DICTIONARY: language.dictionary_folder,
    }


def _outward_callers(root: Path, files: Files) -> Iterator[GraphRef]:
    """Yield the graphs below a folder that may call one outside it. No others are parsed."""
    for folder in reachable([root], files.list_folders):
        for path in files.list_files(folder):
            if path.name.endswith(".grf"):
                with suppress(FileError, LimitError):
                    if any(page.cached(_may_call_outward) for page in files.text(path).pages):
                        source = files.document(path)
                        yield from graph_refs(source) if isinstance(source, GraphSource) else ()


def _may_call_outward(page: Page) -> bool:
    return _OUTWARD_CALL.search(page.string) is not None
