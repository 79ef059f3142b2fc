"""The four compiled formats: each behaves like its source, in grammar-ls and in other tools."""

import random
import subprocess

import pytest

import grammar_ls
from grammar_ls.formalisms.regular.formats.compiled import records
from tests.prerequisites import require
from tests.regular.markup import (
    chars,
    format_results,
    grammar,
    include,
    op,
    pattern,
    ref,
    single_pattern,
    slot,
    string,
    token,
    weight,
)

WORD = pattern("Word", 2, op("PLUS", ref("Letter")))
PATTERNS = (
    WORD,
    pattern("If", 1, string("if")),
    pattern(
        "Quote #1",
        3,
        op(
            "CONCAT",
            string('"'),
            op("STAR", op("DIFFERENCE", op("SIGMA"), string('"'))),
            string('"'),
        ),
    ),
    pattern("Digits", 4, op("PLUS", chars("0", "9"))),
)
PLURAL = op(
    "CONCAT",
    slot("stem", op("PLUS", ref("Letter"))),
    weight(0.5, op("CROSS", string("y!"), string("i s"))),
)
GRAMMARS = {
    "priorities": grammar(*PATTERNS, input_type="scanner"),
    "ambiguities": grammar(*PATTERNS, ambiguities="true", epsilon_code="EPS"),
    "transducer": grammar(*PATTERNS, pattern("Plural", 0, PLURAL)),
    "tokens": grammar(
        pattern("Pair", 1, op("CONCAT", token("If"), slot("what", op("SIGMA")))),
        input_type="tokens",
        scanner="words.xml",
    ),
    "nothing": single_pattern(op("EMPTY")),
}
TEXTS = ["if", 'if iffy語 "a\t𝄞 b"007', "жfly!", "", "if0"]


def outcomes(path, **options):
    compiled = grammar_ls.load(path, **options)
    return [compiled.run(text).to_json() for text in TEXTS]


@pytest.mark.parametrize("suffix", [".xml", ".fsa", ".att", ".sqlite"])
@pytest.mark.parametrize("name", GRAMMARS)
def test_each_format_loads_back(project, name, suffix):
    if name == "transducer":
        require("pynini")
    project.write("words.xml", GRAMMARS["priorities"])
    source = project.write("g.xml", GRAMMARS[name])
    expected = outcomes(source)
    assert any(outcome["results"] for outcome in expected) == (name != "nothing")
    statistics = grammar_ls.compile(source, f"out/g{suffix}").statistics
    source.unlink()
    assert outcomes(f"out/g{suffix}") == expected
    assert grammar_ls.compile(f"out/g{suffix}").statistics == statistics


@pytest.mark.parametrize("suffix", [".xml", ".fsa", ".att", ".sqlite"])
def test_a_compiled_automaton_can_be_included_and_tested(project, suffix):
    grammar_ls.compile(project.write("word.xml", grammar(WORD)), f"w{suffix}")
    body = op(
        "CONCAT", op("DIFFERENCE", include(f"w{suffix}", "COMPILED"), string("no")), string("!")
    )
    compiled = grammar_ls.load(project.write("g.xml", single_pattern(body)))
    assert [text for text in ("né!", "no!", "語!", "1!") if compiled.run(text).accepted] == [
        "né!",
        "語!",
    ]
    (report,) = grammar_ls.test(project.write("t.gtest", f"grammar: w{suffix}\n\nné\n* 1\n"))
    assert (len(report.verdicts), report.failures, report.error) == (2, [], None)


def test_separate_automata_replace_their_earlier_files_in_the_output_folder(project):
    source = grammar(*PATTERNS[:2], separated_fsm="true", file_format="binary", output_dir="built")
    grammar_ls.compile(project.write("g.xml", source))
    grammar_ls.compile(project.write("g.xml", source.replace(">if<", ">so<")))
    assert sorted(path.name for path in (project.folder / "built").iterdir()) == [
        "g.1-If.fsa",
        "g.2-Word.fsa",
    ]
    assert format_results(grammar_ls.load("built/g.1-If.fsa"), "so if") == ["If(so)"]
    assert format_results(grammar_ls.load("built/g.2-Word.fsa"), "so") == ["Word(so)"]


def test_separate_entries_share_a_database(project):
    grammar_ls.compile(
        project.write("g.xml", grammar(*PATTERNS[:2], separated_fsm="true")), "all.db"
    )
    assert format_results(grammar_ls.load("all.db", start="Word"), "if") == ["Word(if)"]
    with pytest.raises(grammar_ls.GrammarLsError, match="'If' or 'Word'"):
        grammar_ls.load("all.db")


