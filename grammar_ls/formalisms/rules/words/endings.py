"""Suffix analysis: what the `SUFFIXES` say of a word."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from grammar_ls.formalisms.rules.model import Entry, Place, Tag

MOST_TAGS = 30

# How much is left to a shorter ending, for each tag that a longer one has (Witten and Bell 1991).
DOUBT = 1.5


class Endings:
    def __init__(self, suffixes: Sequence[Entry]) -> None:
        self._suffixes: dict[str, list[Entry]] = defaultdict(list)
        self.places: dict[Tag, Place | None] = {}
        """Every tag that they give, with the first suffix that does."""
        self._alternatives: dict[Tag, list[Tag]] = {}
        for suffix in suffixes:
            self._suffixes[suffix.text.lower()].append(suffix)
            if suffix.tag not in self._alternatives:
                tags = self._alternatives[suffix.tag] = list(suffix.tag.alternatives())
                self.places |= {tag: suffix.place for tag in tags if tag not in self.places}
        self._spellings = {tag.essence: tag for tag in self.places}
        self._longest = max(map(len, self._suffixes), default=0)
        self._known: dict[str, Mapping[Tag, float]] = {}
        self.fit_any_word = "" in self._suffixes

    def spelling(self, tag: Tag) -> Tag:
        """The tag as the suffixes have it, since a paradigm may order its attributes otherwise."""
        return self._spellings.get(tag.essence, tag)

    def tags(self, word: str) -> Mapping[Tag, float]:
        """Their probabilities, by the longest ending that fits and, less so, the shorter ones."""
        for at in range(max(len(word) - self._longest, 0), len(word) + 1):
            ending = word[at:]
            if ending in self._suffixes:
                if ending not in self._known:
                    self._known[ending] = self._mixed(ending)
                return self._known[ending]
        return {}

    def _mixed(self, ending: str) -> Mapping[Tag, float]:
        weights: dict[Tag, float] = defaultdict(float)
        for suffix in self._suffixes[ending]:
            tags = self._alternatives[suffix.tag]
            for tag in tags:
                weights[tag] += suffix.cf / len(tags)
        total = sum(weights.values())
        shorter = self.tags(ending[1:]) if ending else {}
        if not total:
            return shorter

        # Only in a learnt language is `cf` a count, whose size tells how far to trust it.
        count = len(self._suffixes[ending])
        trust = total / (total + DOUBT * count) if self.fit_any_word else 0.9
        trust = trust if shorter else 1
        mixed = Counter({tag: (1 - trust) * share for tag, share in shorter.items()})
        mixed.update({tag: trust * weight / total for tag, weight in weights.items() if weight})
        return dict(mixed.most_common(MOST_TAGS))
