"""The constructs of XMG's files. Each grammar must mean the same after conversion to `<tag>`."""

import pytest

import grammar_ls
from grammar_ls.errors import UnsupportedError, UsageError
from tests.tag.support import trees
from tests.tag.xmg import entry, fs, lemma, morph, node, write

NAME = [
    entry("name", "name", node("anchor", cat="n")),
    lemma("Kim", "n", "name"),
    morph("Kim", "n"),
]
VERB = entry("n0V", "verb", node("std", node("subst", cat="n"), node("anchor", cat="v"), cat="s"))
SLEEPS = [*NAME, VERB, lemma("sleeps", "v", "verb"), morph("sleeps", "v")]


def sentence(*children, **features):
    return node("std", *children, cat="s", **features)


def lex(word):
    return node("lex", cat=word)


@pytest.fixture(params=["as it is", "converted"])
def load(request, project):
    """Provide a function that loads an XMG grammar, either directly or after converting it."""

    def load_grammar(*parts):
        path = write(project, *parts)
        if request.param == "converted":
            (path,) = grammar_ls.convert(path, "out.tag.xml").files
            assert [
                problem for problem in grammar_ls.check(path) if problem.severity == "error"
            ] == []
        return grammar_ls.load(path)

    return load_grammar


def accepted(grammar, *sentences):
    return [text for text in sentences if grammar.run(text).accepted]


def test_the_words_of_lex_nodes(load):
    words = [node("lex", cat="p", lex="to"), node("lex", phon="e"), lex("a|b"), lex("e")]
    grammar = load(entry("t", "t", sentence(*words)))
    assert accepted(grammar, "to a e", "to b e", "p a e", "to a") == ["to a e", "to b e"]


def test_variables_disjunctions_and_shared_structures(load):
    first = node("subst", cat="n", top=fs(agr=fs("@A", num="@N=sg|du")))
    second = node("std", cat="n", top=fs(agr=fs("@A")))
    forms = {"one": ("sg", "m"), "une": ("sg", "f"), "two": ("du", "m"), "many": ("pl", "m")}
    grammar = load(
        entry("pair", "pair", sentence(first, second)),
        *NAME,
        *(morph(form, "n", "Kim", agr=fs(num=num, gen=gen)) for form, (num, gen) in forms.items()),
    )
    sentences = ("one one", "two two", "one two", "one une", "many many")
    assert accepted(grammar, *sentences) == ["one one", "two two"]


def test_an_outer_feature_holds_on_both_sides_of_an_adjunction(load):
    def before(word, top, bottom):
        foot = node("foot", cat="s", x=bottom)
        return entry(word, word, node("nadj", lex(word), foot, cat="s", x=top))

    parts = [before("a", "1", "1"), before("b", "2", "1"), before("c", "1", "2")]
    grammar = load(entry("t", "t", sentence(lex("w"), x="1")), *parts)
    assert accepted(grammar, "a w", "b w", "c w") == ["a w"]


def test_a_category_may_be_a_variable_or_a_disjunction(load):
    conjoined = [node("foot", cat="@C"), lex("and"), node("subst", cat="@C=n|s")]
    grammar = load(*SLEEPS, entry("and", "and", node("nadj", *conjoined, cat="@C")))
    assert trees(grammar, "Kim and Kim sleeps") == ["(s (n (n Kim) and (n Kim)) (v sleeps))"]
    assert accepted(grammar, "Kim sleeps and Kim sleeps", "Kim sleeps and Kim") == [
        "Kim sleeps and Kim sleeps"
    ]


def test_the_lemma_gives_or_must_match_the_anchors_category(load):
    grammar = load(
        entry("any", "f", sentence(node("anchor", cat="@C"))),
        entry("verb", "f", sentence(node("nadjanc", cat="v"))),
        lemma("w", "adj", "f"),
        morph("w", "adj"),
    )
    assert trees(grammar, "w") == ["(s (adj w))"]


def test_a_filter_chooses_trees_and_binds_their_variables(load):
    anchor = node("anchor", cat="v")
    grammar = load(
        entry("active", "f", sentence(anchor, node("lex", lex="@P")), voice="active", prep="@P"),
        entry("passive", "f", sentence(lex("is"), anchor), voice="passive"),
        lemma("rely", "v", "f", f"<filter>{fs(voice='active', prep='on')}</filter>"),
        morph("rely", "v"),
    )
    assert accepted(grammar, "rely on", "is rely", "rely") == ["rely on"]


