"""The decorated trees that SCSL's rules, which it calls charts, match and build.

Each node has a label and a *decoration*, which is a hierarchy of attributes and values.

To share work, the parser *packs* a tree: it replaces the subtrees below some depth by a
placeholder, so that one packed tree stands for all the trees that agree down to that depth.
"""

from functools import lru_cache

from grammar_ls.formalisms.scsl.model.charts import Chart
from grammar_ls.formalisms.scsl.model.values import EMPTY, Node


class DecoratedTree:
    """An immutable ordered tree, each of whose nodes has a label and a decoration.

    Two trees are equal if they have the same shape and nodes, whatever words they correspond to.
    Hashing and comparing them does not recurse, since trees can be very deep.
    """

    __slots__ = ("_hash", "children", "hidden_by", "node", "word_mask")

    def __init__(
        self,
        node: Node,
        children: tuple["DecoratedTree", ...] = (),
        word_mask: int = 0,
        hidden_by: Chart | None = None,
    ) -> None:
        self.node = node
        self.children = children
        self.word_mask = word_mask
        """A bit for each word of the sentence that the tree corresponds to."""
        self.hidden_by = hidden_by
        """If this is a placeholder, the chart whose result was packed; otherwise `None`."""
        self._hash = hash((node, children, hidden_by))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DecoratedTree):
            return False
        pairs = [(self, other)]
        for left, right in pairs:
            if left is right:
                continue
            if (
                left._hash != right._hash
                or left.node != right.node
                or left.hidden_by is not right.hidden_by
                or len(left.children) != len(right.children)
            ):
                return False
            pairs += zip(left.children, right.children, strict=True)
        return True

    @property
    def root_word_mask(self) -> int:
        """The bits of the words that correspond to the root and to none of its children."""
        mask = self.word_mask
        for child in self.children:
            mask &= ~child.word_mask
        return mask

    def preorder(self) -> list["DecoratedTree"]:
        """Return this tree and all its subtrees, in the order in which brackets show them."""
        order, stack = [], [self]
        while stack:
            order.append(stack.pop())
            stack += order[-1].children[::-1]
        return order

    def packed(self, depth: int, chart: Chart) -> "DecoratedTree":
        """Return this tree with the children of each node at a depth replaced by one placeholder.

        The root has the depth 0. `chart` is the chart that built the tree, and the placeholders
        record it. A leaf stays a leaf.
        """
        if not self.children:
            return self
        if depth == 0:
            return _with_hidden_children(self.node, chart)
        children = tuple(child.packed(depth - 1, chart) for child in self.children)
        return DecoratedTree(self.node, children)


@lru_cache(maxsize=4096)
def leaf(node: Node) -> DecoratedTree:
    """Return the tree of one node. Sharing it lets caches recognise it by its identity."""
    return DecoratedTree(node)


@lru_cache(maxsize=4096)
def _with_hidden_children(node: Node, chart: Chart) -> DecoratedTree:
    return DecoratedTree(node, (DecoratedTree(EMPTY, hidden_by=chart),))
