"""Running a text that is too long to hold in memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from grammar_ls.language.grammar import Result

Reader = Callable[[], Iterator[str]]
"""Gives a text in blocks that may end anywhere. Each call starts from the beginning."""


class Passage(NamedTuple):
    """A stretch of a text, with the results that start in it. A text's passages leave no gaps."""

    text: str
    """The stretch, and after it the rest of its results and some context."""
    start: int
    length: int
    results: Sequence[Result]
    """Their offsets count from the beginning of the whole text."""
    truncated: bool = False
    accepted: bool = False
    """Only the last passage can say that the whole text is accepted."""
    unknown: Sequence[str] = ()


class Streaming(ABC):
    @abstractmethod
    def stream(self, read: Reader) -> Iterator[Passage]:
        """The results that `run` would give, in bounded memory. There is at least one passage."""