def test_equations_and_coanchors_address_nodes_by_name(load):
    anchor, particle = node("anchor", cat="v"), node("coanchor", cat="p", name="P")
    equation = f'<equation type="top" node_id="Object">{fs(case="dat")}</equation>'
    coanchor = '<coanchor node_id="P"><lex>up</lex></coanchor>'
    grammar = load(
        entry("both", "f", sentence(anchor, particle, node("subst", cat="n", name="Object"))),
        entry("no-object", "f", sentence(anchor, particle)),
        entry("no-particle", "f", sentence(anchor, node("subst", cat="n", name="Object"))),
        lemma("ring", "v", "f", equation, coanchor),
        morph("ring", "v"),
        *NAME,
        morph("he", "n", "Kim", case="nom"),
    )
    assert trees(grammar, "ring up Kim") == ["(s (v ring) (p up) (n Kim))"]
    assert accepted(grammar, "ring up he", "ring up", "ring Kim") == []


def test_a_set_is_tree_local(load):
    front = entry("front", "f", node("nadj", lex("x"), node("foot", cat="s"), cat="s"))
    gap = entry("gap", "f", node("std", node("lex", phon="e"), cat="n"))
    grammar = load(*SLEEPS, f'<mcset id="moved">{front}{gap}</mcset>')
    assert accepted(grammar, "x sleeps", "sleeps", "x Kim sleeps") == ["x sleeps"]


MISTAKES = [
    entry("feet", "f", sentence(node("foot", cat="s"), lex("a"), node("foot", cat="s"))),
    entry("foot", "f", sentence(lex("b"), node("foot", cat="n"))),
    entry("leaf", "f", sentence(node("subst", lex("c"), cat="x"))),
    entry("ids", "f", sentence(node("std", lex("d"), cat="x", name="N"), name="N")),
    entry("ids", "f", sentence(lex("f"))),
    lemma("sleeps", "v", "verbe"),
    morph("slept", "v", "sleep"),
]


def test_a_grammar_with_mistakes_still_runs(load):
    grammar = load(*SLEEPS, *MISTAKES)
    assert accepted(grammar, "Kim sleeps", "b c", "c", "d", "f") == ["Kim sleeps", "c", "d", "f"]


def test_mistakes_are_warnings_in_the_file_that_has_them(project):
    write(
        project,
        *SLEEPS,
        *MISTAKES,
        morph("Kims", "n", "Kim"),
        lemma("x", "v", "name"),
        morph("x", "v"),
    )
    problems = grammar_ls.check(project.folder)
    assert {problem.severity for problem in problems} == {"warning"}
    assert [(problem.path.stem, problem.code) for problem in problems] == [
        ("grammar", "two-feet"),
        ("grammar", "foot-category"),
        ("grammar", "leaf-with-children"),
        ("grammar", "duplicate-id"),
        ("grammar", "duplicate-name"),
        ("lemma", "unknown-tree"),
        ("morph", "unknown-lemma"),
        ("morph", "unfit-word"),
    ]
    assert "2 entries are left out" in grammar_ls.convert("grammar.xml", "out.sgml").notes[0]


def test_broken_xml_is_still_an_error(project):
    path = write(project, VERB.replace("</tree>", ""))
    assert "unmatched-tag" in [p.code for p in grammar_ls.check(path) if p.severity == "error"]


def test_frames_without_a_hierarchy_get_one_note(project):
    frame = '<frame><fs coref="@F"><ctype><type val="event"/></ctype></fs></frame>'
    path = write(project, *(entry(word, "f", sentence(lex(word)), frame) for word in "ab"))
    assert [problem.code for problem in grammar_ls.check(path)] == ["semantics-skipped"]
    assert len(grammar_ls.load(path).notes) == 1


def test_the_options_must_choose_among_several_lexicons(project):
    path = write(project, *SLEEPS)
    other = project.write("other.xml", project.read("morph.xml").replace('lex="Kim"', 'lex="Lee"'))
    (note,) = grammar_ls.load(path).notes
    assert "morph.xml or other.xml" in note
    assert accepted(grammar_ls.load(path, dictionary=other), "Kim sleeps", "Lee sleeps") == [
        "Lee sleeps"
    ]
    with pytest.raises(UsageError, match="neither"):
        grammar_ls.load(path, dictionary=path)


def test_conversion_rejects_a_mistake_that_the_markup_cannot_express(project):
    nameless = entry("t", "f", sentence(lex("a"), **{"": "x"}))
    with pytest.raises(
        UnsupportedError, match=r"grammar\.xml: it has a mistake that cannot be written"
    ):
        grammar_ls.convert(write(project, nameless), "out.tag.xml")
    assert not (project.folder / "out.tag.xml").exists()


def test_converting_never_overwrites_the_lexicon(project):
    with pytest.raises(UsageError, match="overwrite"):
        grammar_ls.convert(write(project, *SLEEPS), "lemma.xml")
