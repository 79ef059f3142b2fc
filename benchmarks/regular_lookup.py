"""Check and time `lookup` on real morphologies, beside foma's `flookup`.

    python benchmarks/regular_lookup.py [FOLDER...]

Each folder has a foma script, `main.foma`, and `expected.tsv`, whose lines are a direction (`up` or
`down`), a word, and flookup's outputs joined by `|`. The default is every folder in `foma/` of the
third-party data. Each is exported as AT&T text by foma and by HFST, and both exports are checked.
"""

import json
import os
import random
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import chain, islice
from pathlib import Path

from measuring import best_of, median_cost, require_data, run_process

import grammar_ls

SHARED = Path(os.environ.get("GRAMMAR_LS_SHARED", Path(__file__).resolve().parents[2] / "shared"))

LARGEST, LARGEST_WORDS, MAX_SECONDS, MAX_MEGABYTES = "turkish-trmorph", 300, 3.0, 300
THROUGHPUT, THROUGHPUT_WORDS, MIN_WORDS_PER_SECOND = "cornish", 5000, 2000
CHECKED_WORDS = 200
"""How many generated words are compared with flookup in each direction."""
MAX_OUTPUTS = 1000

Answers = dict[str, set[str]]


class Morphology:
    """One folder's transducer, in foma's own format and as AT&T text from foma and from HFST."""

    def __init__(self, folder: Path, scratch: Path) -> None:
        self.folder = folder
        self.binary, self.att, self.hfst_att, self.reread = (
            scratch / f"{folder.name}.{suffix}" for suffix in ("gz", "att", "hfst.att", "att.gz")
        )
        commands = ["source main.foma", f"write att {self.att}", f"save stack {self.binary}"]
        commands += ["clear stack", f"read att {self.att}", f"save stack {self.reread}"]
        arguments = [part for command in commands for part in ("-e", command)]
        subprocess.run(["foma", *arguments, "-s"], cwd=folder, capture_output=True, check=True)
        convert = f"gzip -dc {self.binary} | hfst-fst2fst -t | hfst-fst2txt > {self.hfst_att}"
        subprocess.run(convert, shell=True, capture_output=True, check=True)

    def recorded_answers(self, *, inverse: bool) -> Answers:
        lines = (self.folder / "expected.tsv").read_text(encoding="utf-8").split("\n")
        rows = [line.split("\t") for line in lines if line.startswith("up" if inverse else "down")]
        return {word: set(outputs.split("|")) - {""} for _, word, outputs in rows}

    def random_words(self, count: int, *, inverse: bool) -> list[str]:
        """Return distinct words from random paths, of which a fifth have lost a character."""
        rng = random.Random(0)
        generated = grammar_ls.generate(self.att, seed=0, limit=count, inverse=inverse).sentences
        words = []
        for word in filter(str.isprintable, generated):
            cut = rng.randrange(len(word)) if word and rng.random() < 0.2 else len(word)
            words.append(word[:cut] + word[cut + 1 :])
        return list(filter(None, dict.fromkeys(words)))


def flookup(path: Path, words: list[str], *, inverse: bool) -> Answers:
    command = ["flookup", *([] if inverse else ["-i"]), str(path)]
    printed = subprocess.check_output(command, input="\n".join([*words, ""]), encoding="utf-8")
    answers: Answers = defaultdict(set)
    for line in filter(None, printed.split("\n")):
        word, output = line.rsplit("\t", 1)
        answers[word] |= {output} - {"+?"}
    return answers


