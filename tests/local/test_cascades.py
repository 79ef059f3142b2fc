"""A cascade gives the text of Unitex's Cassys, and locates its tags in the text as given.

Unless a test says otherwise, the expected texts are those of Unitex 3.3 or of its manual.
"""

import json
import random

import pytest
from lxml import etree

import grammar_ls
from grammar_ls import GrammarLsError
from grammar_ls.formalisms.local.runtime import streaming
from tests.local.rewriting import ALPHABET, paths, stream, tagger
from tests.support import ROOT, SHARED, chain

SHARED_CASES = SHARED / "unitex-projects" / "cascades"

GRAPHS = {
    "month": tagger("month", "May+June"),
    "number": tagger("number", "<NB>"),
    "date": tagger("date+short:s", "<number>", "<month>"),
    "sum": tagger("sum", "(", "<number>+<sum>", "\\+", "<number>+<sum>", ")"),
    "city": paths(["city of", "$*", "<FIRST>/{", "<E>/,.place}"]),
    "places": paths(["$G/{", "<E>/,.place", "<E>/+known}"]),
    "months": paths(["$G/{", "month.when/,.date", "<E>/}"]),
    "drop": paths(["b a/a"]),
    "um": chain("um"),
    "swap": chain("$a(", "<FIRST>", "$a)", ",", "$b(", "<FIRST>", "$b)", "<E>/{$b$,.first} $a$"),
    "doctor": chain("Dr ./{Doctor,.title}"),
    "nest": tagger("month", "<month>"),
    "flip": paths(["a/b"], ["b/a"]),
    "double": chain("a/a a"),
    "same": chain("a/a"),
    "noun": tagger("noun", "<N>+<!DIC>"),
    "empty": chain("a/{a,.N+$v$+x+$v$}"),
}


def cascade(project, steps, graphs=None, **options):
    """Load a cascade of steps such as `date` or `drop Replace * 0`, separated by semicolons."""
    project.write("Alphabet.txt", ALPHABET)
    lines = []
    for name, *fields in map(str.split, steps.split(";")):
        project.write(f"Graphs/{name}.grf", (graphs or GRAPHS)[name])
        mode, *rest = fields or ["Merge"]
        lines.append(" ".join([f'"{name}.fst2"', mode, "Enabled", *rest]))
    return grammar_ls.load(project.write("CasSys/main.csc", "\n".join(lines)), **options)


def located(grammar, text):
    """Return the part of a text that each tag stands for, with those of the tags inside it."""
    return [
        [text[tag.start : tag.end] for tag in (match, *match.nested)]
        for match in grammar.run(text).results
    ]


@pytest.mark.needs("shared")
@pytest.mark.parametrize(
    ("case", "names"),
    [
        ("own-generic", ["main"]),
        ("own-iterate", ["main"]),
        ("own-nested", ["main"]),
        ("own-tag-only-code", ["main"]),
        ("moncla-tutorial", ["analysis", "synthesis"]),
        ("casen-geo", ["analyse", "synthese"]),
    ],
)
def test_a_real_cascade_gives_unitexs_texts(case, names):
    folder = SHARED_CASES / case

    def annotate(name, text_path, markup):
        grammar = grammar_ls.load(folder / f"CasSys/{name}.csc", preprocess=True, markup=markup)
        return stream(grammar, (folder / text_path).read_text("utf-8-sig"))[1]

    def expected(name):
        return (folder / "expected" / name).read_text("utf-8")

    assert annotate(names[0], "text.txt", "tags") == expected("text_csc.raw")
    assert annotate(names[0], "text.txt", "csc") == expected("text_csc.txt")
    for name in names[1:]:
        assert annotate(name, "expected/text_csc.txt", "csc") == expected("final.txt")


@pytest.mark.needs("shared")
def test_a_deletion_does_not_garble_the_text_as_it_does_in_unitex():
    folder = SHARED_CASES / "own-empty-output"
    grammar = grammar_ls.load(folder / "CasSys/main.csc", preprocess=True)
    _, annotated = stream(grammar, (folder / "text.txt").read_text())
    assert annotated == (folder / "expected/last-step.snt").read_text()


