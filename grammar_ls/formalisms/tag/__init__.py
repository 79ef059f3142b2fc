"""Tree-adjoining grammars: the `<tag>` markup (Issac 1998) in XML and SGML, and XMG's files."""

import re
from pathlib import Path

from grammar_ls.formalisms.tag.native.document import SgmlDocument, TagDocument
from grammar_ls.formalisms.tag.native.spelling import SGML_SUFFIXES
from grammar_ls.formalisms.tag.starters import STARTERS
from grammar_ls.formalisms.tag.xmg.grammar_document import TreesDocument
from grammar_ls.formalisms.tag.xmg.lexicon_documents import LemmaDocument, MorphDocument
from grammar_ls.formalisms.tag.xmg.roles import Role, role_of
from grammar_ls.language.document import Document
from grammar_ls.language.formalism import Formalism
from grammar_ls.markup.outset import Outset, read_outset

_XMG_FORMATS: dict[Role, type[Document]] = {
    Role.TREES: TreesDocument,
    Role.LEMMAS: LemmaDocument,
    Role.MORPHS: MorphDocument,
}

_TELLTALES = ("tagheader", "ts", "tf", "et", "pt", "lexicon")
_DOCTYPE = re.compile(r"<!DOCTYPE[^<>]*DTD TAG", re.IGNORECASE)


def _recognise(path: Path, head: str) -> type[Document] | None:
    outset = read_outset(head)
    if role := role_of(outset):
        return _XMG_FORMATS[role]

    name = path.name.lower()
    has_doctype = _DOCTYPE.search(head) is not None
    if name.endswith(".tag.xml"):
        # A new file, or one whose root is being retyped, has only its name to go by.
        is_ours = outset is None or _is_begun(outset) or _holds_trees(outset)
    else:
        has_root = outset is not None and outset.root.lower() == "tag"
        is_ours = outset is not None and has_root and (_is_begun(outset) or _holds_trees(outset))
    if not (is_ours or has_doctype):
        return None
    is_sgml = name.endswith(SGML_SUFFIXES) or has_doctype or (outset and outset.root == "TAG")
    return SgmlDocument if is_sgml else TagDocument


def _holds_trees(outset: Outset) -> bool:
    return any(name.lower() in (*_TELLTALES, "val") for name in outset.elements)


def _is_begun(outset: Outset) -> bool:
    """Nothing in it is foreign so far: its first child may be half typed."""
    names = (name.lower() for name in outset.elements)
    is_known = all(any(each.startswith(name) for each in _TELLTALES) for name in names)
    return is_known and {name.lower() for name in outset.attributes} <= {"lang"}


FORMALISM = Formalism(_recognise, STARTERS)
