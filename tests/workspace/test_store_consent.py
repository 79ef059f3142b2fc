"""Which databases saving a text may write to."""

import os
import sqlite3
from contextlib import closing

import pytest

from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.words import AddToStoreJob
from grammar_ls.errors import UsageError
from grammar_ls.workspace.store_consent import check_store_consent

LANGUAGE = '<LANGUAGE><CATEGORY name="N"/><LEXICON><N>cat</N></LEXICON></LANGUAGE>'


def save(project, store, *allowed):
    """Do what the server does when a text is saved in the folder `work`."""
    project.write("work/l.xml", LANGUAGE)
    settings = f'[[texts]]\nfiles = "*.txt"\nlanguage = "l.xml"\nstore = "{store}"\n'
    project.write("work/grammar-ls.toml", settings)
    AddToStoreJob(allowed).run(JobContext.on_disk([project.write("work/a.txt", "cat")], {}, print))


def stored_words(path):
    with closing(sqlite3.connect(path)) as connection:
        return connection.execute("SELECT word FROM grammar_ls_words").fetchall()


def test_a_store_inside_the_folder_is_created_and_used_again(project):
    save(project, "words.db")
    save(project, "words.db")
    assert stored_words("work/words.db") == [("cat",)]


def test_a_store_outside_the_folder_needs_consent(project):
    with pytest.raises(UsageError, match=r"grammar-ls\.toml: .* is outside this file's folder"):
        save(project, "../words.db", "words.db")
    assert not (project.folder / "words.db").exists()
    save(project, "../words.db", str(project.folder / "words.db"))
    assert stored_words("words.db") == [("cat",)]


@pytest.mark.needs("symlinks")
def test_a_link_does_not_lead_out_of_the_folder(project):
    save(project, "words.db")
    (project.folder / "work/link.db").symlink_to("../outside.db")
    os.link("work/words.db", "hard.db")
    for store in ("link.db", "words.db"):
        with pytest.raises(UsageError, match="outside this file's folder"):
            save(project, store)


@pytest.mark.parametrize("name", ["other.db", "empty.db", "l.xml"])
def test_a_file_that_is_not_a_store_is_left_alone(project, name):
    project.write("work/empty.db", "")
    project.write("work/l.xml", LANGUAGE)
    with closing(sqlite3.connect("work/other.db")) as connection:
        connection.executescript("PRAGMA journal_mode = WAL; CREATE TABLE people (name)")
    before = (project.folder / "work" / name).read_bytes()
    with pytest.raises(UsageError, match="is not a store that grammar-ls made"):
        save(project, name)
    assert (project.folder / "work" / name).read_bytes() == before
    assert not list(project.folder.glob("work/*.db-*"))


def test_a_server_needs_consent_and_its_password_is_not_shown(project):
    url = "postgresql://me:secret@server/words"
    with pytest.raises(UsageError, match="postgresql://server/words is on a database server"):
        check_store_consent(url, project.folder, [])
    check_store_consent(url, project.folder, [url])


def test_a_store_of_an_earlier_version_is_still_used(project, monkeypatch):
    save(project, "words.db")
    monkeypatch.setattr("grammar_ls.formalisms.rules.learning.store.FORMAT_VERSION", 99)
    save(project, "words.db")
    assert stored_words("work/words.db") == [("cat",)]
