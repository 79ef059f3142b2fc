"""The job `lookup`, which the command line, the Python API and the server share."""

from collections.abc import Callable
from dataclasses import dataclass

from grammar_ls.core.capabilities import LooksUpWords, Lookup
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.engine.loading import require_capability

NO_OUTPUT = "+?"
"""What stands for the output of a word that has none, as in foma's and HFST's tools."""


@dataclass(frozen=True)
class LookupJob(CommandJob[list[Lookup]]):
    """Gives every output of a transducer for each of some whole words."""

    name = "lookup"
    progress_title = "Looking up"
    can_run_live = True

    words: list[str]

    def run(self, context: JobContext) -> list[Lookup]:
        return list(map(self.load_transducer(context), self.words))

    @staticmethod
    def load_transducer(context: JobContext) -> Callable[[str], Lookup]:
        """Return the function that looks up one word, for a caller that streams its results."""
        grammar, files = context.load()
        transducer = require_capability(grammar, LooksUpWords, "look words up", files)
        for note in grammar.notes:
            context.warn(note)
        return transducer.lookup

    def to_json(self, result: list[Lookup]) -> object:
        return [lookup.to_json() for lookup in result]

    def summarize(self, result: list[Lookup]) -> list[str]:
        return [
            f"{lookup.input}: {', '.join([text for text, _ in lookup.outputs] or [NO_OUTPUT])}"
            + (" (truncated)" if lookup.truncated else "")
            for lookup in result
        ]
