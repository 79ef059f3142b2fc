"""Layout and rendering of pictures in general, and the pictures of regular grammars."""

import itertools
import random

import pygraphviz
import pytest
from lxml import etree

import grammar_ls
from grammar_ls.core.pictures import (
    Diagram,
    Edge,
    TreeFigure,
    TreeNode,
    Vertex,
    VertexRow,
    VertexShape,
)
from grammar_ls.pictures.diagram_layout import lay_out_diagram
from grammar_ls.pictures.tree_layout import lay_out_trees
from tests.regular.markup import chars, grammar, op, pattern, ref, single_pattern, string, times
from tests.support import ROOT, chain

MARKUP_INJECTION = '</text><script>"\\N&amp;'


def shapes(path, css_class="shape"):
    """Return the groups of an SVG file that have a CSS class."""
    return [
        group for group in etree.parse(path).iter("{*}g") if css_class in group.get("class").split()
    ]


def texts(shape):
    return [label.text for label in shape.iter("{*}text")]


def assert_no_overlap(layout):
    boxes = [item.bounds for item in layout.items if item.classes.startswith("shape")]
    assert len(boxes) > 1
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))


@pytest.mark.parametrize("seed", range(5))
def test_no_nodes_of_a_tree_overlap(seed):
    rng = random.Random(seed)

    def tree(depth):
        children = [tree(depth - 1) for _ in range(rng.randint(depth > 2, 3) if depth else 0)]
        notes = ["f" * rng.randint(1, 30)] * rng.randint(0, 3)
        return TreeNode("語" * rng.randint(1, 9), children, notes)

    assert_no_overlap(lay_out_trees(TreeFigure("", [[tree(4), tree(1)], [tree(3)]])))


@pytest.mark.parametrize("has_positions", [True, False])
@pytest.mark.parametrize("is_mirrored", [True, False])
def test_boxes_do_not_overlap_and_follow_the_writing_direction(has_positions, is_mirrored):
    vertices = [
        Vertex(
            str(n),
            VertexShape.BOX,
            [VertexRow("a long word")],
            "out",
            position=(300 - 60 * n if is_mirrored else 60 * n, 0) if has_positions else None,
        )
        for n in range(4)
    ]
    edges = [Edge("0", "1"), Edge("1", "2"), Edge("2", "3"), Edge("2", "2")]
    layout = lay_out_diagram(Diagram("", vertices, edges, is_mirrored))
    assert_no_overlap(layout)
    lefts = [item.bounds.left for item in layout.items if "id" in item.data]
    assert lefts == sorted(lefts, reverse=is_mirrored)


def test_a_shape_has_its_source_range_and_its_text_is_escaped(project):
    source = single_pattern(op("CONCAT", string("𝄞"), string(MARKUP_INJECTION)))
    grammar_ls.draw(project.write("g.xml", source), "g.svg")
    _, first, second = shapes("g.svg")
    line = source.splitlines()[2]
    start, end = line.index("<STRING"), line.index("</STRING>") + len("</STRING>")
    assert first.get("data-range") == f"2:{start}-2:{end + 1}"  # 𝄞 is two units of UTF-16.
    assert second.get("data-content") == MARKUP_INJECTION
    assert not any(etree.parse("g.svg").iter("{*}script"))

    grammar_ls.draw("g.xml", "g.dot")
    assert len(pygraphviz.AGraph("g.dot").nodes()) == 3


def test_a_sentence_highlights_its_path_or_the_place_where_it_fails(project):
    path = project.write(
        "g.xml", single_pattern(op("CONCAT", op("UNION", string("a"), string("b")), string("c")))
    )
    grammar_ls.draw(path, "g.svg", "bc")
    assert sorted(map(texts, shapes("g.svg", "lit"))) == [['"b"'], ['"c"']]
    (note,) = grammar_ls.draw(path, "g.svg", "bd").notes
    assert list(map(texts, shapes("g.svg", "stopped"))) == [['"c"']]
    assert note.startswith("'bd' is rejected: ")


def test_an_automaton_names_its_character_classes_and_a_large_one_is_truncated(project):
    body = op("CONCAT", op("DIFFERENCE", ref("Digit"), chars("0", "2")), op("SIGMA"))
    grammar_ls.draw(project.write("g.xml", single_pattern(body)), "g.svg", automaton=True)
    assert list(map(texts, shapes("g.svg", "edge"))) == [["Digit − [0-2]"], ["Σ"]]
    assert len(shapes("g.svg", "accepting")) == 1

    large = project.write("large.xml", grammar(pattern("P", 1, times(5000, string("a")))))
    (note,) = grammar_ls.draw(large, "g.svg", automaton=True).notes
    assert f"the first {len(shapes('g.svg'))} states" in note


def test_an_automaton_of_several_patterns_says_which_one_a_state_accepts(project):
    project.write("g.xml", grammar(pattern("Yes", 1, string("y")), pattern("No", 2, string("n"))))
    grammar_ls.draw("g.xml", "g.svg", automaton=True)
    assert {texts(shape)[-1] for shape in shapes("g.svg", "accepting")} == {"Yes", "No"}
    assert ": accepts Yes\n" in project.cli("draw", "g.xml", "--automaton").stdout


def test_without_a_file_the_trees_are_drawn_in_text(project):
    project.write("g.xml", single_pattern(op("CONCAT", op("STAR", string("a")), ref("Digit"))))
    assert (
        project.cli("draw", "g.xml").stdout == 'pattern P\nCONCAT\n├─ STAR\n│  └─ "a"\n└─ Digit\n'
    )


def test_a_syntax_error_prevents_drawing_but_an_unknown_name_does_not(project):
    grammar_ls.draw(project.write("g.xml", single_pattern(ref("Missing"))), "g.svg")
    with pytest.raises(grammar_ls.GrammarLsError, match="never closed"):
        grammar_ls.draw(project.write("g.xml", single_pattern("<STAR>")), "g.svg")
    assert list(map(texts, shapes("g.svg"))) == [["Missing"]]


@pytest.mark.parametrize(
    "suite", sorted(ROOT.glob("examples/**/*.gtest")), ids=lambda path: path.name
)
def test_every_example_draws_a_sentence(project, suite):
    body = suite.read_text().partition("grammar:")[2].partition("\n\n")[2]
    sentence = next(line for line in body.splitlines() if line[:1].isalnum())
    grammar_ls.draw(suite, "sentence.svg", sentence)
    assert shapes("sentence.svg")


def test_a_cascade_is_drawn_as_its_steps(project):
    project.write("cats.grf", chain("<E>/{", "cat", "<E>/,.pet}"))
    project.write("dogs.grf", chain("<E>/{", "dog", "<E>/,.pet}"))
    steps = '"cats.fst2" Merge Enabled 1\n"old.fst2" Merge Disabled 1\n"dogs.fst2" Merge\n'
    written = grammar_ls.draw(project.write("c.csc", steps), "c.svg")
    assert [texts(shape)[0] for shape in shapes("c.svg")] == ["cats", "dogs"]
    assert written.notes == ["this leaves out 1 disabled step"]


def test_a_failure_inside_a_subgraph_is_marked_at_its_call(project):
    project.write("sub.grf", chain("cat"))
    grammar_ls.draw(project.write("g.grf", chain("a", ":sub")), "g.svg", "a dog")
    assert list(map(texts, shapes("g.svg", "stopped"))) == [["sub"]]
