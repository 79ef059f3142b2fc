"""Running, explaining and tracing the sentences of one suite, or test file (`.gtest`).

A case is a sentence with the results that the file expects of it, and a verdict says whether it
passed. A starred sentence is one that the grammar must reject. A sentence is run only if the job's
cache has no outcome for it that still holds.
"""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from time import monotonic
from weakref import ref

from grammar_ls.core.capabilities import TracksDependencies
from grammar_ls.core.debugging import Rule
from grammar_ls.core.grammar import Outcome
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.outcomes import RuleKey, SentenceRun
from grammar_ls.errors import LimitError, UnsupportedError
from grammar_ls.lazy import lazy
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import SuiteCase
from grammar_ls.suites.verdicts import Cause, Verdict, evaluate_case, quote_list
from grammar_ls.workspace.snapshot import Snapshot

MAX_EXPLAINED_FAILURES = 50
"""How many failures in one test file get the debugger's reasons.

When an edit breaks hundreds of sentences, the reasons only repeat.
"""
MAX_CAUSES = 12
"""How many reasons, or steps of a derivation, one verdict lists."""


class SuiteRunner:
    """A test file with its compiled grammar, and the earlier runs of its sentences."""

    def __init__(self, files: Snapshot, context: JobContext) -> None:
        """Load the test file at `files.path` and its grammar. Raises if either has errors."""
        self.suite = files.document_as(files.path, SuiteDocument)
        self.grammar, self.files = context.load(files)
        self._runs = context.cache.outcomes.runs_of(
            files.path,
            (self.files.path, type(self.grammar), self.files.options),
            (case.sentence.text for case in self.suite.cases),
        )

    def line_number(self, case: SuiteCase) -> int:
        """Return the line of a case's sentence, counted from 1."""
        return self.suite.text.position(case.sentence.span.start).line + 1

    def latest_run(self, case: SuiteCase) -> SentenceRun | None:
        """Return the latest run of a case's sentence, which may be of an earlier grammar."""
        return self._runs.get(case.sentence.text)

    def needs_run(self, case: SuiteCase) -> bool:
        """Return whether a case's sentence is new, or may have been affected by an edit."""
        run = self.latest_run(case)
        if run is None or not run.revalidate(self.grammar):
            return True
        # A user who asks for a test expects another try at a sentence that ran out of time.
        return run.error is not None and not self.files.view.is_live

    def run(self, case: SuiteCase) -> SentenceRun:
        """Return a run of a case's sentence that holds for the grammar as it is now."""
        sentence = case.sentence.text
        if self.needs_run(case):
            started, dependencies, error = monotonic(), None, None
            try:
                if isinstance(self.grammar, TracksDependencies):
                    outcome, dependencies = self.grammar.run_with_dependencies(sentence)
                else:
                    outcome = self.grammar.run(sentence)
            except LimitError as limit:
                outcome = Outcome(sentence, accepted=False, truncated=True, results=[])
                error = str(limit)
            seconds = monotonic() - started
            self._runs[sentence] = SentenceRun(
                outcome, error, seconds, dependencies, ref(self.grammar)
            )
        return self._runs[sentence]

    def judge(self, case: SuiteCase, run: SentenceRun) -> Verdict:
        """Return the verdict on a run of a case's sentence, without the reasons for a failure."""
        if run.error is not None:
            return Verdict.unfinished(case, self.line_number(case), run.error)
        return evaluate_case(case, run.outcome, self.line_number(case))

    def explain(self, case: SuiteCase) -> Verdict:
        """Return the verdict on a case, with the debugger's reasons if it fails.

        The failure message is extended too: with the best reason if the sentence is rejected, and
        with the rules that it uses if it is starred but accepted.
        """
        run = self.run(case)
        verdict = self.judge(case, run)
        if not is_explainable(verdict):
            return verdict
        debugger, failure = self.grammar.debugger, verdict.failure
        try:
            report = run.report = run.report or debugger.explain(verdict.sentence)
            if verdict.starred and verdict.accepted:
                used = self.rules_used(case)
                names = list(dict.fromkeys(rule.name for rule in debugger.rules if rule in used))
                failure = f"{failure}; it goes through {quote_list(names)}" if names else failure
            elif report.reasons and not verdict.accepted:
                failure = f"{failure}: {report.reasons[0].message}"
        except (LimitError, UnsupportedError):
            return verdict
        reasons = [
            Cause(message, str(location.path), self.files.line_number(location))
            for message, location in report.reasons[:MAX_CAUSES]
        ]
        return replace(verdict, failure=failure, reasons=reasons)

    # Coverage

    def rules_used(self, case: SuiteCase) -> Collection[Rule]:
        """Return the rules that take part in the results of a case's sentence.

        Raises `LimitError` if the sentence cannot be run within the limits.
        """
        run = self.run(case)
        if run.error is not None:
            raise LimitError(run.error)
        if run.rules_used is not None:
            with suppress(KeyError):
                return {self._rules_by_key[key] for key in run.rules_used}
        rules = self.grammar.debugger.rules_used(case.sentence.text)
        rules = self._keys.keys() & rules
        keys = frozenset(self._keys[rule] for rule in rules)
        run.rules_used = keys if keys <= self._rules_by_key.keys() else None
        return rules

    @lazy
    def _keys(self) -> dict[Rule, RuleKey]:
        rules = self.grammar.debugger.rules
        # The rules of a compiled file have no text, and their extent is empty.
        paths = {rule.location.path for rule in rules if rule.extent.width}
        texts = {path: self.files.text(path).string for path in paths}
        keys = {}
        for rule in rules:
            path = rule.location.path
            keys[rule] = RuleKey(path, rule.name, texts.get(path, "")[slice(*rule.extent)])
        return keys

    @lazy
    def _rules_by_key(self) -> dict[RuleKey, Rule]:
        """The grammar's rules by their keys, apart from those that share a key with another."""
        rules: dict[RuleKey, Rule] = {}
        shared = {key for rule, key in self._keys.items() if rules.setdefault(key, rule) != rule}
        return {key: rule for key, rule in rules.items() if key not in shared}


def is_explainable(verdict: Verdict) -> bool:
    """Return whether a verdict is a failure for which the debugger can give reasons."""
    if verdict.failure is None or verdict.is_unfinished:
        return False
    # If the matches are wrong, it does not matter why the whole line is rejected.
    return not (verdict.results and verdict.expected is not None and not verdict.accepted)
