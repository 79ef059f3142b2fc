"""The errors and warnings of SCSL files, and their quick fixes. `«…»` marks the expected span."""

import pytest

import grammar_ls
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.errors import InvalidGrammarError
from grammar_ls.text.spans import apply_edits
from grammar_ls.workspace.workspace import disk_snapshot
from tests.scsl.support import HEADER

S = 'CONSTRAINTS lbl(.0) = "S"'
PAIR = f"CHART c TREE .0(.1, .2) FOREST .1, .2 {S}"
AMBIGUOUS_HEADER = """LABEL l = STRING
DECORATION d : SET (n : SET (sem : SET (x)), v : SET (sem : SET (x)))
LEXICON "w" : (n(sem(x)), v(sem(x)))
"""

ERRORS = [
    ("unknown-attribute", f"{PAIR} & «nom»(.1) = sg"),
    ("unknown-attribute", f"{PAIR} & «sem»(num(.1)) = animate"),
    ("unknown-value", f"{PAIR} & num(.1) = «head»"),
    ("unknown-value", f"{PAIR} & cat(.1) = N(sem(«animat»))"),
    ("unknown-value", f'{PAIR} & n(.1) = «"x"»'),
    ("unknown-value", f"{PAIR} & lbl(.1) = «NP»"),
    ("unknown-value", '"w" : (cat(«X»))'),
    ("unknown-attribute", '"w" : («kat»(N))'),
    ("two-values", f"{PAIR} & cat(.1) = {{N, «V»}}"),
    ("two-values", '"w" : (cat(N, «V»))'),
    ("two-values", '"w" : (fn(head), «fn(mod)»)'),
    ("wrong-type", f"{PAIR} & cat(.1) «<» 3"),
    ("wrong-type", f"{PAIR} & cat(.1) «SUBSET» cat(.2)"),
    ("wrong-type", f"{PAIR} & num(.1) = num(.2) «UNION» n(.1)"),
    ("wrong-type", f"{PAIR} & lbl(.1) «+» 1 = n(.2)"),
    ("wrong-type", f"{PAIR} & cat(.1) «=» num(.2)"),
    ("wrong-type", f"{PAIR} & «cat(.1)»"),
    ("wrong-type", f"CHART c TREE .0($1) FOREST .2, $1 {S} & cat(«$1») = N"),
    ("unknown-designator", f"{PAIR} & cat(«.7») = N"),
    ("unknown-designator", f"{PAIR} & cat(«1») = N"),
    ("unknown-value", f"{PAIR} & cat(«nonsense») = N"),
    ("unknown-designator", f"{PAIR} & cat(«F.0») = N"),
    ("duplicate-designator", f"CHART c TREE .0(.1) FOREST .1, «.1» {S}"),
    ("duplicate-designator", f"CHART c TREE .0(.1, «.1») FOREST .1 {S}"),
    ("shared-designator", f"CHART c TREE .0(.1) FOREST .1 RCTX «.1» {S}"),
    ("unbound-designator", f"CHART c TREE .0(«$2») FOREST .1 {S}"),
    ("undecided-label", "CHART c TREE «.0»(.1) FOREST .1"),
    ("undecided-label", 'CHART c TREE «.0»(.1) FOREST .1 CONSTRAINTS lbl(.0) ^= "S"'),
    ("undecided-count", f'CHART c TREE .0(«.5»*) FOREST .1 {S} & lbl(.5) = "X"'),
    ("empty-forest", f"CHART c TREE .0 «FOREST .1?, $2, .3*» {S}"),
    ("bad-root", "CHART c TREE «.1»+ FOREST .1+"),
    ("bad-corres", f"{PAIR} & «CORRES(T.0, T.1)»"),
    ("bad-corres", f"{PAIR} & CORRES(.0, .1) & «CORRES(.0, .2)»"),
    ("related-absences", "CHART c TREE .1 FOREST .1 LCTX ^.2 RCTX ^.3 CONSTRAINTS «n(.2) = n(.3)»"),
    ("empty-word", 'CHART c TREE .1 FOREST .1, «" "»'),
    ("duplicate-chart", f"{PAIR}\nCHART «c» TREE .1(.2) FOREST .1, .2"),
    ("duplicate-declaration", "LABEL «other» = STRING"),
    ("missing-file", 'INCLUDE "«none.scsl»"'),
    ("syntax", "CHART «c» TREE .1"),
    ("syntax", "CHART c TREE .1 «FORST» .1"),
    ("syntax", f"CHART c TREE .0(«.1» FOREST .1 {S}"),
    ("syntax", f"{PAIR} & cat(.1) «=»"),
    ("syntax", f"{PAIR} & cat(.1) = N «num»(.1) = sg"),
    ("syntax", f'{PAIR} & lbl(.1) = «"cat»'),
    ("syntax", f'{PAIR}\n«"w"» : (n(1))'),
    ("syntax", '"w" : (n(1))  "x" «(»n(2))'),
]

