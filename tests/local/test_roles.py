"""The roles of graphs, and the checks that follow them. «» marks the range of a diagnostic.

What the warnings say of Unitex was seen with Unitex 3.3.
"""

import pytest

import grammar_ls
from tests.local.inflection_support import NOUN, paradigm, write_compound_language, write_language
from tests.support import chain, graph, grf, match_outputs

INFLECTION = "Inflection/g.grf"
PREPROCESSING = "Graphs/Preprocessing/Sentence/g.grf"
SEARCH = "Graphs/g.grf"


@pytest.fixture(autouse=True)
def language(project):
    write_compound_language(project)
    project.write("Dela/words.dic", "one,take.V:W\n")


def morphological(*contents):
    return chain("$<", *contents, "$>")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (INFLECTION, paradigm("<E>/:s", "<é$er>è$es/:P2s", "<R=,>", "<2.LEMMA>/+Hum", "<£1>£1")),
        (INFLECTION, chain("<$1:Gen==$g;Nb=$n>", "<$2>", "<E>/<Gen=$g; Nb = $n>")),
        (PREPROCESSING, chain("<PNC>+<^>+<L>+<NB>", "<E>/{S}", "<FIRST>")),
        (PREPROCESSING, chain("{$}/{STOP}")),
        ("Dela/g.grf", chain("<V>/,.V+Verb")),
        (SEARCH, chain("<NB>", "$<", "<DIC>+<!WORD>", "$>", "$[", "<CDIC>+<one,take.V>", "$]")),
    ],
)
def test_a_graph_that_is_right_for_its_role_has_no_problems(project, name, content):
    assert project.problems(name, content) == []


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        (INFLECTION, chain("L«<R=ab>»"), "bad-operator"),
        (INFLECTION, chain("«<X=a>»"), "bad-operator"),
        (INFLECTION, chain("«<er»"), "bad-operator"),
        (INFLECTION, chain("<$1:Nb=$n;«Gen»>"), "bad-equation"),
        (INFLECTION, chain("<$1>/<«Nb==$n»>"), "bad-equation"),
        (INFLECTION, chain("<$1:Nb=p>/«:p»"), "bad-equation"),
        (INFLECTION, chain("<$1:«Num»=p>"), "unknown-feature"),
        (INFLECTION, chain("<$1>/<Nb=«pl»>"), "unknown-feature"),
        (INFLECTION, chain(":«gone»"), "unknown-subgraph"),
        ("d.dic", "cat,N1\n«dog»\n", "bad-entry"),
        ("d.dic", "cat,N1«+»\n", "bad-entry"),
        ("d.dic", "cat,N1\nrue«(rue.N1)» X,N1\n", "bad-entry"),
        ("d.dic", "cat,«N2»+Anl\n", "unknown-class"),
        ("d.dic", "cat,N(«Plain»)\n", "unknown-class"),
    ],
)
def test_an_error_is_reported_once_at_its_range(project, name, content, code):
    project.assert_only_problem(name, content, code, "error")


@pytest.mark.parametrize(
    ("name", "content", "code"),
    [
        (INFLECTION, chain("«<WORD>»"), "surprising-notation"),
        (INFLECTION, chain("a«\\L»"), "surprising-notation"),
        (INFLECTION, chain("«s.»"), "differs-in-unitex"),
        (INFLECTION, chain("s/:ms:«1sms»"), "doubtful-entry"),
        (INFLECTION, grf(("s", 2, 1)).replace('"s"', '«"s"»'), "endless-loop"),
        (PREPROCESSING, chain("a+«<N>»"), "not-in-preprocessing"),
        (PREPROCESSING, chain("«<TOKEN>»"), "not-in-preprocessing"),
        (PREPROCESSING, chain("«<!WORD>»"), "not-in-preprocessing"),
        (PREPROCESSING, chain("«<WORD><<s$>>»"), "not-in-preprocessing"),
        (PREPROCESSING, chain("a", "$*", "b").replace('"$*"', '«"$*"»'), "not-in-preprocessing"),
        (
            "Dela/g.grf",
            chain("a/,.V:1sms").replace('"a/,.V:1sms"', '«"a/,.V:1sms"»'),
            "doubtful-entry",
        ),
        *(
            (SEARCH, morphological(f"a+«{term}»"), "differs-in-unitex")
            for term in ("<NB>", "<CDIC>", "<SDIC>", "<!DIC>", "<!V>", "<FIRST>")
        ),
        (
            SEARCH,
            morphological("a", "$[", "b", "$]").replace('"$["', '«"$["»'),
            "differs-in-unitex",
        ),
        (SEARCH, chain("<«one,take»>"), "differs-in-unitex"),
        (SEARCH, chain("<<^[«[:alpha:]»]>>"), "differs-in-unitex"),
        ("d.dic", "cats,cat.N+Hum+«Hum»:p\n", "doubtful-entry"),
        ("d.dic", "go,.V:«1sms»\n", "doubtful-entry"),
        ("d.dic", "cat,N1+Hum+«Hum»\n", "doubtful-entry"),
        ("d.dic", "cat,N1\n«cat,N1»\n", "duplicate-entry"),
        ("d.dic", "«cat,N1[:ms]»\n", "no-forms"),
    ],
)
def test_a_warning_is_reported_once_at_its_range(project, name, content, code):
    project.assert_only_problem(name, content, code, "warning")


