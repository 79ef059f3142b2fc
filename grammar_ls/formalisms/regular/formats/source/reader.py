"""Reads the XML elements of a regular grammar into expressions, definitions and settings.

Reading never fails. A missing part gets a default, and schema validation reports the mistake.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar

from grammar_ls.automata.reachability import reachable
from grammar_ls.formalisms.regular.model.expressions import (
    OPERATORS,
    RULE_PARTS,
    Definition,
    Expression,
    RowPart,
    Settings,
    SqlQuery,
    parse_whole_number,
)
from grammar_ls.interning import intern_value
from grammar_ls.markup.nodes import XmlNode, root_of
from grammar_ls.markup.parser import parse
from grammar_ls.markup.values import XmlValue
from grammar_ls.text.normalization import to_nfc

T = TypeVar("T")

_DEFINITION_ELEMENTS = ("MACRO", "FUNCTION", "PATTERN", "TYPE")
_OPERAND_WRAPPERS = ("REG-EXP", "ARGS")
_LITERAL_ELEMENTS = ("STRING", "SYMBOL", "FIRST", "LAST", "SEPARATOR", "FEATURE")
"""The elements whose text is compared with the input, so that every character of it counts."""

_NO_VALUES: Mapping[str, XmlValue] = {}
_PRESERVING_ROOT = root_of(parse('<root xml:space="preserve"/>', lambda name: None))
"""Stands in for a root with `xml:space="preserve"` while one of its children is read alone."""


def read_settings(root: XmlNode | None) -> Settings:
    """Read a grammar's `COMPILER_SETTINGS`, at whatever depth each setting is nested."""
    node = root.child("COMPILER_SETTINGS") if root else None
    texts = {
        element.name.lower(): element.text().text.strip()
        for element in reachable([node] if node else [], XmlNode.children)
    }
    values: dict[str, Any] = {}
    for setting in fields(Settings):
        if text := texts.get(setting.name):
            values[setting.name] = text in ("true", "1") if setting.type is bool else text
    return Settings(**values)


def read_definition(node: XmlNode) -> Definition:
    """Read a `MACRO`, `FUNCTION`, `PATTERN` or `TYPE` element.

    A function without a `PARAM_COUNT` has as many parameters as the highest `id` of an `ARG` in its
    body.
    """
    body = _read_token(node) if node.name == "TYPE" else _first_operand(node.child("REG-EXP"), node)
    count = parse_whole_number(_child_text(node, "PARAM_COUNT").text)
    if count is None:
        numbers = (inner.number("id") for inner in body.walk() if inner.operator == "ARG")
        count = max(numbers, default=0) if node.name == "FUNCTION" else 0
    pattern_id = _child_text(node, "ID") if node.child("ID") else None
    name = _child_text(node, "NAME")
    callees = tuple({intern_value(inner.callee): None for inner in body.walk() if inner.callee})
    return Definition(node.name, name, body, count, pattern_id, (node.name, name.text), callees)


def read_if_definition(node: XmlNode) -> Definition | None:
    """Return the cached definition of a top-level element, or `None` if it is not a definition."""
    if node.name not in _DEFINITION_ELEMENTS:
        return None
    return node.read_cached(inheriting_space(read_definition, node.parent))


def inheriting_space(
    reader: Callable[[XmlNode], T], root: XmlNode | None
) -> Callable[[XmlNode], T]:
    """Adapt a cached reader of top-level elements to the root's `xml:space`.

    A cached reader gets an element without its parent, so it cannot look at the root itself.
    """
    return _preserving_space(reader) if root and is_space_preserved(root) else reader


@cache
def _preserving_space(reader: Callable[[XmlNode], T]) -> Callable[[XmlNode], T]:
    return lambda node: reader(XmlNode(node.element, node.start, _PRESERVING_ROOT))


def read_expression(node: XmlNode) -> Expression:
    """Read an element whose name is one of `OPERATORS`."""
    if node.name == "TOKEN":
        return _read_token(node)
    if node.name == "INCLUDE":
        return _read_import(node)
    if node.name == "REWRITE":
        return _read_rule(node)
    if node.name == "TABLE":
        return _read_table(node)

    operands: list[Expression] = []
    values = _read_attributes(node)
    for child in node.children():
        if child.name in OPERATORS:
            operands.append(read_expression(child))
        elif child.name in _OPERAND_WRAPPERS:
            operands += _read_operands(child)
        else:
            values[child.name] = _read_text(child)
    if node.name in ("STRING", "SYMBOL", "PRE-DEF"):
        values[""] = _read_text(node)
    return Expression(
        node.name, intern_value(node.name_span), tuple(operands), values or _NO_VALUES
    )


