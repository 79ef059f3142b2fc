"""Frames and flat semantics in the `<tag>` markup, through every command that they affect."""

import json
import random
import shutil
from itertools import combinations, product

import pytest

import grammar_ls
from grammar_ls.formalisms.tag.formats import inventory_cache
from grammar_ls.pictures.plain_text import to_lines
from tests.support import ROOT
from tests.tag.support import anchor, et, foot, fs, lex, load, n, subst, tag
from tests.tag.test_editor import completions, renamed

EXAMPLE = ROOT / "examples" / "frames" / "kitchen.tag.xml"
GLASS_BREAKS = "#1[breaking&change&event; theme: #2[artefact&entity&vessel; kind: glass]]"


def tree(name, root, meaning):
    return f'<et name="{name}"><t>{root}{meaning}</t></et>'


def meanings(grammar, sentence):
    return [result.semantics for result in grammar.run(sentence).results]


@pytest.fixture(scope="module")
def kitchen():
    return grammar_ls.load(EXAMPLE)


@pytest.fixture
def copied(project):
    return shutil.copytree(EXAMPLE.parent, project.folder / "frames") / EXAMPLE.name


@pytest.mark.parametrize("converted", [None, "out.sgml"])
def test_the_example_passes_its_tests_and_its_checks(copied, converted):
    suite = copied.with_name("kitchen.gtest")
    if converted:
        grammar_ls.convert(copied, copied.with_name(converted))
        suite.write_text(suite.read_text().replace(EXAMPLE.name, converted))
    (report,) = grammar_ls.test(suite)
    assert [verdict.failure for verdict in report.verdicts] == [None] * 13
    assert grammar_ls.check(copied.with_name(converted or copied.name)) == []


def test_a_result_has_its_frames_as_data(kitchen):
    (parse,) = kitchen.run("Kim eats soup with olives").results
    event, _ = parse.to_json()["frames"]
    assert event["attributes"]["theme"] == {
        "id": 3,
        "types": ["entity", "food"],
        "attributes": {"kind": "soup"},
    }
    assert parse.to_json()["formulas"] == ["part-of(#4, #3)"]


def test_a_grammar_without_semantics_has_no_such_field(project):
    (parse,) = load(project, et("a", n("S", lex("a")))).run("a").results
    assert parse.semantics is None
    assert set(parse.to_json()) == {"tree", "annotated", "derivation"}


def test_the_limit_counts_only_parses_whose_frames_unify():
    grammar = grammar_ls.load(EXAMPLE, limit=1)
    outcome = grammar.run("Kim eats soup with olives with a fork")
    assert (len(outcome.results), outcome.truncated) == (1, False)
    outcome = grammar.run("Kim eats soup with a fork with a hammer")
    assert (outcome.accepted, outcome.truncated) == (False, False)
    assert grammar.run("Kim eats soup with olives with soup").truncated


def test_a_clash_of_types_is_found_without_unpacking_millions_of_derivations(kitchen):
    outcome = kitchen.run("the fork eats soup" + " with olives" * 14)
    assert (outcome.accepted, outcome.truncated) == (False, False)


def test_coverage_and_generation_see_only_parses_whose_frames_unify(kitchen):
    used = kitchen.debugger.rules_used("Kim eats soup with a fork")
    assert {rule.name for rule in used} == {"N", "DN", "n0Vn1", "with-instrument"}
    sentences = grammar_ls.generate(EXAMPLE, limit=8).sentences
    artefacts = product(["a", "the"], ["fork", "hammer", "glass"])
    expected = {f"{article} {noun} breaks" for article, noun in artefacts}
    assert set(sentences) == expected | {"Kim eats soup", "Kim eats olives"}


def test_a_cyclic_frame_prints_and_is_drawn(project):
    cycle = '<frame link="x"><attr name="next"><attr name="next" link="x"/></attr></frame>'
    grammar = load(project, tree("a", n("S", lex("a")), cycle))
    assert meanings(grammar, "a") == ["#1[next: #2[next: #1]]"]
    assert "#1[next  #2[next  #1]]" in to_lines(grammar.draw_analyses("a"))


def test_a_recursive_constraint_is_applied_once(project):
    types = (
        '<hierarchy><type name="person"/><constraint><if types="person"/>'
        '<then><attr name="mother" types="person"/></then></constraint></hierarchy>'
    )
    grammar = load(project, types, tree("a", n("S", lex("a")), '<frame types="person"/>'))
    assert meanings(grammar, "a") == ["#1[person; mother: #2[person]]"]


def test_each_use_of_a_tree_has_its_own_labels_and_variables(project):
    def literal(predicate, negated=""):
        parts = f'<label>h</label><predicate>{predicate}</predicate><arg link="x"/><arg link="in"/>'
        return f"<literal{negated}>{parts}</literal>"

    modifier = n("S", fs("t", h="h"), lex("not"), foot("S", fs("b", h="#in", i="#x")))
    grammar = load(
        project,
        tree("rain", n("S", fs("b", h="h", i="#x"), lex("rain")), literal("rain")),
        tree("not", modifier, literal("hold", ' negated="true"')),
    )
    assert meanings(grammar, "not rain") == ["?1:¬hold(?2,?3) ?3:rain(?2,?4)"]


