"""The reader of `grammar-ls.toml`.

That file gives the options of the grammars in and below its folder, the URLs of databases, and the
plain texts to proofread.
"""

import fnmatch
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from grammar_ls.core.capabilities import ProofreadingMode
from grammar_ls.databases import resolve_database_url
from grammar_ls.errors import UsageError
from grammar_ls.formalisms import parse_options
from grammar_ls.text.disk import display_path, relative_path, resolve_relative
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.pages import Text, split_lines

SETTINGS_FILE_NAME = "grammar-ls.toml"

_GLOB_PART = re.compile(r"(?P<folders>(?:\*\*/)+)|\*+|\[!?\]?[^\]]*\]|.", re.DOTALL)


@dataclass(frozen=True)
class FileAssociation:
    """A `[[texts]]` table, which says with which grammar to proofread some plain text files."""

    folder: Path
    """The folder of the settings file, to which the glob patterns are relative."""
    patterns: tuple[str, ...]
    language: Path
    """The path of the grammar that proofreads the texts, which the table's key `language` gives."""
    store: str | None
    """The URL of the store, a database that collects the texts' words, if the table names one."""
    mode: ProofreadingMode

    def matches(self, path: Path) -> bool:
        name = relative_path(path, self.folder)
        return any(_compile_glob(pattern).fullmatch(name) for pattern in self.patterns)


def _compile_glob(pattern: str) -> re.Pattern[str]:
    """Translate a glob, in which `*` is any text and `**/` is any number of whole folders."""

    def translate(part: re.Match[str]) -> str:
        if part["folders"]:
            return "(?:.*/)?"
        return fnmatch.translate(part.group())[:-2]  # This drops the anchor at the end.

    flags = re.IGNORECASE if os.name == "nt" else re.NOFLAG
    return re.compile(_GLOB_PART.sub(translate, pattern.removeprefix("./")), flags)


@dataclass(frozen=True)
class Settings:
    """The validated content of a settings file."""

    options: Mapping[str, object] = field(default_factory=dict)
    databases: Mapping[str, str] = field(default_factory=dict)
    """The SQLAlchemy URL of each database, by its name."""
    associations: Sequence[FileAssociation] = ()


def read_settings(path: Path, text: Text) -> Settings:
    """Parse a settings file. Raises `UsageError`, with the line, if it is invalid.

    Options may stand at the top level of the file or in a table `[run]`.
    """
    import tomllib  # Most grammars have no settings file, and their start-up need not pay for it.

    try:
        table = tomllib.loads("\n".join(split_lines(text.string)))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{display_path(path)}: {error}") from None

    @contextmanager
    def locating_errors(key: str) -> Iterator[None]:
        """Add the file and the line of `key` to any error, since tomllib keeps no positions."""
        try:
            yield
        except UsageError as error:
            from grammar_ls.workspace.toml_positions import locate_entries

            entries = locate_entries(text.string)
            starts = (
                start
                for keys, start, _ in entries
                if keys[:1] == (key,) or keys[:2] == ("run", key)
            )
            line = text.position(next(starts, 0)).line + 1
            raise UsageError(f"{display_path(path)}:{line}: {error}") from None

    with locating_errors("databases"):
        databases = _parse_databases(table.pop("databases", {}), path.parent)
    with locating_errors("texts"):
        texts = _parse_associations(table.pop("texts", []), path.parent, databases)
    if isinstance(table.get("run"), dict):
        table |= table.pop("run")
    options: dict[str, object] = {}
    for key, value in table.items():
        with locating_errors(key):
            options |= parse_options({key: value}, path.parent)
    return Settings(options, databases, texts)


def _parse_databases(table: Any, folder: Path) -> dict[str, str]:
    if not isinstance(table, dict) or not all(isinstance(url, str) for url in table.values()):
        raise UsageError("[databases] must give each name a URL, in quotes")
    return {name: resolve_database_url(url, folder) for name, url in table.items()}


def _parse_associations(
    tables: Any, folder: Path, databases: Mapping[str, str]
) -> list[FileAssociation]:
    keys = ("files", "language", "store", "guess", "cautious")
    associations = []
    for table in tables if isinstance(tables, list) else [tables]:
        if not isinstance(table, dict):
            raise UsageError("[[texts]] must be a table")
        for key in table.keys() - keys:
            raise UsageError(f"[[texts]] takes no '{key}'{did_you_mean(key, keys)}")
        files, language, store = map(table.get, ("files", "language", "store"))
        patterns: list[Any] = files if isinstance(files, list) else [files]
        if not all(isinstance(value, str) for value in [*patterns, language, store or ""]):
            raise UsageError("[[texts]] needs 'files' and 'language', in quotes")
        mode = ProofreadingMode(table.get("guess", True), table.get("cautious", True))
        if not all(isinstance(value, bool) for value in mode):
            raise UsageError("in [[texts]], 'guess' and 'cautious' must be true or false")
        url = store and (databases.get(store) or resolve_database_url(store, folder))
        patterns = [pattern.replace("\\", "/") for pattern in patterns]
        associations.append(
            FileAssociation(
                folder, tuple(patterns), resolve_relative(folder, str(language)), url or None, mode
            )
        )
    return associations
