"""Whether words and trees fit each other."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import cache

from grammar_ls.formalisms.tag.model.anchoring import Clash, anchor_forms, values_of
from grammar_ls.formalisms.tag.model.inventory import Inventory
from grammar_ls.formalisms.tag.model.trees import Elementary
from grammar_ls.formalisms.tag.model.words import Anchoring, Word
from grammar_ls.text.diagnostics import Diagnostic, counted, warning
from grammar_ls.text.spans import Location


class Fitting:
    def __init__(self, inventory: Inventory, faulty: Container[Elementary] = ()) -> None:
        self._faulty = faulty
        self._inventory = inventory
        self._clash = cache(self._find_clash)

    def unanchored_trees(self) -> Iterator[Diagnostic]:
        # Words that differ only in spelling fit the same trees.
        distinct = {(len(w.form.split()), w.anchoring): w for w in self._inventory.words}
        naming: dict[Elementary, list[Word]] = defaultdict(list)
        for word in distinct.values():
            for elementary in self._inventory.named(word.anchoring.trees):
                naming[elementary].append(word)

        for each in self._inventory.elementaries:
            words = naming[each]
            if (
                each in self._faulty
                or not each.anchors
                or not all(self._misfit(word, each) for word in words)
            ):
                continue
            message = f"no word anchors '{each.name}'"
            if words:
                message += f"; as for '{words[0].form}', {self._misfit(words[0], each)}"
            yield warning("unanchored-tree", each.location.span, message)

    def unfit_words(self) -> Iterator[Diagnostic]:
        entries: dict[Location, list[Word]] = defaultdict(list)
        for word in self._inventory.words:
            entries[word.location].append(word)

        named = cache(self._inventory.named)
        for location, words in entries.items():
            tries = [(word, each) for word in words for each in named(word.anchoring.trees)]
            if tries and all(self._misfit(*each) for each in tries):
                word, first = tries[0]
                message = (
                    f"'{word.form}' fits none of its trees; "
                    f"as for '{first.name}', {self._misfit(word, first)}"
                )
                yield warning("unfit-word", location.span, message)

    def _misfit(self, word: Word, elementary: Elementary) -> str | None:
        if elementary in self._faulty:
            return None
        if not elementary.anchors:
            return "it has no anchor"
        if anchor_forms(elementary, word.form) is None:
            return f"it needs a form of {counted(len(elementary.anchors), 'word')}"
        return self._clash(elementary, word.anchoring)

    def _find_clash(self, elementary: Elementary, anchoring: Anchoring) -> str | None:
        """A tree that clashes with itself has a warning of its own, and no word is to blame."""
        found = values_of(elementary, self._inventory, anchoring)
        if isinstance(found, Clash) and found != values_of(elementary, self._inventory):
            return found.cause
        return None