@pytest.mark.parametrize(
    ("steps", "text", "expected"),
    [
        (
            "month; number; date",
            "On 3\nMay, 4.",
            r"On {\{3\,\.number\} \{May\,\.month\},.date+short:s}, {4,.number}.",
        ),
        ("date", "{3,.number} {x,.month}", r"{\{3\,\.number\} \{x\,\.month\},.date+short:s}"),
        ("drop Replace 1 0", "b b b a a", "b b a a"),
        ("drop Replace * 0", "b b b a a", "a a"),
        (
            "number; sum Merge * 0",
            "((1+2)+3)",
            r"{(\{(\{1\,\.number\}\+\{2\,\.number\})\,\.sum\}\+\{3\,\.number\}),.sum}",
        ),
        ("um Replace", "So um um yes um\nno, um.", "So yes\nno, ."),
        ("same Replace * 0", "a", "a"),
        ("empty Replace", "a", "{a,.N+x}"),
        (
            "city; places Merge 1 @",
            "AVALON, the city of Avalon, avalon",
            "{AVALON,.place+known}, the city of {Avalon,.place}, avalon",
        ),
        ("places Merge 1 @", "no place", "no place"),
        (
            "months Merge 1 @",
            r"{\{May\,\.month\} 4,.date} or May",
            r"{\{May\,\.month\} 4,.date} or {\{May\,\.month\},.when}",
        ),
    ],
)
def test_the_steps_rewrite_the_text(project, steps, text, expected):
    assert stream(cascade(project, steps), text)[1] == expected


@pytest.mark.parametrize(
    ("sequences", "text", "expected"),
    [
        ([["a/Z"], ["a/A"]], "a", "Z"),
        ([["<WORD>/class"], ["<N>/mask"], ["a/word"]], "a b c", "word mask class"),
        ([["a b/1"], ["b c d/2"], ["c/3"]], "a b c d", "1 c d"),
        ([["a/${1}$light"], ["a/${2}$heavy"]], "a", "heavy"),
    ],
)
def test_one_output_is_chosen_as_in_unitex(project, sequences, text, expected):
    project.write("Dela/words.dic", "a,.N\nb,.N\n")
    assert stream(cascade(project, "g Replace", {"g": paths(*sequences)}), text)[1] == expected


def test_a_tag_is_located_in_the_text_as_given(project):
    grammar = cascade(project, "um Replace; swap Replace; doctor Replace; month; number; date")
    text = "um Dr. Smith,  John left um on 12 um\r\n June."
    assert located(grammar, text) == [["Dr."], ["John"], ["12 um\r\n June", "12", "June"]]
    assert grammar.run("3 May").results[0].to_json() == {
        "start": 0,
        "end": 5,
        "output": r"{\{3\,\.number\} \{May\,\.month\},.date+short:s}",
        "codes": ["date", "short"],
        "nested": [
            {"start": 0, "end": 1, "codes": ["number"]},
            {"start": 2, "end": 5, "codes": ["month"]},
        ],
    }
    assert [grammar.run(text).accepted for text in (" 3 May ", "3 May.", "")] == [
        True,
        False,
        False,
    ]


def test_the_three_markups(project):
    cascade(project, "number; sum")
    project.write("text.txt", "<&> (1+2)\x01{S}")
    number = "<csc><form>{}</form><code>number</code></csc>".format
    arguments = ["run", "CasSys/main.csc", "--file", "text.txt", "--annotated", "out"]
    assert project.cli(*arguments, "--markup", "xml").stdout == "1 match in text.txt\n"
    root = etree.fromstring((project.folder / "out").read_bytes())
    assert (root.tag, root.text, root[0].tail) == ("text", "<&> ", "\ufffd{S}")
    assert root.xpath("csc/form/csc/form/text()") == ["1", "2"]
    _, annotated = stream(grammar_ls.load("CasSys/main.csc", markup="csc"), "<&> (1+2)")
    assert annotated == f"<&> <csc><form>({number(1)}+{number(2)})</form><code>sum</code></csc>"
    _, annotated = stream(grammar_ls.load("Graphs/number.grf", markup="csc"), "a 1")
    assert annotated == f"a {number(1)}"


