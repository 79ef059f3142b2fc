"""`textDocument/formatting`, `rangeFormatting` and `onTypeFormatting`.

A format only knows how to lay out a whole text. Since that changes nothing but white space, a range
is found again in the formatted text by counting the other characters before it.
"""

import re
from itertools import islice

from lsprotocol import types

from grammar_ls.core.providers import FormattingProvider, OnTypeFormattingProvider
from grammar_ls.server.document_request import DocumentRequest, register_document_request
from grammar_ls.server.session import Session
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span, find_change

_VISIBLE_CHARACTER = re.compile(r"\S")
_BLANKS = " \t"


def register(session: Session) -> None:
    register_document_request(session, types.TEXT_DOCUMENT_FORMATTING, _formatting)
    register_document_request(session, types.TEXT_DOCUMENT_RANGE_FORMATTING, _range_formatting)
    register_document_request(
        session,
        types.TEXT_DOCUMENT_ON_TYPE_FORMATTING,
        _on_type_formatting,
        types.DocumentOnTypeFormattingOptions(">"),
    )


def _formatting(
    request: DocumentRequest, params: types.DocumentFormattingParams
) -> list[types.TextEdit]:
    return _edits_to(request, _formatted_text(request, params.options))


def _range_formatting(
    request: DocumentRequest, params: types.DocumentRangeFormattingParams
) -> list[types.TextEdit]:
    formatted = _formatted_text(request, params.options)
    if formatted is None:
        return []
    text, (start, end) = request.document.text, request.to_span(params.range)
    # A selection of whole lines ends at the start of the next one, which is not part of it.
    lines = Span(text.line_at(start).start, text.line_at(max(end - 1, start)).span.end)
    return _edits_to(request, _format_lines(text.string, formatted, lines))


def _on_type_formatting(
    request: DocumentRequest, params: types.DocumentOnTypeFormattingParams
) -> list[types.TextEdit]:
    document = request.document
    if not isinstance(document, OnTypeFormattingProvider):
        return []
    offset = request.to_offset(params.position)
    closing = document.closing_text(offset)
    return [types.TextEdit(request.to_range(Span(offset, offset)), closing)] if closing else []


def _formatted_text(request: DocumentRequest, options: types.FormattingOptions) -> str | None:
    if not isinstance(request.document, FormattingProvider):
        return None
    return request.document.formatted_text(
        " " * options.tab_size if options.insert_spaces else "\t"
    )


def _format_lines(old: str, formatted: str, lines: Span) -> str | None:
    """Return `old` with some of its lines laid out as in `formatted`; `None` if they are blank."""
    skipped, selected = _visible_text(old[: lines.start]), _visible_text(old[slice(*lines)])
    if not selected or not _visible_text(formatted).startswith(skipped + selected):
        return None
    characters = _VISIBLE_CHARACTER.finditer(formatted)
    offsets = [
        match.start() for match in islice(characters, len(skipped), len(skipped) + len(selected))
    ]
    before, after = formatted[: offsets[0]], formatted[offsets[-1] + 1 :]
    old_lines = old[slice(*lines)]
    # The margins are taken over only where the formatted text has a line break too.
    left, right = _margin(old_lines), _margin(old_lines[::-1])
    if before.rstrip(_BLANKS)[-1:] in ("", "\n", "\r"):
        left = left.rstrip(_BLANKS) + before[len(before.rstrip(_BLANKS)) :]
    if after.lstrip(_BLANKS)[:1] in ("", "\n", "\r"):
        right = right.rstrip(_BLANKS) + after[: len(after) - len(after.lstrip(_BLANKS))][::-1]
    middle = formatted[offsets[0] : offsets[-1] + 1]
    return old[: lines.start] + left + middle + right[::-1] + old[lines.end :]


def _visible_text(string: str) -> str:
    return "".join(string.split())


def _margin(string: str) -> str:
    """Return the white space at the start of a string."""
    return string[: len(string) - len(string.lstrip())]


def _edits_to(request: DocumentRequest, new_string: str | None) -> list[types.TextEdit]:
    text = request.document.text
    if new_string is None or new_string == text.string:
        return []
    return request.session.translator.to_text_edits(text, [_edit_between(text, new_string)])


def _edit_between(text: Text, new_string: str) -> Edit:
    """Return one edit that turns a text into a new string, skipping their common ends."""
    old_string = text.string
    start, old_end, new_end = find_change(old_string, new_string)
    # No protocol position can lie between a CR and its LF. So move the start of the edit to the
    # start of its line, and move an end that would split a CRLF past the LF.
    start = text.line_at(start).start
    if old_string[old_end - 1 : old_end + 1] == "\r\n":
        old_end, new_end = old_end + 1, new_end + 1
    return Edit(Span(start, old_end), new_string[start:new_end])
