"""Reading the sources of the command `learn`: treebanks, texts, web sites and existing grammars."""

from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Progress
from grammar_ls.errors import InputLineError, UsageError
from grammar_ls.formalisms.rules.formats.parsed_document import ParsedRulesDocument
from grammar_ls.formalisms.rules.learning.crawler import Crawler, is_url
from grammar_ls.formalisms.rules.learning.pages import Page, decode_page, read_page
from grammar_ls.formalisms.rules.learning.treebank import TreebankWord, is_treebank, read_treebank
from grammar_ls.text.disk import absolute_path, display_path
from grammar_ls.text.messages import join_with_or

_EXTENSIONS = (".conllu", ".txt", ".html", ".htm", ".xhtml")
"""The extensions of the files that are read from a folder."""


class SourceReader:
    """Reads each source according to its kind.

    Texts can be many and large, so they are yielded one page at a time. Treebanks and grammars are
    collected in attributes, which are complete once `read` is exhausted.
    """

    def __init__(self, files: Files, max_pages: int, progress: Progress) -> None:
        self._files = files
        self._max_pages = max_pages
        self._progress = progress
        self.treebank_words: list[TreebankWord] = []
        self.grammars: list[ParsedRulesDocument] = []
        self.notes: list[str] = []
        """Warnings for the user, such as links that could not be followed."""
        self.page_count = 0

    def read(self, sources: Sequence[str]) -> Iterator[Page]:
        """Read the files and folders, then crawl the URLs, and yield each page of text."""
        urls = [source for source in sources if is_url(source)]
        local_paths = (absolute_path(source) for source in sources if not is_url(source))
        paths = list(dict.fromkeys(file for path in local_paths for file in self._expand(path)))
        total = len(paths) + (self._max_pages if urls else 0)
        web_pages = Crawler(self._max_pages, self._files.options, self.notes.append).crawl(urls)
        for done, page in enumerate(chain(map(self._read_file, paths), web_pages), 1):
            self._progress(done / total)
            if page:
                self.page_count += 1
                yield page

    def _expand(self, path: Path) -> list[Path]:
        """Return the files to read for a path: the file itself, or those below a folder."""
        if not path.is_dir():
            return [path]
        readable = [
            file
            for folder in sorted(reachable([path], self._files.list_folders))
            for file in sorted(self._files.list_files(folder))
            if file.suffix.lower() in _EXTENSIONS
        ]
        if not readable:
            raise UsageError(f"{display_path(path)}: it holds no {join_with_or(_EXTENSIONS)} file")
        # A treebank's folder also has its licence and its raw text, which must not be counted.
        # So if a folder has treebanks, only they are read.
        treebanks = [file for file in readable if file.suffix.lower() == ".conllu"]
        return treebanks or readable

    def _read_file(self, path: Path) -> Page | None:
        """Return the page in a text file. Collect a grammar or a treebank, and return `None`."""
        data = self._files.read_bytes(path)
        if isinstance(document := self._files.document(path), ParsedRulesDocument):
            self.grammars.append(document)
            return None
        name = display_path(path)
        text = decode_page(data, name, self._files.options.encoding)
        if "\0" in text:
            raise UsageError(f"{name}: this is not CoNLL-U, text or HTML")
        if not is_treebank(name, text):
            return read_page(path.as_uri(), text)
        try:
            words = list(read_treebank(text))
        except InputLineError as failure:
            raise failure.in_file(name) from None
        if not words:
            raise UsageError(f"{name}: no word in it has a category, in the column UPOS")
        self.treebank_words += words
        return None
