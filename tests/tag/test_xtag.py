"""Reading, running and converting grammars in the files of the XTAG system."""

import random
from contextlib import suppress
from pathlib import Path

import pytest

import grammar_ls
from grammar_ls.errors import GrammarLsError, InvalidGrammarError, UsageError
from tests.fuzz.random_edits import mutate
from tests.fuzz.samples import SEEDS
from tests.tag import xtag
from tests.tag.support import trees

VERDICTS = {
    "Kim sleeps": True,  # Both words have the default entries.
    "they sleep": True,
    "Kim sleep": False,  # The bare form is plural where it is indicative.
    "sleep": True,
    "Kim sleeping": False,  # The start features ask for an indicative or an imperative.
    "Kim is sleeping": True,
    "Kim is sleeps": False,
    "Kim rings up Lee": True,
    "Kim rings Lee up": True,
    "Kim rings": False,  # A verb with an entry gets no default,
    "rings sleep": True,  # but the noun does.
    "Kim gathers": True,  # An equation about the object is ignored where there is none.
    "Kim gathers rings": True,
    "Kim gathers Lee": False,
    "Kim gathers they": False,
    "theirs sleeps": True,  # A template that is the value of a path stays below that path.
    "Kim sleeps while Lee sleeps": True,
    "Kim sleeps while Lee sleeping": False,
    "Kim sleeps Lee sleeping": True,  # The preposition is empty.
    "Kim sleeps Lee sleeps": False,
}


def verdicts(path):
    grammar = grammar_ls.load(path)
    return {sentence: grammar.run(sentence).accepted for sentence in VERDICTS}


def notes(path):
    return [Path(note).as_posix() for note in grammar_ls.convert(path, "out.tag.xml").notes]


@pytest.mark.parametrize("output", ["g.tag.xml", "g.sgml"])
def test_the_converted_grammar_is_clean_and_gives_the_same_verdicts(project, output):
    grammar_ls.convert(xtag.write(project), output)
    assert grammar_ls.check(output) == []
    assert verdicts(output) == VERDICTS


def test_the_grammar_file_runs_and_explains_without_conversion(project):
    path = xtag.write(project)
    assert verdicts(path) == VERDICTS
    (parse,) = grammar_ls.load(path).run("Kim rings Lee up").results
    assert parse.tree == "(S (NP (N Kim)) (VP (V rings) (NP (N Lee)) (PL up)))"
    assert (
        parse.details["derivation"] == "(alphanx0Vnx1pl:rings (alphaNXN:Kim@1) (alphaNXN:Lee@2.2))"
    )
    reason = grammar_ls.explain(path, "Kim sleep").reasons[0]
    assert reason.message == "alphanx0V: num is sing on 'Kim' and plur on 'sleep'"
    assert (Path(reason.path).name, reason.line) == ("Tnx0V.trees", 1)


def test_the_conversion_keeps_comments_and_says_what_it_assumes(project):
    assert notes(xtag.write(project)) == [
        "forms.flat:6:1: @INF is read as each of @IND, @BASE, @SBJNCT, here and below",
        "grammar/Tnx0V_plnx1.trees:1:2: this is taken to be the family Tnx0Vplnx1",
        "grammar/lex.trees:11:2: an entry with an empty word selects this tree, "
        "and gets the copy betasPs-empty",
        "tiny.gram:5:19: the start features are taken to be those of S",
        "tiny.gram:9:19: syntax/lexicon.flat is read in place of lexicon.db",
    ]
    assert '<!-- As in "Kim sleeps" - - no object. -->' in Path("out.tag.xml").read_text("utf-8")


def test_equations_hold_through_a_node_that_the_tree_lacks(project):
    path = xtag.write(project, "grammar/Tnx0Vnx1.trees", "= acc", "= X:<case>\nX:<case> = acc")
    assert verdicts(path) == VERDICTS


def test_a_link_between_the_top_and_bottom_of_one_node_gets_no_warning(project):
    tie = "N.t:<agr>\nN.t:<case> = N.b:<case>"
    path = xtag.write(project, "grammar/lex.trees", "N.t:<agr>\nNP.b:<case> = N.t:<case>", tie)
    grammar_ls.convert(path, "g.tag.xml")
    assert grammar_ls.check("g.tag.xml") == []


def test_numbered_parts_of_speech_choose_their_heads(project):
    root = xtag.node("S", xtag.head("P_2"), xtag.head("P_1"))
    xtag.write(
        project,
        "syntax/lexicon.flat",
        "",
        "<<INDEX>>b<<ENTRY>>a<<POS>>P1<<ENTRY>>b<<POS>>P2<<TREES>>t\n",
    )
    project.write("grammar/lex.trees", xtag.FILES["grammar/lex.trees"] + xtag.tree("t", root))
    grammar = grammar_ls.load("tiny.gram")
    assert (trees(grammar, "b a"), trees(grammar, "a b")) == (["(S (P b) (P a))"], [])


