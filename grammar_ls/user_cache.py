"""A cache on disk, in the user's cache folder, for data that is slow to derive from large files.

An entry's key is a hash of everything that the entry was derived from, so an entry is never stale:
changed input has another key. An entry holds named sections of bytes under a checksum. It never
holds a pickle, so loading one runs no code. An entry that is missing, damaged or cannot be written
is simply derived again, and costs only time.
"""

import hashlib
import json
import os
import struct
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from grammar_ls.version import __version__

MAX_CACHE_BYTES = 1024**3
"""When the entries together are larger than this, those that were used least recently go."""

_SUFFIX = ".cache"
# An entry starts with the CRC-32 of all that follows it, and the length of its table of contents.
_HEADER = struct.Struct("<II")
# Sections start at multiples of this, so that arrays can be used in place, without a copy.
_ALIGNMENT = 8


def cache_folder() -> Path:
    """Return the folder in which grammar-ls caches data for the current user."""
    from platformdirs import user_cache_path

    return user_cache_path("grammar-ls")


def content_key(*parts: bytes | memoryview | str) -> str:
    """Return the key for data that is derived from `parts`, and from nothing else."""
    digest = hashlib.sha256()
    for part in parts:
        data = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        digest.update(b"%d:" % len(data))
        digest.update(data)
    return digest.hexdigest()


@dataclass(frozen=True)
class UserCache:
    """The cached entries of one kind, such as prepared dictionaries."""

    kind: str
    version: int
    """The version of the entries' format. Raise it whenever their layout or meaning changes."""

    def load(self, key: str) -> dict[str, memoryview] | None:
        """Return the sections that were stored under `key`, or None if there is no intact entry."""
        path = self._path(key)
        try:
            data = memoryview(path.read_bytes())
        except OSError:
            return None
        if len(data) < _HEADER.size:
            return None
        checksum, contents_size = _HEADER.unpack_from(data)
        body = data[_HEADER.size :]
        if zlib.crc32(body) != checksum:
            return None
        try:
            name, spans = json.loads(bytes(body[:contents_size]))
        except ValueError:
            return None
        if name != path.name:
            return None
        with suppress(OSError):
            os.utime(path)  # Eviction goes by the time of the last use.
        content = body[contents_size:]
        return {section: content[start:end] for section, (start, end) in spans.items()}

    def store(self, key: str, sections: Mapping[str, bytes | memoryview]) -> None:
        """Store named sections of bytes under `key`. Do nothing if the cache cannot be written."""
        path = self._path(key)
        # Another process or thread may be storing the same entry.
        temporary = path.with_name(f"{path.stem}.{os.urandom(4).hex()}.tmp{_SUFFIX}")
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                with temporary.open("wb") as file:
                    file.writelines(_serialize(path.name, sections))
                temporary.replace(path)
            finally:
                temporary.unlink(missing_ok=True)
            _evict_least_recently_used(path.parent)

    def _path(self, key: str) -> Path:
        name = f"{self.kind}-{self.version}-{__version__}-{key}{_SUFFIX}"
        return cache_folder() / "derived" / name


def _serialize(name: str, sections: Mapping[str, bytes | memoryview]) -> list[bytes | memoryview]:
    """Return the chunks of an entry's file: its header, its table of contents and its sections."""
    chunks: list[bytes | memoryview] = []
    spans = {}
    start = 0
    for section, data in sections.items():
        size = memoryview(data).nbytes
        spans[section] = (start, start + size)
        padding = -size % _ALIGNMENT
        chunks += (data, bytes(padding))
        start += size + padding
    contents = json.dumps([name, spans]).encode()
    contents += b" " * (-len(contents) % _ALIGNMENT)
    checksum = zlib.crc32(contents)
    for chunk in chunks:
        checksum = zlib.crc32(chunk, checksum)
    return [_HEADER.pack(checksum, len(contents)), contents, *chunks]


def _evict_least_recently_used(folder: Path) -> None:
    entries = [(path.stat(), path) for path in folder.glob(f"*{_SUFFIX}")]
    total = 0
    for status, path in sorted(entries, key=lambda entry: entry[0].st_mtime_ns, reverse=True):
        total += status.st_size
        if total > MAX_CACHE_BYTES:
            path.unlink(missing_ok=True)