WARNINGS = [
    ("self-feeding-chart", "CHART «c» TREE .1($2) FOREST .1($2), .3?"),
    ("self-feeding-chart", f'CHART «c» TREE .0(@1) FOREST @1 {S} & lbl(@1) IN {{"S", "T"}}'),
    ("never-holds", f"{PAIR} & cat(.1) = N & «cat(.1) = V»"),
    ("never-holds", f"{PAIR} & num(.1) = sg & num(.2) = pl & «num(.1) SUBSET num(.2)»"),
    ("never-holds", f"{PAIR} & n(.1) < n(.2) & n(.2) < 3 & «n(.1) > 1»"),
    ("never-holds", f"{PAIR} & «cat(.1) ^= cat(.1)»"),
    ("never-holds", f"{PAIR} & cat(.1) = V & «sem(.1) = animate»"),
    ("never-holds", f'{PAIR} & «lbl(.0) = "T"»'),
    ("mismatched-mark", f"CHART c TREE .0(«.1», .2) FOREST .1?, .2 {S}"),
]

VALID = [
    f"CHART c TREE .0(@1) FOREST @1 {S} & cat(.0) = N(sem(measure)) & sem(@1) = animate",
    f"{PAIR} & cat(F.1) = N & cat(T.1) = V",
    f"{PAIR} & n(.1) < n(.2) & n(.2) < 4 & n(.1) > 1",
    f"{PAIR} & cat(.1) = N & cat(.1) ^=* N",
    f"CHART c TREE .0(@1) FOREST @1 {S} & cat(@1) = N",
    f"CHART c TREE .0(.1) FOREST .1 {S}",
    "CHART c TREE @1 FOREST @1 CONSTRAINTS fn(F@1) = mod & fn(T@1) = head",
    "CHART c TREE .0(.1, .2) FOREST .1, .2 CONSTRAINTS lbl(.0) = lbl(.2)",
]


@pytest.mark.parametrize(("code", "text"), ERRORS)
def test_errors(project, code, text):
    project.assert_only_problem("g.scsl", HEADER + text, code, "error")


@pytest.mark.parametrize(("code", "text"), WARNINGS)
def test_warnings(project, code, text):
    project.assert_only_problem("g.scsl", HEADER + text, code, "warning")


@pytest.mark.parametrize("text", VALID)
def test_valid_charts_get_no_diagnostics(project, text):
    assert project.problems("g.scsl", HEADER + text) == []


def test_labels_are_checked_against_their_regular_expression(project):
    text = 'LABEL l = ("b", ("a")*) + "S" LEXICON "baa" :  "x" : "S"  "«bab»" :'
    project.assert_only_problem("g.scsl", text, "unknown-label", "error")


def test_several_errors_of_one_chart_show_at_once(project):
    text = HEADER + "CHART c TREE .0(.1*) FOREST .1* CONSTRAINTS cat(.1) = X"
    codes = [code for code, _ in project.problems("g.scsl", text)]
    assert codes == ["undecided-label", "empty-forest", "unknown-value"]


def test_an_unused_attribute(project):
    text = 'DECORATION d : SET (a : SET (x), «b» : SET (c : SET (y))) LEXICON "w" : (a(x))'
    project.assert_only_problem("g.scsl", text, "unused-attribute", "warning")


def test_a_cycle_of_two_unary_charts(project):
    chart = 'CHART {0} TREE .0(@1) FOREST @1 CONSTRAINTS lbl(.0) = "{0}" & lbl(@1) = "{1}"\n'
    text = HEADER + chart.format("x", "y") + chart.format("y", "x") + chart.format("z", "x")
    assert project.problems("g.scsl", text) == [("self-feeding-chart", name) for name in "xy"]


