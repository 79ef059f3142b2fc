"""The job `vocabulary`, which the command line, the Python API and the server share."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from grammar_ls.core.capabilities import Vocabulary
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.grammar import Export
from grammar_ls.engine.corpus import CorpusText, read_text_blocks
from grammar_ls.engine.job import CommandJob, JobContext
from grammar_ls.engine.writing import write_export
from grammar_ls.errors import UsageError
from grammar_ls.text.disk import check_output_is_not_input, display_path
from grammar_ls.text.messages import pluralize

_FILE_NAMES = ("dlf", "dlc", "err")


@dataclass(frozen=True)
class VocabularyJob(CommandJob[Vocabulary]):
    """Applies the dictionaries to the target, a text, and lists its words."""

    name = "vocabulary"
    progress_title = "Applying dictionaries"

    output: Path | None = None
    """The folder in which to write `dlf`, `dlc` and `err`, if they are to be written."""

    def run(self, context: JobContext) -> Vocabulary:
        # The server imports this module at start-up, and the matcher is slow to import.
        from grammar_ls.formalisms.local.dictionaries.loading import load_dictionaries
        from grammar_ls.formalisms.local.dictionaries.vocabulary import list_words
        from grammar_ls.formalisms.local.formats.resources import load_resources

        files = context.files
        files.read_settings()
        paths = [self.output / name for name in _FILE_NAMES] if self.output else []
        for path in paths:
            files.view.stamp(path)  # From now on, a change to it is noticed.
        text = CorpusText(display_path(files.path), files.path)
        files.read_bytes(text.path, 1)  # A missing text is reported before missing dictionaries.
        resources = load_resources(text.path, files)
        applier, notes = load_dictionaries(resources, files)
        if not resources.applied:
            cause = "there is no dictionary to apply; name one with --dictionary or --language"
            raise UsageError("\n  ".join([f"{text.name}: {cause}", *notes]))
        if resources.language:
            notes += resources.language.korean_notes
        for path in paths:
            check_output_is_not_input(path, files.view.read_paths)

        context.announce_timeout(files.options.timeout)
        simple, compound, unknown, warnings = list_words(
            applier,
            partial(read_text_blocks, text, files.options.encoding, context.progress),
            text.name,
            partial(Deadline, files.options.timeout, text.name),
        )
        contents = {
            path: "".join(f"{line}\n" for line in lines).encode("utf-8", "replace")
            for path, lines in zip(paths, (simple, compound, unknown), strict=False)
        }
        write_export(Export(contents, overwritable=paths), None, files)
        return Vocabulary(simple, compound, unknown, paths, notes + warnings)

    def to_json(self, result: Vocabulary) -> object:
        return result.to_json()

    def summarize(self, result: Vocabulary) -> list[str]:
        counts = [
            pluralize(len(result.simple), "line") + " for simple words",
            f"{len(result.compound):,} for compound words",
            pluralize(len(result.unknown), "unknown word"),
        ]
        return [", ".join(counts)]

    def notes(self, result: Vocabulary) -> list[str]:
        return list(result.notes)
