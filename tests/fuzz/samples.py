"""A small sample file in each format, with the other files that it needs."""

import os
import shutil

import grammar_ls
from tests.local.inflection_support import paradigm, write_compound_language
from tests.local.test_fst2 import NOUN_PHRASE_FST2
from tests.rules import support as rules
from tests.scsl.support import HEADER
from tests.support import ROOT, Project, box, boxes, chain
from tests.tag import frames, test_editor, test_xmg, xmg, xtag

SEEDS = range(int(os.environ.get("GRAMMAR_LS_FUZZ", "1")))
"""The random seeds to test. Each takes a few seconds for each format."""

_EXAMPLES = ("dates", "purpose", "appointments", "entities", "succession", "english-morphology")

_SCSL = (
    HEADER
    + """
CHART c TREE .0(.1, $3) FOREST .1, .2($3) RCTX @4
  CONSTRAINTS lbl(.0) = "S" & (cat(.1) =2 N V n(.2) - 1 > 0)
CHART d TREE .7(@8) FOREST @8, "!" CONSTRAINTS lbl(.7) = "T" & lbl(@8) = "S"
CHART e TREE .0(.1, .2?) FOREST .1, .2? LCTX ^"x" -- lone
  CONSTRAINTS lbl(.0) = "S" & cat(.1) = N & CORRES(.0, .1)
LEXICON
"x" : (n(3))
"the cat" : "NP" (cat(N))
"""
)

_RULES = rules.language(
    rules.AGREEMENT,
    rules.WORDS,
    '<SUFFIXES><NOUN cf="2">+t</NOUN></SUFFIXES><INCORRECT>m{b[qw]}</INCORRECT>',
    rules.AGREEMENT.replace("NP", "ADJ").replace("s{", "<![CDATA[s{").replace("}</", "}]]></"),
)

_EXTENDED = chain(
    "$[", '<N:s><<^c>>_f_+\\"a b\\"', "$]", "$v(", "<WORD>+:day/$[1,2]$x", "$v)", "$<", "<V>/$e$",
    "$>", "<E>/$v.EQUAL=#a$${1}$$e.LEMMA$",
)  # fmt: skip

_CASCADE = """# Pets
"tagger.fst2" Merge Enabled * 0
"extended.fst2" Replace Disabled 1 @
"""

_VERB = paradigm("<é$1er>è$1es/:P2s", "LLDRUC+P<I=x>/+z:W:G", '<LEMMA>\\"L\\"', ":N1")
_COMPOUND = chain("<$1:Gen==$g;Nb=$n>", "<$2>+-", "<$3:Gen=$g;Nb=$n>/<Gen=$g;Nb=$n>")
_LEMMAS = "sécher,V1![:G]+t/note\nktb,$V(V1)\nrue(rue.N1:fs) bleue(bleu.A1:fs),NC_X\n"

_WITH_ENTITIES = f"""<!DOCTYPE graph [
<!ENTITY e "&#233;"> <!ENTITY next "1 end"> <!ENTITY drink "<word>caf&e;</word>">
<!ENTITY milk '{box("1", "<word>au</word><word>lait</word>")}'>
]>
{boxes(box("0", "&drink;", to="&next;"), "&milk;")}"""

SETTINGS = """dictionary = ["verbs.dic"]
[run]
limit = 3
timeout = 2.5
match = "all"
[databases]
words = "words.db"
[[texts]]
files = ["*.txt"]
language = "g.rules.xml"
"""

SENTENCES = {
    "date.graph.xml": "3 May 2021",
    "date.gtest": "3 May",
    "purpose.rtn.xml": "in order to win",
    "appointment.grf": "on Monday at 3 pm",
    "extended.grf": "the cat sleeps",
    "compiled.fst2": "the Big cat",
    "steps.csc": "the Big cat",
    "english.dic": "",
    "Alphabet.txt": "",
    "lemmas.dic": "",
    "Inflection/V1.grf": "sécher",
    "Inflection/NC_X.grf": "rue(rue.N1:fs) bleue(bleu.A1:fs)",
    "entities.regular.xml": "Mr Smith paid 3 euros",
    "succession.regular.xml": "Successor of Peter Smith",
    "english.regular.xml": "fox+N+Pl",
    "g.scsl": "the cat x !",
    "g.tag.xml": "the cats slept",
    "g.sgml": "the cats slept",
    "grammar.xml": "John sleeps",
    "lemma.xml": "",
    "morph.xml": "",
    "tiny.gram": "Kim rings Lee up",
    "frames/g.tag.xml": "Rex barks",
    "frames/grammar.xml": "Rex barks",
    "frames/frames.xml": "",
    "frames/more.mac": "",
    "g.rules.xml": "malá cesta",
    "declared.graph.xml": "café au lait",
}
"""A sentence to run with each sample, by the sample's path in the project."""


def write_samples(project):
    """Write all the samples into a project's folder."""
    for example in _EXAMPLES:
        shutil.copytree(ROOT / "examples" / example, project.folder, dirs_exist_ok=True)
    project.write("grammar-ls.toml", "timeout = 5\n")
    project.write("extended.grf", _EXTENDED)
    write_compound_language(project, V1=_VERB, NC_X=_COMPOUND)
    project.write("lemmas.dic", _LEMMAS)
    project.write("compiled.fst2", NOUN_PHRASE_FST2)
    project.write("tagger.grf", chain("<E>/{", "<WORD>", "<FIRST>", "cat", "<E>/,.pet}"))
    project.write("steps.csc", _CASCADE)
    project.write(
        "Alphabet.txt",
        "".join(f"{letter.upper()}{letter}\n" for letter in "abcdefghijklmnopqrstuvwxyzé")
        + "#가힣\n",
    )
    project.write("g.scsl", _SCSL)
    project.write("declared.graph.xml", _WITH_ENTITIES)
    project.write("g.rules.xml", _RULES)
    grammar_ls.convert(project.write("g.tag.xml", test_editor.GRAMMAR), "g.sgml")
    xtag.write(project)
    xmg.write(project, *test_xmg.SLEEPS, *test_xmg.MISTAKES)
    with_frames = frames.write_project(Project(project.folder / "frames"))
    grammar_ls.convert(with_frames, with_frames.with_name("g.tag.xml"))
