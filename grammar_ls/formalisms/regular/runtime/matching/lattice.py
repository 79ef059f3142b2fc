"""Finds the matches of a DFA in an input where some positions have several possible characters.

Such an input is a lattice. It arises from a token whose feature lists several values, as
`Case=Acc,Nom` does in CoNLL-U. A span matches if some reading of it does, where a reading chooses
one character at each position. The DFA is simulated on all readings at once, by tracking the set of
states that they reach (Thompson 1968). No match crosses the end of a sentence, which bounds the
work for each start.
"""

from collections.abc import Iterator, Mapping

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.options import MatchPolicy
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.matching.scanner import MatchedSpan

MatchedReadings = dict[tuple[int, int, int], str]
"""The reading that a pattern matched, by the start, the end and the index of the pattern."""

_Frontier = dict[int, str]
"""The states that the readings of a span reach, each with one such reading."""


class LatticeScanner:
    """The searches of one compiled grammar in one lattice."""

    def __init__(
        self,
        compiled: CompiledGrammar,
        string: str,
        alternatives: Mapping[int, str],
        deadline: Deadline,
    ) -> None:
        """`alternatives` has the characters of each position at which `string` is ambiguous."""
        self._compiled = compiled
        self._string = string
        self._alternatives = alternatives
        self._deadline = deadline
        self.readings: MatchedReadings = {}
        """The readings of the matches that `find` has yielded."""

    def best_reading(self) -> str:
        """Return a reading of the whole input: an accepted one, or one that is read furthest."""
        frontier: _Frontier = {0: ""}
        for frontier in self._frontiers(0):  # noqa: B007 - only the last one is needed
            self._deadline.check()
        matches = self._matches_in(frontier)
        reading = matches[min(matches)] if matches else next(iter(frontier.values()))
        return reading + self._string[len(reading) :]

    def find(self, policy: MatchPolicy) -> Iterator[MatchedSpan]:
        """Yield all matches, or the leftmost longest or shortest ones, as `Scanner` does."""
        start = 0
        while start < len(self._string):
            self._deadline.check()
            spans = list(self._spans_from(start))
            if policy != "all":
                spans = spans[-1:] if policy == "longest" else spans[:1]
            for end, matches in spans:
                patterns = sorted(matches) if self._compiled.keeps_ambiguities else [min(matches)]
                self.readings |= {(start, end, index): matches[index] for index in patterns}
                yield start, end, tuple(patterns)
            start = spans[0][0] if spans and policy != "all" else start + 1

    def _spans_from(self, start: int) -> Iterator[tuple[int, dict[int, str]]]:
        """Yield the end of each match that begins at `start`, with the result of `_matches_in`."""
        for end, frontier in enumerate(self._frontiers(start), start + 1):
            if matches := self._matches_in(frontier):
                yield end, matches

    def _matches_in(self, frontier: _Frontier) -> dict[int, str]:
        """Return the indices of the patterns that accept in a frontier, each with its reading."""
        matches: dict[int, str] = {}
        for state, reading in frontier.items():
            for index in self._compiled.accepting.get(state, ()):
                matches.setdefault(index, reading)
        return matches

    def _frontiers(self, start: int) -> Iterator[_Frontier]:
        """Yield the frontier after each position from `start` on, until no reading can continue."""
        frontier: _Frontier = {0: ""}
        for position in range(start, len(self._string)):
            following: _Frontier = {}
            for character in self._alternatives.get(position, self._string[position]):
                symbol = character.translate(self._compiled.classes)
                for state, reading in frontier.items():
                    if (target := self._compiled.transitions[state].get(symbol)) is not None:
                        following.setdefault(target, reading + character)
            if not following:
                return
            frontier = following
            yield frontier
