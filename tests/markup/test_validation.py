"""Syntax and schema errors in XML files: their spans, their messages and their quick fixes."""

import pytest
from lxml import etree

import grammar_ls
from grammar_ls.text.spans import apply_edits
from tests.support import ROOT, box, boxes, graph, strip_markers

WORD = "<word>a</word>"


@pytest.mark.parametrize(
    ("content", "code", "message_part"),
    [
        (graph("<«wrod»>a</wrod>"), "unknown-element", "did you mean 'word'"),
        (graph("<word><«b»/></word>"), "unknown-element", "it may contain only text"),
        (graph('<word «cse»="uppercase"/>'), "unknown-attribute", "did you mean 'case'"),
        (graph('<word case="«upercase»"/>'), "invalid-value", "did you mean 'uppercase'"),
        (graph('<word complement="«yes»"/>'), "invalid-value", "true or false"),
        (graph("<«words»/>"), "invalid-value", "cannot contain ''"),
        (graph(f"{WORD} «b» "), "unexpected-text", "only elements"),
        (graph(WORD, "<«var»/>"), "missing-attribute", "'varid'"),
        (boxes(box("0", WORD, attributes=' posx="«1.5»"')), "invalid-value", "a whole number"),
        (graph(WORD).replace(f"<sequence>{WORD}", "<«sequence»>"), "missing-element", "<word>"),
        (
            graph(WORD).replace("</boxes>", "</boxes><«format»/>"),
            "misplaced-element",
            "nothing more",
        ),
        (graph("<«word»>a"), "unmatched-tag", "never closed"),
        (graph("<word>a</«wor»>"), "unmatched-tag", "is closed with </wor>"),
        (graph(f"{WORD}«</b>»"), "unmatched-tag", "no <b> to close"),
        (graph("<word case=«uppercase»/>"), "xml-syntax", "needs quotes"),
        (graph('<word case=«"uppercase»/>'), "xml-syntax", "never closed"),
        (graph("<symbol>«&»</symbol>"), "xml-syntax", "&amp;"),
        (graph("<word>«&eacute;»</word>"), "unknown-entity", "not expanded"),
    ],
)
def test_an_error_is_reported_once_on_its_exact_range(project, content, code, message_part):
    assert message_part in project.assert_only_problem("g.xml", content, code, "error").message


@pytest.mark.parametrize(
    ("broken", "fixed"),
    [
        ("<wrod>a</wrod>", WORD),
        ("<word>a", WORD),
        ("<word>a</wor>", WORD),
        ("<word case=uppercase/>", '<word case="uppercase"/>'),
        ('<word colour="red">a</word>', WORD),
    ],
)
def test_a_quick_fix_corrects_its_error(project, broken, fixed):
    document, files, _ = project.open("g.xml", graph(broken))
    (diagnostic,) = document.validate(files)
    assert apply_edits(document.text.string, diagnostic.fixes[0].edits) == graph(fixed)


def test_syntax_schema_and_semantic_errors_are_reported_together(project):
    content = boxes(
        "<junk/>",
        box("0", "<wrod/><word>a & b</word><nmber/>", to="1 nowhere"),
        "<more/>",
        box("1", '<word case="big" filter="("/>'),
    )
    assert project.problems("g.xml", content) == [
        ("unknown-element", "junk"),
        ("unknown-element", "wrod"),
        ("xml-syntax", "&"),
        ("unknown-element", "nmber"),
        ("unknown-box", "nowhere"),
        ("unknown-element", "more"),
        ("invalid-value", "big"),
        ("bad-filter", "("),
    ]


def test_an_error_beyond_line_65535_has_the_right_line_number(project):
    content = boxes("\n" * 70_000 + box("0", '<word case="«big»"/>'))
    assert project.assert_only_problem("g.xml", content, "invalid-value", "error").line == 70_003


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("pom.xml", "<project><oops></project>"),
        ("net.xml", '<graph label="x"><node id="1"/><edge/></graph>'),
        ("net.graph.xml", "<graphml><graph><node/></graph></graphml>"),
        ("srgs.xml", '<grammar xmlns="http://www.w3.org/2001/06/grammar"><rule/></grammar>'),
        ("en_GB.dic", "3\ncat/S\ndog/S\nSt.,x\n"),
        ("words.dic", "cat\ndog\nbird\nfish\n"),
    ],
)
def test_files_in_unrelated_formats_get_no_diagnostics(project, name, content):
    assert project.problems(name, content) == []


def test_a_graph_is_recognized_by_its_root_element_whatever_its_file_name(project):
    project.write("notes.txt", graph("<wrod/>"))
    assert [problem.code for problem in grammar_ls.check(project.folder)] == ["unknown-element"]


def test_an_external_entity_is_never_read(project):
    secret = project.write("secret.txt", "hidden")
    doctype = f'<!DOCTYPE graph [<!ENTITY x SYSTEM "{secret.as_uri()}">]>\n'
    problems = grammar_ls.check(project.write("g.xml", doctype + graph("<word>&x;</word>")))
    assert [problem.code for problem in problems] == ["unknown-entity"]


@pytest.mark.parametrize("depth", [150, 50_000])
def test_deep_nesting_is_rejected(project, depth):
    problems = project.problems("g.xml", graph("<a>" * depth + "</a>" * depth))
    assert "too-deep" in dict(problems)


def test_the_schemas_work_in_a_standard_validator():
    for name, example in [("graph", "dates/date.graph.xml"), ("rtn", "purpose/purpose.rtn.xml")]:
        schema = etree.XMLSchema(file=str(ROOT / "schemas" / f"{name}.xsd"))
        assert schema.validate(etree.parse(ROOT / "examples" / example))
        assert not schema.validate(etree.fromstring(strip_markers(graph("<wrod/>"))))


def test_every_element_and_attribute_is_documented():
    for path in (ROOT / "schemas").glob("*.xsd"):
        query = "(//xs:element | //xs:attribute)[not(@ref or xs:annotation)]"
        namespaces = {"xs": "http://www.w3.org/2001/XMLSchema"}
        assert etree.parse(path).xpath(query, namespaces=namespaces) == []


def test_an_element_whose_name_xpath_rejects_is_still_found(project):
    assert project.problems("g.xml", graph("<word/><𝄞x/>"))[-1] == ("unknown-element", "𝄞x")


def test_each_stray_text_is_reported(project):
    content = boxes("one more", box("0", WORD), "two")
    assert project.problems("g.xml", content) == [
        ("unexpected-text", "one"),
        ("unexpected-text", "two"),
    ]
