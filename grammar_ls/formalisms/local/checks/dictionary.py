"""Checks a DELAF dictionary for malformed, suspicious and duplicate entries.

DELAF is Unitex's format for inflected forms: `form,lemma.CODE+code:inflection`. Results are cached
for each page, a block of consecutive lines, so an edit rechecks only the pages that it changes.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache, partial
from itertools import permutations
from typing import NamedTuple

from grammar_ls.cancellation import checkpoint
from grammar_ls.core.document import Document
from grammar_ls.core.symbols import SymbolKind
from grammar_ls.formalisms.local.formats.dela.reader import (
    PLAIN_LINE,
    DelaCodes,
    find_entry_codes,
    is_entry_line,
    parse_codes,
    parse_entries,
    split_line,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.symbols import CODE, INFLECTION
from grammar_ls.text.diagnostics import Diagnostic, error, limit_repeated, warning
from grammar_ls.text.disk import display_path
from grammar_ls.text.messages import pluralize
from grammar_ls.text.pages import Page, Text
from grammar_ls.text.spans import Edit, Span

# Comparing an entry's inflection codes in pairs takes quadratic time, so only this many are
# checked.
_MAX_INFLECTIONS_CHECKED = 50

_MAX_NAMED_LINES = 10


class DictionaryPageSummary(NamedTuple):
    """The result of checking one page of a dictionary. Spans count from the start of the page.

    The entries themselves are not kept, since only running a grammar needs them.
    """

    errors: list[Diagnostic]
    warnings: list[Diagnostic]
    codes: dict[SymbolKind, list[str]]
    """The distinct grammatical codes and inflection codes on the page, sorted."""


def find_entry_errors(text: Text) -> Iterator[Diagnostic]:
    """Yield an error for each line of a dictionary that cannot be parsed."""
    for offset, page in text.pages_in(text.span):
        for diagnostic in page.cached(check_page).errors:
            yield diagnostic.shifted(offset)


def describe_skipped_lines(dictionary: Document, errors: list[Diagnostic]) -> list[str]:
    """Return the warnings for a run about a dictionary's malformed lines, which are left out."""
    messages = [
        f"{dictionary.format_position(problem.span.start)}: {problem.message}; the line is skipped"
        for problem in errors[:_MAX_NAMED_LINES]
    ]
    if unnamed_count := len(errors[_MAX_NAMED_LINES:]):
        skipped = pluralize(unnamed_count, "more malformed line")
        messages.append(f"{display_path(dictionary.path)}: {skipped} skipped")
    return messages


def find_entry_warnings(text: Text) -> Iterator[Diagnostic]:
    """Yield the warnings about suspicious entries, and then those about duplicate lines."""
    for offset, page in text.pages_in(text.span):
        for diagnostic in page.cached(check_page).warnings:
            yield diagnostic.shifted(offset)
    yield from find_duplicate_entries(text)


def find_duplicate_entries(text: Text) -> list[Diagnostic]:
    """Return a warning for each line that repeats an earlier one."""
    return limit_repeated(list(_find_duplicate_lines(text)), partial(_duplicate_warning, text))


def check_page(page: Page) -> DictionaryPageSummary:
    """Check the lines of one page, and collect their codes in the same pass."""
    errors: list[Diagnostic] = []
    warnings: list[Diagnostic] = []
    distinct: set[DelaCodes] = set()
    for start, content in page.lines():
        # Group 3 of a plain line is the text of its codes.
        if (plain := PLAIN_LINE.fullmatch(content)) and not check_codes(plain[3]):
            distinct.add(parse_codes(plain[3]))
        elif is_entry_line(content):
            warnings += (diagnostic.shifted(start) for diagnostic in _check_line(content))
            try:
                distinct.update(entry.codes for entry in parse_entries(content))
            except NotationError as failure:
                diagnostic = error("bad-entry", failure.span.shifted(start), str(failure))
                errors.append(replace(diagnostic, is_skippable=True))
    codes_by_kind = {
        CODE: sorted({code for codes in distinct for code in codes.grammatical}),
        INFLECTION: sorted({code for codes in distinct for code in codes.inflections}),
    }
    return DictionaryPageSummary(errors, warnings, codes_by_kind)


def _find_duplicate_lines(text: Text) -> Iterator[Span]:
    seen: set[str] = set()
    for offset, page in text.pages_in(text.span):
        checkpoint()
        contents = page.line_contents()
        distinct = set(filter(None, contents))
        # Most pages have no duplicate, which set operations show without a loop over the lines.
        if len(distinct) == len(contents) - contents.count("") and seen.isdisjoint(distinct):
            seen |= distinct
            continue
        for line in page.lines():
            if line.content in seen and is_entry_line(line.content):
                yield line.span.shifted(offset)
            seen.add(line.content)


def _duplicate_warning(text: Text, span: Span) -> Diagnostic:
    next_line = text.line(text.position(span.start).line + 1)
    message = "this entry is already there"
    diagnostic = warning("duplicate-entry", span, message, is_unnecessary=True)
    return diagnostic.with_fix("Remove the line", Edit(Span(span.start, next_line.start), ""))


def _check_line(line: str) -> Iterator[Diagnostic]:
    parts = split_line(line)
    if parts["codes"]:
        for diagnostic in check_codes(parts["codes"]):
            yield diagnostic.shifted(parts.start("codes"))
        for group in ("form", "lemma"):
            if parts[group] != parts[group].strip():
                yield stray_space_warning(parts[group], Span(*parts.span(group)))


@lru_cache(maxsize=16_384)
def check_codes(codes_text: str) -> tuple[Diagnostic, ...]:
    """Return warnings about stray spaces in codes, and about codes that repeat."""
    codes = [code for code in find_entry_codes(codes_text) if code.name]
    warnings = [
        stray_space_warning(code.name, code.span)
        for code in codes
        if code.name != code.name.strip()
    ]
    seen: set[str] = set()
    for code in (code for code in codes if code.sign != ":"):
        if code.name in seen:
            warnings.append(_repetition_warning(code.span, f"'{code.name}' is given twice"))
        seen.add(code.name)
    inflections = [code for code in codes if code.sign == ":"][:_MAX_INFLECTIONS_CHECKED]
    for code in inflections:
        if len(set(code.name)) < len(code.name):
            message = f"'{code.name}' repeats a letter, and each letter is one feature"
            warnings.append(_repetition_warning(code.span, message))
    for code, other in permutations(inflections, 2):
        letters, other_letters = set(code.name), set(other.name)
        if letters < other_letters or (letters == other_letters and code.span > other.span):
            message = f"'{code.name}' adds nothing to '{other.name}'"
            if code.name == other.name:
                message = f"'{code.name}' is given twice"
            warnings.append(_repetition_warning(code.span, message))
    return tuple(warnings)


def _repetition_warning(span: Span, problem: str) -> Diagnostic:
    return warning("doubtful-entry", span, f"{problem}; Unitex discards such an entry")


def stray_space_warning(text: str, span: Span) -> Diagnostic:
    """Return the warning for a form, a lemma or a code that begins or ends with white space."""
    diagnostic = warning("doubtful-entry", span, f"the space in '{text}' counts as a part of it")
    return diagnostic.with_fix("Remove the space", Edit(span, text.strip()))
