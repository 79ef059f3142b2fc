"""Faults in single expressions."""

from collections.abc import Iterator
from importlib.util import find_spec

from grammar_ls.formalisms.regular.checks.definitions import called
from grammar_ls.formalisms.regular.checks.imports import check_import
from grammar_ls.formalisms.regular.checks.types import check_token
from grammar_ls.formalisms.regular.model.characters import BUILT_IN
from grammar_ls.formalisms.regular.model.expressions import (
    NEEDS_EXTRA,
    TRANSDUCING,
    Expression,
    whole_number,
)
from grammar_ls.formalisms.regular.model.source import Placed, RegularSource, Scope
from grammar_ls.language.document import Files
from grammar_ls.language.references import MOST_SUGGESTIONS
from grammar_ls.text.diagnostics import Diagnostic, counted, error
from grammar_ls.text.spans import Span

_OVER_CHARACTERS = TRANSDUCING | {"CHAR-SET", "REVERSE", "COMPILED"}
_JOINING = {"CONCAT", "UNION", "STAR", "PLUS", "ZERO-ONE"}
_OVER_LANGUAGES = ("INTERSECTION", "DIFFERENCE", "COMPLEMENT", "CROSS", "REWRITE")


class ExpressionChecker:
    def __init__(self, source: RegularSource, scope: Scope, files: Files) -> None:
        self._source = source
        self._scope = scope
        self._files = files
        self._reads_tokens = source.settings.input_type == "tokens"
        self._unknown_names = 0
        self._faultless = _JOINING | ({"STRING"} if source.settings.unicode else set())

    def check(self) -> Iterator[Diagnostic]:
        for home in self._source.definitions:
            for expression in (
                home.definition.expressions if home.definition.element != "TYPE" else ()
            ):
                if expression.operator not in self._faultless:
                    yield from (
                        each.shifted(home.offset) for each in self._faults(expression, home)
                    )

    def _faults(self, expression: Expression, home: Placed) -> Iterator[Diagnostic]:
        operator = expression.operator
        if self._reads_tokens and operator in _OVER_CHARACTERS:
            yield error("wrong-input-type", expression.span, f"<{operator}> cannot read tokens")
        if operator in TRANSDUCING and find_spec("pynini") is None:
            yield error("missing-extra", expression.span, NEEDS_EXTRA)
        if operator in _OVER_LANGUAGES:
            yield from self._check_operands(expression)
        match operator:
            case "PRE-DEF" | "FUNCTION":
                yield from self._check_call(expression)
            case "ARG":
                yield from _check_argument(expression, home)
            case "RANGE" | "CHAR-SET":
                yield from _check_bounds(expression)
            case "TOKEN":
                yield from check_token(expression, self._scope, self._source.settings)
            case "FILE" | "COMPILED" | "DATABASE_ENTRY":
                yield from check_import(expression, self._source, self._files)
        if not self._source.settings.unicode and operator in ("STRING", "CHAR-SET"):
            yield from _check_ascii(expression)

    def _check_call(self, call: Expression) -> Iterator[Diagnostic]:
        is_macro = call.operator == "PRE-DEF"
        key, noun = ("", "macro") if is_macro else ("NAME", "function")
        name, span, callee = call.text(key), call.place(key), called(call, self._scope)
        if callee is None and is_macro and name in BUILT_IN:
            if self._reads_tokens:
                yield error("wrong-input-type", span, f"'{name}' reads characters, not tokens")
        elif callee is None:
            message = f"there is no {noun} '{name}'"
            fault = (
                error("unknown-macro", span, message)
                if is_macro
                else error("unknown-function", span, message)
            )
            self._unknown_names += 1
            if name and self._unknown_names <= MOST_SUGGESTIONS:
                fault = fault.suggesting(
                    name, [*self._scope.names(noun.upper()), *(BUILT_IN if is_macro else ())]
                )
            yield fault
        elif (wanted := callee.definition.parameter_count) != len(call.operands):
            message = f"'{name}' takes {counted(wanted, 'argument')}, not {len(call.operands)}"
            yield error("argument-count", span, message)

    def _check_operands(self, expression: Expression) -> Iterator[Diagnostic]:
        """Those that come through a macro or a function are found in compiling."""
        for inner in (each for operand in expression.operands for each in operand.walk()):
            if inner.operator in TRANSDUCING or inner.operator == "SLOT":
                message = (
                    f"<{expression.operator}> takes plain languages, without <{inner.operator}>"
                )
                yield error("not-a-language", inner.span, message)
                return


def _check_argument(argument: Expression, home: Placed) -> Iterator[Diagnostic]:
    count, number = home.definition.parameter_count, whole_number(argument.text("id"))
    if home.definition.element != "FUNCTION":
        yield error("argument-out-of-range", argument.span, "only a function has arguments")
    elif number is not None and not 1 <= number <= count:
        message = f"there is no argument {number}: '{home.name}' has {count}, counted from 1"
        yield error("argument-out-of-range", argument.place("id"), message)


def _check_bounds(expression: Expression) -> Iterator[Diagnostic]:
    keys = ("START", "END") if expression.operator == "RANGE" else ("FIRST", "LAST")
    bounds = []
    for key in (each for each in keys if each in expression.values):
        text = expression.text(key)
        if expression.operator == "RANGE":
            bounds += [] if whole_number(text) is None else [expression.number(key)]
        elif len(text) == 1:
            bounds.append(ord(text))
        else:
            hint = "" if text else '; a space needs xml:space="preserve"'
            yield error(
                "invalid-value", expression.place(key), f"<{key}> must hold one character{hint}"
            )
    if len(bounds) == 2 and bounds[0] > bounds[1]:
        first, last = map(expression.text, keys)
        message = f"<{keys[0]}> is '{first}', which comes after <{keys[1]}>, '{last}'"
        yield error("reversed-bounds", expression.place(keys[0]), message)


def _check_ascii(expression: Expression) -> Iterator[Diagnostic]:
    for value in expression.values.values():
        if (
            at := next((n for n, each in enumerate(value.text) if not each.isascii()), None)
        ) is not None:
            message = f"'{value.text[at]}' is not ASCII, and <UNICODE> is false"
            yield error("not-ascii", value.locate(Span(at, at + 1)), message)
