"""`grammar-ls.toml` as a document, so that its paths are updated when files are moved."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from grammar_ls.core.document import Document, Files
from grammar_ls.core.symbols import Occurrence, SemanticType, SymbolKind, Visibility
from grammar_ls.databases import rename_in_url, resolve_database_url, sqlite_path
from grammar_ls.errors import UsageError
from grammar_ls.formalisms import all_options
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.spans import Edit, Span

FILE = SymbolKind("file", Visibility.PATH, SemanticType.FILE)

_STORE = ("texts", "store")
_WILDCARD = re.compile(r"[*?[]")


class SettingsDocument(Document):
    """A settings file, parsed only far enough to find its references to other files.

    The span of a reference is a whole string, with its quotes.
    """

    noun = "settings file"

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        """Return nothing: errors in settings are reported on the grammars that they apply to."""
        return ()

    @lazy
    def links(self) -> list[tuple[Occurrence, Path]]:
        from grammar_ls.workspace.toml_positions import locate_entries  # Only a rename needs it.

        entries = list(locate_entries(self.text.string))
        database_names = {keys[-1] for keys, _, _ in entries if keys[:-1] == ("databases",)}
        links = []
        for keys, _, string in entries:
            if string is None or not string.value:
                continue
            name, span = string
            if _is_path(keys, name):
                reference = Occurrence(FILE, name, span)
                links.append((reference, self.resolve_path(reference)))
            elif keys[:-1] == ("databases",) or (keys == _STORE and name not in database_names):
                with suppress(UsageError):
                    if path := sqlite_path(resolve_database_url(name, self.path.parent)):
                        links.append((Occurrence(FILE, name, span), path))
        return links

    def replace_name(self, span: Span, name: str) -> Edit:
        """Return the edit that replaces a string, in the same quotes if they can hold the name.

        In the URL of a database, only the path is replaced.
        """
        old = next(reference.name for reference, _ in self.links if reference.span == span)
        name = rename_in_url(old, name)
        if self.text[span].startswith("'") and "'" not in name and name.isprintable():
            return Edit(span, f"'{name}'")
        return Edit(span, json.dumps(name, ensure_ascii=False))


def _is_path(keys: tuple[str, ...], value: str) -> bool:
    """Return whether the string under some keys is the plain path of one file or folder."""
    match keys:
        case ("texts", "language"):
            return True
        case ("texts", "files"):
            return not _WILDCARD.search(value)
        case (name,) | ("run", name):
            option = all_options().get(name.replace("_", "-"))
            return option is not None and option.value_type.is_path
    return False
