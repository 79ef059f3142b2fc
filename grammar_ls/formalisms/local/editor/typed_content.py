"""Completion and hover for content that is being typed into a box (a node) of a graph's picture.

Such content is in Unitex's notation whatever the format of the file, and has a line for each
alternative. It is analysed in the form in which a `.grf` would store it, and the spans of the
results are mapped back.
"""

from dataclasses import replace

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList
from grammar_ls.core.graph_editing import ContentHelp
from grammar_ls.core.references import complete_name
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.local.editor.completion import complete_in_content
from grammar_ls.formalisms.local.editor.escaping import escape_content, unescape_content
from grammar_ls.formalisms.local.editor.hover import hover_in_content
from grammar_ls.formalisms.local.formats.grf.content_reader import read_content
from grammar_ls.formalisms.local.formats.grf.content_writer import format_call_target
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.symbols import SUBGRAPH
from grammar_ls.text.spans import Span


def help_with_content(source: GraphSource, typed: str, cursor: int, files: Files) -> ContentHelp:
    """Return the completions and the hover at a cursor in typed content."""
    one_line = typed.replace("\n", "+")
    stored = escape_content(one_line)
    stored_cursor = min(len(escape_content(one_line[:cursor])), len(stored))
    content = read_content(stored)

    def to_typed(span: Span) -> Span:
        return Span(*(len(unescape_content(stored[:offset])) for offset in span))

    def complete(kind: SymbolKind, span: Span) -> CompletionList:
        prefix = stored[span.start : stored_cursor]
        if kind is not SUBGRAPH:
            return complete_name(source, kind, span, prefix, 0, files)
        # An XML graph has slashes between folders, where Unitex's notation has colons.
        paths = complete_name(source, kind, span, prefix.replace(":", "/"), 0, files)
        items = [replace(item, label=format_call_target(item.label)) for item in paths.items]
        return replace(paths, items=items)

    completions = complete_in_content(stored, content, stored_cursor, complete)
    hover = hover_in_content(stored, content, stored_cursor)
    return ContentHelp(
        completions and replace(completions, span=to_typed(completions.span)),
        hover and hover._replace(span=to_typed(hover.span)),
    )
