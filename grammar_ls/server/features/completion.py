"""`textDocument/completion`: proposals for what to type at the cursor."""

import re
from collections.abc import Iterator, Sequence

from lsprotocol import types

from grammar_ls.core.features import CompletionItem
from grammar_ls.core.providers import CompletionProvider
from grammar_ls.server.document_request import DocumentRequest, register_document_request
from grammar_ls.server.session import Session
from grammar_ls.text.spans import Edit, Span

_TRIGGER_CHARACTERS = ["<", "/", '"', ":", "$", "+", "~", ".", ">", "(", "=", "@", "{"]
_ITEM_CAPABILITIES = "text_document.completion.completion_item"
_SNIPPET_SYNTAX = re.compile(r"\\(?P<escaped>[$}\\])|\$\d+|\$\{\d+:(?P<default>[^}]*)\}")


def register(session: Session) -> None:
    options = types.CompletionOptions(_TRIGGER_CHARACTERS)
    register_document_request(session, types.TEXT_DOCUMENT_COMPLETION, _completion, options)


def _completion(request: DocumentRequest, params: types.CompletionParams) -> types.CompletionList:
    document = request.document
    if not isinstance(document, CompletionProvider):
        return types.CompletionList(False, [])
    offset = request.to_offset(params.position)
    completions = document.completions(offset, request.files)
    if completions is None or document.edit_obstacle([Edit(completions.span, "")]):
        return types.CompletionList(False, [])

    # The protocol requires the replaced range to lie within the cursor's line, so clip it.
    line = document.text.line_at(offset).span
    span = Span(max(completions.span.start, line.start), min(completions.span.end, line.end))
    # The server has already filtered an incomplete list, by looser rules than the editor's. An
    # item that matched gets the typed text as its filter text, so that the editor keeps it.
    typed = document.text[Span(span.start, offset)] if completions.is_incomplete else ""
    items = _to_completion_items(request, completions.items, span, typed)
    return types.CompletionList(completions.is_incomplete, list(items))


def _to_completion_items(
    request: DocumentRequest, items: Sequence[CompletionItem], span: Span, typed: str
) -> Iterator[types.CompletionItem]:
    """Convert the items that would replace a span, with sort keys that preserve their order."""
    session, document, range_ = request.session, request.document, request.to_range(span)
    supports_snippets = session.client_capability(f"{_ITEM_CAPABILITIES}.snippet_support")
    supports_markdown = session.translator.supports_markdown(
        f"{_ITEM_CAPABILITIES}.documentation_format"
    )
    kinds = {
        semantic_type: session.translator.to_completion_kind(semantic_type)
        for semantic_type in {item.semantic_type for item in items}
    }
    sort_width = len(str(len(items)))
    for index, item in enumerate(items):
        # A snippet is already markup, but a label is plain text.
        replaced, new_text = (
            (span, item.snippet) if item.snippet else document.replace_text(span, item.label)
        )
        is_snippet = item.snippet is not None and supports_snippets
        if item.snippet is not None and not supports_snippets:
            new_text = _snippet_to_plain_text(new_text)
        yield types.CompletionItem(
            item.label,
            kind=kinds[item.semantic_type],
            detail=item.detail or None,
            documentation=_to_documentation(item.documentation, supports_markdown),
            filter_text=typed if _matches_word_prefixes(item.label, typed) else item.label,
            sort_text=str(index).zfill(sort_width),
            insert_text_format=types.InsertTextFormat.Snippet if is_snippet else None,
            text_edit=types.TextEdit(
                range_ if replaced == span else request.to_range(replaced), new_text
            ),
        )


def _snippet_to_plain_text(snippet: str) -> str:
    """Remove the tab stops and the escapes of a snippet, and keep its placeholders' texts."""
    return _SNIPPET_SYNTAX.sub(lambda match: match["escaped"] or match["default"] or "", snippet)


def _matches_word_prefixes(label: str, typed: str) -> bool:
    """Return whether each typed word is a prefix of a word of the label, in any order and case."""
    words = typed.casefold().split()
    return bool(words) and all(f" {word}" in f" {label.casefold()}" for word in words)


def _to_documentation(markdown: str, supports_markdown: bool) -> types.MarkupContent | str | None:
    if not markdown:
        return None
    if supports_markdown:
        return types.MarkupContent(types.MarkupKind.Markdown, markdown)
    return markdown
