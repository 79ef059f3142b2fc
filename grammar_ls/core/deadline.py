"""Cooperative timeouts for compiling and running grammars."""

import math
from time import monotonic

from grammar_ls.errors import LimitError


class Deadline:
    """The time by which a piece of work must end.

    Every loop that can be long calls `check`, so that an endless search ends with a message.
    """

    def __init__(self, seconds: float, subject: str) -> None:
        """Start the clock. With 0 `seconds` there is no limit."""
        self._seconds = seconds
        self.subject = subject
        """The name with which the error message begins, usually the grammar's path."""
        self.restart()

    def restart(self) -> None:
        """Allow the whole time again, from now."""
        self._end = monotonic() + self._seconds if self._seconds else math.inf

    def shorten(self, seconds: float) -> None:
        """Allow at most this much more time, until the next `restart`."""
        self._end = min(self._end, monotonic() + seconds)

    @property
    def remaining(self) -> float | None:
        """The number of seconds left, or `None` if there is no limit."""
        return max(self._end - monotonic(), 0) if self._seconds else None

    def portion(self, fraction: float) -> "Deadline":
        """Return a deadline that allows a fraction of the time that is left of this one.

        A search that is given a portion leaves time in which to report what it has found.
        """
        shorter = Deadline(self._seconds, self.subject)
        if (remaining := self.remaining) is not None:
            shorter._end = monotonic() + fraction * remaining
        return shorter

    def check(self) -> None:
        """Raise `LimitError` if the time has run out."""
        if monotonic() > self._end:
            raise self.timeout_error()

    def timeout_error(
        self, cause: str = "the grammar may be stuck in an endless search"
    ) -> LimitError:
        """Return the error that reports the timeout, with its likely cause."""
        return LimitError(
            f"{self.subject}: stopped after {self._seconds:g} s; {cause}; "
            "if it only needs more time, raise --timeout"
        )
