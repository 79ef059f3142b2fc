"""`run --file`: running whole texts, and writing their results to the console and to files.

The files are a page, which is the concordance in HTML, and an annotated copy of each text, in which
each match is replaced by its output.
"""

import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from html import escape
from pathlib import Path
from tempfile import SpooledTemporaryFile, TemporaryDirectory
from typing import TYPE_CHECKING, NamedTuple

import click

from grammar_ls.cli.inputs import STANDARD_INPUT
from grammar_ls.cli.run_output import Channel, Chunk, CorpusRenderer, as_text, decompress_chunks
from grammar_ls.cli.terminal import progress_bar
from grammar_ls.core.grammar import Grammar, Progress
from grammar_ls.core.streaming import SplittingMatcher
from grammar_ls.engine.concordance_page import PAGE_END, PAGE_START
from grammar_ls.engine.corpus import BLOCK_SIZE, CorpusText, find_corpus_texts
from grammar_ls.engine.splitting import MIN_SPLIT_SIZE
from grammar_ls.errors import UsageError
from grammar_ls.process_setup import keep_freed_memory
from grammar_ls.text.disk import (
    MEGABYTE,
    absolute_path,
    check_output_is_not_input,
    check_writable,
    display_path,
    open_atomically,
    read_bytes,
    read_stream,
    reporting_write_errors,
)
from grammar_ls.workspace.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.engine.parallel import WorkerPool

_Write = Callable[[str | bytes], object]


