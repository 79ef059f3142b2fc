"""The commands, grammars and settings that the manual shows work as it says."""

import re
import shlex
import shutil
import subprocess

import click
import pytest

import grammar_ls
from grammar_ls.cli import main
from tests.support import COMMAND, ROOT
from tests.test_manual import PAGES


def blocks(page, *languages):
    """Return the contents of a page's fenced code blocks in any of these languages."""
    return [
        block
        for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", PAGES[page])
        if language in languages
    ]


def pages_with(*languages):
    return [page for page in sorted(PAGES) if blocks(page, *languages)]


@pytest.fixture
def checkout(project):
    """A project folder with a copy of `examples/`, to which the manual's commands refer."""
    shutil.copytree(ROOT / "examples", project.folder / "examples")
    return project


def apply_edit(path, lines):
    """Replace a file's lines that are marked `-` by those marked `+`, or else append the latter."""
    old, new = ("".join(re.findall(rf"(?m)^[{sign}](.*\n)", lines)) for sign in "-+")
    text = path.read_text() if path.exists() else ""
    assert old in text
    path.write_text(text.replace(old, new, 1) if old else text + new)


@pytest.mark.parametrize("page", pages_with("console"))
@pytest.mark.needs("posix")
def test_a_session_prints_what_is_shown(checkout, page, monkeypatch):
    """Run a page's `console` blocks in order, and compare each command's output with the page.

    A line `…` matches any number of lines. Standard error is expected after standard output. A
    command that is shown without output must only succeed. A `diff` block is an edit to make.
    """
    monkeypatch.setenv("COLUMNS", "80")  # A concordance is as wide as the terminal.
    session = "".join(blocks(page, "console", "diff"))
    for sign, command, shown in re.findall(
        r"(?m)^(\$|\+\+\+) (.*)\n((?:(?!\$|\+\+\+ ).*\n)*)", session
    ):
        if sign == "+++":
            apply_edit(checkout.folder / command, shown)
            continue
        shell_command = command.replace("grammar-ls", shlex.join(COMMAND), 1)
        # Both streams go to one pipe, so that their lines come in the order that a terminal shows.
        done = subprocess.run(
            shell_command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
        )
        pattern = "".join(
            r"(?:.*\n)*" if line.strip() == "…" else f"{re.escape(line)}\n"
            for line in shown.splitlines()
        )
        if shown:
            assert re.fullmatch(pattern, done.stdout), done.stdout
        else:
            assert done.returncode == 0, done.stdout


def test_a_command_that_needs_the_readers_own_files_is_well_formed():
    commands = [
        shlex.split(re.split(r" [#>]", line)[0])[1:]
        for page in PAGES
        for line in "".join(blocks(page, "sh")).splitlines()
        if line.startswith("grammar-ls ")
    ]
    assert commands
    for name, *arguments in commands:
        main.get_command(click.Context(main), name).make_context(name, arguments)


def test_every_command_is_in_a_fenced_block():
    """The tests above would not see a command in an indented block."""
    assert [
        page for page, text in PAGES.items() if re.search(r"(?m)^    (\$ )?grammar-ls ", text)
    ] == []


@pytest.mark.parametrize(
    ("page", "language", "name", "sentence"),
    [
        ("local-grammars.md", "xml", "g.xml", "3 May"),
        ("regular-grammars.md", "xml", "g.xml", "3 May"),
        ("scsl.md", "scsl", "g.scsl", "the old books"),
        ("tree-adjoining-grammars.md", "xml", "g.xml", "sheep sleeps"),
        ("inflectional-rules.md", "xml", "g.xml", "malú cestu"),
    ],
)
def test_the_first_grammar_of_a_page_accepts_its_sentence(project, page, language, name, sentence):
    project.write("months.txt", "May\n")
    grammar_ls.new("grf", "feast.grf")
    assert grammar_ls.load(project.write(name, blocks(page, language)[0])).run(sentence).accepted


def test_the_example_test_file_passes(checkout):
    path = checkout.write("examples/dates/t.gtest", blocks("test-files.md", "gtest")[0])
    (report,) = grammar_ls.test(path)
    assert (report.error, len(report.verdicts), report.failures) == (None, 4, [])


@pytest.mark.parametrize("page", sorted(set(pages_with("toml")) - {"editors.md"}))
def test_the_example_settings_are_valid(project, page):
    grammar = grammar_ls.new("scsl", "g.scsl").files[0]
    for block in blocks(page, "toml"):
        project.write("grammar-ls.toml", block)
        assert grammar_ls.check(grammar) == []
