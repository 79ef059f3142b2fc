"""A long text is tokenised and looked up with numpy, and its dictionaries are cached on disk.

The oracle is the code that handles a sentence, which does the same one token at a time, and which
the other tests compare with Unitex.
"""

import random

import pytest

import grammar_ls
from grammar_ls import user_cache
from grammar_ls.formalisms.local.model.alphabet import UNICODE, ListedAlphabet
from grammar_ls.formalisms.local.model.filters import MorphologicalFilter
from grammar_ls.formalisms.local.runtime import (
    bulk_lookup,
    dictionaries,
    input_symbols,
    lexicon,
    text_dictionary,
    tokenizer,
)
from tests.support import chain, match_outputs

PIECES = ["a", "b", "A", "B", "é", "E", "É", "e\u0301", "q\u0323", "ab", "abababab", "-", "1"]
ALPHABETS = [UNICODE, UNICODE.char_by_char, ListedAlphabet(["Aa", "Bb", "Ee", "Eé", "Éé"])]


@pytest.mark.parametrize("alphabet", ALPHABETS)
@pytest.mark.parametrize(
    "extra", ["", "“\0", "😀\ud800", "".join(map(chr, range(0x4E00, 0x5000)))], ids=len
)
def test_numpy_splits_a_text_as_the_regular_expression_does(alphabet, extra):
    rng = random.Random(0)
    pieces = [*PIECES, " ", " ", "\r\n", "\u00a0", "{S}", "{a\tb,.N}", "{a b,.N}", "{", *extra[:2]]
    pieces += [" " + "a" * length for length in (2, 3, 6, 7, 14, 15)]
    for length in (0, 1, 2, 5, 50, 3000):
        text = extra[2:] + "".join(rng.choices(pieces, k=length))
        short = tokenizer._split_short_text(text, alphabet)
        long = tokenizer._split_long_text(text, alphabet)
        assert long.collapsed_text == short.collapsed_text
        assert long.offsets.tolist() == short.offsets.tolist()
        assert long.collapsed_offsets.tolist() == short.collapsed_offsets.tolist()
        assert sorted(long.distinct_tokens) == sorted(short.distinct_tokens)
        tokens = [long.distinct_tokens[index] for index in long.token_ids]
        assert tokens == [short.distinct_tokens[index] for index in short.token_ids]


def random_words(rng, count, separators):
    words = ("".join(rng.choices(PIECES, k=rng.randint(1, 2))) for _ in range(count))
    return "".join(word + rng.choice(separators) for word in words).strip()


@pytest.mark.parametrize("alphabet", [None, "Aa\nBb\nEe\nEé\nÉé\nQq\n"], ids=["Unicode", "listed"])
@pytest.mark.parametrize("seed", range(3))
def test_bulk_lookup_finds_what_single_lookups_do(project, monkeypatch, alphabet, seed):
    rng = random.Random(seed)
    if alphabet:
        project.write("Alphabet.txt", alphabet)
    for name in ("high-", "normal", "low+"):
        forms = (random_words(rng, rng.choice([1, 1, 2, 3]), " ") for _ in range(150))
        lines = (f"{form},{rng.choice(['', 'x'])}.{rng.choice('NVA')}\n" for form in forms)
        project.write(f"{name}.dic", "".join(lines))
    grammar_ls.compile("normal.dic", "compressed.bin")
    project.write("graph-.grf", chain("ab+a b", "<E>/,.G"))
    names = ["high-.dic", "compressed.bin", "low+.dic", "graph-.grf"]
    text = random_words(rng, 1200, [" ", " ", " ", "", " {a,x.V} "])
    terms = ["<N>", "<x.V>", "<G>", "<!DIC>", "<CDIC>", "<UPPER>", "<A><<b$>>", "é"]

    def outputs(min_bulk_count):
        for module in (lexicon, input_symbols):
            monkeypatch.setattr(module, "MIN_BULK_COUNT", min_bulk_count)
        tokenizer._corpora.clear()
        graphs = (project.write("g.grf", chain(term)) for term in terms)
        return [grammar_ls.load(path, dictionary=names, match="all").run(text) for path in graphs]

    monkeypatch.setattr(bulk_lookup, "_MIN_LOCKSTEP_COUNT", 0)
    in_bulk = outputs(1)
    assert all(outcome.results for outcome in in_bulk)
    assert in_bulk == outputs(len(text))


