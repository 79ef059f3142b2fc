"""Splits an input into tokens with features, for a regular grammar that reads tokens.

The tokens come from CoNLL-U, from the matches of a scanner (a second regular grammar, which reads
characters), or from splitting plain text into words.
"""

import re
from collections.abc import Collection, Container, Iterable, Iterator, Mapping
from typing import NamedTuple

from grammar_ls.core.conllu import read_conllu_lines
from grammar_ls.core.tokenization import split_sentence
from grammar_ls.formalisms.regular.runtime.matching.matches import PatternMatch
from grammar_ls.formalisms.regular.runtime.token_encoding import FORM, LEMMA, TYPE
from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

_WORD = re.compile(r"[^\s\ufeff]+")


class InputToken(NamedTuple):
    """A token of the input, with its span in the original text."""

    span: Span
    features: Mapping[str, str] | None
    """The value of each feature; `None` if this marks the boundary between two sentences."""
    multivalued: Collection[str] = ()
    """The features whose value lists several values, with commas between them."""


def tokens_from_conllu(text: str) -> Iterator[InputToken]:
    """Yield a token for each word line, and a sentence boundary for each blank line.

    A token's span is that of the FORM column, and its type is the UPOS. Multiword tokens and empty
    nodes are skipped.
    """
    from conllu.parser import parse_dict_value

    for _, line_start, columns in read_conllu_lines(text):
        if not columns:
            yield InputToken(Span(line_start, line_start), None)
        elif columns[0].strip().isdecimal():
            _, form, lemma, upos, xpos, feats, _, deprel, *_ = map(to_nfc, columns)
            features = {TYPE: upos, FORM: form, LEMMA: lemma, "xpos": xpos, "deprel": deprel}
            morphology = {
                key: value or "" for key, value in (parse_dict_value(feats) or {}).items()
            }
            form_start = line_start + len(columns[0]) + 1
            multivalued = [key for key, value in morphology.items() if "," in value]
            span = Span(form_start, form_start + len(columns[1]))
            yield InputToken(span, morphology | features, multivalued)


def tokens_from_matches(text: str, matches: Iterable[PatternMatch]) -> Iterator[InputToken]:
    """Yield a token for each of a scanner's matches, apart from those that are only white space.

    The name of the matching pattern is the token's type. The pattern's slots (named capture groups)
    become features, and its transducer's output becomes the lemma. Text between the matches is
    split at white space into tokens without a type.
    """

    def unmatched_words(start: int, end: int) -> Iterator[InputToken]:
        for word in _WORD.finditer(text, start, end):
            yield _make_token(text, Span(*word.span()), {})

    previous_end = 0
    for match in matches:
        if match.start < previous_end:
            continue  # This is a pattern of lower priority on the same span.
        yield from unmatched_words(previous_end, match.start)
        previous_end = match.end
        if not text[match.start : match.end].isspace():
            lemma = {} if match.rewritten is None else {LEMMA: match.rewritten}
            features = {**(match.slots or {}), **lemma, TYPE: match.output}
            yield _make_token(text, Span(match.start, match.end), features)
    yield from unmatched_words(previous_end, len(text))


def tokens_from_words(text: str, known_forms: Container[str]) -> Iterator[InputToken]:
    """Yield a token for each word and punctuation mark. A form in `known_forms` is not split."""
    words = split_sentence(text, known_forms.__contains__)
    return (_make_token(text, word.span, {}) for word in words)


def _make_token(text: str, span: Span, features: Mapping[str, str]) -> InputToken:
    """Return a token whose form and lemma are its text, unless `features` gives them."""
    form = to_nfc(text[span.start : span.end])
    return InputToken(span, {FORM: form, LEMMA: form, **features})
