"""Checks each expression of a regular grammar: its operands, bounds, arguments and calls.

The checks run at every keystroke, so they are of two kinds. The local ones look at one definition
alone, and their results are cached until that definition is edited. The contextual ones depend on
the settings, on other definitions or on other files. They run every time, but only on the
expressions that could fail them.

A definition is a top-level pattern, macro, function or token type. Spans are relative to their
definition, so each diagnostic is shifted by the definition's offset in the file. A slot (`SLOT`) is
a named capture group.
"""

from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.references import MAX_SUGGESTIONS
from grammar_ls.formalisms.regular.checks.imports import check_import
from grammar_ls.formalisms.regular.checks.tokens import check_token
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.reader import inheriting_space, read_if_definition
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.characters import BUILT_IN_MACROS
from grammar_ls.formalisms.regular.model.expressions import (
    CONTEXT_PARTS,
    MISPLACED_BOUNDARY_MESSAGE,
    MISSING_OPENFST_MESSAGE,
    NOT_A_RULE_MESSAGE,
    OPENFST_OPERATORS,
    TRANSDUCER_OPERATORS,
    Definition,
    Expression,
    parse_whole_number,
)
from grammar_ls.markup.nodes import XmlNode
from grammar_ls.text.diagnostics import Diagnostic, error, warning
from grammar_ls.text.messages import pluralize
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Edit, Span

_CHARACTER_OPERATORS = TRANSDUCER_OPERATORS | {
    "CHAR-SET",
    "REVERSE",
    "COMPILED",
    "SYMBOL",
    "PROJECT",
    "BOUNDARY",
}
"""The operators that cannot be used in a grammar over tokens."""
_ACCEPTOR_OPERATORS = ("INTERSECTION", "DIFFERENCE", "COMPLEMENT", "CROSS", "REWRITE")
"""The operators whose operands must be acceptors, with no transducer or slot in them."""
_IMPORT_OPERATORS = ("FILE", "COMPILED", "DATABASE_ENTRY", "TABLE")
_CALLS = ("PRE-DEF", "FUNCTION", "ARG")


class _LocalResult(NamedTuple):
    """The result of checking one definition without looking at anything else."""

    diagnostics: list[Diagnostic]
    context_dependent: list[Expression]
    """The expressions that always need the contextual checks.

    Any other expression can fail those checks only if the settings restrict the input, or if it
    calls an undefined macro.
    """


class ExpressionChecker:
    """A single run of the local and the contextual checks over all the expressions of a file."""

    def __init__(self, source: ParsedRegularDocument, scope: Scope, files: Files) -> None:
        self._source = source
        self._scope = scope
        self._files = files
        self._reads_tokens = source.settings.input_type == "tokens"
        self._unknown_name_count = 0

    def check(self) -> Iterator[Diagnostic]:
        """Yield the local diagnostics of every definition, and then the contextual ones."""
        root = self._source.root
        reader = inheriting_space(_check_locally, root)
        local_results = root.read_children_cached(reader) if root else []
        to_check = {offset: result.context_dependent for offset, result in local_results}
        for offset, definition in self._definitions_to_check_in_full():
            to_check[offset] = list(definition.body.walk())

        for offset, result in local_results:
            for diagnostic in result.diagnostics:
                yield diagnostic.shifted(offset)
        for offset in sorted(to_check):
            for expression in to_check[offset]:
                for diagnostic in self._check_in_context(expression):
                    yield diagnostic.shifted(offset)

    def _definitions_to_check_in_full(self) -> list[tuple[int, Definition]]:
        """Return the definitions in which any expression could fail a contextual check.

        If the settings restrict the input to tokens or to ASCII, these are all the definitions
        except token types. Otherwise they are the definitions that call an unknown name.
        """
        definitions = self._source.definitions_with_offsets
        if self._reads_tokens or not self._source.settings.unicode:
            return [pair for pair in definitions if pair[1].element != "TYPE"]
        called = {key for _, definition in definitions for key in definition.callees}
        unknown = called.difference(
            (("MACRO", name) for name in BUILT_IN_MACROS),
            *(source.first_definitions for source in self._scope.sources),
        )
        if not unknown:
            return []
        return [pair for pair in definitions if not unknown.isdisjoint(pair[1].callees)]

    def _check_in_context(self, expression: Expression) -> Iterator[Diagnostic]:
        operator = expression.operator
        if self._reads_tokens and operator in _CHARACTER_OPERATORS:
            yield error("wrong-input-type", expression.span, f"<{operator}> cannot read tokens")
        if expression.callee:
            yield from self._check_call(expression, *expression.callee)
        elif operator == "TOKEN":
            yield from check_token(expression, self._scope, self._source.settings)
        elif operator in _IMPORT_OPERATORS:
            yield from check_import(expression, self._source, self._files)
        if (
            operator in ("STRING", "SYMBOL", "CHAR-SET", "TABLE")
            and not self._source.settings.unicode
        ):
            yield from _check_ascii(expression)

    def _check_call(self, call: Expression, element: str, name: str) -> Iterator[Diagnostic]:
        is_macro = element == "MACRO"
        span = call.value_span("" if is_macro else "NAME")
        callee = self._scope.get(element, name)
        if callee is None and is_macro and name in BUILT_IN_MACROS:
            if self._reads_tokens:
                yield error("wrong-input-type", span, f"'{name}' reads characters, not tokens")
        elif callee is None:
            message = f"there is no {element.lower()} '{name}'"
            diagnostic = (
                error("unknown-macro", span, message)
                if is_macro
                else error("unknown-function", span, message)
            )
            self._unknown_name_count += 1
            if name and self._unknown_name_count <= MAX_SUGGESTIONS:
                candidates = [*self._scope.names(element), *(BUILT_IN_MACROS if is_macro else ())]
                diagnostic = diagnostic.with_suggestion(name, candidates)
            yield diagnostic
        elif (expected := callee.definition.parameter_count) != len(call.operands):
            message = f"'{name}' takes {pluralize(expected, 'argument')}, not {len(call.operands)}"
            yield error("argument-count", span, message)


