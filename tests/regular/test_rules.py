"""The operators that a morphology needs, checked against foma on random expressions."""

import itertools
import os
import random
from typing import NamedTuple

import pytest

import grammar_ls
from tests.regular.markup import (
    chars,
    format_results,
    grammar,
    include,
    macro,
    op,
    pattern,
    ref,
    single_pattern,
    string,
    weight,
)
from tests.regular.peers import flookup, foma, lookup

pytestmark = pytest.mark.needs("pynini")

CASES_PER_KIND = 10 * int(os.environ.get("GRAMMAR_LS_FUZZ", "1"))
# No expression mentions the letter z.
WORDS = ["".join(word) for n in range(5) for word in itertools.product("abz", repeat=n)]
WORDS += ["ababa", "aaaaab", "a+Pl", "+Plb", "a+Pla", "b+Pl+Pl", "xab"]

A, B, X = map(string, "abx")
PLURAL = op("SYMBOL", "+Pl")


class Both(NamedTuple):
    """One expression, in our XML and in foma's notation."""

    xml: str
    foma: str


def with_attributes(element, **attributes):
    written = "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return element.replace(">", f"{written}>", 1)


def table(*pairs):
    return op("TABLE", *(f'<PAIR from="{read}" to="{written}"/>' for read, written in pairs))


