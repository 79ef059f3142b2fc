"""The transducers of foma, HFST and lttoolbox, checked against those tools' own lookups."""

import itertools
import json
import random
import subprocess

import pytest

import grammar_ls
from tests.regular.markup import format_results, include, macro, op, ref, single_pattern
from tests.regular.peers import flookup, foma, lookup

IDENTITY, UNKNOWN = "@_IDENTITY_SYMBOL_@", "@_UNKNOWN_SYMBOL_@"
FLAGS = ["@C.F@", "@R.F@", "@D.F@", "@E.F.G@", "@P.G.A@"]
FLAGS += [f"@{operator}.F.{value}@" for operator in "PNRDU" for value in "AB"]
WORDS = ["".join(word) for n in range(4) for word in itertools.product("abz", repeat=n)]
WORDS += ["<N>", "a<N>", "<N>b", "<", "a\u0331", "z\u0301b"]


def att(*lines):
    """Return AT&T text, given its lines with spaces for tabs."""
    return "".join(line.replace(" ", "\t") + "\n" for line in lines)


def random_transducer(rng, *, writes_unknown=True):
    """Return acyclic AT&T text with epsilons, multi-character symbols, flags and wildcards."""
    symbols = ["a", "b", "a", "b", "ab", "<N>", "@0@", "@0@"]
    lines = []
    for source in range(5):
        for _ in range(4):
            flag, symbol = rng.choice(FLAGS), rng.choice(symbols)
            pairs = [(rng.choice(symbols), symbol)] * 3 + [(flag, flag)] * 3
            pairs += [(IDENTITY, IDENTITY), (UNKNOWN, symbol), (flag, symbol)]
            pairs += [(symbol, UNKNOWN), (UNKNOWN, UNKNOWN), (symbol, flag)] * writes_unknown
            read, written = rng.choice(pairs)
            lines.append(f"{source} {rng.randint(source + 1, min(source + 2, 5))} {read} {written}")
    return att(*lines, "3", "5")


@pytest.mark.needs("foma")
def test_random_transducers_agree_with_flookup_in_both_directions(project):
    seeds = range(25)
    for seed in seeds:
        project.write(f"{seed}.att", random_transducer(random.Random(seed)))
    foma(*(f"read att {seed}.att\nsave stack {seed}.fst\nclear stack" for seed in seeds))
    for seed, inverse in itertools.product(seeds, [False, True]):
        expected = flookup(f"{seed}.fst", WORDS, inverse=inverse)
        assert lookup(f"{seed}.att", WORDS, inverse=inverse) == expected, (seed, inverse)


@pytest.mark.parametrize("seed", range(12))
def test_including_a_transducer_and_running_it_agree_with_looking_up(project, seed):
    path = project.write("t.att", random_transducer(random.Random(seed), writes_unknown=False))
    words = WORDS[:-2]  # A compiled grammar reads an accent as a character of its own.
    expected = lookup(path, words)
    included = project.write("g.xml", single_pattern(include("t.att", "COMPILED")))
    assert lookup(included, words) == expected

    def spans(grammar):
        results = grammar.run("abzb<N>a zaab").results
        return sorted((match.start, match.end, match.rewritten) for match in results)

    assert spans(grammar_ls.load(path, match="all")) == spans(
        grammar_ls.load(included, match="all")
    )


SMALL_SHARED = ["hixkaryana-ot", "tamil-guesser", "turkish-hyphenation"]


@pytest.mark.needs("foma", "hfst")
@pytest.mark.parametrize("name", SMALL_SHARED)
def test_a_real_morphology_gives_flookups_answers_from_both_exports(project, shared, name):
    folder = shared / "foma" / name
    out = project.folder
    foma("source main.foma", f"write att {out}/foma.att", f"save stack {out}/t.gz", folder=folder)
    convert = "gzip -dc t.gz | hfst-fst2fst -t | hfst-fst2txt > hfst.att"
    subprocess.run(convert, shell=True, check=True, capture_output=True)
    rows = [line.split("\t") for line in (folder / "expected.tsv").read_text("utf-8").splitlines()]
    for export, direction in itertools.product(["foma.att", "hfst.att"], ["down", "up"]):
        expected = {row[1]: set(row[2].split("|")) - {""} for row in rows if row[0] == direction}
        assert lookup(export, expected, inverse=direction == "up") == expected


