"""The gestures on several boxes, the clipboard, blank graphs, and help with typing into a box."""

import random
from itertools import pairwise

import pytest

import grammar_ls
from grammar_ls.core.arguments import Arguments
from grammar_ls.core.pictures import Gesture
from grammar_ls.errors import InvalidGrammarError, UsageError
from grammar_ls.pictures.scene import to_scene
from grammar_ls.text.spans import apply_edits
from tests.support import box, boxes, chain, graph, grf, match_outputs, matched_texts, variable_box

FORMATS = pytest.mark.parametrize("name", ["g.grf", "g.graph.xml"])


def write_graph(project, name, text):
    """Write the text of a `.grf` in the format that a name implies."""
    if name.endswith(".grf"):
        project.write(name, text)
    else:
        (project.folder / name).unlink(missing_ok=True)
        grammar_ls.convert(project.write("original.grf", text), name)


def open_graph(project, name):
    document, files, _ = project.open(name, project.read(name))
    return document, files


def perform(project, name, action, /, **arguments):
    document, files = open_graph(project, name)
    gesture = Gesture(action, arguments)
    edits = sorted(document.gesture_edits(gesture, files))
    assert all(a.span.end <= b.span.start for a, b in pairwise(edits))
    for path, text in document.files_created_by(gesture, files).items():
        path.write_text(text)
    project.write(name, apply_edits(document.text.string, edits))


def diagram(project, name):
    document, files = open_graph(project, name)
    return document.editable_diagram(files)


def contents(project, name):
    return [vertex.editable_content for vertex in diagram(project, name).vertices]


def copy(project, name, *ids):
    return open_graph(project, name)[0].copy_boxes(Arguments("copy", {"id": list(ids)}))


def random_graph(rng):
    """Return a `.grf` of six boxes in a chain, with random extra transitions."""
    rows = []
    for number in range(2, 8):
        targets = {number + 1 if number < 7 else 1, *rng.sample(range(1, 8), rng.randint(0, 1))}
        rows.append((rng.choice(["a", "b", "a+b", f"b/{number}"]), *sorted(targets)))
    return grf(*rows)


@FORMATS
def test_surrounding_and_extracting_never_change_what_a_graph_matches(project, name):
    rng = random.Random(1)
    text = " ".join(rng.choices("ab", k=30))
    extracted = 0

    def results():
        return grammar_ls.load(name, match="all").run(text).results

    for attempt in range(12):
        write_graph(project, name, random_graph(rng))
        expected, before = results(), project.read(name)
        first = rng.randint(2, 6)
        selection = rng.choice([[first, first + 1], rng.sample(range(8), 3)])
        perform(project, name, "surround", id=selection, name="v", **{"with": "variable"})
        assert results() == expected

        project.write(name, before)
        try:
            perform(project, name, "extract", id=selection, name=f"part{attempt}")
        except UsageError as refusal:
            assert "do not all lead" in str(refusal)
        else:
            extracted += bool(expected)
            assert results() == expected
    assert extracted >= 2


@FORMATS
@pytest.mark.parametrize(
    ("kind", "box_number", "text", "expected"),
    [
        ("variable", 2, "a b", ["b<a>"]),
        ("context", 3, "a b a c", ["a"]),
        ("negativeContext", 3, "c a b A c", ["A"]),
        ("leftContext", 2, "b a B", ["B"]),
    ],
)
def test_marks_have_their_effect(project, name, kind, box_number, text, expected):
    is_variable = kind == "variable"
    write_graph(project, name, chain("a", "b/b<$v$>" if is_variable else "b"))
    perform(project, name, "surround", id=box_number, name="v", **{"with": kind})
    if is_variable:
        assert match_outputs(name, text, output="replace") == expected
    else:
        assert matched_texts(name, text) == expected


def test_surrounding_changes_only_the_lines_at_the_border(project):
    before = chain("a", "b", "c", "d").splitlines()
    project.write("g.grf", "\n".join(before))
    perform(project, "g.grf", "surround", id=[3, 4], right=90, **{"with": "morphology"})
    after = project.read("g.grf").splitlines()
    assert [line for line in after if line not in before] == [
        "8",
        '"a" 10 20 1 6 ',
        '"c" 10 20 1 7 ',
        '"$<" 0 20 1 3 ',
        '"$>" 106 20 1 5 ',
    ]


