"""Reverse dependencies: the files that a change to one file can affect.

A suite is a test file: a list of sentences for one grammar, with their expected results.
"""

from contextlib import suppress
from pathlib import Path

from grammar_ls.analysis.references import find_file_references
from grammar_ls.automata.reachability import reachable
from grammar_ls.core.grammar import GrammarDocument
from grammar_ls.errors import GrammarLsError
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.workspace.settings import SETTINGS_FILE_NAME
from grammar_ls.workspace.snapshot import Snapshot


def find_dependents(path: Path, files: Snapshot) -> list[Path]:
    """Return the files that refer to a file, directly or not, and the suites that need it."""
    document_type = None
    with suppress(GrammarLsError):
        document_type = files.view.document_type(path)

    dependents = list(
        reachable(
            [path],
            lambda dependency_path: (
                link.document.path for link in find_file_references(dependency_path, files)
            ),
        )
    )
    # Settings or a naming convention can make a grammar load a file, such as a dictionary, that no
    # reference names. So also ask the nearby suites for their dependencies, unless the file is a
    # grammar to which references were found.
    is_referenced_grammar = (
        document_type is not None
        and issubclass(document_type, GrammarDocument)
        and len(dependents) > 1
    )
    if not is_referenced_grammar and (document_type is not None or path.name == SETTINGS_FILE_NAME):
        dependents += (
            suite.path for suite in files.suites_near(path) if _suite_depends_on(suite, path, files)
        )
    return [dependent for dependent in dict.fromkeys(dependents) if dependent != path]


def _suite_depends_on(suite: SuiteDocument, path: Path, files: Snapshot) -> bool:
    if path.name == SETTINGS_FILE_NAME:
        return suite.grammar is not None and suite.grammar.is_relative_to(path.parent)
    # A file counts if the grammar looks for it at all, since some are not parsed until it runs.
    observed = files.refreshed()
    with suppress(GrammarLsError):
        list(suite.dependencies(observed))
    return path in observed.view.queried_paths
