"""Parses the lines of a DELAF dictionary: `form,lemma.CODE+code:inflection/comment`.

DELAF is Unitex's format for inflected forms. In `cats,cat.N+Anl:p`, `N` is a grammatical code,
`Anl` a semantic code and `p` an inflection code, in which each letter is one feature.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.core.symbols import Occurrence
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.masks import WrittenCode, unescape
from grammar_ls.formalisms.local.model.symbols import CODE, INFLECTION
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.pages import BYTE_ORDER_MARK, LINE_END, Line
from grammar_ls.text.spans import Span

LINE = re.compile(
    r"""
    (?P<form> (?:[^,\\]++|\\.)*+ )
    (?: , (?P<lemma> (?:[^.\\]++|\\.)*+ )
        (?: \. (?P<codes> (?:[^/\\]++|\\.)*+ ) (?P<comment> /.* )? )? )?
    """,
    re.VERBOSE,
)
"""Matches a prefix of any line, so it can split half-typed lines too."""

_WORDS = r"[\w'-]++(?: [\w'-]++)*+"
PLAIN_LINE = re.compile(rf"({_WORDS}),((?:{_WORDS})?)\.(\w++(?:[+:]\w++)*+)")
"""The fast path: a valid line without escapes or a comment, as nearly all lines are.

Its groups are the form, the lemma and the codes.
"""

_PLAIN_CODES = re.compile(r"\w++(?:[+:]\w++)*+", re.ASCII)
_CODE = re.compile(r"(?P<sign>^|\+)(?P<code>(?:[^+:\\]|\\.)*+)")
_INFLECTION = re.compile(r"(?P<sign>:)(?P<code>(?:[^:\\]|\\.)*+)")
_BEFORE_INFLECTIONS = re.compile(r"(?:[^:\\]|\\.)*+")
_EQUALS = re.compile(r"\\.|=")


class DelaCodes(NamedTuple):
    """The grammatical and semantic codes of a dictionary entry, and its inflection codes.

    Thousands of entries share the same codes, so the runtime tests a mask once for all of them.
    """

    grammatical: tuple[str, ...]
    inflections: tuple[str, ...]


MALFORMED_CODES = DelaCodes(("",), ())
"""Stands for the codes of a compressed entry that cannot be parsed.

