"""Time local grammars on real texts beside Unitex, and check that both find as many matches.

    UNITEX=PROGRAM python benchmarks/local_corpus.py SHARED [PART...]

SHARED is the folder of third-party data, and UNITEX names Unitex's `UnitexToolLogger`. The parts
are `novels`, `novel`, `morphology`, `jobs`, `server` and `first`; by default all of them run. For
`first`, RELEASE may name the Python of an installed earlier release to compare with.

The five novels are joined into one corpus. Only `jobs` repeats it, to reach 50 MB, and it compares
grammar-ls with itself. Repeating a text would otherwise flatter grammar-ls, which caches by word.
"""

import filecmp
import os
import re
import shutil
import statistics
import sys
import tempfile
import time
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from client import Client
from local_peer import (
    UNITEX,
    LocateJob,
    count_unitex_spans,
    run_grammar_ls,
    run_unitex,
    run_unitex_steps,
)
from measuring import Cost, median_cost, require_data

from grammar_ls.text.decoding import decode

ROUNDS = 3
PLAIN_GRAPHS = (
    "Dela/Dnum.grf",
    "Own/noun-phrase.grf",
    "Own/title-name.grf",
    "Own/negation.grf",
    "Own/filters.grf",
)
"""The graphs of words, masks, subgraphs and outputs."""
EXTENDED_GRAPHS = ("Own/contexts.grf", "Own/morphology.grf")
MAIN_GRAPHS = (*PLAIN_GRAPHS[:2], *EXTENDED_GRAPHS)

MAX_PLAIN_RATIO, MAX_EXTENDED_RATIO, MAX_SHORT_TEXT_RATIO = 1, 2, 3
MAX_MEGABYTES = 300
MIN_SPEED_UP = 1.6
COPIES_FOR_50_MB = 11

_SPAN = re.compile(rb'\{"start": \d+, "end": \d+')


class Inputs(NamedTuple):
    """The folder of the benchmark's data, and one for its own files."""

    shared: Path
    scratch: Path

    @property
    def english(self) -> Path:
        return self.shared / "unitex/en"

    @property
    def output(self) -> Path:
        return self.scratch / "out.json"

    def write_joined_novels(self, copies: int = 1) -> Path:
        """Write all the novels into one file, a number of times, and return its path."""
        corpus = self.scratch / f"novels-{copies}.txt"
        # A child's peak memory includes this process's, so the texts are never held together.
        with corpus.open("wb") as file:
            for novel in sorted((self.shared / "novels").glob("*.txt")) * copies:
                file.write(novel.read_bytes())
        return corpus

    def make_job(self, graph: str, text: Path) -> LocateJob:
        dictionary = self.english / "Dela/dela-en-public.bin"
        return LocateJob(self.english / graph, text, self.english / "Alphabet.txt", dictionary)


def compare_with_unitex(inputs: Inputs, job: LocateJob, max_ratio: float) -> bool:
    """Time whole runs, alternating with Unitex, and return whether they meet the targets."""
    costs, unitex_costs = [], []
    for _ in range(ROUNDS):
        costs.append(run_grammar_ls(job, inputs.output))
        unitex_costs.append(run_unitex(job, inputs.scratch))
    cost, unitex_cost = median_cost(costs), median_cost(unitex_costs)
    ratio = cost.seconds / unitex_cost.seconds
    print(f"  {job.graph.name}: {cost}; Unitex {unitex_cost}; ratio {ratio:.2f}", flush=True)
    spans = sum(
        1 for _ in groupby(match[0] for match in _SPAN.finditer(inputs.output.read_bytes()))
    )
    if spans != (unitex_spans := count_unitex_spans(inputs.scratch)):
        print(f"    {spans:,} spans match, but {unitex_spans:,} in Unitex")
    return spans == unitex_spans and ratio <= max_ratio and cost.megabytes < MAX_MEGABYTES


def measure_novels(inputs: Inputs) -> list[bool]:
    """All five novels"""
    corpus = inputs.write_joined_novels()
    limits = dict.fromkeys(PLAIN_GRAPHS, MAX_PLAIN_RATIO)
    limits |= dict.fromkeys(EXTENDED_GRAPHS, MAX_EXTENDED_RATIO)
    return [
        compare_with_unitex(inputs, inputs.make_job(graph, corpus), limit)
        for graph, limit in limits.items()
    ]


def measure_one_novel(inputs: Inputs) -> list[bool]:
    """One novel"""
    jobs = (inputs.make_job(graph, inputs.english / "corpus.txt") for graph in MAIN_GRAPHS)
    return [compare_with_unitex(inputs, job, MAX_SHORT_TEXT_RATIO) for job in jobs]


def measure_morphology(inputs: Inputs) -> list[bool]:
    """Many subgraphs in morphological mode"""
    folder = inputs.shared / "faults/speed/slow-morphology"
    job = LocateJob(
        *(folder / name for name in ("main.grf", "text.txt", "Alphabet.txt", "words.bin"))
    )
    return [compare_with_unitex(inputs, job, MAX_SHORT_TEXT_RATIO)]


