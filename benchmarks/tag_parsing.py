"""Time tree-adjoining grammars on short sentences, a very ambiguous one, and a large file.

    python benchmarks/tag_parsing.py FOLDER

FOLDER holds the XMG grammars, each with its `expected.tsv`, and `french-large`. Checking that large
grammar is compared with lxml, which only parses the XML of the same file.
"""

import csv
import gc
import math
import statistics
import sys
import time
from pathlib import Path

from measuring import Cost, median_cost, require_data, run_process

import grammar_ls
from grammar_ls.formalisms.tag.runtime.deduction import STRICT_RULES

ROUNDS = 3
EXAMPLE = Path(__file__).parent.parent / "examples" / "english-tag" / "english.tag.xml"
COMMAND = [sys.executable, "-m", "grammar_ls"]

PREPOSITIONAL_PHRASES = 12
AMBIGUOUS_SENTENCE = "the old black cat sees books" + " near cats" * PREPOSITIONAL_PHRASES


def measure(*command: object) -> Cost:
    """Run a command several times, and return its median cost."""
    return median_cost(run_process(command) for _ in range(ROUNDS))


def time_sentences(folder: Path) -> list[float]:
    """Return the CPU time in ms to parse each test sentence with a freshly loaded grammar."""
    times = []
    for expected_file in sorted(folder.glob("*/expected.tsv")):
        with expected_file.open(encoding="utf-8") as file:
            for row in csv.DictReader(file, delimiter="\t"):
                grammar = grammar_ls.load(
                    expected_file.with_name("grammar.xml"), start=row["start"]
                )
                STRICT_RULES.clear_caches()
                gc.collect()  # Free the earlier sentences' grammars before the timing starts.
                start = time.process_time()
                grammar.run(row["sentence"])
                times.append((time.process_time() - start) * 1000)
    return times


def main(folder: Path) -> int:
    parse_cost = measure(*COMMAND, "run", EXAMPLE, AMBIGUOUS_SENTENCE)
    large_grammar = folder / "french-large" / "grammar.xml"
    check_cost = measure(*COMMAND, "check", large_grammar)
    lxml_cost = measure(
        sys.executable, "-c", f"from lxml import etree; etree.parse({str(large_grammar)!r})"
    )
    times = time_sentences(folder)

    outcome = grammar_ls.load(EXAMPLE).run(AMBIGUOUS_SENTENCE)
    if not (outcome.accepted and outcome.truncated):
        sys.exit("the ambiguous sentence was rejected, or had too few parses")
    word_count = len(AMBIGUOUS_SENTENCE.split())
    ratio_to_lxml = check_cost.seconds / lxml_cost.seconds
    # The number of ways to attach the phrases is a Catalan number.
    parses = math.comb(2 * PREPOSITIONAL_PHRASES + 2, PREPOSITIONAL_PHRASES + 1) // (
        PREPOSITIONAL_PHRASES + 2
    )

    targets = {
        f"{len(times)} XMG sentences: median {statistics.median(times):.1f} ms, "
        f"slowest {max(times):.1f} ms; target 20 ms": max(times) < 20,
        f"{word_count} words, {len(outcome.results)} of {parses:,} parses: {parse_cost}; "
        "target 3 s, 300 MB": parse_cost.seconds < 3 and parse_cost.megabytes < 300,
        f"check of french-large: {check_cost}, {ratio_to_lxml:.1f} times lxml; "
        "target 2 s": check_cost.seconds < 2,
    }
    for row, is_met in targets.items():
        print("met   " if is_met else "MISSED", row)
    return int(not all(targets.values()))


if __name__ == "__main__":
    sys.exit(main(require_data(Path(sys.argv[1]))) if len(sys.argv) == 2 else __doc__)
