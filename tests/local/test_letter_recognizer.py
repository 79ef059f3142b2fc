"""The filter for morphological mode saves searches, and never loses a match."""

import random

import pytest

import grammar_ls
from grammar_ls.formalisms.local.runtime.letter_recognizer import LetterRecognizer, MorphologyExit
from grammar_ls.formalisms.local.runtime.transducer import RtnTransducer
from tests.local.rewriting import ALPHABET, paths

LABELS = [
    "a", "ab", "b", "A", "1", ".", "<E>", "#", r'\" \"', "<LETTER>", "<UPPER>", "<LOWER>",
    "<TOKEN>", "<!WORD>", "<NB>", "<N>", "{S}", ":inner", ":inner",
]  # fmt: skip
PIECES = ["a", "b", "ab", "A", "1", ".", " ", " ", " ", "{S}", "{ab,.N}"]


def leave_undecided(recognizer, _token, _deadline):
    return frozenset(MorphologyExit(entry, None) for entry in recognizer._tables.morphology_entries)


@pytest.mark.parametrize("seed", range(30))
def test_the_matches_are_those_of_a_search_from_every_token(project, monkeypatch, seed):
    rng = random.Random(seed)

    def labels(fewest, most):
        return rng.choices(LABELS, k=rng.randint(fewest, most))

    def morphological_path():
        return [*labels(0, 1), "$<", *labels(0, 3), "$>", *labels(0, 1)]

    project.write("inner.grf", paths(["a"], labels(1, 2), labels(1, 2)))
    project.write("called.grf", paths(morphological_path(), morphological_path()))
    graph = project.write("main.grf", paths(morphological_path(), [":called"]))
    if seed % 3 == 0:
        project.write("Alphabet.txt", ALPHABET)
        project.write("Config", "MORPHOLOGICAL\\ DICTIONARY=words.dic\n")
        project.write("Dela/words.dic", "ab,.N\na b,.N\n")
    text = "".join(rng.choices(PIECES, k=150))
    filtered = grammar_ls.load(graph, match="all").run(text).results
    monkeypatch.setattr(LetterRecognizer, "exits", leave_undecided)
    assert filtered == grammar_ls.load(graph, match="all").run(text).results


def test_no_search_starts_at_a_word_whose_letters_do_not_fit(project, monkeypatch):
    graph = project.write("main.grf", paths(["$<", "<UPPER>", "<LETTER>", "ton", "$>", "road"]))
    origins, transduce_from = [], RtnTransducer.transduce_from

    def record(transducer, tokens, symbols, origin, deadline):
        origins.append(origin)
        return transduce_from(transducer, tokens, symbols, origin, deadline)

    monkeypatch.setattr(RtnTransducer, "transduce_from", record)
    grammar_ls.load(graph).run("the Luton bus and the Luton road to Leeds")
    assert origins == [5]
