"""A grammar's file, as the compiler and the checks see it, and the names that it can use."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from grammar_ls.formalisms.regular.model.expressions import Definition, Settings
from grammar_ls.formalisms.regular.model.kinds import BINDINGS, FILE
from grammar_ls.formalisms.regular.model.reading import DEFINITIONS, read_definition, read_settings
from grammar_ls.language.document import Files
from grammar_ls.language.inclusion import with_included
from grammar_ls.language.symbols import Occurrence
from grammar_ls.lazy import lazy
from grammar_ls.markup.document import MarkupDocument
from grammar_ls.markup.schema import Schema
from grammar_ls.text.spans import NOWHERE, Span


class Placed(NamedTuple):
    """A definition in its file."""

    source: "RegularSource"
    offset: int
    definition: Definition

    @property
    def name(self) -> str:
        return self.definition.name.text

    @property
    def name_span(self) -> Span:
        return self.definition.name.span.shifted(self.offset)

    @property
    def extent(self) -> Span:
        node = self.source.node_at(self.offset)
        return node.span if node else self.name_span

    def place(self, span: Span) -> str:
        return self.source.place(self.offset + span.start)


class RegularSource(MarkupDocument):
    noun = "regular grammar"
    schema = Schema("regular.xsd")
    bindings = BINDINGS

    @lazy
    def settings(self) -> Settings:
        return read_settings(self.root)

    @lazy
    def definitions(self) -> list[Placed]:
        nodes = self.root.children(*DEFINITIONS) if self.root else ()
        return [Placed(self, node.start, node.read(read_definition)) for node in nodes]

    @lazy
    def named(self) -> dict[tuple[str, str], Placed]:
        """By element and name, the first definition."""
        named: dict[tuple[str, str], Placed] = {}
        for each in self.definitions:
            named.setdefault((each.definition.element, each.definition.name.text), each)
        return named

    @lazy
    def patterns(self) -> list[Placed]:
        return [each for each in self.definitions if each.definition.element == "PATTERN"]

    def file_named(self, name: str) -> Path:
        return self.resolve(Occurrence(FILE, name, NOWHERE))

    def library(self, files: Files) -> list["RegularSource"]:
        """This grammar, and those whose macros, functions and types it brings in."""
        return with_included(self, FILE, files)


class Scope:
    """The macros, functions and types that a grammar can use. Its own come first."""

    def __init__(self, source: RegularSource, files: Files) -> None:
        self.sources = source.library(files)
        self._named = source.named
        for included in self.sources[1:]:
            self._named = self._named | included.named | self._named

    def get(self, element: str, name: str) -> Placed | None:
        return self._named.get((element, name))

    def names(self, element: str) -> Iterator[str]:
        return (name for kind, name in self._named if kind == element)
