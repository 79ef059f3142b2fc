"""The jobs that need a grammar with a lexicon: morphological analysis and proofreading.

Such a grammar is a `Proofreader`, a class that provides both. A plain text gets its grammar from
its association, which is the `[[texts]]` table of the settings that matches its path. That table's
key `language` is the path of the grammar. The table may also name a store, which is a database that
collects the words of the texts.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from grammar_ls.core.capabilities import Proofreader
from grammar_ls.engine.job import CommandJob, Job, JobContext
from grammar_ls.engine.loading import require_capability
from grammar_ls.errors import UsageError
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.workspace.settings import FileAssociation
from grammar_ls.workspace.snapshot import Snapshot
from grammar_ls.workspace.store_consent import check_store_consent

WordAnalysis = dict[str, Any]
"""The readings (morphological analyses) of one word, as `analyze --json` prints them."""


@dataclass(frozen=True)
class AnalyzeJob(CommandJob[list[WordAnalysis]]):
    """Gives the morphological readings of words."""

    name = "analyze"
    progress_title = "Analysing"

    words: list[str]

    def run(self, context: JobContext) -> list[WordAnalysis]:
        return list(map(self.load_analyzer(context), self.words))

    @staticmethod
    def load_analyzer(context: JobContext) -> Callable[[str], WordAnalysis]:
        """Return the function that analyses one word, for a caller that streams its words."""
        grammar, files = context.load()
        return require_capability(grammar, Proofreader, "analyse words", files).analyze

    def to_json(self, result: list[WordAnalysis]) -> object:
        return result

    def summarize(self, result: list[WordAnalysis]) -> list[str]:
        return [f"{word['input']}: {pluralize(len(word['results']), 'reading')}" for word in result]


@dataclass(frozen=True)
class CheckTextJob(Job[Sequence[Diagnostic]]):
    """Proofreads a plain text with the grammar that the settings associate with it."""

    def run(self, context: JobContext) -> Sequence[Diagnostic]:
        files = context.files
        text, mode = files.text(files.path).string, _association(files).mode
        return _proofreader_of_text(context).check_text(text, mode)


@dataclass(frozen=True)
class AddToStoreJob(Job[None]):
    """Adds the words of a plain text to the store that the text's association names.

    It does nothing if the association names no store, and raises `UsageError` if the text has no
    association or the user has not consented to that store.
    """

    allowed_stores: Sequence[str] = ()
    """The paths and URLs of the stores that the editor's own settings allow."""

    def run(self, context: JobContext) -> None:
        files = context.files
        association = _association(files)
        if store := association.store:
            check_store_consent(store, association.folder, self.allowed_stores)
            proofreader = _proofreader_of_text(context)
            proofreader.add_to_store(files.text(files.path).string, files.path.as_uri(), store)


def _proofreader_of_text(context: JobContext) -> Proofreader:
    """Load the grammar that the settings associate with the job's text."""
    grammar, files = context.load(context.files.for_grammar(_association(context.files).language))
    return require_capability(grammar, Proofreader, "analyse words", files)


def _association(files: Snapshot) -> FileAssociation:
    """Return the association of the text at `files.path`. Raises `UsageError` if it has none."""
    if files.association is None:
        raise UsageError(f"{display_path(files.path)}: the settings name no language for it")
    return files.association
