"""The editor features that a document may offer, one class for each.

A format inherits the providers of the features that it implements. Each caller asks only for the
provider that it needs, and treats a document without it as having nothing to offer. The classes
and methods are named after the requests of the Language Server Protocol, but they work with our
own offsets and types.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import ClassVar

from grammar_ls.core.document import Files
from grammar_ls.core.features import (
    CompletionList,
    DocumentSymbol,
    Hover,
    InlayHint,
    SemanticToken,
    SignatureHelp,
)
from grammar_ls.text.diagnostics import Fix
from grammar_ls.text.spans import Span


class CompletionProvider(ABC):
    """A document that proposes what to type at the cursor."""

    @abstractmethod
    def completions(self, offset: int, files: Files) -> CompletionList | None: ...

    def preload(self) -> None:
        """Load in the background whatever the first completion would otherwise wait for."""
        return


class HoverProvider(ABC):
    """A document that explains the element or keyword under the pointer."""

    @abstractmethod
    def hover(self, offset: int, files: Files) -> Hover | None: ...


class RuleNameProvider(ABC):
    """A document in which hovering over a rule's name shows phrases that the rule accepts."""

    @abstractmethod
    def rule_name_at(self, offset: int) -> Span | None:
        """Return the span of the rule's name, or of its start tag, if one is at an offset."""


class SignatureHelpProvider(ABC):
    """A document that shows the parameters of the construct that is being typed."""

    @abstractmethod
    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None: ...


class DefinitionProvider(ABC):
    """A document with references to files that its index cannot resolve by itself."""

    @abstractmethod
    def implicit_link_at(self, offset: int, files: Files) -> Path | None:
        """Return the file named at an offset, where finding it needs options or a search."""


class SemanticTokensProvider(ABC):
    """A document that classifies its text for highlighting."""

    @abstractmethod
    def semantic_tokens(self, span: Span) -> Iterable[SemanticToken]:
        """Return the tokens that overlap a span, in order. Tokens must not overlap each other."""


class InlayHintProvider(ABC):
    """A document that has labels to show between its characters."""

    @abstractmethod
    def inlay_hints(self, span: Span) -> Iterable[InlayHint]: ...


class DocumentSymbolProvider(ABC):
    """A document that has an outline."""

    has_named_symbols: ClassVar[bool] = True
    """Whether the outline has names that a workspace search could match, and not only numbers."""

    @abstractmethod
    def document_symbols(self) -> Iterable[DocumentSymbol]: ...


class FoldingRangeProvider(ABC):
    """A document with parts that can be folded."""

    @abstractmethod
    def folding_ranges(self) -> Iterable[Span]:
        """Return the spans whose lines, after the first, can be hidden."""


class SelectionRangeProvider(ABC):
    """A document in which a selection can be expanded from one construct to the next."""

    @abstractmethod
    def selection_ranges(self, offset: int) -> Sequence[Span]:
        """Return the spans of the constructs around an offset, innermost first."""


class LinkedEditingRangeProvider(ABC):
    """A document with places that must stay identical, such as the names of a pair of tags."""

    @abstractmethod
    def linked_editing_ranges(self, offset: int) -> Sequence[Span]:
        """Return the spans that must be edited together with the one at an offset."""


class RefactoringProvider(ABC):
    """A document that offers to rewrite a selection."""

    @abstractmethod
    def refactorings(self, span: Span, files: Files) -> Iterable[Fix]: ...


class FormattingProvider(ABC):
    """A document that has a standard layout."""

    @abstractmethod
    def formatted_text(self, indent: str) -> str | None:
        """Return the text in its standard layout, or `None` if syntax errors prevent that.

        Only white space may differ, since that is how a range of the text is formatted.
        """


class OnTypeFormattingProvider(ABC):
    """A document in which typing the start of a construct also writes its end."""

    @abstractmethod
    def closing_text(self, offset: int) -> str | None:
        """Return what to insert after the cursor, if the character before it opened something."""
