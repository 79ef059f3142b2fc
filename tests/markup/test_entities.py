"""Entities that a file declares: their expansion, its limits, and the editor features around it."""

import random
import re

import pytest
from lxml import etree

import grammar_ls
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.analysis.rename import rename_symbol
from grammar_ls.errors import UsageError
from grammar_ls.markup import parser
from grammar_ls.markup.nodes import root_of
from grammar_ls.markup.well_formedness import syntax_errors
from grammar_ls.text.spans import apply_edits, find_change
from tests.fuzz.samples import SENTENCES, write_samples
from tests.markup.test_parser import VOCABULARY, shape, summarize_lxml, summarize_node, text_of
from tests.regular.markup import single_pattern
from tests.rules.support import AGREEMENT, NAME, WORDS, language
from tests.support import ROOT, box, boxes, graph

DECLARATIONS = """
  <!-- It's not declared here: <!ENTITY e "no"> ]> -->
  <!ENTITY e "&#233;"> <!ENTITY e "second"> <!ENTITY empty "">
  <!ENTITY word 'caf&e; "au"\n\tlait'> <!ENTITY less "&#38;#60;&lt;">
  <!ENTITY % unused "<!ENTITY late 'no'>"> <!ENTITY early "&late;"> <!ENTITY late "]>">
"""
MARKUP = """
  <!ENTITY data "<![CDATA[<&e;>]]><!-- c -->"> <!ENTITY leaf "<c k='&word;'>&e;<![CDATA[<]]></c>">
  <!ENTITY tree "x<b>&leaf;&leaf;</b>&word;<c/>"> <!ENTITY forest "&tree; &tree;">
"""
IN_ATTRIBUTES = ["&e;", "&word;", "&empty;", "&less;", "&early;", "&amp;", "&#x0000000041;", "t "]


def doctype(declarations):
    return f"<!DOCTYPE a [{declarations}]>"


@pytest.mark.parametrize("seed", range(30))
def test_entities_are_expanded_as_lxml_expands_them(seed):
    rng = random.Random(seed)
    in_content = [*IN_ATTRIBUTES, "&data;", "&leaf;", "&tree;", "&forest;", "<c/>"]
    attribute, inner, outer = (
        "".join(rng.choices(parts, k=4)) for parts in (IN_ATTRIBUTES, in_content, in_content)
    )
    source = f'{doctype(DECLARATIONS + MARKUP)}<a k="{attribute}"><b>{inner}</b>{outer}</a>'
    tree = parser.parse(source, VOCABULARY)
    expected = etree.fromstring(source, etree.XMLParser(resolve_entities="internal"))
    assert (list(syntax_errors(tree)), tree.width) == ([], len(source))
    assert summarize_node(root_of(tree)) == summarize_lxml(expected)


@pytest.mark.parametrize("seed", range(6))
def test_a_reparse_follows_edits_of_declarations_and_of_references(seed):
    rng = random.Random(seed)
    original = doctype(DECLARATIONS + MARKUP) + "<a>" + '<b k="&e;">&word;</b>' * 9 + "</a>"
    source, tree = original, parser.parse(original, VOCABULARY)
    for step in range(80):
        start = rng.randint(0, len(source))
        inserted = rng.choice(["", "x", '"', "'", "<", "]>", "<!--", "&tree;", "&less;"])
        new = source[:start] + inserted + source[start + rng.choice([0, 1]) :]
        new = original if step % 4 == 3 else new
        tree, source = parser.reparse(tree, new, find_change(source, new), VOCABULARY), new
        fresh = parser.parse(source, VOCABULARY)
        assert shape(tree.children) == shape(fresh.children)
        assert list(syntax_errors(tree)) == list(syntax_errors(fresh))
        if root := root_of(tree):
            assert text_of([root.element]) == text_of([root_of(fresh).element])
            assert [b.text() for b in root.children()] == [
                b.text() for b in root_of(fresh).children()
            ]


