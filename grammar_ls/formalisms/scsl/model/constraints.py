"""Compiles the constraints of an SCSL rule to formulas, resolving their names and checking types.

A chart (SCSL's word for a rule) matches its *forest* and builds its *tree part*. Its constraints
read attributes through *designators*, the variables of its patterns, as in `cat(.1) = noun`. A
designator is an optional prefix (`T` for the tree part, `F` for the forest), a sigil (`.` for a
node, `@` for a tree, `$` for a sequence of trees) and a number. `CORRES(T.0, F.1)` says that a node
of the tree part starts as a copy of a node of the forest. A type is represented by an attribute
that has it.

An expression that has an error is reported and compiled to a placeholder (true, or the empty
value), so that all the errors of a chart are found at once.
"""

from dataclasses import replace
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.expressions import COMPARISONS, CORRES, LEVELLED_OPERATORS
from grammar_ls.formalisms.scsl.formats.nodes import (
    Call,
    ChartSyntax,
    Designator,
    Expression,
    IntegerLiteral,
    MissingExpression,
    Name,
    Operation,
    Part,
    PatternSyntax,
    TypeKind,
    as_attribute_access,
    walk_expression,
)
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations
from grammar_ls.formalisms.scsl.model.formulas import (
    AttributeRef,
    Calculation,
    Comparison,
    Connective,
    Constant,
    Correspondence,
    Formula,
    Term,
)
from grammar_ls.formalisms.scsl.model.literals import LiteralCompiler
from grammar_ls.formalisms.scsl.model.values import EMPTY
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.messages import closest_name, join_with_or
from grammar_ls.text.spans import Edit, Span

SET_OPERATORS = ("UNION", "INTER", "MINUS")
NUMERIC_OPERATORS = ("+", "-", "<", "<=", ">", ">=")
CALCULATIONS = (*SET_OPERATORS, "+", "-")
"""The operators whose result is a value, and not a truth value."""

_NUMBER = Attribute("this operator", (), TypeKind.INTEGER)
"""The type of the operands of a numeric operator. Messages about a wrong operand use its name."""

_TRUE = Connective("&", ())
"""The empty conjunction, which is always true."""


def infer_type(expression: Expression, declarations: Declarations) -> Attribute | None:
    """Return an attribute that has the type of a term, or `None` if the type cannot be inferred."""
    if access := as_attribute_access(expression):
        attributes = declarations.resolve([name.text for name in access[0]])
        return attributes[0] if len(attributes) == 1 else None
    if isinstance(expression, Operation) and expression.operator.text in CALCULATIONS:
        return infer_operand_type(expression, declarations)
    return None


def infer_operand_type(operation: Operation, declarations: Declarations) -> Attribute | None:
    """Return an attribute that has the type which the operands of an operation must have."""
    if operation.operator.text in NUMERIC_OPERATORS:
        return _NUMBER
    types = (infer_type(operand, declarations) for operand in operation.operands)
    return next(filter(None, types), None)


class ComparedLiteral(NamedTuple):
    """A literal that a constraint compares directly with an attribute of a node."""

    constant: Constant
    attribute: Attribute
    is_choice: bool
    """Whether it is the right operand of `IN`."""


