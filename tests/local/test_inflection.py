"""Inflection. The expected forms are from Unitex's manual, or are what Unitex 3.3 wrote."""

import json
from collections import Counter
from unicodedata import normalize

import pytest

import grammar_ls
from tests.local.inflection_support import (
    NOUN,
    forms,
    inflect,
    paradigm,
    write_compound_language,
    write_language,
)
from tests.support import SHARED, chain, grf

CASES = SHARED / "unitex-projects" / "inflection"


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    "case",
    [
        *("ar-semitic", "en-compounds", "fr-compounds", "fr-simple", "mg-simple"),
        *("own-operators", "pl-simple", "pt-BR-simple"),
    ],
)
def test_a_recorded_case_gives_the_lines_that_unitex_wrote(project, case):
    written = grammar_ls.inflect(CASES / case / "words.dic", "out.dic")
    expected = (CASES / case / "expected" / "wordsflx.dic").read_text("utf-8").splitlines()
    # Unitex loses this entry, whose lemma is not made of letters.
    expected += [r"1\,5,1\,5.N:inv"] if case == "own-operators" else []
    assert Counter(project.read("out.dic").splitlines()) == Counter(expected)
    assert written.statistics["failed"] == (case == "own-operators")


@pytest.mark.parametrize(
    ("operators", "lemma", "form"),
    [
        ("Lces", "matrix", "matrices"),
        ("LLLLèRR", "acheter", "achète"),
        ("Ced", "hop", "hopped"),
        ("LDRi", "european", "europeni"),
        ("LLDRRn", "choose", "chosen"),
        ("LLUx", "mangés", "mangex"),
        ("LLUa", "szło", "szla"),
        ("Px", "foo", "Foox"),
        ("W", "Foo", "foo"),
        ("<R=z>", "word", "zord"),
        ("<I=z>", "word", "zword"),
        ("<X=2>", "word", "rd"),
        ("LLLLLLx", "cat", "x"),
        ("2x", "cat", "cat2x"),
        ("-<LEMMA>", "cat,N1", "cat-cat"),
        (r"\"LR\"", "cat", "catLR"),
        ("<re>", "reprendre", "reprend"),
        ("<$>-$", "reprendre", "reprendr-e"),
        ("<£>-£", "reprendre", "-reprendre"),
        ("<re$re>-$", "reprendre", "rep-nd"),
        ("<re£re>-£", "reprendre", "-prend"),
        ("<$re>-$", "reprendre", "repren-d"),
        ("<£3re$7re>$7-£3", "reprendre", "nd-rep"),
        ("<é$er>è$es", "accélérer", "accélères"),
        ("<£e$en>ge£o$en", "sprechen", "gesprochen"),
        ("<'ch'>es", "watch", "watches"),
        ("<^go>went", "go", "went"),
    ],
)
def test_an_operator_makes_the_form_that_the_manual_gives(project, operators, lemma, form):
    assert forms(project, chain(f"{operators}/:x"), lemma) == [f"{form}:x"]


@pytest.mark.parametrize(
    ("operators", "lemma"), [("<er>", "finir"), ("<^go>", "ago"), ("LLL", "cat")]
)
def test_a_path_that_does_not_fit_gives_no_form(project, operators, lemma):
    assert forms(project, chain(f"{operators}/:x"), lemma) == []


@pytest.mark.parametrize(
    ("operators", "lemma", "form"),
    [
        ("ya1o2u3u", "ktb", "yakotubu"),
        ("1um<2.LEMMA>", "kain", "kumain"),
        ("12<LEMMA>", "kain", "kakain"),
        ("<10>1", "abcdefghij", "ja"),
        ("1DRCWJ2Lx", "ktb", "kDRCWJx"),
    ],
)
def test_semitic_mode_builds_a_form_from_the_letters_of_the_lemma(project, operators, lemma, form):
    write_language(project, V1=chain(f"{operators}/:x"))
    assert inflect(project, f"{lemma},$V1") == [f"{form},{lemma}.V:x"]


