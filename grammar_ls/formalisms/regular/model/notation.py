"""An expression in the notation of textbooks."""

import json

from grammar_ls.formalisms.regular.model.expressions import Expression

_INFIXES = {
    "UNION": " | ",
    "CONCAT": " ",
    "INTERSECTION": " & ",
    "DIFFERENCE": " - ",
    "CROSS": " : ",
    "COMPOSE": " ∘ ",
}
_POSTFIXES = {"STAR": "*", "PLUS": "+", "ZERO-ONE": "?"}
_CONSTANTS = {"SIGMA": "Σ", "EPSILON": "ε", "EMPTY": "∅"}
_FRAMES = {"PREFIX": "{} Σ*", "SUFFIX": "Σ* {}", "INFIX": "Σ* {} Σ*"}
_LOOSE = {*_INFIXES, *_FRAMES, "REWRITE", "COMPLEMENT"}


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def notation(expression: Expression) -> str:
    operator, text = expression.operator, expression.text
    tight = [_tight(each, operator) for each in expression.operands]
    first = tight[0] if tight else "…"
    if operator in _INFIXES:
        return _INFIXES[operator].join(tight) or "…"
    if operator in _POSTFIXES:
        return first + _POSTFIXES[operator]
    if operator in _FRAMES:
        return _FRAMES[operator].format(first)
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
            return "{} → {} / {} _ {}".format(*tight)
        case "REVERSE" | "FUNCTION" | "SLOT":
            name = text("NAME") or text("name") or "reverse"
            inner = ", ".join(map(notation, expression.operands))
            return f"[{name}: {inner}]" if operator == "SLOT" else f"{name}({inner})"
    return _atom(expression)


def _atom(expression: Expression) -> str:
    text = expression.text
    match expression.operator:
        case "STRING":
            return quoted(text())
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
            return f"@{quoted(text())}"
    query = expression.query
    return f"@{quoted(query.database.text)}" if query else _CONSTANTS[expression.operator]


def _tight(operand: Expression, around: str) -> str:
    is_bare = operand.operator not in _LOOSE or (around == "UNION" and operand.operator == "CONCAT")
    if around in ("REVERSE", "FUNCTION", "SLOT"):
        return ""  # Those have brackets of their own.
    return notation(operand) if is_bare else f"({notation(operand)})"
