"""The defaults that a Unitex language folder gives, and what happens when it is incomplete."""

import json
import unicodedata

import pytest

import grammar_ls
from grammar_ls.analysis.definition import find_definitions
from grammar_ls.formalisms.local.formats.properties import read_properties
from tests.support import SHARED, chain, graph, match_outputs, matched_texts, subgraph_call

FAULTS = SHARED / "faults" / "unitex"
ALPHABET = "".join(f"{letter.upper()}{letter}\n" for letter in "abcdefghijklmnopqrstuvwxyz")


@pytest.fixture
def language(project):
    """A language folder with two dictionaries, and a graph that reads nouns."""
    project.write("en/Alphabet.txt", ALPHABET + "#一龥\n")
    project.write("en/Dela/animals.dic", "cat,.N\n牛奶,.N\n")
    project.write("en/Dela/plants.dic", "fern,.N\n")
    return project.write("en/Graphs/nouns.grf", chain("<N>"))


@pytest.mark.needs("shared")
def test_the_recorded_cases_give_unitexs_matches(monkeypatch):
    cases = sorted(FAULTS.glob("*/case.json"))
    assert cases
    for path in cases:
        monkeypatch.chdir(path.parent)
        case = json.loads(path.read_text(encoding="utf-8"))
        flags = case["args"][5:]  # They follow `run main.grf --file text.txt --json`.
        options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
        text = (path.parent / "text.txt").read_bytes().decode()
        results = grammar_ls.load("main.grf", **options).run(text).results
        assert [[match.start, match.end, match.output] for match in results] == case["expected"], (
            path
        )


def test_config_is_read_as_java_writes_it():
    content = (
        "#a=b\nCHAR\\ BY\\ CHAR=true\r\nPATH = C\\:\\\\Gr\\u00e8ce;\\\n   b\nEMPTY=\nnothing\n"
    )
    expected = {"CHAR BY CHAR": "true", "PATH": "C:\\Grèce;b", "EMPTY": ""}
    assert read_properties(content) == expected


def test_the_lists_choose_the_dictionaries_and_an_option_wins(project, language):
    assert matched_texts(language, "cat fern") == ["cat", "fern"]
    project.write("en/system_dic.def", "\r\nAnimals.bin \r\n")
    assert matched_texts(language, "cat fern") == ["cat"]
    assert matched_texts(language, "cat fern", dictionary="en/Dela/plants.bin") == ["fern"]
    project.write("en/user_dic.def", "plants.bin")
    assert matched_texts(language, "cat fern") == ["cat", "fern"]


def test_the_option_names_the_language_of_a_graph_elsewhere(project, language):
    elsewhere = project.write("g.xml", graph("<dicword>N</dicword>"))
    assert matched_texts(elsewhere, "cat fern", language="en") == ["cat", "fern"]
    with pytest.raises(grammar_ls.GrammarLsError, match="fr: the language folder is missing"):
        grammar_ls.load(elsewhere, language="fr")


def test_a_listed_dictionary_that_is_missing_is_named_and_skipped(project, language):
    project.write("en/system_dic.def", "animals.bin\ngone.bin\n")
    grammar = grammar_ls.load(language)
    (note,) = grammar.notes
    assert note.endswith("system_dic.def:2: the dictionary gone.bin is not there, and is skipped")
    assert grammar.run("cat").accepted
    assert [problem.code for problem in grammar_ls.check(language)] == ["no-dictionary"]


def test_an_unreadable_list_stops_only_a_graph_that_needs_a_dictionary(project, language):
    project.write("en/system_dic.def", "général.bin\n".encode("cp1252"))
    assert matched_texts(project.write("en/g.grf", chain("cat")), "cat") == ["cat"]
    with pytest.raises(grammar_ls.GrammarLsError, match=r"system_dic\.def:1:2: "):
        grammar_ls.load(language)


def test_a_source_serves_its_compressed_form_unless_it_is_too_large(project, language):
    project.write("en/system_dic.def", "animals.bin\n")
    grammar_ls.compile("en/Dela/animals.dic", "en/Dela/animals.bin")
    project.write("en/Dela/animals.dic", "dog,.N\n" * 2000)
    assert matched_texts(language, "cat dog") == ["dog"]
    grammar = grammar_ls.load(language, max_file_size=0.01)
    assert [match.output for match in grammar.run("cat dog").results] == ["cat"]
    assert grammar.notes[0].endswith("animals.bin is used instead")


