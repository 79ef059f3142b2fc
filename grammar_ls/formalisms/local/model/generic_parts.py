"""Finds the generic parts of a graph, which a cascade fills with the words that it has tagged.

Unitex's manual calls a graph with such parts a tagging generalisation graph. A part is a box `$G`
with the output `{`, and the one box after it, whose output `,.category` says which tags to take:

- `<E>/,.date` takes the words of each `date` tag.
- `year/,.date` takes those of each `year` tag inside a `date` tag, and wraps them in both.
- `year.when/,.date` does the same, but the outer tag that it writes is a `when`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.formalisms.local.model.boxes import Box, Phrase
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.terms import LiteralTerm, MetaSymbol

_OPENING_TERMS = (LiteralTerm("$G"),)
_CATEGORY_PREFIX = ",."


class TagSelector(NamedTuple):
    """The tags from which a generic part takes its words. A category is a tag's first code."""

    category: str
    inner_category: str
    """If it is not empty, the words are those of the tags of this category inside the others."""


class GenericPart(NamedTuple):
    """A `$G` box and the box after it, as the indexes of their nodes."""

    opening: int
    closing: int
    selector: TagSelector
    new_category: str
    """The category of the outermost tag that the part writes."""


def find_generic_parts(graph: Graph) -> list[GenericPart]:
    """Return the well-formed generic parts of a graph."""
    parts = (read_generic_part(graph, index) for index in find_opening_boxes(graph))
    return list(filter(None, parts))


def find_opening_boxes(graph: Graph) -> Iterator[int]:
    """Yield the index of each `$G` box that is on a path from the initial box to the final one."""
    for index in sorted(graph.live):
        box = graph.nodes[index].box
        if _only_terms(box) == _OPENING_TERMS and _only_text(box).startswith("{"):
            yield index


def read_generic_part(graph: Graph, opening: int) -> GenericPart | None:
    """Return the part that begins at a `$G` box, or `None` if it is malformed."""
    if len(graph.successors[opening]) != 1:
        return None
    (closing,) = graph.successors[opening]
    box = graph.nodes[closing].box
    output = _only_text(box)
    category = output.removeprefix(_CATEGORY_PREFIX)
    if category in (output, ""):
        return None
    match _only_terms(box):
        case (MetaSymbol.EPSILON,):
            inner_category = new_category = ""
        case (LiteralTerm(text),):
            inner_category, _, new_category = text.partition(".")
        case _:
            return None
    return GenericPart(
        opening, closing, TagSelector(category, inner_category), new_category or category
    )


def _only_terms(box: Box) -> tuple[object, ...]:
    match box.inputs:
        case (Phrase(terms, _),):
            return terms
    return ()


def _only_text(box: Box) -> str:
    match box.output:
        case (str(text),):
            return text
    return ""