DIX = """<dictionary><alphabet>abcdefghijklmnopqrstuvwxyz</alphabet>
<sdefs><sdef n="n"/><sdef n="vb"/><sdef n="pl"/><sdef n="num"/></sdefs>
<section id="main" type="standard">
  <e><p><l>saws</l><r>saw<s n="n"/><s n="pl"/></r></p></e>
  <e><p><l>saws</l><r>saw<s n="vb"/></r></p></e>
  <e><p><l>oxen</l><r>ox</r></p></e>
  <e><p><l>a<b/>lot</l><r>a<b/>lot<s n="n"/></r></p></e>
</section>
<section id="numbers" type="inconditional">
  <e><re>[0-9]+</re><p><l/><r><s n="num"/></r></p></e>
</section></dictionary>"""


@pytest.mark.needs("lttoolbox")
@pytest.mark.parametrize("flags", [[], ["-H"]])
def test_an_lttoolbox_analyser_gives_lt_procs_answers(project, flags):
    subprocess.check_output(["lt-comp", "lr", project.write("en.dix", DIX), "en.bin"])
    project.write("en.att", subprocess.check_output(["lt-print", *flags, "en.bin"]))
    words = ["saws", "oxen", "a lot", "2001", "ox"]
    printed = subprocess.check_output(
        ["lt-proc", "en.bin"], input="\n".join([*words, ""]), text=True
    )
    units = [line.strip("^$").split("/") for line in printed.splitlines()]
    assert lookup("en.att", words) == {word: set(rest) - {f"*{word}"} for word, *rest in units}


@pytest.mark.parametrize(
    ("text", "word", "outputs", "warning"),
    [
        (att("0 1 a a", "1 Infinity"), "a", [], None),
        (att("0 1 a x Infinity", "0 1 a y 2", "0 1 a z -1", "1 0.5"), "a", ["z", "y"], None),
        (att("0 1 a@_SPACE_@b @_COLON_@", "1"), "a b", [":"], None),
        (att("0 1 a x", "1", "--", "0 1 b y", "1 1 b y", "1"), "ab", [], None),
        (att("0 1 a ε", "1"), "a", [""], None),
        (att("0 1 α ε", "1"), "α", ["ε"], "is read as a letter"),
        (att("0 1 α ε 0.000000 ", "1 0.000000"), "α", [""], "is read as the empty word"),
        (att("0 1 α ε", "1 2 @0@ @0@", "2"), "α", ["ε"], None),
        (att("0 1 1 0", "1"), "1", ["0"], "is read as a digit"),
    ],
)
def test_each_dialect_is_read_and_a_guess_is_reported(project, text, word, outputs, warning):
    grammar = grammar_ls.load(project.write("t.att", text))
    assert [output for output, _ in grammar.lookup(word).outputs] == outputs
    assert [warning in note for note in grammar.notes] == ([True] if warning else [])


def test_a_wildcard_matches_the_symbols_that_only_another_section_has(project):
    """The outputs are those of `hfst-lookup`."""
    lines = [f"0 0 {IDENTITY} {IDENTITY}", "0 0 a b", "0", "--", "0 1 c d", "1"]
    path = project.write("t.att", att(*lines))
    assert lookup(path, ["c", "acz"]) == {"c": {"c", "d"}, "acz": {"bcz"}}


@pytest.mark.needs("foma")
@pytest.mark.parametrize("character", "\t\n\r ")
def test_white_space_is_a_symbol_although_foma_does_not_escape_it(project, character):
    symbol = f'"\\u{ord(character):04X}"'
    foma(f"regex {symbol}:x | a {symbol} | b:{symbol};", "write att t.att")
    expected = {character: {"x"}, f"a{character}": {f"a{character}"}, "b": {character}, "": set()}
    assert lookup("t.att", expected) == expected


def test_a_line_end_as_a_symbol_does_not_shift_the_numbers_of_later_lines(project):
    path = project.write("t.att", "0\t1\t\n\t\n\n1\nwrong\n")
    with pytest.raises(grammar_ls.GrammarLsError, match=r"t\.att:5: a line must be"):
        grammar_ls.load(path)


