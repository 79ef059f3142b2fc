"""Real graphs run on novels, compared with the matches that Unitex 3.3 found."""

import csv
import json

import pytest

import grammar_ls
from grammar_ls.engine.loading import load
from grammar_ls.formalisms import parse_options
from grammar_ls.workspace.workspace import Workspace
from tests.support import ROOT, SHARED

UNITEX = SHARED / "unitex"

# All cases share one workspace, so that each dictionary is read once.
WORKSPACE = Workspace()


COMPRESSED = {"en": "dela-en-public.bin", "fr": "corpus-v2.bin"}


def cases(*languages):
    if not (UNITEX / "cases.tsv").is_file():
        # One test stands for them all, so that `shared` reports it as left out or fails it.
        return [pytest.param(None, id="every case of cases.tsv")]
    rows = csv.DictReader((UNITEX / "cases.tsv").read_text().splitlines(), delimiter="\t")
    return [
        pytest.param(row, id=row["expected"][9:-6]) for row in rows if row["language"] in languages
    ]


def options_of(case):
    folder = UNITEX / case["language"]
    return {"alphabet": folder / "Alphabet.txt", "dictionary": folder / "corpus.dic"}


def matches(grammar, case, **options):
    corpus = (UNITEX / case["language"] / "corpus.txt").read_bytes().decode()
    values = options_of(case) | options | {"match": case["match"], "output": case["output"]}
    files = WORKSPACE.snapshot(grammar, parse_options(values, UNITEX), is_live=False)
    outcome = load(files).run(corpus)
    assert not outcome.truncated
    return sorted((match.start, match.end, match.output) for match in outcome.results)


def expected(case):
    rows = map(json.loads, (UNITEX / case["expected"]).read_bytes().splitlines())
    return sorted({(row["start"], row["end"], row["output"]) for row in rows})


def test_no_case_is_missing(shared):
    assert len(cases("en", "fr", "de", "pl")) == 27


@pytest.mark.parametrize("case", cases("en", "fr", "de", "pl"))
def test_a_case_gives_unitexs_matches_in_every_format(shared, tmp_path, case):
    original = UNITEX / case["language"] / case["graph"]
    xml, back, rtn = tmp_path / "xml/main.xml", tmp_path / "back/main.grf", tmp_path / "rtn.xml"
    grammar_ls.convert(original, xml)
    grammar_ls.convert(xml, back)
    grammar_ls.compile(original, rtn)
    for grammar in (original, xml, back, rtn):
        assert matches(grammar, case) == expected(case), grammar


@pytest.mark.parametrize("case", cases("en", "fr"))
def test_a_compressed_dictionary_gives_the_same_matches(shared, case):
    folder = UNITEX / case["language"]
    dictionary = folder / "Dela" / COMPRESSED[case["language"]]
    result = matches(folder / case["graph"], case, dictionary=dictionary)
    if case["graph"] == "Own/morphology.grf":
        assert set(result) > set(expected(case))  # The whole dictionary has more stems.
    else:
        assert result == expected(case)


def test_check_finds_the_real_errors_and_no_others(shared):
    errors = [problem for problem in grammar_ls.check(UNITEX) if problem.severity == "error"]
    assert {(problem.path.relative_to(UNITEX).as_posix(), problem.code) for problem in errors} == {
        ("de/Dela/num/num.grf", "unknown-subgraph"),
        ("de/Graphs/dict/num/2bis999.grf", "unknown-subgraph"),
    }


def test_every_graph_round_trips_through_xml(shared, tmp_path):
    def lines(path):
        data = path.read_bytes()
        is_utf16 = data.startswith(b"\xff\xfe")
        text = data.decode("utf-16" if is_utf16 else "utf-8")
        return is_utf16, "\r\n" in text, [line.rstrip(" ") for line in text.splitlines()]

    originals = sorted(UNITEX.rglob("*.grf"))
    assert len(originals) == 222
    for number, original in enumerate(originals):
        xml = tmp_path / f"{number}/xml/{original.stem}.xml"
        back = tmp_path / f"{number}/back/{original.name}"
        grammar_ls.convert(original, xml)
        grammar_ls.convert(xml, back)
        assert lines(back) == lines(original), original


def test_the_examples_pass_their_test_files():
    examples = ROOT / "examples"
    reports = [*grammar_ls.test(examples / "dates"), *grammar_ls.test(examples / "purpose")]
    assert [(len(report.verdicts), report.failures, report.error) for report in reports] == [
        (7, [], None),
        (3, [], None),
    ]
