"""Diagnostics with their files and lines, and the refusal to work on a file that has errors."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from grammar_ls.errors import InvalidGrammarError
from grammar_ls.language.document import Document, Files
from grammar_ls.text.diagnostics import Diagnostic, Severity, counted
from grammar_ls.text.disk import shown
from grammar_ls.text.pages import Text

MOST_LISTED = 10


@dataclass(frozen=True)
class Problem:
    """A diagnostic in a file. Lines and columns count from 1, columns in code points."""

    path: Path
    line: int
    column: int
    end_line: int
    end_column: int
    severity: Severity
    code: str
    message: str
    excerpt: str
    """The line on which it begins."""

    @classmethod
    def of(cls, diagnostic: Diagnostic, path: Path, text: Text) -> "Problem":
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
        return f"{shown(self.path)}:{self.line}:{self.column}: {self.message} [{self.code}]"


def errors_in(documents: Iterable[Document], files: Files) -> Iterator[Problem]:
    for document in documents:
        faults = (each for each in document.validate(files) if each.severity is Severity.ERROR)
        for fault in sorted(faults, key=lambda each: each.span):
            yield Problem.of(fault, document.path, document.text)


def refuse_errors(documents: Iterable[Document], files: Files) -> None:
    refuse(errors_in(documents, files))


def refuse(errors: Iterable[Problem]) -> None:
    """Raise if there are any."""
    if problems := list(errors):
        lines = [f"  {problem}" for problem in problems[:MOST_LISTED]]
        if len(problems) > MOST_LISTED:
            lines.append(f"  and {len(problems) - MOST_LISTED} more")
        summary = f"{counted(len(problems), 'error')} must be mended first:"
        raise InvalidGrammarError("\n".join([summary, *lines]))
