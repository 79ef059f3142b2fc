"""Reading and writing files, with errors that say what went wrong."""

import os
import shutil
from pathlib import Path

from grammar_ls.errors import FileError, LimitError

MEGABYTE = 1024 * 1024


def absolute(path: str | os.PathLike[str]) -> Path:
    """The one spelling of a path. Links stay, so that it is also the editor's spelling."""
    return Path(os.path.abspath(path))  # noqa: PTH100 - `resolve` would follow links


def relative(path: Path, folder: Path) -> str:
    """How a file in `folder` refers to `path`, with forward slashes."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # Another drive.
        return path.as_posix()


def shown(path: Path) -> str:
    """A path as a message gives it: short if it is below the working folder."""
    here = Path.cwd()
    return str(path.relative_to(here) if path.is_relative_to(here) else path)


def read_bytes(path: Path, max_megabytes: float) -> bytes:
    limit = int(max_megabytes * MEGABYTE)
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe has no size, and is read up to the limit.
            data = b"" if size > limit else file.read() if size else file.read(limit + 1)
    except OSError as error:
        raise FileError(f"{shown(path)}: cannot be read: {error.strerror}") from None
    if max(size, len(data)) > limit:
        raise LimitError(
            f"{shown(path)}: the file is larger than {max_megabytes:g} MB; "
            "raise --max-file-size to read it"
        )
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Replace a file so that a reader, or a crash, meets either the old content or the new."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        if target.exists() and not target.is_file():
            raise FileError(f"{shown(path)}: cannot be written: it is not a regular file")
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise FileError(f"{shown(path)}: cannot be written: {error.strerror}") from None
