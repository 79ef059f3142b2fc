"""Recognises the files of local grammars by their names and their first lines."""

from pathlib import Path

from grammar_ls.core.document import Document
from grammar_ls.formalisms.local.formats.alphabet.document import AlphabetDocument
from grammar_ls.formalisms.local.formats.alphabet.reader import is_alphabet
from grammar_ls.formalisms.local.formats.csc.document import CascadeDocument
from grammar_ls.formalisms.local.formats.dela.document import DictionaryDocument
from grammar_ls.formalisms.local.formats.dela.reader import is_delaf
from grammar_ls.formalisms.local.formats.delas.reader import is_delas
from grammar_ls.formalisms.local.formats.fst2.document import Fst2Document
from grammar_ls.formalisms.local.formats.grf.document import GrfDocument
from grammar_ls.markup.root_info import RootInfo, read_root_info

_TYPICAL_ELEMENTS = {
    "graph": {"boxes", "transduction", "final"},
    "rtn": {"fst", "operations", "initialstate"},
}
"""For the root element of each XML format, the elements that are typical of the format."""


def recognize(path: Path, head: str) -> type[Document] | None:
    """Return the document type of a file, or `None` if it belongs to no local grammar."""
    name = path.name.lower()
    root_info = read_root_info(head)
    typical_elements = _TYPICAL_ELEMENTS.get(root_info.root) if root_info else None
    if root_info and typical_elements and _is_local_grammar(root_info, typical_elements):
        return _xml_document_type(root_info.root)
    if name.endswith(".grf"):
        return GrfDocument if _is_grf(head) else None
    if name.endswith(".fst2"):
        return Fst2Document
    if name.endswith(".csc"):
        return None if "\0" in head else CascadeDocument
    if name.endswith(".dic"):
        if is_delas(head):
            # Most commands meet no such file, and it brings in all of inflection.
            from grammar_ls.formalisms.local.formats.delas.document import DelasDocument

            return DelasDocument
        return DictionaryDocument if is_delaf(head) else None
    if name == "alphabet.txt":
        return AlphabetDocument if is_alphabet(head) else None

    # A new file, or one whose root is being retyped, can only be recognised by its name.
    for root, typical_elements in _TYPICAL_ELEMENTS.items():
        is_plausible = (
            root_info is None
            or not root_info.elements
            or _is_local_grammar(root_info, typical_elements)
        )
        if name.endswith(f".{root}.xml") and is_plausible:
            return _xml_document_type(root)
    return None


def _xml_document_type(root: str) -> type[Document]:
    # The XML parser is slow to import, and a Unitex project does not need it.
    from grammar_ls.formalisms.local.formats.xml.graph_document import GraphDocument
    from grammar_ls.formalisms.local.formats.xml.rtn_document import RtnDocument

    return GraphDocument if root == "graph" else RtnDocument


def _is_local_grammar(root_info: RootInfo, typical_elements: set[str]) -> bool:
    """Return whether an XML file is a local grammar. Unrelated formats have a `<graph>` too."""
    if "pathname" in root_info.attributes or not typical_elements.isdisjoint(root_info.elements):
        return True
    # Otherwise nothing in it may be foreign. The name of its first child may be half typed.
    expected = (*typical_elements, "format")
    has_known_elements = all(
        any(element.startswith(name) for element in expected) for name in root_info.elements
    )
    return has_known_elements and not root_info.attributes - {"variables", "alphabet"}


def _is_grf(head: str) -> bool:
    """Return whether a `.grf` may be Unitex's. Other programs use the suffix for binary and XML."""
    return "\0" not in head[:200] and read_root_info(head) is None
