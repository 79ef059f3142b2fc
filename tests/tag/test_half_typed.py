"""Random edits to each format, and every question at random places."""

import random

import pytest

import grammar_ls
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span
from grammar_ls.workspace.workspace import Workspace
from tests.tag import test_editor, test_xmg, xmg
from tests.test_half_typed import KEYS, answers


@pytest.mark.parametrize("name", ["g.tag.xml", "g.sgml", "grammar.xml", "lemma.xml", "morph.xml"])
def test_nothing_fails_and_incremental_answers_equal_fresh_ones(project, name):
    grammar_ls.convert(project.write("g.tag.xml", test_editor.GRAMMAR), "g.sgml")
    xmg.write(project, *test_xmg.SLEEPS, *test_xmg.SLIPS)
    chance, path, original = random.Random(name), project.folder / name, project.read(name)
    text, typed = Text.of(original), Workspace()
    for step in range(40):
        if step % 4 == 0:
            text = text.replaced(original)
        start, source = chance.randint(0, text.length), chance.randint(0, len(original))
        new = chance.choice(["", chance.choice([*KEYS, "|"]), original[source : source + 30]])
        end = min(start + chance.choice([0, 1, 9]), text.length)
        text = text.edited(Edit(Span(start, end), new))

        fresh = Workspace()
        fresh.set_buffer(path, Text.of(text.string))
        typed.set_buffer(path, text)
        offsets = [0, start + len(new), text.length, *chance.choices(range(text.length + 1), k=4)]
        assert answers(typed.snapshot(path), offsets) == answers(fresh.snapshot(path), offsets)
