"""Measure `inflect` beside Unitex's MultiFlex, as whole processes, and compare their lines.

    UNITEX=PROGRAM python benchmarks/inflection.py CASES [LANGUAGE DELAS]

CASES is the folder `unitex-projects/inflection` of the third-party data. Its case `pt-BR-simple` is
inflected as it is, and with 10 and 100 times as many distinct lemmas in the same classes. LANGUAGE
and DELAS add a language folder and a whole dictionary of it. Both programs start from the graphs'
sources, in a copy of the folder.
"""

import shutil
import sys
import tempfile
from itertools import islice, product
from pathlib import Path
from string import ascii_lowercase
from zlib import crc32

from local_peer import UNITEX
from measuring import Cost, median_cost, require_data, run_process

ROUNDS = 3
SCALES = (1, 10, 100)
MAX_RATIO = 2
MIN_SECONDS = 1
MAX_MEGABYTES = 300


def scale_dictionary(source: Path, scale: int, target: Path) -> None:
    """Write a dictionary that has each entry under `scale` different prefixes."""
    entries = source.read_text(encoding="utf-8-sig").splitlines()
    prefixes = ["", *map("".join, islice(product(ascii_lowercase, repeat=2), scale - 1))]
    lines = (f"{prefix}{entry}\n" for prefix in prefixes for entry in entries)
    target.write_text("".join(lines), encoding="utf-8")


def fingerprint(path: Path) -> tuple[int, int]:
    """Return the number of a file's lines, and a checksum that does not depend on their order."""
    count = checksum = 0
    with path.open("rb") as lines:
        for line in lines:
            count += 1
            checksum += crc32(line.rstrip(b"\r\n"))
    return count, checksum


def run_unitex(language: Path, words: Path, output: Path) -> Cost:
    graphs = language / "Inflection"
    paths = [f"-o{output}", f"-a{language / 'Alphabet.txt'}", f"-d{graphs}", f"-p{graphs}"]
    return run_process([UNITEX, "MultiFlex", words, *paths, "-f", "-qutf8-no-bom"])


def measure(title: str, language: Path, words: Path, rounds: int) -> None:
    """Run both programs in turn, check that they agree, and print their costs."""
    ours, theirs = language / "ours.out", language / "theirs.out"
    command = [sys.executable, "-m", "grammar_ls", "inflect", words, "-o", ours]
    costs, unitex_costs = [], []
    for _ in range(rounds):
        costs.append(run_process([*command, "--language", language]))
        unitex_costs += [run_unitex(language, words, theirs)] if UNITEX else []

    cost, lines = median_cost(costs), fingerprint(ours)
    print(f"{title}: {lines[0]:,} forms\n  grammar-ls: {cost}")
    if UNITEX:
        if lines != fingerprint(theirs):
            sys.exit("the lines differ from Unitex's")
        unitex_cost = median_cost(unitex_costs)
        ratio = cost.seconds / unitex_cost.seconds
        is_fast = ratio <= MAX_RATIO or cost.seconds <= MIN_SECONDS
        verdict = "met" if is_fast and cost.megabytes <= MAX_MEGABYTES else "MISSED"
        print(f"  Unitex:     {unitex_cost}\n  ratio {ratio:.1f}; the target is {verdict}")


def copy_language(source: Path, target: Path) -> Path:
    """Copy what inflection needs of a language folder, since Unitex compiles into it."""
    shutil.copytree(require_data(source / "Inflection"), target / "Inflection")
    shutil.copy(source / "Alphabet.txt", target)
    return target


def main(cases: Path, *whole_dictionary: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        case = cases / "pt-BR-simple"
        language = copy_language(case, Path(scratch, "case"))
        for scale in SCALES:
            scale_dictionary(case / "words.dic", scale, language / "words.dic")
            measure(f"pt-BR-simple, {scale} times", language, language / "words.dic", ROUNDS)
        if whole_dictionary:
            folder, words = whole_dictionary
            measure(words.name, copy_language(folder, Path(scratch, "whole")), words, rounds=1)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 4):
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
