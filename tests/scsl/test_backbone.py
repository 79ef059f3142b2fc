"""The context-free backbone: guided parsing, reuse after edits, and large grammars."""

import random
import re
from itertools import product

import pytest

import grammar_ls
from grammar_ls.formalisms.scsl.debugging import debugger, rejection
from grammar_ls.formalisms.scsl.runtime.sentence import SentenceParser
from tests.scsl import naive
from tests.scsl.support import EXAMPLE, HEADER, load
from tests.support import SHARED

CHARTS = """CHART np TREE .0(.1, .2*, .3) FOREST .1, .2*, .3
  CONSTRAINTS cat(.0) = N & lbl(.0) = "NP" & cat(.1) = D & cat(.2) = A & cat(.3) = N
    & num(.3) SUBSET num(.1) & num(.0) = num(.3)
CHART s TREE .0(@1, .2) FOREST @1, .2
  CONSTRAINTS lbl(.0) = "S" & lbl(@1) = "NP" & cat(@1) = N & cat(.2) = V & num(@1) = num(.2)
CHART sum TREE .0 FOREST .1, "+", .2 CONSTRAINTS lbl(.0) = "N" & n(.0) = n(.1) + n(.2)
"""
CONCLUSIVE = re.compile("would be accepted|no part of the sentence")


def unguided_outcome(grammar, sentence):
    with pytest.MonkeyPatch.context() as patch:
        for method in ("parse", "parse_in_order"):
            patch.setattr(
                SentenceParser, method, lambda self, *_: self.parse_unguided(self.deadline)
            )
        return grammar.run(sentence)


def small_cases(rng, count):
    """Yield random charts, with sentences on which they are not too ambiguous."""
    for _ in range(count):
        charts, _ = naive.random_grammar(rng)
        sentences = [rng.choices("aaabbbw", k=length) for length in (1, 2, 3)]
        try:
            for words in sentences:
                naive.trees_of(charts, words)
        except naive.TooManyTreesError:
            continue
        yield list(map(str, charts)), list(map(" ".join, sentences))


def test_the_guide_changes_neither_the_results_nor_their_order(project):
    truncated = 0
    for charts, sentences in small_cases(random.Random(11), 40):
        grammar = load(project, "".join(charts), naive.HEADER, limit=2)
        for sentence in sentences:
            outcome = grammar.run(sentence)
            assert outcome == unguided_outcome(grammar, sentence), charts
            truncated += outcome.truncated
    assert truncated > 10


@pytest.mark.parametrize(
    "constraints",
    [
        'lbl(.0) = "X" & cat(.0) = cat(@1)',
        'lbl(.0) = "X" & cat(.0) IN {A, N}',
        'lbl(.0) = "X" & (num(@1) = sg => cat(.0) = N(sem(animate)))',
        'lbl(.0) = "X" & sem(.0) = sem(@1)',
        'lbl(.0) = "X" & cat(.0) = N & sem(.0) = animate',
        "CORRES(T.0, F@1)",
        "CORRES(T.0, F@1) & cat(T.0) = N",
        "CORRES(T.0, F@1) & cat(T.0) = cat(F@2)",
        "CORRES(T.0, F@1) V CORRES(T.0, F@2)",
    ],
)
def test_the_backbone_allows_every_category_that_a_chart_can_build(project, constraints):
    tests = ["cat(@1) = N", "cat(@1) = A", "cat(@1) = V", "animate IN sem(@1)", "cat(@1) = {}"]
    charts = f"CHART c TREE .0(@1, @2) FOREST @1, @2 CONSTRAINTS {constraints}\n" + "".join(
        f'CHART t{number} TREE .0(@1) FOREST @1, "!" CONSTRAINTS lbl(.0) = "T{number}" & {test}\n'
        for number, test in enumerate(tests)
    )
    grammar = load(project, charts)
    sentences = [f"{one} {other} !" for one, other in product(["cat", "old", "miles"], repeat=2)]
    outcomes = list(map(grammar.run, sentences))
    assert outcomes == [unguided_outcome(grammar, sentence) for sentence in sentences]
    assert any("(T" in result.tree[:2] for outcome in outcomes for result in outcome.results)


def test_an_outcome_that_is_up_to_date_equals_a_fresh_one(project):
    rng = random.Random(5)
    reused = 0
    for charts, sentences in small_cases(rng, 10):
        grammars = [load(project, "".join(charts), naive.HEADER, limit=2)]
        for index in range(len(charts)):
            others = "".join(charts[:index] + charts[index + 1 :])
            grammars.append(load(project, others, naive.HEADER, limit=2))
        grammars.append(load(project, "".join(charts[::-1]), naive.HEADER, limit=2))
        for sentence in sentences:
            runs = [grammar.run_with_dependencies(sentence) for grammar in grammars]
            for (old, dependencies), (grammar, (new, _)) in product(
                runs, zip(grammars, runs, strict=True)
            ):
                if old is not new and grammar.is_up_to_date(dependencies):
                    assert [result.annotated for result in old.results] == [
                        result.annotated for result in new.results
                    ]
                    assert (old.truncated, old.unknown) == (new.truncated, new.unknown)
                    reused += 1
    assert reused > 30


