"""Diagnostics with a file, line and column, and the check that stops work on invalid files."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.document import Document, Files
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.text.diagnostics import Diagnostic, Severity
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Text

MAX_LISTED_ERRORS = 10


@dataclass(frozen=True)
class Problem:
    """An error, warning or hint about a file, as `check` reports it.

    Lines and columns count from 1, and columns count code points. `str(problem)` gives
    `path:line:column: message [code]`.
    """

    path: Path
    line: int
    column: int
    end_line: int
    end_column: int
    """The column just after the last character that the problem covers, in `end_line`."""
    severity: Severity
    """How serious the problem is. Only an error can stop a grammar from running."""
    code: str
    """The stable name of this kind of problem, such as `unknown-element`."""
    message: str
    excerpt: str
    """The text of the line on which the problem begins."""

    @classmethod
    def of(cls, diagnostic: Diagnostic, path: Path, text: Text) -> "Problem":
        """Make a problem from a diagnostic, converting its offsets to lines and columns."""
        start, end = map(text.position, diagnostic.span)
        return cls(
            path,
            start.line + 1,
            start.column + 1,
            end.line + 1,
            end.column + 1,
            diagnostic.severity,
            diagnostic.code,
            diagnostic.message,
            text.line(start.line).content,
        )

    def __str__(self) -> str:
        return f"{display_path(self.path)}:{self.line}:{self.column}: {self.message} [{self.code}]"


class DocumentErrors(NamedTuple):
    """The errors of one document, each list in the order of the text."""

    blocking: list[Problem]
    """The errors that stop it from running."""
    skippable: list[Problem]
    """The errors in parts that a run skips, such as a call to a missing subgraph."""


def classify_errors(document: Document, files: Files) -> DocumentErrors:
    """Validate a document, and return its errors."""
    errors = DocumentErrors([], [])
    for diagnostic in sorted(document.validate(files), key=lambda diagnostic: diagnostic.span):
        if diagnostic.severity is Severity.ERROR:
            group = errors.blocking if diagnostic.blocks_running else errors.skippable
            group.append(Problem.of(diagnostic, document.path, document.text))
    return errors


def find_errors(documents: Iterable[Document], files: Files) -> Iterator[Problem]:
    """Validate documents, and yield the errors that stop them from running, in order."""
    for document in documents:
        yield from classify_errors(document, files).blocking


def raise_on_errors(documents: Iterable[Document], files: Files) -> None:
    """Validate documents, and raise `InvalidGrammarError` if any has an error."""
    raise_if_any(find_errors(documents, files))


def raise_if_any(errors: Iterable[Problem]) -> None:
    """Raise an `InvalidGrammarError` that lists the first few errors, if there are any."""
    if problems := list(errors):
        lines = [f"  {problem}" for problem in problems[:MAX_LISTED_ERRORS]]
        if len(problems) > MAX_LISTED_ERRORS:
            lines.append(f"  and {len(problems) - MAX_LISTED_ERRORS} more")
        summary = f"{pluralize(len(problems), 'error')} must be fixed first:"
        raise InvalidGrammarError("\n".join([summary, *lines]))
