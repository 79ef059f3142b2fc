"""The base classes of jobs, and the context in which a job runs.

A job is one piece of work, such as running tests, that the command line, the Python API and the
language server all do with the same code. Its targets are the files and folders that the user
named. It reads files through a snapshot, which holds the files at one moment together with the path
and the options of one of them.
"""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import ClassVar, Generic, NamedTuple, TypeVar

from grammar_ls.core.grammar import Grammar, Progress
from grammar_ls.engine.loading import GrammarCache
from grammar_ls.engine.sources import formalisms_in
from grammar_ls.engine.suites import grammar_under_test
from grammar_ls.formalisms import find_source_of_missing, ignored_options
from grammar_ls.text.disk import absolute_path, display_path
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.workspace import disk_snapshot

R = TypeVar("R")

LIVE_LOADING_TIMEOUT = 120.0
"""How many seconds a live job, one that started automatically, may take to load its grammar.

Its short timeout is meant for sentences. A large grammar that was stopped each time would never
reach the caches that make it quick.
"""

NOT_FOR_CLIENTS = {"is_for_clients": False}
"""The metadata of a job's field that is not an argument of its server command."""


def _ignore(value: object) -> None:
    """Do nothing. This is the default for the callbacks of a `JobContext`."""


class LoadedGrammar(NamedTuple):
    """A compiled grammar, and the snapshot that has its path and its options."""

    grammar: Grammar
    files: Snapshot


@dataclass(frozen=True)
class JobContext:
    """What a job works on, and where it reports to while it runs."""

    files: Snapshot
    """The files as they are now, with the path and the options of the first target."""
    targets: Sequence[Path]
    """The files and folders that the user named. Most jobs take only one."""
    cache: GrammarCache = field(default_factory=GrammarCache)
    progress: Progress = _ignore
    warn: Callable[[str], None] = _ignore
    announce_timeout: Callable[[float], None] = _ignore
    """Called with the timeout of each grammar that the job loads.

    The server kills a job that is silent for too long, and this tells it how long to wait.
    """

    @classmethod
    def on_disk(
        cls,
        paths: Sequence[str | PathLike[str]],
        options: Mapping[str, object],
        warn: Callable[[str], None],
    ) -> "JobContext":
        """Return the context of a job that no editor takes part in, and check its options."""
        targets = [find_source_of_missing(absolute_path(path)) for path in paths]
        # Caching the callback gives each warning only once.
        context = cls(
            disk_snapshot(targets, options),
            targets,
            warn=functools.cache(warn),
        )
        context.warn_of_ignored_options()
        return context

    def with_progress(self, progress: Progress) -> "JobContext":
        return replace(self, progress=progress)

    def warn_of_ignored_options(self) -> None:
        """Warn of each option given for the job that applies to none of the targets' grammars.

        The options in a settings file get no warning, since one such file can serve the grammars
        of several formalisms.
        """
        formalisms = formalisms_in(self.targets, self.files.refreshed())
        for message in ignored_options(self.files.overrides, formalisms).values():
            self.warn(message)

    def resolve_grammar(self, files: Snapshot) -> Snapshot:
        """Return the snapshot of the grammar that a grammar file or a test file stands for.

        A test file stands for its grammar with the options of its header. Any of those options that
        do not apply to the grammar get a warning.
        """
        grammar_files = grammar_under_test(files)
        self.announce_timeout(grammar_files.options.timeout)
        header = grammar_files.header_options
        in_force = {name: header[name] for name in header if name not in files.overrides}
        formalisms = formalisms_in([grammar_files.path], grammar_files)
        for message in ignored_options(in_force, formalisms).values():
            self.warn(f"{display_path(files.path)}: {message}")
        return grammar_files

    def load(self, files: Snapshot | None = None) -> LoadedGrammar:
        """Compile the grammar of a grammar file or a test file; by default, of the first target."""
        grammar_files = self.resolve_grammar(files or self.files)
        timeout = grammar_files.options.timeout
        if timeout and grammar_files.view.is_live:
            self.announce_timeout(max(timeout, LIVE_LOADING_TIMEOUT))
        grammar = self.cache.load(grammar_files)
        self.announce_timeout(timeout)
        return LoadedGrammar(grammar, grammar_files)


class Job(ABC, Generic[R]):
    """A piece of work whose result has the type `R`.

    A subclass is a frozen dataclass whose fields are the job's arguments. The files that it works
    on, and their options, come from the context.
    """

    @abstractmethod
    def run(self, context: JobContext) -> R:
        """Do the job. Raises `GrammarLsError` if it cannot be done."""


class CommandJob(Job[R]):
    """A job that is also the server command `grammarLs.NAME`.

    The server derives the command's arguments from the fields, and checks them by their types.
    """

    name: ClassVar[str]
    progress_title: ClassVar[str]
    """The title of the editor's progress bar while the job runs."""
    takes_options: ClassVar[bool] = True
    option_arguments: ClassVar[tuple[str, ...]] = ()
    """Integer options that a client may also pass as top-level arguments, outside `options`."""
    can_run_live: ClassVar[bool] = False
    """Whether an editor may run the command live: automatically, as the user types."""

    @abstractmethod
    def to_json(self, result: R) -> object:
        """Return the result as the server sends it to a client."""

    @abstractmethod
    def summarize(self, result: R) -> list[str]:
        """Return the result as the lines of a message to the user."""

    def notes(self, result: R) -> Sequence[str]:
        """Return the warnings in the result that an editor should show as messages."""
        return ()
