"""The first stage of the regular grammar compiler, which turns source expressions into terms.

A term is an expression in which macros and functions (macros with parameters) are expanded and
imports are read. Derived operators are rewritten with the basic ones: `PREFIX` becomes E Σ*, for
example, and `COMPLEMENT` becomes Σ* − E. A `Shared` term wraps a subterm whose automaton is built
only once. A term's `origin` is the source expression that it came from.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import pairwise

from grammar_ls.errors import InvalidGrammarError
from grammar_ls.formalisms.regular.formats.source.parsed_document import LocatedDefinition
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model import characters
from grammar_ls.formalisms.regular.model.expressions import (
    NOT_A_RULE_MESSAGE,
    Expression,
    Settings,
    split_alternatives,
)
from grammar_ls.formalisms.regular.runtime.compiler import terms
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.imports import Importer
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term, concatenation, union
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, TYPE

_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,30}\.?[0-9]*|\.[0-9]+)")
_END_OF_ASCII = 0x80
_REPETITION_BOUNDS = {"STAR": (0, None), "PLUS": (1, None), "ZERO-ONE": (0, 1)}


class Expander:
    """Expands the expressions of one grammar, and caches the term of each distinct call.

    The editor's hover also expands expressions that are only half typed. For these, the expander
    either raises `InvalidGrammarError`, or uses a default for the part that is missing.
    """

    def __init__(
        self,
        scope: Scope,
        settings: Settings,
        importer: Importer,
        budget: Budget,
        *,
        is_inverted: bool,
    ) -> None:
        """Create an expander. `is_inverted` says that the grammar will read its output side."""
        self._scope = scope
        self._settings = settings
        self._importer = importer
        self._budget = budget
        any_string = terms.Repetition(0, None, operands=(terms.Sigma(),))
        self._sigma_star = terms.Shared(operands=(any_string,))
        self._is_inverted = is_inverted
        """Whether it is the output side of the current expression that will be read.

        Another tool's transducer is imported for that side.
        """
        self._cache: dict[tuple[LocatedDefinition, tuple[Term, ...], bool], Term] = {}
        self._call_stack: list[LocatedDefinition] = []

    def expand_definition(
        self, callee: LocatedDefinition, arguments: tuple[Term, ...] = ()
    ) -> Term:
        """Return the term of a pattern or a macro, or of a function applied to arguments."""
        call = callee, arguments, self._is_inverted
        if call not in self._cache:
            if callee in self._call_stack:
                raise InvalidGrammarError(f"'{callee.name}' is defined in terms of itself")
            self._call_stack.append(callee)
            try:
                body = self.expand(callee.definition.body, callee, arguments)
            finally:
                self._call_stack.pop()
            self._cache[call] = terms.Shared(operands=(body,))
        return self._cache[call]

    def expand(
        self, expression: Expression, owner: LocatedDefinition, arguments: tuple[Term, ...]
    ) -> Term:
        """Return the term of an expression in the definition `owner`, called with `arguments`."""
        self._budget.count_expression()
        term = self._expand_operator(expression, owner, arguments)
        if isinstance(term, terms.Shared):  # Each use needs its own node to record its origin.
            term = terms.Shared(operands=(term,))
        term.origin = (owner, expression)
        return term

    def _expand_operator(
        self, expression: Expression, owner: LocatedDefinition, arguments: tuple[Term, ...]
    ) -> Term:
        operator = expression.operator
        with self._inside(expression):
            operands = tuple(self.expand(inner, owner, arguments) for inner in expression.operands)
        # A half-typed unary operator may have no operand or several, so concatenate what it has.
        sole_operand = concatenation(operands)
        match operator:
            case "STAR" | "PLUS" | "ZERO-ONE":
                return terms.Repetition(*_REPETITION_BOUNDS[operator], operands=(sole_operand,))
            case "RANGE" | "N-TIMES":
                minimum = expression.number("START" if operator == "RANGE" else "END")
                return terms.Repetition(minimum, expression.number("END"), operands=(sole_operand,))
            case "PREFIX":
                return concatenation([*operands, self._sigma_star])
            case "SUFFIX":
                return concatenation([self._sigma_star, *operands])
            case "INFIX":
                return concatenation([self._sigma_star, *operands, self._sigma_star])
            case "COMPLEMENT":
                operator, operands = "DIFFERENCE", (self._sigma_star, sole_operand)
            case "REWRITE" | "PARALLEL" | "PRIORITY-UNION" | "INVERT" | "PROJECT":
                return self._expand_transducer_operator(expression, operands, owner)
            case "SLOT":
                return terms.Slot(expression.text("name"), operands=(sole_operand,))
            case "FUNCTION" | "PRE-DEF" | "ARG":
                return self._expand_reference(expression, operands, arguments)
            case "UNION" | "CONCAT" | "INTERSECTION" | "DIFFERENCE" | "REVERSE":
                pass
            case "CROSS" | "COMPOSE" | "WEIGHT":
                if len(operands) != (1 if operator == "WEIGHT" else 2):
                    raise InvalidGrammarError(f"<{operator}> has the wrong number of operands")
            case _:
                return self._expand_atom(expression, owner)
        value = expression.text("VALUE")
        weight = float(value) if _DECIMAL.fullmatch(value) else 0.0
        # The position is for error messages. Formatting it takes time, so it is left empty for
        # union and concatenation, which are common and cannot fail.
        position = "" if operator in ("UNION", "CONCAT") else owner.format_position(expression.span)
        return terms.Operation(operator, position, weight, operands=operands)

    @contextmanager
    def _inside(self, expression: Expression) -> Iterator[None]:
        """Keep track of which side is read while the operands of an expression are expanded."""
        was_inverted = self._is_inverted
        if expression.operator == "INVERT":
            self._is_inverted = not was_inverted
        elif expression.operator == "PROJECT":
            self._is_inverted = expression.text("side") == "output"
        try:
            yield
        finally:
            self._is_inverted = was_inverted

    def _expand_transducer_operator(
        self, expression: Expression, operands: tuple[Term, ...], owner: LocatedDefinition
    ) -> Term:
        position = owner.format_position(expression.span)
        match expression.operator:
            case "REWRITE":
                return self._expand_rule(expression, operands, position)
            case "PRIORITY-UNION":
                return self._expand_priority_union(operands, position)
            case "PARALLEL":
                rules = (rule for operand in operands for rule in _rules_of(operand, position))
                operands = (*rules, self._sigma_star)
            case _:
                operands = (concatenation(operands),)
                if expression.text("side") == "output":
                    operands = (terms.Operation("INVERT", position, operands=operands),)
        return terms.Operation(expression.operator, position, operands=operands)

    def _expand_rule(self, rule: Expression, operands: tuple[Term, ...], position: str) -> Term:
        empty_word = concatenation([])
        parts = defaultdict(lambda: empty_word, zip(rule.roles, operands, strict=True))

        def cross(source: Term, target: Term) -> Term:
            return terms.Operation("CROSS", position, operands=(source, target))

        if "MAP" in parts:
            mapping = parts["MAP"]
        elif "BEFORE" in parts or "AFTER" in parts:
            before, after = (cross(empty_word, parts[role]) for role in ("BEFORE", "AFTER"))
            mapping = concatenation([before, parts["FROM"], after])
        else:
            mapping = cross(parts["FROM"], parts["TO"])
        operands = (mapping, parts["LEFT"], parts["RIGHT"], self._sigma_star)
        return terms.Rule("REWRITE", position, mode=rule.rule_mode, operands=operands)

    def _expand_priority_union(self, operands: tuple[Term, ...], position: str) -> Term:
        """Restrict each operand to the inputs that none before it reads, and return their union."""

        def apply(operator: str, *arguments: Term) -> Term:
            return terms.Operation(operator, position, operands=arguments)

        alternatives = list(operands[:1])
        unread: Term = self._sigma_star
        for earlier, later in pairwise(operands):
            unread = apply("DIFFERENCE", unread, apply("PROJECT", earlier))
            alternatives.append(apply("COMPOSE", unread, later))
        return union(alternatives)

    def _expand_reference(
        self, expression: Expression, operands: tuple[Term, ...], arguments: tuple[Term, ...]
    ) -> Term:
        """Expand a parameter, a function call, a macro or a built-in macro."""
        if expression.operator == "ARG" and 1 <= expression.number("id") <= len(arguments):
            return arguments[expression.number("id") - 1]
        is_function = expression.operator == "FUNCTION"
        name = expression.text("NAME" if is_function else "")
        if callee := self._scope.get("FUNCTION" if is_function else "MACRO", name):
            return self.expand_definition(callee, tuple(map(_share_argument, operands)))
        if is_function or name not in characters.BUILT_IN_MACROS:
            raise InvalidGrammarError(f"<{expression.operator}> refers to nothing")
        char_set = characters.built_in_set(name)
        return terms.OneOf(
            char_set if self._settings.unicode else characters.below(char_set, _END_OF_ASCII)
        )

    def _expand_atom(self, expression: Expression, owner: LocatedDefinition) -> Term:
        match expression.operator:
            case "STRING":
                return self._words_to_term([expression.text()])
            case "SYMBOL":
                return terms.Symbol([expression.text()])
            case "TABLE":
                return terms.PairTable(self._importer.read_table(expression, owner))
            case "BOUNDARY":
                return terms.Boundary(owner.format_position(expression.span))
            case "FILE":
                return self._words_to_term(self._importer.read_word_list(expression, owner))
            case "DATABASE_ENTRY":
                return self._words_to_term(self._importer.query_words(expression, owner))
            case "COMPILED":
                return terms.Precompiled(
                    self._importer.read_automaton(
                        expression, owner, will_be_inverted=self._is_inverted
                    )
                )
            case "CHAR-SET":
                first, last = expression.text("FIRST"), expression.text("LAST")
                if len(first) != 1 or len(last) != 1:
                    raise InvalidGrammarError("<CHAR-SET> needs two characters")
                return terms.OneOf(characters.merge_ranges([(ord(first), ord(last) + 1)]))
            case "TOKEN":
                constraints = {
                    feature.text: split_alternatives(values)
                    for feature, values in expression.features
                }
                if type_name := expression.text("type"):
                    constraints[TYPE] = [type_name]
                return terms.TokenTest(constraints)
            case "SIGMA":
                return terms.Sigma()
        return concatenation([]) if expression.operator == "EPSILON" else union([])

    def _words_to_term(self, words: Collection[str]) -> Term:
        """Return the term that matches any of some strings.

        In a grammar over tokens, a string is split at white space, and matches the sequence of
        tokens that have those forms.
        """
        if self._settings.input_type != "tokens":
            return terms.WordList(words)
        phrases = [word.split() for word in words]
        one_token = terms.TokenTest({FORM: [phrase[0] for phrase in phrases if len(phrase) == 1]})
        sequences = (
            concatenation(terms.TokenTest({FORM: [form]}) for form in phrase)
            for phrase in phrases
            if len(phrase) != 1
        )
        return union([one_token, *sequences])


def _rules_of(operand: Term, position: str) -> tuple[Term, ...]:
    """Return the rules that an operand of `PARALLEL` is or calls, or raise an error."""
    while isinstance(operand, terms.Shared):
        operand = operand.operands[0]
    if isinstance(operand, terms.Operation) and operand.operator == "PARALLEL":
        return operand.operands[:-1]  # The last operand is Σ*.
    if not isinstance(operand, terms.Rule):
        raise InvalidGrammarError(f"{position}: {NOT_A_RULE_MESSAGE}")
    return (operand,)


def _share_argument(argument: Term) -> Term:
    """Wrap a call's argument in `Shared`, so that its automaton is built only once.

    An argument that merely passes on a parameter is unwrapped to the same term that was passed in.
    Equal calls then have identical arguments, and are expanded only once.
    """
    is_parameter = argument.origin is not None and argument.origin[1].operator == "ARG"
    return argument.operands[0] if is_parameter else terms.Shared(operands=(argument,))
