"""Checks a DELAS or a DELAC: a dictionary of lemmas, each with the class that inflects it.

What a line's text alone shows is cached for each page, a block of consecutive lines.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from grammar_ls.cancellation import checkpoint
from grammar_ls.core.deadline import Deadline
from grammar_ls.core.document import Document, Files
from grammar_ls.core.references import MAX_SUGGESTIONS
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.local.checks.dictionary import (
    check_codes,
    find_duplicate_entries,
    stray_space_warning,
)
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line
from grammar_ls.formalisms.local.formats.delas.reader import (
    DelasEntry,
    WrittenName,
    find_class_names,
    parse_delas_entry,
    split_delas_codes,
    split_delas_line,
)
from grammar_ls.formalisms.local.formats.roles import find_inflection_folder
from grammar_ls.formalisms.local.inflection.delaf import describe_no_forms, inflect_to_lines
from grammar_ls.formalisms.local.inflection.inflector import (
    Inflector,
    MissingClassError,
    describe_missing_class,
    find_class_graph,
    list_classes,
)
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.named_files import describe_case_difference
from grammar_ls.text.diagnostics import Diagnostic, error, info, warning
from grammar_ls.text.disk import display_path
from grammar_ls.text.pages import Line, Page
from grammar_ls.text.spans import Edit, Span

MAX_INFLECTED_LINES = 2000
"""Only a dictionary of at most this many lines is inflected each time that it is checked."""


class _PageSummary(NamedTuple):
    """The result of checking one page. Spans count from the start of the page."""

    diagnostics: list[Diagnostic]
    class_names: frozenset[str]


def find_delas_errors(dictionary: Document, files: Files) -> Iterator[Diagnostic]:
    """Yield the diagnostics about malformed or doubtful lines, and about missing classes."""
    text = dictionary.text
    for offset, page in text.pages_in(text.span):
        for diagnostic in page.cached(_check_page).diagnostics:
            yield diagnostic.shifted(offset)
    yield from _check_classes(dictionary, files)


def find_delas_warnings(dictionary: Document, files: Files) -> Iterator[Diagnostic]:
    """Yield the warnings about duplicate entries, and about entries that get no forms."""
    text = dictionary.text
    yield from find_duplicate_entries(text)
    if text.line_count > MAX_INFLECTED_LINES:
        message = (
            f"with more than {MAX_INFLECTED_LINES:,} lines, the entries are not inflected here; "
            "`grammar-ls inflect` names any that get no forms"
        )
        yield info("not-inflected", text.line(0).span, message)
        return
    inflector = Inflector(dictionary.path, files)
    deadline = Deadline(files.options.timeout, display_path(dictionary.path))
    for line in text.lines():
        checkpoint()
        deadline.restart()
        if is_entry_line(line.content) and (cause := _why_no_forms(line, inflector, deadline)):
            yield warning("no-forms", line.span, cause)


def _why_no_forms(line: Line, inflector: Inflector, deadline: Deadline) -> str | None:
    """Return why an entry gets no forms, unless it gets some or already has an error."""
    try:
        entry = parse_delas_entry(line.content)
        return None if inflect_to_lines(inflector, entry, deadline) else describe_no_forms(entry)
    except (NotationError, MissingClassError):
        return None
    except GrammarLsError as failure:
        return f"this entry gets no forms: {failure}"


def _check_page(page: Page) -> _PageSummary:
    diagnostics: list[Diagnostic] = []
    class_names: set[str] = set()
    for start, content in page.lines():
        if not is_entry_line(content):
            continue
        try:
            entry = parse_delas_entry(content)
        except NotationError as failure:
            diagnostic = error("bad-entry", failure.span.shifted(start), str(failure))
            diagnostics.append(replace(diagnostic, is_skippable=True))
            continue
        class_names.add(entry.codes.class_name)
        if "(" in entry.lemma:
            class_names.update(name for name, _ in find_class_names(content))
        diagnostics += (diagnostic.shifted(start) for diagnostic in _check_line(content, entry))
    return _PageSummary(diagnostics, frozenset(class_names))


def _check_line(line: str, entry: DelasEntry) -> Iterator[Diagnostic]:
    if entry.lemma != entry.lemma.strip():
        yield stray_space_warning(entry.lemma, Span(0, len(entry.lemma)))
    if ("+" in line or ":" in line) and (codes := split_delas_codes(split_delas_line(line))):
        for diagnostic in check_codes(codes["semantic"]):
            yield diagnostic.shifted(codes.start("semantic"))
        if codes["inflections"]:
            message = "the graph gives the inflection codes; to keep only some, write N1[:ms:mp]"
            yield warning("doubtful-entry", Span(*codes.span("inflections")), message)


def _check_classes(dictionary: Document, files: Files) -> Iterator[Diagnostic]:
    """Yield a diagnostic wherever a class has no graph, or only one in another letter case."""
    text, folder = dictionary.text, find_inflection_folder(dictionary.path, files)
    names = frozenset[str]().union(*(page.cached(_check_page).class_names for page in text.pages))
    known_names = list_classes(folder, files)
    if names and not known_names:
        message = f"{display_path(folder)} has no inflection graphs, so no entry can be inflected"
        yield warning("unknown-class", text.line(0).span, message)
        return

    graphs = {name: find_class_graph(folder, name, files) for name in names - known_names}
    suspects = {name for name, graph in graphs.items() if graph is None or graph.differs_in_case}
    for count, (name, span) in enumerate(_find_uses(dictionary, suspects)):
        if graph := graphs[name]:
            message = describe_case_difference("the class", graph.path.name)
            diagnostic = warning("subgraph-case", span, message)
            yield diagnostic.with_fix(f"Change to '{graph.path.stem}'", Edit(span, graph.path.stem))
        else:
            diagnostic = error("unknown-class", span, describe_missing_class(folder, name))
            is_early = count < MAX_SUGGESTIONS
            yield diagnostic.with_suggestion(name, known_names) if is_early else diagnostic


def _find_uses(dictionary: Document, class_names: set[str]) -> Iterator[WrittenName]:
    """Yield each use of one of some classes, with its span in the file."""
    for offset, page in dictionary.text.pages_in(dictionary.text.span):
        if not class_names.isdisjoint(page.cached(_check_page).class_names):
            for start, content in page.lines():
                for name, span in find_class_names(content):
                    if name in class_names:
                        yield WrittenName(name, span.shifted(offset + start))