def test_outputs_add_up_along_a_path_and_through_subgraphs(project):
    write_language(
        project,
        N1=grf(("<E>/+Count", 3), ("<E>/:m", 4), (":Suffixes:Number", 1)),
        **{"Suffixes/Number": paradigm("<E>/s", "s/p:fp")},
    )
    assert inflect(project, "cat,N1+Anl/a comment") == [
        "cat,cat.N+Anl+Count:ms",
        "cats,cat.N+Anl+Count:fp",
        "cats,cat.N+Anl+Count:mp",
    ]


@pytest.mark.parametrize(
    ("entry", "lines"),
    [
        ("cat,A(N1)+z", ["cat,cat.A+z:s", "cats,cat.A+z:p"]),
        ("cat,N1[:p]+z", ["cats,cat.N+z:p"]),
        ("cat,N1![:p]", ["cat,cat.N:s"]),
        ("cat,N1[:s]\t// a note, e.g. this", ["cat,cat.N:s"]),
        (r"1\,5,N1[:p]", [r"1\,5s,1\,5.N:p"]),
        ("Ph.D,N1[:p]", [r"Ph.Ds,Ph\.D.N:p"]),
    ],
)
def test_the_notation_of_an_entry(project, entry, lines):
    write_language(project, N1=NOUN)
    assert inflect(project, entry) == lines


def test_equal_paths_give_one_line_and_different_ones_two_as_in_unitex(project):
    write_language(project, N1=paradigm("s/:p", "s/:p", "Lts/:p"))
    assert inflect(project, "cat,N1") == ["cats,cat.N:p"] * 2


def test_an_empty_form_is_skipped_and_named(project):
    write_language(project, N1=paradigm("<E>/:s", "LL/:p"))
    written = grammar_ls.inflect(project.write("words.dic", "ox,N1\n"), "out.dic")
    assert project.read("out.dic") == "ox,ox.N:s\n"
    assert ["every letter of 'ox'" in note for note in written.notes] == [True]


def test_a_loop_ends_if_a_suffix_ends_it_or_it_does_nothing(project):
    graph = grf(("<a>", 2, 3), ("<E>", 3, 4), ("<E>/:x", 1))
    assert forms(project, graph, "baa") == ["b:x", "ba:x"]


def test_an_endless_loop_is_named(project):
    with pytest.raises(grammar_ls.GrammarLsError, match=r"N1\.grf:7:1: .* loop that never ends"):
        forms(project, grf(("s", 2, 1)), "cat")


def test_too_many_paths_are_named(project):
    with pytest.raises(grammar_ls.GrammarLsError, match="more than 1,000 paths"):
        forms(project, chain(*["a+b"] * 30), "cat", max_states=1000)


def test_a_class_may_be_there_only_in_compiled_form(project):
    write_language(project)
    compiled = "0000000001\n-1 N1\n: 1 1 2 1\nt\nf\n%<E>\n%<E>/:s\n%Lies/:p\nf\n"
    project.write("Inflection/N1.fst2", compiled)
    assert inflect(project, "fly,N1") == ["flies,fly.N:p", "fly,fly.N:s"]


# Compounds


