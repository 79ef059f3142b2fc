"""Every conversion keeps the comments or says that it cannot, and writes a grammar that runs."""

import re

import pytest

import grammar_ls
from tests.regular.markup import single_pattern, string
from tests.rules.support import language, rewrite
from tests.support import chain, graph, subgraph_call

TAG = """<!DOCTYPE tag [<!-- one -->]>
<tag xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="tag.xsd">
<ts><et name="a"><t><n><val>S</val><fs><f name="x"><l id="y"><!-- two --></l></f></fs>
<n type="lex"><val>hi</val></n></n></t></et></ts></tag>"""


@pytest.mark.parametrize("output", ["out/g.grf", "out/g.xml", "out/g.rtn.xml"])
def test_the_comments_of_graphs_are_kept(project, output):
    project.write("sub.xml", graph('<word>hi</word><!-- two\n/ "+ -->'))
    project.write("g.xml", "<!-- one -->" + graph(subgraph_call("sub.xml")))
    written = grammar_ls.convert("g.xml", output).files
    assert re.findall("one|two", "".join(path.read_text() for path in written)) == ["one", "two"]
    assert grammar_ls.load(output).run("hi").accepted


def test_a_comment_of_a_network_goes_to_its_own_graph(project):
    project.write("sub.grf", chain("hi"))
    grammar_ls.compile(project.write("g.grf", chain(":sub")), "g.rtn.xml")
    project.write("g.rtn.xml", project.read("g.rtn.xml").replace("<sub ", "<!-- mine --><sub "))
    written = grammar_ls.convert("g.rtn.xml", "out/g.grf").files
    assert ["mine" in path.read_text() for path in written] == [False, True]


def test_sgml_keeps_the_comments_and_runs(project):
    project.write("g.tag.xml", TAG)
    for source, output in [("g.tag.xml", "g.sgml"), ("g.sgml", "back.tag.xml")]:
        grammar_ls.convert(source, output)
        assert re.findall("<!-- (.*?) -->", project.read(output)) == ["one", "two"]
        assert grammar_ls.load(output).run("hi").accepted


def test_a_comment_of_inflectional_rules_stays_with_its_element(project):
    project.write("words.xml", language("<LEXICON>\n<N>a</N>\n<N>b</N> <!-- b -->\n</LEXICON>"))
    rules = rewrite("P", "N"), "<!-- S -->", rewrite("S", "P")
    project.write("g.xml", "<!-- top -->" + language('<INCLUDE file="words.xml"/>', *rules))
    assert grammar_ls.convert("g.xml", "out.xml").notes == []
    text = " ".join(project.read("out.xml").split())
    assert "<!-- top --> <LANGUAGE>" in text
    assert "<!-- b --> <N>b</N>" in text
    assert '<!-- S --> <RULE cf="1">s{&lt;P&gt;' in text


def test_a_comment_of_xmg_stays_with_its_tree(project):
    category = '<narg><fs><f name="cat"><sym value="s"/></f></fs></narg>'
    tree = f'<tree><node type="std">{category}<node type="lex">{category}</node></node></tree>'
    entries = (
        f'\n<!-- {name} --><entry name="{name}"><family>f</family>{tree}</entry>' for name in "ab"
    )
    project.write("g.xml", f"<grammar>{''.join(entries)}</grammar>")
    grammar_ls.convert("g.xml", "out.tag.xml")
    pairs = re.findall(r'<!-- (\w) -->\s*<\w+ name="(\w)"', project.read("out.tag.xml"))
    assert pairs == [("a", "a"), ("b", "b")]


@pytest.mark.parametrize(
    ("source", "output"),
    [(single_pattern(string("a")), "g.fsa"), (language("<LEXICON><N>a</N></LEXICON>"), "g.db")],
)
def test_a_compiled_file_is_said_to_lose_the_comments(project, source, output):
    note = "g.xml: its comments are left out, since a compiled file has none"
    assert note not in grammar_ls.convert(project.write("g.xml", source), output).notes
    assert note in grammar_ls.convert(project.write("g.xml", f"{source}<!-- a -->"), output).notes
