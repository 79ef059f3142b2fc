"""Finds the lexical frames and the type hierarchy of a TAG from the metagrammar compiler XMG.

Both are files beside the tree file, unless the option `dictionary` names them. A grammar runs
without either, and then has a note that says what is missing. A sense is a lexical frame.
Each function is given the companions of the tree file.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.errors import FileError
from grammar_ls.formalisms.tag.formats.xmg.document import Companions, XmgDocument
from grammar_ls.formalisms.tag.formats.xmg.file_types import XmgFileType
from grammar_ls.formalisms.tag.formats.xmg.hierarchy_document import XmgHierarchyDocument
from grammar_ls.formalisms.tag.model.meanings import TYPES_NOT_CHECKED, Sense, TypeHierarchy
from grammar_ls.formalisms.tag.model.symbols import SENSE
from grammar_ls.text.messages import join_with_or, truncate_list

_MAX_LISTED_NAMES = 5
_ADVICE = "name it with --dictionary, or with 'dictionary' in grammar-ls.toml"


class LoadedSemantics(NamedTuple):
    """The lexical frames and the type hierarchy that a tree file runs with."""

    senses: list[Sense]
    hierarchy: TypeHierarchy | None = None
    hierarchy_note: str = ""
    """Why the hierarchy is missing although there are frames, or else what of it was skipped."""


def find_frame_documents(companions: Companions) -> list[XmgDocument]:
    """Return the other files that hold a tree file's lexical frames."""
    documents = companions.chosen_documents(XmgFileType.FRAMES)
    return [document for document in documents if document.path != companions.document.path]


def load_senses(companions: Companions) -> list[Sense]:
    """Return the lexical frames of a tree file: its own, and those of its frame files."""
    documents = [companions.document, *find_frame_documents(companions)]
    return [sense for document in documents for sense in document.senses]


def load_semantics(companions: Companions) -> LoadedSemantics:
    """Return a tree file's senses and its hierarchy, which is read only if there are frames."""
    senses = load_senses(companions)
    tree_sets = companions.document.tree_sets
    meanings = [tree.meaning for tree_set in tree_sets for tree in tree_set.trees]
    meanings += (sense.meaning for sense in senses)
    if not any(meaning and meaning.has_frames for meaning in meanings):
        return LoadedSemantics(senses)
    hierarchy, note = _load_hierarchy(companions)
    return LoadedSemantics(senses, hierarchy, note if hierarchy else f"{TYPES_NOT_CHECKED}: {note}")


def _load_hierarchy(companions: Companions) -> tuple[TypeHierarchy | None, str]:
    """Return the hierarchy, if there is a readable one, and a message about what was not read."""
    paths = companions.chosen_paths(XmgFileType.HIERARCHY)
    if len(paths) != 1:
        return None, _describe_missing(companions, XmgFileType.HIERARCHY, " such as more.mac")
    try:
        return companions.files.document_as(paths[0], XmgHierarchyDocument).contents
    except FileError as error:
        return None, str(error)


def describe_missing_semantics(companions: Companions) -> Iterator[str]:
    """Yield a message about each part of a tree file's semantics that is missing or skipped."""
    senses, _, hierarchy_note = load_semantics(companions)
    if hierarchy_note:
        yield hierarchy_note
    if not companions.document.tree_sets:
        return
    lemma_documents = companions.chosen_documents(XmgFileType.LEMMAS)
    for lexicon in (*lemma_documents, *companions.chosen_documents(XmgFileType.MORPHS)):
        if "<ctype" in lexicon.text.joined():
            yield f"the frames in {lexicon.path.name} are skipped; put them in the frame file"
    known = {sense.name for sense in senses}
    missing = {
        reference.name: None
        for lemmas in lemma_documents
        for _, result in lemmas.read_results
        for reference in result.semantic_references
        if reference.kind is SENSE and reference.name not in known
    }
    if missing:
        names = ", ".join(truncate_list(list(missing), _MAX_LISTED_NAMES, "{} more"))
        cause = "no frame file defines them"
        if not known:
            cause = _describe_missing(companions, XmgFileType.FRAMES)
        yield f"the lexical frames that lemmas name ({names}) are skipped: {cause}"


def _describe_missing(companions: Companions, file_type: XmgFileType, example: str = "") -> str:
    if names := [path.name for path in companions.paths(file_type)]:
        return f"the {file_type.value} file may be {join_with_or(names)}; {_ADVICE}"
    return f"no {file_type.value} file{example} is beside the grammar; {_ADVICE}"