def test_deep_nesting_is_rejected(project):
    for deep in ("(" * 5000, "^" * 5000, "n(.1) + " * 5000, "cat(" * 5000):
        assert "too-deep" in dict(project.problems("g.scsl", f"{HEADER}{PAIR} & {deep}"))


def test_a_very_long_conjunction_is_not_deep(project):
    assert project.problems("g.scsl", HEADER + PAIR + " & cat(.1) = N" * 1500) == []


@pytest.mark.parametrize(
    ("text", "fixed_ending"),
    [
        (f"{HEADER}{PAIR} & nom(.1) = sg", "& num(.1) = sg"),
        (f"{HEADER}{PAIR} & cat(@1) = N", "& cat(.1) = N"),
        (f"{HEADER}{PAIR} & lbl(.1) = NP", '& lbl(.1) = "NP"'),
        (f"{HEADER}CHART c TREE .0(.1) FOREST .1", 'FOREST .1 CONSTRAINTS lbl(.0) = "c"'),
        (f"{HEADER}CHART c TREE .1(.2) FOREST .1 .2", "FOREST .1, .2"),
        (
            f"{AMBIGUOUS_HEADER}CHART c TREE .1(.2) FOREST .1, .2 CONSTRAINTS sem(F.1) = x",
            "sem(n(F.1)) = x",
        ),
    ],
)
def test_the_first_quick_fix_makes_the_file_valid(project, text, fixed_ending):
    _, files, _ = project.open("g.scsl", text)
    (diagnostic,) = diagnose(files).diagnostics
    fixed = apply_edits(text, diagnostic.fixes[0].edits)
    assert fixed.endswith(fixed_ending)
    assert project.problems("fixed.scsl", fixed) == []


def test_an_included_file_uses_the_declarations_of_its_includer(project):
    project.write("g.scsl", f'{HEADER}INCLUDE "parts/more.scsl" {PAIR}')
    assert project.problems("parts/more.scsl", 'LEXICON "dog" : (cat(N))') == []
    assert grammar_ls.load("g.scsl").run("a dog").accepted

    assert project.problems("parts/more.scsl", 'LEXICON "dog" : (cat(X))') == [
        ("unknown-value", "X")
    ]
    with pytest.raises(InvalidGrammarError, match=r"more\.scsl:1:22"):
        grammar_ls.load("g.scsl")


def test_files_may_include_each_other(project):
    project.write("types.scsl", f'{HEADER}INCLUDE "g.scsl"')
    assert project.problems("g.scsl", f'INCLUDE "types.scsl" {PAIR}') == []
    assert grammar_ls.load("g.scsl").run("a cat").accepted


def test_a_chart_in_two_included_files(project):
    for name in ("a.scsl", "b.scsl"):
        project.write(name, PAIR)
    problems = project.problems("g.scsl", f'{HEADER}INCLUDE "a.scsl" INCLUDE "b.scsl"')
    assert ("duplicate-chart", "a.scsl") in problems


@pytest.mark.parametrize("size", [10, 11, 14])
def test_a_large_set_gets_no_false_contradiction(project, size):
    members = ", ".join(f"m{number}" for number in range(size))
    source = (
        f"LABEL lbl = STRING DECORATION d : SET (s : SET ({members}), t : SET (x))\n"
        f"CHART c TREE .0(.1, .2) FOREST .1, .2 {S} & t(.2) = x & {{{members}}} SUBSET s(.1)\n"
        f"CHART d TREE .0(.1, .2) FOREST .1, .2 {S} & {{{members}}} SUBSET s(.1) & s(.1) ^= {{}}\n"
    )
    assert grammar_ls.check(project.write("g.scsl", source)) == []


def test_the_fix_for_an_unbound_designator_is_the_first_with_its_number(project):
    # In a set, the order of the two candidates would change with their hashes.
    for number in range(1, 9):
        for first, second in (".$", "$."):
            forest = f'{first}{number}, {second}{number}, "w"'
            source = f"{HEADER}CHART c TREE .0(@{number}) FOREST {forest} {S}"
            path = project.write("g.scsl", source)
            diagnostic, *_ = diagnose(disk_snapshot([path], {})).diagnostics
            assert diagnostic.fixes[0].title == f"Change to '{first}{number}'"
