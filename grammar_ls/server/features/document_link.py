"""`textDocument/documentLink`: a link for each reference to a file that exists."""

from lsprotocol import types

from grammar_ls.server.document_request import DocumentRequest, register_document_request
from grammar_ls.server.session import Session


def register(session: Session) -> None:
    register_document_request(
        session, types.TEXT_DOCUMENT_DOCUMENT_LINK, _document_links, types.DocumentLinkOptions()
    )


def _document_links(
    request: DocumentRequest, params: types.DocumentLinkParams
) -> list[types.DocumentLink]:
    translator = request.session.translator
    return [
        types.DocumentLink(request.to_range(reference.span), translator.to_uri(path))
        for reference, path in request.document.find_links(request.files)
        if request.files.exists(path)
    ]
