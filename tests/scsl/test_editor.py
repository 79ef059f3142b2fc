"""The editor features of SCSL files. `$0` marks the cursor."""

import pytest

import grammar_ls
from grammar_ls.analysis.call_hierarchy import (
    incoming_calls,
    outgoing_calls,
    prepare_call_hierarchy,
)
from grammar_ls.analysis.definition import find_definitions
from grammar_ls.analysis.diagnostics import diagnose
from grammar_ls.analysis.hover import hover_at
from grammar_ls.analysis.references import find_references
from grammar_ls.analysis.rename import rename_symbol
from grammar_ls.errors import UsageError
from grammar_ls.text.spans import Edit, Span, apply_edits
from tests.scsl.support import EXAMPLE, HEADER

CHART = 'CHART c TREE .0(.1, $3) FOREST .1, .2($3) RCTX @4 CONSTRAINTS lbl(.0) = "S" & '
OTHER = '\nCHART d TREE .7(@8) FOREST @8, "!" CONSTRAINTS lbl(.7) = "T" & lbl(@8) = "S"\n'
SECTIONS = "CHART LEXICON LABEL DECORATION INCLUDE"


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        (CHART + "cat(.1) = $0", "D A V N"),
        (CHART + "cat(.1) =$0 & n(.1) = 1", "D A V N"),
        (CHART + "cat(.1) =2 $0", "D A V N"),
        (CHART + "cat(.1) = c$0", "D A V N cat"),
        (CHART + "cat(.1) = N($0", "sem"),
        (CHART + "cat(.1) = N(sem(animate, $0))", "animate measure"),
        (CHART + "(fn(.1) ^= $0", "head mod"),
        (CHART + "cat(.1) IN {D, $0", "D A V N"),
        (CHART + "$0 IN num(.1)", "sg pl"),
        (CHART + "num(.1) = num(.2) UNION $0", "sg pl"),
        (CHART + "n(.1) < $0", "n"),
        (CHART + 'lbl(.2) = "T$0', '"T"'),
        (CHART + "cat($0", ".0 .1 .2 @4"),
        (CHART + "cat($0) = N", ".0 .1 .2 @4"),
        (CHART + "num(.0) = num(.$0", ".0 .1 .2 @4"),
        (CHART + "cat(T.$0", "T.0 T.1"),
        (CHART + "CORRES(T.0, $0", "F.1 F.2"),
        (CHART + "$0", "lbl deco cat N sem num fn n lemma CORRES"),
        (CHART + "cat(.1) $0", "= ^= IN"),
        (CHART + "num(.1) $0", "= ^= SUBSET IN UNION INTER MINUS"),
        (CHART + "cat(.1) = N $0", "& V XOR => <=>"),
        (CHART + "cat(.1) = N\n$0\n& cat(.1) = N", "& V XOR => <=>"),
        (CHART + "cat(.1) = N\n$0", f"& V XOR => <=> {SECTIONS}"),
        (CHART + "cat(.1) = N -- cat($0", ""),
        ("CHART c $0", "TREE"),
        ("CHART c TREE .0 FO$0", "FOREST"),
        ("CHART c TREE .0(.1, $0) FOREST .1, @2*", "@2* .3"),
        ("CHART c TREE .1 FOREST .1 $0", f"LCTX RCTX CONSTRAINTS {SECTIONS}"),
        ('"w" : ($0', "cat num fn n lemma"),
        ('"w" : (cat(N), num(sg, $0))', "pl"),
        ('"w" : (cat(N))\n$0', f"entry {SECTIONS}"),
        ("DECORATION e : SET (x : $0", "SET SCALAR STRING INTEGER"),
    ],
)
def test_completion(project, typed, offered):
    document, files, cursor = project.open("g.scsl", HEADER + typed + OTHER)
    completions = document.completions(cursor, files)
    assert " ".join(item.label for item in (completions.items if completions else ())) == offered


def test_an_empty_file_offers_its_keywords(project):
    document, files, cursor = project.open("g.scsl", "CH$0")
    completions = document.completions(cursor, files)
    assert (completions.span, [item.label for item in completions.items]) == (
        (0, 2),
        SECTIONS.split(),
    )


def test_a_broken_chart_does_not_affect_the_others(project):
    broken = 'CHART b TREE .0((( "open\n FOREST , CONSTRAINTS & (\n'
    document, files, cursor = project.open("g.scsl", f"{HEADER}{broken}{CHART}cat($0.1) = X")
    assert "unknown-value" in [diagnostic.code for diagnostic in diagnose(files).diagnostics]
    assert len(document.completions(cursor, files).items) == 4
    assert {"b", "c"} <= {symbol.name for symbol in document.document_symbols()}
    assert len(find_references(document, document.occurrence_at(cursor), files)) == 3


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("c$0at(.1) = N", "SCALAR (D, A, V, N)"),
        ("sem(.1) = ani$0mate", "a value of `deco` › `cat` › `N` › `sem`"),
        ("cat(.$01) = N", "in the tree and the forest"),
        ("num(.1) SUB$0SET num(.2)", "Each member"),
        ("cat(.1) = V $0V cat(.1) = N", "At least one"),
    ],
)
def test_hover(project, typed, expected):
    document, files, cursor = project.open("g.scsl", HEADER + CHART + typed)
    assert expected in hover_at(document, cursor, files).markdown


