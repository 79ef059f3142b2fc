"""Relaxed lexical selection: TAG parsing in which one word may anchor a tree not in its entry.

If a rejected sentence parses in this way, a lexical entry probably lacks a tree or a tree family.
Using such an extra tree counts as one violation, and a derivation may have only one. A set is one
elementary tree or a multi-component set.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from grammar_ls.core.tokenization import InputWord
from grammar_ls.formalisms.tag.model.lexicon import Anchoring, LexicalEntry
from grammar_ls.formalisms.tag.model.trees import ElementarySet
from grammar_ls.formalisms.tag.runtime.deduction import DeductionRules
from grammar_ls.formalisms.tag.runtime.instances import SetInstance
from grammar_ls.formalisms.tag.runtime.lexical_selection import LexicalSelector, WordIndex

MAX_EXTRA_SETS = 50
"""The maximum number of extra sets that are tried for one lexical entry.

In a large lexicon without features, every word would otherwise try every tree.
"""


class ExtraTreeSelector(LexicalSelector):
    """A selector that also gives each word the trees of similar words, at one violation each.

    Two entries are similar if they have the same feature names, whatever the values.
    """

    def __init__(self, index: WordIndex) -> None:
        super().__init__(index)
        self._tree_names_by_features: dict[frozenset[str], dict[str, None]] = defaultdict(dict)
        # Equal anchorings are nearly always one object, which is much faster to tell than equality.
        anchorings = {id(entry.anchoring): entry.anchoring for entry in self.inventory.lexicon}
        for anchoring in anchorings.values():
            tree_names = dict.fromkeys(anchoring.tree_names)
            self._tree_names_by_features[_feature_names(anchoring)].update(tree_names)

    def count_extra_sets(self, words: Sequence[InputWord]) -> int:
        """Return how many extra sets `select` would try for a sentence."""
        lexicon = self.inventory.lexicon
        return sum(len(self._extra_sets(lexicon[number])) for number in self.index.look_up(words))

    def instances_for_entry(self, entry: LexicalEntry) -> Iterator[SetInstance]:
        yield from super().instances_for_entry(entry)
        for tree_set in self._extra_sets(entry):
            if instance := self.instantiate_set(tree_set, entry):
                instance.violations = 1
                yield instance

    def _extra_sets(self, entry: LexicalEntry) -> list[ElementarySet]:
        """Return the first sets that similar entries name, but this one does not."""
        named = set(self.inventory.resolve_sets(entry.anchoring.tree_names))
        similar_names = self._tree_names_by_features[_feature_names(entry.anchoring)]
        similar = self.inventory.resolve_sets(similar_names)
        return [tree_set for tree_set in similar if tree_set not in named][:MAX_EXTRA_SETS]


class ExtraTreeRules(DeductionRules):
    """The normal deduction rules, except that a derivation may use one of the extra trees."""

    max_violations = 1


def _feature_names(anchoring: Anchoring) -> frozenset[str]:
    """Return the names of a word's own features, or if it has none, those that it gives nodes."""
    descriptions = [anchoring.features]
    if not anchoring.features.features:
        descriptions = [side for _, top, bottom in anchoring.equations for side in (top, bottom)]
    return frozenset(name for description in descriptions for name, _ in description.features)
