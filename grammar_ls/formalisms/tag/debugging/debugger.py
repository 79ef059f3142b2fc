"""The debugger of a tree-adjoining grammar: explanation, coverage and generation.

What the `Debugger` interface calls a rule is here an elementary set: one elementary tree, or the
trees of a multi-component set.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from random import Random

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger, DebugReport, Reason, Rule
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.debugging.explanation import RejectionExplainer
from grammar_ls.formalisms.tag.debugging.frame_clashes import (
    MAX_EXAMINED_DERIVATIONS,
    explain_frame_clashes,
)
from grammar_ls.formalisms.tag.debugging.generation import SentenceGenerator
from grammar_ls.formalisms.tag.debugging.messages import describe_derivation
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.formalisms.tag.runtime.parser import TagParser
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import closest_name, did_you_mean
from grammar_ls.text.spans import EMPTY_SPAN, Location

_TOO_AMBIGUOUS = "the sentence is too ambiguous"


class TagDebugger(Debugger):
    """The debugger of one grammar. Coverage counts at most `limit` derivations of a sentence."""

    def __init__(
        self, path: Path, parser: TagParser, limit: int, start_deadline: Callable[[], Deadline]
    ) -> None:
        self._path = path
        self._parser = parser
        self._limit = limit
        self._start_deadline = start_deadline
        self._rules = {
            tree_set: Rule(tree_set.name, tree_set.location, tree_set.extent)
            for tree_set in parser.inventory.tree_sets
        }

    @property
    def rules(self) -> Sequence[Rule]:
        return list(self._rules.values())

    def rules_used(self, sentence: str) -> Collection[Rule]:
        deadline = self._start_deadline()
        used: set[Rule] = set()
        parsed = self._parser.parse(sentence, self._limit, deadline)
        for root in parsed.derivations(with_repeats=True):
            used.update(self._rules[step.instance.tree_set] for step in root.walk())
        if parsed.is_out_of_time:
            raise deadline.timeout_error(_TOO_AMBIGUOUS)
        return used

    @lazy
    def _explainer(self) -> RejectionExplainer:
        return RejectionExplainer(self._parser.syntax_only)

    def explain(self, sentence: str) -> DebugReport:
        deadline = self._start_deadline()
        parsed = self._parser.parse(sentence, 1, deadline)
        if root := next(parsed.derivations(), None):
            return DebugReport(accepted=True, reasons=list(describe_derivation(root)))
        if self._parser.solver and not parsed.is_cut_short and not parsed.is_out_of_time:
            parsed = self._parser.syntax_only.parse(sentence, MAX_EXAMINED_DERIVATIONS, deadline)
            if report := explain_frame_clashes(parsed, self._parser):
                return report
        if parsed.is_out_of_time:
            raise deadline.timeout_error(_TOO_AMBIGUOUS)
        if parsed.is_cut_short:
            raise LimitError(f"{deadline.subject}: {_TOO_AMBIGUOUS} for the memory")
        unknown_word_reasons = list(map(self._describe_unknown_word, parsed.unknown_words))
        return self._explainer.explain(parsed, unknown_word_reasons, deadline)

    def _describe_unknown_word(self, word: str) -> Reason:
        """Report an unknown word, at the lexical entry with the most similar form if any."""
        locations = {entry.form: entry.location for entry in self._parser.inventory.lexicon}
        closest = closest_name(word, locations) or ""
        location = locations.get(closest, Location(self._path, EMPTY_SPAN))
        return Reason(f"the word '{word}' is unknown{did_you_mean(word, locations)}", location)

    @lazy
    def _generator(self) -> SentenceGenerator:
        return SentenceGenerator(self._parser, display_path(self._path))

    @property
    def generation_note(self) -> str | None:
        if not self._generator.is_approximate:
            return None
        return "the grammar is too large to analyse in full, so some short sentences may be missing"

    def generate_sentences(
        self, deadline: Deadline, rng: Random | None = None, through: Rule | None = None
    ) -> Iterator[str]:
        tree_set = self._tree_set_of(through) if through else None
        return self._generator.sentences(deadline, rng, tree_set)

    def generate_phrases(self, rule: Rule, deadline: Deadline) -> Iterator[str]:
        return self._generator.phrases(self._tree_set_of(rule), deadline)

    def _tree_set_of(self, rule: Rule) -> ElementarySet:
        return next(tree_set for tree_set, candidate in self._rules.items() if candidate == rule)