@pytest.mark.parametrize(
    ("typed", "active"),
    [
        (CHART + "CORRES(T.0, $0", "F.node"),
        (CHART + "cat($0", "designator"),
        ("CHART c TREE .0 FOREST $0", "FOREST element, …"),
        ('"w" : $0', '"label"'),
    ],
)
def test_signatures(project, typed, active):
    document, files, cursor = project.open("g.scsl", HEADER + typed)
    signature = document.signature_help(cursor, files)
    assert signature.parameters[signature.active_parameter].label == active


def renamed(project, text, new_name):
    document, files, cursor = project.open("g.scsl", text)
    edits = rename_symbol(document, document.occurrence_at(cursor), new_name, files).edits
    return {
        document.path.name: apply_edits(document.text.string, changes)
        for document, changes in edits.items()
    }


@pytest.mark.parametrize("new_name", ["9", ".9"])
def test_a_designator_is_renamed_within_its_chart(project, new_name):
    chart = "CHART {} TREE .{n}(@1) FOREST .{n}, @1 CONSTRAINTS cat({}T.{n}) = cat(F.{n})\n"
    before = chart.format("a", "", n=1)
    result = renamed(project, HEADER + before + chart.format("b", "$0", n=1), new_name)
    assert result == {"g.scsl": HEADER + before + chart.format("b", "", n=9)}


@pytest.mark.parametrize("new_name", ["2", ".2", "x", "@7"])
def test_a_designator_cannot_take_a_bad_name(project, new_name):
    with pytest.raises(UsageError):
        renamed(project, HEADER + CHART + "cat(.$01) = N", new_name)


def test_a_value_is_renamed_across_files(project):
    project.write("more.scsl", 'LEXICON "dogs" : (num(pl))')
    result = renamed(project, f'{HEADER}INCLUDE "more.scsl" {CHART}num(.1) = p$0l', "plural")
    assert result["more.scsl"] == 'LEXICON "dogs" : (num(plural))'
    assert result["g.scsl"].count("plural") == 4


def test_a_label_leads_to_the_chart_that_gives_it(project):
    text = HEADER + CHART + "n(.1) = 1" + OTHER.replace('"S"', '"$0S"')
    document, files, cursor = project.open("g.scsl", text)
    (location,) = find_definitions(document, cursor, files)
    assert location.span.start == text.index('"S"') + 1


def test_a_chart_calls_the_charts_whose_trees_it_can_match(project):
    text = (EXAMPLE / "english.scsl").read_text().replace("CHART adjective", "CHART $0adjective")
    project.write("words.scsl", (EXAMPLE / "words.scsl").read_text())
    document, files, cursor = project.open("g.scsl", text)
    item = prepare_call_hierarchy(document, cursor, files)
    callers = incoming_calls(item, files)
    assert {caller.definition.name for caller in callers} == {"determined", "bare", "copular"}
    assert all(item in outgoing_calls(caller, files) for caller in callers)


def test_formatting(project):
    messy = (
        "-- Types\r\nLABEL l=STRING DECORATION d:SET(\r\nc:SCALAR(V,N),n:INTEGER)\r\n\r\n\r\n"
        'LEXICON "a":(c(V)) "long":"l"( n( -1 ) )--note\r\n'
        'CHART x TREE .0 ( .1 ? ,.2) FOREST .1?,.2 CONSTRAINTS l(.0)="S"\r\n'
        "-- why\r\n&(c(.1)=2 V V^(n(.2)=2))"
    )
    project.write("g.scsl", messy)
    grammar_ls.format("g.scsl")
    assert project.read("g.scsl").split("\r\n") == [
        "-- Types",
        "LABEL l = STRING",
        "DECORATION d : SET (",
        "  c : SCALAR (V, N), n : INTEGER)",
        "",
        "LEXICON",
        '  "a"    : (c(V))',
        '  "long" : "l" (n(-1))  --note',
        "",
        "CHART x",
        "  TREE   .0(.1?, .2)",
        "  FOREST .1?, .2",
        '  CONSTRAINTS l(.0) = "S"',
        "    -- why",
        "    & (c(.1) =2 V V ^(n(.2) = 2))",
        "",
    ]


def test_an_edit_reparses_only_its_own_chart(project):
    document, _, _ = project.open("g.scsl", (EXAMPLE / "english.scsl").read_text())
    at = document.text.string.index("CHART pronoun") + len("CHART p")
    revised = document.reparse(document.text.edited(Edit(Span(at, at), "x")))
    (new,) = set(revised.sections.all) - set(document.sections.all)
    assert new.source.startswith("CHART pxronoun")
