"""The document of a Unitex dictionary of lemmas, a DELAS or a DELAC, whose extension is `.dic`."""

from collections.abc import Iterator
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList, Hover, SemanticToken, SignatureHelp
from grammar_ls.core.grammar import CompilableResource, Export
from grammar_ls.core.providers import (
    CompletionProvider,
    DefinitionProvider,
    HoverProvider,
    SemanticTokensProvider,
    SignatureHelpProvider,
)
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.local.checks.delas import find_delas_errors, find_delas_warnings
from grammar_ls.formalisms.local.editor.delas import (
    complete_in_delas,
    delas_tokens,
    find_graph_at,
    hover_in_delas,
    signature_in_delas,
)
from grammar_ls.formalisms.local.formats.delas.reader import NOT_INFLECTED
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.disk import display_path
from grammar_ls.text.spans import Span


class DelasDocument(
    CompilableResource,
    CompletionProvider,
    DefinitionProvider,
    HoverProvider,
    SemanticTokensProvider,
    SignatureHelpProvider,
):
    """A `.dic` file whose entries are lemmas, each with the class of graph that inflects it."""

    noun = "dictionary of lemmas"

    def validate(self, files: Files) -> Iterator[Diagnostic]:
        return find_delas_errors(self, files)

    def lint(self, files: Files) -> Iterator[Diagnostic]:
        return find_delas_warnings(self, files)

    def export(self, output: Path | None, files: Files) -> Export:
        raise UsageError(f"{display_path(self.path)}: {NOT_INFLECTED}")

    # Editor features

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        return complete_in_delas(self, offset, files)

    def implicit_link_at(self, offset: int, files: Files) -> Path | None:
        return find_graph_at(self, offset, files)

    def hover(self, offset: int, files: Files) -> Hover | None:
        return hover_in_delas(self, offset, files)

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        return signature_in_delas(self.text, offset)

    def semantic_tokens(self, span: Span) -> Iterator[SemanticToken]:
        return delas_tokens(self.text, span)
