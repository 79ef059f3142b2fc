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
from tests.fuzz.samples import SEEDS
from tests.local.rewriting import ALPHABET
from tests.support import chain, grf

DICTIONARY = "a,.D\nab,.N\nab,b.V\nb,.V\nba,.N\na b,.N\nb.,.N\n"
PIECES = ["a", "b", "ab", "ba", "A", "1", ".", " ", " ", " ", " ", " ", " ", " "]
TAGS = ["{S}", "{STOP}", "{ab,.N}"]
TERMS = [
    "a", "b", "ab", "a+b", "<WORD>", "<WORD>", "<TOKEN>", "<TOKEN>", "<N>", "<V>", "<b.V>",
    "<DIC>", "<NB>", ".", "<E>", "#", r'\" \"', "{S}", "<UPPER>", "<!WORD>", ":sub", ":sub",
]  # fmt: skip
LETTER_TERMS = [*TERMS, "<LETTER>", "<LETTER>", "<LETTER>", "<N>", "<V>", "a", "b"]
PLAIN_OUTPUTS = ["x", "y", "%s", "[$u$]", "($v$)", "$o$"]
TEXT_OUTPUTS = ["$:e$", "$e$", "$e.LEMMA$", "$u.TO_UPPER$"]
TESTS = ["$u.SET$", "$v.UNSET$", "$u.EQUAL=v$", "$u.UNEQUAL=#a$", "$e.EQ=N$", "$o.SUBSTR.u$"]
WEIGHTS = ["${1}$", "${2}$w"]
VARIABLES = [("$u(", "$u)"), ("$v(", "$v)"), ("$|o(", "$|o)")]
CONTEXTS = [("$[", "$]"), ("$![", "$]")]
MORPHOLOGY = [("$<", "$>")]


class RandomGraph:
    """A graph with the structure of a random regular expression."""

    def __init__(self, rng, outputs, brackets, extra_terms):
        self.rng, self.outputs, self.brackets, self.extra_terms = (
            rng,
            outputs,
            brackets,
            extra_terms,
        )
        self.boxes = [["<E>"]]
        first, last = self.part(3, TERMS)
        self.boxes[0].append(first)
        self.link(last, 1)
        self.text = grf(*self.boxes)

    def box(self, content):
        self.boxes.append([content])
        return len(self.boxes) + 1

    def link(self, source, target):
        if target not in self.boxes[source - 2][1:]:
            self.boxes[source - 2].append(target)

    def part(self, depth, terms):
        """Add some boxes, and return the first and the last."""
        rng = self.rng
        kind = rng.choice(["sequence", "sequence", "union", "bracket", "bracket", "loop", "term"])
        if not depth or kind == "term":
            term = rng.choice(terms + self.extra_terms)
            has_output = rng.random() < 0.5 and term != "$*"
            box = self.box(f"{term}/{rng.choice(self.outputs)}" if has_output else term)
            return box, box
        ends = rng.choice(self.brackets) if kind == "bracket" else ("<E>", "<E>")
        first, last = map(self.box, ends)
        terms = LETTER_TERMS if ends[0] == "$<" else terms
        start, end = self.part(depth - 1, terms)
        self.link(first, start)
        if kind == "loop":  # It reads a word each time, so that it ends.
            again = self.box(rng.choice(["a", "b", "<LETTER>" if "<LETTER>" in terms else "<N>"]))
            self.link(end, again)
            self.link(again, start)
        elif kind != "bracket" or ends[0] == "$<":
            other_start, other_end = self.part(depth - 1, terms)
            self.link(first if kind == "union" else end, other_start)
            self.link(other_end, last)
        if kind in ("loop", "union") or (kind == "bracket" and ends[0] != "$<"):
            self.link(end, last)
        return first, last


def write_random_grammar(project, rng):
    """Write a grammar that has a random choice of features, so that simple ones occur too."""

    def some(*features):
        return [item for feature in features if rng.random() < 0.5 for item in feature]

    outputs = PLAIN_OUTPUTS + some(TEXT_OUTPUTS, TESTS, WEIGHTS)
    brackets = VARIABLES + some(CONTEXTS * 2, MORPHOLOGY * 3)
    extra_terms = some(["$*"], ["{^}", "{$}"])
    project.write("Alphabet.txt", ALPHABET)
    project.write("Dela/words.dic", DICTIONARY)
    project.write("system_dic.def", "words.dic\n")
    uses_space = "true" if rng.random() < 0.2 else "false"
    project.write(
        "Config",
        f"MORPHOLOGICAL\\ DICTIONARY=words.dic\nMORPHOLOGICAL\\ USE\\ OF\\ SPACE={uses_space}\n",
    )
    project.write("sub.grf", RandomGraph(rng, outputs, brackets, extra_terms).text)
    return project.write("main.grf", RandomGraph(rng, outputs, brackets, extra_terms).text)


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
        text = "".join(rng.choices(PIECES * 4 + TAGS, k=90))
        options = {
            "match": rng.choice(["longest", "shortest", "all"]),
            "output": rng.choice(["merge", "merge", "replace", "ignore"]),
            "max_outputs": 30,
        }
        monkeypatch.setattr(transducer, "MIN_BATCH_SIZE", math.inf)
        try:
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