@pytest.fixture(params=["d.dic", "d.bin"])
def find_nouns(request, project, monkeypatch):
    """Return a function that writes a dictionary, and searches with it as a new process would."""
    for module in (dictionaries, text_dictionary):
        monkeypatch.setattr(module, "MIN_CACHED_SIZE", 0)
    graph = project.write("g.grf", chain("<N>"))

    def find(entries):
        project.write("d.dic", entries)
        if request.param == "d.bin":
            grammar_ls.compile("d.dic", "d.bin")
            (project.folder / "d.dic").unlink()
        return match_outputs(graph, "cat dog hot dog", dictionary=request.param)

    return find


def cache_entries():
    return list(user_cache.cache_folder().rglob("*.cache"))


def test_a_cached_dictionary_is_not_prepared_again(find_nouns, monkeypatch):
    assert find_nouns("cat,.N\nhot dog,.N\n") == ["cat", "hot dog"]
    monkeypatch.delattr(dictionaries, "read_automaton")
    monkeypatch.delattr(text_dictionary, "_prepare")
    assert find_nouns("cat,.N\nhot dog,.N\n") == ["cat", "hot dog"]


def test_a_stale_or_damaged_cache_changes_no_result(find_nouns):
    assert find_nouns("cat,.N\n") == ["cat"]
    assert find_nouns("dog,.N\n") == ["dog", "dog"]
    assert len(cache_entries()) == 2
    for damage in (lambda data: data[: len(data) // 2], lambda data: data[:-9] + b"\xff" * 9):
        for entry in cache_entries():
            entry.write_bytes(damage(entry.read_bytes()))
        assert find_nouns("cat,.N\n") == ["cat"]


def test_an_unwritable_cache_changes_no_result(find_nouns):
    user_cache.cache_folder().parent.mkdir(parents=True, exist_ok=True)
    user_cache.cache_folder().write_text("a file where the folder should be")
    assert find_nouns("cat,.N\n") == ["cat"]


def test_a_cached_dictionary_still_reports_its_malformed_lines(project, monkeypatch):
    monkeypatch.setattr(text_dictionary, "MIN_CACHED_SIZE", 0)
    project.write("d.dic", "cat,.N\r\ndog\r\n")
    graph = project.write("g.grf", chain("<N>"))
    for _ in range(2):
        (note,) = grammar_ls.load(graph, dictionary="d.dic").notes
        assert note.startswith("d.dic:2:1: a comma must follow the form")
        assert cache_entries()


def test_only_a_filter_that_cannot_backtrack_far_is_run_without_a_timeout():
    quick = ["ing$", "^un.*able$", "^(re|de)[^aeiou]+$"]
    slow = ["(a|a)*b", "(a+)+b", "a{1,9}a{1,9}", r"(a)\1", ".*.*.*.*.*b", "a**b"]
    verdicts = {pattern: MorphologicalFilter(pattern).is_quick for pattern in quick + slow}
    assert verdicts == dict.fromkeys(quick, True) | dict.fromkeys(slow, False)


def test_a_code_of_a_compressed_dictionary_is_told_from_a_lemma_and_an_inflection(project):
    project.write("d.dic", "was,be.V+Aux:I\nis,x+be.V\nI,.PRO\n")
    grammar_ls.compile("d.dic", "only.bin")
    for mask, expected in {"<Aux>": ["was"], "<be>": ["was"], "<I>": ["I"]}.items():
        graph = project.write("g.grf", chain(mask))
        assert match_outputs(graph, "I was is", dictionary="only.bin") == expected
