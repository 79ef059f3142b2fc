"""Detects which file of an XMG grammar an XML file is, such as the trees or the lemmas.

XMG is a metagrammar compiler that generates TAGs, and morphs are inflected forms. Unrelated formats
have a `<grammar>` root too, so the first elements inside the root decide.
"""

from enum import Enum
from functools import lru_cache
from pathlib import Path

from grammar_ls.core.document import Files
from grammar_ls.errors import GrammarLsError
from grammar_ls.markup.root_info import RootInfo, read_root_info, text_head


class XmgFileType(Enum):
    """One of XMG's files. The value is what messages call it."""

    TREES = "tree"
    LEMMAS = "lemma"
    MORPHS = "morph"
    FRAMES = "frame"
    """The lexical frames. The file looks like a tree file, but none of its entries has a tree."""
    HIERARCHY = "type hierarchy"


LEXICON_FILE_TYPES = (XmgFileType.LEMMAS, XmgFileType.MORPHS)

_MAX_CACHED_HEADS = 64

_FILE_TYPE_BY_ELEMENT = {
    "entry": XmgFileType.TREES,
    "mcset": XmgFileType.TREES,
    "lemmas": XmgFileType.LEMMAS,
    "morphs": XmgFileType.MORPHS,
}


def begins_like_xmg(path: Path, files: Files) -> bool:
    """Return whether a file can be read, and begins as one of XMG's files does."""
    try:
        return detect_head_type(text_head(files.text(path))) is not None
    except GrammarLsError:
        return False


@lru_cache(_MAX_CACHED_HEADS)
def detect_head_type(head: str) -> XmgFileType | None:
    """Return which of XMG's files begins with a text. A folder's files are asked about often."""
    return detect_file_type(read_root_info(head))


def detect_file_type(root_info: RootInfo | None) -> XmgFileType | None:
    """Return which of XMG's files begins with these elements, or `None` if it is none of them."""
    if root_info and root_info.root == "type_info":
        return XmgFileType.HIERARCHY
    if root_info is None or root_info.root not in ("grammar", "mcgrammar"):
        return None
    for name in root_info.elements[:2]:
        if name in _FILE_TYPE_BY_ELEMENT:
            return _FILE_TYPE_BY_ELEMENT[name]
    return XmgFileType.TREES if root_info.root == "mcgrammar" else None
