"""Recognises the files of tree-adjoining grammars by their names and their first lines.

The formats are the `<tag>` markup (Issac 1998), in XML or SGML, the XML files of the
metagrammar compiler XMG, and the grammar file of XTAG. `head` is the beginning of a file's text,
and a `RootInfo` lists the root element and the first few elements in it.
"""

import re
from pathlib import Path

from grammar_ls.core.document import Document
from grammar_ls.formalisms.tag.formats.tag_markup.document import TagSgmlDocument, TagXmlDocument
from grammar_ls.formalisms.tag.formats.tag_markup.syntax import SGML_SUFFIXES
from grammar_ls.formalisms.tag.formats.xmg.file_types import XmgFileType, detect_file_type
from grammar_ls.formalisms.tag.formats.xmg.hierarchy_document import XmgHierarchyDocument
from grammar_ls.formalisms.tag.formats.xmg.lexicon_documents import (
    XmgLemmaDocument,
    XmgMorphDocument,
)
from grammar_ls.formalisms.tag.formats.xmg.tree_document import XmgTreeDocument
from grammar_ls.markup.root_info import RootInfo, read_root_info

_XMG_DOCUMENT_TYPES: dict[XmgFileType, type[Document]] = {
    XmgFileType.TREES: XmgTreeDocument,
    XmgFileType.LEMMAS: XmgLemmaDocument,
    XmgFileType.MORPHS: XmgMorphDocument,
    XmgFileType.HIERARCHY: XmgHierarchyDocument,
}

_TOP_LEVEL_ELEMENTS = (
    "tagheader",
    "start",
    "ts",
    "tf",
    "et",
    "pt",
    "lexicon",
    "hierarchy",
    "sense",
)
_TAG_DOCTYPE = re.compile(r"<!DOCTYPE[^<>]*DTD TAG", re.IGNORECASE)
_XTAG_DEFINITION = re.compile(r"\(\s*defgrammar\b", re.IGNORECASE)


def recognize(path: Path, head: str) -> type[Document] | None:
    """Return the document class for a file, or `None` if it is not part of a TAG.

    Unrelated formats have a root element `<tag>` too, so the root alone does not decide.
    """
    if path.suffix.lower() == ".gram" and _XTAG_DEFINITION.search(head):
        from grammar_ls.formalisms.tag.formats.xtag.document import XtagDocument

        return XtagDocument

    root_info = read_root_info(head)
    if file_type := detect_file_type(root_info):
        return _XMG_DOCUMENT_TYPES[file_type]

    name = path.name.lower()
    has_doctype = _TAG_DOCTYPE.search(head) is not None
    if not (has_doctype or _is_tag_markup(name, root_info)):
        return None
    has_uppercase_root = root_info is not None and root_info.root == "TAG"
    is_sgml = name.endswith(SGML_SUFFIXES) or has_doctype or has_uppercase_root
    return TagSgmlDocument if is_sgml else TagXmlDocument


def _is_tag_markup(file_name: str, root_info: RootInfo | None) -> bool:
    # A new file, or one whose root element is being retyped, has only its name to go by.
    has_suffix = file_name.endswith(".tag.xml")
    if root_info is None:
        return has_suffix
    if not has_suffix and root_info.root.lower() != "tag":
        return False
    return _may_be_unfinished_grammar(root_info) or _has_grammar_element(root_info)


def _has_grammar_element(root_info: RootInfo) -> bool:
    """Return whether one of the first elements is characteristic of the `<tag>` markup."""
    return any(name.lower() in (*_TOP_LEVEL_ELEMENTS, "val") for name in root_info.elements)


def _may_be_unfinished_grammar(root_info: RootInfo) -> bool:
    """Return whether every element and attribute so far could begin a `<tag>` grammar.

    An element's name may be half typed.
    """
    has_only_prefixes = all(
        any(element.startswith(name.lower()) for element in _TOP_LEVEL_ELEMENTS)
        for name in root_info.elements
    )
    return has_only_prefixes and {name.lower() for name in root_info.attributes} <= {"lang"}
