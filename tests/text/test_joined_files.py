"""Files joined with `cat`, which have a byte-order mark at the start of an inner line."""

import pytest

import grammar_ls
from grammar_ls.cli.inputs import read_nonblank_lines
from grammar_ls.core.options import Options
from grammar_ls.formalisms.local.formats.delas.document import DelasDocument
from grammar_ls.formalisms.local.formats.properties import read_properties
from grammar_ls.formalisms.rules.learning.treebank import read_treebank
from grammar_ls.text.pages import Text
from tests.regular.markup import include, single_pattern
from tests.support import grf


def write_joined(project, name, *parts, codec="utf-8"):
    path = project.folder / name
    path.write_bytes(b"".join(f"\ufeff{part}".encode(codec) for part in parts))
    return path


def test_a_line_starts_after_its_mark_and_offsets_still_count_the_mark():
    text = Text.of("a\r\n\ufeffb\n\ufeff\ufeffc\ufeffd\n\ufeff")
    assert list(text.lines()) == [(0, "a"), (4, "b"), (8, "c\ufeffd"), (13, "")]


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le"])
def test_no_entry_of_a_dictionary_is_lost(project, codec):
    dictionary = write_joined(project, "d.dic", "dog,.N\n", "cat,.N\n", "/ note\n", codec=codec)
    grammar = grammar_ls.load(project.write("g.grf", grf(("<N>", 1))), dictionary=dictionary)
    assert grammar.run("cat").accepted
    assert grammar_ls.check(dictionary) == []


def test_the_marks_of_a_test_file_keep_their_meaning(project):
    project.write("g.grf", grf(("cat", 1)))
    suite = write_joined(project, "t.gtest", "grammar: g.grf\n\n", "* dog\n", "# note\ncat\n")
    (report,) = grammar_ls.test(suite)
    assert [(verdict.sentence, verdict.failure) for verdict in report.verdicts] == [
        ("dog", None),
        ("cat", None),
    ]


def test_lines_of_input(project):
    path = write_joined(project, "words.txt", "dog\n", "\n", "cat\n")
    assert read_nonblank_lines(str(path), Options()) == ["dog", "cat"]


def test_a_treebank():
    line = "1\t{0}\t{0}\tNOUN\t_\t_\t0\troot\t_\t_\n\n"
    text = f"{line.format('dog')}\ufeff# note\n{line.format('cat')}\ufeff{line.format('cow')}"
    assert [word.form for word in read_treebank(text)] == ["dog", "cat", "cow"]


def test_settings_and_properties(project):
    write_joined(project, "grammar-ls.toml", "timeout = 9\n", "limit = 1\n")
    assert grammar_ls.load(project.write("g.grf", grf(("a", 1)))).run("a").accepted
    assert read_properties("A=1\n\ufeffB=2\n") == {"A": "1", "B": "2"}


def test_a_first_file_without_a_final_line_end(project):
    write_joined(project, "w.txt", "dog", "cat")
    grammar = grammar_ls.load(project.write("g.xml", single_pattern(include("w.txt"))))
    assert [grammar.run(word).accepted for word in ("dog", "cat", "dogcat")] == [True, True, False]
    (problem,) = grammar_ls.check(write_joined(project, "d.dic", "dog,.N", "cat,.N"))
    assert (problem.code, problem.column) == ("bad-entry", 7)
    assert "byte-order mark" in problem.message


def test_long_comments_do_not_hide_the_kind_of_a_dictionary(project):
    document, _, _ = project.open("d.dic", "/ The terms of the licence.\n" * 2000 + "cat,N1\n")
    assert isinstance(document, DelasDocument)
