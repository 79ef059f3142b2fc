"""`textDocument/codeAction`: the quick fixes of diagnostics, and the refactorings of a selection.

Most quick fixes come with their diagnostics. The exception is the fix for an untested rule (one
that no test sentence uses), which adds a sentence to a test file. It is computed on request,
because the sentence has to be generated from the grammar.
"""

from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types
from lsprotocol.types import CodeActionKind

from grammar_ls.core.providers import RefactoringProvider
from grammar_ls.engine.jobs.generate import ExampleSentenceJob
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.diagnostics.result import UNTESTED_CODE, CheckResult
from grammar_ls.server.document_request import DocumentRequest, with_document
from grammar_ls.server.session import Session
from grammar_ls.server.workspace_edits import FileEdits, can_create_files, to_single_file_edit
from grammar_ls.suites.syntax import append_lines, format_sentence
from grammar_ls.text.spans import Span

APPLY_EDIT_COMMAND = "grammarLs.applyEdit"
EXAMPLE_TIMEOUT_SECONDS = 8.0

_KINDS = [CodeActionKind.QuickFix, CodeActionKind.Refactor]


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    @session.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(_KINDS))
    async def code_actions(
        params: types.CodeActionParams,
    ) -> list[types.CodeAction] | list[types.Command]:
        uri, requested_kinds = params.text_document.uri, params.context.only or _KINDS
        actions: list[types.CodeAction] = []
        if CodeActionKind.QuickFix in requested_kinds:
            actions += await _quick_fixes(session, diagnostics, params)
        if CodeActionKind.Refactor in requested_kinds:
            refactorings = await with_document(
                session, uri, lambda request: _refactorings(request, params)
            )
            actions += refactorings or ()
        if session.client_capability("text_document.code_action.code_action_literal_support"):
            return actions
        # An older client accepts only commands, so wrap each action in a command that asks the
        # client to apply the action's edit.
        if not session.client_capability("workspace.apply_edit"):
            return []
        return [
            types.Command(action.title, APPLY_EDIT_COMMAND, arguments=[action.edit])
            for action in actions
        ]

    @session.command(APPLY_EDIT_COMMAND)
    async def apply_edit(params: types.ExecuteCommandParams) -> None:
        (edit,) = session.protocol.parse_arguments(params.arguments, tuple[types.WorkspaceEdit])
        await session.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(edit))


async def _quick_fixes(
    session: Session, diagnostics: DiagnosticsManager, params: types.CodeActionParams
) -> list[types.CodeAction]:
    path = session.translator.to_path(params.text_document.uri)
    result = await diagnostics.wait_for_result(path)
    if result is None:
        return []
    selection = session.translator.to_span(result.text, params.range)
    actions = list(_diagnostic_fixes(session, path, result, selection))
    if action := await _untested_rule_fix(session, diagnostics, path, result, selection):
        actions.append(action)
    return actions


def _diagnostic_fixes(
    session: Session, path: Path, result: CheckResult, selection: Span
) -> Iterator[types.CodeAction]:
    """Yield the fixes of the diagnostics that touch a selection.

    The first fix of each diagnostic is marked as preferred.
    """
    translator, text, view = session.translator, result.text, session.files.view()
    supports_preferred = session.client_capability("text_document.code_action.is_preferred_support")
    for diagnostic in result.diagnostics:
        if not diagnostic.span.touches(selection):
            continue
        fixes = (fix for fix in diagnostic.fixes if can_create_files(session) or not fix.new_files)
        for index, fix in enumerate(fixes):
            edits = FileEdits(path, text, fix.edits)
            yield types.CodeAction(
                fix.title,
                CodeActionKind.QuickFix,
                [translator.to_diagnostic(text, diagnostic)],
                is_preferred=index == 0 if supports_preferred else None,
                edit=to_single_file_edit(session, view, edits, dict(fix.new_files)),
            )


async def _untested_rule_fix(
    session: Session,
    diagnostics: DiagnosticsManager,
    path: Path,
    result: CheckResult,
    selection: Span,
) -> types.CodeAction | None:
    """Return an action that adds a test sentence for the untested rule in the selection."""
    hints = (diagnostic for diagnostic in result.diagnostics if diagnostic.code == UNTESTED_CODE)
    untested = next((hint for hint in hints if hint.span.touches(selection)), None)
    if untested is None:
        return None
    translator = session.translator
    job = ExampleSentenceJob(path, untested.span.start + 1)
    for suite_path in await diagnostics.suites_using(path):
        if sentence := await session.try_live_job(job, suite_path, EXAMPLE_TIMEOUT_SECONDS):
            files = session.files.snapshot(suite_path)
            text = files.text(suite_path)
            edits = FileEdits(suite_path, text, [append_lines(text, [format_sentence(sentence)])])
            return types.CodeAction(
                f"Add the test sentence '{sentence}' to {suite_path.name}",
                CodeActionKind.QuickFix,
                [translator.to_diagnostic(result.text, untested)],
                edit=to_single_file_edit(session, files.view, edits),
            )
    return None


def _refactorings(
    request: DocumentRequest, params: types.CodeActionParams
) -> list[types.CodeAction]:
    document = request.document
    if not isinstance(document, RefactoringProvider):
        return []
    session, view = request.session, request.files.view
    return [
        types.CodeAction(
            fix.title,
            CodeActionKind.Refactor,
            edit=to_single_file_edit(
                session, view, FileEdits(document.path, document.text, fix.edits)
            ),
        )
        for fix in document.refactorings(request.to_span(params.range), request.files)
        if not document.edit_obstacle(fix.edits)
    ]
