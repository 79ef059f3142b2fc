"""The `Debugger` of a regular grammar: explanation, coverage, generation and comparison.

What the `Debugger` interface calls a rule is here a pattern, one of the grammar's named regular
expressions. A grammar that was read from a compiled file has no `source_info`, so its rules have no
source positions and its results cannot be explained.
"""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from random import Random
from typing import cast

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, Rule
from grammar_ls.core.options import Options
from grammar_ls.errors import UnsupportedError
from grammar_ls.formalisms.regular.debugging.equivalence import find_witnesses
from grammar_ls.formalisms.regular.debugging.explanation import Explainer
from grammar_ls.formalisms.regular.debugging.generation import InputGenerator
from grammar_ls.formalisms.regular.options import INVERSE
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.formalisms.regular.runtime.compiler.budget import Budget
from grammar_ls.formalisms.regular.runtime.compiler.compilation import SourceInfo
from grammar_ls.formalisms.regular.runtime.matching.driver import Driver
from grammar_ls.formalisms.regular.runtime.matching.matches import PatternMatch
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import EMPTY_SPAN, Location


class DeterminizableDebugger(Debugger):
    """The debugger of a grammar that may have a minimal DFA, by which it is compared exactly."""

    @abstractmethod
    def minimal_automaton(self) -> CompiledGrammar | None:
        """Return the grammar in compiled form, or `None` if it is not worth compiling."""

    def witnesses(self, other: Debugger, deadline: Deadline) -> Sequence[str] | None:
        if not isinstance(other, DeterminizableDebugger):
            return None
        old = self.minimal_automaton()
        new = old and other.minimal_automaton()
        return find_witnesses(old, new, deadline) if old and new else None


class RegularDebugger(DeterminizableDebugger):
    """The debugger of one compiled regular grammar."""

    def __init__(
        self,
        path: Path,
        compiled: CompiledGrammar,
        source_info: SourceInfo | None,
        driver: Driver,
        options: Options,
        start_deadline: Callable[[], Deadline],
    ) -> None:
        self._path = path
        self._compiled = compiled
        self._source_info = source_info
        self._driver = driver
        self._options = options
        self._start_deadline = start_deadline

    @lazy
    def rules(self) -> Sequence[Rule]:
        if self._source_info is None:
            location = Location(self._path, EMPTY_SPAN)
            return [Rule(pattern.name, location, EMPTY_SPAN) for pattern in self._compiled.patterns]
        return [
            Rule(pattern.name, Location(pattern.source.path, pattern.name_span), pattern.extent)
            for pattern, _ in self._source_info.patterns
        ]

    def rules_used(self, sentence: str) -> Collection[Rule]:
        pairs = zip(self._compiled.patterns, self.rules, strict=True)
        rules_by_id = {pattern.id: rule for pattern, rule in pairs}
        matches = self._driver.run(sentence, self._start_deadline(), None).results
        return {rules_by_id[match.id] for match in cast(Sequence[PatternMatch], matches)}

    @lazy
    def _explainer(self) -> Explainer:
        if self._source_info is None:
            raise UnsupportedError(
                f"{display_path(self._path)}: a compiled file has no source lines "
                "for an explanation to point to"
            )
        terms = [term for _, term in self._source_info.patterns]
        return Explainer(
            self.rules, terms, self._source_info.compilation, inverse=self._options[INVERSE]
        )

    def explain(self, sentence: str) -> DebugReport:
        return self._explainer.explain(self._driver.recognize(sentence, self._start_deadline()))

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        generator = self._generator_for(through)
        return generator.at_random(rng) if rng else generator.shortest_first(deadline)

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return self._generator_for(rule).shortest_representatives()

    def _generator_for(self, rule: Rule | None) -> InputGenerator:
        pattern_index = self.rules.index(rule) if rule else None
        budget = Budget(self._options, display_path(self._path))
        return InputGenerator(self._compiled, pattern_index, self._driver, budget)

    def minimal_automaton(self) -> CompiledGrammar:
        return self._compiled
