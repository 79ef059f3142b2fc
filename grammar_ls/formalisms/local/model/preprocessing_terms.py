"""Says which terms and outputs have a meaning in a preprocessing graph.

Unitex's Fst2Txt, which applies such graphs, has no dictionaries and knows only a few meta-symbols.
"""

from enum import StrEnum

from grammar_ls.formalisms.local.model.outputs import OutputPart, VariableReference
from grammar_ls.formalisms.local.model.terms import (
    DictionaryLookup,
    LetterCase,
    LiteralTerm,
    MetaSymbol,
    Term,
    TokenCategory,
    TokenClass,
)


class TextClass(StrEnum):
    """The classes of text that a preprocessing graph can ask for, by their names in a box."""

    WORD = "WORD"
    LOWER = "LOWER"
    UPPER = "UPPER"
    FIRST = "FIRST"
    LETTER = "L"
    NUMBER = "NB"
    PUNCTUATION = "PNC"
    LINE_END = "^"


_CLASS_BY_CASE = {
    None: TextClass.WORD,
    LetterCase.LOWER: TextClass.LOWER,
    LetterCase.UPPER: TextClass.UPPER,
    LetterCase.FIRST_UPPER: TextClass.FIRST,
}


def can_match(term: Term) -> bool:
    """Return whether a term has a meaning in a preprocessing graph."""
    if isinstance(term, MetaSymbol):
        return term is not MetaSymbol.LETTER
    return not term.complement if isinstance(term, LiteralTerm) else text_class_of(term) is not None


def text_class_of(term: Term) -> TextClass | None:
    """Return the class of text that a term reads, or `None` if it is no such class."""
    if isinstance(term, TokenClass) and not term.complement:
        if term.category is TokenCategory.WORD:
            return _CLASS_BY_CASE[term.case]
        classes = {
            TokenCategory.NUMBER: TextClass.NUMBER,
            TokenCategory.PUNCTUATION: TextClass.PUNCTUATION,
        }
        return classes.get(term.category)
    # In a search these meta-symbols are lexical masks, so that is how they were parsed.
    if isinstance(term, DictionaryLookup) and term.mask.text in tuple(TextClass):
        return TextClass(term.mask.text)
    return None


def can_write(part: OutputPart) -> bool:
    """Return whether a part of an output has a meaning in a preprocessing graph."""
    return isinstance(part, str) or (isinstance(part, VariableReference) and not part.field)
