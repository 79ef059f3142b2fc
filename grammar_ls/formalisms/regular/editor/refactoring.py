"""Code actions for a regular grammar: wrap the selection in an operator, or extract a macro.

A macro is a named expression, which a `PRE-DEF` element calls.
"""

from collections.abc import Iterator
from itertools import count

from grammar_ls.core.document import Files
from grammar_ls.formalisms.regular.editor.gestures import OPERATOR_TEMPLATES, VARIADIC_OPERATORS
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.reader import is_space_preserved, read_expression
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.expressions import OPERATORS, TRANSDUCER_OPERATORS
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import Fix
from grammar_ls.text.spans import Edit, Span


def find_refactorings(
    source: ParsedRegularDocument, selection: Span, files: Files
) -> Iterator[Fix]:
    """Yield the refactorings that apply to the expressions in a selection."""
    nodes = _selected_expressions(source, selection)
    # The `TABLE` of a rule has no wrapper, so no other expression can take its place.
    if not nodes or nodes[0].parent is None or nodes[0].parent.name == "REWRITE":
        return
    span = Span(nodes[0].start, nodes[-1].span.end)
    selected = source.text[span]
    # Several siblings become one expression when they are put in a copy of their parent operator.
    parent = nodes[0].parent.name
    grouped = selected if len(nodes) == 1 else f"<{parent}>{selected}</{parent}>"

    for operator, (before, after) in OPERATOR_TEMPLATES.items():
        if operator not in TRANSDUCER_OPERATORS and operator != "PROJECT":
            takes_siblings = operator in VARIADIC_OPERATORS and parent not in TRANSDUCER_OPERATORS
            content = selected if takes_siblings else grouped
            yield Fix(f"Wrap in <{operator}>", (Edit(span, before + content + after),))

    subexpressions = (inner for node in nodes for inner in read_expression(node).walk())
    if not any(inner.operator == "ARG" for inner in subexpressions):  # A macro has no parameters.
        yield _extract_macro(source, nodes[0], span, grouped, files)


def _selected_expressions(source: ParsedRegularDocument, selection: Span) -> list[XmlNode]:
    """Return the innermost expression that contains a selection, ignoring white space at its ends.

    If that expression is variadic, as `CONCAT` is, return instead those of its operands that the
    selection overlaps.
    """
    text = source.text[selection]
    start = selection.end - len(text.lstrip()) if text.strip() else selection.start
    end = max(selection.start + len(text.rstrip()), start)
    innermost = source.node_at(start)
    path_in_definition = innermost.path_from_root()[2:] if innermost else []
    for node in reversed(path_in_definition):
        if node.name not in OPERATORS or node.span.end < end:
            continue
        content = node.content_span
        if node.name in VARIADIC_OPERATORS and content.contains(start) and content.contains(end):
            children = node.children()
            touched = [child for child in children if child.start < end and start < child.span.end]
            return touched or [node]
        return [node]
    return []


def _extract_macro(
    source: ParsedRegularDocument, first_node: XmlNode, span: Span, body: str, files: Files
) -> Fix:
    """Return a fix that defines `body` as a new macro, and replaces `span` with a call to it.

    The macro is inserted before the definition that contains `first_node`.
    """
    taken = set(Scope(source, files).names("MACRO"))
    name = next(f"Macro{number}" for number in count(1) if f"Macro{number}" not in taken)
    definition_start = first_node.path_from_root()[1].start
    line = source.text.line_at(definition_start).content
    indent = line[: len(line) - len(line.lstrip())]
    child_indent = indent + (indent or "  ")
    inherits_preserve = first_node.parent and is_space_preserved(first_node.parent)
    attribute = ' xml:space="preserve"' if inherits_preserve else ""
    lines = [
        "<MACRO>",
        f"{child_indent}<NAME>{name}</NAME>",
        f"{child_indent}<REG-EXP{attribute}>{body}</REG-EXP>",
        f"{indent}</MACRO>",
        indent,
    ]
    insertion = Edit(Span(definition_start, definition_start), source.text.newline.join(lines))
    return Fix("Extract as a macro", (insertion, Edit(span, f"<PRE-DEF>{name}</PRE-DEF>")))
