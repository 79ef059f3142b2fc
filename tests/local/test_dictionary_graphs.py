"""Applying dictionaries and dictionary graphs to a text, and listing its vocabulary."""

import json

import pytest

import grammar_ls
from tests.local.test_language_folder import ALPHABET
from tests.support import SHARED, chain, grf, match_outputs, matched_texts

CASES = SHARED / "unitex-projects" / "dictionaries"
NUMBERS = grf(("<NB>", 3, 4), (". <NB>", 4), ("<E>/,.NUM", 1))


def write_language(project, dictionaries):
    """Write a language folder that lists these dictionaries, in order."""
    project.write("Alphabet.txt", ALPHABET)
    project.write("system_dic.def", "\n".join(dictionaries))
    for name, content in dictionaries.items():
        project.write(f"Dela/{name}", content)


def vocabulary(project, text):
    return grammar_ls.vocabulary(project.write("text.txt", text))


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    "name",
    ["en-default", "es-default", "fr-all", "mg-morphological", "own-suffixes", "sr-fst2-only"],
)
def test_the_recorded_cases_give_unitexs_lists_and_matches(name):
    def expected(file):
        return (CASES / name / "expected" / file).read_text(encoding="utf-8").splitlines()

    words = grammar_ls.vocabulary(CASES / name / "text.txt")
    assert list(words[:3]) == [sorted(expected(file)) for file in ("dlf", "dlc", "err")]
    text = (CASES / name / "text.txt").read_text(encoding="utf-8")
    outputs = match_outputs(CASES / name / "Graphs" / "probe.grf", text)
    assert sorted(outputs) == sorted(line.split(" ", 2)[2] for line in expected("probe.ind"))


def test_a_search_and_its_checks_and_explanation_see_a_graphs_entries(project):
    write_language(project, {"words.dic": "cats,cat.N:p\n", "numbers.grf": NUMBERS})
    path = project.write("g.grf", chain("<NUM>", "<N>"))
    assert matched_texts(path, "3.5 cats and 12 cats") == ["3.5 cats", "12 cats"]
    assert grammar_ls.explain(path, "12 cats").accepted
    assert project.problems("g.grf", chain("<NUM>", "<NUMB>")) == [("unknown-code", "NUMB")]


def test_an_entry_holds_for_its_whole_text_and_for_no_other(project):
    write_language(project, {"names.grf": chain("Mr", "$*", "<FIRST>", "<E>/,.NAME")})
    grammar = grammar_ls.load(project.write("g.grf", chain("<NAME>")))
    assert len(grammar.run("LEE and Lee, not lee, met Mr Lee").results) == 3
    assert grammar.run("Lee").results == []


def test_a_graph_sees_only_the_dictionaries_before_it(project):
    unknown = chain("<!DIC>", "<E>/,.X")
    write_language(project, {"a.dic": "a,.A\n", "x.grf": unknown, "b.dic": "b,.B\n"})
    assert vocabulary(project, "a b c").simple == ["a,.A", "b,.B", "b,.X", "c,.X"]
    write_language(project, {"x+.grf": unknown, "a.dic": "a,.A\n", "b.dic": "b,.B\n"})
    assert vocabulary(project, "a b c").simple == ["a,.A", "b,.B", "c,.X"]


def test_a_priority_claims_a_spelling_and_other_spellings_still_bring_their_entries(project):
    elements = chain('\\"Fe\\"+\\"sea lion\\"', "<E>/,.HIGH")
    words = "Fe,.N\nsea lion,.N\n"
    write_language(
        project, {"words.dic": words, "x-.grf": elements, "y+.grf": chain("Fe", "<E>/,.N")}
    )
    nouns = project.write("g.grf", chain("<N>"))
    assert vocabulary(project, "Fe sea lion")[:3] == (["Fe,.HIGH"], ["sea lion,.HIGH"], [])
    assert matched_texts(nouns, "Fe sea lion") == []
    assert vocabulary(project, "Fe FE").simple == ["Fe,.HIGH", "Fe,.N"]
    assert matched_texts(nouns, "Fe FE") == ["Fe", "FE"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("n.grf", ["12,.NUM"]),
        ("n-l+.grf", ["12,.NUM"]),
        ("n-A.grf", ["12,.NUM", "2,.NUM"]),
        ("n-ms-.grf", ["2,.NUM"]),
        ("n-as.grf", ["12,.NUM"]),  # These are not switches.
    ],
)
def test_the_name_chooses_the_match_policy(project, name, expected):
    write_language(project, {name: NUMBERS})
    assert vocabulary(project, "12").compound == expected


def test_in_replace_mode_an_entry_needs_a_form_that_is_in_the_text(project):
    boxes = ("$w(", "<WORD><<ae$>>", "$w)", "<E>/$w.TO_LOWER$,latin.N")
    write_language(project, {"latin-r.grf": chain(*boxes)})
    words = vocabulary(project, "larvae Algae")
    assert (words.simple, words.unknown) == (["larvae,latin.N"], ["Algae"])
    assert words.notes[0].endswith("not in the text are skipped, such as 'algae,latin.N'")


