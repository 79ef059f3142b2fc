"""Splitting a text among workers gives the same output as running it in one process."""

import random
from concurrent.futures import Future

import pytest

import grammar_ls
from grammar_ls.cli.run_output import Channel, CorpusRenderer, as_text
from grammar_ls.core.options import Options
from grammar_ls.engine import corpus, splitting
from grammar_ls.engine.corpus import CorpusText
from grammar_ls.engine.parallel import GrammarSpec, WorkerPool
from grammar_ls.formalisms.local.runtime import streaming
from tests.local.test_streaming import GRAPHS, WORDS
from tests.support import chain, grf


def run_at_once(function, *arguments):
    future = Future()
    future.set_result(function(*arguments))
    return future


@pytest.fixture
def small_parts(monkeypatch):
    """Make the parts small, and return a list of the offsets at which splitting is given up."""
    monkeypatch.setattr(streaming, "CONTEXT_TOKENS", 60)
    monkeypatch.setattr(corpus, "BLOCK_SIZE", 1501)
    monkeypatch.setattr(splitting, "OVERLAP", 400)
    offsets, render_from = [], splitting._render_from

    def record(offset, *arguments):
        offsets.append(offset)
        return render_from(offset, *arguments)

    monkeypatch.setattr(splitting, "_render_from", record)
    return offsets


def assert_same_output(project, graph, content, **options):
    path = project.write("g.grf", graph)
    text = CorpusText("t.txt", project.write("t.txt", content.encode()))
    grammar = grammar_ls.load(path, **options)
    workers = WorkerPool(GrammarSpec.for_new_run(path, options), run_at_once, 2, notes={})
    renderer = CorpusRenderer(Options({}), as_json=True, has_page=True, annotates=True, columns=80)

    def output(pool):
        chunks = list(renderer.chunks(grammar, text, lambda share: None, pool))
        return {
            name: "".join(as_text(chunk) for to, chunk in chunks if to is name) for name in Channel
        }

    expected = output(None)
    assert '"start"' in expected[Channel.CONSOLE]
    assert output(workers) == expected


@pytest.mark.parametrize("match", ["longest", "shortest", "all"])
@pytest.mark.parametrize("name", GRAPHS)
def test_a_split_text_has_the_same_output(project, small_parts, name, match):
    project.write("d.dic", "a b,.N\na b a b,.N\nred fox,.N\nc,.N\n")
    rng = random.Random(name)
    words = (
        rng.choice([*WORDS, "{STOP}"]) + rng.choice([" ", " ", "\r\n", ""]) for _ in range(1500)
    )
    text = f" {''.join(words)} c {{S}} . red fox "
    assert_same_output(project, GRAPHS[name], text, dictionary="d.dic", match=match)
    assert not small_parts


def test_matches_that_begin_with_a_space_are_split_too(project, small_parts):
    project.write("Alphabet.txt", "#az\n")
    project.write("Config", "MORPHOLOGICAL\\ USE\\ OF\\ SPACE=true\n")
    assert_same_output(project, chain("a/x"), "a  b\r\n a" * 600, match="all")
    assert not small_parts


@pytest.mark.parametrize("offset", [0, 2000, 2500, 4000])
def test_a_match_longer_than_the_overlap_ends_the_splitting(project, small_parts, offset):
    graph = grf(("a+c", 3, 1), ("b", 3, 1))
    text = "a .\n" * (offset // 4) + "c " + "b " * 1000 + "a .\n" * 500
    assert_same_output(project, graph, text)
    assert len(small_parts) == 1


def test_jobs_split_a_long_text_and_report_the_warnings_of_dictionary_graphs(project):
    project.write("bad.grf", chain("fox/no entry"))
    project.write("d.dic", "fox,.N\n")
    project.write("g.grf", chain("<N>"))
    project.write("t.txt", ("Antidisestablishmentarianism " * 500 + "fox\n") * 220)
    arguments = ["run", "g.grf", "--file", "t.txt", "--dictionary=d.dic", "--dictionary=bad.grf"]
    alone, shared = project.cli(*arguments), project.cli(*arguments, "--jobs", "2")
    assert alone.stdout.endswith("220 matches in t.txt\n")
    assert "outputs that are not entries" in alone.stderr
    assert (shared.stdout, shared.stderr) == (alone.stdout, alone.stderr)
