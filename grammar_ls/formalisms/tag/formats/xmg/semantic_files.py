"""Finds the lexical frames and the type hierarchy of a TAG from the metagrammar compiler XMG.

Both are files beside the tree file, unless the option `dictionary` names them. A grammar runs
without either, and then has a note that says what is missing. A sense is a lexical frame.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError
from grammar_ls.formalisms.tag.formats.xmg.document import XmgDocument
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


def find_frame_documents(grammar: XmgDocument, files: Files) -> list[XmgDocument]:
    """Return the other files that hold a tree file's lexical frames."""
    documents = grammar.chosen_documents(XmgFileType.FRAMES, files)
    return [document for document in documents if document.path != grammar.path]


def load_senses(grammar: XmgDocument, files: Files) -> list[Sense]:
    """Return the lexical frames of a tree file: its own, and those of its frame files."""
    documents = [grammar, *find_frame_documents(grammar, files)]
    return [sense for document in documents for sense in document.senses]


def load_semantics(grammar: XmgDocument, files: Files) -> LoadedSemantics:
    """Return a tree file's senses and its hierarchy, which is read only if there are frames."""
    senses = load_senses(grammar, files)
    meanings = [tree.meaning for tree_set in grammar.tree_sets for tree in tree_set.trees]
    meanings += (sense.meaning for sense in senses)
    if not any(meaning and meaning.has_frames for meaning in meanings):
        return LoadedSemantics(senses)
    hierarchy, note = _load_hierarchy(grammar, files)
    return LoadedSemantics(senses, hierarchy, note if hierarchy else f"{TYPES_NOT_CHECKED}: {note}")


def _load_hierarchy(grammar: XmgDocument, files: Files) -> tuple[TypeHierarchy | None, str]:
    """Return the hierarchy, if there is a readable one, and a message about what was not read."""
    paths = grammar.chosen_paths(XmgFileType.HIERARCHY, files)
    if len(paths) != 1:
        return None, _describe_missing(grammar, XmgFileType.HIERARCHY, " such as more.mac", files)
    try:
        return files.document_as(paths[0], XmgHierarchyDocument).contents
    except FileError as error:
        return None, str(error)


def describe_missing_semantics(grammar: XmgDocument, files: Files) -> Iterator[str]:
    """Yield a message about each part of a tree file's semantics that is missing or skipped."""
    senses, _, hierarchy_note = load_semantics(grammar, files)
    if hierarchy_note:
        yield hierarchy_note
    if not grammar.tree_sets:
        return
    lemma_documents = grammar.chosen_documents(XmgFileType.LEMMAS, files)
    for lexicon in (*lemma_documents, *grammar.chosen_documents(XmgFileType.MORPHS, files)):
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
            cause = _describe_missing(grammar, XmgFileType.FRAMES, "", files)
        yield f"the lexical frames that lemmas name ({names}) are skipped: {cause}"


def _describe_missing(
    grammar: XmgDocument, file_type: XmgFileType, example: str, files: Files
) -> str:
    if names := [path.name for path in grammar.companion_paths(file_type, files)]:
        return f"the {file_type.value} file may be {join_with_or(names)}; {_ADVICE}"
    return f"no {file_type.value} file{example} is beside the grammar; {_ADVICE}"
