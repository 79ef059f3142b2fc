"""Finds the lexical frames and the type hierarchy of a TAG from the metagrammar compiler XMG.

Both are files beside the tree file, unless the option `dictionary` names them. A grammar runs
without either, and then has a note that says what is missing. A sense is a lexical frame.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.core.document import Files
from grammar_ls.errors import FileError
from grammar_ls.formalisms.tag.formats.xmg.document import XmgDocument
from grammar_ls.formalisms.tag.formats.xmg.file_types import LEXICON_FILE_TYPES, XmgFileType
from grammar_ls.formalisms.tag.formats.xmg.hierarchy_document import XmgHierarchyDocument
from grammar_ls.formalisms.tag.model.meanings import TYPES_NOT_CHECKED, Sense, TypeHierarchy
from grammar_ls.formalisms.tag.model.symbols import SENSE
from grammar_ls.text.messages import join_with_or, truncate_list

_MAX_LISTED_NAMES = 5
_ADVICE = "name it with --dictionary, or with 'dictionary' in grammar-ls.toml"


class LoadedHierarchy(NamedTuple):
    """The type hierarchy of a grammar, or the reason why it has none."""

    hierarchy: TypeHierarchy | None = None
    note: str = ""


def find_frame_documents(grammar: XmgDocument, files: Files) -> list[XmgDocument]:
    """Return the other files that hold a tree file's lexical frames."""
    documents = grammar.chosen_documents(XmgFileType.FRAMES, files)
    return [document for document in documents if document.path != grammar.path]


def load_senses(grammar: XmgDocument, files: Files) -> list[Sense]:
    """Return the lexical frames of a tree file: its own, and those of its frame files."""
    documents = [grammar, *find_frame_documents(grammar, files)]
    return [sense for document in documents for sense in document.senses]


def load_hierarchy(grammar: XmgDocument, files: Files) -> LoadedHierarchy:
    """Return a tree file's type hierarchy. It is read only if the grammar has any frames."""
    meanings = [tree.meaning for tree_set in grammar.tree_sets for tree in tree_set.trees]
    meanings += (sense.meaning for sense in load_senses(grammar, files))
    if not any(meaning and meaning.frames for meaning in meanings):
        return LoadedHierarchy()

    paths = grammar.chosen_paths(XmgFileType.HIERARCHY, files)
    if len(paths) != 1:
        cause = _describe_missing(grammar, XmgFileType.HIERARCHY, " such as more.mac", files)
        return LoadedHierarchy(None, f"{TYPES_NOT_CHECKED}: {cause}")
    try:
        hierarchy, note = files.document_as(paths[0], XmgHierarchyDocument).contents
    except FileError as error:
        hierarchy, note = None, str(error)
    return LoadedHierarchy(hierarchy, note if hierarchy else f"{TYPES_NOT_CHECKED}: {note}")


def describe_missing_semantics(grammar: XmgDocument, files: Files) -> Iterator[str]:
    """Yield a message about each part of a tree file's semantics that is missing or skipped."""
    if note := load_hierarchy(grammar, files).note:
        yield note
    if not grammar.tree_sets:
        return
    for file_type in LEXICON_FILE_TYPES:
        for lexicon in grammar.chosen_documents(file_type, files):
            if "<ctype" in lexicon.text.joined():
                yield f"the frames in {lexicon.path.name} are skipped; put them in the frame file"
    known = {sense.name for sense in load_senses(grammar, files)}
    missing = {
        reference.name: None
        for lemmas in grammar.chosen_documents(XmgFileType.LEMMAS, files)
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
