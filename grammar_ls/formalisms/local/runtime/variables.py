"""Tracks the values of variables along a path, and evaluates the outputs and tests that use them.

The path is one through a local grammar. It opens and closes a variable by crossing marks, such as
`$v(` and `$v)`.

An input variable records a span of the text, an output variable records outputs, and a dictionary
entry variable holds the entry that a dictionary lookup has read.

Input variables have two semantics. In Unitex they are global: the start and the end are set
independently, and the variable is empty until both are. In Sastre (2005) a variable is local to the
call that starts it, holds what has been read so far while it is open, and is fixed once it is
closed.
"""

from collections.abc import Callable, Iterable
from enum import IntEnum, auto
from functools import lru_cache
from typing import Any, NamedTuple

from grammar_ls.formalisms.local.formats.dela.reader import DelaEntry
from grammar_ls.formalisms.local.model.boxes import Mark, MarkKind
from grammar_ls.formalisms.local.model.outputs import (
    CONDITION,
    Output,
    VariableReference,
    VariableTest,
)
from grammar_ls.formalisms.local.runtime.network import Operation, ReadOperation
from grammar_ls.formalisms.local.runtime.text_view import OutputPiece, TextView
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import LINE_END


class _Namespace(IntEnum):
    """The kinds of value that a name can have. One name can have several at once."""

    INPUT = auto()
    """The span of an input variable."""
    INHERITED_INPUT = auto()
    """The span of a caller's input variable, as seen in a graph whose variables are local."""
    OUTPUT = auto()
    """The pieces that an output variable has collected."""
    OPEN_OUTPUT = auto()
    """A flag that is present while an output variable is collecting."""
    ENTRY = auto()
    """A captured dictionary entry."""


class _InputSpan(NamedTuple):
    """The value of an input variable: two positions, either of which may not be set yet."""

    start: int | None = None
    end: int | None = None
    is_global: bool = True


VariableBindings = frozenset[tuple[tuple[_Namespace, str], Any]]
"""The items of a mapping from a namespace and a name to a value.

It is a frozenset so that it can be hashed, and paths with equal variables are one chart item.
"""

NO_BINDINGS: VariableBindings = frozenset()

_INPUT_NAMESPACES = (_Namespace.INPUT, _Namespace.INHERITED_INPUT)
_COMPARISONS: dict[str, Callable[[str, str], bool]] = {
    "SET": lambda left, _: bool(left),
    "EQUAL": lambda left, right: left == right,
    "EQUALcC": lambda left, right: left.upper() == right.upper(),
    "SUBSTR": lambda left, right: bool(right) and right in left,
}
_CASE_CONVERSIONS = {"TO_LOWER": str.lower, "TO_UPPER": str.upper, "TO_FIRSTUPPER": str.capitalize}


class Comparison(NamedTuple):
    """A test on variables, reduced to a condition on two texts that are given by their pieces."""

    holds: Callable[[str, str], bool]
    left: tuple[OutputPiece, ...]
    right: tuple[OutputPiece, ...]


class EvaluatedOutput(NamedTuple):
    """The result of an output, which counts only if all its comparisons hold."""

    bindings: VariableBindings
    pieces: tuple[OutputPiece, ...]
    """What is written."""
    comparisons: tuple[Comparison, ...] = ()


def enter_scope(bindings: VariableBindings) -> VariableBindings:
    """Return the bindings inside a call of a graph with local variables.

    The caller's input variables become inherited, so that the graph's own can shadow them.
    """
    values = dict(bindings)
    for namespace, name in [key for key in values if key[0] is _Namespace.INPUT]:
        values[_Namespace.INHERITED_INPUT, name] = values.pop((namespace, name))
    return frozenset(values.items())


def leave_scope(caller: VariableBindings, callee: VariableBindings) -> VariableBindings:
    """Return the caller's bindings after a call of a graph with local variables.

    The callee's own input variables are dropped, but it may have closed one that it inherited.
    """
    before, after = dict(caller), dict(callee)
    values = {key: value for key, value in after.items() if key[0] not in _INPUT_NAMESPACES}
    for namespace, name in before:
        if namespace in _INPUT_NAMESPACES:
            is_shadowed = (
                namespace is _Namespace.INHERITED_INPUT and (_Namespace.INPUT, name) in before
            )
            source = before if is_shadowed else after
            values[namespace, name] = source[_Namespace.INHERITED_INPUT, name]
    return frozenset(values.items())