@pytest.mark.parametrize(
    ("text", "selection", "subgraph", "message"),
    [
        (chain("a", "$[", "b", "$]"), [2, 3], "s", "context must open and close"),
        (chain("$[", "a", "$]", "$[", "b", "$]"), [4, 5], "s", "context must open and close"),
        (chain("$[", "a", "$]", "$[", "b", "$]"), [2, 3, 4, 5], "s", "context must open and"),
        (grf(("$[", 2, 3), ("$]", 1)), [2, 3], "s", "context must open and close"),
        (chain("$<", "b", "$>"), [3, 4], "s", "morphological mode must"),
        (chain("a/${2}$"), [2], "s", "weight"),
        (chain("a"), [0, 1], "s", "other than the initial"),
        (chain("a"), [2], "g", "g.grf already exists"),
        (chain("a"), [2], "../s", "cannot name a subgraph"),
    ],
)
def test_an_extraction_that_would_do_harm_is_refused(project, text, selection, subgraph, message):
    project.write("g.grf", text)
    with pytest.raises(UsageError, match=message):
        perform(project, "g.grf", "extract", id=selection, name=subgraph)


def test_a_whole_context_can_be_extracted(project):
    project.write("g.grf", chain("a", "$[", "b", "$]"))
    perform(project, "g.grf", "extract", id=[3, 4, 5], name="s")
    assert matched_texts("g.grf", "A c a b") == ["a"]


def test_a_comment_in_xml_is_not_extracted_alone(project):
    project.write("g.xml", boxes(box("0", "<word>a</word>"), "<comment>note</comment>"))
    with pytest.raises(UsageError, match="a comment alone"):
        perform(project, "g.xml", "extract", id=["comment 1"], name="part")


@FORMATS
def test_marks_and_subgraphs_follow_a_graph_that_runs_from_right_to_left(project, name):
    write_graph(project, name, chain("a").replace("#\n", "DRIG y\n#\n"))
    perform(project, name, "surround", id=2, name="v", **{"with": "variable"})
    word, opening, closing = (vertex.position[0] for vertex in diagram(project, name).vertices[2:])
    assert closing < word < opening

    perform(project, name, "extract", id=2, name="s")
    subgraph = diagram(project, name.replace("g.", "s.", 1))
    initial, final, word = (vertex.position[0] for vertex in subgraph.vertices)
    assert subgraph.is_right_to_left
    assert final < word < initial


def test_a_local_variable_is_not_split_between_two_graphs(project):
    start, stop = (
        variable_box("recordstart", "0", "v", "w"),
        variable_box("recordstop", "s", "v", "end"),
    )
    project.write("g.xml", boxes(start, box("w", "<word>a</word>", to="s"), stop))
    with pytest.raises(UsageError, match="variable 'v'"):
        perform(project, "g.xml", "extract", id=["w", "s"], name="part")


@FORMATS
def test_several_boxes_are_moved_linked_and_deleted_at_once(project, name):
    write_graph(project, name, chain("a", "b", "c", "d"))
    perform(project, name, "move", positions=[{"id": 2, "x": 1, "y": 2}, {"id": 5, "x": 3, "y": 4}])
    perform(project, name, "link", id=[0, 2], to=[5, 1])
    perform(project, name, "delete", id=[4, 3])
    perform(project, name, "add", x=5, y=6, content="e", **{"from": [0]})
    figure = diagram(project, name)
    assert [vertex.position for vertex in figure.vertices[2:]] == [(1, 2), (3, 4), (5, 6)]
    by_id = {vertex.id: vertex.content or "end" for vertex in figure.vertices}
    assert sorted(f"{by_id[edge.source]}>{by_id[edge.target]}" for edge in figure.edges) == [
        *("<E>>a", "<E>>d", "<E>>e", "<E>>end"),
        *("a>d", "a>end", "d>end"),
    ]