def check(morphology: Morphology, *, inverse: bool) -> bool:
    """Compare both exports with flookup, on the recorded words and on new ones."""
    recorded = morphology.recorded_answers(inverse=inverse)
    words = [*recorded, *morphology.random_words(CHECKED_WORDS, inverse=inverse)]
    ours = [
        grammar_ls.lookup(path, words, inverse=inverse, limit=MAX_OUTPUTS)
        for path in (morphology.att, morphology.hfst_att)
    ]
    # flookup lists paths, so it may never finish a word that has very many outputs.
    finite = [result.input for result in ours[0] if not result.truncated]
    expected = flookup(morphology.reread, finite, inverse=inverse)
    wrong = {
        result.input
        for results in ours
        for result in results
        if result.input in expected
        and {text for text, _ in result.outputs} != expected[result.input]
    }
    # AT&T text lacks the symbols that are on no arc, which can change flookup's own answers.
    lost = [word for word in recorded if expected[word] != recorded[word]]
    print(
        f"{morphology.folder.name:20} {'up' if inverse else 'down':4} {len(expected):4} words, "
        f"{len(wrong)} wrong {list(islice(wrong, 3)) or ''}"
        + (f"; the export changes flookup's answer for {len(lost)}" if lost else "")
    )
    return not wrong


def time_whole_process(morphology: Morphology, scratch: Path) -> bool:
    """Load a transducer and analyse some words, in a new process."""
    words, out = scratch / "words.txt", scratch / "out.json"
    generated = map(sorted, morphology.recorded_answers(inverse=False).values())
    lines = list(dict.fromkeys(chain(morphology.recorded_answers(inverse=True), *generated)))
    words.write_text("\n".join(lines[:LARGEST_WORDS]) + "\n", encoding="utf-8")
    peer_command = ["sh", "-c", f"flookup {morphology.binary} < {words}"]
    peer = median_cost(run_process(peer_command) for _ in range(3))
    print(f"{morphology.folder.name}, {LARGEST_WORDS} words\n  flookup, from its binary: {peer}")
    is_met = True
    for name, path in (("foma", morphology.att), ("HFST", morphology.hfst_att)):
        command = [sys.executable, "-m", "grammar_ls", "lookup", path, "--inverse", "--json"]
        cost = median_cost(run_process([*command, "--lines", words], out) for _ in range(3))
        if len(list(map(json.loads, out.read_bytes().splitlines()))) != LARGEST_WORDS:
            sys.exit("some words were not answered")
        print(f"  grammar-ls, from {name}'s text: {cost}, {cost.seconds / peer.seconds:.1f} ×")
        is_met &= cost.seconds < MAX_SECONDS and cost.megabytes < MAX_MEGABYTES
    return is_met


def time_loaded(morphology: Morphology, *, inverse: bool) -> bool:
    """Look up distinct words, each for the first time, in a transducer that is already loaded."""
    words = morphology.random_words(THROUGHPUT_WORDS, inverse=inverse)
    grammar = grammar_ls.load(morphology.att, inverse=inverse, whole_word=True)
    rate = len(words) / best_of(1, lambda: list(map(grammar.run, words)))
    peer_rate = len(words) / best_of(3, lambda: flookup(morphology.binary, words, inverse=inverse))
    print(
        f"{morphology.folder.name}, {'up' if inverse else 'down'}, {len(words):,} words: "
        f"{rate:,.0f} a second; flookup, with its loading, {peer_rate:,.0f}"
    )
    return rate >= MIN_WORDS_PER_SECOND


def main(folders: list[Path]) -> int:
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        # A child's peak memory starts from its parent's, so it is measured while that is small.
        for folder in sorted(folders, key=lambda folder: folder.name != LARGEST):
            morphology = Morphology(folder, Path(scratch))
            if folder.name == LARGEST:
                results.append(time_whole_process(morphology, Path(scratch)))
            for inverse in (False, True):
                results.append(check(morphology, inverse=inverse))
                if folder.name == THROUGHPUT:
                    results.append(time_loaded(morphology, inverse=inverse))
    return int(not all(results))


if __name__ == "__main__":
    named = [Path(name).resolve() for name in sys.argv[1:]]
    scripts = [] if named else require_data(SHARED / "foma").glob("*/main.foma")
    sys.exit(main(named or sorted(script.parent for script in scripts)))
