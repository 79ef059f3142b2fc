"""Writing and reading trees in Penn brackets."""

import pytest

from grammar_ls.core.trees import Tree, parse_penn
from grammar_ls.errors import UsageError

CLAUSE = Tree(
    "S",
    (Tree("NP", (Tree("Kim"),), "num=sg"), Tree("VP", is_bracketed=True), Tree("(", (), "a[b]")),
)


def test_a_tree_is_written_in_penn_brackets():
    assert CLAUSE.penn == "(S (NP Kim) (VP) -LRB-)"
    assert CLAUSE.annotated == "(S (NP[num=sg] Kim) (VP) -LRB-[a[b]])"
    assert Tree("cat").penn == "(cat)"


def test_an_annotated_tree_is_read_back():
    assert parse_penn(CLAUSE.annotated.replace(" ", "\n ")) == CLAUSE
    assert parse_penn('(a[s("]\\"")])').features == 's("]\\"")'


@pytest.mark.parametrize(
    ("text", "column"), [("", 1), ("(S (NP Kim)", 12), ("(S) x", 5), ("(S[a", 5), ("(())", 3)]
)
def test_a_malformed_tree_is_rejected_with_its_column(text, column):
    with pytest.raises(UsageError, match=f"at column {column}:"):
        parse_penn(text)


@pytest.mark.parametrize("template", ["( {} )", "({})", "\ufeff(\n{}\n)\n"])
def test_a_tree_may_stand_in_the_outer_brackets_of_the_treebank(template):
    assert parse_penn(template.format(CLAUSE.annotated)) == CLAUSE


@pytest.mark.parametrize(("text", "column"), [("( (S a)", 8), ("( (S a) (S b) )", 9)])
def test_outer_brackets_hold_exactly_one_tree(text, column):
    with pytest.raises(UsageError, match=f"column {column}"):
        parse_penn(text)
