"""The syntax tree of an SCSL file.

A *chart* is SCSL's word for a rule. Its *forest* is its input, a sequence of tree patterns and
quoted words. Its *tree part* is its output, and its *contexts* say what must surround its words. A
*decoration* is a hierarchy of attributes that a node carries beside its label.

All spans are relative to the start of their section, the piece of the file that is parsed as one
unit: a chart, a declaration, or a run of lexicon entries.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

from grammar_ls.text.spans import Span


class Part(StrEnum):
    """The tree part or the forest part of a chart. The value is the prefix of its designators."""

    TREE = "T"
    FOREST = "F"


class TypeKind(StrEnum):
    """The type constructors with which an attribute can be declared."""

    SET = "SET"
    SCALAR = "SCALAR"
    STRING = "STRING"
    INTEGER = "INTEGER"


@dataclass(slots=True)
class Name:
    """An identifier or an operator, with its position."""

    text: str
    span: Span


# Expressions


@dataclass(slots=True)
class StringLiteral:
    """A string in quotation marks."""

    text: str
    span: Span
    content_span: Span
    """The span without the quotation marks."""


@dataclass(slots=True)
class IntegerLiteral:
    """A whole number, which may be negative."""

    number: int
    span: Span


@dataclass(slots=True)
class Designator:
    """A variable of a chart, which stands for a node (`.1`), a tree (`@2`) or trees (`$3`)."""

    name: str
    """The sigil (`.`, `@` or `$`) and the number, without the prefix `T` or `F`."""
    part: Part | None
    """The part that the prefix names, or `None` if there is no prefix."""
    span: Span

    @property
    def number_span(self) -> Span:
        """The span of the number that follows the sigil."""
        return Span(self.span.end - len(self.name) + 1, self.span.end)


@dataclass(slots=True)
class Call:
    """A name with optional arguments.

    It may be a value such as `noun(animate)`, an attribute such as `cat(.1)`, or `CORRES(…)`.
    """

    name: Name
    arguments: Sequence["Expression"]
    span: Span


@dataclass(slots=True)
class SetLiteral:
    """A set of values in braces."""

    members: Sequence["Expression"]
    span: Span


@dataclass(slots=True)
class Operation:
    """An operator applied to its operands."""

    operator: Name
    level: int | None
    """The level written after the operator, as in `=2`: how deep into values it looks."""
    operands: Sequence["Expression"]
    """In a constraint, `^` has one operand, `&` and `V` have two or more, and the rest have two."""
    span: Span


@dataclass(slots=True)
class MissingExpression:
    """A placeholder for an expression that could not be parsed."""

    span: Span


Expression = (
    StringLiteral | IntegerLiteral | Designator | Call | SetLiteral | Operation | MissingExpression
)


def subexpressions(expression: Expression) -> Sequence[Expression]:
    """Return the direct children of an expression."""
    match expression:
        case Call(arguments=children) | SetLiteral(members=children) | Operation(operands=children):
            return children
    return ()


def walk_expression(expression: Expression) -> Iterator[Expression]:
    """Yield an expression and all its descendants, in preorder."""
    yield expression
    for child in subexpressions(expression):
        yield from walk_expression(child)


def designators_in(expression: Expression) -> Iterator[Designator]:
    """Yield the designators in an expression, from left to right."""
    return (node for node in walk_expression(expression) if isinstance(node, Designator))


def expressions_at(expression: Expression, offset: int) -> list[Expression]:
    """Return the nested expressions that contain an offset, outermost first."""
    path: list[Expression] = []
    candidates: Sequence[Expression] = [expression]
    while containing := [node for node in candidates if node.span.contains(offset)]:
        path.append(containing[-1])
        candidates = subexpressions(containing[-1])
    return path


def split_conjunction(constraints: Expression | None) -> Iterator[Expression]:
    """Yield the expressions that `&` joins at the top level of a chart's constraints."""
    if isinstance(constraints, Operation) and constraints.operator.text == "&":
        for operand in constraints.operands:
            yield from split_conjunction(operand)
    elif constraints:
        yield constraints


