"""The editor features of regular grammars, tested through a real language client."""

import sqlite3

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

import grammar_ls
from tests.regular.markup import (
    between,
    call,
    chars,
    database_import,
    function,
    grammar,
    include,
    macro,
    op,
    ref,
    single_pattern,
    string,
)
from tests.server.conftest import text_edits

FRAMED = function("Framed", 2, op("CONCAT", '<ARG id="2"/>', '<ARG id="1"/>', '<ARG id="2"/>'))


async def completions(editor, name, needle, skip):
    response = await editor.client.text_document_completion_async(
        types.CompletionParams(**editor.at(name, needle, skip))
    )
    return {item.label: item for item in response.items}


async def test_a_hover_shows_the_notation_and_some_strings(editor):
    body = op(
        "CONCAT", between(1, 2, ref("Bit")), op("ZERO-ONE", op("UNION", string("x"), string("`y")))
    )
    editor.open("g.xml", single_pattern(body, macro("Bit", chars("0", "1"))))
    hover = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at("g.xml", "CONCAT", 1))
    )
    assert 'Bit{1,2} ("x" | "`y")?' in hover.contents.value
    assert '"0"  "00"  "0x"' in hover.contents.value


@pytest.mark.parametrize(
    "body",
    [
        op("CROSS", string("a")),
        op("COMPOSE", string("a"), string("b"), string("c")),
        op("WEIGHT"),
        op("STRING", string("a")),
    ],
)
async def test_a_half_typed_expression_still_has_a_hover(editor, body):
    editor.open("g.xml", single_pattern(op("REVERSE", body)))
    hover = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at("g.xml", "REVERSE", 1))
    )
    assert "REVERSE" in hover.contents.value


async def test_names_come_from_included_files_and_are_renamed_in_all(editor, project):
    project.write("lib.xml", grammar(FRAMED, macro("Gap", string(" "))))
    editor.open(
        "g.xml", single_pattern(call("Framed", ref("Gap"), ref("Digit")), include("lib.xml"))
    )
    await editor.sees("g.xml")
    assert {"Gap", "Digit"} < set(await completions(editor, "g.xml", "Gap", 1))
    assert set(await completions(editor, "g.xml", "Framed", 0)) == {"Framed"}

    cursor = editor.at("g.xml", "Digit")
    response = await editor.client.text_document_signature_help_async(
        types.SignatureHelpParams(**cursor)
    )
    (signature,) = response.signatures
    assert (signature.label, response.active_parameter) == ("Framed($1, $2)", 1)

    editor.open("lib.xml")
    params = types.RenameParams(new_name="In & Out", **editor.at("lib.xml", "Framed"))
    changes = text_edits(await editor.client.text_document_rename_async(params))
    assert [editor.applied(uri, edits).count("In &amp; Out") for uri, edits in changes.items()] == [
        1,
        1,
    ]


async def test_a_character_is_completed_by_its_name_and_a_setting_by_its_values(editor):
    editor.open("g.xml", single_pattern(op("STRING", "x + greek small alph"), input_type="s"))
    item = (await completions(editor, "g.xml", "alph", 4))["GREEK SMALL LETTER ALPHA"]
    assert "<STRING>x + α</STRING>" in editor.applied(editor.uri("g.xml"), [item.text_edit])
    assert list(await completions(editor, "g.xml", ">s<", 2)) == ["general", "scanner", "tokens"]


async def test_a_selection_is_wrapped_or_extracted(editor, project):
    editor.open("g.xml", single_pattern(op("CONCAT", string("a"), string("b"), string("c"))))
    first, last = (
        editor.at("g.xml", *place)["position"] for place in [(string("b"),), ("</CONCAT>",)]
    )
    params = types.CodeActionParams(
        editor.document("g.xml"), types.Range(first, last), types.CodeActionContext([])
    )
    actions = {
        action.title: action
        for action in await editor.client.text_document_code_action_async(params)
    }

    def accepted_after(title):
        ((uri, edits),) = actions[title].edit.changes.items()
        compiled = grammar_ls.load(project.write("after.xml", editor.applied(uri, edits)))
        return [text for text in ("a", "ab", "abc", "abcbc") if compiled.run(text).accepted]

    assert accepted_after("Wrap in <STAR>") == ["a", "abc", "abcbc"]
    assert accepted_after("Wrap in <UNION>") == ["ab"]
    assert accepted_after("Wrap in <N-TIMES>") == ["abcbc"]
    assert accepted_after("Extract as a macro") == ["abc"]
    assert project.read("after.xml").count("Macro1") == 2


