"""Random edits to every format, and every question at random places."""

import random

import pytest

from grammar_ls.analysis import calls, navigation
from grammar_ls.analysis.diagnosis import diagnose
from grammar_ls.engine.loading import load
from grammar_ls.errors import GrammarLsError
from grammar_ls.markup import bindings, parser
from grammar_ls.text import pages
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span
from grammar_ls.workspace.workspace import Workspace
from tests.support import ROOT

EXAMPLES = ROOT / "examples"
FILES = [
    "dates/date.graph.xml",
    "dates/date.gtest",
    "purpose/purpose.rtn.xml",
    "noun-phrases/noun-phrase.grf",
    "noun-phrases/english.dic",
    "entities/entities.regular.xml",
    "succession/succession.regular.xml",
]
KEYS = [*"<>/\"'\\&;:+$()[]{}#=*!,.~_ \n\r\t0 1a𝄞\0", "<<", ">>", '\\"', "</", "<!--", "=>"]


def answers(files, offsets):
    report = diagnose(files)
    document = files.document(files.path)
    if document is None:
        return None
    whole = document.text.span
    found = [report.diagnostics, document.formatted("  "), list(document.folds())]
    found += [
        list(document.outline()),
        list(document.highlights(whole)),
        list(document.inlays(whole)),
    ]
    for offset in offsets:
        found += [
            document.complete(offset, files),
            document.signature(offset, files),
            list(document.refactorings(Span(offset, min(offset + 30, whole.end)), files)),
            document.twins(offset),
        ]
        found += [navigation.hover(document, offset, files), document.enclosing(offset)]
        if name := document.occurrence_at(offset):
            found += [sorted(each.location for each in navigation.mentions(document, name, files))]
            found += [navigation.definitions(document, offset, files)]
        if routine := calls.routine_at(document, offset, files):
            found += [
                list(calls.incoming(routine, files).values()),
                list(calls.outgoing(routine, files).values()),
            ]
    for diagnostic in report.diagnostics:
        assert 0 <= diagnostic.span.start <= diagnostic.span.end <= whole.end
    try:
        found.append(load(files).run("on 3 May the cat in order to win"))
    except GrammarLsError as refusal:
        found.append(str(refusal))
    return found


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", FILES)
def test_nothing_fails_and_incremental_answers_equal_fresh_ones(monkeypatch, name, seed):
    monkeypatch.setattr(pages, "PAGE_SIZE", 60)
    monkeypatch.setattr(parser, "GROUP_SIZE", 4)
    monkeypatch.setattr(bindings, "BLOCK_WIDTH", 300)
    chance, path = random.Random(seed), EXAMPLES / name
    original = path.read_text(encoding="utf-8")
    text, typed = Text.of(original), Workspace()
    for step in range(24):
        if step % 6 == 0:
            text = text.replaced(original)
        start, source = chance.randint(0, text.length), chance.randint(0, len(original))
        new = chance.choice(
            ["", chance.choice(KEYS), chance.choice(KEYS), original[source : source + 30]]
        )
        text = text.edited(
            Edit(Span(start, min(start + chance.choice([0, 0, 1, 9]), text.length)), new)
        )

        fresh = Workspace()
        fresh.set_buffer(path, Text.of(text.string))
        typed.set_buffer(path, text)
        offsets = [0, start + len(new), text.length, *chance.choices(range(text.length + 1), k=4)]
        assert answers(typed.snapshot(path), offsets) == answers(fresh.snapshot(path), offsets)
