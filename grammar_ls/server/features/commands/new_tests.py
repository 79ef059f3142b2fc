"""The command `grammarLs.addTest`, which adds a sentence to a grammar's test file."""

from collections.abc import Sequence
from pathlib import Path

from lsprotocol import types

from grammar_ls.core.arguments import Arguments
from grammar_ls.engine.suites import is_suite
from grammar_ls.errors import UsageError
from grammar_ls.server.session import Session
from grammar_ls.server.workspace_edits import FileEdits, to_single_file_edit
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import SUFFIX, append_lines, format_result, format_sentence
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import LINE_END
from grammar_ls.workspace.snapshot import Snapshot


def add_test(session: Session, files: Snapshot, arguments: Arguments) -> types.WorkspaceEdit:
    """Return the edit that appends a test to this test file or the grammar's, or creates it."""
    lines = _test_lines(arguments)
    if is_suite(files.path, files):
        return _append_to(session, files, files.document_as(files.path, SuiteDocument), lines)
    suites = (suite for suite in files.suites_near(files.path) if suite.grammar == files.path)
    default_path = _default_suite_path(files.path)
    suite = min(suites, key=lambda suite: (suite.path != default_path, suite.path), default=None)
    if suite:
        return _append_to(session, files, suite, lines)
    if files.exists(default_path):
        raise UsageError(f"{display_path(default_path)} exists, but tests another grammar")
    text = "".join(f"{line}\n" for line in (f"grammar: {files.path.name}", "", *lines))
    no_edits = FileEdits(files.path, files.text(files.path), [])
    return to_single_file_edit(session, files.view, no_edits, {default_path: text})


def _test_lines(arguments: Arguments) -> list[str]:
    sentence = format_sentence(LINE_END.sub(" ", arguments.get_string("sentence")))
    if arguments.get_flag("starred"):
        return [f"* {sentence}"]
    results = arguments.get_strings("results") if arguments.has_argument("results") else []
    return [sentence, *map(format_result, results)]


def _default_suite_path(grammar: Path) -> Path:
    """Return the test file that is named after a grammar: `date.gtest` for `date.graph.xml`."""
    stem = Path(grammar.stem).stem if grammar.suffix.lower() == ".xml" else grammar.stem
    return grammar.with_name(stem + SUFFIX)


def _append_to(
    session: Session, files: Snapshot, suite: SuiteDocument, lines: Sequence[str]
) -> types.WorkspaceEdit:
    # The header ends at a blank line, which a file without sentences may still lack.
    edit = append_lines(suite.text, lines if suite.cases else ["", *lines])
    return to_single_file_edit(session, files.view, FileEdits(suite.path, suite.text, [edit]))