class RandomExpressions:
    """Builds random expressions of each kind."""

    def __init__(self, seed):
        self.rng = random.Random(seed)

    def text(self, letters="ab", shortest=1):
        return "".join(self.rng.choices(letters, k=self.rng.randint(shortest, 2)))

    def word(self, letters="ab", shortest=1):
        text = self.text(letters, shortest)
        return Both(string(text), f"{{{text}}}" if text else "0")

    def language(self, depth=2):
        """Return an acceptor that does not have the empty word."""
        choice = self.rng.randrange(7 if depth else 4)
        if choice < 3:
            return self.word()
        if choice == 3:
            return self.rng.choice([Both(op("SIGMA"), "?"), Both(PLURAL, '"+Pl"')])
        one, two = self.language(depth - 1), self.language(depth - 1)
        return [
            Both(op("UNION", one.xml, two.xml), f"[{one.foma} | {two.foma}]"),
            Both(op("CONCAT", one.xml, two.xml), f"[{one.foma} {two.foma}]"),
            Both(op("PLUS", one.xml), f"[{one.foma}]+"),
        ][choice - 4]

    def context(self, side, edge_chance):
        inner = self.language(1) if self.rng.random() < 0.5 else Both(op("EPSILON"), "")
        if self.rng.random() >= edge_chance:
            return inner
        parts = [Both(op("BOUNDARY"), ".#."), inner][:: 1 if side == "LEFT" else -1]
        edge = Both(op("CONCAT", parts[0].xml, parts[1].xml), f"{parts[0].foma} {parts[1].foma}")
        return self.rng.choice([edge, Both(op("UNION", edge.xml, B), f"[{edge.foma} | b]")])

    def rule(self, change=None, *, optional=False, match="all", edge_chance=0.2, left_side=None):
        """Return a rule. `change` has what it replaces, with ARROW for the arrow in foma's form."""
        source, target = self.language(), self.word("abx", shortest=0)
        change = change or Both(
            op("FROM", source.xml) + op("TO", target.xml), f"{source.foma} ARROW {target.foma}"
        )
        left_side = left_side or self.rng.choice(["input", "output"])
        left, right = (self.context(side, edge_chance) for side in ("LEFT", "RIGHT"))
        element = op("REWRITE", change.xml, op("LEFT", left.xml), op("RIGHT", right.xml))
        arrow = "@->" if match == "longest" else "->"
        mapping = change.foma.replace("ARROW", f"({arrow})" if optional else arrow)
        separator = "||" if left_side == "input" else "//"
        return Both(
            with_attributes(
                element, optional=str(optional).lower(), match=match, left_side=left_side
            ),
            f"{mapping} {separator} {left.foma or 0} _ {right.foma or 0}",
        )

    def edge(self):
        return self.rule(edge_chance=0.8)

    def optional(self):
        # There are no edges, because foma 0.10 loses the output `bx` of `b (->) b x || _ .#.`.
        return self.rule(optional=True, match=self.rng.choice(["all", "leftmost"]), edge_chance=0)

    def longest(self):
        return self.rule(match="longest", left_side="input")

    def insertion(self, **mode):
        target = self.word("abx")
        change = Both(op("FROM", op("EPSILON")) + op("TO", target.xml), f"[..] ARROW {target.foma}")
        return self.rule(change, optional=self.rng.random() < 0.3, **mode)

    def markup(self):
        source = self.language()
        change = Both(
            op("FROM", source.xml) + op("BEFORE", string("(")) + op("AFTER", string(")")),
            f'{source.foma} ARROW "(" ... ")"',
        )
        return self.rule(change, match=self.rng.choice(["all", "longest"]), left_side="input")

    def table_rule(self):
        pairs = [(self.text(), self.text("abx")) for _ in range(3)]
        listed = ", ".join(f"{{{read}}} ARROW {{{written}}}" for read, written in pairs)
        return self.rule(Both(table(*pairs), listed))

    def parallel(self):
        side = self.rng.choice(["input", "output"])
        rules = [self.rule(left_side=side) for _ in range(self.rng.randint(2, 3))]
        return Both(
            op("PARALLEL", *(rule.xml for rule in rules)), " ,, ".join(rule.foma for rule in rules)
        )

    def relation(self):
        """Return a transducer that has finitely many outputs in both directions."""
        pairs = [(self.word(), self.word("abx")) for _ in range(3)]
        crosses = (op("CROSS", read.xml, written.xml) for read, written in pairs)
        listed = " | ".join(f"{read.foma}:{written.foma}" for read, written in pairs)
        rest = self.language(1)
        return Both(op("CONCAT", op("UNION", *crosses), rest.xml), f"[[{listed}] {rest.foma}]")

    def inversion(self):
        inner = self.relation()
        return Both(op("INVERT", inner.xml), f"{inner.foma}.i")

    def projection(self):
        inner, side = self.relation(), self.rng.choice(["input", "output"])
        projected = with_attributes(op("PROJECT", inner.xml), side=side)
        return Both(
            op("COMPLEMENT", projected), f"~[{inner.foma}.{'u' if side == 'input' else 'l'}]"
        )

    def priority_union(self):
        parts = [self.relation() for _ in range(3)]
        return Both(
            op("PRIORITY-UNION", *(part.xml for part in parts)),
            "[{} .P. {}] .P. {}".format(*(part.foma for part in parts)),
        )


RULE_KINDS = ("edge", "optional", "longest", "insertion", "markup", "table_rule", "parallel")


@pytest.mark.needs("foma")
@pytest.mark.parametrize("kind", [*RULE_KINDS, "inversion", "projection", "priority_union"])
def test_random_expressions_agree_with_foma(project, kind):
    cases = [getattr(RandomExpressions(f"{kind}{seed}"), kind)() for seed in range(CASES_PER_KIND)]
    foma(
        *(f"regex [{case.foma}];\nsave stack {n}.fst\nclear stack" for n, case in enumerate(cases))
    )
    for number, case in enumerate(cases):
        path = project.write("g.xml", single_pattern(case.xml))
        assert lookup(path, WORDS) == flookup(f"{number}.fst", WORDS), case.foma


def outputs(project, body, *words, **options):
    found = lookup(project.write("g.xml", single_pattern(body)), words, **options)
    return [sorted(found[word]) for word in words]


def rule(source, target, *contexts, **attributes):
    element = op("REWRITE", op("FROM", source), op("TO", target), *contexts)
    return with_attributes(element, **attributes)


