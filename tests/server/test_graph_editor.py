"""The commands that a graph editor uses, through a real server."""

from itertools import pairwise

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.support import chain


def created_files(edit):
    """Return the name and the text of each file that a workspace edit creates."""
    steps = edit["documentChanges"]
    return {
        step["uri"].rpartition("/")[2]: following["edits"][0]["newText"]
        for step, following in pairwise(steps)
        if step.get("kind") == "create"
    }


async def test_a_graph_is_laid_out_traced_and_given_a_test(editor, project):
    project.write("corpus.txt", "𝄞 hi Kim, hi Alex")
    project.write("g.grf", chain("hi", "<FIRST>"))
    editor.open("g.grf")
    scene = await editor.command("layout", "g.grf", scale=True)
    assert [(box["content"], box["targets"]) for box in scene["boxes"]] == [
        *(("<E>", ["2"]), (None, [])),
        *(("hi", ["3"]), ("<FIRST>", ["1"])),
    ]
    lines = [box["range"]["start"]["line"] for box in scene["boxes"]]

    trace = await editor.command("trace", "g.grf", file="corpus.txt")
    assert trace["matches"] == [
        {"start": 2, "end": 8, "walks": [0]},
        {"start": 10, "end": 17, "walks": [0]},
    ]
    assert [box["line"] for box in trace["walks"][0]] == [lines[0], lines[2], lines[3]]
    rejected = await editor.command("trace", "g.grf", sentence="hi there", live=True)
    assert rejected["stops"][0]["line"] == lines[3]

    help_ = await editor.command("contentHelp", "g.grf", content="a\n<NB>", cursor=4)
    assert help_["hover"].startswith("Digits")
    test = await editor.command("addTest", "g.grf", sentence="# hi Kim", results=["hi Kim"])
    assert created_files(test) == {"g.gtest": "grammar: g.grf\n\n\\# hi Kim\n  => hi Kim\n"}
    project.write("other.gtest", "grammar: g.grf\n\nhi Kim")
    test = await editor.command("addTest", "g.grf", sentence="hi", starred=True)
    assert [edit["newText"] for edit in test["changes"][editor.uri("other.gtest")]] == ["\n* hi\n"]
    assert await editor.command("addTest", "other.gtest", sentence="hi", starred=True) == test

    extraction = await editor.command("edit", "g.grf", action="extract", id=[3], name="name")
    assert '"<FIRST>"' in created_files(extraction)["name.grf"]


async def test_a_missing_subgraph_can_be_created_and_a_misread_file_cannot_be_edited(
    editor, project
):
    editor.open("g.grf", chain(":month"))
    await editor.sees("g.grf", "unknown-subgraph")
    params = types.CodeActionParams(
        editor.document("g.grf"), editor.whole("g.grf"), types.CodeActionContext([])
    )
    (fix,) = await editor.client.text_document_code_action_async(params)
    creation, content = fix.edit.document_changes
    assert (fix.title, creation.uri) == ("Create the subgraph month.grf", editor.uri("month.grf"))
    project.write("month.grf", content.edits[0].new_text)
    assert len((await editor.command("layout", "month.grf"))["boxes"]) == 2

    data = chain("été").encode("latin-1")
    project.write("old.grf", data)
    editor.open("old.grf", data.decode(errors="replace"))
    for command, arguments in (("layout", {}), ("edit", {"action": "delete", "id": 2})):
        with pytest.raises(JsonRpcException, match=r"old.grf:\d+:2: the editor could not decode"):
            await editor.command(command, "old.grf", **arguments)
