"""What the outcome of a sentence depends on in a TAG, which tells whether an edit can affect it.

The parser sees a grammar only through lexical selection. An outcome therefore depends on how the
sentence is split into words, on the entries that those words select, and on the elementary sets
that these entries name or that need no anchor. Other trees matter to a selected tree in only two
ways: by whether any of them can adjoin at its nodes, and by the names under which their selective
adjunction constraints allow it. The start condition matters to every sentence. Dependencies hold
content and no positions.
"""

from collections.abc import Hashable, Iterable
from functools import cache
from typing import NamedTuple

from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.tag.model.start import StartCondition
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.formalisms.tag.runtime.parser import TagParser


class SentenceDependencies(NamedTuple):
    """All that a grammar contributes to the outcome of one sentence."""

    sentence: str
    words: list[InputWord]
    are_words_known: list[bool]
    entries: list[Hashable]
    """For each selected entry, its form, its anchoring, and the sets and senses that it names."""
    unanchored_sets: Hashable
    semantics: Hashable
    """Whether the grammar has semantics at all, its type hierarchy, and any warning about it."""
    start: StartCondition


class DependencyFinder:
    """Finds the dependencies of sentences on one version of a grammar, without parsing them."""

    def __init__(self, parser: TagParser) -> None:
        self._parser = parser
        self._inventory = inventory = parser.inventory
        self._unanchored_sets = self._describe_sets(parser.index.unanchored_sets)
        self._start = parser.start._replace(location=None)
        hierarchy = inventory.hierarchy and (
            inventory.hierarchy.types,
            inventory.hierarchy.constraints,
        )
        self._semantics = (inventory.has_semantics, hierarchy, inventory.type_warning)
        self._describe_named_sets = cache(
            lambda names: self._describe_sets(inventory.resolve_sets(names))
        )

    def find(self, sentence: str, words: list[InputWord]) -> SentenceDependencies:
        """Return a sentence's dependencies. Two versions with equal ones give equal outcomes."""
        index = self._parser.index
        are_known = [any(map(index.is_known, word.lookup_forms)) for word in words]
        entries: list[Hashable] = []
        for number in index.look_up(words, partial=not all(are_known)):
            entry = self._inventory.lexicon[number]
            named_sets = self._describe_named_sets(entry.anchoring.tree_names)
            senses = self._inventory.senses_by_name.get(entry.anchoring.sense, ())
            meanings = tuple((sense.interface, sense.meaning) for sense in senses)
            entries.append((entry.form, entry.anchoring, named_sets, meanings))
        return SentenceDependencies(
            sentence, words, are_known, entries, self._unanchored_sets, self._semantics, self._start
        )

    def _describe_sets(self, tree_sets: Iterable[ElementarySet]) -> Hashable:
        inventory = self._inventory
        return tuple(
            (
                tree_set.name,
                position,
                tree.content,
                inventory.open_sites(tree),
                inventory.selecting_names.get(tree),
            )
            for tree_set in tree_sets
            for position, tree in enumerate(tree_set.trees)
        )
