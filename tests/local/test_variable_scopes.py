"""The scopes of variables: local to a call as in the paper, or global as in Unitex."""

import pytest

import grammar_ls
from tests.support import box, boxes, graph, match_outputs, subgraph_call, variable_box

pytestmark = pytest.mark.usefixtures("either_search")

WRITE_V = '<chars>[</chars><var varid="v"/><chars>]</chars>'


def recording_graph(word, then, root=""):
    """Return a graph that records a word in `v`, then reads `then`, and finally writes `v`."""
    return boxes(
        variable_box("recordstart", "0", "v", "1"),
        box("1", f"<word>{word}</word>", to="2"),
        variable_box("recordstop", "2", "v", "3"),
        box("3", then, to="4"),
        box("4", "<epsilon/>", output=WRITE_V),
        root=root,
    )


@pytest.mark.parametrize(("root", "expected"), [("", "[b][a]"), (' variables="global"', "[b][b]")])
def test_a_subgraphs_variable_hides_its_callers_unless_it_is_global(project, root, expected):
    project.write("sub.xml", recording_graph("b", "<epsilon/>", root))
    main = project.write("main.xml", recording_graph("a", subgraph_call("sub.xml"), root))
    grammar_ls.compile(main, "rtn.xml")
    assert match_outputs(main, "a b", output="replace") == [expected]
    assert match_outputs("rtn.xml", "a b", output="replace") == [expected]


def test_a_subgraph_sees_its_callers_variables_at_any_depth(project):
    project.write("inner.xml", graph("<word>b</word>", WRITE_V))
    project.write("outer.xml", graph(subgraph_call("inner.xml")))
    main = project.write("main.xml", recording_graph("a", subgraph_call("outer.xml")))
    assert match_outputs(main, "a b", output="replace") == ["[a][a]"]


def test_a_local_variable_is_dropped_when_its_graph_returns(project):
    project.write("sub.xml", recording_graph("b", "<epsilon/>"))
    main = project.write(
        "m.xml",
        boxes(box("0", subgraph_call("sub.xml"), to="1"), box("1", "<epsilon/>", output=WRITE_V)),
    )
    assert match_outputs(main, "b", output="replace") == ["[b][]"]
    assert "other graphs see the variable 'v'" in grammar_ls.convert(main, "m.grf").notes[0]


def test_each_recursive_call_has_its_own_variables(project):
    either = f"<sequence><epsilon/></sequence>{subgraph_call('g.xml')}"
    assert match_outputs(
        project.write("g.xml", recording_graph("", either)), "a b c", output="replace"
    ) == ["[c][b][a]"]


def test_an_open_variable_holds_what_was_read_so_far(project):
    content = boxes(
        variable_box("recordstart", "0", "v", "1"),
        box("1", "<words>a b</words>", to="2"),
        box("2", "<epsilon/>", output=WRITE_V),
    )
    assert match_outputs(project.write("g.xml", content), "a b", output="replace") == ["[a b]"]


def test_the_output_of_a_call_in_xml_survives_conversion_to_grf(project):
    project.write("sub.xml", graph("<word>a</word>"))
    main = project.write(
        "m.xml",
        graph(subgraph_call("sub.xml") + "<sequence><word>b</word></sequence>", "<chars>!</chars>"),
    )
    grammar_ls.convert(main, "m.grf")
    assert match_outputs(main, "a b") == match_outputs("m.grf", "a b") == ["!a", "!b"]
