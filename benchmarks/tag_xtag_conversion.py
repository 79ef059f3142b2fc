"""Time the conversion of XTAG's own files, and compare the result's verdicts with those of lem.

    python benchmarks/tag_xtag_conversion.py FOLDER

FOLDER holds `original/english.gram` with its files, and `lem-answers.jsonl`, the answers of XTAG's
own parser lem. That parser was given a lexicon for these sentences, which also has the names that
XTAG's morphology lacks. A sentence with such a name is parsed with a known name in its place.
"""

import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from measuring import require_data, run_process

COMMAND = [sys.executable, "-m", "grammar_ls"]
MAX_SECONDS, MAX_MEGABYTES = 30, 600
KNOWN_NAME = "Carl"

LEXICON_DIFFERENCES = {
    "only Albert would say such a thing": "lem's lexicon lacks the default determiner 'such'",
    "for to lose would be awful": "lem's lexicon has a second 'for', without features",
}
"""The sentences whose verdicts must differ from lem's, each with the reason."""


def parse(grammar: Path, sentences: list[str]) -> list[Any]:
    """Return the outcome of each sentence."""
    output = grammar.with_name("outcomes.jsonl")
    run_process([*COMMAND, "run", grammar, *sentences, "--limit", 1, "--json"], output)
    return list(map(json.loads, output.read_text("utf-8").splitlines()))


def replace_unknown_names(outcome: Any) -> str:
    """Return the sentence of an outcome, with a known name for each unknown capitalised word."""
    names = {word for word in outcome.get("unknown", ()) if word.istitle()}
    return " ".join(KNOWN_NAME if word in names else word for word in outcome["input"].split())


def compare_verdicts(grammar: Path, rows: list[Any]) -> dict[str, bool]:
    """Parse lem's sentences, and print each one whose verdict is not simply that of lem."""
    expected = {row["sentence"]: bool(row["derivations"]) for row in rows if "derivations" in row}
    outcomes = dict(zip(expected, parse(grammar, list(expected)), strict=True))
    renamed = {
        sentence: replace_unknown_names(outcome)
        for sentence, outcome in outcomes.items()
        if outcome.get("unknown")
    }
    for sentence in renamed:
        print(f"       {sentence}: the morphology lacks {', '.join(outcomes[sentence]['unknown'])}")
    outcomes.update(zip(renamed, parse(grammar, list(renamed.values())), strict=True))

    differing = {
        sentence
        for sentence, outcome in outcomes.items()
        if outcome["accepted"] != expected[sentence] or outcome.get("unknown")
    }
    for sentence in sorted(differing):
        print(f"       {sentence}: {LEXICON_DIFFERENCES.get(sentence, 'UNEXPLAINED')}")
    return {
        f"lem's verdict for {len(expected) - len(differing)} of {len(expected)} sentences, and the "
        f"others are explained; names were replaced in {len(renamed)}": (
            differing == set(LEXICON_DIFFERENCES)
        )
    }


def check_result(grammar: Path) -> dict[str, bool]:
    """Check the converted grammar, which may have warnings but no errors."""
    output = grammar.with_name("problems.json")
    cost = run_process([*COMMAND, "check", grammar, "--json"], output, exit_codes=(0, 1))
    problems = json.loads(output.read_text("utf-8"))
    for problem in problems:
        print(f"       {problem['message']} [{problem['code']}]")
    counts = Counter(problem["severity"] for problem in problems)
    summary = f"check finds {counts['error']} errors and {counts['warning']} warnings: {cost}"
    return {summary: not counts["error"]}


def main(folder: Path) -> int:
    rows = list(map(json.loads, (folder / "lem-answers.jsonl").read_text("utf-8").splitlines()))
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        grammar = Path(scratch, "english.tag.xml")
        cost = run_process([*COMMAND, "convert", folder / "original" / "english.gram", grammar])
        is_fast = cost.cpu_seconds < MAX_SECONDS and cost.megabytes < MAX_MEGABYTES
        targets = {
            f"convert: {cost}; target {MAX_SECONDS} s of CPU, {MAX_MEGABYTES} MB": is_fast,
            **check_result(grammar),
            **compare_verdicts(grammar, rows),
        }
    for row, is_met in targets.items():
        print("met   " if is_met else "MISSED", row)
    return int(not all(targets.values()))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(require_data(Path(sys.argv[1]))))
