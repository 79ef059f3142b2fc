"""Compiles the sections of an SCSL file, and shares the work that they have in common.

A *section* is the unit of incremental parsing: one chart (SCSL's word for a rule), one declaration,
or a run of lexicon entries. Any section can be parsed and compiled in full. Two shortcuts avoid the
parser for most sections of a large grammar, as long as they have no diagnostics. A chart is copied
from an earlier one that differs only in its constants (see `schemas`), and lexicon entries are
recognised by a regular expression and put together from cached literals.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.scsl.formats.nodes import (
    AttributeDeclaration,
    ChartSyntax,
    EntrySyntax,
    LabelDeclaration,
    Name,
)
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.formats.tokens import COMMENT, OPEN_STRING, unquote_text
from grammar_ls.formalisms.scsl.model import values
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.compiler import compile_chart
from grammar_ls.formalisms.scsl.model.constraints import ConstraintCompiler
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations
from grammar_ls.formalisms.scsl.model.literal_cache import LiteralCache
from grammar_ls.formalisms.scsl.model.literals import LiteralCompiler
from grammar_ls.formalisms.scsl.model.reuse import DeclarationUse
from grammar_ls.formalisms.scsl.model.schemas import ChartSchema, SchemaInstance, split_at_slots
from grammar_ls.formalisms.scsl.model.values import Node
from grammar_ls.interning import intern_value
from grammar_ls.lazy import lazy
from grammar_ls.text.diagnostics import Diagnostic
from grammar_ls.text.spans import Span

MAX_SCHEMAS = 5000
"""The number of schemas after which they are all forgotten, which bounds their memory."""

_SPACE = rf"(?:\s|{COMMENT})*+"
_STRING = rf'{OPEN_STRING}"'
_NOT_A_WORD = rf"{_STRING}(?!\s*:)"
_ENTRY = re.compile(
    rf"{_SPACE}(?P<word>{_STRING})\s*:(?:\s*(?P<label>{_NOT_A_WORD}))?"
    rf'(?:\s*\((?P<decoration>(?:[^"-]|-(?!-)|{_NOT_A_WORD})*)\))?'
)
_END_OF_SECTION = re.compile(rf"{_SPACE}\Z")


class LexiconEntry(NamedTuple):
    """An entry of the lexicon, which gives one or more words a tree of a single node."""

    words: tuple[str, ...]
    node: Node
    span: Span
    """The span relative to the start of the entry's section."""


@dataclass(eq=False)
class CompiledSection:
    """The result of compiling one section with the declarations of some grammar."""

    source: str
    used_attributes: frozenset[Attribute]
    name: Name | None = None
    """The name of the section's chart or declaration."""
    definition: Chart | SchemaInstance | None = None
    """The section's chart, or what is needed to build it; `None` if there is none to run."""
    entries: Sequence[LexiconEntry] = ()
    diagnostics: Sequence[Diagnostic] = ()
    """The diagnostics of both the parser and the compiler."""
    use: DeclarationUse | None = None
    """What a chart took from the declarations; `None` if any edit of them may affect it."""

    @lazy
    def chart(self) -> Chart | None:
        definition = self.definition
        return (
            definition.build(self.source) if isinstance(definition, SchemaInstance) else definition
        )

    @property
    def prototype(self) -> Chart | None:
        """A chart that differs from the section's at most in its name, constants and words."""
        definition = self.definition
        return definition.schema.prototype if isinstance(definition, SchemaInstance) else definition


def compile_section(section: Section, declarations: Declarations) -> CompiledSection:
    """Return the chart or the entries of a section, from its evictable cache if possible."""
    return section.cached_large(_compile_uncached, declarations)


def _compile_uncached(section: Section, declarations: Declarations) -> CompiledSection:
    compiled = _shared_compiler(declarations).compile(section)
    if compiled.prototype and not compiled.diagnostics:
        compiled.use = intern_value(DeclarationUse(declarations, compiled.prototype.may_copy_root))
    return compiled


