"""Slips in the rules of the Slovak example."""

from slips import replacements, swaps

SUITE = "slovak/slovak.gtest"
GRAMMAR = "slovak.rules.xml"
FILES = [GRAMMAR]
OPTIONS = {"start": "SENTENCE"}


def slips(text):
    # A wrong value, in a pattern or in a new node.
    for attribute in ("case", "number", "person", "side", "comma", "subject", "object"):
        yield from swaps(text, rf'{attribute}="(\w*)"')
    # A wrong group, a forgotten one, two in the wrong order, and an agreement that is not asked.
    yield from swaps(text, r" \\(\d)")
    yield from swaps(text, r"<\w+ \$(\d)")
    yield from replacements(text, r" \$\d(?=>)", "")
    yield from replacements(text, r"(\$1) (\$2)(?= )", r"\2 \1")
    yield from replacements(text, r'gender="\\2[^"]*"', r'gender="\\w*"')
    # A pattern that is too narrow.
    yield from replacements(text, r'(="\(?\\[wd])[+*?]', r"\1")
    # A wrong category.
    yield from replacements(text, r"<NOMINAL( [^<\n]*)</NOMINAL>", r"<NOUN\1</NOUN>")
    yield from replacements(text, r"<NP( [^<\n]*)</NP>", r"<NOMINAL\1</NOMINAL>")
