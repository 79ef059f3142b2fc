"""The outcomes of test sentences, kept from one version of a grammar to the next.

A suite is a test file (`.gtest`). After an edit, `suite_runner` reuses the outcome of each of its
sentences that the edit cannot have affected.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from weakref import ref

from grammar_ls.core.capabilities import TracksDependencies
from grammar_ls.core.debugging import DebugReport
from grammar_ls.core.grammar import Grammar, Outcome

MAX_CACHED_SUITES = 32


class RuleKey(NamedTuple):
    """What identifies a rule from one version of its file to the next, wherever it has moved."""

    path: Path
    name: str
    text: str


@dataclass
class SentenceRun:
    """What is known of one sentence from its latest run."""

    outcome: Outcome
    error: str | None
    """Why the run was stopped, as by a timeout. The outcome is then empty."""
    seconds: float
    dependencies: object | None
    """What the run consulted in the grammar, if the grammar tracks that."""
    grammar: ref[Grammar]
    """The latest version of the grammar for which the outcome is known to hold."""
    rules_used: frozenset[RuleKey] | None = None
    """The rules in the sentence's results, once coverage has asked for them."""
    report: DebugReport | None = None
    """The debugger's explanation, once a failure has asked for it."""

    def revalidate(self, grammar: Grammar) -> bool:
        """Return whether the outcome holds for a grammar, and if so record that it does."""
        if self.grammar() is grammar:
            return True
        if self.dependencies is None or not isinstance(grammar, TracksDependencies):
            return False
        if not grammar.is_up_to_date(self.dependencies):
            self.dependencies = None
            return False
        self.grammar = ref(grammar)
        # An explanation has positions, and is also about rules that the sentence does not use.
        self.report = None
        return True


class OutcomeCache:
    """The latest runs of the sentences of the most recently used test files."""

    def __init__(self) -> None:
        self._suites: dict[Path, tuple[Hashable, dict[str, SentenceRun]]] = {}

    def runs_of(
        self, suite: Path, configuration: Hashable, sentences: Iterable[str]
    ) -> dict[str, SentenceRun]:
        """Return the runs of a test file's sentences, as a dictionary to which the caller adds.

        Sentences that the file no longer has are forgotten. So are all of them if `configuration`,
        which stands for the grammar's path, class and options, is not what it was.
        """
        old_configuration, runs = self._suites.pop(suite, (None, {}))
        if old_configuration != configuration:
            runs = {}
        runs = {sentence: runs[sentence] for sentence in sentences if sentence in runs}
        self._suites[suite] = (configuration, runs)
        if len(self._suites) > MAX_CACHED_SUITES:
            del self._suites[next(iter(self._suites))]
        return runs
