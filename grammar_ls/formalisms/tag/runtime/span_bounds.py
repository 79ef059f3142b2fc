"""Bounds on the span of the input that each node of an elementary tree can cover, for TAG parsing.

The words of a tree must occur in the sentence in the order of its leaves. Matching them greedily
from the left gives the earliest start of each leaf, and matching them from the right gives its
latest end. The chart parser uses the bounds to prune substitutions and adjunctions.

A component is an elementary tree combined with its word. A form is the sequence of words under one
leaf.
"""

from collections.abc import Sequence
from typing import NamedTuple

from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.tag.model.trees import ElementaryTree
from grammar_ls.formalisms.tag.runtime.instances import Forms, TreeInstance


class TreeBounds(NamedTuple):
    """Where the nodes of one tree can lie in a sentence, as positions between words."""

    starts: list[int]
    """The earliest start of each node."""
    ends: list[int]
    """The latest end of each node."""
    leaf_matches: list[tuple[int, int, int]]
    """The node's index, the start and the end, for each match of a leaf within its bounds."""


class Scanner:
    """Matches the terminal leaves of trees against the words of one sentence."""

    def __init__(self, words: Sequence[InputWord]) -> None:
        self.length = len(words)
        self._words = words
        self._positions: dict[str, list[int]] = {}
        for position, word in enumerate(words):
            for lookup_form in word.lookup_forms:
                self._positions.setdefault(lookup_form, []).append(position)
        self._matches: dict[Forms, list[tuple[int, int]]] = {}
        self._bounds: dict[tuple[ElementaryTree, tuple[Forms, ...]], TreeBounds | None] = {}

    def match(self, forms: Forms) -> list[tuple[int, int]]:
        """Return the start and end of each span that matches one of the forms, shortest first."""
        if forms not in self._matches:
            matches = set()
            for form in forms:
                starts = self._positions.get(form[0], ()) if form else range(self.length + 1)
                for start in starts:
                    if len(form) < 2 or self._matches_at(form, start):
                        matches.add((len(form), start))
            self._matches[forms] = [(start, start + length) for length, start in sorted(matches)]
        return self._matches[forms]

    def _matches_at(self, form: Sequence[str], start: int) -> bool:
        return start + len(form) <= self.length and all(
            word in self._words[position].lookup_forms for position, word in enumerate(form, start)
        )

    def find_bounds(self, component: TreeInstance) -> TreeBounds | None:
        """Return the bounds of a tree's nodes.

        The result is `None` if the sentence lacks the tree's words, or has them in another order.
        The tree then cannot take part in any parse.
        """
        key = (component.tree, component.forms)
        if key not in self._bounds:
            self._bounds[key] = self._compute_bounds(*key)
        return self._bounds[key]

    def _compute_bounds(self, tree: ElementaryTree, forms: Sequence[Forms]) -> TreeBounds | None:
        # In postorder, a node comes after the leaves on its left and below it, and before the rest.
        starts: list[int] = []
        position = 0
        for children, node_forms in zip(tree.child_indices, forms, strict=True):
            starts.append(starts[children[0]] if children else position)
            if node_forms:
                match_ends = [end for start, end in self.match(node_forms) if start >= position]
                if not match_ends:
                    return None
                position = min(match_ends)

        ends = [0] * len(forms)
        leaf_matches: list[tuple[int, int, int]] = []
        position = self.length
        for index in reversed(range(len(forms))):
            ends[index] = position
            if forms[index]:
                matches = [
                    (index, start, end)
                    for start, end in self.match(forms[index])
                    if starts[index] <= start and end <= position
                ]
                leaf_matches[:0] = matches
                _, position, _ = max(matches)
        return TreeBounds(starts, ends, leaf_matches)
