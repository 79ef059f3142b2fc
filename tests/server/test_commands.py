"""The commands of `workspace/executeCommand`, and the engine processes that run them."""

import asyncio
import json
import os
import signal

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from tests.processes import await_end, children_of
from tests.support import BACKTRACKING_GRF, BACKTRACKING_WORD, chain


def engine_pids(editor):
    return children_of(editor.client._server.pid)


def start_endless_run(editor, name):
    """Start a run that has no timeout and never ends, and return the future of its response."""
    arguments = {
        "uri": editor.uri(name),
        "sentences": [BACKTRACKING_WORD],
        "options": {"timeout": 0},
    }
    params = types.ExecuteCommandParams("grammarLs.run", [arguments])
    method = types.WORKSPACE_EXECUTE_COMMAND
    return asyncio.wrap_future(
        editor.client.protocol.send_request(method, params, msg_id="endless")
    )


async def test_commands_work_on_unsaved_buffers(editor, project):
    project.write("sub.grf", chain("cat"))
    project.write("text.txt", "a dog")
    editor.open("main.grf", chain(":sub"))
    editor.open("sub.grf")
    editor.open("t.gtest", "grammar: main.grf\n\ndog\ncat\n")
    assert not (await editor.command("run", "main.grf", sentences=["dog"]))[0]["accepted"]

    editor.replace("sub.grf", "cat", "dog/!")
    assert await editor.command(
        "run", "main.grf", sentences=["dog"], options={"output": "replace"}
    ) == [
        {
            "input": "dog",
            "accepted": True,
            "truncated": False,
            "results": [{"start": 0, "end": 3, "output": "!"}],
        }
    ]
    (corpus,) = await editor.command("run", "main.grf", file=editor.uri("text.txt"))
    assert corpus["results"] == [{"start": 2, "end": 5, "output": "!dog"}]
    for name in ("t.gtest", "sub.grf"):
        summary = await editor.command("test", name)
        assert (summary["passed"], summary["failed"]) == (1, 1)

    assert (await editor.command("compile", "main.grf", output="rtn.xml"))["states"] == 4
    await editor.command("convert", "main.grf", output=editor.uri("out/main.xml"))
    for written in ("rtn.xml", "out/main.xml"):
        assert json.loads(project.cli("run", written, "dog", "--json").stdout)["accepted"]


async def test_lenses_run_and_show_their_results(editor):
    await editor.command("new", "hello.graph.xml", kind="graph")
    editor.open("hello.graph.xml")
    lenses = await editor.client.text_document_code_lens_async(
        types.CodeLensParams(editor.document("hello.graph.xml"))
    )
    for command in (lens.command for lens in lenses):
        await editor.client.workspace_execute_command_async(
            types.ExecuteCommandParams(command.command, command.arguments)
        )
    compiled, ran, tested = (shown.message for shown in editor.client.messages)
    assert compiled.startswith("automata: 1, states: 5")
    assert ran.startswith("Hello Kim: accepted")
    assert tested == "4 passed, 0 failed"
    assert {reports[-1].kind for reports in editor.client.progress_reports.values()} == {"end"}


async def test_a_bad_argument_gets_an_error_and_the_server_goes_on(editor):
    editor.open("g.grf", chain("a"))
    editor.open("bad.grf", chain("<>"))
    for job, name, arguments, message in [
        ("run", "g.grf", {}, "'sentences' or 'file'"),
        ("run", "g.grf", {"sentences": "a"}, "a list of strings"),
        ("run", "g.grf", {"sentence": ["a"]}, "did you mean 'sentences'"),
        ("run", "g.grf", {"sentences": [], "options": {"match": 3}}, "longest, shortest or all"),
        ("run", "gone.grf", {"sentences": []}, "no such file"),
        ("run", "bad.grf", {"sentences": []}, "the mask is empty"),
        ("convert", "g.grf", {}, "needs 'output'"),
        ("fly", "g.grf", {}, "no command"),
    ]:
        with pytest.raises(JsonRpcException, match=message):
            await editor.command(job, name, **arguments)
    assert (await editor.command("run", "g.grf", sentences=["a"]))[0]["accepted"]


