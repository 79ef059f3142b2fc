"""Inflectional rules (Trabalka and Bieliková): XML lexicons, and Perl substitutions over them."""

from pathlib import Path

from grammar_ls.formalisms.rules.source.document import LanguageDocument
from grammar_ls.formalisms.rules.starters import STARTERS
from grammar_ls.language.document import Document
from grammar_ls.language.formalism import Formalism
from grammar_ls.markup.outset import read_outset

_PARTS = (
    "CATEGORY",
    "LEXICON",
    "SUFFIXES",
    "PARADIGM",
    "INCORRECT",
    "RULE",
    "STATISTICS",
    "INCLUDE",
)


def _recognise(path: Path, head: str) -> type[Document] | None:
    outset = read_outset(head)
    is_named = path.name.lower().endswith(".rules.xml")
    if outset is None or not outset.elements:
        # A new file has only its name or its root to go by.
        return LanguageDocument if is_named or (outset and outset.root == "LANGUAGE") else None
    # The first child may be half typed, and so may the root of a file that has our name.
    has_part = any(name in _PARTS for name in outset.elements) or any(
        part.startswith(outset.elements[0]) for part in _PARTS
    )
    is_ours = (outset.root == "LANGUAGE") + is_named + has_part >= 2
    return LanguageDocument if is_ours else None


FORMALISM = Formalism(_recognise, STARTERS)
