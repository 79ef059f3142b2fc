"""`explain`, `generate`, `diff` and coverage. Each formalism's debugger has its own tests."""

import json
import subprocess

from tests.regular.markup import grammar, include, op, pattern, string

PETS = grammar(
    pattern("Cat", 1, string("cat")), pattern("Dog", 2, op("UNION", string("dog"), string("pup")))
)


def test_explain_prints_the_place_and_the_reasons(project):
    path = project.write("g.xml", PETS)
    process = project.cli("explain", "g.xml", "cow")
    assert process.stdout.splitlines()[:3] == [
        "rejected  cow",
        '           ^ "cat" would fit here',
        """  g.xml:3: Cat: after 'c' it needs "cat", but finds 'ow'""",
    ]
    explanation = json.loads(project.cli("explain", "g.xml", "cow", "--json").stdout)
    assert (explanation["accepted"], explanation["stoppedAt"], explanation["expected"]) == (
        False,
        1,
        ['"cat"'],
    )
    assert (explanation["reasons"][0]["path"], explanation["reasons"][0]["line"]) == (str(path), 3)


def test_a_failing_sentence_says_why_and_coverage_lists_the_unused(project):
    path = project.write("g.xml", PETS)
    project.write("t.gtest", "grammar: g.xml\n\ncat\ncow\n* dog\n")
    summary = json.loads(project.cli("test", "t.gtest", "--coverage", "--json").stdout)
    assert (summary["passed"], summary["failed"]) == (1, 2)
    assert summary["unused"] == [{"name": "Dog", "path": str(path), "line": 4}]
    assert [verdict["failure"] for verdict in summary["sentences"][1:]] == [
        """not accepted: Cat: after 'c' it needs "cat", but finds 'ow'""",
        "accepted, but it is starred; it goes through 'Dog'",
    ]
    assert (
        "g.xml:4: untested: Dog\nthe sentences use 1 of 2 rules"
        in project.cli("test", ".", "--coverage").stdout
    )


def test_the_same_seed_gives_the_same_random_sentences(project):
    project.write(
        "g.xml", grammar(pattern("P", 1, op("PLUS", op("UNION", string("a"), string("b")))))
    )
    first, again, other = (
        project.cli("generate", "g.xml", "--random", "--seed", seed, "--limit", 8).stdout.split()
        for seed in (1, 1, 2)
    )
    assert first == again != other
    assert len(set(first)) == 8
    assert set("".join(first)) == {"a", "b"}


def test_diff_says_what_was_gained_lost_and_changed(project):
    project.write("old.xml", PETS)
    project.write("new.xml", PETS.replace(">pup<", ">pug<").replace(">Cat<", ">Feline<"))
    process = project.cli("diff", "old.xml", "new.xml")
    assert (process.returncode, process.stdout.splitlines()[:5]) == (
        1,
        ["changed  cat", "  - Cat(cat)", "  + Feline(cat)", "gained   pug", "lost     pup"],
    )
    same = project.cli("diff", "old.xml", "old.xml")
    assert (same.returncode, same.stdout) == (0, "equivalent\n")


def test_diff_with_one_grammar_takes_all_its_files_from_git(project):
    project.write("sub/g.xml", grammar(pattern("P", 1, include("../words.txt"))))
    project.write("words.txt", "cat\n")
    assert "no old version" in project.cli("diff", "sub/g.xml").stderr
    author = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Begin"]):
        subprocess.run(["git", *command], check=True)
    assert project.cli("diff", "sub/g.xml").returncode == 0

    project.write("words.txt", "cat\ndog\n")
    (difference,) = json.loads(project.cli("diff", "sub/g.xml", "--json").stdout)["differences"]
    assert (difference["input"], difference["old"]["accepted"], difference["new"]["accepted"]) == (
        "dog",
        False,
        True,
    )
