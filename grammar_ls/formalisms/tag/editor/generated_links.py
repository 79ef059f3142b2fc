"""Tidies the links that XMG generates, so that a drawing of its trees can be read.

A link is a coreference variable. XMG gives one to every feature structure and to every unknown
value, with a name such as `@AVM1` or `@V23`. Most occur only once, and so say nothing.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from grammar_ls.formalisms.tag.model.features import UNCONSTRAINED, Description
from grammar_ls.formalisms.tag.model.trees import ElementaryNode

_GENERATED_PREFIX = "@"
_SERIAL_NAME = re.compile(r"@(AVM|V)\d")


def tidy_links(nodes: Sequence[ElementaryNode], kept: Iterable[str] = ()) -> list[ElementaryNode]:
    """Return nodes without the generated links that join nothing among them.

    Of the others, those with a serial number are renumbered from 1. The links in `kept` are drawn
    elsewhere too, as in a frame, and so stay as they are. The nodes' children are not changed.
    """
    counts = Counter(link for node in nodes for link in _drawn_links(node))
    shared = [link for link in counts if link.startswith(_GENERATED_PREFIX) and counts[link] > 1]
    names = {link: link for link in shared}
    for number, link in enumerate(filter(_SERIAL_NAME.match, shared), 1):
        names[link] = str(number)
    names.update((link, link) for link in kept)
    return [_rename_in_node(node, names) for node in nodes]


def _drawn_links(node: ElementaryNode) -> Iterator[str]:
    """Yield a node's links. XMG's reader copies a feature to both sides, so that counts once."""
    if len(node.label.atoms) != 1:
        yield from node.label.all_links()
    yield from node.top.links + node.bottom.links
    for _, value in dict.fromkeys(node.top.features + node.bottom.features):
        yield from value.all_links()


def _rename_in_node(node: ElementaryNode, names: Mapping[str, str]) -> ElementaryNode:
    return node._replace(
        label=_rename(node.label, names),
        top=_rename(node.top, names),
        bottom=_rename(node.bottom, names),
    )


def _rename(value: Description, names: Mapping[str, str]) -> Description:
    """Rename the generated links in `names`, and drop the others with the features left empty."""
    links = [
        names.get(link, link)
        for link in value.links
        if link in names or not link.startswith(_GENERATED_PREFIX)
    ]
    features = []
    for name, old in value.features:
        new = _rename(old, names)
        if new != UNCONSTRAINED or old == UNCONSTRAINED:
            features.append((name, new))
    return Description(value.atoms, tuple(features), tuple(links))
