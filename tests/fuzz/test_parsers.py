"""Fuzzing of every parser with many cheap edits: each ends in a result or in an error for users.

`test_documents` asks for every editor feature after an edit, and so can afford only a few.
"""

import random
import shutil
import traceback
from contextlib import suppress
from functools import partial

import pytest

import grammar_ls
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.engine.loading import load
from grammar_ls.errors import GrammarLsError
from grammar_ls.text.pages import Text
from grammar_ls.workspace.workspace import Workspace
from tests.fuzz.random_edits import mutate, random_edit
from tests.fuzz.samples import SEEDS, SENTENCES, SETTINGS, write_samples
from tests.support import ROOT, chain
from tests.tag import xtag

DOCUMENT_EDITS = 30 * len(SEEDS)
DATA_MUTATIONS = 6 * len(SEEDS)
EDITS_IN_A_ROW = 3
EDITS_PER_RUN = 10

pytestmark = pytest.mark.timeout(120 + 5 * len(SEEDS))

TRANSDUCER = """0\t1\t@P.CASE.GEN@\t@P.CASE.GEN@
1\t2\tc\t+N\t0.5
2\t2\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@
2\t3\t@0@\t@_SPACE_@
3\t4\t@R.CASE.GEN@\t@R.CASE.GEN@
4\t1.5
--
0\t1\t@_UNKNOWN_SYMBOL_@\tε
1\tInfinity
"""


def run(name, sentence, **options):
    return lambda: grammar_ls.load(name, **options).run(sentence)


SEARCH = run("language/search.grf", "“The ship’s crew”", preprocess=True)
COMPRESSED = run("extended.grf", "the cat sleeps", dictionary="compressed/english.bin")
COMPOUND = run("Inflection/NC_X.grf", SENTENCES["Inflection/NC_X.grf"])

DATA_FILES = {
    "language/Config": SEARCH,
    "language/Norm.txt": SEARCH,
    "language/system_dic.def": SEARCH,
    "language/arabic_typo_rules.txt": SEARCH,
    "compressed/english.bin": COMPRESSED,
    "compressed/english.inf": COMPRESSED,
    "Inflection/Morphology.txt": COMPOUND,
    "Inflection/Equivalences.txt": COMPOUND,
    "words.att": lambda: grammar_ls.lookup("words.att", ["cat", "x"]),
    **dict.fromkeys(xtag.FILES.keys() - SENTENCES.keys(), run("tiny.gram", SENTENCES["tiny.gram"])),
}
"""The files that are read but have no editor features, each with a job that reads it."""


class Crashes(dict):
    """The first input that raised an internal error at each place in the code."""

    def attempt(self, job, content):
        try:
            with suppress(GrammarLsError):
                job()
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            self.setdefault(place[:2], f"{traceback.format_exc(-4)}{content!r}")

    def assert_none(self):
        assert not self, "\n\n".join(self.values())


def check_and_run(files, sentence):
    report = diagnose(files)
    for diagnostic in report.diagnostics if report else ():
        assert 0 <= diagnostic.span.start <= diagnostic.span.end <= report.text.length
    if sentence:
        load(files).run(sentence)


@pytest.mark.parametrize("name", [*SENTENCES, "grammar-ls.toml"])
def test_an_edited_document_is_checked(project, name):
    write_samples(project)
    original = project.read(name) if name in SENTENCES else SETTINGS
    rng, path = random.Random(name), project.folder / name
    text, workspace, crashes = Text.of(original), Workspace(), Crashes()
    for step in range(DOCUMENT_EDITS):
        if step % EDITS_IN_A_ROW == 0:
            text = text.replaced(original)
        text = text.edited(random_edit(text.string, rng))
        workspace.set_buffer(path, text)
        files = workspace.snapshot(path, {"timeout": 1})
        sentence = SENTENCES.get(name) if step % EDITS_PER_RUN == 0 else None
        crashes.attempt(partial(check_and_run, files, sentence), text.string)
    crashes.assert_none()


@pytest.mark.parametrize("name", sorted(DATA_FILES))
def test_an_edited_data_file_is_read_or_rejected(project, name):
    write_samples(project)
    shutil.copytree(ROOT / "examples" / "named-entities", project.folder / "language")
    project.write("language/search.grf", chain("<N>"))
    project.write("language/Config", "CHAR\\ BY\\ CHAR=false\nSEMITIC=true\n")
    project.write("language/arabic_typo_rules.txt", "fatha omission=YES\nal with wasla=NO\n")
    project.write("words.att", TRANSDUCER)
    grammar_ls.compile("english.dic", "compressed/english.bin")
    job, path = DATA_FILES[name], project.folder / name
    job()

    # A .bin is edited byte by byte, and Unitex's .inf is in UTF-16.
    codec = {".bin": "latin-1", ".inf": "utf-16"}.get(path.suffix, "utf-8")
    rng, original, crashes = random.Random(name), path.read_bytes().decode(codec), Crashes()
    for _ in range(DATA_MUTATIONS):
        content = mutate(original, rng).encode(codec, "replace")
        path.write_bytes(content)
        crashes.attempt(job, content)
    crashes.assert_none()


def test_an_internal_error_is_reported_with_its_input():
    crashes = Crashes()
    crashes.attempt(partial(grammar_ls.load, "no such file"), "harmless")
    crashes.assert_none()
    crashes.attempt(lambda: {}["key"], "the input")
    with pytest.raises(AssertionError, match=r"(?s)KeyError.*the input"):
        crashes.assert_none()