def is_space_preserved(node: XmlNode) -> bool:
    """Return whether the nearest `xml:space`, on this element or an ancestor, is `preserve`."""
    values = (ancestor.get("xml:space") for ancestor in reversed(node.path_from_root()))
    return next(filter(None, values), "") == "preserve"


def _read_operands(wrapper: XmlNode) -> list[Expression]:
    operands = []
    for child in wrapper.children():
        if child.name in OPERATORS:
            operands.append(read_expression(child))
        elif child.name in _OPERAND_WRAPPERS:
            operands += _read_operands(child)
    return operands


def _first_operand(wrapper: XmlNode | None, parent: XmlNode, default: str = "EMPTY") -> Expression:
    """Return the first expression inside a wrapper element such as `REG-EXP`.

    If there is none, return the constant that `default` names, with the span of `parent`'s name.
    """
    operands = _read_operands(wrapper) if wrapper else []
    return operands[0] if operands else Expression(default, parent.name_span)


def _read_rule(node: XmlNode) -> Expression:
    parts = {
        role: _first_operand(wrapper, node, "EPSILON")
        for role in RULE_PARTS
        if (wrapper := node.child(role))
    }
    if table := node.child("TABLE"):
        parts = {"MAP": _read_table(table), **parts}
    values = _read_attributes(node)
    return Expression(node.name, node.name_span, tuple(parts.values()), values, roles=tuple(parts))


def _read_table(node: XmlNode) -> Expression:
    def read_side(pair: XmlNode, name: str) -> XmlValue:
        return _normalized(pair.attribute(name) or XmlValue("", pair.name_span))

    pairs = tuple(
        (read_side(pair, "from"), read_side(pair, "to")) for pair in node.children("PAIR")
    )
    values = {"FILE": _child_text(node, "FILE")} if node.child("FILE") else _NO_VALUES
    return Expression(node.name, node.name_span, values=values, pairs=pairs)


def _read_token(node: XmlNode) -> Expression:
    features = tuple(
        (name.trimmed(), _read_text(feature))
        for feature in node.children("FEATURE")
        if (name := feature.attribute("name"))
    )
    return Expression("TOKEN", node.name_span, values=_read_attributes(node), features=features)


def _read_import(node: XmlNode) -> Expression:
    source = next(node.children("FILE", "COMPILED", "DATABASE_ENTRY"), None)
    if source is None:
        return Expression("EMPTY", node.name_span)
    if source.name != "DATABASE_ENTRY":
        values = {**_read_attributes(source), "": _read_text(source)}
        return Expression(source.name, source.name_span, values=values)

    entry = source.child("DB_WORD_LIST") or source
    parts = (part for row in entry.children("ROW_STRUCTURE") for part in row.children())
    query = SqlQuery(
        _child_text(entry, "DB_NAME"),
        _child_text(entry, "USER_NAME").text,
        _child_text(entry, "SQL_QUERY"),
        tuple(RowPart(part.name == "DB_FIELD", _read_text(part)) for part in parts),
    )
    return Expression(source.name, source.name_span, query=query)


def _read_attributes(node: XmlNode) -> dict[str, XmlValue]:
    return {name: value.trimmed() for name, _, value in node.attributes()}


def _child_text(node: XmlNode, name: str) -> XmlValue:
    child = node.child(name)
    return _read_text(child) if child else XmlValue("", node.name_span)


def _read_text(node: XmlNode) -> XmlValue:
    """Return an element's text, trimmed of white space.

    The text of one of `_LITERAL_ELEMENTS` is also put in NFC. It keeps white space that is written
    as a character reference, or that `xml:space="preserve"` covers.
    """
    raw = node.text()
    raw = XmlValue(intern_value(raw.text), intern_value(raw.span), raw.offsets, raw.escaped_spaces)
    if node.name not in _LITERAL_ELEMENTS:
        return raw.trimmed()
    return _normalized(raw if is_space_preserved(node) else raw.trimmed_of_layout())


def _normalized(value: XmlValue) -> XmlValue:
    normalized = to_nfc(value.text)
    return value if normalized == value.text else XmlValue(normalized, value.span)
