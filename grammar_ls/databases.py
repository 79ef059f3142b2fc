"""Connections to the SQLite and PostgreSQL databases that a project uses.

They hold the word lists that grammars query, compiled automata, and words collected from texts.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from grammar_ls.errors import FileError, UnsupportedError, UsageError
from grammar_ls.text.disk import check_writable, display_path, resolve_relative

if TYPE_CHECKING:
    from sqlalchemy import Connection

SQLITE = "sqlite:///"
"""The prefix that turns a file's path into the URL of an SQLite database."""
_READ_ONLY = "?mode=ro"
"""The suffix of the URL of an SQLite database that must not be written."""

TABLE_PREFIX = "grammar_ls_"
"""How the names begin of the tables that grammar-ls adds to a database."""
STORE_TABLE = f"{TABLE_PREFIX}store"
"""The table that marks a database as a store of words, and holds the version of its format."""

TIMEOUT_SECONDS = 30
"""How long to wait for a database server to answer, or for another process to release a lock."""

_SQLITE_URL = re.compile(r"sqlite(?:\+\w+)?://(?P<host>[^/?]*)/?(?P<file>[^?]*)", re.IGNORECASE)
"""SQLAlchemy's URL of an SQLite file, with or without a driver, up to its parameters."""
_FILE_URI = re.compile(r"file:(?://(?:localhost)?(?=/))?(?:/(?=[A-Za-z]:))?(?P<path>[^?#]*)")
"""SQLite's own notation for a file. On Windows, a slash may precede the drive."""
_READ_ONLY_PARAMETER = re.compile(r"[?&](?:mode=ro|immutable=(?:1|true|yes|on))(?![^&#])")
_MEMORY_PARAMETER = re.compile(r"[?&]mode=memory(?![^&#])")


def resolve_database_url(location: str, folder: Path) -> str:
    """Return the URL of a database that a user has named by a URL or by the path of a file.

    An SQLite file, however it was written, comes out as `SQLITE` followed by its absolute path,
    which is the only form that the rest of the program knows. A relative path starts at `folder`.
    Of the parameters, only the wish not to write the file is kept.
    Raises `UsageError` for a URL of SQLite that names no file.
    """
    file = location
    if url := _SQLITE_URL.match(location):
        if url["host"]:
            raise UsageError("a URL of SQLite has three slashes and no host: sqlite:///words.db")
        file = url["file"]
    elif "://" in location and not _FILE_URI.match(location):
        return location
    if uri := _FILE_URI.match(file):
        from urllib.parse import unquote

        file = unquote(uri["path"])
    parameters = location if url or uri else ""
    if file in ("", ":memory:") or _MEMORY_PARAMETER.search(parameters):
        raise UsageError(f"'{location}' names no file, and a database in memory keeps nothing")
    suffix = _READ_ONLY if _READ_ONLY_PARAMETER.search(parameters) else ""
    return f"{SQLITE}{resolve_relative(folder, file)}{suffix}"


def sqlite_path(url: str) -> Path | None:
    """Return the file of a URL from `resolve_database_url`, or `None` if it names a server."""
    is_sqlite = url.startswith(SQLITE)
    return Path(url.removeprefix(SQLITE).removesuffix(_READ_ONLY)) if is_sqlite else None


def rename_in_url(location: str, path: str) -> str:
    """Return a user's name for an SQLite file with another path, keeping the rest of any URL."""
    start, end = 0, len(location)
    if url := _SQLITE_URL.match(location):
        start, end = url.span("file")
    if uri := _FILE_URI.match(location, start):
        from urllib.parse import quote

        end, path = uri.end(), f"file:{quote(path)}"
    return location[:start] + path + location[end:]


def check_database_writable(url: str) -> None:
    """Raise `FileError` if a URL names an SQLite file that is read-only, or says that it is."""
    if path := sqlite_path(url):
        if url.endswith(_READ_ONLY):
            message = "cannot be written: its URL says that it is read-only"
            raise FileError(f"{display_path(path)}: {message}")
        check_writable(path)


def redact_url(url: str) -> str:
    """Return a server's URL without its user and its query, so that it shows no password."""
    scheme, _, rest = url.partition("://")
    return f"{scheme}://{rest.partition('?')[0].rpartition('@')[2]}"


@contextmanager
def open_transaction(
    url: str, subject: str, *, user: str = "", read_only: bool = False
) -> Iterator["Connection"]:
    """Connect to the database at `url`, and yield the connection inside one transaction.

    `url` is in the form that `resolve_database_url` returns.

    The transaction is committed if the block ends normally, and rolled back otherwise. A database
    error is raised as a `FileError` whose message begins with `subject`. `user` is the PostgreSQL
    user name to use if the URL has none.
    """
    import sqlite3

    import sqlalchemy

    try:
        if path := sqlite_path(url):
            read_only |= url.endswith(_READ_ONLY)
            address = path.absolute().as_uri() + (_READ_ONLY if read_only else "")
            engine = sqlalchemy.create_engine(
                "sqlite://",
                creator=lambda: sqlite3.connect(address, TIMEOUT_SECONDS, uri=True),
                poolclass=sqlalchemy.NullPool,
            )
        else:
            parsed = sqlalchemy.make_url(url)
            if parsed.get_backend_name() not in ("postgresql", "postgres"):
                raise UnsupportedError(f"{subject}: a database must be SQLite or PostgreSQL")
            engine = sqlalchemy.create_engine(
                parsed.set(
                    drivername="postgresql+psycopg", username=parsed.username or user or None
                ),
                connect_args={"connect_timeout": TIMEOUT_SECONDS},
                poolclass=sqlalchemy.NullPool,
            ).execution_options(postgresql_readonly=read_only)
        with engine.begin() as connection:
            yield connection
    except ImportError:
        message = "PostgreSQL needs the extra 'postgres': install grammar-ls[postgres]"
        raise UnsupportedError(f"{subject}: {message}") from None
    except sqlalchemy.exc.SQLAlchemyError as failure:
        cause = str(getattr(failure, "orig", None) or "its URL is malformed").strip()
        raise FileError(f"{subject}: {cause.splitlines()[0]}") from None
