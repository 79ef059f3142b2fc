"""Every job on mangled files: it is done, or refused with a message."""

import random
from contextlib import suppress
from functools import partial

import pytest

import grammar_ls
from grammar_ls.errors import GrammarLsError
from grammar_ls.formalisms.rules.learning.pages import page_of
from grammar_ls.formalisms.rules.learning.treebank import language_of, read_treebank
from grammar_ls.language.trees import read_tree
from tests.fuzz.samples import SEEDS, SENTENCES, write_samples
from tests.fuzz.typist import mangled

CONVERSIONS = {
    "date.graph.xml": "out/g.grf",
    "purpose.rtn.xml": "out/g.graph.xml",
    "appointment.grf": "out/g.rtn.xml",
    "extended.grf": "out/g.graph.xml",
    "entities.regular.xml": "out/g.att",
    "succession.regular.xml": "out/g.xml",
    "g.scsl": None,
    "g.tag.xml": "out/g.sgml",
    "g.sgml": "out/g.tag.xml",
    "grammar.xml": "out/g.tag.xml",
    "g.rules.xml": None,
}

SETTINGS = """dictionary = ["verbs.dic"]
[run]
limit = 3
timeout = 2.5
match = "all"
[databases]
words = "words.db"
[[texts]]
files = ["*.txt"]
language = "g.rules.xml"
"""

TREEBANK = """# text = Malá cesta
1\tMalá\tmalý\tADJ\tAAfs1x\tCase=Nom|Gender=Fem\t2\tamod\t_\t_
2-3\tcesta\t_\t_\t_\t_\t_\t_\t_\t_
2\tcesta\tcesta\tNOUN\tSSfs1\tCase=Nom,Acc|Gender=Fem\t0\troot\t_\tSpaceAfter=No

"""


def done(job):
    with suppress(GrammarLsError):
        job()
        return True
    return False


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", CONVERSIONS)
def test_a_grammar_without_errors_is_run_explained_drawn_and_converted(project, name, seed):
    write_samples(project)
    chance, original, sentence = (
        random.Random(f"{name} {seed}"),
        project.read(name),
        SENTENCES[name],
    )
    sound = 0
    while sound < 4:
        (project.folder / name).write_bytes(mangled(original, chance).encode())
        done(partial(grammar_ls.draw, name, "out.svg"))
        if not done(partial(grammar_ls.load, name)):
            continue
        sound += 1
        for typed in (sentence, mangled(sentence, chance)):
            with suppress(GrammarLsError):
                is_accepted = grammar_ls.load(name).run(typed).accepted
                assert grammar_ls.explain(name, typed).accepted == is_accepted
            done(partial(grammar_ls.draw, name, "out.svg", typed))
        done(partial(grammar_ls.generate, name, limit=3, timeout=1))
        if CONVERSIONS[name] and done(partial(grammar_ls.convert, name, CONVERSIONS[name])):
            grammar_ls.load(CONVERSIONS[name])


@pytest.mark.parametrize("seed", SEEDS)
def test_settings_trees_treebanks_and_pages_are_read_or_refused(project, seed):
    write_samples(project)

    def read_settings(text):
        project.write("grammar-ls.toml", text)
        grammar_ls.load("purpose.rtn.xml")

    readers = [
        (read_settings, SETTINGS),
        (read_tree, '(S[num=sg] (NP (N Kim)) (VP[f="a b"] (V sleeps) -LRB-))'),
        (lambda text: language_of(read_treebank("t.conllu", text)), TREEBANK),
        (
            partial(page_of, "p.html", is_html=True),
            '<p>a &amp; <a href="//[b">b</a><![x]><script>c',
        ),
    ]
    chance = random.Random(seed)
    for read, original in readers:
        read(original)
        assert any([done(partial(read, mangled(original, chance))) for _ in range(60)])  # noqa: C419
