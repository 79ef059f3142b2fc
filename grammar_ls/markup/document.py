"""The base class of the documents (parsed files) of every XML file format.

A document holds the green tree of one version of a text: the immutable, lossless syntax tree that
`tree` defines. The methods implement the editor features that all XML formats share.
"""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import ClassVar, Self

from grammar_ls.core.document import Files
from grammar_ls.core.features import CompletionList, Hover, SignatureHelp, SignatureParameter
from grammar_ls.core.index import IndexBlock
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.core.options import MAX_DEPTH
from grammar_ls.core.providers import (
    CompletionProvider,
    FoldingRangeProvider,
    FormattingProvider,
    HoverProvider,
    LinkedEditingRangeProvider,
    OnTypeFormattingProvider,
    SelectionRangeProvider,
    SignatureHelpProvider,
)
from grammar_ls.core.references import check_symbols, complete_reference
from grammar_ls.core.symbols import SymbolKind, Visibility
from grammar_ls.lazy import lazy
from grammar_ls.markup.bindings import CHILD_PREFIX, ELEMENT_TEXT, Bindings, collect_index_blocks
from grammar_ls.markup.completion import ValueContext, complete_markup, missing_end_tag
from grammar_ls.markup.dialect import XML, Dialect
from grammar_ls.markup.editing import replace_value_part
from grammar_ls.markup.entities import expand_markup_entities
from grammar_ls.markup.formatting import format_markup
from grammar_ls.markup.nodes import PositionedToken, XmlNode, root_of, token_at
from grammar_ls.markup.parser import declared_entities, parse, reparse
from grammar_ls.markup.schema import Schema
from grammar_ls.markup.tokens import GreenToken, TokenKind
from grammar_ls.markup.tree import GreenElement, GreenGroup, flatten_groups
from grammar_ls.markup.values import ENTITY_REFERENCE
from grammar_ls.markup.well_formedness import syntax_errors
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import EMPTY_SPAN, Edit, Span

# Traversals of the tree are recursive, so a deeper tree is never traversed, whatever the option
# `max-depth` says.
MAX_TREE_DEPTH = 200


