"""Collecting a file's diagnostics: its own, and those that its dependencies cause.

A dependency is another file that this one needs in order to run, such as a subgraph or a
dictionary. A `Problem` is a diagnostic together with the file that it is in.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from grammar_ls.core.document import Document
from grammar_ls.core.grammar import GrammarDocument
from grammar_ls.core.options import Options
from grammar_ls.core.problems import DocumentErrors, Problem, classify_errors
from grammar_ls.errors import GrammarLsError, LimitError
from grammar_ls.text.decoding import DecodingError
from grammar_ls.text.diagnostics import Diagnostic, Fix, error, limit_repeated, warning
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import EMPTY_SPAN, Span
from grammar_ls.workspace.snapshot import Snapshot

ErrorCache = dict[tuple[Document, Options], DocumentErrors]
"""The errors of dependencies. Checks share it, so that a common dependency is validated once."""


@dataclass(frozen=True)
class FileReport:
    """The result of checking one file."""

    text: Text
    diagnostics: list[Diagnostic]
    dependency_errors: list[Problem]
    """The errors in the other files that this one needs, which stop it from running."""
    document: Document | None = None
    """The parsed file, or `None` if it could not be read."""
    skipped_errors: Sequence[Problem] = ()
    """The errors in those other files whose parts a run would skip."""

    @property
    def blocks_running(self) -> bool:
        """Whether the file or one of its dependencies has an error that cannot be skipped."""
        return bool(self.dependency_errors) or any(
            diagnostic.blocks_running for diagnostic in self.diagnostics
        )


def diagnose(files: Snapshot, cache: ErrorCache | None = None) -> FileReport | None:
    """Check the file at `files.path`, and return `None` if it is in no known format.

    Raises `FileError` if the file is missing.
    """
    try:
        document = files.document(files.path)
    except DecodingError as exception:
        text = Text.of(exception.readable)
        diagnostic = error("undecodable-file", Span(text.length, text.length), exception.cause)
        return FileReport(text, [diagnostic], [])
    except LimitError as exception:
        return FileReport(Text.of(""), [error("too-large", EMPTY_SPAN, str(exception))], [])
    if document is None:
        return None

    cache = {} if cache is None else cache
    diagnostics = list(document.validate(files))
    dependency_errors: list[Problem] = []
    skipped_errors: list[Problem] = []
    try:
        diagnostics += document.lint(files)
        files.read_settings()
        for dependency in document.dependencies(files):
            if (dependency, files.options) not in cache:
                cache[dependency, files.options] = classify_errors(dependency, files)
            errors = cache[dependency, files.options]
            dependency_errors += errors.blocking
            skipped_errors += errors.skippable
    except GrammarLsError as exception:
        # Validation may already have reported the file, at the reference that names it.
        if not any(
            diagnostic.code in ("missing-file", "unreadable-file") for diagnostic in diagnostics
        ):
            diagnostics.append(error("unreadable-file", document.text.line(0).span, str(exception)))
    if dependency_errors:
        diagnostics += _warn_of_broken_dependencies(document, dependency_errors, "this cannot run")
    elif skipped_errors and isinstance(document, GrammarDocument):
        consequence = "a part of this grammar is skipped"
        diagnostics += _warn_of_broken_dependencies(document, skipped_errors, consequence)
    diagnostics = [_with_safe_fixes(item, document) for item in _sort_and_limit(diagnostics)]
    return FileReport(document.text, diagnostics, dependency_errors, document, skipped_errors)


def _with_safe_fixes(diagnostic: Diagnostic, document: Document) -> Diagnostic:
    """Fit a diagnostic's quick fixes to the document, and drop those that it cannot take."""
    if not diagnostic.fixes:
        return diagnostic
    safe = (fix for fix in diagnostic.fixes if not document.edit_obstacle(fix.edits))
    return replace(diagnostic, fixes=tuple(_fit_to_markup(fix, document) for fix in safe))


def _fit_to_markup(fix: Fix, document: Document) -> Fix:
    if not fix.is_plain_text:
        return fix
    edits = tuple(document.replace_text(span, text) for span, text in fix.edits)
    return replace(fix, edits=edits, is_plain_text=False)


def _sort_and_limit(diagnostics: Iterable[Diagnostic]) -> list[Diagnostic]:
    """Sort diagnostics by position, drop duplicates, and cap the number with each code."""
    by_kind = defaultdict(list)
    for diagnostic in sorted(dict.fromkeys(diagnostics), key=lambda diagnostic: diagnostic.span):
        by_kind[diagnostic.code, diagnostic.severity].append(diagnostic)
    limited = (
        diagnostic
        for group in by_kind.values()
        for diagnostic in limit_repeated(group, lambda item: item)
    )
    return sorted(limited, key=lambda diagnostic: diagnostic.span)


def _warn_of_broken_dependencies(
    document: Document, dependency_errors: list[Problem], consequence: str
) -> Iterator[Diagnostic]:
    """Yield a warning at each reference to a file that has errors.

    If the errors are only in indirect dependencies, one warning is put on the first reference to
    any file, or on the first line if there is none. The severity is only a warning, because there
    is nothing to fix in this file.
    """
    first_errors = {problem.path: problem for problem in reversed(dependency_errors)}
    spans_and_errors = [
        (reference.span, first_errors[path])
        for reference, path in document.links
        if path in first_errors
    ]
    if not spans_and_errors:
        span = document.links[0][0].span if document.links else document.text.line(0).span
        spans_and_errors = [(span, dependency_errors[0])]
    for span, problem in spans_and_errors:
        yield warning("broken-dependency", span, f"{consequence}, because of {problem}")
