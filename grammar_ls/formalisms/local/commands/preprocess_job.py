"""The job `preprocess`, which the command line, the Python API and the server share."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from grammar_ls.core.deadline import Deadline
from grammar_ls.engine.corpus import CorpusText, read_text_blocks
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.writing import WritingJob, Written
from grammar_ls.text.disk import (
    check_output_is_not_input,
    display_path,
    open_atomically,
    reporting_write_errors,
)

PREPROCESSED_SUFFIX = ".snt"


@dataclass(frozen=True)
class PreprocessJob(WritingJob):
    """Normalises the target, a text, marks its sentences, and makes its replacements."""

    name = "preprocess"
    progress_title = "Preprocessing"

    output: Path | None = None
    """The file to write; by default the text's own path with the extension `.snt`."""

    def run(self, context: JobContext) -> Written:
        # The server imports this module at start-up, and the matcher is slow to import.
        from grammar_ls.formalisms.local.preprocessing.preprocessor import Preprocessor
        from grammar_ls.formalisms.local.rewriting.aligned_text import source_chunks

        files = context.files
        files.read_settings()
        output = self.output or files.path.with_suffix(PREPROCESSED_SUFFIX)
        stamp = files.view.stamp(output)
        text = CorpusText(display_path(files.path), files.path)
        context.announce_timeout(files.options.timeout)
        new_deadline = partial(Deadline, files.options.timeout, text.name)
        preprocessor = Preprocessor(files.path, files, new_deadline)
        check_output_is_not_input(output, [files.path, *files.view.read_paths])

        blocks = read_text_blocks(text, files.options.encoding, context.progress)
        delimiter_count = 0
        with open_atomically(output, stamp) as file:
            for chunk in preprocessor.rewrite(source_chunks(blocks)):
                delimiter_count += chunk.string.count("{S}")
                with reporting_write_errors(output):
                    file.write(chunk.string.encode("utf-8", "replace"))
        return Written([output], {"delimiters": delimiter_count}, preprocessor.notes)
