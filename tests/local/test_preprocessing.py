"""Preprocessing gives the text of Unitex's Normalize and Fst2Txt, and keeps the given offsets.

Unless a test says otherwise, the expected texts are those of Unitex 3.3.
"""

import json
import random

import pytest

import grammar_ls
from grammar_ls import GrammarLsError
from grammar_ls.formalisms.local.runtime import streaming
from tests.local.rewriting import ALPHABET, REPLACE, SENTENCE, paths, stream
from tests.support import SHARED, chain, match_outputs, matched_texts

CASES = ["de", "en", "en-edges", "fr", "it", "own-rules", "pt-BR", "ru", "zh"]

SENTENCE_GRAPH = paths(["<PNC>", "<E>/{S}", "<FIRST>"], ["<^>", "<E>/{S}", "<UPPER>"], ["Dr ."])
REPLACEMENT_GRAPH = paths(
    ["don't/do not"], ["um"], ["$n(", "<NB>", "$n)", "kg/$n$ kilos"], ['\\"it\\"/it', "'s/ is"]
)


@pytest.fixture
def language(project):
    project.write("Alphabet.txt", ALPHABET)
    return project


@pytest.fixture
def english(language):
    language.write("Norm.txt", "’\t'\n\xad\t\n")
    language.write(SENTENCE, SENTENCE_GRAPH)
    language.write(REPLACE, REPLACEMENT_GRAPH)
    return language


def preprocessed(project, text, **options):
    grammar_ls.preprocess(project.write("text.txt", text.encode()), "text.snt", **options)
    return project.read("text.snt")


@pytest.mark.needs("shared")
@pytest.mark.parametrize("case", CASES)
def test_a_shipped_language_gives_unitexs_text(project, case):
    folder = SHARED / "unitex-projects" / "preprocess" / case
    grammar_ls.preprocess(folder / "text.txt", "text.snt")
    expected = (folder / "expected" / "text.snt").read_text("utf-8")
    # Unitex keeps only the last 16 bits of an emoji.
    assert project.read("text.snt") == expected.replace("\uf600", "\U0001f600")


@pytest.mark.parametrize(
    ("rules", "text", "expected"),
    [
        ("", " a \t b\xa0c \r\n\n d\re", " a b c\nd\ne"),
        ("", "{S} {a} {a  b,.N} } {x,.N", "{S} [a] {a  b,.N} ] [x,.N"),
        ("{\t(\n", "{a} {STOP}", "(a] {STOP}"),
        ("ab\tX\nabc\tY\nab\tZ\nq\t\n", "abc abd aqb", "Y Xd ab"),
        ("-\\n\t\n\\\\\t\\n\n", "hy-\nphen\\x", "hyphen\nx"),
        ("", "", ""),
    ],
)
def test_normalisation(language, rules, text, expected):
    language.write("Norm.txt", rules)
    assert preprocessed(language, text) == expected


@pytest.mark.parametrize(
    ("sequences", "text", "expected"),
    [
        ([["<PNC>/P"]], "a. b... c, (d) ¿e;", "aP bP c, (d) PeP"),
        ([["a <^> b/X"], ["a b/Y"]], "a\nb a b", "X Y"),
        ([["a", "b/X"]], "a\nb", "a\nb"),
        ([["cat/dog"], ["cat/lion", "food/ meal"]], "Cat food, cat, cats", "lion meal, dog, cats"),
        ([["tie/1"], ["tie/2"]], "tie", "1"),
        ([["um"]], "a um, b", "a , b"),
        ([['\\"it\\"/IT']], "it spirit its It", "IT spirIT its It"),
        ([["<NB>/N"], ["1 <NB> ;/M"]], "123; 45", "M N"),
        ([["<UPPER>/U"], ["<LOWER>/L"]], "AB ab Ab", "U L Ab"),
        ([["a#-/X"], ['b\\" \\"-/Y']], "a- a - b- b -", "X a - b- Y"),
        ([["a/X"], ["{S}/Y"], ["b {S}/Z"]], "{a,.N} {S} b {S}", "{a,.N} {S} Z"),
        ([["{^} a/X"], ["a {$}/Y"]], "a a a", "X a Y"),
        ([["$v(", "<WORD>", "$v)", "!/$v$$v$"]], "ab ! c", "abab c"),
    ],
)
def test_a_replacement_graph(language, sequences, text, expected):
    language.write(REPLACE, paths(*sequences))
    assert preprocessed(language, text) == expected


def test_a_single_letter_is_read_as_the_manual_says(language):
    language.write(REPLACE, paths(["$v(", "<L>", "$v)", "#-/$v$_"]))
    assert preprocessed(language, "abc-d") == "abc_d"


def test_a_path_without_outputs_shields_its_text(english):
    assert preprocessed(english, "See Dr. Lee. Go\nNOW") == "See Dr. Lee.{S} Go\n{S}NOW"


def test_a_language_that_is_read_character_by_character(project):
    project.write("Alphabet.txt", "#一龥\n")
    project.write("Config", "CHAR\\ BY\\ CHAR=true\n")
    project.write(SENTENCE, paths(["你好", "<E>/{S}"], ["-", "<WORD>", "<E>/!"]))
    assert preprocessed(project, "说你好吧-再见了。") == "说你好{S}吧-再见了!。"


def test_decomposed_accents_match_and_are_kept(language):
    language.write(SENTENCE, paths(["été", "<E>/{S}"]))
    assert preprocessed(language, "e\u0301te\u0301 ete") == "e\u0301te\u0301{S} ete"


