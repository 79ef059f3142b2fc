"""Finding the suites, or test files, that use a grammar."""

from pathlib import Path

from grammar_ls.analysis.dependents import find_dependents
from grammar_ls.server.session import Session
from grammar_ls.suites.syntax import is_suite_path


class SuiteFinder:
    """A cached search of the workspace for the test files that depend on a file."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._cache: dict[Path, list[Path]] = {}

    async def suites_using(self, path: Path) -> list[Path]:
        """Return the test files that depend on a file, directly or not."""
        if path not in self._cache:
            files = self._session.files.snapshot(path)
            dependents = await self._session.run_in_thread(lambda: find_dependents(path, files))
            self._cache[path] = list(filter(is_suite_path, dependents))
        return self._cache[path]

    def clear_cache(self) -> None:
        self._cache.clear()
