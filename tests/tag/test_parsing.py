"""The parser: substitution, adjunction, features, multi-component sets, and limits."""

import math
from itertools import product

import pytest

import grammar_ls
from grammar_ls.core.trees import parse_penn
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.runtime import parser
from tests.support import ROOT, SAMPLES
from tests.tag.support import anchor, et, foot, fs, lex, load, n, subst, tf, trees, word

EXAMPLE = ROOT / "examples" / "english-tag" / "english.tag.xml"

CLAUSE = et("clause", n("S", subst("NP", fs("t", num="#n")), anchor("V", fs(num="#n"))))
NOUN = et("noun", anchor("NP"))
SLEEPING = (
    CLAUSE,
    NOUN,
    word("Kim", "noun", fs(num="sg")),
    word("sheep", "noun", fs(num="sg|pl")),
    word("sleeps", "clause", fs(num="sg")),
)


def accepted(grammar, letters, max_length):
    """Return the accepted strings up to a length, in which each letter is a word."""
    strings = (s for length in range(max_length + 1) for s in product(letters, repeat=length))
    return {"".join(string) for string in strings if grammar.run(" ".join(string)).accepted}


def test_the_samples_pass():
    reports = grammar_ls.test(SAMPLES / "tag")
    assert [(len(report.verdicts), report.failures) for report in reports] == [(8, []), (2, [])]
    assert grammar_ls.check(SAMPLES / "tag") == []


def test_a_result_has_its_tree_its_features_and_its_derivation(project):
    assert load(project, *SLEEPING).run("sheep sleeps").to_json()["results"] == [
        {
            "tree": "(S (NP sheep) (V sleeps))",
            "annotated": "(S (NP[num=sg] sheep) (V[num=sg] sleeps))",
            "derivation": "(clause:sleeps (noun:sheep@1))",
        }
    ]


def test_annotations_show_disjunctions_shared_values_and_cycles(project):
    features = fs(a="#x", b="#x", free="#y", odd="[ ]", loop='<fs><l id="z"/></fs>')
    values = fs(a="1|2", loop=fs(self="#z"))
    (result,) = load(project, et("t", n("S", features, values, lex("w")))).run("w").results
    assert result.annotated == '(S[a=#1:1|2,b=#1,loop=#2:[self=#2],odd="[ ]"] w)'
    assert parse_penn(result.annotated).annotated == result.annotated


def test_adjunction_derives_the_counting_language_of_four_letters(project):
    wrapping = n("S", lex("a"), n("S", lex("b"), foot("S"), lex("c")), lex("d"), adjoin="none")
    grammar = load(project, et("empty", n("S", lex())), et("wrap", wrapping))
    assert accepted(grammar, "abcd", 4) == {"", "abcd"}
    assert trees(grammar, "a a b b c c d d") == ["(S a (S a (S b (S b (S) c) c) d) d)"]
    assert not grammar.run("a b c d a b c d").accepted


@pytest.mark.parametrize(
    ("constraints", "expected"),
    [
        ({}, {"x", "ax", "bx"}),
        ({"adjoin": "none"}, {"x"}),
        ({"adjoin": "obligatory"}, {"ax", "bx"}),
        ({"select": "b"}, {"x", "bx"}),
        ({"select": "a", "adjoin": "obligatory"}, {"ax"}),
    ],
)
def test_constraints_on_adjunction(project, constraints, expected):
    before = [et(letter, n("S", lex(letter), foot("S"), adjoin="none")) for letter in "ab"]
    grammar = load(project, et("x", n("S", lex("x"), **constraints)), *before)
    assert accepted(grammar, "abx", 3) == expected


def test_a_name_shared_by_a_tree_and_a_family_means_the_family(project):
    family = tf("x", one=n("S", anchor("A")))
    grammar = load(project, et("x", n("S", anchor("B"))), family, word("w", "x one"))
    assert trees(grammar, "w") == ["(S (A w))"]


def test_a_set_attaches_whole_within_one_tree_and_shares_its_links(project):
    filler = n("S", anchor("Wh", fs(case="#c")), foot("S"), adjoin="none")
    gap = n("NP", fs(case="#c"), lex())
    grammar = load(
        project,
        et("sees", n("S", lex("Kim"), lex("sees"), subst("NP", fs(case="acc")))),
        et("thinks", n("S", lex("think"), subst("C"))),
        et("that", n("C", lex("that"), subst("NP"))),
        et("moved", filler, gap),
        word("whom", "moved", fs(case="acc")),
        word("whoever", "moved", fs(case="nom")),
    )
    (result,) = grammar.run("whom Kim sees").results
    assert result.tree == "(S (Wh whom) (S Kim sees (NP)))"
    assert result.details["derivation"] == "(sees (moved:whom@0+3))"
    for sentence in ("Kim sees", "whoever Kim sees", "whom think that", "whom whom Kim sees"):
        assert not grammar.run(sentence).accepted


