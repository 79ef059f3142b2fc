"""Optional capabilities of a compiled grammar.

A formalism's `Grammar` inherits the classes of the capabilities that it has. A job (the work of one
command) that needs a capability checks for its class, and tells the user if the grammar lacks it.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

from grammar_ls.core.grammar import Outcome
from grammar_ls.core.pictures import Picture
from grammar_ls.core.trees import Tree
from grammar_ls.text.diagnostics import Diagnostic

D = TypeVar("D")


class Generated(NamedTuple):
    """The sentences that `generate` produced from a grammar."""

    sentences: Sequence[str]
    """The sentences, without duplicates. Unless they are random, the shortest come first."""
    truncated: bool
    """Whether a limit stopped generation, so that the grammar may have more sentences."""
    note: str | None = None
    """Why there are no more sentences, where the reason is not obvious."""


class Vocabulary(NamedTuple):
    """The words of a text, as `vocabulary` lists them. Each list is sorted, without duplicates."""

    simple: Sequence[str]
    """The dictionary entries of the text's simple words, each as a line."""
    compound: Sequence[str]
    """The dictionary entries of the text's compound words, each as a line."""
    unknown: Sequence[str]
    """The words that have no entry and are part of no compound."""
    files: Sequence[Path]
    """The files that were written, if any."""
    notes: Sequence[str]
    """Warnings about dictionaries, or lines of them, that were left out."""

    def to_json(self) -> dict[str, object]:
        """Return the words as `vocabulary --json` prints them."""
        return {
            "dlf": list(self.simple),
            "dlc": list(self.compound),
            "err": list(self.unknown),
            "files": list(map(str, self.files)),
            "notes": list(self.notes),
        }


class WeightedOutput(NamedTuple):
    """One output of a transducer, with the weight of the lightest path that gives it."""

    output: str
    weight: float

    def sort_key(self) -> tuple[float, str]:
        """Return the key that sorts outputs by weight, and those of equal weight by code points."""
        return self.weight, self.output


class Lookup(NamedTuple):
    """The outputs that a transducer gives one whole word."""

    input: str
    truncated: bool
    """Whether a limit was reached, so that the word has more outputs."""
    outputs: Sequence[WeightedOutput]
    """The distinct outputs, lightest first."""

    @classmethod
    def of(cls, word: str, outputs: Iterable[WeightedOutput], truncated: bool) -> "Lookup":
        """Sort a word's outputs, and keep only the lightest of those that have the same text."""
        lightest: dict[str, WeightedOutput] = {}
        for output in sorted(outputs, key=WeightedOutput.sort_key):
            lightest.setdefault(output.output, output)
        return cls(word, truncated, list(lightest.values()))

    def to_json(self) -> dict[str, object]:
        """Return the outputs as `lookup --json` prints them."""
        return self._asdict() | {"outputs": [output._asdict() for output in self.outputs]}


class LooksUpWords(ABC):
    """A transducer that can list all its outputs for a word."""

    @abstractmethod
    def lookup(self, word: str) -> Lookup:
        """Return the outputs of a whole word, at most as many as the option `limit`."""


class GeneratesFromTree(ABC):
    """A grammar that can be run in reverse, from a tree to its sentences."""

    @abstractmethod
    def generate(self, tree: Tree) -> Generated:
        """Return the sentences that have this tree, at most as many as the option `limit`."""


class ProofreadingMode(NamedTuple):
    """How ready a proofreader is to call something a mistake."""

    may_guess: bool = True
    """Whether a word passes although its analysis is only guessed."""
    is_cautious: bool = False
    """Whether a rejected sentence is a mistake only if a small change would correct it."""


class Proofreader(ABC):
    """A grammar with a lexicon, which is both a morphological analyser and a spelling checker.

    The two are one capability because a text is proofread by analysing its words. So the command
    `analyze` asks for this class too, although it proofreads nothing.
    """

    @abstractmethod
    def analyze(self, word: str) -> dict[str, object]:
        """Return a word's morphological analyses, in the form that `analyze --json` prints."""

    @abstractmethod
    def check_text(self, text: str, mode: ProofreadingMode) -> Sequence[Diagnostic]:
        """Return the mistakes in a plain text, with the suggested corrections as quick fixes."""

    @abstractmethod
    def add_to_store(self, text: str, source: str, store: str) -> None:
        """Add a text's words to a store: the database, at the URL `store`, that collects words.

        `source` identifies the text. Its words replace any that were stored for it before.
        """


class DrawsAnalyses(ABC):
    """A parser that draws its analyses itself, to show more than their plain trees."""

    @abstractmethod
    def draw_analyses(self, sentence: str) -> Picture:
        """Return a picture of an accepted sentence's analyses, or of the first few of many."""


class HasAutomaton(ABC):
    """A grammar that compiles to an automaton which can be drawn."""

    @abstractmethod
    def automaton_picture(self) -> Picture:
        """Return a picture of the compiled automaton."""


class HasOptionalOutputs(ABC):
    """A matcher (a grammar that finds matches in a text) whose outputs can be switched off."""

    @abstractmethod
    def require_outputs(self) -> None:
        """Raise `UsageError` if the outputs are switched off, since `--annotated` needs them."""


class TracksDependencies(ABC, Generic[D]):
    """A grammar that can tell whether an edit has affected the outcome of a sentence.

    A run records its dependencies, of the type `D`: what it looked up in the grammar, and what it
    found or failed to find. A later version of the grammar, compiled with the same options, checks
    them instead of running the sentence again. Build systems call this a verifying trace.

    Dependencies describe content and never positions, so that moving a rule affects nothing. They
    outlive their grammar, so they should not keep all of it in memory.
    """

    @abstractmethod
    def run_with_dependencies(self, sentence: str) -> tuple[Outcome, D | None]:
        """Return what `run` returns, and the dependencies of that outcome.

        The dependencies are `None` if the outcome must not be reused, as when time ran out.
        """

    @abstractmethod
    def is_up_to_date(self, dependencies: D) -> bool:
        """Return whether a run by an earlier version of the grammar still holds for this one.

        True guarantees an outcome that uses the same rules, and is equal apart from the lines of
        the grammar that it cites. False costs only a new run, so it is the answer in any doubt.
        """
