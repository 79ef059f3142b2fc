"""Test files with text that was pasted from a treebank or from a web page."""

import pytest

import grammar_ls
from tests.rules.support import AGREEMENT, NAME, WORDS, language
from tests.support import grf


def failure(project, grammar, body):
    (report,) = grammar_ls.test(project.write("t.gtest", f"grammar: {grammar}\n\n{body}\n"))
    (verdict,) = report.verdicts
    return verdict.failure


def test_an_expected_tree_may_have_outer_brackets(project):
    project.write(NAME, language(WORDS, AGREEMENT))
    assert failure(project, NAME, "malá cesta\n=> ( (NP (ADJ malá) (NOUN cesta)) )") is None


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            "big\xa0cat\n=> big cat dog",
            "the sentence has the invisible character U+00A0 NO-BREAK SPACE",
        ),
        ("big c\u200bat", "the sentence has the invisible character U+200B ZERO WIDTH SPACE"),
        (
            "big cat\n=> big c\xadat",
            "an expected result has the invisible character U+00AD SOFT HYPHEN",
        ),
    ],
)
def test_a_failure_names_an_invisible_character(project, body, cause):
    project.write("g.grf", grf(("big cat", 1)))
    assert failure(project, "g.grf", body).startswith(cause)