def leave_context(before: VariableBindings, inside: VariableBindings) -> VariableBindings:
    """Return the bindings after a right context, of which only the input variables survive."""
    inputs = [(key, value) for key, value in inside if key[0] in _INPUT_NAMESPACES]
    others = [(key, value) for key, value in before if key[0] not in _INPUT_NAMESPACES]
    return frozenset(others + inputs)


def bind_entry(bindings: VariableBindings, name: str, entry: DelaEntry) -> VariableBindings:
    """Return the bindings with a dictionary entry stored in a variable."""
    return frozenset((dict(bindings) | {(_Namespace.ENTRY, name): entry}).items())


def first_position(bindings: VariableBindings, default: int) -> int:
    """Return the first position to which a variable refers, or `default` if that is earlier."""
    positions = [default]
    for (namespace, _), value in bindings:
        if namespace in _INPUT_NAMESPACES and value.start is not None:
            positions.append(value.start)
        elif namespace is _Namespace.OUTPUT:
            positions += [piece[0] for piece in value if not isinstance(piece, str)]
    return min(positions)


def converts_case(output: Output) -> bool:
    """Return whether an output changes the case of a variable's text, and so must look at it."""
    return any(
        isinstance(part, VariableReference) and part.field in _CASE_CONVERSIONS for part in output
    )


class GrammarVariables:
    """The variables of one grammar, with the operations that update and read their bindings."""

    def __init__(self, operations: Iterable[Operation]) -> None:
        self._output_variables: set[str] = set()
        self.used_variables: set[str] = set()
        """The names of the variables that some output or test reads."""
        self.looks_at_text = False
        """Whether some output or test depends on the text of a variable, beyond copying it."""
        for operation in operations:
            if isinstance(operation, Mark) and operation.kind is MarkKind.OUTPUT_VARIABLE_START:
                self._output_variables.add(operation.variable)
            elif isinstance(operation, ReadOperation) and operation.output:
                self._record_uses(operation.output)
                self.looks_at_text |= converts_case(operation.output)

    def _record_uses(self, output: Output) -> None:
        for part in output:
            if isinstance(part, VariableReference):
                self.used_variables.add(part.name)
            elif isinstance(part, VariableTest):
                condition = CONDITION.fullmatch(part.condition)
                self.used_variables |= {part.variable, condition["variable"] if condition else ""}
                self.looks_at_text = True

    def apply_mark(
        self, bindings: VariableBindings, mark: Mark, position: int, is_global: bool
    ) -> VariableBindings:
        """Return the bindings after a mark that opens or closes a variable at a position."""
        values, name = dict(bindings), mark.variable
        if mark.kind is MarkKind.OUTPUT_VARIABLE_START:
            values |= {(_Namespace.OUTPUT, name): (), (_Namespace.OPEN_OUTPUT, name): True}
        elif mark.kind is MarkKind.OUTPUT_VARIABLE_STOP:
            values.pop((_Namespace.OPEN_OUTPUT, name), None)
        elif name not in self.used_variables:
            # A variable that no output reads is not recorded, so that more paths can merge.
            return bindings
        elif mark.kind is MarkKind.INPUT_VARIABLE_START:
            end = values.get((_Namespace.INPUT, name), _InputSpan()).end if is_global else None
            values[_Namespace.INPUT, name] = _InputSpan(position, end, is_global)
        else:
            key, inherited_key = (_Namespace.INPUT, name), (_Namespace.INHERITED_INPUT, name)
            if key not in values and inherited_key in values:
                key = inherited_key
            span = values.get(key, _InputSpan())
            if span.is_global or span.end is None:
                values[key] = span._replace(end=position)
        return frozenset(values.items())

    def evaluate_output(
        self, bindings: VariableBindings, output: Output, position: int, view: TextView
    ) -> EvaluatedOutput | None:
        """Evaluate an output, or return `None` if one of its tests fails whatever the text.

        While output variables are open, the pieces go into them and nothing is written.
        """
        if not bindings and len(output) == 1 and isinstance(output[0], str):  # The usual case.
            return EvaluatedOutput(bindings, (LINE_END.sub(" ", output[0]),))
        values = dict(bindings)
        evaluator = _Evaluator(values, self._output_variables, position, view)
        pieces: list[OutputPiece] = []
        comparisons: tuple[Comparison, ...] = ()
        for part in output:
            if isinstance(part, str):
                pieces.append(LINE_END.sub(" ", part))
            elif isinstance(part, VariableReference):
                pieces += evaluator.expand(part)
            elif isinstance(part, VariableTest):
                verdict = evaluator.reduce_test(part)
                if isinstance(verdict, Comparison):
                    comparisons += (verdict,)
                elif not verdict:
                    return None
        open_keys = [
            (_Namespace.OUTPUT, name)
            for namespace, name in values
            if namespace is _Namespace.OPEN_OUTPUT
        ]
        if not open_keys:
            return EvaluatedOutput(bindings, tuple(pieces), comparisons)
        extended = {key: (*values[key], *pieces) for key in open_keys}
        return EvaluatedOutput(frozenset((values | extended).items()), (), comparisons)