@pytest.mark.parametrize(
    ("boxes", "entry", "lines"),
    [
        (
            ["<$1:Gen==$g;Nb=$n>", "<$2>", "<$3:Gen=$g;Nb=$n>/<Gen=$g;Nb=$n>"],
            "carte(carte.N1:fs) bleue(bleu.A1:fs),NC_X+Conc",
            ["carte bleue,carte bleue.N+Conc:fs", "cartes bleues,carte bleue.N+Conc:fp"],
        ),
        (
            ["<$3:Nb=p>", "-+<$2>", "<$1>", "<E>/<Nb=p>", "<E>/<Gen=f>"],
            "air carte(carte.N1:fs),NC_X/note",
            ["cartes air,air carte.N:fp/note", "cartes-air,air carte.N:fp/note"],
        ),
        (
            ["<$1><$2><$3>/<Nb=$n>"],
            "bleu roi,AC_X",
            ["bleu roi,bleu roi.A:p", "bleu roi,bleu roi.A:s"],
        ),
        (["<$1><$2><$3>"], "à peine,ADV_X", ["à peine,à peine.ADV"]),
    ],
)
def test_the_words_of_a_compound_agree_through_their_variables(project, boxes, entry, lines):
    name = entry.split(",")[1].replace("/", "+").partition("+")[0]
    write_compound_language(project, **{name: chain(*boxes)})
    assert inflect(project, entry) == lines


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("carte(carte.N1:fs),NC_X", "asks for constituent 2, but there are only 1"),
        ("carte bleue,NC_X", "'carte' needs its lemma, class and code"),
        ("carte(carte.N1:fz) bleue,NC_X", "Equivalences.txt lacks a letter of 'fz'"),
        ("carte(carte.N9:fs) bleue,NC_X", "the inflection class 'N9' has no graph"),
        ("carte(carte.NC_X:fs) bleue,NC_X", "inflects compounds"),
        ("carte(carte.N1:fs) bleue,N1", "inflects simple words"),
        ("가다,N1", "Korean is not supported"),
        ("cat,V1", "'J' is an operator for Korean"),
        ("cat,V2", "V2.grf:7:2: <R=…> takes exactly one letter"),
    ],
)
def test_an_entry_that_cannot_be_inflected_is_named_and_the_others_are_written(
    project, entry, cause
):
    compound = chain("<$1:Nb=$n><$2><$3>/<Nb=$n>")
    write_compound_language(project, NC_X=compound, V1=chain("J"), V2=chain("<R=ab>"))
    written = grammar_ls.inflect(project.write("words.dic", f"{entry}\nrue,N1\n"), "out.dic")
    assert project.read("out.dic") == "rue,rue.N:fs\nrues,rue.N:fp\n"
    assert written.statistics == {"entries": 1, "forms": 2, "failed": 1}
    (note,) = written.notes
    assert note.startswith("words.dic:1:1: ")
    assert cause in note


# The command


def test_a_missing_class_exits_1_and_a_skipped_line_or_subgraph_exits_0(project):
    write_language(project, N1=paradigm("<E>/:s", ":gone"), V1=chain("<er>/:W"))
    project.write("words.dic", "cat,N1\nbroken\nfinir,V1\n")
    done = project.cli("inflect", "words.dic")
    assert (done.returncode, done.stdout) == (0, "cat,cat.N:s\n")
    assert "gone.grf does not exist" in done.stderr
    assert "words.dic:2:1: a comma and an inflection class must follow" in done.stderr
    assert "words.dic:3:1: no path of the class 'V1' gives 'finir' a form" in done.stderr

    project.write("words.dic", "dog,N9\ncat,N1\nhen,N9\n")
    done = project.cli("inflect", "words.dic", "-o", "out.dic", "--json")
    assert (done.returncode, project.read("out.dic")) == (1, "cat,cat.N:s\n")
    assert json.loads(done.stdout)["failed"] == 2
    assert "words.dic:1:1: the inflection class 'N9' has no graph" in done.stderr


@pytest.mark.parametrize("output", ["words.dic", "Inflection/N1.grf"])
def test_an_input_is_never_overwritten(project, output):
    write_language(project, N1=NOUN)
    project.write("words.dic", "cat,N1\n")
    before = project.read(output)
    with pytest.raises(grammar_ls.GrammarLsError, match=output.rpartition("/")[2]):
        grammar_ls.inflect("words.dic", output)
    assert project.read(output) == before


def test_a_dictionary_of_forms_is_refused(project):
    with pytest.raises(grammar_ls.GrammarLsError, match="not a DELAS"):
        grammar_ls.inflect(project.write("words.dic", "cats,cat.N:p\n"), "out.dic")
    assert not (project.folder / "out.dic").exists()


# One graph

VERB = paradigm("<E>/:W", "<e>ing/:G", "<y>ies/:P3s")


def test_a_graph_runs_in_semitic_mode_if_an_entry_or_its_notation_says_so(project):
    root = chain("1a2a3a/:P")
    assert forms(project, root, "ktb") == ["ktb1a2a3a:P"]
    assert forms(project, root, "ktb,$N1") == ["kataba:P"]
    assert forms(project, chain("1um<2.LEMMA>"), "kain") == ["kumain"]
    project.write("Dela/roots.dic", "drs,$N1\n")
    assert forms(project, root, "ktb") == ["kataba:P"]


