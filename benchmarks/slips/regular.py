from collections.abc import Iterator

from grammar_ls.text.spans import Edit
from slips import replacements, swaps

SUITE = "entities/entities.gtest"
GRAMMAR = "entities.regular.xml"
FILES = [GRAMMAR]
DEFINITION = r"(?ms)^  <(MACRO|FUNCTION)>.*?^  </\1>"


def slips(text: str) -> Iterator[Edit]:
    yield from swaps(text, r"<PRE-DEF>(\w+)")
    yield from swaps(text, r"<STRING>([^<]+)")
    yield from swaps(text, r"<(?:END|LAST)>(\d)")
    yield from swaps(text, r'<ARG id="(\d)')
    yield from replacements(text, r"<PLUS>(<PRE-DEF>\w+</PRE-DEF>)</PLUS>", r"\1")
    yield from replacements(text, r"(?s)<STAR>(.*?)</STAR>", r"<ZERO-ONE>\1</ZERO-ONE>")
    yield from replacements(text, r"(?s)<ZERO-ONE>(.*?)</ZERO-ONE>", r"<PLUS>\1</PLUS>")
