"""The ways of naming a database, and what a grammar's query may do in one."""

import sqlite3
from contextlib import closing

import pytest
from click.testing import CliRunner

import grammar_ls
from grammar_ls.cli import main
from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import GrammarLsError, UsageError
from grammar_ls.formalisms.regular.model.expressions import SqlQuery
from grammar_ls.formalisms.regular.runtime.compiler.sql import fetch_words
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.spans import EMPTY_SPAN

GRAMMAR = (
    "<REGULAR_GRAMMAR><PATTERN><NAME>P</NAME><ID>1</ID><REG-EXP><INCLUDE><DATABASE_ENTRY>"
    "<DB_WORD_LIST><DB_NAME>d</DB_NAME><SQL_QUERY>{}</SQL_QUERY></DB_WORD_LIST>"
    "</DATABASE_ENTRY></INCLUDE></REG-EXP></PATTERN></REGULAR_GRAMMAR>"
)
TABLES = """
    CREATE TABLE w (a); INSERT INTO w VALUES ('cat');
    CREATE VIRTUAL TABLE fts5 USING fts5(a); INSERT INTO fts5 VALUES ('cat');
    CREATE VIRTUAL TABLE fts4 USING fts4(a); INSERT INTO fts4 VALUES ('cat');
    CREATE VIRTUAL TABLE boxes USING rtree(id, low, high); INSERT INTO boxes VALUES (1, 0, 1);
    CREATE TABLE columns (cat);
"""


@pytest.fixture
def database(project):
    path = project.folder / "my words.db"
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(f"PRAGMA synchronous = OFF; {TABLES}")
    return path


def load(project, query="select a from w", url="my words.db", **options):
    project.write("grammar-ls.toml", f"[databases]\nd = '{url}'")
    return grammar_ls.load(project.write("g.xml", GRAMMAR.format(query)), **options)


@pytest.mark.parametrize(
    "url",
    [
        "sqlite:///my words.db",
        "sqlite+pysqlite:///my words.db",
        "sqlite+pysqlite:///{path}",
        "sqlite:///my words.db?timeout=5",
        "sqlite:///file:my%20words.db?mode=ro&uri=true",
        "{uri}",
    ],
)
def test_each_url_of_sqlite_names_its_file(project, database, url):
    url = url.format(path=database, uri=database.as_uri())
    assert load(project, url=url).run("cat").accepted


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("sqlite://", "names no file"),
        ("sqlite:///:memory:", "names no file"),
        ("file:w.db?mode=memory", "names no file"),
        ("sqlite://w.db", "three slashes"),
    ],
)
def test_a_url_of_sqlite_without_a_file_is_refused(project, url, cause):
    with pytest.raises(UsageError, match=rf"grammar-ls\.toml:\d.*{cause}"):
        load(project, url=url)


def test_a_store_may_be_named_by_any_url_of_sqlite(project):
    project.write("a.txt", "word")
    project.cli("learn", "a.txt", "--store", "sqlite+pysqlite:///s.db?timeout=5")
    with closing(sqlite3.connect(project.folder / "s.db")) as connection:
        assert connection.execute("SELECT word FROM grammar_ls_words").fetchall() == [("word",)]


def learn(*arguments):
    return CliRunner().invoke(main, ["learn", *arguments])


def test_a_store_whose_url_is_read_only_is_read_and_not_written(project):
    project.write("grammar-ls.toml", "[databases]\nrw = 's.db'\nro = 'sqlite:///s.db?mode=ro'")
    project.write("a.txt", "word")
    project.write("b.txt", "other")
    assert learn("a.txt", "--store", "rw").exit_code == 0
    before = (project.folder / "s.db").read_bytes()
    assert "s.db: cannot be written: its URL says" in learn("b.txt", "--store", "ro").stderr
    assert learn("--store", "ro", "-o", "l.xml").exit_code == 0
    assert "word" in project.read("l.xml")
    assert (project.folder / "s.db").read_bytes() == before


@pytest.mark.parametrize("store", ["misspelt.db", "my words.db"])
def test_learning_from_what_is_no_store_loses_nothing(project, database, store):
    project.write("a.txt", "word")
    learn("a.txt", "-o", "l.xml")
    before = {path: path.read_bytes() for path in project.folder.iterdir()}
    assert f"{store}: there is no store here" in learn("--store", store, "-o", "l.xml").stderr
    assert {path: path.read_bytes() for path in project.folder.iterdir()} == before


@pytest.mark.parametrize(
    "query",
    [
        """select value from json_each('["cat"]')""",
        "select a from fts5 where fts5 match 'cat'",
        "select a from fts4 where a match 'cat'",
        "select a from w, boxes where low = 0",
        "select name from pragma_table_info('columns')",
    ],
)
def test_a_query_may_read_virtual_tables(project, database, query):
    assert load(project, query).run("cat").accepted


@pytest.mark.parametrize(
    "query",
    [
        "insert into fts5 values ('dog') returning a",
        "delete from w returning a",
        "create virtual table temp.t using fts5(a)",
        "pragma user_version = 7",
        "vacuum into '{}/copy.db'",
    ],
)
def test_a_query_cannot_write(project, database, query):
    before = database.read_bytes()
    # The static check would refuse these queries first, so they are given to the runtime directly.
    _, files, _ = project.open("g.xml", GRAMMAR.format(""))
    text = XmlValue(query.format(project.folder), EMPTY_SPAN)
    with pytest.raises(GrammarLsError, match=r"the query failed: .*(readonly|authoriz)"):
        fetch_words(
            SqlQuery(text, "", text, ()), f"sqlite:///{database}", "", files, Deadline(0, "")
        )
    assert database.read_bytes() == before
    assert not (project.folder / "copy.db").exists()


def test_a_blob_is_decoded_like_a_file(project, database):
    query = "select x'636166e9'"
    with pytest.raises(GrammarLsError, match=r"g\.xml:1:\d+: .*BLOB.*0xE9 is not UTF-8"):
        load(project, query)
    assert load(project, query, encoding="cp1252").run("café").accepted
