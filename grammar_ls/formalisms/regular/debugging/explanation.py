"""Explains why a regular grammar accepts or rejects an input, in terms of the source expressions.

For an accepted input, the explanation lists the expression that reads each part of the input. For a
rejected input, each pattern (named regular expression) is run from the left as far as it gets, and
in reverse from the right. The pattern that leaves the fewest symbols unread in between is the
nearest miss, and is reported first. The report says what each pattern expected where it stopped.

The patterns are run as `SourceNfa`s, which map each state to a call stack: the macro and function
calls that lead to the expression being read. A scanner is a grammar that must split its input into
a sequence of matches, called tokens. Any other grammar must match the input whole.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice
from typing import NamedTuple

from grammar_ls.core.debugging import MAX_REASONS, DebugReport, Reason, Rule
from grammar_ls.formalisms.regular.debugging.source_nfa import CallStack, SourceNfa, StateSet
from grammar_ls.formalisms.regular.formats.source.parsed_document import LocatedDefinition
from grammar_ls.formalisms.regular.model.expressions import Expression
from grammar_ls.formalisms.regular.model.notation import format_expression, quote
from grammar_ls.formalisms.regular.runtime.compiler.compilation import Compilation
from grammar_ls.formalisms.regular.runtime.compiler.terms import Term
from grammar_ls.formalisms.regular.runtime.matching.driver import Recognition
from grammar_ls.text.messages import join_with_or, truncate_list
from grammar_ls.text.spans import Location

MAX_ALTERNATIVES = 6
MAX_QUOTED_INPUT = 40
MAX_QUOTED_EXPRESSION = 80


class _NearMiss(NamedTuple):
    """A failed attempt to match one pattern at one position."""

    unread_count: int
    """How many symbols the pattern reads neither from the left nor from the right."""
    start: int
    end: int
    """The position at which the pattern could read no further."""
    rule: Rule
    states: StateSet
    """The pattern's states at that position."""


class _StopPoint(NamedTuple):
    """Where a failed match stopped, within one definition (a pattern, a macro or a function)."""

    context: str
    """The text ", in NAME" for a macro or a function, and empty for the pattern itself."""
    notation: str
    """The expressions at which the match stopped, in textbook notation and joined with "or"."""
    location: Location
    is_complete: bool
    """Whether the expressions had just been read to their end, rather than needing more input."""


class _Description(NamedTuple):
    """An expression as a message shows it."""

    notation: str
    location: Location


