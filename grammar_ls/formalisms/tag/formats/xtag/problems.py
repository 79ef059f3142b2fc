"""Collects the problems that are found while the files of an XTAG grammar are read.

Text that cannot be parsed, and a missing file, are errors. A name that refers to nothing is only a
warning, and what depends on it is skipped, because XTAG's own releases contain such names.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.problems import Problem
from grammar_ls.text.diagnostics import Diagnostic, Severity
from grammar_ls.text.messages import pluralize, truncate_list
from grammar_ls.text.spans import Location

MAX_LISTED_REPEATS = 20
"""How many further lines with the same problem are listed in its message."""


class XtagSyntaxError(Exception):
    """A piece of an XTAG file that cannot be parsed. `ProblemLog.recovering` reports it."""

    def __init__(self, location: Location, message: str) -> None:
        super().__init__(message)
        self.location = location


class ProblemLog:
    """The problems of all the files of one grammar. A problem that recurs is reported once."""

    def __init__(self, files: Files) -> None:
        self._files = files
        self._occurrences: dict[tuple[Path, str], dict[Diagnostic, None]] = {}
        self.has_errors = False

    def error(self, code: str, location: Location, message: str) -> None:
        """Record a problem that stops the grammar from being used."""
        self.has_errors = True
        self._add(location.path, Diagnostic(Severity.ERROR, code, location.span, message), message)

    def skip(self, location: Location, message: str, kind: str = "") -> None:
        """Record that something is left out. `kind` groups problems whose messages differ."""
        diagnostic = Diagnostic(Severity.WARNING, "xtag-skipped", location.span, message)
        self._add(location.path, diagnostic, kind or message)

    def assume(self, location: Location, message: str, kind: str = "") -> None:
        """Record a decision that the files leave open. `kind` is as for `skip`."""
        diagnostic = Diagnostic(Severity.INFO, "xtag-assumed", location.span, message)
        self._add(location.path, diagnostic, kind or message)

    @contextmanager
    def recovering(self) -> Iterator[None]:
        """Record a syntax error that the enclosed code raises, and go on after that code."""
        try:
            yield
        except XtagSyntaxError as error:
            self.error("xtag-syntax", error.location, str(error))

    def _add(self, path: Path, diagnostic: Diagnostic, kind: str) -> None:
        self._occurrences.setdefault((path, kind), {})[diagnostic] = None

    def problems(self) -> list[Problem]:
        """Return the first occurrence of each problem in each file, in order of position."""
        problems = []
        for (path, _), occurrences in self._occurrences.items():
            text = self._files.text(path)
            first, *others = sorted(occurrences, key=lambda diagnostic: diagnostic.span)
            lines = dict.fromkeys(str(text.position(other.span.start).line + 1) for other in others)
            if lines:
                listed = ", ".join(truncate_list(list(lines), MAX_LISTED_REPEATS))
                message = f"{first.message} (likewise on {pluralize(len(lines), 'line')}: {listed})"
                first = Diagnostic(first.severity, first.code, first.span, message)
            problems.append(Problem.of(first, path, text))
        return sorted(problems, key=lambda problem: (problem.path, problem.line, problem.column))

    def errors(self) -> list[Problem]:
        """Return those of `problems` that are errors."""
        return [problem for problem in self.problems() if problem.severity is Severity.ERROR]
