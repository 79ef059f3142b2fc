"""The editor features of a `<LANGUAGE>` file. In each case, `$0` marks the cursor."""

import asyncio

import pytest
from lsprotocol import types
from lxml import etree

from grammar_ls.analysis.hover import hover_at
from grammar_ls.analysis.rename import rename_symbol
from grammar_ls.core.symbols import SemanticType
from grammar_ls.formalisms.rules.learning.store import WordStore
from grammar_ls.pictures.plain_text import to_lines
from grammar_ls.text.spans import Span, apply_edits
from tests.rules.support import AGREEMENT, NAME, WORDS, ZENA, language, rewrite

UNFINISHED_RULE = r'<RULE>s{<ADJ (case="\d") (gender="\w")>(\r*)</ADJ> '


@pytest.mark.parametrize(
    ("part", "labels"),
    [
        ("<RULE>s{<$0</RULE>", ["ADJ", "NOUN"]),
        ("<RULE><![CDATA[s{<(?:ADJ|N$0)}{}]]></RULE>", ["ADJ", "NOUN"]),
        ("<RULE>s{<NOUN $0}{}</RULE>", ["case", "gender"]),
        (r'<RULE>s{<NOUN (case="\d") (g$0', ["gender"]),
        ('<RULE>s{<NOUN case="$0">}{}</RULE>', ["1", "4", "7"]),
        (r"<RULE>s{<NOUN [^>]*>(\r*)</$0}{}</RULE>", ["NOUN"]),
        (
            UNFINISHED_RULE + "<NOUN \\$0 (x)}{}</RULE>",
            [r"\1", r"\2", r"\3", r"\r", r"\w", r"\d", r"\s"],
        ),
        (UNFINISHED_RULE + "}{<NP $$0}</RULE>", ["$1", "$2", "$3"]),
        ("<RULE>s{a}{b}m$0</RULE>", ["i", "s", "x", "g"]),
        ("<RULE>$0</RULE>", ["s{…}{…}"]),
        ("<LEXICON>\n<$0\n</LEXICON>", ["ADJ", "NOUN"]),
        ("<SUFFIXES>\n$0\n</SUFFIXES>", ["ADJ", "NOUN"]),
        ("<LEXICON>$0</LEXICON>", ["ADJ", "NOUN"]),
        ("<LEXICON><N$0</LEXICON>", ["ADJ", "NOUN"]),
        ('<LEXICON><ADJ case="1" $0>x</ADJ></LEXICON>', ["gender", "paradigm", "lemma", "cf"]),
        ('<LEXICON><ADJ case="$0">x</ADJ></LEXICON>', ["1", "4"]),
        ('<LEXICON><ADJ paradigm="$0">x</ADJ></LEXICON>', ["žena"]),
        ('<PARADIGM name="p"><FORM $0>s{a}{b}</FORM></PARADIGM>', ["case", "gender"]),
        ('<PARADIGM name="p"><$0</PARADIGM>', ["FORM"]),
        ('<INCLUDE file="$0"/>', [NAME]),
    ],
)
def test_completion(project, part, labels):
    document, files, cursor = project.open(NAME, language(WORDS, part))
    assert [item.label for item in document.completions(cursor, files).items] == labels


@pytest.mark.parametrize(
    ("old", "new", "shown"),
    [
        ("$3 $4", "$$03 $4", r"(\r*)"),
        (r"\2>", r"\$02>", r'(gender="\w")'),
        (r"(\r*)</ADJ", r"($0\r*)</ADJ", "text of a node"),
        (r"<NOUN \1", r"<NO$0UN \1", '<NOUN case="1|4|7" gender="f">'),
        (">cesta", ">ces$0ta", "cestou  case=7"),
        ('paradigm="žena"', 'paradigm="že$0na"', "s{a$}{ou}"),
        ('paradigm="žena"', 'para$0digm="žena"', "base form"),
        ("<RULE>", "<RU$0LE>", "adjacent nodes"),
    ],
)
def test_hover(project, old, new, shown):
    document, files, cursor = project.open(NAME, language(WORDS, AGREEMENT).replace(old, new))
    assert shown in hover_at(document, cursor, files).markdown


@pytest.mark.parametrize(("old", "new"), [("NOUN", "N"), ("case", "pád"), ("žena", "ryba")])
def test_a_rename_reaches_entries_rules_and_other_files(project, old, new):
    texts = {
        "words.xml": language(WORDS.replace(ZENA, "")),
        "forms.xml": language(ZENA),
        NAME: language('<INCLUDE file="words.xml"/><INCLUDE file="forms.xml"/>', AGREEMENT),
    }
    for name, text in texts.items():
        project.write(name, text)
    document, files, cursor = project.open(
        "words.xml", texts["words.xml"].replace(old, f"$0{old}", 1)
    )
    edits = rename_symbol(document, document.occurrence_at(cursor), new, files).edits
    renamed = {
        edited.path.name: apply_edits(edited.text.string, changes)
        for edited, changes in edits.items()
    }
    assert renamed == {name: text.replace(old, new) for name, text in texts.items() if old in text}