class MarkupDocument(
    IndexedDocument,
    CompletionProvider,
    HoverProvider,
    SignatureHelpProvider,
    FoldingRangeProvider,
    SelectionRangeProvider,
    LinkedEditingRangeProvider,
    FormattingProvider,
    OnTypeFormattingProvider,
):
    """A document in an XML format, with the editor features that follow from its schema.

    A subclass sets `schema`, its XML Schema, and `bindings`, the table of the attributes and texts
    that define or refer to names. From those it gets validation, completion, hover, signature help,
    folding, selection ranges, formatting, and the index of its names.
    """

    code_language = "xml"
    syntax_error_codes = ("xml-syntax", "unmatched-tag", "unknown-entity", "too-deep")
    schema: ClassVar[Schema]
    bindings: ClassVar[Bindings]
    dialect: ClassVar[Dialect] = XML
    checks_names: ClassVar[bool] = True
    """Whether to report unknown, duplicate and unused names whose visibility is `SCOPE`."""

    def __init__(self, path: Path, text: Text, parsed: GreenGroup | None = None) -> None:
        super().__init__(path, text)
        self._parsed = parsed or parse(text.joined(), self.schema.vocabulary, self.dialect)
        self.tree = self._parsed if self._parsed.height <= MAX_TREE_DEPTH else GreenGroup(())
        """The green tree, or an empty one if elements are nested deeper than `MAX_TREE_DEPTH`."""
        self.root = root_of(self.tree)
        """The root element, or `None` if `tree` has no element."""
        self._entities = declared_entities(self.tree)

    def reparse(self, text: Text) -> Self:
        change = text.change_from(self.text)
        parsed = reparse(self._parsed, text.joined(), change, self.schema.vocabulary, self.dialect)
        return type(self)(self.path, text, parsed)

    def validate(self, files: Files) -> Iterable[Diagnostic]:
        limit = min(files.options[MAX_DEPTH], MAX_TREE_DEPTH)
        if self._parsed.height <= limit:
            return self._markup_errors
        message = (
            f"elements are nested {self._parsed.height} deep, and the limit is {limit}; "
            f"--max-depth raises it, up to {MAX_TREE_DEPTH}"
        )
        return [error("too-deep", self.root.name_span if self.root else EMPTY_SPAN, message)]

    @lazy
    def _markup_errors(self) -> list[Diagnostic]:
        """The syntax errors, the schema errors and the diagnostics about scoped names."""
        from grammar_ls.markup.validation import schema_errors

        diagnostics = list(syntax_errors(self.tree))
        if self.root:
            diagnostics += schema_errors(self.root, self.text, self.schema)
        indexed = self.index_blocks(self.text.span) if self.checks_names else ()
        for kind in {kind: None for _, block in indexed for kind in block.kinds}:
            if kind.visibility is Visibility.SCOPE:
                diagnostics += self._check_names(kind)
        return diagnostics

    def _check_names(self, kind: SymbolKind) -> Iterable[Diagnostic]:
        if not self._entities or all(scope.width for scope in self.scopes(kind)):
            return check_symbols(self, kind)
        # Scopes are told apart by their positions, and those in one entity all have the same.
        expanded = expand_markup_entities(self.tree)
        diagnostics = check_symbols(type(self)(self.path, Text.of(expanded.text)), kind)
        return [item.moved_to(expanded.source_span(item.span)) for item in diagnostics]

    def index_blocks(self, span: Span) -> Iterable[tuple[int, IndexBlock]]:
        return collect_index_blocks(self.tree.children, 0, span, self.bindings)

    def replace_text(self, span: Span, text: str) -> Edit:
        return replace_value_part(self.tree, self.text, span, text)

    def edit_obstacle(self, edits: Iterable[Edit]) -> str | None:
        for edit in edits if self._entities else ():
            if self._is_default_value(edit.span):
                return (
                    f"{self.format_position(edit.span.start)}: this value is a default from the "
                    "DOCTYPE, so change it there, or write the attribute here"
                )
            for offset in edit.span:
                if reference := self._expansion_at(offset):
                    return (
                        f"{self.format_position(reference.start)}: this part comes from the entity "
                        f"'{self.text[reference]}', so change it in the entity's declaration"
                    )
        return None

    def _is_default_value(self, span: Span) -> bool:
        """Return whether a span is the empty one that stands for an element's default values."""
        node = None if span.width else self.node_at(span.start)
        if node is None or node.name_span.start != span.start:
            return False
        return bool(node.element.start_tag.default_attributes)

    def _expansion_at(self, offset: int) -> Span | None:
        """Return the span of the reference if an offset stands for a place in an entity's text."""
        leaf = token_at(self.tree, offset)
        if leaf is None or self._entities is None or leaf.token.kind is TokenKind.CDATA:
            return None
        if leaf.token.kind is TokenKind.REFERENCE:
            return leaf.span
        for reference in ENTITY_REFERENCE.finditer(leaf.token.text):
            span = Span(*reference.span()).shifted(leaf.start)
            if span.start < offset < span.end and self._entities.declares(reference[1]):
                return span
        return None

    def preload(self) -> None:
        self.schema.declaration(())  # This loads the schema.
        for _ in self.index_blocks(self.text.span):
            pass

    def completions(self, offset: int, files: Files) -> CompletionList | None:
        result = complete_markup(self.tree, offset, self.schema)
        if not isinstance(result, ValueContext):
            return result
        return self.complete_value(result, offset, files)

    def complete_value(
        self, context: ValueContext, offset: int, files: Files
    ) -> CompletionList | None:
        """Return the completions in an attribute value or an element's text.

        By default these are the names that the value's binding can refer to. Nothing is offered
        where a new unique name is being defined.
        """
        node, key, _ = context
        value = node.text() if key == ELEMENT_TEXT else node.attribute(key)
        if key == ELEMENT_TEXT and node.parent and node.name not in self.bindings:
            node, key = node.parent, CHILD_PREFIX + node.name
        element_bindings = self.bindings.get(node.name, {})
        binding = None if callable(element_bindings) else element_bindings.get(key)
        if binding is None or value is None:
            return None
        for kind, name in binding.find_names(value):
            is_new_id = binding.is_definition(node) and kind.is_unique
            if name.span.contains(offset) and not is_new_id:
                return complete_reference(self, kind, name.span, offset, files)
        return None

    def hover(self, offset: int, files: Files) -> Hover | None:
        tag = self._tag_at(offset)
        declaration = tag and self.schema.declaration_of(tag.owner)
        if tag is None or declaration is None:
            return None
        relative_offset = offset - tag.start
        if tag.token.name_span.contains(relative_offset):
            markdown = f"`<{declaration.name}>`\n\n{declaration.documentation}"
            return Hover(tag.token.name_span.shifted(tag.start), markdown)
        for name, name_span, _, end in tag.token.attributes:
            if name_span.start <= relative_offset < end and name in declaration.attributes:
                markdown = f"`{name}`\n\n{declaration.attributes[name].documentation}"
                return Hover(Span(name_span.start, end).shifted(tag.start), markdown)
        return None

    def signature_help(self, offset: int, files: Files) -> SignatureHelp | None:
        tag = self._tag_at(offset - 1)
        declaration = tag and self.schema.declaration_of(tag.owner)
        if tag is None or declaration is None or tag.token.kind is TokenKind.END:
            return None
        if offset == tag.span.end and tag.token.text.endswith(">"):
            return None
        declared = declaration.attributes
        parameters = [
            SignatureParameter(name if attribute.required else f"[{name}]", attribute.documentation)
            for name, attribute in declared.items()
        ]
        active_indices = (
            list(declared).index(attribute.name)
            for attribute in tag.token.attributes
            if attribute.name in declared
            and attribute.name_span.start <= offset - tag.start <= attribute.end
        )
        label = " ".join([declaration.name, *(parameter.label for parameter in parameters)])
        return SignatureHelp(f"<{label}>", parameters, next(active_indices, None))

    def folding_ranges(self) -> Iterator[Span]:
        pending = [flatten_groups(self.tree.children, 0)]
        source = self.text.string
        while pending:
            for start, child in pending.pop():
                is_comment = isinstance(child, GreenToken) and child.kind is TokenKind.COMMENT
                if isinstance(child, GreenElement):
                    node = XmlNode(child, start)
                    # Fold only to the end of the content, so that the end tag stays visible.
                    end = start + len(source[start : node.content_span.end].rstrip())
                    if source.find("\n", start, end) >= 0 or source.find("\r", start, end) >= 0:
                        yield Span(start, end)
                        pending.append(node.content())
                elif is_comment:
                    yield Span(start, start + child.width)

    def selection_ranges(self, offset: int) -> Sequence[Span]:
        leaf = token_at(self.tree, min(offset, self.tree.width - 1))
        if leaf is None:
            return []
        inner = [leaf.token.name_span] if leaf.token.name else []
        for _, name_span, value_span, end in leaf.token.attributes:
            inner += filter(None, [name_span, value_span, Span(name_span.start, end)])
        spans = [span.shifted(leaf.start) for span in inner] + [leaf.span]
        for node in reversed(leaf.owner.path_from_root() if leaf.owner else []):
            spans += [node.content_span, node.span]
        return [span for span in spans if span.contains(offset)]

    def linked_editing_ranges(self, offset: int) -> Sequence[Span]:
        tag = self._tag_at(offset)
        node = tag and tag.owner
        if node is None or node.end_name_span is None:
            return ()
        names = [node.name_span, node.end_name_span]
        is_pair = self.text[names[0]] == self.text[names[1]]
        return names if is_pair and any(span.contains(offset) for span in names) else ()

    def formatted_text(self, indent: str) -> str | None:
        if any(syntax_errors(self.tree)):
            return None
        return format_markup(self.tree, self.text.string, self.schema, indent, self.text.newline)

    def closing_text(self, offset: int) -> str | None:
        return missing_end_tag(self.tree, offset)

    def node_at(self, offset: int) -> XmlNode | None:
        """Return the innermost element that contains the character at an offset."""
        leaf = token_at(self.tree, offset)
        return leaf.owner if leaf else None

    def _tag_at(self, offset: int) -> PositionedToken | None:
        """Return the tag at an offset, unless it is a stray or mismatched end tag."""
        leaf = token_at(self.tree, offset)
        return leaf if leaf and leaf.owner and leaf.token.name == leaf.owner.name else None
