"""Time how long the results of 100 test sentences take to settle after a grammar is edited.

    python benchmarks/live_results.py [FORMALISM…]
    python benchmarks/live_results.py --large FOLDER

The first form edits each formalism's example with the mutation operators of `mutators`, which
change what a rule means. A test file with fewer than 100 sentences is filled up with distinct
random sentences of its grammar. The second form takes the folder that holds `atis` and `xtag`, and
makes edits to them that affect no sentence.

The results have settled when every sentence has its verdict, and every failure its reasons. The
server's debounce delay is not counted.
"""

import json
import random
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from client import Client
from measuring import require_data

import grammar_ls
from grammar_ls.server.diagnostics.watcher import DEBOUNCE_SECONDS
from grammar_ls.text.spans import Edit, Span

EXAMPLES = Path(__file__).parent.parent / "examples"
FORMALISMS = ("local", "regular", "scsl", "tag", "rules")
SENTENCES = 100
EDITS = 15
PAUSE_SECONDS = 0.7
"""The pause between two edits, in which the server brings the coverage up to date."""
MAX_MILLISECONDS = 100
MAX_MILLISECONDS_IF_LARGE = 500


class Timing(NamedTuple):
    """How long the results took to settle after one edit, and how many sentences then failed."""

    milliseconds: float
    failures: int


def wait_for_verdicts(client: Client, suite: Path) -> list[str]:
    """Return the inlay hints of a test file. This client gets them only once they have settled."""
    whole = {"start": {"line": 0, "character": 0}, "end": {"line": 10**6, "character": 0}}
    params = {"textDocument": {"uri": suite.as_uri()}, "range": whole}
    return [hint["label"] for hint in client.request("textDocument/inlayHint", params)]


def type_edit(client: Client, path: Path, text: str, edit: Edit) -> None:
    start = edit.span.start
    line, column = text.count("\n", 0, start), start - text.rfind("\n", 0, start) - 1
    client.edit(path, line, column, edit.replacement, removed=edit.span.width)


def time_edits(
    suite: Path, suite_text: str, edits: Iterable[tuple[Path, Edit]]
) -> Iterator[Timing]:
    """Make and undo each edit, and yield its timing unless it gave the grammar an error."""
    texts: dict[Path, str] = {}
    with Client(root=suite.parent) as client:
        client.open(suite, suite_text)
        for path, edit in edits:
            if path not in texts:
                texts[path] = path.read_text(encoding="utf-8")
                client.open(path, texts[path])
                client.wait_for_diagnostics(path)
            while len(wait_for_verdicts(client, suite)) < SENTENCES:
                time.sleep(PAUSE_SECONDS)  # The server answers after 15 s with what it has.
            time.sleep(PAUSE_SECONDS)

            start = time.perf_counter()
            type_edit(client, path, texts[path], edit)
            verdicts = wait_for_verdicts(client, suite)
            seconds = time.perf_counter() - start - DEBOUNCE_SECONDS
            if verdicts:
                yield Timing(1000 * seconds, sum(hint.startswith("✗") for hint in verdicts))
            client.replace(path, texts[path])


def filled_test_file(path: Path) -> str:
    """Return the text of a test file, padded or cut to exactly `SENTENCES` cases."""
    header, _, body = path.read_text(encoding="utf-8").partition("\n\n")
    cases = re.findall(r"(?m)^[^#\s].*\n(?:\s+=>.*\n)*", body)
    existing = {verdict.sentence for verdict in grammar_ls.test(path)[0].verdicts}
    generated = grammar_ls.generate(path, seed=0, limit=2 * SENTENCES)
    cases += [f"\\{sentence}\n" for sentence in generated.sentences if sentence not in existing]
    if len(cases) < SENTENCES:
        sys.exit(f"{path.name}: its grammar has too few sentences")
    return header + "\n\n" + "".join(cases[:SENTENCES])