def _check_locally(node: XmlNode) -> _LocalResult | None:
    """Run the local checks on a top-level element.

    Return `None` if the element has no diagnostics and no context-dependent expressions.
    """
    definition = read_if_definition(node)
    if definition is None or definition.element == "TYPE":
        return None
    result = _LocalResult([], [])
    result.diagnostics.extend(
        _check_boundaries(definition.body, may_occur=definition.element != "PATTERN")
    )
    for expression in definition.body.walk():
        result.diagnostics.extend(_check_expression(expression, definition, node))
        is_call_with_arguments = expression.operands and expression.callee
        if (
            expression.operator in ("FUNCTION", "TOKEN", *_IMPORT_OPERATORS)
            or is_call_with_arguments
        ):
            result.context_dependent.append(expression)
    return result if result.diagnostics or result.context_dependent else None


def _check_expression(
    expression: Expression, definition: Definition, definition_node: XmlNode
) -> Iterator[Diagnostic]:
    """Yield the local diagnostics of one expression."""
    operator = expression.operator
    if operator in OPENFST_OPERATORS and find_spec("pynini") is None:
        yield error("missing-extra", expression.span, MISSING_OPENFST_MESSAGE)
    for key in ("START", "END"):
        if expression.text(key).isdecimal() and parse_whole_number(expression.text(key)) is None:
            message = f"<{key}> is too large a number"
            yield error("invalid-value", expression.value_span(key), message)
    if operator in _ACCEPTOR_OPERATORS:
        yield from _check_operands_are_acceptors(expression)
    elif operator == "ARG":
        yield from _check_argument(expression, definition)
    elif operator in ("RANGE", "CHAR-SET"):
        yield from _check_bounds(expression)
    elif operator == "PARALLEL":
        for operand in expression.operands:
            if operand.operator not in ("REWRITE", "PARALLEL", *_CALLS):
                yield error("not-a-rule", operand.span, NOT_A_RULE_MESSAGE)
    elif operator == "SYMBOL" and not expression.text():
        yield error("invalid-value", expression.span, "a <SYMBOL> cannot be empty")
    elif operator == "STRING":
        yield from _check_trimmed_space(expression, definition_node)
    elif expression.query and any(
        not part.is_field and not part.value.text for part in expression.query.row_structure
    ):
        message = 'a <SEPARATOR> is empty; white space needs xml:space="preserve"'
        yield warning("trimmed-string", expression.span, message)


