"""A cascade in the editor, through a real server."""

from lsprotocol import types

from tests.local.rewriting import ALPHABET, SENTENCE, tagger
from tests.server.conftest import text_edits
from tests.support import chain

CASCADE = "CasSys/main.csc"
STEPS = '"dates\\month.fst2" Merge Enabled 1 0\n"date.fst2" Merge Enabled * 0\n'


def write_project(project):
    project.write("Alphabet.txt", ALPHABET)
    project.write(SENTENCE, chain(".", "<E>/{S}"))
    project.write("Graphs/dates/month.grf", tagger("month", ":names"))
    project.write("Graphs/dates/names.grf", chain("May"))
    project.write("Graphs/date.grf", tagger("date", "<NB>", "<month>"))
    project.write(CASCADE, STEPS)


async def test_steps_complete_link_and_follow_a_renamed_graph(editor, project):
    async def complete(needle, skip):
        params = types.CompletionParams(**editor.at(CASCADE, needle, skip))
        return [item.label for item in (await client.text_document_completion_async(params)).items]

    write_project(project)
    client, uri = editor.client, editor.uri(CASCADE)
    editor.open(CASCADE)
    await editor.sees(CASCADE)
    project.write("text.txt", "On 3 May.")
    concordance = await editor.command("concordance", CASCADE, file="../text.txt")
    assert [mode["name"] for mode in concordance["modes"]] == ["preprocess"]
    assert "3 May" in [line["matched"] for line in concordance["lines"]]
    graphs = ["date.fst2", "dates\\month.fst2", "dates\\names.fst2"]
    assert await complete("date.fst2", 2) == graphs
    assert await complete("* 0\n", 4) == graphs
    assert await complete("Merge", 1) == ["Merge", "Replace"]
    assert await complete("* 0", 2) == ["0", "@"]

    hover = await client.text_document_hover_async(types.HoverParams(**editor.at(CASCADE, "*")))
    assert "until nothing changes" in hover.contents.value
    hover = await client.text_document_hover_async(types.HoverParams(**editor.at(CASCADE, "month")))
    assert ":names" in hover.contents.value
    links = await client.text_document_document_link_async(
        types.DocumentLinkParams(editor.document(CASCADE))
    )
    month = editor.uri("Graphs/dates/month.grf")
    assert [link.target for link in links] == [month, editor.uri("Graphs/date.grf")]

    move = types.FileRename(month, editor.uri("Graphs/dates/months.grf"))
    edit = await client.workspace_will_rename_files_async(types.RenameFilesParams([move]))
    assert editor.applied(uri, text_edits(edit)[uri]) == STEPS.replace("month", "months")

    editor.replace(CASCADE, "date.fst2", "dat.fst2")
    (missing,) = await editor.sees(CASCADE, "unknown-step")
    assert editor.covered(uri, missing.range) == "dat.fst2"


async def test_sentences_are_rerun_as_any_graph_is_typed(editor, project):
    write_project(project)
    editor.open("t.gtest", f"grammar: {CASCADE}\n\n3 May\n* 3 June\n")
    await editor.sees("t.gtest")
    editor.open("Graphs/dates/names.grf")
    editor.replace("Graphs/dates/names.grf", "May", "May+June")
    (failure,) = await editor.sees("t.gtest", "test-failed")
    assert editor.covered(editor.uri("t.gtest"), failure.range) == "3 June"

    explanation = await editor.command("explain", CASCADE, sentence="June")
    assert explanation["reasons"][0]["message"] == "step 1, month: {June,.month}"
    project.write("text.txt", "One.  Two")
    await editor.command("preprocess", "text.txt")
    assert project.read("text.snt") == "One.{S} Two"
    project.write("Dela/words.dic", "one,.NUM\n")
    words = await editor.command("vocabulary", "text.snt")
    assert (words["dlf"], words["dlc"], words["err"]) == (["one,.NUM"], [], ["Two"])


async def test_a_cascade_anywhere_in_its_language_folder_links_and_follows(editor, project):
    write_project(project)
    name = "cascades/dates.csc"
    client, uri, month = editor.client, editor.uri(name), editor.uri("Graphs/dates/month.grf")
    project.write(name, STEPS)
    editor.open(name)
    await editor.sees(name)
    links = await client.text_document_document_link_async(
        types.DocumentLinkParams(editor.document(name))
    )
    assert [link.target for link in links] == [month, editor.uri("Graphs/date.grf")]
    move = types.FileRename(month, editor.uri("Graphs/dates/months.grf"))
    edit = await client.workspace_will_rename_files_async(types.RenameFilesParams([move]))
    assert editor.applied(uri, text_edits(edit)[uri]) == STEPS.replace("month", "months")
