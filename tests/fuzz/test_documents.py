"""Fuzzing of every format: random edits, followed by every editor request at random offsets."""

import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from grammar_ls.analysis.call_hierarchy import (
    incoming_calls,
    outgoing_calls,
    prepare_call_hierarchy,
)
from grammar_ls.analysis.definition import find_definitions
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.analysis.hover import hover_at
from grammar_ls.analysis.occurrences import symbol_at
from grammar_ls.analysis.references import find_references
from grammar_ls.analysis.rename import rename_symbol
from grammar_ls.core import providers
from grammar_ls.core.indexed_document import IndexedDocument
from grammar_ls.engine.loading import load
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.scsl.formats import sections
from grammar_ls.markup import bindings, parser, validation_copy
from grammar_ls.text import pages
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Span
from grammar_ls.workspace.workspace import Workspace
from tests.fuzz.random_edits import random_edit
from tests.fuzz.samples import SEEDS, SENTENCES, write_samples

SPACE = re.compile(r"[\s\ufeff]")

EDITS = 40
EDITS_IN_A_ROW = 4

PROVIDERS = [cls for name, cls in vars(providers).items() if name.endswith("Provider")]
FEATURES = {method for cls in (*PROVIDERS, IndexedDocument) for method in vars(cls)}
"""The methods that a document may have. Any other name would be skipped for every format."""


@pytest.fixture(autouse=True)
def tiny_chunks(monkeypatch):
    """Shrink the units of incremental parsing, so that a small file is split like a large one."""
    monkeypatch.setattr(pages, "PAGE_SIZE", 60)
    monkeypatch.setattr(parser, "GROUP_SIZE", 4)
    monkeypatch.setattr(bindings, "MAX_BLOCK_WIDTH", 300)
    monkeypatch.setattr(validation_copy, "MAX_VERBATIM_WIDTH", 100)
    monkeypatch.setattr(sections, "MAX_ENTRIES_WIDTH", 20)
    monkeypatch.setattr(sections, "MAX_CACHED_WIDTH", 400)


def call_feature(document, feature, *arguments):
    """Call the method of an editor feature, or return nothing if the format does not provide it."""
    assert feature in FEATURES
    return getattr(document, feature)(*arguments) if hasattr(document, feature) else ()


def query_document(document, files):
    """Return the results of the whole-document features, after checking their invariants."""
    whole, diagnostics = document.text.span, diagnose(files).diagnostics
    edits = [edit for diagnostic in diagnostics for fix in diagnostic.fixes for edit in fix.edits]
    symbols, tokens = (
        list(call_feature(document, "document_symbols")),
        list(call_feature(document, "semantic_tokens", whole)),
    )
    for span in (located.span for located in (*diagnostics, *edits, *symbols, *tokens)):
        assert 0 <= span.start <= span.end <= whole.end

    can_format = isinstance(document, providers.FormattingProvider)
    formatted = document.formatted_text("  ") if can_format else None
    if formatted is not None:
        assert SPACE.sub("", formatted) == SPACE.sub("", document.text.string)
    results = [
        diagnostics,
        formatted,
        symbols,
        tokens,
        list(call_feature(document, "folding_ranges")),
    ]
    return [
        *results,
        list(call_feature(document, "inlay_hints", whole)),
        sorted(occurrence[1:3] for occurrence in call_feature(document, "occurrences")),
    ]


def query_offset(document, offset, files):
    """Return the results of the features that take a cursor."""
    selection = Span(offset, min(offset + 30, document.text.length))
    results = [
        call_feature(document, "completions", offset, files),
        call_feature(document, "signature_help", offset, files),
        list(call_feature(document, "refactorings", selection, files)),
        call_feature(document, "linked_editing_ranges", offset),
        call_feature(document, "selection_ranges", offset),
        hover_at(document, offset, files),
        find_definitions(document, offset, files),
    ]
    if symbol := symbol_at(document, offset):
        name = symbol.occurrence
        results += [
            sorted(occurrence.location for occurrence in find_references(document, name, files))
        ]
        with suppress(GrammarLsError):
            results += sorted(
                map(sorted, rename_symbol(document, name, "x9", files).edits.values())
            )
    if item := prepare_call_hierarchy(document, offset, files):
        for find_calls in (incoming_calls, outgoing_calls):
            results += sorted(map(sorted, find_calls(item, files).values()))
    return results


def query_all(files, offsets):
    """Return the results of every feature, and of running the sample's sentence."""
    document = files.document(files.path)
    if document is None:
        return None
    results = query_document(document, files)
    for offset in offsets:
        # An edit may have made a referenced file unreadable; the server then gives no result.
        with suppress(GrammarLsError):
            results += query_offset(document, offset, files)
    try:
        results.append(load(files).run(SENTENCES[files.path.relative_to(Path.cwd()).as_posix()]))
    except GrammarLsError as error:
        results.append(str(error))
    return results


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", SENTENCES)
def test_nothing_crashes_and_incremental_results_equal_fresh_ones(project, name, seed):
    write_samples(project)
    rng, path, original = (
        random.Random(f"{name} {seed}"),
        project.folder / name,
        project.read(name),
    )
    text, incremental = Text.of(original), Workspace()
    for step in range(EDITS):
        if step % EDITS_IN_A_ROW == 0:
            text = text.replaced(original)
        edit = random_edit(text.string, rng)
        text = text.edited(edit)

        fresh = Workspace()
        fresh.set_buffer(path, Text.of(text.string))
        incremental.set_buffer(path, text)
        cursor = edit.span.start + len(edit.replacement)
        offsets = [0, cursor, text.length, *rng.choices(range(text.length + 1), k=3)]
        assert query_all(incremental.snapshot(path), offsets) == query_all(
            fresh.snapshot(path), offsets
        )
