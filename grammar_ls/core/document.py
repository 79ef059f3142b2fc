"""`Document`, a parsed file, and `Files`, the interface through which it reads other files.

A document is immutable and does no input or output of its own. Parsing never fails: half-typed
text gives a document with diagnostics.

`Document` has only what every caller needs: checks, and references to other files. A format adds
an index of its names by inheriting `IndexedDocument`, editor features by inheriting the classes of
`providers`, and the ability to run by inheriting `GrammarDocument`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import ClassVar, Protocol, Self, TypeVar

from grammar_ls.core.options import Options
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.lazy import lazy
from grammar_ls.text.decoding import Encoding
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path, relative_path, resolve_relative
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span

D = TypeVar("D", bound="Document")


class Files(Protocol):
    """The files as the user sees them at one moment, including unsaved text in the editor."""

    @property
    def options(self) -> Options:
        """The options of the grammar that is being checked or run."""

    def exists(self, path: Path) -> bool: ...

    def list_files(self, folder: Path) -> Sequence[Path]:
        """Return the files directly in a folder, apart from those whose names begin with `.`."""

    def list_folders(self, folder: Path) -> Sequence[Path]:
        """Return the folders directly in a folder, apart from hidden ones such as `.git`."""

    def list_case_variants(self, path: Path) -> Sequence[Path]:
        """Return the files and folders beside a path that have its name in any letter case."""

    def document(self, path: Path) -> "Document | None":
        """Return the parsed file, or `None` if it is in no format that grammar-ls knows.

        Raises `FileError` if the file cannot be read.
        """

    def document_as(self, path: Path, document_type: type[D]) -> D:
        """Return the file parsed in the given format, whatever its name and content suggest."""

    def text(self, path: Path) -> Text:
        """Return the decoded text of any file. Raises `FileError` if it cannot be read."""

    def read_bytes(self, path: Path, size: int | None = None) -> bytes:
        """Return the bytes of a file on disk, or only the first `size` of them."""

    def local_path(self, path: Path) -> Path:
        """Return the path to give to a library that must open a file itself, as SQLite must.

        It is a temporary copy if these files are those of an earlier revision.
        """

    def database(self, name: str) -> str | None:
        """Return the SQLAlchemy URL that the settings give for a database's name."""

    def may_run_sql(self) -> bool:
        """Return whether SQL queries that are written in a grammar may be run.

        They may run only in work that the user asked for, and never in work that starts by itself,
        such as the checks after an edit.
        """

    def encoding(self, path: Path) -> Encoding:
        """Return the encoding in which a file is saved on disk."""

    def documents_mentioning(self, path: Path) -> Iterable["Document"]:
        """Return every document that refers to a file, and perhaps some that do not."""

    def for_grammar(self, grammar: Path, values: Mapping[str, object] | None = None) -> "Files":
        """Return the same files with the options of another grammar.

        `values` are the options from a test file's header, which override the settings file.
        """


class Document(ABC):
    """One version of one file, parsed. Each file format is a subclass."""

    noun: ClassVar[str]
    """What messages call a file of this format, such as "test file"."""
    code_language: ClassVar[str] = ""
    """The language that a Markdown code block names when it quotes this format."""
    syntax_error_codes: ClassVar[tuple[str, ...]] = ()
    """Codes of the syntax errors that make the file's structure unreadable."""

    def __init__(self, path: Path, text: Text) -> None:
        self.path = path
        self.text = text

    def reparse(self, text: Text) -> Self:
        """Return the document for a later text of the same file.

        A format overrides this to parse incrementally, reusing what the edits did not touch.
        """
        return type(self)(self.path, text)

    def format_position(self, offset: int) -> str:
        """Return an offset as `path:line:column`, the form in which messages give it."""
        line, column = self.text.position(offset)
        return f"{display_path(self.path)}:{line + 1}:{column + 1}"

    @property
    def preview_range(self) -> Span:
        """The part of the file that a hover previews, which leaves out any header of settings."""
        return self.text.span

    def edit_obstacle(self, edits: Iterable[Edit]) -> str | None:
        """Return the reason why some edits would damage the file, or `None` if they are safe.

        That is so if they fall in text that is only an expansion, such as that of an XML entity.
        """
        return None

    # Checks

    @property
    def may_have_syntax_errors(self) -> bool:
        """False if the format can rule out syntax errors more cheaply than `validate` does."""
        return True

    @abstractmethod
    def validate(self, files: Files) -> Iterable[Diagnostic]:
        """Return all the errors in this file, and any warnings that are found on the way."""

    def lint(self, files: Files) -> Iterable[Diagnostic]:
        """Return the warnings that are expensive to find. Running a grammar skips these."""
        return ()

    def dependencies(self, files: Files) -> Iterable["Document"]:
        """Return the other files that are needed to run this one, directly or indirectly."""
        return ()

    # References to other files

    @lazy
    def links(self) -> list[tuple[Occurrence, Path]]:
        """The references to other files, in order, each with the path that it resolves to."""
        return []

    def find_links(self, files: Files) -> list[tuple[Occurrence, Path]]:
        """Return the `links`, corrected in a format where other files decide what a name means."""
        return self.links

    def resolve_path(self, reference: Occurrence) -> Path:
        """Return the file that a reference names. This is the inverse of `format_path`."""
        return resolve_relative(self.path.parent, reference.name)

    def format_path(self, kind: SymbolKind, target: Path, folder: Path) -> str | None:
        """Return how a file of this format in `folder` refers to `target`; `None` if it cannot."""
        return relative_path(target, folder)

    def escape_name(self, name: str) -> str:
        """Return a name or a path with the escapes of this format, apart from those of XML."""
        return name

    def replace_name(self, span: Span, name: str) -> Edit:
        """Return the edit that writes a name or a path in place of the one at a span.

        Raises `UsageError` if the format cannot write that name there.
        """
        return self.replace_text(span, self.escape_name(name))

    def replace_text(self, span: Span, text: str) -> Edit:
        """Return the edit that makes a span read as `text`, in whatever markup surrounds it."""
        return Edit(span, text)
