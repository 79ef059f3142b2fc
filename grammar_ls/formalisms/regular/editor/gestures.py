"""Turns a gesture on the picture of a regular expression into edits of the grammar's XML.

A gesture is an editing action that the user makes in the picture of the expression's syntax tree.
It identifies a tree node by the offset of the node's XML element, and has one of these actions:

    wrap      put the node inside an operator
    insert    append an operand to a variadic operator; concatenate one after any other node
    replace   change the node's operator, or replace the node by a new expression
    delete    remove the node, leaving a placeholder if its parent needs the operand
    type      set the text that the user typed on the node
"""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.core.pictures import Gesture
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.characters import BUILT_IN_MACROS
from grammar_ls.formalisms.regular.model.expressions import (
    OPERATORS,
    RULE_PARTS,
    parse_whole_number,
)
from grammar_ls.markup.editing import (
    append_child,
    escape_preserving_spaces,
    remove_element,
    set_element_text,
)
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.markup.values import escape
from grammar_ls.text.spans import Edit, Span

ACTIONS = ("wrap", "insert", "replace", "delete", "type")

PLACEHOLDER = "<EPSILON/>"
"""The expression that fills in for an operand not yet supplied, so that the file stays valid."""
MAX_PLACEHOLDER_ARGUMENTS = 20
"""The maximum number of arguments that a newly inserted function call is given."""

VARIADIC_OPERATORS = ("CONCAT", "UNION", "PRIORITY-UNION", "PARALLEL")
_UNARY = (
    "STAR",
    "PLUS",
    "ZERO-ONE",
    "COMPLEMENT",
    "REVERSE",
    "PREFIX",
    "SUFFIX",
    "INFIX",
    "INVERT",
)
_BINARY = ("INTERSECTION", "DIFFERENCE", "CROSS", "COMPOSE")
_CONSTANTS = ("SIGMA", "EPSILON", "EMPTY")
_WITH_OWN_TEXT = ("STRING", "SYMBOL", "PRE-DEF")
_OPERAND_WRAPPERS = ("REG-EXP", "ARGS", *RULE_PARTS)
# The root, a definition and its REG-EXP lie above every expression, so the path from the root to
# an expression has at least four elements.
_MIN_EXPRESSION_DEPTH = 4


class Template(NamedTuple):
    """The XML of a new expression, split around its first operand."""

    before: str
    after: str = ""
    """Empty for an expression that takes no operand."""


OPERATOR_TEMPLATES = {
    **{name: Template(f"<{name}>", f"</{name}>") for name in (*_UNARY, *VARIADIC_OPERATORS)},
    "N-TIMES": Template("<N-TIMES><END>2</END><REG-EXP>", "</REG-EXP></N-TIMES>"),
    "RANGE": Template("<RANGE><START>1</START><END>2</END><REG-EXP>", "</REG-EXP></RANGE>"),
    **{name: Template(f"<{name}>", f"{PLACEHOLDER}</{name}>") for name in _BINARY},
    "WEIGHT": Template("<WEIGHT><VALUE>1</VALUE><REG-EXP>", "</REG-EXP></WEIGHT>"),
    "REWRITE": Template("<REWRITE><FROM>", f"</FROM><TO>{PLACEHOLDER}</TO></REWRITE>"),
    "PROJECT": Template('<PROJECT side="input">', "</PROJECT>"),
    "SLOT": Template('<SLOT name="slot">', "</SLOT>"),
}
_ATOM_TEMPLATES = {
    "STRING": Template("<STRING>a</STRING>"),
    "CHAR-SET": Template("<CHAR-SET><FIRST>a</FIRST><LAST>z</LAST></CHAR-SET>"),
    "SYMBOL": Template("<SYMBOL>+Tag</SYMBOL>"),
    "TABLE": Template('<TABLE><PAIR from="a" to="b"/></TABLE>'),
    **{name: Template(f"<{name}/>") for name in (*_CONSTANTS, "BOUNDARY")},
}
_TEXT_CHILDREN = {
    "CHAR-SET": ("FIRST", "LAST"),
    "RANGE": ("START", "END"),
    "N-TIMES": ("END",),
    "WEIGHT": ("VALUE",),
    "FUNCTION": ("NAME",),
}
"""For each kind of expression, the children that receive what the user types on its node."""


def available_operators(source: ParsedRegularDocument, files: Files) -> list[str]:
    """Return the names of the operators, atoms, functions and macros that a gesture can add."""
    scope = Scope(source, files)
    defined = (*scope.names("FUNCTION"), *scope.names("MACRO"), *BUILT_IN_MACROS)
    return list(dict.fromkeys([*OPERATOR_TEMPLATES, *_ATOM_TEMPLATES, *filter(None, defined)]))


def operand_nodes(node: XmlNode) -> list[XmlNode]:
    """Return the operands of an element, looking through wrappers such as `REG-EXP`."""
    operands = []
    for child in node.children():
        if child.name in OPERATORS:
            operands.append(child)
        elif child.name in _OPERAND_WRAPPERS:
            operands += operand_nodes(child)
    return operands


def has_editable_text(node: XmlNode) -> bool:
    """Return whether the action `type` applies to an expression."""
    return node.name in (*_TEXT_CHILDREN, *_CONSTANTS, *_WITH_OWN_TEXT, "SLOT")


