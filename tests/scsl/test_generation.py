"""Generation of the sentences that have a given tree."""

import pytest

import grammar_ls
from grammar_ls.core.trees import parse_penn
from grammar_ls.errors import UsageError
from tests.scsl.support import EXAMPLE, load
from tests.support import SAMPLES

S = 'CONSTRAINTS lbl(.0) = "S"'


def generate(grammar, tree):
    generated = grammar.generate(parse_penn(tree))
    return generated.sentences, generated.truncated


def test_a_plain_tree_leaves_decorations_open_and_an_annotated_one_does_not():
    grammar = grammar_ls.load(SAMPLES / "scsl" / "noun-phrase.scsl")
    assert generate(grammar, "(NP the book)") == (["the book", "the books"], False)
    assert generate(grammar, "(NP some the book)") == (["some of the books"], False)
    assert generate(grammar, "(NP a cat)") == ([], False)
    (result,) = grammar.run("the books").results
    assert generate(grammar, result.annotated) == (["the books"], False)


def test_every_good_sentence_of_the_example_comes_back_from_its_trees():
    grammar = grammar_ls.load(EXAMPLE / "english.scsl")
    (report,) = grammar_ls.test(EXAMPLE)
    for sentence in (verdict.sentence for verdict in report.verdicts if verdict.accepted):
        for result in grammar.run(sentence).results:
            sentences = generate(grammar, result.annotated)[0]
            without_spaces = [text.lower().replace(" ", "") for text in sentences]
            assert sentence.lower().replace(" ", "") in without_spaces


def test_paraphrases_have_one_tree():
    grammar = grammar_ls.load(EXAMPLE / "english.scsl")
    (result,) = grammar.run("she gives him a book").results
    expected = ["she gives him a book", "she gives a book to him"]
    assert generate(grammar, result.annotated) == (expected, False)


def test_endlessly_many_strings_are_cut_at_the_limit(project):
    grammar = load(project, 'CHART c TREE @1 FOREST "(", @1, ")"', limit=2)
    assert generate(grammar, "(cat)") == (["( cat )", "( ( cat ) )"], True)


def test_a_dropped_word_is_any_that_the_constraints_allow(project):
    chart = f"CHART c TREE .0(.2) FOREST .1, .2 {S} & cat(.1) = D & num(.2) SUBSET num(.1)"
    assert generate(load(project, chart), "(S cat)") == (["the cat", "a cat"], False)
    assert generate(load(project, chart), "(S mile)") == (["the miles"], False)


def test_a_counter_that_only_grows_still_ends(project):
    charts = 'CHART c TREE @1 FOREST @1, "+" CONSTRAINTS n(T@1) = n(F@1) + 1'
    assert generate(load(project, charts), "(one[n(4)])")[0] == ["one + + +"]
    assert generate(load(project, charts), "(one[n(0)])") == ([], True)


def test_one_bracketing_among_very_many(project):
    grammar = load(project, f"CHART c TREE .0(@1, @2) FOREST @1, @2 {S}")
    tree = "(S cat (S " * 8 + "(S cat cat)" + " cat))" * 8
    assert generate(grammar, tree) == ([" ".join(["cat"] * 18)], False)


def test_undeclared_features_are_rejected(project):
    with pytest.raises(UsageError, match=r"at cat\[num\(sgg\)\].*did you mean 'sg'"):
        generate(load(project, "CHART c TREE .1 FOREST .1"), "(cat[num(sgg)])")


def test_generation_says_when_its_time_ran_out(project):
    generated = load(project, "CHART c TREE .1 FOREST .1", timeout=1e-6).generate(
        parse_penn("(cat)")
    )
    assert (generated.sentences, generated.truncated) == ([], True)
    assert "--timeout" in generated.note