@pytest.mark.parametrize(
    ("steps", "text", "cause"),
    [
        ("flip Replace * 0", "a", "comes back to a text"),
        ("double Replace * 0", "a " * 9000, "20 times as long"),
        ("month; nest Merge * 0", "May", "raise --max-passes"),
    ],
    ids=["cycle", "growth", "nesting"],
)
def test_a_step_that_never_settles_is_named(project, steps, text, cause):
    grammar = cascade(project, steps, max_passes=30)
    with pytest.raises(
        GrammarLsError, match=rf"main\.csc:\d:2: step \d, .* never settles.*{cause}"
    ):
        grammar.run(text)


def test_a_step_that_shortens_the_text_may_take_any_number_of_passes(project):
    assert stream(cascade(project, "drop Replace * 0", max_passes=2), "b " * 9 + "a")[1] == "a"


def test_a_missing_step_stops_the_run(project):
    cascade(project, "month")
    project.write("CasSys/main.csc", '"absent.fst2" Merge Disabled\n"mont.fst2" Merge\n')
    process = project.cli("run", "CasSys/main.csc", "May")
    assert process.returncode == 2
    assert "main.csc:2:2: " in process.stderr
    assert "did you mean 'month.fst2'" in process.stderr


@pytest.mark.parametrize(
    "line",
    [
        '"dates\\month.fst2" Merge',
        '"/dates/month.fst2" M Enabled 1 0 # months',
        '"C:\\Users\\me\\French\\Graphs\\dates\\month.fst2" MERGE Enabled',
        '"/home/me/unitex/dates/month.fst2" Merge',
        '"Dates/Month.grf" Merge',
    ],
)
def test_the_ways_to_name_a_graph(project, line):
    project.write("Alphabet.txt", ALPHABET)
    project.write("Graphs/dates/month.grf", GRAPHS["month"])
    assert grammar_ls.load(project.write("CasSys/main.csc", line)).run("May").accepted


@pytest.mark.parametrize(
    ("line", "code", "severity"),
    [
        ("«month.fst2» Merge", "csc-syntax", "error"),
        ('«"month.fst2 Merge»', "csc-syntax", "error"),
        ('«"month.fst2"»', "csc-syntax", "error"),
        ('"month.fst2" «merge» Enabled', "csc-syntax", "error"),
        ('"month.fst2" Merge Enabled «2» 0', "csc-syntax", "error"),
        ('"month.fst2" Merge Enabled 1 0 «0»', "csc-syntax", "error"),
        ('"«other/month.fst2»" Merge', "unknown-step", "error"),
        ('"«absent.fst2»" Merge Disabled', "unknown-step", "hint"),
        ('"«Month.fst2»" Merge', "subgraph-case", "warning"),
        ('"«month.fst2»" Merge Enabled 1 @', "bad-generic-graph", "warning"),
        ('"«places.fst2»" Merge Enabled 1 0', "bad-generic-graph", "warning"),
        ('"«malformed.fst2»" Merge Enabled 1 @', "bad-generic-graph", "error"),
    ],
)
def test_a_step_is_checked(project, line, code, severity):
    for name in ("month", "places"):
        project.write(f"{name}.grf", GRAPHS[name])
    project.write("malformed.grf", chain("$G/{", "<E>/place}"))
    project.assert_only_problem("main.csc", line, code, severity)


def test_the_codes_of_a_cascades_tags_need_no_dictionary(project):
    assert cascade(project, "month; number; date").notes == []
    assert grammar_ls.check(project.folder) == []
    project.write("Dela/words.dic", "cat,.N\n")
    assert project.problems("Graphs/date.grf", chain("<number>", "<mnth>")) == [
        ("unknown-code", "mnth")
    ]


def test_a_code_that_nothing_defines_is_named(project):
    (note,) = cascade(project, "month; noun").notes
    assert "noun.grf:9:2: there is no dictionary, and no step writes what <N> asks for" in note


