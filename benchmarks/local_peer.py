"""Run the same corpus search with grammar-ls and with Unitex, as whole processes.

The benchmarks of local grammars share this module. To include Unitex, set the environment variable
UNITEX to its `UnitexToolLogger` program.
"""

import os
import shutil
import sys
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from measuring import Cost, run_process

UNITEX = os.environ.get("UNITEX")


class LocateJob(NamedTuple):
    """A search for a graph's matches in a text, with its resources and its policies."""

    graph: Path
    text: Path
    alphabet: Path
    dictionary: Path
    match: str = "longest"
    output: str = "merge"


def run_grammar_ls(job: LocateJob, output: Path, *flags: str, python: str = sys.executable) -> Cost:
    """Search the raw text with grammar-ls, write the matches as JSON, and return the cost."""
    command: list[object] = [
        *(python, "-P", "-m", "grammar_ls", "run", job.graph, "--json", "--file", job.text),
        *("--dictionary", job.dictionary, "--alphabet", job.alphabet),
        *("--match", job.match, "--output", job.output, *flags),
    ]
    return run_process(command, output)


def run_unitex(job: LocateJob, scratch: Path) -> Cost:
    """Search the raw text with Unitex, and return the total time and peak memory of its steps."""
    seconds, cpu_seconds, megabytes = zip(*run_unitex_steps(job, scratch).values(), strict=True)
    return Cost(sum(seconds), sum(cpu_seconds), max(megabytes))


def run_unitex_steps(job: LocateJob, scratch: Path) -> dict[str, Cost]:
    """Search the raw text with Unitex, and return the cost of each of its programs, by name.

    Compressing the dictionary is not counted, because Unitex's users do that only once.
    """
    log, dictionary = scratch / "log", job.dictionary
    raw, text, fst2 = scratch / "peer.txt", scratch / "peer.snt", scratch / "peer.fst2"
    shutil.copyfile(job.text, raw)
    shutil.rmtree(scratch / "peer_snt", ignore_errors=True)
    (scratch / "peer_snt").mkdir()
    if dictionary.suffix == ".dic":
        run_process([UNITEX, "Compress", shutil.copyfile(dictionary, scratch / "peer.dic")], log)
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
    return {str(step[0]): run_process([UNITEX, *step], log) for step in steps}


def count_unitex_spans(scratch: Path) -> int:
    """Return how many different spans Unitex's last search in a folder matched."""
    with (scratch / "peer_snt/concord.ind").open(encoding="utf-16") as lines:
        # The file is sorted. A set would add to this process's memory, and so to its children's.
        return sum(1 for _ in groupby(line.split()[:2] for line in lines if line[0].isdigit()))
