"""Whole processes of grammar-ls and of Unitex, for the benchmarks of local grammars.

The variable UNITEX may name a `UnitexToolLogger` program.
"""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

UNITEX = os.environ.get("UNITEX")


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


class Job(NamedTuple):
    graph: Path
    text: Path
    alphabet: Path
    dictionary: Path
    match: str = "longest"
    output: str = "merge"


def median(costs: Iterable[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def measure(command: list[object], output: Path) -> Cost:
    with output.open("wb") as file:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=file, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def ours(job: Job, output: Path) -> Cost:
    """From the raw text to JSON."""
    command: list[object] = [
        *(sys.executable, "-m", "grammar_ls", "run", job.graph, "--json", "--file", job.text),
        *("--dictionary", job.dictionary, "--alphabet", job.alphabet),
        *("--match", job.match, "--output", job.output),
    ]
    return measure(command, output)


def unitex(job: Job, scratch: Path) -> Cost:
    """The same work, but for compressing a dictionary, which its users do once."""
    log, dictionary = scratch / "log", job.dictionary
    raw, text, fst2 = scratch / "peer.txt", scratch / "peer.snt", scratch / "peer.fst2"
    shutil.copyfile(job.text, raw)
    shutil.rmtree(scratch / "peer_snt", ignore_errors=True)
    (scratch / "peer_snt").mkdir()
    if dictionary.suffix == ".dic":
        measure([UNITEX, "Compress", shutil.copyfile(dictionary, scratch / "peer.dic")], log)
        dictionary = scratch / "peer.bin"

    alphabet = f"-a{job.alphabet}"
    policies = (f"--{job.match}_matches", f"--{job.output}", "--all")
    steps: list[list[object]] = [
        ["Normalize", raw],
        ["Tokenize", text, alphabet],
        ["Dico", f"-t{text}", alphabet, dictionary],
        ["Grf2Fst2", job.graph, alphabet, f"-o{fst2}"],
        ["Locate", f"-t{text}", fst2, alphabet, f"-m{dictionary}", *policies],
    ]
    seconds, cpu_seconds, megabytes = zip(
        *(measure([UNITEX, *step], log) for step in steps), strict=True
    )
    return Cost(sum(seconds), sum(cpu_seconds), max(megabytes))