@pytest.mark.needs("foma")
def test_fomas_own_format_is_refused_with_the_command_that_exports_it(project):
    foma("regex a:b;", "save stack t.fst")
    with pytest.raises(grammar_ls.GrammarLsError, match=r"t\.fst: this is foma's .* 'write att'"):
        grammar_ls.load("t.fst")


def test_the_option_epsilon_leaves_fomas_label_in_force(project):
    path = project.write("t.att", att("0 1 a ε", "1 2 @0@ b", "2"))
    assert lookup(path, ["a"], epsilon="ε") == {"a": {"b"}}


def test_the_option_epsilon_settles_how_a_file_is_read(project):
    path = project.write("t.att", att("0 1 1 0", "1"))
    assert lookup(path, ["1"], epsilon="0") == {"1": {""}}
    assert grammar_ls.load(path, epsilon="@0@").notes == []


@pytest.mark.parametrize(
    "line", ["1 2 b", "1 x b b", "1 2 b b heavy", "1 2 b b 1 2", "2 -inf", "?"]
)
def test_a_malformed_line_is_named_by_its_number(project, line):
    path = project.write("t.att", att("0 1 a a", "0 1 c c", line, "2"))
    with pytest.raises(grammar_ls.GrammarLsError, match=r"t\.att:3: a line must be"):
        grammar_ls.load(path)


@pytest.mark.parametrize("arcs", [["0 1 e x", "1 2 \u0301 y"], ["0 2 é xy"], ["0 2 e\u0301 xy"]])
@pytest.mark.parametrize("word", ["é", "e\u0301"])
def test_an_accent_matches_whether_or_not_it_is_composed(project, arcs, word):
    project.write("t.att", att(*arcs, "2"))
    project.write("g.xml", single_pattern(include("t.att", "COMPILED")))
    for name in ("t.att", "g.xml"):
        (match,) = grammar_ls.load(name).run(f"({word})").results
        assert (match.start, match.end, match.rewritten) == (1, 1 + len(word), "xy")


@pytest.mark.parametrize(
    ("arcs", "word"),
    [(["0 1 \u1100 x", "1 2 \u1161 y"], "\uac00"), (["0 2 \u1f71 xy"], "\u1f71")],
    ids=["jamo", "oxia"],
)
def test_other_characters_that_nfc_changes_match_too(project, arcs, word):
    project.write("t.att", att(*arcs, "2"))
    project.write("g.xml", single_pattern(include("t.att", "COMPILED")))
    for name in ("t.att", "g.xml"):
        assert [match.rewritten for match in grammar_ls.load(name).run(word).results] == ["xy"]


def test_accents_and_flags_count_on_whichever_side_is_read(project):
    project.write("t.att", att("0 1 x e", "0 1 z @R.F@", "1 2 y \u0301", "2"))
    included = macro("T", include("t.att", "COMPILED"))
    expected = {"é": {"xy"}, "\u0301": set()}
    assert lookup("t.att", expected, inverse=True) == expected
    grammar_ls.compile("t.att", "inverse.fsa", inverse=True)
    assert lookup("inverse.fsa", expected) == expected
    project.write("g.xml", single_pattern(ref("T"), included))
    assert lookup("g.xml", expected, inverse=True) == expected
    project.write("g.xml", single_pattern(op("UNION", ref("T"), op("INVERT", ref("T"))), included))
    assert lookup("g.xml", [*expected, "zy"]) == expected | {"zy": {"\u0301"}}


def test_endless_outputs_are_cut_without_a_limit_even_if_they_branch(project):
    ways_out = [line for state in range(2, 40) for line in (f"1 {state} @0@ @0@", str(state))]
    path = project.write("t.att", att("0 1 a a", "1 1 @0@ x", "1 1 @0@ y", *ways_out))
    (result,) = grammar_ls.lookup(path, "a", limit=0)
    assert (len(result.outputs), result.truncated) == (100, True)


