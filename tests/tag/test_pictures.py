"""Pictures of elementary trees and of parses, and the gestures that edit a tree."""

import random
from contextlib import suppress

import pytest

import grammar_ls
from grammar_ls.core.pictures import Gesture
from grammar_ls.errors import UsageError
from grammar_ls.formalisms.tag.model.notation import format_features, parse_features
from grammar_ls.text.spans import apply_edits
from tests.tag import xmg
from tests.tag.support import anchor, et, foot, fs, lex, load, n, subst, tag, word

GRAMMAR = """\
<tag>
  <et name="t"><t>
    <n>
      <val>S</val> <!-- kept -->
      <n type="substitute"><val>NP</val></n>
      <n type="anchor">
        <val>V</val>
        <fs><f name="num">sg</f></fs>
      </n>
    </n>
  </t></et>
</tag>
"""


def shape(node):
    """Return a drawn tree as nested tuples of a label, its notes and its children."""
    return (node.label, *node.notes, *map(shape, node.children))


def walk(node):
    yield node
    for child in node.children:
        yield from walk(child)


def apply_gesture(project, text, action, name="g.tag.xml", **arguments):
    """Return the text of a grammar after a gesture."""
    document, files, _ = project.open(name, text)
    return apply_edits(text, document.gesture_edits(Gesture(action, arguments), files))


def test_elementary_trees_are_drawn_with_marks_features_and_locations(project):
    text = tag(et("set", n("S", fs("t", a="#x"), foot("S")), n("NP", fs(a="#x"), lex())))
    document, files, _ = project.open("g.tag.xml", text)
    ((first, second),) = document.picture(files).figures[0].rows
    assert (shape(first), shape(second)) == (("S", "t: a=#x", ("S*",)), ("NP", "a=#x", ("ε",)))
    assert text[slice(*first.children[0].location.span)] == '<n type="foot">'
    assert [node.id for node in walk(second)] == ["1:0", "1:1"]


def test_a_parse_has_its_derived_and_its_derivation_tree(project):
    parts = (
        et("s", n("S", subst("NP"), lex("is"))),
        et("n", anchor("NP")),
        word("it", "n", fs(p="3")),
    )
    ((derived, derivation),) = load(project, *parts).draw_analyses("it is").figures[0].rows
    assert shape(derived) == ("S", ("NP", "p=3", ("it",)), ("is",))
    assert shape(derivation) == ("s", ("n", "“it”", "at 1"))


@pytest.mark.parametrize(
    ("action", "arguments", "old", "new"),
    [
        ("relabel", {"id": "0:2", "label": "A&B"}, ">V<", ">A&amp;B<"),
        ("setType", {"id": "0:1", "type": "foot"}, "substitute", "foot"),
        ("setType", {"id": "0:2", "type": ""}, ' type="anchor"', ""),
        ("delete", {"id": "0:1"}, '      <n type="substitute"><val>NP</val></n>\n', ""),
        (
            "add",
            {"id": "0:0", "label": "X", "index": 1},
            '<n type="anchor">',
            '<n><val>X</val></n>\n      <n type="anchor">',
        ),
        (
            "setFeatures",
            {"id": "0:1", "top": "num=?n"},
            "NP</val>",
            'NP</val><fs type="t"><f name="num"><l id="n"/></f></fs>',
        ),
        ("setFeatures", {"id": "0:2", "bottom": ""}, "<fs>", '<fs type="t">'),
    ],
)
def test_a_gesture_makes_a_minimal_edit(project, action, arguments, old, new):
    assert apply_gesture(project, GRAMMAR, action, **arguments) == GRAMMAR.replace(old, new)


@pytest.mark.parametrize(
    ("action", "arguments", "message"),
    [
        ("delete", {"id": "0:0"}, "root"),
        ("delete", {"id": "7:1"}, "no node"),
        ("add", {"id": "0:1", "label": "X"}, "leaf"),
        ("setType", {"id": "0:0", "type": "foot"}, "children"),
        ("setFeatures", {"id": "0:1", "top": "num=[a"}, "'=' must come at the end"),
        ("move", {"id": "0:1"}, "the action must be"),
    ],
)
def test_an_invalid_gesture_is_rejected(project, action, arguments, message):
    with pytest.raises(UsageError, match=message):
        apply_gesture(project, GRAMMAR, action, **arguments)


FEATURES = ["", "a=1|2", "#top,a=#x:[b=#y,c=[]]", 'a=#x:1|2,b="[ \\"]"']


@pytest.mark.parametrize("source", FEATURES)
def test_the_feature_notation_survives_a_round_trip(source):
    assert ",".join(format_features(parse_features(source))) == source


@pytest.mark.parametrize("name", ["g.tag.xml", "g.sgml"])
def test_random_gestures_keep_the_markup_valid_and_touch_only_their_node(project, name):
    grammar_ls.convert(project.write("start.xml", GRAMMAR), name)
    rng, text, changes = random.Random(name), project.read(name), 0
    for _ in range(80):
        document, files, _ = project.open(name, text)
        node = rng.choice(list(walk(document.picture(files).figures[0].rows[0][0])))
        arguments = {
            "id": node.id,
            "label": rng.choice(["NP", "<", "é"]),
            "index": rng.randrange(3),
            "type": rng.choice(["", "", "lex", "substitute"]),
            rng.choice(["top", "bottom"]): rng.choice(FEATURES),
        }
        action = rng.choice(["add", "add", "delete", "relabel", "setType", "setFeatures"])
        with suppress(UsageError):
            new = apply_gesture(project, text, action, name, **arguments)
            start, end = document.node_at(node.location.span.start).span
            assert new.startswith(text[:start].rstrip())
            assert new.endswith(text[end:].lstrip())
            assert [
                code for code, _ in project.problems(name, new) if code in MARKUP_ERROR_CODES
            ] == []
            text, changes = new, changes + (new != text)
    assert changes > 40
    assert "<!-- kept -->" in text


MARKUP_ERROR_CODES = {
    "xml-syntax",
    "unmatched-tag",
    "misplaced-element",
    "missing-element",
    "invalid-value",
}


def test_a_picture_has_only_those_of_xmgs_links_that_join_two_places(project):
    def node(kind, coref, *children, **features):
        narg = xmg.fs(coref, **features)
        return f'<node type="{kind}"><narg>{narg}</narg>{"".join(children)}</node>'

    subject = node("subst", "@AVM2", cat="n", num="@V7", case="@V8", top=xmg.fs("@AVM3", wh="-"))
    verb = node("anchor", "@AVM4", cat="v", num="@V7")
    root = node("std", "@AVM1", subject, verb, cat="s", mode="@V9")
    path = xmg.write(project, xmg.entry("t", "f", root))
    document, files, _ = project.open(path.name, project.read(path.name))
    (figure,) = document.picture(files).figures
    assert shape(figure.rows[0][0]) == (
        "s",
        ("n↓", "t: wh=-", "t: num=#1", "b: num=#1"),
        ("v◇", "num=#1"),
    )
