"""Editing, testing and generating with an SCSL grammar through a real language client."""

from lsprotocol import types

from tests.scsl.support import HEADER
from tests.server.conftest import editor, start, text_edits  # noqa: F401 - they are fixtures

GRAMMAR = HEADER + 'CHART c TREE .0(.1, .2) FOREST .1, .2 CONSTRAINTS lbl(.0) = "𝄞" & cat(.1) = D\n'


async def test_a_keystroke_in_a_chart_reaches_its_tests(editor):  # noqa: F811
    editor.project.write("g.scsl", GRAMMAR)
    editor.project.write("g.gtest", "grammar: g.scsl\n\na cat\n* old cat\n")
    editor.open("g.scsl")
    editor.open("g.gtest")
    await editor.sees("g.gtest")

    editor.replace("g.scsl", "= D", "= X")
    (diagnostic,) = await editor.sees("g.scsl", "unknown-value")
    assert editor.covered(editor.uri("g.scsl"), diagnostic.range) == "X"
    params = types.CompletionParams(**editor.at("g.scsl", "= X", 2))
    offered = await editor.client.text_document_completion_async(params)
    assert [item.label for item in offered.items] == ["D", "A", "V", "N"]

    editor.replace("g.scsl", "= X", "= A")
    await editor.sees("g.gtest", "test-failed", "test-failed")
    generated = await editor.command("generate", "g.scsl", tree="(𝄞 old cat)")
    assert generated["sentences"] == ["old cat"]

    params = types.RenameParams(**editor.at("g.scsl", ".1) = A"), new_name="5")
    (edits,) = text_edits(await editor.client.text_document_rename_async(params)).values()
    assert editor.applied(editor.uri("g.scsl"), edits) == editor.buffers["g.scsl"].replace(
        ".1", ".5"
    )
