"""Contexts, morphological mode, variables, tests and weights, as in Unitex 3.3's Locate."""

import pytest

import grammar_ls
from grammar_ls.analysis.definition import find_definitions
from tests.support import chain, grf, match_outputs, matched_texts

pytestmark = pytest.mark.usefixtures("either_search")

DICTIONARY = "done,do.V+t+aux=have:K:I\ndone,.A\ncat,.N:s\ntown hall,.N:s\n"


@pytest.fixture
def in_every_format(project):
    """Give a function that writes a graph as `.grf`, as XML, back as `.grf`, and as an RTN."""

    def convert(content):
        project.write("d.dic", DICTIONARY)
        grammar_ls.convert(project.write("g.grf", content), "xml/g.xml")
        grammar_ls.convert("xml/g.xml", "back/g.grf")
        grammar_ls.compile("g.grf", "g.rtn.xml")
        return ["g.grf", "xml/g.xml", "back/g.grf", "g.rtn.xml"]

    return convert


def word_variable(name):
    """Return the boxes that record one word in an input variable."""
    return [f"${name}(", "<WORD>", f"${name})"]


PREFIXED_VERB = ["$<", "un", "<V>/$v$", "$>"]


@pytest.mark.parametrize(
    ("contents", "text", "expected"),
    [
        (["<NB>/n", "$[", "€/x", "$]"], "5 € 6 $", ["n5"]),
        (["<NB>", "$![", "th", "$]"], "4th 5 x 6", ["5", "6"]),
        (["<NB>", "$![", ".", "$![", "<NB>", "$]", "$]"], "5.0+7.=12", ["5", "0", "12"]),
        (["cat", "$[", "is", *word_variable("c"), "$]", "<E>/=$c$"], "cat is white", ["cat=white"]),
        (["the/x", "$*", "<WORD>/y"], "the cat a dog", ["ycat"]),
        ([*word_variable("a"), "of", "$*", "<WORD>/$a$:"], "king of Rome", ["king:Rome"]),
        (["$<", "en", "able", "$>"], "enable enabled en able Enable", ["enable", "Enable"]),
        (["$<", "a", '\\" \\"', "b/|", "$>"], "ab a\n b", ["a |b"]),
        (["$<", "<UPPER>", "<TOKEN><<[aeiou]>>/-", "<LETTER>", "$>"], "Cat cat Cry", ["C-at"]),
        (["$<", "$a(", "<LETTER>", "$a)", "at", "$>", "<E>/$a$"], "cat hat", ["catc", "hath"]),
        (["$<", "x", "<N>", "s", "$>"], "xtown halls xtown", ["xtown halls"]),
        ([*PREFIXED_VERB, "<E>/ $v.LEMMA$ $v.INFLECTED$"], "UNDONE uncat", ["UNDONE do done"]),
        ([*PREFIXED_VERB, "<E>/ $v.CODE$"], "undone", ["undone V+t+aux=have:K:I"]),
        ([*PREFIXED_VERB, "<E>/ $v.CODE.GRAM$ $v.CODE.SEM$"], "undone", ["undone V t+aux=have"]),
        ([*PREFIXED_VERB, "<E>/ $v.CODE.FLEX$ $v.CODE.ATTR=aux$"], "undone", ["undone K:I have"]),
        (["$<", "<DIC>/$v$", "$>", "<E>/$v.EQ=A$=$v.LEMMA$"], "done cat", ["done=done"]),
        (["$|o(", "a/x", "$|p(", "b/y", "$|p)", "$|o)", "<E>/$o$,$p$"], "a b", ["a bxy,y"]),
        ([*word_variable("a"), *word_variable("b"), "<E>/$a.EQUAL=b$"], "a b b c C", ["b b"]),
        ([*word_variable("a"), *word_variable("b"), "<E>/$a.EQUALcC=b$"], "a c C", ["c C"]),
        ([*word_variable("a"), "<E>/$a.UNEQUAL=#b$"], "a b", ["a"]),
        ([*word_variable("a"), "<E>/$a.SUBSTR.#at$"], "cats a", ["cats"]),
        ([*word_variable("a"), "<E>/$a.NOT_SUBSTR.#at$"], "cats a", ["a"]),
        (["$a(", "x+<E>", "$a)", "y/$a.SET$"], "x y y", ["x y"]),
        (["$a(", "x+<E>", "$a)", "y/$a.UNSET$"], "x y", ["y"]),
        ([*word_variable("a"), "<E>/ $a.TO_UPPER$ $a.TO_FIRSTUPPER$"], "cAt", ["cAt CAT Cat"]),
        (["<TOKEN>", "<TOKEN>"], "a{STOP}b{S}", ["b{S}"]),
        (["<cat.N:p>", "$![", "{S}", "$]"], "{cats,cat.N:p}{S}{a b,cat.N:p}", ["{a b,cat.N:p}"]),
    ],
)
def test_a_construct_works_in_every_format(in_every_format, contents, text, expected):
    for path in in_every_format(chain(*contents)):
        assert match_outputs(path, text, dictionary="d.dic") == expected, path


