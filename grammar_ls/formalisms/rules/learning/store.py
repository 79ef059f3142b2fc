"""The store: a database of word counts, which several runs of the command `learn` can add to.

It is in SQLite or PostgreSQL, and plays the part of the central server in Trabalka and Bieliková.
The counts are kept for each page, which is a text file or a web page. Each page is added in one
transaction, so a process that is killed leaves all of the page or none of it. The tables are a
stored format, and a change to them needs a new `FORMAT_VERSION`.
"""

import socket
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sql

from grammar_ls.databases import (
    STORE_TABLE,
    check_database_writable,
    open_transaction,
    redact_url,
    sqlite_path,
)
from grammar_ls.errors import FileError
from grammar_ls.formalisms.rules.learning.pages import Page
from grammar_ls.formalisms.rules.model.grammar import WordFrequency

FORMAT_VERSION = 1

_ADVISORY_LOCK_ID = int.from_bytes(b"GLSS")
"""The key of the PostgreSQL lock that makes the transactions on a store run one at a time."""

_SCHEMA = sql.MetaData()
_VERSION = sql.Table(STORE_TABLE, _SCHEMA, sql.Column("version", sql.Integer, nullable=False))
# Each URL (the column `source`) has the digest of its latest content, and the words are counted for
# each digest.
_PAGES = sql.Table(
    "grammar_ls_pages",
    _SCHEMA,
    sql.Column("source", sql.Text, primary_key=True),
    sql.Column("digest", sql.Text, nullable=False, index=True),
)
_WORDS = sql.Table(
    "grammar_ls_words",
    _SCHEMA,
    sql.Column("digest", sql.Text, primary_key=True),
    sql.Column("word", sql.Text, primary_key=True),
    sql.Column("occurrences", sql.BigInteger, nullable=False),
)


class WordStore:
    """The word counts in the database at a SQLAlchemy URL. Its tables come with its first page."""

    def __init__(self, url: str) -> None:
        self._url = url
        self.display_name = str(sqlite_path(url) or redact_url(url))

    def add(self, page: Page) -> None:
        """Add the counts of a page, in place of any earlier version at the same URL.

        The same content counts only once, however many URLs have it.
        """
        check_database_writable(self._url)
        # Two machines may have different files at the same path, so add the host name.
        url = page.url.replace("file:///", f"file://{socket.gethostname()}/", 1)
        with self._exclusive_transaction() as connection:

            def is_referenced(digest: str) -> bool:
                urls = sql.select(_PAGES.c.source).where(_PAGES.c.digest == digest)
                return connection.scalar(urls.limit(1)) is not None

            has_url = _PAGES.c.source == url
            old_digest = connection.scalar(sql.select(_PAGES.c.digest).where(has_url))
            if page.word_counts and not is_referenced(page.digest):
                rows = [
                    {"digest": page.digest, "word": word, "occurrences": occurrences}
                    for word, occurrences in page.word_counts.items()
                ]
                connection.execute(sql.insert(_WORDS), rows)
            connection.execute(sql.delete(_PAGES).where(has_url))
            connection.execute(sql.insert(_PAGES).values(source=url, digest=page.digest))
            if old_digest and not is_referenced(old_digest):
                connection.execute(sql.delete(_WORDS).where(_WORDS.c.digest == old_digest))

    def word_frequencies(self) -> list[tuple[str, WordFrequency]] | None:
        """Return every word with its totals over all pages, sorted by word.

        Returns `None` if the database is missing or is not a store.
        """
        if (path := sqlite_path(self._url)) and not path.exists():
            return None
        totals = sql.select(_WORDS.c.word, sql.func.sum(_WORDS.c.occurrences), sql.func.count())
        # A read-only connection could not roll back the journal that a killed process has left.
        with open_transaction(self._url, self.display_name) as connection:
            if not sql.inspect(connection).has_table(_VERSION.name):
                return None
            self._check_version(connection)
            rows = connection.execute(totals.group_by(_WORDS.c.word)).all()
        return sorted(
            (word, WordFrequency(int(occurrences), pages)) for word, occurrences, pages in rows
        )

    @contextmanager
    def _exclusive_transaction(self) -> Iterator[sql.Connection]:
        """Start a transaction for which other processes wait, and create the tables if needed."""
        with open_transaction(self._url, self.display_name) as connection:
            if connection.dialect.name == "sqlite":
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_ADVISORY_LOCK_ID)))
            if not sql.inspect(connection).has_table(_VERSION.name):
                _SCHEMA.create_all(connection)
                connection.execute(sql.insert(_VERSION).values(version=FORMAT_VERSION))
            self._check_version(connection)
            yield connection

    def _check_version(self, connection: sql.Connection) -> None:
        version = connection.scalar(sql.select(_VERSION.c.version))
        if not isinstance(version, int):
            raise FileError(f"{self.display_name}: this store is damaged: it has no version")
        if version > FORMAT_VERSION:
            raise FileError(f"{self.display_name}: this store needs a later grammar-ls")
