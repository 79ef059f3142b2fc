"""After an edit, the outcome of a sentence is up to date exactly if its trees and words are."""

import pytest

import grammar_ls
from tests.tag.support import anchor, et, foot, fs, lex, n, subst, tag, tf, word

GRAMMAR = tag(
    et("noun", anchor("NP")),
    et("n0V", n("S", subst("NP"), n("VP", anchor("V"), select="adverbs"))),
    et("n0Vp", n("S", subst("NP"), anchor("V"), n("P", type="coanchor", id="p"))),
    tf("adverbs", after=n("VP", foot("VP"), anchor("Adv"))),
    et("unused", n("S", anchor("X"), lex("x"))),
    word("Kim", "noun"),
    word("sleeps", "n0V"),
    word("sleeps", "n0Vp", '<coanchor node="p">in</coanchor>'),
    word("well", "after"),
)
SENTENCES = ["Kim sleeps", "Kim sleeps in", "Kim sleeps well", "Sandy sleeps", "Kim"]


@pytest.mark.parametrize(
    ("old", "new", "affected"),
    [
        ("<tag>", "<tag><!-- moved -->", []),
        ("<val>Adv</val>", "\n  <val>Adv</val>", []),
        ("<val>X</val>", "<val>Y</val>", []),
        ("</lexicon>", word("runs", "n0V") + "</lexicon>", []),
        ("</lexicon>", word("Sandy", "noun") + "</lexicon>", ["Sandy sleeps"]),
        ("<val>Adv</val>", "<val>A</val>", ["Kim sleeps well"]),
        ('trees="after">', f'trees="after">{fs(x="1")}', ["Kim sleeps well"]),
        ("<val>P</val>", "<val>Prt</val>", ["Kim sleeps in", "Sandy sleeps"]),
        ('select="adverbs"', 'select="after"', SENTENCES[:4]),
        ("<lexicon>", et("any", n("S", subst("NP"))) + "<lexicon>", SENTENCES),
        # Nothing could adjoin at an NP before, so its top and bottom were unified early.
        (
            "<lexicon>",
            et("det", n("NP", anchor("D"), foot("NP"))) + "<lexicon>",
            [sentence for sentence in SENTENCES if "Kim" in sentence],
        ),
    ],
)
def test_an_edit_affects_only_the_sentences_that_select_what_it_changes(
    project, old, new, affected
):
    before = grammar_ls.load(project.write("g.tag.xml", GRAMMAR))
    assert old in GRAMMAR
    after = grammar_ls.load(project.write("g.tag.xml", GRAMMAR.replace(old, new)))
    outdated = []
    for sentence in SENTENCES:
        outcome, dependencies = before.run_with_dependencies(sentence)
        if after.is_up_to_date(dependencies):
            assert after.run(sentence) == outcome
        else:
            outdated.append(sentence)
    assert outdated == affected
