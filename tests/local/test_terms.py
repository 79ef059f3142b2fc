"""The paper's 22 terms. Each is also converted to a `.grf` and compiled to an RTN."""

import unicodedata

import pytest

import grammar_ls
from tests.support import box, boxes, graph, match_outputs, matched_texts

DICTIONARY = """\
books,book.N:p
books,book.V:P3s
book,.N+Conc:s
is,be.V:P3s
was,be.V:I1s:I3s
town hall,.N:s
"""
CASES = "cat Cat CAT cAt , 7"


@pytest.mark.parametrize(
    ("terms", "text", "expected"),
    [
        ("<word>a</word><epsilon/><word>b</word>", "a b", ["a b"]),
        ("<word>a</word><blank/><symbol>-</symbol>", "a- a \n-", ["a \n-"]),
        ("<word>a</word><noblank/><symbol>-</symbol>", "a - a-", ["a-"]),
        ("<symbol/>", "a+1", ["+", "1"]),
        ("<symbol>&lt;</symbol>", "a<b>", ["<"]),
        ("<word/>", "l'été 7", ["l", "été"]),
        ('<word case="lowercase"/>', CASES, ["cat"]),
        ('<word case="uppercase"/>', CASES, ["CAT"]),
        ('<word case="firstupper"/>', CASES, ["Cat", "CAT"]),
        ("<word>cat</word>", CASES + " cats", ["cat", "Cat", "CAT", "cAt"]),
        ("<word>Cat</word>", CASES, ["Cat", "CAT"]),
        ('<word case-sensitive="true">Cat</word>', CASES, ["Cat"]),
        ("<token/>", "a, {S}{STOP}", ["a", ",", "{S}"]),
        ('<token case="lowercase"/>', CASES, ["cat", ",", "7"]),
        ('<token case="uppercase"/>', CASES, ["CAT", ",", "7"]),
        ('<token case="firstupper"/>', CASES, ["Cat", "CAT", ",", "7"]),
        ("<token>cat</token><token>,</token>", "CAT, cat", ["CAT,"]),
        ('<token case-sensitive="true">cat</token>', CASES, ["cat"]),
        ("<dicentry>books,book.N:p</dicentry>", "book Books {books,book.V}", ["Books"]),
        ("<dicentry>book,.N:s</dicentry>", "book books", ["book"]),
        ("<dicentry>cats,cat.N:p</dicentry>", "cats {cats,cat.N:p}", ["{cats,cat.N:p}"]),
        ("<dicword/>", "it is the Town Hall", ["is", "Town Hall"]),
        ("<dicword>be.V:I</dicword>", "is was", ["was"]),
        ("<dicword>N+Conc</dicword>", "book books", ["book"]),
        ("<punctuation/>", 'a, +1 «b»-/\\"]$', [",", "«", "»", "-", "/", "\\", '"', "]"]),
        ("<number/>", "12 345x", ["12", "345"]),
        ("<word/><sentencetag/>", "a b{S}c", ["b{S}"]),
        # Complements.
        ('<word complement="true"/>', "a, {S}", [","]),
        ('<word case="lowercase" complement="true"/>', CASES, ["Cat", "CAT", "cAt", ",", "7"]),
        ('<token case="lowercase" complement="true"/>', CASES, ["Cat", "CAT", "cAt"]),
        ('<symbol complement="true"/>', "a,", ["a"]),
        ('<token complement="true"/>', "a,", []),
        ('<number complement="true"/>', "a1,", ["a", ","]),
        ('<punctuation complement="true"/>', "a1,", ["a", "1"]),
        ('<dicword complement="true"/>', "is zork ,", ["zork"]),
        ("<dicword>!V</dicword>", "book books zork ,", ["book", "zork"]),
        # Filters.
        ('<word filter="^c.t$"/>', "cat CUT cart", ["cat", "CUT"]),
        ('<word filter="^c" filter-case-sensitive="true"/>', "cat Cat", ["cat"]),
        (r'<word filter="^\(ab\)\{2\}$" filter-syntax="basic"/>', "ab abab", ["abab"]),
        ('<token filter="^[[:digit:]/]$"/>', "a1/", ["1", "/"]),
        ('<word complement="true" filter="[,a]"/>', "a,.", [","]),
        ('<punctuation filter="[,;+]"/>', "a,.;+", [",", ";"]),
        ('<dicword filter=" "/>', "a book in the town hall", ["town hall"]),
        ('<number filter="^[0-9]{2}$"/>', "1 23 456", ["23", "56"]),
        # Subsequences.
        ("<words>in order to</words>", "In  order to", ["In  order to"]),
        ('<words case-sensitive="true">a b</words>', "A b a b", ["a b"]),
        ('<symbols blanks="forbidden">: - )</symbols>', ": -) :-)", [":-)"]),
        ('<tokens blanks="mandatory">a - b</tokens>', "a-b a - b", ["a - b"]),
        ("<tokens>l'eau + \\ \" $x</tokens>", "l ' eau+\\\"$x", ["l ' eau+\\\"$x"]),
    ],
)
def test_a_term_matches_the_same_in_every_format(project, terms, text, expected):
    dictionary = project.write("d.dic", DICTIONARY)
    xml = project.write("g.xml", graph(terms))
    grammar_ls.convert(xml, "g.grf")
    grammar_ls.compile(xml, "rtn.xml")
    for grammar in (xml, "g.grf", "rtn.xml"):
        assert matched_texts(grammar, text, dictionary=dictionary) == expected, grammar