def test_a_form_with_spaces_fills_one_anchor_or_several(project):
    phrasal = et("phrasal", n("S", anchor("V"), subst("NP"), anchor("Prt")))
    grammar = load(project, phrasal, NOUN, word("ring up", "phrasal"), word("St. Ives", "noun"))
    assert trees(grammar, "Ring St. Ives up") == ["(S (V ring) (NP St. Ives) (Prt up))"]
    assert not grammar.run("ring up St. Ives").accepted


def test_accents_may_be_decomposed_in_the_grammar_or_in_the_input(project):
    grammar = load(project, et("s", anchor("S")), word("Zoe\u0301", "s"), word("Léa", "s"))
    assert trees(grammar, "Zoé") + trees(grammar, "Le\u0301a") == ["(S Zoé)", "(S Léa)"]


def test_unknown_words_are_named(project):
    outcome = load(project, *SLEEPING).run("Sandy sleeps, Sandy")
    assert (outcome.accepted, outcome.unknown) == (False, ["Sandy", ","])


def test_the_start_category(project):
    assert trees(load(project, *SLEEPING, start="NP"), "Kim") == ["(NP Kim)"]
    assert "--start" in load(project, NOUN).notes[0]
    with pytest.raises(UsageError, match=r"g\.tag\.xml: .* root 'np'; did you mean 'NP'"):
        load(project, *SLEEPING, start="np")


@pytest.mark.parametrize("phrases", range(5))
def test_stacked_phrases_have_a_catalan_number_of_parses(phrases):
    results = grammar_ls.load(EXAMPLE).run("Kim sees cats" + " near books" * phrases).results
    catalan = math.comb(2 * phrases + 2, phrases + 1) // (phrases + 2)
    assert len(results) == len({result.tree for result in results}) == catalan


@pytest.mark.parametrize(
    ("limit", "size", "truncated"), [(4, 4, True), (5, 5, False), (0, 5, False)]
)
def test_reaching_the_limit_sets_truncated(limit, size, truncated):
    outcome = grammar_ls.load(EXAMPLE, limit=limit).run("Kim sees cats near books near books")
    assert (len({result.tree for result in outcome.results}), outcome.truncated) == (
        size,
        truncated,
    )


def test_a_huge_forest_is_not_unpacked_beyond_the_limit():
    outcome = grammar_ls.load(EXAMPLE, limit=2).run("Kim sees cats" + " near books" * 20)
    assert (len(outcome.results), outcome.truncated) == (2, True)


def test_a_long_sentence_needs_no_recursion(project):
    grammar = load(project, et("more", n("S", lex("a"), subst("S"))), et("end", n("S", lex("b"))))
    assert trees(grammar, "a " * 1200 + "b") == ["(S a " * 1200 + "(S b)" + ")" * 1200]


INFINITELY_AMBIGUOUS = {
    "adjunction": [et("again", n("S", foot("S")))],
    "substitution": [et("again", n("S", subst("S")))],
    "empty words": [et("pair", n("S", subst("S"), subst("S"))), et("none", n("S", lex()))],
    "growing features": [et("again", n("S", fs(n=fs(next="#n")), subst("S", fs(n="#n"))))],
}


@pytest.mark.parametrize("limit", [7, 0])
@pytest.mark.parametrize("name", INFINITELY_AMBIGUOUS)
def test_infinitely_many_derivations_are_truncated(project, name, limit):
    grammar = load(
        project, et("word", n("S", fs(n="0"), lex("w"))), *INFINITELY_AMBIGUOUS[name], limit=limit
    )
    outcome = grammar.run("w")
    derivations = [result.details["derivation"] for result in outcome.results]
    assert (outcome.accepted, outcome.truncated) == (True, True)
    assert len(set(derivations)) == len(derivations) >= 7
    assert derivations[0] == "(word)"


def test_a_cycle_that_no_parse_uses_truncates_nothing(project):
    unused_cycle = [et("a", n("A", lex("w"))), et("again", n("A", foot("A")))]
    outcome = load(project, et("word", n("S", lex("w"))), *unused_cycle).run("w")
    assert (len(outcome.results), outcome.truncated) == (1, False)


def test_a_run_that_cannot_unpack_all_parses_in_time_keeps_those_that_it_has():
    grammar = grammar_ls.load(EXAMPLE, limit=0, timeout=0.3)
    outcome, dependencies = grammar.run_with_dependencies("Kim sees cats" + " near books" * 15)
    assert (outcome.truncated, dependencies) == (True, None)
    assert outcome.accepted == bool(outcome.results)


def test_a_run_that_cannot_fill_its_chart_in_time_is_truncated():
    grammar = grammar_ls.load(EXAMPLE, timeout=0.05)
    outcome = grammar.run("Kim sees cats" + " near books" * 300)
    assert (outcome.accepted, outcome.truncated, outcome.results) == (False, True, [])


def test_a_chart_that_is_too_large_for_the_memory_is_truncated(monkeypatch):
    monkeypatch.setattr(parser, "MAX_BACKPOINTERS", 500)
    grammar = grammar_ls.load(EXAMPLE)
    assert grammar.run("Kim sees cats" + " near books" * 10).truncated
    assert not grammar.run("Kim sees cats").truncated
