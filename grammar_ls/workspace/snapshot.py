"""The implementation of `Files`: a view of the workspace, with the options of one grammar.

A view is the workspace at one moment: the files on disk, and the editor's buffers, which hide them.
It is live if its work started automatically, as after an edit, and not at the user's request. A job
is the work of one command, and a suite is a test file.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from html import unescape
from pathlib import Path
from typing import TypeVar
from unicodedata import normalize

from grammar_ls.core.document import Document
from grammar_ls.core.options import TIMEOUT, Options
from grammar_ls.errors import GrammarLsError
from grammar_ls.lazy import lazy
from grammar_ls.suites.document import SuiteDocument
from grammar_ls.text.decoding import Encoding
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Location
from grammar_ls.workspace.settings import (
    SETTINGS_FILE_NAME,
    FileAssociation,
    Settings,
    read_settings,
)
from grammar_ls.workspace.view import View

D = TypeVar("D", bound=Document)

LIVE_TIMEOUT = 5.0
"""The longest timeout, in seconds, of a live run, unless its test file or its job gives one."""

_SPLITTING_MARKUP = re.compile(r"<!--(?<=[^\s>]<!--)|<!\[CDATA\[")
"""Markup that may stand in the middle of a name."""
_MARKUP_IN_TEXT = re.compile(r"<!--.*?-->|<!\[CDATA\[|\]\]>", re.DOTALL)


class Snapshot:
    """The files at one moment, with the options that apply to the file at `path`.

    It implements `core.document.Files`, where the methods of that protocol are documented.
    """

    def __init__(
        self,
        view: View,
        path: Path,
        overrides: Mapping[str, object],
        values: Mapping[str, object] | None = None,
    ) -> None:
        """Make a snapshot for the file at `path`.

        `values` are the options from a test file's header. They take precedence over the settings
        file, and `overrides` take precedence over both.
        """
        self.view = view
        self.path = path
        self.overrides = overrides
        """The options that the user gave for this job."""
        self.header_options = values or {}
        """The options from the header of the test file that the grammar is run for."""

    def for_grammar(self, grammar: Path, values: Mapping[str, object] | None = None) -> "Snapshot":
        return Snapshot(self.view, grammar, self.overrides, values)

    def with_overrides(self, values: Mapping[str, object]) -> "Snapshot":
        """Return a snapshot in which these options take precedence over all others."""
        return Snapshot(self.view, self.path, {**self.overrides, **values}, self.header_options)

    def with_full_timeout(self) -> "Snapshot":
        """Return a snapshot to which `LIVE_TIMEOUT` does not apply, even if its view is live."""
        if not self.view.is_live:
            return self
        return self.with_overrides({TIMEOUT.name: self._given_options().timeout})

    def with_view(self, view: View) -> "Snapshot":
        """Return a snapshot of another view, for the same file and options."""
        return Snapshot(view, self.path, self.overrides, self.header_options)

    def refreshed(self, *, as_live: bool = False) -> "Snapshot":
        """Return a snapshot that sees the disk as it is now, as is needed after writing files.

        With `as_live`, the new snapshot runs no SQL and `LIVE_TIMEOUT` applies to it.
        """
        return self.with_view(self.view.refreshed(as_live=as_live))

    def read_settings(self) -> Settings:
        """Read the nearest settings file above `path`. Raises if that file is invalid."""
        candidates = (folder / SETTINGS_FILE_NAME for folder in self.path.parents)
        path = next(filter(self.view.exists, candidates), None)
        options = Options({"encoding": self.overrides.get("encoding")})
        return read_settings(path, self.view.source(path, options).text) if path else Settings()

    @lazy
    def settings(self) -> Settings:
        """The settings, or empty ones if their file is invalid.

        Invalid settings stop a run and get a diagnostic, but the editor features must still work.
        """
        try:
            return self.read_settings()
        except GrammarLsError:
            return Settings()

    @lazy
    def options(self) -> Options:
        """The options in force, merged from the settings, the test file and the overrides."""
        options = self._given_options()
        if self.view.is_live and "timeout" not in {**self.header_options, **self.overrides}:
            return options.replace(TIMEOUT, min(options.timeout or LIVE_TIMEOUT, LIVE_TIMEOUT))
        return options

    def _given_options(self) -> Options:
        return Options({**self.settings.options, **self.header_options, **self.overrides})

    @property
    def association(self) -> FileAssociation | None:
        """The `[[texts]]` table that names this file as a text to proofread, if any."""
        return next(
            (table for table in self.settings.associations if table.matches(self.path)), None
        )

    def database(self, name: str) -> str | None:
        return self.settings.databases.get(name)

    def may_run_sql(self) -> bool:
        return self.view.may_run_sql()

    def exists(self, path: Path) -> bool:
        return self.view.exists(path)

    def list_files(self, folder: Path) -> Sequence[Path]:
        return self.view.listing(folder).files

    def list_folders(self, folder: Path) -> Sequence[Path]:
        return self.view.listing(folder).folders

    def list_case_variants(self, path: Path) -> Sequence[Path]:
        return self.view.case_variants(path)

    def text(self, path: Path) -> Text:
        return self.view.source(path, self.options).text

    def line_number(self, location: Location) -> int:
        """Return the line of a location, counted from 1. It is 1 if the file is not text."""
        try:
            return self.text(location.path).position(location.span.start).line + 1
        except GrammarLsError:
            return 1

    def read_bytes(self, path: Path, size: int | None = None) -> bytes:
        return self.view.read_bytes(path, size, self.options)

    def local_path(self, path: Path) -> Path:
        return self.view.local_path(path)

    def encoding(self, path: Path) -> Encoding:
        try:
            return self.view.source_on_disk(path, self.options).encoding
        except GrammarLsError:
            return Encoding()

    def document(self, path: Path) -> Document | None:
        document_type = self.view.document_type(path)
        return self.document_as(path, document_type) if document_type else None

    def document_as(self, path: Path, document_type: type[D]) -> D:
        return self.view.source(path, self.options).document(document_type)

    def all_texts(self) -> Mapping[Path, str]:
        """Return the text of each file of a known format, in the buffers and the workspace."""
        return self.view.search_view().texts(self.options)

    def documents_mentioning(self, path: Path) -> list[Document]:
        """Return the documents whose text contains a file's name, without its extensions.

        Only those files are parsed. The folders around the file are searched even if they are
        outside the workspace.
        """
        # A file may have to escape some characters, so only the part before them is sought.
        name = re.split(r"""[.&<>"']""", path.name, maxsplit=1)[0]
        # The lookbehind follows the name, since `re` is faster if a pattern begins with a literal.
        variants = {re.escape(normalize(form, name)) for form in ("NFC", "NFD")}
        word = re.compile("|".join(rf"{variant}(?<!\w{variant})(?!\w)" for variant in variants))
        candidates = {
            candidate: None
            for candidate, text in self._texts_near(path)
            if _may_contain(text, word)
        }
        return list(self.documents(candidates))

    def suites_near(self, path: Path) -> list[SuiteDocument]:
        """Return the test files in the workspace and in the folders around a file."""
        paths = {
            candidate: None
            for candidate, _ in self._texts_near(path)
            if self.view.document_type(candidate) is SuiteDocument
        }
        return [self.document_as(candidate, SuiteDocument) for candidate in paths]

    def _texts_near(self, path: Path) -> Iterator[tuple[Path, str]]:
        """Yield the path and text of each known file that might refer to `path`.

        They are those in the workspace, in the file's folder and its parent, and in the folder of
        this snapshot's own file. A file may be yielded more than once.
        """
        search = self.view.search_view()
        for folder in dict.fromkeys((None, *path.parents[:2], self.path.parent)):
            yield from search.texts(self.options, folder).items()

    def documents(self, paths: Iterable[Path]) -> Iterator[Document]:
        """Yield the parsed files, skipping those that have no known format or cannot be read."""
        for path in paths:
            with suppress(GrammarLsError):
                if document := self.document(path):
                    yield document


def _may_contain(text: str, word: re.Pattern[str]) -> bool:
    """Return whether a text may have a word, which XML can write with references or in pieces."""
    if word.search(text) or "<!ENTITY" in text:
        return True
    is_disguised = "&#" in text or _SPLITTING_MARKUP.search(text)
    return bool(is_disguised and word.search(unescape(_MARKUP_IN_TEXT.sub("", text))))
