"""`diff` reads what was committed and tries the edges of an edit, and `generate` keeps going."""

import hashlib
import re
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

import grammar_ls
from grammar_ls.workspace.git import CommittedFiles
from tests.regular.markup import (
    database_import,
    grammar,
    include,
    op,
    pattern,
    single_pattern,
    string,
)
from tests.rules.support import language, lexicon, rule
from tests.support import box, boxes, chain
from tests.tag.support import anchor, et, tag, word


def git(*arguments):
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    subprocess.run(["git", *author, *arguments], check=True, capture_output=True)


def commit(folder="."):
    for arguments in (["init"], ["add", "-A"], ["commit", "-m", "Commit"]):
        git("-C", folder, *arguments)


def verdicts(comparison):
    return {difference.old.input: difference.kind for difference in comparison.differences}


CAT_TO_DOG = {"cat": "lost", "dog": "gained"}


@pytest.mark.parametrize("name", ["w.csv", "W.TXT", "lists/.hidden"])
def test_a_word_list_of_any_name_is_taken_from_the_commit(project, name):
    project.write("g.xml", single_pattern(include(name)))
    project.write(name, "cat\n")
    commit()
    project.write(name, "dog\n")
    assert verdicts(grammar_ls.diff("g.xml")) == CAT_TO_DOG


@pytest.mark.parametrize("name", ["w.db", "named"])
def test_a_sqlite_word_list_is_taken_from_the_commit(project, name):
    project.write("grammar-ls.toml", '[databases]\nnamed = "w.db"')
    project.write("g.xml", single_pattern(database_import(name, "select a from w")))
    with closing(sqlite3.connect("w.db")) as connection:
        connection.executescript("create table w (a); insert into w values ('cat')")
        commit()
        connection.executescript("update w set a = 'dog'")
    assert verdicts(grammar_ls.diff("g.xml")) == CAT_TO_DOG


def test_a_lexicon_database_is_taken_from_the_commit(project):
    def compile_lexicon(last):
        words = " ".join(
            f"a{first}{second}" for first in "bcdefghijklmnop" for second in "abcdefghijklmnop"
        )
        grammar_ls.convert(
            project.write("words.xml", language(lexicon(N=f"{words} {last}"))), "w.db"
        )

    project.write("g.xml", language('<INCLUDE file="w.db"/>'))
    compile_lexicon("cat")
    commit()
    compile_lexicon("dog")
    assert verdicts(grammar_ls.diff("g.xml")).keys() >= CAT_TO_DOG.keys()


@pytest.mark.needs("symlinks")
def test_links_are_followed_as_they_were_committed(project):
    project.write("repository/g.xml", single_pattern(include("w.txt")))
    project.write("repository/old.txt", "cat\n")
    project.write("repository/new.txt", "dog\n")
    Path("repository/w.txt").symlink_to("old.txt")
    commit("repository")
    Path("repository/w.txt").unlink()
    Path("repository/w.txt").symlink_to("new.txt")
    Path("alias").symlink_to("repository")
    Path("repository/link.xml").symlink_to("g.xml")
    for name in ("repository/g.xml", "alias/g.xml", "repository/link.xml"):
        assert verdicts(grammar_ls.diff(name)) == CAT_TO_DOG


def test_submodules_and_large_file_storage_are_followed(project):
    digest = hashlib.sha256(b"cat\n").hexdigest()
    pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{digest}\nsize 4\n"
    project.write("lists/w.txt", pointer)
    commit("lists")
    project.write(f"lists/.git/lfs/objects/{digest[:2]}/{digest[2:4]}/{digest}", "cat\n")
    project.write("g.xml", single_pattern(include("lists/w.txt")))
    commit()
    project.write("lists/w.txt", "dog\n")
    assert verdicts(grammar_ls.diff("g.xml")) == CAT_TO_DOG


def test_listings_and_existence_are_those_of_the_commit(project, tmp_path_factory):
    for name in ("kept", "gone/deleted", ".gitignore"):
        project.write(name, "ignored\n")
    commit()
    git("rm", "gone/deleted")
    for name in ("added", "fresh/added", "ignored"):
        project.write(name, "")
    folder = project.folder
    view = CommittedFiles(folder / "kept", tmp_path_factory.mktemp("scratch")).view()
    present = [folder / name for name in ("ignored", "kept", "gone/deleted")]
    assert list(view.walk_files(folder)) == present
    assert all(map(view.exists, [*present, folder / "gone"]))
    assert not any(view.exists(folder / name) for name in ("added", "fresh", "fresh/added"))


def test_files_that_are_not_in_the_commit_are_named(project):
    project.write("g.xml", single_pattern(include("w.txt")))
    commit()
    project.write("w.txt", "cat\n")
    assert grammar_ls.diff("g.xml").notes == [
        "w.txt is not in git's HEAD, so both versions read it as it is now"
    ]
    commit()
    project.write("grammar-ls.toml", "timeout = 50")
    assert grammar_ls.diff("g.xml").notes == [
        "grammar-ls.toml is not in git's HEAD, so the old version runs without it"
    ]


def test_each_version_of_a_test_file_has_its_own_header(project):
    project.write("g.xml", grammar(pattern("A", 1, string("cat")), pattern("B", 2, string("dog"))))
    project.write("t.gtest", "grammar: g.xml\nstart: A\n\ncat\n")
    commit()
    project.write("t.gtest", "grammar: g.xml\nstart: B\n\ncat\n")
    assert verdicts(grammar_ls.diff("t.gtest")) == CAT_TO_DOG


