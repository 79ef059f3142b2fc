"""One version of one file, which is parsed when it is first needed."""

from pathlib import Path
from threading import Lock
from typing import TypeVar, cast

from grammar_ls import formalisms
from grammar_ls.core.document import Document
from grammar_ls.markup.root_info import text_head
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.suites.syntax import is_suite_path
from grammar_ls.text.decoding import Encoding
from grammar_ls.text.pages import Text

D = TypeVar("D", bound=Document)

_UTF8 = Encoding()


def recognize(path: Path, head: str) -> type[Document] | None:
    """Return a file's format, given its path and its beginning; `None` if it has no known one."""
    return SuiteDocument if is_suite_path(path) else formalisms.recognize(path, head)


def has_known_suffix(path: Path) -> bool:
    """Return whether a file's name ends like that of a test file or of a formalism's file."""
    return is_suite_path(path) or formalisms.has_formalism_suffix(path)


class SourceFile:
    """An immutable version of a file's text, with a cache of the documents parsed from it."""

    def __init__(
        self,
        path: Path,
        text: Text,
        encoding: Encoding = _UTF8,
        previous: "SourceFile | None" = None,
        version: int | None = None,
    ) -> None:
        self.path = path
        self.text = text
        self.encoding = encoding
        self.version = version
        """The editor's number for this version of a buffer; `None` for a file on disk."""
        self._parse_lock = Lock()
        self._documents: dict[type[Document], Document] = {}
        self._previous = previous and previous._latest_parsed()
        """The earlier version to parse incrementally from. It is released after the first parse."""

    @property
    def document_type(self) -> type[Document] | None:
        return recognize(self.path, text_head(self.text))

    def document(self, document_type: type[D]) -> D:
        """Return the text parsed in a format. It is parsed once, incrementally if possible."""
        with self._parse_lock:
            if document_type not in self._documents:
                base = self._previous and self._previous._parsed_as(document_type)
                document = base.reparse(self.text) if base else document_type(self.path, self.text)
                self._documents[document_type] = document
                self._previous = None
        return cast(D, self._documents[document_type])

    def _latest_parsed(self) -> "SourceFile | None":
        """Return this version if it is parsed or being parsed, or else the last parsed version.

        Skipping the versions that nobody asked about means that fast typing costs only one parse.
        """
        previous = self._previous
        return self if self._parse_lock.locked() or self._documents else previous

    def _parsed_as(self, document_type: type[Document]) -> Document | None:
        with self._parse_lock:  # Waiting for a running parse is faster than parsing from scratch.
            return self._documents.get(document_type)
