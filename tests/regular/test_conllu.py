"""CoNLL-U as the input of a grammar that reads tokens: lists of values, and damaged lines."""

import itertools
import random

import pytest

import grammar_ls
from grammar_ls.core.conllu import is_conllu
from grammar_ls.errors import FileError

SETTINGS = (
    "<COMPILER_SETTINGS><INPUT_SETTINGS><INPUT_TYPE>tokens</INPUT_TYPE></INPUT_SETTINGS>"
    "</COMPILER_SETTINGS>"
)


def case(value):
    return f'<TOKEN><FEATURE name="Case">{value}</FEATURE></TOKEN>'


def write_grammar(project, *bodies):
    patterns = "".join(
        f"<PATTERN><NAME>P{number}</NAME><ID>{number}</ID><REG-EXP>{body}</REG-EXP></PATTERN>"
        for number, body in enumerate(bodies, 1)
    )
    return project.write("g.xml", f"<REGULAR_GRAMMAR>{SETTINGS}{patterns}</REGULAR_GRAMMAR>")


def sentence(*cases):
    return "".join(
        f"{number}\tw{number}\tw\tNOUN\t_\tCase={value}\t0\troot\t_\t_\n"
        for number, value in enumerate(cases, 1)
    )


def matches(grammar, *cases):
    return [(match.words, match.output) for match in grammar.run(sentence(*cases)).results]


def test_a_list_of_values_matches_each_of_them(project):
    grammar = grammar_ls.load(write_grammar(project, case("Nom"), case("Acc")))
    actual = matches(grammar, "Acc,Nom", "Dat,Gen", "Acc,Dat")
    assert actual == [("w1", "P1"), ("w3", "P2")]
    assert grammar.run(sentence("Dat,Nom")).accepted


@pytest.mark.parametrize(("policy", "expected"), [("longest", "w1 w2"), ("shortest", "w1")])
def test_the_value_is_chosen_that_gives_the_match(project, policy, expected):
    path = write_grammar(project, case("Nom"), f"<CONCAT>{case('Acc')}{case('Gen')}</CONCAT>")
    ((words, _),) = matches(grammar_ls.load(path, match=policy), "Acc,Nom", "Gen")
    assert words == expected


def test_a_slot_is_filled_from_the_value_that_matched(project):
    body = f'<CONCAT><SLOT name="s">{case("Nom")}</SLOT>{case("Acc")}</CONCAT>'
    grammar = grammar_ls.load(write_grammar(project, body))
    (match,) = grammar.run(sentence("Gen", "Acc,Nom", "Acc,Nom")).results
    assert match.slots == {"s": "w2"}


def test_all_matches_are_those_of_all_the_readings(project):
    path = write_grammar(
        project,
        f"<CONCAT><PLUS>{case('Nom')}</PLUS>{case('Acc')}</CONCAT>",
        f"<CONCAT>{case('Acc')}<TOKEN/>{case('Gen')}</CONCAT>",
    )
    grammar, rng = grammar_ls.load(path, match="all"), random.Random(0)
    for _ in range(15):
        values = [rng.sample(["Nom", "Acc", "Gen", "Dat"], rng.randint(1, 2)) for _ in range(5)]
        expected = {
            words
            for reading in itertools.product(*values)
            for words, _ in matches(grammar, *reading)
        }
        assert {words for words, _ in matches(grammar, *map(",".join, values))} == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sentence("Nom").replace("\t", "    "), "line 1 .*10 columns.* has 1"),
        ("# text = w\n" * 2000 + sentence("Nom").replace("\t", " "), "line 2001 .*10 columns"),
        ("1\tw\n" + sentence("Nom"), "line 1 .*10 columns.* has 2"),
        (sentence("Nom").replace("\t_\t_\n", "\n"), "line 1 .*10 columns.* has 8"),
        (sentence("Nom").replace("1", "ID", 1) + sentence("Nom"), "line 1 .*number, not 'ID'"),
    ],
    ids=["spaces", "long comment", "short first line", "missing columns", "column titles"],
)
def test_a_damaged_treebank_is_not_taken_for_plain_text(project, text, message):
    with pytest.raises(FileError, match=message):
        grammar_ls.load(write_grammar(project, case("Nom"))).run(text)


def test_the_error_names_the_file(project):
    write_grammar(project, case("Nom"))
    project.write("t.conllu", "oops\n" + sentence("Nom"))
    done = project.cli("run", "g.xml", "--file", "t.conllu")
    assert (done.returncode, "t.conllu:1: CoNLL-U has 10 columns" in done.stderr) == (2, True)


@pytest.mark.parametrize(
    "text", ["1 May is a UN holiday in a lot of the big and small countries", "1\tone\n2\ttwo", "#"]
)
def test_plain_text_with_numbers_is_not_a_treebank(text):
    assert not is_conllu(text)
