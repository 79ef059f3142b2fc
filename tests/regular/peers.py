"""Runs foma and flookup, which are the oracles of the tests on transducers."""

import subprocess
from collections import defaultdict

import grammar_ls


def foma(*commands, folder=None):
    """Run some commands in one foma process."""
    script = "".join(f"{command}\n" for command in commands)
    subprocess.run(
        ["foma", "-p"], input=script.encode(), cwd=folder, capture_output=True, check=True
    )


def flookup(path, words, *, inverse=False):
    """Return the set of outputs of each word, reading the upper side unless `inverse` is given."""
    command = ["flookup", *([] if inverse else ["-i"]), path]
    printed = subprocess.check_output(command, input="\n".join([*words, ""]), encoding="utf-8")
    outputs = defaultdict(set)
    for line in filter(None, printed.split("\n")):
        word, output = line.split("\t")
        outputs[word].add(output)
    return {word: outputs[word] - {"+?"} for word in words}


def lookup(path, words, **options):
    """Return the set of outputs that grammar-ls gives each word. None may be truncated."""
    results = grammar_ls.lookup(path, words, limit=0, **options)
    assert [result.input for result in results if result.truncated] == []
    return {result.input: {output for output, _ in result.outputs} for result in results}
