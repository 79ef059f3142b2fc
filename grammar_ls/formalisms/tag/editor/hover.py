"""The hover in a TAG's files, which adds drawings of elementary trees to the XML schema's help."""

from collections.abc import Sequence

from grammar_ls.core.document import Files
from grammar_ls.core.features import Hover, code_block
from grammar_ls.core.symbols import Occurrence
from grammar_ls.formalisms.tag.editor.frame_drawing import draw_meaning
from grammar_ls.formalisms.tag.editor.text_drawing import draw_tree
from grammar_ls.formalisms.tag.formats.parsed_document import ParsedTagDocument
from grammar_ls.formalisms.tag.model.symbols import FAMILY, TREE
from grammar_ls.formalisms.tag.model.trees import ElementaryTree
from grammar_ls.text.spans import Span

MAX_TREES_IN_HOVER = 6


def hover_with_trees(
    document: ParsedTagDocument, offset: int, schema_hover: Hover | None, files: Files
) -> Hover | None:
    """Return a hover that draws the tree at an offset, or the trees that the name there denotes.

    `schema_hover` documents the element or attribute at the offset, and is appended to the
    drawings.
    """
    occurrence, element = document.occurrence_at(offset), document.node_at(offset)
    if occurrence and occurrence.kind in (TREE, FAMILY) and not occurrence.defines:
        trees = _referenced_trees(document, occurrence, files)
    else:
        trees = document.trees_at(element) if element else []
    if not trees:
        return schema_hover

    drawings = _format_drawings(trees)
    if schema_hover:
        return Hover(schema_hover.span, f"{drawings}\n\n{schema_hover.markdown}")
    return Hover(occurrence.span if occurrence else Span(offset, offset), drawings)


def _referenced_trees(
    document: ParsedTagDocument, reference: Occurrence, files: Files
) -> Sequence[ElementaryTree]:
    """Return the trees that the name of a tree or a family denotes, in any file of the grammar."""
    trees: list[ElementaryTree] = []
    for linked in document.linked_documents(reference.kind, files):
        for occurrence in linked.find(reference.kind, reference.name):
            if occurrence.defines and isinstance(linked, ParsedTagDocument):
                element = linked.node_at(occurrence.span.start)
                trees += linked.trees_at(element) if element else []
    return list(dict.fromkeys(trees))


def _format_drawings(trees: Sequence[ElementaryTree]) -> str:
    """Return a Markdown code block with the first few trees, each under its name."""
    drawn = trees[:MAX_TREES_IN_HOVER]
    drawings = [
        f"{tree.name}\n{draw_tree(tree)}\n{draw_meaning(tree.meaning).text}".strip("\n")
        for tree in drawn
    ]
    if len(trees) > len(drawn):
        drawings.append(f"and {len(trees) - len(drawn):,} more")
    return code_block("\n\n".join(drawings), "text")
