"""The files as they are in git's HEAD, for the command `diff`.

`CommittedFiles` stands in for the disk below a view, so whatever a grammar reads, lists or tests
for comes from the commit, under its usual path. Nothing here knows any file format.

Blobs are read without git's filters, and changes are found by comparing hashes here, because a
repository's own configuration could otherwise make git run a program.
"""

import hashlib
import os
import re
import stat
import subprocess
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from grammar_ls.errors import FileError, UsageError
from grammar_ls.text.disk import FileStamp, absolute_path, display_path, read_stamp
from grammar_ls.workspace.cache import FileCache, FolderListing, is_listed
from grammar_ls.workspace.view import View

_SHA1_HEX_DIGITS = 40
_SUBMODULE_MODE = 0o160000
_MAX_LINKS = 40
"""How many symbolic links are followed in one path before it is taken for a loop."""
_LFS_POINTER = re.compile(rb"version https://git-lfs\S+\noid sha256:([0-9a-f]{64})\n")
_MAX_LFS_POINTER_SIZE = 1024


class _Blob(NamedTuple):
    """A committed file or symbolic link."""

    repository: Path
    id: str
    size: int
    is_link: bool


class CommittedFiles(FileCache):
    """The files in the HEAD of the repository that holds a file.

    A file that git cannot have, because it is ignored or is outside the repository, is read as it
    is now. Any other file that is not in HEAD does not exist, unless `show_new_files` is called.
    """

    def __init__(self, path: Path, scratch: Path) -> None:
        """Read the list of committed files. `scratch` is a folder for copies of the changed ones.

        Raises `UsageError` if `path` is in no repository that has a commit.
        """
        super().__init__()
        self.shared_paths: set[Path] = set()
        """The paths that were asked for and are not in HEAD, but were taken from the disk."""
        self.hidden_paths: set[Path] = set()
        """The paths that were asked for and are on disk, but count as missing."""
        self._subject = path
        self._scratch = scratch
        self._shows_new_files = False
        self._blobs: dict[Path, _Blob] = {}
        self._names: dict[Path, set[str]] = defaultdict(set)
        """The names in each committed folder."""
        self._ignored: set[Path] = set()
        self._real_paths: dict[Path, Path] = {}
        self._contents: dict[Path, Path] = {}
        """Where on disk the content is of each committed file that has been asked for."""
        self._root = self._find_root()
        self._read_tree(self._root, "HEAD")

    def view(self) -> View:
        """Return a view of the committed files, in which SQL may run."""
        return View(self, {}, (), 0, is_live=False)

    def is_committed(self, path: Path) -> bool:
        return self._resolve(path) in self._blobs

    def show_new_files(self) -> None:
        """Make later views take from the disk the files that are not in HEAD."""
        self._shows_new_files = True
        self._real_paths.clear()
        self.hidden_paths.clear()

    def locate(self, path: Path) -> Path | None:
        real = self._resolve(path)
        if real in self._blobs:
            if real not in self._contents:
                self._contents[real] = self._find_content(real)
            return self._contents[real]
        if real in self._names:
            return real if real.is_dir() else self._scratch  # Any folder has a folder's stamp.
        if self._is_taken_from_disk(real):
            self.shared_paths.add(path)
            return real
        if read_stamp(real):
            self.hidden_paths.add(path)
        return None

    def listing(self, folder: Path, stamp: FileStamp | None) -> FolderListing:
        real_folder = self._resolve(folder)
        names = set(self._names.get(real_folder, ()))
        with suppress(OSError, ValueError):
            names.update(entry.name for entry in real_folder.iterdir())
        listing = FolderListing([], [])
        for name in sorted(names):
            real = self._resolve(folder / name)
            is_on_disk = real not in self._blobs and self._is_taken_from_disk(real)
            if real in self._names or (is_on_disk and real.is_dir()):
                if real == real_folder / name and is_listed(name, is_folder=True):
                    listing.folders.append(folder / name)
            elif (real in self._blobs or (is_on_disk and real.is_file())) and is_listed(name):
                listing.files.append(folder / name)
        return listing

    # The tree

    def _find_root(self) -> Path:
        """Return the top folder of the repository that holds the file, or else a link to it."""

        def root_above(folder: Path) -> Path:
            path_to_root = self._run_git(folder, "rev-parse", "--show-cdup").decode().strip()
            return absolute_path(folder / path_to_root)

        if not self._subject.parent.is_dir():
            name = display_path(self._subject)
            raise UsageError(f"{name}: it has never been saved, so it has no old version")
        link_folder = Path(os.path.realpath(self._subject.parent))
        real_path = Path(os.path.realpath(self._subject))
        with suppress(UsageError):
            if real_path.is_relative_to(root := root_above(link_folder)):
                return root
        with suppress(UsageError):
            return root_above(real_path.parent)
        return root_above(link_folder)

    def _read_tree(self, repository: Path, commit: str) -> None:
        """Record the files of a commit and of its submodules, and those that git ignores."""
        for entry in self._run_git(repository, "ls-tree", "-rlz", commit).split(b"\0")[:-1]:
            details, _, name = entry.partition(b"\t")
            octal_mode, _, object_id, size = details.decode().split()
            path, mode = repository / os.fsdecode(name), int(octal_mode, 8)
            if mode == _SUBMODULE_MODE:
                if (path / ".git").exists():
                    self._read_tree(path, object_id)
                continue
            self._blobs[path] = _Blob(repository, object_id, int(size), stat.S_ISLNK(mode))
            while path != self._root and path.name not in self._names[path.parent]:
                self._names[path.parent].add(path.name)
                path = path.parent
        arguments = ("ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory")
        for name in self._run_git(repository, *arguments).split(b"\0")[:-1]:
            self._ignored.add(repository / os.fsdecode(name))

    def _is_taken_from_disk(self, real: Path) -> bool:
        """Return whether a path that is not in HEAD stands for what is on disk now."""
        return (
            self._shows_new_files
            or not real.is_relative_to(self._root)
            or not self._ignored.isdisjoint((real, *real.parents))
        )

    def _resolve(self, path: Path, links_followed: int = 0) -> Path:
        """Return a path without symbolic links, following each link as it was committed."""
        if path not in self._real_paths:
            if path == path.parent:
                return path
            real = self._resolve(path.parent, links_followed) / path.name
            if links_followed < _MAX_LINKS and (target := self._read_link(real, path)):
                real = self._resolve(absolute_path(real.parent / target), links_followed + 1)
            self._real_paths[path] = real
        return self._real_paths[path]

    def _read_link(self, real: Path, path: Path) -> str | None:
        """Return the target of a symbolic link, or `None` if the file is not one in HEAD."""
        if blob := self._blobs.get(real):
            return os.fsdecode(self._read_blob(blob)) if blob.is_link else None
        # The links through which the user named the grammar are followed even if they are new.
        is_followed = self._is_taken_from_disk(real) or self._subject.is_relative_to(path)
        with suppress(OSError, ValueError):
            if is_followed and real not in self._names and real.is_symlink():
                return os.path.realpath(real) if os.name == "nt" else str(real.readlink())
        return None

    # Contents

    def _find_content(self, real: Path) -> Path:
        """Return a file with a committed file's content: the working copy, if it is unchanged."""
        blob = self._blobs[real]
        algorithm = "sha1" if len(blob.id) == _SHA1_HEX_DIGITS else "sha256"
        # SQLite may keep a database's latest changes in a log beside the unchanged file.
        has_log = real.with_name(f"{real.name}-wal").exists()
        if not has_log and _digest(real, algorithm, b"blob %d\0" % blob.size) == blob.id:
            return real
        is_small = blob.size <= _MAX_LFS_POINTER_SIZE
        if is_small and (pointer := _LFS_POINTER.match(self._read_blob(blob))):
            return self._find_lfs_content(real, pointer[1].decode())
        copy = self._scratch / str(len(self._contents)) / real.name
        copy.parent.mkdir(exist_ok=True)
        with copy.open("wb") as file:
            self._run_git(blob.repository, "cat-file", "blob", blob.id, output=file)
        return copy

    def _find_lfs_content(self, real: Path, digest: str) -> Path:
        """Return the file with the content that Git LFS keeps under a SHA-256 digest."""
        if _digest(real, "sha256") == digest:
            return real
        repository = self._blobs[real].repository
        git_folder = os.fsdecode(self._run_git(repository, "rev-parse", "--git-common-dir").strip())
        stored = repository / git_folder / "lfs" / "objects" / digest[:2] / digest[2:4] / digest
        if not stored.is_file():
            message = "its committed version is in Git LFS, and has not been fetched"
            raise FileError(f"{display_path(real)}: {message}")
        return stored

    def _read_blob(self, blob: _Blob) -> bytes:
        return self._run_git(blob.repository, "cat-file", "blob", blob.id)

    def _run_git(self, folder: Path, *arguments: str, output: BinaryIO | None = None) -> bytes:
        """Run git in a folder, and return its output or write that to a file."""
        name = display_path(self._subject)
        try:
            process = subprocess.run(
                ["git", "-c", "core.fsmonitor=", *arguments],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                stdout=output or subprocess.PIPE,
                stderr=subprocess.PIPE,
            )
        except OSError as error:
            raise UsageError(f"{name}: git cannot be run: {error.strerror}") from None
        if process.returncode:
            cause = process.stderr.decode(errors="replace").strip().removeprefix("fatal: ")
            raise UsageError(f"{name}: there is no old version to compare it with: {cause}")
        return process.stdout


def _digest(path: Path, algorithm: str, header: bytes = b"") -> str | None:
    """Return the hash of a header and a file's content, or `None` if the file cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, lambda: hashlib.new(algorithm, header)).hexdigest()
    return None
