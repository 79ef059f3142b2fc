"""Errors and warnings. In a case, «» marks the range at which the diagnostic must be."""

import pytest

import grammar_ls
from tests.support import GRF_HEADER, box, boxes, chain, graph, grf, subgraph_call, variable_box

WORD = "<word>a</word>"


def rtn(states, operations='<transduction id="op"><word/></transduction>'):
    return (
        f'<rtn><fst><main id="m">{states}</main></fst><operations>{operations}</operations></rtn>'
    )


def states(operation="op", target="1", second='id="1" final="true"'):
    transition = f'<transition operationid="{operation}" stateid="{target}"/>'
    return f'<initialstate id="0">{transition}</initialstate><state {second}/>'


ERRORS = [
    ("g.xml", graph(subgraph_call("«gone.xml»")), "unknown-subgraph"),
    ("g.xml", boxes(box("0", WORD, to="«edn»")), "unknown-box"),
    ("g.xml", boxes(box("0", WORD), initial="«1»"), "unknown-box"),
    ("g.xml", boxes(box("0", WORD), box("«0»", WORD)), "duplicate-id"),
    (
        "g.xml",
        f'<graph><«boxes» initialbox="0">{box("0", WORD, to="0")}</boxes></graph>',
        "missing-final",
    ),
    (
        "g.xml",
        boxes(box("0", WORD, to="end e"), '<final id="e"/>').replace('id="end"', 'id="«end»"'),
        "duplicate-final",
    ),
    ("g.xml", graph('<word filter="&lt;«[»a"/>'), "bad-filter"),
    ("g.xml", graph('<word filter="[«z-a»]"/>'), "bad-filter"),
    ("g.xml", graph('<word filter="a«{3,2}»"/>'), "bad-filter"),
    ("g.xml", graph('<word filter="[«[:letter:]»]"/>'), "bad-filter"),
    ("g.xml", graph("<dicword> «:p» </dicword>"), "bad-mask"),
    ("g.xml", graph("<dicword>«&lt;N&gt;»</dicword>"), "bad-mask"),
    ("g.xml", graph("<dicentry>«books»</dicentry>"), "bad-mask"),
    ("g.xml", boxes(box("0", WORD, attributes=' min="3" max="«2»"')), "bad-repetition"),
    ("g.xml", rtn(states(target="«2»")), "unknown-state"),
    ("g.xml", rtn(states(operation="«po»"), ""), "unknown-operation"),
    ("g.xml", rtn(states()).replace("<rtn>", '<rtn version="«2»">'), "invalid-value"),
    ("g.grf", chain("a+:«gone»"), "unknown-subgraph"),
    ("g.grf", grf(("a", 1, "«7»")), "unknown-box"),
    ("g.grf", chain("a«:b»"), "bad-box"),
    ("g.grf", chain("a«++»b"), "bad-box"),
    ("g.grf", chain("«{STOP}»"), "bad-box"),
    ("g.grf", chain("a «<>»"), "bad-mask"),
    ("g.grf", chain("«<WORD»"), "bad-mask"),
    ("g.grf", chain("<<a«(»>>"), "bad-filter"),
    ("g.grf", chain("<<a>>«_g_»"), "bad-filter"),
    ("g.grf", chain("a/«$[3,2]$»"), "bad-repetition"),
    ("g.grf", GRF_HEADER + '«3»\n"a" 1 1 1 1\n"" 1 1 0\n', "wrong-count"),
    ("g.grf", GRF_HEADER + '2\n"a" 1 1 «2» 1\n"" 1 1 0\n', "wrong-count"),
    ("g.grf", GRF_HEADER + '2\n"a" 1 «y» 1 1\n"" 1 1 0\n', "grf-syntax"),
    ("d.dic", "cat,.N\n«dog»\n", "bad-entry"),
    ("d.dic", "cat,.N\ndogs«,dog»\n", "bad-entry"),
    ("d.dic", "cat,.N«+»:s\n", "bad-entry"),
    ("Alphabet.txt", "Aa\nBb\n«#ZA»\n", "bad-alphabet"),
]

WARNINGS = [
    ("g.xml", boxes(box("0", WORD), box("«1»", WORD)), "unreachable-box"),
    ("g.xml", boxes(box("0", WORD, to="end 1"), box("«1»", WORD, to="")), "dead-end"),
    ("g.xml", graph(WORD, '<var varid="«v»"/>'), "unrecorded-variable"),
    (
        "g.xml",
        boxes(variable_box("recordstart", "0", "«v»", "1"), box("1", WORD)),
        "unclosed-variable",
    ),
    ("g.xml", boxes(box("0", WORD, to="1"), box("«1»", "<noblank/>", to="1 end")), "empty-loop"),
    ("g.xml", graph(f"<sequence>{WORD}</sequence>{subgraph_call('«g.xml»')}"), "left-recursion"),
    (
        "g.xml",
        boxes(box("0", WORD, to="1"), box("1", subgraph_call("«g.xml»"))),
        "endless-recursion",
    ),
    ("g.xml", boxes(box("«0»", "<epsilon/>")), "matches-empty"),
    ("g.grf", chain("a+«the <N>»"), "no-dictionary"),
    ("g.xml", graph('<word filter="«\\d»+"/>'), "surprising-notation"),
    ("g.xml", boxes(box("0", WORD), root=' alphabet="«gone.txt»"'), "missing-alphabet"),
    ("g.xml", rtn(states() + '<state id="«2»"/>'), "unreachable-box"),
    ("g.grf", chain("a/«$»"), "surprising-notation"),
    ("d.dic", "cat,.N\n«cat,.N»\n", "duplicate-entry"),
    ("d.dic", "has,have.V:«P3s »/old\n", "doubtful-entry"),
    ("d.dic", "has,have.V:P3s:«P3»\n", "doubtful-entry"),
]


