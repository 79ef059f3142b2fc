"""An input's way through the patterns, in the author's terms."""

from collections.abc import Iterator, Sequence
from functools import cache

from grammar_ls.formalisms.regular.compiler.compilation import Compilation
from grammar_ls.formalisms.regular.compiler.terms import Term
from grammar_ls.formalisms.regular.debugging.tracing import Trace
from grammar_ls.formalisms.regular.model.notation import notation, quoted
from grammar_ls.formalisms.regular.running.driver import Reading
from grammar_ls.language.debugging import Account, Reason, Rule
from grammar_ls.text.spans import Location

MOST_REASONS = 12
MOST_QUOTED = 40


class Explainer:
    def __init__(
        self, rules: Sequence[Rule], roots: Sequence[Term], compilation: Compilation
    ) -> None:
        compilation.budget.deadline.renew()
        self._rules = rules
        self._traces = [Trace(root, compilation.alphabet, compilation.budget) for root in roots]
        self._describe = cache(_describe)

    def explain(self, reading: Reading) -> Account:
        if reading.accepted:
            return Account(True, list(self._steps(reading)))

        tries = [
            (start + len(frontiers) - 1, start, rule, frontiers[-1])
            for start in reading.attempts()
            for rule, trace in zip(self._rules, self._traces, strict=True)
            if (frontiers := trace.follow(reading.symbols, start))
        ]
        tries.sort(key=lambda each: (-each[0], each[1]))
        furthest = tries[0][0] if tries else 0

        reasons: dict[Location, Reason] = {}
        expected: dict[str, None] = {}
        for end, start, rule, frontier in tries[:MOST_REASONS]:
            read, rest = reading.quote(start, end), reading.quote(end, len(reading.symbols))
            after = f"after {_shown(read[-MOST_QUOTED:])}" if read else "at the beginning"
            found = f"finds {_shown(rest[:MOST_QUOTED])}" if rest else "the input ends"
            left = f"{_shown(rest[:MOST_QUOTED])} is left" if rest else "the input ends"
            for atom in frontier.wanted:
                written, location = self._describe(atom)
                expected |= {written: None} if end == furthest else {}
                message = f"{rule.name}: {after} it needs {written}, but {found}"
                reasons.setdefault(location, Reason(message, location))
            for atom in frontier.finished:
                written, location = self._describe(atom)
                message = f"{rule.name}: {written} reads no more {after}, where {left}"
                reasons.setdefault(location, Reason(message, location))
        stopped_at = reading.offset(furthest)
        return Account(False, list(reasons.values())[:MOST_REASONS], stopped_at, list(expected))

    def _steps(self, reading: Reading) -> Iterator[Reason]:
        for start, end, members in reading.cover():
            for number in members:
                rule = self._rules[number]
                yield Reason(
                    f"{rule.name} matches {_shown(reading.quote(start, end))}", rule.location
                )
            at = start
            for atom, length in self._traces[members[0]].steps(reading.symbols[start:end]):
                written, location = self._describe(atom)
                yield Reason(f"{written} reads {_shown(reading.quote(at, at + length))}", location)
                at += length


def _describe(atom: Term) -> tuple[str, Location]:
    assert atom.origin is not None
    home, expression = atom.origin
    written = notation(expression)
    written = written if len(written) <= 2 * MOST_QUOTED else written[: 2 * MOST_QUOTED] + "…"
    return written, Location(home.source.path, expression.span.shifted(home.offset))


def _shown(text: str) -> str:
    return f"'{text}'" if text.isprintable() else quoted(text)
