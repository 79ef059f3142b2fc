"""Parses the lines of a DELAS or a DELAC dictionary: `lemma,CLASS+code/comment`.

The inflection class names the graph that makes the lemma's forms, as in `cat,N1+Anl`. The lemma of
a compound consists of constituents, which are its words and the single characters between them. One
that is inflected has an annotation, as in `air brake(brake.N1:s),NC_XXN`.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from unicodedata import combining

from grammar_ls.core.document import Files
from grammar_ls.formalisms.local.formats.dela.reader import is_entry_line
from grammar_ls.formalisms.local.model.alphabet import Alphabet
from grammar_ls.formalisms.local.model.errors import NotationError
from grammar_ls.formalisms.local.model.masks import unescape
from grammar_ls.text.decoding import decode_head
from grammar_ls.text.pages import LINE_END
from grammar_ls.text.spans import Span

NOT_INFLECTED = "this lists lemmas, not their forms; `grammar-ls inflect` turns it into a DELAF"

_LINES_FOR_RECOGNITION = 50
_BYTES_FOR_RECOGNITION = 4096

_LINE = re.compile(
    r"(?P<lemma>(?:[^,\\]++|\\.)*+)(?:,(?P<codes>(?:[^/\\]++|\\.)*+)(?P<comment>/.*)?)?"
)
"""Matches a prefix of any line, so it can split half-typed lines too."""

_CODES = re.compile(
    r"""
    (?P<semitic> \$? )
    (?: (?P<part_of_speech> [A-Za-z]* ) \( )?
    (?P<class> (?: [^+:!\[\\] | \\. )*? )
    (?(part_of_speech) \)? ) \s*
    (?: (?P<negation> !? ) \[ (?P<filter> [^\]]* ) \] )?
    (?P<semantic> (?: \+ (?: [^+:\\] | \\. )*? )* )
    (?P<inflections> : .*? )? \s*
    """,
    re.VERBOSE,
)
_SEMANTIC_CODE = re.compile(r"\+((?:[^+\\]|\\.)*+)")
_ANNOTATION = re.compile(
    r"(?<!\\)\((?P<lemma>(?:[^.()\\]|\\.)*+)\.(?P<class>(?:[^:\\]|\\.)*+):(?P<code>[^()]*)\)"
)
_BROKEN_ANNOTATION = re.compile(r"(?<=\w)\([^()]*[.:][^()]*\)?|(?<=\w)\([^()]*$")
_CHARACTER = re.compile(r"\\.|.", re.DOTALL)
_TYPICAL_CODES = re.compile(r"\$?(?:[A-Za-z]+[0-9_(]|[A-Z]+\b)[^.,]*")
_LEADING_LETTERS = re.compile("[A-Za-z]*")


class CodeFilter(NamedTuple):
    """`[:ms:mp]`, which keeps only the forms with these codes, or `![:ms:mp]`, which drops them."""

    codes: frozenset[str]
    is_negated: bool

    def keeps(self, code: str) -> bool:
        return (code in self.codes) != self.is_negated


class DelasCodes(NamedTuple):
    """What follows the comma of an entry. Thousands of entries share it."""

    class_name: str
    part_of_speech: str
    """The letters before the parenthesis of `N(Plain)`, or else those that begin the class."""
    is_semitic: bool
    semantic_codes: str
    """The semantic codes as they are written, each with its `+`."""
    filter: CodeFilter | None


class DelasEntry(NamedTuple):
    """An entry of a DELAS or a DELAC."""

    lemma: str
    """The lemma as it is written, with its escapes and annotations."""
    codes: DelasCodes
    comment: str = ""
    """The comment with its slash."""


class Annotation(NamedTuple):
    """The lemma, class and inflection code of a word inside a compound."""

    lemma: str
    class_name: str
    code: str


class Constituent(NamedTuple):
    """A word of a compound or a character between its words, with the escapes as written."""

    text: str
    annotation: Annotation | None = None


class WrittenName(NamedTuple):
    """The name of a class or of a semantic code, with its span in the line."""

    name: str
    span: Span


def is_delas(head: str) -> bool:
    """Return whether more of the first lines of a `.dic` suit a DELAS than suit a DELAF."""
    lines = islice(filter(is_entry_line, LINE_END.split(head)), _LINES_FOR_RECOGNITION)
    codes = [split_delas_line(line)["codes"] or "" for line in lines]
    delas_count = sum(_TYPICAL_CODES.fullmatch(text) is not None for text in codes)
    return "\0" not in head and delas_count > sum("." in text for text in codes)


def is_delas_file(path: Path, files: Files) -> bool:
    """Return whether a file is a DELAS. Only its start is read, since a DELAF can be very large."""
    return is_delas(decode_head(files.read_bytes(path, _BYTES_FOR_RECOGNITION)))


def split_delas_line(line: str) -> re.Match[str]:
    """Split any line into the groups `lemma`, `codes` and `comment`, as far as it goes."""
    match = _LINE.match(line)
    assert match is not None
    return match


def split_delas_codes(line: re.Match[str]) -> re.Match[str] | None:
    """Split the codes of a line, unless it has none or they are malformed."""
    return None if line["codes"] is None else _CODES.fullmatch(line.string, *line.span("codes"))


def parse_delas_entry(line: str) -> DelasEntry:
    """Parse a line. Raises `NotationError` if it is malformed."""
    match = split_delas_line(line)
    lemma, codes_text, comment = match.groups()
    if match.end() < len(line):
        raise NotationError("the line ends with a backslash", Span(match.end(), len(line)))
    if codes_text is None:
        message = "a comma and an inflection class must follow the lemma, as in 'cat,N1'"
        raise NotationError(message, Span(0, len(line)))
    if not lemma:
        raise NotationError("the lemma before the comma is missing", Span(0, 1))
    if "(" in lemma:
        _check_annotations(lemma)
    try:
        return DelasEntry(lemma, _parse_codes(codes_text), comment or "")
    except NotationError as failure:
        raise NotationError(str(failure), failure.span.shifted(match.start("codes"))) from None


@lru_cache(maxsize=16_384)
def _parse_codes(text: str) -> DelasCodes:
    match = _CODES.fullmatch(text)
    if match is None:
        message = "the codes are written 'N1+Hum', 'N(Graph)+Hum' or 'N1[:ms:mp]+Hum'"
        raise NotationError(message, Span(0, len(text)))
    if not match["class"]:
        raise NotationError("the inflection class is missing, as in 'cat,N1'", Span(-1, len(text)))
    if match["part_of_speech"] is not None and not text.startswith(")", match.end("class")):
        raise NotationError("this '(' is never closed", Span(*match.span("class")))
    for code in find_semantic_codes(match):
        if not code.name:
            raise NotationError("a code must follow '+'", Span(code.span.start - 1, code.span.end))

    class_name = unescape(match["class"])
    leading_letters = _LEADING_LETTERS.match(class_name)
    part_of_speech = match["part_of_speech"] or (leading_letters[0] if leading_letters else "")
    if not part_of_speech:
        message = "a class must begin with its part of speech, as in 'N1' or 'N(Graph)'"
        raise NotationError(message, Span(*match.span("class")))
    filtered_codes = frozenset(filter(None, (match["filter"] or "").split(":")))
    code_filter = CodeFilter(filtered_codes, bool(match["negation"])) if filtered_codes else None
    is_semitic = bool(match["semitic"])
    return DelasCodes(class_name, part_of_speech, is_semitic, match["semantic"], code_filter)


def _check_annotations(lemma: str) -> None:
    for match in _ANNOTATION.finditer(lemma):
        if not (match.start() and all(match.groups())):
            raise _malformed_annotation(match)
    masked = _ANNOTATION.sub(lambda match: " " * len(match[0]), lemma)
    if broken := _BROKEN_ANNOTATION.search(masked):
        raise _malformed_annotation(broken)


def _malformed_annotation(match: re.Match[str]) -> NotationError:
    message = "a word of a compound is annotated as in 'men(man.N2:p)'; write \\( for a parenthesis"
    return NotationError(message, Span(*match.span()))


def find_semantic_codes(codes: re.Match[str]) -> Iterator[WrittenName]:
    """Yield the semantic codes in what `split_delas_codes` returned."""
    for match in _SEMANTIC_CODE.finditer(codes.string, *codes.span("semantic")):
        yield WrittenName(unescape(match[1]), Span(*match.span(1)))


def find_class_names(line: str) -> list[WrittenName]:
    """Return the classes that a line names, its own last. One not yet typed has an empty name."""
    if not is_entry_line(line):
        return []
    parts = split_delas_line(line)
    matches = [*_ANNOTATION.finditer(parts["lemma"]), split_delas_codes(parts)]
    return [
        WrittenName(unescape(match["class"]), Span(*match.span("class")))
        for match in matches
        if match
    ]


def remove_annotations(lemma: str) -> str:
    """Return a lemma as it is written, but without the annotations of its words."""
    return _ANNOTATION.sub("", lemma) if "(" in lemma else lemma


def split_constituents(lemma: str, alphabet: Alphabet) -> list[Constituent]:
    """Split the lemma of a compound into runs of letters and single other characters."""
    constituents: list[Constituent] = []
    start = 0
    for match in _ANNOTATION.finditer(lemma):
        constituents += map(Constituent, _split_words(lemma[start : match.start()], alphabet))
        annotation = Annotation(unescape(match["lemma"]), unescape(match["class"]), match["code"])
        constituents[-1:] = [last._replace(annotation=annotation) for last in constituents[-1:]]
        start = match.end()
    return [*constituents, *map(Constituent, _split_words(lemma[start:], alphabet))]


def _split_words(text: str, alphabet: Alphabet) -> list[str]:
    pieces: list[str] = []
    is_in_word = False
    for character in _CHARACTER.findall(text):
        is_accent = is_in_word and combining(character[-1]) > 0
        is_letter = is_accent or alphabet.is_word(character[-1])
        if is_letter and is_in_word:
            pieces[-1] += character
        else:
            pieces.append(character)
        is_in_word = is_letter
    return pieces
