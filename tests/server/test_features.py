"""The language features, each requested on a copy of the example grammars."""

import shutil

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.server.conftest import text_edits
from tests.support import ROOT, chain

DATE, MONTH, RTN = "date.graph.xml", "month.graph.xml", "purpose.rtn.xml"
GRF = "noun-phrase.grf"


@pytest.fixture(autouse=True)
def examples(project):
    for folder in ("dates", "purpose", "noun-phrases"):
        shutil.copytree(ROOT / "examples" / folder, project.folder, dirs_exist_ok=True)
    project.write("grammar-ls.toml", 'dictionary = ["english.dic", "verbs.dic"]')


def names_and_texts(editor, locations):
    """Return the file name and the text of each location, sorted."""
    return sorted(
        (location.uri.rpartition("/")[2], editor.covered(location.uri, location.range))
        for location in locations
    )


async def test_completion_gives_snippets_only_to_clients_that_support_them(start):
    minimal = types.ClientCapabilities()
    for capabilities, expected in [
        (None, 'subgraph pathname="$1"/>'),
        (minimal, 'subgraph pathname=""/>'),
    ]:
        editor = await start(capabilities)
        editor.open(MONTH)
        editor.replace(MONTH, "<inputs>", "<inputs><")
        completions = await editor.client.text_document_completion_async(
            types.CompletionParams(**editor.at(MONTH, "<inputs><", 9))
        )
        assert {item.label: item.text_edit.new_text for item in completions.items}[
            "subgraph"
        ] == expected


async def test_hover_and_signature_help(editor):
    async def hover(name, needle):
        result = await editor.client.text_document_hover_async(
            types.HoverParams(**editor.at(name, needle, 1))
        )
        return result.contents.value

    async def parameter(name, needle, skip):
        result = await editor.client.text_document_signature_help_async(
            types.SignatureHelpParams(**editor.at(name, needle, skip))
        )
        return result.signatures[0].parameters[result.active_parameter].label

    for name in (DATE, GRF, "date.gtest", "english.dic"):
        editor.open(name)
    assert "a whole sequence of digits" in await hover(DATE, "number")
    assert "POSIX" in await hover(DATE, "filter")
    assert '<transduction id="year"' in await hover(DATE, "year close")
    assert "<word>April</word>" in await hover(DATE, MONTH)
    assert "The empty word" in await hover(GRF, "<E>")
    assert "the,.DET:s:p" in await hover(GRF, "DET")
    assert "must not accept" in await hover("date.gtest", "\n* 3")
    assert "form of `cat`" in await hover("english.dic", "cats")
    assert await parameter(DATE, 'posy="100"', 2) == "[posy]"
    assert await parameter(GRF, "180 200", 5) == "top"
    assert await parameter("english.dic", "cats,cat", 6) == "lemma"
    assert await parameter("date.gtest", "date.graph", 0) == "FILE"


async def test_definitions_references_highlights_and_links(editor):
    client = editor.client
    for name in (DATE, RTN, GRF):
        editor.open(name)

    (box,) = await client.text_document_definition_async(
        types.DefinitionParams(**editor.at(DATE, "year close"))
    )
    assert box.range.start == editor.at(DATE, 'year"')["position"]
    (file,) = await client.text_document_definition_async(
        types.DefinitionParams(**editor.at(DATE, MONTH))
    )
    assert file.uri == editor.uri(MONTH)
    (line,) = await client.text_document_definition_async(
        types.DefinitionParams(**editor.at(GRF, "5 7"))
    )
    assert line.range.start == editor.at(GRF, '"<PREP>"')["position"]

    params = types.ReferenceParams(types.ReferenceContext(False), **editor.at(DATE, 'close"'))
    assert (
        names_and_texts(editor, await client.text_document_references_async(params))
        == [(DATE, "close")] * 2
    )
    params = types.ReferenceParams(types.ReferenceContext(True), **editor.at(GRF, "noun-phrase"))
    assert names_and_texts(editor, await client.text_document_references_async(params)) == [
        (GRF, "noun-phrase"),
        ("noun-phrase.gtest", GRF),
    ]

    # Both automata have a state 1.
    params = types.DocumentHighlightParams(**editor.at(RTN, 'stateid="1"', 9))
    highlights = await client.text_document_document_highlight_async(params)
    assert [(highlight.range.start.line, highlight.kind.name) for highlight in highlights] == [
        (4, "Read"),
        (5, "Write"),
    ]

    links = await client.text_document_document_link_async(
        types.DocumentLinkParams(editor.document(GRF))
    )
    assert [link.target for link in links] == [editor.uri("adjectives.grf"), editor.uri(GRF)]


async def test_symbols(editor):
    editor.open(RTN)
    outline = await editor.client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.document(RTN))
    )
    assert [(symbol.name, len(symbol.children)) for symbol in outline[:3]] == [
        ("purpose", 7),
        ("opening", 3),
        ("in", 0),
    ]
    symbols = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams("mnth"))
    assert names_and_texts(editor, (symbol.location for symbol in symbols)) == [
        (DATE, "month"),
        (MONTH, ""),
    ]


async def test_the_call_hierarchy_crosses_files_and_enters_an_rtn(editor):
    client = editor.client
    for name, needle, callee, caller in [
        (DATE, MONTH, MONTH, DATE),
        (RTN, "opening", "opening", "purpose"),
    ]:
        editor.open(name)
        params = types.CallHierarchyPrepareParams(**editor.at(name, needle))
        (item,) = await client.text_document_prepare_call_hierarchy_async(params)
        (incoming,) = await client.call_hierarchy_incoming_calls_async(
            types.CallHierarchyIncomingCallsParams(item)
        )
        params = types.CallHierarchyOutgoingCallsParams(incoming.from_)
        (outgoing,) = await client.call_hierarchy_outgoing_calls_async(params)
        assert (item.name, incoming.from_.name, outgoing.to.name) == (callee, caller, callee)
        assert editor.covered(editor.uri(name), incoming.from_ranges[0]) == needle


