"""Helpers for the tests of preprocessing and cascades."""

import string

from tests.support import grf

ALPHABET = "".join(f"{letter.upper()}{letter}\n" for letter in string.ascii_lowercase + "é")
SENTENCE = "Graphs/Preprocessing/Sentence/Sentence.grf"
REPLACE = "Graphs/Preprocessing/Replace/Replace.grf"


def paths(*sequences):
    """Return a `.grf` file with a separate path for each sequence of boxes, in the same order."""
    lines, starts = [], []
    for contents in sequences:
        starts.append(len(lines) + 3)
        targets = [*range(starts[-1] + 1, starts[-1] + len(contents)), 1]
        lines += zip(contents, targets, strict=True)
    return grf(("<E>", *starts), *lines)


def tagger(code, *contents):
    """Return a `.grf` file that wraps a sequence of boxes in a tag."""
    return paths(["<E>/{", *contents, f"<E>/,.{code}}}"])


def stream(grammar, text, block_size=None):
    """Run a text in blocks, and return its matches and the annotated text."""
    size = block_size or len(text) + 1
    blocks = [text[start : start + size] for start in range(0, len(text), size)]
    matches, annotated, end = [], "", 0
    for segment in grammar.stream(blocks.__iter__):
        assert segment.start == end
        assert text.startswith(segment.text, end)
        end += segment.length
        matches += segment.results
        annotated += segment.annotate()
    assert end == len(text)
    return matches, annotated
