"""The diagnostics of the `<tag>` markup. In a grammar, «…» marks the expected range."""

import pytest

import grammar_ls
from tests.tag.support import anchor, et, foot, fs, lex, n, subst, tag, tf, word

FILE = "g.tag.xml"
START = et("start", n("S", lex("w")))


def marked(markup, old, new=None):
    """Return the markup with the last occurrence of a text marked as the diagnostic's range."""
    before, match, after = markup.rpartition(old)
    assert match
    return before + (new or f"«{old}»") + after


FOOT, SUBSTITUTE = '<n type="foot">', '<n type="substitute">'
COMMON = et("common", n("S", fs("t", num="sing"), fs("b", num="sing"), lex("c")))

ERRORS = [
    ("two-feet", [marked(et("t", n("S", foot("S"), foot("S"))), FOOT)]),
    ("foot-category", [marked(et("t", n("S", lex("a"), foot("NP"))), FOOT)]),
    ("leaf-with-children", [marked(et("t", n("S", subst("S", lex("a")))), "substitute")]),
    ("leaf-with-children", [marked(et("t", n("S", anchor("V", lex("a")))), "anchor")]),
    ("duplicate-id", [et("t", n("S", n("A", lex("a"), id="«x»"), id="x"))]),
    ("duplicate-name", [et("«start»", n("S", lex("a")))]),
    ("duplicate-name", [tf("f", **{"«start»": n("S", lex("a"))})]),
    ("duplicate-name", [tf("f", a=n("S", lex("a"))), tf("«f»", b=n("S", lex("b")))]),
    ("unknown-tree", [et("t", n("S", lex("a"), select="start «none»"))]),
    ("unknown-tree", [et("t", anchor("S")), word("a", "t «none»")]),
    ("missing-category", [marked(et("t", n("S", subst(""))), "<val></val>")]),
    ("word-as-root", [marked(et("t", lex("a")), '<n type="lex">')]),
    ("invalid-value", [et("t", n("S", n("V", type="«ancor»")))]),
    ("missing-element", ['<et name="t"><«t»/></et>']),
]

WARNINGS = [
    ("single-link", [et("t", n("S", fs(num="#«x»"), lex("a")))]),
    ("rare-feature", [COMMON, et("t", n("S", fs(**{"«nun»": "sing"}), lex("a")))]),
    ("rare-value", [COMMON, et("t", n("S", fs(num="«sign»"), lex("a")))]),
    ("feature-clash", [marked(et("t", n("S", fs("t", a="1"), fs("b", a="2"), lex("a"))), "<n>")]),
    ("unfilled-substitution", [marked(et("t", n("S", subst("NP"))), SUBSTITUTE)]),
    (
        "unfilled-substitution",
        [
            et("np", n("NP", fs(a="1"), lex("a"))),
            marked(et("t", n("S", subst("NP"), subst("NP", fs(a="2")))), SUBSTITUTE),
        ],
    ),
    ("unanchored-tree", [et("«t»", anchor("S"))]),
    ("unusable-tree", [et("«t»", n("NP", lex("a")))]),
    ("unusable-tree", [et("«t»", n("VP", foot("VP"), lex("a")))]),
    ("unusable-tree", [et("«t»", n("S", foot("S"), lex("a")), n("NP", lex()))]),
    (
        "unusable-tree",
        [marked(et("t", n("S", lex("a"), adjoin="obligatory")), '<n adjoin="obligatory">')],
    ),
    (
        "unfit-word",
        [et("t", anchor("S", fs("t", a="1"))), word("a", "t"), word("«b»", "t", fs(a="2"))],
    ),
    ("unfit-word", [word("«a»", "start")]),
    ("empty-node", [marked(et("t", n("S", n("NP"))), "<n>")]),
    ("idle-constraint", [et("t", n("S", subst("S", select="«start»")))]),
]


def test_a_value_that_another_feature_often_has_is_no_typo(project):
    common, rare = fs(mark="colon", conj="scolon"), fs(mark="scolon")
    trees = [
        et(f"t{number}", n("S", features, lex("a")))
        for number, features in enumerate([common, common, rare])
    ]
    assert grammar_ls.check(project.write(FILE, tag(*trees))) == []


@pytest.mark.parametrize(("code", "parts"), ERRORS)
def test_errors(project, code, parts):
    project.assert_only_problem(FILE, tag(START, *parts), code, "error")


@pytest.mark.parametrize(("code", "parts"), WARNINGS)
def test_warnings(project, code, parts):
    project.assert_only_problem(FILE, tag(START, *parts), code, "warning")


@pytest.mark.parametrize(
    "parts",
    [
        [tf("start", x=n("S", lex("a")))],
        ['<et name="x"><t name="x">' + n("S", lex("a")) + "</t></et>"],
        [et("a", n("S", lex("a"), id="x")), et("b", n("S", lex("b"), id="x"))],
        [et("t", n("S", fs("t", a="1"), fs("b", a="2"), lex("a"))), et("x", n("S", foot("S")))],
        [et("t", n("S", fs("t", arg1="x"), fs("b", arg1="x", arg2="x"), lex("a")))],
        [et("t", n("S", fs(a="#x"), foot("S")), n("S", fs(a="#x"), foot("S")))],
    ],
)
def test_valid_grammars_that_resemble_mistakes_get_no_diagnostic(project, parts):
    assert project.problems(FILE, tag(START, *parts)) == []


def test_trees_that_only_need_each_other_are_unusable(project):
    cycle = [et("a", n("S", subst("B"))), et("b", n("B", lex("b"), subst("B")))]
    assert project.problems(FILE, tag(START, *cycle)) == [("unusable-tree", x) for x in "ab"]


def test_a_mistake_in_one_tree_does_not_hide_those_in_others(project):
    feet = et("feet", n("S", foot("S"), foot("S")))
    clash = et("clash", n("S", subst("NP", fs("t", a="1"), fs("b", a="2"))))
    problems = project.problems(FILE, tag(feet, clash, et("bare", anchor("NP")), word("w", "fet")))
    assert [code for code, _ in problems] == [
        "two-feet",
        "feature-clash",
        "unanchored-tree",
        "unknown-tree",
    ]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("date.xml", "<tag><name>date</name><tag-class>Date</tag-class></tag>"),
        ("book.sgml", "<!DOCTYPE book>\n<book><title>Trees</book>"),
        ("relax.xml", '<grammar xmlns="http://relaxng.org/ns/structure/1.0"><start/></grammar>'),
        ("speech.xml", '<grammar root="a"><rule id="a"><item>yes</item></rule></grammar>'),
    ],
)
def test_unrelated_xml_and_sgml_files_are_not_checked(project, name, content):
    assert project.problems(name, content) == []
