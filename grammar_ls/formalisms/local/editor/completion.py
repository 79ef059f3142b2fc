"""Completion in a Unitex graph (`.grf`) and in a Unitex dictionary (`.dic`).

Each box (node) of a graph is a line: `"content" x y count target …`. In the content, angle brackets
hold a meta-symbol such as `<WORD>`, or a lexical mask of dictionary codes such as `<N+Hum>`.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionItem, CompletionList
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.references import complete_reference
from grammar_ls.core.symbols import SemanticType, SymbolKind
from grammar_ls.formalisms.local.formats.dela.reader import code_occurrences
from grammar_ls.formalisms.local.formats.grf.content_reader import BoxContent
from grammar_ls.formalisms.local.formats.grf.reader import box_line_at
from grammar_ls.formalisms.local.formats.grf.syntax import KEYWORDS
from grammar_ls.formalisms.local.model.symbols import BOX_NUMBER
from grammar_ls.text.spans import Span


def complete_in_dictionary(
    document: IndexedDocument, offset: int, files: Files
) -> CompletionList | None:
    """Offer the codes of the dictionary's entries, if the cursor is at a code."""
    for code in code_occurrences(document.text.line_at(offset)):
        if code.span.contains(offset):
            return complete_reference(document, code.kind, code.span, offset, files)
    return None


def complete_in_grf(document: IndexedDocument, offset: int, files: Files) -> CompletionList | None:
    """Offer names and meta-symbols in a box's content, and box numbers among its transitions."""
    located = box_line_at(document.text, offset)
    if located is None:
        return None
    start, line = located
    if line.content_span.contains(offset - start):
        content_start = start + line.content_span.start

        def complete(kind: SymbolKind, span: Span) -> CompletionList:
            names = complete_reference(document, kind, span.shifted(content_start), offset, files)
            return replace(names, span=span)

        stored, cursor = line.box.grf_text or "", offset - content_start
        completions = complete_in_content(stored, line.content, cursor, complete)
        return completions and replace(completions, span=completions.span.shifted(content_start))
    # The targets follow three other fields: x, y and the count.
    if len(line.fields) < 3 or offset - start <= line.fields[2].end:
        return None
    targets = (field.shifted(start) for field in line.fields[3:])
    span = next((target for target in targets if target.contains(offset)), Span(offset, offset))
    return complete_reference(document, BOX_NUMBER, span, offset, files)


def complete_in_content(
    stored: str,
    content: BoxContent,
    cursor: int,
    complete: Callable[[SymbolKind, Span], CompletionList],
) -> CompletionList | None:
    """Complete in a box's content, from whose start all offsets count.

    `complete` offers the names of a kind that can replace a span.
    """
    name = next((name for name in content.occurrences if name.span.contains(cursor)), None)
    mask = next((span for span in content.mask_spans if span.contains(cursor)), None)
    names = complete(name.kind, name.span) if name else None
    if mask is None:
        return names

    # The first word in angle brackets may be a meta-symbol as well as a code.
    typed = stored[mask.start : cursor]
    if not re.fullmatch(r"!?\w*", typed):
        return names
    opening = "<!" if typed.startswith("!") else "<"
    rest_of_word = re.match(r"\w*", stored[cursor : mask.end])
    span = Span(mask.start + len(opening) - 1, cursor + (rest_of_word.end() if rest_of_word else 0))
    keywords = [
        CompletionItem(text[len(opening) : -1], SemanticType.KEYWORD, "", keyword.description)
        for text, keyword in KEYWORDS.items()
        if re.match(rf"{opening}\w", text)
    ]
    names = names or CompletionList(span, [])
    return replace(names, span=span, items=[*keywords, *names.items])
