"""The debugger of a local grammar, in which a `Rule` is a box: a node of one of its graphs."""

from collections.abc import Callable, Collection, Iterator, Sequence
from random import Random

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, MatchTrace, Rule
from grammar_ls.formalisms.local.debugging.coverage import find_boxes_used, list_boxes
from grammar_ls.formalisms.local.debugging.explanation import LocalExplainer
from grammar_ls.formalisms.local.debugging.generation import SentenceGenerator
from grammar_ls.formalisms.local.debugging.match_paths import trace_matches
from grammar_ls.formalisms.local.debugging.samples import TermSampler
from grammar_ls.formalisms.local.runtime.machine import RtnMachine
from grammar_ls.formalisms.local.runtime.matcher import Matcher
from grammar_ls.lazy import lazy


class LocalDebugger(Debugger):
    """The explanations, coverage and generated sentences of one compiled local grammar."""

    def __init__(
        self,
        machine: RtnMachine,
        matcher_for: Callable[[str], Matcher],
        new_deadline: Callable[[], Deadline],
    ) -> None:
        """Take the machine that generates sentences, and a function that gives one's matcher."""
        self._machine = machine
        self._matcher_for = matcher_for
        self._new_deadline = new_deadline

    @classmethod
    def of_matcher(cls, matcher: Matcher, new_deadline: Callable[[], Deadline]) -> "LocalDebugger":
        """Return the debugger of a matcher that serves every sentence."""
        return cls(matcher.machine, lambda sentence: matcher, new_deadline)

    @lazy
    def rules(self) -> Sequence[Rule]:
        return list_boxes(self._machine.network)

    def rules_used(self, sentence: str) -> Collection[Rule]:
        return find_boxes_used(self._matcher_for(sentence), sentence, self._new_deadline())

    def explain(self, sentence: str) -> DebugReport:
        return LocalExplainer(self._matcher_for(sentence), sentence, self._new_deadline()).explain()

    def trace_matches(self, text: str) -> Sequence[MatchTrace]:
        return trace_matches(self._matcher_for(text), text, self._new_deadline())

    @lazy
    def _sampler(self) -> TermSampler:
        return TermSampler(self._machine)

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        return SentenceGenerator(self._machine, self._sampler, through, deadline).sentences(rng)

    def boundary_words(self, other: Debugger, deadline: Deadline) -> Iterator[str]:
        if isinstance(other, LocalDebugger):
            yield from self._sampler.boundary_words(other._sampler, deadline)

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return SentenceGenerator(self._machine, self._sampler, rule, deadline).box_phrases()
