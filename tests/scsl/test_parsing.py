"""Parsing: patterns, unary chains, packed ambiguity and contexts."""

import pytest

import grammar_ls
from grammar_ls.core.trees import parse_penn
from grammar_ls.errors import LimitError, UsageError
from grammar_ls.formalisms.scsl.runtime import parser
from tests.scsl.support import EXAMPLE, load, trees
from tests.support import SAMPLES

S = 'CONSTRAINTS lbl(.0) = "S"'
PAIRS = f"CHART pair TREE .0(@1, @2) FOREST @1, @2 {S}\n"


def test_the_samples_pass_and_have_no_diagnostics():
    folder = SAMPLES / "scsl"
    verdicts = [verdict for report in grammar_ls.test(folder) for verdict in report.verdicts]
    assert [verdict.failure for verdict in verdicts] == [None] * 10
    assert grammar_ls.check(folder) == []


def test_the_example_is_a_sizeable_fragment():
    statistics = grammar_ls.compile(EXAMPLE / "english.scsl").statistics
    assert statistics["charts"] >= 25
    assert statistics["words"] >= 150


@pytest.mark.parametrize(
    ("chart", "sentence", "expected"),
    [
        (f"TREE .0(.1?, .2) FOREST .1?, .2 {S} & cat(.1) = D", "cat", ["(S cat)"]),
        (f"TREE .0(.1?, .2) FOREST .1?, .2 {S} & cat(.1) = D", "old cat", []),
        (f"TREE .0(.1?, .2) FOREST .1?, .2 {S} & ^(cat(.1) = D)", "cat", []),
        (f"TREE .0(.2, .1+) FOREST .1+, .2 {S} & cat(.1) = A", "old old cat", ["(S cat old old)"]),
        (f"TREE .0(.2, .1+) FOREST .1+, .2 {S} & cat(.1) = A", "old a cat", []),
        (f"TREE .0(.2, .1+) FOREST .1+, .2 {S}", "cat", []),
        (f"TREE .0(.1+) FOREST .1+ {S} & (cat(.1) = A V cat(.1) = D)", "a old", ["(S a old)"]),
        (f"TREE .0(.1*, .2) FOREST .1*, .2 {S} & num(.1) = num(.2)", "a miles cat", []),
        (f'TREE .0(.3+(.1)) FOREST .1+ {S} & lbl(.3) = "W"', "a cat", ["(S (W a) (W cat))"]),
        (f'TREE .0(.3?(.1*), .2) FOREST .1*, .2 {S} & lbl(.3) = "W"', "cat", ["(S cat)"]),
        (f'TREE .0($2, .1) FOREST .1, "in front of", $2 {S}', "a in front of old", ["(S old a)"]),
        ('TREE à1 FOREST "(", à1, ")"', "((cat))", ["(cat)"]),
    ],
)
def test_patterns(project, chart, sentence, expected):
    assert trees(project, f"CHART c {chart}", sentence) == expected


def test_each_tree_of_an_iterated_pattern_is_changed_separately(project):
    chart = f"CHART c TREE .0(.1+) FOREST .1+ {S} & n(T.1) = n(F.1) + 10"
    (result,) = load(project, chart).run("two one").results
    assert result.annotated == "(S two[n(12)] one[n(11)])"


def test_a_bare_node_matches_only_a_leaf(project):
    assert trees(project, f"CHART c TREE .0(.1, .2) FOREST .1, .2 {S}", "a old cat") == []


def test_a_chart_can_test_a_subtree_that_others_raised_from_any_depth(project):
    charts = (
        'CHART wrap TREE .0(@1) FOREST @1, "+" CONSTRAINTS lbl(.0) = "W"\n'
        'CHART peel TREE @2 FOREST .1(@2), "-"\n'
        f'CHART top TREE .0(.1) FOREST .1, "!" {S} & cat(.1) = N'
    )
    assert trees(project, charts, "cat + + + - - - !") == ["(S cat)"]
    assert trees(project, charts, "cat + + + - - !") == []


def test_a_lexicon_entry_alone_is_not_a_result(project):
    assert trees(project, PAIRS, "cat") == []


def test_an_unknown_word_is_named(project):
    outcome = load(project, PAIRS).run("The dog, cat")
    assert (outcome.accepted, outcome.unknown) == (False, ["dog", ","])


def test_a_chart_that_would_loop_applies_once(project):
    charts = f"CHART wrap TREE .0(@1) FOREST @1 {S}"
    assert trees(project, charts, "cat") == ["(S cat)"]
    assert [problem.code for problem in grammar_ls.check(project.folder)] == ["self-feeding-chart"]


def test_start_selects_the_chart_at_the_root(project):
    charts = PAIRS + "CHART other TREE .1(.2) FOREST .1, .2 CONSTRAINTS cat(.1) = D"
    assert trees(project, charts, "a cat") == ["(S a cat)", "(a cat)"]
    assert trees(project, charts, "a cat", start="other") == ["(a cat)"]
    with pytest.raises(UsageError, match="no chart 'piar' to start in; did you mean 'pair'"):
        load(project, charts, start="piar")


@pytest.mark.parametrize(("words", "catalan"), [(3, 2), (5, 14), (7, 132)])
def test_every_bracketing_is_found(project, words, catalan):
    assert len(set(trees(project, PAIRS, "cat " * words, limit=0))) == catalan


@pytest.mark.parametrize(
    ("chart", "results", "truncated"),
    [
        (PAIRS, 100, True),
        (f"CHART c TREE .0(@1, @2+) FOREST @1, @2+ {S}", 100, True),
        ("CHART c TREE .1($2, .3, $4) FOREST .1($2), .3($4)", 1, False),
        (PAIRS + 'CHART c TREE .0 FOREST @1 CONSTRAINTS lbl(.0) = "T" & lbl(@1) = "S"', 100, True),
    ],
)
def test_ambiguity_is_packed(project, chart, results, truncated):
    outcome = load(project, chart).run("cat " * 25)
    assert (len(outcome.results), outcome.truncated) == (results, truncated)


