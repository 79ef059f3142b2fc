"""Lexical selection for the TAG parser: finds the elementary trees that a sentence's words anchor.

The result is a list of instances. An instance is an elementary set (one tree, or a multi-component
set) whose features are unified with those of a lexical entry, so the instances are the candidate
supertags of the words. The chart parser works with these alone, together with the trees that have
no anchor. An entry is instantiated only once a sentence has all the words that it needs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from grammar_ls.core.deadline import Deadline
from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.tag.model.anchoring import SetTemplate, split_among_anchors
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.lexicon import LexicalEntry
from grammar_ls.formalisms.tag.model.trees import ElementarySet, NodeType
from grammar_ls.formalisms.tag.runtime.instances import SetInstance
from grammar_ls.formalisms.tag.runtime.transitions import compile_set
from grammar_ls.lazy import lazy

MAX_CACHED_ENTRIES = 4000


class WordIndex:
    """The lexical entries of a grammar by their first words, and the words that it knows."""

    def __init__(self, inventory: Inventory) -> None:
        self.inventory = inventory
        self._numbers_by_first_word: dict[str, list[int]] = defaultdict(list)
        self._vocabulary: set[str] = set()
        for number, entry in enumerate(inventory.lexicon):
            if words := entry.form.split():
                self._numbers_by_first_word[words[0]].append(number)
                self._vocabulary.update(words)
            for coanchor in entry.anchoring.coanchors:
                self._vocabulary.update(word for form in coanchor.forms for word in form.split())
        for tree_set in inventory.tree_sets:
            self._vocabulary.update(*(tree.terminal_words for tree in tree_set.trees))
        self.unanchored_sets = [
            tree_set for tree_set in inventory.tree_sets if not tree_set.anchors
        ]

    def is_known(self, word: str) -> bool:
        """Return whether a word occurs in a lexical entry or in a tree's terminal (`lex`) node."""
        return word in self._vocabulary

    def look_up(self, words: Sequence[InputWord], *, partial: bool = False) -> list[int]:
        """Return the numbers of the entries whose words and co-anchors all occur in a sentence.

        With `partial`, it is enough that an entry's first word occurs.
        """
        forms = dict.fromkeys(form for word in words for form in word.lookup_forms)
        lexicon, present = self.inventory.lexicon, frozenset(forms)
        return [
            number
            for form in forms
            for number in self._numbers_by_first_word.get(form, ())
            if partial or _has_all_words(lexicon[number], present)
        ]


class LexicalSelector:
    """Builds the instances that the words of sentences anchor, and caches them."""

    def __init__(self, index: WordIndex) -> None:
        self.index = index
        self.inventory = inventory = index.inventory
        self._cached_instances = lru_cache(MAX_CACHED_ENTRIES)(
            lambda number: list(self.instances_for_entry(inventory.lexicon[number]))
        )

    @lazy
    def unanchored(self) -> list[SetInstance]:
        """The instances of the sets that have no anchor, which are selected for every sentence."""
        instances = (
            self.instantiate_set(tree_set, None) for tree_set in self.index.unanchored_sets
        )
        return list(filter(None, instances))

    def select(
        self, words: Sequence[InputWord], deadline: Deadline, *, partial: bool = False
    ) -> list[SetInstance]:
        """Return the instances that a sentence's words anchor, and then the unanchored ones.

        `partial` has the same meaning as in `WordIndex.look_up`.
        """
        instances: list[SetInstance] = []
        for number in self.index.look_up(words, partial=partial):
            deadline.check()
            instances += self._cached_instances(number)
        return instances + self.unanchored

    def unknown_words(self, words: Sequence[InputWord], deadline: Deadline) -> list[str]:
        """Return the words of a sentence that the grammar does not have, without duplicates."""
        unknown = [word for word in words if not any(map(self.index.is_known, word.lookup_forms))]
        # A `lex` node may get its word from a coreference variable, when its tree is anchored. Such
        # a word is not in the vocabulary, so look at the leaves of the selected instances too.
        leaf_words: set[str] = set()
        has_more_words = unknown and self._has_linked_terminals
        for instance in self.select(words, deadline, partial=True) if has_more_words else ():
            for component in instance.components:
                leaf_words.update(*(form for forms in component.forms for form in forms))
        texts = (word.text for word in unknown if leaf_words.isdisjoint(word.lookup_forms))
        return list(dict.fromkeys(texts))

    @lazy
    def _has_linked_terminals(self) -> bool:
        trees = (tree for tree_set in self.inventory.tree_sets for tree in tree_set.trees)
        nodes = (node for tree in trees for node in tree.nodes)
        return any(node.type is NodeType.LEX and node.label.links for node in nodes)

    def instances_for_entry(self, entry: LexicalEntry) -> Iterator[SetInstance]:
        """Yield an instance of each set that an entry names and is compatible with."""
        for tree_set in self.inventory.resolve_sets(entry.anchoring.tree_names):
            if instance := self.instantiate_set(tree_set, entry):
                yield instance

    def instantiate_set(
        self, tree_set: ElementarySet, entry: LexicalEntry | None
    ) -> SetInstance | None:
        """Return the instance of a set with an entry, or `None` if the two are incompatible."""
        forms = split_among_anchors(tree_set, entry.form) if entry else []
        if forms is None:
            return None
        anchoring = entry.anchoring.without_names() if entry else None
        compiled = compile_set(SetTemplate.of(tree_set, self.inventory), anchoring)
        return SetInstance(tree_set, entry, forms, compiled) if compiled else None


def _has_all_words(entry: LexicalEntry, words: frozenset[str]) -> bool:
    """Return whether some words include an entry's form, and a form of each of its co-anchors."""
    if " " not in entry.form and not entry.anchoring.coanchors:
        return entry.form in words
    for forms in (*entry.anchoring.coanchor_forms().values(), (entry.form,)):
        if forms and not any(words.issuperset(form.split()) for form in forms):
            return False
    return True
