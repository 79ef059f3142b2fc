"""The editor features of both formats, tested through a real language client."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.conftest import text_edits
from tests.tag import xmg
from tests.tag.support import anchor, et, foot, fs, lex, n, subst, tag, tf, word

FILE = "g.tag.xml"
GRAMMAR = tag(
    tf("verb", n0V=n("S", subst("NP", fs(num="#n")), anchor("V", fs("t", num="#n", tense="past")))),
    et("noun", n("NP", fs("b", num="#n"), anchor("N", fs(num="#n")), select="verb det")),
    et("det", n("NP", lex("the"), lex(), foot("NP"), adjoin="none")),
    et("verb", n("S", lex("NP"))),
    word("cats", "noun", fs(num="pl")),
    word("slept", "verb", fs(num="sg|pl")),
)

DRAWING = """\
n0V
S
├─ NP↓  [num=#n]
└─ V◇   top[num=#n, tense=past]"""


async def hover(editor, name, needle, skip=1):
    params = types.HoverParams(**editor.at(name, needle, skip))
    return (await editor.client.text_document_hover_async(params)).contents.value


async def completions(editor, name, old, new):
    """Return the labels that are offered after `new` has been typed in place of `old`."""
    editor.replace(name, old, new)
    params = types.CompletionParams(**editor.at(name, new, len(new)))
    response = await editor.client.text_document_completion_async(params)
    editor.replace(name, new, old)
    return {item.label for item in response.items} if response else set()


async def renamed(editor, name, needle, skip, new):
    """Return the new text of each file that a rename would change."""
    params = types.RenameParams(new_name=new, **editor.at(name, needle, skip))
    response = await editor.client.text_document_rename_async(params)
    edits = text_edits(response)
    return {uri.rpartition("/")[2]: editor.applied(uri, edits[uri]) for uri in edits}


@pytest.fixture
async def opened(editor, project):
    project.write(FILE, GRAMMAR)
    editor.open(FILE)
    await editor.sees(FILE)
    return editor


async def test_hovering_draws_the_tree(opened):
    for needle, skip in [("<t name", 1), ("n0V", 1), ("substitute", 1), ('trees="verb', 8)]:
        assert DRAWING in await hover(opened, FILE, needle, skip)
    assert "NP NA\n├─ “the”\n├─ ε\n└─ NP*" in await hover(opened, FILE, 'det">')
    assert "A link, which works like a variable." in await hover(opened, FILE, "<l id")


async def test_navigation(opened):
    client = opened.client
    params = types.DocumentHighlightParams(**opened.at(FILE, 'id="n"', 4))
    highlights = await client.text_document_document_highlight_async(params)
    assert [
        (e.range.start.line, opened.covered(opened.uri(FILE), e.range)) for e in highlights
    ] == [(1, "n")] * 2

    params = types.DefinitionParams(**opened.at(FILE, 'trees="verb', 8))
    (family,) = await client.text_document_definition_async(params)
    assert family.range.start.line == 1

    params = types.DocumentSymbolParams(opened.document(FILE))
    outline = await client.text_document_document_symbol_async(params)
    assert [symbol.name for symbol in outline] == ["verb", "noun", "det", "verb", "cats", "slept"]
    assert [symbol.name for symbol in outline[0].children] == ["n0V"]

    params = types.CallHierarchyPrepareParams(**opened.at(FILE, 'name="det', 7))
    (item,) = await client.text_document_prepare_call_hierarchy_async(params)
    params = types.CallHierarchyIncomingCallsParams(item)
    assert [c.from_.name for c in await client.call_hierarchy_incoming_calls_async(params)] == [
        "noun"
    ]


async def test_completion_offers_what_is_valid_there(opened):
    for old, new, expected in [
        ("<val>V", "<val>Q", {"S", "NP", "N"}),
        ("<val>the", "<val>th", set()),
        ('name="tense', 'name="te', {"num"}),
        ('"num">pl', '"num">sg|x', {"sg", "pl"}),
        ('trees="noun', 'trees="noun d', {"verb", "noun", "det", "n0V"}),
        ('<l id="n', '<l id="m', {"n"}),
        ('type="anchor', 'type="an', {"substitute", "anchor", "foot", "lex", "coanchor"}),
    ]:
        assert await completions(opened, FILE, old, new) == expected, new


async def test_renaming_changes_one_kind_of_name_and_no_other(opened):
    for needle, skip, expected in [
        ("<val>NP", 6, GRAMMAR.replace("NP", "new", GRAMMAR.count("NP") - 1)),
        ('"num"', 1, GRAMMAR.replace("num", "new")),
        ("sg|pl", 4, GRAMMAR.replace("pl<", "new<")),
        ('id="n"', 4, GRAMMAR.replace('id="n"', 'id="new"', 2)),
        ('name="det', 7, GRAMMAR.replace("det", "new")),
        ('et name="verb', 10, GRAMMAR.replace('et name="verb', 'et name="new')),
        ('trees="verb', 8, GRAMMAR.replace("verb", "new").replace('et name="new', 'et name="verb')),
    ]:
        assert await renamed(opened, FILE, needle, skip, "new") == {FILE: expected}


async def test_a_tree_cannot_take_the_name_of_a_family(opened):
    opened.replace(FILE, 'tf name="verb', 'tf name="rival')
    with pytest.raises(JsonRpcException, match="'rival' is already taken"):
        await renamed(opened, FILE, 'et name="verb', 10, "rival")


async def test_a_typo_gets_a_quick_fix_and_tests_rerun_after_edits(opened):
    opened.open("g.gtest", f"grammar: {FILE}\n\ncats slept\n")
    opened.replace(FILE, 'trees="noun', 'trees="nuon')
    diagnostics = await opened.sees(FILE, "unanchored-tree", "unknown-tree")
    context = types.CodeActionContext(diagnostics[1:])
    params = types.CodeActionParams(opened.document(FILE), diagnostics[1].range, context)
    (fix,) = await opened.client.text_document_code_action_async(params)
    assert opened.applied(opened.uri(FILE), fix.edit.changes[opened.uri(FILE)]) == GRAMMAR

    opened.replace(FILE, "nuon", "noun")
    opened.replace(FILE, "sg|pl", "sg")
    await opened.sees("g.gtest", "test-failed")
    (outcome,) = await opened.command("run", FILE, sentences=["cats"], options={"start": "NP"})
    assert [result["tree"] for result in outcome["results"]] == ["(NP (N cats))"]


async def test_sgml_has_the_same_features(editor):
    name = "g.sgml"
    text = "<TAG><ET name=x><T><N><VAL>&S;</VAL><N type=foot><VAL>&S;</VAL></N></N></T></ET></TAG>"
    editor.open(name, text)
    assert "S\n└─ S*" in await hover(editor, name, "<T>")
    assert await completions(editor, name, "foot><VAL>&S;", "foot><VAL>&") == {"S"}
    assert await renamed(editor, name, "&S;", 1, "VP") == {name: text.replace("&S;", "VP")}


async def test_editor_features_work_across_the_three_xmg_files(editor, project):
    root = xmg.node("std", xmg.node("anchor", cat="v", num="@N"), cat="s", num="@N")
    xmg.write(
        project,
        xmg.entry("t1", "verb", root),
        xmg.lemma("sleep", "v", "verb"),
        xmg.morph("sleeps", "v", "sleep", num="sg"),
    )
    for name in ("grammar.xml", "lemma.xml", "morph.xml"):
        editor.open(name)
        await editor.sees(name)

    assert "s      [num=#@N]\n└─ v◇  [num=#@N]" in await hover(editor, "lemma.xml", "verb")
    assert await completions(editor, "lemma.xml", "@name=verb", "@name=v") == {"verb"}
    assert await completions(editor, "morph.xml", 'name="sleep', 'name="s') == {"sleep"}
    assert set(await renamed(editor, "grammar.xml", "verb", 1, "x")) == {"grammar.xml", "lemma.xml"}
    assert set(await renamed(editor, "morph.xml", "num", 1, "x")) == {"grammar.xml", "morph.xml"}
    assert len(await renamed(editor, "morph.xml", 'cat="v', 5, "x")) == 3
    assert await renamed(editor, "grammar.xml", "@N", 1, "@M") == {
        "grammar.xml": project.read("grammar.xml").replace("@N", "@M")
    }

    editor.replace("grammar.xml", ">verb<", ">verbs<")
    await editor.sees("lemma.xml", "unknown-tree")
