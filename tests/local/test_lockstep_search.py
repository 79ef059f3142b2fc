"""The lockstep search finds what the path search finds, and spares it nearly all the work."""

import math
import random

import pytest

import grammar_ls
from grammar_ls.formalisms.local.runtime import (
    lockstep_search,
    streaming,
    threads,
    transducer,
)
from grammar_ls.formalisms.local.runtime.path_search import PathSearch
from grammar_ls.formalisms.local.runtime.recognizer import RtnRecognizer
from tests.fuzz.samples import SEEDS
from tests.local.random_grammars import random_text, write_random_grammar
from tests.local.rewriting import ALPHABET
from tests.support import chain


def stream(grammar, text, block_size):
    blocks = [text[start : start + block_size] for start in range(0, len(text), block_size)]
    segments = list(grammar.stream(lambda: iter(blocks)))
    matches = [match for segment in segments for match in segment.results]
    return matches, any(segment.truncated for segment in segments)


@pytest.mark.parametrize("seed", range(8 * len(SEEDS)))
def test_random_grammars_match_as_in_the_path_search(project, monkeypatch, seed):
    rng = random.Random(seed)
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 0)
    if seed % 4 == 3:  # Batches are halved, caches are dropped, and origins are abandoned.
        monkeypatch.setattr(threads, "MAX_THREADS", 60)
        monkeypatch.setattr(transducer, "MAX_LOCKSTEP_CACHE_SIZE", 50)
        monkeypatch.setattr(lockstep_search, "MAX_STEPS", 4)
    compared = 0
    while compared < 10:
        graph = write_random_grammar(project, rng)
        text = random_text(rng, 90)
        options = {
            "match": rng.choice(["longest", "shortest", "all"]),
            "output": rng.choice(["merge", "merge", "replace", "ignore"]),
            "max_outputs": 30,
        }
        monkeypatch.setattr(transducer, "MIN_BATCH_SIZE", math.inf)
        try:
            with monkeypatch.context() as unfiltered:  # No first letter rules a token out.
                unfiltered.setattr(RtnRecognizer, "first_sets", None)
                expected = grammar_ls.load(graph, **options).run(text)
        except grammar_ls.GrammarLsError:
            continue
        if expected.truncated:
            continue
        monkeypatch.setattr(transducer, "MIN_BATCH_SIZE", 1)
        grammar = grammar_ls.load(graph, **options)
        assert stream(grammar, text, rng.choice([40, 1000])) == (list(expected.results), False)
        compared += bool(expected.results)


@pytest.mark.parametrize(
    ("graph", "outputs"),
    [
        (chain("$<", "<UPPER>", "<LETTER>", "ton/!", "$>", "road"), ["Lu!ton road"]),
        (chain("$<", "un", "<V>/$v$", "$>", "<E>/=$v.LEMMA$"), ["undone=do"]),
        (chain("the", "$*", "<WORD>", "$![", "road", "$]"), ["Luton"]),
        (chain("$a(", "<WORD>", "$a)", "by", "<WORD>/$a.EQUAL=#two$"), ["two by one"]),
    ],
)
def test_a_long_text_needs_no_search_from_each_token(project, monkeypatch, graph, outputs):
    project.write("Alphabet.txt", ALPHABET)
    project.write("Config", "MORPHOLOGICAL\\ DICTIONARY=words.dic\n")
    project.write("Dela/words.dic", "done,do.V\n")
    searches = []
    monkeypatch.setattr(PathSearch, "run", lambda search: searches.append(search) or [])
    text = "the Luton bus, two by one, one by two, undone, unseen, the Luton road. " * 40
    matches = grammar_ls.load(project.write("g.grf", graph)).run(text).results
    assert [match.output for match in matches] == outputs * 40
    assert len(searches) == 1  # It finds out whether the whole text is accepted.


@pytest.mark.parametrize(
    ("boxes", "matches", "searched_words"),
    [
        (["$<", "un", "do", "$>"], ["undo", "Undo"], ["undo", "Undo", "us"]),
        (["<E>+we", "$<", "un", "do", "$>"], ["we undo", "Undo"], ["we", "undo", "Undo", "us"]),
        (["{^}", "$<", "w", "e", "$>"], ["we"], ["we"]),
        (["$<", "<E>+un", "do", "$>"], ["undo", "Undo", "do"], ["undo", "Undo", "us", "do"]),
    ],
)
def test_a_first_letter_that_fails_morphological_mode_spares_the_search(
    project, monkeypatch, boxes, matches, searched_words
):
    searched, transduce = [], transducer.RtnTransducer.transduce_origins

    def record_origins(self, tokens, symbols, origins, *arguments):
        searched.extend(tokens.token_with_space(origin).strip() for origin in origins.tolist())
        return transduce(self, tokens, symbols, origins, *arguments)

    monkeypatch.setattr(transducer.RtnTransducer, "transduce_origins", record_origins)
    grammar = grammar_ls.load(project.write("g.grf", chain(*boxes)))
    results = grammar.run("we undo it, Undo for us, and do").results
    assert [match.output for match in results] == matches
    assert searched == searched_words
