"""Work that an edit makes obsolete can be cancelled safely, and old documents are freed."""

import gc
import subprocess
import sys
import weakref
from threading import Event

import pytest

from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.cancellation import Cancelled, run_cancellable
from grammar_ls.engine.client import Engine
from grammar_ls.engine.jobs.run import RunJob
from grammar_ls.text.pages import Text
from grammar_ls.workspace.workspace import Workspace
from tests.support import ROOT, chain

FILES = [
    "dates/date.graph.xml",
    "dates/date.gtest",
    "purpose/purpose.rtn.xml",
    "appointments/appointment.grf",
    "appointments/english.dic",
    "succession/succession.regular.xml",
    "english-scsl/english.scsl",
    "english-tag/english.tag.xml",
    "slovak/slovak.rules.xml",
]


def open_with_syntax_error(name):
    """Return a workspace and the path of an example, open in it with a syntax error added."""
    workspace, path = Workspace(), ROOT / "examples" / name
    text = path.read_text(encoding="utf-8")
    workspace.set_buffer(path, Text.of(text[: len(text) * 9 // 10] + '\n"<'))
    return workspace, path


class Countdown(Event):
    """An event that becomes set after `is_set` has been called a given number of times."""

    def __init__(self, remaining_calls):
        super().__init__()
        self.remaining_calls = remaining_calls

    def is_set(self):
        self.remaining_calls -= 1
        return self.remaining_calls < 0


@pytest.mark.parametrize("name", FILES)
def test_a_check_that_is_cancelled_repeatedly_ends_with_the_same_diagnostics(name):
    workspace, path = open_with_syntax_error(name)
    expected = diagnose(workspace.snapshot(path)).diagnostics

    workspace, path = open_with_syntax_error(name)
    for attempt in range(1000):
        try:
            report = run_cancellable(
                Countdown(attempt**2), lambda: diagnose(workspace.snapshot(path))
            )
            break
        except Cancelled:
            continue
    assert attempt > 1
    assert report.diagnostics == expected


@pytest.mark.parametrize("name", FILES)
def test_an_earlier_version_is_freed_without_the_cycle_collector(name):
    """The server seldom runs the cycle collector, because it pauses every thread."""
    workspace, path = Workspace(), ROOT / "examples" / name
    text, versions = Text.of(path.read_text(encoding="utf-8")), []
    gc.disable()
    try:
        for _ in range(4):
            text = text.replaced(text.string + "\n")
            workspace.set_buffer(path, text)
            diagnose(workspace.snapshot(path))
            versions.append(weakref.ref(workspace.snapshot(path).document(path)))
        assert [version() is None for version in versions] == [True, True, True, False]
    finally:
        gc.enable()


LONG_SESSION = """
import weakref
from grammar_ls.process_setup import tune_for_long_session, tune_process

class Grammar(list):
    pass

tune_process()
tune_for_long_session()
versions = []
for _ in range(10):
    grammar = Grammar()
    grammar.extend([grammar] for _ in range(400_000))
    versions.append(weakref.ref(grammar))
print(versions[2]() is None)
"""


def test_a_long_session_frees_a_grammar_that_has_outlived_a_collection():
    assert subprocess.check_output([sys.executable, "-c", LONG_SESSION], text=True) == "True\n"


async def test_the_later_steps_of_a_check_see_the_text_that_it_began_with(project):
    path, workspace = project.write("g.grf", chain("a")), Workspace()
    engine, view = Engine(workspace), workspace.view()

    async def accepts_a(view):
        result = await engine.run(RunJob(["a"]), path, is_live=True, view=view)
        return result.outcomes[0].accepted

    try:
        assert await accepts_a(view)
        workspace.set_buffer(path, Text.of(chain("b")))
        assert await accepts_a(view)
        assert not await accepts_a(workspace.view())
    finally:
        process = engine._process
        engine.stop()
        await process.communicate()
