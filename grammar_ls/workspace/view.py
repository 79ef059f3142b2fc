"""A view: the workspace at one moment, as one piece of work sees it.

A view remembers every path that it was asked about, missing ones too. That is all the dependency
tracking there is: work done through a view is stale exactly when one of those paths has changed.

A buffer is the text of a file that is open in the editor, and hides the file on disk. A stamp is
the metadata from `stat` by which a change on disk is detected. The roots are the workspace's top
folders, and the epoch is its count of changes.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import nullcontext, suppress
from itertools import chain, islice
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.cancellation import checkpoint
from grammar_ls.core.document import Document
from grammar_ls.core.options import Options
from grammar_ls.errors import FileError, GrammarLsError
from grammar_ls.lazy import lazy
from grammar_ls.text.disk import FileStamp, check_size, display_path, read_bytes, read_head
from grammar_ls.text.normalization import to_nfc
from grammar_ls.workspace.cache import FileCache, FolderListing
from grammar_ls.workspace.source_file import SourceFile, has_known_suffix

# A search stops after this many folders, because an editor may be opened on a whole home folder.
MAX_FOLDERS = 5000

Version = SourceFile | FileStamp | None
"""What identifies a file's content: its buffer, else its stamp on disk, else `None` if missing."""


class View:
    """The buffers and the disk as one piece of work sees them, with a record of what it used."""

    def __init__(
        self,
        cache: FileCache,
        buffers: Mapping[Path, SourceFile],
        roots: tuple[Path, ...],
        epoch: int,
        is_live: bool,
    ) -> None:
        self.buffers = buffers
        self._cache = cache
        self._roots = roots
        self._epoch = epoch
        self._stamps: dict[Path, FileStamp | None] = {}
        self._listings: dict[Path, FolderListing] = {}
        self._entries_by_folded_name: dict[Path, dict[str, list[Path]]] = {}
        self._read_paths: set[Path] = set()
        self._document_types: dict[Path, type[Document] | None] = {}
        self._texts: dict[Path | None, dict[Path, str]] = {}
        self._has_searched = False
        self.is_live = is_live
        """Whether the work started automatically, on a keystroke or a save.

        Live work may not run a grammar's SQL, and gets a short timeout.
        """
        self._wants_sql = False

    def may_run_sql(self) -> bool:
        """Return whether a grammar's SQL may run, and record that the work depends on it."""
        self._wants_sql = True
        return not self.is_live

    def is_outdated_by(self, later: "View", unused: Collection[Path] = ()) -> bool:
        """Return whether work done through this view must be redone for a later one.

        Changes to the `unused` paths do not count: the view was asked about them for other work.
        """
        # A change to a database cannot be detected, so work that wanted SQL is always redone for a
        # later view that may run it.
        if self._wants_sql and not later.is_live and later is not self:
            return True
        if self._has_searched and later._epoch != self._epoch:
            return True
        paths = [path for path in list(self._stamps) if path not in unused]
        return any(later._version(path) != self._version(path) for path in paths)

    def differs_on_disk_from(self, later: "View") -> bool:
        """Return whether a file or folder that this view looked at has changed on disk."""
        return any(self._differs(path, later) for path in list(self._stamps))

    def _differs(self, path: Path, later: "View") -> bool:
        if later.stamp(path) == self.stamp(path):
            return False
        # Compare only what was used, or else writing a report or a log would count as a change.
        if path in self._listings:
            return self._listings[path] != later.listing(path)
        with suppress(GrammarLsError):
            if path in self._document_types and path not in self._read_paths:
                return self._document_types[path] != later.document_type(path)
        return True

    def stamp(self, path: Path) -> FileStamp | None:
        """Return the stamp that a path had when this view first looked at it."""
        if path not in self._stamps:
            checkpoint()
            self._stamps[path] = self._cache.stamp(path)
        return self._stamps[path]

    def _version(self, path: Path) -> Version:
        stamp = self.stamp(path)
        return self.buffers.get(path) or stamp

    @property
    def queried_paths(self) -> list[Path]:
        """Every path that the view was asked about, including those that do not exist."""
        return list(self._stamps)

    def depend_on(self, paths: Iterable[Path]) -> None:
        """Record as dependencies the files that another process read for this work."""
        for path in paths:
            self._read_paths.add(path)
            self.stamp(path)

    @property
    def read_paths(self) -> Collection[Path]:
        """The files whose content has been asked for."""
        return self._read_paths

    def exists(self, path: Path) -> bool:
        return self._version(path) is not None

    def document_type(self, path: Path) -> type[Document] | None:
        """Return a file's format, or `None` if it is in no known format."""
        if path not in self._document_types:
            version = self._version(path)
            self._document_types[path] = (
                version.document_type
                if isinstance(version, SourceFile)
                else self._cache.document_type(path, version)
            )
        return self._document_types[path]

    def source(self, path: Path, options: Options) -> SourceFile:
        """Return a file's buffer if it has one, and otherwise its content on disk."""
        self._read_paths.add(path)
        version = self._version(path)
        if isinstance(version, SourceFile):
            check_size(display_path(path), version.text.length, options.max_file_size)
            return version
        return self._cache.source(path, version, options)

    def source_on_disk(self, path: Path, options: Options) -> SourceFile:
        """Return a file's content on disk, even if it has a buffer."""
        return self._cache.source(path, self.stamp(path), options)

    def read_bytes(self, path: Path, size: int | None, options: Options) -> bytes:
        """Return the bytes of a file on disk, or only the first `size` of them."""
        self._read_paths.add(path)
        self._cache.require_regular_file(path, self.stamp(path))
        path = self.local_path(path)
        return read_bytes(path, options.max_file_size) if size is None else read_head(path, size)

    def local_path(self, path: Path) -> Path:
        """Return the path at which a library can open a file, and record the file as read."""
        self.depend_on([path])
        if (location := self._cache.locate(path)) is None:
            raise FileError(f"{display_path(path)}: there is no such file")
        return location

    def listing(self, folder: Path) -> FolderListing:
        """Return a folder's entries, including the buffers that have not been saved yet."""
        version = self._version(folder)
        files, folders = self._cache.listing(
            folder, version if isinstance(version, FileStamp) else None
        )
        unsaved = [path for path in self.buffers if path.parent == folder and path not in files]
        listing = self._listings[folder] = FolderListing([*files, *unsaved], folders)
        return listing

    def case_variants(self, path: Path) -> list[Path]:
        """Return the entries of a path's folder whose names are the path's, in any letter case."""
        folder = path.parent
        if folder not in self._entries_by_folded_name:
            entries: dict[str, list[Path]] = {}
            for entry in chain(*self.listing(folder)):
                entries.setdefault(to_nfc(entry.name).casefold(), []).append(entry)
            self._entries_by_folded_name[folder] = entries
        return self._entries_by_folded_name[folder].get(to_nfc(path.name).casefold(), [])

    def walk_files(self, root: Path) -> Iterator[Path]:
        """Yield the files in a folder and in its subfolders, at any depth."""
        for folder in sorted(reachable([root], lambda parent: self.listing(parent).folders)):
            yield from self.listing(folder).files

    def search_view(self) -> "View":
        """Return a view for searching many files, which do not become dependencies one by one.

        Instead, any change to the workspace makes this view outdated.
        """
        self._has_searched = True
        return self._untracked_view

    @lazy
    def _untracked_view(self) -> "View":
        return self.refreshed()

    def refreshed(self, *, as_live: bool = False) -> "View":
        """Return a view with the same buffers and a new look at the disk.

        It is live if this view is, or if `as_live` asks for that.
        """
        return View(self._cache, self.buffers, self._roots, self._epoch, self.is_live or as_live)

    def texts(self, options: Options, folder: Path | None = None) -> Mapping[Path, str]:
        """Return the texts of the files of known formats in a folder.

        Without a folder, return those in the buffers and below the workspace's roots.
        """
        if folder not in self._texts:
            paths = self.all_files() if folder is None else self.listing(folder).files
            with self._cache.search_lock if folder is None else nullcontext():
                self._texts[folder] = dict(self._read_known_files(paths, options))
        return self._texts[folder]

    def _read_known_files(
        self, paths: Iterable[Path], options: Options
    ) -> Iterator[tuple[Path, str]]:
        for path in paths:
            with suppress(GrammarLsError):
                if (has_known_suffix(path) or path in self.buffers) and self.document_type(path):
                    yield path, self.source(path, options).text.string

    def all_files(self) -> Iterator[Path]:
        """Yield the buffers' paths, and then the files below the roots, breadth first."""
        yield from self.buffers
        folders = list(self._roots)
        for folder in islice(folders, MAX_FOLDERS):
            files, subfolders = self.listing(folder)
            yield from files
            folders += subfolders