def test_a_graph_for_compounds_runs_on_an_annotated_lemma(project):
    write_compound_language(project, NC_X=chain("<$1:Nb=p><$2><$3>/<Nb=p>"))
    grammar = grammar_ls.load("Inflection/NC_X.grf")
    assert [form.output for form in grammar.run("rue(rue.N1:fs) X").results] == ["rues X:p"]
    assert not grammar.run("rue X").accepted
    assert (
        "needs its lemma" in grammar_ls.explain("Inflection/NC_X.grf", "rue X").reasons[0].message
    )


def test_a_test_file_lists_forms_and_covers_boxes(project):
    write_language(project, V1=VERB)
    suite = "grammar: Inflection/V1.grf\n\nmake\n  => make:W\n  => making:G\n"
    (report,) = grammar_ls.test(project.write("verbs.gtest", suite))
    assert [verdict.failure for verdict in report.verdicts] == [None]
    uses = {use.name: len(use.sentences) for use in grammar_ls.coverage("verbs.gtest")}
    assert uses == {"box 3 of V1": 1, "box 4 of V1": 1, "box 5 of V1": 0}
    (report,) = grammar_ls.test(project.write("verbs.gtest", suite.replace("making", "makeing")))
    assert report.verdicts[0].failure


def test_explain_names_the_box_of_each_form_and_of_each_suffix_that_does_not_fit(project):
    write_language(project, V1=VERB)
    explanation = grammar_ls.explain("Inflection/V1.grf", "make")
    assert explanation.accepted
    assert [(reason.line, reason.message) for reason in explanation.reasons] == [
        (8, "make:W comes from '<E>/:W' (box 3 of V1)"),
        (9, "making:G comes from '<e>ing/:G' (box 4 of V1)"),
        (10, "'<y>ies/:P3s' (box 5 of V1) gives no form: the suffix does not fit 'make'"),
    ]


def test_generate_gives_the_lemmas_of_the_class_and_then_made_up_ones_that_fit(project):
    write_language(project, V1=paradigm("<e>ing/:G", "<y>ies/:P3s"))
    project.write("Dela/verbs.dic", "make,V1\nfly,V1\nrun,V1\nbake,V10\n")
    generated = grammar_ls.generate("Inflection/V1.grf")
    assert generated.sentences[:2] == ["fly", "make"]
    assert [lemma[-1] for lemma in generated.sentences[2:]] == ["e", "y"]
    assert generated.truncated


def test_diff_finds_a_lemma_whose_forms_have_changed(project):
    write_language(project, V1=VERB, V2=VERB.replace("ies", "ys"))
    differences = grammar_ls.diff("Inflection/V1.grf", "Inflection/V2.grf", limit=5).differences
    assert {(change.kind, change.old.input[-1]) for change in differences} == {("changed", "y")}
    assert not grammar_ls.diff("Inflection/V1.grf", "Inflection/V1.grf").differences


@pytest.mark.parametrize("graph_form", ["NFC", "NFD"])
@pytest.mark.parametrize("lemma_form", ["NFC", "NFD"])
def test_a_letter_includes_its_accent_however_that_is_encoded(project, graph_form, lemma_form):
    graph = normalize(graph_form, paradigm("<é$er>è$es/:a", "LLLLLèRRR/:b", "<I=é>/:c"))
    expected = [normalize(lemma_form, form) for form in ("sèche:b", "sèches:a", "ésécher:c")]
    assert forms(project, graph, normalize(lemma_form, "sécher")) == sorted(expected)


def test_a_decomposed_accent_does_not_split_a_constituent(project):
    write_compound_language(project, NC_NX=chain("<$1:Nb=p>", "<$2>", "<$3>/<Nb=p>"))
    lines = inflect(project, normalize("NFD", "fée(fée.N1:fs) aînée,NC_NX"))
    assert lines == [normalize("NFD", "fées aînée,fée aînée.N:p")]


def test_arabic_signs_keep_the_order_in_which_they_are_written(project):
    shadda_then_fatha = "\u0628\u0651\u064e"
    assert forms(project, paradigm("L/:a"), shadda_then_fatha) == ["\u0628\u0651:a"]
