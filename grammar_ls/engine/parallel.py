"""Running many inputs in parallel, in a pool of worker processes.

Compiled grammars are not sent between processes: each worker loads the grammar from its file, or
inherits it if the worker can be forked. `cluster` provides the same kind of pool on a Dask
cluster.
"""

import os
import signal
import sys
import threading
import uuid
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from contextlib import contextmanager
from functools import lru_cache
from multiprocessing import active_children, get_context
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar

from grammar_ls.core.grammar import Grammar
from grammar_ls.engine.loading import load
from grammar_ls.engine.sentences import SentenceResult, run_sentence
from grammar_ls.errors import LimitError
from grammar_ls.process_setup import exit_with_parent, keep_freed_memory, tune_process
from grammar_ls.text.disk import working_directory
from grammar_ls.workspace.workspace import disk_snapshot

Item = TypeVar("Item")
Output = TypeVar("Output")

MAX_BATCH_SIZE = 2000
BATCHES_PER_WORKER = 8
"""Each worker gets several batches of sentences, so that one slow batch delays the run less."""

MAX_WINDOWS_WORKERS = 61
"""The most processes that `ProcessPoolExecutor` can wait for on Windows."""

# A Dask worker has several threads, and grammars are not thread-safe.
_GRAMMAR_LOCK = threading.Lock()

_inherited_grammar: Grammar | None = None
"""In a forked worker, the grammar that its parent had loaded."""


class GrammarSpec(NamedTuple):
    """What a worker needs in order to load a grammar. It is also the key of the worker's cache."""

    path: Path
    options: tuple[tuple[str, object], ...]
    run_id: str
    """Unique to a run, so that a worker which outlives the run does not reuse a stale grammar."""

    @classmethod
    def for_new_run(cls, path: Path, options: Mapping[str, object]) -> "GrammarSpec":
        return cls(path, tuple(options.items()), uuid.uuid4().hex)


class _Future(Protocol):
    def result(self) -> Any: ...


class WorkerPool(NamedTuple):
    """Local or remote workers that run tasks with one grammar."""

    spec: GrammarSpec
    submit: Callable[..., _Future]
    size: int
    """The number of tasks that can run at once."""
    notes: dict[str, None]
    """An ordered set of the notes that the workers' grammars have had so far."""

    def map(
        self, task: Callable[[Grammar, Item], Output], items: Iterable[Item]
    ) -> Iterator[Output]:
        """Yield the result of `task` for each item, in order.

        Only a few tasks are submitted ahead, so memory does not grow with the number of items.
        """
        pending: deque[_Future] = deque()
        for item in items:
            pending.append(self.submit(_run_task, self.spec, task, item))
            if len(pending) > 2 * self.size:
                yield self._collect(pending.popleft())
        while pending:
            yield self._collect(pending.popleft())

    def _collect(self, future: _Future) -> Any:
        result, notes = future.result()
        self.notes.update(dict.fromkeys(notes))
        return result

    def run(self, sentences: Sequence[str]) -> Iterator[SentenceResult]:
        """Run sentences in batches, and yield their results in order."""
        size = min(max(len(sentences) // (BATCHES_PER_WORKER * self.size), 1), MAX_BATCH_SIZE)
        batches = (sentences[start : start + size] for start in range(0, len(sentences), size))
        return (result for batch in self.map(_run_batch, batches) for result in batch)


@contextmanager
def process_pool(
    spec: GrammarSpec, jobs: int, loaded: Grammar | None = None
) -> Iterator[WorkerPool]:
    """Start a pool of `jobs` processes on this machine, and shut it down on exit.

    If the `loaded` grammar is given, the workers are forked where that is safe, which spares them
    the imports and the loading. Such a grammar must hold no open file or connection.
    """
    if sys.platform == "win32":
        jobs = min(jobs, MAX_WINDOWS_WORKERS)
    if working_directory() is None:
        os.chdir(spec.path.anchor)  # `multiprocessing` needs one, although every path is absolute.
    forks = loaded is not None and sys.platform == "linux" and threading.active_count() == 1
    context = get_context("fork" if forks else "spawn")
    pool = ProcessPoolExecutor(jobs, context, _initialize_worker, (loaded if forks else None,))
    try:
        if forks:  # The first task forks all the workers, which must precede any other thread.
            pool.submit(int)
        yield WorkerPool(spec, pool.submit, jobs, notes={})
    except BrokenExecutor:
        message = "one of the processes was ended, perhaps for lack of memory; try fewer --jobs"
        raise LimitError(message) from None
    except BaseException:
        # Kill the workers, or else the shutdown would wait for them to finish their inputs.
        for process in active_children():
            process.kill()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def _initialize_worker(grammar: Grammar | None) -> None:
    global _inherited_grammar
    _inherited_grammar = grammar
    tune_process()
    keep_freed_memory()
    exit_with_parent()
    # Ctrl-C is sent to every process of the group, and only the parent should handle it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A forked worker has its parent's handler.


def _run_task(
    spec: GrammarSpec, task: Callable[[Grammar, Item], Output], item: Item
) -> tuple[Output, Sequence[str]]:
    """Return a task's result, and the grammar's notes, to which running it may have added."""
    with _GRAMMAR_LOCK:
        grammar = _inherited_grammar or _load_grammar(spec)
        return task(grammar, item), grammar.notes


@lru_cache(maxsize=2)
def _load_grammar(spec: GrammarSpec) -> Grammar:
    return load(disk_snapshot([spec.path], dict(spec.options)))


def _run_batch(grammar: Grammar, sentences: Sequence[str]) -> list[SentenceResult]:
    return [run_sentence(grammar, sentence) for sentence in sentences]