@pytest.mark.parametrize(("name", "content", "code"), ERRORS)
def test_an_error_is_reported_once_at_its_range(project, name, content, code):
    project.assert_only_problem(name, content, code, "error")


@pytest.mark.parametrize(("name", "content", "code"), WARNINGS)
def test_a_warning_is_reported_once_at_its_range(project, name, content, code):
    project.assert_only_problem(name, content, code, "warning")


def test_an_automaton_and_an_operation_cannot_have_the_same_id(project):
    content = rtn(
        states(),
        '<transduction id="op"><word/></transduction><transduction id="«m»"><word/></transduction>',
    )
    project.assert_only_problem("g.xml", content, "duplicate-id", "error")


def test_an_unused_operation_is_a_hint(project):
    operations = (
        '<transduction id="op"><word/></transduction>'
        '<transduction id="«spare»"><word/></transduction>'
    )
    project.assert_only_problem("g.xml", rtn(states(), operations), "unused", "hint")


def test_a_missing_subgraph_in_an_unreachable_box_is_only_a_warning(project):
    path = project.write("g.grf", grf(("a", 1), (":gone", 1), ("a note: see <this",)))
    assert {(problem.code, problem.severity) for problem in grammar_ls.check(path)} == {
        ("unknown-subgraph", "warning"),
        ("unreachable-box", "warning"),
    }
    assert grammar_ls.load(path).run("a").accepted


def test_a_typo_in_a_file_name_gets_a_suggestion(project):
    project.write("lib/Month.grf", chain("May"))
    (problem,) = grammar_ls.check(project.write("g.grf", chain(":lib:Moonth")))
    assert problem.message.endswith("did you mean 'lib:Month'?")


def test_an_error_in_a_subgraph_is_reported_there_and_noted_at_the_call(project):
    project.write("sub.grf", chain("<>"))
    problems = grammar_ls.check(project.write("g.grf", chain(":sub")))
    assert [(problem.path.name, problem.code, problem.severity) for problem in problems] == [
        ("g.grf", "broken-dependency", "warning"),
        ("sub.grf", "bad-mask", "error"),
    ]


def test_an_undecodable_subgraph_is_reported_at_the_call(project):
    project.write("sub.grf", chain("été").encode("cp1252"))
    problem = project.assert_only_problem("g.grf", chain(":«sub»"), "unreadable-subgraph", "error")
    assert problem.message.startswith("sub.grf:7:2: byte 0xE9 is not UTF-8")
    assert grammar_ls.load("g.grf", encoding="cp1252").run("été").accepted


def test_left_recursion_through_nullable_subgraphs_shows_its_cycle(project):
    project.write("maybe.grf", chain("<E>+very"))
    project.write("b.grf", chain(":maybe", ":a"))
    problem = project.assert_only_problem("a.grf", chain("x+:«b»"), "left-recursion", "warning")
    assert "a → b → a" in problem.message


def test_a_subgraph_may_be_empty_and_use_its_callers_variable(project):
    sub = chain("<E>/$v$")
    assert {code for code, _ in project.problems("sub.grf", sub)} == {
        "matches-empty",
        "unrecorded-variable",
    }
    project.write("main.grf", chain("$v(", "a", "$v)", ":sub"))
    assert project.problems("sub.grf", sub) == []


def test_codes_that_no_entry_has_are_warnings(project):
    dictionary = project.write("d.dic", "cats,cat.N+Hum:p\n")
    content = chain("<N+Hun:p>+<cat>+<cat.N:z>+<dog>")
    assert project.problems("g.grf", content, dictionary=dictionary) == [
        ("unknown-code", "Hun"),
        ("unknown-code", "z"),
        ("unknown-code", "dog"),
    ]


def test_the_old_hyphen_for_excluding_a_code_gets_a_correction(project):
    dictionary = project.write("d.dic", "cats,cat.N+Hum:p\n")
    (problem,) = grammar_ls.check(project.write("g.grf", chain("<N-Hum>")), dictionary=dictionary)
    assert problem.message.endswith("did you mean 'N~Hum'?")


def test_an_elag_grammar_is_no_error_and_says_that_it_cannot_run(project):
    path = project.write("g.grf", chain("<!>", "<,.PNC>", "<!>"))
    assert [(problem.code, problem.severity) for problem in grammar_ls.check(path)] == [
        ("not-runnable", "info")
    ]
    with pytest.raises(grammar_ls.GrammarLsError, match=r"g\.grf.*ELAG"):
        grammar_ls.load(path)


def test_a_context_must_be_closed(project):
    assert ("unpaired-mark", '"$["') in project.problems("g.grf", chain("a", "$[", "b"))


def test_repeated_warnings_are_truncated_and_counted(project):
    problems = grammar_ls.check(project.write("d.dic", "cat,.N\n" * 1001))
    assert len(problems) == 50
    assert problems[-1].message.endswith("(950 more like this follow)")
