"""Random local grammars with every feature, and random texts for them."""

from tests.local.rewriting import ALPHABET
from tests.support import grf

DICTIONARY = "a,.D\nab,.N\nab,b.V\nb,.V\nba,.N\na b,.N\nb.,.N\n"
PIECES = ["a", "b", "ab", "ba", "A", "1", ".", " ", " ", " ", " ", " ", " ", " "]
TAGS = ["{S}", "{STOP}", "{ab,.N}"]
TERMS = [
    "a", "b", "ab", "a+b", "<WORD>", "<WORD>", "<TOKEN>", "<TOKEN>", "<N>", "<V>", "<b.V>",
    "<DIC>", "<NB>", ".", "<E>", "#", r'\" \"', "{S}", "<UPPER>", "<!WORD>", ":sub", ":sub",
]  # fmt: skip
LETTER_TERMS = [*TERMS, "<LETTER>", "<LETTER>", "<LETTER>", "<N>", "<V>", "a", "b"]
PLAIN_OUTPUTS = ["x", "y", "%s", "[$u$]", "($v$)", "$o$"]
TEXT_OUTPUTS = ["$:e$", "$e$", "$e.LEMMA$", "$u.TO_UPPER$"]
TESTS = ["$u.SET$", "$v.UNSET$", "$u.EQUAL=v$", "$u.UNEQUAL=#a$", "$e.EQ=N$", "$o.SUBSTR.u$"]
WEIGHTS = ["${1}$", "${2}$w"]
VARIABLES = [("$u(", "$u)"), ("$v(", "$v)"), ("$|o(", "$|o)")]
CONTEXTS = [("$[", "$]"), ("$![", "$]")]
MORPHOLOGY = [("$<", "$>")]


class RandomGraph:
    """A graph with the structure of a random regular expression."""

    def __init__(self, rng, outputs, brackets, extra_terms):
        self.rng, self.outputs, self.brackets, self.extra_terms = (
            rng,
            outputs,
            brackets,
            extra_terms,
        )
        self.boxes = [["<E>"]]
        first, last = self.part(3, TERMS)
        self.boxes[0].append(first)
        self.link(last, 1)
        self.text = grf(*self.boxes)

    def box(self, content):
        self.boxes.append([content])
        return len(self.boxes) + 1

    def link(self, source, target):
        if target not in self.boxes[source - 2][1:]:
            self.boxes[source - 2].append(target)

    def part(self, depth, terms):
        """Add some boxes, and return the first and the last."""
        rng = self.rng
        kind = rng.choice(["sequence", "sequence", "union", "bracket", "bracket", "loop", "term"])
        if not depth or kind == "term":
            term = rng.choice(terms + self.extra_terms)
            has_output = rng.random() < 0.5 and term != "$*"
            box = self.box(f"{term}/{rng.choice(self.outputs)}" if has_output else term)
            return box, box
        ends = rng.choice(self.brackets) if kind == "bracket" else ("<E>", "<E>")
        first, last = map(self.box, ends)
        terms = LETTER_TERMS if ends[0] == "$<" else terms
        start, end = self.part(depth - 1, terms)
        self.link(first, start)
        if kind == "loop":  # It reads a word each time, so that it ends.
            again = self.box(rng.choice(["a", "b", "<LETTER>" if "<LETTER>" in terms else "<N>"]))
            self.link(end, again)
            self.link(again, start)
        elif kind != "bracket" or ends[0] == "$<":
            other_start, other_end = self.part(depth - 1, terms)
            self.link(first if kind == "union" else end, other_start)
            self.link(other_end, last)
        if kind in ("loop", "union") or (kind == "bracket" and ends[0] != "$<"):
            self.link(end, last)
        return first, last


def write_random_grammar(project, rng):
    """Write a grammar that has a random choice of features, so that simple ones occur too."""

    def some(*features):
        return [item for feature in features if rng.random() < 0.5 for item in feature]

    outputs = PLAIN_OUTPUTS + some(TEXT_OUTPUTS, TESTS, WEIGHTS)
    brackets = VARIABLES + some(CONTEXTS * 2, MORPHOLOGY * 3)
    extra_terms = some(["$*"], ["{^}", "{$}"])
    project.write("Alphabet.txt", ALPHABET)
    project.write("Dela/words.dic", DICTIONARY)
    project.write("system_dic.def", "words.dic\n")
    uses_space = "true" if rng.random() < 0.2 else "false"
    project.write(
        "Config",
        f"MORPHOLOGICAL\\ DICTIONARY=words.dic\nMORPHOLOGICAL\\ USE\\ OF\\ SPACE={uses_space}\n",
    )
    project.write("sub.grf", RandomGraph(rng, outputs, brackets, extra_terms).text)
    return project.write("main.grf", RandomGraph(rng, outputs, brackets, extra_terms).text)


def random_text(rng, piece_count):
    return "".join(rng.choices(PIECES * 4 + TAGS, k=piece_count))