@pytest.mark.parametrize("limit", [3, 0])
def test_endless_outputs_are_truncated_shortest_first(project, limit):
    path = project.write("t.att", att("0 1 a a", "1 1 @0@ b", "1 1 @0@ @0@", "1"))
    (result,) = grammar_ls.lookup(path, "a", limit=limit)
    assert result.truncated
    assert [output for output, _ in result.outputs] == ["a" + "b" * n for n in range(limit or 100)]
    assert grammar_ls.load(path, match="all").run("a").truncated


def test_a_transducer_that_grows_too_large_when_determinized_still_runs(project):
    ninth_from_last = [f"{n} {n + 1} {letter} x" for n in range(1, 9) for letter in "ab"]
    path = project.write("t.att", att("0 0 a a", "0 0 b b", "0 1 a a", *ninth_from_last, "9"))
    grammar = grammar_ls.load(path, max_growth=10)
    assert format_results(grammar, "ba" + "b" * 8) == ["t(babbbbbbbb) -> baxxxxxxxx"]


def test_exponentially_many_paths_or_outputs_end_at_the_limit(project):
    same = project.write("same.att", att("0 0 a x", "0 1 a x", "1 0 a x", "1 1 a x", "0", "1"))
    assert lookup(same, ["a" * 200]) == {"a" * 200: {"x" * 200}}
    (result,) = grammar_ls.lookup(project.write("t.att", att("0 0 a x", "0 0 a y", "0")), "a" * 200)
    assert (len(result.outputs), result.truncated) == (100, True)


def test_a_loop_of_negative_weight_is_reported(project):
    path = project.write("t.att", att("0 1 a a", "1 1 @0@ b -1", "1"))
    with pytest.raises(grammar_ls.GrammarLsError, match=r"t\.att: a loop .* negative weight"):
        grammar_ls.lookup(path, "a")


@pytest.mark.parametrize(
    ("policy", "expected"),
    [("longest", ["t(ab) -> xy", "t(a) -> x"]), ("shortest", ["t(a) -> x", "t(a) -> x"])],
)
def test_matches_are_found_in_a_text(project, policy, expected):
    path = project.write("t.att", att("0 1 a x", "1 2 b y", "1 2 b <heavy> 1", "1", "2"))
    assert format_results(grammar_ls.load(path, match=policy), "-ab-a") == expected


# "do", "dos", "undo" and "undoable"; a flag rules out "doable".
VERBS = ["0 1 @P.UN.ON@ @P.UN.ON@", "1 2 un un", "0 2 @0@ @0@", "2 3 do do", "3 5 +3Sg s"]
VERBS += ["3 4 @R.UN.ON@ @R.UN.ON@", "4 5 +Able able", "3", "5"]


def test_the_command_prints_a_line_of_json_or_a_table_for_each_word(project):
    project.write("t.att", att(*VERBS))
    project.write("words.txt", "doable\n")
    process = project.cli("lookup", "t.att", "dos", "--lines", "words.txt", "--inverse", "--json")
    assert list(map(json.loads, process.stdout.splitlines())) == [
        {"input": "dos", "truncated": False, "outputs": [{"output": "do+3Sg", "weight": 0.0}]},
        {"input": "doable", "truncated": False, "outputs": []},
    ]
    process = project.cli("lookup", "t.att", "-", stdin="undo+Able\nx\n")
    assert process.stdout == "undo+Able\tundoable\n\nx\t+?\n\n"


def test_a_test_file_lists_every_analysis(project):
    project.write("t.att", att(*VERBS, "3 5 +Pl s"))
    header = "grammar: t.att\ninverse: true\nwhole-word: true\n\n"
    body = "dos\n  => do+Pl\n  => do+3Sg\n* doable\nundos\n  => undo+Pl\ndox\n"
    (report,) = grammar_ls.test(project.write("t.gtest", header + body))
    assert [verdict.failure for verdict in report.verdicts] == [
        None,
        None,
        "unexpected 'undo+3Sg'",
        "not accepted: after 'do' it needs 's', but finds 'x'",
    ]


