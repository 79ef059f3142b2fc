"""A file's encoding, line endings and Unicode normalisation do not affect its results."""

import re
import shutil
import unicodedata

import pytest

import grammar_ls
from tests.fuzz.samples import SENTENCES, write_samples
from tests.support import ROOT, chain, graph, subgraph_call


def encode_with_declaration(text, codec):
    """Encode XML in a legacy encoding that it declares. Other files cannot, and stay UTF-8."""
    if not re.match("<[^<]", text):  # XTAG's lexicon begins with "<<".
        return text.encode()
    bare = re.sub(r"\A<\?xml.*?\?>", "", text)
    return f'<?xml version="1.0" encoding="{codec}"?>{bare}'.encode(codec, "xmlcharrefreplace")


ENCODERS = {
    "UTF-8 with a BOM, CR LF": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 with a BOM, CR LF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big-endian with a BOM": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 little-endian": lambda text: text.encode("utf-16-le"),
    "UTF-16 big-endian, CR": lambda text: text.replace("\n", "\r").encode("utf-16-be"),
    "decomposed accents": lambda text: unicodedata.normalize("NFD", text).encode(),
    "a declared code page": lambda text: encode_with_declaration(text, "cp1250"),
}


def results(project):
    """Return the problems, verdicts and run results of all the files in the project."""
    problems = [
        (problem.path.name, problem.line, problem.code) for problem in grammar_ls.check(".")
    ]
    verdicts = [
        (verdict.line, verdict.failure is None, verdict.accepted, len(verdict.results))
        for report in grammar_ls.test(".")
        for verdict in report.verdicts
    ]
    runs = [
        [result.spellings(sentence) for result in grammar_ls.load(name).run(sentence).results]
        for name, sentence in SENTENCES.items()
        if sentence and not name.endswith(".gtest")
    ]
    return problems, verdicts, runs


@pytest.mark.parametrize("encoder", ENCODERS)
def test_every_kind_of_file_gives_the_same_results_also_after_formatting(project, encoder):
    write_samples(project)
    shutil.copytree(ROOT / "examples" / "slovak", project.folder / "slovak")
    project.write("grammar-ls.toml", 'dictionary = ["english.dic", "verbs.dic"]\n')
    expected = results(project)
    assert len(expected[1]) > 80
    assert all(is_passed for _, is_passed, _, _ in expected[1])

    paths = [path for path in project.folder.rglob("*") if path.is_file()]
    for path in paths:
        path.write_bytes(ENCODERS[encoder](path.read_text(encoding="utf-8")))
    assert results(project) == expected

    changed = grammar_ls.format(".")
    assert len(changed) > 3
    assert results(project)[1:] == expected[1:]
    assert grammar_ls.format(".", check=True) == []


@pytest.mark.parametrize(
    "name", ["g.grf", "words.dic", "t.gtest", "Alphabet.txt", "grammar-ls.toml"]
)
def test_an_undeclared_legacy_encoding_is_reported(project, name):
    files = {
        "g.grf": chain("<N>+café"),
        "words.dic": "café,.N\n",
        "t.gtest": "grammar: g.grf\n\ncafé\n",
        "Alphabet.txt": "Cc\nAa\nFf\nÉé\n",
        "grammar-ls.toml": 'dictionary = "words.dic" # café\n',
    }
    for file_name, text in files.items():
        project.write(file_name, text.encode("cp1252" if file_name == name else "utf-8"))
    (report,) = grammar_ls.test("t.gtest")
    assert re.search(rf"{name}:\d+:\d+: byte 0x[CE]9 is not UTF-8.*--encoding", report.error)
    (report,) = grammar_ls.test("t.gtest", encoding="cp1252")
    assert (report.error, [verdict.failure for verdict in report.verdicts]) == (None, [None])


@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_paths_may_use_backslashes_and_either_normalization_form(project, form):
    """The names on disk are in the given form, while the references to them are in NFC."""
    files = {
        "mes graphes/été.grf": chain("<N>"),
        "mes graphes/a.grf": chain(":été"),
        "données/mots à.dic": "chat,.N\n",
        "g.xml": graph(subgraph_call("mes graphes\\a.grf")),
        "grammar-ls.toml": "dictionary = 'données\\mots à.dic'",
        "tests/t.gtest": "grammar: ..\\g.xml\n\nchat\n",
        "données/x.scsl": 'CHART c TREE .0 FOREST "chat" CONSTRAINTS l(.0) = "S"',
        "g.scsl": 'LABEL l = STRING INCLUDE "données\\\\x.scsl"',
        "tests/s.gtest": "grammar: ..\\g.scsl\n\nchat\n",
    }
    for name, text in files.items():
        project.write(unicodedata.normalize(form, name), text)
    reports = grammar_ls.test("tests")
    assert [
        (report.error, [verdict.failure for verdict in report.verdicts]) for report in reports
    ] == [(None, [None])] * 2
