"""Time tree-adjoining grammars with semantics: parsing sentences, and loading a type hierarchy.

    python benchmarks/tag_semantics.py FOLDER...

Each FOLDER holds an XMG grammar, or folders of them. A grammar's sentences are in `expected.tsv`,
whose answers are verified, or else in `corpus.txt`. Loading the grammar with the largest hierarchy
is compared with lxml, which only parses the XML of that hierarchy.
"""

import csv
import gc
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from lxml import etree
from measuring import require_data

import grammar_ls

ROUNDS = 3
EXAMPLE = Path(__file__).parent.parent / "examples" / "frames" / "kitchen.tag.xml"
CLASHING_SENTENCE = "the fork eats soup" + " with olives" * 14
"""A sentence with millions of derivations, all of which have the same clash of types."""


def milliseconds(work: Callable[[], object]) -> float:
    """Return the CPU time that some work takes."""
    gc.collect()
    start = time.process_time()
    work()
    return (time.process_time() - start) * 1000


def find_tree_file(folder: Path) -> Path:
    (path,) = (path for path in folder.glob("*.xml") if b"<node" in path.read_bytes())
    return path


def time_sentences(folder: Path) -> Iterator[float]:
    """Yield the time for each sentence of a grammar, which is parsed for the first time."""
    grammar = grammar_ls.load(find_tree_file(folder))
    if not (folder / "expected.tsv").exists():
        for sentence in (folder / "corpus.txt").read_text(encoding="utf-8").splitlines():
            yield milliseconds(partial(grammar.run, sentence))
        return
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            yield milliseconds(partial(grammar.run, row["sentence"]))
            meanings = [
                parse.to_json()["semantics"] for parse in grammar.run(row["sentence"]).results
            ]
            if len(meanings) != int(row["parses"]) or (
                meanings and row["semantics"] not in meanings
            ):
                sys.exit(f"{folder}: wrong answer for '{row['sentence']}'")


def main(roots: list[Path]) -> int:
    lists = [
        path
        for root in roots
        for name in ("expected.tsv", "corpus.txt")
        for path in root.rglob(name)
    ]
    times = [
        ms for folder in sorted({path.parent for path in lists}) for ms in time_sentences(folder)
    ]

    largest = max(
        (path for root in roots for path in root.rglob("*.mac")),
        key=lambda path: path.stat().st_size,
    )
    load_ms, lxml_ms = (
        statistics.median(milliseconds(work) for _ in range(ROUNDS))
        for work in (
            lambda: grammar_ls.load(find_tree_file(largest.parent)),
            lambda: etree.parse(largest),
        )
    )

    example = grammar_ls.load(EXAMPLE)
    clash_ms = milliseconds(partial(example.run, CLASHING_SENTENCE))
    outcome = example.run(CLASHING_SENTENCE)
    if outcome.accepted or outcome.truncated:
        sys.exit("the sentence with a clash was not rejected")

    targets = {
        f"{len(times)} sentences: median {statistics.median(times):.1f} ms, "
        f"slowest {max(times):.1f} ms; target 20 ms": max(times) < 20,
        f"loading a grammar with a hierarchy of {largest.stat().st_size / 1e6:.1f} MB: "
        f"{load_ms:.0f} ms, {load_ms / lxml_ms:.1f} times lxml; target 1 s": load_ms < 1000,
        f"rejecting {len(CLASHING_SENTENCE.split())} ambiguous words with a clash: "
        f"{clash_ms:.0f} ms; target 1 s": clash_ms < 1000,
    }
    for row, is_met in targets.items():
        print("met   " if is_met else "MISSED", row)
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main([require_data(Path(name)) for name in sys.argv[1:]]) if sys.argv[1:] else __doc__)
