"""Preprocesses a text with the files of a language folder, as Unitex's IDE does.

The passes are those of `Norm.txt`, then `Sentence.grf` in merge mode, and then `Replace.grf` in
replace mode. A graph that the folder lacks is skipped with a warning.
"""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Document, Files
from grammar_ls.core.problems import raise_on_errors
from grammar_ls.formalisms.local.checks.calls import require_a_complete_path
from grammar_ls.formalisms.local.formats.language_folder import LanguageFolder
from grammar_ls.formalisms.local.formats.resources import load_alphabet
from grammar_ls.formalisms.local.model.call_graph import CallGraph, open_main_graph
from grammar_ls.formalisms.local.options import OUTPUT
from grammar_ls.formalisms.local.preprocessing.fst2txt import Fst2TxtRewriter
from grammar_ls.formalisms.local.preprocessing.normalizer import Normalizer
from grammar_ls.formalisms.local.rewriting.aligned_text import AlignedText
from grammar_ls.formalisms.local.rewriting.text_rewriter import TextRewriter
from grammar_ls.text.disk import display_path


class Preprocessor:
    """The preprocessing passes of one language."""

    def __init__(
        self, owner: Document | Path, files: Files, new_deadline: Callable[[], Deadline]
    ) -> None:
        """Load the passes of the language folder of a grammar, or of the text at a path."""
        resources = load_alphabet(owner, files)
        raise_on_errors(resources.documents, files)
        language = resources.language
        name = display_path(owner if isinstance(owner, Path) else owner.path)
        normalizer = Normalizer(name, language, files)
        self._passes: list[TextRewriter] = [normalizer]
        self.notes = list(normalizer.notes)
        """Warnings about the rules, graphs and paths that are skipped."""
        if language is None:
            self.notes.append(
                f"{name}: no folder above it has an Alphabet.txt, so preprocessing only normalises "
                "white space and braces; name a language folder with --language"
            )
            return

        self.notes += language.korean_notes
        for graph_name, path, options in (
            ("Sentence", language.sentence_graph_path, files.options.replace(OUTPUT, "merge")),
            ("Replace", language.replacement_graph_path, files.options.replace(OUTPUT, "replace")),
        ):
            if path is None:
                self.notes.append(_missing_graph_note(language, graph_name))
                continue
            call_graph = CallGraph([open_main_graph(path, files)], files)
            raise_on_errors(call_graph.sources, files)
            self.notes += require_a_complete_path(call_graph, files)
            rewriter = Fst2TxtRewriter(call_graph, resources.alphabet, options, new_deadline)
            rewriter.skips_copies = True
            self.notes += rewriter.notes
            self._passes.append(rewriter)

    def rewrite(self, chunks: Iterable[AlignedText]) -> Iterator[AlignedText]:
        """Yield the preprocessed text, in one or more chunks."""
        for rewriter in self._passes:
            chunks = rewriter.rewrite(chunks)
        return iter(chunks)

    def rewrite_whole(self, source: str) -> AlignedText:
        """Return a text that is held in memory, preprocessed."""
        return AlignedText.join(self.rewrite([AlignedText.of_source(source)]))


def _missing_graph_note(language: LanguageFolder, name: str) -> str:
    path = language.preprocessing_folder / name / f"{name}.grf"
    return f"{display_path(path)}: there is no such graph, so preprocessing goes on without it"