def test_an_explanation_has_each_steps_text_and_the_box_that_made_each_tag(project):
    cascade(project, "um Replace; number; month; sum; date")
    reasons = grammar_ls.explain("CasSys/main.csc", "um 3 May").reasons
    date = "{{3,.number} {May,.month},.date+short:s}"
    assert [(reason.message.strip(), reason.line) for reason in reasons] == [
        ("step 1, um:  3 May", 1),
        ("box 2 of um deletes 'um'", 7),
        ("step 2, number:  {3,.number} May", 2),
        ("box 5 of number makes {3,.number}", 10),
        ("step 3, month:  {3,.number} {May,.month}", 3),
        ("box 5 of month makes {May,.month}", 10),
        ("step 4, sum: nothing changes", 4),
        (r"step 5, date:  {\{3\,\.number\} \{May\,\.month\},.date+short:s}", 5),
        (f"box 6 of date makes {date}", 11),
    ]
    assert reasons[-1].path == str(project.folder / "Graphs" / "date.grf")


def test_coverage_and_generation_reach_every_step(project):
    cascade(project, "city; places Merge 1 @; month")
    project.write("t.gtest", "grammar: CasSys/main.csc\n\ncity of Ys, Ys\n=> {Ys,.place}\n")
    unused = [rule.name for rule in grammar_ls.coverage("t.gtest") if not rule.sentences]
    assert unused == ["box 3 of month", "box 4 of month", "box 5 of month"]
    generated = grammar_ls.generate("CasSys/main.csc")
    assert (sorted(generated.sentences), generated.truncated) == (["June", "May"], True)


def test_streaming_gives_the_same_results_as_a_whole_run(project, monkeypatch):
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 0)
    project.write("Dela/words.dic", "red fox,.N\nb,.N\n")
    steps = "um Replace; drop Replace * 0; city; places Merge 1 @; month; number; date; noun"
    words = [
        "um",
        "b",
        "a",
        "city of",
        "Ys",
        "Oz",
        "12",
        "May",
        "red",
        "fox",
        ".",
        "e\u0301",
        "{S}",
    ]
    rng = random.Random(1)
    text = "".join(rng.choice(words) + rng.choice([" ", " ", "  ", "\r\n"]) for _ in range(250))
    for preprocess in (False, True):
        grammar = cascade(project, steps, preprocess=preprocess)
        matches, annotated = stream(grammar, text)
        assert matches == list(grammar.run(text).results)
        assert "known}" in annotated
        assert stream(grammar, text, 23) == (matches, annotated)


def test_several_jobs_give_the_same_output(project):
    cascade(project, "month; number; date")
    for day in (1, 2, 3):
        project.write(f"texts/{day}.txt", f"On {day} May")
    process = project.cli("run", "CasSys/main.csc", "--file", "texts", "--json", "--jobs", "2")
    grammar = grammar_ls.load("CasSys/main.csc")
    assert [json.loads(line)["results"] for line in process.stdout.splitlines()] == [
        grammar.run(f"On {day} May").to_json()["results"] for day in (1, 2, 3)
    ]


def test_the_example_is_clean_and_its_dictionary_is_up_to_date(project):
    example = ROOT / "examples" / "named-entities"
    assert grammar_ls.check(example) == []
    assert [report.error or report.failures for report in grammar_ls.test(example)] == [[], [], []]
    grammar_ls.inflect(example / "Dela" / "noun-lemmas.dic", "nouns.dic")
    assert project.read("nouns.dic") == (example / "Dela" / "nouns.dic").read_text()


def test_a_cascade_without_enabled_steps_says_so(project):
    (note,) = grammar_ls.load(project.write("main.csc", '"old.fst2" Merge Disabled')).notes
    assert "no step is enabled" in note


def test_a_check_finds_a_missing_subgraph_at_any_depth(project):
    project.write("Graphs/inner.grf", chain("May+:gone"))
    assert cascade(project, "outer", {"outer": tagger("month", ":inner")}).run("May").accepted
    for name in ("CasSys/main.csc", "Graphs/outer.grf"):
        errors = [problem for problem in grammar_ls.check(name) if problem.severity == "error"]
        assert [problem.path.name for problem in errors] == ["inner.grf"]
