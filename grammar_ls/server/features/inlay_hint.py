"""`textDocument/inlayHint`: a document's own hints, and the verdicts in a test file.

A verdict says whether a test sentence passed, and what the grammar returned for it. It is shown at
the end of the sentence's line.
"""

from collections.abc import Iterator

from lsprotocol import types

from grammar_ls.core.features import InlayHint
from grammar_ls.core.providers import InlayHintProvider
from grammar_ls.server.diagnostics.manager import DiagnosticsManager
from grammar_ls.server.diagnostics.result import CheckResult
from grammar_ls.server.document_request import DocumentRequest, with_document
from grammar_ls.server.session import Session
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.verdicts import Verdict, quote_list
from grammar_ls.text.spans import Span


def register(session: Session, diagnostics: DiagnosticsManager) -> None:
    @session.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def inlay_hints(params: types.InlayHintParams) -> list[types.InlayHint] | None:
        uri = params.text_document.uri
        result = None
        # Only a test file has verdicts, so no other file waits for its check.
        if await with_document(session, uri, _is_suite):
            path = session.translator.to_path(uri)
            # An editor asks for the hints of the lines that it shows.
            first, last = params.range.start.line + 1, params.range.end.line + 1
            diagnostics.on_scroll(path, range(first, last + 1))
            # An editor that cannot be told to ask again must get all the verdicts in one answer.
            result = await diagnostics.wait_for_result(
                path, finished=not session.refreshes_inlay_hints
            )
        return await with_document(
            session, uri, lambda request: _inlay_hints(request, params.range, result)
        )


def _is_suite(request: DocumentRequest) -> bool:
    return isinstance(request.document, SuiteDocument)


def _inlay_hints(
    request: DocumentRequest, range_: types.Range, result: CheckResult | None
) -> list[types.InlayHint]:
    document, span = request.document, request.to_span(range_)
    hints: list[InlayHint] = []
    if isinstance(document, InlayHintProvider):
        hints += document.inlay_hints(span)
    if result and result.text is document.text:
        hints += _verdict_hints(result, span)
    to_position = request.session.translator.to_position
    return [
        types.InlayHint(
            to_position(document.text, offset), label, padding_left=True, padding_right=True
        )
        for offset, label in hints
    ]


def _verdict_hints(result: CheckResult, span: Span) -> Iterator[InlayHint]:
    """Yield a hint at the end of the line of each test sentence that touches a span."""
    for verdict in result.verdicts:
        line = result.text.line(verdict.line - 1).span
        if line.touches(span):
            yield InlayHint(line.end, _verdict_label(verdict))


def _verdict_label(verdict: Verdict) -> str:
    mark = "✗" if verdict.failure else "✓"
    outcome = "accepted" if verdict.accepted else "contains" if verdict.results else "rejected"
    label = f"{mark} {outcome} {quote_list(verdict.results)}".rstrip()
    return f"{label} (truncated)" if verdict.truncated else label
