"""The roles of a graph. Unitex runs the same kind of file with a different program in each role."""

from enum import StrEnum


class Role(StrEnum):
    """What a graph is for, which decides what its boxes mean. The values are those of `--role`."""

    SEARCH = "search"
    """The graph finds matches in a text, as Unitex's Locate does."""
    PREPROCESSING = "preprocessing"
    """The graph marks sentences or replaces forms in raw text, as Unitex's Fst2Txt does."""
    DICTIONARY = "dictionary"
    """The graph writes dictionary entries for the words that it matches."""
    INFLECTION = "inflection"
    """The graph makes the inflected forms of a lemma, as Unitex's MultiFlex does."""
