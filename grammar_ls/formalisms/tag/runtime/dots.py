"""The dot positions of an elementary tree, which the TAG chart parser passes from leaves to root.

A dot position says which part of a tree has been recognised. The children of a node are combined
from left to right, two items at a time. Dot positions depend only on the shape of a tree, so all
the words that anchor it share them.
"""

from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from grammar_ls.formalisms.tag.model.anchoring import MAX_CACHED_TEMPLATES
from grammar_ls.formalisms.tag.model.trees import ElementaryTree


class Stage(Enum):
    """How far the recognition of a node has got at a dot position."""

    CHILDREN = auto()
    """The node's first few children are recognised, but not all of them."""
    BOTTOM = auto()
    """Everything below the node is recognised, and a tree may adjoin at it."""
    TOP = auto()
    """The node is recognised, including any substitution or adjunction at it."""
    COMPLETE = auto()
    """The node is the root, and the whole tree is ready to attach to another one."""


class DotPosition:
    """A position of the dot in a tree, linked to the positions before and after it."""

    __slots__ = (
        "antecedents",
        "index",
        "is_left",
        "next",
        "number",
        "recognized",
        "requires_adjunction",
        "site",
        "stage",
    )

    def __init__(
        self,
        number: int,
        stage: Stage,
        tree: ElementaryTree,
        index: int,
        antecedents: tuple["DotPosition", ...],
    ) -> None:
        self.number = number
        """The index of this position in `TreeDots.all`."""
        self.stage = stage
        self.index = index
        """The index of the position's node in the tree."""
        self.antecedents = tuple(antecedent.number for antecedent in antecedents)
        """The numbers of the positions from which this one is reached, at most two."""
        self.next: DotPosition
        """The position that follows, which sets this attribute. The final position lacks it."""
        self.is_left = False
        """Whether an item at this position needs the next sibling on its right to go on."""
        self.recognized: int = 1 << index if stage is Stage.TOP else 0
        """The bit set of the nodes whose features have been used at this position."""
        node = tree.nodes[index]
        self.site = node.adjunction_site if node.allows_adjunction else None
        self.requires_adjunction = node.requires_adjunction

        for antecedent in antecedents:
            antecedent.next = self
            self.recognized |= antecedent.recognized
        if len(antecedents) == 2:
            antecedents[0].is_left = True


class TreeDots(NamedTuple):
    """The dot positions of one tree."""

    all: list[DotPosition]
    """Every position, each after its antecedents. The last is that of the complete tree."""
    bottoms: list[DotPosition]
    """For each node, the position below it."""
    tops: list[DotPosition]
    """For each node, the position above it."""


@lru_cache(MAX_CACHED_TEMPLATES)
def find_dots(tree: ElementaryTree) -> TreeDots:
    """Return the dot positions of a tree."""
    dots = TreeDots([], [], [])

    def add(stage: Stage, index: int, *antecedents: DotPosition) -> DotPosition:
        dots.all.append(DotPosition(len(dots.all), stage, tree, index, antecedents))
        return dots.all[-1]

    for index, children in enumerate(tree.child_indices):
        below = [dots.tops[child] for child in children]
        while len(below) > 2:
            below[:2] = [add(Stage.CHILDREN, index, *below[:2])]
        dots.bottoms.append(add(Stage.BOTTOM, index, *below))
        dots.tops.append(add(Stage.TOP, index, dots.bottoms[-1]))
    add(Stage.COMPLETE, len(tree.nodes) - 1, dots.tops[-1])
    return dots
