"""The jobs `compile` and `convert`, which write a grammar in another form."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.grammar import CompilableResource, Export
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.load import LoadJob
from grammar_ls.engine.loading import grammar_document
from grammar_ls.engine.writing import WritingJob, Written, write_export
from grammar_ls.errors import GrammarLsError
from grammar_ls.text.disk import check_output_is_not_input
from grammar_ls.workspace.snapshot import Snapshot


@dataclass(frozen=True)
class CompileJob(WritingJob):
    """Compiles a grammar or a dictionary, and reports its statistics. `output` gets the result."""

    name = "compile"
    progress_title = "Compiling"

    output: Path | None = None

    def run(self, context: JobContext) -> Written:
        files = context.files
        if self.output:
            files.view.stamp(self.output)  # From now on, a change to it is noticed.
        files.read_settings()
        document_type = files.view.document_type(files.path)
        export_to: Callable[[Path | None], Export]
        if document_type and issubclass(document_type, CompilableResource):
            export_to = partial(files.document_as(files.path, document_type).export, files=files)
        else:
            # The cache is bypassed, because only a fresh compilation shows which files are inputs.
            export_to = LoadJob().run(context).export
        inputs = list(files.view.read_paths)
        export = export_to(self.output)
        # A database is not among the contents: it only gains a table, so it may be an input too.
        for path in export.contents:
            check_output_is_not_input(path, inputs)
        return write_export(export, self.output, files)


@dataclass(frozen=True)
class ConvertJob(WritingJob):
    """Converts a grammar, and the files that it refers to, to the format of the output's suffix."""

    name = "convert"
    progress_title = "Converting"

    output: Path

    def run(self, context: JobContext) -> Written:
        files = context.files
        files.read_settings()
        if files.view.document_type(files.path) is None:  # It may be a compiled grammar.
            return CompileJob(self.output).run(context)
        document = grammar_document(files)
        # Only if the output exists is it worth reading all that the grammar needs.
        if files.view.stamp(self.output):
            inputs = reachable([document.path], lambda path: _files_needed_by(path, files))
            check_output_is_not_input(self.output, inputs)
        return write_export(document.convert(self.output, files), self.output, files)


def _files_needed_by(path: Path, files: Snapshot) -> Iterator[Path]:
    with suppress(GrammarLsError):
        if document := files.document(path):
            yield from (target for _, target in document.links)
            yield from (dependency.path for dependency in document.dependencies(files))