class Explainer:
    """Explains inputs for one grammar, reusing the automata of its patterns between inputs."""

    def __init__(
        self,
        rules: Sequence[Rule],
        terms: Sequence[Term],
        compilation: Compilation,
        *,
        inverse: bool,
    ) -> None:
        """Build the NFAs. `rules[i]` is a pattern's name and location, and `terms[i]` its body."""
        alphabet, budget = compilation.alphabet, compilation.budget
        budget.deadline.restart()
        self._rules = rules
        self._forward_nfas = [SourceNfa(term, alphabet, budget, inverse=inverse) for term in terms]
        self._reversed_nfas = [
            SourceNfa(term, alphabet, budget, inverse=inverse, reverse=True) for term in terms
        ]
        self._describe = cache(_describe)
        self._stop_points = cache(self._find_stop_points)

    def explain(self, recognition: Recognition) -> DebugReport:
        """Return the steps of an accepted input, or the nearest misses of a rejected one."""
        if recognition.accepted:
            return DebugReport(accepted=True, reasons=list(self._explain_acceptance(recognition)))

        misses = sorted(
            self._find_near_misses(recognition), key=lambda miss: (miss.unread_count, -miss.end)
        )
        furthest = max((miss.end for miss in misses), default=0)
        expected = dict.fromkeys(
            self._describe(*stack[-1]).notation
            for miss in misses
            if miss.end == furthest
            for stack in miss.states.expected
        )
        reasons = (reason for miss in misses for reason in self._explain_miss(miss, recognition))
        return DebugReport(
            accepted=False,
            reasons=list(islice(reasons, MAX_REASONS)),
            stopped_at=recognition.original_offset(furthest),
            expected=list(expected),
        )

    def _find_near_misses(self, recognition: Recognition) -> Iterator[_NearMiss]:
        symbols = recognition.symbols
        for rule, forward_nfa, reversed_nfa in zip(
            self._rules, self._forward_nfas, self._reversed_nfas, strict=True
        ):
            # A scanner is not run in reverse, since the end of its failed token is unknown.
            suffix_length = 0 if recognition.tokens else len(reversed_nfa.run(symbols[::-1], 0)) - 1
            for start in recognition.failed_match_starts():
                state_sets = forward_nfa.run(symbols, start)
                end = start + len(state_sets) - 1
                unread_count = max(len(symbols) - suffix_length - end, 0)
                yield _NearMiss(unread_count, start, end, rule, state_sets[-1])

    def _explain_miss(self, miss: _NearMiss, recognition: Recognition) -> Iterator[Reason]:
        consumed = recognition.input.text(miss.start, miss.end)[-MAX_QUOTED_INPUT:]
        rest = recognition.input.text(miss.end, len(recognition.symbols))[:MAX_QUOTED_INPUT]
        where = f"after {_quote_input(consumed)}" if consumed else "at the beginning"
        instead = f"finds {_quote_input(rest)}" if rest else "the input ends"
        for context, notation, location, is_complete in self._stop_points(miss.states):
            if not is_complete:
                message = f"{where} it needs {notation}, but {instead}"
            elif rest:
                message = f"{notation} reads no more {where}, and leaves {_quote_input(rest)}"
            else:
                continue
            yield Reason(f"{miss.rule.name}{context}: {message}", location)

    def _find_stop_points(self, states: StateSet) -> list[_StopPoint]:
        """Return a stop point for the pattern, and for each macro or function that it is inside."""
        points: dict[LocatedDefinition, _StopPoint] = {}
        for stacks, is_complete in ((states.expected, False), (states.completed, True)):
            for owner, expressions in _group_by_definition(stacks).items():
                descriptions = [self._describe(owner, expression) for expression in expressions]
                alternatives = list(dict.fromkeys(notation for notation, _ in descriptions))
                notation = join_with_or(truncate_list(alternatives, MAX_ALTERNATIVES, "others"))
                context = "" if owner.definition.element == "PATTERN" else f", in {owner.name}"
                point = _StopPoint(context, notation, descriptions[0].location, is_complete)
                points.setdefault(owner, point)
        return list(points.values())

    def _explain_acceptance(self, recognition: Recognition) -> Iterator[Reason]:
        """Yield each match, followed by the expressions that read its parts."""
        text = recognition.input.text
        for start, end, pattern_indices in recognition.covering_matches():
            for index in pattern_indices:
                rule = self._rules[index]
                yield Reason(f"{rule.name} matches {_quote_input(text(start, end))}", rule.location)
            position = start
            nfa = self._forward_nfas[pattern_indices[0]]
            for stack, length in nfa.align(recognition.symbols[start:end]):
                notation, location = self._describe(*stack[-1])
                part = _quote_input(text(position, position + length))
                yield Reason(f"{notation} reads {part}", location)
                position += length


def _group_by_definition(stacks: Sequence[CallStack]) -> dict[LocatedDefinition, list[Expression]]:
    """Map each definition on the call stacks to its innermost expression in each stack."""
    groups: dict[LocatedDefinition, list[Expression]] = {}
    for stack in stacks:
        for owner, expression in dict(stack).items():
            groups.setdefault(owner, []).append(expression)
    return groups


def _describe(owner: LocatedDefinition, expression: Expression) -> _Description:
    notation = format_expression(expression)
    if len(notation) > MAX_QUOTED_EXPRESSION:
        notation = notation[:MAX_QUOTED_EXPRESSION] + "…"
    location = Location(owner.source.path, expression.span.shifted(owner.offset))
    return _Description(notation, location)


def _quote_input(text: str) -> str:
    return f"'{text}'" if text.isprintable() else quote(text)
