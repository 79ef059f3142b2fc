"""`run` on files and folders: concordances, annotated texts, processes and clusters."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from html.parser import HTMLParser

import pytest

from tests.support import COMMAND, chain

GRAPH = chain("<NB>/[", "May", "<E>/]")


@pytest.fixture
def corpus(project):
    project.write("g.grf", GRAPH)
    project.write("texts/b.txt", "On 3 May,\r\nand <b>4\nMay</b>.")
    project.write("texts/a/é.txt", "\ufeff5 May".encode("utf-16-le"))
    project.write("texts/empty.txt", "")
    project.write("texts/b_snt/tokens.txt", "6 May")
    project.write("texts/picture.png", b"\x89PNG")
    return project


def test_each_text_of_a_folder_is_an_input(corpus):
    process = corpus.cli("run", "g.grf", "--file", "texts", "--json")
    rows = map(json.loads, process.stdout.splitlines())
    assert [
        (row["input"], row["accepted"], [match["start"] for match in row["results"]])
        for row in rows
    ] == [
        ("texts/a/é.txt", True, [0]),
        ("texts/b.txt", False, [3, 18]),
        ("texts/empty.txt", False, []),
    ]
    assert (
        corpus.cli("run", "g.grf", "--file", "texts", "--json", "--jobs", 2).stdout
        == process.stdout
    )


def test_the_page_and_the_annotated_texts_hold_the_matches(corpus):
    corpus.cli("run", "g.grf", "--file", "texts", "--html", "c.html", "--annotated", "out")
    assert corpus.read("out/b.txt") == "On [3 May],\r\nand <b>[4 May]</b>."
    assert corpus.read("out/a/é.txt") == "[5 May]"

    parser, marked, tags = HTMLParser(), [], set()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.handle_data = lambda data: marked.extend([data] * data.startswith("["))
    parser.feed(corpus.read("c.html"))
    assert marked == ["[5 May]", "[3 May]", "[4 May]"]
    assert ("mark" in tags, "b" in tags) == (True, False)


def test_the_leftmost_of_overlapping_matches_is_annotated(project):
    project.write("g.grf", chain("<WORD>/(", "<WORD>", "<E>/)"))
    project.cli("run", "g.grf", "--file", "-", "--annotated", "out.txt", stdin="a b c d e")
    assert project.read("out.txt") == "(a b) (c d) e"


def test_a_text_longer_than_the_file_size_limit_is_streamed(project):
    project.write("g.grf", GRAPH)
    line = "é" * 995 + " 3 May\n"
    project.write("long.txt", line * 1500)
    process = project.cli("run", "g.grf", "--file", "long.txt", "--max-file-size", 2.5)
    *lines, total = process.stdout.splitlines()
    assert [row.split()[0] for row in lines] == [f"{n}:997" for n in range(1, 1501)]
    assert total == "1,500 matches in long.txt"


def test_a_legacy_byte_far_into_a_text_is_located_or_decoded(project):
    project.write("g.grf", chain("café"))
    project.write("t.txt", ("x" * 999 + "\n").encode() * 1100 + "a café".encode("cp1252"))
    process = project.cli("run", "g.grf", "--file", "t.txt", "--json", "--annotated", "out.txt")
    assert (process.returncode, process.stdout) == (2, "")
    assert "t.txt:1101:6: byte 0xE9" in process.stderr
    assert sorted(path.name for path in project.folder.iterdir()) == ["g.grf", "t.txt"]
    assert (
        "1 match" in project.cli("run", "g.grf", "--file", "t.txt", "--encoding", "cp1252").stdout
    )


@pytest.mark.parametrize("flags", [["--annotated", "texts"], ["--html", "g.grf"]])
def test_no_input_is_overwritten(corpus, flags):
    process = corpus.cli("run", "g.grf", "--file", "texts", *flags)
    assert (process.returncode, "reads or writes that file" in process.stderr) == (2, True)


def test_a_cluster_gives_the_same_results_when_a_worker_is_killed(project):
    import distributed

    project.write("g.grf", GRAPH)
    for number in range(40):
        project.write(f"texts/{number}.txt", f"On {number} May we met. " * 300)
    arguments = ["run", "g.grf", "1 May", "--file", "texts", "--json"]
    expected = project.cli(*arguments).stdout

    with ExitStack() as stack:

        def start(*command, **streams):
            process = stack.enter_context(subprocess.Popen(command, **streams))
            stack.callback(process.kill)
            return process

        cluster = stack.enter_context(
            distributed.LocalCluster(
                n_workers=0,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_port=0,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
            )
        )
        address = cluster.scheduler_address
        worker = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        worker += ["--nthreads=1", "--host=127.0.0.1", "--no-dashboard"]
        worker += ["--dashboard-address=127.0.0.1:0", f"--local-directory={project.folder}/dask"]
        workers = {name: start(*worker, f"--name={name}", cwd=os.sep) for name in ("one", "two")}
        cluster.wait_for_workers(2, timeout=60)
        run = start(*COMMAND, *arguments, "--scheduler", address, stdout=subprocess.PIPE)

        busy = []
        while not busy:
            assert run.poll() is None
            time.sleep(0.005)
            busy = [state.name for state in cluster.scheduler.workers.values() if state.processing]
        workers[busy[0]].kill()
        assert run.communicate(timeout=100)[0].decode() == expected
        assert (run.returncode, len(cluster.scheduler.workers)) == (0, 1)


def test_a_parser_gives_a_file_its_trees_or_its_unknown_words(project):
    project.write("g.scsl", 'LABEL l = STRING CHART c TREE .0 FOREST "a" CONSTRAINTS l(.0) = "S"')
    project.write("good.txt", "a\n")
    project.write("bad.txt", "zork\n")
    process = project.cli("run", "g.scsl", "--file", "good.txt", "--file", "bad.txt")
    assert (
        process.stdout == "accepted  good.txt\n  => (S)\nrejected  bad.txt\n  unknown word 'zork'\n"
    )
    assert project.cli("run", "g.scsl", "--file", "good.txt", "--html", "p.html").returncode == 2


def test_a_test_file_stands_for_its_grammar_and_its_options(project):
    project.write("d.dic", "cat,.N\n")
    project.write("g.grf", chain("<N>"))
    project.write("t.gtest", "grammar: g.grf\ndictionary: d.dic\n\ncat\n* dog\n")
    for arguments in ([], ["cat", "dog", "--jobs", "2"]):
        lines = project.cli("run", "t.gtest", "--json", *arguments).stdout.splitlines()
        assert [json.loads(line)["accepted"] for line in lines] == [True, False]
