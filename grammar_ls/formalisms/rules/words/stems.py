"""What the forms of a word have in common."""

from os.path import commonprefix

SHORTEST_STEM = 2


def stem_length(*words: str) -> int:
    """How many letters they all begin with."""
    return len(commonprefix(words))  # noqa: RUF071 - these are words, not paths