@pytest.mark.parametrize(
    ("old", "new", "is_affected"),
    [
        ("n(.1) + n(.2)", "n(.1) - n(.2)", False),
        (
            "CHART sum",
            'CHART v TREE .0 FOREST .1 CONSTRAINTS lbl(.0) = "V" & cat(.1) = V CHART sum',
            False,
        ),
        ('"one" :', '"three" : (n(3)) "one" :', False),
        ("fn : SCALAR (head, mod)", "fn : SCALAR (head, mod, subject)", False),
        ("lbl = STRING", "lbl = STRING -- any label", False),
        ("num(@1) = num(.2)", "num(@1) ^= num(.2)", True),
        ("CHART sum", "CHART t TREE @1 FOREST @1, .2 CHART sum", True),
        ('"one" :', '"cat" : (cat(N), num(sg)) "one" :', True),
        ('"one" :', '"the cat" : "one" :', True),
        ("SET (sg, pl)", "SET (pl, sg)", True),
    ],
)
def test_an_edit_affects_only_the_sentences_that_depend_on_it(project, old, new, is_affected):
    _, dependencies = load(project, CHARTS).run_with_dependencies("the cat runs")
    source = HEADER + CHARTS
    assert old in source
    edited = load(project, "", source.replace(old, new))
    assert edited.is_up_to_date(dependencies) is not is_affected


def test_a_large_grammar_explains_agreement(project, monkeypatch):
    monkeypatch.setattr(rejection, "MAX_STEPS", 0)
    report = load(project, CHARTS, start="s").debugger.explain("the miles runs")
    assert (report.accepted, report.truncated) == (False, False)
    assert report.reasons[0].message.endswith("so num(@1) = num(.2) fails")


@pytest.mark.parametrize(
    ("sentence", "stopped_at", "expected", "reason"),
    [
        (
            "the old",
            None,
            "cat",
            "np: after 'the old' it needs .3 with cat(.3) = N, but the sentence ends",
        ),
        (
            "the old runs",
            8,
            "cat",
            "np: after 'the old' it needs .3 with cat(.3) = N, but finds 'runs'",
        ),
        ("a cat runs a", 11, None, "s: it ends before 'a', and no chart can go on"),
    ],
)
def test_a_large_grammar_explains_where_it_got_stuck(
    project, monkeypatch, sentence, stopped_at, expected, reason
):
    monkeypatch.setattr(rejection, "MAX_STEPS", 0)
    report = load(project, CHARTS, start="s").debugger.explain(sentence)
    dead_ends = [message for message, _ in report.reasons if not CONCLUSIVE.search(message)]
    assert (report.stopped_at, dead_ends[0]) == (stopped_at, reason)
    assert expected in report.expected if expected else not report.expected


@pytest.mark.parametrize(
    ("sentence", "reasons"),
    [
        (
            "the old runs",
            [
                's: it needs @1 with lbl(@1) = "NP" & cat(@1) = N, '
                "which no part of the sentence matches",
                "np: the sentence would be accepted with 'cat' after 'old'",
            ],
        ),
        ("a cat runs a", ["s: the sentence would be accepted without 'a'"]),
        ("a cat the runs", ["np: the sentence would be accepted without 'the'"]),
        ("a cat runs a a", []),
    ],
)
def test_a_large_grammar_names_a_repair_or_says_that_it_was_cut_short(
    project, monkeypatch, sentence, reasons
):
    monkeypatch.setattr(rejection, "MAX_STEPS", 0)
    report = load(project, CHARTS, start="s").debugger.explain(sentence)
    assert [message for message, _ in report.reasons if CONCLUSIVE.search(message)] == reasons
    assert report.truncated is (not reasons)


def test_the_backbone_generates_the_same_shortest_sentences(project, monkeypatch):
    path = project.write("g.scsl", HEADER + CHARTS + 'CHART c TREE @1 FOREST @1, "!"')

    def up_to_four_words():
        sentences = grammar_ls.generate(path, start="s", limit=30).sentences
        lengths = [len(sentence.split()) for sentence in sentences]
        assert lengths == sorted(lengths)
        assert lengths[-1] > 4
        return {sentence for sentence in sentences if len(sentence.split()) <= 4}

    bottom_up = up_to_four_words()
    monkeypatch.setattr(debugger, "MAX_CHARTS_FOR_BOTTOM_UP", 0)
    assert up_to_four_words() == bottom_up
    assert len(grammar_ls.generate(EXAMPLE / "english.scsl", seed=1, limit=3).sentences) == 3


@pytest.mark.needs("shared")
def test_atis_has_its_published_counts_and_can_be_debugged():
    folder = SHARED / "large" / "atis"
    grammar = grammar_ls.load(folder / "atis.scsl", start="top", limit=0)
    for line in (folder / "expected.tsv").read_text().splitlines()[2:5]:
        count, sentence = line.split("\t")
        assert len(grammar.run(sentence).results) == int(count)
    report = grammar.debugger.explain("what aircraft is this .")
    assert "would be accepted" in report.reasons[0].message
    assert (report.accepted, report.truncated) == (False, False)
