"""Malicious grammars, run with limits on memory and processor time."""

import json
import re
import socket
import subprocess

import pytest

from tests.fuzz.samples import write_samples
from tests.regular import markup as regular
from tests.support import COMMAND, chain

# macOS does not enforce a limit on the address space.
pytestmark = pytest.mark.needs("linux")

MARKUP_FILES = [
    *("date.graph.xml", "purpose.rtn.xml", "entities.regular.xml", "g.tag.xml", "g.sgml"),
    *("grammar.xml", "g.rules.xml"),
]


def run_with_limits(*arguments):
    """Run a command under resource limits, and assert that it fails without crashing."""
    import resource  # Windows has no such module.

    def set_limits():
        resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (40, 40))

    process = subprocess.run(
        [*COMMAND, *arguments], capture_output=True, text=True, preexec_fn=set_limits
    )
    assert process.returncode in (1, 2)
    assert not re.search("Traceback|an internal error in grammar-ls", process.stderr)
    return process


def check_with_insertion(project, insertion, prologue=""):
    """Insert text before the last tag of each markup sample, and check them all.

    Return the diagnostic codes that every file got, and the whole report.
    """
    write_samples(project)
    for name in MARKUP_FILES:
        text = re.sub(r"<\?xml.*?\?>|<!DOCTYPE[^>]*>", "", project.read(name))
        offset = text.rindex("</")
        project.write(
            f"{name}.hostile/{name}", prologue + text[:offset] + insertion + text[offset:]
        )
    process = run_with_limits(
        "check", "--json", *(f"{name}.hostile/{name}" for name in MARKUP_FILES)
    )
    problems = json.loads(process.stdout)
    codes = [
        {problem["code"] for problem in problems if problem["path"].endswith(f"/{name}")}
        for name in MARKUP_FILES
    ]
    return set.intersection(*codes), process.stdout


def test_no_external_or_huge_entity_is_expanded_and_nothing_is_fetched(project):
    secret = project.write("secret.txt", "hidden")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/x.dtd"
        laughs = "".join(f'<!ENTITY a{n + 1} "{f"&a{n};" * 10}">' for n in range(12))
        prologue = (
            f'<!DOCTYPE r SYSTEM "{address}" [<!ENTITY a0 "ha">{laughs}'
            f'<!ENTITY file SYSTEM "{secret.as_uri()}"><!ENTITY % net SYSTEM "{address}"> %net;]>'
        )
        codes, report = check_with_insertion(project, "<x>&a12;</x><x>&file;</x>", prologue)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert "unknown-element" in codes
    assert report.count("'&file;' is not expanded") == len(MARKUP_FILES)
    assert report.count("'&a12;' is not expanded") == len(MARKUP_FILES)
    assert "hidden" not in report
    assert "haha" not in report


@pytest.mark.parametrize(
    ("insertion", "code"),
    [
        pytest.param("<x>" * 5000 + "</x>" * 5000, "too-deep", id="deep"),
        pytest.param(
            "<x " + " ".join(f'a{n}=""' for n in range(50_000)) + "/>", "xml-syntax", id="wide"
        ),
    ],
)
def test_a_huge_element_is_rejected(project, insertion, code):
    assert code in check_with_insertion(project, insertion)[0]


def doubling_macros():
    """Return a regular grammar whose macros expand to a string of 2**60 characters."""
    doubled = (
        regular.macro(f"M{n + 1}", regular.op("CONCAT", *[regular.ref(f"M{n}")] * 2))
        for n in range(60)
    )
    return regular.single_pattern(
        regular.ref("M60"), regular.macro("M0", regular.string("a")), *doubled
    )


@pytest.mark.parametrize(
    ("name", "content", "flag"),
    [
        pytest.param("g.grf", chain("a/$[1,999999999]$"), "--max-states", id="repetition"),
        pytest.param("g.xml", doubling_macros(), "--max-states", id="macros"),
    ],
)
def test_an_automaton_beyond_the_limit_is_rejected_before_it_is_built(project, name, content, flag):
    project.write(name, content)
    assert flag in run_with_limits("run", name, "a").stderr


def test_a_file_beyond_the_limit_is_not_read(project):
    for name in ("g.grf", "g.scsl", "g.tag.xml", "t.gtest"):
        with project.write(name, "\n" * 20_000).open("ab") as file:
            file.truncate(3_000_000_000)
    problems = json.loads(run_with_limits("check", ".", "--json").stdout)
    assert [problem["code"] for problem in problems] == ["too-large"] * 4
    assert "--max-file-size" in run_with_limits("run", "g.scsl", "a").stderr


def test_a_rule_cannot_run_code(project):
    rule = "<RULE>s{(?{open F, '>made'})}{<A>@{[open F, '>made']}</A>}e</RULE>"
    project.write("g.xml", f"<LANGUAGE>{rule}</LANGUAGE>")
    assert "must be fixed" in run_with_limits("run", "g.xml", "a").stderr
    assert [path.name for path in project.folder.iterdir()] == ["g.xml"]
