"""Arabic typographic rules, with the examples of Unitex's manual in its transliteration."""

import pytest

import grammar_ls
from tests.support import chain, grf

# Buckwalter++: G is the shadda, F and N are nunations, and O, I and L are kinds of alef.
ARABIC = str.maketrans(
    "AOILbtqkrwsylnYaiuoGFN_",
    "\u0627\u0623\u0625\u0671\u0628\u062a\u0642\u0643\u0631\u0648\u0633\u064a\u0644\u0646\u0649"
    "\u064e\u0650\u064f\u0652\u0651\u064b\u064c\u0640",
)
WORD = grf(("$<", 3, 4), ("Al".translate(ARABIC), 4), ("<N>", 5), ("$>", 1))


def accepts(project, rules, form, text, dictionary):
    project.write("Alphabet.txt", "#\u0621\u0671\n")
    project.write("arabic_typo_rules.txt", "".join(f"{rule}\n" for rule in rules).encode("utf-16"))
    grammar_ls.compile(project.write("words.dic", f"{form.translate(ARABIC)},.N\n"), "packed.bin")
    grammar = grammar_ls.load(project.write("g.grf", WORD), dictionary=dictionary)
    return grammar.run(text.translate(ARABIC)).accepted


@pytest.mark.parametrize("dictionary", ["words.dic", "packed.bin"])
@pytest.mark.parametrize(
    ("rule", "form", "text"),
    [
        ("fatha omission", "kitaAbN", "kitAbN"),
        ("dammatan omission at end", "kitaAbN", "kitaAb"),
        ("shadda fatha omission", "katGaba", "katba"),
        ("shadda fatha omission", "katGaba", "katGba"),
        ("shadda dammatan omission at end", "ruwsiyGN", "ruwsiy"),
        ("fathatan alef equiv alef fathatan", "kitabFA", "kitabAF"),
        ("alef hamza above O to A", "Oakala", "Aakala"),
        ("alef hamza below I to L", "Iibon", "Libon"),
        ("solar assimilation", "taAniy", "AltGaAniy"),
        ("lunar assimilation", "baAb", "AlobaAb"),
    ],
)
def test_a_variation_is_allowed_only_by_its_rule(project, dictionary, rule, form, text):
    assert accepts(project, [f"{rule}=YES"], form, text, dictionary)
    assert accepts(project, [f"{rule}=YES"], form, form, dictionary)
    assert not accepts(project, [f"{rule}=NO"], form, text, dictionary)


@pytest.mark.parametrize(
    ("text", "is_accepted"),
    [
        ("ktb", True),
        ("k_t__b", True),
        ("kataGb", True),
        ("kitb", False),
        ("ktab", False),
        ("kGtb", False),
    ],
)
def test_the_signs_that_a_text_has_must_be_the_entrys(project, text, is_accepted):
    rules = ["fatha omission", "kasra omission", "shadda fatha omission", "solar assimilation"]
    switched_on = [f"{rule}=YES" for rule in rules]
    assert accepts(project, switched_on, "katGaba", text, "packed.bin") == is_accepted


def test_the_rules_do_not_apply_outside_morphological_mode(project):
    assert accepts(project, ["fatha omission=YES"], "kataba", "ktb", "words.dic")
    grammar = grammar_ls.load(project.write("g.grf", chain("<N>")), dictionary="words.dic")
    assert not grammar.run("ktb".translate(ARABIC)).accepted
