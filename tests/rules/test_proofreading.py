"""Finding the mistakes in a text, and suggesting corrections."""

import json

import pytest
from lxml import etree

import grammar_ls
from grammar_ls.engine.job import JobContext
from grammar_ls.engine.jobs.words import CheckTextJob
from grammar_ls.text.spans import apply_edits
from tests.rules.support import AGREEMENT, NAME, SLOVAK, WORDS, language, load, rule

INCORRECT = "<INCORRECT>m{b[qwx]}</INCORRECT>"


@pytest.fixture(scope="module")
def slovak():
    return grammar_ls.load(SLOVAK)


def corrections(grammar, text):
    """Return the text after each quick fix of its only mistake."""
    (mistake,) = grammar.check_text(text)
    return [apply_edits(text, fix.edits) for fix in mistake.fixes]


def test_either_word_may_be_made_to_agree(project):
    grammar = load(project, WORDS, AGREEMENT)
    assert sorted(corrections(grammar, "Malú cesta.")) == ["Malá cesta.", "Malú cestu."]


@pytest.mark.parametrize(
    ("wrong", "right"),
    [
        ("Žena číta nová knihu.", "Žena číta novú knihu."),
        ("Bývame v malý meste.", "Bývame v malom meste."),
        ("Chlapi číta.", "Chlapi čítajú."),
        ("Včera pracoval mladá žena.", "Včera pracovala mladá žena."),
        ("Žena číta číta knihu.", "Žena číta knihu."),
    ],
)
def test_the_form_that_would_agree_is_suggested(slovak, wrong, right):
    suggestions = corrections(slovak, wrong)
    assert right in suggestions
    assert [text for text in suggestions if slovak.check_text(text)] == []


def test_a_spelling_that_also_makes_the_sentence_grammatical_comes_first(slovak):
    assert corrections(slovak, "Vidím mladú žýena.")[:2] == [
        "Vidím mladú ženu.",
        "Vidím mladú žena.",
    ]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("malá cesta. malú cestu!", ["malá cesta.", "malú cestu!"]),
        ("malá cesta\r\nmalú cestu\r\n", ["malá cesta", "malú cestu"]),
        ("\ufeffmalá\n  cesta.\n\n\n„Malú cestu?“", ["malá\n  cesta.", "„Malú cestu?“"]),
        ("Malá cesta\nMalú cestu…", ["Malá cesta", "Malú cestu…"]),
        ("tzv. cesta.\n\n* * *", ["tzv. cesta.", "* * *"]),
        (" \n", []),
    ],
)
def test_a_text_is_split_into_sentences(project, text, sentences):
    grammar = load(
        project, WORDS, AGREEMENT, '<LEXICON><ADJ case="1" gender="f">tzv.</ADJ></LEXICON>'
    )
    actual = [
        (text[slice(*sentence.span)], sentence.mistakes) for sentence in grammar.proofread(text)
    ]
    assert actual == [(sentence, []) for sentence in sentences]


def test_punctuation_that_the_grammar_knows_is_parsed(project):
    closed = rule(r"<NP [^>]*>(\r*)</NP> <STOP>\.</STOP>", "<S>$1.</S>")
    grammar = load(
        project, WORDS, AGREEMENT, "<LEXICON><STOP>.</STOP></LEXICON>", closed, start="S"
    )
    assert [
        bool(sentence.mistakes) for sentence in grammar.proofread("Malá cesta. Malá cesta!")
    ] == [
        False,
        True,
    ]


def test_proofread_prints_trees_and_mistakes_as_xml(project):
    project.write(NAME, language(WORDS, AGREEMENT, INCORRECT))
    project.write("text.txt", "Malá cesta. Malú cesta. Malá cesbxa. Malá <\x01xyz>.")
    done = project.cli("proofread", NAME, "text.txt")
    text = etree.fromstring(done.stdout.encode())
    assert [element.tag for element in text] == ["CORRECT", *["INCORRECT"] * 3]
    assert text.findtext("CORRECT/NP/NOUN[@case='1']") == "cesta"
    assert text.xpath("//MISTAKE/@code") == ["incorrect-sentence", "incorrect-word", "unknown-word"]
    assert text.xpath("//MISTAKE[@text='cesbxa']/SUGGESTION/text()") == ["cesta"]
    assert done.returncode == 1


def test_proofread_reads_standard_input_and_prints_json(project):
    project.write(NAME, language(WORDS, AGREEMENT))
    done = project.cli("proofread", NAME, "-", "--json", stdin="  Malá cesta.")
    (sentence,) = json.loads(done.stdout)["sentences"]
    assert (sentence["start"], sentence["end"], done.returncode) == (2, 13, 0)
    assert sentence["tree"] == "(NP (ADJ Malá) (NOUN cesta))"


def test_an_overlong_sentence_is_reported_and_not_parsed(project):
    (mistake,) = load(project, WORDS, AGREEMENT).check_text("malá " * 5000)
    assert mistake.code == "long-sentence"