def test_a_failed_compile_leaves_the_old_output(project):
    project.write("out.fsa", "old")
    project.write("g.xml", single_pattern(ref("Missing")))
    assert project.cli("compile", "g.xml", "-o", "out.fsa").returncode == 2
    assert project.read("out.fsa") == "old"


@pytest.mark.parametrize("suffix", [".xml", ".fsa", ".att"])
def test_a_damaged_file_is_rejected_or_still_runs(project, suffix):
    source = grammar(
        pattern("A", 1, slot("s", op("PLUS", chars("a", "c")))), pattern("B", 2, string("if"))
    )
    (path, *_) = grammar_ls.compile(project.write("g.xml", source), f"out{suffix}").files
    original, rng, rejections = path.read_bytes(), random.Random(0), 0
    for _ in range(150):
        offset = rng.randrange(len(original))
        path.write_bytes(
            original[:offset]
            + rng.choice([b"", b"9", b"0", b"-"])
            + original[offset + rng.choice([1, 1, 10**6]) :]
        )
        try:
            grammar_ls.load(path).run("abc if")
        except grammar_ls.GrammarLsError as error:
            assert path.name in str(error)
            rejections += 1
    assert rejections > 30


def test_a_later_format_version_is_rejected_with_its_number(project):
    (path,) = grammar_ls.compile(project.write("g.xml", grammar(WORD)), "out.xml").files
    path.write_text(path.read_text().replace('AUTOMATON version="1"', 'AUTOMATON version="3"'))
    with pytest.raises(grammar_ls.GrammarLsError, match="version 3; update grammar-ls"):
        grammar_ls.load(path)


@pytest.mark.needs("pynini")
def test_openfst_reads_the_text_and_finds_it_minimal(project):
    import pywrapfst

    source = single_pattern(op("INFIX", op("CONCAT", string("a b"), ref("Digit"))))
    statistics = grammar_ls.compile(project.write("g.xml", source), "g.att").statistics
    symbols = pywrapfst.SymbolTable.read_text("g.att.syms")
    compiler = pywrapfst.Compiler(isymbols=symbols, osymbols=symbols)
    compiler.write(project.read("g.att"))
    assert compiler.compile().minimize().num_states() == statistics["states"] == 5


@pytest.mark.needs("foma")
def test_foma_reads_the_text_and_names_the_patterns(project):
    grammar_ls.compile(project.write("g.xml", grammar(*PATTERNS, ambiguities="true")), "g.att")
    subprocess.run(
        ["foma", "-q", "-e", "read att g.att", "-e", "save stack g.foma", "-s"], check=True
    )
    words = 'if\nžena\n"→"\n0\n4a\n'
    process = subprocess.run(
        ["flookup", "-i", "-x", "g.foma"], input=words, capture_output=True, text=True
    )
    assert sorted(process.stdout.split()) == sorted(
        ["if#1", "if#2", "žena#2", '"→"#3', "0#4", "+?"]
    )


def test_another_tools_automaton_runs(project):
    project.write(
        "other.att",
        "0\t1\ta\tb\t0.5\n1\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n1\t2\t@0@\tc\n2\n",
    )
    assert format_results(grammar_ls.load("other.att"), "xa語") == ["other(a語) -> b語c"]


@pytest.mark.parametrize("name", ["c.fsa", "c.db"])
@pytest.mark.needs("pynini")
def test_a_compiled_file_is_compared_and_converted(project, name):
    rewriting = single_pattern(op("CROSS", string("a"), string("b")))
    grammar_ls.compile(project.write("g.xml", rewriting), name)
    assert grammar_ls.diff("g.xml", name).differences == []
    grammar_ls.convert(name, "c.att")
    assert grammar_ls.load("c.att").run("a").accepted


def test_converting_to_another_formalisms_extension_is_rejected(project):
    with pytest.raises(grammar_ls.GrammarLsError, match=r"g\.grf: a regular grammar converts to"):
        grammar_ls.convert(project.write("g.xml", single_pattern(string("a"))), "g.grf")


def test_a_file_of_an_earlier_version_still_opens(project, monkeypatch):
    grammar_ls.compile(project.write("g.xml", single_pattern(string("a"))), "g.fsa")
    monkeypatch.setattr(records, "VERSION", records.VERSION + 1)
    assert grammar_ls.load("g.fsa").run("a").accepted