def test_a_subgraph_that_unitex_refuses_in_morphological_mode_is_reported_at_the_call(project):
    assert project.problems("Graphs/digits.grf", chain("<NB>")) == []
    content = morphological(":«digits»")
    problem = project.assert_only_problem(SEARCH, content, "differs-in-unitex", "warning")
    assert "digits.grf:7:2" in problem.message


def test_no_warning_recommends_a_class_that_unitex_refuses(project):
    (problem,) = grammar_ls.check(project.write(SEARCH, chain(r"<<\d>>")))
    assert "[:" not in problem.message
    assert project.problems("g.xml", graph('<word filter="[[:alpha:]]"/>')) == []


def test_a_listed_dictionary_graph_must_write_an_entry(project):
    assert project.problems("Dela/g.grf", chain("a")) == []
    project.write("system_dic.def", "words.bin\ng.fst2\n")
    assert project.problems("Dela/g.grf", chain("a")) == [("no-entry", '"<E>"')]


def test_equations_need_the_files_that_describe_the_morphology(project):
    project.write(INFLECTION, chain("<$1:Nb=p>"))
    project.write("Inflection/Equivalences.txt", "French\ns: Nb=s\np: Nb=plural\n")
    (problem,) = grammar_ls.check(INFLECTION)
    assert problem.code == "bad-morphology"
    assert "Equivalences.txt:3: Morphology.txt has no Nb=plural" in problem.message
    (project.folder / "Inflection/Morphology.txt").unlink()
    assert "Morphology.txt does not exist" in grammar_ls.check(INFLECTION)[0].message


def test_a_graph_for_korean_or_the_text_automaton_says_that_it_is_out_of_scope(project):
    project.write("Korean/Alphabet.txt", "#가힣\n")
    for name, subject in (("Korean/g.grf", "Korean"), ("Graphs/Normalization/g.grf", "automaton")):
        (problem,) = grammar_ls.check(project.write(name, chain("<SS>/$x$")))
        assert (problem.code, subject in problem.message) == ("not-runnable", True)


def test_a_graph_elsewhere_takes_the_role_of_its_callers(project):
    suffix, line_end = chain("<y>ies/:p"), chain("<^>")
    assert project.problems("Shared/suffix.grf", suffix) == [("unknown-code", "y")]
    assert project.problems("Shared/end.grf", line_end) == [("preprocessing-only", "<^>")]

    write_language(project, N2=chain(":..:Shared:middle"))
    project.write("Shared/middle.grf", chain(":suffix"))
    project.write(PREPROCESSING, chain(":..:..:..:Shared:end"))
    assert grammar_ls.check(".") == []
    assert match_outputs("Shared/suffix.grf", "fly") == ["flies:p"]


def test_the_option_overrides_the_folder(project):
    project.write(SEARCH, NOUN)
    assert match_outputs(SEARCH, "cat", role="inflection") == ["cat:s", "cats:p"]
    assert grammar_ls.check(SEARCH, role="inflection") == []
    project.write(INFLECTION, chain("cat/:s"))
    assert match_outputs(INFLECTION, "a cat", role="search") == [":scat"]


@pytest.mark.parametrize("name", [PREPROCESSING, "Dela/g.grf"])
def test_without_the_option_any_other_graph_runs_as_a_search(project, name):
    project.write(name, chain("<V>/x"))
    assert match_outputs(name, "one two") == ["xone"]
