"""Running many inputs in several processes."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path

from grammar_ls.engine.loading import load
from grammar_ls.language.grammar import Grammar, Outcome
from grammar_ls.workspace.workspace import on_disk

_Values = tuple[tuple[str, object], ...]


def run_in_parallel(
    path: Path, values: Mapping[str, object], inputs: Sequence[str], jobs: int
) -> Iterator[Outcome]:
    """The outcomes, in the order of the inputs. Each process compiles the grammar once."""
    pool = ProcessPoolExecutor(min(jobs, len(inputs)), get_context("spawn"))
    try:
        run = partial(_run, path, tuple(values.items()))
        yield from pool.map(run, inputs, chunksize=max(len(inputs) // (8 * jobs), 1))
    finally:
        pool.shutdown(cancel_futures=True)


@cache
def _grammar(path: Path, values: _Values) -> Grammar:
    return load(on_disk([path], dict(values)))


def _run(path: Path, values: _Values, sentence: str) -> Outcome:
    return _grammar(path, values).run(sentence)
