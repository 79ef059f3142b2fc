"""The semantics in XMG's files: frames, lexical frames, the type hierarchy and flat semantics."""

import csv
import random
from itertools import combinations

import pytest

import grammar_ls
from grammar_ls.formalisms.tag.formats.xmg.hierarchy import read_hierarchy
from tests.tag import frames
from tests.tag.frames import CONJUNCTIONS, REX_BARKS, ctype, hierarchy, path, write_project
from tests.tag.test_editor import completions, renamed
from tests.tag.test_semantics import meanings
from tests.tag.xmg import entry, node, write

CONVERSIONS = [None, "out/g.tag.xml", "out/g.sgml"]


def load(grammar, converted, folder):
    if converted:
        (folder / "out").mkdir()
        (grammar,) = grammar_ls.convert(grammar, folder / converted).files
    return grammar_ls.load(grammar)


@pytest.mark.parametrize("converted", CONVERSIONS)
@pytest.mark.parametrize("folder", ["pizza", "pizza_rec", "pizza_relation", "french-semdemo"])
def test_the_semantics_agree_with_tulipa(shared, tmp_path, folder, converted):
    folder = shared / "xmg-semantics" / folder
    name = "pizza.xml" if folder.name.startswith("pizza") else "grammar.xml"
    grammar = load(folder / name, converted, tmp_path)
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    assert rows
    for row in rows:
        assert meanings(grammar, row["sentence"]) == [row["semantics"]] * int(row["parses"]), row


@pytest.mark.parametrize("converted", CONVERSIONS)
def test_the_frames_and_the_hierarchy_are_found_beside_the_grammar(project, converted):
    grammar = load(write_project(project), converted, project.folder)
    assert meanings(grammar, "Rex barks") == [REX_BARKS]
    assert meanings(grammar, "granite barks") == []
    assert meanings(grammar, "seal barks") == ["#1[barking; agent: #2[animal&seal]]"]
    assert not grammar.notes
    assert grammar_ls.check(project.folder) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "no type hierarchy file such as more.mac is beside the grammar"),
        (b"<type_info><hierarchy>", "more.mac cannot be read as a type hierarchy: it is not well"),
        (b"<macros/>", "more.mac cannot be read as a type hierarchy: its root element is <macros>"),
        (b"<type_info/>", "more.mac cannot be read as a type hierarchy: it declares no types"),
        (b"\xff\xfe\x00\xd8\x00", "more.mac"),
    ],
)
def test_a_missing_or_unreadable_hierarchy_is_named(project, content, cause):
    trees, types = write_project(project), project.folder / "more.mac"
    types.write_bytes(content) if content else types.unlink()
    grammar = grammar_ls.load(trees)
    (note,) = grammar.notes
    assert "types were not checked" in note
    assert cause in note
    (parse,) = grammar.run("granite barks").results
    assert parse.semantics == "#1[barking; agent: #2[animal&mineral]]"
    warning = parse.to_json()["warning"]
    assert warning.startswith("types were not checked")
    assert cause in warning


def test_a_file_of_macros_does_not_hide_the_hierarchy(project):
    trees = write_project(project)
    project.write("macros.mac", "unary[rel]\nsemantics:\n")
    grammar = grammar_ls.load(trees)
    assert (grammar.run("granite barks").accepted, grammar.notes) == (False, [])


def test_the_picture_of_a_grammar_has_the_senses_of_its_frame_file(project):
    grammar_ls.draw(write_project(project), project.folder / "g.svg")
    assert project.read("g.svg").count("sense: ") == len(frames.SENSES)


def test_conversion_keeps_the_interfaces_of_trees_that_have_no_lexicon_yet(project):
    output = project.folder / "g.tag.xml"
    grammar_ls.convert(write(project, frames.NOUN, frames.VERB), output)
    assert output.read_text().count("<interface>") == 2


def test_a_variable_on_only_one_node_converts_to_no_single_link(project):
    root = node("std", node("lex", cat="a"), cat="s", num="@N")
    output = project.folder / "g.tag.xml"
    grammar_ls.convert(write(project, entry("t", "f", root)), output)
    assert grammar_ls.check(output) == []


def test_the_option_chooses_among_several_hierarchies(project):
    trees = write_project(project)
    lenient = project.write("lenient.mac", hierarchy({**CONJUNCTIONS, "animal mineral": ""}))
    assert "may be lenient.mac or more.mac" in grammar_ls.load(trees).notes[0]
    for types, is_accepted in ((lenient, True), (project.folder / "more.mac", False)):
        grammar = grammar_ls.load(trees, dictionary=[types])
        assert (grammar.run("granite barks").accepted, grammar.notes) == (is_accepted, [])


def test_missing_lexical_frames_are_named(project):
    trees = write_project(project, senses=frames.SENSES[:2])
    assert "(Granite, Seal) are skipped" in grammar_ls.load(trees).notes[0]
    problems = grammar_ls.check(project.folder / "lemma.xml")
    assert [problem.code for problem in problems] == ["unknown-sense"] * 2
    (project.folder / "frames.xml").unlink()
    assert "no frame file is beside the grammar" in grammar_ls.load(trees).notes[0]


