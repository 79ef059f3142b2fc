"""No writer loses an edit, overrides a read-only file, or breaks a file's owner or links."""

import os
import subprocess
from contextlib import ExitStack

import pytest
from click.testing import CliRunner

import grammar_ls
from grammar_ls.cli import main
from grammar_ls.cli.corpus_run import plan_corpus_run
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.test import TestJob as SuiteJob
from grammar_ls.engine.loading import load
from grammar_ls.engine.writing import write_export
from grammar_ls.errors import FileError, UsageError
from grammar_ls.formalisms.local.formats.dela import compression
from grammar_ls.formalisms.rules.learning import learner
from grammar_ls.text.disk import open_atomically
from grammar_ls.workspace.workspace import disk_snapshot
from tests.support import COMMAND, chain

UNFORMATTED = (
    "<REGULAR_GRAMMAR><PATTERN><NAME>P</NAME><ID>1</ID><REG-EXP><STRING>cat</STRING></REG-EXP>"
    "</PATTERN></REGULAR_GRAMMAR>"
)
OUTDATED_SUITE = "grammar: g.xml\n\ncat\n  => wrong\n"
INPUTS = {
    "g.xml": UNFORMATTED,
    "t.gtest": OUTDATED_SUITE,
    "text.txt": "cat",
    "forms.dic": "cat,.N\n",
    "lemmas.dic": "cat,N1\n",
    "Alphabet.txt": "Aa\nCc\nTt\n",
    "Inflection/N1.grf": chain("s/:p"),
}

WRITERS = {
    "g.xml": lambda: grammar_ls.format("g.xml"),
    "t.gtest": lambda: grammar_ls.test("t.gtest", update=True),
    "out.fsa": lambda: grammar_ls.compile("g.xml", "out.fsa"),
    "out.db": lambda: grammar_ls.compile("g.xml", "out.db"),
    "out.att": lambda: grammar_ls.convert("g.xml", "out.att"),
    "out.dot": lambda: grammar_ls.draw("g.xml", "out.dot"),
    "new.gtest": lambda: grammar_ls.new("scsl", "new"),
    "out.snt": lambda: grammar_ls.preprocess("text.txt", "out.snt"),
    "dlf": lambda: grammar_ls.vocabulary("text.txt", ".", dictionary="forms.dic"),
    "out.dic": lambda: grammar_ls.inflect("lemmas.dic", "out.dic"),
    "out.bin": lambda: grammar_ls.compile("forms.dic", "out.bin"),
    "out.inf": lambda: grammar_ls.compile("forms.dic", "out.bin"),
}
"""For the name of a file, a call that writes it."""


def prepare(project, name):
    """Write the inputs of every writer, and an empty output, and return the file to be written."""
    for file, content in {name: "", **INPUTS}.items():
        project.write(file, content)
    return project.folder / name


def contents(project):
    return {path.name: path.read_bytes() for path in project.folder.iterdir() if path.is_file()}


@pytest.mark.parametrize("name", WRITERS)
def test_a_read_only_file_is_refused_and_nothing_is_written(project, name):
    prepare(project, name).chmod(0o444)
    before = contents(project)
    with pytest.raises(FileError, match=f"{name}: cannot be written: it is read-only"):
        WRITERS[name]()
    assert contents(project) == before


@pytest.mark.parametrize("name", WRITERS)
def test_a_hard_link_gets_the_new_content_too(project, name):
    path = prepare(project, name)
    old = path.read_bytes()
    os.link(path, "link")
    WRITERS[name]()
    assert path.samefile("link")
    assert path.read_bytes() != old
    assert not list(project.folder.glob(".*.tmp"))


@pytest.mark.needs("posix")
def test_a_file_keeps_its_owner_and_its_group(project):
    path = prepare(project, "g.xml")
    # Only root can give a file away; anybody else can at most change its group.
    owner = (4321, 4321) if os.getuid() == 0 else (os.getuid(), max([os.getgid(), *os.getgroups()]))
    os.chown(path, *owner)
    assert grammar_ls.format(path) == [path]
    assert (path.stat().st_uid, path.stat().st_gid) == owner


def test_a_file_with_two_names_is_formatted_without_an_error(project):
    os.link(project.write("a.xml", UNFORMATTED), "b.xml")
    grammar_ls.format(".")
    assert project.read("a.xml") == project.read("b.xml") != UNFORMATTED