def measure_example(formalism: str, examples: Path) -> list[Timing]:
    mutator = import_module(f"mutators.{formalism}")
    suite = examples / mutator.TEST_FILE
    edits = []
    for path in (suite.with_name(name) for name in mutator.FILES):
        text = path.read_text(encoding="utf-8")
        edits += [
            (path, edit) for edit in mutator.mutations(text) if "\n" not in text[slice(*edit.span)]
        ]
    random.Random(0).shuffle(edits)
    return list(islice(time_edits(suite, filled_test_file(suite), edits), EDITS))


def large_suite(header: str, cases: list[tuple[str, bool]]) -> str:
    """Return a test file with `SENTENCES` of the cases: sentences, and whether each is accepted."""
    # ATIS has only 98 sentences, so its first ones are used again with their words reversed.
    cases = cases + [(" ".join(reversed(sentence.split())), False) for sentence, _ in cases]
    lines = [("\\" if accepted else "* \\") + sentence for sentence, accepted in cases[:SENTENCES]]
    return f"{header}\n\n" + "\n".join(lines) + "\n"


def insertions(path: Path, pattern: str, template: str) -> list[tuple[Path, Edit]]:
    """Return edits that insert a numbered definition before random matches of a pattern."""
    matches = list(re.finditer(pattern, path.read_text(encoding="utf-8")))
    starts = [match.start() for match in random.Random(0).sample(matches, EDITS)]
    return [
        (path, Edit(Span(start, start), template.format(number)))
        for number, start in enumerate(starts)
    ]


def measure_atis(folder: Path) -> list[Timing]:
    """Add charts for a new category, which no sentence can contain."""
    rows = (line.split("\t") for line in (folder / "expected.tsv").read_text().splitlines())
    cases = [(sentence, count != "0") for count, sentence in rows]
    chart = (
        "CHART new{}\n  TREE .0(@1, @2)\n  FOREST @1, @2\n"
        '  CONSTRAINTS lbl(.0) = "NP_NNS" & lbl(@1) = "NOUN_NNS" & lbl(@2) = "NEW"\n'
    )
    edits = insertions(folder / "atis.scsl", r"(?m)^CHART ", chart)
    suite = large_suite("grammar: atis.scsl\nstart: top", cases)
    return list(time_edits(folder / "live.gtest", suite, edits))


def measure_xtag(folder: Path) -> list[Timing]:
    """Add lexical entries for a new word, which no sentence contains."""
    rows = map(json.loads, (folder / "lem-answers.jsonl").read_text().splitlines())
    cases = [(row["sentence"], bool(row["trees"])) for row in rows if row.get("trees") is not None]
    entry = '<word form="new{}" trees="Tnx0Vnx1"/>\n'
    edits = insertions(folder / "xtag.tag.xml", r"(?m)^<word ", entry)
    suite = large_suite("grammar: xtag.tag.xml", cases)
    return list(time_edits(folder / "live.gtest", suite, edits))


def report(name: str, timings: list[Timing], max_milliseconds: float) -> bool:
    """Print a grammar's timings, and return whether their median meets the target."""
    times = [timing.milliseconds for timing in timings]
    failures = statistics.median(timing.failures for timing in timings)
    median = statistics.median(times)
    print(
        f"{name:8} median {median:4.0f} ms, from {min(times):4.0f} to {max(times):4.0f} ms;"
        f" a median of {failures:.0f} sentences then fail",
        flush=True,
    )
    return median <= max_milliseconds


def main(arguments: list[str]) -> int:
    if arguments[:1] == ["--large"]:
        folder = require_data(Path(arguments[1]).resolve())
        targets_met = [
            report("ATIS", measure_atis(folder / "atis"), MAX_MILLISECONDS_IF_LARGE),
            report("XTAG", measure_xtag(folder / "xtag"), MAX_MILLISECONDS_IF_LARGE),
        ]
    else:
        with tempfile.TemporaryDirectory() as scratch:
            examples = Path(shutil.copytree(EXAMPLES, Path(scratch, "examples")))
            targets_met = [
                report(name, measure_example(name, examples), MAX_MILLISECONDS)
                for name in arguments or FORMALISMS
            ]
    return int(not all(targets_met))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