def test_the_complement_of_a_mask_stays_within_the_dictionaries(project):
    dictionary = project.write("d.dic", DICTIONARY)
    path = project.write("g.xml", graph('<dicword complement="true">V</dicword>'))
    assert matched_texts(path, "book books zork", dictionary=dictionary) == ["book"]
    (note,) = grammar_ls.convert(path, "g.grf").notes
    assert "also matches unknown words" in note


def test_the_complement_of_a_given_word_is_any_other_token(project):
    path = project.write("g.xml", graph('<word complement="true">the</word>'))
    assert matched_texts(path, "The cat,") == ["cat", ","]
    with pytest.raises(grammar_ls.GrammarLsError, match="box '0': the given word 'the'"):
        grammar_ls.convert(path, "g.grf")


@pytest.mark.parametrize("written_as", ["NFC", "NFD"])
def test_accents_match_however_they_are_composed(project, written_as):
    path = project.write("g.xml", unicodedata.normalize(written_as, graph("<word>été</word>")))
    (match,) = grammar_ls.load(path).run(unicodedata.normalize("NFD", "ô 𝄞 ÉTÉ!")).results
    assert (match.start, match.end, match.output) == (5, 10, unicodedata.normalize("NFD", "ÉTÉ"))


@pytest.mark.parametrize(
    ("text", "accepted"), [("a", True), (" \n a\t ", True), ("a a", False), ("", False)]
)
def test_white_space_around_an_input_does_not_count(project, text, accepted):
    path = project.write("g.xml", graph("<word>a</word><noblank/>"))
    assert grammar_ls.load(path).run(text).accepted is accepted


@pytest.mark.parametrize(
    ("policy", "expected"),
    [("longest", ["a b c", "c d"]), ("shortest", ["b", "c d"]), ("all", ["a b c", "b", "c d"])],
)
def test_nested_matches_compete_and_overlapping_ones_do_not(project, policy, expected):
    phrases = "".join(
        f"<sequence><words>{words}</words></sequence>" for words in ("a b c", "b", "c d")
    )
    path = project.write("g.xml", graph(phrases))
    assert matched_texts(path, "a b c d", match=policy) == expected
    assert grammar_ls.load(path, match=policy).run("a b c").accepted


@pytest.mark.parametrize(
    ("policy", "expected"), [("merge", ["a xb", "a yb"]), ("replace", ["x", "y"]), ("ignore", [""])]
)
def test_every_output_of_a_span_is_kept(project, policy, expected):
    branches = [box(name, "<word>b</word>", output=f"<chars>{name}</chars>") for name in "xy"]
    path = project.write("g.xml", boxes(box("0", "<word>a</word>", to="x y"), *branches))
    assert match_outputs(path, "a\n b", output=policy) == expected