def test_each_letter_is_a_token_if_config_says_so(project, language):
    assert matched_texts(language, "猫喝牛奶") == []
    project.write("en/Config", "CHAR\\ BY\\ CHAR=true\n")
    assert matched_texts(language, "猫喝牛奶") == ["牛奶"]
    assert matched_texts(project.write("en/g.grf", chain("<WORD> 喝牛")), "小猫喝牛奶") == [
        "猫喝牛"
    ]


@pytest.mark.parametrize(
    "name",
    [
        "Dela/plants.bin",
        "(unitex system directory)/English/Dela/plants.bin",
        "C\\:\\\\Users\\\\Kim\\\\Unitex\\\\English\\\\Dela\\\\plants.bin;",
    ],
)
def test_morphological_mode_uses_the_dictionaries_that_config_names(project, language, name):
    path = project.write("en/g.grf", chain("$<", "<N>", "s", "$>"))
    assert matched_texts(path, "cats ferns") == ["cats", "ferns"]
    project.write("en/Config", f"MORPHOLOGICAL\\ DICTIONARY={name}\n")
    assert matched_texts(path, "cats ferns") == ["ferns"]


def test_a_match_may_begin_with_a_space_if_config_says_so(project, language):
    """The expected matches are those of Locate with `--start_on_space`."""
    project.write("en/Config", "MORPHOLOGICAL\\ USE\\ OF\\ SPACE=true\n")
    assert matched_texts(language, "cat, a cat") == ["cat", " cat"]
    assert matched_texts(language, "cat, a cat", match="all") == ["cat", " cat", "cat"]
    after_space = project.write("en/g.grf", chain('\\" \\"', "cat"))
    assert matched_texts(after_space, "cat,cat a cat") == [" cat"]


def test_a_graph_runs_without_a_missing_subgraph_but_does_not_pass_the_check(project):
    project.write("sub.grf", chain("dog+:gone"))
    project.write("g.grf", chain("cat+:sub+:gone"))
    process = project.cli("run", "g.grf", "cat dog", "--json")
    assert [match["output"] for match in json.loads(process.stdout)["results"]] == ["cat", "dog"]
    assert process.returncode == 0
    assert process.stderr.splitlines() == [
        f"warning: {place}: the subgraph gone.grf does not exist; the paths through it are skipped"
        for place in ("g.grf:7:12", "sub.grf:7:7")
    ]
    errors = [problem for problem in grammar_ls.check("g.grf") if problem.severity == "error"]
    assert [problem.path.name for problem in errors] == ["g.grf", "sub.grf"]


def test_a_missing_subgraph_stops_xml_and_a_graph_that_has_no_other_path(project):
    with pytest.raises(grammar_ls.GrammarLsError, match="every path needs a subgraph"):
        grammar_ls.load(project.write("g.grf", chain("cat", ":gone")))
    either = "<sequence><word/></sequence>" + subgraph_call("gone.xml")
    with pytest.raises(grammar_ls.GrammarLsError, match="unknown-subgraph"):
        grammar_ls.load(project.write("g.xml", graph(either)))


def test_a_call_in_another_letter_case_is_followed_with_a_warning(project):
    called = project.write("Lib/nn.grf", chain("cat"))
    document, files, cursor = project.open("g.grf", chain(":lib:N$0N"))
    assert matched_texts("g.grf", "cat") == ["cat"]
    assert [location.path.exists() for location in find_definitions(document, cursor, files)] == [
        True
    ]
    # Where the file system ignores letter case, the call is simply right.
    is_case_sensitive = not called.with_name("NN.grf").exists()
    fixes = [(problem.code, problem.fixes[0].title) for problem in document.validate(files)]
    assert fixes == [("subgraph-case", "Change to 'Lib:nn'")] * is_case_sensitive
    assert len(grammar_ls.load("g.grf").notes) == is_case_sensitive


def test_a_malformed_dictionary_line_is_named_and_skipped(project, language):
    project.write("en/Dela/plants.dic", "fern,.N\nmoss\n" + "ivy,.N+\n" * 11 + "oak,.N\n")
    grammar = grammar_ls.load(language)
    assert [match.output for match in grammar.run("fern moss ivy oak").results] == ["fern", "oak"]
    assert "plants.dic:2:1: a comma must follow the form" in grammar.notes[0]
    assert grammar.notes[-1].endswith("plants.dic: 2 more malformed lines skipped")
    problems = grammar_ls.check("en/Dela/plants.dic")
    assert [problem.code for problem in problems if problem.severity == "error"] == [
        "bad-entry"
    ] * 12