def test_a_type_that_the_hierarchy_lacks_rules_a_parse_out_and_is_named(project):
    outdated = {types: "" for types in CONJUNCTIONS if "dog" not in types}
    grammar = grammar_ls.load(write_project(project, hierarchy(outdated)))
    assert "no parse can have the type dog" in grammar.notes[0]
    reason, *_ = grammar.debugger.explain("Rex barks").reasons
    assert "is dog on 'Rex', which the type hierarchy does not declare" in reason.message
    assert [problem.code for problem in grammar_ls.check(project.folder)] == ["unknown-type"]


def test_what_is_skipped_is_said(project):
    verb = frames.VERB.replace("<ctype></ctype>", '<ctypevar varname="@T"/>')
    unknown = "<type_constraint><maybe/></type_constraint>"
    trees = write_project(project, hierarchy(CONJUNCTIONS, unknown), verb=verb)
    project.write("morph.xml", project.read("morph.xml").replace("<fs>", f"<fs>{ctype('dog')}"))
    first, in_morphs, second = grammar_ls.load(trees).notes
    assert "the frames in morph.xml are skipped" in in_morphs
    assert "in more.mac, 1 constraint is skipped" in first
    assert "a variable that gives two nodes one type is not supported" in second


def requirement(attribute, type_name, variable):
    return f'<constraint>{attribute}<type val="{type_name}"/><val val="{variable}"/></constraint>'


def implication(name, antecedent, consequent):
    sides = f"<antecedent>{antecedent}</antecedent><consequent>{consequent}</consequent>"
    return f'<{name} type="implies">{sides}</{name}>'


HAS_AGENT, MEETS_ACTOR = path("agent") + ctype("@0"), path("agent") + path("actor")
WITH_ACTOR = "#1[barking; actor: #2[animal&dog; name: Rex]; agent: #2]"
WITH_PLACE = "#1[barking; agent: #2[animal&dog; name: Rex]; place: #3[mineral]]"


@pytest.mark.parametrize("converted", CONVERSIONS[:2])
@pytest.mark.parametrize(
    ("required", "stated", "expected"),
    [
        (requirement('<attr val="place"/>', "mineral", "@0"), "", WITH_PLACE),
        ("<constraint>place-mineral,_12</constraint>", "", WITH_PLACE),
        (
            requirement(path("agent"), "@1", "@0") + requirement(path("actor"), "@2", "@0"),
            "",
            WITH_ACTOR,
        ),
        ("", implication("attr_to_path_constraint", HAS_AGENT, MEETS_ACTOR), WITH_ACTOR),
        (
            "",
            implication(
                "type_attribute_constraint",
                f"<attr_type>{HAS_AGENT}</attr_type>",
                f"<path_identity>{MEETS_ACTOR}</path_identity>",
            ),
            WITH_ACTOR,
        ),
        (
            "",
            implication(
                "type_constraint",
                f"<type_constraint>{ctype('barking')}</type_constraint>",
                f"<attr_type>{path('agent')}{ctype('seal')}</attr_type>",
            ),
            None,
        ),
    ],
)
def test_constraints_on_attributes_in_every_markup(project, required, stated, expected, converted):
    trees = write_project(project, hierarchy({**CONJUNCTIONS, "barking": required}, stated))
    grammar = load(trees, converted, project.folder)
    assert meanings(grammar, "Rex barks") == ([expected] if expected else [])
    assert not grammar.notes


@pytest.mark.parametrize("seed", range(40))
def test_the_derived_constraints_have_exactly_the_listed_conjunctions_as_models(seed):
    rng, names = random.Random(seed), "abcdef"
    valid = {frozenset(), *(frozenset(rng.sample(names, rng.randint(1, 5))) for _ in range(7))}
    while missing := {first & second for first in valid for second in valid} - valid:
        valid |= missing
    listed = dict.fromkeys(sorted(" ".join(sorted(types)) for types in valid), "")
    types, constraints, _ = read_hierarchy(hierarchy(listed))

    subsets = (frozenset(chosen) for size in range(7) for chosen in combinations(types, size))
    assert valid == {
        subset
        for subset in subsets
        if all(then.types <= subset for condition, then in constraints if condition.types <= subset)
    }


@pytest.mark.parametrize("converted", CONVERSIONS[:2])
def test_negation_scope_and_constants_in_flat_semantics(project, converted):
    semantics = (
        '<semantics><literal negated="yes"><label><sym varname="@V1"/></label>'
        '<predicate><sym value="rain"/></predicate><arg><sym varname="here"/></arg></literal>'
        '<semdominance op="ge"><sym varname="@V2"/><sym varname="@V1"/></semdominance></semantics>'
    )
    trees = write(project, entry("t", "f", node("std", node("lex", cat="a"), cat="s"), semantics))
    assert meanings(load(trees, converted, project.folder), "a") == ["ge(?1,?2) ?2:¬rain(here)"]


async def test_a_type_completes_and_is_renamed_across_the_frames_and_the_hierarchy(editor, project):
    write_project(project, hierarchy({**CONJUNCTIONS, "plant": ""}))
    editor.open("frames.xml")
    await editor.sees("frames.xml")
    assert "plant" in await completions(editor, "frames.xml", 'val="dog', ' val="p')
    names = ("frames.xml", "more.mac")
    expected = {name: project.read(name).replace("mineral", "rock") for name in names}
    editor.open("more.mac")
    for name in names:
        assert await renamed(editor, name, "mineral", 1, "rock") == expected