def as_attribute_access(expression: Expression) -> tuple[list[Name], Designator] | None:
    """Split an expression such as `semantic(noun(.1))` into its names and its designator.

    The outermost name comes first. Returns `None` if the expression does not have this form.
    """
    names = []
    while isinstance(expression, Call) and len(expression.arguments) == 1:
        names.append(expression.name)
        expression = expression.arguments[0]
    return (names, expression) if names and isinstance(expression, Designator) else None


# Charts


@dataclass(slots=True)
class PatternSyntax:
    """A tree pattern as it is written, such as `.1*(.2, $3)`."""

    designator: Designator
    quantifier: str
    """`?`, `*`, `+`, or the empty string. The manual and the messages call it a mark."""
    children: Sequence["PatternSyntax"]
    span: Span

    def walk(self) -> Iterator["PatternSyntax"]:
        """Yield this pattern and all those inside it, in preorder."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(slots=True)
class ElementSyntax:
    """An element of a forest or of a context as it is written: a pattern or a quoted word."""

    body: PatternSyntax | StringLiteral
    negated_span: Span | None = None
    """The span of a negated element, including its `^`; `None` if it is not negated."""

    @property
    def is_negated(self) -> bool:
        return self.negated_span is not None


@dataclass(slots=True)
class ChartSyntax:
    """A chart as it is written. After a syntax error, any part of it may be missing."""

    name: Name | None
    span: Span
    tree: PatternSyntax | None = None
    forest: Sequence[ElementSyntax] = ()
    left_context: Sequence[ElementSyntax] = ()
    right_context: Sequence[ElementSyntax] = ()
    constraints: Expression | None = None
    clauses: dict[str, Span] = field(default_factory=dict)
    """The span of each clause, by its keyword."""
    has_valid_patterns: bool = True
    """Whether there is a tree and a forest, and neither they nor a context has a syntax error."""

    @property
    def elements(self) -> list[ElementSyntax]:
        """The elements of the forest and of both contexts."""
        return [*self.forest, *self.left_context, *self.right_context]

    @property
    def tree_patterns(self) -> list[PatternSyntax]:
        return list(self.tree.walk()) if self.tree else []

    @property
    def forest_patterns(self) -> list[PatternSyntax]:
        return _patterns_in(self.forest)

    @property
    def context_patterns(self) -> list[PatternSyntax]:
        return _patterns_in([*self.left_context, *self.right_context])

    @property
    def patterns(self) -> list[PatternSyntax]:
        """All the patterns. The forest comes first, since it defines what the tree part copies."""
        return [*self.forest_patterns, *self.tree_patterns, *self.context_patterns]


def _patterns_in(elements: Sequence[ElementSyntax]) -> list[PatternSyntax]:
    roots = (element.body for element in elements if isinstance(element.body, PatternSyntax))
    return [pattern for root in roots for pattern in root.walk()]


# Other statements


@dataclass(slots=True)
class AttributeDeclaration:
    """The declaration of a decoration, of an attribute inside one, or of a plain value."""

    name: Name
    kind: TypeKind | None
    """`None` for a plain value."""
    members: Sequence["AttributeDeclaration"]
    span: Span

    def walk(self) -> Iterator["AttributeDeclaration"]:
        """Yield this declaration and all those inside it, in preorder."""
        yield self
        for member in self.members:
            yield from member.walk()


@dataclass(slots=True)
class LabelDeclaration:
    """A `LABEL` statement, which names the label and says which strings it may be."""

    name: Name
    labels: Expression | None
    """A regular expression of strings with `,`, `+` and `*`; `None` allows any string."""
    span: Span


@dataclass(slots=True)
class EntrySyntax:
    """An entry of the lexicon as it is written."""

    word: StringLiteral
    label: StringLiteral | None
    decoration: Sequence[Expression]
    span: Span


@dataclass(slots=True)
class IncludeStatement:
    """An `INCLUDE` statement."""

    file: StringLiteral
    span: Span


Statement = ChartSyntax | AttributeDeclaration | LabelDeclaration | EntrySyntax | IncludeStatement
