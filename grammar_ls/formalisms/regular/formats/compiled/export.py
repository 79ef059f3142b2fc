"""Decides where a compiled regular grammar is stored, and in which format.

The choice depends on the flag `-o` and on the `COMPILER_SETTINGS` in the grammar's source, whose
elements are named here in capitals. A pattern is one of the grammar's named regular expressions.
"""

import os
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export
from grammar_ls.databases import SQLITE, check_database_writable, sqlite_path
from grammar_ls.formalisms.regular.formats.compiled import dispatch
from grammar_ls.formalisms.regular.model.expressions import Settings
from grammar_ls.formalisms.regular.runtime.compiled import CompiledGrammar
from grammar_ls.text.disk import display_path, resolve_relative

_UNSAFE_IN_FILE_NAME = re.compile(r"[^\w-]+")


def export_compiled(
    entries: Mapping[str, CompiledGrammar],
    grammar_path: Path,
    output: Path | None,
    settings: Settings,
    files: Files,
) -> Export:
    """Return the files to write for a compiled grammar, or store it in a database at once.

    `entries` holds the whole compiled grammar under its name. With `SEPARATED_FSM`, it holds
    instead each pattern, compiled alone, under the pattern's name. The entries go to `output` if it
    is given, and otherwise to the settings' `DB_NAME` or `OUTPUT_DIR`. Without any of these,
    nothing is written.
    """
    folder = grammar_path.parent
    if output is None and settings.db_name and settings.file_format in ("", "database"):
        url = files.database(settings.db_name)
        if url and not url.startswith(SQLITE):
            _store_in_database(url, settings.db_name, entries)
            return Export({}, notes=[f"stored {', '.join(entries)} in {settings.db_name}"])
        url = url or SQLITE + str(resolve_relative(folder, settings.db_name.removeprefix(SQLITE)))
        check_database_writable(url)
        output = sqlite_path(url)
        settings = replace(settings, file_format="database")
    if output is None and not settings.output_dir:
        return Export({})
    if output is None and os.name != "nt" and PureWindowsPath(settings.output_dir).drive:
        note = f"nothing was written: there is no {settings.output_dir} here; use -o"
        return Export({}, notes=[note])

    is_folder = output is None or output.is_dir() or (settings.separated_fsm and not output.suffix)
    output = output or resolve_relative(folder, settings.output_dir)
    file_format = settings.file_format or ("xml" if is_folder else dispatch.format_for_path(output))
    if is_folder:
        # Use `.fsa.xml`, since a plain `.xml` could overwrite the grammar's own source.
        suffix = ".fsa.xml" if file_format == "xml" else dispatch.SUFFIXES[file_format][0]
        output /= base_name(grammar_path) + suffix
    if file_format == "database":
        _store_in_database(SQLITE + str(output), display_path(output), entries)
        return Export({}, updated=[output])

    contents: dict[Path, bytes] = {}
    overwritable: list[Path] = []
    for name, compiled in entries.items():
        path = output
        if settings.separated_fsm:
            path = _path_for_pattern(output, compiled.patterns[0].id, name)
        entry_files = dispatch.write_compiled(compiled, file_format, path, settings.epsilon_code)
        contents |= entry_files
        if path.is_file() and dispatch.detect_format(path, files):
            overwritable += entry_files  # An earlier compiled file needs no backup.
    return Export(contents, overwritable=overwritable)


def base_name(path: Path) -> str:
    """Return a file's name without any of its extensions, as `dates` for `dates.regular.xml`."""
    return path.name.partition(".")[0] or path.name


def _path_for_pattern(output: Path, pattern_id: int, pattern_name: str) -> Path:
    """Return the path of one pattern's own automaton, as `out.1-Date.fsa` for `out.fsa`."""
    base = base_name(output)
    safe_name = _UNSAFE_IN_FILE_NAME.sub("_", pattern_name)
    return output.with_name(f"{base}.{pattern_id}-{safe_name}{output.name.removeprefix(base)}")


def _store_in_database(url: str, display_name: str, entries: Mapping[str, CompiledGrammar]) -> None:
    from grammar_ls.formalisms.regular.formats.compiled.database import write_entries

    check_database_writable(url)
    if path := sqlite_path(url):
        with suppress(OSError):  # Opening the database will then report what is wrong.
            path.parent.mkdir(parents=True, exist_ok=True)
    write_entries(url, display_name, entries)
