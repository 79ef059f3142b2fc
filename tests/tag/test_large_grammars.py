"""What grammars of real size need: the user's cache, and limits on explaining and generating."""

import json

import pytest

import grammar_ls
from grammar_ls.core.deadline import Deadline
from grammar_ls.formalisms.tag.debugging import explanation, generation
from grammar_ls.formalisms.tag.formats import inventory_cache
from grammar_ls.formalisms.tag.formats.tag_markup.document import TagXmlDocument
from grammar_ls.user_cache import cache_folder
from tests.tag.support import anchor, et, foot, fs, lex, load, n, subst, tag, tf, trees, word

NOUN = et("noun", anchor("NP"))
INTRANSITIVE = et(
    "n0V", n("S", fs(mode="#m"), subst("NP", fs(num="#n")), anchor("V", fs(num="#n", mode="#m")))
)
CACHED_PARTS = (
    NOUN,
    INTRANSITIVE,
    tf("adverbs", often=n("S", foot("S"), lex("often"), adjoin="none")),
    et(
        "particle",
        n("S", subst("NP"), anchor("V"), n("P", type="coanchor", id="p"), select="often"),
    ),
    et("pair", n("S", lex("so"), foot("S")), n("V", foot("V"), lex("too"))),
    word("Zoé", "noun", fs(num="sg|du")),
    word("sleeps", "n0V", fs(num="sg")),
    word("sleep", "n0V", fs(num="pl")),
    word("gives", "particle", '<coanchor node="p">up</coanchor>'),
)
SENTENCES = ["Zoé sleeps often", "Zoé gives up often", "so Zoé sleeps too", "Zoé sleep", "Zoé slep"]


@pytest.fixture
def parsed_files(monkeypatch):
    """Cache grammars of any size, and list the files that are parsed."""
    monkeypatch.setattr(inventory_cache, "MIN_CACHED_LENGTH", 0)
    paths, parse = [], TagXmlDocument.__init__

    def record(document, path, *arguments):
        paths.append(path.name)
        parse(document, path, *arguments)

    monkeypatch.setattr(TagXmlDocument, "__init__", record)
    return paths


def behavior(path):
    grammar = grammar_ls.load(path)
    outcomes = [grammar.run(sentence).to_json() for sentence in SENTENCES]
    return outcomes, list(map(grammar.debugger.explain, SENTENCES)), grammar.debugger.rules


def test_a_cached_grammar_behaves_like_a_parsed_one(project, parsed_files):
    path = project.write("g.tag.xml", tag(*CACHED_PARTS))
    parsed = behavior(path)
    assert [outcome["accepted"] for outcome in parsed[0]] == [True, True, True, False, False]
    assert behavior(path) == parsed
    assert parsed_files == ["g.tag.xml"]


def test_a_copy_of_a_cached_grammar_has_its_own_locations(project, parsed_files):
    load(project, *CACHED_PARTS)
    copy = grammar_ls.load(project.write("copy.tag.xml", tag(*CACHED_PARTS)))
    reasons = copy.debugger.explain("Zoé sleep").reasons
    assert {reason.location.path.name for reason in reasons} == {"copy.tag.xml"}
    assert parsed_files == ["g.tag.xml"]


def test_a_stale_or_damaged_cache_is_never_seen(project, parsed_files):
    load(project, *CACHED_PARTS)
    changed = [part.replace("sg|du", "pl|du") for part in CACHED_PARTS]
    assert trees(load(project, *changed), "Zoé sleep") == ["(S (NP Zoé) (V sleep))"]
    for entry in cache_folder().rglob("tag-*"):
        entry.write_bytes(
            entry.read_bytes().replace(b'"pl"', b'"xx"', 1).replace(b"sleep", b"sheep")
        )
    assert trees(load(project, *changed), "Zoé sleep") == ["(S (NP Zoé) (V sleep))"]
    assert len(parsed_files) == 3


def test_the_cache_hides_no_error(project, parsed_files):
    load(project, *CACHED_PARTS)
    for _ in range(2):
        with pytest.raises(grammar_ls.GrammarLsError, match="too-deep"):
            load(project, *CACHED_PARTS, max_depth=3)
        with pytest.raises(grammar_ls.GrammarLsError, match="unknown-tree"):
            load(project, *CACHED_PARTS, word("x", "nothing"))


def first_reason(grammar, sentence):
    return grammar.debugger.explain(sentence).reasons[0].message


