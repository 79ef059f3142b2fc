"""File paths, size-limited reading and safe writing. Errors name the file and the cause.

A stamp is the metadata by which one version of a file is told from another. Every writer of a
user's file goes through `open_atomically`, which compares stamps so that no edit is overwritten.
"""

import errno
import filecmp
import os
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from enum import Enum, auto
from pathlib import Path
from typing import BinaryIO, NamedTuple
from unicodedata import normalize

from grammar_ls.errors import FileError, LimitError, UsageError

MEGABYTE = 1024 * 1024

_DISK_FULL_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_MAX_NAME_PART = 50
"""How much of a file's name is repeated in that of its temporary file, to keep it short."""


class FileStamp(NamedTuple):
    """The metadata from `stat` that tells one version of a file or folder from another."""

    mode: int
    size: int
    inode: int
    modified: int
    """The modification time, in nanoseconds."""
    changed: int
    """The time of the last change to the metadata (`ctime`), in nanoseconds."""

    @property
    def is_file(self) -> bool:
        return stat.S_ISREG(self.mode)


class Unread(Enum):
    """What a writer gives in place of a stamp if it has not looked at the file before."""

    UNREAD = auto()


ExpectedStamp = FileStamp | Unread | None
"""The stamp that a file had when its writer read it, or `None` if the file did not exist then."""


def read_stamp(path: Path) -> FileStamp | None:
    """Return the current stamp of a path, or `None` if it is missing or inaccessible."""
    try:
        info = path.stat()
    except (OSError, ValueError):
        return None
    return FileStamp(info.st_mode, info.st_size, info.st_ino, info.st_mtime_ns, info.st_ctime_ns)


def working_directory() -> str | None:
    """Return the working directory, or `None` if it has been deleted."""
    try:
        return os.getcwd()  # noqa: PTH109 - `display_path` has no time to build a `Path`
    except OSError:
        return None


def absolute_path(path: str | os.PathLike[str]) -> Path:
    """Return the absolute, normalised form of a path, by which a file is identified.

    Symbolic links are not resolved, so that the result matches the path that an editor sends.
    """
    try:
        return Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow links
    except OSError:
        message = "it is relative to the working folder, which has been deleted"
        raise FileError(f"{os.fspath(path)}: {message}") from None


def resolve_relative(folder: Path, name: str) -> Path:
    """Return the path that `name` refers to when it is written in a file in `folder`.

    The name may use slashes or backslashes. Files copied from macOS have decomposed accents in
    their names, so each part of the path is looked up on disk as written, in NFC and in NFD.
    """
    path = absolute_path(folder / name.replace("\\", "/"))
    if name.isascii() or os.path.lexists(path):
        return path
    resolved = Path(path.anchor)
    for part in path.parts[1:]:
        candidates = (
            resolved / form for form in (part, normalize("NFC", part), normalize("NFD", part))
        )
        resolved = next(filter(os.path.lexists, candidates), resolved / part)
    return resolved


def relative_path(path: Path, folder: Path) -> str:
    """Return `path` relative to `folder`, with forward slashes, for writing into a file."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On Windows, the two are on different drives.
        return path.as_posix()


def display_path(path: Path) -> str:
    """Format a path for a message: relative to the working directory if it is below it."""
    # This runs for every file that is read, so it uses `os.path`. With `pathlib` it would take
    # longer than the read.
    full_path = str(path)
    if (folder := working_directory()) is None:
        return full_path
    prefix = os.path.join(folder, "")  # noqa: PTH118
    is_below = os.path.normcase(full_path + os.sep).startswith(os.path.normcase(prefix))
    return (full_path[len(prefix) :] or ".") if is_below else full_path


def read_head(path: Path, size: int) -> bytes:
    """Return the first `size` bytes of a file."""
    with _open_for_reading(path) as file:
        return file.read(size)


def read_bytes(path: Path, max_megabytes: float) -> bytes:
    """Return a file's bytes. Raise `LimitError` if it is larger than `max_megabytes`."""
    with _open_for_reading(path) as file:
        size = os.fstat(file.fileno()).st_size
        check_size(display_path(path), size, max_megabytes)
        return read_stream(file, display_path(path), max_megabytes, max(size, MEGABYTE))


def read_stream(
    stream: BinaryIO, name: str, max_megabytes: float, chunk_size: int = MEGABYTE
) -> bytes:
    """Read a stream to its end. Raise `LimitError` if it is larger than `max_megabytes`.

    The size of a pipe is not known in advance, so the limit is checked after each chunk.
    """
    chunks, size = [], 0
    while chunk := stream.read(chunk_size):
        chunks.append(chunk)
        size += len(chunk)
        check_size(name, size, max_megabytes)
    return b"".join(chunks)


def check_size(name: str, size: int, max_megabytes: float) -> None:
    """Raise `LimitError` if `size` bytes are more than `max_megabytes`."""
    if size > max_megabytes * MEGABYTE:
        raise LimitError(
            f"{name}: it is larger than {max_megabytes:g} MB; raise --max-file-size to read it"
        )


@contextmanager
def _open_for_reading(path: Path) -> Iterator[BinaryIO]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise FileError(f"{display_path(path)}: cannot be read: {error.strerror}") from None


