"""Deciding whether saving a text may write to the store that `grammar-ls.toml` names.

A store is a database that collects the words of texts. The settings file comes with a folder, which
may be anybody's, so by itself it can name only a store of ours inside that folder. Any other
database needs the consent of the editor's own settings.
"""

import os
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from grammar_ls.databases import (
    STORE_TABLE,
    TABLE_PREFIX,
    redact_url,
    sqlite_path,
)
from grammar_ls.errors import UsageError
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.settings import SETTINGS_FILE_NAME


def check_store_consent(url: str, folder: Path, allowed_stores: Sequence[str]) -> None:
    """Raise `UsageError` unless the settings file in `folder` may have a save write to `url`.

    `allowed_stores` are the absolute paths and the URLs that the user has allowed.
    """
    if url in allowed_stores:
        return
    if named_path := sqlite_path(url):
        path = _real_path(named_path)
        allowed_paths = (
            (sqlite_path(store) or Path(store)).expanduser() for store in allowed_stores
        )
        if any(other.is_absolute() and _real_path(other) == path for other in allowed_paths):
            return
        name, objection = str(path), _find_objection(path, folder)
    else:
        name, objection = redact_url(url), "is on a database server"
    if objection:
        raise UsageError(
            f"{display_path(folder / SETTINGS_FILE_NAME)}: the text's words were not stored, "
            f"because the store {name} {objection}; to allow it, add it to the editor's setting "
            "grammarLs.allowedStores"
        )


def _real_path(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _find_objection(path: Path, folder: Path) -> str | None:
    """Return why the SQLite file at a real path needs consent, or `None` if it needs none."""
    if not path.is_relative_to(_real_path(folder)):
        return "is outside this file's folder"
    if not path.exists():
        return None
    if path.stat().st_nlink > 1 and path.is_file():
        return "has another name, which may be outside this file's folder"
    return None if path.is_file() and _is_store(path) else "is not a store that grammar-ls made"


def _is_store(path: Path) -> bool:
    """Return whether a file is a SQLite database that holds a store, and nothing of anyone else."""
    import sqlite3  # The server imports this module at start-up.

    # Any other way of reading may create log files beside the database, or fail on an old journal.
    address = f"{path.as_uri()}?immutable=1"
    query = "SELECT tbl_name FROM sqlite_master WHERE name NOT LIKE 'sqlite%'"
    try:
        with closing(sqlite3.connect(address, uri=True)) as connection:
            tables = {name for (name,) in connection.execute(query)}
    except sqlite3.Error:
        return False
    return STORE_TABLE in tables and all(table.startswith(TABLE_PREFIX) for table in tables)
