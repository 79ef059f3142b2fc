"""Writing the files that a job produces, and reporting what was written."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from grammar_ls.core.grammar import Export
from grammar_ls.engine.job import CommandJob
from grammar_ls.errors import FileError
from grammar_ls.text.disk import (
    check_unchanged,
    check_writable,
    display_path,
    read_bytes,
    write_atomically,
)
from grammar_ls.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class Written:
    """The files that a job wrote, with statistics of the grammar and warnings for the user."""

    files: Sequence[Path]
    statistics: Mapping[str, float] = field(default_factory=dict)
    notes: Sequence[str] = ()

    def to_json(self) -> dict[str, object]:
        return {**self.statistics, "files": list(map(str, self.files)), "notes": list(self.notes)}


class WritingJob(CommandJob[Written]):
    """A command whose result is the files that it wrote."""

    def to_json(self, result: Written) -> object:
        return result.to_json()

    def summarize(self, result: Written) -> list[str]:
        files = [f"wrote {path.name}" for path in result.files]
        counts = [f"{name}: {n:,}" for name, n in result.statistics.items() if isinstance(n, int)]
        return [", ".join([*files, *counts])]

    def notes(self, result: Written) -> Sequence[str]:
        return result.notes


def write_export(export: Export, output: Path | None, files: Snapshot) -> Written:
    """Write the files that a job produced from `files`. The user named only `output`.

    Nothing is written if one of them is read-only, or has changed since the job first looked at it.
    Any file but `output` that would be overwritten with different content is first backed up,
    unless the export lists it as overwritable.
    """
    for path in export.contents:
        check_writable(path)
        check_unchanged(path, files.view.stamp(path))
    notes = list(export.notes)
    for path, data in export.contents.items():
        needs_backup = path != output and path not in export.overwritable and path.is_file()
        if needs_backup and (old_data := read_bytes(path, math.inf)) != data:
            names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
            backup = next(name for name in names if not os.path.lexists(name))
            write_atomically(backup, old_data, expected=None)
            notes.append(f"{display_path(path)} was different, and is kept as {backup.name}")
        write_atomically(path, data, files.view.stamp(path))
    return Written([*export.contents, *export.updated], export.statistics, notes)


def rewrite(path: Path, text: str, files: Snapshot) -> None:
    """Replace a file's text, keeping its encoding, unless it has changed since it was read."""
    encoding = files.encoding(path)
    try:
        write_atomically(path, encoding.encode(text), files.view.stamp(path))
    except UnicodeEncodeError as error:
        character = error.object[error.start]
        message = f"its encoding, {encoding.codec}, has no '{character}'; save it as UTF-8 first"
        raise FileError(f"{display_path(path)}: cannot be written: {message}") from None
