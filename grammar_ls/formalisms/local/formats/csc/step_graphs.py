"""Finds the graph that a step of a cascade names, and writes the name of a graph.

A name is relative to the language folder's `Graphs/`, even if it starts with a slash, and it may be
a full path on its author's machine. It ends in `.fst2`, but stands for the `.grf` if there is one.
Outside a language folder, it is relative to the cascade's own folder.
"""

import re
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.model.named_files import (
    NamedFile,
    find_named_file,
    find_relocated_file,
)
from grammar_ls.text.disk import relative_path, resolve_relative

_GRAPH_FOLDER_NAME = "Graphs"
_CASCADE_FOLDER_NAME = "cassys"
_AUTHORS_FOLDERS = re.compile(rf"^(?:[A-Za-z]:)?[\\/](?:(?:.*[\\/])?{_GRAPH_FOLDER_NAME}[\\/])?")
_GRAPH_SUFFIX = re.compile(r"\.(?:fst2|grf)$", re.IGNORECASE)


def graph_folders(cascade: Path, files: Files) -> list[Path]:
    """Return the folders to which the names in a cascade may be relative, the likeliest first."""
    language = find_language_folder(cascade, files)
    folders = [
        usual_graph_folder(cascade.parent),
        cascade.parent,
        cascade.with_name(_GRAPH_FOLDER_NAME),
    ]
    return list(dict.fromkeys([language.graph_folder, *folders] if language else folders))


def find_step_graph(name: str, folders: list[Path], files: Files) -> NamedFile | None:
    """Return the file of the graph that a step names, or `None` if there is none."""
    relative_name = _source_name(name)
    candidates = (find_named_file(folder, relative_name, files) for folder in folders)
    graph = next(filter(None, candidates), None)
    # Only a full path may lose folders, or a mistyped folder would silently give another graph.
    if graph is None and _AUTHORS_FOLDERS.match(name):
        return find_relocated_file(folders[0], name, files)
    return graph


def usual_graph_folder(cascade_folder: Path) -> Path:
    """Return the folder of a cascade's graphs, judging only by where the cascade stands."""
    for folder in (cascade_folder, *cascade_folder.parents):
        if folder.name.lower() == _CASCADE_FOLDER_NAME:
            return folder.with_name(_GRAPH_FOLDER_NAME)
        if folder.name == _GRAPH_FOLDER_NAME:
            return folder
    return cascade_folder


def folder_for_naming(graph: Path, cascade_folder: Path) -> Path:
    """Return the folder from which a cascade names a graph, judging only by their two paths."""
    folders = (folder / _GRAPH_FOLDER_NAME for folder in (cascade_folder, *cascade_folder.parents))
    return next(filter(graph.is_relative_to, folders), usual_graph_folder(cascade_folder))


def expected_graph_path(name: str, graph_folder: Path) -> Path:
    """Return the `.grf` that a name stands for if it is spelt exactly. It need not exist."""
    return resolve_relative(graph_folder, _source_name(name))


def format_graph_name(graph: Path, graph_folder: Path, separator: str) -> str:
    """Return the name by which a step refers to a graph."""
    return relative_path(graph.with_suffix(".fst2"), graph_folder).replace("/", separator)


def _source_name(name: str) -> str:
    return _GRAPH_SUFFIX.sub("", _AUTHORS_FOLDERS.sub("", name)) + ".grf"
