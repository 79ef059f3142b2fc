"""The workspace, which holds the only mutable state: the open buffers and their texts.

A buffer is the text of a file that is open in the editor. Work reads the files through a view,
which is the workspace at one moment, or through a snapshot, which is a view with the options of one
file.
"""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

from grammar_ls.formalisms import parse_options
from grammar_ls.text.disk import absolute_path
from grammar_ls.text.pages import Text
from grammar_ls.workspace.cache import FileCache
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.source_file import SourceFile
from grammar_ls.workspace.view import View


class Workspace:
    """The open buffers and the root folders, from which immutable views are taken."""

    def __init__(self, roots: Iterable[Path] = ()) -> None:
        self.roots = tuple(roots)
        """The folders in which to look for the files that refer to a file."""
        self.buffers: Mapping[Path, SourceFile] = {}
        """The open files. The mapping is replaced and never mutated, so a view can keep it."""
        self._cache = FileCache()
        self._epoch = 0
        """A count of the changes, by which a view knows that its searches are outdated."""

    def set_buffer(self, path: Path, text: Text, version: int | None = None) -> None:
        """Open a buffer, or replace its text. It hides the file on disk."""
        self.buffers = {
            **self.buffers,
            path: SourceFile(path, text, previous=self.buffers.get(path), version=version),
        }
        self.note_change()

    def close_buffer(self, path: Path) -> None:
        self.buffers = {other: source for other, source in self.buffers.items() if other != path}
        self.note_change()

    def note_change(self) -> None:
        """Record that a file changed, which may alter the result of any workspace search."""
        self._epoch += 1

    def view(self, *, is_live: bool = True) -> View:
        """Return a view of the files as they are now.

        A live view is for work that starts automatically, as after an edit: it runs no SQL and has
        a short timeout. `is_live` should be false only for work that the user asked for.
        """
        return View(self._cache, self.buffers, self.roots, self._epoch, is_live)

    def snapshot(
        self,
        path: Path,
        overrides: Mapping[str, object] | None = None,
        *,
        is_live: bool = True,
    ) -> Snapshot:
        """Return the files as they are now, with the options that apply to `path`."""
        return Snapshot(self.view(is_live=is_live), path, overrides or {})


def disk_snapshot(paths: Iterable[str | PathLike[str]], options: Mapping[str, object]) -> Snapshot:
    """Return a snapshot without buffers, for a job that does not come from an editor.

    It has the options of the first path. The paths that are folders become the workspace's roots.
    """
    first, *_ = absolute_paths = list(map(absolute_path, paths))
    workspace = Workspace(path for path in absolute_paths if path.is_dir())
    return workspace.snapshot(first, parse_options(options, Path()), is_live=False)