def _check_operands_are_acceptors(expression: Expression) -> Iterator[Diagnostic]:
    """Report the first transducer or slot in the operands.

    Calls are not followed. The compiler finds a transducer or a slot inside a macro or a function.
    """
    mapping = expression.parts.get("MAP")  # This part of a rule is meant to be a transducer.
    operands = (operand for operand in expression.operands if operand is not mapping)
    for inner in reachable(operands, _operands_outside_projections):
        if inner.operator in TRANSDUCER_OPERATORS or inner.operator == "SLOT":
            message = f"the operands of <{expression.operator}> cannot contain <{inner.operator}>"
            yield error("not-a-language", inner.span, message)
            return


def _operands_outside_projections(expression: Expression) -> tuple[Expression, ...]:
    return () if expression.operator == "PROJECT" else expression.operands


def _check_boundaries(expression: Expression, *, may_occur: bool) -> Iterator[Diagnostic]:
    """Report each `BOUNDARY` that cannot be part of a rule's context.

    One in a macro or in a call's argument may be, so those are left to the compiler.
    """
    if expression.operator == "BOUNDARY" and not may_occur:
        yield error("misplaced-boundary", expression.span, MISPLACED_BOUNDARY_MESSAGE)
    for role, part in expression.parts.items():
        yield from _check_boundaries(part, may_occur=role in CONTEXT_PARTS)
    for operand in () if expression.parts else expression.operands:
        yield from _check_boundaries(operand, may_occur=may_occur or expression.operator in _CALLS)


def _check_trimmed_space(string: Expression, definition_node: XmlNode) -> Iterator[Diagnostic]:
    """Warn where trimming removes white space that the author probably meant to match.

    That is so if the `STRING` has nothing else, or has one space on one side only. White space on
    both sides of a text, or with a line break in it, is assumed to be indentation or padding.
    """
    span, trimmed = string.span, string.text()
    nodes = reachable([definition_node], lambda node: node.children_touching(span))
    untrimmed = next((node.text().text for node in nodes if node.name_span == span), "")
    if untrimmed and not trimmed:
        message = "white space is trimmed, so this is the empty word"
    elif to_nfc(untrimmed) in (f"{trimmed} ", f" {trimmed}"):
        message = f"white space is trimmed, so this is '{trimmed}' with no space"
    else:
        return
    edit = Edit(Span(span.end, span.end), ' xml:space="preserve"')
    yield warning("trimmed-string", span, message).with_fix("Keep the white space", edit)


def _check_argument(argument: Expression, definition: Definition) -> Iterator[Diagnostic]:
    """Check that an `ARG` is inside a function, and refers to one of that function's parameters."""
    count, number = definition.parameter_count, parse_whole_number(argument.text("id"))
    if definition.element != "FUNCTION":
        yield error("argument-out-of-range", argument.span, "only a function has arguments")
    elif number is not None and not 1 <= number <= count:
        message = (
            f"there is no argument {number}: '{definition.name.text}' has {count}, counted from 1"
        )
        yield error("argument-out-of-range", argument.value_span("id"), message)


def _check_bounds(expression: Expression) -> Iterator[Diagnostic]:
    """Check that the bounds of a `RANGE` or a `CHAR-SET` are well formed and in order."""
    is_range = expression.operator == "RANGE"
    lower_key, upper_key = keys = ("START", "END") if is_range else ("FIRST", "LAST")
    bounds = []
    for key in keys:
        if key not in expression.values:
            continue
        text = expression.text(key)
        if is_range:
            if (number := parse_whole_number(text)) is not None:
                bounds.append(number)
        elif len(text) == 1:
            bounds.append(ord(text))
        else:
            hint = "" if text else '; a space needs xml:space="preserve"'
            message = f"<{key}> must hold one character{hint}"
            yield error("invalid-value", expression.value_span(key), message)
    if len(bounds) == 2 and bounds[0] > bounds[1]:
        lower, upper = map(expression.text, keys)
        message = f"<{lower_key}> is '{lower}', which comes after <{upper_key}>, '{upper}'"
        yield error("reversed-bounds", expression.value_span(lower_key), message)


def _check_ascii(expression: Expression) -> Iterator[Diagnostic]:
    """Report the first character that is not ASCII in each value of an expression."""
    is_table = expression.operator == "TABLE"
    for value in chain.from_iterable(expression.pairs) if is_table else expression.values.values():
        for index, character in enumerate(value.text):
            if not character.isascii():
                message = f"'{character}' is not ASCII, and <UNICODE> is false"
                yield error("not-ascii", value.source_span(Span(index, index + 1)), message)
                break
