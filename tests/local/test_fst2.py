"""Compiled graphs, which are run where there is no source."""

from functools import partial

import pytest

import grammar_ls
from tests.support import chain, match_outputs, matched_texts

NOUN_PHRASE_FST2 = """\
0000000002
-1 phrase
: 1 1 
: 2 2 -2 1 
: 3 3 
: 4 4 
t 
f 
-2 adjective
: 6 1 5 1 
t 
f 
%<E>
%the/[NP 
%$noun(
%<WORD><<^c>>
%$noun)
@Big
%old/<A>
f
"""  # noqa: W291 - Unitex ends these lines with a space


def one_path(*labels):
    """Return a `.fst2` whose only path has these labels."""
    states = [f": {number} {number} " for number in range(1, len(labels) + 1)]
    return "\n".join(["0000000001", "-1 g", *states, "t ", "f ", "%<E>", *labels, "f", ""])


def test_a_compiled_graph_runs_with_its_subgraphs_outputs_and_exact_case(project):
    path = project.write("g.fst2", NOUN_PHRASE_FST2.replace("\n", "\r\n").encode("utf-16"))
    outputs = match_outputs(path, "The Big OLD cat, the BIG cat, the cow, the dog")
    assert outputs == ["[NP The Big <A>OLD cat", "[NP the cow"]
    assert grammar_ls.check(path) == []


@pytest.mark.parametrize(
    ("labels", "text", "expected"),
    [
        # These are the labels that Unitex 3.3's Grf2Fst2 writes.
        (["%a", "%#", "%-"], "a- a -", ["a-"]),
        (["%a", "@ ", "%-"], "a- a -", ["a -"]),
        (["@#", "%<", "%{", "%+", "%:", '%"', "%$"], '#<{+:"$', ['#<{+:"$']),
        (["%//o", "%\\"], "/\\", ["o/\\"]),
        (['%a/x/y\\z$$ "q"'], "a", ['x/y\\z$ "q"a']),
        (["%<NB>", "%$[0", "%th", "%$]"], "4th 5", ["4"]),
        (["%<NB>", "%$![1", "%th", "%$]"], "4th 5", ["5"]),
        (["%$<", "%un", "%do", "%$>", "%{S}"], "undo{S} un do{S}", ["undo{S}"]),
        (["%$|v(", "%a/x", "%$|v)", "%<E>/=$v$"], "a", ["a=x"]),
        (["%<TOKEN><<\\/>>"], "a/b", ["/"]),
    ],
)
def test_each_kind_of_label_means_what_its_box_does(project, labels, text, expected):
    assert match_outputs(project.write("g.fst2", one_path(*labels)), text) == expected


def test_the_source_is_used_in_place_of_a_compiled_graph(project):
    project.write("g.grf", chain("new"))
    assert matched_texts(project.write("g.fst2", one_path("%old")), "old new") == ["new"]
    assert grammar_ls.check(project.write("g.fst2", "cut sho")) == []


def test_a_subgraph_may_exist_only_in_compiled_form(project):
    project.write("sub.fst2", NOUN_PHRASE_FST2)
    path = project.write("g.grf", chain("see", ":sub"))
    assert matched_texts(path, "see the old cat") == ["see the old cat"]
    assert grammar_ls.check(path) == []


def test_a_compiled_graph_that_is_cut_anywhere_is_refused(project):
    for length in range(0, len(NOUN_PHRASE_FST2) - 1, 3):
        with pytest.raises(grammar_ls.GrammarLsError, match=r"g\.fst2:\d+:\d+: "):
            grammar_ls.load(project.write("g.fst2", NOUN_PHRASE_FST2[:length]))
    process = project.cli("run", "g.fst2", "the cat")
    assert (process.returncode, "the file is cut short" in process.stderr) == (2, True)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (": 3 3 ", ": «9 3» ", "there is no label 9"),
        (": 3 3 ", ": «-3 3» ", "there is no label -3"),
        (": 3 3 ", ": «3 7» ", "there is no state 7"),
        (": 3 3 ", "«: 3»", "a label and a target"),
        ("@Big", "«Big»", "must begin with % or @"),
        ("%<WORD><<^c>>", "«%<WORD><<(>>»", "never closed"),
        ("0000000002", "«d000000002»", "debug mode"),
        ("0000000002", "«0000000000»", "no graph"),
    ],
)
def test_a_malformed_compiled_graph_is_reported_at_its_place(project, old, new, message):
    content = NOUN_PHRASE_FST2.replace(old, new)
    assert (
        message
        in project.assert_only_problem("g.fst2", content, "bad-compiled-graph", "error").message
    )


def test_a_fst2_that_was_never_compiled_stands_for_its_graph(project):
    project.write("g.grf", chain("a"))
    assert grammar_ls.load("g.fst2").run("a").accepted
    with pytest.raises(grammar_ls.GrammarLsError, match=r"other\.fst2: there is no such file"):
        grammar_ls.load("other.fst2")


@pytest.mark.parametrize(
    "content",
    [NOUN_PHRASE_FST2[:60], NOUN_PHRASE_FST2.encode("utf-16")[:121]],
    ids=["between characters", "within a character"],
)
def test_a_cut_graph_stops_whatever_needs_it(project, content):
    project.write("Alphabet.txt", "Aa\n")
    for name in ("Graphs/cut", "Inflection/N1", "Graphs/Preprocessing/Sentence/Sentence"):
        project.write(f"{name}.fst2", content)
    jobs = [
        partial(grammar_ls.load, project.write("Graphs/caller.grf", chain("a+:cut"))),
        partial(grammar_ls.load, project.write("CasSys/main.csc", '"cut.fst2" Merge')),
        partial(grammar_ls.preprocess, project.write("text.txt", "a")),
        partial(grammar_ls.inflect, project.write("words.dic", "a,N1"), "forms.dic"),
    ]
    for job in jobs:
        with pytest.raises(grammar_ls.GrammarLsError, match=r"\.fst2:\d+:\d+: the file is cut"):
            job()