def test_an_edit_among_text_entities_is_parsed_incrementally():
    source = doctype(DECLARATIONS) + "<a><b>&e;</b><b>1</b><b>2</b></a>"
    new, old = source.replace(">2<", ">3<"), parser.parse(source, VOCABULARY)
    tree = parser.reparse(old, new, find_change(source, new), VOCABULARY)
    assert root_of(tree).child("b").element is root_of(old).child("b").element


@pytest.mark.parametrize(
    "name",
    [name for name in SENTENCES if name.endswith((".xml", ".sgml")) and "declared" not in name],
)
def test_a_grammar_is_the_same_with_its_content_in_entities(project, name):
    write_samples(project)
    path, sentence = project.folder / name, SENTENCES[name]
    document, _, _ = project.open(name, project.read(name))
    codes = [problem.code for problem in grammar_ls.check(path)]
    outcome = hasattr(document, "compile") and grammar_ls.load(path).run(sentence)

    source, root = document.text.string, document.root
    start, end = root.content_span
    literal = re.sub('[&%"]', lambda match: f"&#{ord(match[0])};", source[start:end])
    prologue = f'<!--{"licence " * 9000}--><!DOCTYPE r [<!ENTITY all "{literal}">]>'
    tag = source[root.start : start - 1] + ' xml:lang="en" xml:space="default">'
    project.write(name, f"{prologue}{tag}&all;{source[end:]}")
    assert {problem.code for problem in grammar_ls.check(path)} == set(codes)
    if outcome:
        assert grammar_ls.load(path).run(sentence).to_json() == outcome.to_json()


CHAIN = '<!ENTITY a0 "a">' + "".join(f'<!ENTITY a{n + 1} "&a{n};">' for n in range(2000))


@pytest.mark.parametrize(
    ("declarations", "inputs", "code", "cause"),
    [
        ('<!ENTITY x "&y;"><!ENTITY y "&x;">', "<word>«&x;»</word>", "unknown-entity", "itself"),
        ('<!ENTITY x "&y;">', "<word>«&x;»</word>", "unknown-entity", "'&y;' is not expanded"),
        (
            '<!ENTITY x "&y;"><!ENTITY y SYSTEM "f">',
            "<word>«&x;»</word>",
            "unknown-entity",
            "external",
        ),
        (CHAIN, "<word>«&a2000;»</word>", "unknown-entity", "more than 40 deep"),
        (
            f'<!ENTITY x "{"a" * 2000}">',
            f"<word>«&x;»{'&x;' * 500}</word>",
            "unknown-entity",
            "1,000,000",
        ),
        ('<!ENTITY x "<word>">', "<word/>«&x;»", "xml-syntax", "<word> is never closed"),
        ('<!ENTITY x "<b/>">', '<word filter="«&x;»"/>', "xml-syntax", "in an attribute"),
        ('<!ENTITY x "<wrod/>">', "<word/>«»&x;", "unknown-element", "did you mean 'word'"),
        ('<!ENTITY x "big">', '<word case="«&x;»"/>', "invalid-value", "not 'big'"),
        ("", "<word>«&#99999999999;»</word>", "xml-syntax", "not a character"),
        ("", '<word xml:space="«keep»"/>', "invalid-value", "default or preserve"),
        ("", '<word/><«x:word» xmlns:x="urn:x"/>', "unknown-element", "contain <x:word>, which"),
        ("", '<word/><«word» xmlns="urn:x"/>', "unknown-element", "the namespace urn:x"),
    ],
    ids=lambda value: value[:20],
)
def test_an_error_is_placed_at_its_reference_or_name(project, declarations, inputs, code, cause):
    content = doctype(declarations) + graph(inputs)
    assert cause in project.assert_only_problem("g.xml", content, code, "error").message


