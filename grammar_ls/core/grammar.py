"""Compiled grammars, the results of running them, and the documents that compile to them.

A grammar is either a matcher, whose results are the parts of the input that it matches, or a
parser, whose results are analyses of the whole input.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, ClassVar, Protocol

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.debugging import Debugger
from grammar_ls.core.document import Document, Files
from grammar_ls.core.options import Option, Options
from grammar_ls.core.pictures import Gesture, Picture
from grammar_ls.errors import UnsupportedError, UsageError
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Edit

Progress = Callable[[float], None]
"""A callback that is given the fraction of the work that is done, from 0 to 1."""


class Result(Protocol):
    """One result of running an input: a `Match`, an `Analysis`, or a formalism's own type."""

    def to_json(self) -> dict[str, object]:
        """Return the result as `run --json` prints it."""

    def spellings(self, sentence: str) -> Sequence[str]:
        """Return the ways in which a test file may write this result, the usual one first."""


@dataclass(frozen=True, slots=True)
class Match:
    """A part of the input that a grammar matched, with the output that it produced.

    Offsets count code points from 0, so the matched text is `input[match.start : match.end]`.
    """

    start: int
    """The offset of the first character of the match."""
    end: int
    """The offset just after the last character of the match."""
    output: str
    """The text that the grammar produced for the match, which may be empty."""

    def to_json(self) -> dict[str, object]:
        """Return the match as `run --json` prints it."""
        return {"start": self.start, "end": self.end, "output": self.output}

    def spellings(self, sentence: str) -> Sequence[str]:
        """Return the ways in which a test file may write this match, the usual one first.

        A match is written as its output or, if that is empty, as the text of `sentence` that it
        covers.
        """
        return [self.output or sentence[self.start : self.end]]


@dataclass(frozen=True)
class Outcome:
    """The result of running one input through a grammar."""

    input: str
    """The text that was run."""
    accepted: bool
    """Whether the grammar recognises the whole input, and not only parts of it."""
    truncated: bool
    """Whether a limit was reached, so that some results may be missing."""
    results: Sequence[Result]
    """The `Match` objects that a matcher found, or the `Analysis` objects of a parser."""
    unknown: Sequence[str] = ()
    """The words of the input that are not in a parser's lexicon."""

    @property
    def is_undecided(self) -> bool:
        """Whether a limit was reached before any result, so that the input may yet be accepted."""
        return self.truncated and not self.accepted and not self.results

    def to_json(self) -> dict[str, object]:
        """Return the outcome as `run --json` prints it."""
        return {
            "input": self.input,
            "accepted": self.accepted,
            "truncated": self.truncated,
            "results": [result.to_json() for result in self.results],
            **({"unknown": list(self.unknown)} if self.unknown else {}),
        }


@dataclass(frozen=True)
class Export:
    """The files that compiling or converting produces, before they are written.

    A formalism only makes their contents. `engine.writing` writes them, atomically and with
    backups.
    """

    contents: Mapping[Path, bytes]
    statistics: Mapping[str, float] = field(default_factory=dict)
    """Figures to report, such as the number of states, by their names."""
    notes: Sequence[str] = ()
    """Warnings for the user, such as a construct that the other format cannot express."""
    overwritable: Collection[Path] = ()
    """Files that an earlier export wrote, which may be overwritten without a backup."""
    updated: Sequence[Path] = ()
    """Database files that the formalism has already changed itself, in a transaction."""


class Grammar(ABC):
    """A compiled grammar, as `load` returns it.

    Call `run` for each input. Only `run` and `notes` are public; the other members are internal.
    """

    is_parser: ClassVar[bool] = False
    """Whether the results are analyses of the whole input, and not matches within it."""

    def __init__(self, path: Path, options: Options) -> None:
        self._path = path
        self._name = display_path(path)
        self._options = options
        self._deadline: Callable[[], Deadline] = partial(Deadline, options.timeout, self._name)
        """Returns a new deadline, for one run."""

    @property
    @abstractmethod
    def notes(self) -> Sequence[str]:
        """Warnings about why runs may find less than expected, such as a missing dictionary.

        A run may add to them.
        """

    @abstractmethod
    def run(self, sentence: str, progress: Progress | None = None) -> Outcome:
        """Run one input, which may be a sentence or a whole corpus, and return the outcome.

        `progress` may be called from time to time with the fraction that is done, from 0 to 1.
        Raises `GrammarLsError` if the run takes longer than the option `timeout` allows.
        """

    @property
    @abstractmethod
    def debugger(self) -> Debugger:
        """The debugger that explains this grammar's results and generates its sentences."""

    @abstractmethod
    def export(self, output: Path | None) -> Export:
        """Return the statistics of the compiled form, and its files if `output` is given."""

    def comparable_with(self, other: "Grammar") -> "Grammar":
        """Return the form of this grammar whose results `diff` compares with another's."""
        return self


class GrammarDocument(Document):
    """A document that is a grammar, and so can be compiled and run."""

    fixed_options: ClassVar[Collection[Option[Any]]] = ()
    """The options of its formalism that it decides itself, and that an editor need not offer."""

    @abstractmethod
    def compile(self, files: Files) -> Grammar:
        """Compile the grammar. The caller has checked it and its dependencies for errors."""

    @classmethod
    def load_from_cache(cls, path: Path, files: Files) -> Grammar | None:
        """Return a file's grammar without parsing it, if `store_in_cache` has seen its text."""
        return None

    def store_in_cache(self, files: Files) -> None:
        """Keep in the user's cache what `load_from_cache` needs. The grammar has no errors."""

    def picture(self, files: Files) -> Picture:
        """Return a picture of this file alone, without the files that it refers to.

        The caller has checked that the file has no syntax errors, but it may have others.
        """
        raise UnsupportedError(
            f"{display_path(self.path)}: a {self.noun} has no picture of its own"
        )

    def gesture_edits(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        """Return the smallest text edits that carry out a gesture made in the file's picture.

        A gesture is an editing action, such as moving a node or connecting two nodes. Raises
        `UsageError` if the gesture is not possible.
        """
        raise UsageError(
            f"{display_path(self.path)}: a {self.noun} cannot be edited in its picture"
        )

    def convert(self, output: Path, files: Files) -> Export:
        """Return this grammar and the files that it refers to, in the format of `output`."""
        raise UnsupportedError(f"{display_path(self.path)}: a {self.noun} has no other format")


class CompilableResource(Document):
    """A document that is no grammar, but that has a compiled form, as a dictionary has."""

    @abstractmethod
    def export(self, output: Path | None, files: Files) -> Export:
        """Return the statistics of the compiled form, and its files if `output` is given."""
