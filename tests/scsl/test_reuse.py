"""After an edit of a declaration, only the charts that it concerns are compiled again."""

import pytest

import grammar_ls
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.engine.loading import load
from grammar_ls.text.pages import Text
from grammar_ls.workspace.workspace import Workspace

SOURCE = """LABEL lbl = STRING
DECORATION syn : SET (num : SCALAR (sg, pl))
DECORATION sem : SET (kind : SCALAR (animal, thing))
LEXICON "cat" : (num(sg)) "dog" : (num(sg), kind(animal))
CHART pair TREE .0(@1, @2) FOREST @1, @2 CONSTRAINTS lbl(.0) = "P"
CHART copy TREE @1 FOREST @1, "!"
CHART one TREE .0(@1) FOREST @1, "?" CONSTRAINTS lbl(.0) = "Q" & num(@1) = sg
CHART pet TREE .0(@1) FOREST @1, "." CONSTRAINTS lbl(.0) = "R" & kind(@1) = animal
"""


def edit(project, old, new):
    """Check and compile the grammar in a buffer and edit it. Return its charts and a snapshot."""
    path, workspace, text = project.write("g.scsl", SOURCE), Workspace(), Text.of(SOURCE)
    workspace.set_buffer(path, text)
    diagnose(workspace.snapshot(path))
    charts = load(workspace.snapshot(path))._index.charts
    assert old in SOURCE
    workspace.set_buffer(path, text.replaced(SOURCE.replace(old, new)))
    project.write("g.scsl", SOURCE.replace(old, new))
    return charts, workspace.snapshot(path)


@pytest.mark.parametrize(
    ("old", "new", "recompiled"),
    [
        ("LEXICON", "\nLEXICON", []),
        ("thing", "thing, idea", ["pet"]),
        ("(sg, pl)", "(pl, sg)", ["one"]),
        ('LEXICON "cat" : (', 'DECORATION d : SET (x)\nLEXICON "cat" : (x, ', ["copy"]),
        ("= STRING", "=  STRING", ["pair", "one", "pet"]),
    ],
)
def test_only_the_charts_that_name_a_changed_attribute_are_compiled(project, old, new, recompiled):
    charts, files = edit(project, old, new)
    grammar, fresh = load(files), grammar_ls.load(files.path)
    assert [chart.name for chart in grammar._index.charts if chart not in charts] == recompiled
    for sentence in ("cat dog", "cat ! ?", "dog ! .", "cat ."):
        assert grammar.run(sentence) == fresh.run(sentence)


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ("LEXICON", "DECORATION d : SET (lbl : STRING)\nLEXICON", "ambiguous-attribute"),
        ("LABEL lbl", "LABEL name", "unknown-attribute"),
        ("= STRING", '= "cat" + "dog" + "P" + "Q"', "unknown-label"),
        ("(animal, thing)", "(thing)", "unknown-value"),
    ],
)
def test_an_edit_of_a_declaration_gives_the_errors_of_a_fresh_check(project, old, new, code):
    _, files = edit(project, old, new)
    diagnostics = diagnose(files).diagnostics
    assert diagnostics == diagnose(Workspace().snapshot(files.path)).diagnostics
    assert code in {diagnostic.code for diagnostic in diagnostics}