def test_the_automata_in_one_entity_have_separate_states(project):
    source = (ROOT / "examples" / "purpose" / "purpose.rtn.xml").read_text("utf-8")
    first, *_ = re.findall(r'<state id="(\w+)"', source)
    start, end = project.open("g.xml", source)[0].root.content_span
    # The second automaton still has a state of this name.
    content = source[start:end].replace(f'<state id="{first}"', '<state id="other"', 1)
    literal = re.sub('[&%"]', lambda match: f"&#{ord(match[0])};", content)
    inline = project.problems("g.xml", f"<rtn>{content}</rtn>")
    in_entity = project.problems("g.xml", doctype(f'<!ENTITY x "{literal}">') + "<rtn>&x;</rtn>")
    assert "unknown-state" in dict(inline)
    assert dict(in_entity).keys() == dict(inline).keys()


def test_no_quick_fix_edits_inside_an_entity(project):
    _, files, _ = project.open("g.xml", doctype('<!ENTITY x "<wrod/>">') + graph("&x;<nmber/>"))
    assert [bool(item.fixes) for item in diagnose(files).diagnostics] == [False, True]


def rename_box(project, declarations, *other_boxes):
    content = doctype(declarations) + boxes(*other_boxes, box("$0one", "<word/>"))
    document, files, cursor = project.open("g.xml", content)
    edits = rename_symbol(document, document.occurrence_at(cursor), "two", files).edits
    return apply_edits(document.text.string, edits[document])


@pytest.mark.parametrize("written", ["&one;", "o&ne;"])
def test_a_rename_replaces_a_reference_within_the_name(project, written):
    declarations = '<!ENTITY one "one"><!ENTITY ne "ne">'
    assert rename_box(project, declarations, box("0", "<word/>", to=written)) == doctype(
        declarations
    ) + boxes(box("0", "<word/>", to="two"), box("two", "<word/>"))


@pytest.mark.parametrize(
    ("replacement", "use"),
    [
        ("one end", box("0", "<word/>", to="&x;")),
        ("end one", box("0", "<word/>", to="&x;")),
        (box("0", "<word/>", to="one"), "&x;"),
    ],
)
def test_a_name_inside_an_entity_is_not_renamed(project, replacement, use):
    with pytest.raises(UsageError, match=r"g\.xml:3:\d+: .*the entity '&x;'"):
        rename_box(project, f"<!ENTITY x '{replacement}'>", use)


def test_formatting_keeps_references(project):
    prologue = doctype("<!ENTITY x '<word>a</word>'><!ENTITY e 'é'>") + "\n"
    expanded, _, _ = project.open("g.xml", graph("<word>é</word><!--x-->"))
    document, _, _ = project.open("g.xml", prologue + graph("<word>&e;</word>&x;"))
    formatted = document.formatted_text("  ")
    assert (
        formatted.split()
        == (prologue + expanded.formatted_text("  "))
        .replace(">é<", ">&e;<")
        .replace("<!--x-->", "&x;")
        .replace(" &x;<", "&x;<")
        .split()
    )


def test_rules_may_use_entities_in_and_out_of_literal_text(project):
    declarations = '<!ENTITY noun "NOUN"><!ENTITY text "(\\r*)"><!ENTITY any "s{a}{b}">'
    rule = r"<RULE>s{<ADJ [^>]*>&text;</ADJ> <&noun; [^>]*>&text;</&noun;>}{<NP>$1 $2</NP>}</RULE>"
    form = '<PARADIGM name="p"><FORM>&any;</FORM></PARADIGM>'
    path = project.write(NAME, doctype(declarations) + language(WORDS, rule, form))
    assert grammar_ls.check(path) == []
    assert grammar_ls.load(path).run("malá cestu").accepted


def test_xml_lang_is_not_a_morphological_attribute(project):
    words = WORDS.replace("<ADJ ", '<ADJ xml:lang="sk" ')
    assert (
        grammar_ls.load(project.write(NAME, language(words, AGREEMENT))).run("malá cesta").accepted
    )


