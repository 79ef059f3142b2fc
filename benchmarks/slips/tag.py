"""Slips in the English fragment: values, links, categories, sides, constraints and selections."""

from collections.abc import Iterator

from grammar_ls.text.spans import Edit
from slips import replacements, swaps

SUITE = "english-tag/english.gtest"
GRAMMAR = "english.tag.xml"
FILES = (GRAMMAR,)
DEFINITION = r"(?s)<word [^>]*/>|<word .*?</word>"


def slips(text: str) -> Iterator[Edit]:
    for feature in ("num", "case", "form", "takes", "wh", "inv", "det"):
        yield from swaps(text, rf'<f name="{feature}">([^<]+)</f>')
    yield from swaps(text, r'trees="([^"]+)"')
    yield from swaps(text, r"<val>([A-Z]\w*)</val>")
    yield from swaps(text, r'<fs type="(.)">')
    yield from replacements(text, r'<f name="agr"><l id="agr"/></f>', "")
    yield from replacements(text, r"<n>", '<n adjoin="none">')
