"""Conversion among `.grf`, the XML graph and the XML RTN."""

import shutil

import pytest
from lxml import etree

import grammar_ls
from tests.support import ROOT, chain, graph, grf, match_outputs, subgraph_call

# What Unitex has and the paper's XML lacks, with the element that is added for each.
UNITEX_EXTENSIONS = [
    ("$![", "negativecontextstart"),
    ("$[", "contextstart"),
    ("$]", "contextstop"),
    ("$*", "leftcontext"),
    ("$<", "morphologystart"),
    ("$>", "morphologystop"),
    ("$|v(", "outputstart"),
    ("$|v)", "outputstop"),
    ("a/${3}$", "weight"),
    ("a/$v.EQUAL=#x y$", "test"),
    ("a/$v.CODE.ATTR=val$", "var[@field='CODE.ATTR=val']"),
    ("<V>/$:v$", "capture"),
    ("::Det:any", "subgraph[@repository='true']"),
    ("a/$[2,]$x", "transduction[@min='2'][@max='unbounded']"),
]


def without_header(text):
    return text.split("#\n")[-1]


@pytest.mark.parametrize(("content", "element"), UNITEX_EXTENSIONS)
def test_unitex_extensions_round_trip_through_their_own_elements(project, content, element):
    grammar_ls.convert(project.write("g.grf", chain(content)), "g.xml")
    grammar_ls.convert("g.xml", "back.grf")
    tree = etree.parse("g.xml")
    assert (len(tree.xpath(f"//{element}")), tree.xpath("//@grf")) == (1, [])
    assert without_header(project.read("back.grf")) == without_header(chain(content))


def test_original_box_text_and_comments_survive_until_the_box_is_edited(project):
    original = grf(("<MOT>  \\-x", 1, 3), ("half <typed",), ('/a \\"note\\" & more',))
    grammar_ls.convert(project.write("g.grf", original), "g.xml")
    grammar_ls.convert("g.xml", "same.grf")
    assert without_header(project.read("same.grf")) == without_header(original)
    assert etree.parse("g.xml").findtext("boxes/comment") == '/a "note" & more'

    project.write("g.xml", project.read("g.xml").replace("<word/>", "<number/>"))
    grammar_ls.convert("g.xml", "changed.grf")
    assert '"<NB> -x"' in project.read("changed.grf")


def test_subgraphs_are_converted_too_and_get_distinct_paths(project):
    project.write("src/sub.grf", chain("a/1"))
    project.write("src/deep/sub.grf", chain("b/2"))
    project.write("sub.grf", chain("c/3"))
    main = project.write("src/main.grf", chain(":sub", ":deep:sub", ":..:sub"))
    written = grammar_ls.convert(main, "out/main.xml").files
    names = sorted(path.relative_to(project.folder).as_posix() for path in written)
    assert names == ["out/deep/sub.xml", "out/main.xml", "out/sub-2.xml", "out/sub.xml"]
    shutil.rmtree("src")
    assert match_outputs("out/main.xml", "a b c", output="replace") == ["123"]


def test_an_overwritten_subgraph_is_backed_up(project):
    project.write("sub.grf", "precious")
    project.write("sub.xml", graph("<word/>"))
    (note,) = grammar_ls.convert(
        project.write("main.xml", graph(subgraph_call("sub.xml"))), "main.grf"
    ).notes
    assert "sub.grf.1.bak" in note
    assert project.read("sub.grf.1.bak") == "precious"


@pytest.mark.parametrize("output", ["p.grf", "p.graph.xml", "p.rtn.xml"])
def test_an_rtn_converts_to_every_format(project, output):
    example = ROOT / "examples" / "purpose"
    grammar_ls.convert(example / "purpose.rtn.xml", output)
    options = {"dictionary": example / "verbs.dic", "output": "replace"}
    assert match_outputs(output, "She trains in order to win.", **options) == ["goal=win"]


@pytest.mark.parametrize(
    ("content", "output", "message"),
    [
        (chain("<>"), "g.xml", r"g\.grf:7:2: the mask is empty"),
        (chain("a"), "g.pdf", "converts to .grf"),
        (chain("a"), "g.grf", "overwrite"),
        (chain("a\x01"), "g.xml", r"U\+0001"),
    ],
)
def test_a_conversion_that_would_lose_something_writes_nothing(project, content, output, message):
    with pytest.raises(grammar_ls.GrammarLsError, match=message):
        grammar_ls.convert(project.write("g.grf", content), output)
    assert [path.name for path in project.folder.iterdir()] == ["g.grf"]


@pytest.mark.parametrize("name", ["g.graph.xml", "g.rtn.xml"])
def test_a_variable_that_xml_cannot_name_stops_the_conversion(project, name):
    graph = project.write("g.grf", chain("$année(", "<NB>", "$année)"))
    with pytest.raises(grammar_ls.GrammarLsError, match=r"g\.grf:\d+:1: .*rename 'année'"):
        grammar_ls.convert(graph, name)
    assert not (project.folder / name).exists()