def test_only_distinct_meanings_are_distinct_readings(project):
    trees = [
        tree(f"t{number}", n("S", lex("a")), f'<frame><attr name="is">{value}</attr></frame>')
        for number, value in enumerate(["x", "y", "x"])
    ]
    grammar = load(project, *trees, et("fragment", subst("S")), limit=2)
    assert meanings(grammar, "a") == ["#1[is: x]", "#1[is: y]"]
    assert not grammar.run("a").truncated


@pytest.mark.parametrize("seed", range(15))
def test_random_hierarchies_accept_what_their_models_allow(project, seed):
    """Each word adds a type to one node, and the oracle tries every set of types as a model."""
    rng, names = random.Random(seed), list("abcde")
    clauses = [
        (rng.sample(names, rng.randint(1, 3)), rng.choice([*names, "false", "false"]))
        for _ in range(4)
    ]
    declarations = [f'<type name="{name}"/>' for name in names] + [
        f'<constraint><if types="{" ".join(condition)}"/><then types="{implied}"/></constraint>'
        for condition, implied in clauses
    ]
    parts = [f"<hierarchy>{''.join(declarations)}</hierarchy>", et("end", n("S", lex(".")))]
    for name in names:
        root = n("S", fs(i="#x"), lex(name), subst("S", fs(i="#x")))
        parts.append(tree(name, root, f'<frame link="x" types="{name}"/>'))
    grammar = load(project, *parts)

    subsets = [set(chosen) for size in range(1, 6) for chosen in combinations(names, size)]
    models = [
        types
        for types in subsets
        if all(implied in types for condition, implied in clauses if types >= set(condition))
    ]
    for words in subsets:
        least = min((model for model in models if model >= words), key=len, default=None)
        expected = [f"#1[{'&'.join(sorted(least))}]"] if least else []
        assert meanings(grammar, " ".join([*sorted(words), "."])) == expected, clauses


def test_explain_names_the_clash_and_points_to_its_sources(kitchen):
    report = kitchen.debugger.explain("the fork eats soup")
    text = EXAMPLE.read_text()
    reasons = [(reason.message, text[slice(*reason.location.span)]) for reason in report.reasons]
    assert reasons == [
        (
            "n0Vn1: the frames clash: actor is artefact on 'fork' and animate on 'eats', "
            "which the type hierarchy forbids",
            "n0Vn1",
        ),
        ("actor is artefact on 'fork'", "tool"),
        ("actor is animate on 'eats'", "eat"),
        ("the hierarchy says: [action] → [actor: [animate]]", "constraint"),
        ("the hierarchy says: nothing is animate and artefact", "disjoint"),
    ]
    assert report.stopped_at == len("the fork ")


def test_a_type_that_an_attribute_implies_is_blamed_on_the_tree_with_that_attribute(kitchen):
    reason, *_ = kitchen.debugger.explain("the glass breaks with a hammer").reasons
    assert "change on 'breaks' and action on with-instrument ('with')" in reason.message


def test_the_start_features_reach_the_frames(project):
    root = n("S", fs(mode="#m", e="#e"), lex("a"))
    parts = [tree("a", root, '<frame link="e"><attr name="mood" link="m"/></frame>')]
    assert meanings(load(project, *parts, start="S[mode=ind|imp]"), "a") == ["#1[mood: imp|ind]"]
    grammar = load(project, *parts, start="S[e=[mood=ind]]")
    assert (meanings(grammar, "a"), grammar.notes) == (["#1[mood: ind]"], [])
    reason, *_ = load(project, *parts, start="S[e=none]").debugger.explain("a").reasons
    assert "none on the start symbol" in reason.message


def test_explain_names_a_clash_of_atoms_and_still_explains_syntax(kitchen):
    report = kitchen.debugger.explain("Kim breaks a glass with a fork with a hammer")
    messages = [reason.message for reason in report.reasons]
    assert any("kind is fork on 'fork' and hammer on 'hammer'" in message for message in messages)
    assert "frames" not in kitchen.debugger.explain("the fork eats").reasons[0].message


@pytest.mark.parametrize(
    ("old", "new", "code", "message"),
    [
        ('types="vessel"><', 'types="vesel"><', "unknown-type", "did you mean 'vessel'"),
        ('sense="glass"', 'sense="glas"', "unknown-sense", "did you mean 'glass'"),
        ('name="kind">glass', 'name="knid">glass', "rare-feature", "the attribute 'knid'"),
        ('types="vessel"><', 'types="vessel tool"><', "frame-clash", "it is tool and vessel"),
        ('link="z" types="food"', 'link="z" types="food tool"', "frame-clash", "artefact and food"),
        ('<arg link="z"', '<arg link="zz"', "single-link", "occurs only once"),
    ],
)
def test_mistakes_in_semantics_are_reported(copied, old, new, code, message):
    copied.write_text(copied.read_text().replace(old, new))
    problems = grammar_ls.check(copied)
    assert {problem.code for problem in problems} == {code}
    assert message in problems[0].message


