"""Terms: what a box reads."""

from dataclasses import dataclass
from enum import StrEnum

from grammar_ls.formalisms.local.model.filters import Filter
from grammar_ls.formalisms.local.model.masks import Mask


class Meta(StrEnum):
    """Terms without parameters, by their XML names."""

    EPSILON = "epsilon"
    BLANK = "blank"
    NO_BLANK = "noblank"
    SENTENCE_TAG = "sentencetag"
    TEXT_START = "textstart"
    TEXT_END = "textend"
    LETTER = "letter"
    """Matches only in morphological mode."""


ZERO_WIDTH = frozenset({Meta.EPSILON, Meta.NO_BLANK, Meta.TEXT_START, Meta.TEXT_END})


class Category(StrEnum):
    WORD = "word"
    SYMBOL = "symbol"
    TOKEN = "token"
    PUNCTUATION = "punctuation"
    NUMBER = "number"


class Case(StrEnum):
    LOWER = "lowercase"
    UPPER = "uppercase"
    FIRST_UPPER = "firstupper"


@dataclass(frozen=True, slots=True)
class Literal:
    """Text without spaces. It is cut into tokens at compilation, when the alphabet is known."""

    text: str
    case_sensitive: bool = False
    complement: bool = False
    filter: Filter | None = None


@dataclass(frozen=True, slots=True)
class AnyToken:
    category: Category
    case: Case | None = None
    complement: bool = False
    filter: Filter | None = None


@dataclass(frozen=True, slots=True)
class Lookup:
    """A word, simple or compound, by what the dictionaries say of it."""

    mask: Mask
    complement: bool = False
    """The dictionaries' other words. Unitex's `!` takes unknown words too, and is in the mask."""
    filter: Filter | None = None


Term = Meta | Literal | AnyToken | Lookup
