"""The interface of a grammar's debugger: explanations, coverage and generation.

A formalism must implement its debugger with the same code that runs its grammars, so that an
explanation never disagrees with a run.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.text.spans import Location, Span

MAX_REASONS = 10
"""The maximum number of reasons that are given for a rejected sentence."""


class Rule(NamedTuple):
    """The unit of a grammar that test coverage counts.

    Each formalism chooses its own: a box (a node of a graph), a pattern, a chart (SCSL's word for a
    rule), an elementary tree or an inflectional rule.
    """

    name: str
    location: Location
    """The location of the rule's name, or of its beginning if it has no name in the text."""
    extent: Span
    """The whole text of the rule."""


class Reason(NamedTuple):
    """One line of an explanation, with the location in the grammar that it is about.

    For a rejected sentence it describes a near miss, which is a rule that almost applied. For an
    accepted sentence it describes one step of the derivation. It uses the names that the grammar's
    author chose.
    """

    message: str
    location: Location


@dataclass(frozen=True)
class DebugReport:
    """A debugger's explanation of why a sentence is accepted or rejected."""

    accepted: bool
    reasons: Sequence[Reason]
    """For a rejected sentence the nearest misses, best first; otherwise the steps in order."""
    stopped_at: int | None = None
    """The offset of the first token that no attempt from the start of the sentence got past."""
    expected: Sequence[str] = ()
    """What the grammar would have accepted at that offset."""
    truncated: bool = False
    """Whether a limit cut the search for reasons short, so that better ones may be missing."""


Walk = tuple[Location, ...]
"""The boxes that a match passes through in one run through one graph, without the final box."""


class MatchTrace(NamedTuple):
    """The span of a match in its input, and its walks through a graph and the subgraphs."""

    start: int
    end: int
    walks: frozenset[Walk]
    truncated: bool = False
    """Whether the match has more paths than the search follows, so that walks may be missing."""


class Debugger(ABC):
    """Explains a compiled grammar's results, traces its rules, and generates its sentences."""

    @property
    @abstractmethod
    def rules(self) -> Sequence[Rule]:
        """The rules that test sentences should cover, from every file of the grammar."""

    @abstractmethod
    def rules_used(self, sentence: str) -> Collection[Rule]:
        """Return the rules that take part in the results for a sentence."""

    @abstractmethod
    def explain(self, sentence: str) -> DebugReport:
        """Explain why the grammar accepts or rejects a sentence.

        A debugger that reaches a limit after it knows the verdict returns the reasons that it has
        so far, as a `truncated` report. Without a verdict it raises `LimitError`.
        """

    @abstractmethod
    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        """Yield candidate sentences: shortest first, or at random if `rng` is given.

        With `through`, only sentences that use that rule are wanted. The caller runs each
        candidate, and drops the duplicates and those that are rejected. The iterator ends only if
        there are no more sentences. A search that gives up raises `LimitError`, as the deadline
        does.
        """

    @property
    def generation_note(self) -> str | None:
        """What the user should know about the sentences so far, such as that some were skipped."""
        return None

    @abstractmethod
    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        """Yield the phrases that one rule accepts by itself, shortest first."""

    def boundary_words(self, other: "Debugger", deadline: Deadline) -> Iterator[str]:
        """Yield words that this grammar and another may treat differently, for `diff` to try.

        `diff` finds the words in changed text by itself. These are the ones that only the formalism
        can know, such as the dictionary entries that a changed mask selects.
        """
        return iter(())

    def trace_matches(self, text: str) -> Sequence[MatchTrace] | None:
        """Return the walks of each match in a text, or `None` if they cannot be traced."""
        return None

    def likely_witnesses(self, other: "Debugger", deadline: Deadline) -> Iterator[str]:
        """Yield inputs on which this grammar and another may differ, for `diff` to try first."""
        return iter(())

    def witnesses(self, other: "Debugger", deadline: Deadline) -> Sequence[str] | None:
        """Return inputs on which this grammar and another differ, shortest first.

        An empty result proves that the two are equivalent. `None` means that the formalism cannot
        decide their equivalence.
        """
        return None
