"""The document class of regular grammars, which joins the checks, the editor and the compiler.

The compiler is slow to import, so the methods that need it import their modules when first called.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from weakref import WeakKeyDictionary

from grammar_ls.core.call_hierarchy import CallHierarchyProvider
from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList, Hover, SignatureHelp
from grammar_ls.core.grammar import Export, Grammar, GrammarDocument
from grammar_ls.core.includes import check_missing_files, find_includers
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.options import START
from grammar_ls.core.pictures import Gesture, Picture
from grammar_ls.core.problems import find_errors
from grammar_ls.core.providers import RefactoringProvider, RuleNameProvider
from grammar_ls.core.symbols import Occurrence, SymbolKind
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.regular.checks.definitions import check_definitions
from grammar_ls.formalisms.regular.checks.expressions import ExpressionChecker
from grammar_ls.formalisms.regular.checks.imports import check_included_grammars
from grammar_ls.formalisms.regular.editor import completion
from grammar_ls.formalisms.regular.editor.gestures import edits_for_gesture
from grammar_ls.formalisms.regular.editor.refactoring import find_refactorings
from grammar_ls.formalisms.regular.editor.signature_help import call_signature
from grammar_ls.formalisms.regular.formats.source.parsed_document import ParsedRegularDocument
from grammar_ls.formalisms.regular.formats.source.scope import Scope
from grammar_ls.formalisms.regular.model.symbols import COMPILED, FILE, FUNCTION, MACRO, PATTERN
from grammar_ls.lazy import lazy
from grammar_ls.markup.completion import ValueContext
from grammar_ls.text.diagnostics import Diagnostic, Fix
from grammar_ls.text.spans import Edit, Span

MAX_LINTED_PATTERNS = 300
"""The most patterns that a grammar may have and still be checked by `check_languages`.

Building the automata of more patterns would delay the other diagnostics.
"""


class RegularDocument(
    ParsedRegularDocument,
    GrammarDocument,
    CallHierarchyProvider,
    RefactoringProvider,
    RuleNameProvider,
):
    """The source of a regular grammar, which can be checked, edited, drawn and compiled."""

    # Checks

    @lazy
    def _validation_cache(self) -> WeakKeyDictionary[Files, list[Diagnostic]]:
        """The result of `validate` for each snapshot of the files, since `lint` needs it too."""
        return WeakKeyDictionary()

    def validate(self, files: Files) -> list[Diagnostic]:
        if files not in self._validation_cache:
            self._validation_cache[files] = list(self._run_checks(files))
        return self._validation_cache[files]

    def _run_checks(self, files: Files) -> Iterator[Diagnostic]:
        scope = Scope(self, files)
        yield from super().validate(files)
        yield from check_missing_files(self, files)
        yield from check_included_grammars(self, files)
        yield from check_definitions(self, scope)
        yield from ExpressionChecker(self, scope, files).check()

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        from grammar_ls.formalisms.regular.checks.languages import check_languages

        if 0 < self.pattern_count <= MAX_LINTED_PATTERNS and not any(find_errors([self], files)):
            yield from check_languages(self, files)

    # Names. Including a grammar brings in all its definitions except its patterns.

    def linked_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        return [self] if kind is PATTERN else self.with_included_grammars(files)

    def including_documents(self, kind: SymbolKind, files: Files) -> Iterable[IndexedDocument]:
        return () if kind is PATTERN else find_includers(self, FILE, files)

    def is_path_candidate(self, kind: SymbolKind, target: Path, files: Files) -> bool:
        from grammar_ls.formalisms.regular.formats.compiled.dispatch import detect_format

        with suppress(GrammarLsError):
            return kind is not COMPILED or detect_format(target, files) is not None
        return False

    def call_hierarchy_items(self) -> Iterable[Occurrence]:
        return [
            occurrence
            for kind in (MACRO, FUNCTION, PATTERN)
            for occurrence in self.find(kind)
            if occurrence.defines
        ]

    # Editing

    def preload(self) -> None:
        super().preload()
        completion.character_names()

    def complete_value(
        self, context: ValueContext, offset: int, files: Files
    ) -> CompletionList | None:
        return completion.complete_value(self, context, offset, files, super().complete_value)

    def hover(self, offset: int, files: Files) -> Hover | None:
        from grammar_ls.formalisms.regular.editor.hover import expression_hover

        return expression_hover(self, offset, files, super().hover(offset, files))

    def rule_name_at(self, offset: int) -> Span | None:
        name = self.occurrence_at(offset)
        return name.span if name and name.kind is PATTERN else None

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        # Prefer the help on the current tag's attributes, unless `xml:space` is its only attribute.
        tag_help = super().signature_help(offset, files)
        if tag_help and any(parameter.label != "[xml:space]" for parameter in tag_help.parameters):
            return tag_help
        return call_signature(self, offset, files)

    def refactorings(self, span: Span, files: Files) -> Iterable[Fix]:
        return find_refactorings(self, span, files)

    def picture(self, files: Files) -> Picture:
        from grammar_ls.formalisms.regular.editor.pictures import draw_expressions

        return draw_expressions(self, files)

    def gesture_edits(self, gesture: Gesture, files: Files) -> Sequence[Edit]:
        return edits_for_gesture(self, gesture, files)

    # Running

    def compile(self, files: Files) -> Grammar:
        from grammar_ls.formalisms.regular.runtime.grammar import compile_source

        return compile_source(self, files, files.options[START]).in_direction()

    def convert(self, output: Path, files: Files) -> Export:
        from grammar_ls.formalisms.regular.formats.conversion import convert_to_compiled

        return convert_to_compiled(self, output, files)
