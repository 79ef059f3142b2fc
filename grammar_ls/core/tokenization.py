"""The tokenizer with which parsers split a sentence into words."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from grammar_ls.text.normalization import to_nfc
from grammar_ls.text.spans import Span

_CHUNK = re.compile(r"[^\s\ufeff]+")

# At most this many punctuation marks on each side of a word are tried as a part of that word.
MAX_EDGE_PUNCTUATION = 4


class InputWord(NamedTuple):
    """A token of an input sentence: a word or a punctuation mark."""

    text: str
    """The token's text, normalised to NFC."""
    span: Span
    """The token's span in the original sentence, before normalisation."""
    lookup_forms: tuple[str, ...]
    """The forms to look up: the text itself, and for the first word also its lower-case forms."""


def split_sentence(sentence: str, is_known: Callable[[str], bool]) -> list[InputWord]:
    """Split a sentence at white space, and split punctuation off the edges of its words.

    Punctuation stays attached if `is_known` accepts the word with it. So `etc.` can be one word,
    even in `(etc.),`.
    """
    words: list[InputWord] = []
    is_first = True
    for chunk in _CHUNK.finditer(sentence):
        span = Span(*chunk.span())
        if chunk[0].isalnum():  # Most chunks have no punctuation to split off.
            words.append(_make_word(sentence, span, is_first))
            is_first = False
            continue
        for word in _split_chunk(sentence, span, is_first, is_known):
            words.append(word)
            is_first = is_first and all(map(is_punctuation, word.text))
    return words


def is_punctuation(character: str) -> bool:
    return unicodedata.category(character).startswith("P")


def _split_chunk(
    sentence: str, chunk: Span, is_first: bool, is_known: Callable[[str], bool]
) -> Iterator[InputWord]:
    """Split a run of non-space characters into one word and the punctuation marks around it.

    The word keeps as much of the punctuation around it as `is_known` accepts, and otherwise none.
    """
    start, end = chunk
    while end > start and is_punctuation(sentence[end - 1]):
        end -= 1
    while start < end and is_punctuation(sentence[start]):
        start += 1
    if (start, end) == chunk:
        yield _make_word(sentence, chunk, is_first)
        return

    starts = range(max(chunk.start, start - MAX_EDGE_PUNCTUATION), start + 1)
    ends = range(end, min(chunk.end, end + MAX_EDGE_PUNCTUATION) + 1)
    candidates = {Span(left, right) for left in starts for right in ends} | {chunk}
    core = Span(start, end)
    for span in sorted(
        candidates - {core}, key=lambda candidate: (-candidate.width, candidate.start)
    ):
        if any(map(is_known, _make_word(sentence, span, is_first).lookup_forms)):
            core = span
            break

    yield from (
        _make_word(sentence, Span(at, at + 1), False) for at in range(chunk.start, core.start)
    )
    if core.width:
        yield _make_word(sentence, core, is_first)
    yield from (_make_word(sentence, Span(at, at + 1), False) for at in range(core.end, chunk.end))


def _make_word(sentence: str, span: Span, is_first: bool) -> InputWord:
    text = to_nfc(sentence[span.start : span.end])
    if not is_first:
        return InputWord(text, span, (text,))
    lowered = (text[0].lower() + text[1:], text.lower())
    return InputWord(text, span, tuple(dict.fromkeys((text, *lowered))))