def test_generation_and_explanation_obey_the_flags(project):
    path = project.write("t.att", att(*VERBS))
    generated = grammar_ls.generate(path, inverse=True)
    assert (generated.sentences, generated.truncated) == (
        ["do", "dos", "undo", "undos", "undoable"],
        False,
    )
    assert set(grammar_ls.generate(path, inverse=True, seed=1).sentences) == {*generated.sentences}
    reason, *_ = grammar_ls.explain(path, "doable", inverse=True).reasons
    assert reason.message == "after 'do' it needs 's', but finds 'able'"


def test_an_explanation_reads_past_an_accent_on_its_own_arc(project):
    path = project.write("t.att", att("0 1 e e", "1 2 \u0301 \u0301", "2 3 s s", "3"))
    reason, *_ = grammar_ls.explain(path, "éx").reasons
    assert reason.message == "after 'é' it needs 's', but finds 'x'"


def test_diff_finds_an_added_analysis_and_ignores_the_files_names(project):
    project.write("old.att", att(*VERBS))
    project.write("new.att", att(*VERBS, "3 5 +Pl s"))
    comparison = grammar_ls.diff("old.att", "new.att", inverse=True)
    assert comparison.differences[0].old.input == "dos"
    assert not comparison.exact  # Nothing proves that the first difference is a shortest one.
    assert {difference.kind for difference in comparison.differences} == {"changed"}
    same = grammar_ls.diff(
        "old.att", project.write("same.att", att(VERBS[0], *reversed(VERBS[1:])))
    )
    assert (same.differences, same.exact) == ([], True)


def test_diff_shows_the_weights_if_nothing_else_has_changed(project):
    project.write("old.att", att("0 1 a x 0.5", "1"))
    project.write("new.att", att("0 1 a x 0.75", "1"))
    printed = project.cli("diff", "old.att", "new.att").stdout
    assert printed.startswith("changed  a\n  - x / 0.5\n  + x / 0.75\n")


def test_diff_compares_two_acceptors_exactly(project):
    project.write("old.att", att("0 1 a", "0 2 a", "1 3 b", "2 3 c", "3"))
    project.write("new.att", att("0 1 a", "1 2 b", "1 2 c", "2 3 d", "2", "3"))
    comparison = grammar_ls.diff("old.att", "new.att")
    assert ([old.input for old, _ in comparison.differences], comparison.exact) == (["abd"], True)


@pytest.mark.needs("foma", "pynini")
@pytest.mark.parametrize(
    ("operation", "first", "second", "combined"),
    [
        ("compose", "a -> b", 'b -> "<N>" || _ z', "A .o. B"),
        ("compose", "?:a", "a:?", "?:? | a"),  # foma's own result lacks b:b.
        ("compose", '"@P.F.A@" a b "@R.F.A@" | b "@R.F.A@"', "b -> x || a _ .#.", "{ab}:{ax}"),
        ("compose", '["@P.F.A@" a | b | z]+ "@R.F.A@"', "b a:x", "b a:x"),
        ("union", "a:b ?", "z:a ? ?", "A | B"),
        ("difference", "? ?", "a ? | ? b", "A - B"),
    ],
)
def test_fsm_brings_two_alphabets_into_line(project, operation, first, second, combined):
    foma(
        *(f"define A {first};", "regex A;", "write att a.att"),
        *(f"define B {second};", "regex B;", "write att b.att", "clear stack"),
        *(f"regex {combined};", "save stack expected.fst"),
    )
    assert project.cli("fsm", operation, "a.att", "b.att", "-o", "out.att").returncode == 0
    words = [*WORDS, "y", "yy", "ay", "zyy"]
    assert lookup("out.att", words) == flookup("expected.fst", words)


@pytest.mark.needs("pynini")
def test_fsm_combines_a_compiled_grammar_with_another_tools_rule(project):
    noun = op("CONCAT", op("PLUS", op("PRE-DEF", "Letter")), op("SYMBOL", "+N"))
    grammar_ls.compile(project.write("g.xml", single_pattern(noun)), "nouns.att")
    project.write("rule.att", att(f"0 0 {IDENTITY} {IDENTITY}", "0 0 ж +Zh", "0"))
    project.cli("fsm", "compose", "nouns.att", "rule.att", "-o", "out.att")
    assert lookup("out.att", ["aж語+N", "1+N"]) == {"aж語+N": {"a+Zh語+N"}, "1+N": set()}
