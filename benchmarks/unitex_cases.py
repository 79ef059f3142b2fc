"""Each core case as a whole process, from raw text to JSON, beside Unitex if it is at hand.

    python benchmarks/unitex_cases.py FOLDER

FOLDER holds `cases.tsv`. The variable UNITEX may name a `UnitexToolLogger` program.
"""

import csv
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROUNDS = 3
MOST_SECONDS, MOST_MEGABYTES = 3, 300


def measure(command: list[object], output: Path) -> tuple[float, float]:
    """Seconds, and megabytes at the peak."""
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=file, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def ours(case: dict[str, str], folder: Path, scratch: Path) -> tuple[float, float]:
    language = folder / case["language"]
    command = [
        *(sys.executable, "-m", "grammar_ls", "run", language / case["graph"], "--json"),
        *("--file", language / "corpus.txt", "--dictionary", language / "corpus.dic"),
        *("--alphabet", language / "Alphabet.txt"),
        *("--match", case["match"], "--output", case["output"]),
    ]
    figures = measure(command, scratch / "out.json")
    results = json.loads((scratch / "out.json").read_bytes())["results"]
    expected = map(json.loads, (folder / case["expected"]).read_bytes().splitlines())
    if {tuple(each.values()) for each in results} != {tuple(each.values()) for each in expected}:
        sys.exit(f"wrong matches: {case['expected']}")
    return figures


def unitex(program: str, case: dict[str, str], folder: Path, scratch: Path) -> float:
    """The same work, but for compressing the dictionary, which its users do once."""
    language = folder / case["language"]
    alphabet, text, fst2 = (
        f"-a{language / 'Alphabet.txt'}",
        scratch / "corpus.snt",
        scratch / "g.fst2",
    )
    for name in ("corpus.txt", "corpus.dic"):
        shutil.copyfile(language / name, scratch / name)
    (scratch / "corpus_snt").mkdir(exist_ok=True)
    measure([program, "Compress", scratch / "corpus.dic"], scratch / "log")
    policies = (f"--{case['match']}_matches", f"--{case['output']}")
    steps = [
        ["Normalize", scratch / "corpus.txt"],
        ["Tokenize", text, alphabet],
        ["Dico", f"-t{text}", alphabet, scratch / "corpus.bin"],
        ["Grf2Fst2", language / case["graph"], alphabet, f"-o{fst2}"],
        ["Locate", f"-t{text}", fst2, alphabet, *policies, "--all"],
    ]
    return sum(measure([program, *step], scratch / "log")[0] for step in steps)


def main(folder: Path) -> int:
    program = os.environ.get("UNITEX")
    rows = csv.DictReader((folder / "cases.tsv").read_text().splitlines(), delimiter="\t")
    has_missed = False
    print(f"{'case':42} {'s':>5} {'MB':>5} {'Unitex s':>9} {'ratio':>6}")
    with tempfile.TemporaryDirectory() as name:
        for case in (row for row in rows if row["level"] == "core"):
            rounds = [ours(case, folder, Path(name)) for _ in range(ROUNDS)]
            seconds, megabytes = map(statistics.median, zip(*rounds, strict=True))
            has_missed |= seconds >= MOST_SECONDS or megabytes >= MOST_MEGABYTES
            line = f"{Path(case['expected']).stem:42} {seconds:5.2f} {megabytes:5.0f}"
            if program:
                peer = statistics.median(
                    unitex(program, case, folder, Path(name)) for _ in range(ROUNDS)
                )
                line += f" {peer:9.2f} {seconds / peer:6.1f}"
            print(line, flush=True)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).absolute()))