def test_two_contexts_after_one_box_are_not_merged(in_every_format):
    boxes = [("<E>", 3, 7), ("$[", 4), ("a", 5), ("$]", 6), ("<WORD>/A", 1)]
    boxes += [("$[", 8), ("b", 9), ("$]", 10), ("<WORD>/B", 1)]
    for path in in_every_format(grf(*boxes)):
        assert match_outputs(path, "a b c") == ["Aa", "Bb"], path


def test_the_heaviest_path_wins_even_if_it_is_shorter(in_every_format):
    for path in in_every_format(grf(("<E>", 3, 4), ("a/${2}$x", 1), ("a b+c/${1}$y", 1))):
        assert match_outputs(path, "a b c") == ["xa", "yc"], path
        assert matched_texts(path, "a b c", output="ignore") == ["a b", "c"], path


def test_a_weight_counts_only_in_its_own_graph(project):
    project.write("sub.grf", grf(("<E>", 3, 4), ("a/${9}$x", 1), ("a/${1}$y", 1)))
    main = project.write("g.grf", grf(("<E>", 3, 4), (":sub", 1), ("a/z", 1)))
    assert match_outputs(main, "a") == ["xa", "za"]


def test_a_left_context_in_a_subgraph_shortens_the_callers_match(project):
    project.write("sub.grf", chain("b", "$*", "c"))
    assert match_outputs(project.write("g.grf", chain("a/x", ":sub", "d")), "a b c d") == ["c d"]


def test_only_a_match_of_the_whole_input_is_accepted(project):
    right = grammar_ls.load(project.write("r.grf", chain("a", "$![", "b", "$]")))
    left = grammar_ls.load(project.write("l.grf", chain("a", "$*", "b")))
    assert [right.run(text).accepted for text in (" a ", "a c", "")] == [True, False, False]
    assert not left.run("a b").accepted


def test_exponentially_many_outputs_behind_a_context_are_truncated(project):
    boxes = [("{^}", 3, 4), ("a/x", 3, 4, 5), ("a/y", 3, 4, 5), ("$[", 6), (".", 7), ("$]", 1)]
    grammar = grammar_ls.load(project.write("g.grf", grf(*boxes)), max_outputs=20)
    outcome = grammar.run("a " * 30 + ".")
    assert (outcome.truncated, len(outcome.results)) == (True, 20)
    assert not grammar.run("a " * 30).truncated


def test_a_graph_repository_is_configured_or_found_in_a_parent_folder(project):
    project.write("shelf/Det/any.grf", chain("the"))
    project.write("en/Graphs/Det/any.grf", chain("a"))
    main = project.write("en/Graphs/np/g.grf", chain("::Det:any", "cat"))
    assert matched_texts(main, "the cat a cat", repository="shelf") == ["the cat"]
    assert matched_texts(main, "the cat a cat") == ["a cat"]


def test_go_to_definition_follows_a_call_into_the_repository(project):
    called = project.write("Graphs/Det/any.grf", chain("a"))
    document, files, cursor = project.open("Graphs/np/g.grf", chain("cat", "b+::Det:a$0ny"))
    assert [location.path for location in find_definitions(document, cursor, files)] == [called]


def test_a_graph_missing_from_the_repository_is_reported(project):
    assert project.problems("g.grf", chain("::any")) == [("unknown-subgraph", "any")]
    with pytest.raises(grammar_ls.GrammarLsError, match=r"any\.grf.*--repository"):
        grammar_ls.load("g.grf")
    with pytest.raises(grammar_ls.GrammarLsError, match=r"repository has no any\.grf"):
        grammar_ls.load("g.grf", repository=".")