@pytest.mark.parametrize(
    ("root", "string", "accepted"),
    [
        (' xml:space="preserve"', "<STRING> a </STRING>", " a "),
        (' xml:space="preserve"', '<STRING xml:space="default"> a </STRING>', "a"),
        ("", "<STRING> &#x000000020;a&space; </STRING>", " a "),
        ("", "<STRING>&padded; <!--x--></STRING>", "a"),
    ],
)
def test_which_spaces_count_in_a_regular_grammar(project, root, string, accepted):
    path = project.write(
        "g.xml",
        doctype('<!ENTITY space " "><!ENTITY padded " a ">')
        + f"<REGULAR_GRAMMAR{root}><PATTERN><NAME>P</NAME><ID> 1 </ID><REG-EXP>{string}</REG-EXP>"
        "</PATTERN></REGULAR_GRAMMAR>",
    )
    assert grammar_ls.load(path).run(accepted).accepted


ATTRIBUTE_LISTS = """
  <!ATTLIST b k CDATA "a &e;\t>" m (x | y) 'y' n CDATA #IMPLIED o CDATA #FIXED "">
  <!ATTLIST b k CDATA "second" n CDATA "too late"> <!-- <!ATTLIST a no CDATA "no"> -->
  <!ATTLIST c z CDATA "1">
"""


def test_default_values_are_applied_as_lxml_applies_them():
    source = doctype(DECLARATIONS + MARKUP + ATTRIBUTE_LISTS) + '<a><b/><b k="own"/>&tree;</a>'
    options = {"resolve_entities": "internal", "attribute_defaults": True}
    expected = etree.fromstring(source, etree.XMLParser(**options))
    actual = [
        {name: value.text for name, _, value in child.attributes()}
        for child in root_of(parser.parse(source, VOCABULARY)).children()
    ]
    assert actual == [dict(child.attrib) for child in expected]
    assert actual[0].keys() == {"k", "m", "o"}


def test_default_values_take_effect(project):
    prologue = doctype('<!ATTLIST word case CDATA "uppercase" unknown CDATA "ignored">')
    path = project.write("g.xml", prologue + graph("<word/>"))
    assert grammar_ls.check(path) == []
    assert [grammar_ls.load(path).run(word).accepted for word in ("AB", "ab")] == [True, False]

    prologue = doctype('<!ATTLIST N case CDATA "nom">')
    path = project.write("l.xml", prologue + language("<LEXICON><N>a</N></LEXICON>"))
    assert grammar_ls.load(path).analyze("a")["results"][0]["attributes"] == {"case": "nom"}

    prologue = doctype("<!ATTLIST STRING xml:space (preserve) #FIXED 'preserve'>")
    path = project.write("r.xml", prologue + single_pattern("<STRING>a </STRING>"))
    assert grammar_ls.load(path).run("a ").accepted


@pytest.mark.parametrize(
    ("default", "count", "code", "cause"),
    [
        ("big", 1, "invalid-value", "its default value in the DOCTYPE is 'big'"),
        ("&missing;", 1, "unknown-entity", "'&missing;' is not expanded"),
        ("a" * 20_000, 60, "unknown-entity", "1,000,000"),
    ],
    ids=["invalid", "undeclared", "too large"],
)
def test_an_error_in_a_default_value_is_placed_at_the_element(project, default, count, code, cause):
    content = doctype(f'<!ATTLIST word case CDATA "{default}">') + graph("<word/>" * count)
    assert set(project.problems("g.xml", content)) == {(code, "word")}
    assert cause in grammar_ls.check("g.xml")[0].message


def test_a_name_in_a_default_value_is_not_renamed(project):
    prologue = doctype('<!ATTLIST boxes initialbox CDATA "one">')
    content = prologue + boxes(box("$0one", "<word/>")).replace(' initialbox="0"', "")
    document, files, cursor = project.open("g.xml", content)
    with pytest.raises(UsageError, match=r"g\.xml:2:2: this value is a default"):
        rename_symbol(document, document.occurrence_at(cursor), "two", files)
