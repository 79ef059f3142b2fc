"""The start symbol of a TAG, with features: as an option, and as the grammar declares it."""

import pytest

import grammar_ls
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.formats import inventory_cache
from tests.tag.support import anchor, et, fs, lex, load, n, tag, word

MODES = {"goes": "ind", "go": "imp", "going": "ger"}
CLAUSES = (
    et("clause", n("S", fs("b", mode="#m"), anchor("V", fs("t", mode="#m")))),
    et("finite", n("S", fs("b", mode="ind"), lex("is"), n("S", fs("b", mode="ger"), type="foot"))),
    *(word(form, "clause", fs(mode=mode)) for form, mode in MODES.items()),
)
INDICATIVE = f"<start><val>S</val>{fs(mode='ind')}</start>"


def accepted(grammar):
    return {sentence for sentence in [*MODES, "is going"] if grammar.run(sentence).accepted}


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        ("S", {"goes", "go", "going", "is going"}),
        ("S[]", {"goes", "go", "going", "is going"}),
        ("S[mode=ind|imp]", {"goes", "go", "is going"}),
        (" NP|S [ mode = ger ] ", {"going"}),
        ("S[mode=[x=y]]", set()),
    ],
)
def test_the_root_has_the_start_features_after_adjunction(project, start, expected):
    assert accepted(load(project, *CLAUSES, start=start)) == expected


def test_start_features_may_share_a_value_and_show_in_the_result(project):
    trees = [
        et("same", n("S", fs(wh="+", inv="+|-"), lex("a"))),
        et("different", n("S", fs(wh="+", inv="-"), lex("b"))),
    ]
    grammar = load(project, *trees, start="S[wh=?x,inv=?x]")
    assert [parse.annotated for parse in grammar.run("a").results] == ["(S[inv=+,wh=+] a)"]
    assert not grammar.run("b").accepted


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("S[mode=ind", "']' must come at the end"),
        ("S mode=ind]", "'[' must come before the features"),
        ("[mode=ind]", "a category is missing"),
        ("S[mode]", "'=' must come at the end"),
        ("S[mode=ind|]", "a name must come at the end"),
        ("S[mode=ind,mode=imp]", "the features contradict each other"),
    ],
)
def test_a_malformed_start_is_an_error(project, start, cause):
    with pytest.raises(UsageError) as error:
        load(project, *CLAUSES, start=start)
    assert f"not '{start}'" in str(error.value)
    assert str(error.value).endswith(cause)


def test_a_category_with_brackets_can_still_be_the_start(project):
    assert load(project, et("t", n("S[dcl]", lex("a"))), start="S[dcl]").run("a").accepted


def test_a_start_feature_that_the_grammar_lacks_gets_a_warning(project):
    (note,) = load(project, *CLAUSES, start="S[mood=ind]").notes
    assert "no tree or word has the start feature 'mood'" in note


def test_the_option_replaces_the_declared_start_also_from_the_cache(project, monkeypatch):
    monkeypatch.setattr(inventory_cache, "MIN_CACHED_LENGTH", 0)
    for _ in range(2):
        assert accepted(load(project, INDICATIVE, *CLAUSES)) == {"goes", "is going"}
    assert accepted(load(project, INDICATIVE, *CLAUSES, start="S[mode=imp]")) == {"go"}


def test_the_declared_start_survives_sgml_and_is_checked(project):
    grammar_ls.convert(project.write("g.tag.xml", tag(INDICATIVE, *CLAUSES)), "g.sgml")
    assert accepted(grammar_ls.load("g.sgml")) == {"goes", "is going"}
    assert grammar_ls.check("g.tag.xml") == []
    problems = grammar_ls.check(project.write("two.tag.xml", tag(INDICATIVE, INDICATIVE, *CLAUSES)))
    assert [(problem.line, problem.code) for problem in problems] == [(3, "duplicate-start")]


def test_settings_and_test_files_give_start_features(project):
    project.write("g.tag.xml", tag(*CLAUSES))
    project.write("grammar-ls.toml", 'start = "S[mode=ger]"\n')
    assert accepted(grammar_ls.load("g.tag.xml")) == {"going"}
    suite = "grammar: g.tag.xml\nstart: S[mode=ind|imp, mode=#m]\n\ngoes\ngo\n* going\n"
    (report,) = grammar_ls.test(project.write("g.gtest", suite))
    assert (len(report.verdicts), report.failures) == (3, [])


def test_explain_names_a_clash_with_the_start_symbol(project):
    report = grammar_ls.explain(project.write("g.tag.xml", tag(INDICATIVE, *CLAUSES)), "going")
    assert report.reasons[0].message == "clause: mode is ger on 'going' and ind on the start symbol"
    assert ("mode is ind on the start symbol", 2) in [(r.message, r.line) for r in report.reasons]
    assert report.expected == ["mode=ind"]


def test_generate_keeps_to_the_start_features(project):
    generated = grammar_ls.generate(project.write("g.tag.xml", tag(*CLAUSES)), start="S[mode=ind]")
    assert generated.sentences == ["goes", "is going"]
