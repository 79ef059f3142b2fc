"""The parsed source of a regular grammar, without its checks and editor features.

The source is an XML file of settings and definitions. A definition is a pattern (a named regular
expression whose matches are reported), a macro, a function or a token type. The spans inside a
`Definition` are relative to its own start, so each definition is paired with its offset in the
file.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammar_ls.automata.reachability import reachable
from grammar_ls.core.document import Document, Files
from grammar_ls.core.includes import include_closure
from grammar_ls.core.symbols import Occurrence
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.regular.formats.source.reader import (
    inheriting_space,
    read_if_definition,
    read_settings,
)
from grammar_ls.formalisms.regular.model.expressions import Definition, DefinitionKey, Settings
from grammar_ls.formalisms.regular.model.symbols import BINDINGS, FILE, SCANNER
from grammar_ls.lazy import lazy
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.schema import Schema
from grammar_ls.text.spans import EMPTY_SPAN, Span


class LocatedDefinition(NamedTuple):
    """A definition, the file that contains it, and its offset in that file."""

    source: "ParsedRegularDocument"
    offset: int
    definition: Definition

    @property
    def name(self) -> str:
        return self.definition.name.text

    @property
    def name_span(self) -> Span:
        """The span of the name in the file."""
        return self.definition.name.span.shifted(self.offset)

    @property
    def extent(self) -> Span:
        """The span of the whole element in the file."""
        node = self.source.node_at(self.offset)
        return node.span if node else self.name_span

    def format_position(self, span: Span) -> str:
        """Return the start of a span within this definition as `path:line:column`."""
        return self.source.format_position(self.offset + span.start)


class ParsedRegularDocument(MarkupDocument):
    """A parsed grammar file, which gives its settings, its definitions and the files it needs."""

    noun = "regular grammar"
    schema = Schema("regular.xsd")
    bindings = BINDINGS

    @lazy
    def settings(self) -> Settings:
        return read_settings(self.root)

    # These caches hold (offset, definition) pairs. A `LocatedDefinition` would refer back to this
    # document, and that reference cycle would keep an outdated text in memory.

    @lazy
    def definitions_with_offsets(self) -> list[tuple[int, Definition]]:
        """The offset and the content of every definition, in the order of the file."""
        reader = inheriting_space(read_if_definition, self.root)
        return self.root.read_children_cached(reader) if self.root else []

    @lazy
    def first_definitions(self) -> dict[DefinitionKey, tuple[int, Definition]]:
        """The offset and the content of the first definition of each name.

        The dictionary is filled from the end of the file, so its keys are in reverse order.
        """
        return {pair[1].key: pair for pair in reversed(self.definitions_with_offsets)}

    @lazy
    def _patterns_with_offsets(self) -> list[tuple[int, Definition]]:
        return [pair for pair in self.definitions_with_offsets if pair[1].element == "PATTERN"]

    @property
    def definitions(self) -> list[LocatedDefinition]:
        """All the definitions, in the order of the file."""
        return [LocatedDefinition(self, *pair) for pair in self.definitions_with_offsets]

    @property
    def patterns(self) -> list[LocatedDefinition]:
        """The patterns, in the order of the file."""
        return [LocatedDefinition(self, *pair) for pair in self._patterns_with_offsets]

    @property
    def pattern_count(self) -> int:
        return len(self._patterns_with_offsets)

    def locate(self, key: DefinitionKey) -> LocatedDefinition:
        """Return the first definition with a key. Raises `KeyError` if this file has none."""
        return LocatedDefinition(self, *self.first_definitions[key])

    def resolve_file_name(self, name: str) -> Path:
        """Return the path that a file name in this grammar refers to."""
        return self.resolve_path(Occurrence(FILE, name, EMPTY_SPAN))

    def with_included_grammars(self, files: Files) -> list["ParsedRegularDocument"]:
        """Return this grammar, followed by all the grammars that it includes, directly or not."""
        return include_closure(self, FILE, files)

    def dependencies(self, files: Files) -> Iterable[Document]:
        def direct_dependencies(source: ParsedRegularDocument) -> Iterator[ParsedRegularDocument]:
            for reference, path in source.links:
                with suppress(GrammarLsError):
                    document = files.document(path) if reference.kind in (FILE, SCANNER) else None
                    if isinstance(document, ParsedRegularDocument):
                        yield document

        starts: list[ParsedRegularDocument] = [self]
        return reachable(starts, direct_dependencies)[1:]