def test_many_other_trees_do_not_hide_an_agreement_error(project):
    others = {f"other{i}": n("S", subst(f"X{i}"), anchor("V")) for i in range(70)}
    words = word("John", "noun", fs(num="sg")), word("sleep", "others n0V", fs(num="pl"))
    grammar = load(project, tf("others", **others), INTRANSITIVE, NOUN, *words)
    assert first_reason(grammar, "John sleep") == "n0V: num is sg on 'John' and pl on 'sleep'"


def test_a_clash_between_words_goes_before_another_reading_of_a_word(project):
    words = (
        word("John", "noun", fs(num="sg")),
        word("sleep", "n0V", fs(mode="base")),
        word("sleep", "n0V", fs(mode="ind", num="pl")),
    )
    start = et("start", n("ROOT", subst("S", fs(mode="ind"))))
    grammar = load(project, start, INTRANSITIVE, NOUN, *words, start="ROOT")
    assert first_reason(grammar, "John sleep") == "n0V: num is sg on 'John' and pl on 'sleep'"


def test_an_explanation_that_is_cut_short_says_so(project, monkeypatch):
    grammar = load(project, *CACHED_PARTS)
    assert not grammar.debugger.explain("Zoé sleep").truncated
    monkeypatch.setattr(explanation, "_MIN_EFFORT", 0)
    monkeypatch.setattr(explanation, "_EFFORT_PER_BACKPOINTER", 0)
    report = grammar.debugger.explain("Zoé slep")
    assert report.truncated
    assert report.reasons[0].message.startswith("the word 'slep' is unknown")


def test_an_explanation_without_any_time_left_names_the_longest_phrase(project):
    grammar = load(project, *CACHED_PARTS)
    parsed = grammar._parser.parse("sleep Zoé sleeps", 1, Deadline(0, ""))
    report = explanation.RejectionExplainer(grammar._parser).explain(parsed, [], Deadline(-1, ""))
    messages = [reason.message for reason in report.reasons]
    assert messages == ["n0V ('sleeps'): the longest phrase found is the S 'Zoé sleeps'"]
    assert report.truncated


def test_a_first_word_is_not_said_to_follow_other_words(project):
    grammar = load(project, NOUN, INTRANSITIVE, word("Kim", "noun"), word("sleeps", "n0V"))
    messages = [reason.message for reason in grammar.debugger.explain("sleeps Kim").reasons]
    assert "n0V ('sleeps') cannot begin a sentence" in messages


def test_a_tree_with_very_many_states_does_not_stop_generation(project, monkeypatch):
    monkeypatch.setattr(generation, "MAX_EXACT_EFFORT", 3000)
    monkeypatch.setattr(generation, "_FIRST_EFFORT", 3000)
    links = {f"f{i}": f"#x{i}" for i in range(8)}
    members = (subst("N", fs(v=link)) for link in links.values())
    parts = [NOUN, INTRANSITIVE, et("list", n("NP", fs(**links), *members)), et("n", anchor("N"))]
    parts += [word(f"n{i}", "n", fs(v=f"v{i}")) for i in range(9)]
    parts += [word("Kim", "noun"), word("Sandy", "noun"), word("sleeps", "n0V")]
    generated = grammar_ls.generate(project.write("g.tag.xml", tag(*parts)), limit=1)
    assert (generated.sentences, generated.truncated) == (["Kim sleeps"], True)
    assert "too large to analyse in full" in generated.note


def test_samples_of_the_lexicon_grow_until_a_finite_language_is_complete(project, monkeypatch):
    monkeypatch.setattr(generation, "MAX_EXACT_INSTANCES", 0)
    monkeypatch.setattr(generation, "_FIRST_SAMPLE_SIZE", 1)
    parts = [word(f"n{i}", "noun", fs(num=f"{i}")) for i in range(5)]
    parts += [word(f"v{i}", "n0V", fs(num=f"{i}")) for i in range(5)]
    generated = grammar_ls.generate(project.write("g.tag.xml", tag(NOUN, INTRANSITIVE, *parts)))
    assert sorted(generated.sentences) == [f"n{i} v{i}" for i in range(5)]
    assert not generated.truncated


@pytest.mark.needs("shared")
def test_xtag_gives_the_trees_of_its_own_parser(shared):
    folder = shared / "large" / "xtag"
    grammar = grammar_ls.load(folder / "xtag.tag.xml", limit=0)
    rows = map(json.loads, (folder / "lem-answers.jsonl").read_text().splitlines())
    for row in [row for row in rows if len(row["sentence"].split()) == 3][:6]:
        derived = set(trees(grammar, row["sentence"]))
        assert bool(derived) == bool(row["trees"])
        assert derived >= {f"(ROOT {tree})" for tree in row["trees"]}
    assert first_reason(grammar, "he like Mary").endswith("3rdsing is + on 'he' and - on 'like'")
