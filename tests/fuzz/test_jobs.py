"""Every job on randomly edited files either succeeds or raises an error meant for users."""

import random
from contextlib import suppress
from functools import partial
from types import SimpleNamespace

import pytest

import grammar_ls
from grammar_ls.core.trees import parse_penn
from grammar_ls.errors import GrammarLsError, LimitError, UsageError
from grammar_ls.formalisms.rules.learning.pages import read_page
from grammar_ls.formalisms.rules.learning.treebank import learn_from_treebank, read_treebank
from tests.fuzz.random_edits import mutate
from tests.fuzz.samples import SEEDS, SENTENCES, SETTINGS, write_samples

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
    "tiny.gram": "out/g.tag.xml",
    "frames/g.tag.xml": "out/g.sgml",
    "frames/grammar.xml": "out/g.tag.xml",
    "g.rules.xml": None,
}

ACCEPTED_SENTENCES = SENTENCES | {
    "appointment.grf": "Dr Lee meets the dean on Monday",
    "extended.grf": "a b",
    "entities.regular.xml": "21 June 2021",
    "succession.regular.xml": "Successor of Helmut Kohl",
    "grammar.xml": "Kim sleeps",
}
"""A sentence that each sample accepts, so that verdicts of both kinds are compared."""

DICTIONARIES = {
    "purpose.rtn.xml": "verbs.dic",
    "appointment.grf": "english.dic",
    "extended.grf": "b.dic",
}

MIN_COMPARISONS = 6
"""How many of the eight runs on a sample's edited versions must be compared with `explain`."""

TREEBANK = """# text = Malá cesta
1\tMalá\tmalý\tADJ\tAAfs1x\tCase=Nom|Gender=Fem\t2\tamod\t_\t_
2-3\tcesta\t_\t_\t_\t_\t_\t_\t_\t_
2\tcesta\tcesta\tNOUN\tSSfs1\tCase=Nom,Acc|Gender=Fem\t0\troot\t_\tSpaceAfter=No

"""


def succeeds(job):
    """Run a job, and return whether it ended without one of the errors meant for users."""
    with suppress(GrammarLsError):
        job()
        return True
    return False


def compare_verdicts(name, sentence):
    """Assert that `explain` gives the verdict of `run`, and return that verdict.

    Return `None` if there is nothing to compare: `run` raised an error meant for users, or
    `explain`, which searches further than `run`, reached the time limit.
    """
    try:
        verdict = grammar_ls.load(name).run(sentence).accepted
    except GrammarLsError:
        return None
    try:
        explanation = grammar_ls.explain(name, sentence)
    except LimitError as error:
        if "timeout" not in str(error):
            raise
        return None
    assert explanation.accepted == verdict, f"explain and run disagree on {sentence!r}"
    return verdict


def write_sample(project, name):
    """Write all the samples, and return a sentence that the named one accepts."""
    write_samples(project)
    if name in DICTIONARIES:
        project.write("b.dic", "b,.V\n")
        project.write(
            "grammar-ls.toml",
            f"{project.read('grammar-ls.toml')}dictionary = '{DICTIONARIES[name]}'",
        )
    return ACCEPTED_SENTENCES[name]


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", CONVERSIONS)
def test_a_grammar_without_errors_is_run_explained_drawn_and_converted(project, name, seed):
    sentence = write_sample(project, name)
    assert compare_verdicts(name, sentence) is True

    rng, original = random.Random(f"{name} {seed}"), project.read(name)
    verdicts = []
    valid_grammars = 0
    while valid_grammars < 4:
        (project.folder / name).write_bytes(mutate(original, rng).encode())
        succeeds(partial(grammar_ls.draw, name, "out.svg"))
        if not succeeds(partial(grammar_ls.load, name)):
            continue
        valid_grammars += 1
        for text in (sentence, mutate(sentence, rng)):
            verdicts.append(compare_verdicts(name, text))
            succeeds(partial(grammar_ls.draw, name, "out.svg", text))
        succeeds(partial(grammar_ls.generate, name, limit=3, timeout=1))
        if CONVERSIONS[name] and succeeds(partial(grammar_ls.convert, name, CONVERSIONS[name])):
            grammar_ls.load(CONVERSIONS[name])
    assert len(verdicts) - verdicts.count(None) >= MIN_COMPARISONS, verdicts


@pytest.mark.parametrize(
    ("defect", "expected_error", "message"),
    [
        ("disagrees", AssertionError, "explain and run disagree"),
        (UsageError("explain is broken"), UsageError, "explain is broken"),
        (LimitError("too many states"), LimitError, "too many states"),
        (LimitError("raise --timeout"), AssertionError, "None, None"),
    ],
)
def test_the_comparison_fails_if_explain_is_broken(
    project, monkeypatch, defect, expected_error, message
):
    name = "g.scsl"
    write_sample(project, name)
    original, real_explain = project.read(name), grammar_ls.explain

    def explain_edited_grammars_wrongly(path, sentence):
        explanation = real_explain(path, sentence)
        if project.read(name) == original:
            return explanation
        if isinstance(defect, Exception):
            raise defect
        return SimpleNamespace(accepted=not explanation.accepted)

    monkeypatch.setattr(grammar_ls, "explain", explain_edited_grammars_wrongly)
    with pytest.raises(expected_error, match=message):
        test_a_grammar_without_errors_is_run_explained_drawn_and_converted(project, name, seed=0)


@pytest.mark.parametrize("seed", SEEDS)
def test_settings_trees_treebanks_and_pages_are_read_or_rejected(project, seed):
    write_samples(project)

    def read_settings(text):
        project.write("grammar-ls.toml", text)
        grammar_ls.load("purpose.rtn.xml")

    readers = [
        (read_settings, SETTINGS),
        (parse_penn, '(S[num=sg] (NP (N Kim)) (VP[f="a b"] (V sleeps) -LRB-))'),
        (lambda text: learn_from_treebank(read_treebank(text)), TREEBANK),
        (
            partial(read_page, "p.html", is_html=True),
            '<p>a &amp; <a href="//[b">b</a><![x]><script>c',
        ),
    ]
    rng = random.Random(seed)
    for read, original in readers:
        read(original)
        assert any([succeeds(partial(read, mutate(original, rng))) for _ in range(60)])  # noqa: C419