def test_an_edit_during_an_update_of_a_test_file_survives(project):
    path = prepare(project, "t.gtest")
    edited = OUTDATED_SUITE + "# Keep this.\n"
    context = JobContext.on_disk([path], {}, print).with_progress(
        lambda share: project.write("t.gtest", edited)
    )
    with pytest.raises(FileError, match=r"t\.gtest: it was changed while this command ran"):
        SuiteJob(update=True).run(context)
    assert project.read("t.gtest") == edited


@pytest.mark.parametrize("existed", [True, False])
def test_an_edit_during_learning_survives(project, existed):
    project.write("t.conllu", "1\tred\tred\tADJ\t_\tCase=Nom\t0\troot\t_\t_\n\n")
    path = project.write("o.xml", "<LANGUAGE/>") if existed else project.folder / "o.xml"
    files = disk_snapshot([path], {})
    export = learner.learn(["t.conllu"], path, files, None, 1, lambda share: None)
    project.write("o.xml", "<LANGUAGE><!-- Keep this. --></LANGUAGE>")
    with pytest.raises(FileError, match="it was changed while this command ran"):
        write_export(export, path, files)
    assert "Keep this" in project.read("o.xml")


def test_an_edit_while_a_stream_is_written_survives(project):
    path = project.write("out.txt", "old")
    with pytest.raises(FileError, match="it was changed"), open_atomically(path):
        project.write("out.txt", "edited")
    assert contents(project) == {"out.txt": b"edited"}


def test_an_edit_of_a_later_annotated_copy_survives(project):
    for name in ("texts/a.txt", "texts/b.txt", "out/b.txt"):
        project.write(name, "cat")
    files = disk_snapshot([project.write("g.grf", chain("cat"))], {})
    corpus = plan_corpus_run(["texts"], None, "out", files, ExitStack())
    project.write("out/b.txt", "edited")
    with pytest.raises(FileError, match=r"b\.txt: it was changed"):
        corpus.run(load(files), files, as_json=True, workers=None)
    assert project.read("out/b.txt") == "edited"


def test_an_edit_of_the_codes_of_a_compiled_dictionary_survives(project, monkeypatch):
    def edit_and_compress(entries):
        project.write("out.inf", "edited")
        return compress(entries)

    prepare(project, "out.bin")
    compress = compression.compress
    monkeypatch.setattr(compression, "compress", edit_and_compress)
    with pytest.raises(FileError, match=r"out\.inf: it was changed"):
        WRITERS["out.bin"]()
    assert (project.read("out.bin"), project.read("out.inf")) == ("", "edited")


@pytest.mark.needs("posix")
def test_a_file_with_the_longest_name_can_be_written(project):
    path = project.write(f"{'a' * 250}.xml", UNFORMATTED)
    assert grammar_ls.format(path) == [path]


def test_a_picture_is_not_written_through_a_link_to_its_grammar(project):
    os.link(project.write("g.grf", chain("a")), "g.dot")
    with pytest.raises(UsageError, match="this would overwrite a file that it reads"):
        grammar_ls.draw("g.grf", "g.dot")


@pytest.mark.needs("posix")
@pytest.mark.parametrize(
    "arguments", [["run", "g.grf", "a"], ["--version"], ["inflect", "lemmas.dic"]]
)
def test_output_that_cannot_be_written_is_not_called_our_error(project, arguments):
    prepare(project, "out.txt")
    project.write("g.grf", chain("a"))
    # A limit of zero on the size of files makes a write fail as a full disk does.
    script = 'ulimit -f 0; exec "$@" > out.txt'
    done = subprocess.run(
        ["sh", "-c", script, "sh", *COMMAND, *arguments], capture_output=True, text=True
    )
    assert done.stderr == "error: standard output: cannot be written: File too large\n"
    assert done.returncode == 2


@pytest.mark.needs("posix")
def test_a_deleted_working_folder_matters_only_to_relative_paths(project):
    grammar = project.write("g.grf", chain("a"))
    (project.folder / "gone").mkdir()
    os.chdir("gone")
    (project.folder / "gone").rmdir()
    assert grammar_ls.check(grammar) == []
    with pytest.raises(FileError, match=r"g\.grf: it is relative to the working folder"):
        grammar_ls.check("g.grf")
    text, store = project.write("a.txt", "a"), project.folder / "s.db"
    for arguments in (["run", grammar, "--file", "-"], ["learn", text, "--store", store]):
        assert CliRunner().invoke(main, list(map(str, arguments)), input="a").exit_code == 0
    done = subprocess.run([*COMMAND, "run", grammar, "a", "b", "--jobs", "2"], capture_output=True)
    assert (done.stderr, done.stdout.split()[0]) == (b"", b"accepted")
