from collections.abc import Iterator

from grammar_ls.text.spans import Edit
from slips import replacements, swaps

SUITE = "english-scsl/english.gtest"
GRAMMAR = "english.scsl"
FILES = [GRAMMAR, "words.scsl"]


def slips(text: str) -> Iterator[Edit]:
    if "CHART" not in text:
        yield from swaps(text, r"agr\((\w+)\)")
        yield from swaps(text, r"takes\((\w+)\)")
        return
    yield from swaps(text, r"phrase\([.@]\d\) = (\w+)")
    yield from swaps(text, r"= phrase\(([A-Z]+)\)")
    yield from swaps(text, r"cat\(\.\d\) = ([a-z]+)\b(?!\()")
    yield from swaps(text, r"(\w+) IN takes")
    yield from swaps(text, r"(\w+) IN case")
    yield from swaps(text, r"form\(\w?[.@]\d\) = (base|past)")
    yield from replacements(text, r"\^=", "=")
    yield from replacements(text, r"(agr\([.@]\d\)) SUBSET (agr\([.@]\d\))", r"\2 SUBSET \1")
    yield from replacements(text, r" & (?:agr|form|case)\(\.0\) = \w+\([.@]\d\)", "")