LEXICON, TEMPLATES, TREES = "syntax/lexicon.flat", "syntax/templates.lex", "grammar/lex.trees"


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        (LEXICON, "Tnx0V ", "Tnx0W ", ":2:1: there is no family Tnx0W, so it is not selected; did"),
        (LEXICON, "Vvx", "Vxv", ":3:1: there is no tree betaVxv, so it is not selected; did"),
        (LEXICON, "#S_ind", "#S_idn", ":5:1: there is no template #S_idn, so it adds no features"),
        (LEXICON, "#S_ind", "#VP_ger", ":5:1: the entry's trees have no node VP, so #VP_ger"),
        (
            LEXICON,
            "while<<POS>>P",
            "while<<POS>>A",
            ":5:1: betasPs is not selected: its heads are P,",
        ),
        (
            LEXICON,
            "while<<POS>>P",
            "while<<POS>>A",
            ":5:1: the entry is left out: the morphology has",
        ),
        (
            LEXICON,
            "#VP_ger",
            "@pl",
            ":3:1: the entry is left out: its features fit no form of 'be'",
        ),
        (LEXICON, "while<<ENTRY>>while", "as<<ENTRY>>as", ":5:1: 'as' is not in the morphology"),
        ("forms.flat", "sg refpl", "sg pl", ":4:1: 'theirs' is left out as N: it fits no entry"),
        ("forms.flat", "pl NOM", "pl ACC", ":3:1: there is no template @ACC"),
        (
            "forms.flat",
            "Lee\tPropN",
            "Lee\tName",
            ":2:1: 'Lee' is left out as Name: it has no entry",
        ),
        (TEMPLATES, "@PRES,", "@PRESS,", ":8:6: there is no template @PRESS"),
        (TREES, "NP.b:<agr>", "PP.b:<agr>", ":2:1: the tree has no node PP"),
        (TREES, "N.t:<agr>", "a NP.b:<agr> = b", ":1:2: alphaNXN cannot be used: at NP, the"),
        (TREES, '"VP" . ""', '"S" . ""', ": betaVvx is left out: the foot is S"),
        (
            TREES,
            ":headp T",
            ':headp T :constraints "SA"',
            ": this adjunction constraint is left out",
        ),
        (
            "tiny.gram",
            ":syntax-default",
            ":syntax-defaults",
            ":12:4: the section :syntax-defaults is",
        ),
    ],
)
def test_what_is_left_out_is_named_with_its_place(project, file, old, new, expected):
    matching = [note for note in notes(xtag.write(project, file, old, new)) if expected in note]
    assert [note.partition(":")[0] for note in matching] == [file]


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("tiny.gram", '"lex"\n', '"lax"\n', ":6:16: there is no file grammar/lax.trees"),
        ("tiny.gram", '"dat")))', '"dat"))', ":3:1: this '(' is never closed"),
        (TREES, "NIL)", "NIL))", ":4:27: this ')' closes no bracket"),
        (TREES, ":headp T)", ":headp T", ":5:2: this '(' is never closed"),
        (TREES, ":headp T", ":headp", ":5:35: ':headp' has no value"),
        (TREES, '(("NP" . ""))', "NP", ":5:2: a node must come here"),
        (TREES, "<agr> =", "<agr>", ":2:12: '=' must come in place of 'N.t:<agr>'"),
        (TEMPLATES, "sing!", "sing", ":3:1: a comma, or the '!' that ends @sg, must come"),
        (TEMPLATES, "<mode> = ger", "@PROG", ":7:7: the template @PROG includes itself"),
        (LEXICON, "<<POS>>PL", "", ":1:1: each word of an entry needs an <<ENTRY>> and a <<POS>>"),
        ("forms.flat", "up\tPart", "up", ":7:1: a form must be followed by"),
    ],
)
def test_bad_input_stops_the_conversion_and_fails_check(project, file, old, new, expected):
    path = xtag.write(project, file, old, new)
    with pytest.raises(InvalidGrammarError) as error:
        grammar_ls.convert(path, "out.tag.xml")
    assert file + expected in str(error.value).replace("\\", "/")
    assert not Path("out.tag.xml").exists()
    (problem,) = (problem for problem in grammar_ls.check(path) if problem.severity == "error")
    assert file + expected in str(problem).replace("\\", "/")


def test_a_repeated_problem_is_reported_once_with_its_lines(project):
    entry = "<<INDEX>>be<<ENTRY>>be<<POS>>V<<FAMILY>>Other\n"
    (note,) = (
        note for note in notes(xtag.write(project, LEXICON, "", entry * 3)) if "Other" in note
    )
    assert note.endswith(
        ":1:1: there is no family Other, so it is not selected (likewise on 2 lines: 2, 3)"
    )


def test_other_files_with_the_suffix_are_not_taken_for_xtag(project):
    with pytest.raises(UsageError, match="no format that grammar-ls knows"):
        grammar_ls.load(project.write("speech.gram", "#JSGF V1.0;\ngrammar hello;\n"))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_damaged_grammar_gives_an_error_or_a_valid_conversion(project, seed):
    rng = random.Random(seed)
    path = xtag.write(project)
    for name, text in [*xtag.FILES.items()] * 3:
        project.write(name, mutate(text, rng))
        with suppress(GrammarLsError):
            grammar_ls.convert(path, "out.tag.xml")
            assert [p for p in grammar_ls.check("out.tag.xml") if p.severity == "error"] == []
        project.write(name, text)
