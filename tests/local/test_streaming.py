"""Matching a text in blocks gives the same results as matching it whole, for any block size."""

import random

import pytest

import grammar_ls
from grammar_ls.engine.loading import load
from grammar_ls.formalisms.local.runtime import streaming
from grammar_ls.workspace.workspace import disk_snapshot
from tests.support import chain, grf

WORDS = ["a", "b", "a", "b", "c", "12", ".", "e\u0301", "{S}", "{x y,x.N}", "red", "fox", "{"]

GRAPHS = {
    "overlaps": chain("<TOKEN>/x", "<TOKEN>"),
    "loop": grf(("a", 3), ("<WORD>/x", 3, 1)),
    "long": grf(("c", 3), ("<TOKEN>", 3, 4), ("{S} .", 1)),
    "compounds": chain("<N>+<NB>"),
    "unknown": chain("<!DIC>"),
    "edges": chain("{^} <TOKEN>+<TOKEN> {$}"),
    "contexts": grf(
        ("a", 3, 4),
        ("<WORD>", 3, 4),
        ("$*", 5),
        ("<TOKEN>+b b", 6),
        ("$![", 7),
        ("a", 8),
        ("$]", 1),
    ),
    "letters": chain("$<", "<N>/$n$", "$>", "<E>/$n.LEMMA$"),
}


@pytest.mark.parametrize("match", ["longest", "shortest", "all"])
@pytest.mark.parametrize("name", GRAPHS)
def test_streaming_gives_the_same_matches_as_a_whole_run(project, monkeypatch, name, match):
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 0)
    project.write("d.dic", "a b,.N\na b a b,.N\nred fox,.N\nc,.N\n")
    path = project.write("g.grf", GRAPHS[name])
    grammar = load(disk_snapshot([path], {"dictionary": "d.dic", "match": match}))
    rng = random.Random(name)
    words = (rng.choice(WORDS) + rng.choice([" ", " ", "\r\n", ""]) for _ in range(200))
    text = f" {''.join(words)} c {{S}} . red fox "
    whole = grammar.run(text).results
    assert whole

    for size in (3, 50):
        blocks = [text[start : start + size] for start in range(0, len(text), size)]
        segments = list(grammar.stream(blocks.__iter__))
        assert [match for segment in segments for match in segment.results] == whole
        assert "".join(segment.text[: segment.length] for segment in segments) == text
        assert len(segments) > 1 or name == "long"


@pytest.mark.parametrize("match", ["longest", "all"])
def test_what_depends_on_the_whole_text_is_streamed_too(project, monkeypatch, match):
    """Entries from graphs, the codes of tags and matches that begin with a space cross blocks."""
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 0)
    project.write("Alphabet.txt", "#az\n")
    project.write("Config", "MORPHOLOGICAL\\ USE\\ OF\\ SPACE=true\n")
    project.write("system_dic.def", "pairs.fst2\n")
    project.write("Dela/pairs.grf", chain("red fox", "$[", "c", "$]", "<E>/,.PAIR"))
    grammar = load(disk_snapshot([project.write("g.grf", chain("<PAIR>+<a>"))], {"match": match}))
    rng = random.Random(0)
    text = "red fox " + " ".join(rng.choices(WORDS, k=200)) + " red fox c {q,.a}"
    whole = grammar.run(text).results
    assert [whole[0].output, whole[-1].output.strip()] == ["red fox", "{q,.a}"]

    for size in (3, 50):
        blocks = [text[start : start + size] for start in range(0, len(text), size)]
        segments = list(grammar.stream(blocks.__iter__))
        assert [match for segment in segments for match in segment.results] == whole
        assert all(match.start >= 0 for segment in segments for match in segment.local_matches())


def test_a_text_in_blocks_can_be_accepted(project):
    grammar = load(disk_snapshot([project.write("g.grf", grf(("a", 2, 1)))], {}))
    verdicts = [
        list(grammar.stream(blocks.__iter__))[-1].accepted
        for blocks in (["a "] * 300, ["b ", *["a "] * 300])
    ]
    assert verdicts == [True, False]


def test_a_match_attempt_beyond_the_size_limit_raises_an_error(project):
    path = project.write("g.grf", grf(("<TOKEN>", 2, 1)))
    grammar = load(disk_snapshot([path], {"max-file-size": 0.01}))
    with pytest.raises(grammar_ls.GrammarLsError, match="--max-file-size"):
        list(grammar.stream((["a b " * 100] * 100).__iter__))
