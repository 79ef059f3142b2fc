"""A sentence that is too ambiguous for a limit is marked as truncated, and harms nothing else."""

import json

import pytest

import grammar_ls
from grammar_ls.core.deadline import Deadline
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.run import RunJob
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.local.debugging.explanation import LocalExplainer
from grammar_ls.formalisms.rules.debugging.near_misses import NearMissFinder
from grammar_ls.formalisms.scsl.runtime import parser as scsl_parser
from grammar_ls.formalisms.tag.debugging import context_free_approximation
from grammar_ls.formalisms.tag.runtime import parser as tag_parser
from tests.rules.support import language, lexicon, rule
from tests.support import ROOT, chain

RULES = language(lexicon(X="a"), rule(r"<X>(\r*)</X> <X>(\r*)</X>", "<X>$1 $2</X>"))
SCSL = """LABEL lbl = STRING LEXICON "a" : "X"
CHART pair TREE .0(@1, @2) FOREST @1, @2 CONSTRAINTS lbl(.0) = "X"
"""
TAG = ROOT / "examples" / "english-tag" / "english.tag.xml"
LONG = " ".join("a" * 30)


@pytest.mark.parametrize("jobs", [1, 2])
def test_run_answers_the_lines_after_one_that_reaches_a_limit(project, jobs):
    project.write("g.rules.xml", RULES)
    project.write("lines.txt", f"a a\n{LONG}\na a a\n")
    arguments = ["run", "g.rules.xml", "--lines", "lines.txt", "--max-states", 100, "--jobs", jobs]
    process = project.cli(*arguments, "--json")
    outcomes = [json.loads(line) for line in process.stdout.splitlines()]
    summary = [(outcome["truncated"], len(outcome["results"])) for outcome in outcomes]
    assert (process.returncode, summary) == (0, [(False, 1), (True, 0), (False, 2)])
    assert "raise --max-states" in process.stderr


def test_a_sentence_without_a_verdict_is_not_called_rejected(project, monkeypatch):
    monkeypatch.setattr(scsl_parser, "MAX_BACKPOINTERS", 20)
    job = RunJob([LONG, "a a"])
    result = job.run(JobContext.on_disk([project.write("g.scsl", SCSL)], {}, print))
    assert job.summarize(result) == [
        f"{LONG}: undecided, 0 results (truncated)",
        "a a: accepted, 1 result",
    ]
    (note,) = job.notes(result)
    assert "memory" in note


def test_inflectional_rules_keep_the_trees_that_were_unpacked_in_time(project, monkeypatch):
    checks = iter(range(500))

    def check(deadline):
        if next(checks, None) is None:
            raise deadline.timeout_error()

    grammar = grammar_ls.load(project.write("g.rules.xml", RULES), limit=0)
    monkeypatch.setattr(Deadline, "check", check)
    outcome, dependencies = grammar.run_with_dependencies("a " * 10)
    assert (outcome.accepted, outcome.truncated, dependencies) == (True, True, None)
    assert 0 < len(outcome.results) < 4862  # The ninth Catalan number.


def test_the_trees_of_inflectional_rules_are_cut_at_the_size_limit(project):
    grammar = grammar_ls.load(project.write("g.rules.xml", RULES), limit=0, max_file_size=1)
    outcome = grammar.run("a " * 20)
    size = sum(len(result.tree) + len(result.annotated) for result in outcome.results)
    assert outcome.truncated
    assert 1_000_000 < size < 1_100_000


def test_diff_and_generate_take_no_verdict_from_a_sentence_that_was_cut(project, monkeypatch):
    parse = tag_parser.TagParser.parse

    def parse_without_time_in_new_version(parser, sentence, limit, deadline):
        if parser.inventory.tree_sets[0].location.path.name == "new.tag.xml":
            deadline.shorten(-1)
        return parse(parser, sentence, limit, deadline)

    monkeypatch.setattr(tag_parser.TagParser, "parse", parse_without_time_in_new_version)
    new = project.write("new.tag.xml", TAG.read_text(encoding="utf-8"))
    comparison = grammar_ls.diff(TAG, new, timeout=0.2)
    assert (comparison.differences, comparison.truncated) == ([], True)
    generated = grammar_ls.generate(new)
    assert generated.truncated
    assert "a limit stopped the run of" in generated.note


def run_out_of_time(*arguments):
    raise LimitError("stopped")


@pytest.mark.parametrize(
    ("name", "text", "search", "method"),
    [
        (
            "g.rules.xml",
            RULES.replace("<X>$1", "<Y>$1").replace("$2</X>", "$2</Y>"),
            NearMissFinder,
            "_find_for_rule",
        ),
        ("g.grf", chain("a", "a"), LocalExplainer, "_rank_expected_boxes"),
    ],
)
def test_explain_keeps_its_verdict_when_the_search_for_reasons_runs_out_of_time(
    project, monkeypatch, name, text, search, method
):
    path = project.write(name, text)
    complete = grammar_ls.explain(path, "a a a")
    monkeypatch.setattr(search, method, run_out_of_time)
    cut = grammar_ls.explain(path, "a a a")
    assert (complete.truncated, cut.truncated) == (False, True)
    assert (cut.accepted, cut.stopped_at) == (False, complete.stopped_at)


def test_a_tag_that_is_too_large_to_find_the_stop_names_the_longest_phrase(monkeypatch):
    monkeypatch.setattr(context_free_approximation, "MAX_ITEMS", 0)
    jumbled = grammar_ls.explain(TAG, "near near Kim sees cats")
    assert jumbled.truncated
    assert jumbled.reasons[-1].message.endswith("the longest phrase found is the S 'Kim sees cats'")
    assert grammar_ls.explain(TAG, "Kim sees gnus").stopped_at == len("Kim sees ")
