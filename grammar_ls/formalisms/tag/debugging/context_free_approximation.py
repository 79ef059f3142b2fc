"""Finds the longest prefix of a sentence that a TAG allows if its features are ignored.

The TAG chart parser works bottom-up, so it cannot tell at which word a sentence goes wrong.
Earley's algorithm (1970) can, because it has the valid prefix property. Here it runs on a
context-free approximation of the TAG, in which a foot derives the subtree of any adjunction site
with the right category, and not only that of the site where its tree adjoined. The approximation
accepts a superset of the language, so the true error may come earlier than the position that is
found.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from grammar_ls.core.deadline import Deadline
from grammar_ls.errors import LimitError
from grammar_ls.formalisms.tag.model.features import Atoms, atoms_unify
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.trees import ElementaryNode, ElementaryTree, NodeType

MAX_ITEMS = 300_000
"""The number of Earley items at which the search is given up, which takes a fraction of a second.

A large grammar reaches it within a few words, since its approximation allows nearly anything.
"""

# The symbols of the context-free grammar

_START_SYMBOL = "start"


class Terminal(NamedTuple):
    """The terminal for the words under one leaf of an elementary tree."""

    tree: ElementaryTree
    node_index: int


class _NodeSymbol(NamedTuple):
    """The nonterminal for a node's top (after any adjunction there) or its bottom (before)."""

    tree: ElementaryTree
    node_index: int
    is_top: bool


class _AdjunctionSymbol(NamedTuple):
    """The nonterminal for a choice among auxiliary trees."""

    trees: frozenset[ElementaryTree]


class _FillerSymbol(NamedTuple):
    """The nonterminal for whatever can stand at a substitution node or a foot of one category."""

    node_type: NodeType
    category: Atoms


class _Production(NamedTuple):
    """A context-free rule."""

    head: Hashable
    body: tuple[Hashable, ...]


_EarleyItem = tuple[int, int]
"""The number of a dotted rule (a production with a position in its body), and the item's origin."""


class ViablePrefix(NamedTuple):
    """The longest prefix of the input that can begin a sentence, and what could follow it."""

    length: int
    """The number of words in the prefix, which is the index of the word at which parsing fails."""
    expected_leaves: list[ElementaryNode]
    """The leaves whose words could come next."""
    expected_nodes: list[tuple[ElementaryTree, ElementaryNode]]
    """The nodes that come next in the trees that have begun within the prefix."""