class _Evaluator(NamedTuple):
    """An evaluator of variable references and tests, at one position of one path."""

    values: dict[tuple[_Namespace, str], Any]
    output_variables: set[str]
    position: int
    view: TextView

    def expand(self, reference: VariableReference) -> tuple[OutputPiece, ...]:
        """Return the pieces that a reference such as `$v$` or `$v.LEMMA$` writes."""
        pieces = self._pieces(reference.name) or ()
        if reference.field in _CASE_CONVERSIONS:
            return (_CASE_CONVERSIONS[reference.field](self.view.join(pieces)),)
        if reference.field:
            entry = self._entry(reference.name)
            return (_entry_field(entry, reference.field),) if entry else ()
        return pieces

    def reduce_test(self, test: VariableTest) -> bool | Comparison:
        """Return whether a test holds or, if that depends on the text, the comparison to make."""
        name, condition = test.variable, test.condition
        if condition.startswith("EQ="):
            entry = self._entry(name)
            return entry is None or condition.removeprefix("EQ=") in entry.codes.grammatical
        left = self._operand(name)
        if condition in ("SET", "UNSET"):
            return (
                condition == "UNSET"
                if left is None
                else Comparison(_predicate(condition), left, ())
            )

        is_substring = condition.startswith(("SUBSTR.", "NOT_SUBSTR."))
        operator, _, operand = condition.partition("." if is_substring else "=")
        right = (operand[1:],) if operand.startswith("#") else self._operand(operand)
        if left is None or right is None:
            return False
        return Comparison(_predicate(operator), left, right)

    def _entry(self, name: str) -> DelaEntry | None:
        return self.values.get((_Namespace.ENTRY, name))

    def _pieces(self, name: str) -> tuple[OutputPiece, ...] | None:
        """Return the value of an input or an output variable, or `None` if it has none."""
        values = self.values
        span = values.get((_Namespace.INPUT, name)) or values.get(
            (_Namespace.INHERITED_INPUT, name)
        )
        if span:
            start, end, is_global = span
            if end is None and not is_global:
                end = self.position
            return ((start, end),) if None not in (start, end) and start < end else None
        collected: tuple[OutputPiece, ...] = values.get((_Namespace.OUTPUT, name), ())
        return collected if name in self.output_variables else None

    def _operand(self, name: str) -> tuple[OutputPiece, ...] | None:
        """Return what a test compares: a variable's value, or else its entry's form."""
        if (pieces := self._pieces(name)) is not None:
            return pieces
        entry = self._entry(name)
        return (entry.form,) if entry else None


@lru_cache
def _predicate(operator: str) -> Callable[[str, str], bool]:
    """Return the condition that the operator of a test, such as `UNEQUALcC`, puts on two texts."""
    is_negated = operator.startswith(("UN", "NOT_"))
    base_operator = operator.removeprefix("UN").removeprefix("NOT_")
    compare = _COMPARISONS[base_operator]
    return lambda left, right: compare(to_nfc(left), to_nfc(right)) != is_negated


def _entry_field(entry: DelaEntry, field: str) -> str:
    """Return a part of a dictionary entry, such as `LEMMA` or `CODE.ATTR=name`."""
    grammatical, inflections = entry.codes
    if field.startswith("CODE.ATTR="):
        prefix = field.removeprefix("CODE.ATTR=") + "="
        values = (code.removeprefix(prefix) for code in grammatical if code.startswith(prefix))
        return next(filter(None, values), "")
    return {
        "INFLECTED": entry.form,
        "LEMMA": entry.lemma,
        "CODE": ":".join(["+".join(grammatical), *inflections]),
        "CODE.GRAM": grammatical[0],
        "CODE.SEM": "+".join(grammatical[1:]),
        "CODE.FLEX": ":".join(inflections),
    }.get(field, "")
