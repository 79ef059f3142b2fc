"""The functions of the Python API.

Each takes the command line's options as keywords, with underscores for hyphens. An option that does
not apply to the grammar is reported with a `UserWarning`.
"""

import warnings
from collections.abc import Iterable, Mapping
from inspect import currentframe
from itertools import takewhile
from os import PathLike
from pathlib import Path
from traceback import walk_stack

from grammar_ls.core.capabilities import Generated, Lookup, Vocabulary
from grammar_ls.core.grammar import Grammar
from grammar_ls.core.problems import Problem
from grammar_ls.engine.job import Job, JobContext, R
from grammar_ls.engine.jobs.check import CheckJob
from grammar_ls.engine.jobs.compile import CompileJob, ConvertJob
from grammar_ls.engine.jobs.coverage import CoverageJob, RuleUse
from grammar_ls.engine.jobs.diff import Comparison, DiffJob
from grammar_ls.engine.jobs.explain import ExplainJob, Explanation
from grammar_ls.engine.jobs.format import FormatJob
from grammar_ls.engine.jobs.generate import GenerateJob
from grammar_ls.engine.jobs.load import LoadJob
from grammar_ls.engine.jobs.new import NewJob
from grammar_ls.engine.jobs.test import SuiteReport, TestJob
from grammar_ls.engine.writing import Written
from grammar_ls.formalisms import job_type
from grammar_ls.text.disk import absolute_path, read_stamp

AnyPath = str | PathLike[str]


def load(path: AnyPath, **options: object) -> Grammar:
    """Compile a grammar, so that sentences can be run with it."""
    return _run(LoadJob(), path, options)


def check(path: AnyPath, **options: object) -> list[Problem]:
    """Return the diagnostics of a file, or of all the grammars and test files in a folder."""
    return _run(CheckJob(), path, options).problems


def test(path: AnyPath, *, update: bool = False, **options: object) -> list[SuiteReport]:
    """Run a test file, the test files in a folder, or the test files that use a grammar.

    With `update`, the actual results are first written into the files as the expected ones.
    """
    return _run(TestJob(update), path, options)


def coverage(path: AnyPath, **options: object) -> list[RuleUse]:
    """Return each rule of the grammars that `test` would run, with the sentences that use it."""
    return list(_run(CoverageJob(), path, options).values())


def explain(path: AnyPath, sentence: str, **options: object) -> Explanation:
    """Explain why a grammar accepts a sentence, or why it does not."""
    return _run(ExplainJob(sentence), path, options)


def generate(
    path: AnyPath, tree: str | None = None, *, seed: int | None = None, **options: object
) -> Generated:
    """Generate a grammar's shortest sentences.

    With `seed`, the sentences are random. With `tree`, which is written in Penn brackets, they are
    the sentences that have that tree.
    """
    return _run(GenerateJob(tree, seed), path, options)


def lookup(path: AnyPath, words: str | Iterable[str], **options: object) -> list[Lookup]:
    """Return every output of a transducer for one whole word, or for each of several."""
    word_list = [words] if isinstance(words, str) else list(words)
    job: Job[list[Lookup]] = job_type("lookup")(word_list)
    return _run(job, path, options)


def diff(old: AnyPath, new: AnyPath | None = None, **options: object) -> Comparison:
    """Find sentences that two grammars treat differently.

    Given only one grammar, compare it with its version in git's HEAD.
    """
    return DiffJob().run(JobContext.on_disk([new, old] if new else [old], options, _warn))


def draw(
    path: AnyPath,
    output: AnyPath,
    sentence: str | None = None,
    *,
    automaton: bool = False,
    **options: object,
) -> Written:
    """Write a picture of a grammar, or of a sentence's analysis, as `.svg` or `.dot`."""
    from grammar_ls.engine.jobs.draw import DrawJob  # No other function needs the layout code.

    stamp = read_stamp(absolute_path(output))
    return _run(DrawJob(sentence, automaton), path, options).write(absolute_path(output), stamp)


def compile(path: AnyPath, output: AnyPath | None = None, **options: object) -> Written:
    """Compile a grammar and return its statistics. With `output`, write the compiled form too."""
    return _run(CompileJob(absolute_path(output) if output else None), path, options)


def convert(path: AnyPath, output: AnyPath, **options: object) -> Written:
    """Convert a grammar, and the files that it refers to, to the format of `output`'s extension."""
    return _run(ConvertJob(absolute_path(output)), path, options)


def inflect(path: AnyPath, output: AnyPath, **options: object) -> Written:
    """Write all the forms of the entries of a Unitex DELAS or DELAC to `output`.

    An entry whose class is missing or has errors is skipped. It is named in the result's `notes`,
    and counted in its statistic `failed`.
    """
    job: Job[Written] = job_type("inflect")(absolute_path(output))
    return _run(job, path, options)


def format(path: AnyPath, *, check: bool = False, **options: object) -> list[Path]:
    """Format a file or a folder, and return the files that changed.

    With `check`, nothing is written, and the result is the files that would change.
    """
    return _run(FormatJob(check), path, options).changed


def new(kind: str, path: AnyPath) -> Written:
    """Write a small working grammar and its test file."""
    return _run(NewJob(kind), path, {})


def preprocess(path: AnyPath, output: AnyPath | None = None, **options: object) -> Written:
    """Normalise a text and mark its sentences, with the files of its Unitex language folder.

    The result is written to `output`, by default the text's path with the extension `.snt`.
    """
    job: Job[Written] = job_type("preprocess")(absolute_path(output) if output else None)
    return _run(job, path, options)


def vocabulary(path: AnyPath, output: AnyPath | None = None, **options: object) -> Vocabulary:
    """List the simple, compound and unknown words of a text, by the dictionaries of its language.

    With `output`, write them into that folder as the files `dlf`, `dlc` and `err`.
    """
    job: Job[Vocabulary] = job_type("vocabulary")(absolute_path(output) if output else None)
    return _run(job, path, options)


def _run(job: Job[R], path: AnyPath, options: Mapping[str, object]) -> R:
    return job.run(JobContext.on_disk([path], options, _warn))


def _warn(message: str) -> None:
    """Issue a warning, attributed to the innermost caller outside this package."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(currentframe()))
    own_frames = takewhile(lambda module: module.startswith(f"{__package__}."), modules)
    warnings.warn(message, stacklevel=len(list(own_frames)) + 1)