def edits_for_gesture(
    source: ParsedRegularDocument, gesture: Gesture, files: Files
) -> Sequence[Edit]:
    """Return the text edits that carry out a gesture. Raises `UsageError` if it does not apply."""
    if gesture.action not in ACTIONS:
        raise gesture.unknown_action_error(ACTIONS)
    node = _find_expression(source, gesture.get_string("id"))
    if node.parent and node.parent.name == "REWRITE":
        raise UsageError("the <TABLE> of a rule can be changed only in the text")
    if gesture.action == "type":
        return _set_text(node, gesture.get_string("content"))
    if gesture.action == "delete":
        assert node.parent is not None
        can_be_removed = (
            node.parent.name in VARIADIC_OPERATORS and len(operand_nodes(node.parent)) > 1
        )
        return [
            remove_element(node, source.text) if can_be_removed else Edit(node.span, PLACEHOLDER)
        ]

    operator = gesture.get_string("operator")
    before, after = template = _find_template(operator, Scope(source, files))
    if gesture.action == "wrap":
        if not after:
            raise UsageError(f"'{operator}' has no operand, so it cannot wrap one")
        return _surround(node, before, after)

    new_expression = before + PLACEHOLDER + after if after else before
    if gesture.action == "replace":
        edits = _replace_operator(node, operator, template) if after else []
        return edits or [Edit(node.span, new_expression)]
    if node.name in VARIADIC_OPERATORS:
        return [append_child(node, new_expression, source.text)]
    return _surround(node, "<CONCAT>", f"{new_expression}</CONCAT>")


def _find_expression(source: ParsedRegularDocument, node_id: str) -> XmlNode:
    offset = parse_whole_number(node_id)
    node = None if offset is None else source.node_at(offset)
    if (
        node is None
        or node.start != offset
        or node.name not in OPERATORS
        or len(node.path_from_root()) < _MIN_EXPRESSION_DEPTH
    ):
        raise UsageError(f"there is no expression '{node_id}'; draw the picture again")
    return node


def _surround(node: XmlNode, before: str, after: str) -> list[Edit]:
    start, end = node.span
    return [Edit(Span(start, start), before), Edit(Span(end, end), after)]


def _replace_operator(node: XmlNode, operator: str, template: Template) -> list[Edit]:
    """Return edits that change a node's operator and keep its operands.

    Return an empty list if the new operator cannot take those operands, or if there are several
    and they lie inside wrappers such as `FROM` and `TO`.
    """
    operands = operand_nodes(node)
    has_only_operands = bool(operands) and all(child.name in OPERATORS for child in node.children())
    arity_fits = operator in VARIADIC_OPERATORS or (operator in _BINARY and len(operands) == 2)
    if has_only_operands and arity_fits and node.end_name_span:
        return [Edit(node.name_span, operator), Edit(node.end_name_span, operator)]
    if len(operands) != 1:
        return []
    start, end = node.content_span if has_only_operands else operands[0].span
    return [
        Edit(Span(node.start, start), template.before),
        Edit(Span(end, node.span.end), template.after),
    ]


def _find_template(name: str, scope: Scope) -> Template:
    """Return the template of an operator, or of a call to a function or a macro."""
    if template := OPERATOR_TEMPLATES.get(name) or _ATOM_TEMPLATES.get(name):
        return template
    if function := scope.get("FUNCTION", name):
        count = min(function.definition.parameter_count, MAX_PLACEHOLDER_ARGUMENTS)
        opening, closing = f"<FUNCTION><NAME>{escape(name)}</NAME>", "</FUNCTION>"
        if count == 0:
            return Template(opening + closing)
        return Template(f"{opening}<ARGS>", f"{PLACEHOLDER * (count - 1)}</ARGS>{closing}")
    if scope.get("MACRO", name) or name in BUILT_IN_MACROS:
        return Template(f"<PRE-DEF>{escape(name)}</PRE-DEF>")
    raise UsageError(f"there is no operator, function or macro '{name}'")


def _set_text(node: XmlNode, content: str) -> list[Edit]:
    """Return edits that set a node's string, name or number, or its bounds as `first-last`.

    `EPSILON`, `EMPTY` and `SIGMA` have no text, so typing on one turns it into a `STRING`.
    """
    if node.name in _WITH_OWN_TEXT:
        return [set_element_text(node, content)]
    if node.name in _CONSTANTS:
        return [Edit(node.span, f"<STRING>{escape_preserving_spaces(content)}</STRING>")]
    if node.name == "SLOT" and (name := node.attribute("name")):
        return [Edit(name.span, escape_preserving_spaces(content))]

    children = [node.child(name) for name in _TEXT_CHILDREN.get(node.name, ())]
    has_bounds = len(children) == 2
    dash = content.find("-", 1)  # The first bound may itself be a hyphen.
    texts = [content[:dash], content[dash + 1 :]] if has_bounds and dash > 0 else [content]
    if len(texts) != len(children) or None in children:
        problem = "needs two bounds, as first-last" if has_bounds else "has no text to type"
        raise UsageError(f"<{node.name}> {problem}")
    return [
        set_element_text(child, text) for child, text in zip(children, texts, strict=True) if child
    ]