As in Unitex, such an entry is skipped, except that `<DIC>` reads its form in morphological mode.
"""


class DelaEntry(NamedTuple):
    """A DELAF entry: an inflected form, its lemma and its codes.

    The form and the lemma have their author's own characters, so they need not be in NFC.
    """

    form: str
    lemma: str
    codes: DelaCodes


def is_delaf(head: str) -> bool:
    """Return whether the start of a `.dic` file looks like a DELAF dictionary.

    Hunspell's dictionaries, plain word lists and Unitex's uninflected DELAS use the suffix too.
    """
    lines = [line for line in LINE_END.split(head)[:50] if is_entry_line(line)]
    if lines and (lines[0].strip().isdigit() or "\0" in head):
        return False
    if any(split_line(line)["codes"] is not None for line in lines):
        return True
    return len(lines) < 3 and not any(re.fullmatch(r"[^.]+,[A-Z]+[0-9_].*", line) for line in lines)


def is_entry_line(line: str) -> bool:
    """Return whether a line is neither blank nor a comment."""
    return bool(line.strip()) and not line.startswith("/")


def split_line(line: str) -> re.Match[str]:
    """Split any line into the groups `form`, `lemma`, `codes` and `comment`, as far as it goes."""
    match = LINE.match(_strip_line_end(line))
    assert match is not None
    return match


def find_entry_codes(codes_text: str) -> Iterator[WrittenCode]:
    """Yield the codes in the part of an entry that follows the full stop."""
    end = _BEFORE_INFLECTIONS.match(codes_text)
    assert end is not None
    matches = [
        *_CODE.finditer(codes_text, 0, end.end()),
        *_INFLECTION.finditer(codes_text, end.end()),
    ]
    for match in matches:
        yield WrittenCode(match["sign"], to_nfc(unescape(match["code"])), Span(*match.span("code")))


def code_occurrences(line: Line) -> Iterator[Occurrence]:
    """Yield an occurrence for each code of a line. A code not yet typed has an empty name."""
    parts = split_line(line.content)
    if parts["codes"] is not None and is_entry_line(line.content):
        start = line.start + parts.start("codes")
        for code in find_entry_codes(parts["codes"]):
            kind = INFLECTION if code.sign == ":" else CODE
            yield Occurrence(kind, code.name, code.span.shifted(start), line.span)


def parse_entries(line: str) -> list[DelaEntry]:
    """Parse a line. Raises `NotationError` if it is malformed.

    The result is one entry, or two if the line has `=`, which stands for a space and for a hyphen.
    """
    if plain := PLAIN_LINE.fullmatch(line):
        form, lemma, codes_text = plain.groups()
        return [DelaEntry(form, lemma or form, parse_codes(codes_text))]
    if (mark := line.find(BYTE_ORDER_MARK)) > 0:
        message = "a byte-order mark shows that another file was joined on here; start a new line"
        raise NotationError(message, Span(mark, mark + 1))
    match = split_line(line)
    form, lemma, codes_text, _ = match.groups()
    if match.end() < len(match.string):
        raise NotationError("the line ends with a backslash", Span(match.end(), len(line)))
    if lemma is None:
        message = "a comma must follow the form, as in 'cats,cat.N:p'"
        raise NotationError(message, Span(0, len(line)))
    if not form:
        raise NotationError("the form before the comma is missing", Span(0, 1))
    if codes_text is None:
        message = "a full stop and a code must follow the lemma, as in 'cats,cat.N:p' or 'cat,.N:s'"
        raise NotationError(message, Span(match.start("lemma") - 1, len(line)))
    try:
        codes = parse_codes(codes_text)
    except NotationError as failure:
        raise NotationError(str(failure), failure.span.shifted(match.start("codes"))) from None

    lemma = lemma or form
    if "=" not in form and "=" not in lemma:
        return [DelaEntry(unescape(form), unescape(lemma), codes)]
    variants = (
        DelaEntry(_replace_equals(form, separator), _replace_equals(lemma, separator), codes)
        for separator in " -"
    )
    return list(dict.fromkeys(variants))


def parse_written_entry(line: str) -> DelaEntry:
    """Parse a line that a dictionary graph wrote, in which `=` stands only for itself."""
    return parse_entries(_EQUALS.sub(lambda match: match[0].rjust(2, "\\"), line))[0]


@lru_cache(maxsize=16_384)
def parse_codes(codes_text: str) -> DelaCodes:
    """Parse the part of an entry after the full stop. Raises `NotationError` for an empty code."""
    if _PLAIN_CODES.fullmatch(codes_text):
        grammatical, *inflections = codes_text.split(":")
        return DelaCodes(tuple(grammatical.split("+")), tuple(inflections))
    codes = list(find_entry_codes(codes_text))
    for code in codes:
        if not code.name:
            expected = "an inflection code" if code.sign == ":" else "a code"
            span = Span(code.span.start - 1, code.span.end)
            raise NotationError(f"{expected} must follow '{code.sign or '.'}'", span)
    return DelaCodes(
        tuple(code.name for code in codes if code.sign != ":"),
        tuple(code.name for code in codes if code.sign == ":"),
    )


def _strip_line_end(line: str) -> str:
    """Remove trailing white space, which is invisible and is no part of the last code."""
    stripped = line.rstrip()
    return line if stripped.endswith("\\") else stripped


def _replace_equals(text: str, separator: str) -> str:
    replaced = _EQUALS.sub(lambda match: separator if match[0] == "=" else match[0], text)
    return unescape(replaced)
