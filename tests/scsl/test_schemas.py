"""The shortcuts of the section compiler give what parsing and compiling in full gives."""

import dataclasses
import random
import re

import pytest

from grammar_ls.formalisms.scsl.formats.sections import SectionList
from grammar_ls.formalisms.scsl.model.declarations import Attribute, Declarations, build_attributes
from grammar_ls.formalisms.scsl.model.schemas import SchemaInstance
from grammar_ls.formalisms.scsl.model.section_compiler import SectionCompiler
from tests.scsl.support import EXAMPLE, HEADER

REPLACEMENTS = [
    *('"NP"', '"two words"', '""', '" "', r'"a\"b"', '"--}"', "à1", "TREE", "V", "7", "-- note"),
    *("plural", "third", "base", "phrase(VP)", "noun(mass)", "noun(none)", "object", "{}"),
    *("{subject}", "{first, third}", "{AP, NP}", '{"a", "b"}', "a-much-longer-name"),
]
LITERAL = re.compile(r'"[^"\n]*"|\{[^}]*\}|(?<== )\w+(\(\w+\))?(?![\w(])|(?<=CHART )\S+|--.*')


def plain(value):
    """Return a compiled value as nested lists, which are compared by content."""
    if dataclasses.is_dataclass(value) and not isinstance(value, Attribute):
        return [plain(getattr(value, field.name)) for field in dataclasses.fields(value)]
    return list(map(plain, value)) if isinstance(value, list | tuple) else value


def compare(source):
    """Compile each section in both ways, and return how many charts took the shortcut."""
    sections = SectionList.from_source(source).all
    declarations = Declarations(
        [
            attribute
            for section in sections
            if section.keyword in ("LABEL", "DECORATION")
            for attribute in build_attributes(section.syntax.statements)
        ]
    )
    compiler, copies = SectionCompiler(declarations), 0
    for section in sections:
        quick, full = compiler.compile(section), compiler.compile_in_full(section)
        for name in ("chart", "entries", "diagnostics", "name", "used_attributes"):
            assert plain(getattr(quick, name)) == plain(getattr(full, name)), section.source
        copies += isinstance(quick.definition, SchemaInstance)
    return copies


def test_charts_with_other_constants_are_compiled_as_in_full():
    rng = random.Random(0)
    source = (EXAMPLE / "english.scsl").read_text()
    charts = source[source.index("CHART") :]

    def replace(match):
        return rng.choice(REPLACEMENTS) if rng.random() < 0.12 else match[0]

    variants = "".join(LITERAL.sub(replace, charts) for _ in range(8))
    assert compare(source + variants) > 60


@pytest.mark.parametrize(
    "entries",
    [
        '"a" : "b" : "c" (cat(D)) "d e" : "f g"',
        '"a" : (cat(D)) -- not (cat(V))\n "b" : ()',
        '"a" : -- a comment\n "b" (lemma("x)")) "c" : (n(-1))',
        '"a" : "b" -- a comment\n : (cat(D))',
        '"a" : (cat(D), -- a comment\n num(sg))',
        '"a" : (cat(D)) (num(sg))',
        '"a" : (cat(D) "b" : (cat(V)))',
        '"a" : (cat(X))',
        '"a" : ( )',
        '"" : "a"',
        '"a" : " "',
        '"a" "b" :',
        '"a\\"" : "e\u0301"',
    ],
)
def test_entries_are_compiled_as_in_full(entries):
    compare(f"{HEADER}LEXICON {entries}\n")


def test_a_contradiction_is_found_in_a_later_chart_of_a_schema(project):
    chart = (
        "CHART {} TREE .1 FOREST .1, .2 CONSTRAINTS cat(.1) = {} & cat(.1) ^= D & num(.2) = sg\n"
    )
    problems = project.problems("g.scsl", HEADER + chart.format("a", "A") + chart.format("b", "D"))
    assert problems == [("never-holds", "cat(.1) ^= D")]
