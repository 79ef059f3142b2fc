"""The job `inflect`, which writes all the forms of the words in a dictionary of lemmas."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from grammar_ls.engine.job import JobContext
from grammar_ls.engine.writing import WritingJob, Written
from grammar_ls.errors import UsageError
from grammar_ls.text.disk import (
    check_output_is_not_input,
    display_path,
    open_atomically,
    reporting_write_errors,
)


@dataclass(frozen=True)
class InflectJob(WritingJob):
    """Inflects a DELAS or a DELAC into a DELAF in UTF-8.

    The statistic `failed` counts the entries that were skipped because their class is unusable.
    """

    name = "inflect"
    progress_title = "Inflecting"

    output: Path

    def run(self, context: JobContext) -> Written:
        with open_atomically(self.output) as file, reporting_write_errors(self.output):
            written = inflect_dictionary(context, lambda text: file.write(text.encode()))
            # Which graphs are inputs is known only now, but the output is not yet replaced.
            check_output_is_not_input(self.output, context.files.view.read_paths)
        return replace(written, files=[self.output])


def inflect_dictionary(context: JobContext, write: Callable[[str], object]) -> Written:
    """Pass the inflected entries of the job's target to `write`; return statistics and warnings."""
    # The server imports this module at start-up.
    from grammar_ls.formalisms.local.formats.delas.document import DelasDocument
    from grammar_ls.formalisms.local.formats.delas.reader import is_delas
    from grammar_ls.formalisms.local.inflection.delaf import DelafWriter

    files = context.files
    files.read_settings()
    dictionary = files.document_as(files.path, DelasDocument)
    if not is_delas(dictionary.text.joined()):
        raise UsageError(
            f"{display_path(files.path)}: this is not a DELAS or a DELAC, whose lines give a lemma "
            "and its inflection class, as in 'cat,N1'"
        )
    writer = DelafWriter(dictionary, files)
    writer.write(write, context.progress)
    return Written([], writer.statistics, writer.notes)
