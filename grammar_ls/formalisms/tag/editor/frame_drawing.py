"""Shows the meaning of a tree or a sense as its author wrote it, for pictures and for hovers.

A link (a coreference variable) appears under its own name, as it does in the features of a tree.
"""

from grammar_ls.core.pictures import Matrix
from grammar_ls.formalisms.tag.model.meanings import (
    FALSE,
    FlatLiteral,
    FrameDescription,
    Meaning,
    TypeConstraint,
)
from grammar_ls.formalisms.tag.semantics.notation import Reading, format_disjunction, format_matrix


def draw_meaning(meaning: Meaning | None) -> Reading:
    """Return the frames of a meaning as matrices, and its relations and literals as text."""
    frames, relations, literals = meaning or Meaning()
    formulas = [f"{name}({', '.join(map(_format, arguments))})" for name, arguments in relations]
    return Reading(list(map(_draw_frame, frames)), [*formulas, *map(_format_literal, literals)])


def format_constraint(constraint: TypeConstraint) -> str:
    """Return a constraint of the hierarchy as `[eating] → [theme: [food]]`, or as a prohibition."""
    condition, consequence = constraint
    if FALSE in consequence.types:
        is_about_types = condition.types and not condition.attributes
        forbidden = " and ".join(sorted(condition.types)) if is_about_types else _format(condition)
        return f"nothing is {forbidden}"
    return " → ".join(map(_format, constraint))


def _draw_value(value: FrameDescription) -> Matrix | str:
    if not value.atoms:
        return _draw_frame(value)
    return "".join(f"#{link}:" for link in value.links) + format_disjunction(value.atoms)


def _draw_frame(frame: FrameDescription) -> Matrix:
    rows = [(name, _draw_value(value)) for name, value in frame.attributes]
    is_reference = bool(frame.links) and not (frame.types or rows)
    return Matrix("#".join(frame.links), sorted(frame.types), rows, is_reference)


def _format(value: FrameDescription) -> str:
    return format_matrix(_draw_value(value))


def _format_literal(literal: FlatLiteral) -> str:
    label = f"{_format(literal.label)}:" if literal.label else ""
    predicate = ("¬" if literal.is_negated else "") + _format(literal.predicate)
    return f"{label}{predicate}({','.join(map(_format, literal.arguments))})"
