"""The result of checking one file for the editor: diagnostics, test verdicts and rule coverage."""

from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.engine.jobs.coverage import SuiteSentence
from grammar_ls.suites.verdicts import Verdict
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span

UNTESTED_CODE = "untested"
"""The code of the diagnostic on a rule that no test sentence uses."""


class RuleCoverage(NamedTuple):
    """A rule of a grammar, and the test sentences that use it."""

    name: str
    extent: Span
    """The span of the rule's whole definition."""
    sentences: list[SuiteSentence]


@dataclass(frozen=True)
class CheckResult:
    """The diagnostics of one version of a file, and the results of running its tests."""

    text: Text
    """The text that was checked, to which all the spans refer."""
    diagnostics: list[Diagnostic]
    verdicts: list[Verdict] = field(default_factory=list)
    """For a test file, the verdict (pass or fail, with the results) on each of its sentences."""
    coverage: list[RuleCoverage] = field(default_factory=list)
    """For a grammar that has test files, the coverage of each of its rules."""
    is_partial: bool = False
    """Whether a test file is still being run, so that verdicts or their reasons are missing."""

    def coverage_at(self, offset: int) -> RuleCoverage | None:
        """Return the coverage of the innermost rule around an offset."""
        enclosing = (rule for rule in self.coverage if rule.extent.contains(offset))
        return min(enclosing, key=lambda rule: rule.extent.width, default=None)
