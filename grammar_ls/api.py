"""The functions of the Python API. Options are those of the command line, as keywords."""

from os import PathLike
from pathlib import Path

from grammar_ls.engine import checking, explaining, generating, loading, testing, writing
from grammar_ls.engine.comparing import Comparison, compare
from grammar_ls.engine.coverage import RuleUse, measure_coverage
from grammar_ls.engine.explaining import Explanation
from grammar_ls.engine.testing import SuiteReport
from grammar_ls.engine.writing import Written
from grammar_ls.language.abilities import Generated
from grammar_ls.language.grammar import Grammar
from grammar_ls.language.problems import Problem
from grammar_ls.text.disk import absolute
from grammar_ls.workspace.history import as_committed
from grammar_ls.workspace.workspace import on_disk

AnyPath = str | PathLike[str]


def load(path: AnyPath, **options: object) -> Grammar:
    """Compile a grammar, to run sentences with it."""
    return loading.load(on_disk([path], options))


def check(path: AnyPath, **options: object) -> list[Problem]:
    """The diagnostics of a file, or of all the grammars' files in a folder."""
    files = on_disk([path], options, is_live=True)
    return checking.check(checking.our_files([files.path], files), files)


def test(path: AnyPath, *, update: bool = False, **options: object) -> list[SuiteReport]:
    """Run a test file, those in a folder, or those that use a grammar."""
    files = on_disk([path], options)
    return list(testing.run_suites([files.path], files, loading.Loader(), update=update))


def coverage(path: AnyPath, **options: object) -> list[RuleUse]:
    """Each rule of the grammars that `test` would run, with the test sentences that use it."""
    files, loader = on_disk([path], options), loading.Loader()
    return list(measure_coverage(testing.suites_in([files.path], files), files, loader).values())


def explain(path: AnyPath, sentence: str, **options: object) -> Explanation:
    """Why a grammar accepts a sentence, or why not."""
    return explaining.explain(on_disk([path], options), loading.Loader(), sentence)


def generate(
    path: AnyPath, tree: str | None = None, *, seed: int | None = None, **options: object
) -> Generated:
    """The sentences of a tree; or else the shortest sentences, or with a seed random ones."""
    return generating.generate(on_disk([path], options), loading.Loader(), tree, seed)


def diff(old: AnyPath, new: AnyPath | None = None, **options: object) -> Comparison:
    """The sentences that two grammars treat differently; with one, against git's HEAD."""
    now = on_disk([new or old], options)
    return compare(on_disk([old], options) if new else as_committed(now), now)


def draw(
    path: AnyPath,
    output: AnyPath,
    sentence: str | None = None,
    *,
    automaton: bool = False,
    **options: object,
) -> Written:
    """Write a picture of a grammar, or of a sentence's analysis, as `.svg` or `.dot`."""
    from grammar_ls.engine import drawing

    drawn = drawing.draw(on_disk([path], options), loading.Loader(), sentence, automaton)
    return drawing.write_drawing(drawn, absolute(output))


def compile(path: AnyPath, output: AnyPath | None = None, **options: object) -> Written:
    """Compile a grammar for its statistics, and write the compiled form if `output` is given."""
    return writing.compile_grammar(on_disk([path], options), absolute(output) if output else None)


def convert(path: AnyPath, output: AnyPath, **options: object) -> Written:
    """Convert a grammar, and the files that it refers to, to the format of `output`'s extension."""
    return writing.convert_grammar(on_disk([path], options), absolute(output))


def format(path: AnyPath, *, check: bool = False, **options: object) -> list[Path]:
    """Lay out a file or a folder afresh. Returns the files that changed, or with `check` would."""
    files = on_disk([path], options)
    paths = checking.our_files([files.path], files)
    return [each for each in paths if writing.format_file(files.about(each), write=not check)]


def new(kind: str, path: AnyPath) -> Written:
    """Write a small working grammar and its test file."""
    return writing.new_grammar(kind, absolute(path))