async def test_typing_never_runs_a_query_but_an_explicit_run_does(editor):
    with sqlite3.connect("w.db") as database:
        database.execute("CREATE TABLE t AS SELECT 'cat' AS form")
    editor.open("g.xml", single_pattern(database_import("w.db", "SELECT form FROM t")))
    editor.open("t.gtest", "grammar: g.xml\n\ncat\n")
    await editor.sees("t.gtest", "run-note", "test-failed")
    assert (await editor.command("test", "t.gtest"))["passed"] == 1
    await editor.sees("t.gtest")


async def test_test_sentences_are_rerun_when_a_word_list_changes(editor, project):
    project.write("words.txt", "cat\n")
    project.write("g.xml", single_pattern(include("words.txt")))
    editor.open("t.gtest", "grammar: g.xml\n\ncat\n")
    await editor.sees("t.gtest")
    project.write("words.txt", "dog\n")
    await editor.sees("t.gtest", "test-failed")


async def test_a_built_in_macro_is_not_renamed(editor):
    editor.open("g.xml", single_pattern(ref("Digit")))
    place = editor.at("g.xml", "Digit", 1)
    client = editor.client
    assert (
        await client.text_document_prepare_rename_async(types.PrepareRenameParams(**place)) is None
    )
    with pytest.raises(JsonRpcException, match="defined in no file"):
        await client.text_document_rename_async(types.RenameParams(**place, new_name="Figure"))


@pytest.mark.parametrize(
    ("body", "element", "shown"),
    [
        (include("t.att", "COMPILED"), "COMPILED", '"ox+Pl" → "oxen"'),
        (op("INVERT", op("TABLE", '<PAIR from="ox" to="oxen"/>')), "INVERT", '"oxen" → "ox"'),
        (
            '<REWRITE optional="true" match="longest"><FROM><SYMBOL>+Pl</SYMBOL></FROM>'
            "<AFTER><STRING>s</STRING></AFTER><RIGHT><BOUNDARY/></RIGHT></REWRITE>",
            "REWRITE",
            '‹+Pl› (→) ε … "s" / ε _ #, longest matches',
        ),
    ],
)
async def test_a_hover_describes_a_transducer(editor, project, body, element, shown):
    project.write("t.att", "0 1 ox ox\n1 2 +Pl en\n2\n")
    editor.open("g.xml", single_pattern(body))
    hover = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at("g.xml", element, 1))
    )
    assert shown in hover.contents.value


async def test_a_symbol_completes_to_the_grammars_other_symbols(editor):
    symbols = (op("SYMBOL", name) for name in ("+Sg", "+Pl", "+Q"))
    editor.open("g.xml", single_pattern(op("UNION", *symbols)))
    assert list(await completions(editor, "g.xml", "+Q", 1)) == ["+Pl", "+Sg"]


async def test_the_playground_runs_another_tools_transducer_from_its_test_file(editor, project):
    project.write("t.att", "0 1 ox ox\n1 2 +Pl en\n1 2 +Du en\n2\n")
    editor.open("t.gtest", "grammar: t.att\ninverse: true\nwhole-word: true\n\noxen\n")
    (outcome,) = await editor.command("run", "t.gtest", sentences=["oxen"], live=True)
    assert [match["rewritten"] for match in outcome["results"]] == ["ox+Du", "ox+Pl"]


async def test_the_server_looks_words_up_in_another_tools_transducer(editor, project):
    uri = project.write("t.att", "0 1 ox ox\n1 2 +Pl en\n2\n").as_uri()
    arguments = {"uri": uri, "words": ["oxen"], "options": {"inverse": True}}
    assert await editor.client.workspace_execute_command_async(
        types.ExecuteCommandParams("grammarLs.lookup", [arguments])
    ) == [{"input": "oxen", "truncated": False, "outputs": [{"output": "ox+Pl", "weight": 0.0}]}]
