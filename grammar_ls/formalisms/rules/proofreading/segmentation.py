"""Sentence segmentation of plain text for proofreading, by punctuation and line breaks."""

import re
from collections.abc import Callable, Iterator

from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

_PARAGRAPH = re.compile(r"[^\s\ufeff][^\r\n]*(?:(?:\r\n|\r|\n)[^\S\r\n]*\S[^\r\n]*)*")
"""Consecutive lines that are not blank."""
_TRIMMED_LINE = re.compile(r"[^\s\ufeff](?:[^\r\n]*[^\s\ufeff])?")
_CHUNK = re.compile(r"[^\s\ufeff]+")
"""A chunk: a run of characters between white space, such as a word with its punctuation."""
_ORDINAL_NUMBER = re.compile(r"\d+\.")

_FINAL_PUNCTUATION = re.compile(r"""[.!?…]["'»«“”’)\]]*\Z""")
_MAX_FINAL_PUNCTUATION = 8
"""How many characters at the end of a chunk are searched, which bounds the cost of long chunks."""


def split_sentences(text: str, is_in_lexicon: Callable[[str], bool]) -> Iterator[Span]:
    """Yield the span of each sentence, which ends with its final punctuation.

    If a paragraph ends without such punctuation, each of its remaining lines is a sentence.
    """
    for paragraph in _PARAGRAPH.finditer(text):
        start = None
        chunks = list(_CHUNK.finditer(text, *paragraph.span()))
        for chunk, next_chunk in zip(chunks, [*chunks[1:], None], strict=True):
            if start is None:
                start = chunk.start()
            next_text = next_chunk.group() if next_chunk else None
            if _ends_sentence(to_nfc(chunk.group()), next_text, is_in_lexicon):
                yield Span(start, chunk.end())
                start = None
        if start is not None:
            yield from split_lines(text, Span(start, paragraph.end()))


def split_lines(text: str, span: Span) -> list[Span]:
    """Return the lines in a span that are not blank, without the white space around them."""
    return [Span(*line.span()) for line in _TRIMMED_LINE.finditer(text, *span)]


def _ends_sentence(
    chunk: str, next_chunk: str | None, is_in_lexicon: Callable[[str], bool]
) -> bool:
    """Return whether a sentence ends with this run of characters between white space.

    Within a paragraph, a dot ends no sentence if the lexicon lists the word with its dot, as an
    abbreviation, or if it makes a number an ordinal before a word in lower case.
    """
    if not _FINAL_PUNCTUATION.search(chunk[-_MAX_FINAL_PUNCTUATION:]):
        return False
    if next_chunk is None:
        return True
    is_abbreviation = chunk[0].isalpha() and (is_in_lexicon(chunk) or is_in_lexicon(chunk.lower()))
    is_ordinal = _ORDINAL_NUMBER.fullmatch(chunk) and next_chunk[0].islower()
    return not is_abbreviation and not is_ordinal