@pytest.mark.needs("posix")
async def test_the_server_recovers_when_a_run_times_out_is_cancelled_or_crashes(editor):
    async def run_and_get_engine():
        assert (await editor.command("run", "g.grf", sentences=["aab"]))[0]["accepted"]
        (engine,) = engine_pids(editor)
        return engine

    editor.open("g.grf", BACKTRACKING_GRF)
    with pytest.raises(JsonRpcException, match=r"stopped after 0\.2 s"):
        await editor.command(
            "run", "g.grf", sentences=[BACKTRACKING_WORD], options={"timeout": 0.2}
        )

    first = await run_and_get_engine()
    response = start_endless_run(editor, "g.grf")
    hover = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at("g.grf", "<E>", 1))
    )
    assert "empty word" in hover.contents.value
    await asyncio.sleep(0.3)
    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("endless"))
    with pytest.raises(JsonRpcException) as cancelled:
        await response
    assert cancelled.value.code == types.LSPErrorCodes.RequestCancelled
    await asyncio.to_thread(await_end, first)

    second = await run_and_get_engine()
    response = start_endless_run(editor, "g.grf")
    await asyncio.sleep(0.3)
    os.kill(second, signal.SIGKILL)
    with pytest.raises(JsonRpcException, match="engine ended"):
        await response
    await run_and_get_engine()


@pytest.mark.needs("posix")
async def test_a_stuck_engine_is_killed(editor):
    editor.open("g.grf", BACKTRACKING_GRF)
    await editor.command("run", "g.grf", sentences=[])
    (engine,) = engine_pids(editor)
    response = asyncio.create_task(
        editor.command("run", "g.grf", sentences=[BACKTRACKING_WORD], options={"timeout": 1})
    )
    await asyncio.sleep(0.5)
    os.kill(engine, signal.SIGSTOP)
    with pytest.raises(JsonRpcException, match="engine was stopped after 1 s"):
        await response


@pytest.mark.needs("posix")
async def test_a_live_run_whose_engine_dies_is_retried(editor):
    editor.open("g.grf", BACKTRACKING_GRF)
    editor.open("t.gtest", f"grammar: g.grf\ntimeout: 2\n\n{BACKTRACKING_WORD}\n")
    while not engine_pids(editor):
        await asyncio.sleep(0.01)
    os.kill(engine_pids(editor)[0], signal.SIGKILL)
    _, failure = await editor.sees("t.gtest", "cannot-run", "test-failed")
    assert "stopped after 2 s" in failure.message


async def test_a_test_sentence_that_times_out_gets_a_diagnostic(editor):
    editor.open("g.grf", BACKTRACKING_GRF)
    editor.open("t.gtest", f"grammar: g.grf\ntimeout: 0.2\n\n{BACKTRACKING_WORD}\n")
    _, failure = await editor.sees("t.gtest", "cannot-run", "test-failed")
    assert "stopped after 0.2 s" in failure.message


async def test_results_are_published_while_a_slow_sentence_is_still_running(editor):
    editor.open("g.grf", BACKTRACKING_GRF)
    slow = f"{BACKTRACKING_WORD}\n{BACKTRACKING_WORD[1:]}\n"
    editor.open("t.gtest", f"grammar: g.grf\ntimeout: 1\n\n!\n{slow}* ?\n")
    first = await editor.sees("t.gtest", "cannot-run", "test-failed", "test-failed")
    assert [diagnostic.range.start.line for diagnostic in first[1:]] == [3, 4]

    await editor.sees("t.gtest", "cannot-run", *["test-failed"] * 3)
    params = types.InlayHintParams(editor.document("t.gtest"), editor.whole("t.gtest"))
    while len(hints := await editor.client.text_document_inlay_hint_async(params)) < 4:
        await asyncio.sleep(0.02)
    assert [hint.label for hint in hints[2:]] == ["✗ rejected (truncated)", "✓ rejected"]


async def test_a_concordance_gives_each_match_its_range_and_its_context(editor, project):
    project.write("text.txt", "one\r\n𝄞 a\tcat  sat".encode("utf-16"))
    editor.open("g.grf", chain("a cat/!"))
    (outcome,) = await editor.command("run", "g.grf", file="text.txt", concordance=True)
    (match,) = outcome["results"]
    assert (match["before"], match["matched"], match["after"]) == ("one 𝄞 ", "a cat", " sat")
    assert match["range"] == {
        "start": {"line": 1, "character": 3},
        "end": {"line": 1, "character": 8},
    }


async def test_a_live_run_shows_no_message_and_does_not_wait_for_a_command(editor):
    editor.open("endless.grf", BACKTRACKING_GRF)
    editor.open("g.grf", chain("<N>+cat"))
    endless = start_endless_run(editor, "endless.grf")
    (outcome,) = await editor.command("run", "g.grf", sentences=["cat"], live=True)
    assert (outcome["accepted"], editor.client.messages, endless.done()) == (True, [], False)

    editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams("endless"))
    with pytest.raises(JsonRpcException):
        await endless
