"""Finding the texts of a corpus, and running them through a grammar block by block.

A block is the amount of a file that is read at once. A segment is the part of a text for which the
grammar reports results at once.
"""

import codecs
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.core.grammar import Grammar, Progress
from grammar_ls.core.options import Options
from grammar_ls.core.streaming import StreamingMatcher, TextSegment
from grammar_ls.errors import FileError, InputLineError
from grammar_ls.formalisms import all_formalisms
from grammar_ls.text.decoding import Encoding, candidate_encodings, decode
from grammar_ls.text.disk import MEGABYTE, read_bytes
from grammar_ls.workspace.snapshot import Snapshot

BLOCK_SIZE = MEGABYTE

TEXT_SUFFIX = ".txt"


class CorpusText(NamedTuple):
    """One text file of a corpus."""

    name: str
    """The name to show in results: the path as the user wrote it, plus any path below that."""
    path: Path

    @property
    def size(self) -> int:
        """The number of bytes in the file."""
        try:
            return self.path.stat().st_size
        except OSError:
            return 0  # The error is reported when the text is read.


class LineColumn(NamedTuple):
    """A position in a text, as a line and a column that count from 1."""

    line: int = 1
    column: int = 1

    def after(self, text: str) -> "LineColumn":
        """Return the position that is reached by reading `text` from this one."""
        if "\n" not in text and "\r" not in text:
            return LineColumn(self.line, self.column + len(text))
        last = max(text.rfind("\n"), text.rfind("\r"))
        count = text.count("\n") + (text.count("\r") - text.count("\r\n") if "\r" in text else 0)
        return LineColumn(self.line + count, len(text) - last)


def find_corpus_texts(name: str, folder: Path, files: Snapshot) -> list[CorpusText]:
    """Return the text files in a folder and its subfolders, or raise `FileError` if there is none.

    The formalisms may add suffixes of their own, and exclude the folders of their working files.
    """
    suffixes = [TEXT_SUFFIX]
    scratch_suffixes: tuple[str, ...] = ()
    for formalism in all_formalisms():
        suffixes += formalism.corpus_suffixes
        scratch_suffixes += formalism.scratch_folder_suffixes

    relative_paths = [path.relative_to(folder) for path in files.view.walk_files(folder)]
    texts = [
        CorpusText((Path(name) / path).as_posix(), folder / path)
        for path in sorted(relative_paths)
        if path.suffix.lower() in suffixes and not path.parent.name.endswith(scratch_suffixes)
    ]
    if not texts:
        raise FileError(f"{name}: the folder holds no {' or '.join(suffixes)} file")
    return texts


def run_text(
    grammar: Grammar, text: CorpusText, options: Options, progress: Progress
) -> Iterator[TextSegment]:
    """Run a text through a grammar, and yield its segments with their results.

    A grammar that cannot stream is given the whole text, subject to the option `max-file-size`.
    """
    if isinstance(grammar, StreamingMatcher):
        yield from grammar.stream(lambda: read_text_blocks(text, options.encoding, progress))
        return
    whole, _ = decode(read_bytes(text.path, options.max_file_size), text.name, options.encoding)
    try:
        outcome = grammar.run(whole, progress)
    except InputLineError as failure:
        raise failure.in_file(text.name) from None
    yield TextSegment(
        whole, 0, len(whole), outcome.results, outcome.truncated, outcome.accepted, outcome.unknown
    )


def read_text_blocks(text: CorpusText, fallback: str | None, progress: Progress) -> Iterator[str]:
    """Yield a file's decoded text in blocks, without any byte order mark.

    The blocks add up to the text that `decode` would return. If several encodings are possible,
    ruling one out takes an extra pass.
    """

    def is_decodable(encoding: Encoding) -> bool:
        try:
            for _ in _decode_blocks(text, encoding.codec, _no_progress):
                pass
        except FileError:
            return False
        return True

    head = next(_read_byte_blocks(text, _no_progress), b"")
    *preferred, last = candidate_encodings(head, fallback)
    codec, has_bom = next(filter(is_decodable, preferred), last)
    blocks = _decode_blocks(text, codec, progress)
    yield next(blocks)[has_bom:]
    yield from blocks


def _decode_blocks(text: CorpusText, codec: str, progress: Progress) -> Iterator[str]:
    advice = "name its encoding with --encoding (for instance cp1252)"
    try:
        decoder = codecs.getincrementaldecoder(codec)()
        yield from map(decoder.decode, _read_byte_blocks(text, progress))
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        cause = f"byte 0x{error.object[error.start]:02X} is not {codec.upper()}"
        line, column = _locate_decoding_error(text, codec)
        message = f"{cause}; save the file as UTF-8, or {advice}"
        raise FileError(f"{text.name}:{line}:{column}: {message}") from None
    except LookupError:
        raise FileError(f"{text.name}: the encoding '{codec}' is unknown; {advice}") from None


def _locate_decoding_error(text: CorpusText, codec: str) -> LineColumn:
    """Return the position of the first undecodable byte.

    It reads the file again, so that a run that succeeds does not have to count lines.
    """
    position = LineColumn()
    with text.path.open(encoding=codec, errors="replace") as file:
        while block := file.read(BLOCK_SIZE):
            valid, replacement, _ = block.partition("\ufffd")
            position = position.after(valid)
            if replacement:
                break
    return position


def _read_byte_blocks(text: CorpusText, progress: Progress) -> Iterator[bytes]:
    try:
        with text.path.open("rb") as file:
            size = max(text.path.stat().st_size, 1)
            while block := file.read(BLOCK_SIZE):
                yield block
                progress(min(file.tell() / size, 1))
    except OSError as error:
        raise FileError(f"{text.name}: cannot be read: {error.strerror}") from None


def _no_progress(share: float) -> None:
    """Ignore a report of progress."""