@lru_cache(maxsize=4)
def _shared_compiler(declarations: Declarations) -> "SectionCompiler":
    return SectionCompiler(declarations)


class SectionCompiler:
    """The compiler of all the sections that are read with some declarations."""

    def __init__(self, declarations: Declarations) -> None:
        self._declarations = declarations
        self._literals = LiteralCache(declarations)
        self._schemas: dict[tuple[str, ...], ChartSchema] = {}

    def compile(self, section: Section) -> CompiledSection:
        """Compile a section, by a shortcut if there is one."""
        if section.is_lexicon:
            return self._match_entries(section) or self.compile_in_full(section)
        pieces = split_at_slots(section.source)
        schema = self._schemas.get(tuple(pieces[::2])) if pieces else None
        if pieces and schema and (instance := schema.fill(pieces, self._literals)):
            return CompiledSection(
                section.source, instance.used_attributes, instance.name, instance
            )
        return self.compile_in_full(section, pieces)

    def compile_in_full(
        self, section: Section, pieces: Sequence[str] | None = None
    ) -> CompiledSection:
        """Parse and compile a section. A chart becomes a prototype if its `pieces` are given."""
        literals = LiteralCompiler(self._declarations)
        statements, log = section.syntax
        name, chart = None, None
        entries: list[LexiconEntry] = []
        for statement in statements:
            if isinstance(statement, ChartSyntax):
                constraints = ConstraintCompiler(statement, literals)
                chart = compile_chart(
                    statement, section.source, constraints, has_syntax_errors=bool(log.diagnostics)
                )
                if chart and pieces and not literals.diagnostics:
                    self._add_schema(chart, pieces, constraints)
            elif isinstance(statement, EntrySyntax) and (
                entry := _compile_entry(statement, literals)
            ):
                entries.append(entry)
            if isinstance(statement, ChartSyntax | LabelDeclaration | AttributeDeclaration):
                name = statement.name
        diagnostics = [*log.diagnostics, *literals.diagnostics]
        used = frozenset(literals.used_attributes)
        return CompiledSection(section.source, used, name, chart, entries, diagnostics)

    def _add_schema(
        self, chart: Chart, pieces: Sequence[str], constraints: ConstraintCompiler
    ) -> None:
        if len(self._schemas) >= MAX_SCHEMAS:
            self._schemas.clear()
        self._schemas[tuple(pieces[::2])] = ChartSchema(chart, pieces, constraints)

    def _match_entries(self, section: Section) -> CompiledSection | None:
        """Compile a run of entries without parsing it. Return `None` unless all are correct."""
        source, label_attribute = section.source, self._declarations.label
        offset = len("LEXICON") if section.keyword == "LEXICON" else 0
        entries = []
        used: set[Attribute] = set()
        while match := _ENTRY.match(source, offset):
            word, label_text, decoration_text = match.groups()
            words = tuple(unquote_text(word).split())
            label = values.normalize_label(unquote_text(label_text or word))
            if not words or not label_attribute.admits_string(label):
                return None
            node = values.node_with_label(label)
            if decoration_text:
                decoration = self._literals.decoration(decoration_text)
                if decoration is None:
                    return None
                node |= decoration.constant.value
                used |= decoration.used_attributes
            used.add(label_attribute)
            offset = match.end()
            entries.append(LexiconEntry(words, node, Span(match.start("word"), offset)))
        if not _END_OF_SECTION.match(source, offset):
            return None
        return CompiledSection(source, frozenset(used), entries=entries)


def _compile_entry(entry: EntrySyntax, literals: LiteralCompiler) -> LexiconEntry | None:
    words = tuple(entry.word.text.split())
    if not words:
        literals.report_error("empty-word", entry.word.span, "a word cannot be empty")
        return None
    node = literals.compile_node(entry.label or entry.word, entry.decoration)
    return LexiconEntry(words, node, entry.span)
