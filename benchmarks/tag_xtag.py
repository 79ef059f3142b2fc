"""Time parsing, loading, explaining and generating with the XTAG English grammar.

    python benchmarks/tag_xtag.py FOLDER PEER [EVERY]

FOLDER holds `xtag.tag.xml`, `xtag-full.tag.xml.gz` and `lem-answers.jsonl`, the derived trees that
XTAG's own parser lem finds. PEER is the `grammar-ls` command of an installed release bb4e551. With
EVERY, only every so many of lem's sentences are parsed. All figures are those of whole processes,
in CPU time. The user's cache starts empty.
"""

import gzip
import json
import os
import re
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

from measuring import Cost, require_data, run_process

COMMAND = [sys.executable, "-m", "grammar_ls"]
OPTIONS = ["--start", "ROOT", "--json"]

AGREEMENT = "num|pers|3rdsing"
CASE = "case|assign-case"

MISTAKES = [
    ("she want a book", AGREEMENT, "want"),
    ("the dog are underneath the table", AGREEMENT, "are"),
    ("I is a programmer", AGREEMENT, "is"),
    ("they hopes Mike wins", AGREEMENT, "hopes"),
    ("Dania do want to go", AGREEMENT, "do"),
    ("the pictures was valuable", AGREEMENT, "was"),
    ("you has a car", AGREEMENT, "has"),
    ("he are the culprit", AGREEMENT, "are"),
    ("we considers Carl a jerk", AGREEMENT, "considers"),
    ("is they writing a dissertation", AGREEMENT, "is"),
    ("Srini thought that the program were working", AGREEMENT, "were"),
    ("the professors thinks Newt is a liar", AGREEMENT, "thinks"),
    ("him kicked the bucket", CASE, "him"),
    ("Bill gave he flowers", CASE, "he"),
    ("them are firemen", CASE, "them"),
    ("Dania asked they a question", CASE, "they"),
    ("Beth gave dinner to I", CASE, "I"),
    ("me danced the tango", CASE, "me"),
    ("the jury wondered whether him killed Nicole", CASE, "him"),
    ("Simpson killed she", CASE, "she"),
]
"""Sentences with one mistake, each with the features and the word that `explain` must name."""

MIN_EXPLAINED = 16


class Runner:
    """Runs commands, and reads the JSON that they print."""

    def __init__(self, folder: Path) -> None:
        self._output = folder / "output.jsonl"

    def run(self, *command: object) -> tuple[Cost, list[Any]]:
        """Return what a command cost, and the value on each line of its output."""
        cost = run_process([*command, *OPTIONS], self._output)
        return cost, list(map(json.loads, self._output.read_text("utf-8").splitlines()))


def compare_parsing(runner: Runner, grammar: Path, peer: str, rows: list[Any]) -> dict[str, bool]:
    """Parse lem's sentences, and compare the results with lem's and the time with the peer's."""
    sentences = [row["sentence"] for row in rows]
    cost, outcomes = runner.run(*COMMAND, "run", grammar, *sentences)
    peer_cost, peer_outcomes = runner.run(peer, "run", grammar, *sentences)
    _, unlimited = runner.run(*COMMAND, "run", grammar, *sentences, "--limit", 0)

    answered = [pair for pair in zip(rows, unlimited, strict=True) if pair[0].get("cpu")]
    agreeing = 0
    for row, outcome in answered:
        trees = {result["tree"] for result in outcome["results"]}
        has_trees = trees >= {f"(ROOT {tree})" for tree in row["trees"]}
        agreeing += has_trees and outcome["accepted"] == bool(row["derivations"])
    ratio = cost.cpu_seconds / peer_cost.cpu_seconds
    return {
        f"lem's verdict and all its trees for {agreeing} of {len(answered)} sentences": (
            agreeing == len(answered)
        ),
        "the same results as the peer, in the same order": outcomes == peer_outcomes,
        f"{len(rows)} sentences, first run: {cost}; the peer: {peer_cost}; "
        f"ratio {ratio:.2f}, target 0.33": ratio <= 1 / 3,
    }


def time_loading(runner: Runner, packed: Path, grammar: Path) -> dict[str, bool]:
    """Parse one sentence with the whole lexicon, twice."""
    with gzip.open(packed) as source, grammar.open("wb") as target:
        target.writelines(source)
    command = [*COMMAND, "run", grammar, "John does not want a car"]
    first, first_outcomes = runner.run(*command)
    second, outcomes = runner.run(*command)
    is_right = outcomes == first_outcomes and outcomes[0]["accepted"]
    return {
        f"the whole lexicon and one sentence: first {first}, then {second}; target 3 s, 300 MB": (
            is_right and second.cpu_seconds < 3 and second.megabytes < 300
        )
    }


def time_explaining(runner: Runner, grammar: Path) -> dict[str, bool]:
    """Explain each mistake, and compare the time with that of a plain run."""
    ratios, explained = [], 0
    for sentence, features, word in MISTAKES:
        plain, _ = runner.run(*COMMAND, "run", grammar, sentence)
        cost, (report,) = runner.run(*COMMAND, "explain", grammar, sentence)
        ratios.append(cost.cpu_seconds / plain.cpu_seconds)
        message = report["reasons"][0]["message"]
        if not report["accepted"] and re.search(f": ({features}) is .*'{word}'", message):
            explained += 1
        else:
            print(f"       {sentence}: {message}")
    return {
        f"explain names {explained} of {len(MISTAKES)} mistakes first; target {MIN_EXPLAINED}": (
            explained >= MIN_EXPLAINED
        ),
        f"explain takes a median of {statistics.median(ratios):.1f} plain runs, "
        f"at most {max(ratios):.1f}; target 5": max(ratios) <= 5,
    }


def time_generating(runner: Runner, grammar: Path) -> dict[str, bool]:
    """Generate the shortest sentences, and random ones."""
    targets = {}
    for kind, flags in {"shortest": [], "random": ["--random"]}.items():
        cost, (generated,) = runner.run(*COMMAND, "generate", grammar, "--limit", 20, *flags)
        count = len(generated["sentences"])
        is_met = count == 20 and cost.cpu_seconds < 10
        targets[f"{count} {kind} sentences of {grammar.name}: {cost}; target 10 s"] = is_met
    return targets


def main(folder: Path, peer: str, every: int) -> int:
    grammar = folder / "xtag.tag.xml"
    rows = list(map(json.loads, (folder / "lem-answers.jsonl").read_text("utf-8").splitlines()))
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        runner, full_grammar = Runner(Path(scratch)), Path(scratch, "xtag-full.tag.xml")
        targets = {
            **compare_parsing(runner, grammar, peer, rows[::every]),
            **time_loading(runner, folder / "xtag-full.tag.xml.gz", full_grammar),
            **time_explaining(runner, grammar),
            **time_generating(runner, grammar),
            **time_generating(runner, full_grammar),
        }
    for row, is_met in targets.items():
        print("met   " if is_met else "MISSED", row)
    return int(not all(targets.values()))


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    data, peer_command, step, *_ = [*sys.argv[1:], "1"]
    sys.exit(main(require_data(Path(data)), peer_command, int(step)))
