"""The job `check`: the diagnostics of files and folders."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grammar_ls.analysis.diagnostics import ErrorCache, diagnose
from grammar_ls.core.problems import Problem
from grammar_ls.engine.job import Job, JobContext
from grammar_ls.engine.sources import find_sources
from grammar_ls.workspace.snapshot import Snapshot


class CheckReport(NamedTuple):
    """The files that were checked, and their problems in order."""

    paths: list[Path]
    problems: list[Problem]


@dataclass(frozen=True)
class CheckJob(Job[CheckReport]):
    """Finds the problems of the named files and folders, and the errors of files that they need."""

    def run(self, context: JobContext) -> CheckReport:
        # Checking must be safe on untrusted files, so it must not run a grammar's SQL. It therefore
        # reads the files through a live view: the kind used for automatic work, which forbids SQL.
        files = (
            context.files if context.files.view.is_live else context.files.refreshed(as_live=True)
        )
        sources = find_sources(context.targets, files)
        known_errors: ErrorCache = {}
        problems: dict[Problem, None] = {}
        for done, path in enumerate(sources, 1):
            problems.update(dict.fromkeys(_problems(files.for_grammar(path), known_errors)))
            context.progress(done / len(sources))
        ordered = sorted(problems, key=lambda problem: (problem.path, problem.line, problem.column))
        return CheckReport(list(sources), ordered)


def _problems(files: Snapshot, known_errors: ErrorCache) -> Iterator[Problem]:
    """Yield the problems of the file at `files.path`, and the errors of its dependencies."""
    if report := diagnose(files, known_errors):
        for diagnostic in report.diagnostics:
            yield Problem.of(diagnostic, files.path, report.text)
        yield from report.dependency_errors
        yield from report.skipped_errors
