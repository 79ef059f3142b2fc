"""Compressing a dictionary into a `.bin` and an `.inf`."""

import random

import pytest

import grammar_ls
from grammar_ls.formalisms.local.formats.dela.inf_document import InfDocument
from grammar_ls.formalisms.local.formats.dela.reader import DelaCodes, DelaEntry
from grammar_ls.formalisms.local.model.alphabet import UNICODE
from grammar_ls.formalisms.local.runtime.dictionaries import CompressedDictionary
from grammar_ls.workspace.workspace import disk_snapshot


def escaped(text):
    return "".join(letter if letter.isalnum() else "\\" + letter for letter in text)


def test_the_files_have_the_layout_of_unitexs_manual(project):
    path = project.write("d.dic", "ab,a.N:p\ncb,c.N:p\nab,a.N:p\na b,aa b.V\n")
    statistics = grammar_ls.compile(path, "d.bin").statistics
    assert (project.folder / "d.inf").read_bytes().decode("utf-16").splitlines() == [
        "0000000002",
        "1.N:p",
        "0a 0.V",
    ]
    # The states are those before any letter, after "a", "c" and "a ", and one for each `.inf` line.
    assert statistics == {"entries": 3, "forms": 3, "states": 6, "transitions": 6}


def test_any_entries_are_read_back_from_the_compressed_form(project):
    rng = random.Random(0)

    def word():
        return "".join(rng.choices("aab1 -_,.=/\\+é𠀀", k=rng.randint(1, 5)))

    codes = [DelaCodes(("N", "a,b/c"), ("p", "x:y")), DelaCodes(("V",), ())]
    entries = {DelaEntry(word(), word(), rng.choice(codes)) for _ in range(1500)}
    lines = [
        f"{escaped(form)},{escaped(lemma)}.{'+'.join(map(escaped, grammatical))}"
        + "".join(f":{escaped(code)}" for code in inflections)
        for form, lemma, (grammatical, inflections) in sorted(entries)
    ]
    binary, inf = grammar_ls.compile(project.write("d.dic", "\n".join(lines)), "d.bin").files
    inf_document = disk_snapshot([inf], {}).document_as(inf, InfDocument)
    dictionary = CompressedDictionary(binary, binary.read_bytes(), inf_document, UNICODE)
    assert sorted(dictionary.entries_with_prefix("")) == sorted(entries)


def test_a_malformed_line_is_a_warning(project):
    project.write("d.dic", "cat,.N\ndog\n")
    process = project.cli("compile", "d.dic", "-o", "d.bin")
    assert process.returncode == 0
    assert process.stdout.splitlines()[:3] == ["wrote d.bin", "wrote d.inf", "entries: 1"]
    assert process.stderr.startswith("warning: d.dic:2:1: a comma must follow the form")


@pytest.mark.parametrize(
    ("content", "output", "message"),
    [("cat,.N\n", "d.xml", "compiles to a .bin file"), ("/ nothing\n", "d.bin", "has no entries")],
)
def test_nothing_is_written_if_there_is_no_bin_to_write(project, content, output, message):
    with pytest.raises(grammar_ls.GrammarLsError, match=message):
        grammar_ls.compile(project.write("d.dic", content), output)
    assert [path.name for path in project.folder.iterdir()] == ["d.dic"]