@pytest.mark.parametrize("seed", range(15))
def test_a_plain_rule_means_the_same_alone_and_in_parallel(project, seed):
    """OpenFst compiles the first, so it is the oracle of the mode `leftmost`, which foma lacks."""
    plain = RandomExpressions(seed).rule(match="leftmost", edge_chance=0, left_side="output").xml
    assert outputs(project, op("PARALLEL", plain), *WORDS) == outputs(project, plain, *WORDS)


@pytest.mark.parametrize(("side", "expected"), [("output", "bbb"), ("input", "bba")])
def test_the_left_context_is_looked_for_on_the_side_that_is_named(project, side, expected):
    assert outputs(project, rule(A, B, op("LEFT", B), left_side=side), "baa") == [[expected]]


def test_an_optional_rule_applies_at_the_edge_of_the_word(project):
    body = rule(B, string("bx"), op("RIGHT", op("BOUNDARY")), optional="true")
    assert outputs(project, body, "bb") == [["bb", "bbx"]]


def test_an_optional_longest_match_is_replaced_whole_or_not_at_all(project):
    body = rule(op("PLUS", A), X, optional="true", match="longest")
    assert outputs(project, body, "aaba") == [["aaba", "aabx", "xba", "xbx"]]


def test_an_insertion_and_a_replacement_can_begin_at_the_same_place(project):
    body = op("PARALLEL", rule(op("EPSILON"), X, op("RIGHT", A)), rule(A, string("y")))
    assert outputs(project, body, "baa") == [["bxyxy"]]


def test_a_group_of_parallel_rules_can_be_part_of_another(project):
    body = op("PARALLEL", op("PARALLEL", rule(A, B), rule(B, A)), rule(X, A))
    assert outputs(project, body, "abx") == [["baa"]]


def test_every_member_of_a_class_is_an_output(project):
    letters = chars("a", "c")
    assert outputs(project, op("CROSS", letters, letters), "b") == [["a", "b", "c"]]
    there_and_back = op("COMPOSE", op("CROSS", letters, X), op("INVERT", op("CROSS", letters, X)))
    assert outputs(project, there_and_back, "b") == [["a", "b", "c"]]
    path = project.write("any.xml", single_pattern(op("CROSS", A, op("SIGMA"))))
    assert grammar_ls.lookup(path, "a", limit=0)[0].truncated


def test_a_symbol_is_one_unit_in_rules_strings_and_offsets(project):
    noun = op("CONCAT", op("PLUS", chars("a", "z")), op("UNION", PLURAL, string("!+Pl")))
    body = op("COMPOSE", noun, rule(string("l"), X))
    assert outputs(project, body, "owl+Pl", "l!+Pl", "owl+P") == [["owx+Pl"], ["x!+Pl"], []]
    text = "e\u0301 l+Pl, a+Pl"
    assert format_results(grammar_ls.load("g.xml"), text) == ["P(l+Pl) -> x+Pl", "P(a+Pl) -> a+Pl"]
    assert list(grammar_ls.generate("g.xml", limit=1).sentences) == ["a+Pl"]
    assert "+Pl" in grammar_ls.draw("g.xml", "g.dot", automaton=True).files[0].read_text()


TAGGED = op(
    "CONCAT",
    op("PLUS", op("DIFFERENCE", op("SIGMA"), PLURAL)),
    weight(0.5, op("CROSS", PLURAL, op("UNION", op("SYMBOL", "#1"), op("SYMBOL", "a b")))),
)