def measure_jobs(inputs: Inputs) -> list[bool]:
    """One text of 50 MB, with one job and with two"""
    corpus, verdicts = inputs.write_joined_novels(COPIES_FOR_50_MB), []
    for graph in MAIN_GRAPHS[:2]:
        job, shared_output = inputs.make_job(graph, corpus), inputs.scratch / "shared.json"
        alone_costs, shared_costs = [], []
        for _ in range(ROUNDS):
            alone_costs.append(run_grammar_ls(job, inputs.output))
            shared_costs.append(run_grammar_ls(job, shared_output, "--jobs", "2"))
        alone, shared = median_cost(alone_costs), median_cost(shared_costs)
        is_same = filecmp.cmp(inputs.output, shared_output, shallow=False)
        speed_up = alone.seconds / shared.seconds
        print(f"  {job.graph.name}: {alone}; two jobs {shared}; {speed_up:.2f} times as fast")
        if not is_same:
            print("    the outputs differ")
        verdicts.append(is_same and speed_up >= MIN_SPEED_UP and alone.megabytes < MAX_MEGABYTES)
    return verdicts


def measure_server(inputs: Inputs) -> list[bool]:
    """From an edit to the concordance of all five novels, beside Grf2Fst2 and Locate"""
    corpus, verdicts = inputs.write_joined_novels(), []
    with Client() as client:
        for graph in MAIN_GRAPHS:
            job = inputs.make_job(graph, corpus)
            source, _ = decode(job.graph.read_bytes(), graph)
            options = {"dictionary": [str(job.dictionary)], "match": job.match}
            argument = {"uri": job.graph.as_uri(), "file": corpus.as_uri(), "options": options}
            command = {"command": "grammarLs.concordance", "arguments": [argument]}
            client.open(job.graph, source)
            client.request("workspace/executeCommand", command)

            times, unitex_times = [], []
            # Each edit lets the matches begin with one more word, which changes some of them.
            for word in ("about", "over", "under")[:ROUNDS]:
                start = time.perf_counter()
                client.replace(job.graph, source.replace('"<E>', f'"{word}+<E>', 1))
                result = client.request("workspace/executeCommand", command)
                times.append(time.perf_counter() - start)
                steps = run_unitex_steps(job, inputs.scratch)
                unitex_times.append(steps["Grf2Fst2"].seconds + steps["Locate"].seconds)
            seconds, unitex_seconds = map(statistics.median, (times, unitex_times))
            print(
                f"  {job.graph.name}: {seconds:.2f} s for {result['summary']}; "
                f"Unitex {unitex_seconds:.2f} s; ratio {seconds / unitex_seconds:.2f}"
            )
            verdicts.append(result["matches"] > 0 and seconds < unitex_seconds)
    return verdicts


def measure_first_run(inputs: Inputs) -> list[bool]:
    """The first run with a new dictionary, on one novel"""
    release, verdicts = os.environ.get("RELEASE"), []
    for dictionary in ("Dela/dela-en-public.bin", "corpus.dic"):
        job = inputs.make_job("Own/noun-phrase.grf", inputs.english / "corpus.txt")
        job = job._replace(dictionary=inputs.english / dictionary)
        costs: list[Cost] = []
        release_costs: list[Cost] = []
        for _ in range(ROUNDS):
            shutil.rmtree(inputs.scratch / "cache", ignore_errors=True)
            costs.append(run_grammar_ls(job, inputs.output))
            if release:
                release_costs.append(run_grammar_ls(job, inputs.output, python=release))
        print(f"  {job.dictionary.name}: {median_cost(costs)}")
        if release:
            print(f"    the release: {median_cost(release_costs)}")
            verdicts.append(median_cost(costs).seconds <= median_cost(release_costs).seconds)
    return verdicts


PARTS = {
    "novels": measure_novels,
    "novel": measure_one_novel,
    "morphology": measure_morphology,
    "jobs": measure_jobs,
    "server": measure_server,
    "first": measure_first_run,
}
"""The parts by name. Each has its title as its docstring, and says which targets it met."""


def main(shared: Path, names: list[str]) -> int:
    verdicts: list[bool] = []
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Inputs(shared, Path(scratch))
        os.environ["XDG_CACHE_HOME"] = str(inputs.scratch / "cache")
        # Like Unitex's Compress, preparing the dictionary is not counted, except by `first`.
        run_grammar_ls(
            inputs.make_job(PLAIN_GRAPHS[1], inputs.english / "corpus.txt"), inputs.output
        )
        for name in names or PARTS:
            print(PARTS[name].__doc__, flush=True)
            verdicts += PARTS[name](inputs)
    return int(not all(verdicts))


if __name__ == "__main__":
    if len(sys.argv) < 2 or not UNITEX or not PARTS.keys() >= set(sys.argv[2:]):
        sys.exit(__doc__)
    sys.exit(main(require_data(Path(sys.argv[1]).absolute()), sys.argv[2:]))