class CorpusRun(NamedTuple):
    """The texts to run, and the files to write their results to."""

    texts: list[CorpusText]
    page: Path | None
    """The file for the HTML concordance, if one is wanted."""
    annotated: list[Path]
    """The file for each text's annotated copy; empty if no copies are wanted."""

    def count_tasks(self, grammar: Grammar) -> int:
        """Return the number of workers that the texts could keep busy."""
        sizes = (text.size for text in self.texts)
        return sum(size // BLOCK_SIZE if _can_split(grammar, size) else 1 for size in sizes)

    def run(
        self, grammar: Grammar, files: Snapshot, as_json: bool, workers: "WorkerPool | None"
    ) -> None:
        """Run the texts, on the workers if there are any, and write the results in order."""
        keep_freed_memory()
        columns = shutil.get_terminal_size((120, 24)).columns
        renderer = CorpusRenderer(
            files.options, as_json, bool(self.page), bool(self.annotated), columns
        )
        sizes = [max(text.size, 1) for text in self.texts]
        total, done = sum(sizes), 0
        title = self.texts[0].name if len(sizes) == 1 else f"{len(sizes):,} texts"
        # A text is split only if it is more than one worker's share of the corpus.
        is_split = [
            bool(workers and _can_split(grammar, size) and size * workers.size > total)
            for size in sizes
        ]
        whole_texts = [text for text, split in zip(self.texts, is_split, strict=True) if not split]

        with (
            _console_writer() as console,
            _file_writer(self.page, files) as page,
            progress_bar(title) as progress,
        ):
            page(PAGE_START.format(title=escape(files.path.name)))
            worker_results = workers and workers.map(renderer.compressed_chunks, whole_texts)
            for index, (text, size) in enumerate(zip(self.texts, sizes, strict=True)):
                text_progress = _scale_progress(progress, done / total, size / total)
                chunks: Iterable[Chunk] = (
                    decompress_chunks(next(worker_results))
                    if worker_results and not is_split[index]
                    else renderer.chunks(grammar, text, text_progress, workers)
                )
                copy = self.annotated[index] if self.annotated else None
                with _file_writer(copy, files) as annotated:
                    sinks = {
                        Channel.CONSOLE: console,
                        Channel.PAGE: page,
                        Channel.ANNOTATED: annotated,
                    }
                    for channel, chunk in chunks:
                        sinks[channel](chunk)
                text_progress(1)
                done += size
            page(PAGE_END)


def plan_corpus_run(
    names: Sequence[str], page: str | None, annotated: str | None, files: Snapshot, stack: ExitStack
) -> CorpusRun:
    """Find the texts that the arguments name, and choose the paths of the output files.

    Input from a pipe is copied to a temporary file, which lasts until `stack` is closed.
    """
    annotated_path = absolute_path(annotated) if annotated else None
    texts: list[CorpusText] = []
    copies: list[Path] = []
    for name in names:
        if _is_folder(name):
            path = absolute_path(name)
            # The annotated texts of an earlier run may lie inside the corpus.
            is_inside = annotated_path is not None and path in annotated_path.parents
            folder_texts = find_corpus_texts(name, path, files)
            folder_texts = [
                text
                for text in folder_texts
                if not (is_inside and annotated_path in text.path.parents)
            ]
            copies += [text.path.relative_to(path) for text in folder_texts]
            texts += folder_texts
        else:
            texts.append(CorpusText(name, _rereadable_path(name, files, stack)))
            copies.append(Path(texts[-1].path.name))

    if annotated_path is None:
        copies = []
    elif len(names) == 1 and not _is_folder(names[0]) and not annotated_path.is_dir():
        copies = [annotated_path]
    else:
        copies = [annotated_path / copy for copy in copies]
    corpus = CorpusRun(texts, absolute_path(page) if page else None, copies)
    _check_no_overwrites(corpus, files)
    return corpus


def _is_folder(name: str) -> bool:
    return name != STANDARD_INPUT and absolute_path(name).is_dir()


def _check_no_overwrites(corpus: CorpusRun, files: Snapshot) -> None:
    """Raise `UsageError` if an output file is also an input, or another output.

    Raise `FileError` if one is read-only, before any time is spent on the run.
    """
    taken = {os.path.realpath(text.path) for text in corpus.texts}
    for path in filter(None, [corpus.page, *corpus.annotated]):
        if os.path.realpath(path) in taken or path in files.view.read_paths:
            raise UsageError(f"{display_path(path)}: this run reads or writes that file already")
        taken.add(os.path.realpath(path))
        check_writable(path)
        files.view.stamp(path)  # From now on, a change to it is noticed.
        check_output_is_not_input(path, files.view.read_paths)
        if path.exists() and path.stat().st_nlink > 1:  # A hard link has a real path of its own.
            check_output_is_not_input(path, (text.path for text in corpus.texts))


def _rereadable_path(name: str, files: Snapshot, stack: ExitStack) -> Path:
    """Return a path from which an input can be read several times, copying it if it is a pipe."""
    limit = files.options.max_file_size
    if name == STANDARD_INPUT:
        data = read_stream(sys.stdin.buffer, "standard input", limit)
    elif (path := absolute_path(name)).is_file():
        return path
    else:
        data = read_bytes(path, limit)
    copy = Path(stack.enter_context(TemporaryDirectory())) / "input.txt"
    copy.write_bytes(data)
    return copy


def _can_split(grammar: Grammar, size: int) -> bool:
    """Return whether workers can share a text of this many bytes."""
    return size >= MIN_SPLIT_SIZE and isinstance(grammar, SplittingMatcher) and grammar.can_split


def _scale_progress(progress: Progress, start: float, width: float) -> Progress:
    """Return a callback that reports one text's progress as a part of the whole run's progress."""
    return lambda share: progress(start + share * width)


@contextmanager
def _console_writer() -> Iterator[_Write]:
    """Yield a function that prints.

    On a terminal, output is held until the progress bar is gone.
    """
    if not (sys.stdout.isatty() and sys.stderr.isatty()):
        yield lambda chunk: click.echo(chunk, nl=False)
        return
    with SpooledTemporaryFile(MEGABYTE, "w+", encoding="utf-8", errors="replace") as spool:
        try:
            yield lambda chunk: spool.write(as_text(chunk))
        finally:
            spool.seek(0)
            for chunk in iter(lambda: spool.read(MEGABYTE), ""):
                click.echo(chunk, nl=False)


@contextmanager
def _file_writer(path: Path | None, files: Snapshot) -> Iterator[_Write]:
    """Yield a function that writes to a file, atomically. Without a path it discards its input."""
    if path is None:
        yield lambda chunk: None
        return
    with open_atomically(path, files.view.stamp(path)) as file:

        def write(chunk: str | bytes) -> None:
            with reporting_write_errors(path):
                file.write(as_text(chunk).encode("utf-8", "replace"))
                file.flush()

        yield write
