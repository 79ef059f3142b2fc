"""A whole SCSL grammar, which Zajac (1986) calls a specification: a file and all that it includes.

A grammar consists of charts (SCSL's word for rules), lexicon entries, and the declarations of the
label and the decorations (the attributes) of nodes. Files are compiled and cached by *section*,
which is one chart, one declaration, or a run of entries.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.formalisms.scsl.formats.parsed_document import ParsedScslDocument
from grammar_ls.formalisms.scsl.formats.sections import Section
from grammar_ls.formalisms.scsl.model import symbols
from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations, build_attributes
from grammar_ls.formalisms.scsl.model.section_compiler import (
    CompiledSection,
    LexiconEntry,
    compile_section,
)
from grammar_ls.lazy import lazy
from grammar_ls.text.spans import Location, Span


class LocatedSection(NamedTuple):
    """A section together with its file and its offset in that file."""

    source: ParsedScslDocument
    offset: int
    section: Section

    def location(self, span: Span) -> Location:
        """Return the location of a span that is relative to the section."""
        return Location(self.source.path, span.shifted(self.offset))

    def line_number(self, span: Span) -> int:
        """Return the line, counted from 1, on which a span relative to the section starts."""
        return self.source.text.position(self.offset + span.start).line + 1


class Specification:
    """The declarations, charts and lexicon of a grammar. Sections are compiled on demand."""

    def __init__(self, sources: Sequence[ParsedScslDocument]) -> None:
        self.sources = sources
        """The files. An included file comes before its includer, so the main file is last."""
        self.declarations = _compile_declarations(
            tuple(section for source in sources for section in source.declaration_sections)
        )

    def sections(self) -> Iterator[LocatedSection]:
        """Yield the sections of all the files, in order."""
        for source in self.sources:
            for offset, section in source.sections:
                yield LocatedSection(source, offset, section)

    @lazy
    def charts(self) -> dict[Chart, LocatedSection]:
        """The charts that have no errors, each with its section."""
        return {
            chart: located
            for located in self.sections()
            if located.section.keyword == "CHART"
            and (chart := self._compile(located.section).chart)
        }

    @lazy
    def entries(self) -> dict[LexiconEntry, Location]:
        """The entries of the lexicon, each with its location."""
        return {
            entry: located.location(entry.span)
            for located in self.sections()
            if located.section.is_lexicon
            for entry in self._compile(located.section).entries
        }

    def _compile(self, section: Section) -> CompiledSection:
        """Compile a section, and keep the result from eviction since the next run needs it too."""
        return section.cached(_compile_unless_unaffected, self.declarations)


def candidate_specifications(source: ParsedScslDocument, files: Files) -> list[Specification]:
    """Return the grammars with whose declarations a file is to be understood, at least one.

    A file stands alone if it has both a label and a decoration, perhaps from the files that it
    includes. Otherwise it belongs to the grammars that include it, if there are any.
    """
    standalone = Specification(source.with_included(files))
    if standalone.declarations.declares_label and standalone.declarations.decorations:
        return [standalone]
    return including_specifications(source, files) or [standalone]


def including_specifications(source: ParsedScslDocument, files: Files) -> list[Specification]:
    """Return the grammars that include a file, directly or not, the outermost first."""
    includers = source.including_documents(symbols.FILE, files)
    return [Specification(includer.with_included(files)) for includer in reversed(includers)]


@lru_cache(maxsize=32)
def _compile_declarations(sections: tuple[Section, ...]) -> Declarations:
    """Return the declarations in some sections.

    The cache returns the same object while only other sections are edited. That keeps the compiled
    sections valid, since they are cached by the identity of their declarations.
    """
    declared: list[Attribute] = []
    for section in sections:
        declared += _declared_attributes(section.keyword, section.source.rstrip())
    return Declarations(declared)


@lru_cache(maxsize=256)
def _declared_attributes(keyword: str, source: str) -> list[Attribute]:
    """Return what a section declares. An unchanged text gives the same objects (see `reuse`)."""
    return list(build_attributes(Section(keyword, source).syntax.statements))


def _compile_unless_unaffected(section: Section, declarations: Declarations) -> CompiledSection:
    earlier = section.latest(_compile_unless_unaffected)
    if earlier and earlier.use and earlier.use.holds_for(section, declarations):
        return earlier
    return compile_section(section, declarations)
