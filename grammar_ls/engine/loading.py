"""From a path to a compiled grammar."""

from pathlib import Path

from grammar_ls.errors import UsageError
from grammar_ls.language.grammar import Grammar, GrammarDocument
from grammar_ls.language.options import Options
from grammar_ls.language.problems import refuse_errors
from grammar_ls.text.disk import shown
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.view import View

MOST_KEPT = 8


def grammar_document(files: Snapshot) -> GrammarDocument:
    document = files.document(files.path)
    if isinstance(document, GrammarDocument):
        return document
    found = f"a {document.noun}" if document else "in no format that grammar-ls knows"
    raise UsageError(f"{shown(files.path)}: this is not a grammar; it is {found}")


def load(files: Snapshot) -> Grammar:
    """Raises unless the grammar and all that it needs are free of errors."""
    files.read_settings()
    document = grammar_document(files)
    refuse_errors([document, *document.requirements(files)], files)
    return document.compile(files)


class Loader:
    """Keeps compiled grammars for as long as nothing that they were made from changes."""

    def __init__(self) -> None:
        self._kept: dict[tuple[Path, Options], tuple[View, Grammar]] = {}

    def load(self, files: Snapshot) -> Grammar:
        key = (files.path, files.options)
        kept = self._kept.pop(key, None)
        if kept is None or kept[0].is_outdated_by(files.view):
            kept = (files.view, load(files))
        self._kept[key] = kept
        if len(self._kept) > MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return kept[1]