@pytest.mark.parametrize(
    ("name", "new", "grammar", "expected"),
    [
        ("user_dic.def", "cat.bin\ndog.bin\n", "Graphs/noun.grf", {"dog": "gained"}),
        ("Config", "MORPHOLOGICAL DICTIONARY=Dela/dog.bin", "Graphs/plural.grf", {"cats": "lost"}),
        ("Norm.txt", "y\tcat\n", "Graphs/noun.grf", {"x": "lost", "y": "gained"}),
        ("Graphs/step.grf", chain("dog/{", "<E>/,.A}"), "CasSys/c.csc", CAT_TO_DOG),
    ],
    ids=["user_dic.def", "Config", "Norm.txt", "a step"],
)
def test_the_files_of_a_language_folder_are_taken_from_the_commit(
    project, name, new, grammar, expected
):
    committed = {
        "Alphabet.txt": "".join(f"{letter.upper()}{letter}\n" for letter in "acdgostxy"),
        "Config": "MORPHOLOGICAL DICTIONARY=Dela/cat.bin",
        "Norm.txt": "x\tcat\n",
        "user_dic.def": "cat.bin\n",
        "Dela/cat.dic": "cat,.N\n",
        "Dela/dog.dic": "dog,.N\n",
        "Graphs/noun.grf": chain("<N>"),
        "Graphs/plural.grf": chain("$<", "<N>", "s", "$>"),
        "Graphs/step.grf": chain("cat/{", "<E>/,.A}"),
        "CasSys/c.csc": '"step.fst2" Merge Enabled 1 0\n',
    }
    for file, content in committed.items():
        project.write(file, content)
    commit()
    project.write(name, new)
    comparison = grammar_ls.diff(grammar, preprocess=name == "Norm.txt")
    assert verdicts(comparison).items() >= expected.items()


def inflectional(text_pattern):
    return language(
        lexicon(N=" ".join("a" * length for length in range(1, 9))),
        rule(f"<N>({text_pattern})</N>", "<S>$1</S>"),
    )


def repeated(minimum, maximum):
    words = "<word>very</word><word>old</word>"
    bounds = f' min="{minimum}" max="{maximum}"'
    return boxes(box("0", words, "1", attributes=bounds), box("1", "<word>cat</word>"))


def scsl(*words):
    entries = "".join(f'"{entry}" : "N" (c(n))\n' for entry in words)
    chart = 'CHART s TREE .0(.1) FOREST .1 CONSTRAINTS lbl(.0) = "S" & lbl(.1) = "N"'
    return f"LABEL lbl = STRING\nDECORATION d : SET (c : SCALAR (n))\nLEXICON\n{entries}{chart}"


def tag_nouns(*words):
    return tag(f"<ts>{et('n', anchor('S'))}</ts>", *(word(form, "n") for form in words))


MANY = [
    f"{first}{second}{third}"
    for first in "bcdfghjklm"
    for second in "aeiou"
    for third in "bcdfghjklm"
]

EDITS = [
    # The suffix, the old and the new grammar, and a pattern for a sentence that must be reported.
    (".grf", chain("<NB><<^[0-9]{1,2}$>>", "May"), chain("<NB><<^[0-9]{1}$>>", "May"), r"\d\d May"),
    (".grf", chain("<MOT><<^a{1,12}$>>"), chain("<MOT><<^a{1,11}$>>"), "a{12}"),
    (".grf", chain("<MOT><<^(ab){1,4}$>>"), chain("<MOT><<^(ab){1,3}$>>"), "(ab){4}"),
    (".grf", chain("<MOT><<^x[a-m]$>>"), chain("<MOT><<^x[a-l]$>>"), "xm"),
    (".grf", chain("<MOT><<^x[^k]$>>"), chain("<MOT><<^x[^q]$>>"), "x[kq]"),
    (".grf", chain("<MOT><<^ab*$>>"), chain("<MOT><<^ab+$>>"), "a"),
    (".grf", chain("<MOT><<(a|b|c|d|e|ful)$>>"), chain("<MOT><<(a|b|c|d|e)$>>"), ".*ful"),
    (".grf", chain("a", "$![", "b", "$]"), chain("a", "$![", "c", "$]"), "a [bc]"),
    (".grf", chain("a#-#b"), chain("a-b"), "a -b|a- b"),
    (".xml", repeated(1, 12), repeated(1, 11), "(very old ){12}cat"),
    (".grf", chain("<N>"), chain("<N~Rare>"), "zebu"),
    (".xml", inflectional("a{1,7}"), inflectional("a{1,6}"), "a{7}"),
    (".scsl", scsl(*MANY, "zebu"), scsl(*MANY), "zebu"),
    (".tag.xml", tag_nouns(*MANY, "zebu"), tag_nouns(*MANY), "zebu"),
]


@pytest.mark.parametrize(
    ("suffix", "old", "new", "expected"), EDITS, ids=[edit[3] for edit in EDITS]
)
def test_the_edges_of_an_edit_are_tried(project, suffix, old, new, expected):
    project.write("words.dic", "".join(f"{form},.N\n" for form in MANY) + "zebu,.N+Rare\n")
    project.write("grammar-ls.toml", 'dictionary = "words.dic"')
    comparison = grammar_ls.diff(
        project.write(f"old{suffix}", old), project.write(f"new{suffix}", new), limit=1
    )
    assert any(re.fullmatch(expected, sentence, re.IGNORECASE) for sentence in verdicts(comparison))


@pytest.mark.parametrize(
    ("body", "count", "truncated"),
    [(op("PLUS", string("a")), 80, True), (op("UNION", string("a"), string("b")), 2, False)],
)
def test_random_generation_is_short_only_of_a_small_language(project, body, count, truncated):
    generated = grammar_ls.generate(project.write("g.xml", single_pattern(body)), seed=1, limit=80)
    assert (len(set(generated.sentences)), generated.truncated) == (count, truncated)
