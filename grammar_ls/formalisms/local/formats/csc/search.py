"""Finds the cascades that apply a graph, without a search of the whole workspace."""

from collections.abc import Iterator
from contextlib import suppress

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.errors import FileError, LimitError
from grammar_ls.formalisms.local.formats.csc.document import CascadeDocument
from grammar_ls.formalisms.local.formats.language_folder import find_language_folder
from grammar_ls.formalisms.local.model.source import GraphSource


def graphs_in_cascades_with(source: GraphSource, files: Files) -> Iterator[GraphSource]:
    """Yield all the graphs of each cascade that uses a graph, as a step or as a subgraph.

    The cascades are sought beside the graph, in its language folder, and below that one's `CasSys`.
    """
    folders = [source.path.parent]
    if language := find_language_folder(source.path, files):
        folders += [language.path, *reachable([language.cascade_folder], files.list_folders)]
    paths = (path for folder in folders for path in files.list_files(folder))
    for path in dict.fromkeys(path for path in paths if path.name.lower().endswith(".csc")):
        with suppress(FileError, LimitError):
            cascade = files.document(path)
            if isinstance(cascade, CascadeDocument):
                sources = cascade.graph_sources(files)
                yield from sources if source in sources else ()