def test_an_overlong_sentence_is_no_finding_of_a_cautious_check(project):
    (sentence,) = load(project, WORDS, AGREEMENT).proofread("malá " * 200, cautious=True)
    assert not sentence.mistakes
    assert "more than 100 words" in sentence.not_covered


@pytest.mark.parametrize(("counted", "is_suggested"), [("cestu", True), ("cestou", False)])
def test_a_paradigm_supplies_a_missing_form_only_if_it_is_attested(project, counted, is_suggested):
    words = WORDS.replace('paradigm="žena" gender="f"', 'case="1" gender="f"')
    paradigm = words.replace('name="žena"', 'name="žena" category="NOUN" gender="f"')
    statistics = f'<STATISTICS><WORD occ="1">{counted}</WORD></STATISTICS>'
    suggestions = corrections(load(project, paradigm, statistics, AGREEMENT), "malú cesta")
    assert ("malú cestu" in suggestions) == is_suggested


def test_a_guessed_word_is_not_inflected_into_a_suggestion(slovak):
    assert "Vidím zelenú knihu." not in corrections(slovak, "Vidím zelená knihu.")


def verdicts(grammar, text, **mode):
    """Return the codes of each sentence's mistakes, or `None` if it is not covered."""
    return [
        None if sentence.not_covered else [mistake.code for mistake in sentence.mistakes]
        for sentence in grammar.proofread(text, **mode)
    ]


@pytest.mark.parametrize("number", ["9", "3,14", "1990–1995", "50 %", "5km", "XIV", "€7", "½", "+"])
@pytest.mark.parametrize("guess", [True, False])
def test_a_number_is_not_misspelt(project, number, guess):
    assert verdicts(load(project, WORDS), f"Cesta {number}.", guess=guess) == [[]]


def test_a_number_that_the_rules_cannot_use_is_not_dropped_from_the_sentence(slovak):
    assert verdicts(slovak, "Žena číta 9.\n\n12.") == [["incorrect-sentence"], []]
    assert verdicts(slovak, "Žena číta 9.", cautious=True) == [None]


def test_without_guessing_only_attested_words_pass(project):
    suffixes = '<SUFFIXES><NOUN case="1" gender="f">+a</NOUN></SUFFIXES>'
    statistics = '<STATISTICS><WORD occ="3">ryba</WORD></STATISTICS>'
    grammar, text = load(project, WORDS, suffixes, statistics), "Cesta. Ryba. Cetsa."
    assert verdicts(grammar, text) == [[], [], []]
    assert verdicts(grammar, text, guess=False) == [[], [], ["unknown-word"]]
    assert grammar.proofread("Cetsa", guess=False)[0].mistakes[0].suggestions[0] == "Cesta"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("Žena číta knihu.", []),
        ("Žena číta nová knihu.", ["incorrect-sentence"]),
        ("Vidím žýrafu.", ["incorrect-word"]),
        ("Učiteľ hľadá nová koncepciu.", ["incorrect-sentence"]),
        ("Žena číta knihu do.", None),
        ("Nový žena číta nová knihu.", None),
    ],
)
def test_a_cautious_check_needs_evidence_of_a_mistake(slovak, text, verdict):
    assert verdicts(slovak, text, cautious=True) == [verdict]


def test_a_cautious_check_reports_an_unknown_word_only_if_a_spelling_gives_a_tree(slovak):
    text = "Žena číta knihq. Žena číta xyzzq. Žena knihq do."
    assert verdicts(slovak, text, cautious=True, guess=False) == [["unknown-word"], None, None]


def test_a_cautious_check_goes_on_after_a_sentence_that_reaches_a_limit():
    grammar = grammar_ls.load(SLOVAK, max_states=30)
    first, second = grammar.proofread("Mladá žena číta dobrú starú knihu. Dnes.", cautious=True)
    assert ("--max-states" in first.not_covered, second.text) == (True, "Dnes.")


def test_a_sentence_that_is_not_covered_is_no_finding(project):
    project.write(NAME, language(WORDS, AGREEMENT))
    done = project.cli("proofread", NAME, "-", "--cautious", stdin="Malá cesta. Cesta malá.")
    text = etree.fromstring(done.stdout.encode())
    assert ([element.tag for element in text], done.returncode) == (["CORRECT", "NOT_COVERED"], 0)
    assert (text[1].get("start"), "do not join" in text[1].get("reason")) == ("12", True)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ("", [("uncovered-sentence", "hint")]),
        ("cautious = false", [("incorrect-sentence", "warning")]),
        ("cautious = false\nguess = false", [("unknown-word", "warning")]),
    ],
)
def test_the_editor_is_cautious_unless_the_settings_say_otherwise(project, settings, expected):
    project.write(NAME, language(WORDS, AGREEMENT, "<SUFFIXES><X>+x</X></SUFFIXES>"))
    project.write("grammar-ls.toml", f'[[texts]]\nfiles = "*.txt"\nlanguage = "{NAME}"\n{settings}')
    context = JobContext.on_disk([project.write("a.txt", "Cesta box.")], {}, print)
    assert [(item.code, item.severity) for item in CheckTextJob().run(context)] == expected
