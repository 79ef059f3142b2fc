"""Importing words from a database and storing automata in one, with SQLite and PostgreSQL."""

import pytest
import sqlalchemy

import grammar_ls
from grammar_ls.core.options import TIMEOUT
from grammar_ls.engine.loading import load
from grammar_ls.formalisms.regular.checks import imports
from grammar_ls.workspace.workspace import disk_snapshot
from tests.regular.markup import database_import, format_results, op, single_pattern, string


@pytest.fixture(params=["sqlite", "postgresql"])
def execute(request, project):
    """Create the database `lexicon` with a table of words, and yield a function that runs SQL."""
    is_file = request.param == "sqlite"
    url = f"sqlite:///{project.folder}/w.db" if is_file else request.getfixturevalue("postgres_url")
    project.write("grammar-ls.toml", f"[databases]\nlexicon = '{url}'\n")
    engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)

    def run(sql):
        with engine.begin() as connection:
            result = connection.execute(sqlalchemy.text(sql))
            return result.scalars().all() if result.returns_rows else None

    run("CREATE TABLE regular_words (form TEXT, tag TEXT)")
    run("INSERT INTO regular_words VALUES ('žena', 'N'), ('50%', 'X'), ('lost', NULL)")
    yield run
    run("DROP TABLE regular_words")
    run("DROP TABLE IF EXISTS grammar_ls_automata")


def test_rows_become_words(project, execute):
    row = op("DB_FIELD", "form"), op("SEPARATOR", "/"), op("DB_FIELD", "TAG")
    body = database_import(
        "lexicon", "SELECT * FROM regular_words WHERE form LIKE '%' OR tag = ':x';", *row
    )
    compiled = grammar_ls.load(project.write("g.xml", single_pattern(body)))
    assert format_results(compiled, "žena/N 50%/X lost/ lost/None") == ["P(žena/N)", "P(50%/X)"]


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM regular_words",
        "WITH gone AS (DELETE FROM regular_words RETURNING form) SELECT form FROM gone",
        "SELECT 'a'; COMMIT; DELETE FROM regular_words",
        "DROP TABLE regular_words",
    ],
)
def test_a_query_that_writes_is_rejected_by_the_check_and_by_the_database(
    project, execute, monkeypatch, sql
):
    path = project.write("g.xml", single_pattern(database_import("lexicon", sql)))
    assert [problem.code for problem in grammar_ls.check(path)] == ["writing-query"]
    monkeypatch.setattr(imports, "_check_query", lambda query: [])
    with pytest.raises(grammar_ls.GrammarLsError, match=r"g\.xml:3:\d+: the query failed"):
        grammar_ls.load(path)
    assert len(execute("SELECT form FROM regular_words")) == 3


def test_an_endless_query_ends_with_the_timeout(project, execute):
    sql = "WITH RECURSIVE n(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM n) SELECT max(x) FROM n"
    path = project.write("g.xml", single_pattern(database_import("lexicon", sql)))
    assert grammar_ls.check(path) == []  # It would never end if it ran the query.
    with pytest.raises(grammar_ls.GrammarLsError, match="stopped after 1 s"):
        grammar_ls.load(path, timeout=1)


def test_an_automatic_run_uses_the_cached_rows_of_the_last_explicit_run(project, execute):
    def live():
        return load(disk_snapshot([path], {}).refreshed(as_live=True))

    path = project.write(
        "g.xml",
        single_pattern(
            op("UNION", string("x"), database_import("lexicon", "SELECT form FROM regular_words"))
        ),
    )
    assert format_results(live(), "x žena") == ["P(x)"]
    assert "left out until" in live().notes[0]
    grammar_ls.load(path)
    execute("DELETE FROM regular_words")
    assert (format_results(live(), "žena"), live().notes) == (["P(žena)"], [])
    assert format_results(grammar_ls.load(path), "žena") == []


def test_a_missing_field_of_select_star_is_reported_when_the_query_runs(project, execute):
    path = project.write(
        "g.xml",
        single_pattern(
            database_import("lexicon", "SELECT * FROM regular_words", op("DB_FIELD", "from"))
        ),
    )
    with pytest.raises(grammar_ls.GrammarLsError, match="no field 'from'; did you mean 'form'"):
        grammar_ls.load(path)


def test_an_automaton_is_stored_in_the_database_and_imported_again(project, execute):
    for word in ("old", "new"):
        grammar_ls.compile(
            project.write(
                "words.xml", single_pattern(string(word), file_format="database", db_name="lexicon")
            )
        )
    assert execute("SELECT name FROM grammar_ls_automata") == ["words"]
    body = '<INCLUDE><COMPILED database="true" entry="words">lexicon</COMPILED></INCLUDE>'
    assert format_results(
        grammar_ls.load(project.write("g.xml", single_pattern(body))), "old new"
    ) == ["P(new)"]


def test_a_rerun_may_query_and_keeps_its_timeout(project):
    files = disk_snapshot([project.folder], {}).refreshed()
    assert files.may_run_sql()
    assert files.options.timeout == TIMEOUT.default
