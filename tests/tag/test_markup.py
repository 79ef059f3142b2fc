"""The `<tag>` markup as XML and as SGML, conversion between them, and parses as `<pt>`."""

import re

import pytest
from lxml import etree

import grammar_ls
from grammar_ls.errors import InvalidGrammarError, UsageError
from grammar_ls.formalisms.tag import FORMALISM
from grammar_ls.formalisms.tag.formats.tag_markup.syntax import SGML_SUFFIXES
from tests.support import ROOT
from tests.tag.support import et, foot, n, tag, trees

EXAMPLE = ROOT / "examples" / "english-tag" / "english.tag.xml"
SCHEMA = etree.XMLSchema(file=str(ROOT / "schemas" / "tag.xsd"))

SGML = """\
<!DOCTYPE DTD PUBLIC "DTD TAG 0.2">
<TAG LANG=french>
<!-- R&D -->
<TF Name=s.np(v)><T><N><VAL>&S;</VAL><FS TYPE=T><F NAME=n><L ID=f1></F></FS>
<n type=ANCHOR><val>&V;</val><fs><f name=n><l id=f1></l></f></fs></n>
<n type=lex><val>&amp;</val></n><n type=lex><val></val></n></N></T></TF>
<lexicon><word form=&eacute;crit trees=s.np(v)></word></lexicon>
</TAG>
"""

XML = """\
<?xml version="1.0" encoding="UTF-8"?>
<tag lang="french">
<!-- R&D -->
<tf name="s.np(v)"><t><n><val>S</val><fs type="t"><f name="n"><l id="f1"/></f></fs>
<n type="anchor"><val>V</val><fs><f name="n"><l id="f1"/></f></fs></n>
<n type="lex"><val>&amp;</val></n><n type="lex"><val/></n></n></t></tf>
<lexicon><word form="écrit" trees="s.np(v)"/></lexicon>
</tag>
"""

OCR_CORRECTIONS = {
    "< n id=n1 >": "<n id=n1>",
    r"\langle f_{B} \rangle": "</fs>",
    "<1 id": "<l id",
    r"\langle n id = n3 \rangle": "<n id=n3>",
    r"\langle n \rangle": "</n>",
    ". . .": "",
}


def test_the_papers_example_is_read_once_its_ocr_errors_are_fixed(project, shared):
    paper = (shared / "papers" / "issac-tag-markup.txt").read_text(encoding="utf-8")
    first, second = re.findall(r"```\n(.*?)```", paper, re.DOTALL)[:2]
    example = '<!DOCTYPE DTD PUBLIC "DTD TAG 0.2">\n<tag lang=french>\n' + first + second
    for misread, correction in OCR_CORRECTIONS.items():
        example = example.replace(misread, correction)

    assert project.problems("paper.sgml", example) == [
        ("unanchored-tree", "s.np(v)"),
        ("single-link", "f1"),
        ("unfilled-substitution", "<n id=n2 type=substitute>"),
        ("single-link", "f4"),
    ]
    assert grammar_ls.compile("paper.sgml").statistics["nodes"] == 4


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_sgml_converts_to_the_equivalent_xml(project, newline):
    path = project.write("g.sgml", SGML.replace("\n", newline))
    assert trees(grammar_ls.load(path), "écrit &") == ["(S (V écrit) &)"]
    grammar_ls.convert(path, "g.xml")
    assert project.read("g.xml") == XML.replace("\n", newline)
    SCHEMA.assertValid(etree.parse("g.xml"))


def test_the_declaration_lists_the_same_sgml_suffixes_as_the_format():
    assert set(FORMALISM.suffixes) == {".tag.xml", ".gram", *SGML_SUFFIXES}


def test_xml_survives_a_round_trip_through_sgml(project):
    grammar_ls.convert(EXAMPLE, "english.sgml")
    assert "<f name=agr><l id=agr></f>" in project.read("english.sgml")
    assert "<val>&NP;</val>" in project.read("english.sgml")
    grammar_ls.convert("english.sgml", "back.xml")
    assert project.read("back.xml") == EXAMPLE.read_text(encoding="utf-8")


def test_formatting_sgml_preserves_its_meaning(project):
    path = project.write("g.sgml", SGML)
    assert grammar_ls.format(path) == [path]
    assert grammar_ls.format(path) == []
    assert trees(grammar_ls.load(path), "écrit &") == ["(S (V écrit) &)"]


def test_conversion_rejects_a_wrong_extension_and_a_grammar_with_errors(project):
    with pytest.raises(UsageError, match=r"\.xml or \.sgml"):
        grammar_ls.convert(EXAMPLE, "english.grf")
    broken = project.write("g.tag.xml", tag(et("t", n("S", foot("NP")))))
    with pytest.raises(InvalidGrammarError, match=r"g\.tag\.xml:2:\d+: the foot is NP"):
        grammar_ls.convert(broken, "g.sgml")
    assert list(project.folder.iterdir()) == [broken]


def test_parses_are_written_as_valid_markup(project):
    process = project.cli("run", EXAMPLE, "--pt", "the cat sleeps", "Kim snores")
    document = etree.fromstring(process.stdout.encode())
    SCHEMA.assertValid(document)
    (parse,) = document
    assert parse.findtext("string") == "the cat sleeps"
    assert " ".join(parse.xpath("t//val/text()")) == "S NP Det the NP N cat VP V sleeps"
    assert parse.xpath("t/n/n[1]/fs/f[@name='case']/text()") == ["nom"]
    assert [
        (n.findtext("val"), n.get("word"), n.get("address")) for n in parse.iterfind("dt//n")
    ] == [
        ("n0V", "sleeps", None),
        ("noun-with-determiner", "cat", "1"),
        ("determiner", "the", "0"),
    ]
    assert "snores" in process.stderr
    assert project.problems("parses.xml", process.stdout) == []


def test_only_a_tree_adjoining_grammar_writes_parses(project):
    process = project.cli("run", ROOT / "examples" / "dates" / "date.graph.xml", "--pt", "3 May")
    assert (process.returncode, "tree-adjoining" in process.stderr) == (2, True)


@pytest.mark.parametrize("name", ["new.tag.xml", "new.sgml"])
def test_a_new_grammar_is_clean_and_passes_its_tests(project, name):
    grammar_ls.new("tag", name)
    (report,) = grammar_ls.test(project.folder)
    assert (grammar_ls.check(project.folder), len(report.verdicts), report.failures) == ([], 3, [])
