"""A cache of the files and folders on disk, which reads each again only when it has changed.

A change is detected by the file's stamp, which is its metadata from `stat`. A file's format is a
subclass of `Document`, and is recognised from the file's head, which is its first few
kilobytes after any opening comments.
"""

import os
import stat
from functools import partial
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from grammar_ls.core.document import Document
from grammar_ls.core.options import Options
from grammar_ls.errors import FileError
from grammar_ls.markup.root_info import file_head
from grammar_ls.text.decoding import decode, detect_encoding
from grammar_ls.text.disk import (
    MEGABYTE,
    FileStamp,
    display_path,
    read_bytes,
    read_head,
    read_stamp,
)
from grammar_ls.text.pages import Text
from grammar_ls.workspace.source_file import SourceFile, recognize


class FolderListing(NamedTuple):
    """The files and the subfolders directly in a folder."""

    files: list[Path]
    folders: list[Path]


_SKIPPED_FOLDERS = ("node_modules", "__pycache__", "site-packages")


def is_listed(name: str, *, is_folder: bool = False) -> bool:
    """Return whether a folder's listing includes an entry of this name."""
    return not (name.startswith(".") or (is_folder and name in _SKIPPED_FOLDERS))


class FileCache:
    """The formats, texts and folder listings that have been read, shared by a whole workspace.

    Each method takes the stamp that its caller saw, and reads the disk only if the cached entry has
    a different stamp.
    """

    def __init__(self) -> None:
        self.search_lock = Lock()
        """Held during a search of the workspace.

        Two searches at once would each read every file, and slow each other down.
        """
        self._document_types: dict[Path, tuple[FileStamp, type[Document] | None]] = {}
        self._sources: dict[Path, tuple[tuple[FileStamp, str | None], SourceFile]] = {}
        self._listings: dict[Path, tuple[FileStamp | None, FolderListing]] = {}
        self._last_head: tuple[Path | None, FileStamp | None, bytes] = (None, None, b"")
        """The head that was read last. It is often the whole file, which `source` then reuses."""

    def locate(self, path: Path) -> Path | None:
        """Return where on disk a path's content is, or `None` if it is known not to exist.

        That is the path itself, except in a subclass that serves another revision of the files.
        """
        return path

    def stamp(self, path: Path) -> FileStamp | None:
        """Return the current stamp of a path, or `None` if it is missing or inaccessible."""
        location = self.locate(path)
        return read_stamp(location) if location else None

    def document_type(self, path: Path, stamp: FileStamp | None) -> type[Document] | None:
        """Return a file's format, or `None` if it has no known one. Only its head is read."""
        stamp = self.require_regular_file(path, stamp)
        cached = self._document_types.get(path)
        if cached is None or cached[0] != stamp:
            head = file_head(partial(self._read_prefix, path, stamp))
            cached = self._document_types[path] = (stamp, recognize(path, head))
        return cached[1]

    def _read_prefix(self, path: Path, stamp: FileStamp, size: int) -> bytes:
        data = read_head(self.locate(path) or path, size)
        self._last_head = (path, stamp, data)
        return data

    def source(self, path: Path, stamp: FileStamp | None, options: Options) -> SourceFile:
        """Return a file's decoded text, linked to its previous version for incremental parsing."""
        stamp = self.require_regular_file(path, stamp)
        version, previous = self._sources.get(path, (None, None))
        is_within_limit = stamp.size <= options.max_file_size * MEGABYTE
        if previous and is_within_limit and version in ((stamp, None), (stamp, options.encoding)):
            return previous

        head_path, head_stamp, data = self._last_head
        if not (
            is_within_limit and (head_path, head_stamp) == (path, stamp) and len(data) == stamp.size
        ):
            data = read_bytes(self.locate(path) or path, options.max_file_size)
        string, encoding = decode(data, display_path(path), options.encoding)
        text = previous.text.replaced(string) if previous else Text.of(string)
        source = SourceFile(path, text, encoding, previous)
        # The entry depends on the option `encoding` only if the detected encoding was not used.
        fallback = None if encoding == detect_encoding(data) else options.encoding
        self._sources[path] = ((stamp, fallback), source)
        return source

    def listing(self, folder: Path, stamp: FileStamp | None) -> FolderListing:
        """Return a folder's entries, sorted by name.

        Hidden entries, links to folders, and folders such as `node_modules` are left out. A folder
        that cannot be read counts as empty.
        """
        cached = self._listings.get(folder)
        if cached is None or cached[0] != stamp:
            listing = FolderListing([], [])
            try:
                with os.scandir(folder) as entries:
                    visible = (entry for entry in entries if is_listed(entry.name))
                    for entry in sorted(visible, key=lambda entry: entry.name):
                        if entry.is_file():
                            listing.files.append(folder / entry.name)
                        elif entry.is_dir(follow_symlinks=False) and is_listed(
                            entry.name, is_folder=True
                        ):
                            listing.folders.append(folder / entry.name)
            except (OSError, ValueError):
                pass
            cached = self._listings[folder] = (stamp, listing)
        return cached[1]

    def require_regular_file(self, path: Path, stamp: FileStamp | None) -> FileStamp:
        """Return the stamp if it is a regular file's, and otherwise raise `FileError`.

        A grammar can name any path, and reading a device or a pipe may never end.
        """
        if stamp is None:
            self._sources.pop(path, None)
            raise FileError(f"{display_path(path)}: there is no such file")
        if not stamp.is_file:
            what = "a folder" if stat.S_ISDIR(stamp.mode) else "not a regular file"
            raise FileError(f"{display_path(path)}: it is {what}")
        return stamp
