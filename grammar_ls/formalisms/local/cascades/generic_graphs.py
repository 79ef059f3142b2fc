"""Fills the generic parts of a graph with the words that a cascade has tagged so far.

A word that one context has revealed to be a name is then tagged wherever else it stands. The parts
and their selectors are described in `model/generic_parts.py`.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from grammar_ls.formalisms.local.formats.tagged_text.tags import Tag, find_tag_trees, plain_form
from grammar_ls.formalisms.local.model.alphabet import find_tags
from grammar_ls.formalisms.local.model.boxes import (
    EMPTY_WORD,
    Box,
    GraphNode,
    Mark,
    MarkKind,
    Phrase,
)
from grammar_ls.formalisms.local.model.generic_parts import GenericPart, TagSelector
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.masks import LexicalMask
from grammar_ls.formalisms.local.model.terms import DictionaryLookup, LiteralTerm


class TaggedForms:
    """The words that some selectors have found in the successive versions of one text.

    A tag still counts after a later step has wrapped it in another, as in Unitex.
    """

    def __init__(self, selectors: Iterable[TagSelector]) -> None:
        self.by_selector: dict[TagSelector, set[str]] = {selector: set() for selector in selectors}

    def add_text(self, text: str) -> None:
        """Add the words of a text's outermost tags, and of the tags in those."""
        if not self.by_selector:
            return
        # A text repeats its names, and it is surveyed after every step, so each tag is read once.
        tags = "".join({text[start:end] for start, end in find_tags(text)})
        for tree in find_tag_trees(tags):
            for selector, forms in self.by_selector.items():
                forms.update(plain_form(tags, tag, tree) for tag in _select(tree, selector))


def _select(tree: list[Tag], selector: TagSelector) -> Iterator[Tag]:
    """Yield the tags that a selector takes from an outermost tag and the tags in it."""
    outer, *inner_tags = tree
    if outer.codes[:1] != (selector.category,):
        return
    if not selector.inner_category:
        yield outer
        return
    taken_until = 0
    for tag in inner_tags:
        if tag.codes[:1] == (selector.inner_category,) and tag.span.start >= taken_until:
            yield tag
            taken_until = tag.span.end


def fill_generic_graph(
    graph: Graph, parts: Sequence[GenericPart], forms: Mapping[TagSelector, set[str]]
) -> Graph:
    """Return an ordinary graph, in which each part reads its words and writes its tags."""
    nodes = list(graph.nodes)
    for part in parts:
        opening, closing = graph.nodes[part.opening], graph.nodes[part.closing]
        inner = part.selector.inner_category
        annotation = (f",.{inner}}}" if inner else "") + f",.{part.new_category}"
        closing_box = replace(closing.box, inputs=(EMPTY_WORD,), output=(annotation,))
        nodes[part.closing] = closing._replace(box=closing_box)
        nodes[part.opening], *added = _opening_nodes(opening, part, forms[part.selector])
        nodes += added
    assert graph.initial is not None
    return Graph.from_nodes(nodes, nodes[graph.initial].id, graph.has_global_variables)


def _opening_nodes(opening: GraphNode, part: GenericPart, forms: set[str]) -> list[GraphNode]:
    """Return the chain of nodes that stands for a `$G` box. They all have its name and place.

    A negative context comes first, so that a word which has one of the tags is not tagged again.
    """
    span = opening.box.span
    categories = filter(None, dict.fromkeys([*part.selector, part.new_category]))
    masks = [LexicalMask(category, required=frozenset([category])) for category in categories]
    words = filter(None, map(str.split, sorted(forms)))
    boxes = [
        Box(mark=Mark(MarkKind.NEGATIVE_CONTEXT_START)),
        Box(tuple(Phrase((DictionaryLookup(mask),), span) for mask in masks)),
        Box(mark=Mark(MarkKind.CONTEXT_STOP)),
        Box(
            tuple(Phrase(tuple(map(LiteralTerm, form)), span) for form in words),
            output=("{{" if part.selector.inner_category else "{",),
        ),
    ]
    ids = [opening.id, *(f"{opening.id}.{number}" for number in range(1, len(boxes)))]
    targets = [*ids[1:], *opening.box.targets]
    return [
        opening._replace(
            id=node_id, box=replace(box, targets=(target,), span=span, extent=opening.box.extent)
        )
        for node_id, box, target in zip(ids, boxes, targets, strict=True)
    ]