@FORMATS
@pytest.mark.parametrize("target", ["other/h.grf", "other/h.xml"])
def test_pasted_boxes_keep_their_transitions_and_their_subgraphs(project, name, target):
    project.write("sub.grf", chain("s"))
    project.write("original.grf", chain(r"\"A\"+<NB>/x", ":sub", "z"))
    write_graph(project, name, project.read("original.grf"))
    project.write(target, "" if target.endswith(".grf") else graph("<epsilon/>"))
    perform(project, target, "paste", text=copy(project, name, 1, 2, 3), x=0, y=0)
    initial, final, first, second = (vertex.id for vertex in diagram(project, target).vertices)
    perform(project, target, "link", id=initial, to=first)
    perform(project, target, "link", id=second, to=final)
    if name.endswith(".xml") and target.endswith(".grf"):
        assert contents(project, target)[2:] == ['"A"\n<NB>/x', ":..:sub.graph.xml"]
    else:
        assert match_outputs(target, "a s A s 7 s") == ["xA s", "x7 s"]


def test_a_pasted_list_becomes_one_box(project):
    project.write("g.grf", "")
    perform(project, "g.grf", "paste", text="eat\r\nsleep\r\n", x=9, y=9)
    assert project.read("g.grf").endswith('"eat+sleep" 9 9 0 \n')
    with pytest.raises(UsageError, match="incomplete"):
        perform(project, "g.grf", "paste", text=copy(project, "g.grf", 2)[:-9], x=0, y=0)


def test_a_box_that_would_change_on_the_clipboard_is_not_copied(project):
    project.write("g.xml", graph('<dicword complement="true">V</dicword>'))
    with pytest.raises(UsageError, match="copy box '0' in the text"):
        copy(project, "g.xml", "0")


@FORMATS
def test_an_empty_file_is_a_blank_graph(project, name):
    project.write(name, "")
    initial, final = (vertex.id for vertex in diagram(project, name).vertices)
    perform(project, name, "add", x=1, y=2, content="hi", **{"from": initial})
    perform(project, name, "link", id=diagram(project, name).vertices[2].id, to=final)
    assert grammar_ls.check(name) == []
    assert matched_texts(name, "oh hi") == ["hi"]


def test_a_graph_that_has_lost_boxes_cannot_be_edited(project):
    project.write("g.grf", chain("a", "b").rsplit('"b"', 1)[0])
    with pytest.raises(InvalidGrammarError, match="there is no box '3'"):
        diagram(project, "g.grf")


def test_only_a_plus_between_alternatives_ends_a_line(project):
    typed = '<N+Hum>\n"a+b"\nc\\+d/e+f'
    project.write("g.grf", chain("x"))
    perform(project, "g.grf", "type", id=2, content=typed)
    assert contents(project, "g.grf") == ["<E>", None, typed]


@FORMATS
@pytest.mark.parametrize(
    ("typed", "replaced", "label"),
    [('"é"\n<WO', "WO", "WORD"), ("a\n:su", "su", "sub"), ("a/$na", "na", "name")],
)
def test_content_is_completed_before_it_is_in_the_file(project, name, typed, replaced, label):
    project.write("sub.grf", chain("s"))
    write_graph(project, name, chain("$name(", "a", "$name)"))
    document, files = open_graph(project, name)
    completions = document.content_help(typed, len(typed), files).completions
    assert typed[slice(*completions.span)] == replaced
    assert label in [item.label for item in completions.items]


def test_boxes_without_coordinates_get_places_of_their_own(project):
    project.write(
        "g.xml",
        boxes(box("0", "<word>a</word>", to="1 2"), *(box(n, "<word>b</word>") for n in "12")),
    )
    scene = to_scene(diagram(project, "g.xml"), lambda location: None, with_scale=True)
    first, upper, lower, final = scene["boxes"]
    assert first["x"] < upper["x"] == lower["x"] < final["x"]
    assert upper["y"] + upper["figure"]["height"] < lower["y"]
    assert scene["scale"] == {"x": 1, "y": 1}


def test_a_right_to_left_graph_keeps_its_coordinates(project):
    text = chain("a").replace("#\n", "DRIG y\n#\n").replace('"<E>" 10', '"<E>" 300')
    project.write("g.grf", text.replace('"a" 10', '"a" 150'))
    grammar_ls.draw("g.grf", "g.svg")
    # The edge leaves the left side of the initial box, and runs leftwards.
    assert '<path class="wire" d="M300.0 20.0C260.0' in project.read("g.svg")
