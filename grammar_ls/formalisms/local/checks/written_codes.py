"""Finds the codes that graphs write in their outputs, which no dictionary needs to have.

A dictionary graph writes entries, and the graphs of a cascade write lexical tags. After an output
such as `,.person+Hum}`, the lexical mask `<person>` matches as if a dictionary had that code.
"""

import re
from collections.abc import Collection, Iterable
from itertools import accumulate
from typing import NamedTuple
from weakref import WeakKeyDictionary

from grammar_ls.formalisms.local.model.generic_parts import find_generic_parts
from grammar_ls.formalisms.local.model.graph import Graph
from grammar_ls.formalisms.local.model.masks import EntryKind, LexicalMask
from grammar_ls.formalisms.local.model.source import GraphSource
from grammar_ls.formalisms.local.model.terms import DictionaryLookup
from grammar_ls.text.spans import Span

_NAME = re.compile(r"[^\s,.+:{}]+")

_names_by_graph: WeakKeyDictionary[Graph, set[str]] = WeakKeyDictionary()


class MaskUse(NamedTuple):
    """A lexical mask, with the alternative of a box that has it."""

    mask: LexicalMask
    source: GraphSource
    span: Span


def find_written_codes(sources: Iterable[GraphSource]) -> set[str]:
    """Return every name in the outputs of some graphs, since any may end up as a code.

    Each letter and each beginning of a name counts too, as a mask may ask for a part of an
    inflection code.
    """
    graphs = (graph for source in sources for graph in source.graphs.values())
    return set[str]().union(*map(_written_names, graphs))


def _written_names(graph: Graph) -> set[str]:
    if graph not in _names_by_graph:
        parts = (part for node in graph.nodes for part in node.box.output)
        names = {name for part in parts if isinstance(part, str) for name in _NAME.findall(part)}
        for generic in find_generic_parts(graph):
            names |= {generic.selector.inner_category, generic.new_category}
        _names_by_graph[graph] = names.union(*names, *map(accumulate, names))
    return _names_by_graph[graph]


def find_unwritten_mask(sources: Iterable[GraphSource], written: Collection[str]) -> MaskUse | None:
    """Return the first mask that asks for more than tags with the `written` codes can give."""
    for source in sources:
        nodes = (node for graph in source.graphs.values() for node in graph.live_nodes())
        for node in nodes:
            for terms, span in node.box.phrases():
                for term in terms:
                    if isinstance(term, DictionaryLookup) and not _is_written(term.mask, written):
                        return MaskUse(term.mask, source, span.shifted(node.offset))
    return None


def _is_written(mask: LexicalMask, written: Collection[str]) -> bool:
    if mask.entry_kind:
        return mask.entry_kind is EntryKind.TAGGED
    return all(name in written for name in mask.required or filter(None, [mask.lemma]))
