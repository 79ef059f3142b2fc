"""The document class for XTAG's grammar file, through which the whole grammar is checked and used.

The other files of the grammar have no documents. Their problems are reported on the grammar file,
each with its own file and line.
"""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.grammar import Export, Grammar, GrammarDocument
from grammar_ls.core.pictures import Picture
from grammar_ls.core.problems import Problem, raise_if_any
from grammar_ls.formalisms.tag.editor.pictures import draw_grammar
from grammar_ls.formalisms.tag.formats.tag_markup.conversion import convert_syntax, is_sgml_output
from grammar_ls.formalisms.tag.formats.tag_markup.document import TagXmlDocument
from grammar_ls.formalisms.tag.formats.tag_markup.writer import write_grammar
from grammar_ls.formalisms.tag.formats.xtag.loading import XtagGrammar, load_grammar
from grammar_ls.formalisms.tag.runtime.grammar import TreeAdjoiningGrammar
from grammar_ls.text.diagnostics import Diagnostic, RelatedInformation, Severity
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Position, Text
from grammar_ls.text.spans import Span


class XtagDocument(GrammarDocument):
    """A grammar file such as `english.gram`, which names the trees and lexicons of a grammar."""

    noun = "grammar file of XTAG"

    def validate(self, files: Files) -> list[Diagnostic]:
        """Return nothing. Finding errors takes a whole load, so `lint` and `_load` report them."""
        return []

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        return map(self._to_diagnostic, load_grammar(self.path, self.text.joined(), files).problems)

    def _to_diagnostic(self, problem: Problem) -> Diagnostic:
        """Return a problem as a diagnostic, which for another file is on that file's name."""
        if problem.path == self.path:
            start = self.text.offset(Position(problem.line - 1, problem.column - 1))
            end = self.text.offset(Position(problem.end_line - 1, problem.end_column - 1))
            return Diagnostic(problem.severity, problem.code, Span(start, end), problem.message)
        name = f'"{problem.path.stem}"'
        start = self.text.string.find(name)
        span = Span(start, start + len(name)) if start >= 0 else self.text.line(0).span
        related = (RelatedInformation(problem.path, problem.line - 1, problem.message),)
        return Diagnostic(problem.severity, problem.code, span, _format(problem), related=related)

    def _load(self, files: Files) -> XtagGrammar:
        """Read the whole grammar. Raises `InvalidGrammarError` if any of its files has an error."""
        grammar = load_grammar(self.path, self.text.joined(), files)
        raise_if_any(problem for problem in grammar.problems if problem.severity is Severity.ERROR)
        return grammar

    def compile(self, files: Files) -> Grammar:
        inventory, _, problems = self._load(files)
        notes = []
        if count := sum(problem.severity is Severity.WARNING for problem in problems):
            warnings = pluralize(count, "warning")
            notes.append(
                f"{display_path(self.path)}: parts of it are left out; check gives {warnings}"
            )
        return TreeAdjoiningGrammar(self.path, inventory, files.options, notes)

    def picture(self, files: Files) -> Picture:
        return draw_grammar(self._load(files).inventory.tree_sets, (), is_editable=False)

    def convert(self, output: Path, files: Files) -> Export:
        to_sgml = is_sgml_output(output)
        inventory, comments, problems = self._load(files)
        name = display_path(self.path)
        data = write_grammar(inventory, name, comments=comments, one_line_words=True)
        if to_sgml:
            data = convert_syntax(TagXmlDocument(output, Text.of(data.decode())).tree, "\n", output)
        return Export({output: data}, notes=list(map(_format, problems)))


def _format(problem: Problem) -> str:
    return f"{display_path(problem.path)}:{problem.line}:{problem.column}: {problem.message}"
