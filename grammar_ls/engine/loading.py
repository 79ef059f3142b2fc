"""Compiling the grammar in a file, and caching compiled grammars.

The argument `files` is a snapshot: the files at one moment, with the path of the grammar and its
options. Its view records which files were read, and so tells when a cached grammar is stale.
"""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple, TypeVar, cast

from grammar_ls import formalisms
from grammar_ls.core.grammar import Grammar, GrammarDocument
from grammar_ls.core.options import Options
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.engine.outcomes import OutcomeCache
from grammar_ls.errors import UnsupportedError, UsageError
from grammar_ls.suites.syntax import is_suite_path
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.view import View

C = TypeVar("C")

MAX_CACHED_GRAMMARS = 8


def grammar_document(files: Snapshot) -> GrammarDocument:
    """Return the document at `files.path`, or raise `UsageError` if it is not a grammar."""
    document = files.document(files.path)
    if isinstance(document, GrammarDocument):
        return document
    actual = f"a {document.noun}" if document else "in no format that grammar-ls knows"
    if files.path not in files.view.buffers and not files.read_bytes(files.path, 1):
        actual = "empty"
    raise UsageError(f"{display_path(files.path)}: this is not a grammar; it is {actual}")


def load(files: Snapshot) -> Grammar:
    """Compile the grammar at `files.path`, or open it if it is a compiled file.

    Raises `InvalidGrammarError` if the grammar, or a file that it needs, has errors.
    """
    files.read_settings()
    document_type = files.view.document_type(files.path)
    # The text in an editor changes with every keystroke, and is parsed incrementally instead.
    is_cacheable = files.path not in files.view.buffers
    if document_type is None or not issubclass(document_type, GrammarDocument):
        if compiled := formalisms.open_compiled(files.path, files):
            return compiled
    elif is_cacheable and (cached := document_type.load_from_cache(files.path, files)):
        return cached
    document = grammar_document(files)
    raise_on_errors([document, *document.dependencies(files)], files)
    if is_cacheable:
        document.store_in_cache(files)
    return document.compile(files)


def require_capability(
    grammar: Grammar, capability: Callable[..., C], task: str, files: Snapshot
) -> C:
    """Return a grammar as an instance of a capability's class, or raise `UnsupportedError`.

    `task` completes the message "a grammar of this formalism cannot …". The class is typed as a
    callable because mypy does not accept an abstract class for `type[C]`.
    """
    if isinstance(grammar, cast(type[C], capability)):
        return grammar
    raise UnsupportedError(f"{display_path(files.path)}: a grammar of this formalism cannot {task}")


class _CacheEntry(NamedTuple):
    view: View
    """The view through which the grammar was compiled, which knows the files that it read."""
    grammar: Grammar
    suites: Collection[Path]
    """The test files that had been read through the view, on which the grammar does not depend."""


class GrammarCache:
    """The most recently used compiled grammars, each valid until one of its files changes."""

    def __init__(self) -> None:
        self._entries: dict[tuple[Path, Options], _CacheEntry] = {}
        self._used_views: set[View] = set()
        self.outcomes = OutcomeCache()
        """The outcomes of test sentences, which can outlive the grammar that gave them."""

    def load(self, files: Snapshot) -> Grammar:
        """Return the grammar at `files.path`, compiling it only if no valid copy is cached."""
        self._used_views.add(files.view)
        key = (files.path, files.options)
        entry = self._entries.pop(key, None)
        if entry is None or entry.view.is_outdated_by(files.view, entry.suites):
            suites = {path for path in files.view.read_paths if is_suite_path(path)}
            entry = _CacheEntry(files.view, load(files), suites)
        self._used_views.add(entry.view)
        self._entries[key] = entry
        if len(self._entries) > MAX_CACHED_GRAMMARS:
            del self._entries[next(iter(self._entries))]
        return entry.grammar

    def take_used_paths(self) -> set[Path]:
        """Return the paths on which the grammars that were loaded since the last call depend."""
        views, self._used_views = self._used_views, set()
        return {path for view in views for path in view.queried_paths}
