"""The constraints of SCSL rules as formulas over the attributes of nodes, and their evaluation.

A node is named by a *designator*, a variable such as `.1`. It lies in the rule's *forest* (its
input) or in its *tree part* (its output), and only the nodes of the tree part can be assigned to.
Values are hierarchies, and the *level* of an operator says how deep into them it looks.
"""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

from grammar_ls.formalisms.scsl.formats.nodes import Part
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.declarations import Attribute
from grammar_ls.formalisms.scsl.model.values import Value


@dataclass(frozen=True, slots=True)
class Constant:
    """A term that is a literal value."""

    value: Value


@dataclass(frozen=True, slots=True)
class AttributeRef:
    """A term that refers to an attribute of a node, such as `cat(F.1)`."""

    part: Part | None
    """The part of the rule that the node is in. A node of a left or right context has `FOREST`.

    It is `None` for a designator without the prefix `T` or `F`, until the compiler chooses a part.
    """
    designator: str
    attribute: Attribute


@dataclass(frozen=True, slots=True)
class Calculation:
    """A term that applies a set operator or an arithmetic operator to two terms."""

    operator: str
    level: int
    left: "Term"
    right: "Term"


Term = Constant | AttributeRef | Calculation


@dataclass(frozen=True, slots=True)
class Comparison:
    """An atomic formula that compares two terms, down to some level of their values."""

    operator: str
    level: int
    left: Term
    right: Term


@dataclass(frozen=True, slots=True)
class Correspondence:
    """The atomic formula `CORRES`: a node of the tree part starts as a copy of a forest node."""

    tree: str
    forest: str


@dataclass(frozen=True, slots=True)
class Connective:
    """A Boolean combination of formulas."""

    operator: str
    """One of `&`, `V`, `^` and `<=>`. The compiler rewrites `=>` and `XOR` in terms of these."""
    operands: Sequence["Formula"]


Formula = Comparison | Correspondence | Connective

ASSIGNING_OPERATORS = ("=", "IN", "SUBSET")
"""The comparisons that the solver can make true by assigning a value to one of their operands."""

Valuation = Callable[[AttributeRef], Value]
"""Returns the value of an attribute of a node, or raises `AbsentNodeError`."""


class AbsentNodeError(Exception):
    """An attribute was read from an optional pattern that matched nothing.

    SCSL defines a comparison that reads such an attribute to be true.
    """


_SET_OPERATIONS = {"UNION": values.union, "INTER": values.intersection, "MINUS": values.difference}
_ARITHMETIC = {"+": operator.add, "-": operator.sub}
_ORDERINGS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}


def evaluate(term: Term, valuation: Valuation) -> Value | None:
    """Return the value of a term, or `None` if it does arithmetic on an unset number."""
    if isinstance(term, AttributeRef):
        return valuation(term)
    if isinstance(term, Constant):
        return term.value
    left, right = evaluate(term.left, valuation), evaluate(term.right, valuation)
    if left is None or right is None:
        return None
    if term.operator in _SET_OPERATIONS:
        return _SET_OPERATIONS[term.operator](left, right, term.level)
    if not left or not right:
        return None
    return values.from_atom(_ARITHMETIC[term.operator](values.to_atom(left), values.to_atom(right)))


def holds(
    formula: Formula, valuation: Valuation, correspondences: Sequence[Correspondence] = ()
) -> bool:
    """Return whether a formula is true, given the values and the `CORRES` that are true."""
    if isinstance(formula, Comparison):
        return _comparison_holds(formula, valuation)
    if isinstance(formula, Correspondence):
        return formula in correspondences
    truths = (holds(operand, valuation, correspondences) for operand in formula.operands)
    match formula.operator:
        case "&":
            return all(truths)
        case "V":
            return any(truths)
        case "^":
            return not next(truths)
        case _:
            return next(truths) == next(truths)


def _comparison_holds(comparison: Comparison, valuation: Valuation) -> bool:
    try:
        left, right = evaluate(comparison.left, valuation), evaluate(comparison.right, valuation)
    except AbsentNodeError:
        return True
    if left is None or right is None:
        return False
    if ordering := _ORDERINGS.get(comparison.operator):
        first, second = values.to_atom(left), values.to_atom(right)
        return isinstance(first, int) and isinstance(second, int) and ordering(first, second)

    # A value is a set of branches (paths from a root), and contains every prefix of them. So two
    # values differ within the level exactly if they differ in a branch no longer than the level.
    is_equality = comparison.operator in ("=", "^=")
    differing = left ^ right if is_equality else left - right
    agree = not differing or min(map(len, differing)) > comparison.level
    if comparison.operator == "IN":
        return agree and bool(left)
    return not agree if comparison.operator == "^=" else agree


def atoms(formula: Formula) -> Iterator[Comparison | Correspondence]:
    """Yield the atomic formulas in a formula, from left to right."""
    if isinstance(formula, Connective):
        for operand in formula.operands:
            yield from atoms(operand)
    else:
        yield formula


def terms(formula: Formula) -> Iterator[Term]:
    """Yield all the terms and subterms in a formula, breadth first."""
    comparisons = (atom for atom in atoms(formula) if isinstance(atom, Comparison))
    queue = [side for comparison in comparisons for side in (comparison.left, comparison.right)]
    for term in queue:
        yield term
        if isinstance(term, Calculation):
            queue += [term.left, term.right]


def references(formula: Formula) -> list[AttributeRef]:
    """Return the attribute references in a formula."""
    return [term for term in terms(formula) if isinstance(term, AttributeRef)]


def assignments(formula: Formula, polarities: tuple[bool, ...] = (True,)) -> Iterator[Comparison]:
    """Yield the comparisons that can assign a value in order to make a formula true.

    These are the ones with an assigning operator and positive polarity. `polarities` are the truth
    values that may be required of the formula itself.
    """
    if isinstance(formula, Comparison):
        if formula.operator in ASSIGNING_OPERATORS and True in polarities:
            yield formula
    elif isinstance(formula, Connective):
        if formula.operator == "^":
            polarities = tuple(not polarity for polarity in polarities)
        elif formula.operator == "<=>":
            polarities = (True, False)
        for operand in formula.operands:
            yield from assignments(operand, polarities)


def assignment_targets(formula: Formula) -> Iterator[AttributeRef]:
    """Yield the references that a formula can assign to if they are in the tree part."""
    for assignment in assignments(formula):
        for side in (assignment.left, assignment.right):
            if isinstance(side, AttributeRef):
                yield side


def substitute(formula: Formula, replacement: Callable[[AttributeRef], Term]) -> Formula:
    """Return a formula with each attribute reference replaced by a term."""

    def in_term(term: Term) -> Term:
        if isinstance(term, Calculation):
            return replace(term, left=in_term(term.left), right=in_term(term.right))
        return replacement(term) if isinstance(term, AttributeRef) else term

    return replace_operands(formula, in_term)


def replace_operands(formula: Formula, replacement: Callable[[Term], Term]) -> Formula:
    """Return a formula with each operand of each of its comparisons replaced by a term."""
    if isinstance(formula, Comparison):
        left, right = replacement(formula.left), replacement(formula.right)
        return Comparison(formula.operator, formula.level, left, right)
    if isinstance(formula, Connective):
        operands = tuple(replace_operands(operand, replacement) for operand in formula.operands)
        return Connective(formula.operator, operands)
    return formula
