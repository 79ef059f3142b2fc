"""Compare SCSL with NLTK's left-corner chart parser, on the ATIS and CommandTalk grammars.

    python benchmarks/scsl_large.py [--counts] [--edits] [NAME…]

Both are run as whole processes, which load the grammar and parse all its test sentences. NLTK only
fills its chart, while grammar-ls also prints up to 100 trees of each sentence. Each grammar is run
in three forms, which are derived from it mechanically:

    plain      only labels, as published
    feature    each chart also passes a feature up from one daughter, and each entry has a value
    varied     the category is an attribute and not the label, and the charts differ in which
               features they pass up, test and compare

`--counts` instead checks the published number of parses of every sentence, with no limit on trees.
`--edits` instead times the first check, and the work after an edit of a chart and of a declaration.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random

from measuring import require_data, run_process

import grammar_ls
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.core.capabilities import TracksDependencies
from grammar_ls.engine.loading import load
from grammar_ls.process_setup import tune_process
from grammar_ls.text.pages import Text
from grammar_ls.text.spans import Edit, Span
from grammar_ls.workspace.workspace import Workspace

ROOT = Path(__file__).parent.parent
LARGE = Path(os.environ.get("GRAMMAR_LS_SHARED", ROOT.parent / "shared")) / "large"
NAMES = ("atis", "commandtalk")
MAX_MEGABYTES = 400
DEFAULT_LIMIT = 100

PEER = """
import sys
from nltk import CFG
from nltk.parse.chart import LeftCornerChartParser

parser = LeftCornerChartParser(CFG.fromstring(open(sys.argv[1], encoding="latin-1").read()))
for line in open(sys.argv[2], encoding="utf-8"):
    try:
        parser.chart_parse(line.split())
    except ValueError:  # The grammar lacks a word.
        pass
"""

LABEL = "LABEL lbl = STRING\n"
ENTRY = re.compile(r'(?m)^  ".*" : (".*")$')
CONSTRAINTS = re.compile(r"(?m)^  CONSTRAINTS .*$")
DAUGHTER = re.compile(r"lbl\((@\d+)\)")
LABEL_TEST = re.compile(r'lbl\(([.@]\d+)\) = (".*?")')


def with_feature(source: str) -> str:
    """Give each entry a number, which each chart passes up from its last daughter."""
    rng = Random(0)

    def pass_up(match: re.Match[str]) -> str:
        daughters = DAUGHTER.findall(match[0])
        return f"{match[0]} & num(.0) = {f'num({daughters[-1]})' if daughters else 'sg'}"

    source = source.replace(LABEL, LABEL + "DECORATION deco : SET (num : SCALAR (sg, pl))\n")
    source = ENTRY.sub(lambda match: f"{match[0]} (num({rng.choice(['sg', 'pl'])}))", source)
    return CONSTRAINTS.sub(pass_up, source)


def with_varied_constraints(source: str) -> str:
    """Move the category into the decoration, and add random constraints that always hold."""
    rng = Random(0)

    def decorate(match: re.Match[str]) -> str:
        agreement = rng.choice(["first", "third", "plural"])
        return f"{match[0]} (cat({match[1]}), agr(any, {agreement}))"

    def constrain(match: re.Match[str]) -> str:
        constraints = [LABEL_TEST.sub(r"cat(\1) = \2", match[0]), "lbl(.0) = cat(.0)"]
        if daughters := DAUGHTER.findall(match[0]):
            one, other = rng.choice(daughters), rng.choice(daughters)
            constraints.append(f"agr(.0) = agr({rng.choice(daughters)})")
            constraints += rng.choice(
                [[], [f"any IN agr({one})"], [f"agr({one}) INTER agr({other}) ^= {{}}"]]
            )
        else:
            constraints.append("agr(.0) = any")
        return " & ".join(constraints)

    decoration = "DECORATION deco : SET (cat : STRING, agr : SET (any, first, third, plural))\n"
    source = ENTRY.sub(decorate, source.replace(LABEL, LABEL + decoration))
    return CONSTRAINTS.sub(constrain, source)


FORMS: dict[str, tuple[Callable[[str], str], float]] = {
    "plain": (str, 1),
    "feature": (with_feature, 2),
    "varied": (with_varied_constraints, 2),
}
"""The derivation of each form, and the multiple of the peer's time that it may take."""