async def test_renaming_a_box_and_a_variable(editor, project):
    async def rename(name, needle, new):
        params = types.RenameParams(new_name=new, **editor.at(name, needle))
        edit = await editor.client.text_document_rename_async(params)
        return {uri: editor.applied(uri, edits) for uri, edits in text_edits(edit).items()}

    editor.open(DATE)
    assert await rename(DATE, 'close"', "shut") == {
        editor.uri(DATE): project.read(DATE).replace("close", "shut")
    }
    for invalid_name in ("day", "two words"):
        with pytest.raises(JsonRpcException, match=invalid_name):
            await rename(DATE, 'close"', invalid_name)

    for name in ("a.grf", "b.grf", "apart.grf"):
        project.write(name, chain("$who(", "x", "$who)", "<E>" if name == "apart.grf" else ":show"))
    project.write("show.grf", chain("y/$who$"))
    editor.open("a.grf")
    assert await rename("a.grf", "who", "name") == {
        editor.uri(name): project.read(name).replace("who", "name")
        for name in ("a.grf", "b.grf", "show.grf")
    }


async def test_renaming_a_file_updates_the_references_to_it_and_in_it(editor):
    editor.open(GRF)
    params = types.RenameParams(new_name="lib:adj", **editor.at(GRF, "adjectives"))
    edit, move = (await editor.client.text_document_rename_async(params)).document_changes
    assert (move.old_uri, move.new_uri) == (editor.uri("adjectives.grf"), editor.uri("lib/adj.grf"))
    assert '":lib:adj"' in editor.applied(edit.text_document.uri, edit.edits)

    params = types.RenameFilesParams([types.FileRename(editor.uri(DATE), editor.uri("sub/d.xml"))])
    result = await editor.client.workspace_will_rename_files_async(params)
    assert {
        uri: [change.new_text for change in edits] for uri, edits in text_edits(result).items()
    } == {
        editor.uri(DATE): [f"../{MONTH}"],
        editor.uri("date.gtest"): ["sub/d.xml"],
    }


async def test_linked_editing_folding_selection_and_formatting_of_xml(editor, project):
    client, document, uri = editor.client, editor.document(MONTH), editor.uri(MONTH)
    editor.open(MONTH)

    linked = await client.text_document_linked_editing_range_async(
        types.LinkedEditingRangeParams(**editor.at(MONTH, "inputs"))
    )
    assert [(range_.start.line, editor.covered(uri, range_)) for range_ in linked.ranges] == [
        (4, "inputs"),
        (8, "inputs"),
    ]

    folds = await client.text_document_folding_range_async(types.FoldingRangeParams(document))
    assert [(fold.start_line, fold.end_line) for fold in folds] == [
        (1, 12),
        (2, 11),
        (3, 9),
        (4, 7),
    ]

    params = types.SelectionRangeParams(document, [editor.at(MONTH, "May")["position"]])
    (inner,) = await client.text_document_selection_range_async(params)
    assert [editor.covered(uri, selection.range) for selection in (inner, inner.parent)] == [
        "May",
        "<word>May</word>",
    ]

    editor.replace(MONTH, "\n      <inputs>", "<inputs>  ")
    params = types.DocumentFormattingParams(document, types.FormattingOptions(2, True))
    assert editor.applied(uri, await client.text_document_formatting_async(params)) == project.read(
        MONTH
    )


async def test_a_grf_has_semantic_tokens_and_hints_with_its_box_numbers(editor):
    editor.open("g.grf", chain("𝄞 <NB>+:g/$$"))
    last = types.Range(types.Position(6, 0), types.Position(7, 0))
    params = types.SemanticTokensRangeParams(editor.document("g.grf"), last)
    data = (await editor.client.text_document_semantic_tokens_range_async(params)).data
    starts = [sum(data[1 : index + 2 : 5]) for index in range(0, len(data), 5)]
    ranges = [
        types.Range(types.Position(6, at), types.Position(6, at + n))
        for at, n in zip(starts, data[2::5], strict=True)
    ]
    pieces = [editor.covered(editor.uri("g.grf"), range_) for range_ in ranges]
    assert pieces == ["<NB>", "+", ":g", "/", "$$", "10", "20", "1", "1"]

    hints = await editor.client.text_document_inlay_hint_async(
        types.InlayHintParams(editor.document("g.grf"), editor.whole("g.grf"))
    )
    assert [(hint.position.line, hint.label) for hint in hints] == [(4, "0:"), (5, "1:"), (6, "2:")]


async def test_moving_a_file_updates_its_path_in_the_settings(editor, project):
    project.write("words.dic", "cat,.N\n")
    project.write(
        "grammar-ls.toml", "start = 'words.dic'\ndictionary = [\n 'a.dic', \"words.dic\"]"
    )
    move = types.FileRename(editor.uri("words.dic"), editor.uri("dela/en.dic"))
    edit = await editor.client.workspace_will_rename_files_async(types.RenameFilesParams([move]))
    ((uri, edits),) = text_edits(edit).items()
    assert (
        editor.applied(uri, edits)
        == "start = 'words.dic'\ndictionary = [\n 'a.dic', \"dela/en.dic\"]"
    )
