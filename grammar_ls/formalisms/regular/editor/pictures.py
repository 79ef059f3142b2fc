"""Draws each macro, function and pattern of a regular grammar as a syntax tree.

The user can edit the trees in the editor, and the module `gestures` turns those edits into changes
to the XML. It finds a tree node by its ID, which is the offset of the node's XML element.
"""

from grammar_ls.core.document import Files
from grammar_ls.core.pictures import Picture, TreeFigure, TreeNode
from grammar_ls.formalisms.regular.editor.gestures import (
    VARIADIC_OPERATORS,
    available_operators,
    has_editable_text,
    operand_nodes,
)
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.reader import read_expression
from grammar_ls.formalisms.regular.model.expressions import RULE_PARTS
from grammar_ls.formalisms.regular.model.notation import format_expression
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.spans import Location

MAX_DEFINITIONS = 100
MAX_OPERANDS = 40


def draw_expressions(source: ParsedRegularDocument, files: Files) -> Picture:
    """Return a picture with a tree for each macro, function and pattern."""
    drawable = [located for located in source.definitions if located.definition.element != "TYPE"]
    figures = []
    for located in drawable[:MAX_DEFINITIONS]:
        node = source.node_at(located.offset)
        trees = [_draw_tree(body, source) for body in operand_nodes(node)] if node else []
        figures.append(TreeFigure(f"{located.definition.element.lower()} {located.name}", [trees]))
    is_truncated = len(drawable) > len(figures)
    notes = [f"these are the first {len(figures)} definitions"] if is_truncated else []
    return Picture(figures, notes, "expression", available_operators(source, files))


def _draw_tree(node: XmlNode, source: ParsedRegularDocument) -> TreeNode:
    """Draw an expression: an operator by its element's name, and a leaf in textbook notation."""
    expression, operands = read_expression(node), operand_nodes(node)
    values = [
        f"{key}={value.text}" if node.name == "REWRITE" else value.text
        for key, value in expression.values.items()
        if key != "xml:space"
    ]
    children = [_draw_tree(operand, source) for operand in operands[:MAX_OPERANDS]]
    if len(operands) > MAX_OPERANDS:
        children.append(TreeNode(f"… {len(operands) - MAX_OPERANDS} more"))

    is_operator = bool(operands) or node.name in (*VARIADIC_OPERATORS, "REWRITE")
    label = node.name if is_operator else format_expression(expression)
    notes = [" – ".join(values)] if is_operator and values else []
    if node.parent and node.parent.name in RULE_PARTS:
        notes.append(node.parent.name.lower())
    data = {"operator": node.name}
    if has_editable_text(node):
        data["content"] = "-".join(values)
    location = Location(source.path, node.span)
    return TreeNode(
        label,
        children,
        notes,
        str(node.start),
        location,
        is_word=node.name in ("STRING", "SYMBOL"),
        data=data,
    )