def test_a_rule_without_cdata_has_semantic_tokens(project):
    document, _, _ = project.open(NAME, language(r'<RULE>s{<N (c="\d+") \1>}{<P $1/>}m</RULE>'))
    tokens = [
        (document.text[span], semantic_type)
        for span, semantic_type in document.semantic_tokens(document.text.span)
    ]
    for expected in [
        ("s{", SemanticType.KEYWORD),
        ("N", SemanticType.ELEMENT),
        ("c", SemanticType.ATTRIBUTE),
        (r"\d", SemanticType.REGEXP),
        ("+", SemanticType.OPERATOR),
        (r"\1", SemanticType.VARIABLE),
        ("$1", SemanticType.VARIABLE),
    ]:
        assert expected in tokens


def test_outline_linked_editing_selection_and_signature_help(project):
    text = language(WORDS, AGREEMENT).replace("</NP>", "</N$0P>")
    document, files, cursor = project.open(NAME, text)
    assert [symbol.name for symbol in document.document_symbols()] == [
        "LEXICON",
        "NOUN",
        "žena",
        "ADJ NOUN → NP",
    ]
    assert [document.text[span] for span in document.linked_editing_ranges(cursor)] == ["NP", "NP"]
    assert document.text[document.selection_ranges(cursor)[0]] == "<NP $1>$3 $4</NP>"
    assert document.signature_help(cursor, files).active_parameter == 1


def test_formatting_leaves_rules_as_they_are(project):
    document, _, _ = project.open(NAME, language("<LEXICON><N>a</N></LEXICON>", AGREEMENT))
    assert document.formatted_text("  ") == language(
        "  <LEXICON>\n    <N>a</N>\n  </LEXICON>", f"  {AGREEMENT}"
    )


@pytest.mark.parametrize("content", ["s{<A>&amp;</A>}{<B>$&</B>}", "s{<A>[a[b]]></A>}{<B/>}"])
def test_raw_text_and_cdata_turn_into_each_other(project, content):
    def refactor(text):
        document, files, _ = project.open(NAME, text)
        (fix,) = document.refactorings(Span(20, 20), files)
        return apply_edits(text, fix.edits)

    raw = language(f"<RULE>{content}</RULE>")
    assert etree.fromstring(refactor(raw)).findtext("RULE") == content
    assert refactor(refactor(raw)) == raw


async def test_a_text_is_proofread_live_and_added_to_the_store_when_it_is_saved(project, start):
    project.write(NAME, language(WORDS, AGREEMENT))
    project.write(
        "grammar-ls.toml", f'[[texts]]\nfiles = "*.txt"\nlanguage = "{NAME}"\nstore = "s.db"'
    )
    project.write("a.txt", "Malá cesta.\nMalú cesta.\n")
    editor = await start()
    editor.open("a.txt")
    (mistake,) = await editor.sees("a.txt", "incorrect-sentence")
    assert editor.covered(editor.uri("a.txt"), mistake.range) == "Malú cesta."

    context = types.CodeActionContext([mistake])
    actions = await editor.client.text_document_code_action_async(
        types.CodeActionParams(editor.document("a.txt"), mistake.range, context)
    )
    corrected = {editor.applied(*next(iter(action.edit.changes.items()))) for action in actions}
    assert corrected == {"Malá cesta.\nMalá cesta.\n", "Malá cesta.\nMalú cestu.\n"}

    # An unsaved edit to the language counts too.
    editor.open(NAME)
    editor.replace(NAME, 'case="4" gender', 'case="1|4" gender')
    await editor.sees("a.txt")
    (analysis,) = await editor.command("analyze", NAME, words=["malú"])
    assert [reading["attributes"]["case"] for reading in analysis["results"]] == ["1", "4"]

    editor.save("a.txt")
    store = WordStore(f"sqlite:///{project.folder / 's.db'}")
    async with asyncio.timeout(30):
        while not store.word_frequencies():
            await asyncio.sleep(0.05)
    assert dict(store.word_frequencies()) == {"malá": (1, 1), "malú": (1, 1), "cesta": (2, 1)}


async def test_a_rule_without_cdata_has_hovers_and_diagnostics_as_it_is_typed(editor):
    editor.open(NAME, language(WORDS, AGREEMENT))
    await editor.sees(NAME)
    hover = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at(NAME, "$1", 1))
    )
    assert r'(case="\d")' in hover.contents.value
    editor.replace(NAME, "$4", "$5")
    (diagnostic,) = await editor.sees(NAME, "unknown-group")
    assert editor.covered(editor.uri(NAME), diagnostic.range) == "$5"


def test_the_picture_has_each_rule_between_its_categories(project):
    document, files, _ = project.open(NAME, language(WORDS, AGREEMENT))
    (diagram,) = document.picture(files).figures
    edges = [edge[:2] for edge in diagram.edges]
    assert edges == [("ADJ", "rule 1"), ("NOUN", "rule 1"), ("rule 1", "NP")]
    assert document.text[diagram.edges[1].location.span] == r"<NOUN \1 \2>"


def test_the_text_of_a_picture_shows_each_arrow_once(project):
    document, files, _ = project.open("g.xml", language(rewrite("S", "A", "B")))
    assert "rule 1: A B → S" in to_lines(document.picture(files))


def test_cdata_that_hides_other_elements_is_not_offered_for_unwrapping(project):
    source = language("<RULE><![CDATA[s{a}{b}</RULE><LEXICON/><RULE>]]></RULE>")
    document, files, _ = project.open("g.xml", source)
    assert list(document.refactorings(document.text.span, files)) == []
