"""Finding the test files of a grammar, and the grammar of a test file.

A suite is a test file (`.gtest`), whose header names a grammar and may give options. A snapshot
holds the files at one moment, with the path and the options of one of them.
"""

from collections.abc import Iterable
from pathlib import Path

from grammar_ls.analysis.dependents import find_dependents
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.errors import UsageError
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import SUFFIX, is_suite_path
from grammar_ls.text.disk import display_path
from grammar_ls.workspace.snapshot import Snapshot


def is_suite(path: Path, files: Snapshot) -> bool:
    return files.view.document_type(path) is SuiteDocument


def suites_using(path: Path, files: Snapshot) -> list[Path]:
    """Return the test files whose grammars use a file, directly or indirectly."""
    return [dependent for dependent in find_dependents(path, files) if is_suite(dependent, files)]


def find_suites(paths: Iterable[Path], files: Snapshot) -> list[Path]:
    """Return the test files for some paths, each a test file, a folder or a file of a grammar.

    Raises `UsageError` for a path that has no test files.
    """
    suites: list[Path] = []
    for path in paths:
        if path.is_dir():
            matches = list(filter(is_suite_path, files.view.walk_files(path)))
            problem = f"there is no {SUFFIX} file in it"
        else:
            matches = [path] if is_suite(path, files) else suites_using(path, files)
            problem = f"no {SUFFIX} file uses it"
        if not matches:
            raise UsageError(f"{display_path(path)}: {problem}")
        suites += matches
    return list(dict.fromkeys(suites))


def grammar_under_test(files: Snapshot) -> Snapshot:
    """Return the snapshot of a test file's grammar, with the options of the test file's header.

    The snapshot of any other file is returned unchanged.
    """
    if not is_suite(files.path, files):
        return files
    suite = files.document_as(files.path, SuiteDocument)
    raise_on_errors([suite], files)
    assert suite.grammar is not None
    return files.for_grammar(suite.grammar, suite.header_options)