def read_expected(name: str) -> list[tuple[int, str]]:
    """Return the published number of parses of each test sentence, with that sentence."""
    lines = (LARGE / name / "expected.tsv").read_text("utf-8").splitlines()
    return [(int(line.split("\t")[0]), line.split("\t")[1]) for line in lines]


def compare_with_peer(name: str, scratch: Path) -> bool:
    """Time the peer and each form of a grammar, and return whether every target is met."""
    expected = read_expected(name)
    sentences, output = scratch / "sentences.txt", scratch / "output.txt"
    sentences.write_text("".join(f"{sentence}\n" for _, sentence in expected), "utf-8")
    peer = run_process([sys.executable, "-c", PEER, LARGE / name / f"{name}.cfg", sentences])
    print(f"{name:12} NLTK     {peer}", flush=True)

    all_met = True
    for form, (derive, max_ratio) in FORMS.items():
        grammar = scratch / f"{form}.scsl"
        grammar.write_text(derive((LARGE / name / f"{name}.scsl").read_text("utf-8")), "utf-8")
        arguments = ["run", grammar, "--start", "top", "--lines", sentences]
        cost = run_process([sys.executable, "-m", "grammar_ls", *arguments], output)
        outcomes = re.split(r"(?m)^(?:accepted|rejected) ", output.read_text("utf-8"))[1:]
        counts = [outcome.count("\n  => ") for outcome in outcomes]
        if counts != [min(count, DEFAULT_LIMIT) for count, _ in expected]:
            sys.exit(f"{name}, {form}: the numbers of trees are not the published ones")
        ratio = cost.cpu_seconds / peer.cpu_seconds
        is_met = ratio <= max_ratio and cost.megabytes < MAX_MEGABYTES
        verdict = f"{ratio:.2f} of NLTK (at most {max_ratio}: {'met' if is_met else 'MISSED'})"
        print(f"{name:12} {form:8} {cost}, {verdict}", flush=True)
        all_met &= is_met
    return all_met


def check_counts(name: str) -> bool:
    """Return whether every sentence has exactly its published number of trees."""
    grammar = grammar_ls.load(LARGE / name / f"{name}.scsl", start="top", limit=0, timeout=0)
    expected = read_expected(name)
    wrong = [text for count, text in expected if len(grammar.run(text).results) != count]
    print(f"{name:12} {len(expected) - len(wrong)} of {len(expected)} counts are right")
    return not wrong


def time_edits(name: str, scratch: Path) -> None:
    """Time checking and compiling a grammar, and finding the sentences that an edit affects."""
    path, workspace = scratch / "edited.scsl", Workspace()
    (scratch / "grammar-ls.toml").write_text('start = "top"\n')
    text = Text.of((LARGE / name / f"{name}.scsl").read_text("utf-8"))
    last_test = text.string.index('"\nCHART', text.length // 2)
    declaration = text.string.index(LABEL)
    edits = {
        "first time": Edit(Span(0, 0), ""),
        "a chart edited": Edit(Span(last_test, last_test), "_EDITED"),
        "a declaration added": Edit(Span(declaration, declaration), "DECORATION d : SET (x)\n"),
    }
    dependencies: list[object] = []
    for title, edit in edits.items():
        text = text.edited(edit)
        start = time.process_time()
        workspace.set_buffer(path, text)
        diagnose(workspace.snapshot(path))
        checked = time.process_time()
        grammar = load(workspace.snapshot(path))
        assert isinstance(grammar, TracksDependencies)
        affected = sum(not grammar.is_up_to_date(old) for old in dependencies)
        print(
            f"{name:12} {title:20} check {checked - start:.2f} s, compile and compare"
            f" {time.process_time() - checked:.2f} s, {affected} sentences affected"
        )
        if not dependencies:
            sentences = (sentence for _, sentence in read_expected(name))
            dependencies = [grammar.run_with_dependencies(sentence)[1] for sentence in sentences]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=NAMES)
    parser.add_argument("--counts", action="store_true")
    parser.add_argument("--edits", action="store_true")
    arguments = parser.parse_args()
    require_data(LARGE)
    tune_process()
    all_met = True
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.names:
            if arguments.counts:
                all_met &= check_counts(name)
            elif arguments.edits:
                time_edits(name, Path(scratch))
            else:
                all_met &= compare_with_peer(name, Path(scratch))
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