class ContextFreeApproximation:
    """A context-free grammar that approximates a TAG, with an Earley recogniser for it."""

    def __init__(self, inventory: Inventory, start: Atoms) -> None:
        self._inventory = inventory
        trees = [tree for tree_set in inventory.tree_sets for tree in tree_set.trees]
        productions = [
            _Production(_START_SYMBOL, (_root_symbol(tree),))
            for tree in inventory.start_trees
            if atoms_unify(tree.category, start)
        ]
        for tree in trees:
            productions += self._tree_productions(tree)

        # Many nodes have the same adjunction or filler symbol, which is expanded only once.
        symbols = dict.fromkeys(symbol for production in productions for symbol in production.body)
        for symbol in symbols:
            productions += (_Production(symbol, (body,)) for body in _alternatives(symbol, trees))

        # Symbols and dotted rules are numbered, since a large grammar has many thousands of each.
        numbers = {symbol: number for number, symbol in enumerate(symbols)}
        self._next_symbols: list[int | None] = []
        """For each dotted rule, the symbol after the dot. Moving the dot gives the next rule."""
        self._heads: list[int] = []
        self._first_rules: dict[int, list[int]] = defaultdict(list)
        """For each nonterminal, its productions with the dot at the beginning."""
        for head, body in productions:
            head_number = numbers.setdefault(head, len(numbers))
            self._first_rules[head_number].append(len(self._heads))
            self._next_symbols += [numbers.setdefault(symbol, len(numbers)) for symbol in body]
            self._next_symbols.append(None)
            self._heads += [head_number] * (len(body) + 1)
        self._start = numbers.setdefault(_START_SYMBOL, len(numbers))
        self._symbols = list(numbers)

    def _tree_productions(self, tree: ElementaryTree) -> Iterator[_Production]:
        """Yield the productions for the top and the bottom of each node of a tree."""
        for index, node in enumerate(tree.nodes):
            top = _NodeSymbol(tree, index, is_top=True)
            bottom = _NodeSymbol(tree, index, is_top=False)
            if not node.requires_adjunction:
                yield _Production(top, (bottom,))
            if adjoinable := self._inventory.adjoinable_at(node):
                yield _Production(top, (_AdjunctionSymbol(adjoinable),))

            if node.type in (NodeType.SUBSTITUTE, NodeType.COANCHOR):
                yield _Production(bottom, (_FillerSymbol(NodeType.SUBSTITUTE, node.label.atoms),))
            if node.type is NodeType.FOOT:
                yield _Production(bottom, (_FillerSymbol(NodeType.FOOT, tree.category),))
            elif node.type is NodeType.INNER:
                children = tree.child_indices[index]
                body = tuple(_NodeSymbol(tree, child, is_top=True) for child in children)
                yield _Production(bottom, body)
            elif node.type is not NodeType.SUBSTITUTE:
                yield _Production(bottom, (Terminal(tree, index),))
            if node.type is NodeType.LEX and not node.label.atoms:
                yield _Production(bottom, ())

    def find_viable_prefix(
        self, matches: Mapping[tuple[Terminal, int], set[int]], word_count: int, deadline: Deadline
    ) -> ViablePrefix:
        """Run Earley's algorithm over the input, and return how far it gets.

        `matches` maps a terminal and a start position to the positions at which its words can end.
        Raises `LimitError` at the deadline, or if there are too many items.
        """
        item_sets: list[dict[_EarleyItem, None]] = [{} for _ in range(word_count + 1)]
        item_sets[0] = {(rule, 0): None for rule in self._first_rules[self._start]}
        # For each position, the items of its set by the symbol after their dot.
        waiting: list[dict[int, list[_EarleyItem]]] = []
        for position in range(word_count + 1):
            deadline.check()
            if item_sets[position] and sum(map(len, item_sets)) > MAX_ITEMS:
                raise LimitError(f"{deadline.subject}: the sentence can begin in too many ways")
            waiting.append(defaultdict(list))
            self._predict_and_complete(item_sets[position], waiting)
            for number, items in waiting[position].items():
                if isinstance(symbol := self._symbols[number], Terminal):
                    for end in matches.get((symbol, position), ()):
                        item_sets[end].update(((rule + 1, origin), None) for rule, origin in items)

        length = max((position for position, items in enumerate(item_sets) if items), default=0)
        expected_leaves, expected_nodes = [], []
        for number, items in waiting[length].items():
            symbol = self._symbols[number]
            if isinstance(symbol, Terminal):
                expected_leaves.append(symbol.tree.nodes[symbol.node_index])
            elif isinstance(symbol, _NodeSymbol) and any(origin < length for _, origin in items):
                expected_nodes.append((symbol.tree, symbol.tree.nodes[symbol.node_index]))
        return ViablePrefix(length, expected_leaves, expected_nodes)

    def _predict_and_complete(
        self, items: dict[_EarleyItem, None], waiting: list[dict[int, list[_EarleyItem]]]
    ) -> None:
        """Close `items` under prediction and completion, and index them in `waiting[-1]`.

        `waiting` holds, for each position up to the current one, the items by the symbol after
        their dot.
        """
        position, agenda = len(waiting) - 1, list(items)
        waiting_here = waiting[position]
        completed: set[tuple[int, int]] = set()  # Each completed symbol with its origin.
        for item in agenda:
            rule, origin = item
            symbol = self._next_symbols[rule]
            if symbol is None:
                head = self._heads[rule]
                if (head, origin) in completed:
                    continue
                completed.add((head, origin))
                parents = waiting[origin].get(head, ())
                new_items = [(parent + 1, parent_origin) for parent, parent_origin in parents]
            else:
                predictions = () if symbol in waiting_here else self._first_rules.get(symbol, ())
                new_items = [(prediction, position) for prediction in predictions]
                if (symbol, position) in completed:  # It derives the empty string.
                    new_items.append((rule + 1, origin))
                waiting_here[symbol].append(item)
            for new_item in new_items:
                if new_item not in items:
                    items[new_item] = None
                    agenda.append(new_item)


def _root_symbol(tree: ElementaryTree) -> _NodeSymbol:
    return _NodeSymbol(tree, len(tree.nodes) - 1, is_top=True)


def _alternatives(symbol: Hashable, trees: Sequence[ElementaryTree]) -> Iterator[_NodeSymbol]:
    """Yield the nodes that an adjunction or filler symbol rewrites to; none for other symbols."""
    if isinstance(symbol, _AdjunctionSymbol):
        yield from (_root_symbol(tree) for tree in trees if tree in symbol.trees)
    elif isinstance(symbol, _FillerSymbol) and symbol.node_type is NodeType.FOOT:
        for tree in trees:
            for index, node in enumerate(tree.nodes):
                if node.allows_adjunction and atoms_unify(node.label.atoms, symbol.category):
                    yield _NodeSymbol(tree, index, is_top=False)
    elif isinstance(symbol, _FillerSymbol):
        for tree in trees:
            if tree.foot_index is None and atoms_unify(tree.category, symbol.category):
                yield _root_symbol(tree)