@pytest.mark.parametrize("suffix", [".xml", ".fsa", ".att", ".sqlite"])
def test_symbols_survive_each_compiled_format_and_its_inclusion(project, suffix):
    source = project.write("g.xml", grammar(pattern("P", 1, TAGGED), pattern("Q", 2, X)))
    grammar_ls.compile(source, name := f"out{suffix}")
    assert lookup(name, ["ж+Pl"]) == {"ж+Pl": {"ж#1", "жa b"}}
    assert lookup(name, ["жa b"], inverse=True) == {"жa b": {"ж+Pl"}}
    # The new symbol sorts before the imported ones, and the imported Σ must contain it.
    body = op("CONCAT", include(name, "COMPILED"), op("SYMBOL", "!!"))
    assert outputs(project, body, "!!+Pl!!") == [["!!#1!!", "!!a b!!"]]


@pytest.mark.parametrize(("body", "version"), [(PLURAL, 2), (table(("a", "b")), 1)])
def test_only_a_grammar_with_symbols_needs_the_second_format_version(project, body, version):
    grammar_ls.compile(project.write("g.xml", single_pattern(body)), "out.xml")
    assert f'<AUTOMATON version="{version}"' in project.read("out.xml")


def test_tied_outputs_are_all_matches_and_heavier_ones_are_not(project):
    body = op("UNION", table(("a", "x"), ("a", "y")), weight(1, table(("a", "z"))))
    path = project.write("g.xml", single_pattern(body))
    assert sorted(format_results(grammar_ls.load(path, match="all"), "a")) == [
        "P(a) -> x",
        "P(a) -> y",
    ]
    assert grammar_ls.lookup(path, "a")[0].outputs == [("x", 0), ("y", 0), ("z", 1)]


def test_the_inverse_is_run_explained_and_generated(project):
    path = project.write("g.xml", single_pattern(op("CONCAT", X, table(("a", "bb")))))
    assert format_results(grammar_ls.load(path, inverse=True), "xa xbb") == ["P(xbb) -> xa"]
    assert list(grammar_ls.generate(path, inverse=True).sentences) == ["xbb"]
    reason, *_ = grammar_ls.explain(path, "xb", inverse=True).reasons
    assert reason.message == 'P: after \'xb\' it needs {"a":"bb"}, but the input ends'


def test_an_annotated_text_can_have_the_rewritten_text_alone(project):
    project.write("g.xml", grammar(pattern("P", 1, table(("ab", "x"))), pattern("Q", 2, B)))
    project.write("in.txt", "ab, b, ab\n")
    project.cli("run", "g.xml", "--file", "in.txt", "--annotated", "out.txt", "--rewritten-only")
    assert project.read("out.txt") == "x, b, x\n"


@pytest.mark.parametrize(
    ("body", "code"),
    [
        (op("CONCAT", A, "<«BOUNDARY»/>"), "misplaced-boundary"),
        (rule("<«BOUNDARY»/>", A), "misplaced-boundary"),
        (op("PARALLEL", "<«SIGMA»/>"), "not-a-rule"),
        ("<«SYMBOL»/>", "invalid-value"),
        (op("COMPLEMENT", "<«TABLE»/>"), "not-a-language"),
        (op("TABLE", op("FILE", "«absent.tsv»")), "missing-file"),
        (op("TABLE", op("FILE", "«pairs.tsv»")), "unreadable-file"),
    ],
)
def test_a_mistake_is_reported_where_it_stands(project, body, code):
    project.write("pairs.tsv", "a\tb\nc d\n")
    problem = project.assert_only_problem("g.xml", single_pattern(body), code, "error")
    assert code != "unreadable-file" or "pairs.tsv:2:" in problem.message


@pytest.mark.parametrize(
    ("body", "message"),
    [(ref("M"), "<BOUNDARY> can stand only"), (op("PARALLEL", ref("M")), "must be a <REWRITE>")],
)
def test_a_mistake_behind_a_macro_is_found_by_the_compiler(project, body, message):
    with pytest.raises(grammar_ls.GrammarLsError, match=rf"g\.xml:\d+:\d+: .*{message}"):
        grammar_ls.load(project.write("g.xml", single_pattern(body, macro("M", op("BOUNDARY")))))