def test_a_malformed_line_of_a_compressed_dictionary_is_named_and_skipped(project):
    grammar_ls.compile(project.write("d.dic", "cat,.N\noften,.ADV\n"), "words.bin")
    project.write("words.inf", "0000000002\n.N\n.ADV+\n")
    grammar = grammar_ls.load(project.write("g.grf", chain("<DIC>")), dictionary="words.bin")
    assert [match.output for match in grammar.run("cat often").results] == ["cat"]
    assert grammar.notes == ["words.inf:3:5: a code must follow '+'; the line is skipped"]


def test_a_bare_mask_is_a_code_only_in_a_text_whose_tags_have_it(project):
    project.write("d.dic", "dates,date.N\n")
    grammar = grammar_ls.load(project.write("g.grf", chain("<date>")), dictionary="d.dic")
    outputs = [
        grammar.run(text).results[0].output for text in ("dates", "dates {3 May,.date}", "dates")
    ]
    assert outputs == ["dates", "{3 May,.date}", "dates"]


def test_the_sentence_delimiter_can_be_read_in_morphological_mode(project):
    path = project.write("g.grf", chain("$<", ".", "{S}", "$>"))
    assert matched_texts(path, "Go.{S} Stop. {S} a.{b") == [".{S}"]


@pytest.mark.parametrize("name", ["année", "a-b"])
def test_any_name_makes_a_variable_mark(project, name):
    content = chain(f"${name}(", "<NB>", f"${name})")
    assert [code for code, _ in project.problems("g.grf", content)] == ["surprising-notation"] * 2
    assert matched_texts("g.grf", "en 1901") == ["1901"]


OXIA = "λ\u1f79γος"
SPELLINGS = [
    OXIA,
    "e\u0301te\u0301",
    "a\u0302\u0323n",
    "\u0628\u0651\u064e\u0627",
    "\u0958a",
    "un e\u0301cu",
]
"""Forms that NFC changes: by a singleton, by composing, by reordering marks, and by decomposing."""


@pytest.mark.parametrize("dictionary", ["words.dic", "compressed.bin"])
@pytest.mark.parametrize(
    "boxes", [["<N>/$:n$"], ["$<", "<N>/$n$", "$>"]], ids=["tokens", "letters"]
)
def test_forms_match_in_any_normalization_and_outputs_keep_their_own(project, dictionary, boxes):
    project.write("words.dic", "".join(f"{form},.N\n" for form in SPELLINGS))
    grammar_ls.compile("words.dic", "compressed.bin")
    path = project.write("g.grf", chain(*boxes, f"<E>/={OXIA}=$n.LEMMA$"))
    for form in SPELLINGS:
        texts = [
            form,
            *(unicodedata.normalize(kind, form) for kind in ("NFC", "NFD")),
            form.title(),
        ]
        outputs = match_outputs(path, " ,\n ".join(texts), dictionary=dictionary)
        assert outputs == [f"{text}={OXIA}={form}" for text in texts]


def test_white_space_inside_a_tag_does_not_shift_what_is_copied(project):
    outputs = match_outputs(project.write("g.grf", chain("<TOKEN>")), "{a  b,.N}  e\u0301 c")
    assert outputs == ["{a  b,.N}", "e\u0301", "c"]


def test_variables_keep_the_texts_characters_and_are_compared_in_any_normalization(project):
    boxes = ("$v(", "<WORD>", "$v)", "<E>/$v.EQUAL=#été$[$v$ $v.TO_UPPER$]")
    outputs = match_outputs(
        project.write("g.grf", chain(*boxes)), "e\u0301te\u0301", output="replace"
    )
    assert outputs == ["[e\u0301te\u0301 E\u0301TE\u0301]"]


@pytest.mark.parametrize(
    ("folder", "content", "subject"),
    [
        ("Korean", chain("a"), "Korean is out of scope"),
        ("Norwegian (Bokmal)", chain("<N>"), "PolyLex is out of scope"),
        ("English", chain("<@A.V>", "@B"), "lexicon-grammar table, and those are out of scope"),
    ],
)
def test_a_run_says_what_is_out_of_scope(project, folder, content, subject):
    project.write(f"{folder}/Alphabet.txt", ALPHABET)
    project.write(f"{folder}/Dela/d.dic", "cat,.N\n")
    (note,) = grammar_ls.load(project.write(f"{folder}/g.grf", content)).notes
    assert subject in note


@pytest.mark.parametrize(
    ("name", "content"),
    [("text.tfst", "0000000001\n$1\n"), ("g.grf", chain("<!>", "<V>", "<!>"))],
    ids=["text automaton", "ELAG"],
)
def test_a_file_that_is_out_of_scope_is_refused_as_such(project, name, content):
    with pytest.raises(grammar_ls.GrammarLsError, match="out of scope"):
        grammar_ls.load(project.write(name, content))