class ConstraintCompiler:
    """The compiler of one chart's constraints, which adds its errors to a `LiteralCompiler`."""

    def __init__(self, chart: ChartSyntax, literals: LiteralCompiler) -> None:
        self.literals = literals
        self._declarations = literals.declarations
        self._report_error = literals.report_error
        self._has_valid_patterns = chart.has_valid_patterns
        self._tree = _designator_names(chart.tree_patterns)
        self._forest = _designator_names(chart.forest_patterns)
        self._forest_and_contexts = [*self._forest, *_designator_names(chart.context_patterns)]
        self.compared_literals: dict[Span, ComparedLiteral] = {}
        """The literals whose values have no effect on how the rest of the chart is compiled."""
        self.attribute_uses: dict[Span, set[Attribute]] = {}
        """The attributes that each literal and each access to an attribute uses."""

    def compile_formula(self, expression: Expression) -> Formula:
        """Return the formula of a condition."""
        if isinstance(expression, Call) and expression.name.text == CORRES:
            return self._compile_correspondence(expression)
        if not isinstance(expression, Operation) or expression.operator.text in CALCULATIONS:
            self._report_not_a_condition(expression)
            return _TRUE
        operator = expression.operator.text
        if operator in COMPARISONS:
            left, right = self._compile_operands(expression, None)
            first, second = expression.operands
            if isinstance(left, AttributeRef) and isinstance(right, Constant):
                literal = ComparedLiteral(right, left.attribute, is_choice=operator == "IN")
                self.compared_literals[second.span] = literal
            elif isinstance(left, Constant) and isinstance(right, AttributeRef):
                literal = ComparedLiteral(left, right.attribute, is_choice=False)
                self.compared_literals[first.span] = literal
            return Comparison(operator, expression.level or 1, left, right)

        operands = tuple(map(self.compile_formula, expression.operands))
        if operator == "=>":
            return Connective("V", (Connective("^", operands[:1]), operands[1]))
        if operator == "XOR":
            return Connective("^", (Connective("<=>", operands),))
        return Connective(operator, operands)

    def _report_not_a_condition(self, expression: Expression) -> None:
        if any(isinstance(node, MissingExpression) for node in walk_expression(expression)):
            return
        message = "a condition is expected here, but this is a value: compare it with something"
        diagnostic = error("wrong-type", expression.span, message)
        if isinstance(expression, Call) and closest_name(expression.name.text, [CORRES]):
            diagnostic = diagnostic.moved_to(expression.name.span).with_correction(CORRES)
        self.literals.diagnostics.append(diagnostic)

    # Terms

    def _compile_operands(
        self, operation: Operation, result_type: Attribute | None
    ) -> tuple[Term, Term]:
        """Return the two operands as terms, of `result_type` if neither one's type is known."""
        expected = infer_operand_type(operation, self._declarations) or result_type
        if not self._check_operand_types(operation):
            expected = None
        left, right = operation.operands
        return (
            self._compile_term(left, expected, is_choice=False),
            self._compile_term(right, expected, is_choice=operation.operator.text == "IN"),
        )

    def _compile_term(
        self, expression: Expression, expected: Attribute | None, *, is_choice: bool
    ) -> Term:
        """Return the term of an operand that should have the type of the attribute `expected`.

        `is_choice` is true of the right operand of `IN`, which may list several values even if the
        attribute holds only one.
        """
        if access := as_attribute_access(expression):
            return self._compile_reference(*access)
        if isinstance(expression, Designator):
            message = f"a node cannot be compared, but its attributes can: name({expression.name})"
            self._report_error("wrong-type", expression.span, message)
        elif diagnostic := self._missing_sigil_error(expression, expected):
            self.literals.diagnostics.append(diagnostic)
        elif not isinstance(expression, Operation):
            return self._compile_literal(expression, expected, is_choice=is_choice)
        elif expression.operator.text in CALCULATIONS:
            left, right = self._compile_operands(expression, expected)
            return Calculation(expression.operator.text, expression.level or 1, left, right)
        else:
            message = "a value is expected here, but this is a condition"
            self._report_error("wrong-type", expression.span, message)
        return Constant(EMPTY)

    def _compile_literal(
        self, literal: Expression, expected: Attribute | None, *, is_choice: bool
    ) -> Constant:
        # A compiler of its own tells which attributes this literal alone uses.
        compiler = LiteralCompiler(self._declarations)
        value = compiler.compile_operand(literal, expected, is_choice=is_choice)
        self.literals.diagnostics += compiler.diagnostics
        self._record_use(literal.span, compiler.used_attributes)
        return Constant(value)

    def _record_use(self, span: Span, attributes: set[Attribute]) -> None:
        self.attribute_uses[span] = attributes
        self.literals.used_attributes |= attributes

    def _missing_sigil_error(
        self, expression: Expression, expected: Attribute | None
    ) -> Diagnostic | None:
        """Return an error if an expression such as `gen(1)` is probably meant to be `gen(.1)`."""
        if not isinstance(expression, Call) or len(expression.arguments) != 1:
            return None
        name, (argument,) = expression.name.text, expression.arguments
        if not isinstance(argument, IntegerLiteral) or name not in self._declarations.attributes:
            return None
        if expected is not None and name in expected.members:
            return None  # It is a value of the expected type.
        for designator in (*self._tree, *self._forest_and_contexts):
            if designator[1:] == str(argument.number):
                message = f"a designator begins with '{designator[0]}'"
                diagnostic = error("unknown-designator", argument.span, message)
                return diagnostic.with_correction(designator)
        return None

    def _check_operand_types(self, operation: Operation) -> bool:
        """Report operands that do not suit their operator or each other. Return whether all do."""
        operator = operation.operator
        left, right = (infer_type(operand, self._declarations) for operand in operation.operands)
        required = TypeKind.INTEGER if operator.text in NUMERIC_OPERATORS else TypeKind.SET
        if operator.text in (*NUMERIC_OPERATORS, *SET_OPERATORS, "SUBSET"):
            restricted = [left, right]
        else:
            restricted = [right] if operator.text == "IN" else []

        wrong = [operand for operand in restricted if operand and operand.kind is not required]
        if wrong:
            message = (
                f"{operator.text} needs {_with_article(required)}, and {_state_type(wrong[0])}"
            )
        elif (
            left and right and operator.text in LEVELLED_OPERATORS and not left.is_comparable(right)
        ):
            message = f"{_state_type(left)} and {_state_type(right)}, with no value in common"
        else:
            return True
        self._report_error("wrong-type", operator.span, message)
        return False

    # Attributes

    def _compile_reference(self, names: list[Name], designator: Designator) -> Term:
        attribute = self._resolve_attribute(names, designator)
        if self._check_designator(designator) and attribute:
            self._record_use(designator.span, {attribute})
            return AttributeRef(designator.part, designator.name, attribute)
        return Constant(EMPTY)

    def _resolve_attribute(self, names: list[Name], designator: Designator) -> Attribute | None:
        """Return the attribute that nested names refer to, or report an error and return `None`."""
        declared = self._declarations.attributes
        if unknown := next((name for name in names if name.text not in declared), None):
            message = f"no LABEL or DECORATION declares an attribute '{unknown.text}'"
            diagnostic = error("unknown-attribute", unknown.span, message)
            self.literals.diagnostics.append(diagnostic.with_suggestion(unknown.text, declared))
            return None

        texts = [name.text for name in names]
        attributes = self._declarations.resolve(texts)
        if not attributes:
            message = f"there is no attribute '{texts[0]}' in '{' in '.join(texts[1:])}'"
            self._report_error("unknown-attribute", names[0].span, message)
        elif len(attributes) > 1:
            self._report_ambiguous(attributes, names, designator)
        return attributes[0] if len(attributes) == 1 else None

    def _report_ambiguous(
        self, attributes: list[Attribute], names: list[Name], designator: Designator
    ) -> None:
        """Report an access that may mean several attributes, with a fix for each of them."""
        node = _prefix(designator) + designator.name
        # The edit ends at the designator, so it leaves the existing closing brackets in place.
        replacements = [
            "(".join([*path, node]) + ")" * (len(path) - len(names))
            for path in map(self._declarations.shortest_names, attributes)
        ]
        accesses = [replacement + ")" * len(names) for replacement in replacements]
        message = f"'{names[0].text}' is declared in several places: write {join_with_or(accesses)}"
        diagnostic = error("ambiguous-attribute", names[0].span, message)
        span = Span(names[0].span.start, designator.span.end)
        for replacement, access in zip(replacements, accesses, strict=True):
            diagnostic = diagnostic.with_fix(f"Change to '{access}'", Edit(span, replacement))
        self.literals.diagnostics.append(diagnostic)

    # Designators

    def _check_designator(self, designator: Designator, *, allow_context: bool = True) -> bool:
        """Return whether a designator stands for a node of the chart, and report it if not."""
        name = designator.name
        forest = self._forest_and_contexts if allow_context else self._forest
        if designator.part is Part.TREE:
            place, defined = "the tree part", self._tree
        elif designator.part is Part.FOREST:
            place, defined = "the forest part", forest
        else:
            place, defined = "this chart", [*self._tree, *forest]

        if name not in defined:
            diagnostic = error("unknown-designator", designator.span, f"{place} has no {name}")
            if same_number := next((other for other in defined if other[1:] == name[1:]), None):
                diagnostic = diagnostic.with_correction(_prefix(designator) + same_number)
            # Otherwise a syntax error is the real cause, and it has been reported.
            if self._has_valid_patterns and name[1:2].isdecimal():
                self.literals.diagnostics.append(diagnostic)
            return False
        if name.startswith("$"):
            message = (
                f"{name} is a forest, which has no attributes; "
                f"write @{name[1:]}* in the pattern to test each of its trees"
            )
            self._report_error("wrong-type", designator.span, message)
            return False
        return True

    def _compile_correspondence(self, call: Call) -> Formula:
        """Return the formula of a `CORRES`, whose two arguments may be in either order."""
        designators = [argument for argument in call.arguments if isinstance(argument, Designator)]
        if len(designators) != 2 or len(call.arguments) != 2:
            if not any(isinstance(argument, MissingExpression) for argument in call.arguments):
                message = "CORRES takes two nodes: CORRES(T.0, F.1)"
                self._report_error("bad-corres", call.span, message)
            return _TRUE

        tree, forest = designators
        is_reversed = tree.name not in self._tree and forest.name not in self._forest
        if tree.part is Part.FOREST or forest.part is Part.TREE or is_reversed:
            tree, forest = forest, tree
        if tree.part is Part.FOREST or forest.part is Part.TREE:
            message = "CORRES needs one node of the tree part and one of the forest part"
            self._report_error("bad-corres", call.span, message)
            return _TRUE
        is_in_tree = self._check_designator(replace(tree, part=Part.TREE))
        is_in_forest = self._check_designator(
            replace(forest, part=Part.FOREST), allow_context=False
        )
        return Correspondence(tree.name, forest.name) if is_in_tree and is_in_forest else _TRUE


def _designator_names(patterns: list[PatternSyntax]) -> list[str]:
    return [pattern.designator.name for pattern in patterns]


def _prefix(designator: Designator) -> str:
    return designator.part.value if designator.part else ""


def _with_article(kind: TypeKind | None) -> str:
    return f"an {kind}" if kind is TypeKind.INTEGER else f"a {kind}"


def _state_type(attribute: Attribute) -> str:
    """Return a clause for a message, such as "'cat' is a SCALAR"."""
    subject = "the sum" if attribute is _NUMBER else f"'{attribute.name}'"
    return f"{subject} is {_with_article(attribute.kind)}"
