"""The handlers of the server's commands, `grammarLs.NAME`.

Each handler takes one object as its argument, runs the command's job in an engine (a subprocess
that can be killed), and returns what the command line prints with `--json`. The exceptions are
the commands for editing in a picture, which run no job. A live command is one that the editor
started automatically as the user typed. It runs in a separate engine, and shows no progress or
messages.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator, Mapping
from contextlib import asynccontextmanager, contextmanager, suppress
from functools import partial
from typing import Any
from uuid import uuid4

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcInvalidParams

from grammar_ls.core.arguments import Arguments
from grammar_ls.core.grammar import Progress
from grammar_ls.engine.job import CommandJob
from grammar_ls.engine.jobs.compile import CompileJob, ConvertJob
from grammar_ls.engine.jobs.coverage import CoverageReportJob
from grammar_ls.engine.jobs.diff import DiffJob
from grammar_ls.engine.jobs.draw import DrawJob
from grammar_ls.engine.jobs.explain import ExplainJob
from grammar_ls.engine.jobs.generate import GenerateJob
from grammar_ls.engine.jobs.new import NewJob
from grammar_ls.engine.jobs.run import RunJob
from grammar_ls.engine.jobs.search import SearchJob, SearchResult
from grammar_ls.engine.jobs.test import TestJob
from grammar_ls.engine.jobs.trace import TraceJob
from grammar_ls.engine.jobs.words import AnalyzeJob
from grammar_ls.engine.messages import CommandResult, ExecuteCommand
from grammar_ls.errors import GrammarLsError, UsageError
from grammar_ls.formalisms import job_types
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.features.commands import graph_editor
from grammar_ls.server.features.commands.arguments import Invocation, command_name, parse_invocation
from grammar_ls.server.features.commands.concordance import Concordances, add_contexts
from grammar_ls.server.features.commands.gestures import edit_for_gesture
from grammar_ls.server.features.commands.new_tests import add_test
from grammar_ls.server.protocol import request_failed
from grammar_ls.server.session import Session
from grammar_ls.text.messages import truncate_list
from grammar_ls.workspace.snapshot import Snapshot

MAX_SUMMARY_LINES = 10

_JOBS: tuple[type[CommandJob[Any]], ...] = (
    CompileJob,
    ConvertJob,
    NewJob,
    RunJob,
    GenerateJob,
    ExplainJob,
    DrawJob,
    TraceJob,
    DiffJob,
    AnalyzeJob,
    TestJob,
    CoverageReportJob,
)

_ThreadedHandler = Callable[[Session, Snapshot, Arguments], object]

_THREADED_COMMANDS: dict[str, _ThreadedHandler] = {
    "layout": graph_editor.lay_out,
    "copyBoxes": graph_editor.copy_boxes,
    "contentHelp": graph_editor.help_with_content,
    "addTest": add_test,
}
"""The commands that run no grammar, and so are answered in a thread of the server."""


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    for job_type in (*_JOBS, *job_types()):

        async def handle(
            params: types.ExecuteCommandParams, job_type: type[CommandJob[Any]] = job_type
        ) -> object:
            with _as_error_responses():
                invocation = parse_invocation(
                    job_type, params.arguments, session.translator.to_path
                )
                return await _execute(session, diagnostics, invocation, params.work_done_token)

        session.command(command_name(job_type))(handle)

    @session.command("grammarLs.edit")
    async def edit(params: types.ExecuteCommandParams) -> types.WorkspaceEdit:
        with _as_error_responses():
            return await edit_for_gesture(session, params.arguments)

    _register_concordance(session)
    for name, handler in _THREADED_COMMANDS.items():
        _register_threaded(session, f"grammarLs.{name}", handler)


def _register_concordance(session: Session) -> None:
    name, concordances = "grammarLs.concordance", Concordances(session)

    @session.command(name)
    async def handle(params: types.ExecuteCommandParams) -> object:
        async def run_search(
            job: SearchJob, files: Snapshot, options: Mapping[str, object]
        ) -> SearchResult:
            # Even a live search is left to the command engine, or it would hold up diagnostics.
            run = partial(session.command_engine.run, job, files.path, options, view=files.view)
            if arguments.get_flag("live"):
                return await run(is_live=True)
            warn = partial(session.show_message, types.MessageType.Warning)
            async with _progress(session, "Searching", params.work_done_token) as progress:
                return await run(is_live=False, progress=progress, warn=warn)

        with _as_error_responses():
            arguments = _read_arguments(name, params)
            return await concordances.execute(arguments, run_search)


def _read_arguments(name: str, params: types.ExecuteCommandParams) -> Arguments:
    values = params.arguments[0] if params.arguments else None
    if not isinstance(values, dict):
        raise UsageError(f"{name} takes one object")
    return Arguments(name, values)


def _register_threaded(session: Session, name: str, handler: _ThreadedHandler) -> None:
    @session.command(name)
    async def handle(params: types.ExecuteCommandParams) -> object:
        with _as_error_responses():
            arguments = _read_arguments(name, params)
            files = session.files.snapshot(session.translator.to_path(arguments.get_string("uri")))
            return await session.run_in_thread(
                lambda: session.protocol.serialize_result(handler(session, files, arguments))
            )


@contextmanager
def _as_error_responses() -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise JsonRpcInvalidParams(str(error)) from None
    except GrammarLsError as error:
        raise request_failed(error) from None


async def _execute(
    session: Session,
    diagnostics: DiagnosticsManager,
    invocation: Invocation,
    token: types.ProgressToken | None,
) -> object:
    job, path, options = invocation.job, invocation.path, invocation.options
    command = ExecuteCommand(job, summarize=invocation.announce)
    if invocation.live:
        result = await session.live_engine.run(command, path, options, is_live=True)
    else:
        warn = partial(session.show_message, types.MessageType.Warning)
        async with _progress(session, job.progress_title, token) as progress:
            result = await session.command_engine.run(
                command, path, options, is_live=False, progress=progress, warn=warn
            )
        diagnostics.on_workspace_change()  # The job may have written files.
        _show_messages(session, result, announce=invocation.announce)
    if invocation.concordance and isinstance(job, RunJob) and job.file:
        await add_contexts(session, path, options, job.file, result.json[0]["results"])
    return result.json


def _show_messages(session: Session, result: CommandResult, *, announce: bool) -> None:
    """Show the result's warnings in the editor and, with `announce`, its summary too."""
    for note in result.notes:
        session.show_message(types.MessageType.Warning, note)
    if announce:
        lines = truncate_list(result.summary, MAX_SUMMARY_LINES)
        session.show_message(types.MessageType.Info, "\n".join(lines))


@asynccontextmanager
async def _progress(
    session: Session, title: str, token: types.ProgressToken | None
) -> AsyncIterator[Progress | None]:
    """Show a progress bar in the editor, and yield the function that updates it.

    Yields `None` if the client cannot show one. Cancelling the bar cancels the command.
    """
    reports = session.work_done_progress
    if token is None and session.client_capability("window.work_done_progress"):
        with suppress(JsonRpcException, TimeoutError):
            created = str(uuid4())
            await asyncio.wait_for(reports.create_async(created), timeout=1)
            token = created
    if token is None:
        yield None
        return

    task = asyncio.current_task()
    assert task is not None
    reports.begin(token, types.WorkDoneProgressBegin(title, cancellable=True, percentage=0))
    reports.tokens[token].add_done_callback(lambda _: task.cancel())
    try:
        yield lambda fraction: reports.report(
            token, types.WorkDoneProgressReport(percentage=int(100 * fraction))
        )
    finally:
        reports.end(token, types.WorkDoneProgressEnd())
        reports.tokens.pop(token, None)
