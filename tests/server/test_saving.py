"""The checks that run when a file is saved, also on the closed files that depend on it."""

import asyncio

from lsprotocol import types

from tests.server.conftest import TIMEOUT_SECONDS
from tests.support import chain


async def test_a_save_checks_and_tests_the_closed_files_that_depend_on_it(editor, project):
    project.write("sub.grf", chain("cat"))
    project.write("main.grf", chain(":sub"))
    project.write("tests/t.gtest", "grammar: ../main.grf\n\ncat\n")
    project.write("unrelated.grf", chain(":none"))
    editor.open("sub.grf")

    editor.replace("sub.grf", "cat", "dog")
    editor.save("sub.grf")
    (failure,) = await editor.sees("tests/t.gtest", "test-failed")
    assert failure.range.start.line == 2
    editor.replace("sub.grf", "dog", "dog+:dog")
    editor.save("sub.grf")
    await editor.sees("main.grf", "broken-dependency")
    await editor.sees("tests/t.gtest", "run-note", "test-failed")
    editor.replace("sub.grf", ":dog", "<dog")
    editor.save("sub.grf")
    await editor.sees("tests/t.gtest", "broken-dependency")

    # A closed file's diagnostics are cleared once their cause is gone.
    (project.folder / "tests/t.gtest").unlink()
    await editor.sees("tests/t.gtest")
    project.write("main.grf", chain("cat"))
    await editor.sees("main.grf")
    assert editor.uri("unrelated.grf") not in editor.client.diagnostics


async def test_saving_a_dictionary_reruns_the_tests_that_use_it_through_the_settings(
    editor, project
):
    project.write("grammar-ls.toml", 'dictionary = "words.dic"')
    project.write("words.dic", "cat,.N\n")
    project.write("g.grf", chain("<N>"))
    project.write("t.gtest", "grammar: g.grf\n\ncat\n")
    editor.open("words.dic")
    editor.replace("words.dic", "cat", "dog")
    editor.save("words.dic")
    await editor.sees("t.gtest", "test-failed")


async def test_a_setting_makes_checks_wait_for_the_save(start, project):
    editor = await start(settings={"checkOn": "save"})
    project.write("g.grf", chain("cat"))
    editor.open("g.grf")
    editor.open("t.gtest", "grammar: g.grf\n\ncat\n")
    await editor.sees("g.grf")
    await editor.sees("t.gtest")

    editor.replace("g.grf", "cat", ":cat")
    await asyncio.sleep(1.5)  # Longer than both the debounce and the poll.
    assert not any(editor.client.diagnostics.values())
    editor.save("g.grf")
    await editor.sees("g.grf", "unknown-subgraph")
    await editor.sees("t.gtest", "cannot-run")

    settings = {"grammarLs": {"checkOn": "type"}}
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))
    editor.replace("g.grf", ":cat", "dog")
    await editor.sees("t.gtest", "test-failed")


async def break_a_closed_test_file(editor, project):
    """Save a change to `g.grf` that makes the closed `t.gtest` fail, and wait for the failure."""
    project.write("g.grf", chain("cat"))
    project.write("t.gtest", "grammar: g.grf\n\ncat\n")
    editor.open("g.grf")
    editor.replace("g.grf", "cat", "dog")
    editor.save("g.grf")
    await editor.sees("t.gtest", "test-failed")


async def test_a_closed_files_failure_comes_back_with_its_cause(editor, project):
    await break_a_closed_test_file(editor, project)
    editor.close("g.grf")
    project.write("g.grf", chain("cat+cow"))
    await editor.sees("t.gtest")
    project.write("g.grf", chain("dog"))
    await editor.sees("t.gtest", "test-failed")


async def test_opening_and_closing_a_failing_test_file_keeps_its_failure(editor, project):
    await break_a_closed_test_file(editor, project)
    editor.open("t.gtest", "grammar: g.grf\n\ndog\n")
    await editor.sees("t.gtest")
    editor.close("t.gtest")
    await editor.sees("t.gtest", "test-failed")


async def test_a_grammars_first_test_file_gives_it_coverage(editor, project):
    project.write("g.grf", chain("cat", "sat"))
    editor.open("g.grf")
    await editor.sees("g.grf")
    await asyncio.sleep(0.6)  # By now it has looked for test files, and found none.
    project.write("t.gtest", "grammar: g.grf\n\n* dog\n")
    created = types.FileEvent(editor.uri("t.gtest"), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([created]))
    await editor.sees("g.grf", "untested", "untested")


async def test_only_the_editors_settings_let_a_save_write_outside_the_folder(editor, project):
    project.write("work/l.xml", "<LANGUAGE><LEXICON><N>cat</N></LEXICON></LANGUAGE>")
    settings = '[[texts]]\nfiles = "*.txt"\nlanguage = "l.xml"\nstore = "../outside.db"'
    project.write("work/grammar-ls.toml", settings)
    store = project.folder / "outside.db"

    async def save_and_wait(condition):
        editor.save("work/a.txt")
        async with asyncio.timeout(TIMEOUT_SECONDS):
            while not condition():
                await asyncio.sleep(0.02)

    editor.open("work/a.txt", "cat")
    await save_and_wait(lambda: editor.client.messages)
    assert "grammarLs.allowedStores" in editor.client.messages[0].message
    assert not store.exists()
    consent = types.DidChangeConfigurationParams({"allowedStores": [str(store)]})
    editor.client.workspace_did_change_configuration(consent)
    await save_and_wait(store.exists)