def test_a_very_deep_tree(project):
    charts = f'CHART c TREE .0(@1) FOREST @1, "+" {S}'
    assert trees(project, charts, "cat" + " +" * 1200) == ["(S " * 1200 + "cat" + ")" * 1200]


def test_an_endless_run_gives_the_trees_that_it_has_at_the_timeout(project):
    outcome = load(project, PAIRS, limit=0, timeout=0.5).run("cat " * 20)
    assert (outcome.accepted, outcome.truncated) == (True, True)
    assert {result.tree.count("cat") for result in outcome.results} == {20}


def test_results_that_would_not_fit_in_memory_are_cut(project):
    outcome = load(project, PAIRS, limit=0, max_file_size=0.1).run("cat " * 20)
    assert (outcome.accepted, outcome.truncated) == (True, True)
    assert 10 < len(outcome.results) < 1000


def test_a_forest_that_is_too_large_is_built_in_part(project, monkeypatch):
    grammar = load(project, PAIRS, limit=0)
    all_trees = {result.tree for result in grammar.run("cat " * 8).results}
    monkeypatch.setattr(parser, "MAX_BACKPOINTERS", 60)
    outcome, dependencies = grammar.run_with_dependencies("cat " * 8)
    assert (outcome.accepted, outcome.truncated, dependencies) == (True, True, None)
    assert {result.tree for result in outcome.results} < all_trees
    assert grammar.debugger.explain("cat " * 8).accepted


def test_a_run_without_a_verdict_is_an_error_and_not_a_rejection(project, monkeypatch):
    with pytest.raises(LimitError, match="--timeout"):
        load(project, PAIRS, timeout=1e-6).run("cat " * 30)
    monkeypatch.setattr(parser, "MAX_BACKPOINTERS", 5)
    with pytest.raises(LimitError, match="memory"):
        load(project, PAIRS).run("cat " * 30)


def test_results_carry_their_derivation_and_their_words():
    folder = SAMPLES / "scsl"
    (result,) = grammar_ls.load(folder / "noun-phrase.scsl").run("some of the books").results
    steps = [
        (step["chart"], step["string"], step["line"]) for step in result.to_json()["derivation"]
    ]
    assert steps == [("simple", "the books", 19), ("partitive", "some of the books", 27)]

    grammar = grammar_ls.load(folder / "respectively.scsl")
    (result,) = grammar.run("Kim and Lee sang and danced respectively").results
    words = {node["label"]: node["words"] for node in result.to_json()["correspondence"]}
    assert (words["sang"], words["danced"], words["Lee"]) == (
        ["Kim", "sang"],
        ["Lee", "danced"],
        ["Lee"],
    )


def with_context(context, constraints):
    """Return charts that accept a string if some "old" in it has the given context."""
    return (
        f'CHART mark TREE .0 FOREST .1 {context} CONSTRAINTS lbl(.0) = "M"'
        f" & cat(.1) = A & {constraints}\n"
        'CHART np TREE .0(.1, .2) FOREST .1, .2 CONSTRAINTS lbl(.0) = "NP"'
        " & cat(.1) = D & cat(.2) = N\n"
        f'CHART top TREE .0(.2) FOREST .1*, .2, .3* {S} & lbl(.2) = "M"'
    )


@pytest.mark.parametrize(
    ("context", "constraints", "good", "bad"),
    [
        ("RCTX .5", "cat(.5) = N", "old cat a", "old a cat"),
        ("LCTX .5", "cat(.5) = N", "a cat old", "cat a old"),
        ("LCTX .5, .6", "cat(.5) = D & cat(.6) = N", "a cat old", "cat a old"),
        ("RCTX @4*, .5", "cat(.5) = V", "old a cat runs", "runs old a cat"),
        ("RCTX .5(.6, $7)", 'lbl(.5) = "NP" & lbl(.6) = "a"', "old a cat", "old the cat"),
        ("RCTX ^.5", "cat(.5) = N", "old a", "old cat"),
        ("RCTX ^.5", "cat(.5) = N", "cat old", "old cat"),
        ("RCTX ^@5", 'lbl(@5) = "NP"', "old a runs", "old a cat"),
        ("LCTX ^@5", "fn(.1) = mod", "old cat", "cat old"),
        ("LCTX .5 RCTX ^.6", "num(.5) = num(.6)", "cat old miles", "cat old a"),
        ('RCTX "a"', "fn(.1) = mod", "old a", "old the"),
    ],
)
def test_contexts(project, context, constraints, good, bad):
    grammar = load(project, with_context(context, constraints), start="top")
    assert (grammar.run(good).accepted, grammar.run(bad).accepted) == (True, False)


def test_a_context_gives_values_in_both_directions(project):
    charts = (
        'CHART gap TREE .0 FOREST "it" LCTX .5, $6 CONSTRAINTS lbl(.0) = lbl(.5)'
        " & cat(.5) = N & num(.0) = num(.5)\n"
        f'CHART top TREE .0(.1, .2) FOREST .1, "and", .2 {S} & num(.2) = pl & cat(.2) = {{}}'
    )
    grammar = load(project, charts)
    (result,) = grammar.run("miles and it").results
    assert result.tree == "(S mile mile)"
    assert not grammar.run("cat and it").accepted
    for written in (result.tree, result.annotated):
        assert grammar.generate(parse_penn(written)).sentences == ["miles and it"]
