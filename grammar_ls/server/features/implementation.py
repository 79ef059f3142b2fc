"""`textDocument/implementation`: the test sentences that use the rule at the cursor.

A grammar has no implementations, so the editor's "go to implementation" is reused to navigate from
a rule to its tests.
"""

from pathlib import Path

from lsprotocol import types

from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.session import Session


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    translator = session.translator

    @session.feature(types.TEXT_DOCUMENT_IMPLEMENTATION)
    async def implementation(params: types.ImplementationParams) -> list[types.Location]:
        path = translator.to_path(params.text_document.uri)
        result = await diagnostics.wait_for_result(path, finished=True)
        if result is None:
            return []
        coverage = result.coverage_at(translator.to_offset(result.text, params.position))
        if coverage is None:
            return []
        return [
            translator.line_location(Path(sentence.path), sentence.line - 1)
            for sentence in coverage.sentences
        ]