@pytest.mark.parametrize(
    ("switch", "in_graph", "in_search"),
    [("", False, False), ("-b", False, True), ("-z", True, True)],
)
def test_the_name_says_when_morphological_mode_gets_the_entries(
    project, switch, in_graph, in_search
):
    adverb = ("$<", "<A>", "ly", "$>")
    negation = chain("$<", "un", "<A>", "$>", "<E>/,.A")
    write_language(
        project,
        {"a.dic": "kind,.A\n", f"un{switch}.grf": negation, "ly.grf": chain(*adverb, "<E>/,.ADV")},
    )
    text = "unkind unkindly"
    assert ("unkindly,.ADV" in vocabulary(project, text).simple) == in_graph
    assert bool(matched_texts(project.write("g.grf", chain(*adverb)), text)) == in_search


def test_outputs_that_are_no_entries_are_named_after_a_run(project):
    mixed = grf(("<E>", 3, 4, 5), ("a", 6), ("b/oops", 1), ("c//{c,.C}", 1), ("<E>/,.A", 1))
    write_language(project, {"mixed.grf": mixed})
    project.write("g.grf", chain("<DIC>"))
    process = project.cli("run", "g.grf", "a b c", "--json")
    assert [match["output"] for match in json.loads(process.stdout)["results"]] == ["a"]
    malformed, text_automaton = process.stderr.splitlines()
    assert "not entries are skipped, such as 'oopsb'" in malformed
    assert "text automaton, which is out of scope" in text_automaton
    assert process.returncode == 0


def test_a_graph_for_the_text_automaton_is_known_before_any_text(project):
    project.write("Dela/sub.grf", chain("<E>//", "a/{a,.A}"))
    write_language(project, {"main.grf": chain(":sub")})
    (note,) = grammar_ls.load(project.write("g.grf", chain("<A>"))).notes
    assert "text automaton" in note
    assert grammar_ls.load("Dela/main.grf", role="dictionary").notes == [note]
    (notice,) = grammar_ls.check("Dela/main.grf")
    assert (notice.code, note.endswith(notice.message)) == ("not-runnable", True)


def test_a_cut_dictionary_graph_stops_only_a_grammar_that_needs_it(project):
    write_language(project, {"numbers.fst2": "0000000001\n-1 numbers\n: 1 1 \n"})
    assert matched_texts(project.write("g.grf", chain("a")), "a") == ["a"]
    with pytest.raises(
        grammar_ls.GrammarLsError, match=r"numbers\.fst2:4:1: the file is cut short"
    ):
        grammar_ls.load(project.write("g.grf", chain("<NUM>")))


def test_the_role_runs_a_graph_with_its_switches_and_escapes(project):
    write_language(project, {"n-a.grf": NUMBERS, "x+.grf": chain("<!DIC>+<NUM>", "<E>/,.X")})
    assert match_outputs("Dela/n-a.grf", "3.5") == ["3.5,.NUM"]
    assert match_outputs("Dela/n-a.grf", "3.5", role="dictionary") == [
        "3,.NUM",
        "3\\.5,.NUM",
        "5,.NUM",
    ]
    assert match_outputs("Dela/x+.grf", "a 3", role="dictionary") == ["a,.X", "3,.X"]


def test_vocabulary_prints_its_lists_or_writes_them(project):
    write_language(
        project, {"d.dic": "cats,cat.N:p\nsea lion,.N\nsea lion cub,.N\ne\\.g\\.,.ADV\n"}
    )
    project.write("text.txt", "Cats, e.g. the sea\nlion cub. {x,.X} 7".encode("utf-16"))
    lists = [["cats,cat.N:p"], ["e\\.g\\.,.ADV", "sea lion cub,.N", "sea lion,.N"], ["the"]]
    printed = project.cli("vocabulary", "text.txt").stdout.splitlines()
    assert [line for line in printed if line[0] != "/"] == [*lists[0], *lists[1], *lists[2]]

    reported = json.loads(project.cli("vocabulary", "text.txt", "-o", "out", "--json").stdout)
    names = ("dlf", "dlc", "err")
    assert [reported[name] for name in names] == lists
    assert [project.read(f"out/{name}").splitlines() for name in names] == lists


def test_vocabulary_needs_a_text_and_a_dictionary(project):
    with pytest.raises(grammar_ls.GrammarLsError, match=r"gone\.txt: there is no such file"):
        grammar_ls.vocabulary("gone.txt")
    with pytest.raises(grammar_ls.GrammarLsError, match="no dictionary to apply"):
        vocabulary(project, "cat")


def test_a_dictionary_of_lemmas_must_be_inflected_first(project):
    write_language(project, {"lemmas.dic": "cat,N1\n"})
    graph = project.write("g.grf", chain("<N>"))
    for options in ({}, {"dictionary": ["Dela/lemmas.dic"]}):
        with pytest.raises(grammar_ls.GrammarLsError, match="grammar-ls inflect"):
            grammar_ls.load(graph, **options)
    with pytest.raises(grammar_ls.GrammarLsError, match="grammar-ls inflect"):
        grammar_ls.compile("Dela/lemmas.dic", "lemmas.bin")


def test_a_lemma_is_escaped_as_in_unitex(project):
    write_language(project, {"words.dic": "a,a\\, b.N\nc,c\\,d.N\ne,e\\+f.N\n"})
    assert vocabulary(project, "a c e").simple == [r"a,a\, b.N", "c,c,d.N", r"e,e\+f.N"]