def test_without_a_hierarchy_the_result_says_that_types_were_not_checked(project):
    grammar = load(project, tree("a", n("S", lex("a")), '<frame types="x y"/>'))
    (parse,) = grammar.run("a").results
    assert "types were not checked" in parse.to_json()["warning"]
    assert "types were not checked" in grammar.notes[0]


@pytest.mark.parametrize(
    ("listed", "written"),
    [
        ("#1[change]", [GLASS_BREAKS]),
        ("(S x)", ["(S (NP a (N glass)) (VP (V breaks)))"]),
        ("", ["(S (NP a (N glass)) (VP (V breaks)))", GLASS_BREAKS]),
    ],
)
def test_updating_a_test_file_writes_what_it_listed(project, listed, written):
    suite = project.write("t.gtest", f"grammar: {EXAMPLE}\n\na glass breaks\n  => {listed}\n")
    assert grammar_ls.test(suite)[0].verdicts[0].failure
    grammar_ls.test(suite, update=True)
    assert suite.read_text().splitlines()[3:] == [f"  => {line}" for line in written]
    assert grammar_ls.test(suite)[0].verdicts[0].failure is None


def test_a_listed_tree_does_not_hide_an_unlisted_meaning(project):
    trees = [tree(name, n("S", lex("a")), f'<frame types="{name}"/>') for name in "xy"]
    project.write("g.tag.xml", tag(*trees))
    suite = project.write("t.gtest", "grammar: g.tag.xml\n\na\n  => (S a)\n  => #1[x]\n")
    assert grammar_ls.test(suite)[0].verdicts[0].failure == "unexpected '#1[y]'"


def test_an_updated_meaning_passes_whatever_spaces_its_atoms_have(project):
    meaning = '<frame><attr name="name">New  York ( NY )</attr></frame>'
    project.write("g.tag.xml", tag(tree("a", n("S", lex("a")), meaning)))
    suite = project.write("t.gtest", "grammar: g.tag.xml\n\na\n  => #1[]\n")
    grammar_ls.test(suite, update=True)
    assert "New York" in suite.read_text()
    assert grammar_ls.test(suite)[0].verdicts[0].failure is None


def test_diff_sees_a_change_of_meaning_alone(copied):
    copied.write_text(copied.read_text().replace(">glass</attr>", ">cup</attr>"))
    differences = grammar_ls.diff(EXAMPLE, copied, limit=1).differences
    assert "kind: cup" in json.dumps(differences[0].new.to_json())


def test_the_cache_on_disk_keeps_the_semantics(copied, monkeypatch):
    monkeypatch.setattr(inventory_cache, "MIN_CACHED_LENGTH", 0)
    first = grammar_ls.load(copied)
    monkeypatch.setattr(inventory_cache, "store_inventory", None)  # A miss would call this.
    for sentence in ("Kim eats soup with olives", "the soup breaks", "Kim breaks a glass"):
        assert grammar_ls.load(copied).run(sentence) == first.run(sentence)


def test_a_frame_is_drawn_as_a_matrix(kitchen, tmp_path):
    assert to_lines(kitchen.draw_analyses("a glass breaks"))[-3:] == [
        "#1⎡breaking & change & event            ⎤",
        "  ⎢theme  #2⎡artefact & entity & vessel⎤⎥",
        "  ⎣         ⎣kind  glass               ⎦⎦",
    ]
    grammar_ls.draw(EXAMPLE, tmp_path / "grammar.svg")
    svg = (tmp_path / "grammar.svg").read_text()
    assert (svg.count('class="matrix"'), svg.count("sense: chicken")) == (12, 2)


def test_a_sense_can_fill_a_literal_through_the_interface(project):
    interface = f"<interface>{fs(rel='#p')}</interface>"
    grammar = load(
        project,
        tree("v", anchor("S"), f'{interface}<literal><predicate link="p"/><arg/></literal>'),
        f'<sense name="rain"><interface>{fs(rel="rain")}</interface></sense>',
        '<word form="rains" trees="v" sense="rain"/>',
    )
    assert meanings(grammar, "rains") == ["rain(?1)"]


async def test_types_attributes_and_senses_complete_and_are_renamed(editor, project):
    name = "g.tag.xml"
    project.write(name, EXAMPLE.read_text())
    editor.open(name)
    await editor.sees(name)
    assert {"vessel", "food"} <= await completions(editor, name, 'x" types="vessel', 'x"  types="')
    assert {"actor", "theme"} <= await completions(
        editor, name, 'attr name="effect', 'attr  name="'
    )
    assert "chicken" in await completions(editor, name, 'sense="glass', ' sense="g')
    changed = await renamed(editor, name, '<type name="vessel', 14, "container")
    assert changed[name] == EXAMPLE.read_text().replace("vessel", "container")
