"""All the errors of one file in a specification."""

from collections.abc import Iterator, Sequence

from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.scsl.model.specification import Placed, Specification
from grammar_ls.formalisms.scsl.source import SUFFIX, Source
from grammar_ls.formalisms.scsl.syntax.nodes import Chart, Entry, Label, Member, Name
from grammar_ls.formalisms.scsl.syntax.sections import ENTRIES, Section
from grammar_ls.language.document import Files
from grammar_ls.language.inclusion import missing_files
from grammar_ls.text.diagnostics import Diagnostic, error
from grammar_ls.text.spans import NOWHERE, Edit, Span


def check_sections(source: Source, specification: Specification) -> Iterator[Diagnostic]:
    is_in_lexicon = False
    for offset, section in source.sections:
        faults = [*section.syntax.notes.faults, *specification.meaning(section).findings]
        if section.keyword == ENTRIES and not is_in_lexicon:
            faults.append(_outside_lexicon(section, source.text.newline))
        elif section.keyword == "DECORATION":
            faults += _repeated_members(section.syntax.statements)
        is_in_lexicon = section.is_lexicon
        yield from (fault.shifted(offset) for fault in faults)
    yield from _duplicates(source, specification)


def check_includes(source: Source, files: Files) -> Iterator[Diagnostic]:
    yield from missing_files(source, files)
    for reference, path in (link for link in source.links if files.exists(link[1])):
        try:
            files.text(path)
        except GrammarLsError as failure:
            yield error("unreadable-file", reference.span, str(failure))
            continue
        if not isinstance(files.document(path), Source):
            yield error("unreadable-file", reference.span, f"only a {SUFFIX} file can be included")


def _outside_lexicon(section: Section, newline: str) -> Diagnostic:
    first = section.syntax.statements[0]
    span = first.word.span if isinstance(first, Entry) else first.span
    fault = error("syntax", span, "entries must follow the keyword LEXICON")
    return fault.with_fix("Insert 'LEXICON'", Edit(NOWHERE, f"LEXICON{newline}"))


def _repeated_members(statements: Sequence[object]) -> Iterator[Diagnostic]:
    for member in (each for top in statements if isinstance(top, Member) for each in top.walk()):
        seen = set()
        for name in (each.name for each in member.members):
            if name.text in seen:
                message = f"'{member.name.text}' has '{name.text}' already"
                yield error("duplicate-declaration", name.span, message)
            seen.add(name.text)


def _duplicates(source: Source, specification: Specification) -> Iterator[Diagnostic]:
    """A clash between two included files shows on the first INCLUDE, since neither is at fault."""
    firsts: dict[tuple[str, str], tuple[Placed, Span]] = {}
    for placed in specification.sections():
        keyword = placed.section.keyword
        if (name := _defined(placed.section)) is None:
            continue
        key = (keyword, "" if keyword == "LABEL" else name.text)
        first, span = firsts.setdefault(key, (placed, name.span))
        if first is placed:
            continue
        code = "duplicate-chart" if keyword == "CHART" else "duplicate-declaration"
        subject = "a LABEL" if keyword == "LABEL" else f"a {keyword} '{name.text}'"
        message = f"there is {subject} already, at {first.source.place(first.offset + span.start)}"
        if placed.source is source:
            yield error(code, name.span.shifted(placed.offset), message)
        elif source is specification.sources[-1] and first.source is not placed.source:
            place = placed.source.place(placed.offset + name.span.start)
            yield error(code, source.links[0][0].span, f"{place}: {message}")


def _defined(section: Section) -> Name | None:
    statements = () if section.is_lexicon else section.syntax.statements
    return next((e.name for e in statements if isinstance(e, Chart | Label | Member)), None)
