"""Explanations of failed tests, coverage and generation, as an editor sees them."""

from lsprotocol import types

from tests.cli.test_debugger_commands import PETS
from tests.support import grf


async def apply_only_quick_fix(editor, name, diagnostic):
    """Return the text that results from a diagnostic's quick fix, which must be its only one."""
    context = types.CodeActionContext([diagnostic], [types.CodeActionKind.QuickFix])
    params = types.CodeActionParams(editor.document(name), diagnostic.range, context)
    (action,) = await editor.client.text_document_code_action_async(params)
    ((uri, edits),) = action.edit.changes.items()
    return editor.applied(uri, edits)


async def test_a_failure_links_to_its_reasons_and_can_be_accepted(editor):
    editor.open("g.xml", PETS)
    editor.open("t.gtest", "grammar: g.xml\n\ncow\n")
    (failure,) = await editor.sees("t.gtest", "test-failed")
    location = failure.related_information[0].location
    assert ('needs "cat"' in failure.message, location.uri, location.range.start.line) == (
        True,
        editor.uri("g.xml"),
        2,
    )
    assert await apply_only_quick_fix(editor, "t.gtest", failure) == "grammar: g.xml\n\n* cow\n"


async def test_an_untested_rule_is_faded_and_gets_a_sentence(editor, project):
    project.write("t.gtest", "grammar: g.xml\n\ncat")
    editor.open("g.xml", PETS)
    (untested,) = await editor.sees("g.xml", "untested")
    assert (untested.range.start.line, list(untested.tags)) == (
        3,
        [types.DiagnosticTag.Unnecessary],
    )
    cursor = types.ImplementationParams(**editor.at("g.xml", "cat"))
    (use,) = await editor.client.text_document_implementation_async(cursor)
    assert (use.uri, use.range.start.line) == (editor.uri("t.gtest"), 2)

    extended = await apply_only_quick_fix(editor, "g.xml", untested)
    assert extended == "grammar: g.xml\n\ncat\ndog\n"
    project.write("t.gtest", extended)
    await editor.sees("g.xml")


async def test_explain_and_generate_use_unsaved_buffers(editor):
    editor.open("g.xml", PETS)
    editor.open("t.gtest", "grammar: g.xml\n\n")
    assert (await editor.command("explain", "t.gtest", sentence="dot"))["stoppedAt"] == 2
    generated = await editor.command("generate", "g.xml", limit=2)
    assert (generated["sentences"], generated["truncated"]) == (["cat", "dog"], True)


async def test_the_coverage_command_gives_each_rule_its_range_and_its_sentences(editor, project):
    project.write("g.grf", grf(("𝄞+cat", 1, 3), ("dog", 1)))
    project.write("g.gtest", "grammar: g.grf\n\ncat\n* cat dog dog\n")
    uses = {}
    for rule in await editor.command("coverage", "g.gtest"):
        range_ = types.Range(*(types.Position(**rule["range"][end]) for end in ("start", "end")))
        text = editor.covered(editor.uri("g.grf"), range_)
        uses[text.split('"')[1]] = [sentence["line"] for sentence in rule["sentences"]]
    assert (uses["𝄞+cat"], uses["dog"]) == ([3], [])