def test_what_is_skipped_is_named(language):
    language.write("Norm.txt", "a\tb\nno tab\n")
    language.write(SENTENCE, paths([".", "<E>/{S}"], [":absent"], ["$[", "x", "$]", "x/!"]))
    language.write("text.txt", "a x.")
    process = language.cli("preprocess", "text.txt", "--json")
    assert (process.returncode, language.read("text.snt")) == (0, "b x.{S}")
    report = json.loads(process.stdout)
    assert report["delimiters"] == 1
    expected = [
        "Norm.txt:2:",
        "absent.grf",
        "Sentence.grf:11:1: this has no meaning",
        "Replace.grf",
    ]
    for part, note in zip(expected, report["notes"], strict=True):
        assert part in note


def test_a_text_outside_any_language_folder_is_only_normalised(project):
    written = grammar_ls.preprocess(project.write("text.txt", "a  {b}"), "text.snt")
    assert project.read("text.snt") == "a [b]"
    assert "--language" in written.notes[0]


def test_bad_input_is_refused_and_nothing_is_lost(english):
    english.write("text.snt", "old")
    with pytest.raises(GrammarLsError, match=r"text\.snt: this would overwrite"):
        grammar_ls.preprocess("text.snt")
    with pytest.raises(GrammarLsError, match=r"text\.txt:2:2: byte 0xE9"):
        grammar_ls.preprocess(english.write("text.txt", b"a\nb\xe9 c"))
    english.write(SENTENCE, chain("<PNC"))
    with pytest.raises(GrammarLsError, match=r"Sentence\.grf:7:2"):
        grammar_ls.preprocess(english.write("text.txt", "a"))
    assert english.read("text.snt") == "old"


def test_offsets_refer_to_the_text_as_given(english):
    graph = english.write("Graphs/g.grf", paths(["do not+not go+kilos+softly"], ["{S}", "<FIRST>"]))
    text = "I   don’t go.\r\n\r\nUm 12  kg; Yes, soft\xadly."
    expected = ["don’t", "don’t go", "12  kg", "Yes", "soft\xadly"]
    text = text.replace("go.", "go,")
    assert [match.strip() for match in matched_texts(graph, text, preprocess=True)] == expected
    assert matched_texts(graph, text) == []


def test_a_corpus_is_annotated_in_its_preprocessed_form_by_any_number_of_jobs(english):
    english.write("Graphs/g.grf", chain("do not/!"))
    english.write("texts/a.txt", "So.   We don’t.")
    english.write("texts/b.txt", "\n\nThey don't")
    arguments = ["run", "Graphs/g.grf", "--file", "texts", "--preprocess", "--json", "--jobs", "2"]
    process = english.cli(*arguments, "--annotated", "out")
    results = [json.loads(line)["results"] for line in process.stdout.splitlines()]
    assert [(match["start"], match["end"]) for (match,) in results] == [(9, 14), (7, 12)]
    assert english.read("out/a.txt") == "So.{S} We !do not."


def test_a_test_file_can_ask_for_preprocessing(english):
    english.write("Graphs/g.grf", chain("do", "not", "go"))
    english.write("t.gtest", "grammar: Graphs/g.grf\npreprocess: true\n\ndon’t go\n* don’t stay\n")
    (report,) = grammar_ls.test("t.gtest")
    assert [verdict.failure for verdict in report.verdicts] == [None, None]
    assert grammar_ls.explain("t.gtest", "don’t   stay").stopped_at == 8
    assert all(rule.sentences for rule in grammar_ls.coverage("t.gtest"))


def test_a_graph_runs_in_its_role_only_if_that_is_asked_for(english):
    text = "Dr. Lee;  Go\r\nNOW"
    assert matched_texts(SENTENCE, text) == ["Dr."]
    grammar = grammar_ls.load(SENTENCE, role="preprocessing")
    matches = [(text[match.start : match.end], match.output) for match in grammar.run(text).results]
    assert matches == [("Dr.", "Dr."), (";  Go", ";{S} Go"), ("\r\nNOW", "\n{S}NOW")]
    assert (grammar.run(". Go").accepted, grammar.run("x. Go").accepted) == (True, False)
    reasons = grammar_ls.explain(SENTENCE, "x. Go", role="preprocessing").reasons
    assert [reason.message.strip() for reason in reasons] == [
        "Sentence: x.{S} Go",
        "box 4 of Sentence rewrites '. Go' as '.{S} Go'",
    ]


@pytest.mark.parametrize("options", [{"preprocess": True}, {"role": "preprocessing"}])
def test_streaming_gives_the_same_results_as_a_whole_run(english, monkeypatch, options):
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 0)
    graph = english.write("Graphs/g.grf", paths(["<WORD>/x", "is+not+."], ['\\"it\\"/y', "<NB>"]))
    grammar = grammar_ls.load(graph, **options)
    words = [
        "don’t",
        "Dr.",
        "Lee",
        "um",
        "12",
        "kg",
        "spirit's",
        "spirit",
        ".",
        "...",
        "NOW",
        "{S}",
        "{a\u2003b,.N}",
        "{",
        "é",
    ]
    rng = random.Random(1)
    text = "".join(rng.choice(words) + rng.choice([" ", "  ", "\r\n", ""]) for _ in range(300))
    matches, annotated = stream(grammar, text)
    assert matches == list(grammar.run(text).results) != []
    for size in (3, 50):
        assert stream(grammar, text, size) == (matches, annotated)


def test_a_replacement_graph_replaces_unless_told_to_merge(language, project):
    project.write(REPLACE, chain("cannot/can not"))
    assert match_outputs(REPLACE, "cannot", role="preprocessing") == ["can not"]
    merged = match_outputs(REPLACE, "cannot", role="preprocessing", output="merge")
    assert merged == ["can notcannot"]
