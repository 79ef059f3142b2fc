"""Time preprocessing and a real pair of cascades beside Unitex, and verify their texts.

Usage: UNITEX=.../UnitexToolLogger python benchmarks/unitex_rewriting.py [SHARED] [ROUNDS]

SHARED is the folder of third-party data. The first job preprocesses its five novels with Unitex's
English graphs, and the others run CasEN's two cascades on a short French text and on a novel. Both
programs start from the `.grf` files and the raw text. Compressing the dictionaries is not counted,
because Unitex's users do that only once. The first two jobs are then run on ten copies of their
texts, to see how the cost grows.
"""

import re
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from local_peer import UNITEX
from measuring import Cost, median_cost, require_data, run_process

MAX_RATIO = 2
MIN_SECONDS = 1
"""A job meets the target if it takes at most this long, whatever its ratio to Unitex."""
MAX_MEGABYTES = 300
COPIES = 10
MAX_GROWTH = 1.2 * COPIES
"""How many times as long the copies may take. The margin is for noise."""

GRAMMAR_LS = [sys.executable, "-m", "grammar_ls"]
ALPHABET = "-aAlphabet.txt"
CASCADES = ("analyse", "synthese")


class Job(NamedTuple):
    """The same work for both programs, done in a copy of a language folder on its `text.txt`."""

    name: str
    language: Path
    text: str
    run_grammar_ls: Callable[[], Cost]
    """Writes `ours.txt`."""
    run_unitex: Callable[[], Cost]
    unitex_result: str
    measures_growth: bool = True


def run_steps(commands: Iterable[Sequence[object]]) -> Cost:
    """Run commands one after another, and return their total time and their peak memory."""
    seconds, cpu_seconds, megabytes = zip(*map(run_process, commands), strict=True)
    return Cost(sum(seconds), sum(cpu_seconds), max(megabytes))


def run_unitex_steps(steps: Iterable[Sequence[object]]) -> Cost:
    return run_steps([UNITEX, *step, "-qutf8-no-bom"] for step in steps)


def preprocess() -> Cost:
    return run_steps([[*GRAMMAR_LS, "preprocess", "text.txt", "-o", "ours.txt"]])


def preprocess_with_unitex() -> Cost:
    sentence, replace = (f"Graphs/Preprocessing/{name}/{name}" for name in ("Sentence", "Replace"))
    return run_unitex_steps(
        [
            ["Normalize", "text.txt", "-rNorm.txt"],
            ["Grf2Fst2", f"{sentence}.grf", "-y", ALPHABET],
            ["Flatten", f"{sentence}.fst2", "--rtn", "-d5"],
            ["Fst2Txt", "-ttext.snt", f"{sentence}.fst2", ALPHABET, "-M"],
            ["Grf2Fst2", f"{replace}.grf", "-y", ALPHABET],
            ["Fst2Txt", "-ttext.snt", f"{replace}.fst2", ALPHABET, "-R"],
        ]
    )


def run_cascades() -> Cost:
    run = [*GRAMMAR_LS, "run", "--preprocess", "--markup", "csc"]
    files = zip(CASCADES, ("text.txt", "middle.txt"), ("middle.txt", "ours.txt"), strict=True)
    return run_steps(
        [*run, f"CasSys/{cascade}.csc", "--file", text, "--annotated", output]
        for cascade, text, output in files
    )


def run_cascades_with_unitex() -> Cost:
    dictionaries = [Path("Dela", name) for name in Path("system_dic.def").read_text().split()]
    run_unitex_steps(["Compress", path.with_suffix(".dic")] for path in dictionaries)
    for folder in ("text_snt", "text_csc_snt"):
        Path(folder).mkdir(exist_ok=True)
    lines = "".join(Path(f"CasSys/{name}.csc").read_text() for name in CASCADES)
    graphs = re.findall(r'"(.*)\.fst2" \w+ Enabled', lines.replace("\\", "/"))
    cassys = ["Cassys", ALPHABET, "-v", "-rGraphs/"]
    return run_unitex_steps(
        [
            *(["Grf2Fst2", f"Graphs/{graph}.grf", "-y", ALPHABET] for graph in graphs),
            ["Normalize", "text.txt", "-rNorm.txt"],
            ["Tokenize", "text.snt", ALPHABET],
            ["Dico", "-ttext.snt", ALPHABET, *dictionaries],
            [*cassys, "-ttext.snt", "-lCasSys/analyse.csc", "-wDela/dela-fr-80jours.bin"],
            ["Normalize", "text_csc.txt", "-rNorm.txt"],
            ["Tokenize", "text_csc.snt", ALPHABET],
            [*cassys, "-ttext_csc.snt", "-lCasSys/synthese.csc"],
        ]
    )


def measure(job: Job, rounds: int) -> bool:
    """Print the costs of a job, and return whether they meet the targets."""
    with TemporaryDirectory() as scratch, chdir(scratch):
        shutil.copytree(job.language, ".", dirs_exist_ok=True, copy_function=shutil.copyfile)
        for folder in [Path(), *filter(Path.is_dir, Path().rglob("*"))]:
            folder.chmod(0o755)
        Path("text.txt").write_text(job.text, "utf-8")
        pairs = [(job.run_grammar_ls(), job.run_unitex()) for _ in range(rounds)]
        cost, peer_cost = map(median_cost, zip(*pairs, strict=True))
        if Path("ours.txt").read_text("utf-8") != Path(job.unitex_result).read_text("utf-8"):
            sys.exit(f"{job.name}: the text differs from Unitex's")
        ratio = cost.seconds / peer_cost.seconds
        print(f"{job.name}: the same text as Unitex's, in {ratio:.2f} times its time")
        print(f"  grammar-ls: {cost}\n  Unitex: {peer_cost}")
        is_fast = ratio <= MAX_RATIO or cost.seconds <= MIN_SECONDS
        if not job.measures_growth:
            return is_fast and cost.megabytes <= MAX_MEGABYTES
        with Path("text.txt").open("w", encoding="utf-8") as file:
            file.writelines([job.text] * COPIES)
        larger_cost = job.run_grammar_ls()

    growth = larger_cost.seconds / cost.seconds
    print(f"  grammar-ls on {COPIES} copies: {larger_cost}, {growth:.1f} times as long")
    return is_fast and growth <= MAX_GROWTH and larger_cost.megabytes <= MAX_MEGABYTES


def main() -> None:
    if not UNITEX:
        sys.exit("Set the environment variable UNITEX to Unitex's UnitexToolLogger.")
    shared = require_data(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared").absolute())
    rounds = int(sys.argv[2]) if len(sys.argv) > 2 else 3
    english = shared / "unitex-projects" / "preprocess" / "en"
    casen = shared / "unitex-projects" / "cascades" / "casen-geo"
    novels = "".join(path.read_text("utf-8-sig") for path in sorted(shared.glob("novels/*.txt")))
    french = (casen / "text.txt").read_text("utf-8-sig")
    french_novel = (shared / "unitex" / "fr" / "corpus.txt").read_text("utf-8-sig")
    cascades = Job(
        "CasEN", casen, french, run_cascades, run_cascades_with_unitex, "text_csc_csc.txt"
    )
    jobs = [
        Job("preprocessing", english, novels, preprocess, preprocess_with_unitex, "text.snt"),
        cascades,
        cascades._replace(name="CasEN on a novel", text=french_novel, measures_growth=False),
    ]
    if missed := [job.name for job in jobs if not measure(job, rounds)]:
        sys.exit(f"missed a target: {', '.join(missed)}")


if __name__ == "__main__":
    main()
