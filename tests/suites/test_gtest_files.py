"""Test files: their verdicts, options, updating, diagnostics and formatting."""

import pytest

import grammar_ls
from tests.support import ROOT, chain

HEADER = "# About numbers.\ngrammar: g.grf\n\n"


@pytest.fixture(autouse=True)
def grammar(project):
    project.write("g.grf", chain("<NB>+\\*+\\#/n"))


STARRED = "accepted, but it is starred; it goes through 'box 2 of g'"


@pytest.mark.parametrize(
    ("body", "failure"),
    [
        ("12", None),
        ("x", "not accepted: box 2 of g reads <NB>, '*' or '#', and not 'x'"),
        ("* x", None),
        ("*12", STARRED),
        ("\\*", None),
        ("* \\#", STARRED),
        ("1 and 2\n  => n2\n# why\n\n=> n1", None),
        ("1 and 1\n  => n1", "unexpected 'n1'"),
        ("1\n  => n1\n  => n2", "missing 'n2'"),
        ("x\n  =>", None),
        ("x 1\n  =>", "unexpected 'n1'"),
        ("1\n  => \\ n1", "missing ' n1'; unexpected 'n1'"),
    ],
)
def test_a_sentence_gets_the_right_verdict(project, body, failure):
    (report,) = grammar_ls.test(project.write("t.gtest", HEADER + body))
    assert [(verdict.line, verdict.failure) for verdict in report.verdicts] == [(4, failure)]


def test_an_empty_output_is_written_as_the_matched_text(project):
    (report,) = grammar_ls.test(
        project.write("t.gtest", "grammar: g.grf\noutput: ignore\n\na 12\n=> 12")
    )
    assert (len(report.verdicts), report.failures) == (1, [])


def test_flags_win_over_the_header_and_the_header_over_the_settings(project):
    def results(header, **options):
        path = project.write("sub/t.gtest", f"grammar: ../g.grf\n{header}\n1")
        return grammar_ls.test(path, **options)[0].verdicts[0].results

    project.write("grammar-ls.toml", 'output = "replace"')
    assert results("") == ["n"]
    assert results("output: merge\n") == ["n1"]
    assert results("output: merge\n", output="ignore") == ["1"]


def test_update_writes_the_actual_results_and_nothing_else(project):
    before = "12\nx\n* 7\n* *\n1 2\n  => old\n# kept\n  => older\nnone\n  => n0\n"
    after = "12\n* x\n7\n\\*\n1 2\n  => n1\n  => n2\n# kept\nnone\n  =>\n"
    path = project.write("t.gtest", (HEADER + before).replace("\n", "\r\n").encode("utf-16"))
    (report,) = grammar_ls.test(path, update=True)
    assert (report.updated, report.failures) == (True, [])
    assert path.read_bytes() == (HEADER + after).replace("\n", "\r\n").encode("utf-16")


@pytest.mark.parametrize(
    ("content", "code"),
    [
        ("«hello»\n", "bad-header"),
        ("grammar: g.grf\n«mtach»: all\n", "bad-header"),
        ("grammar: g.grf\nmatch: «most»\n", "bad-header"),
        ("grammar: g.grf\n«a sentence»\n", "bad-header"),
        ("grammar: «h.grf»\n", "missing-file"),
        ("grammar: g.grf\ndictionary: «gone.dic»\n", "missing-file"),
        ("grammar: «t.gtest»\n", "unreadable-file"),
        ("grammar: g.grf\n\n«=> x»\n", "stray-result"),
    ],
)
def test_an_invalid_test_file_is_reported_and_not_run(project, content, code):
    problem = project.assert_only_problem("t.gtest", content, code, "error")
    assert problem.message in grammar_ls.test("t.gtest")[0].error


def test_formatting_keeps_literal_lines(project):
    document, _, _ = project.open(
        "t.gtest", "grammar :g.grf \n\n  *x \n \\ a \n=>b\n =>\\ c \n=>\n"
    )
    assert document.formatted_text("") == "grammar: g.grf\n\n* x\n\\ a \n  => b\n  => \\ c \n  =>\n"


def test_naming_a_grammar_runs_the_test_files_that_use_it():
    (report,) = grammar_ls.test(ROOT / "examples" / "dates" / "month.graph.xml")
    assert report.path.name == "date.gtest"


def test_the_examples_are_clean_and_pass():
    assert grammar_ls.check(ROOT / "examples") == []
    reports = grammar_ls.test(ROOT / "examples")
    assert len(reports) == len(list(ROOT.glob("examples/**/*.gtest"))) > 0
    assert all(report.verdicts and not report.failures and not report.error for report in reports)


def test_a_wrong_output_is_not_explained_as_a_rejection(project):
    project.write("g.grf", chain("cat/CAT"))
    (report,) = grammar_ls.test(project.write("t.gtest", "grammar: g.grf\n\na cat\n  => DOG\n"))
    (verdict,) = report.failures
    assert (verdict.failure, verdict.reasons) == ("missing 'DOG'; unexpected 'CATcat'", ())


def test_spaces_inside_a_trees_brackets_do_not_count(project):
    project.write("g.scsl", 'LABEL l = STRING CHART c TREE .0 FOREST "a" CONSTRAINTS l(.0) = "S"')
    (report,) = grammar_ls.test(project.write("t.gtest", "grammar: g.scsl\n\na\n  => ( S )\n"))
    assert (len(report.verdicts), report.failures) == (1, [])
