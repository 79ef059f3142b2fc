"""The boxes that each match passes through."""

import pytest

import grammar_ls
from tests.support import chain, grf


def walks(project, text, **options):
    """Return, for each match, its text and its walks, each as a file's stem and box numbers."""

    def describe(walk):
        source = project.read(walk[0].path.name)
        first_line = source[: source.index('"')].count("\n")
        numbers = (source[: box.span.start].count("\n") - first_line for box in walk)
        return f"{walk[0].path.stem}:{''.join(map(str, numbers))}"

    traces = grammar_ls.load("g.grf", **options).debugger.trace_matches(text)
    return [(text[start:end], sorted(map(describe, found))) for start, end, found, _ in traces]


@pytest.mark.parametrize(
    ("graph", "text", "expected"),
    [
        (
            grf(("<E>", 3, 4), ("a", 1), ("b c", 1)),
            "x a b c",
            [("a", ["g:023"]), ("b c", ["g:024"])],
        ),
        (grf(("a", 2, 1)), "a a a", [("a a a", ["g:0222"])]),
        (grf(("<E>", 3, 4), ("a", 1), ("<WORD>", 1)), "a", [("a", ["g:023", "g:024"])]),
        (chain(":s", ":s"), "a b", [("a b", ["g:023", "s:023", "s:024"])]),
        (chain("a", "$[", "b", "$]"), "a c a b", [("a", ["g:02345"])]),
        (chain("a", "$![", "b", "$]", "<WORD>"), "a b a c", [("a c", ["g:023456"])]),
        (chain("a", "$*", "b"), "b a b", [("b", ["g:0234"])]),
        (chain("$<", "a", "b", "$>"), "ab", [("ab", ["g:02345"])]),
        (grf(("a", 3, 4), (":g", 4), ("b", 1)), "a a b b", [("a a b b", ["g:0234", "g:024"])]),
    ],
)
def test_each_match_has_the_walks_that_read_it(project, graph, text, expected):
    project.write("s.grf", grf(("<E>", 3, 4), ("a", 1), ("b", 1)))
    project.write("g.grf", graph)
    assert walks(project, text) == expected


def test_a_match_with_too_many_paths_says_that_its_walks_are_incomplete(project):
    # Each `a` is read by either of two boxes, so n of them have 2**n paths.
    project.write("g.grf", grf(("<E>", 3, 4), ("a", 2, 1), ("<LOWER>", 2, 1)))
    short, long = grammar_ls.load("g.grf").debugger.trace_matches("a a a. a a a a a a a a")
    assert (len(short.walks), short.truncated) == (2**3, False)
    assert long.truncated


def test_the_match_policy_chooses_the_traced_matches(project):
    project.write("g.grf", grf(("a", 3, 1), ("b", 1)))
    assert walks(project, "a b") == [("a b", ["g:023"])]
    assert walks(project, "a b", match="all") == [("a", ["g:02"]), ("a b", ["g:023"])]


def test_after_preprocessing_a_match_is_located_in_the_text_as_given(project):
    project.write("Alphabet.txt", "Aa\nBb\nXx\n")
    project.write("Norm.txt", "xxx\tx\n")
    project.write("g.grf", chain("a", "b"))
    assert walks(project, "xxx a  b", preprocess=True) == [("a  b", ["g:023"])]
