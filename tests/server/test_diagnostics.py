"""Live diagnostics, as buffers and the files on disk change."""

import pytest
from lsprotocol import types

from tests.support import chain, graph, subgraph_call

WORD = "<word>a</word>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
async def test_a_diagnostic_appears_on_its_range_and_its_fix_removes_it(start, encoding):
    editor = await start(encoding=encoding)
    text = '<?xml version="1.0" encoding="UTF-16"?>\n' + graph("<word>é𝄞\u2028</word><number/>")
    editor.open("g.xml", text.replace("\n", "\r\n"))
    await editor.sees("g.xml")

    editor.replace("g.xml", "number", "nubmer")
    (diagnostic,) = await editor.sees("g.xml", "unknown-element")
    assert editor.covered(editor.uri("g.xml"), diagnostic.range) == "nubmer"

    params = types.CodeActionParams(
        editor.document("g.xml"), diagnostic.range, types.CodeActionContext([diagnostic])
    )
    (action,) = await editor.client.text_document_code_action_async(params)
    ((uri, edits),) = action.edit.changes.items()
    assert editor.applied(uri, edits) == text.replace("\n", "\r\n")


async def test_a_file_is_rechecked_when_a_dependency_changes_in_a_buffer_or_on_disk(
    editor, project
):
    editor.open("main.xml", graph(subgraph_call("sub.xml")))
    await editor.sees("main.xml", "unknown-subgraph")

    editor.open("sub.xml", graph(WORD))
    await editor.sees("main.xml")
    editor.replace("sub.xml", "</word>", "")
    await editor.sees("main.xml", "broken-dependency")
    editor.close("sub.xml")
    await editor.sees("sub.xml")
    await editor.sees("main.xml", "unknown-subgraph")

    path = project.write("sub.xml", graph(WORD))
    await editor.sees("main.xml")
    project.write("sub.xml", graph("<word>é</word>").encode("cp1252"))
    (diagnostic,) = await editor.sees("main.xml", "unreadable-subgraph")
    assert "--encoding" in diagnostic.message
    path.rename("other.xml")
    await editor.sees("main.xml", "unknown-subgraph")


async def test_a_subgraph_is_rechecked_when_a_caller_is_opened(editor):
    editor.open("sub.grf", chain("a/$v$"))
    await editor.sees("sub.grf", "unrecorded-variable")
    editor.open("main.grf", chain("$v(", "b", "$v)", ":sub"))
    await editor.sees("sub.grf")


async def test_test_sentences_are_rerun_as_the_grammar_is_typed(editor, project):
    async def hints():
        params = types.InlayHintParams(editor.document("t.gtest"), editor.whole("t.gtest"))
        result = await editor.client.text_document_inlay_hint_async(params)
        return [(hint.position.line, hint.label) for hint in result]

    project.write("g.grf", chain("cat/!"))
    editor.open("g.grf")
    editor.open("t.gtest", "grammar: g.grf\n\ncat\n* dog\na cat\n  => !cat\n")
    assert await hints() == [(2, "✓ accepted '!cat'"), (3, "✓ rejected"), (4, "✓ contains '!cat'")]

    editor.replace("g.grf", "cat/", "cat+dog/")
    (failure,) = await editor.sees("t.gtest", "test-failed")
    assert editor.covered(editor.uri("t.gtest"), failure.range) == "dog"
    assert (await hints())[1] == (3, "✗ accepted '!dog'")

    editor.replace("g.grf", "dog", "<dog")
    await editor.sees("t.gtest", "broken-dependency")
    assert await hints() == []
    editor.replace("g.grf", "<dog", "dog")
    editor.replace("t.gtest", "g.grf\n", "g.grf\nstart: nowhere\n")
    await editor.sees("t.gtest", "cannot-run")


async def test_files_in_other_formats_are_ignored(editor):
    editor.open("pom.xml", "<project><oops></project>")
    editor.open("g.xml", graph(WORD))
    await editor.sees("g.xml")
    assert (
        await editor.client.text_document_hover_async(
            types.HoverParams(**editor.at("pom.xml", "oops"))
        )
        is None
    )
    assert editor.uri("pom.xml") not in editor.client.diagnostics
