"""Parse trees, and their notation in the brackets of the Penn Treebank."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from grammar_ls.errors import UsageError
from grammar_ls.text.normalization import to_nfc

N = TypeVar("N")

MAX_TREE_DEPTH = 200

# The Penn Treebank's escapes for brackets in a label.
_ESCAPES = {"(": "-LRB-", ")": "-RRB-", "[": "-LSB-", "]": "-RSB-"}
_ESCAPING = str.maketrans(_ESCAPES)
_LABEL = re.compile(r"[^\s()\[\]]+")
_SPACE = re.compile(r"[\s\ufeff]*")
_OUTER_BRACKETS = re.compile(r"[\s\ufeff]*\(\s*(?=\()")
"""The start of the brackets without a label that enclose each sentence in the Penn Treebank."""


def escape_label(label: str) -> str:
    """Return a label with the Penn Treebank's escapes in place of its brackets."""
    return label.translate(_ESCAPING)


class Tree(NamedTuple):
    """A node of a parse tree, with its subtrees. A leaf is usually a word."""

    label: str
    children: tuple["Tree", ...] = ()
    features: str | None = None
    """The text that `annotated` puts in square brackets after the label, unless it is empty."""
    is_bracketed: bool = False
    """Whether a leaf is written `(label)`, which marks it as an empty phrase and not a word."""

    @property
    def penn(self) -> str:
        """The tree in Penn brackets, with labels only."""
        return self._format(lambda node: escape_label(node.label))

    @property
    def annotated(self) -> str:
        """The tree in Penn brackets, with each node's features after its label."""
        return self._format(
            lambda node: escape_label(node.label) + (f"[{node.features}]" if node.features else "")
        )

    def _format(self, format_node: Callable[["Tree"], str]) -> str:
        """Return the tree in brackets. It does not recurse, because trees can be very deep."""
        pieces = []
        # `None` stands for a closing bracket.
        stack: list[Tree | None] = [self._replace(is_bracketed=True)]
        while stack:
            node = stack.pop()
            if node is None:
                pieces.append(")")
            elif node.children or node.is_bracketed:
                pieces.append(f" ({format_node(node)}")
                stack += [None, *reversed(node.children)]
            else:
                pieces.append(f" {format_node(node)}")
        return "".join(pieces)[1:]


@dataclass(frozen=True)
class Analysis:
    """One parse of a whole sentence."""

    tree: str
    """The tree in Penn Treebank brackets, with labels only: `(S (NP Kim) (VP sleeps))`."""
    annotated: str
    """The same tree with each node's features after its label, as in `(NP[num=sg] Kim)`."""
    details: Mapping[str, object] = field(default_factory=dict)
    """Further fields that the formalism provides, such as the derivation, as JSON values."""

    @property
    def semantics(self) -> str | None:
        """The meaning of the sentence on one line, or `None` if the grammar computes none."""
        semantics = self.details.get("semantics")
        return semantics if isinstance(semantics, str) else None

    @classmethod
    def of(cls, tree: Tree, **details: object) -> "Analysis":
        """Make an analysis from a parse tree. The keyword arguments become its `details`."""
        return cls(tree.penn, tree.annotated, details)

    def to_json(self) -> dict[str, object]:
        """Return the analysis as `run --json` prints it, with the details as further keys."""
        return {"tree": self.tree, "annotated": self.annotated, **self.details}

    def spellings(self, sentence: str) -> Sequence[str]:
        """Return the ways in which a test file may write this analysis: plain, then annotated."""
        return [self.tree, self.annotated]


def draw_branches(root: N, children: Callable[[N], Sequence[N]]) -> Iterator[tuple[str, N]]:
    """Yield any tree's nodes in preorder, for printing one on each line.

    Each node comes with the box-drawing characters to print before it.
    """
    stack = [(root, "", "")]
    while stack:
        node, prefix, child_prefix = stack.pop()
        yield prefix, node
        for later_siblings, child in enumerate(reversed(children(node))):
            branch, trunk = ("├─ ", "│  ") if later_siblings else ("└─ ", "   ")
            stack.append((child, child_prefix + branch, child_prefix + trunk))


def parse_penn(text: str) -> Tree:
    """Parse a tree in the notation of `Tree.penn` or `Tree.annotated`.

    It may stand in outer brackets without a label, as in `( (S …) )`. Raises `UsageError`, with the
    column, if the text is malformed.
    """
    return _PennReader(to_nfc(text)).read_whole()


def without_outer_brackets(tree: str) -> str:
    """Return the text of a tree without the unlabelled brackets of `( (S …) )`, if it has them."""
    opening = _OUTER_BRACKETS.match(tree)
    return tree[opening.end() :].rstrip().removesuffix(")").rstrip() if opening else tree


class _PennReader:
    """A recursive-descent parser for Penn brackets."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._offset = 0

    def read_whole(self) -> Tree:
        opening = _OUTER_BRACKETS.match(self._text)
        self._offset = opening.end() if opening else 0
        tree = self.read_tree(0)
        if opening:
            if self.peek() != ")":
                raise self.syntax_error("')'")
            self._offset += 1
        if self.peek():
            raise self.syntax_error("nothing more")
        return tree

    def peek(self) -> str:
        """Skip white space, and return the next character, or `""` at the end of the text."""
        if space := _SPACE.match(self._text, self._offset):
            self._offset = space.end()
        return self._text[self._offset : self._offset + 1]

    def syntax_error(self, expected: str) -> UsageError:
        column = self._offset + 1
        return UsageError(f"the tree is malformed at column {column}: {expected} must follow")

    def read_tree(self, depth: int) -> Tree:
        if depth > MAX_TREE_DEPTH:
            raise UsageError(f"the tree nests more than {MAX_TREE_DEPTH} deep")
        if self.peek() != "(":
            return Tree(self._read_label(), (), self._read_features())
        self._offset += 1
        label, features = self._read_label(), self._read_features()
        children = []
        while (following := self.peek()) != ")":
            if not following:
                raise self.syntax_error("')'")
            children.append(self.read_tree(depth + 1))
        self._offset += 1
        return Tree(label, tuple(children), features, is_bracketed=depth > 0 and not children)

    def _read_label(self) -> str:
        self.peek()
        match = _LABEL.match(self._text, self._offset)
        if match is None:
            raise self.syntax_error("a label")
        self._offset = match.end()
        label = match.group()
        for bracket, name in _ESCAPES.items():
            label = label.replace(name, bracket)
        return label

    def _read_features(self) -> str | None:
        """Read features in square brackets, which may hold nested brackets and quoted strings."""
        if self.peek() != "[":
            return None
        start, depth, is_quoted = self._offset, 0, False
        while self._offset < len(self._text):
            character = self._text[self._offset]
            self._offset += 2 if is_quoted and character == "\\" else 1
            is_quoted ^= character == '"'
            depth += 0 if is_quoted else (character == "[") - (character == "]")
            if depth == 0:
                return self._text[start + 1 : self._offset - 1]
        raise self.syntax_error("']'")
