"""Runs the SQL query by which a regular grammar imports words (`DATABASE_ENTRY`).

Each row is joined into one word. A grammar may be untrusted, so its query can only read, and runs
only when the user has asked to compile, run or test. The words are cached on disk, for the runs
that the editor starts automatically.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Files
from grammar_ls.databases import SQLITE, open_transaction
from grammar_ls.errors import GrammarLsError, InvalidGrammarError, LimitError
from grammar_ls.formalisms.regular.model.expressions import SqlQuery
from grammar_ls.text.decoding import DecodingError, decode
from grammar_ls.text.disk import MEGABYTE, write_atomically
from grammar_ls.text.messages import did_you_mean
from grammar_ls.text.normalization import to_nfc
from grammar_ls.user_cache import cache_folder

if TYPE_CHECKING:
    from sqlalchemy import Connection

CACHE_VERSION = 1

_READ_ONLY_ACTIONS = (
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
)
_ROW_CHANGES = (sqlite3.SQLITE_INSERT, sqlite3.SQLITE_UPDATE, sqlite3.SQLITE_DELETE)
_INFORMATION_PRAGMAS = (
    "data_version",
    "foreign_key_list",
    "index_info",
    "index_list",
    "page_size",
    "table_info",
    "table_list",
    "table_xinfo",
)
"""The pragmas that full-text search reads, and those that describe tables."""
# Added to each word's length, so that endless empty words reach the size limit too.
_WORD_OVERHEAD = 8
_STEPS_PER_DEADLINE_CHECK = 10_000
"""How many instructions SQLite's virtual machine runs between two checks of the deadline."""


def fetch_words(
    query: SqlQuery, url: str, position: str, files: Files, deadline: Deadline
) -> list[str] | None:
    """Run a query and return its words. `position` locates the query in error messages.

    If `files` does not allow SQL to run, return the cached words of the query's last run instead,
    or `None` if it has never run.
    """
    cache_path = _cache_path(query, url)
    if not files.may_run_sql():
        with suppress(GrammarLsError, ValueError):
            return list(map(str, json.loads(files.read_bytes(cache_path))))
        return None

    subject = f"{position}: the query failed"
    try:
        with open_transaction(url, subject, user=query.user, read_only=True) as connection:
            rows = _execute_read_only(connection, query, url, deadline)
            words = list(_rows_to_words(query, rows, position, files, deadline))
    except GrammarLsError:
        deadline.check()  # If the query was interrupted for lack of time, report that instead.
        raise
    with suppress(GrammarLsError):  # A cache that cannot be written must not fail the run.
        write_atomically(cache_path, json.dumps(words).encode())
    return words


def _cache_path(query: SqlQuery, url: str) -> Path:
    row_structure = [(part.is_field, part.value.text) for part in query.row_structure]
    key = hashlib.sha256(json.dumps([url, query.user, query.sql.text, row_structure]).encode())
    return cache_folder() / f"rows-{CACHE_VERSION}" / f"{key.hexdigest()}.json"


def _execute_read_only(
    connection: "Connection", query: SqlQuery, url: str, deadline: Deadline
) -> Any:
    """Start a query so that it cannot write or outlast the deadline, and return its rows."""
    if url.startswith(SQLITE):
        driver: Any = connection.connection.driver_connection
        driver.set_authorizer(_authorize_reading)
        driver.set_progress_handler(lambda: deadline.remaining == 0, _STEPS_PER_DEADLINE_CHECK)
    elif (seconds := deadline.remaining) is not None:
        connection.exec_driver_sql(f"SET LOCAL statement_timeout = {int(1000 * seconds) + 1}")
    # On a database server, streaming declares a cursor, which takes exactly one statement. So a
    # query cannot end the read-only transaction and then write in a second statement.
    options = {"stream_results": True, "no_parameters": True}
    return connection.exec_driver_sql(query.sql.text, execution_options=options)


def _authorize_reading(
    action: int, name: str | None, _detail: str | None, database: str | None, _view: str | None
) -> int:
    """Tell SQLite whether a statement that it is preparing may contain an action.

    A virtual table, such as `json_each` or a full-text index, prepares statements that would change
    rows even when it is only read. Preparing those is harmless, because the main database is open
    read-only, and so they cannot run.
    """
    is_allowed = (
        action in _READ_ONLY_ACTIONS
        or (action in _ROW_CHANGES and database == "main")
        or (action == sqlite3.SQLITE_PRAGMA and name in _INFORMATION_PRAGMAS)
    )
    return sqlite3.SQLITE_OK if is_allowed else sqlite3.SQLITE_DENY


def _rows_to_words(
    query: SqlQuery, rows: Any, position: str, files: Files, deadline: Deadline
) -> Iterator[str]:
    """Join each row as the `ROW_STRUCTURE` says, or take its first column if there is none.

    A row gives no word if one of the fields that it uses is NULL.
    """
    columns = [name.casefold() for name in rows.keys()]  # noqa: SIM118 - it is not a mapping
    # Each part is the index of a column, or the text of a separator.
    parts: Sequence[int | str] = [
        _column_index(value.text, columns, position) if is_field else value.text
        for is_field, value in query.row_structure
    ] or [0]
    remaining_size = files.options.max_file_size * MEGABYTE
    for row in rows:
        deadline.check()
        values = [row[part] if isinstance(part, int) else part for part in parts]
        if None not in values:
            word = to_nfc("".join(_to_text(value, position, files) for value in values))
            remaining_size -= len(word) + _WORD_OVERHEAD
            if remaining_size < 0:
                raise LimitError(
                    f"{position}: the query returns too much data; raise --max-file-size"
                )
            yield word


def _to_text(value: object, position: str, files: Files) -> str:
    """Return a field as text. A BLOB is decoded like a file."""
    if not isinstance(value, bytes):
        return str(value)
    try:
        return decode(value, position, files.options.encoding)[0]
    except DecodingError as failure:
        message = f"{position}: the query returns a BLOB that is not text: {failure.cause}"
        raise InvalidGrammarError(message) from None


def _column_index(field: str, columns: list[str], position: str) -> int:
    if field.casefold() not in columns:
        hint = did_you_mean(field, columns)
        raise InvalidGrammarError(f"{position}: the query returns no field '{field}'{hint}")
    return columns.index(field.casefold())
