"""Inputs at the edges of what an edit changed, for `diff`: boundary-value analysis.

A generator gives typical sentences, and an edit often moves only a limit: the bound of a
repetition, the end of a range of characters, or one alternative of many. So the words, characters
and numbers of the changed text are collected, and sentences of the grammar, called seeds, are
varied with them. This needs no knowledge of any notation, since a useless variant costs only a run.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from difflib import SequenceMatcher
from html import unescape
from itertools import chain, islice, pairwise, zip_longest
from pathlib import Path
from typing import NamedTuple, TypeVar

from grammar_ls.errors import GrammarLsError
from grammar_ls.text.spans import find_change
from grammar_ls.workspace.snapshot import Snapshot

T = TypeVar("T")

MAX_CHANGED_LINES = 200
MAX_TOKENS = 5000
MAX_WORDS = 200
MAX_CHARACTERS = 40
MAX_COUNT = 256
"""The largest number in the changed text that is taken for the bound of a repetition."""
MAX_REPEATED_UNITS = 3
"""The length of the longest run of characters, or of tokens, that is repeated."""
CONTEXT_TOKENS = 6
"""How many tokens on each side of a change count as part of it."""
CONTEXT_CHARACTERS = 500

_SOURCE_TOKEN = re.compile(r"[^\W\d_]+|\d+|\S")
_SOURCE_PHRASE = re.compile(r"\w+(?:[ '-]\w+)+")
_SENTENCE_TOKEN = re.compile(r"\w+|\S")
_STOCK_CHARACTERS = "aA1é-"
"""A member of each of the usual classes of characters."""


class Changes(NamedTuple):
    """What the changed text of a grammar mentions, the changed tokens before their context."""

    words: Sequence[str]
    characters: Sequence[str]
    """Single characters with their neighbours in Unicode, since they may be ends of ranges."""
    counts: Sequence[int]
    """Numbers with their neighbours, since they may be bounds of repetitions."""


def find_changes(
    old: Snapshot, old_paths: Iterable[Path], new: Snapshot, new_paths: Iterable[Path]
) -> Changes:
    """Compare the text of the files that two versions of a grammar were compiled from."""
    old_texts, new_texts = _read_texts(old, old_paths), _read_texts(new, new_paths)
    old_lines, new_lines = _count_lines(old_texts - new_texts), _count_lines(new_texts - old_texts)
    removed = list(islice(old_lines - new_lines, MAX_CHANGED_LINES))
    added = list(islice(new_lines - old_lines, MAX_CHANGED_LINES))

    old_tokens, new_tokens = _tokens_near_changes("\n".join(removed), "\n".join(added))
    changed: list[str] = []
    context: list[str] = []
    for tag, old_start, old_end, new_start, new_end in SequenceMatcher(
        None, old_tokens, new_tokens
    ).get_opcodes():
        if tag != "equal":
            changed += old_tokens[old_start:old_end] + new_tokens[new_start:new_end]
            context += old_tokens[max(old_start - CONTEXT_TOKENS, 0) : old_end + CONTEXT_TOKENS]
    nearby = list(dict.fromkeys([*changed, *context]))

    phrases = _SOURCE_PHRASE.findall("\n".join([*removed, *added]))
    words = (token for token in (*nearby, *old_tokens, *new_tokens, *phrases) if token[0].isalnum())
    # A short token may be several members of a class, as `fx` is in `[a-fx-z]`.
    members = chain.from_iterable(token for token in nearby if len(token) <= MAX_REPEATED_UNITS)
    ends = chain.from_iterable(token[0] + token[-1] for token in changed)
    codes = chain.from_iterable(
        _with_neighbors(ord(character)) for character in chain(ends, members)
    )
    characters = (chr(code) for code in codes if 0 <= code <= sys.maxunicode)
    numbers = (
        int(token) for token in nearby if token.isdecimal() and len(token) <= len(str(MAX_COUNT))
    )
    counts = chain.from_iterable(map(_with_neighbors, numbers))
    return Changes(
        _first_distinct(words, MAX_WORDS),
        _first_distinct(filter(str.isprintable, characters), MAX_CHARACTERS),
        list(dict.fromkeys(count for count in (0, 2, 3, *counts) if 0 <= count <= MAX_COUNT)),
    )


def _read_texts(files: Snapshot, paths: Iterable[Path]) -> set[str]:
    texts = set()
    for path in paths:
        with suppress(GrammarLsError):  # The formalism finds the changes in its binary files.
            texts.add(files.text(path).string)
    return {text for text in texts if "\0" not in text}


def _count_lines(texts: set[str]) -> Counter[str]:
    lines = chain.from_iterable(map(str.splitlines, sorted(texts)))
    return Counter(unescape(line.strip()) for line in lines)


def _tokens_near_changes(old: str, new: str) -> tuple[list[str], list[str]]:
    """Return the tokens of two texts from shortly before their first difference on.

    Their number is limited, since aligning them takes quadratic time.
    """
    start = max(find_change(old, new).start - CONTEXT_CHARACTERS, 0)
    old_tokens, new_tokens = (
        _SOURCE_TOKEN.findall(text, start)[:MAX_TOKENS] for text in (old, new)
    )
    return old_tokens, new_tokens


def _with_neighbors(number: int) -> tuple[int, ...]:
    return number, number + 1, number - 1


def _first_distinct(items: Iterable[T], count: int) -> list[T]:
    return list(islice(dict.fromkeys(items), count))


def vary_sentences(seeds: Sequence[str], changes: Changes, max_copies: int) -> Iterator[str]:
    """Yield variants of the seeds, taking turns so that each seed and each kind gets its share.

    A run of tokens is repeated at most `max_copies` times.
    """
    sources: list[Iterable[str]] = [changes.words]
    for seed in seeds:
        tokens = list(_SENTENCE_TOKEN.finditer(seed))
        sources += [
            _repeat_tokens(
                seed, tokens, [count for count in changes.counts if count <= max_copies]
            ),
            _replace_tokens(seed, tokens, changes.words),
            _add_context(seed, changes.words),
            _toggle_spaces(seed, tokens),
            *(_vary_token(seed, token, changes) for token in tokens),
        ]
    return interleave(sources)


def interleave(sources: Iterable[Iterable[str]]) -> Iterator[str]:
    """Yield one string of each source in turn, without blank ones and surrounding spaces."""
    strings = chain.from_iterable(zip_longest(*sources, fillvalue=""))
    return filter(None, map(str.strip, strings))


def _repeat_tokens(seed: str, tokens: list[re.Match[str]], counts: list[int]) -> Iterator[str]:
    for length in range(1, MAX_REPEATED_UNITS + 1):
        for first, last in zip(tokens, tokens[length - 1 :], strict=False):
            before, after = seed[: first.start()], seed[last.end() :]
            for count in counts:
                run = " ".join([seed[first.start() : last.end()]] * count)
                yield before + run + (after if run else after.lstrip())


def _replace_tokens(seed: str, tokens: list[re.Match[str]], words: Sequence[str]) -> Iterator[str]:
    for word in words:
        for token in tokens:
            yield seed[: token.start()] + word + seed[token.end() :]


def _add_context(seed: str, words: Sequence[str]) -> Iterator[str]:
    """Yield the seed with a word after it or before it, which a lookaround may test."""
    for word in words:
        yield from (f"{seed} {word}", f"{word} {seed}")


def _toggle_spaces(seed: str, tokens: list[re.Match[str]]) -> Iterator[str]:
    """Yield the seed with a space added or removed between two of its tokens."""
    for left, right in pairwise(tokens):
        space = " " if left.end() == right.start() else ""
        yield seed[: left.end()] + space + seed[right.start() :]


def _vary_token(seed: str, token: re.Match[str], changes: Changes) -> Iterator[str]:
    """Yield the seed with another case, length, character or affix in one of its tokens."""
    text = token.group()
    forms = interleave(
        [
            (text.lower(), text.upper(), text.capitalize()),
            _repeat_characters(text, changes.counts),
            _replace_characters(text, [*changes.characters, *_STOCK_CHARACTERS]),
            _add_affixes(text, changes.words),
        ]
    )
    return (seed[: token.start()] + form + seed[token.end() :] for form in forms)


def _repeat_characters(text: str, counts: Sequence[int]) -> Iterator[str]:
    for count in counts:
        yield (text * count)[:count]
    for length in range(1, MAX_REPEATED_UNITS + 1):
        for start in range(len(text) - length + 1):
            end = start + length
            yield from (text[:start] + text[start:end] * count + text[end:] for count in counts)


def _replace_characters(text: str, characters: Sequence[str]) -> Iterator[str]:
    for character in characters:
        yield text + character
        yield from (text[:index] + character + text[index + 1 :] for index in range(len(text)))


def _add_affixes(text: str, words: Sequence[str]) -> Iterator[str]:
    for word in words:
        yield from (text + word, word + text, text[: -len(word)] + word, word + text[len(word) :])