def describe_system_error(error: OSError) -> str:
    """Return the message for a failure of the system, such as a full disk, that nothing handled."""
    cause = error.strerror or str(error)
    if isinstance(error.filename, str):
        return f"{display_path(Path(error.filename))}: {cause}"
    if error.errno in _DISK_FULL_ERRORS:  # Every other writer names its file.
        return f"a temporary file cannot be written: {cause}"
    return f"the operating system reported an error: {cause}"


@contextmanager
def reporting_write_errors(path: Path) -> Iterator[None]:
    """Turn an `OSError` in the block into a `FileError` that says `path` cannot be written."""
    try:
        yield
    except OSError as error:
        raise FileError(f"{display_path(path)}: cannot be written: {error.strerror}") from None


def check_output_is_not_input(output: Path, inputs: Iterable[Path]) -> None:
    """Raise `UsageError` if writing `output` would overwrite one of the input files.

    The files are compared by identity and not by path, because links and case-insensitive file
    systems can give one file several names.
    """
    for path in inputs if output.exists() else ():
        with suppress(OSError):
            if output.samefile(path):
                raise UsageError(
                    f"{display_path(output)}: this would overwrite a file that it reads"
                )


def check_writable(path: Path) -> None:
    """Raise `FileError` if a path exists but is not a regular file, or is read-only.

    A file that its owner has made read-only is refused even to a user who could override that.
    """
    stamp = read_stamp(path)
    if stamp and not stamp.is_file:
        raise FileError(f"{display_path(path)}: cannot be written: it is not a regular file")
    if stamp and not (stamp.mode & stat.S_IWUSR and os.access(path, os.W_OK)):
        raise FileError(f"{display_path(path)}: cannot be written: it is read-only")


def check_unchanged(path: Path, expected: FileStamp | None) -> None:
    """Raise `FileError` unless a file still has the stamp `expected`, or is still missing."""
    if read_stamp(path) != expected:
        raise FileError(
            f"{display_path(path)}: it was changed while this command ran, and is left as it is; "
            "run the command again"
        )


def write_atomically(path: Path, data: bytes, expected: ExpectedStamp = Unread.UNREAD) -> None:
    """Replace a file's content, with the guarantees of `open_atomically`."""
    with open_atomically(path, expected) as file, reporting_write_errors(path):
        file.write(data)


@contextmanager
def open_atomically(path: Path, expected: ExpectedStamp = Unread.UNREAD) -> Iterator[BinaryIO]:
    """Open a temporary file whose content `path` gets if the block ends without an exception.

    Raises `FileError` if the file is read-only, or if it has changed since it had the stamp
    `expected` (by default, since this call). Missing folders are created. The file keeps its owner,
    its permissions, and the symbolic and hard links to it.

    The temporary file is renamed into place, so that a reader sees all of the old content or all of
    the new. Where that would lose the owner or a hard link, it is copied over the file instead.
    """
    if expected is Unread.UNREAD:
        expected = read_stamp(path)
    check_writable(path)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.name[:_MAX_NAME_PART]}.{os.urandom(4).hex()}.tmp")
    file = None
    try:
        with reporting_write_errors(path):
            target.parent.mkdir(parents=True, exist_ok=True)
            file = temporary.open("xb")
        # The permissions come first, so that a private file's content is never open to others.
        can_rename = not target.exists() or _copy_metadata(target, temporary)
        yield file
        with reporting_write_errors(path):
            file.flush()
            os.fsync(file.fileno())
            file.close()
            # A file with two names may have just got this very content under its other name.
            if read_stamp(path) != expected and _has_same_content(target, temporary):
                temporary.unlink()
                return
        check_unchanged(path, expected)
        if can_rename:
            with suppress(OSError):  # A file that is a mount point, for one, cannot be replaced.
                temporary.replace(target)
                return
    except BaseException:
        with suppress(OSError):  # On a full disk, closing fails again.
            if file:
                file.close()
        with suppress(OSError):
            temporary.unlink()
        raise
    _copy_in_place(temporary, path)


def _copy_metadata(original: Path, replacement: Path) -> bool:
    """Give a new file the owner and permissions of another, and return whether it can replace it.

    It cannot if the original has other hard links, or if this user cannot give files to its owner.
    """
    if sys.platform == "win32":
        # Python cannot copy an owner or an access control list there. Nor can a file be replaced
        # while any program, even this one, has it open.
        return False
    try:
        info = original.stat()
        shutil.copystat(original, replacement)
        os.utime(replacement)
        os.chown(replacement, info.st_uid, info.st_gid)
    except OSError:
        return False
    return info.st_nlink == 1


def _has_same_content(path: Path, other: Path) -> bool:
    return path.is_file() and filecmp.cmp(path, other, shallow=False)


def _copy_in_place(temporary: Path, path: Path) -> None:
    """Copy a temporary file over another file. It is deleted only once the copy is complete."""
    try:
        # The file is not truncated first, so that it keeps its blocks on a full disk.
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT, 0o666)
        with os.fdopen(descriptor, "wb") as file, temporary.open("rb") as source:
            shutil.copyfileobj(source, file)
            file.truncate()
            file.flush()
            os.fsync(file.fileno())
        temporary.unlink()
    except OSError as error:
        raise FileError(
            f"{display_path(path)}: cannot be written: {error.strerror}; "
            f"its new content is kept in {display_path(temporary)}"
        ) from None
