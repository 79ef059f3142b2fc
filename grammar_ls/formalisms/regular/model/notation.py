"""Formats a regular expression in textbook notation, such as `Digit+ ("km" | "miles")`.

Hovers, pictures and messages show this notation in place of the grammar's XML.
"""

import json

from grammar_ls.formalisms.regular.model.expressions import Expression, RuleMode
from grammar_ls.text.messages import truncate_list

_INFIX_SYMBOLS = {
    "UNION": " | ",
    "CONCAT": " ",
    "INTERSECTION": " & ",
    "DIFFERENCE": " - ",
    "CROSS": " : ",
    "COMPOSE": " ∘ ",
    "PRIORITY-UNION": " .P. ",
    "PARALLEL": " ,, ",
}
_POSTFIX_SYMBOLS = {"STAR": "*", "PLUS": "+", "ZERO-ONE": "?", "INVERT": "⁻¹"}
_CONSTANTS = {"SIGMA": "Σ", "EPSILON": "ε", "EMPTY": "∅", "BOUNDARY": "#"}
_AFFIX_TEMPLATES = {"PREFIX": "{} Σ*", "SUFFIX": "Σ* {}", "INFIX": "Σ* {} Σ*"}
_LOW_PRECEDENCE = {*_INFIX_SYMBOLS, *_AFFIX_TEMPLATES, "REWRITE", "COMPLEMENT"}
_MAX_PAIRS = 8
"""How many pairs of a table are shown."""


def quote(text: str) -> str:
    """Return a text in double quotes, with control characters escaped."""
    return json.dumps(text, ensure_ascii=False)


def format_expression(expression: Expression) -> str:
    """Return an expression in textbook notation. A missing operand is shown as an ellipsis."""
    operator, text = expression.operator, expression.text
    if operator in ("REVERSE", "FUNCTION", "SLOT", "PROJECT"):
        # These enclose their operands in brackets of their own.
        name = text("NAME") or text("name") or text("side") or operator.lower()
        arguments = ", ".join(map(format_expression, expression.operands))
        return f"[{name}: {arguments}]" if operator == "SLOT" else f"{name}({arguments})"

    operands = [_format_operand(operand, operator) for operand in expression.operands]
    first = operands[0] if operands else "…"
    if operator in _INFIX_SYMBOLS:
        return _INFIX_SYMBOLS[operator].join(operands) or "…"
    if operator in _POSTFIX_SYMBOLS:
        return first + _POSTFIX_SYMBOLS[operator]
    if operator in _AFFIX_TEMPLATES:
        return _AFFIX_TEMPLATES[operator].format(first)
    match operator:
        case "COMPLEMENT":
            return f"~{first}"
        case "RANGE":
            return f"{first}{{{text('START')},{text('END')}}}"
        case "N-TIMES":
            return f"{first}{{{text('END')}}}"
        case "WEIGHT":
            return f"{first}<{text('VALUE')}>"
        case "REWRITE":
            return _format_rule(
                dict(zip(expression.roles, operands, strict=True)), expression.rule_mode
            )
    return _format_atom(expression)


def _format_rule(parts: dict[str, str], mode: RuleMode) -> str:
    """Format a rule, given its formatted parts. An optional rule has its arrow in parentheses."""
    arrow = "(→)" if mode.is_optional else "→"
    source, target, before, after, left, right = (
        parts.get(role, _CONSTANTS["EPSILON"])
        for role in ("FROM", "TO", "BEFORE", "AFTER", "LEFT", "RIGHT")
    )
    if "MAP" in parts:
        change = f"{arrow} {parts['MAP']}"
    elif "BEFORE" in parts or "AFTER" in parts:
        change = f"{source} {arrow} {before} … {after}"
    else:
        change = f"{source} {arrow} {target}"
    remarks = [f"{mode.match} matches"] if mode.match != RuleMode().match else []
    if mode.left_side != RuleMode().left_side:
        remarks.append(f"left context in the {mode.left_side}")
    return ", ".join([f"{change} / {left} _ {right}", *remarks])


def _format_atom(expression: Expression) -> str:
    text = expression.text
    match expression.operator:
        case "STRING":
            return quote(text())
        case "SYMBOL":
            return f"‹{text()}›"
        case "TABLE":
            rows = [
                f"{quote(read.text)}:{quote(written.text)}" for read, written in expression.pairs
            ]
            rows += [f"@{quote(text('FILE'))}"] if text("FILE") else []
            return f"{{{', '.join(truncate_list(rows, _MAX_PAIRS, '…'))}}}"
        case "CHAR-SET":
            return f"[{text('FIRST')}-{text('LAST')}]"
        case "PRE-DEF":
            return text()
        case "ARG":
            return f"${text('id')}"
        case "TOKEN":
            features = (f"{name.text}={values.text}" for name, values in expression.features)
            return f"⟨{' '.join(filter(None, [text('type'), *features]))}⟩"
        case "FILE" | "COMPILED":
            return f"@{quote(text())}"
    query = expression.query
    return f"@{quote(query.database.text)}" if query else _CONSTANTS[expression.operator]


def _format_operand(operand: Expression, parent_operator: str) -> str:
    """Format an operand, in parentheses unless it binds more tightly than its parent."""
    is_concat_in_union = parent_operator == "UNION" and operand.operator == "CONCAT"
    if operand.operator in _LOW_PRECEDENCE and not is_concat_in_union:
        return f"({format_expression(operand)})"
    return format_expression(operand)
